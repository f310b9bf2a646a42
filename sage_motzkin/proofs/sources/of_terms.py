"""
A formula for `a(n)`, as the source of a sequence

Factorials and binomials are read as gamma functions, for which the recurrence of the fraction is an
identity. That holds for the terms themselves wherever no gamma function above a bar has a pole.
"""

from functools import cached_property

from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function

from sage_motzkin._support.errors import DoesNotExist, NotProved
from sage_motzkin._support.expressions import (
    factored,
    polynomial_expression,
    shortest_form,
)
from sage_motzkin._support.typesetting import written
from sage_motzkin.definitions.function_algebra import is_identically_zero
from sage_motzkin.definitions.term_closure import term_recurrence
from sage_motzkin.definitions.term_domain import Gap, check_divisors, first_gap, regular_form
from sage_motzkin.definitions.term_values import TermValues, in_usual_ring
from sage_motzkin.definitions.trees import calls_of
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.sources.of_equations import polynomial_lemma
from sage_motzkin.proofs.sources.source import Source, display, fraction_name, riccati_series
from sage_motzkin.sequences.known_sequence import GivenForm, KnownSequence, Writer
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.series.reindexing import Reindexing


class Term(Source):
    """A formula for the terms after the ``first`` ones. It is put into the recurrence of the fraction."""

    has_quick_terms = True

    @property
    def _start(self) -> int:
        return self.offset + len(self.first)

    def _has_sum(self) -> bool:
        return bool(calls_of(self.formula, "sum", "product"))

    @cached_property
    def _gap(self) -> Gap | None:
        return None if self._has_sum() else first_gap(self.formula, self.x, self._start)

    def _no_value(self, gap: Gap) -> DoesNotExist:
        """Return the error for an index at which the formula has no value."""
        n, advice = self.x, "give a later offset"
        if gap.is_final and gap.at > self.offset:
            advice = (
                f"the sequence ends at {n} = {gap.at - 1}, and a theorem needs a formula for all "
                f"{n}, so give its terms as a list"
            )
        return DoesNotExist(
            f"{self.formula} has no value at {n} = {gap.at}: {gap.reason}; {advice}"
        )

    @cached_property
    def _values(self) -> TermValues:
        return TermValues(self.formula, self.x)

    def _value(self, index: int) -> RingElement:
        """Return one term; gamma functions of parameters cancel in it."""
        if self._gap is not None:
            raise self._no_value(self._gap)
        if index < self._start:
            return self.first[index - self.offset]
        try:
            return self._values(index)
        except DoesNotExist as error:
            raise self._no_value(Gap(index, str(error))) from None

    def _expand(self, N: int) -> list[RingElement]:
        self._known += map(self._value, range(self.offset + len(self._known), self.offset + N))
        return self._known[:N]

    @cached_property
    def _known(self) -> list[RingElement]:
        """The terms that have been computed."""
        return []

    def term(self, n: int) -> RingElement:
        return in_usual_ring([self._value(n)])[0]

    def given_form(self, kind: str, sequence: KnownSequence) -> GivenForm | None:
        if kind != "term":
            return None
        return GivenForm(self._in(sequence), not self._has_sum(), self._start)

    def _in(self, sequence: KnownSequence) -> Expression:
        """Return the formula in the index of a sequence."""
        n = sequence.symbol("n")
        return self.formula if n.is_trivially_equal(self.x) else self.formula.subs({self.x: n})

    def definition(self, sequence: KnownSequence) -> Writer:
        left = f"{sequence.fresh('a')}({sequence.fresh('n')}) = "
        return lambda typeset: (
            left + written(self._in(sequence), typeset) + self.range_text(sequence, typeset)
        )

    def _derivation(self) -> SeriesTerms:
        recurrence = term_recurrence(self.formula, self.x, self._start, self.field)
        return self.from_recurrence(recurrence.from_index(-len(self.first)))

    def derivation(self, sequence: KnownSequence) -> list[Paragraph]:
        n = sequence.fresh("n")
        return [
            f"Each factor of the formula obeys a linear recurrence in ${n}$. By those recurrences, the formula at "
            f"${n}$, ${n} - 1$, ... is a combination of a fixed set of products, with rational functions of ${n}$ as "
            "coefficients. Eliminating the products, and checking the first indices on the terms, gives"
        ]

    def _linear_lemma(self, sequence: KnownSequence) -> list[Paragraph]:
        """Return the linear equation of the fraction, if its own equation is another."""
        series, z, name = riccati_series(sequence)[0], sequence.symbol("z"), fraction_name(sequence)
        if not series.equation.terms[1]:
            return []
        G, (constant, *operator) = function(name)(z), series.linear_equation() or []
        left = sum(
            shortest_form(series.lift.polynomial(p, z)) * G.diff(z, i)
            for i, p in enumerate(operator)
        )
        own = series.equation.relation(Reindexing(), z, name)
        restated: list[Paragraph] = [
            f"In terms of ${name}$, the equation is",
            display(sequence, "{}", own),
        ]
        return [
            *restated * (name != sequence.fresh("F")),
            *polynomial_lemma(sequence, Reindexing(), name)[1],
            f"Differentiating, and reducing by the polynomial of ${name}$, gives",
            display(sequence, "{}", left + series.lift.polynomial(constant, z) == 0),
        ]

    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        (series, reindexing), n = riccati_series(sequence), sequence.symbol("n")
        term, regular = regular_form(self.formula.subs({self.x: n}), n)
        check_divisors(self.formula, self.x, self._start)
        if series.derived_recurrence is None or not series.lift.is_rational():
            raise NotProved("no recurrence follows from the equation of the fraction")
        polynomials, start = series.derived_recurrence.reindexed(reindexing)
        p = [factored(polynomial_expression(f, n).expand()) for f in polynomials]
        if not is_identically_zero(sum(c * term.subs({n: n - i}) for i, c in enumerate(p))):
            raise NotProved("the formula is not shown to obey the recurrence of the fraction")
        start = max(start, regular + len(p) - 1, self._start + len(p) - 1)
        self.first_terms_agree(sequence, start - self.offset)
        a = function(sequence.fresh("a"))
        return [
            *self._linear_lemma(sequence),
            f"So for ${n} >= {start}$ the coefficients of the fraction obey the following, in which that of ${a}({n})$ is not zero:",
            display(sequence, "{}", sum(c * a(n - i) for i, c in enumerate(p)) == 0),
            "The given formula obeys this too, as dividing by one of its terms shows. The two sequences have "
            f"the same terms for ${n} < {start}$, so they are equal.",
        ]
