"""Questions with no time in them: the stationary law and first passages, as sums of ratios."""
