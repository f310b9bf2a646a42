"""What a route finds out about a sequence of determinants, and that sequence as the other parts ask it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin._support.scalars import size_in_words
from sage_motzkin.hankel.finished_products import Letters
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.sequences.evidence import Guess
from sage_motzkin.sequences.known_sequence import (
    FactoredTerms,
    GivenForm,
    KnownSequence,
    reduced,
)
from sage_motzkin.sequences.piecewise import Piecewise
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.reindexing import Reindexing

#: Up to so many determinants are computed as such, even if a formula is known.
DIRECT_TERMS = 12


class Question(NamedTuple):
    """The determinants of the terms of ``sequence`` from place ``shift`` on, which ``determinants`` gives."""

    sequence: KnownSequence
    shift: int
    determinants: FirstTerms
    #: The most determinants that a proof may compute.
    most_rows: int

    def value(self, n: int) -> RingElement:
        """Return `h(n)`."""
        return self.determinants(n + 1)[n]

    def letters(self) -> Letters:
        return Letters(*map(self.sequence.symbol, "nkj"))


@dataclass(frozen=True)
class Evaluation:
    """The forms that are known for a sequence `h(n)`; each may be missing."""

    #: A formula, and the index from which it holds.
    formula: tuple[Piecewise, int] | None = None
    #: The sequence by a linear recurrence with polynomial coefficients.
    linear: KnownSequence | None = None
    #: Another recurrence, as an equation in the letter `a`, and the index from which it holds.
    relation: tuple[Expression, int] | None = None
    #: The sequence as a product times a sequence with a linear recurrence.
    factors: FactoredTerms | None = None
    #: A route to the first terms that is quicker than the determinants.
    terms: FirstTerms | None = None
    #: The function that gives the steps of the proof, in which the determinant is `h(n)`.
    steps: Callable[[], list[Paragraph]] = field(default=list)
    #: The evidence, if the forms are only guessed.
    guess: Guess | None = None


class EvaluatedSequence(KnownSequence):
    """
    A sequence from ``offset`` on with terms in ``ring``, whose forms the function ``evaluate`` finds.

    The function ``direct`` gives the terms by their definition.
    """

    def __init__(
        self, direct: FirstTerms, evaluate: Callable[[], Evaluation], ring: Parent, offset: int = 0
    ) -> None:
        super().__init__(Reindexing(shift=offset, offset=offset), ring)
        self._direct, self._evaluate = direct, evaluate
        #: The names of the parameters, if the ring does not tell them all.
        self.names = set[str]()

    def parameter_names(self) -> set[str]:
        return self.names | super().parameter_names()

    @cached_property
    def evaluation(self) -> Evaluation:
        return self._evaluate()

    def terms(self, N: int) -> list[RingElement]:
        check_memory(ELEMENT_BYTES * N, f"{N} terms", "ask for fewer")
        route = self._direct
        if N > DIRECT_TERMS and self.evaluation.guess is None:
            linear = self.evaluation.linear
            route = linear.terms if linear is not None else self.evaluation.terms or route
        return [*route(N)]

    def term(self, n: int, modulus: int | None) -> RingElement:
        found = self.evaluation if n - self.offset >= DIRECT_TERMS else Evaluation()
        if found.linear is not None and found.guess is None:
            return found.linear.term(n, modulus)
        return reduced(self.terms(n - self.offset + 1)[-1], modulus)

    def series(self) -> tuple[ProvedSeries, Reindexing]:
        if self.evaluation.linear is None:
            raise NotKnown(
                "no linear recurrence with polynomial coefficients is known for these terms, and no "
                "equation for their series; summary() shows what is known"
            )
        return self.evaluation.linear.series()

    def given_form(self, kind: str) -> GivenForm | None:
        found = self.evaluation
        if kind == "term" and found.formula is not None:
            return GivenForm(found.formula[0], True, found.formula[1], is_definition=False)
        if kind == "recurrence" and found.relation is not None and found.linear is None:
            return GivenForm(found.relation[0], True, found.relation[1], is_definition=False)
        return None

    def factored_terms(self) -> FactoredTerms | None:
        if (formula := self.evaluation.formula) is not None and formula[0].modulus == 1:
            return FactoredTerms(formula[0].by_residue[0], None, formula[1])
        return self.evaluation.factors


def running_products(
    first: Sequence[RingElement], ratio: Callable[[int], RingElement], offset: int, N: int
) -> list[RingElement]:
    """Return ``N`` terms that start with at least two ``first`` ones, from their ratio of ratios at each index."""
    terms, quotient = [*first], first[-1] / first[-2]
    for index in range(offset + len(terms), offset + N):
        quotient *= ratio(index)
        terms.append(terms[-1] * quotient)
        check_memory(
            8 * (offset + N - index) * size_in_words(terms[-1]), f"{N} terms", "ask for fewer"
        )
    return terms[:N]
