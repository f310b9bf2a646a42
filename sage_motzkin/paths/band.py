"""The steps that the paths of one length between two heights can take."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Any

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory
from sage_motzkin._support.step_lists import Steps
from sage_motzkin.counting import congruences
from sage_motzkin.counting.window import open_couplings
from sage_motzkin.engine import cone
from sage_motzkin.weights.step import StepWeights, triple

#: The steps in the order of iteration.
ORDER = (-1, 0, 1)
#: The endings of this length are listed once, and shared by all paths.
ENDING = 6


@dataclass(frozen=True)
class Band:
    """
    The weights on the heights that paths of length ``n`` reach, numbered from ``base``.

    ``weights[step][h]`` belongs to the step that leaves height ``base + h``, and is
    the integer 0 if that step is missing. ``start`` and ``end`` count from ``base`` too,
    and ``end`` is ``None`` if the paths may end anywhere.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.paths.band import Band
        sage: Band.of(StepWeights("k", 1, 2), 2, 10, 10)
        Band(n=2, base=9, start=1, end=1, weights={-1: [0, 2, 2], 0: [0, 1, 0], 1: [9, 10, 0]})
    """

    n: int
    base: int
    start: int
    end: int | None
    weights: dict[int, list[Any]]

    @staticmethod
    def of(rule: StepWeights, n: int, end: int | None, start: int) -> "Band":
        """Return the band of a rule, reading no weight that is out of reach."""
        nonzero = nonzero_test(rule.base_ring())
        if end is None:
            climbs = (
                map(rule.up, range(start, start + n)),
                map(rule.down, range(start - 1, -1, -1)[:n]),
            )
            rise, fall = (sum(1 for _ in takewhile(nonzero, steps)) for steps in climbs)
            top, base = start + rise, start - fall
        else:
            slack, (low, high) = n - abs(end - start), sorted((start, end))
            direct = rule.up if start < end else rule.down
            if slack < 0 or not all(nonzero(direct(h)) for h in range(low, high)):
                return Band(n, 0, 0, 1, {step: [0, 0] for step in ORDER})
            top, base = (
                h + side * sum(1 for _ in islice(open_couplings(rule, h, side), slack // 2))
                for h, side in ((high, 1), (low, -1))
            )

        def weight(h: int, step: int) -> Any:
            left = 0 if end is None else abs(h + step - end)
            if abs(h - start) + 1 + left > n or not base <= h + step <= top:
                return 0
            value = triple(rule).step(h, step)
            return value if nonzero(value) else 0

        weights = {step: [weight(h, step) for h in range(base, top + 1)] for step in ORDER}
        return Band(n, base, start - base, end if end is None else end - base, weights)

    def has(self, h: int, step: int) -> bool:
        """Return whether there is a step from ``h``."""
        value = self.weights[step][h]
        return not isinstance(value, int) or value != 0

    def size(self) -> int:
        """Return the number of heights."""
        return len(self.weights[0])

    def map(self, convert: Callable[[Any], Any]) -> "Band":
        """Return the band with ``convert`` applied to the weight of each step that is there."""
        weights = {
            step: [convert(w) if self.has(h, step) else 0 for h, w in enumerate(row)]
            for step, row in self.weights.items()
        }
        return replace(self, weights=weights)

    def support(self) -> "Band":
        """Return the band in which every step that is there weighs 1."""
        return self.map(lambda _: ZZ.one())

    def span(self, i: int) -> range:
        """Return the heights that a path may have after ``i`` steps."""
        low, high = max(0, self.start - i), min(self.size() - 1, self.start + i)
        if self.end is None:
            return range(low, high + 1)
        return range(max(low, self.end - self.n + i), min(high, self.end + self.n - i) + 1)

    def rule(self) -> StepWeights:
        """Return the integer weights as a rule whose floor is the base."""
        down, level, up = self.weights.values()
        return StepWeights(up, level, [*down[1:], 0])

    def total(self) -> Integer:
        """Return the total weight of the paths, for integer weights."""
        return ZZ(congruences.total_weight(self.rule(), self.n, self.end, self.start))

    def last_row(self) -> list[Any]:
        """Return the totals of the endings of length 0; height `h` has index `h + 1`."""
        return [ZZ(h in self.span(self.n)) for h in range(-1, self.size() + 1)]

    def earlier_row(self, i: int, row: list[Any]) -> list[Any]:
        """Return the totals of the endings after ``i`` steps, from those after ``i + 1``."""
        down, level, up = self.weights.values()
        span, earlier = self.span(i), [ZZ.zero()] * len(row)
        earlier[span.start + 1 : span.start + 1 + len(span)] = cone.step(row, down, level, up, span)
        return earlier

    def _alive(self) -> list[int]:
        """Return for each time the heights from which the end can be reached, as bits."""
        check_memory(
            self.n * (self.size() / 8 + ELEMENT_BYTES), "listing these paths", "choose a smaller n"
        )
        down, level, up = (
            int("".join("01"[self.has(h, step)] for h in reversed(range(self.size()))), 2)
            for step in ORDER
        )
        alive = [sum(1 << h for h in self.span(self.n))]
        for i in reversed(range(self.n)):
            later = alive[-1]
            reached = (later << 1 & down) | (later & level) | (later >> 1 & up)
            alive.append(reached & (1 << self.span(i).stop) - 1)
        return alive[::-1]

    def _walks(self, alive: list[int], h: int, times: range) -> Iterator[tuple[Steps, int]]:
        """Yield in order the steps at ``times`` that can be completed, and where they arrive."""
        steps: list[int] = []
        step = -1
        while True:
            if len(steps) == len(times):
                yield tuple(steps), h
                step = 2
            if step > 1:
                if not steps:
                    return
                h -= steps[-1]
                step = steps.pop() + 1
            elif self.has(h, step) and alive[times[len(steps)] + 1] >> h + step & 1:
                steps.append(step)
                h, step = h + step, -1
            else:
                step += 1

    def paths(self) -> Iterator[Steps]:
        """
        Yield the paths in lexicographic order.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: from sage_motzkin.paths.band import Band
            sage: list(Band.of(StepWeights(1, 0, 1), 4, 0, 0).paths())
            [(1, -1, 1, -1), (1, 1, -1, -1)]
        """
        alive, cut = self._alive(), max(0, self.n - ENDING)
        if not alive[0] >> self.start & 1:
            return
        endings: dict[int, list[Steps]] = {}
        for opening, h in self._walks(alive, self.start, range(cut)):
            if h not in endings:
                endings[h] = [steps for steps, _ in self._walks(alive, h, range(cut, self.n))]
            for ending in endings[h]:
                yield opening + ending
