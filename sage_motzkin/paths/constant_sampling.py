r"""
Paths of constant weights, drawn exactly in linear time

The numbers of the steps are drawn first. A path from height `a` to `b` whose lowest height is
`c` becomes a path from 0 to `e = a + b - 2c` when the `a - c` steps that reach a new low are
turned up. Such a path is a shuffle of its steps, rotated by the cycle lemma [DM1947]_.

With `u \ge d` steps in the two directions, the share of all shuffles that have `e = u - d + 2i` is
`\frac{u - d + 1 + 2i}{u + 1 + i} \prod_{j < i} \frac{d - j}{u + 1 + j}`, and the floor allows
`i \le \min(a, b)`. So `d` and `i` are drawn by rejection, with exact coins.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import accumulate, compress, count, islice
from random import Random
from typing import Any

import numpy as np
from sage.arith.misc import gcd
from sage.categories.sets_cat import EmptySetError
from sage.misc.randstate import current_randstate
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.structure.element import RingElement

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.step_lists import Steps
from sage_motzkin.paths.sampling import positive_ball
from sage_motzkin.weights.step import StepWeights, triple, unrounded


def _coin(chance: Callable[[int], RealBall], source: Random) -> bool:
    """Return true with a chance that is known as a ball at each precision."""
    digits, bits = ZZ(source.getrandbits(64)), 64
    while True:
        scaled = chance(bits + 64) << bits
        if scaled >= digits + 1 or scaled <= digits:
            return bool(scaled >= digits + 1)
        digits, bits = (digits << bits) + source.getrandbits(bits), 2 * bits


class _LogConcave:
    """A law on 0, ..., ``last`` whose logarithm, given as a ball up to a constant, is concave."""

    def __init__(self, logarithm: Callable[[int, int], RealBall], last: int) -> None:
        self._log, self._last = logarithm, last
        self.mode = bisect_left(
            range(last), True, key=lambda x: (logarithm(x + 1, 200) - logarithm(x, 200)).mid() <= 0
        )
        top, self._width = logarithm(self.mode, 200) - 1, 1
        while any(
            0 <= x <= last and not logarithm(x, 200) < top
            for x in (self.mode - self._width, self.mode + self._width)
        ):
            self._width *= 2

    def draw(self, source: Random) -> int:
        """The law at least halves with each width, so blocks with halving chances lie above it."""
        while True:
            block = next(j for j in count() if source.getrandbits(1))
            offset = block * self._width + source.randrange(self._width)
            x = self.mode + offset if source.getrandbits(1) else self.mode - offset - 1

            def chance(bits: int, x: int = x, block: int = block) -> RealBall:
                return (self._log(x, bits) - self._log(self.mode, bits)).exp() << block - 1

            if 0 <= x <= self._last and _coin(chance, source):
                return x


class ConstantSampler:
    """
    Random paths of length ``n`` whose down, level and up steps have these nonnegative ``weights``.

    EXAMPLES::

        sage: from sage_motzkin.paths.constant_sampling import ConstantSampler
        sage: ConstantSampler([ZZ(5), ZZ(0), ZZ(1)], 3, 0, 1).draw() in [(1, -1, -1), (-1, 1, -1)]
        True
    """

    def __init__(self, weights: Sequence[RingElement], n: int, end: int, start: int) -> None:
        self._n, self._end, self._start, gap = n, end, start, abs(end - start)
        down, level, up = (nonzero_test(w.parent())(w) for w in weights)
        for w in compress(weights, (down, level, up)):
            positive_ball(w, 53)
        most = (n - gap) // 2 if up and down else 0
        if (
            n < gap
            or (gap and not (up if end > start else down))
            or (not level and gap + 2 * most != n)
        ):
            raise EmptySetError("there is no path to draw")

        @cache
        def tilt(bits: int) -> RealBall:
            d, g, u = (RealBallField(bits)(positive_ball(w, bits)) for w in weights)
            return (d * u / g**2).log()

        def logarithm(extra: int, d: int, bits: int) -> RealBall:
            sizes = (d, d + gap + extra, n - gap - 2 * d)
            return d * tilt(bits) - sum(RealBallField(bits)(size + 1).log_gamma() for size in sizes)

        self._law, self._fixed = None, most
        if level and most:
            self._law = _LogConcave(partial(logarithm, 0), most)
        #: Whether the floor rejects most shuffles, so that `i` is proposed and not waited for.
        self._tight = (start + 1) * (end + 1) < gap + (self._law.mode if self._law else most)
        if self._law and self._tight:
            self._law = _LogConcave(partial(logarithm, 1), most)

    def _counts(self, source: Random) -> tuple[int, int]:
        """Return `d` and `i`."""
        gap, room = abs(self._end - self._start), min(self._start, self._end)
        while True:
            d = self._law.draw(source) if self._law else self._fixed
            survives = (source.randrange(d + gap + 1 + j) < d - j for j in count())
            if not self._tight:
                if (
                    i := next((j for j in range(room + 1) if not next(survives)), None)
                ) is not None:
                    return d, i
                continue
            pick = source.randrange((room + 1) * (gap + room + 1))
            i = bisect_left(range(room + 1), True, key=lambda j: (j + 1) * (gap + j + 1) > pick)
            if source.randrange(d + gap + 1 + i) <= d + gap and all(islice(survives, i)):
                return d, i

    def draw(self) -> Steps:
        """Return the steps of one path."""
        source, gap = current_randstate().python_random(), abs(self._end - self._start)
        d, i = self._counts(source)
        rise, falls = gap + 2 * i, d - i
        kinds = np.array([1, -1, 0], np.int8)  # small types keep a long path in the cache
        steps = np.repeat(kinds, [falls + rise + 1, falls, self._n - 2 * falls - rise])
        np.random.default_rng(source.getrandbits(128)).shuffle(steps)
        # The good rotations start after the last visits to the rise + 1 lowest heights.
        heights = np.cumsum(steps, dtype=np.int32) - steps
        cut = np.flatnonzero(heights == heights.min() + source.randrange(rise + 1))[-1]
        steps = np.concatenate([steps[cut + 1 :], steps[:cut]])
        before = np.cumsum(steps, dtype=np.int32) - steps
        lowest_later = np.minimum.accumulate((before + steps)[::-1])[::-1]
        leaving = np.flatnonzero(lowest_later > before)  # the last step out of each height
        steps[leaving[: i + max(self._start - self._end, 0)]] = -1
        return tuple(steps.tolist())


class MeanderSampler:
    """
    Random paths with any end, for integer weights of which the up weight is not the lesser.

    A walk that falls below the floor starts again, which takes linear time in all [BPS1994]_.
    """

    def __init__(self, weights: Sequence[int], n: int, start: int) -> None:
        self._cuts, self._n, self._start = [*accumulate(weights)], n, min(start, n)

    def draw(self) -> Steps:
        """Return the steps of one path."""
        source = np.random.default_rng(current_randstate().python_random().getrandbits(128))
        parts, done, height = list[Any](), 0, self._start
        while done < self._n:
            picks = source.integers(self._cuts[-1], size=min(done + 16, self._n - done))
            steps = np.searchsorted(self._cuts, picks, side="right") - 1
            heights = height + np.cumsum(steps)
            parts, done, height = [*parts, steps], done + len(steps), heights[-1]
            if heights.min() < 0:
                parts, done, height = [], 0, self._start
        return tuple(np.concatenate(parts).tolist()) if parts else ()


def linear_sampler(
    rule: StepWeights, n: int, end: int | None, start: int
) -> ConstantSampler | MeanderSampler | None:
    """Return a sampler that needs no table, if the weights of ``rule`` allow one."""
    w = triple(unrounded(rule))
    if w.exceptions() or any(f.degree() != 0 for f in w):
        return None
    weights = [f(0) for f in reversed(w)]
    if end is not None:
        return ConstantSampler(weights, n, end, start)
    if w.up.ring in (ZZ, QQ) and 0 <= weights[0] <= weights[2] and weights[1] >= 0 and any(weights):
        whole = [int(x / QQ(gcd(weights))) for x in weights]
        return MeanderSampler(whole, n, start) if sum(whole) < 2**63 else None
    return None
