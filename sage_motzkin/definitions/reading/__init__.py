"""
From the text of a definition to a symbolic expression

This takes three steps. ``statements`` splits a line of the OEIS into clauses, ``oeis_notation`` rewrites each
formula in the notation of our parser, and ``formula_text`` parses it.
"""
