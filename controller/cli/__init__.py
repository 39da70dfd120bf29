"""The seinhuis command."""
