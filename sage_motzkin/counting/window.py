"""The heights that paths reach, and the weights that a count reads there."""

import sys
from collections.abc import Iterator
from itertools import accumulate, islice, takewhile, tee
from operator import itemgetter, mul
from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.expressions import tidy
from sage_motzkin.weights.step import StepWeights


class Window(NamedTuple):
    """The Jacobi data on the heights that some paths reach, and their two ends in it."""

    levels: list[RingElement]
    couplings: list[RingElement]
    low: int
    high: int


def _couplings(
    weights: StepWeights, ups: Iterator[RingElement], downs: Iterator[RingElement], most: int
) -> list[RingElement]:
    """Return at most ``most`` couplings, stopping before their product becomes zero."""
    ring = weights.base_ring()
    nonzero = nonzero_test(ring)
    couplings: Iterator[RingElement] = map(mul, takewhile(nonzero, ups), downs)
    if ring.characteristic():  # there may be zero divisors
        couplings, factors = tee(couplings)
        couplings = map(itemgetter(1), zip(takewhile(nonzero, accumulate(factors, mul)), couplings))
    elif ring is SR:
        couplings = map(tidy, couplings)
    return list(islice(takewhile(nonzero, couplings), min(most, sys.maxsize)))


def window(weights: StepWeights, low: int, high: int, slack: int) -> Window:
    """
    Return the data for paths between ``low`` and ``high`` that have ``slack`` steps to spare.

    EXAMPLES:

    A zero coupling closes the window, however long the paths are::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting import window
        sage: window(StepWeights("2 - k", "k", 5), 0, 0, 10^18)
        Window(levels=[0, 1, 2], couplings=[10, 5], low=0, high=0)
    """
    zero = weights.base_ring().zero()
    reach = slack // 2
    above = _couplings(weights, weights._values("up", high), weights._values("down", high), reach)
    below: list[RingElement] = []
    between = [zero] * (high - low)
    if reach and low:
        descent = range(low - 1, -1, -1)
        below = _couplings(weights, map(weights.up, descent), map(weights.down, descent), reach)
    if reach and between:
        products = map(mul, weights._values("up", low), weights._values("down", low))
        between = list(islice(products, high - low))
    # A level step at the very edge would need one more step than there is.
    inner = (slack - 1) // 2
    skipped = max(0, len(below) - inner)
    size = len(below) + high - low + 1
    wanted = size - skipped + min(len(above), inner) if slack else 0
    levels = [zero] * skipped
    levels += islice(weights._values("level", low - len(below) + skipped), wanted)
    levels += [zero] * (size + len(above) - len(levels))
    return Window(levels, [*reversed(below), *between, *above], len(below), size - 1)


def direct_weight(weights: StepWeights, start: int, end: int) -> RingElement:
    """
    Return the weight of the shortest path from ``start`` to ``end``, a factor of all others.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting.window import direct_weight
        sage: w = StepWeights("k + 1", 0, 2)
        sage: direct_weight(w, 0, 4), direct_weight(w, 4, 0)
        (24, 16)
    """
    ring, distance = weights.base_ring(), abs(end - start)
    steps = weights._values("up" if start < end else "down", min(start, end))
    factors = list(takewhile(nonzero_test(ring), islice(steps, distance)))
    return tidy(prod(factors, ring.one())) if len(factors) == distance else ring.zero()
