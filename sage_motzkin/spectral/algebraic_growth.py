r"""
The growth of returns whose series is rational or has one square root

The singularities of least modulus decide it, by the transfer theorem of [FS2009]_: a term
`C (1 - z/\rho)^{-e}` gives `C \rho^{-n} n^{e-1}/\Gamma(e)`. They are branch points and poles, and a
zero of the denominator is a pole only on one branch of the root. Inside the nearest branch
point, the right branch is the product of the principal roots of the linear factors.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from sage.functions.gamma import gamma
from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import algebraic_expression
from sage_motzkin.equations.derivation import equation_of
from sage_motzkin.equations.radicals import Radical, radical
from sage_motzkin.weights.step import StepWeights, triple

#: A denominator or a radicand of higher degree is not solved.
HIGHEST_SOLVED = 60


class _Singularity(NamedTuple):
    r"""A term `C (1 - z/\rho)^{-e}`, with `C` still to be computed exactly."""

    rho: RingElement
    e: Rational
    constant: Callable[[], RingElement]


def _local(f: Polynomial, factor: Polynomial, rho: RingElement) -> tuple[Any, RingElement]:
    r"""Return the `v` and `c` with which ``f`` starts as `c (1 - z/\rho)^v`, at a root of ``factor``."""
    if not f:
        return Infinity, QQbar.zero()
    v = f.valuation(factor)
    return v, (f // factor**v)(rho) * (-rho * factor.derivative()(rho)) ** v


def _at(
    F: Radical, factor: Polynomial, rho: RingElement, branches: list[RingElement]
) -> _Singularity | None:
    r"""Return the leading singular term at `\rho`, or ``None`` if the series is analytic there."""
    (p, P), (q, Q), (r, R), (d, square) = (_local(f, factor, rho) for f in F)
    ball_field = ComplexBallField(200)
    others = (x for x in branches if not (d and ball_field(x).overlaps(ball_field(rho))))
    rough = prod(((1 - ball_field(rho) / ball_field(x)).sqrt() for x in others), ball_field.one())
    root = square.sqrt()
    root = root if (ball_field(root) / rough).real().mid() > 0 else -root
    q += QQ((d, 2))
    if p != q:
        order, lead = (p, P) if p < q else (q, Q * root)
    else:
        # The product with the conjugate is rational, and tells whether the two terms cancel.
        v, norm = _local(F.P**2 - F.Q**2 * F.square, factor, rho)
        cancels = v > 2 * p and (ball_field(Q * root) / ball_field(P)).real().mid() < 0
        order, lead = (v - p, norm / (2 * P)) if cancels else (p, P + Q * root)
    if order < r:
        return _Singularity(rho, QQ(r - order), lambda: lead / R)
    return _Singularity(rho, r - q, lambda: Q * root / R) if d else None


def _radicals(x: RingElement) -> Expression:
    """Return a real algebraic number as a short expression."""
    x = AA(x.real())
    if x.degree() <= 2:
        return algebraic_expression(x)
    square = x**2
    return x.sign() * algebraic_expression(square).sqrt() if square.degree() <= 2 else SR(x)


def algebraic_term(weights: StepWeights, n: Expression) -> Expression | None:
    """
    Return the leading term of rational returns, or ``None`` if they have none or it is not found.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.spectral.algebraic_growth import algebraic_term
        sage: algebraic_term(StepWeights(1, 1, 1).with_floor(level=0), var("n"))
        3/8*sqrt(3)*3^n/(sqrt(pi)*n^(3/2))
    """
    w = triple(weights)
    if not (weights.base_ring().is_exact() or weights.base_ring() is SR):
        return None
    try:
        found = equation_of(weights) if w.exceptions() <= HIGHEST_SOLVED else None
    except ValueError:
        return None
    if not (found and found.equation.is_algebraic() and found.equation.ring().base_ring() is QQ):
        return None
    F = radical(weights, found)
    even = not any(any(f.list()[1::2]) for f in F)
    F = Radical(*(f.parent()(f.list()[:: 1 + even]) for f in F))
    if max(F.R.degree(), F.square.degree()) > HIGHEST_SOLVED:
        return None
    factors = [f for f, _ in (F.R * F.square).factor() if f[0]]
    points = [(f, x) for f in factors for x in f.roots(QQbar, multiplicities=False)]
    branches = [x for f, x in points if f.divides(F.square)]
    sizes = [abs(ComplexBallField(200)(x)) for _, x in points]
    nearest: list[_Singularity] = []
    radius = None
    for size, (f, x) in sorted(zip(sizes, points), key=lambda pair: pair[0].mid()):
        if radius is not None and size > radius:
            break
        if singularity := _at(F, f, x, branches):
            nearest, radius = [*nearest, singularity], size
    top = [s for s in nearest if s.e == max(s.e for s in nearest)]
    if not top or len(top) > 2 or any(s.rho.imag() for s in top):
        return None  # the returns oscillate
    first, *mirror = sorted(top, key=lambda s: -s.rho.real())
    if mirror and (
        mirror[0].rho != -first.rho or mirror[0].constant() ** 2 == first.constant() ** 2
    ):
        return None  # every other return is of a lower order
    index = n / 2 if even else n
    constant = _radicals(first.constant() * (2**-first.e if even else 1))
    if even:
        constant *= 1 + (-1) ** n
    for other in mirror:
        if even:
            return None
        constant += (-1) ** n * _radicals(other.constant())
    return constant * _radicals(1 / first.rho) ** index * n ** (first.e - 1) / gamma(first.e)
