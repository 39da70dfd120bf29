"""MQTT: the state for all to read, commands, JMRI, and the link to another seinhuis."""
