"""A recurrence with its first values, as the source of a sequence."""

from functools import cached_property

from sage.rings.integer_ring import ZZ
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown, NotProved
from sage_motzkin._support.limits import HIGHEST_DERIVED_ORDER, MOST_BITS
from sage_motzkin._support.scalars import size_in_words
from sage_motzkin._support.typesetting import written_equation
from sage_motzkin.definitions.general_equations import only_unknown, unknown_calls
from sage_motzkin.definitions.term_closure import TermAlgebra
from sage_motzkin.definitions.term_domain import first_gap
from sage_motzkin.definitions.term_values import TermValues, in_usual_ring
from sage_motzkin.definitions.trees import calls_of
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.sources.source import Source
from sage_motzkin.sequences.known_sequence import GivenForm, KnownSequence, Writer
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.series.linear_recurrence import LinearRecurrence

#: The name of the sequence inside a solved recurrence; no parameter can have it.
UNKNOWN = "a_"


def _shift(call: Expression, n: Expression) -> int | None:
    """Return the `s` of a term `a(n + s)`, or ``None`` if its index has another form."""
    gap = (call.operands()[0] - n).expand()
    return int(ZZ(gap)) if gap in ZZ else None


def solved(relation: Expression, n: Expression) -> tuple[Expression, int]:
    """
    Return `a(n)` in terms of earlier terms, and the `s` such that the ``relation`` was one for `a(n + s)`.

    EXAMPLES::

        sage: from sage_motzkin.proofs.sources.of_recurrences import solved
        sage: a, n = function("a"), var("n")
        sage: solved((n + 1)*a(n + 1) == 2*a(n), n)
        (2*a_(n - 1)/n, 1)
    """
    a = only_unknown(relation, "recurrence", "a(n) == n*a(n - 1)")
    difference = relation.lhs() - relation.rhs() if relation.is_relational() else relation
    shifts = [s for call in unknown_calls(difference) if (s := _shift(call, n)) is not None]
    y = SR.var("y_")
    with_symbol = difference.subs({a(n + max(shifts, default=0)): y})
    lead = (
        with_symbol.diff(y)
        if not calls_of(with_symbol, "sum", "product")
        else with_symbol.coefficient(y)
    )
    if not shifts or lead.has(y) or lead.is_trivial_zero():
        raise ValueError(
            f"the recurrence {relation} cannot be solved for its last term; "
            f"write it as {a}({n}) = ..., with only earlier terms on the right"
        )
    value = (-with_symbol.subs({y: 0}) / lead).subs({n: n - max(shifts)})
    return value.substitute_function(a, function(UNKNOWN)), max(shifts)


def lags(formula: Expression, n: Expression) -> list[int] | None:
    """Return the `i` of all the terms `a(n - i)` in a solved recurrence, or ``None`` if it reads others."""
    shifts = [_shift(call, n) for call in unknown_calls(formula)]
    return None if None in shifts else sorted(-s for s in shifts if s is not None)


class RecurrenceSource(Source):
    """The ``formula`` gives `a(n)` from earlier terms, for each index after the ``first`` terms."""

    is_an_equation = True

    @property
    def _start(self) -> int:
        return self.offset + len(self.first)

    @cached_property
    def _known(self) -> list[RingElement]:
        """The terms so far. The recurrence is checked for a pole before any is added."""
        if not calls_of(self.formula, "sum", "product"):
            free = self.formula.subs(
                {call: 1 + SR.var(f"c{i}_") for i, call in enumerate(unknown_calls(self.formula))}
            )
            if (gap := first_gap(free, self.x, self._start)) is not None:
                raise self._no_value(gap.at, gap.reason)
        return [*map(self.field, self.first)]

    def _no_value(self, index: int, reason: str) -> DoesNotExist:
        return DoesNotExist(
            f"the recurrence does not give a({index}): {reason}; give the first values up to a({index})"
        )

    def _earlier(self, index: int) -> RingElement:
        if not self.offset <= index < self.offset + len(self._known):
            raise DoesNotExist(f"it needs a({index}), which is not known by then")
        return self._known[index - self.offset]

    @cached_property
    def _values(self) -> TermValues:
        return TermValues(self.formula, self.x, {UNKNOWN: self._earlier})

    def _expand(self, N: int) -> list[RingElement]:
        known = self._known
        for index in range(self.offset + len(known), self.offset + N):
            if known and 64 * size_in_words(known[-1]) > MOST_BITS // 10:
                raise NotKnown(
                    f"a({index - 1}) has over {MOST_BITS // 10} bits; ask for fewer terms"
                )
            try:
                value = self._values(index)
            except DoesNotExist as error:
                raise self._no_value(index, str(error)) from None
            known.append(in_usual_ring([value])[0] if value.parent() is SR else value)
        return known[:N]

    def _linear_parts(self) -> tuple[dict[int, Expression], Expression]:
        """Return the coefficients of a linear recurrence by their lags, and its inhomogeneous part."""
        found = lags(self.formula, self.x)
        if found is None or calls_of(self.formula, "sum", "product"):
            raise NotKnown("the recurrence has no fixed order")
        if max(found, default=0) > 10 * HIGHEST_DERIVED_ORDER:
            raise NotKnown(f"the order of the recurrence is over {10 * HIGHEST_DERIVED_ORDER}")
        symbols = {lag: SR.var(f"y{lag}_") for lag in found}
        linear = self.formula.subs(
            {function(UNKNOWN)(self.x - lag): y for lag, y in symbols.items()}
        )
        coefficients = {lag: linear.diff(y) for lag, y in symbols.items()}
        if any({*c.variables()} & {*symbols.values()} for c in coefficients.values()):
            raise NotKnown("the recurrence is not linear")
        return coefficients, linear.subs(dict.fromkeys(symbols.values(), 0))

    def _derivation(self) -> SeriesTerms:
        """Apply to the recurrence an operator that takes its inhomogeneous part to zero."""
        (coefficients, rest), algebra = (
            self._linear_parts(),
            TermAlgebra(self.field, self.x, self._start),
        )
        operator = {0: algebra.field.one()}
        for lag, c in coefficients.items():
            if (element := algebra.element(c)).generators():
                raise NotKnown(f"the coefficient {c} of the recurrence is not rational in {self.x}")
            operator[lag] = -element.parts.get((), algebra.field.zero())
        common = algebra.variable.denominator()
        for c in operator.values():
            common = common.lcm(c.denominator())
        outer = algebra.recurrence(algebra.element(rest).scaled(common))
        n, count = algebra.polynomials.gen(), len(self.first)
        product = [0 * n] * (outer.order() + max(operator) + 1)
        for i, p in enumerate(outer.coefficients):
            for lag, c in operator.items():
                product[i + lag] += p(n - count) * algebra.univariate(c * common)(n - count - i)
        while not product[-1]:
            product.pop()
        return self.from_recurrence(LinearRecurrence.of_relation(product, outer.start + count))

    def _relation(self, sequence: KnownSequence) -> Expression:
        """Return the recurrence in the letters of a sequence."""
        a, n = function(sequence.fresh("a")), sequence.symbol("n")
        return a(n) == self.formula.subs({self.x: n}).substitute_function(function(UNKNOWN), a)

    def given_form(self, kind: str, sequence: KnownSequence) -> GivenForm | None:
        return (
            GivenForm(self._relation(sequence), False, self._start)
            if kind == "recurrence"
            else None
        )

    def definition(self, sequence: KnownSequence) -> Writer:
        relation = self._relation(sequence)
        return lambda typeset: (
            written_equation(relation, typeset) + self.range_text(sequence, typeset)
        )

    def derivation(self, sequence: KnownSequence) -> list[Paragraph]:
        if self._linear_parts()[1].is_trivial_zero():
            return ["Clearing the denominators in the definition gives"]
        return [
            f"The part of the definition that is free of ${sequence.fresh('a')}$ obeys a linear recurrence "
            "with polynomial coefficients. Applying that recurrence to both sides of the definition gives"
        ]

    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        raise NotProved("the fraction is not shown to obey the given recurrence")
