"""A series with an equation of Riccati's kind, such as a continued fraction gives."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression

from sage_motzkin._support.relations import FirstTerms
from sage_motzkin.series import minimal_polynomial
from sage_motzkin.series.coefficients import check_monomials, primitive
from sage_motzkin.series.functional_equation import FunctionalEquation
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.radicals import Radical
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.series.terms.products import QProduct, q_product


class RiccatiSeries(ProvedSeries):
    """
    A power series that obeys ``equation``, which is quadratic and may have one derivative.

    The functions ``terms`` and ``residues`` give its first terms, as for :class:`ProvedSeries`.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.equations.derivation import series_of
        sage: catalan, spacing = series_of(StepWeights(1, 0, 1))
        sage: catalan.polynomial, catalan.recurrence.coefficients, spacing
        (z_*F_^2 - F_ + 1, [n_ + 1, -4*n_ + 2], 2)
    """

    def __init__(self, equation: FunctionalEquation, terms: FirstTerms, residues: FirstTerms):
        super().__init__(equation.lift, terms, residues)
        self.equation = equation

    def coefficients(self) -> Sequence[Polynomial]:
        return self.equation.terms

    def relation(self, reindexing: Reindexing, z: Expression, name: str) -> Expression:
        return self.equation.relation(reindexing, z, name)

    def is_algebraic(self) -> bool:
        return self.equation.is_algebraic()

    def moves(self) -> bool:
        return self.equation.moves()

    def branching(self, P: Polynomial) -> Polynomial:
        return self.equation.terms[0] or super().branching(P)

    @cached_property
    def _guessed_polynomial(self) -> Polynomial | None:
        """The minimal polynomial, if the equation is differential and the series is algebraic."""
        if self.equation.terms[0] and self.lift.is_rational():
            with suppress(ZeroDivisionError):  # a denominator has no residue
                return minimal_polynomial.proved_polynomial(
                    self.equation, self.terms, self.residues
                )
        return None

    @cached_property
    def radical(self) -> Radical | None:
        """The series with at most one square root, if it is such."""
        if self.equation.is_algebraic():
            _, a, b, _, d = self.equation.terms
            return Radical.solving([d, b, a], self.terms)
        return super().radical

    @cached_property
    def polynomial(self) -> Polynomial | None:
        """The minimal polynomial, if one is found."""
        if not self.equation.is_algebraic() or self.radical is None:
            return self._guessed_polynomial
        _, a, b, _, d = self.equation.terms
        fraction = self.radical.fraction()
        coefficients = [d, b, a] if fraction is None else [-fraction[0], fraction[1]]
        return minimal_polynomial.in_series_variable(coefficients)

    def linear_equation(self) -> list[Polynomial] | None:
        """Return the coefficients of `1, F, F', ...` in a linear equation, if one follows."""
        A, a, b, _, d = self.equation.terms
        if self.equation.moves():
            return None
        if not a:
            return [d, b, A]
        if A:
            P = self._guessed_polynomial
            return None if P is None else minimal_polynomial.linear_equation(P, self.equation)
        # The root Y = F + b/(2a) has the square D/(4a^2), whose logarithmic derivative is rational.
        D = b**2 - 4 * a * d
        check_monomials(D)
        constant = D * b.derivative() - b * D.derivative() / 2
        return primitive([constant, 2 * a.derivative() * D - a * D.derivative(), 2 * a * D])[0]

    @cached_property
    def derived_recurrence(self) -> LinearRecurrence | None:
        """The recurrence that the equation gives at once; its coefficients have a low degree."""
        if (equation := self.linear_equation()) is None:
            return None
        return self._started_early(LinearRecurrence.of_equation(equation), self.terms)

    @cached_property
    def q_product(self) -> QProduct | None:
        """The terms as a product, if their ratio is rational in a power."""
        if self.lift.is_rational():
            with suppress(ZeroDivisionError):
                return q_product(self.equation, self.terms, self.residues)
        return None
