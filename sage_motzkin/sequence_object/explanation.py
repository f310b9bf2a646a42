"""The base of the private objects that answer for a ``CombinatorialSequence``."""

from collections.abc import Callable

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.recurrence_proof import recurrence_argument
from sage_motzkin.proofs.sources.source import display
from sage_motzkin.sequences.evidence import Evidence, Guess
from sage_motzkin.sequences.generating_functions import algebraic_equation
from sage_motzkin.sequences.known_sequence import KnownSequence, reduced
from sage_motzkin.series.kinds.linear_kind import LinearSeries
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.reindexing import Reindexing


class BareTerms(KnownSequence):
    """A sequence with no equation. The function ``first`` gives its terms, and ``reason`` says why that is all."""

    def __init__(self, first: FirstTerms, ring: Parent, offset: int, reason: str) -> None:
        super().__init__(Reindexing(shift=offset, offset=offset), ring)
        self._first, self._reason = first, reason

    def terms(self, N: int) -> list[RingElement]:
        return [*self._first(N)]

    def term(self, n: int, modulus: int | None) -> RingElement:
        return reduced(self.terms(n - self.offset + 1)[-1], modulus)

    def series(self) -> tuple[ProvedSeries, Reindexing]:
        raise NotKnown(self._reason)


def equation_steps(sequence: KnownSequence) -> list[Paragraph]:
    """Return the polynomial equation or the recurrence that defines a sequence, and the recurrence that follows."""
    if isinstance(sequence.series()[0], LinearSeries):
        return recurrence_argument(sequence)
    return [display(sequence, "{}", algebraic_equation(sequence)), *recurrence_argument(sequence)]


def assumed_equation(sequence: KnownSequence, evidence: Evidence) -> list[Paragraph]:
    """Return what follows from a guessed recurrence or polynomial equation, or raise ``NotKnown``."""
    if not isinstance(evidence, Guess):
        raise NotKnown(
            "no equation is known for this sequence, so there is nothing to prove; see summary()"
        )
    (a, n, F, z), (equation, *steps) = map(sequence.fresh, "anFz"), equation_steps(sequence)
    opening = f"Let ${F}({z})$ be the sum of ${a}({n})*{z}^{n}$ for ${n} >= {sequence.offset}$. Assume that"
    return [opening, equation, evidence.sentence(), *steps]


class Explained(SequenceQuestions):
    """A ``sequence`` that has no fraction, with the ``evidence`` for its equation and perhaps an ``argument``."""

    def __init__(
        self,
        sequence: KnownSequence,
        evidence: Evidence,
        argument: Callable[[], list[Paragraph]] | None = None,
    ) -> None:
        self._known, self._known_evidence, self._known_argument = sequence, evidence, argument

    @property
    def _sequence(self) -> KnownSequence:
        return self._known

    @property
    def _evidence(self) -> Evidence:
        return self._known_evidence

    def _argument(self) -> list[Paragraph]:
        if self._known_argument is not None:
            return self._known_argument()
        return assumed_equation(self._known, self._known_evidence)
