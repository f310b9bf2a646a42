r"""
A series whose terms obey a linear recurrence with polynomial coefficients

That is the same as a linear differential equation for the series, since multiplying term `n` by `n`
applies the operator `z \, d/dz`.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import shortest_form
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.relations import RESIDUES, residue
from sage_motzkin.series.closure.difference_algebra import DifferenceAlgebra
from sage_motzkin.series.coefficients import Lift, normalized
from sage_motzkin.series.kinds.algebraic_kind import AlgebraicSeries, vanishing_factor
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.minimal_polynomial import guessed_polynomial, in_series_variable
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.reindexing import Reindexing

#: The degrees in `F` and in `z` at which a polynomial for the series is looked for.
POLYNOMIAL_SHAPES = (1, 40), (2, 24), (4, 16), (7, 10), (10, 7)


def are_equal(ours: ProvedSeries, theirs: ProvedSeries) -> bool:
    """Return whether two series over one field are shown to be equal by their recurrences."""
    if ours.derived_recurrence is None or theirs.derived_recurrence is None:
        return False
    algebra = DifferenceAlgebra(ours.lift.field)
    left = algebra.recurrent(ours.derived_recurrence, 1, 0, "ours")
    right = algebra.recurrent(theirs.derived_recurrence, 1, 0, "theirs")
    count = algebra.recurrence(left - right).start
    return count <= LONGEST_EQUATION and ours.terms(count) == theirs.terms(count)


def linear_equation_of(
    recurrence: LinearRecurrence, first: Sequence[RingElement], offset: int
) -> list[Polynomial]:
    """
    Return the coefficients of `1, F, F', ...` in the equation that a recurrence gives for its series.

    The ``recurrence`` and the ``first`` terms are numbered from 0, but the series starts at ``offset``.
    """
    (polynomials, start), pole = recurrence, max(-offset, 0)
    ring, n = PolynomialRing(polynomials[0].base_ring(), "z_"), polynomials[0].parent().gen()
    operator = [ring.zero()] * (max(p.degree() for p in polynomials) + 1)
    for lag, p in enumerate(polynomials):
        # The coefficient is written in falling factorials, each of which takes one more derivative.
        rest = n.parent()(p(n + lag - offset))
        for k in range(p.degree() + 1):
            operator[k] += ring([rest[0] / ZZ(k).factorial()]) << lag + k + pole
            rest = n.parent()(rest(n + 1) - rest)
    failures = [
        sum(p(i) * first[i - lag] for lag, p in enumerate(polynomials[: i + 1]))
        for i in range(start)
    ]
    return normalized([*operator[::-1], -ring(failures) << offset + pole])[::-1]


class LinearSeries(ProvedSeries):
    """
    The series whose terms obey ``recurrence``, and are ``first`` before its start.

    If that recurrence ``is_final``, no shorter one is looked for.

    EXAMPLES:

    The central binomial coefficients::

        sage: from sage_motzkin.series.kinds.linear_kind import LinearSeries
        sage: from sage_motzkin.series.linear_recurrence import LinearRecurrence
        sage: n = polygen(QQ, "n_")
        sage: series = LinearSeries(LinearRecurrence([n, 2 - 4*n], 1), [1])
        sage: series.terms(5), series.polynomial
        ([1, 2, 6, 20, 70], (-4*z_ + 1)*F_^2 - 1)
    """

    def __init__(
        self, recurrence: LinearRecurrence, first: Sequence[RingElement], is_final: bool = False
    ) -> None:
        field = recurrence.coefficients[0].base_ring()
        super().__init__(Lift.over(field), self._exact_terms, self._residues)
        self._first = [*map(field, first)]
        self._recurrence = recurrence.started_early(self._first)
        if is_final:
            self.recurrence = self._recurrence

    def _exact_terms(self, N: int) -> list[RingElement]:
        return self._recurrence.extended(self._first, N)

    def _residues(self, N: int) -> list[RingElement]:
        polynomials = [RESIDUES["n_"]([*map(residue, p)]) for p in self._recurrence.coefficients]
        modular = self._recurrence._replace(coefficients=polynomials)
        return modular.extended([*map(residue, self._first)], N)

    def coefficients(self) -> Sequence[Polynomial]:
        return self._recurrence.coefficients

    @property
    def derived_recurrence(self) -> LinearRecurrence:
        return self._recurrence

    def is_algebraic(self) -> bool:
        """Return whether the coefficients are constant, so that the equation has no derivative."""
        return all(p.degree() < 1 for p in self._recurrence.coefficients)

    def relation(self, reindexing: Reindexing, z: Expression, name: str) -> Expression:
        if self.polynomial is not None:
            return AlgebraicSeries(self.polynomial, self.terms).relation(reindexing, z, name)
        reindexing.check_offset()
        F, equation = (
            function(name)(z),
            linear_equation_of(self._recurrence, self._first, reindexing.offset),
        )
        constant, *operator = (shortest_form(self.lift.polynomial(p, z)) for p in equation)
        return sum((c * F.diff(z, k) for k, c in enumerate(operator)), constant) == 0

    def _may_be_algebraic(self) -> bool:
        """Return whether the terms can grow like a power, as those of an algebraic series do."""
        degrees = [p.degree() for p in self._recurrence.coefficients]
        return degrees.count(max(degrees)) > 1 or self._recurrence.order() == 0

    @cached_property
    def polynomial(self) -> Polynomial | None:
        """The minimal polynomial, if one is guessed from the terms and then proved."""
        ring = PolynomialRing(self.lift.field, "z_")
        if self.is_algebraic():
            return in_series_variable(linear_equation_of(self._recurrence, self._first, 0))
        for shape in POLYNOMIAL_SHAPES if self._may_be_algebraic() else ():
            with suppress(NotKnown, ZeroDivisionError):
                guess = guessed_polynomial(ring, self.terms, self.residues, *shape)
                if guess is not None and guess.degree():
                    root = AlgebraicSeries(vanishing_factor(guess, self.terms), self.terms)
                    if are_equal(self, root):
                        return root.polynomial
        return None
