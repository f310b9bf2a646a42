"""
The formulas that can define a sequence, and the theorems that follow from each

A ``Source`` is what the user has: an ordinary or exponential series, a term, an equation or a recurrence.
It gives its terms, and often a polynomial equation or a linear recurrence of its own. Once a fraction is
guessed from the terms and its equation is proved, the source also shows that it is the same solution of that
equation. That takes an identity, which ``function_algebra`` decides, and a number of first terms, from ``uniqueness``.

A further kind of source is one more subclass of ``Source``, listed in ``source_input.SOURCES``.
"""
