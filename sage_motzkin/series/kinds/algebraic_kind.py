"""A series that is a root of a polynomial of any degree."""

from collections.abc import Sequence
from functools import cached_property, partial

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, RingElement

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.relations import RESIDUES, FirstTerms, residue
from sage_motzkin._support.rings import split_ring
from sage_motzkin.series.closure.differential_algebra import DifferentialAlgebra
from sage_motzkin.series.coefficients import Lift
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.minimal_polynomial import (
    in_series_variable,
    newton_root,
    polynomial_relation,
    value_at_series,
)
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.reindexing import Reindexing

#: Past so many terms, the recurrence is quicker than Newton's method: for numbers, and with parameters.
NEWTON_NUMBERS, NEWTON_POLYNOMIALS = 300, 12
#: The numbers of terms at which a polynomial is evaluated in turn, until its value is seen not to be zero.
TRIED_SIZES = 4, 8, 16, 32, 64, 128, 256, LONGEST_EQUATION


def after_first_terms(P: Polynomial, first: Polynomial, count: int) -> Polynomial:
    """Return the polynomial of `H`, if ``P`` is that of ``first`` `+ z^{count} H`; `z` does not divide it."""
    moved = P(P.parent()([first, first.parent().one() << count]))
    lowest = min(c.valuation() for c in moved if c)
    return P.parent()([c >> lowest for c in moved])


def vanishing_factor(P: Polynomial, terms: FirstTerms) -> Polynomial:
    """
    Return the irreducible factor of ``P`` that has the series with these ``terms`` as a root.

    The series must be a root of ``P``. The other factors are ruled out by their values.

    EXAMPLES::

        sage: from sage_motzkin.series.kinds.algebraic_kind import vanishing_factor
        sage: z = polygen(QQ, "z_"); F = polygen(z.parent(), "F_")
        sage: vanishing_factor((F - 1)*(z*F^2 - F + 1), lambda N: [catalan_number(i) for i in range(N)])
        z_*F_^2 - F_ + 1
    """
    factors = irreducible_parts(P)
    for size in TRIED_SIZES:
        if len(factors) > 1:
            factors = [f for f in factors if not value_at_series(f, terms, size)]
    if len(factors) != 1:
        raise NotKnown("the terms do not single out one factor of the polynomial equation")
    return factors[0]


def irreducible_parts(P: Polynomial) -> list[Polynomial]:
    """Return the distinct irreducible factors of a polynomial in `z` and `F` that hold `F`."""
    P, ring = in_series_variable(P.list()), P.base_ring()
    if P.degree() == 1:
        return [P]
    constants, names, _ = split_ring(ring.base_ring())
    flat = PolynomialRing(constants, [*names, "z_", "F_"])
    *_, z, F = flat.gens()
    terms = ((i, j, c) for i, p in enumerate(P) for j, c in p.dict().items())
    whole = flat.sum(
        flat(c.numerator()) / constants(c.denominator()) * F**i * z**j for i, j, c in terms
    )

    def coefficient(f: RingElement, i: int) -> Polynomial:
        parts = (f.coefficient({F: i, z: j}) for j in range(f.degree(z) + 1))
        return ring([ring.base_ring()(c) for c in parts])

    factors = (f for f, _ in whole.factor() if f.degree(F))
    return [
        in_series_variable([coefficient(f, i) for i in range(f.degree(F) + 1)]) for f in factors
    ]


class AlgebraicSeries(ProvedSeries):
    """
    The root of the irreducible polynomial ``P`` whose first terms are given by the function ``first``.

    Only as many terms are read as it takes to tell that root from the others. The later terms come
    from Newton's method, or from the recurrence.

    EXAMPLES:

    The ternary trees::

        sage: from sage_motzkin.series.kinds.algebraic_kind import AlgebraicSeries
        sage: z = polygen(QQ, "z_"); F = polygen(z.parent(), "F_")
        sage: trees = AlgebraicSeries(z*F^3 - F + 1, lambda N: [1, 1, 3, 12][:N])
        sage: trees.terms(7), trees.recurrence.coefficients
        ([1, 1, 3, 12, 55, 273, 1428], [4*n_^2 + 2*n_, -27*n_^2 + 27*n_ - 6])
    """

    def __init__(self, P: Polynomial, first: FirstTerms) -> None:
        ring = P.base_ring()
        super().__init__(Lift.over(ring.base_ring()), self._exact_terms, self._residues)
        self._polynomial = self._tail_polynomial = P
        #: The terms that single out the root. The last is a simple root of the tail's polynomial at 0.
        self.first = list[RingElement]()
        for count in range(1, LONGEST_EQUATION):
            if len(known := first(count)) < count:
                break
            self.first.append(value := ring.base_ring()(known[-1]))
            at_zero = ring([c[0] for c in self._tail_polynomial])
            if at_zero(value):
                raise NotKnown("the first terms are not those of a root of the polynomial")
            if at_zero.derivative()(value):
                return
            self._tail_polynomial = after_first_terms(self._tail_polynomial, ring([value]), 1)
        raise NotKnown("the first terms do not single out one root of the polynomial")

    def _by_newton(self, N: int, modular: bool) -> list[RingElement]:
        """Return ``N`` terms, or their residues."""
        P, (*head, value) = self._tail_polynomial, self.first
        if modular:
            P = RESIDUES["z_"]["F_"]([[*map(residue, c)] for c in P])
            head, value = [*map(residue, head)], residue(value)
            if not P.derivative()(value)[0]:
                raise ZeroDivisionError
        size = max(N - len(head), 1)
        return [*head, *newton_root(P, value, size).padded_list(size)][:N]

    def _residues(self, N: int) -> list[RingElement]:
        return self._by_newton(N, modular=True)

    def _exact_terms(self, N: int) -> list[RingElement]:
        quick = NEWTON_POLYNOMIALS if split_ring(self.lift.field)[1] else NEWTON_NUMBERS
        if quick < N and (found := self.derived_recurrence) is not None and found.start < N:
            return found.extended(self._by_newton(found.start, modular=False), N)
        return self._by_newton(N, modular=False)

    def coefficients(self) -> Sequence[Polynomial]:
        return [*self._polynomial]

    def relation(self, reindexing: Reindexing, z: Expression, name: str) -> Expression:
        return polynomial_relation(self._polynomial, reindexing.substitution(self.lift), z, name)

    def is_algebraic(self) -> bool:
        return True

    @property
    def polynomial(self) -> Polynomial:
        return self._polynomial

    @cached_property
    def linear_equation(self) -> list[Polynomial] | None:
        """The coefficients of `1, F, F', ...` in a linear equation, unless it is too large to find."""
        algebra = DifferentialAlgebra(self.lift.field)
        value = partial(algebra.evaluated, argument=algebra.variable)
        try:
            root = algebra.algebraic([algebra.scalar(value(c)) for c in self._polynomial], "F")
            return algebra.linear_equation(root)
        except NotKnown:
            return None

    @cached_property
    def derived_recurrence(self) -> LinearRecurrence | None:
        if self.linear_equation is None:
            return None
        found = LinearRecurrence.of_equation(self.linear_equation)
        return self._started_early(found, partial(self._by_newton, modular=False))
