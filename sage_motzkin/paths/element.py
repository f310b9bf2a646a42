"""One path."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from sage.combinat.combinatorial_map import combinatorial_map
from sage.combinat.dyck_word import DyckWord
from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.plot.graphics import Graphics
from sage.rings.integer import Integer
from sage.structure.element import Element, RingElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE, richcmp, richcmp_method
from sage.typeset.ascii_art import AsciiArt
from sage.typeset.unicode_art import UnicodeArt

from sage_motzkin._support.aliases import Reduction
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.step_lists import Steps, heights_of
from sage_motzkin.drawing.options import with_options
from sage_motzkin.drawing.path_plot import MOST_LABELS, draw_path, text_rows, tikz
from sage_motzkin.weights.step import triple


@richcmp_method
class PathElement(Element):
    """What plain and colored paths share. Paths of one rule compare by start, length and steps."""

    def __init__(self, parent: Parent, steps: Steps) -> None:
        self._steps = steps
        Element.__init__(self, parent)

    def _entries(self) -> tuple[Any, ...]:
        """Return the sequence from which the parent builds this path."""
        return self._steps

    def _key(self) -> tuple[Any, ...]:
        """Return the tuple by which paths are compared and hashed."""
        return self.parent()._start, len(self._steps), self._steps, self._entries()

    def __richcmp__(self, other: object, op: int) -> Any:
        if (
            isinstance(other, PathElement)
            and self.parent().Element is other.parent().Element
            and (self.parent() is other.parent() or self.parent()._rule == other.parent()._rule)
        ):
            return richcmp(self._key(), other._key(), op)
        return op == op_NE if op in (op_EQ, op_NE) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._entries())

    def __reduce__(self) -> Reduction:
        return Call(self.parent(), "__call__", self._entries()).__reduce__()

    def __len__(self) -> int:
        return len(self._steps)

    def __bool__(self) -> bool:
        return bool(self._steps)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._entries())

    def __getitem__(self, i: int | slice) -> Any:
        return self._entries()[i]

    def _repr_(self) -> str:
        return repr(list(self._entries()))

    def _ascii_art_(self) -> AsciiArt:
        return AsciiArt(text_rows(self.heights(), "_/\\"), baseline=0)

    def _unicode_art_(self) -> UnicodeArt:
        return UnicodeArt(text_rows(self.heights(), "▁╱╲"), baseline=0)

    def _tikz(self, labels: Sequence[object]) -> str:
        latex.add_package_to_preamble_if_available("tikz")
        return tikz(self.heights(), labels)

    def steps(self) -> Steps:
        """
        Return the steps: 1 for up, 0 for level and -1 for down.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UHD").steps()
            (1, 0, -1)
        """
        return self._steps

    def word(self) -> str:
        """
        Return the steps as letters U, H and D.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: [p.word() for p in WeightedMotzkinPaths(3)]
            ['HHH', 'HUD', 'UDH', 'UHD']
        """
        return "".join("HUD"[step] for step in self._steps)

    def heights(self) -> tuple[int, ...]:
        """
        Return the heights from the start to the end, one more than there are steps.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UHD").heights()
            (0, 1, 1, 0)
        """
        return heights_of(self._steps, self.parent()._start)

    def height(self) -> Integer:
        """
        Return the greatest height.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UUDHD").height()
            2
        """
        return Integer(max(self.heights()))

    def area(self) -> Integer:
        """
        Return the sum of the heights, which is the area under a path from floor to floor.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UUDHD").area()
            5
        """
        return Integer(sum(self.heights()))

    def _turns(self, first: int) -> list[int]:
        """Return the indices of the steps ``first`` that the opposite step follows."""
        return [i for i, pair in enumerate(pairwise(self._steps)) if pair == (first, -first)]

    def peaks(self) -> list[int]:
        """
        Return the indices, from 0, of the up steps that a down step follows.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UDUHDUD").peaks()
            [0, 5]
        """
        return self._turns(1)

    def valleys(self) -> list[int]:
        """
        Return the indices, from 0, of the down steps that an up step follows.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UDUHDUD").valleys()
            [1, 4]
        """
        return self._turns(-1)

    def number_of_peaks(self) -> Integer:
        """
        Return the number of factors UD.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UDUHD").number_of_peaks()
            1
        """
        return Integer(len(self.peaks()))

    def number_of_valleys(self) -> Integer:
        """
        Return the number of factors DU.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UDUDHUD").number_of_valleys()
            1
        """
        return Integer(len(self.valleys()))

    def number_of_returns(self) -> Integer:
        """
        Return the number of steps that end on the floor, level steps among them.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UDHUHD").number_of_returns()
            3
        """
        return Integer(self.heights()[1:].count(0))

    def number_of_level_steps(self) -> Integer:
        """
        Return the number of level steps.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UDHUHD").number_of_level_steps()
            2
        """
        return Integer(self._steps.count(0))


class MotzkinPath(PathElement):
    r"""
    A path of a step rule; calling a :class:`~sage_motzkin.WeightedMotzkinPaths` makes one.

    EXAMPLES::

        sage: from sage_motzkin import WeightedMotzkinPaths
        sage: p = WeightedMotzkinPaths()("UUDHDH"); p
        [1, 1, -1, 0, -1, 0]
        sage: ascii_art(p)
         /\_
        /   \_
        sage: unicode_art(p)
         ╱╲▁
        ╱   ╲▁
    """

    def _latex_(self) -> str:
        return self._tikz(())

    def weight(self) -> RingElement:
        """
        Return the product of the weights of the steps.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights.generic())("UHD").weight()
            alpha0*B*beta0 + alpha0*gamma0*beta0
        """
        rule, uses = self.parent()._rule, Counter(zip(self.heights(), self._steps))
        powers = [triple(rule).step(h, step) ** times for (h, step), times in uses.items()]
        return tidy(prod(powers, rule.base_ring().one()))

    def plot(self, **options: object) -> Graphics:
        """
        Return a picture with the weight on each step; a path of over 60 steps is a plain curve.

        INPUT:

        - ``options`` -- graphics options, such as ``figsize``, ``title`` and ``color``

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights.generic())("UHD").plot()
            Graphics object consisting of 7 graphics primitives
        """
        heights, steps = self.heights(), self._steps if len(self) <= MOST_LABELS else ()
        labels = [*map(triple(self.parent()._rule).step, heights, steps)]
        return with_options(draw_path(heights, labels), options)

    @combinatorial_map(order=2, name="reverse")
    def reverse(self) -> "MotzkinPath":
        """
        Return the path read backward, which has the same weight.

        If the two ends differ in height, the result belongs to the reversed rule.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UUDHDH").reverse().word()
            'HUHUDD'
        """
        parent, steps = self.parent(), tuple(-step for step in reversed(self._steps))
        if not (rise := sum(self._steps)):
            return type(self)(parent, steps)
        piece: MotzkinPath = parent._piece(parent._rule.reverse(), steps, parent._start + rise)
        return piece

    def first_return_decomposition(self) -> tuple["MotzkinPath", "MotzkinPath"]:
        """
        Return the path up to its first return to the starting height, and the rest.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: [p.word() for p in WeightedMotzkinPaths()("UHDHUD").first_return_decomposition()]
            ['UHD', 'HUD']
        """
        parent, heights = self.parent(), self.heights()
        if heights[0] not in heights[1:]:
            raise ValueError(
                f"the path never comes back to height {heights[0]}, so it has no first return; "
                "see last_passage_decomposition()"
            )
        cut = heights.index(heights[0], 1)
        parts = self._steps[:cut], self._steps[cut:]
        first, rest = (parent._piece(parent._rule, part, heights[0]) for part in parts)
        return first, rest

    def last_passage_decomposition(self) -> list["MotzkinPath"]:
        r"""
        Return the loops that remain when the last step out of each height before the end is cut.

        A path from 0 to `k` is `P_0 U P_1 U \cdots U P_k`, where `P_j` starts and ends
        at height `j` and stays at or above it.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: p = WeightedMotzkinPaths(7, end=2)("UDUHUUD")
            sage: [piece.word() for piece in p.last_passage_decomposition()]
            ['UD', 'H', 'UD']
        """
        parent, last = self.parent(), {h: i for i, h in enumerate(self.heights())}
        end = parent._start + sum(self._steps)
        direction = 1 if parent._start <= end else -1
        loops, begin = [], 0
        for h in range(parent._start, end + direction, direction):
            loops.append(parent._piece(parent._rule, self._steps[begin : last[h]], h))
            begin = last[h] + 1
        return loops

    @combinatorial_map(name="to Dyck word")
    def to_dyck_word(self) -> DyckWord:
        """
        Return a path from the floor without level steps as a Dyck word.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths()("UUDD").to_dyck_word()
            [1, 1, 0, 0]
        """
        if 0 in self._steps or self.parent()._start:
            fault = (
                f"step {self._steps.index(0) + 1} is level"
                if 0 in self._steps
                else f"the path starts at height {self.parent()._start}"
            )
            raise ValueError(
                f"no Dyck word: {fault}; it needs a path from the floor without level steps, "
                "or a colored() path of the rule 1, 2, 1"
            )
        return DyckWord([int(step > 0) for step in self._steps])
