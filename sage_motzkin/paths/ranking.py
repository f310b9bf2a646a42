"""The position of a path in lexicographic order, when a step of weight `w` comes in `w` colors."""

from math import isqrt

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_motzkin._support.step_lists import Steps
from sage_motzkin.paths.band import ORDER, Band

#: Up to this length the whole table is kept.
SHORT = 500


class Ranking:
    r"""
    Ranks by the table of the numbers of endings; of a long table, about `2\sqrt{n}` rows are kept.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.paths.band import Band
        sage: from sage_motzkin.paths.ranking import Ranking
        sage: ranking = Ranking(Band.of(StepWeights(1, 2, 3), 2, 0, 0))
        sage: ranking.first_rank((1, -1)), ranking.locate(6)
        (4, ((1, -1), 2))
    """

    def __init__(self, band: Band) -> None:
        self._band = band
        self._stride = max(band.n, 1) if band.n <= SHORT else isqrt(band.n)
        row = band.last_row()
        self._marks = {band.n: row}
        for i in range(band.n - 1, self._stride - 1, -1):
            row = band.earlier_row(i, row)
            if i % self._stride == 0:
                self._marks[i] = row
        self._block: dict[int, list[Integer]] = {}

    def _row(self, i: int) -> list[Integer]:
        """Return the numbers of endings after ``i`` steps."""
        if i not in self._block:
            mark = min(-(-i // self._stride) * self._stride, self._band.n)
            block = {mark: self._marks[mark]}
            for j in range(mark - 1, max(mark - self._stride, 0), -1):
                block[j] = self._band.earlier_row(j, block[j + 1])
            self._block = block
        return self._block[i]

    def first_rank(self, steps: Steps) -> Integer:
        """Return the rank of the first coloring of ``steps``."""
        weights, h = self._band.weights, self._band.start
        rank, colorings = ZZ.zero(), ZZ.one()
        for i, step in enumerate(steps, start=1):
            row = self._row(i)
            rank += colorings * sum(weights[s][h] * row[h + s + 1] for s in range(-1, step))
            colorings *= weights[step][h]
            h += step
        return rank

    def locate(self, rank: int) -> tuple[Steps, Integer]:
        """Return the steps at ``rank``, and the rank among their colorings."""
        weights, h = self._band.weights, self._band.start
        steps, left, colorings = [], ZZ(rank), ZZ.one()
        for i in range(1, self._band.n + 1):
            row = self._row(i)
            for step in ORDER:
                share = colorings * weights[step][h] * row[h + step + 1]
                if left < share:
                    break
                left -= share
            steps.append(step)
            colorings *= weights[step][h]
            h += step
        return tuple(steps), left
