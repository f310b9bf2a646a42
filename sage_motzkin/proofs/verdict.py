"""The answer to a claim about a sequence, as the user gets it."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from sage.rings.integer import Integer
from sage.structure.element import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.limits import LARGEST_OFFSET
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.typesetting import written_equation
from sage_motzkin.definitions.general_equations import only_unknown
from sage_motzkin.definitions.term_values import TermValues
from sage_motzkin.proofs.claims import Claim, Decision, Equality, Reason, proved_recurrence
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.proof import Proof
from sage_motzkin.proofs.recurrence_proof import recurrence_display
from sage_motzkin.proofs.sources.source import display
from sage_motzkin.proofs.sources.source_input import statement_of
from sage_motzkin.sequences.known_sequence import KnownSequence

#: The indices at which a claim is tested if it cannot be decided: for numbers, and with parameters.
TESTED_NUMBERS, TESTED_POLYNOMIALS = 60, 12
#: A value with more characters is not printed, and neither are more ranges than these.
LONGEST_VALUE, SHOWN_RANGES = 40, 4


class StatedClaim(NamedTuple):
    """A ``claim`` with its ``relation`` as it was written, and the range and the first values that came with it."""

    claim: Claim
    relation: Expression
    start: int | None = None
    values: tuple[tuple[int, Expression], ...] = ()

    @staticmethod
    def read(value: Any, sequence: KnownSequence) -> "StatedClaim":
        """Return the claim that a text or an equation makes about a sequence."""
        formula, n, values, start = statement_of("claim", value)
        formula = sequence.letters(formula if formula.is_relational() else formula == 0)
        name = str(only_unknown(formula, "claim", "a(n) == n*a(n - 1)"))
        claim = Claim(formula.lhs() - formula.rhs(), n, {name: sequence})
        return StatedClaim(claim, formula, start, tuple(sorted(values.items())))

    @staticmethod
    def of_equality(ours: KnownSequence, theirs: KnownSequence) -> "StatedClaim":
        """Return the claim that two sequences have the same terms."""
        if ours.letters != theirs.letters:
            raise NotKnown(
                "only one of the two sequences has a parameter k; give that parameter another name"
            )
        names = ours.fresh("a"), ours.fresh("b")
        claim = Equality(ours, theirs, names)
        a, b = (function(name)(claim.n) for name in names)
        return StatedClaim(claim, a == b)

    def tested_indices(self, last_term: int | None = None) -> range:
        """Return the indices at which the claim is tested when it cannot be decided."""
        count = TESTED_POLYNOMIALS if self.claim.has_parameters() else TESTED_NUMBERS
        if last_term is not None:
            reach = max(self.claim.reach(), 0)
            return range(
                self.claim.first, min(last_term - reach, self.claim.first + LARGEST_OFFSET) + 1
            )
        stated = min(max((self.start or 0) - self.claim.first, 0), LARGEST_OFFSET // 10)
        return range(self.claim.first, self.claim.first + stated + count)

    def findings(self, last_term: int | None = None) -> str:
        """Return the words that say where the claim holds and where it fails, as far as it is tested."""
        n, parts, indices = self.claim.n, list[str](), self.tested_indices(last_term)
        tested = (index for index in indices if self.claim.gap(index) is not None)
        for fails, run in groupby(tested, self.claim.fails):
            first, *others = run
            span = f"{first} <= {n} <= {others[-1]}" if others else f"{n} = {first}"
            parts.append(f"{'fails' if fails else 'holds'} for {span}")
        if len(parts) > SHOWN_RANGES:
            parts[SHOWN_RANGES:] = ["goes on changing"]
        return f"the claim {' and '.join(parts)}" if parts else "the claim cannot be tested"


def _short(value: object) -> str | None:
    return str(value) if len(str(value)) <= LONGEST_VALUE else None


def _known_forms(sequence: KnownSequence, name: str) -> list[Paragraph]:
    """Return the displays of the recurrence of a sequence, or of its formula and the recurrence in that."""
    try:
        return [recurrence_display(sequence, proved_recurrence(sequence), name)]
    except NotKnown:
        if (factors := sequence.factored_terms()) is None:
            raise
    n, inner = sequence.symbol("n"), sequence.fresh("u")
    if factors.inner is None:
        return [display(sequence, f"{name}({n}) = {{}}", factors.weight)]
    return [
        display(sequence, f"{name}({n}) = {{}}", factors.weight * function(inner)(n)),
        recurrence_display(sequence, proved_recurrence(factors.inner), inner),
    ]


class Verdict(Derived):
    """
    The answer of ``verify``. It is true if the claim is proved to hold for all large `n`.

    ================== ==========================================================================
    ``start``          for a true claim, the least `n` from which it holds; otherwise ``None``
    ``counterexample`` for a false claim, the first `n` at which it fails; otherwise ``None``
    ================== ==========================================================================

    Both are values of the claim's own `n`. If the claim states a range or first values that are
    wrong, the printed verdict says so.

    EXAMPLES::

        sage: from sage_motzkin import CombinatorialSequence
        sage: S = CombinatorialSequence(ogf="(3 - x - sqrt(1 - 6x + x^2))/2")
        sage: verdict = S.verify("n*a(n) + 3*(3-2*n)*a(n-1) + (n-3)*a(n-2) = 0"); verdict
        The claim is true for all n >= 2.
        sage: bool(verdict), verdict.start
        (True, 2)
    """

    def __init__(
        self, origin: Call, stated: StatedClaim, premises: Callable[[], list[Paragraph]]
    ) -> None:
        """Decide a claim; ``premises`` gives the argument for the equations of its sequences."""
        super().__init__(origin)
        self._stated, self._premises, claim = stated, premises, stated.claim
        self._sequence = next(iter(claim.sequences.values()))
        self._decision: Decision | None = None
        try:
            self._decision = claim.decision()
            indices = range(claim.first, self._decision.at + 1)
        except NotKnown as obstacle:
            indices = stated.tested_indices()
            if not any(map(claim.fails, indices[-len(indices) // 4 :])):
                raise NotKnown(f"{stated.findings()}, but it is not decided: {obstacle}") from None
        self.start: Integer | None = None
        self.counterexample: Integer | None = None
        if self._decision is not None and self._decision.holds():
            self.start = Integer(claim.least_start(self._decision.at))
        else:
            self.counterexample = Integer(next(filter(claim.fails, indices)))

    def __bool__(self) -> bool:
        return self.start is not None

    def _wrong_values(self) -> Iterator[str]:
        """Yield a sentence for each stated first value that the sequence does not have."""
        claim = self._stated.claim
        name = next(iter(claim.sequences))
        for index, formula in self._stated.values:
            if index < self._sequence.offset:
                yield f"The stated value {name}({index}) lies before the first term, and was not used."
                continue
            term, value = self._sequence.term(index, None), TermValues(formula, claim.n)(0)
            if not vanishes(SR(term) - self._sequence.letters(SR(value)), "a first value"):
                yield f"The stated value {name}({index}) = {value} is wrong; the term is {term}."

    def _if_true(self, start: int) -> Iterator[str]:
        claim, stated, n = self._stated.claim, self._stated.start, self._stated.claim.n
        yield f"The claim is true for all {n} >= {start}."
        if start > claim.first:
            what = "fails" if claim.fails(start - 1) else "has no value"
            if stated is not None and stated < start:
                yield f"The stated range {n} >= {stated} is wrong: the claim {what} at {n} = {start - 1}."
            else:
                yield f"It {what} at {n} = {start - 1}."

    def _if_false(self, index: int) -> Iterator[str]:
        claim, stated, n = self._stated.claim, self._stated.start, self._stated.claim.n
        gap = _short(claim.gap(index))
        by = f", where its left side minus its right side is {gap}" if gap else ""
        yield f"The claim is false. It fails first at {n} = {index}{by}."
        if stated is not None and stated > index:
            within = range(stated, stated + TESTED_NUMBERS)
            if stated - index <= LARGEST_OFFSET and (
                later := next(filter(claim.fails, within), None)
            ):
                yield f"In the stated range it fails first at {n} = {later}."
        if self._decision is None:
            last = max(filter(claim.fails, self._stated.tested_indices()))
            yield f"It still fails at {n} = {last}; whether it ever stops failing is not known."
        else:
            yield f"It fails for infinitely many {n}."

    @isolation()
    def _repr_(self) -> str:
        if self.start is not None:
            sentences = self._if_true(int(self.start))
        else:
            sentences = self._if_false(int(self.counterexample or 0))
        return self._sequence.letters.text(" ".join([*sentences, *self._wrong_values()]))

    def _reason(self, decision: Decision) -> list[Paragraph]:
        """Return the steps from the equations of the sequences to the decision."""
        claim, sequence = self._stated.claim, self._sequence
        n, d = claim.n, sequence.fresh("d")
        if decision.reason is Reason.SAME_EQUATION:
            return [
                "Both series obey the same equation. Their difference therefore obeys a linear one, whose "
                "lowest term leaves only finitely many possible valuations. The first terms of the two "
                "sequences agree past all of those, so the difference is zero."
            ]
        if decision.reason is Reason.OWN_RECURRENCE:
            if len(claim.sequences) > 1:
                return [
                    "The two sequences obey the same recurrence, and have the same terms before it starts."
                ]
            return [
                "This is the recurrence of the sequence. Any earlier indices are checked on the terms."
            ]
        paragraphs: list[Paragraph] = ["The proof uses"]
        for name, own in claim.sequences.items():
            paragraphs += _known_forms(own, name)
        paragraphs.append(
            f"Let ${d}({n})$ be the left side of the claim minus its right side. Use the recurrences to "
            f"express all the terms in ${d}({n})$ by the earliest ones, after dividing by any common product that is never zero."
        )
        if decision.reason is Reason.LATE_FAILURE:
            return [
                *paragraphs,
                f"For ${n} >= {decision.at}$ those recurrences can be run in both directions. So if ${d}({n})$ "
                f"were zero for all large ${n}$, it would be zero at ${n} = {decision.at}$, which it is not.",
            ]
        if decision.recurrence is None:
            paragraphs.append(
                f"The result is zero, and no denominator vanishes for ${n} >= {decision.at}$."
            )
        else:
            stop = decision.at + decision.recurrence.order()
            paragraphs += [
                f"Do the same for ${d}({n} + 1)$ and the following values, and eliminate those terms. This gives",
                recurrence_display(sequence, decision.recurrence, d),
                f"Its leading coefficient has no zero in that range, and ${d}({n}) = 0$ for ${decision.at} <= {n} < {stop}$. "
                f"So ${d}({n}) = 0$ for all ${n} >= {decision.at}$.",
            ]
        if self.start is not None and self.start < decision.at:
            paragraphs.append(
                f"For ${self.start} <= {n} < {decision.at}$ the claim is checked on the terms."
            )
        return paragraphs

    @isolation()
    def proof(self) -> Proof:
        """
        Return the argument for the verdict, which prints as text and has LaTeX.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence
            sage: CombinatorialSequence(term="n!").verify("a(n+1) = (n+1)*a(n)").proof()
            Theorem. Let F(z) be the sum of a(n)*z^n for n >= 0, where
                a(n) = n!
            ...
            The result is zero, and no denominator vanishes for n >= 0.
        """
        claim, n = self._stated.claim, self._stated.claim.n
        relation = display(
            self._sequence, "{}", lambda typeset: written_equation(self._stated.relation, typeset)
        )
        if self.start is not None:
            statement = f"Theorem. For all ${n} >= {self.start}$,"
            steps = list[Paragraph]()
        else:
            statement = f"Theorem. The following claim fails at ${n} = {self.counterexample}$."
            gap = SR(claim.gap(int(self.counterexample or 0)))
            steps = [
                f"At ${n} = {self.counterexample}$ its left side minus its right side is",
                display(self._sequence, "{}", gap),
            ]
        if self._decision is not None:
            steps += self._reason(self._decision)
        paragraphs = [*self._premises(), statement, relation, "Proof.", *steps]
        return Proof(Call(self, "proof"), paragraphs, self._sequence.letters)
