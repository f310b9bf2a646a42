"""
Path totals of a step rule

This module reads from a rule exactly the weights that a count needs, and hands
them to the engine as lists.
"""

from collections import deque
from collections.abc import Iterator

from sage.rings.integer import Integer
from sage.structure.element import RingElement

from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.garbage import collector_paused
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.limits import LONGEST_STRIP
from sage_motzkin._support.memory import check_work
from sage_motzkin._support.progress import tracked
from sage_motzkin.counting.shortcuts import recurrent_column, recurrent_row, recurrent_term
from sage_motzkin.counting.window import direct_weight, step_test, window
from sage_motzkin.engine import column as engine
from sage_motzkin.engine import cone
from sage_motzkin.engine.tree_memory import PER_TERM
from sage_motzkin.weights.step import StepWeights, assemble, triple
from sage_motzkin.weights.totals_memory import check_totals


def reduced_column(
    weights: StepWeights, low: int, high: int, count: int, algorithm: str | None = None
) -> list[RingElement]:
    """
    Return the totals of the ``count`` shortest lengths between two heights, over the first.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting.totals import reduced_column
        sage: reduced_column(StepWeights(7, 1, 0), 0, 1, 4)
        [1, 2, 3, 4]
    """
    with collector_paused():
        if algorithm is None and (terms := recurrent_column(weights, low, high, count)):
            return terms
        data = window(weights, low, high, count - 1)
        return engine.column(data, count, algorithm)


def column(
    weights: StepWeights, N: int, end: int = 0, start: int = 0, algorithm: str | None = None
) -> list[RingElement]:
    """
    Return the total weights from ``start`` to ``end`` of the lengths below ``N``.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting.totals import column
        sage: column(StepWeights(1, 1, 1), 6, end=1)
        [0, 1, 2, 5, 12, 30]
    """
    check_totals(weights, N, N, f"{Integer(N)} terms")
    ring, distance = weights.base_ring(), abs(end - start)
    if N > LONGEST_STRIP:  # before the time is spent to read so many weights
        check_work(N * PER_TERM, f"{Integer(N)} terms", "ask for fewer")
    count = N - distance
    direct = direct_weight(weights, start, end) if distance and count > 0 else ring.one()
    if count <= 0 or (distance and not step_test(weights)(direct)):
        return [ring.zero()] * N
    terms = reduced_column(weights, min(start, end), max(start, end), count, algorithm)
    if distance:
        return [ring.zero()] * distance + [tidy(direct * term) for term in terms]
    return terms


def total_weight(weights: StepWeights, n: int, end: int = 0, start: int = 0) -> RingElement:
    """
    Return the total weight from ``start`` to ``end`` of length ``n``.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting.totals import total_weight
        sage: total_weight(StepWeights(1, 1, 1), 5, end=1)
        30
    """
    ring = weights.base_ring()
    slack = n - abs(end - start)
    if slack < 0:
        return ring.zero()
    (low, high), what = sorted((start, end)), f"the totals to length {Integer(n)}"
    check_totals(weights, n, min(slack, high - low), what)
    check_totals(weights, 0, high - low, what)
    if not step_test(weights)(direct := direct_weight(weights, start, end)):
        return ring.zero()
    with collector_paused():
        near = not ring.characteristic() or n <= LONGEST_STRIP * 50
        if near and (term := recurrent_term(weights, low, high, n)) is not None:
            return direct * term
        data = window(weights, low, high, min(slack, 2 * LONGEST_STRIP + 2))
        if max(data.low, len(data.levels) - 1 - data.high) > LONGEST_STRIP:
            check_totals(weights, n, slack, what)  # before reading a window that may not close
            data = window(weights, low, high, slack)
        distant = ring.is_exact() and slack > 50 * len(data.levels)
        check_totals(weights, n, 2 * len(data.levels) if distant else slack, what)
        if distant:
            return direct * engine.distant_term(data, slack)
        return tidy(direct * engine.column(data, slack + 1)[-1])


def rows(weights: StepWeights, start: int = 0) -> Iterator[list[RingElement]]:
    """
    Return the rows of the triangle of paths from ``start``, one after another.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting.totals import rows
        sage: triangle = rows(StepWeights(1, 1, 1), start=1)
        sage: next(triangle), next(triangle)
        ([0, 1], [1, 1, 1])
    """
    up, level, down = map(triple(weights).values, ("up", "level", "down"))
    return cone.rows(weights.base_ring(), up, level, down, start, step_test(weights))


@safely_interruptible()
def triangle(weights: StepWeights, N: int) -> list[list[RingElement]]:
    """Return the first ``N`` rows."""
    check_totals(weights, N, N * N // 2, f"{Integer(N)} rows")
    return [row for _, row in zip(tracked(range(N), "rows", N > 20), rows(weights))]


def _later_row(weights: StepWeights, n: int, start: int) -> list[RingElement]:
    """Return row ``n`` of the paths from ``start``, by all the rows before it."""
    return deque(zip(tracked(range(n + 1), "rows", n > 20), rows(weights, start)), maxlen=1)[0][1]


@safely_interruptible()
def open_total(weights: StepWeights, n: int, start: int) -> RingElement:
    """Return the total weight of the paths of length ``n`` from ``start`` that end anywhere."""
    if start > n:  # the heights below are never read
        weights, start = assemble([f.shifted(start - n) for f in triple(weights)]), n
    check_totals(weights, n, 4 * n, f"row {Integer(n)}")
    return tidy(sum(_later_row(weights, n, start) if start else row(weights, n)))


@safely_interruptible()
def row(weights: StepWeights, n: int) -> list[RingElement]:
    """Return row ``n``, keeping no other."""
    check_totals(weights, n, 2 * n, f"row {Integer(n)}")
    return recurrent_row(weights, n) or _later_row(weights, n, 0)
