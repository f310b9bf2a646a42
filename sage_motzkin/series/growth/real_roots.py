"""A real algebraic number, from a ball around it and a polynomial of which it is a root."""

from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin.formulas.normal.roots import algebraic_expression
from sage_motzkin.series.growth.continuation import TooCoarse


class RealRoot(NamedTuple):
    """An exact number, with its minimal ``polynomial`` unless the ``expression`` has radicals."""

    expression: Expression
    polynomial: Polynomial | None = None


def real_root(polynomial: Polynomial, ball: RingElement) -> RealRoot:
    """
    Return the real root in ``ball`` of a rational polynomial; its degree needs no number field.

    EXAMPLES::

        sage: from sage_motzkin.series.growth.real_roots import real_root
        sage: w = polygen(QQ, "w")
        sage: real_root((w^3 - 2)*(w^3 - w - 1), CBF(2)^(1/3)).expression
        2^(1/3)
    """
    balls = ball.parent()
    factors = [f for f, _ in polynomial.factor() if balls(f(ball)).contains_zero()]
    if len(factors) != 1 or balls(factors[0].derivative()(ball)).contains_zero():
        raise TooCoarse
    # The polynomial is monotonic on the ball, so the interval isolates the root.
    (minimal,), intervals = factors, RealIntervalField(balls.precision())
    x = AA.polynomial_root(minimal, intervals(ball.real()))
    degree = minimal.degree()
    if degree <= 2:
        return RealRoot(algebraic_expression(x))
    # Radicals are used if some power of the number has a degree of at most 2.
    step = degree if degree % 2 else degree // 2
    if any(e % step for e in minimal.exponents()):
        return RealRoot(SR(x), minimal * minimal.denominator())
    powers = minimal.parent()(minimal.list()[::step]).roots(AA, multiplicities=False)
    size = algebraic_expression(abs(min(powers, key=lambda y: abs(balls(y) - ball**step).mid())))
    return RealRoot(x.sign() * (size.sqrt() if step == 2 else size ** QQ((1, step))))
