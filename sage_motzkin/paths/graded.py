"""The paths from floor to floor of every length, as an enumerated set."""

from collections.abc import Iterator
from itertools import count

from sage.categories.enumerated_sets import EnumeratedSets
from sage.categories.sets_with_grading import SetsWithGrading
from sage.misc.prandom import random
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_motzkin._support.aliases import StepsLike
from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.lazy_series import BlockCoefficients
from sage_motzkin._support.pickling import Call
from sage_motzkin.counting import totals
from sage_motzkin.paths.band import Band
from sage_motzkin.paths.element import MotzkinPath
from sage_motzkin.paths.finite import FinitePaths
from sage_motzkin.paths.path_set import PlainPathSet
from sage_motzkin.weights.step import StepWeights

#: The chance that a random length grows once more.
GROWTH = 0.9


class GradedPaths(PlainPathSet):
    """The paths of a rule from floor to floor, shorter ones first."""

    def __init__(self, rule: StepWeights) -> None:
        nonzero, category = nonzero_test(rule.base_ring()), EnumeratedSets()
        #: The length of the shortest loop on the floor, or 0 if there is none.
        self._period = 1
        try:
            if not nonzero(rule.level(0)):
                self._period = 2 if nonzero(rule.up(0)) and nonzero(rule.down(0)) else 0
            category = category.Infinite() if self._period else category.Finite()
        except DoesNotExist:
            pass  # The rule has no weights at the floor, which the first count will report.
        self._sizes = BlockCoefficients(self._first_sizes, ZZ, Call(self, "cardinality"), False)
        super().__init__(rule, None, 0, 0, category & SetsWithGrading())

    def _first_sizes(self, N: int) -> list[Integer]:
        """Return the numbers of members of the lengths below ``N``."""
        return totals.column(Band.of(self._rule, N - 1, 0, 0).support().rule(), N)

    def _adopt(self, path: MotzkinPath) -> MotzkinPath:
        """Return a member of a finite set as a member of this one."""
        return self.element_class(self, path.steps())

    def subset(self, n: int | Integer) -> FinitePaths:
        """
        Return the finite set of the paths of length ``n``.

        INPUT:

        - ``n`` -- nonnegative integer; the length of the paths

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().subset(4) is WeightedMotzkinPaths(4)
            True
        """
        return FinitePaths(self._rule, nonnegative_integer(n, "n"), 0, 0)

    def grading(self, path: StepsLike) -> Integer:
        """
        Return the length of ``path``.

        INPUT:

        - ``path`` -- a member, or its word in U, H and D, or its list of steps

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().grading("UHD")
            3
        """
        return Integer(len(self(path)))

    def __iter__(self) -> Iterator[MotzkinPath]:
        for n in count() if self._period else [0]:
            yield from map(self._adopt, self.subset(n))

    def rank(self, path: StepsLike) -> Integer:
        """
        Return the position of ``path`` in the order of iteration, from 0.

        INPUT:

        - ``path`` -- a member, or its word in U, H and D, or its list of steps

        EXAMPLES:

        Shorter paths come first::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: [WeightedMotzkinPaths().rank(word) for word in ("", "H", "HH", "UD", "HHH")]
            [0, 1, 2, 3, 4]
        """
        n = len(member := self(path))
        return sum(map(self._sizes, reversed(range(n)))) + self.subset(n).rank(member)

    def unrank(self, r: int | Integer) -> MotzkinPath:
        """
        Return the path at position ``r``, without listing those before it.

        INPUT:

        - ``r`` -- nonnegative integer; the position, from 0

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: len(WeightedMotzkinPaths().unrank(10^12))
            30
            sage: WeightedMotzkinPaths().unrank(3).word()
            'UD'
        """
        r, n = nonnegative_integer(r, "the rank"), 0
        while self._period and r >= self._sizes(n):
            r, n = r - self._sizes(n), n + 1
        return self._adopt(self.subset(n).unrank(r))

    def random_element(self, weighted: bool = False) -> MotzkinPath:
        """
        Return a path of a random length, drawn as in the finite set of that length.

        The length has a geometric law of mean 9, doubled if the floor has no level step.

        INPUT:

        - ``weighted`` -- (default: ``False``) whether the chance of a path is in proportion to
          its weight

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().random_element().heights()[-1]
            0
        """
        n = self._period * next(i for i in count() if random() >= GROWTH)
        return self._adopt(self.subset(n).random_element(weighted))
