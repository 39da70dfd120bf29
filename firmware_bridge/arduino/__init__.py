"""Arduinos that run our firmware: the protocol, the link, and finding and flashing them."""
