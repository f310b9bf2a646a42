"""Jacobi fractions, and the special functions, measures and growth that they lead to."""
