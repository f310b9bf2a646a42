"""The explanation of the Hankel determinants of a sequence."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.letter_swap import LetterSwap
from sage_motzkin._support.rings import has_exact_numbers, split_ring
from sage_motzkin.formulas.normal.fields import in_smallest_field
from sage_motzkin.hankel.by_square_roots import SPARE_ROWS, constant_recurrence
from sage_motzkin.hankel.evaluated_sequence import EvaluatedSequence, Evaluation
from sage_motzkin.hankel.product_guesses import guessed_product
from sage_motzkin.hankel.routes import (
    determinant_writer,
    evaluated,
    is_found,
    question_of,
    statement_writer,
    with_recurrence,
)
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.sources.source import display
from sage_motzkin.recognition.from_sources import affordable_terms
from sage_motzkin.sequence_object.explanation import BareTerms
from sage_motzkin.sequence_object.from_terms import best_explanation
from sage_motzkin.sequences.evidence import Evidence, Guess, NoEquation, Theorem
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.sequences.summary import Fact

#: The determinants from which a guess is made: for numbers, and with parameters.
GUESSED_NUMBERS, GUESSED_POLYNOMIALS = 40, 9
#: A guess reads no determinant of more machine words than this.
LARGEST_GUESSED = 2000


def _constant_guess(terms: list[RingElement]) -> Evaluation | None:
    """Return the guess of a recurrence with constant coefficients for some determinants."""
    field, values = in_smallest_field(terms)
    if field is SR or (recurrence := constant_recurrence(values, 0, SPARE_ROWS)) is None:
        return None
    linear = SeriesTerms.of_recurrence(recurrence, values[: recurrence.start], 0, is_final=True)
    guess = Guess(len(values) - recurrence.start - recurrence.order(), "recurrence")
    return Evaluation(linear=linear, guess=guess)


def _equation_guess(terms: list[RingElement]) -> Evaluation | None:
    """Return the guess of a fraction, a linear recurrence or an algebraic equation for some determinants."""
    with suppress(NotKnown):
        found = best_explanation(terms, 0, LetterSwap(), with_products=False)
        if found is not None and not isinstance(found._sequence, BareTerms):
            found._sequence.series()  # it raises for a fraction with no equation
            if isinstance(found._evidence, Guess):
                return Evaluation(linear=found._sequence, guess=found._evidence)
    return None


class Determinants(SequenceQuestions):
    """The Hankel determinants of the terms of ``owner`` from place ``shift`` on."""

    def __init__(self, owner: SequenceQuestions, shift: int) -> None:
        self._owner, self._question = owner, question_of(owner._sequence, shift)

    @cached_property
    def _sequence(self) -> EvaluatedSequence:
        terms, question = self._owner._sequence, self._question
        sequence = EvaluatedSequence(question.determinants, self._evaluate, terms.ring)
        sequence.letters, sequence.names = terms.letters, terms.parameter_names()
        if terms.length is not None:
            sequence.length = max(terms.length - question.shift + 1, 0) // 2
        return sequence

    def _guessed(self) -> Evaluation:
        """Return a guess from the first determinants, or an evaluation with no forms."""
        sequence, question = self._sequence, self._question
        count = GUESSED_POLYNOMIALS if split_ring(sequence.ring)[1] else GUESSED_NUMBERS
        count = count if sequence.length is None else min(count, sequence.length)
        if count < 4 or not has_exact_numbers(sequence.ring):
            return Evaluation()
        terms = affordable_terms(lambda N: [*question.determinants(N)], count, LARGEST_GUESSED)
        if (found := _constant_guess(terms)) is None:
            found = guessed_product(terms, 0, sequence.symbol)
            if found is None or found.formula is None:
                found = _equation_guess(terms) or found
        if found is None or found.guess is None:
            return Evaluation()
        guess = replace(
            found.guess, obstacle="no theorem applies to these determinants", has_exact_terms=True
        )
        return replace(found, guess=guess)

    def _evaluate(self) -> Evaluation:
        found = with_recurrence(self._question, evaluated(self._question))
        return found if is_found(found) else self._guessed()

    @cached_property
    def _evidence(self) -> Evidence:
        found, own = self._sequence.evaluation, self._owner._evidence
        if not is_found(found):
            return NoEquation(
                lambda: "No formula and no recurrence was found for these determinants."
            )
        if not isinstance(own, Guess):
            return found.guess or Theorem()
        if found.guess is None:
            return replace(own, has_exact_terms=False)
        if own.has_exact_terms:
            return found.guess
        return replace(
            found.guess, confirmed=min(own.confirmed, found.guess.confirmed), has_exact_terms=False
        )

    def _further_facts(self) -> dict[str, Fact]:
        return {}

    def _argument(self) -> list[Paragraph]:
        question, found, terms = self._question, self._sequence.evaluation, self._question.sequence
        if not is_found(found):
            raise NotKnown(
                "no formula was found for these determinants, so there is nothing to prove"
            )
        h, n = map(terms.fresh, "hn")
        lead = f"For ${n} >= 0$, let"
        definition = display(terms, f"{h}({n}) = {{}}", determinant_writer(terms, question.shift))
        statement = display(terms, f"{h}({n}) = {{}}", statement_writer(question, found))
        if found.guess is not None:
            return [lead, definition, "It is conjectured that", statement, found.guess.sentence()]
        opening = (
            "Theorem." if self._owner._evidence.proved else "Corollary, under that assumption."
        )
        return [
            *self._owner._premises(False),
            f"{opening} {lead}",
            definition,
            "Then",
            statement,
            "Proof.",
            *found.steps(),
        ]
