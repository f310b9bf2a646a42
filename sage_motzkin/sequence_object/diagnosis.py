"""The report on terms that nothing explains: what was tried, how many terms would do, and where they go wrong."""

from collections.abc import Iterator
from functools import cached_property
from itertools import count

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.letter_swap import LetterSwap
from sage_motzkin.guessing.equation_search import FITTED_SIZES, confirmations_needed
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.recognition.clues import clues
from sage_motzkin.sequence_object.explanation import BareTerms
from sage_motzkin.sequence_object.from_terms import best_explanation
from sage_motzkin.sequences.evidence import Evidence, NoEquation
from sage_motzkin.sequences.known_sequence import KnownSequence

#: The shortest and the longest first part of the terms that is searched, and the ratio of two lengths in a row.
SHORTEST_PART, LONGEST_PART, SHRINKING = 8, 130, 0.75
#: An explanation of a first part is reported if so many terms confirm it.
CONVINCING = 5
#: A term with more characters is not printed.
LONGEST_TERM = 40
#: The relative error of a term that went through double precision many times.
ROUNDING = QQ((1, 2**40))


def _recurrence_needs(order: int) -> int:
    """Return the number of terms that a recurrence needs whose degree equals its ``order``."""
    unknowns = (order + 1) ** 2 - 1
    return order + unknowns + confirmations_needed(unknowns)


def _polynomial_needs(degree: int) -> int:
    """Return the number of terms that a polynomial needs which has this degree in both variables."""
    unknowns = (degree + 1) ** 2 - 1
    return unknowns + confirmations_needed(unknowns)


def what_was_tried(size: int, may_give_more: bool) -> Iterator[str]:
    """Yield the sentences that say what ``size`` terms rule out, and how many more the next search needs."""
    given = "1 term" if size == 1 else f"{size} terms"
    yield f"No continued fraction with a formula, linear recurrence or algebraic equation was found in {given}."
    size = min(size, FITTED_SIZES[-1])
    order = next(r for r in count(1) if _recurrence_needs(r) > size)
    degree = next(d for d in count(2) if _polynomial_needs(d) > size)
    if order > 1:
        yield f"The search included all recurrences of order and degree up to {order - 1}, and longer ones of lower degree."
    if may_give_more and size < FITTED_SIZES[-1]:
        missing = _recurrence_needs(order) - size
        yield (
            f"A recurrence of order and degree {order} needs {missing} more term{'s' * (missing > 1)}, and an "
            f"equation of degree {degree} in z and in F needs {_polynomial_needs(degree) - size} more."
        )


def _likely_cause(given: list[RingElement], expected: list[RingElement], wrong: list[int]) -> str:
    """Return a sentence on how the terms at the places ``wrong`` differ from the expected ones."""
    if given[0].parent() is ZZ and all(expected[i] in ZZ for i in wrong):
        gaps = [ZZ(expected[i]) - given[i] for i in wrong]
        for bits in (64, 32, 16):
            if not any(gap % 2**bits for gap in gaps):
                return f"The errors are multiples of 2^{bits}, as after an overflow of {bits}-bit integers."
        if all(abs(gap) <= abs(given[i]) * ROUNDING for gap, i in zip(gaps, wrong)):
            return "The errors are in the last digits only, as after floating-point arithmetic."
    if len(wrong) == 1 and wrong[0] < len(given) - 1:
        return "All the later terms fit again, so this may be a typing error."
    if given[wrong[0] : -1] == expected[wrong[0] + 1 :] != []:
        return "The later terms fit one place earlier, so a term may be missing."
    if given[wrong[0] + 1 :] == expected[wrong[0] : -1] != []:
        return "The later terms fit one place later, so this term may be one too many."
    return "Check the terms from there on."


def where_terms_go_wrong(
    terms: list[RingElement], offset: int, letters: LetterSwap
) -> Iterator[str]:
    """Yield the sentences on an explanation of the first terms that a later term contradicts, if there is one."""
    size = min(len(terms) - 1, LONGEST_PART)
    while size >= SHORTEST_PART:
        if (found := best_explanation(terms[:size], offset, letters)) is not None:
            expected = found._sequence.terms(len(terms))
            wrong = [i for i, (x, y) in enumerate(zip(terms, expected)) if x != y]
            if (
                wrong
                and (confirmed := (found._evidence.confirmed or 0) + wrong[0] - size) >= CONVINCING
            ):
                index, given, right = offset + wrong[0], terms[wrong[0]], expected[wrong[0]]
                values = (
                    f": it is {given}, and {right} was expected"
                    if len(str(right)) <= LONGEST_TERM
                    else ""
                )
                yield (
                    f"The terms before index {index} have an explanation that {confirmed} terms confirm, "
                    f"but a({index}) does not fit{values}."
                )
                yield _likely_cause(terms, expected, wrong)
                return
        size = int(size * SHRINKING)


class Unexplained(SequenceQuestions):
    """Some ``terms`` from ``offset`` on for which no equation was found."""

    def __init__(self, terms: list[RingElement], offset: int, letters: LetterSwap) -> None:
        self._given, self._offset, self._letters = terms, offset, letters

    def _first(self, N: int) -> list[RingElement]:
        if len(self._given) < N:
            raise NotKnown(
                f"only the {len(self._given)} given terms are known, since no equation was found for "
                "them; summary() says what was tried"
            )
        return self._given[:N]

    @cached_property
    def _sequence(self) -> KnownSequence:
        reason = "no equation was found for these terms; summary() says what was tried, and how many more are needed"
        sequence = BareTerms(self._first, self._given[0].parent(), self._offset, reason)
        sequence.letters, sequence.length = self._letters, len(self._given)
        return sequence

    def _report(self) -> str:
        terms = self._given
        lines = [
            *what_was_tried(len(terms), True),
            *where_terms_go_wrong(terms, self._offset, self._letters),
        ]
        return "\n".join([*lines, *(clues(terms) if terms[0].parent() in (ZZ, QQ) else ())])

    @property
    def _evidence(self) -> Evidence:
        return NoEquation(self._report)

    def _argument(self) -> list[Paragraph]:
        raise NotKnown(
            "no equation was found for these terms, so there is nothing to prove; see summary()"
        )
