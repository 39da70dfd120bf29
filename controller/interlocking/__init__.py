"""The model and the engine that steps it. Pure: no I/O and no clock."""
