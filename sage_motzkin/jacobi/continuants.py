"""The couplings of a rule, and the polynomials of its convergents."""

from collections.abc import Callable, Collection

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Scalar
from sage_motzkin._support.balls import ball, is_real, is_sharp, refined, rounded
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.rings import (
    BALL_RINGS,
    FLOAT_RINGS,
    POLYNOMIAL_RINGS,
    common_ring,
    split_ring,
)
from sage_motzkin._support.scalars import exact, scalar
from sage_motzkin.engine.product_tree import transfer
from sage_motzkin.weights.step import StepWeights, triple, unrounded


def coupling(weights: StepWeights, h: int) -> RingElement:
    r"""Return `\Lambda_h`, without asking for the down step if the up step weighs zero."""
    up = weights.up(h - 1)
    return up if up.parent().is_exact() and not up else tidy(up * weights.down(h - 1))


def continuants(
    weights: StepWeights, polynomials: Parent, first: int, stop: int
) -> tuple[Polynomial, Polynomial]:
    r"""
    Return `\Pi` and `\Theta` for the heights from ``first`` to ``stop - 1``.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.jacobi.continuants import continuants
        sage: continuants(StepWeights("k + 1", 0, 1), ZZ['s'], 0, 3)
        (s^3 - 3*s, s^2 - 2)
    """
    levels = [weights.level(h) for h in range(first, stop)]
    couplings = [coupling(weights, h) for h in range(first + 1, stop)]
    pair = transfer(polynomials, levels, [*couplings, polynomials.base_ring().zero()], 1)
    return pair[0].map_coefficients(tidy), pair[1].map_coefficients(tidy)


def polynomial_value(weights: StepWeights, k: int, x: RingElement) -> RingElement:
    r"""
    Return `\Pi_k(x)` by the recurrence; where a float is involved, as a ball of 53 correct bits.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.jacobi.continuants import polynomial_value
        sage: polynomial_value(StepWeights("k + 1", 0, 1), 3, 2)
        2
    """
    rule = unrounded(weights)
    data = [(rule.level(h), coupling(rule, h) if h else rule.base_ring().zero()) for h in range(k)]

    def run(convert: Callable[[RingElement], RingElement]) -> RingElement:
        point, before, current = convert(exact(x)), convert(ZZ.zero()), convert(ZZ.one())
        for level, link in data:
            following = tidy((point - convert(level)) * current - convert(link) * before)
            before, current = current, following
        return current

    numbers = (
        not triple(rule).names()
        and not split_ring(x.parent())[1]
        and not (x.parent() is SR and x.variables())
    )
    if not numbers or not any(
        isinstance(r, (*FLOAT_RINGS, *BALL_RINGS)) for r in (x.parent(), weights.base_ring())
    ):
        return run(common_ring([rule.base_ring(), x.parent()]))
    sharp = is_sharp(x) and not isinstance(rule.base_ring(), BALL_RINGS)
    # The recurrence widens a ball by a bit or two in each step, though it does not lose them.
    value = refined(lambda bits: run(lambda y: ball(y, "a weight", bits + 2 * k)), 53, sharp)
    if value is None:  # it is zero, or too close to it
        value = rounded(
            ball(run(common_ring([rule.base_ring(), exact(x).parent()])), "the value", 200), 53
        )
    return value.real() if is_real(value) else value


def coefficients_in(polynomial: Scalar, parameters: Collection[str]) -> list[RingElement]:
    """
    Return the coefficients of a polynomial in ``s``, or in its one variable that is no parameter.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.continuants import coefficients_in
        sage: coefficients_in(var("a") * x^2, {"a"})
        [0, 0, a]
    """
    p = scalar(polynomial, "the integrand")
    ring = p.parent()
    names = [*map(str, p.variables())] if ring is SR else split_ring(ring)[1]
    free = [name for name in names if name not in parameters]
    if not free:
        return [p]
    outer = free[0] if isinstance(p, Polynomial) and names[0] == free[0] else None
    name = outer or ("s" if "s" in free else free[0] if len(free) == 1 else None)
    if name is not None and ring is SR and p.is_polynomial(SR.var(name)):
        found = map(SR, p.expand().list(SR.var(name)))
        return [c.pyobject() if c.is_numeric() else c for c in found]
    if name is not None and isinstance(ring, POLYNOMIAL_RINGS):
        if not outer:
            p = ring.flattening_morphism()(p)
            p = p.polynomial(p.parent()(name))
        return [*p]
    raise ValueError(
        f"{p} is no polynomial in one variable; name the variable s, or use gauss_quadrature() "
        "for other functions"
    )
