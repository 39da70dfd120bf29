"""Boards: pins, pulses and levels. Nothing here knows about railways."""
