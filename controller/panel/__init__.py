"""The web server and the panel's static files."""
