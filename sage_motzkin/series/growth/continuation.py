r"""
Following an algebraic series from 0 toward a point on its circle of convergence, in balls

Write `z = \rho(1 - x)`, and let `F` be analytic for `|z| < |\rho|`. Then its Taylor series at
a point `0 < x \le 1` has a radius of at least `x`. The product of `F` and the leading coefficient of
its polynomial is at most the sum of all the coefficients, so Cauchy's estimate bounds the
rest of that series. Each step thus tells which root of the polynomial the value is.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.relations import FirstTerms

#: The part of the distance that a step leaves. No singularity is likely to lie at its powers.
SHRINK = QQ((503, 1009))
#: The steps toward one point.
MOST_STEPS = 100


class TooCoarse(ArithmeticError):
    """The balls are too wide to decide a question."""


class Point(NamedTuple):
    r"""The ``value`` of a series at `z = \rho(1 - x)`."""

    x: RingElement
    value: RingElement


def isolated_roots(p: Polynomial) -> list[RingElement]:
    """Return disjoint balls around the roots of a polynomial with simple roots."""
    try:
        roots: list[RingElement] = p.roots(multiplicities=False)
    except ValueError:
        raise TooCoarse from None
    return roots


def _taylor_series(coefficients: Sequence[Polynomial], value: RingElement, size: int) -> Polynomial:
    """Return ``size`` terms of the root that starts with a simple root ``value``, by Newton's method."""
    ring = coefficients[0].parent()
    series, known = ring(value), 1
    while known < size:
        stop, total, slope = min(2 * known, size), ring.zero(), ring.zero()
        for c in reversed(coefficients):
            slope = slope._mul_trunc_(series, known) + total.truncate(known)
            total = total._mul_trunc_(series, stop) + c.truncate(stop)
        if slope[0].contains_zero():
            raise TooCoarse
        # The terms of ``total`` below ``known`` are zero, so they add no error.
        step = (total >> known)._mul_trunc_(slope.inverse_series_trunc(known), stop - known)
        series, known = series - (step << known), stop
    return series


def approach(P: Polynomial, terms: FirstTerms, rho: RingElement) -> Iterator[Point]:
    """Yield values of the root of ``P`` with these ``terms``, ever nearer to the ball ``rho``."""
    balls = rho.parent()
    ring, size, reach = balls["h"], balls.precision() // 4, balls(1 - SHRINK)
    point = None
    for _ in range(MOST_STEPS):
        x = QQ.one() if point is None else point.x
        z = ring([rho * (1 - x), rho * x])  # it reaches rho at h = 1
        coefficients = [ring(ring(c)(z)) for c in P]
        if point is None:
            series = ring([c * rho**i for i, c in enumerate(terms(size))])
        else:
            series = _taylor_series(coefficients, point.value, size)
        bound = sum(abs(c) for p in coefficients for c in p)
        error = bound * abs(reach) ** size / SHRINK
        lead = coefficients[-1]
        rough = balls(lead._mul_trunc_(series, size)(reach)).add_error(error) / lead(reach)
        roots = isolated_roots(ring([p(reach) for p in coefficients]))
        possible = [root for root in roots if root.overlaps(rough)]
        if len(possible) != 1:
            break
        point = Point(x * SHRINK, possible[0])
        yield point
    raise TooCoarse
