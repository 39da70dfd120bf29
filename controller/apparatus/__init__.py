"""One module for each kind of apparatus: its schema and its rules."""
