"""Rational functions and sums of powers through given values, in any field."""

from collections.abc import Sequence
from functools import lru_cache
from operator import mul

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent


@lru_cache(maxsize=512)
def _lagrange(field: Parent, nodes: tuple[RingElement, ...]) -> tuple[Polynomial, list[Polynomial]]:
    """Return the polynomial that vanishes at ``nodes``, and those that are 1 at just one of them."""
    k = PolynomialRing(field, "k").gen()
    modulus = prod((k - x for x in nodes), k.parent().one())
    parts = [modulus // (k - x) for x in nodes]
    return modulus, [p * ~p(x) for p, x in zip(parts, nodes)]


def rational_interpolant(
    nodes: Sequence[RingElement], values: Sequence[RingElement], degree: int | None = None
) -> tuple[Polynomial, Polynomial]:
    """
    Return the numerator and the monic denominator of least total degree through the points.

    With ``degree``, it is the numerator that has at most that degree. Both parts vanish at
    a node whose value is an exception.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.interpolation import rational_interpolant
        sage: rational_interpolant([QQ(h) for h in range(5)], [h/(h + 2) for h in range(5)])
        (k, k + 2)
    """
    field = values[0].parent()
    modulus, basis = _lagrange(field, tuple(nodes))
    top, bottom = sum(map(mul, basis, values), modulus * 0), modulus.parent().one()
    best, least = (top, bottom), top.degree()
    above, below = modulus, modulus.parent().zero()
    # Each step of Euclid's algorithm gives a candidate; a total degree under half is the least.
    while top and (2 * least >= len(nodes) - 1 if degree is None else top.degree() > degree):
        quotient, rest = above.quo_rem(top)
        above, below, top, bottom = top, bottom, rest, below - quotient * bottom
        if not field.is_finite():  # keep the coefficients small
            top, bottom = (f * ~bottom.leading_coefficient() for f in (top, bottom))
        if degree is not None or max(top.degree(), 0) + bottom.degree() < least:
            best, least = (top, bottom), max(top.degree(), 0) + bottom.degree()
    unit = ~best[1].leading_coefficient()
    return best[0] * unit, best[1] * unit


def characteristic(values: Sequence[RingElement]) -> Polynomial:
    """Return the polynomial of the shortest linear recurrence of ``values``, by Berlekamp and Massey."""
    ring = PolynomialRing(values[0].parent(), "k")
    current = previous = ring.one()
    order, lag, last = 0, 1, ring.base_ring().one()
    for n, x in enumerate(values):
        error = x + sum(current[i] * values[n - i] for i in range(1, order + 1))
        if error and 2 * order <= n:
            current, previous = current - (previous << lag) * (error / last), current
            order, lag, last = n + 1 - order, 0, error
        elif error:
            current -= (previous << lag) * (error / last)
        lag += 1
    return current.reverse(order)
