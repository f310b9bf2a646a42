"""One colored path, and the classical objects that it encodes."""

from typing import Any

from sage.combinat.combinatorial_map import combinatorial_map
from sage.combinat.dyck_word import DyckWord
from sage.combinat.perfect_matching import PerfectMatching
from sage.combinat.permutation import Permutation
from sage.combinat.set_partition import SetPartition
from sage.plot.graphics import Graphics
from sage.structure.parent import Parent

from sage_motzkin._support.step_lists import Steps
from sage_motzkin.drawing.options import with_options
from sage_motzkin.drawing.path_plot import MOST_LABELS, draw_path
from sage_motzkin.paths.colored import bijections, classical_rules
from sage_motzkin.paths.colored.bijections import History
from sage_motzkin.paths.element import MotzkinPath, PathElement


class ColoredPath(PathElement):
    """
    A path with a color on each step.

    Rules below are written up, level, down, where ``down(k)`` arrives at height
    `k`. What the colors count holds for the rule as written. In a rule with
    another split of the couplings, the colors of each up step and its matching
    down step are first read as one number and split again.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
        sage: C = WeightedMotzkinPaths(StepWeights(1, 2, 1), 3).colored()
        sage: C("UHD", [0, 1, 0])
        [(1, 0), (0, 1), (-1, 0)]
    """

    def __init__(self, parent: Parent, steps: Steps, colors: tuple[int, ...]) -> None:
        self._colors = colors
        super().__init__(parent, steps)

    def _entries(self) -> tuple[Any, ...]:
        return tuple(zip(self._steps, self._colors))

    def _latex_(self) -> str:
        return self._tikz(self._colors)

    def colors(self) -> tuple[int, ...]:
        """
        Return the color of each step, from 0 to one less than its weight.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(StepWeights(2, 3, 4), 3).colored().last().colors()
            (1, 2, 3)
        """
        return self._colors

    @combinatorial_map(name="forget the colors")
    def path(self) -> MotzkinPath:
        """
        Return the path without its colors.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(StepWeights(2, 3, 4), 3).colored().last().path().weight()
            24
        """
        path: MotzkinPath = self.parent()._paths._member(self._steps, 0)
        return path

    def plot(self, **options: object) -> Graphics:
        """
        Return a picture with the number of its color on each step.

        INPUT:

        - ``options`` -- graphics options, such as ``figsize``, ``title`` and ``color``

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(StepWeights(2, 3, 4), 3).colored().last().plot()
            Graphics object consisting of 7 graphics primitives
        """
        labels = self._colors if len(self) <= MOST_LABELS else ()
        return with_options(draw_path(self.heights(), labels), options)

    def _history(self, target: str) -> History:
        """Return the steps with their colors in the classical rule of ``target``."""
        parent = self.parent()
        return bijections.recolored(list(self), parent._down, parent._model(target).down)

    @combinatorial_map(name="Françon-Viennot")
    def to_permutation_francon_viennot(self) -> Permutation:
        r"""
        Return the permutation of Françon and Viennot [FV1979]_.

        The rule `k + 1, 2k + 2, k + 2` gives the permutations of `n + 1`, bordered
        by 0 on both sides. The rule `k + 1, 2k + 1, k + 1` gives those of `n`, bordered
        by 0 and `\infty`. Step `i` is up if the value `i` is a valley and down if it is a
        peak. Its color, modulo `h + 1` at height `h`, counts the patterns 31-2 that end
        in `i`; the level colors above `h` are double descents.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights("k + 1", "2k + 2", "k + 2"), 2).colored()
            sage: [p.to_permutation_francon_viennot() for p in C]
            [[1, 2, 3], [1, 3, 2], [2, 3, 1], [3, 2, 1], [2, 1, 3], [3, 1, 2]]
        """
        target = classical_rules.FRANCON_VIENNOT
        last = self.parent()._model(target).extra
        return Permutation(bijections.francon_viennot(self._history(target), last))

    @combinatorial_map(name="Foata-Zeilberger")
    def to_permutation_foata_zeilberger(self) -> Permutation:
        r"""
        Return the permutation of Foata and Zeilberger [FZ1990]_, for the rule `k + 1, 2k + 1, k + 1`.

        Step `i` is up if `i` is below both its neighbors in its cycle, and down if it
        is above both. Its color, modulo `h + 1` at height `h`, counts the arcs that nest
        over `i \to \sigma(i)`. The area and these counts add up to the inversions.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights("k + 1", "2k + 1", "k + 1"), 3).colored()
            sage: [p.to_permutation_foata_zeilberger() for p in C]
            [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 2, 1], [3, 1, 2]]
        """
        return Permutation(
            bijections.foata_zeilberger(self._history(classical_rules.FOATA_ZEILBERGER))
        )

    @combinatorial_map(name="to set partition")
    def to_set_partition(self) -> SetPartition:
        """
        Return the set partition of Flajolet [Fla1980]_, for the rule `1, k + 1, k + 1`.

        An up step opens a block, a down step closes one, and a level step of
        color 0 is a singleton. The other colors, less 1 for a level step, add up to
        the nestings.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights(1, "k + 1", "k + 1"), 3).colored()
            sage: [p.to_set_partition() for p in C]
            [{{1}, {2}, {3}}, {{1}, {2, 3}}, {{1, 2}, {3}}, {{1, 3}, {2}}, {{1, 2, 3}}]
        """
        return SetPartition(
            bijections.blocks(self._history(classical_rules.SET_PARTITIONS)), check=False
        )

    @combinatorial_map(name="to perfect matching")
    def to_perfect_matching(self) -> PerfectMatching:
        """
        Return the perfect matching for the rule `1, 0, k + 1`; the colors add up to its nestings.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights(1, 0, "k + 1"), 4).colored()
            sage: [p.to_perfect_matching() for p in C]
            [[(1, 2), (3, 4)], [(1, 3), (2, 4)], [(1, 4), (2, 3)]]
        """
        return PerfectMatching(
            [*map(tuple, bijections.blocks(self._history(classical_rules.MATCHINGS)))]
        )

    @combinatorial_map(name="to involution")
    def to_involution(self) -> Permutation:
        """
        Return the involution for the rule `1, 1, k + 1`; level steps are its fixed points.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights(1, 1, "k + 1"), 3).colored()
            sage: [p.to_involution() for p in C]
            [[1, 2, 3], [1, 3, 2], [2, 1, 3], [3, 2, 1]]
        """
        word = [0] * len(self)
        for block in bijections.blocks(self._history(classical_rules.INVOLUTIONS)):
            word[block[0] - 1], word[block[-1] - 1] = block[-1], block[0]
        return Permutation(word)

    @combinatorial_map(name="to Dyck word")
    def to_dyck_word(self) -> DyckWord:
        """
        Return the Dyck word of semilength `n + 1`, for the rule `1, 2, 1`.

        Each step becomes two, and one more pair encloses them. With a single
        color on the floor that pair is not needed, and the semilength is `n`.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights(1, 2, 1), 1).colored()
            sage: [p.to_dyck_word() for p in C]
            [[1, 1, 0, 0], [1, 0, 1, 0]]
        """
        raised = self.parent()._model(classical_rules.DYCK_WORDS).extra
        return DyckWord(bijections.dyck_letters(self._history(classical_rules.DYCK_WORDS), raised))
