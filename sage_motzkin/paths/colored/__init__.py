"""Paths whose steps come in colors, and the classical objects that they encode."""
