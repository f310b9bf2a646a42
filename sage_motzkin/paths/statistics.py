"""Generating polynomials of the statistics that can be read step by step, alone or jointly."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import add, lshift, mul
from typing import Any, cast

from sage.arith.functions import lcm
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.progress import tracked
from sage_motzkin.engine.packing import Packing
from sage_motzkin.paths.band import ORDER, Band
from sage_motzkin.paths.element import MotzkinPath

#: What a step adds to a statistic, given the height that it reaches.
_GAINS: dict[str, Callable[[int, int], int]] = {
    "area": lambda step, h: h,
    "returns": lambda step, h: h == 0,
    "up_steps": lambda step, h: step == 1,
    "level_steps": lambda step, h: step == 0,
    "down_steps": lambda step, h: step == -1,
}
#: The step that completes a turn, after the opposite step.
_TURNS = {"peaks": -1, "valleys": 1}
STATISTICS = ["area", "height", *_TURNS, *[*_GAINS][1:]]


def statistic_of(path: MotzkinPath, name: str) -> int:
    """Return the value of a named statistic on one path."""
    if name in _GAINS:
        first = path.heights()[0] * (name == "area")
        return first + sum(map(_GAINS[name], path.steps(), path.heights()[1:]))
    return int(path.height()) if name == "height" else len(getattr(path, name)())


def _transfer(band: Band, one: Any, gain: Callable[[int, int], int], turns: dict[int, int]) -> Any:
    """Return the sum of the weights of the paths, each shifted left by what its steps gain."""
    zero, size = one * 0, band.size()
    # Height h has index h + 1, and the lists are aligned by the height that a step reaches.
    weights = {s: [*[0] * (s > 0), *band.weights[s][s < 0 :], 0] for s in ORDER}
    gains = {s: [gain(s, band.base + h) for h in range(size)] for s in ORDER}
    moves = [s for s in ORDER if any(band.has(h, s) for h in range(size))]
    ones = {s: all(w == 1 for w in band.weights[s] if w) for s in ORDER}
    total = [one if h == band.start else zero for h in range(-1, size + 1)]
    sources = dict.fromkeys(ORDER, total)
    for i in tracked(range(1, band.n + 1), "steps", band.n > 50):
        span, arrivals = band.span(i), {}
        for s in moves:
            cells = sources[s][span.start + 1 - s : span.stop + 1 - s]
            if not (ones[s] and all(weights[s][max(span.start, s) : min(span.stop, size + s)])):
                cells = [*map(mul, cells, weights[s][span.start : span.stop])]
            shifts = gains[s][span.start : span.stop]
            arrivals[s] = [*map(lshift, cells, shifts)] if any(shifts) else cells

        def row(turn: int, span: range = span, arrivals: dict[int, Any] = arrivals) -> list[Any]:
            parts = [
                [x << turns[turn] for x in cells] if turn == -s != 0 else cells
                for s, cells in arrivals.items()
            ]
            cells = reduce(partial(map, add), parts) if parts else [zero] * len(span)
            return [*[zero] * (span.start + 1), *cells, *[zero] * (size + 1 - span.stop)]

        total = row(0)
        sources = {s: row(s) if turns.get(s) else total for s in ORDER}
    return sum(total, zero) if band.end is None else total[band.end + 1]


def _by_ceilings(band: Band, ring: Parent) -> dict[int, RingElement]:
    r"""
    Return the total weight by greatest height, for paths with a fixed end.

    Raising the ceiling to `h` adds `\Pi_a \Pi_b/(\Pi_h \Pi_{h+1})` times couplings, for the ends `a` and `b`.
    """
    (down, level, up), polynomials = band.weights.values(), PolynomialRing(ring, "z_")
    low, high = sorted((band.start, cast(int, band.end)))
    weight = prod(up[low:high] if band.start == low else down[low + 1 : high + 1], ring.one())
    before, current, ends, totals = polynomials.zero(), polynomials.one(), polynomials.one(), {}
    for h in range(band.size()):
        link = ring(up[h - 1] * down[h]) if h else ring.zero()
        ends *= current ** ((h == low) + (h == high))
        before, current = current, current - (current * ring(level[h]) << 1) - (before * link << 2)
        if h >= high and (size := band.n - (2 * h - high - low) + 1) > 0:
            weight *= link if h > high else 1
            quotient = before._mul_trunc_(current, size).inverse_series_trunc(size)
            totals[band.base + h] = weight * sum(
                c * quotient[size - 1 - i] for i, c in enumerate(ends.list()[:size])
            )
    return totals


def _stepwise(band: Band, names: Sequence[str], ring: Parent) -> dict[tuple[int, ...], RingElement]:
    """Return the total weight by the values of statistics other than the height."""
    degrees = [(band.n + 1) * (band.base + band.size()) if x == "area" else band.n for x in names]
    packing, scale, unit = Packing.of(degrees, 0), ZZ.one(), 1
    one = PolynomialRing(ring, "x_").one()
    if ring in (ZZ, QQ):
        scale = lcm([QQ(w).denominator() for row in band.weights.values() for w in row])
        band, one = band.map(lambda w: ZZ(w * scale)), ZZ.one()
        packing = Packing.of(degrees, band.map(abs).total())
        unit = 8 * packing.width

    def shift(values: Iterable[int]) -> int:
        return unit * packing.place([*map(int, values)])

    def gain(step: int, h: int) -> int:
        return shift(_GAINS[x](step, h) if x in _GAINS else 0 for x in names)

    turns = {s: shift(x == name for x in names) for name, s in _TURNS.items()}
    first = shift((band.base + band.start) * (x == "area") for x in names)
    total = _transfer(band, one << first, gain, turns)
    if ring not in (ZZ, QQ):
        return packing.terms(total.dict())
    return {
        e: ring(c) if scale == 1 else c / scale**band.n
        for e, c in packing.terms(packing.coefficients(total)).items()
    }


@safely_interruptible()
def joint_totals(
    band: Band, names: Sequence[str], ring: Parent
) -> dict[tuple[int, ...], RingElement]:
    """
    Return the total weight of the paths by the values of the statistics ``names``.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.paths.band import Band
        sage: from sage_motzkin.paths.statistics import joint_totals
        sage: joint_totals(Band.of(StepWeights(1, 0, 1), 6, 0, 0), ["peaks", "height"], ZZ)
        {(1, 3): 1, (2, 2): 3, (3, 1): 1}
    """
    if band.start not in band.span(0):
        return {}
    others = [x for x in names if x != "height"]
    if len(others) == len(names):
        return _stepwise(band, names, ring)
    if not others and band.end is not None and ring.is_exact():
        return {(h,) * len(names): total for h, total in _by_ceilings(band, ring).items()}
    found, below = (dict[tuple[int, ...], RingElement]() for _ in range(2))
    for h in range(max(band.start, band.end or 0), band.size()):
        lower = replace(
            band, weights={s: [*row[:h], row[h] if s < 1 else 0] for s, row in band.weights.items()}
        )
        below, previous = _stepwise(lower, others or ["returns"], ring), below
        for key in {*below, *previous}:
            values = iter(key)
            joint = tuple(band.base + h if x == "height" else next(values) for x in names)
            found[joint] = found.get(joint, 0) + below.get(key, 0) - previous.get(key, 0)
    return {key: total for key, total in found.items() if nonzero_test(ring)(ring(total))}
