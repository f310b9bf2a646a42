"""What a user may have in place of terms, and what every kind of it can do."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown, NotProved
from sage_motzkin._support.letter_swap import names_in
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin._support.typesetting import written, written_equation
from sage_motzkin.definitions.term_values import in_usual_ring
from sage_motzkin.definitions.trees import free_names
from sage_motzkin.proofs.paragraphs import Display, Paragraph
from sage_motzkin.sequences.known_sequence import GivenForm, KnownSequence, Writer
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.sequences.stated_fraction import Style
from sage_motzkin.series.kinds.algebraic_kind import after_first_terms
from sage_motzkin.series.kinds.riccati_kind import RiccatiSeries
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.minimal_polynomial import in_series_variable
from sage_motzkin.series.proved_series import remembered
from sage_motzkin.series.reindexing import Reindexing


class Source(ABC):
    """
    A formula in the variable ``x`` for a sequence that starts at ``offset``.

    A subclass expands the terms, states the sequence, derives an equation for it, and shows that it
    is the sequence of a fraction.
    """

    #: Whether the formula is itself an equation for the sequence, which is then true by definition.
    is_an_equation = False
    #: Whether the formula gives one distant term without those before it.
    has_quick_terms = False

    def __init__(
        self, formula: Expression, x: Expression, offset: int, first: tuple[Any, ...]
    ) -> None:
        self.formula, self.x, self.offset, self.first = formula, x, offset, first
        self._terms = remembered(self._expand)

    @abstractmethod
    def _expand(self, N: int) -> list[RingElement]:
        """Return the first ``N`` terms, in any rings."""

    def statement(self, sequence: KnownSequence) -> list[Paragraph]:
        """Return the definition of the sequence, in the letters of ``sequence``."""
        a, n, F, z = map(sequence.fresh, "anFz")
        return [
            f"Let ${F}({z})$ be the sum of ${a}({n})*{z}^{n}$ for ${n} >= {self.offset}$, where",
            display(sequence, "{}", self.definition(sequence)),
        ]

    @abstractmethod
    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        """Return why our terms are those of ``sequence``, or raise ``NotProved``."""

    @abstractmethod
    def definition(self, sequence: KnownSequence) -> Writer:
        """Return the writer of the definition as one line, in the letters of ``sequence``."""

    @abstractmethod
    def _derivation(self) -> SeriesTerms:
        """Return the sequence with an equation that follows from the formula, or raise ``NotKnown``."""

    @abstractmethod
    def derivation(self, sequence: KnownSequence) -> list[Paragraph]:
        """Return the words that lead from the definition up to the equation of :meth:`derived`."""

    def given_form(self, kind: str, sequence: KnownSequence) -> GivenForm | None:
        """Return the formula in the letters of ``sequence``, if it is of this ``kind``."""
        return None

    def parameter_names(self) -> set[str]:
        """Return the letters that the terms may hold."""
        return (free_names(self.formula) | names_in(self.first)) - {str(self.x)}

    def has_parameters(self) -> bool:
        """Return whether the terms may hold other letters."""
        return bool(self.parameter_names())

    @cached_property
    def field(self) -> Parent:
        """The rational functions of the parameters."""
        return rational_functions(self.parameter_names())

    def is_slow(self) -> bool:
        """Return whether many terms take long."""
        return self.has_parameters()

    def terms(self, N: int) -> list[RingElement]:
        """Return the first ``N`` terms, in the smallest of the usual rings."""
        return in_usual_ring(self._terms(N))

    def term(self, n: int) -> RingElement:
        """Return the term at the index ``n``."""
        return self.terms(n - self.offset + 1)[-1]

    def from_recurrence(self, recurrence: LinearRecurrence) -> SeriesTerms:
        """Return our sequence by a ``recurrence`` that numbers its terms from 0."""
        most = (
            LONGEST_EQUATION // 10 if self.has_parameters() else LONGEST_EQUATION + len(self.first)
        )
        if recurrence.start > most:
            raise NotKnown(
                f"its recurrence starts only after {recurrence.start} terms, over the limit of {most}"
            )
        return SeriesTerms.of_recurrence(recurrence, self.terms(recurrence.start), self.offset)

    def from_polynomial(self, P: Polynomial, coefficients: FirstTerms) -> SeriesTerms:
        """Return our sequence by the minimal polynomial and the ``coefficients`` of the whole series."""
        dropped = P.base_ring()([*map(self.field, coefficients(self.offset))])
        later = in_series_variable(after_first_terms(P, dropped, self.offset).list())
        return SeriesTerms.of_polynomial(later, self.terms, self.offset)

    @cached_property
    def _derived(self) -> SeriesTerms | NotKnown:
        try:
            return self._derivation()
        except NotKnown as obstacle:
            return obstacle

    def derived(self) -> SeriesTerms:
        """Return the sequence with an equation that is proved from the formula, or raise ``NotKnown``."""
        if isinstance(self._derived, NotKnown):
            raise NotKnown(str(self._derived))
        return self._derived

    def range_text(self, sequence: KnownSequence, typeset: bool) -> str:
        """Return the words after a formula for `a(n)` that give its first values, if it has some."""
        a, n = map(sequence.fresh, "an")
        if not self.first:
            return ""
        words, start = Style(typeset=typeset).words, self.offset + len(self.first)
        values = [
            f"{a}({i}) = {written(SR(x), typeset)}" for i, x in enumerate(self.first, self.offset)
        ]
        at_least = r"\ge" if typeset else ">="
        return f"{words(' for ')}{n} {at_least} {start}{words(', with ')}{', '.join(values)}"

    @staticmethod
    def with_clauses(
        relation: Expression, clauses: Sequence[tuple[Expression, ...]], variable: Expression
    ) -> Writer:
        """Return the writer of an equation for a series, followed by the equations of its functions."""

        def write(typeset: bool) -> str:
            words, equations = (
                Style(typeset=typeset).words,
                [relation, *(x == y for x, y in clauses)],
            )
            first, *others = (written_equation(x, typeset, [str(variable)]) for x in equations)
            return first + words(", where ") + words(" and ").join(others) if others else first

        return write

    def first_terms_agree(self, sequence: KnownSequence, count: int) -> None:
        """Raise unless the first ``count`` terms are those of ``sequence``."""
        most = LONGEST_EQUATION // (10 if self.has_parameters() else 1)
        if count > most:
            raise NotProved(f"{count} first terms would decide, over the limit of {most}")
        try:
            pairs = zip(self.terms(count), sequence.terms(count))
        except DoesNotExist as error:
            raise NotProved(str(error)) from None
        for n, (ours, theirs) in enumerate(pairs, self.offset):
            if ours != theirs:
                raise NotProved(f"the formula and the fraction differ at term {n}")


def display(sequence: KnownSequence, template: str, *parts: Expression | Writer) -> Display:
    """Return a displayed formula in the letters of a sequence."""
    return Display(template, parts, tuple(map(sequence.fresh, "zt")))


def riccati_series(sequence: KnownSequence) -> tuple[RiccatiSeries, Reindexing]:
    """Return the series of the fraction of a sequence, and how the terms come from it."""
    series, reindexing = sequence.series()
    if not isinstance(series, RiccatiSeries):
        raise NotProved("the sequence is not given by a fraction")
    return series, reindexing


def own_equation(sequence: KnownSequence) -> list[Expression]:
    """Return the coefficients of `F'`, `F F^*`, `F`, `F^*` and 1 in the equation of a sequence."""
    series, reindexing = riccati_series(sequence)
    if series.moves() and reindexing.spacing != 1:
        raise NotProved("the equation of the fraction has a root in the argument of the series")
    return series.equation.coefficients(reindexing, sequence.symbol("z"))


def one_solution(count: int) -> str:
    """Return the sentence that ends an argument by an equation."""
    return (
        "The difference of two power series that obey this equation obeys a linear one, whose lowest term "
        f"shows that it is zero if its first {count} terms are. The two series agree on those terms, so they are equal."
    )


def fraction_name(sequence: KnownSequence) -> str:
    """Return the letter of the series of the fraction: `F` if that is the series of the terms, or else `G`."""
    return sequence.fresh("F" if sequence.series()[1] == Reindexing() else "G")
