r"""
The polynomial of an algebraic series, from its differential equation

A solution of `A F' = R(z, F)`, with `R` quadratic in `F`, may be algebraic of any degree. Its
polynomial `P` is guessed from terms. If `A P_z + R P_F = K P` for a polynomial `K`, then
`u = P(z, F(z))` obeys `A u' = K u`. That leaves one valuation for a `u` that is not zero, so
finitely many terms prove `u = 0`. Polynomials in `F` are over the polynomials in `z`.
"""

from typing import NamedTuple

from sage.arith.functions import lcm
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.function_factory import function

from sage_motzkin._support.expressions import shortest_form
from sage_motzkin._support.garbage import collector_paused
from sage_motzkin._support.limits import LONGEST_EQUATION, MOST_UNKNOWNS
from sage_motzkin._support.relations import RESIDUES, SPARE_EQUATIONS, FirstTerms, series_relation
from sage_motzkin._support.scalars import specialized
from sage_motzkin.series.coefficients import normalized
from sage_motzkin.series.functional_equation import FunctionalEquation
from sage_motzkin.series.reindexing import Substitution


class _Exponents(NamedTuple):
    """The common denominator of the local exponents of an equation, and their total size."""

    denominator: int
    size: int


def in_series_variable(coefficients: list[Polynomial]) -> Polynomial:
    """Return the polynomial in `F` that has these coefficients, in lowest terms."""
    return PolynomialRing(coefficients[0].parent(), "F_")(normalized(coefficients[::-1])[::-1])


def discriminant(P: Polynomial) -> Polynomial:
    """Return a polynomial in `z` that vanishes wherever ``P`` has a multiple root."""
    if P.degree() <= 2:
        return P[1] ** 2 - 4 * P[0] * P[2] if P[2] else P[1] ** 0
    # Sage's discriminant over a ring of polynomials may abort, so the ring is made flat.
    flat = PolynomialRing(P.base_ring().base_ring(), "z_, F_")
    f, F = flat({(j, i): c for i, p in enumerate(P) for j, c in p.dict().items()}), flat.gen(1)
    return P.base_ring()({e[0]: c for e, c in f.resultant(f.derivative(F), F).dict().items()})


def _derivation(equation: FunctionalEquation, P: Polynomial) -> Polynomial:
    """Return `A` times the derivative of `P(z, F(z))`, as a polynomial in `F`."""
    A, a, b, _, d = equation.terms
    ring = P.parent()
    return ring([A * c.derivative() for c in P]) - ring([d, b, a]) * P.derivative()


def _exponents(equation: FunctionalEquation) -> _Exponents | None:
    """
    Return the local exponents, or ``None`` if they show a solution that is transcendental.

    Three algebraic solutions make all solutions algebraic, so this rules out degrees over 2.
    """
    ring = QQ["z"]
    A, a, b, _, d = (ring([*map(specialized, p)]) for p in equation.terms)
    if not a:  # the equation of 1/F, or else of 1/(F - 1), has a square
        a, b, d = -(d or b), -b, a
    slope = (a / A).derivative() * A / a - b / A
    potential = slope**2 / 4 - slope.derivative() / 2 - a * d / A**2  # of y'' = potential*y
    top, bottom = ring(potential.numerator()), ring(potential.denominator())
    if top and top.degree() > bottom.degree() - 2:
        return None
    # Each singular point has the coefficient of its double pole, and its number of conjugates.
    poles = [(ring(top[bottom.degree() - 2] / bottom.leading_coefficient()), 1)] if top else []
    for f, e in bottom.factor():
        if e != 2:
            return None
        rest = bottom // f**2 * f.derivative() ** 2
        poles.append((top * rest.inverse_mod(f) % f, f.degree()))
    squares = [(1 + 4 * c, count) for c, count in poles]
    if not all(square.degree() == 0 and square[0].is_square() for square, _ in squares):
        return None
    exponents = [(square[0].sqrt(), count) for square, count in squares]
    return _Exponents(
        int(lcm([x.denominator() for x, _ in exponents])),
        int(sum(x.ceil() * count for x, count in exponents)),
    )


def _degrees(equation: FunctionalEquation, order: int) -> list[int]:
    """Return degrees to try, if the local exponents have the common denominator ``order``."""
    if not equation.terms[1]:  # a rational function plus a root of one
        return [order]
    # The conjugates are an orbit of a finite group of Moebius maps. It is dihedral, or else its
    # rotations have orders up to 5, and it has an orbit of at most 12 points.
    return sorted({4, order, 2 * order, *([12] if 60 % order == 0 else [])} - {1, 2, 3})


def truncated_powers(series: Polynomial, degree: int, size: int) -> list[Polynomial]:
    """Return the powers of a series up to ``degree``, to ``size`` terms."""
    powers = [series.parent().one()]
    for _ in range(degree):
        powers.append(powers[-1]._mul_trunc_(series, size))
    return powers


@collector_paused()
def guessed_polynomial(
    ring: Parent, terms: FirstTerms, residues: FirstTerms, degree: int, height: int
) -> Polynomial | None:
    """Return the least polynomial of at most these degrees in `F` and `z` that the terms suggest."""
    size = (degree + 1) * (height + 1) + SPARE_EQUATIONS
    powers = truncated_powers(RESIDUES["z"](residues(size)), degree, size)
    found = series_relation(
        ring, powers, lambda N: truncated_powers(ring(terms(N)), degree, N), height
    )
    return None if found is None else in_series_variable(found)


def newton_root(P: Polynomial, value: RingElement, size: int) -> Polynomial:
    """Return ``size`` terms of the root of ``P`` that starts with ``value``, a simple root at `z = 0`."""
    ring = P.base_ring()
    series, known = ring([value]), 1
    while known < size:
        known = min(2 * known, size)
        total = slope = ring.zero()
        for c in reversed(P.list()):
            slope = slope._mul_trunc_(series, known) + total
            total = total._mul_trunc_(series, known) + c.truncate(known)
        series -= total._mul_trunc_(slope.inverse_series_trunc(known), known)
    return series


def value_at_series(P: Polynomial, terms: FirstTerms, size: int) -> Polynomial:
    """Return ``size`` terms of `P(z, F(z))`."""
    ring = P.base_ring()
    powers = truncated_powers(ring(terms(size)), P.degree(), size)
    return ring.sum(c._mul_trunc_(power, size) for c, power in zip(P, powers))


def is_proved(P: Polynomial, equation: FunctionalEquation, terms: FirstTerms) -> bool:
    """Return whether the solution with these ``terms`` is shown to be a root of ``P``."""
    image, degree, A = _derivation(equation, P), P.degree(), equation.terms[0]
    linear = image[degree + 1] // P[degree]
    cofactor = P.parent()([(image[degree] - linear * P[degree - 1]) // P[degree], linear])
    if degree < 1 or cofactor * P != image:
        return False
    # If u starts with z^v, then z*u'/u starts with v. If it cannot, any v will do.
    order = A.valuation()
    valuation = (
        value_at_series(cofactor, terms, order)[order - 1] / A[order] if order else ZZ.zero()
    )
    valuation = max(int(ZZ(valuation)), 0) if valuation in ZZ else 0
    return valuation <= LONGEST_EQUATION and not value_at_series(P, terms, valuation + 1)


def proved_polynomial(
    equation: FunctionalEquation, terms: FirstTerms, residues: FirstTerms
) -> Polynomial | None:
    """Return the minimal polynomial of a solution of a differential equation, if one is found."""
    if (exponents := _exponents(equation)) is None:
        return None
    size = exponents.size + max(p.degree() for p in equation.terms)
    for degree in _degrees(equation, exponents.denominator):
        height = min(degree * size, MOST_UNKNOWNS // (degree + 1) - 1)
        if height < 1:
            break
        P = guessed_polynomial(equation.terms[0].parent(), terms, residues, degree, height)
        if P is not None and is_proved(P, equation, terms):
            return P
    return None


def linear_equation(P: Polynomial, equation: FunctionalEquation) -> list[Polynomial]:
    """
    Return the coefficients of `1, F, F', ...` in an equation for a root of ``P``.

    The `k`-th derivative is a polynomial of degree `k + 1` in `F`, over `A^k`. So the
    derivatives are a triangular basis, in which ``P`` is written.
    """
    A, ring = equation.terms[0], P.parent()
    basis = [ring.one(), ring.gen()]
    for k in range(P.degree() - 1):
        basis.append(_derivation(equation, basis[-1]) - basis[-1] * (k * A.derivative()))
    rest, coefficients = P.list(), list[Polynomial]()
    for element in reversed(basis):
        lead, top = element.leading_coefficient(), rest.pop()
        rest = [lead * c - top * x for c, x in zip(rest, element)]
        both = normalized([*rest, top, *(lead * c for c in coefficients)])
        rest, coefficients = both[: len(rest)], both[len(rest) :]
    return normalized([c * A ** max(k - 1, 0) for k, c in enumerate(coefficients)])


def polynomial_relation(
    P: Polynomial, change: Substitution, z: Expression, name: str
) -> Expression:
    """Return the polynomial of a reindexed sequence, as a relation in the function ``name``."""
    ring = PolynomialRing(change.factor.parent(), "F_")
    inverse = ring([-change.summand, change.divisor])  # the series of P, times the factor
    image = ring.sum(
        inverse**i * (change.spread(c) * change.factor ** (P.degree() - i)) for i, c in enumerate(P)
    )
    F = function(name)(z)
    coefficients = (change.lift.polynomial(c, z) for c in in_series_variable(image.list()))
    return sum(shortest_form(c) * F**i for i, c in enumerate(coefficients)) == 0
