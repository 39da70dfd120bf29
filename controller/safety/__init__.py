"""Safety stated a second time, from the track plan, and the gate that enforces it."""
