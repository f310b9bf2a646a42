"""Formulas for one term of a series, and the sums of such terms."""
