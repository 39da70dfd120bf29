"""Stand-ins for a Z21 and a DCC-EX. They speak the real bytes, and share no code with our clients."""
