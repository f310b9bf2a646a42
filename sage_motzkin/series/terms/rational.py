"""The terms of a rational series, as polynomials times powers."""

from collections.abc import Iterator
from typing import NamedTuple

from sage.functions.log import exp
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import factored, polynomial_expression, symbolic
from sage_motzkin._support.limits import HIGHEST_SINGULARITY
from sage_motzkin._support.typesetting import root_sum
from sage_motzkin.formulas.normal.roots import exact_root, root_of_integer
from sage_motzkin.series.coefficients import irreducible_factors
from sage_motzkin.series.terms.powers import scaled_power


class PowerSum(NamedTuple):
    """
    The sum of `p(k) r^k` over the roots `r` of an irreducible monic ``factor``.

    The polynomial ``p`` is over the field of a root.

    EXAMPLES:

    The Fibonacci numbers::

        sage: from sage_motzkin.series.terms.rational import power_sums
        sage: z = polygen(QQ, "z")
        sage: (fibonacci,) = power_sums(z, 1 - z - z^2)
        sage: fibonacci.expression(*var("n, r"))
        1/5*sqrt(5)*(1/2*sqrt(5) + 1/2)^n - 1/5*sqrt(5)*(-1/2*sqrt(5) + 1/2)^n
    """

    factor: Polynomial
    p: Polynomial

    def _roots(self, r: Expression) -> list[Expression]:
        """Return the roots, or the symbol ``r`` for them all if they need more than a square root."""
        f = self.factor
        if f.degree() != 2:
            return [symbolic(-f[0]) if f.degree() == 1 else r]
        square = f[1] ** 2 - 4 * f[0]
        root = root_of_integer(square) if square.parent() is QQ else symbolic(exact_root(square))
        return [(-symbolic(f[1]) + sign * root) / 2 for sign in (1, -1)]

    def _summed(self, terms: list[Expression], r: Expression) -> Expression:
        """Return the sum of the ``terms`` of the roots."""
        if self.factor.degree() <= 2:
            return sum(terms)
        return root_sum(terms[0], polynomial_expression(self.factor, r), r)

    def expression(self, k: Expression, r: Expression) -> Expression:
        """Return the sum at the index ``k``."""
        if self.factor.degree() == 1:
            (root,) = self._roots(r)
            return scaled_power(factored(_at(self.p, root, k)), -self.factor[0], k)
        # A shift of the exponent may leave simpler coefficients; the first takes its own away.
        generator, lag = self.p.base_ring().gen(), ZZ(k.subs(dict.fromkeys(k.variables(), 0)))
        moves = [*([-lag] if abs(lag) <= HIGHEST_SINGULARITY else []), 0, 1, 2, -1]
        move = min(moves, key=lambda j: len(str((self.p * generator**-j)[0]).replace("-", "")))
        p = self.p * generator**-move
        return self._summed([_at(p, x, k) * x ** (k + move) for x in self._roots(r)], r)

    def exponential_series(self, t: Expression, r: Expression) -> Expression:
        """Return the exponential series; a falling factorial of `k` gives a power of `t`."""
        p, k, ring = self.p, self.p.parent().gen(), self.p.parent()
        coefficients = []
        for i in range(self.p.degree() + 1):
            coefficients.append(p[0] * ring.base_ring().gen() ** i / ZZ(i).factorial())
            p = p(k + 1) - p
        terms = [_at(ring(coefficients), x, t) * exp(x * t) for x in self._roots(r)]
        return self._summed(terms, r)


def _at(p: Polynomial, root: Expression, x: Expression) -> Expression:
    """Return a polynomial over the field of a ``root``, at ``x``."""
    values = (polynomial_expression(c.lift(), root) for c in p)
    return SR(sum(c * x**i for i, c in enumerate(values))).expand()


def power_sums(top: Polynomial, bottom: Polynomial) -> Iterator[PowerSum]:
    """Yield the parts of the terms of ``top/bottom``, past the degree of its polynomial part."""
    for factor, e in irreducible_factors(bottom.reverse()):
        field = factor.parent().quotient(factor, "r_")
        ring, root = PolynomialRing(field, "k"), field.gen()
        # With z = (1 - x)/root, the series is x^(-e) times a power series in x.
        z = ring([~root, -~root])
        local = (ring(bottom(z)) >> e).inverse_series_trunc(e) * ring(top(z))
        # The coefficient of x^(-i - 1) gives binomial(k + i, i).
        p, binomial = ring.zero(), ring.one()
        for i in range(e):
            p, binomial = p + local[e - 1 - i] * binomial, binomial * ring([1, QQ((1, i + 1))])
        yield PowerSum(factor, p)


def is_solvable(bottom: Polynomial) -> bool:
    """Return whether the roots of a denominator can be written down."""
    highest = HIGHEST_SINGULARITY if bottom.base_ring() is QQ else 2
    return bottom.degree() <= HIGHEST_SINGULARITY and all(
        f.degree() <= highest for f, _ in irreducible_factors(bottom)
    )
