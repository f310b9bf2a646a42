"""An ordinary or an exponential series in closed form, as the source of a sequence."""

from functools import cached_property, partial

from sage.functions.log import exp
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotProved
from sage_motzkin._support.expressions import shortest_form, symbolic
from sage_motzkin.definitions.elementary_series import (
    coefficients,
    has_one_series,
    has_rational_steps,
    is_elementary,
)
from sage_motzkin.definitions.function_algebra import is_identically_zero
from sage_motzkin.definitions.implicit_functions import as_typed, implicit_calls
from sage_motzkin.definitions.series_closure import SeriesAlgebra
from sage_motzkin.definitions.term_values import in_usual_ring
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.sources.source import (
    Source,
    display,
    one_solution,
    own_equation,
    riccati_series,
)
from sage_motzkin.proofs.uniqueness import deciding_terms, series_terms
from sage_motzkin.sequences.known_sequence import GivenForm, KnownSequence, Writer
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.series.closure.combinations import Combination
from sage_motzkin.series.coefficients import Lift
from sage_motzkin.series.linear_recurrence import LinearRecurrence


class OrdinarySeries(Source):
    """An ordinary series. It is put into the equation of the fraction."""

    #: The keyword of this kind of source, and the letters of the series and of its variable.
    _KIND, _LETTERS = "ogf", "Fz"

    def _coefficients(self, N: int) -> list[RingElement]:
        if self.offset < 0:
            raise ValueError(
                f"a power series has no offset {self.offset}; multiply it by a power of {self.x}"
            )
        return coefficients(self.formula, self.x, N)

    def _expand(self, N: int) -> list[RingElement]:
        """Return ``N`` coefficients from the offset on; the earlier ones are dropped."""
        return self._coefficients(self.offset + N)[self.offset :]

    def _from_offset(self, variable: Expression) -> Expression:
        """Return the formula in another variable, without its terms below the offset."""
        first = self._coefficients(self.offset) if self.offset else []
        dropped = SR.sum(symbolic(c) * variable**n for n, c in enumerate(first))
        return self.formula.subs({self.x: variable}) - dropped

    def given_form(self, kind: str, sequence: KnownSequence) -> GivenForm | None:
        if kind != self._KIND or implicit_calls(self.formula):
            return None
        return GivenForm(self._from_offset(sequence.symbol(self._LETTERS[1])))

    def definition(self, sequence: KnownSequence) -> Writer:
        name, variable = sequence.fresh(self._LETTERS[0]), sequence.symbol(self._LETTERS[1])
        formula, clauses = as_typed(self._from_offset(variable), variable)
        return self.with_clauses(function(name)(variable) == formula, clauses, variable)

    @cached_property
    def _in_algebra(self) -> tuple[SeriesAlgebra, Combination]:
        algebra = SeriesAlgebra(self.field, self.x)
        return algebra, algebra.element(self.formula)

    @cached_property
    def _linear_equation(self) -> list[Polynomial]:
        """The coefficients of 1, of the function and of its derivatives in a linear equation."""
        algebra, element = self._in_algebra
        return algebra.linear_equation(element)

    def _is_algebraic(self) -> bool:
        algebra, element = self._in_algebra
        return algebra.is_algebraic(element)

    def _derivation(self) -> SeriesTerms:
        algebra, element = self._in_algebra
        if self._is_algebraic():
            P = algebra.minimal_polynomial(element, self.formula)
            return self.from_polynomial(
                P, lambda N: in_usual_ring(self._coefficients(N)) if N else []
            )
        recurrence = LinearRecurrence.of_equation(self._linear_equation)
        return self.from_recurrence(recurrence.from_index(self.offset))

    def _differential_lemma(self, sequence: KnownSequence) -> list[Paragraph]:
        """Return the differential equation of the formula, before any terms are dropped from it."""
        variable, lift = sequence.symbol(self._LETTERS[1]), Lift.over(self.field)
        f = function(sequence.fresh("A" if self.offset else self._LETTERS[0]))(variable)
        constant, *operator = (
            shortest_form(lift.polynomial(p, variable)) for p in self._linear_equation
        )
        left = sum((c * f.diff(variable, k) for k, c in enumerate(operator)), constant)
        whole = (
            f"Let ${f}$ be the given function with its terms below degree {self.offset}. "
            if self.offset
            else ""
        )
        return [
            f"{whole}Differentiating the given function shows that",
            display(sequence, "{}", left == 0),
        ]

    def derivation(self, sequence: KnownSequence) -> list[Paragraph]:
        if self._is_algebraic():
            return [
                "Reduce the powers of the given function by the equations of its roots, until they are linearly "
                "dependent. The first terms rule out every factor of the resulting polynomial but one, which gives"
            ]
        return [*self._differential_lemma(sequence), "Comparing coefficients gives"]

    def is_slow(self) -> bool:
        return self.has_parameters() or not has_rational_steps(self.formula, self.x)

    def _check_negative_side(self, count: int) -> None:
        """Raise ``NotProved`` if the function is another solution of its equation to the left of 0."""
        if not has_one_series(self.formula, self.x, self.offset + count):
            raise NotProved(
                f"the formula has a branch point at 0, and its series is shown only for {self.x} > 0"
            )

    def _in(self, variable: Expression) -> Expression:
        """Return the formula in another variable, if an argument about it is possible."""
        if not is_elementary(self.formula, self.x):
            raise NotProved(
                "the formula has a function other than powers, exp, log, and the circular ones and their inverses"
            )
        return self._from_offset(variable)

    def statement(self, sequence: KnownSequence) -> list[Paragraph]:
        return ["Let", display(sequence, "{}", self.definition(sequence))]

    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        z = sequence.symbol("z")
        F, (A, a, b, _, d) = self._in(z), own_equation(sequence)
        if riccati_series(sequence)[0].equation.moves():
            raise NotProved("the equation of the fraction has the series at two arguments")
        if not is_identically_zero(A * F.diff(z) + a * F**2 + b * F + d, near_zero=z):
            raise NotProved("the formula is not shown to obey the equation of the fraction")
        f, g = SR.var("f_"), SR.var("g_")
        count = deciding_terms(
            A * g + a * f**2 + b * f + d, (z, f, g), partial(series_terms, sequence)
        )
        self.first_terms_agree(sequence, count)
        self._check_negative_side(count)
        return [
            "The given function obeys the same equation, as putting it in shows. "
            + one_solution(count)
        ]


class ExponentialSeries(OrdinarySeries):
    r"""
    An exponential series `E(t)`. It is put into what a linear equation of the fraction says of it.

    Dividing `F` by `z` differentiates `E`, `zF'` belongs to `tE'`, and `F(z/(1 + \kappa z))/(1 + \kappa z)`
    belongs to `e^{-\kappa t} E`.
    """

    _KIND, _LETTERS = "egf", "Et"

    def _expand(self, N: int) -> list[RingElement]:
        return [c * ZZ(n).factorial() for n, c in enumerate(super()._expand(N), self.offset)]

    def _derivation(self) -> SeriesTerms:
        recurrence = LinearRecurrence.of_equation(self._linear_equation).times_factorial()
        return self.from_recurrence(recurrence.from_index(self.offset))

    def derivation(self, sequence: KnownSequence) -> list[Paragraph]:
        n = sequence.fresh("n")
        return [
            *self._differential_lemma(sequence),
            f"Comparing coefficients and multiplying by ${n}!$ gives",
        ]

    def statement(self, sequence: KnownSequence) -> list[Paragraph]:
        a, n, F, z, t = map(sequence.fresh, "anFzt")
        return [
            f"Let ${F}({z})$ be the sum of ${a}({n})*{z}^{n}$, where the sum of ${a}({n})*{t}^{n}/{n}!$ is",
            display(sequence, "{}", self.definition(sequence)),
        ]

    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        z, t, equation = (
            sequence.symbol("z"),
            sequence.symbol("t"),
            riccati_series(sequence)[0].equation,
        )
        given, (A, a, b, c, d) = self._in(t), own_equation(sequence)
        q, kappa = (equation.lift.expression(equation.lift.field(x)) for x in equation.move)
        if not a.is_trivial_zero() or not (q - 1).is_trivial_zero():
            raise NotProved(
                "the equation of the fraction is not linear, so it says nothing of the exponential series"
            )
        # The coefficients of z*F', of F, and of the moved F over 1 + kappa*z, in z times the equation.
        rows = [p.expand().list(z) for p in (A, z * b, z * c * (1 + kappa * z))]
        order = max(*map(len, rows), len((z * d).expand().list(z)) + 1) - 1

        def image(E: Expression) -> Expression:
            functions = t * E.diff(t), E, exp(-kappa * t) * E
            return sum(
                x * f.diff(t, order - i)
                for row, f in zip(rows, functions)
                for i, x in enumerate(row)
            )

        if not is_identically_zero(image(given), near_zero=t):
            raise NotProved(
                "the formula is not shown to obey the differential equation that the fraction gives"
            )
        f, g = SR.var("f_"), SR.var("g_")
        linear = (A - kappa * z**2 * c) * g + (
            b + c
        ) * f  # the moved series is F - kappa*z^2*F' + ...
        count = max(order, deciding_terms(linear, (z, f, g), partial(series_terms, sequence)))
        self.first_terms_agree(sequence, count)
        self._check_negative_side(count)
        unknown = function(sequence.fresh("E"))(t)
        left = image(unknown).expand()
        derivatives = (unknown.diff(t, i) for i in range(order + 2))
        collected = sum(left.coefficient(y) * y for y in derivatives)
        return [
            f"The coefficients of that equation from degree {order - 1} on say that the exponential series obeys",
            display(sequence, "{}", collected == 0),
            "The given function obeys this, as putting it in shows. So its ordinary series obeys the equation of the fraction "
            "from that degree on. Below it, the equation reads only first terms, which the two series share. "
            + one_solution(count),
        ]
