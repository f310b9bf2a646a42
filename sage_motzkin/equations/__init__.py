"""The equations that the series of a rule obey."""
