r"""
Power series solutions of first-order differential equations

A series is a polynomial together with a number of terms `N`. The integers up
to `\max(N, 2)` must be units of the coefficient ring.
"""

from itertools import accumulate, repeat
from operator import mul

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin.engine.division import divide


def _cofactorials(ring: Parent, N: int) -> list[RingElement]:
    """Return `N!/n!` for `n` from 0 to `N`: the inverse factorials over one denominator."""
    one = ring.one()
    integers = list(accumulate(repeat(one, N)))
    return list(accumulate(reversed(integers), mul, initial=one))[::-1]


def hyperbolic_pair(
    polynomials: Parent, square: RingElement, N: int
) -> tuple[Polynomial, Polynomial]:
    r"""
    Return ``N`` terms of `\sinh(\omega t)/(\omega t)` and `\cosh(\omega t)`, as series in `t^2`.

    EXAMPLES::

        sage: from sage_motzkin.engine.differential import hyperbolic_pair
        sage: hyperbolic_pair(QQ['u'], QQ(-1), 2)  # the square of omega is -1
        (-1/6*u + 1, -1/2*u + 1)
    """
    ring = polynomials.base_ring()
    scaled = _cofactorials(ring, 2 * N - 1)
    powers = list(accumulate(repeat(square, N - 1), mul, initial=ring.one()))
    sinh, cosh = (polynomials(list(map(mul, powers, scaled[i::2]))) for i in (1, 0))
    unit = ring(~scaled[0])
    return sinh * unit, cosh * unit


def riccati(
    polynomials: Parent,
    a: RingElement,
    b: RingElement,
    c: RingElement,
    N: int,
    start: RingElement = 0,
) -> Polynomial:
    r"""
    Return ``N`` terms of the solution of `\Phi' = a \Phi^2 + b \Phi + c` with `\Phi(0)` = ``start``.

    EXAMPLES::

        sage: from sage_motzkin.engine.differential import riccati
        sage: riccati(QQ['t'], 1, 0, 1, 6)
        2/15*t^5 + 1/3*t^3 + t

    ALGORITHM:

    Writing `\Phi` as a quotient makes the equation a linear system with constant
    coefficients, solved by hyperbolic functions of frequency `\sqrt{b^2/4 - ac}`.
    """
    half, square = polynomials.base_ring()(b) / 2, polynomials.gen() ** 2
    sinh, cosh = (f(square) for f in hyperbolic_pair(polynomials, half**2 - a * c, (N + 1) // 2))
    S = sinh << 1
    return divide(cosh * start + S * (half * start + c), cosh - S * (half + a * start), N)


def exp_integral(rate: Polynomial, N: int) -> Polynomial:
    r"""
    Return ``N`` terms of the solution of `h' = ` ``rate`` `\cdot h` with `h(0) = 1`.

    EXAMPLES::

        sage: from sage_motzkin.engine.differential import exp_integral
        sage: exp_integral(GF(7)['t'](1), 4), exp_integral(QQ['t'](1), 4)
        (6*t^3 + 4*t^2 + t + 1, 1/6*t^3 + 1/2*t^2 + t + 1)

    ALGORITHM:

    FLINT over the rationals, and elsewhere Newton's iteration on `h` and `1/h` together.
    """
    polynomials = rate.parent()
    ring = polynomials.base_ring()
    if ring is QQ:
        return rate.truncate(N - 1).integral()._exp_series(N)
    factorials = accumulate(accumulate(repeat(ring.one(), N)), mul, initial=ring.one())
    total, *scaled = _cofactorials(ring, N)
    reciprocals = list(map(mul, map(mul, factorials, scaled), repeat(ring(~total))))  # 1/(i + 1)
    sizes = [N]
    while sizes[-1] > 1:
        sizes.append((sizes[-1] + 1) // 2)
    h = inverse = polynomials.one()
    known = sizes.pop()
    for size in reversed(sizes):
        new = size - known
        excess = rate.truncate(size - 1)._mul_trunc_(h, size - 1) >> (known - 1)
        slope = inverse._mul_trunc_(excess, new).list()
        logarithm = polynomials(list(map(mul, slope, reciprocals[known - 1 :])))
        h += h._mul_trunc_(logarithm, new) << known
        if size < N:
            error = h._mul_trunc_(inverse, size) >> known
            inverse -= inverse._mul_trunc_(error, new) << known
        known = size
    return h
