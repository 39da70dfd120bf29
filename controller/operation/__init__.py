"""The command language, scenarios, and the neighbours who work by themselves."""
