"""What follows from the first terms and a proved equation of a series; no rule is known here."""
