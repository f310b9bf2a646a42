"""The questions that the paths and a match answer alike, and the objects that come back."""
