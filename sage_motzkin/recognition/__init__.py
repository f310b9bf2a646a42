"""From terms to step rules."""
