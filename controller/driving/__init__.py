"""Follows the trains of a roster by name, and drives them. It stands above the interlocking, and adds no rule to it."""
