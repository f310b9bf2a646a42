r"""
The zeros of an orthogonal polynomial and their weights, enclosed one by one

Doubles give guesses, and Newton's method refines them. A polynomial `f` of degree `n` has a
zero within `n |f(x)/f'(x)|` of any `x`, so `n` such intervals that are apart hold all the zeros.

The weight at a zero of `\Pi_n` is `\Lambda_1 \cdots \Lambda_{n-1}/(\Pi_{n-1} \Pi_n')`. A ball for
the zero would lose all its bits to cancellation there, so the polynomials are evaluated at
its midpoint. Their zeros `r` are real, so moving by `\delta` changes their logarithms by about
`\delta \sum 1/|x - r|`, which is bounded through `\sum 1/(x - r)^2 = (g'^2 - g g'')/g^2`.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.progress import tracked
from sage_motzkin.engine.product_tree import transfer

#: Guesses that are closer than this, relative to the whole range, are told apart afresh.
CLOSE = 1e-9
#: From this product of the bits and the square of the nodes on, a bar shows the progress.
LONG_WORK = 10**7


class _Polynomial:
    """A ball polynomial and its derivatives; an even or an odd one is evaluated at half the cost."""

    def __init__(self, f: Polynomial, symmetric: bool) -> None:
        self._derivatives, self._halves, self._symmetric = [f], dict[int, Polynomial](), symmetric
        self.degree = f.degree()

    def __call__(self, x: RingElement, order: int = 0) -> RealBall:
        while len(self._derivatives) <= order:
            self._derivatives.append(self._derivatives[-1].derivative())
        f, x = self._derivatives[order], self._derivatives[0].base_ring()(x)
        if not self._symmetric:
            return f(x).real()
        odd = (self.degree - order) % 2
        if order not in self._halves:
            self._halves[order] = f.parent()(f.list()[odd::2])
        half = self._halves[order](x * x)
        return (half * x if odd else half).real()


def _guesses(levels: Sequence[RealBall], couplings: Sequence[RealBall]) -> list[float] | None:
    """Return the eigenvalues of the Jacobi matrix in doubles, unless it overflows them."""
    from scipy.linalg import eigvalsh_tridiagonal

    diagonal, links = [*map(float, levels)], [float(c.sqrt()) for c in couplings]
    if not all(abs(x) < 1e150 for x in diagonal + links):
        return None
    return [*map(float, eigvalsh_tridiagonal(diagonal, links))] if links else diagonal


def _clusters(points: Sequence[float], close: float) -> list[list[float]]:
    """Return increasing points in groups of near neighbors."""
    groups = [[points[0]]]
    for a, b in pairwise(points):
        groups += [[]] if b - a > close else []
        groups[-1] = [*groups[-1], b]
    return groups


def _separated(f: _Polynomial, guesses: list[float], field: Parent) -> list[RealBall]:
    """Return one guess for each zero; a cluster is solved by Taylor's polynomial at its center."""
    close = CLOSE * max(map(abs, guesses))
    waiting = [(field(sum(g) / len(g)), len(g)) for g in _clusters(guesses, close)]
    found = []
    for _ in range(3 * len(guesses)):
        if not waiting:
            break
        x, m = waiting.pop()
        if m == 1:
            found.append(x)
            continue
        for _ in range(field.precision().bit_length()):
            step = f(x, m - 1) / f(x, m)
            if not step.is_finite() or step.contains_zero():
                break
            x = (x - step).squash()
        taylor = [(f(x, i) / Integer(i).factorial()).mid() for i in range(m + 1)]
        radius = (
            max(abs(c / taylor[m]) ** QQ((1, m - i)) for i, c in enumerate(taylor[:m]))
            if taylor[m]
            else 0
        )
        if radius:
            scaled = [float(c / taylor[m] / radius ** (m - i)) for i, c in enumerate(taylor)]
            groups = _clusters(sorted(np.roots(scaled[::-1]).real), 1e-4)
            waiting += [
                ((x + field(radius) * field(sum(g) / len(g))).squash(), len(g)) for g in groups
            ]
    return found


def _enclosed(
    f: _Polynomial, g: _Polynomial, x: RealBall, goal: int
) -> tuple[RealBall, RealBall] | None:
    """Return a zero of ``f`` near ``x``, and ``g`` times the slope of ``f`` there."""
    field, n, best = x.parent(), f.degree, None
    for rounds in range(field.precision().bit_length() + 8):
        value, slope = f(x), f(x, 1)
        if slope.contains_zero():
            break
        step = value / slope
        delta, stalled = n * step.above_abs(), step.contains_zero()
        if stalled or delta < abs(x) >> goal or (rounds and not x):
            below = g(x)
            spreads = (
                (first / at) ** 2 - second / at
                for at, first, second in ((below, g(x, 1), g(x, 2)), (slope, f(x, 2), f(x, 3)))
            )
            change = sum(
                (delta * (n * spread.above_abs()).sqrt() for spread in spreads), field.zero()
            )
            if change < QQ((1, 2)):
                best = x.add_error(delta), below * slope * field.one().add_error(4 * change)
            if stalled or change < field.one() >> goal:
                break
        x = (x - step).squash()
        # Only the correct digits are kept, since short numbers multiply faster.
        digits = (
            2 * max(0, int((abs(x.mid()) / step.above_abs().upper()).log2())) + 64 if x.mid() else 2
        )
        x = field(RealBallField(min(digits, field.precision()))(x).squash())
    return best


def nodes_and_weights(
    levels: Sequence[RealBall],
    couplings: Sequence[RealBall],
    symmetric: bool,
    goal: int,
    robust: bool,
) -> list[tuple[RealBall, RealBall]] | None:
    """
    Return the Gauss rule of mass 1 in increasing order, or ``None`` if the precision is too low.

    The work aims at ``goal`` correct bits. The levels of a ``symmetric`` rule are all 0. A
    ``robust`` run takes its guesses from Arb, which is slow but needs no doubles.

    EXAMPLES::

        sage: from sage_motzkin.spectral.nodes import nodes_and_weights
        sage: nodes_and_weights([RBF(0)]*2, [RBF(4)], True, 20, False)
        [(-2.000000000000000, 0.5000000000000000), (2.000000000000000, 0.5000000000000000)]
    """
    field, n = levels[0].parent(), len(levels)
    ring = PolynomialRing(ComplexBallField(field.precision()), "s")
    data = [[*map(ring.base_ring(), row)] for row in (levels, [*couplings, -1])]
    whole, _, short, _ = transfer(ring, data[0], data[1], 2)
    f, g = _Polynomial(whole, symmetric), _Polynomial(short, symmetric)
    if (guesses := None if robust else _guesses(levels, couplings)) is not None:
        starts = _separated(f, guesses, field)
    else:
        try:
            starts = [r.real().squash() for r in whole.roots(multiplicities=False, proof=False)]
        except ValueError:
            return None
    if len(starts) != n:
        return None
    starts.sort(key=RealBall.mid)
    norm, rule = prod(couplings, field.one()), []
    starts = [field.zero()] * (n % 2) + starts[(n + 1) // 2 :] if symmetric else starts
    for x in tracked(starts, "nodes", n * n * goal > LONG_WORK):
        if (found := _enclosed(f, g, x, goal)) is None:
            return None
        rule.append((found[0], norm / found[1]))
    if symmetric:
        rule[:0] = [(-x, w) for x, w in reversed(rule[n % 2 :])]
    return rule if all(a < b for (a, _), (b, _) in pairwise(rule)) else None
