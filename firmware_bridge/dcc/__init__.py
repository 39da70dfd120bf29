"""A club's DCC command station as a board: Z21 LAN and DCC-EX."""
