"""The Jacobi data that the special functions need: those of an affine rule."""

from collections.abc import Callable
from typing import NamedTuple

from sage.structure.element import RingElement

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.scalars import exact
from sage_motzkin.weights.step import StepWeights, triple, unrounded

ANY_RULE = "series() and convergent() of the Jacobi fraction work for any rule"


class AffineData(NamedTuple):
    r"""
    Levels `Bh + \gamma_0`, and couplings `\Lambda_{h+1}` = ``u`` times the product of ``factors``.

    A factor is a polynomial in `h` of degree one or two, as its coefficients from
    degree 0 up, and is meant divided by the last of them.
    """

    B: RingElement
    gamma0: RingElement
    u: RingElement
    factors: tuple[tuple[RingElement, ...], ...]

    def degree(self) -> int:
        """Return the degree of the couplings."""
        return sum(len(factor) - 1 for factor in self.factors)

    def offsets(
        self,
        convert: Callable[[RingElement], RingElement],
        sqrt: Callable[[RingElement], RingElement],
    ) -> list[RingElement]:
        """Return the `a` of each factor `h + a` of the couplings, and the difference of two."""
        if all(len(factor) == 2 for factor in self.factors):
            offsets = [constant / slope for constant, slope in self.factors]
            if len(offsets) == 2:
                offsets.append(offsets[0] - offsets[1])
            return [*map(convert, offsets)]
        ((constant, slope, lead),) = self.factors
        middle = slope / (2 * lead)
        root = sqrt(convert(middle**2 - constant / lead))
        return [convert(middle) - root, convert(middle) + root, -2 * root]


def affine_data(weights: StepWeights, purpose: str, advice: str = ANY_RULE) -> AffineData:
    """
    Return the Jacobi data of a rule that has the returns of an affine one, as ``purpose`` needs.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.spectral.affine_data import affine_data
        sage: affine_data(StepWeights("2(k+1)^2", 5, 3), "this")
        AffineData(B=0, gamma0=5, u=6, factors=((2, 4, 2),))
    """
    up, level, down = triple(weights := unrounded(weights))
    if None in (up.degree(), down.degree()):  # their product may still be a polynomial
        up, down = triple(weights).coupling(), up.of(up.ring, coefficients=[1])
    degrees = [f.degree() for f in (up, down)]
    is_quadratic = None not in degrees and sum(d or 0 for d in degrees) <= 2
    if not (level.is_affine() and is_quadratic) or up.exceptions() or down.exceptions():
        raise NotKnown(
            f"{purpose} needs levels affine in k and up(k)*down(k) a polynomial of degree at "
            f"most 2, not {triple(weights).text()}; {advice}"
        )
    ring = weights.base_ring()
    if ring.characteristic():
        raise DoesNotExist(f"{purpose} does not exist over {ring}; work in characteristic zero")
    gamma0, B = map(exact, level.coefficients(2))
    ups, downs = (tuple(map(exact, f.coefficients())) for f in (up, down))
    u = tidy(ups[-1] * downs[-1])
    vanishes(u, "the leading coefficient of the couplings")  # a ball must tell
    return AffineData(B, gamma0, u, tuple(f for f in (ups, downs) if len(f) > 1))
