"""
What follows from the first terms and a proved equation of a series; no rule is known here

The variables of its polynomials end in an underscore, so that a parameter may be called ``z`` or ``n``.
"""
