"""Totals of a rule: which weights they need, and which route computes them."""
