"""
The Hankel determinants of a sequence, as numbers and as formulas

Write `h(n)` for the determinant of `n + 1` rows. ``sequence_determinants`` computes these numbers.
``routes`` tries the routes to a theorem about them. Each returns an ``Evaluation``, which
``evaluated_sequence`` turns into a sequence:

- ``by_fractions`` uses a Jacobi fraction with a formula, which ``jacobi_forms`` and ``shifted_moments`` find.
- ``by_square_roots`` serves a series whose square root is of a polynomial of degree at most 2.
- ``by_tails`` follows the Hankel fraction of any other quadratic series.

``finished_products``, ``merged_powers`` and ``plain_products`` write the products. ``product_guesses`` finds such
products, and recurrences of Somos, from terms alone.
"""
