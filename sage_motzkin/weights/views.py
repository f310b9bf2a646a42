"""What the objects determined by one step rule have in common."""

from collections.abc import Callable, Sequence
from typing import Any

from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from sage_motzkin._support.aliases import Reduction
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.lazy_series import lazy_series
from sage_motzkin._support.pickling import Call, Public
from sage_motzkin._support.rings import with_rationals
from sage_motzkin.weights.affine import AffineWeights
from sage_motzkin.weights.step import StepWeights, triple
from sage_motzkin.weights.totals_memory import checked_length


def checked_rule(weights: object) -> StepWeights:
    """
    Return ``weights`` if it is a step rule.

    EXAMPLES::

        sage: from sage_motzkin.weights.views import checked_rule
        sage: checked_rule("k")
        Traceback (most recent call last):
        ...
        TypeError: weights must be a StepWeights, not 'k'; write, say,
        AffineWeights(up="k + 1", level=1, down=1)
    """
    if not isinstance(weights, StepWeights):
        raise TypeError(
            f"weights must be a StepWeights, not {weights!r}; "
            'write, say, AffineWeights(up="k + 1", level=1, down=1)'
        )
    return weights


def affine_rule(weights: object, purpose: str) -> AffineWeights:
    """
    Return ``weights`` if it is an affine rule, which ``purpose`` needs.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.weights.views import affine_rule
        sage: affine_rule(StepWeights("k^2", 0, 1), "the kernel method")
        Traceback (most recent call last):
        ...
        ValueError: the kernel method needs affine formulas in k, not up(k) = k^2,
        level(k) = 0, down(k) = 1; returns() works for any rule
    """
    rule = checked_rule(weights)
    if not isinstance(rule, AffineWeights):
        raise DoesNotExist(
            f"{purpose} needs affine formulas in k, not {triple(rule).text()}; "
            "returns() works for any rule"
        )
    return rule


def exponential_ring(weights: StepWeights) -> Parent:
    """Return the ring of the coefficients of the rule's exponential series."""
    advice = "use ordinary_series() or triangle()"
    return with_rationals(weights.base_ring(), "an exponential series", advice)


def row_series(
    weights: StepWeights, rows: Callable[[int], Sequence[RingElement]], origin: Call
) -> LazyPowerSeries:
    """Return the exponential series in `t` whose terms are ``rows``, as polynomials in `x`."""
    ring = PolynomialRing(exponential_ring(weights), triple(weights).fresh("x"))

    @safely_interruptible()
    def block(N: int) -> Sequence[RingElement]:
        return rows(checked_length(weights, N, "the order", dimension=2))

    return lazy_series(block, ring, triple(weights).fresh("t"), origin, exponential=True)


class RuleView(SageObject):
    """An exported object that compares, hashes and pickles as its step rule does."""

    _weights: StepWeights

    def weights(self) -> StepWeights:
        """
        Return the step rule.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: DifferentialKernel(AffineWeights(up=1, down="k + 2")).weights()
            Affine weights up(k) = 1, level(k) = 0, down(k) = k + 2 over Integer Ring
        """
        return self._weights

    def _parameter_names(self) -> set[str]:
        return triple(self._weights).names()

    def _symbol(self, name: str) -> Expression:
        """Return a symbolic variable, numbered if a parameter has its name."""
        return triple(self._weights).symbol(name)

    def _arguments(self) -> tuple[Any, ...]:
        """Return the arguments of the constructor."""
        return (self._weights,)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash((type(self).__name__, self._arguments()))

    def __reduce__(self) -> Reduction:
        return Public(type(self).__name__), self._arguments()
