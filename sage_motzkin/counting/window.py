"""The heights that paths reach, and the weights that a count reads there."""

import sys
from collections.abc import Callable, Iterator
from itertools import accumulate, islice, takewhile, tee
from operator import itemgetter, mul

from sage.misc.misc_c import prod
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.expressions import tidy
from sage_motzkin.engine.cone import Window
from sage_motzkin.weights.step import StepWeights, triple


def open_couplings(weights: StepWeights, start: int, direction: int) -> Iterator[RingElement]:
    """
    Return the couplings above or below height ``start``, up to a step of weight zero.

    Where some weight may have no residue, a residue 0 ends nothing, since a later
    denominator could cancel it; a weight that was zero before its reduction does.
    """
    w, ring = triple(weights), weights.base_ring()
    if direction > 0:
        ups, downs = w.values("up", start), w.values("down", start)
    else:
        ups, downs = (map(f, range(start - 1, -1, -1)) for f in (weights.up, weights.down))
    if w.is_partial():
        ceiling = w.true_ceiling(start) if direction > 0 else None
        return islice(map(mul, ups, downs), None if ceiling is None else ceiling - start)
    nonzero = nonzero_test(ring)
    if ring.characteristic():  # two steps that are not zero may have the product zero
        return map(mul, takewhile(nonzero, ups), takewhile(nonzero, downs))
    couplings = map(mul, takewhile(nonzero, ups), downs)
    return takewhile(nonzero, map(tidy, couplings) if ring is SR else couplings)


def _couplings(weights: StepWeights, start: int, direction: int, most: int) -> list[RingElement]:
    """Return at most ``most`` couplings, stopping before their product becomes zero."""
    couplings = open_couplings(weights, start, direction)
    if weights.base_ring().characteristic() and not triple(weights).is_partial():
        couplings, factors = tee(couplings)
        couplings = map(itemgetter(1), zip(takewhile(bool, accumulate(factors, mul)), couplings))
    return list(islice(couplings, min(most, sys.maxsize)))


def window(weights: StepWeights, low: int, high: int, slack: int) -> Window:
    """
    Return the data for paths between ``low`` and ``high`` that have ``slack`` steps to spare.

    EXAMPLES:

    A zero coupling closes the window, however long the paths are::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting.window import window
        sage: window(StepWeights("2 - k", "k", 5), 0, 0, 10^18)
        Window(ring=Integer Ring, levels=[0, 1, 2], couplings=[10, 5], low=0, high=0)
    """
    zero = weights.base_ring().zero()
    reach = slack // 2
    above = _couplings(weights, high, 1, reach)
    below = _couplings(weights, low, -1, reach) if low else []
    between = [zero] * (high - low)
    if reach and between:
        products = map(mul, triple(weights).values("up", low), triple(weights).values("down", low))
        between = list(islice(products, high - low))
    # A level step at the very edge would need one more step than there is.
    inner = (slack - 1) // 2
    skipped = max(0, len(below) - inner)
    size = len(below) + high - low + 1
    wanted = size - skipped + min(len(above), inner) if slack else 0
    levels = [zero] * skipped
    levels += islice(triple(weights).values("level", low - len(below) + skipped), wanted)
    levels += [zero] * (size + len(above) - len(levels))
    couplings = [*reversed(below), *between, *above]
    return Window(weights.base_ring(), levels, couplings, len(below), size - 1)


def step_test(weights: StepWeights) -> Callable[[RingElement], bool]:
    """Return the test that is false of a weight that makes all its paths weigh zero."""
    return (lambda _: True) if triple(weights).is_partial() else nonzero_test(weights.base_ring())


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
    steps = triple(weights).values("up" if start < end else "down", min(start, end))
    factors = list(takewhile(step_test(weights), islice(steps, distance)))
    return tidy(prod(factors, ring.one())) if len(factors) == distance else ring.zero()
