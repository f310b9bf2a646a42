"""Probabilities, distributions and means, with the absolute error lowered until the relative one is met."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import accumulate, pairwise
from typing import TypeGuard

from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall, RealBallField
from sage.structure.element import RingElement, Vector, parent

from sage_motzkin._support.aliases import Scalar, StartLike, Times
from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.balls import rounded
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.limits import MOST_PRECISION, MOST_STATES
from sage_motzkin._support.memory import check_memory
from sage_motzkin._support.rings import FLOAT_RINGS
from sage_motzkin._support.scalars import as_element
from sage_motzkin.birth_death.affine_rates import AffineRates
from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.reals import as_float, compare, double, increasing, nonnegative
from sage_motzkin.birth_death.transient.evolution import BLIND_SECONDS, Evolution, Snapshot
from sage_motzkin.birth_death.transient.forecast import leading_zeros
from sage_motzkin.birth_death.transient.mean_bound import mean_bound
from sage_motzkin.birth_death.transient.truncation import Law

#: The floats of an initial law may miss the sum 1 by this much; they are then divided by their sum.
SLACK = 1e-9


class _TooCoarse(Exception):
    """A value is too small to be seen with the bits that are being tried."""

    def __init__(self, needed: int) -> None:
        self.needed = needed


def is_several(value: object) -> TypeGuard[Iterable[Scalar]]:
    """Return whether ``value`` is a collection rather than one number."""
    value = as_element(value)
    if hasattr(value, "parent"):
        return isinstance(value, Vector)
    return isinstance(value, Iterable) and not (isinstance(value, str) or callable(value))


def read_law(start: StartLike) -> Law:
    """
    Return the law of a state, of a dictionary from states to chances, or of a list of chances.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.transient.laws_in_time import read_law
        sage: read_law({3: 1/4, 5: "0.75"})
        Law(first=3, masses=[1/4, 0, 3/4])
    """
    if not is_several(start):
        return Law(nonnegative_integer(start, "start"), [QQ.one()])
    given = dict(start if isinstance(start, Mapping) else enumerate(start))
    chances: dict[int, RingElement] = {}
    for state, chance in given.items():
        k, mass = nonnegative_integer(state, "a state"), nonnegative(chance, f"start[{state}]")
        if mass not in QQ:
            raise ValueError(f"start[{k}] = {mass} is not rational; give fractions or floats")
        chances |= {k: QQ(mass)} if mass else {}
    total = sum(chances.values())
    floats = any(isinstance(parent(as_element(c)), FLOAT_RINGS) for c in given.values())
    if abs(total - 1) > (SLACK if floats else 0):
        shown = float(total) if floats else total
        raise ValueError(f"the initial law sums to {shown}, not 1; divide it by its sum")
    states = range(min(chances), max(chances) + 1)
    if states.stop - states.start > MOST_STATES:
        raise ValueError(
            f"the initial law spans more than the limit of {MOST_STATES} states; split it"
        )
    return Law(states.start, [chances.get(k, 0) / total for k in states])


def read_times(t: Times) -> list[RingElement]:
    """Return one time or several as a list of exact numbers."""
    t = as_element(t)
    if t is Infinity:
        raise ValueError("t must be finite; stationary_probability() gives the limit")
    times = [nonnegative(time, "t") for time in (t if is_several(t) else [t])]
    for time in times:
        as_float(time, "t")
    same: dict[RingElement, RingElement] = {}  # one number may be written in two ways
    for before, time in pairwise(increasing(times)):
        if not compare(before, time):
            same[time] = same.get(before, before)
    return [same.get(time, time) for time in times]


class Transient:
    """
    The answers about one process and initial law, with ``prec`` correct bits.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.rates import Rates
        sage: from sage_motzkin.birth_death.transient.laws_in_time import Transient, read_law
        sage: Transient(Rates(3, 0), read_law(1), 53).means([2])[0].contains_exact(7)
        True
    """

    def __init__(self, rates: Rates, law: Law, prec: int) -> None:
        self._rates, self._law, self._prec = rates, law, prec
        self._starts = [k for k, mass in zip(law.states(), law.masses) if mass]

    def _solve(
        self,
        times: list[RingElement],
        read: Callable[[Snapshot, RingElement], list[RealBall]],
        bits: int,
        rare: int | None,
        target: int | None = None,
    ) -> list[list[RealBall]]:
        """
        Return what ``read`` takes from the law at each time, once all of it is accurate.

        The chance of the state ``rare`` is among those values, and tells how many bits they need.
        """
        law, goal = self._law, self._prec + 3
        initial = [*map(RealBallField(goal + 30), law.masses)]
        snapshots = {QQ.zero(): Snapshot(law.states(), initial, RBF.zero(), 0)}
        evolution, answers = Evolution(self._rates, law, self._prec, target), {}
        while waiting := increasing({t for t in times if t not in answers}):
            later = [t for t in waiting if t]
            if rare is not None and evolution.spent <= BLIND_SECONDS:
                evolution.look_ahead = partial(self._look_ahead, rare, later, bits)
            try:
                snapshots |= dict(zip(later, evolution.snapshots(later, bits)))
            except _TooCoarse as short:
                bits, rare = short.needed, None
                continue
            worst = goal
            for t in waiting:
                balls = read(snapshots[t], t)
                accuracy = min(b.accuracy() for b in balls)
                if accuracy >= goal:
                    answers[t] = [rounded(b, self._prec) for b in balls]
                worst = min(worst, accuracy)
            bits += goal - worst + 8 if worst > 1 else bits
        return [answers[t] for t in times]

    def _look_ahead(self, k: int, times: list[RingElement], bits: int) -> None:
        """Raise if ``bits`` are too few for the chance of state ``k`` at the first or the last time."""
        needed = self._prec + max(self._depth(k, t) for t in {times[0], times[-1]})
        if needed > bits:
            raise _TooCoarse(needed + 32)

    def _depth(self, k: int, t: RingElement) -> int:
        """Return about how many bits it takes to tell the chance of state ``k`` from 0."""
        bits = leading_zeros(self._rates, self._law, k, double(t))
        if bits > MOST_PRECISION:
            raise ValueError(
                f"out of reach: the chance of state {k} at time {t} is below about 2^-{bits:.3g}, "
                f"past the limit of {MOST_PRECISION} bits; ask for probability() of a likelier state"
            )
        return int(bits)

    def probabilities(self, k: int, times: list[RingElement]) -> list[RealBall]:
        """Return the chance of state ``k`` at each time."""
        below, above = [i for i in self._starts if i <= k], [i for i in self._starts if i > k]
        if not any(self._rates.connects(start, k) for start in below[-1:] + above[:1]):
            return [rounded(RBF.zero(), self._prec)] * len(times)
        # Mass too far off to come back may be dropped, unless it could explode and start anew.
        target = k if self._rates.birth.has_degree_at_most(1) else None
        rows = self._solve(times, lambda law, _: [law.probability(k)], self._prec + 32, k, target)
        return [value for (value,) in rows]

    def distributions(self, times: list[RingElement]) -> list[list[RealBall]]:
        """Return the chances from state 0 on, at each time."""
        check_memory(300 * self._starts[-1] * len(times), "the distribution", "use probability()")
        small = RBF(2) ** -self._prec

        def read(law: Snapshot, t: RingElement) -> list[RealBall]:
            above = accumulate(reversed(law.masses), initial=law.lost)
            negligible = sum(mass < small for mass in above) - 1
            top = law.states[-1] - max(negligible, 0)
            reached = self._rates.reachable(self._starts, top)
            return [law.probability(k) if k in reached else RBF.zero() for k in range(top + 1)]

        lowest = self._rates.last_zero("death", 0, self._starts[0]) or 0
        return self._solve(times, read, 2 * self._prec + 12, lowest)

    def means(self, times: list[RingElement]) -> list[RealBall]:
        """Return the expected state at each time."""
        if self._starts == [0] and not self._rates.connects(0, 1):
            return [rounded(RBF.zero(), self._prec)] * len(times)
        self._rates.require_numbers()
        affine = AffineRates.find(self._rates)
        try:  # a closed form reads the rates of all states
            self._rates.check_reachable(self._starts if affine else [])
        except (DoesNotExist, NotKnown):
            affine = None
        if affine is not None and affine.mu.is_trivial_zero():
            initial = sum(k * mass for k, mass in zip(self._law.states(), self._law.masses))
            return [affine.mean(initial, t, self._prec) for t in times]

        def read(law: Snapshot, t: RingElement) -> list[RealBall]:
            total = sum((k * mass for k, mass in zip(law.states, law.masses)), 0 * law.masses[0])
            return [total.add_error(law.lost * mean_bound(self._rates, law.top, t)) if t else total]

        fades = affine is not None and affine.dies_out()  # then the chance of state 1 falls as fast
        rows = self._solve(times, read, self._prec + 40, 1 if fades else None)
        return [value for (value,) in rows]
