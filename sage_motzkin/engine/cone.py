"""The last-step recurrence, on the cone of a column and on the whole triangle."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.progress import tracked


class Window(NamedTuple):
    r"""
    The Jacobi data on the heights that some paths reach, and the two ends of the paths in it.

    An up step weighs 1, and the down step that arrives at `h` weighs ``couplings[h]``, which
    is `\Lambda_{h+1}`. So there is one coupling fewer than there are levels.
    """

    ring: Parent
    levels: Sequence[RingElement]
    couplings: Sequence[RingElement]
    low: int = 0
    high: int = 0

    def mapped(self, ring: Parent, change: Callable[[RingElement, int], RingElement]) -> "Window":
        """Return the window over ``ring``; ``change`` gets each weight and its number of steps."""
        levels = [change(x, 1) for x in self.levels]
        couplings = [change(x, 2) for x in self.couplings]
        return Window(ring, levels, couplings, self.low, self.high)


def step(
    row: Sequence[RingElement],
    below: Sequence[RingElement],
    stay: Sequence[RingElement] | None,
    above: Sequence[RingElement],
    heights: range,
) -> list[RingElement]:
    """
    Return the cells at ``heights`` one step after ``row``, where height `h` has index `h + 1`.

    The three lists weigh what reaches a height from the one below, from itself and from
    the one above. Without ``stay``, the level steps weigh 0.

    EXAMPLES::

        sage: from sage_motzkin.engine.cone import step
        sage: step([0, 2, 2, 1, 0, 0], [1]*4, [1]*4, [1]*4, range(4))
        [4, 5, 3, 1]
    """
    if stay is None:
        return [below[h] * row[h] + above[h] * row[h + 2] for h in heights]
    return [below[h] * row[h] + stay[h] * row[h + 1] + above[h] * row[h + 2] for h in heights]


def cone(window: Window, count: int, heavy: bool = False) -> list[RingElement]:
    r"""
    Return the total weights of the ``count`` shortest lengths in a window.

    Only the cells that can still reach the end are computed, and only one row is kept.
    Work that is long, or has ``heavy`` integers, shows a bar on a terminal.

    EXAMPLES::

        sage: from sage_motzkin.engine.cone import Window, cone
        sage: cone(Window(ZZ, [1, 1, 1, 1], [1, 1, 1]), 7)
        [1, 1, 2, 4, 9, 21, 51]
    """
    ring, levels, couplings, low, high = window
    zero = ring.zero()
    couplings = [*couplings, zero]
    ceiling = len(levels) - 1
    steps = high - low + count - 1
    # row[h + 1] is the cell at height h. A cell that has left the cone is never read again.
    row = [zero] * (ceiling + 3)
    row[low + 1] = ring.one()
    is_symbolic = ring is SR
    terms, a, b = [row[high + 1]], low, low + 1
    for n in tracked(range(1, steps + 1), "rows", heavy or steps > (500 if ring is ZZ else 15)):
        # The heights from a to b - 1 spread by one, as far as the steps that are left allow.
        left = steps - n
        a = high - left if a <= high - left else a - (a > 0)
        b = high + left + 1 if b > high + left else b + (b <= ceiling)
        # The row is updated in place, so the two old cells that are still needed are carried along.
        below, here = row[a], row[a + 1]
        for h in range(a, b):
            above = row[h + 2]
            row[h + 1] = below + levels[h] * here + couplings[h] * above
            below = here
            here = above
        if is_symbolic:
            row[a + 1 : b + 1] = [cell.expand() for cell in row[a + 1 : b + 1]]
        terms.append(row[high + 1])
    return terms[high - low :]


def rows(
    ring: Parent,
    ups: Iterable[RingElement],
    levels: Iterable[RingElement],
    downs: Iterable[RingElement],
    start: int = 0,
    climbs: Callable[[RingElement], bool] = bool,
) -> Iterator[list[RingElement]]:
    r"""
    Yield the rows of the triangle of paths from height ``start``; row `n` has ``start + n + 1`` cells.

    The weights are read from height 0 on, each when a row first needs it, and
    not beyond an up step that fails the test ``climbs``. Until a level step has a weight,
    every other cell is zero and is skipped.

    EXAMPLES::

        sage: from itertools import islice, repeat
        sage: from sage_motzkin.engine.cone import rows
        sage: list(islice(rows(ZZ, repeat(1), repeat(1), repeat(1)), 4r))
        [[1], [1, 1], [2, 2, 1], [4, 5, 3, 1]]
    """
    zero, nonzero = ring.zero(), nonzero_test(ring)
    ups, levels, downs = iter(ups), iter(levels), iter(downs)
    # up[h] arrives at height h, like level[h] and down[h].
    up = [zero] + [next(ups) for _ in range(start)]
    level = [next(levels) for _ in range(start)]
    down = [next(downs) for _ in range(start - 1)]
    flat = not any(map(nonzero, level))
    row = [zero] * start + [ring.one()]
    top = start
    while True:
        yield row
        if len(level) == top:
            level.append(next(levels))
            flat = flat and not nonzero(level[-1])
            if top:
                down.append(next(downs))
            up.append(next(ups))
            top += climbs(up[-1])
        old = [zero, *row, zero, zero]
        g, d = [*level, zero], [*down, zero, zero]
        row = [zero] * (len(row) + 1)
        heights = range((len(row) - 1) % 2, top + 1, 2) if flat else range(top + 1)
        cells = step(old, up, None if flat else g, d, heights)
        row[heights.start : top + 1 : heights.step] = (
            [cell.expand() for cell in cells] if ring is SR else cells
        )
