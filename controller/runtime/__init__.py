"""The control loop: from input pins, through engine and gate, to output pins."""
