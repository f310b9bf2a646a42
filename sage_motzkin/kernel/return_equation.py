r"""
The return equation `F = L * W` on truncated series

Write `F = (Ct)^\nu \hat h` and `L = \nu C^\nu t^{\nu - 1} \hat\ell`, so that
`\hat h(0) = \hat\ell(0) = 1`. The Laplace transform turns the convolution into

.. MATH::

    \sum_n (\nu + 1)_n \hat h_n z^n = \sum_n (\nu)_n \hat\ell_n z^n \sum_n W_n z^n.

[Ome]_ proves this for `\nu > 0`. Each coefficient is a polynomial in `\nu`, so
it holds for every index.
"""

from itertools import accumulate, islice, repeat
from operator import mul

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement

from sage_motzkin.engine.differential import exp_integral, hyperbolic_pair
from sage_motzkin.engine.division import divide, series_quotient
from sage_motzkin.kernel.workspace import Workspace


def index(p: Workspace) -> RingElement:
    r"""Return `\nu` in the working ring."""
    return p.ring(p.beta0 / p.C) - 1


def rising_factorials(x: RingElement, N: int) -> list[RingElement]:
    r"""
    Return `(x)_0, \ldots, (x)_{N-1}`.

    EXAMPLES::

        sage: from sage_motzkin.kernel.return_equation import rising_factorials
        sage: rising_factorials(1/2, 4)
        [1, 1/2, 3/4, 15/8]
    """
    one = x.parent().one()
    return list(islice(accumulate(accumulate(repeat(one), initial=x), mul, initial=one), N))


def kernels(p: Workspace, N: int) -> tuple[Polynomial, Polynomial]:
    r"""
    Return ``N`` terms of `\hat h` and of `\hat\ell`.

    They come from `F'/F = \alpha_0 X + \gamma_0 + \nu C/X` with
    `C/X = \omega \coth(\omega t) - B/2` and `\omega^2 = B^2/4 - AC`, which divides by
    neither `A` nor the discriminant.

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights
        sage: from sage_motzkin.kernel.return_equation import kernels
        sage: from sage_motzkin.kernel.workspace import Workspace
        sage: kernels(Workspace(AffineWeights(up="k + 1", down="k + 3")), 3)
        (1/6*t_^2 + 1, -1/6*t_^2 + 1)
    """
    # Ct/X is an even series less Bt/2, so its division has half the length.
    t, half = p.polynomials.gen(), (N + 1) // 2
    sinh, cosh = hyperbolic_pair(p.polynomials, p.B**2 / 4 - p.A * p.C, half)
    reciprocal = divide(cosh, sinh, half)(t**2) - t * (p.B / 2)
    flow = divide(p.polynomials.one(), reciprocal, N) << 1  # X/C
    h = exp_integral(flow * (p.alpha0 * p.C) + p.gamma0 + (reciprocal >> 1) * index(p), N)
    return h, h._mul_trunc_(reciprocal, N)


def transformed(p: Workspace, N: int) -> tuple[Polynomial, Polynomial]:
    """Return ``N`` terms of the two known series of the transformed equation."""
    nu = index(p)
    h, ell = kernels(p, N)
    return (
        p.polynomials(list(map(mul, h.list(), rising_factorials(nu + 1, N)))),
        p.polynomials(list(map(mul, ell.list(), rising_factorials(nu, N)))),
    )


def by_quotient(p: Workspace, N: int) -> list[RingElement]:
    """Return ``N`` returns by one division of series."""
    return series_quotient(*transformed(p, N), N)


def by_beta_recursion(p: Workspace, N: int) -> list[RingElement]:
    r"""
    Return ``N`` returns by comparing coefficients in the convolution, one after another.

    The beta values enter through their ratios
    `B(\nu + j, n - j + 1)/B(\nu, n + 1) = (\nu)_j (n - j)!/n!` and
    `\nu B(\nu, n + 1) = n!/(\nu + 1)_n`, which have no poles.
    """
    nu = index(p)
    h, ell = (series.padded_list(N) for series in kernels(p, N))
    lower, upper = rising_factorials(nu, N), rising_factorials(nu + 1, N)
    memory = list(map(mul, lower, ell))[1:]
    returns: list[RingElement] = []
    for n in range(N):
        returns.append(upper[n] * h[n] - sum(map(mul, memory, reversed(returns))))
    return returns


def inverse_flow(p: Workspace, N: int) -> Polynomial:
    r"""Return ``N`` terms of `\rho(x) = \int_0^x dy/Q(y)`."""
    speed = p.polynomials([p.C, p.B, p.A]).inverse_series_trunc(N)
    return speed.integral().truncate(N)


def reconstructed_rows(p: Workspace, N: int) -> list[Polynomial]:
    r"""
    Return the first ``N`` row polynomials, from the returns.

    With `r = \rho(x)`, expanding `W(t + r - v)` about `t` in the reconstruction
    formula leaves beta integrals, and

    .. MATH::

        P_n(x) = \frac{1}{\hat h(r)} \sum_m \frac{r^m}{(\nu + 1)_m}
                 \sum_{j \le m} (\nu)_{m-j} \hat\ell_{m-j} W_{n+j}.
    """
    nu, polynomials = index(p), p.polynomials
    returns = by_quotient(p, 2 * N - 1)
    h, ell = kernels(p, N)
    memory = polynomials(list(map(mul, ell.list(), rising_factorials(nu, N))))
    rho = inverse_flow(p, N)
    powers = [polynomials.one()]
    while len(powers) < N:
        powers.append(powers[-1]._mul_trunc_(rho, N))
    front = sum(map(mul, powers, h.list()), polynomials.zero()).inverse_series_trunc(N)
    basis = [front._mul_trunc_(r, N) * ~c for r, c in zip(powers, rising_factorials(nu + 1, N))]
    rows = []
    for n in range(N):
        sums = memory._mul_trunc_(polynomials(returns[n : 2 * n + 1]), n + 1)
        terms = (b.truncate(n + 1) * c for b, c in zip(basis, sums.list()))
        rows.append(sum(terms, polynomials.zero()))
    return rows
