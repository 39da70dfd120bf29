"""The command language, scenarios, the coach and the autopilot."""
