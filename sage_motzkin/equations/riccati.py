r"""
Equations of Riccati's kind, which a step of the fraction turns into one another

They are kept for `R(s) = \sum_n W_n s^{-n-1}`, where the tails `R_h` obey
`R_h = 1/(s - \gamma_h - \Lambda_{h+1} R_{h+1})`, and are written in `F(z) = R(1/z)/z`
once they are proved.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin.engine.product_tree import transfer
from sage_motzkin.formulas.normal.fields import is_positive
from sage_motzkin.series.coefficients import Lift, normalized, primitive
from sage_motzkin.series.functional_equation import FunctionalEquation, mobius_image


@dataclass(frozen=True)
class Equation:
    r"""
    The equation `A R' + a R R^* + b R + c R^* + d = 0`, with ``terms`` `= (A, a, b, c, d)`.

    Here `R^*(s) = R(qs + \kappa)`, with ``move`` `= (q, \kappa)`. If that is `(1, 0)`,
    then `c = 0`; otherwise `A = 0`.

    EXAMPLES::

        sage: from sage_motzkin.equations.riccati import Equation
        sage: s = polygen(QQ, "s")
        sage: motzkin = Equation((0*s, s^0, 1 - s, 0*s, s^0))
        sage: motzkin.lowered([1], [1]).reduced() == motzkin
        True
    """

    terms: tuple[Polynomial, ...]
    move: tuple[RingElement, RingElement] = (1, 0)

    def ring(self) -> Parent:
        """Return the ring of the coefficients."""
        return self.terms[0].parent()

    def moves(self) -> bool:
        r"""Return whether `R^*` differs from `R`."""
        return self.move != (1, 0)

    def composed(self, p: Polynomial, q: Polynomial, u: Polynomial, v: Polynomial) -> "Equation":
        """Return the equation of `X` where `R = (pX + q)/(uX + v)`, times its denominators."""
        image, entries = self.ring()([self.move[1], self.move[0]]), (p, q, u, v)
        moved = [self.ring()(f(image)) for f in entries] if self.moves() else None
        return Equation(mobius_image(self.terms, entries, moved), self.move)

    def raised(self, levels: Sequence[RingElement], couplings: Sequence[RingElement]) -> "Equation":
        """Return the equation of the tail above these first levels and couplings."""
        a, c, b, d = transfer(self.ring(), levels, couplings, 2)
        return self.composed(d, c, b, a)

    def lowered(
        self, levels: Sequence[RingElement], couplings: Sequence[RingElement]
    ) -> "Equation":
        """Return the equation of the fraction that has these levels and couplings before ours."""
        if not levels:
            return self
        a, c, b, d = transfer(self.ring(), levels, couplings, 2)
        return self.composed(a, -c, -b, d)

    def reduced(self) -> "Equation":
        """Return the equation in lowest terms."""
        terms = primitive(self.terms)[0]
        sign = 1 if is_positive(next(filter(None, terms)).leading_coefficient()) else -1
        return Equation(tuple(p * sign for p in terms), self.move)


class RuleEquation(NamedTuple):
    """The equation of a rule, or with ``stride`` 2 that of its even returns."""

    equation: Equation
    lift: Lift
    stride: int = 1

    def ordinary(self) -> FunctionalEquation:
        """Return the equation of the ordinary series of those returns."""
        terms, move = self.equation.terms, self.equation.move
        z = PolynomialRing(self.equation.ring().base_ring(), "z_").gen()
        size = max(p.degree() for p in terms)
        A, a, b, c, d = (z.parent()(p.padded_list(size + 1)[::-1]) for p in terms)
        bottom = move[0] + move[1] * z  # R* = z F*/bottom
        in_z = [-A * z**3, a * z**2, (b - A * z) * z * bottom, c * z, d * bottom]
        return FunctionalEquation(tuple(normalized(in_z)), self.lift, move)
