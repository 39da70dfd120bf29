"""Trains and mechanisms, behind a board's channels."""
