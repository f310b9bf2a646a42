"""
The explanation of a sequence that a formula defines

An equation is derived from the formula if that is possible. Otherwise a fraction is guessed from the terms and
proved from the formula. If that fails too, an equation is guessed from as many terms as are cheap to compute.
The terms themselves never rest on a guess.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from sage.rings.infinity import PlusInfinity
from sage.structure.element import Expression, RingElement

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.letter_swap import LetterSwap
from sage_motzkin._support.limits import LARGEST_EXPANDED_TERM
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory
from sage_motzkin._support.scalars import predicted_size, size_in_words
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.guessing.equation_search import FITTED_SIZES, fitted_equations
from sage_motzkin.objects.continued_fraction import ContinuedFraction
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.proofs.claims import are_same
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.proof import fraction_theorem, outcome_of
from sage_motzkin.proofs.sources.source import Source
from sage_motzkin.recognition.from_sources import QUICK_SIZES, SLOW_SIZES, affordable_terms
from sage_motzkin.recognition.match import RuleMatch
from sage_motzkin.recognition.search import formula_matches
from sage_motzkin.sequence_object.diagnosis import what_was_tried
from sage_motzkin.sequence_object.explanation import Explained, equation_steps
from sage_motzkin.sequence_object.from_terms import has_recurrence
from sage_motzkin.sequences.evidence import Evidence, Guess, NoEquation, Theorem
from sage_motzkin.sequences.known_sequence import (
    FactoredTerms,
    GivenForm,
    KnownSequence,
    Writer,
    reduced,
)
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.reindexing import Reindexing

#: Up to so many terms come from the formula itself, even if an equation is known: numbers, and others.
DIRECT_TERMS, DIRECT_SLOW_TERMS = 48, 12
#: Terms with a recurrence have about `n \log n` bits, so a guess reads none of more machine words than this.
LARGEST_FITTED_TERM = 500
#: No longer search is made if terms of so many machine words grow by this factor as the index doubles.
LONG_TERM, FASTEST_GROWTH = 12, 3
#: A proof is tried for so many matches of the same terms.
TRIED_MATCHES = 3


def _outgrows_recurrences(terms: list[RingElement]) -> bool:
    """Return whether the lengths of some terms grow about like the square of the index, or faster."""
    size = max(map(size_in_words, terms))
    return size > LONG_TERM and predicted_size(terms, 2 * len(terms)) > FASTEST_GROWTH * size


class _ProvedFraction(NamedTuple):
    """A ``match`` of the terms, and the ``steps`` that show it to be the sequence once its equation is known."""

    match: RuleMatch
    steps: list[Paragraph]


class DefinedSequence(KnownSequence):
    """The sequence of a ``source``, in which the ``letters`` stand for a parameter `k`."""

    def __init__(self, source: Source, letters: LetterSwap) -> None:
        super().__init__(Reindexing(shift=source.offset, offset=source.offset), source.field)
        self.source, self.letters = source, letters

    def given_form(self, kind: str) -> GivenForm | None:
        return self.source.given_form(kind, self)

    def definition(self) -> Writer:
        return self.source.definition(self)

    @cached_property
    def derived(self) -> KnownSequence | None:
        """The sequence by an equation that follows from the formula, if one does."""
        with suppress(NotKnown):
            return self.source.derived()
        return None

    def _searches(self) -> Iterator[list[RuleMatch]]:
        """Yield the matches of ever more terms."""
        searched, sizes = 0, SLOW_SIZES if self.source.is_slow() else QUICK_SIZES
        for size in sizes[:1] if self.derived and not self.source.has_parameters() else sizes:
            if len(terms := affordable_terms(self.terms, size, LARGEST_EXPANDED_TERM)) > searched:
                searched, matches = len(terms), formula_matches(terms)
                yield [replace(m, offset=self.offset, renamed=self.letters.letter) for m in matches]

    def _steps(self, match: RuleMatch) -> list[Paragraph] | None:
        """Return why a match is our sequence, or ``None`` if that is not shown."""
        if (
            steps := outcome_of(self.source, match._sequence).argument
        ) is not None or self.derived is None:
            return steps
        with suppress(NotKnown):
            count = are_same(self.derived, match._sequence).at - self.offset
            return [
                "So the coefficients of the fraction obey a linear recurrence with polynomial coefficients, "
                "as the given sequence does. Their difference then obeys one too, and it starts with enough "
                f"zeros past its first {count} terms, which are zero as well. So the two sequences are equal."
            ]
        return None

    @cached_property
    def _fractions(self) -> tuple[_ProvedFraction | None, RuleMatch | None]:
        """A fraction that is proved to be ours, or else the best that is only guessed."""
        matches = list[RuleMatch]()
        for matches in self._searches():
            for match in matches[:TRIED_MATCHES]:
                if (steps := self._steps(match)) is not None:
                    return _ProvedFraction(match, steps), None
        return None, next(iter(matches), None)

    @property
    def proved_fraction(self) -> _ProvedFraction | None:
        return self._fractions[0]

    @cached_property
    def _fitted_terms(self) -> tuple[SequenceQuestions | None, int]:
        """The best guess for a sequence with no proved equation, and the number of terms that were read."""
        match, fitted, searched = self._fractions[1], None, 0
        sizes = FITTED_SIZES[:2] if self.source.is_slow() else FITTED_SIZES
        for size in SLOW_SIZES[-1:] if self.source.has_parameters() else sizes:
            terms = affordable_terms(self.terms, size, LARGEST_FITTED_TERM)
            if len(terms) <= searched or (searched and not fitted and _outgrows_recurrences(terms)):
                break
            if match is not None and match._sequence.terms(len(terms)) != terms:
                match = None
            if match is not None and has_recurrence(match):
                return match, len(terms)
            if fitted is not None and fitted.sequence.terms(len(terms)) == terms:
                # The guess from fewer terms has predicted these too.
                evidence = replace(
                    fitted.evidence, confirmed=fitted.evidence.confirmed + len(terms) - searched
                )
                fitted, searched = fitted._replace(evidence=evidence), len(terms)
                break
            fitted = next(iter(fitted_equations(terms, self.offset, searched)), None)
            searched = len(terms)
        if fitted is None:
            return match, searched
        fitted.sequence.letters = self.letters
        return Explained(*fitted), searched

    @cached_property
    def guess(self) -> SequenceQuestions | None:
        """The best guess, if no equation is proved."""
        return None if self.derived or self.proved_fraction else self._fitted_terms[0]

    def searched_terms(self) -> int:
        """Return the number of terms in which a guess was looked for."""
        return self._fitted_terms[1]

    def _proved(self) -> KnownSequence | None:
        """Return the sequence by a proved equation, if there is one."""
        return (
            self.derived or (self.proved_fraction and self.proved_fraction.match._sequence) or None
        )

    def _fast_route(self, count: int) -> KnownSequence | None:
        """Return a proved route to ``count`` terms, if that is quicker than the formula."""
        if count <= (DIRECT_SLOW_TERMS if self.source.has_parameters() else DIRECT_TERMS):
            return None
        return self._proved() if count > FITTED_SIZES[-1] else self.derived

    def terms(self, N: int) -> list[RingElement]:
        if (route := self._fast_route(N)) is not None:
            return route.terms(N)
        check_memory(ELEMENT_BYTES * N, f"{N} terms", "ask for fewer")
        return self.source.terms(N)

    def term(self, n: int, modulus: int | None) -> RingElement:
        route = None
        if modulus is not None and n - self.offset > FITTED_SIZES[-1] and self.proved_fraction:
            route = self.proved_fraction.match._sequence
        elif not self.source.has_quick_terms:
            route = self._fast_route(n - self.offset + 1)
        elif modulus is not None:
            route = self.derived
        return reduced(self.source.term(n), modulus) if route is None else route.term(n, modulus)

    def series(self) -> tuple[ProvedSeries, Reindexing]:
        if (sequence := self._proved() or (self.guess and self.guess._sequence)) is None:
            raise NotKnown(
                f"no equation is derived from the formula, since {self.obstacle()}, and none was found "
                f"in {self.searched_terms()} terms; terms() gives the terms"
            )
        return sequence.series()

    def obstacle(self) -> str:
        """Return the reason why no equation is derived from the formula."""
        try:
            self.source.derived()
        except NotKnown as error:
            return str(error)
        return ""

    def match(self) -> RuleMatch | None:
        """Return the match of the fraction, if that is proved or is the best guess."""
        if self.proved_fraction is not None:
            return self.proved_fraction.match
        return self.guess if isinstance(self.guess, RuleMatch) else None

    def with_fraction(self) -> KnownSequence:
        return super().with_fraction() if (match := self.match()) is None else match._sequence

    def with_proved_fraction(self) -> KnownSequence:
        return self.with_fraction() if self.proved_fraction else super().with_fraction()

    def factored_terms(self) -> FactoredTerms | None:
        form = self.given_form("term")
        return None if form is None else FactoredTerms(form.expression, None, form.start)

    def coefficients(self) -> tuple[list[HeightFunction], int | PlusInfinity | None]:
        is_by_fraction = self.derived is None and self.match() is not None
        return self.with_fraction().coefficients() if is_by_fraction else super().coefficients()

    def parameter_names(self) -> set[str]:
        return self.source.parameter_names()

    def affine_exponential_series(self) -> tuple[Expression, Reindexing] | None:
        return None if self.match() is None else self.with_fraction().affine_exponential_series()

    def affine_growth(self) -> Growth | None:
        return None if self.match() is None else self.with_fraction().affine_growth()


class Defined(SequenceQuestions):
    """The explanation of the sequence of a ``source``."""

    def __init__(self, source: Source, letters: LetterSwap) -> None:
        self._defined = DefinedSequence(source, letters)

    @property
    def _sequence(self) -> KnownSequence:
        return self._defined

    @cached_property
    def _evidence(self) -> Evidence:
        sequence = self._defined
        if sequence.derived or sequence.proved_fraction:
            return Theorem()
        if sequence.guess is not None and isinstance(evidence := sequence.guess._evidence, Guess):
            return replace(evidence, obstacle=sequence.obstacle(), has_exact_terms=True)
        lines = [
            f"No linear or algebraic equation follows from the definition, since {sequence.obstacle()}."
        ]
        report = "\n".join(
            [*lines, *what_was_tried(sequence.searched_terms(), may_give_more=False)]
        )
        return Theorem(report) if sequence.source.is_an_equation else NoEquation(lambda: report)

    def _fraction(self) -> ContinuedFraction:
        match = self._defined.match()
        return super()._fraction() if match is None else match.fraction()

    def _argument(self) -> list[Paragraph]:
        sequence, source, paragraphs = self._defined, self._defined.source, list[Paragraph]()
        if sequence.derived is not None:
            (first, *definition), steps = source.statement(sequence), equation_steps(sequence)
            paragraphs = [f"Theorem. {first}", *definition, "Then", steps[-1], "Proof."]
            paragraphs += [*source.derivation(sequence), *steps]
        if (found := sequence.proved_fraction) is not None:
            paragraphs += fraction_theorem(found.match._sequence, source, found.steps)
            paragraphs += found.match._corollary()
        if paragraphs:
            return paragraphs
        if sequence.guess is None:
            raise NotKnown(
                "no equation was found for this sequence, so there is nothing to prove; see summary()"
            )
        return sequence.guess._argument()
