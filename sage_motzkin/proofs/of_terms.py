"""
A formula for `a(n)`, as the source of a sequence

Factorials and binomials are read as gamma functions, for which the recurrence of the fraction is an
identity. That holds for the terms themselves wherever no gamma function above a bar has a pole.
"""

from functools import cached_property

from sage.structure.element import RingElement
from sage.symbolic.constants import NaN
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.expressions import (
    SYMBOLIC_ERRORS,
    factored,
    nodes,
    polynomial_expression,
    shortest_form,
)
from sage_motzkin.proofs.function_algebra import is_identically_zero, rational_value
from sage_motzkin.proofs.of_equations import polynomial_lemma
from sage_motzkin.proofs.paragraphs import NotProved, Paragraph
from sage_motzkin.proofs.sources import Source, display, fraction_name
from sage_motzkin.proofs.term_domain import Gap, check_divisors, first_gap, regular_form
from sage_motzkin.proofs.trees import operator_name
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.series.reindexing import Reindexing


class Term(Source):
    """A formula for the terms. It is put into the recurrence of the fraction."""

    @cached_property
    def _gap(self) -> Gap | None:
        return first_gap(self.formula, self.x, self.offset)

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

    def _value(self, index: int) -> RingElement:
        """Return one term; gamma functions of parameters cancel in it."""
        try:
            value = self.formula.subs({self.x: index})
            if any(str(x.operator()) in ("sum", "product") for x in nodes(value)):
                value = value.unhold()
        except SYMBOLIC_ERRORS as error:
            raise self._no_value(Gap(index, str(error))) from None
        if any(x.is_infinity() or x.is_trivially_equal(SR(NaN)) for x in nodes(value)):
            raise self._no_value(Gap(index, f"it gives {value}"))
        if any(operator_name(x) in ("gamma", "factorial", "binomial", "^") for x in nodes(value)):
            rational = rational_value(value)
            return value if rational is None else rational
        return value

    def _expand(self, N: int) -> list[RingElement]:
        if self._gap is not None:
            raise self._no_value(self._gap)
        return [*map(self._value, range(self.offset, self.offset + N))]

    def statement(self, sequence: KnownSequence) -> list[Paragraph]:
        a, n, F, z = map(sequence.fresh, "anFz")
        return [
            f"Let ${F}({z})$ be the sum of ${a}({n})*{z}^{n}$ for ${n} >= {self.offset}$, where",
            display(sequence, f"{a}({n}) = {{}}", self.formula.subs({self.x: SR.var(n)})),
        ]

    def _linear_lemma(self, sequence: KnownSequence) -> list[Paragraph]:
        """Return the linear equation of the fraction, if its own equation is another."""
        series, z, name = sequence.series()[0], sequence.symbol("z"), fraction_name(sequence)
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
        (series, reindexing), n = sequence.series(), sequence.symbol("n")
        term, regular = regular_form(self.formula.subs({self.x: n}), n)
        check_divisors(self.formula, self.x, self.offset)
        if series.derived_recurrence is None or not series.lift.is_rational():
            raise NotProved("no recurrence follows from the equation of the fraction")
        polynomials, start = series.derived_recurrence.reindexed(reindexing)
        p = [factored(polynomial_expression(f, n).expand()) for f in polynomials]
        if not is_identically_zero(sum(c * term.subs({n: n - i}) for i, c in enumerate(p))):
            raise NotProved("the formula is not shown to obey the recurrence of the fraction")
        start = max(start, regular + len(p) - 1, self.offset + len(p) - 1)
        self.first_terms_agree(sequence, start - self.offset)
        a = function(sequence.fresh("a"))
        return [
            *self._linear_lemma(sequence),
            f"So for ${n} >= {start}$ the coefficients of the fraction obey the following, in which that of ${a}({n})$ is not zero:",
            display(sequence, "{}", sum(c * a(n - i) for i, c in enumerate(p)) == 0),
            "The given formula obeys this too, as dividing by one of its terms shows. The two sequences have "
            f"the same terms for ${n} < {start}$, so they are equal.",
        ]
