r"""
The generating function `w(x, t)` as a ball

Replace each parameter by its absolute value, and let `Q = Ax^2 + Bx + C`. Every
partial sum `u` of the resulting series has, for `x, t > 0`,

.. MATH::

    u_t \le Q u_x + (\alpha_0 x + \gamma_0 + \beta_0/x) u.

If the flow of `Q` from `y` stays below `Z` until time `T`, integrating along it
gives `u(y, T) \le \exp(T (\alpha_0 Z + \gamma_0 + \beta_0/y))`. For `|x| \le y` the
terms from `n = N` on thus sum to at most that bound times `(|t|/T)^N`. This
reaches almost to the singularity when the weights are nonnegative.
"""

from itertools import accumulate, islice, pairwise
from math import ceil, inf, log
from typing import cast

from sage.rings.complex_arb import ComplexBallField
from sage.rings.real_arb import RBF, RealBallField
from sage.structure.element import RingElement

from sage_motzkin._support.aliases import Scalar
from sage_motzkin._support.balls import ball, is_real, rounded
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import MOST_SUMMANDS
from sage_motzkin.counting import totals
from sage_motzkin.weights.affine import AffineWeights
from sage_motzkin.weights.step import unrounded

#: The ratio of the grid on which the travel time of the flow is bounded below, and its size.
RATIO, POINTS, STRIDE = 1 + 2**-6, 2800, 20


def remainder_bound(
    sizes: dict[str, RingElement], x: RingElement, t: RingElement, bits: int
) -> tuple[int, RingElement]:
    """
    Return a number of terms, and a bound of about `2^{-bits}` on the sum of the others.

    ``sizes``, ``x`` and ``t`` are balls around the absolute values. The grid
    points are chosen in floating point, and the bound is computed in balls.

    EXAMPLES::

        sage: from sage_motzkin.kernel.numerical import remainder_bound
        sage: sizes = dict(A=1, alpha0=1, B=0, gamma0=0, C=1, beta0=3)
        sage: N, remainder = remainder_bound({n: RBF(v) for n, v in sizes.items()}, RBF(0), RBF(1), 53)
        sage: N < 300 and remainder < 2^-52
        True
    """
    A, alpha0, B, gamma0, C, beta0 = sizes.values()
    first = RBF(max(x.upper(), 2.0**-30))
    grid = [first * RBF(RATIO**i) for i in range(POINTS)]
    slowest = RBF(2) ** -200  # a faster flow only weakens the bound, and this one never rests
    steps = ((b - a) / ((A * b + B) * b + C + slowest) for a, b in pairwise(grid))
    times = list(accumulate(steps, initial=RBF(0)))[::STRIDE]
    grid = grid[::STRIDE]
    radius, a, g, b = (float(v.upper()) for v in (t, alpha0, gamma0, beta0))
    radius = max(radius, 1e-300)
    points = [(float(y), float(time)) for y, time in zip(grid, times)]
    best = (inf, 0, 0, 0.0)
    for i, (y, departure) in enumerate(points):
        for j, (Z, arrival) in enumerate(points[i + 1 :], start=i + 1):
            T = min(0.999 * (arrival - departure), 4 * radius)
            if radius < T:
                needed = (T * (a * Z + g + b / y) + bits * log(2)) / log(T / radius)
                best = min(best, (needed, i, j, T))
    needed, i, j, T = best
    if needed > MOST_SUMMANDS or not times[j] - times[i] >= RBF(T):
        raise NotKnown(
            f"|t| = {radius:.4g} is out of reach: the tail bound holds for |t| < {points[-1][1]:.4g}"
            f" at this x, and must get there within {MOST_SUMMANDS} terms; "
            "move toward the origin, lower prec, or use a closed form"
        )
    N = ceil(needed)
    T = RBF(T)
    return N, (T * (alpha0 * grid[j] + gamma0 + beta0 / grid[i])).exp() * (RBF(radius) / T) ** N


def evaluate(weights: AffineWeights, x: Scalar, t: Scalar, prec: int) -> RingElement:
    """Return a ball around `w(x, t)`, raising the precision a few times to get ``prec`` bits."""
    given = cast(AffineWeights, unrounded(weights)).parameters() | {"x": x, "t": t}
    real = all(is_real(ball(value, name, 53)) for name, value in given.items())
    field = RealBallField if real else ComplexBallField
    result = None
    for bits in (prec + 20, 2 * prec + 40, 4 * prec + 80):
        values = {name: ball(value, name, bits + 20) for name, value in given.items()}
        if real:
            values = {name: value.real() for name, value in values.items()}
        sizes = {name: RBF(value.above_abs()) for name, value in values.items()}
        x, t = values.pop("x"), values.pop("t")
        if t.is_zero():
            return field(prec).one()
        x_size, t_size = sizes.pop("x"), sizes.pop("t")
        try:
            N, remainder = remainder_bound(sizes, x_size, t_size, bits)
        except NotKnown:
            if result is None:
                raise
            break
        rule = AffineWeights(**values)
        if x.is_zero():
            terms = totals.column(rule, N)
        else:
            terms = [_horner(row, x) for row in islice(totals.rows(rule), N)]
        total = t.parent().zero()
        for n in reversed(range(N)):
            total = terms[n] + total * t / (n + 1)
        result = total.add_error(remainder)
        if result.accuracy() >= prec + 2:
            break
    return rounded(result, prec)


def _horner(coefficients: list[RingElement], x: RingElement) -> RingElement:
    """Return the value at ``x`` of a polynomial."""
    return x.parent()["x"](coefficients)(x)
