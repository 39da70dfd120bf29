"""The Raspberry Pi: its own pins, and the chips on its I2C bus."""
