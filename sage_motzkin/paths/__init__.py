"""Sets of weighted Motzkin paths."""
