"""Polynomials in the height through Jacobi data, by finite differences."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin.formulas.height_function import HeightFunction


class Fit(NamedTuple):
    """
    A value of its own at height 0 or none, and above it a polynomial, by its first differences.

    ``spare`` more values agreed with it.
    """

    head: list[RingElement]
    differences: list[RingElement]
    spare: int

    def size(self) -> int:
        """Return the number of values that were needed."""
        return len(self.head) + len(self.differences)

    def degree(self) -> int:
        """Return the degree of the polynomial."""
        return len(self.differences) - 1

    def polynomial(self, field: Parent) -> Polynomial:
        """Return the polynomial, by Newton's formula."""
        k = PolynomialRing(field, "k").gen()
        total = k.parent().zero()
        for i, difference in reversed([*enumerate(self.differences)]):
            total = total * (k - (len(self.head) + i)) * ~field(i + 1) + difference
        return total

    def function(self, field: Parent) -> HeightFunction:
        """Return the fit as a weight."""
        return HeightFunction.of(field, self.head, self.polynomial(field).list())


def _plain(head: list[RingElement], row: Sequence[RingElement]) -> Fit:
    """Return the fit of least degree to ``row``."""
    size, differences = len(row), list[RingElement]()
    while row and (any(row) or not differences):
        differences.append(row[0])
        row = [b - a for a, b in pairwise(row)]
    return Fit(head, differences, size - len(differences))


def fit(values: Sequence[RingElement]) -> Fit:
    """
    Return the fit to ``values`` that needs the fewest of them.

    EXAMPLES::

        sage: from sage_motzkin.formulas.fitting import fit
        sage: fit([1, 4, 9, 16]).polynomial(QQ), fit([7, 1, 1, 1])
        (k^2 + 2*k + 1, Fit(head=[7], differences=[1], spare=2))
    """
    whole = _plain([], values)
    if whole.spare > 0 or len(values) < 3:
        return whole
    rest = _plain([values[0]], values[1:])
    return rest if rest.spare else whole


def rational_interpolant(
    nodes: Sequence[RingElement], values: Sequence[RingElement]
) -> tuple[Polynomial, Polynomial]:
    """
    Return the numerator and the monic denominator of least total degree through the points.

    The denominator vanishes at a node whose value is an exception.

    EXAMPLES::

        sage: from sage_motzkin.formulas.fitting import rational_interpolant
        sage: rational_interpolant([QQ(h) for h in range(5)], [h/(h + 2) for h in range(5)])
        (k, k + 2)
    """
    ring = PolynomialRing(values[0].parent(), "k")
    modulus, through = ring.one(), ring.zero()
    for x, y in zip(nodes, values):
        through += modulus * ((y - through(x)) / modulus(x))
        modulus *= ring.gen() - x
    best = current = through, ring.one()
    previous = modulus, ring.zero()
    # Each step of Euclid's algorithm gives a candidate; a total degree of half is unbeatable.
    while current[0] and 2 * (best[0].degree() + best[1].degree()) >= len(nodes) - 1:
        quotient, rest = previous[0].quo_rem(current[0])
        cofactor = previous[1] - quotient * current[1]
        unit = ~cofactor.leading_coefficient()
        previous, current = current, (rest * unit, cofactor * unit)
        if max(rest.degree(), 0) + cofactor.degree() < best[0].degree() + best[1].degree():
            best = current
    return best
