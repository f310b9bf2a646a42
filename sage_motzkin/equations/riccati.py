r"""
Equations of Riccati's kind, which a step of the fraction turns into one another

They are kept for `R(s) = \sum_n W_n s^{-n-1}`, where the tails `R_h` obey
`R_h = 1/(s - \gamma_h - \Lambda_{h+1} R_{h+1})`, and are written in `F(z) = R(1/z)/z`
only for the user.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.function_factory import function

from sage_motzkin._support.expressions import shortest_form, symbolic
from sage_motzkin.engine.product_tree import transfer
from sage_motzkin.equations.coefficients import Lift, polynomial_expression, primitive
from sage_motzkin.formulas.fields import is_positive, root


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

    def is_algebraic(self) -> bool:
        """Return whether the equation has neither a derivative nor a moved argument."""
        return not (self.terms[0] or self.moves())

    def composed(self, p: Polynomial, q: Polynomial, u: Polynomial, v: Polynomial) -> "Equation":
        """Return the equation of `X` where `R = (pX + q)/(uX + v)`, times its denominators."""
        A, a, b, c, d = self.terms
        image = self.ring()([self.move[1], self.move[0]])
        P, Q, U, V = (self.ring()(f(image)) if self.moves() else f for f in (p, q, u, v))
        # The products with the moved numerator and the moved denominator.
        top, bottom = (a * p + c * u, a * q + c * v), (b * p + d * u, b * q + d * v)
        both, moved = (top[i] * P + bottom[i] * U for i in (0, 1))
        plain, rest = (top[i] * Q + bottom[i] * V for i in (0, 1))
        if self.moves():
            return Equation((A, both, plain, moved, rest), self.move)
        if A:
            dp, dq, du, dv = (f.derivative() for f in (p, q, u, v))
            both, rest = both + A * (dp * u - p * du), rest + A * (dq * v - q * dv)
            plain += A * (dp * v + dq * u - p * dv - q * du)
        return Equation((A * (p * v - q * u), both, plain + moved, c, rest))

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

    def ordinary(self, stride: int) -> list[Polynomial]:
        """Return the five coefficients for the series `F(z)` whose terms lie ``stride`` apart."""
        z = PolynomialRing(self.ring().base_ring(), "z").gen()
        size = max(p.degree() for p in self.terms)
        A, a, b, c, d = (z.parent()(p.padded_list(size + 1)[::-1]) for p in self.terms)
        bottom = self.move[0] + self.move[1] * z  # R* = z F*/bottom
        terms = [-A * z**3, a * z**2, (b - A * z) * z * bottom, c * z, d * bottom]
        if stride > 1:
            first, *others = (z.parent()(p(z**stride)) for p in terms)
            terms = [first, *(p * stride * z ** (stride - 1) for p in others)]
        terms = primitive(terms)[0]
        lead = next(p[p.valuation()] for p in terms if p)
        return terms if is_positive(lead) else [-p for p in terms]


class RuleEquation(NamedTuple):
    """The equation of a rule, or with ``stride`` 2 that of its even returns."""

    equation: Equation
    lift: Lift
    stride: int = 1

    def back(self, element: RingElement) -> RingElement:
        """Return a coefficient with the irrational constants of the rule in it."""
        return self.lift.back(element)

    def terms(self) -> list[Polynomial]:
        """Return the coefficients of `F'`, `F F^*`, `F`, `F^*` and 1."""
        return self.equation.ordinary(self.stride)

    def relation(self, z: Expression, name: str) -> Expression:
        """Return the equation as a symbolic relation in the function ``name`` of ``z``."""
        F, (q, kappa) = function(name), self.equation.move
        field = self.equation.ring().base_ring()
        factor = root(~field(q), self.stride) if q != 1 else field.one()
        factor = symbolic(~field(q)).sqrt() if factor is None else symbolic(factor)
        bottom = 1 + symbolic(self.back(field(kappa) / q)) * z**self.stride
        moved = F(factor * z / bottom ** QQ((1, self.stride)))
        parts = F(z).diff(z), F(z) * moved, F(z), moved, 1
        coefficients = (polynomial_expression(p, z, self.back) for p in self.terms())
        return sum(map(mul, map(shortest_form, coefficients), parts)) == 0
