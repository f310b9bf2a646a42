"""The searches for a formula that fits given numbers. What they find is a guess until a caller proves it."""
