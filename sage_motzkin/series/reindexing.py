"""How one sequence is read from another: shifted, scaled, spread out, and with its own first terms."""

from collections.abc import Callable
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.limits import LARGEST_OFFSET
from sage_motzkin.series.coefficients import Lift


class Substitution(NamedTuple):
    """The series `(G(z^s) u + v)/w` of a reindexed sequence, with `u, v, w` in the ``lift``."""

    spacing: int
    factor: Polynomial
    summand: Polynomial
    divisor: Polynomial
    lift: Lift

    def spread(self, p: Polynomial) -> Polynomial:
        """Return `p(z^s)` in the ring of the substitution."""
        ring = self.factor.parent()
        return ring({i * self.spacing: ring.base_ring()(c) for i, c in p.dict().items()})


class Reindexing(NamedTuple):
    """
    The sequence with `a(shift + spacing*i) = scale*g(i)` and zeros between, where `g(0) = 1`.

    It starts at the index ``offset``, with the terms ``first``; these may replace `g(0)`, or
    `g(0)` may lie before them. A ``spacing`` of half an integer skips the odd `i`.

    EXAMPLES::

        sage: from sage_motzkin.series.coefficients import Lift
        sage: from sage_motzkin.series.reindexing import Reindexing
        sage: Reindexing(first=(7,), scale=3, spacing=2, shift=1).substitution(Lift([]))[:4]
        (2, 3*z_, 7, 1)
    """

    first: tuple[RingElement, ...] = ()
    scale: RingElement = ZZ.one()
    spacing: Rational = QQ.one()
    shift: int = 0
    offset: int = 0

    def begin(self) -> int:
        """Return the index from which the terms come from `g`."""
        return self.offset + len(self.first)

    def spread(self, stride: int) -> "Reindexing":
        """Return the same sequence as read from the terms `g(0), g(stride), ...`, if no others count."""
        return self._replace(spacing=self.spacing * stride)

    def doubled(self) -> "Reindexing":
        """Return the sequence with a zero after each term, whose series is in `z^2`."""
        first = tuple(x for term in self.first for x in (term, 0 * term))
        return Reindexing(first, self.scale, 2 * self.spacing, 2 * self.shift, 2 * self.offset)

    def position(self, i: int) -> int:
        """Return the index at which `g(i)` stands."""
        return int(self.shift + self.spacing * i)

    def expression(self, G: Callable[[Expression], Expression], z: Expression) -> Expression:
        """Return the ordinary series in terms of the series ``G`` of `g`."""
        later = G(z**self.spacing) - int(self.shift < self.begin())
        first = sum(symbolic(c) * z**n for n, c in enumerate(self.first, self.offset))
        return symbolic(self.scale) * z**self.shift * later + first

    def check_offset(self) -> None:
        """Raise if the powers that the offset brings would be too high."""
        if abs(self.offset) > LARGEST_OFFSET:
            raise NotKnown(
                f"the offset {self.offset} is over the limit of {LARGEST_OFFSET} for series and growth; "
                "recognize the terms with offset=0"
            )

    def substitution(self, lift: Lift) -> Substitution:
        """Return the ordinary series in terms of that of `g`, whose coefficients are in ``lift``."""
        self.check_offset()
        lift = lift.extended([self.scale, *self.first])
        scale, *first = lift.elements
        ring, pole = PolynomialRing(lift.field, "z_"), max(0, -self.shift, -self.offset)
        factor = ring(scale) << self.shift + pole
        summand = ring(first) << self.offset + pole
        if self.shift < self.begin():
            summand -= factor
        return Substitution(int(self.spacing), factor, summand, ring.one() << pole, lift)
