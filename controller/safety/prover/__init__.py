"""Proves the safety properties for every reachable state. docs/safety.md gives the argument."""
