"""The hot loops. They know lists and polynomials, and nothing of step rules."""
