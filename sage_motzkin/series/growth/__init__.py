"""The growth of the terms of a series."""
