r"""
The decision whether a relation between terms holds for all large `n`

Let `b(n)` be the left side of the relation minus its right side. If the sequences in it have
recurrences, `b(n) = w(n) \cdot v(n)`, where `w` is a vector of rational functions and `v(n)` holds
products of a few consecutive terms. From some index `r` on, `v(n + 1)` is an invertible matrix times `v(n)`.

If `w` is zero, the relation holds. Otherwise `b` obeys a recurrence, and it vanishes for ever once it
vanishes at as many consecutive indices as the order of that recurrence. Conversely, if `b` vanishes for all
large `n`, then `v(n)` lies in a subspace that the matrices preserve in both directions, so `b` vanishes
from `r` on. Hence one failure at or after `r` shows that the relation fails infinitely often.
"""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from functools import cache, partial
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown, NotProved
from sage_motzkin._support.limits import LARGEST_OFFSET, LONGEST_EQUATION
from sage_motzkin._support.rings import has_exact_numbers, split_ring
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin._support.typesetting import spelled_out
from sage_motzkin.definitions.term_closure import TermAlgebra
from sage_motzkin.definitions.term_values import TermValues
from sage_motzkin.definitions.trees import calls_of, free_names
from sage_motzkin.proofs.uniqueness import deciding_dilated_terms, deciding_terms, series_terms
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.series.kinds.riccati_kind import RiccatiSeries
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.proved_series import remembered

#: The indices at which a relation is tried before a proof is looked for.
TRIED_INDICES = 12


class _NoSuchTerm(DoesNotExist):
    """A relation reads a term that its sequence does not have."""


class Reason(Enum):
    """Why a relation holds for all large `n`, or why it does not."""

    #: The recurrences of the sequences reduce the relation to 0 = 0.
    IDENTITY = auto()
    #: The difference of the sides obeys a recurrence, and starts with enough zeros.
    ENOUGH_ZEROS = auto()
    #: The two sequences solve one equation, and have the same first terms.
    SAME_EQUATION = auto()
    #: The relation is the nonlinear recurrence that its sequences are known to obey.
    OWN_RECURRENCE = auto()
    #: The relation fails past the singular indices, and so it fails infinitely often.
    LATE_FAILURE = auto()


class Decision(NamedTuple):
    """
    The ``reason`` for which a relation holds from the index ``at`` on, or fails there and without end.

    The difference of its sides may be known to obey a ``recurrence``, in the index of the relation.
    """

    reason: Reason
    at: int
    recurrence: LinearRecurrence | None = None

    def holds(self) -> bool:
        return self.reason is not Reason.LATE_FAILURE


def _term_function(sequence: KnownSequence) -> Callable[[int], RingElement]:
    terms = remembered(sequence.terms)

    def term(n: int) -> RingElement:
        if n < sequence.offset:
            raise _NoSuchTerm(f"there is no term at the index {n}")
        if sequence.length is not None:
            if n - sequence.offset >= sequence.length:
                raise _NoSuchTerm(f"the term at the index {n} is not known")
            return sequence.term(n, None)
        if n - sequence.offset > 10 * LARGEST_OFFSET:
            raise NotKnown(f"the claim reads the term at the index {n}, which is too far out")
        return terms(n - sequence.offset + 1)[-1]

    return term


def proved_recurrence(sequence: KnownSequence) -> LinearRecurrence:
    """Return the shortest recurrence of a sequence over its field, or raise ``NotKnown``."""
    series, reindexing = sequence.series()
    if not series.lift.is_rational() or series.recurrence is None:
        raise NotKnown("the sequence has no known linear recurrence with polynomial coefficients")
    return series.recurrence.reindexed(reindexing)


def own_recurrence(
    sequence: KnownSequence, name: str, index: Expression
) -> tuple[Expression, int] | None:
    """Return the difference of the sides of the recurrence that came with a sequence, and its start."""
    if (form := sequence.given_form("recurrence")) is None or not isinstance(
        form.expression, Expression
    ):
        return None
    difference = (form.expression.lhs() - form.expression.rhs()).subs({sequence.symbol("n"): index})
    return difference.substitute_function(function(sequence.fresh("a")), function(name)), form.start


def are_proportional(ours: Expression, theirs: Expression, name: str) -> bool:
    """Return whether two relations in the sequence ``name`` are the same, once their denominators are cleared."""
    calls = {repr(call): call for call in (*calls_of(ours, name), *calls_of(theirs, name))}
    symbols = {call: SR.var(f"y{i}_") for i, call in enumerate(calls.values())}
    ours, theirs = (x.subs(symbols) for x in (ours, theirs))
    if not (ours.is_rational_expression() and theirs.is_rational_expression()):
        return bool((ours - theirs).expand().is_trivial_zero())
    return (
        not ours.is_trivial_zero()
        and not (theirs.numerator() / ours.numerator()).normalize().variables()
    )


class Claim:
    """
    The relation ``difference`` = 0 in the index ``n``, between the ``sequences`` that it calls by name.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.proofs.claims import Claim
        sage: from sage_motzkin.sequences.known_sequence import PathTotals
        sage: a, n = function("a"), var("n")
        sage: factorials = PathTotals(StepWeights("k + 1", "2k + 1", "k + 1"))
        sage: claim = Claim(a(n) - n*a(n - 1), n, {"a": factorials})
        sage: claim.first, claim.decision().holds()
        (1, True)
    """

    def __init__(
        self, difference: Expression, n: Expression, sequences: Mapping[str, KnownSequence]
    ) -> None:
        self.difference, self.n, self.sequences = difference, n, sequences
        self._terms = {name: _term_function(sequence) for name, sequence in sequences.items()}
        self._value = cache(TermValues(difference, n, self._terms))
        #: The least index at which the relation reads no term below an offset, as far as its form shows.
        self.first = self._first_index()

    def _first_index(self) -> int:
        bounds = []
        for name, sequence in self.sequences.items():
            for call in calls_of(self.difference, name):
                (index,) = call.operands()
                slope, constant = index.diff(self.n).expand(), index.subs({self.n: 0})
                if slope in ZZ and ZZ(slope) > 0 and constant in ZZ:
                    bounds.append(int(-((ZZ(constant) - sequence.offset) // ZZ(slope))))
        return max(bounds, default=max(sequence.offset for sequence in self.sequences.values()))

    def reach(self) -> int:
        """Return the greatest `s` for which the relation reads a term at `n + s`."""
        gaps = (
            (call.operands()[0] - self.n).expand()
            for call in calls_of(self.difference, *self.sequences)
        )
        return max((int(ZZ(gap)) for gap in gaps if gap in ZZ), default=0)

    def has_parameters(self) -> bool:
        return bool(self._names())

    def _names(self) -> set[str]:
        own = (split_ring(sequence.ring)[1] for sequence in self.sequences.values())
        return (free_names(self.difference) - {str(self.n)}).union(*own)

    def gap(self, index: int) -> RingElement | None:
        """Return the left side minus the right side at an index, or ``None`` if it has no value there."""
        try:
            return self._value(index)
        except DoesNotExist:
            return None

    def fails(self, index: int) -> bool:
        """Return whether both sides have values at an index, and those differ."""
        return (gap := self.gap(index)) is not None and not vanishes(gap, "the claim")

    def least_start(self, index: int) -> int:
        """Return the least index from which the relation holds, given that it holds from ``index`` on."""
        while index > self.first and self.gap(index - 1) is not None and not self.fails(index - 1):
            index -= 1
        return index

    def _checked(self, index: int) -> int:
        """Return an index, if the terms up to it may be computed."""
        most = LONGEST_EQUATION // 10 if self.has_parameters() else LARGEST_OFFSET
        if index - self.first > most:
            raise NotKnown(f"a proof would need the terms up to the index {index}")
        return index

    def _in_known_sequences(self) -> tuple[Expression, dict[str, LinearRecurrence], int]:
        """Return the difference with formulas for sequences that have no recurrence, the recurrences, and a start."""
        difference, known, start = self.difference, dict[str, LinearRecurrence](), self.first
        for name, sequence in self.sequences.items():
            try:
                known[name] = proved_recurrence(sequence)
                continue
            except NotKnown:
                if (factors := sequence.factored_terms()) is None:
                    raise
            weight, own = spelled_out(factors.weight), sequence.symbol("n")
            if factors.inner is not None:
                known[name] = proved_recurrence(factors.inner)
            values = {}
            for call in calls_of(difference, name):
                (index,), inner = call.operands(), 1 if factors.inner is None else call
                slope, constant = index.diff(self.n).expand(), index.subs({self.n: 0})
                if slope not in ZZ or ZZ(slope) <= 0 or constant not in ZZ:
                    raise NotKnown(
                        f"the index in {call} must be an integer that rises with {self.n}"
                    )
                values[call] = weight.subs({own: index}) * inner
                start = max(start, int(-((ZZ(constant) - factors.start) // ZZ(slope))))
            difference = difference.subs(values)
        return difference, known, start

    def _by_own_recurrence(self) -> Decision | None:
        """Return the decision for a claim that restates the nonlinear recurrence of its one sequence."""
        (name, sequence), *others = self.sequences.items()
        if others or (found := own_recurrence(sequence, name, self.n + self.reach())) is None:
            return None
        if not are_proportional(self.difference, found[0], name):
            return None
        return Decision(Reason.OWN_RECURRENCE, max(self.first, found[1] - self.reach()))

    def decision(self) -> Decision:
        """Return whether the relation holds for all large indices, or raise ``NotKnown``."""
        try:
            return self._by_linear_recurrences()
        except NotKnown:
            if (decision := self._by_own_recurrence()) is None:
                raise
            return decision

    def _by_linear_recurrences(self) -> Decision:
        if not all(has_exact_numbers(sequence.ring) for sequence in self.sequences.values()):
            raise NotKnown("a claim is decided only for exact terms in characteristic zero")
        difference, known, start = self._in_known_sequences()
        fields = (x.coefficients[0].base_ring() for x in known.values())
        names = self._names().union(*(split_ring(field)[1] for field in fields))
        algebra = TermAlgebra(rational_functions(names), self.n, self.first, known)
        algebra.require(start - self.first)
        if not (element := algebra.quotient_element(difference)):
            return Decision(Reason.IDENTITY, self._checked(self.first + algebra.start))
        regular = self._checked(self.first + algebra.reversible_from())
        indices, recurrence = range(regular, regular + TRIED_INDICES), None
        if not any(map(self.fails, indices)):
            recurrence = algebra.recurrence(element).from_index(-self.first)
            begin = self._checked(max(recurrence.start - recurrence.order(), regular))
            indices = range(begin, begin + recurrence.order())
        if (failure := next(filter(self.fails, indices), None)) is not None:
            return Decision(Reason.LATE_FAILURE, failure)
        if None in map(self.gap, indices):
            raise NotKnown(f"the claim has no value at an index near {indices.start}")
        return Decision(Reason.ENOUGH_ZEROS, indices.start, recurrence)


class Equality(Claim):
    """The claim that two sequences, which it calls by the given ``names``, have the same terms."""

    def __init__(
        self, ours: KnownSequence, theirs: KnownSequence, names: tuple[str, str] = ("a_", "b_")
    ) -> None:
        n, (a, b) = ours.symbol("n"), map(function, names)
        super().__init__(a(n) - b(n), n, dict(zip(names, (ours, theirs))))

    def _by_own_recurrence(self) -> Decision | None:
        """Return the decision for two sequences with the same nonlinear recurrence, which defines one of them."""
        ours, theirs = (
            own_recurrence(sequence, "a_", self.n) for sequence in self.sequences.values()
        )
        forms = (sequence.given_form("recurrence") for sequence in self.sequences.values())
        if ours is None or theirs is None or not any(form and form.is_definition for form in forms):
            return None
        stop = self._checked(max(ours[1], theirs[1]))
        if not are_proportional(ours[0], theirs[0], "a_") or any(
            map(self.fails, range(self.first, stop))
        ):
            return None
        if len({sequence.offset for sequence in self.sequences.values()}) > 1:
            return None
        return Decision(Reason.OWN_RECURRENCE, self.first)

    def _deciding_terms(self) -> int:
        """Return a number of first terms that decides, if both series obey the same equation."""
        z, f, g = SR.var("z_, f_, g_")
        equations = []
        for sequence in self.sequences.values():
            series, reindexing = sequence.series()
            if not isinstance(series, RiccatiSeries) or not sequence.offset == self.first >= 0:
                raise NotProved("the two sequences have no recurrences, and no equation in common")
            if series.moves() and (reindexing.spacing != 1 or not series.lift.is_rational()):
                raise NotProved("an equation has a root in the argument of its series")
            move = [series.lift.expression(series.lift.field(x)) for x in series.equation.move]
            equations.append([*series.equation.coefficients(reindexing, z), *move])
        if not all(vanishes(x - y, "a coefficient") for x, y in zip(*equations)):
            raise NotProved("the two sequences have no recurrences, and their equations differ")
        A, a, b, c, d, q, kappa = equations[0]
        terms = partial(series_terms, next(iter(self.sequences.values())))
        if not vanishes(q - 1, "the dilation"):
            return deciding_dilated_terms((a, b, c), q, z, terms)
        # The moved series is F - kappa*z^2*F' + ..., and the later terms do not reach the lowest one.
        moved = f - kappa * z**2 * g
        return deciding_terms(A * g + a * f * moved + b * f + c * moved + d, (z, f, g), terms)

    def decision(self) -> Decision:
        try:
            return super().decision()
        except NotKnown:
            count = self._checked(self.first + self._deciding_terms())
        if any(map(self.fails, range(self.first, count))):
            raise NotProved("the two series are different solutions of one equation")
        return Decision(Reason.SAME_EQUATION, self.first)


def are_same(ours: KnownSequence, theirs: KnownSequence) -> Decision:
    """Return the reason why two sequences with one offset are equal, or raise ``NotKnown``."""
    claim = Equality(ours, theirs)
    decision = claim.decision()
    if not decision.holds() or claim.least_start(decision.at) != claim.first:
        raise NotProved("the two sequences differ")
    return decision
