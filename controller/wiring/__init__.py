"""Wiring files: which channel of which board belongs to which element."""
