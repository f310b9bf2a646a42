"""Ordinary series that are rational, or have one square root."""

from collections.abc import Sequence
from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression

from sage_motzkin._support.expressions import factored, shortest_form
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin.series.coefficients import (
    Lift,
    check_monomials,
    flat_polynomials,
    normalized,
    primitive,
)
from sage_motzkin.series.reindexing import Substitution


def _without_squares(D: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return `S` and a squarefree `E` such that ``D`` is a constant times `S^2 E`."""
    (flat,), back = flat_polynomials([D])
    parts = flat.factor() if flat.parent().ngens() > 1 else flat.squarefree_decomposition()
    one = flat.parent().one()
    outside = prod((f ** (e // 2) for f, e in parts), one)
    inside = prod((f for f, e in parts if e % 2), one)
    return back(outside), back(inside)


def radical_form(
    P: Expression, Q: Expression, R: Expression, square: Expression, factor: Expression
) -> Expression:
    r"""Return ``factor`` times `(P + Q \sqrt{square})/R`, in a short form."""
    P, Q, R = map(shortest_form, (P, Q, R))
    if P.is_trivial_zero() and len(repr(rest := factored(R / square))) < len(repr(R)):
        return factor * Q / (rest * square.sqrt())
    return factor * (P + Q * square.sqrt()) / R


class Radical(NamedTuple):
    r"""
    The series `(P + Q \sqrt{\Delta})/R`, with `\Delta(0) = 1` and no square in `\Delta`.

    EXAMPLES::

        sage: from sage_motzkin.series.radicals import Radical
        sage: z = polygen(QQ, "z")
        sage: Radical.solving([z^0, z - 1, z^2], lambda N: [1, 1, 2][:N])
        Radical(P=-z + 1, Q=-1, R=2*z^2, square=-3*z^2 - 2*z + 1)
    """

    P: Polynomial
    Q: Polynomial
    R: Polynomial
    square: Polynomial

    @staticmethod
    def solving(coefficients: Sequence[Polynomial], terms: FirstTerms) -> "Radical":
        """Return the root with these ``terms`` of a polynomial of degree 1 or 2, lowest term first."""
        c, b, *leading = coefficients
        ring = b.parent()
        if not any(leading):
            return Radical(-c, ring.zero(), b, ring.one())
        (a,) = leading
        S, square = _without_squares(b**2 - 4 * a * c)
        v = S.valuation()  # the root is 2aF + b, and one coefficient of that tells its sign
        first = ring(terms(v + 1)) if a.valuation() <= v else ring.zero()
        return Radical(-b, S * ((2 * a * first + b)[v] / S[v]), 2 * a, square / square[0])

    def fraction(self) -> list[Polynomial] | None:
        """Return the numerator and the denominator, if the series is rational."""
        return None if self.square.degree() else primitive([self.P + self.Q, self.R])[0]

    def singularities(self) -> int:
        """Return the number of nonzero points at which the series or its conjugate is singular."""
        bottom = (self.fraction() or primitive([self.P, self.Q, self.R])[0])[-1] * self.square
        (flat,), back = flat_polynomials([bottom >> bottom.valuation()])
        return int(back(flat // flat.gcd(flat.derivative(flat.parent().gens()[-1]))).degree())

    def substituted(self, change: Substitution) -> "Radical":
        """Return the series of a reindexed sequence."""
        P, Q, R, square = map(change.spread, self)
        top = P * change.factor + R * change.summand
        return Radical(top, Q * change.factor, R * change.divisor, square)

    def expression(self, z: Expression, lift: Lift, factor: Expression = 1) -> Expression:
        """Return ``factor`` times the series as an expression in ``z``, in lowest terms."""
        check_monomials(self.square)
        R, P, Q = normalized([self.R, self.P, self.Q])
        P, Q, R, square = (lift.polynomial(f, z) for f in (P, Q, R, self.square))
        return radical_form(P, Q, R, square, factor)
