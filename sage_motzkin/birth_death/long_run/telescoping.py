r"""
Sums whose terms have a rational ratio `R = p/q`, by telescoping

If `g(n) - R(n) g(n + 1) = 1` and the terms times `g` tend to 0, then the sum from term `N` on
is `g(N)` times that term. If the left side is only within `\epsilon` of 1 for `n \ge N`, and the
terms are positive, then that is still right up to a factor within `\epsilon` of 1.
"""

from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement

#: The greatest degree of the denominator that an exact `g` may have.
HIGHEST_DEGREE = 300


def exact_multiplier(p: Polynomial, q: Polynomial) -> RingElement | None:
    r"""
    Return the rational `g` of a convergent sum over `\QQ` if there is one, by Gosper's algorithm.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.long_run.telescoping import exact_multiplier
        sage: n = polygen(QQ, "n")
        sage: exact_multiplier(n, n + 2), exact_multiplier(n^2, (n + 1)^2)
        (n + 1, None)
    """
    n, c = p.parent().gen(), p.parent().one()
    for shift in sorted(q.dispersion_set(p)) if p.degree() and q.degree() else ():
        common = p.gcd(q(n + shift))
        if c.degree() + shift * common.degree() > HIGHEST_DEGREE:
            return None
        p, q = p // common, q // common(n - shift)
        c *= prod(common(n - i) for i in range(1, shift + 1)) if common.degree() else 1
    # Solve q(n - 1) x(n) - p(n) x(n + 1) = c(n) from the top, for g = q(n - 1) x(n)/c(n).
    q, rest, x = q(n - 1), c, 0 * c
    gain = q.degree() - ((q - p).degree() < q.degree())
    while rest and (i := rest.degree() - gain) >= 0:
        image = q * n**i - p * (n + 1) ** i
        factor = rest.leading_coefficient() / image.leading_coefficient()
        rest, x = rest - factor * image, x + factor * n**i
    return None if rest else q * x / c


def near_multiplier(
    p: Polynomial, q: Polynomial, N: int, order: int
) -> tuple[ComplexBall, ComplexBall, Polynomial]:
    r"""
    Return `g(N)`, a bound on `|g(n + 1)|/n`, and an `e` with `\epsilon \le |e(n)/q(n)|`, for `n \ge N`.

    The polynomials have ball coefficients and the same leading term, and the sum converges.
    Here `g = \sum_i c_i b_i` with `b_0 = n - 1` and `b_{i+1} = b_i/(n + i - 1)`. After `i` terms the
    error is `b_{i+1} e_i/q`, where `e_i` has the degree of `q`; each `c_i` cancels its leading term.
    """
    n, d, field = q.parent().gen(), q.degree(), q.base_ring()
    error, basis, value, size = q, field(N - 1), field.zero(), field.zero()
    for i in range(order):
        image = ((n + (i - 1)) * q - n * p).truncate(d + 1)
        c = error[d] / image[d]
        value, size = value + c * basis, size + abs(c * basis)
        error, basis = (error - c * image).truncate(d) * (n + i), basis / (N + i - 1)
    return value, size / (N - 1), error * (basis / (N + order - 1))
