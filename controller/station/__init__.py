"""Finds a station file and compiles it into the model."""
