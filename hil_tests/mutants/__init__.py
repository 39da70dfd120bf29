"""Takes each lock out of a station in turn, and reports what notices. docs/safety.md gives the method."""
