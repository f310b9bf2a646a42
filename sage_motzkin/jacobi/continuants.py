"""The couplings of a rule, and the polynomials of its convergents."""

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.expressions import tidy
from sage_motzkin.engine.product_tree import transfer
from sage_motzkin.weights.step import StepWeights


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
