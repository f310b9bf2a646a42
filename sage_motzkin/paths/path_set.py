"""What all sets of paths share: their rule, and the way from users' data to a member."""

from collections.abc import Iterable
from itertools import pairwise

from sage.categories.category import Category
from sage.combinat.combinatorial_map import combinatorial_map
from sage.combinat.dyck_word import DyckWord, DyckWords
from sage.rings.integer import Integer
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from sage_motzkin._support.aliases import StepsLike
from sage_motzkin._support.arguments import integer
from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.pickling import Public
from sage_motzkin._support.step_lists import NAMES, Steps, heights_of, listed, read_steps
from sage_motzkin.paths.element import MotzkinPath, PathElement
from sage_motzkin.weights.step import StepWeights, triple


class PathSet(UniqueRepresentation, Parent):
    """The paths of a rule from ``start`` to ``end``, of length ``n`` or of any length."""

    def __init__(
        self, rule: StepWeights, n: int | None, end: int | None, start: int, category: Category
    ) -> None:
        self._rule, self._n, self._end, self._start = rule, n, end, start
        Parent.__init__(self, category=category)

    def weights(self) -> StepWeights:
        """
        Return the step rule.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().weights()
            Affine weights up(k) = 1, level(k) = 1, down(k) = 1 over Integer Ring
        """
        return self._rule

    def _check_start(self, height: int) -> None:
        if height != self._start:
            raise ValueError(
                f"the path starts at height {height}, not {self._start}; "
                f"use the set with start={height}"
            )

    def _checked_steps(self, path: StepsLike) -> Steps:
        """Return the steps of ``path``, or say why it is no member."""
        if isinstance(path, PathElement):
            self._check_start(path.parent()._start)
        steps = read_steps(path, self._start)
        if self._n not in (None, len(steps)):
            raise ValueError(
                f"the path has {len(steps)} steps, not {self._n}; use the set of that length"
            )
        heights, nonzero = heights_of(steps, self._start), nonzero_test(self._rule.base_ring())
        for h, step in dict.fromkeys(zip(heights, steps)):
            if not nonzero(triple(self._rule).step(h, step)):
                position = list(zip(heights, steps)).index((h, step)) + 1
                raise ValueError(
                    f"step {position}, the {NAMES[step]} step from height {h}, weighs 0; "
                    "such a path is no member"
                )
        if self._end not in (None, heights[-1]):
            raise ValueError(
                f"after step {len(steps)} the path is at height {heights[-1]}, not {self._end}; "
                f"use WeightedMotzkinPaths(weights, {len(steps)}, end={heights[-1]})"
            )
        return steps

    def __contains__(self, path: StepsLike) -> bool:
        try:
            self(path)
        except (TypeError, ValueError):
            return False
        return True


class PlainPathSet(PathSet):
    """A set of paths without colors."""

    Element = MotzkinPath
    element_class: type[MotzkinPath]

    def _element_constructor_(self, path: StepsLike) -> MotzkinPath:
        if isinstance(path, DyckWord):
            member: MotzkinPath = self.from_dyck_word(path)
            return member
        return self.element_class(self, self._checked_steps(path))

    @staticmethod
    def _piece(rule: StepWeights, steps: Steps, start: int) -> MotzkinPath:
        """Return valid ``steps`` from height ``start`` as a member of their finite set."""
        parent = Public("WeightedMotzkinPaths")(rule, len(steps), start + sum(steps), start)
        piece: MotzkinPath = parent.element_class(parent, steps)
        return piece

    def from_heights(self, heights: Iterable[int | Integer]) -> MotzkinPath:
        """
        Return the path through ``heights``.

        INPUT:

        - ``heights`` -- the heights from the start to the end, one more than there are steps

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().from_heights([0, 1, 1, 0])
            [1, 0, -1]
            sage: WeightedMotzkinPaths().from_heights([0, 1, 3, 0])
            Traceback (most recent call last):
            ...
            ValueError: step 2 goes from height 1 to 3; a step changes the height by at most 1
        """
        given = [integer(h, "a height") for h in listed(heights, "a list of heights")]
        if not given:
            raise ValueError(f"no heights were given; the empty path has the list [{self._start}]")
        self._check_start(given[0])
        for position, (a, b) in enumerate(pairwise(given), start=1):
            if abs(b - a) > 1:
                raise ValueError(
                    f"step {position} goes from height {a} to {b}; "
                    "a step changes the height by at most 1"
                )
        return self._element_constructor_([b - a for a, b in pairwise(given)])

    @combinatorial_map(name="from Dyck word")
    def from_dyck_word(self, word: Iterable[int | Integer]) -> MotzkinPath:
        """
        Return the path of a Dyck word, which has no level steps.

        INPUT:

        - ``word`` -- a Dyck word, or its list with 1 for up and 0 for down

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().from_dyck_word(DyckWord([1, 1, 0, 0]))
            [1, 1, -1, -1]
        """
        self._check_start(0)
        if word not in DyckWords():
            raise ValueError(f"{word!r} is not a Dyck word; give a DyckWord or its list of 1 and 0")
        return self._element_constructor_([2 * letter - 1 for letter in word])
