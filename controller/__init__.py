"""The railway side of seinhuis, from station file to panel."""
