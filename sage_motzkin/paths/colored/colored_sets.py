"""Sets of paths whose steps come in as many colors as they weigh."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sage.combinat.combinatorial_map import combinatorial_map
from sage.combinat.dyck_word import DyckWords
from sage.combinat.permutation import Permutation
from sage.groups.perm_gps.permgroup_element import PermutationGroupElement
from sage.misc.cachefunc import cached_method
from sage.misc.prandom import randrange
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.aliases import Reduction, StepsLike
from sage_motzkin._support.arguments import integer
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.scalars import as_integer
from sage_motzkin._support.step_lists import Steps, heights_of, listed
from sage_motzkin.paths.band import Band
from sage_motzkin.paths.colored import bijections, classical_rules
from sage_motzkin.paths.colored.bijections import History
from sage_motzkin.paths.colored.colored_element import ColoredPath
from sage_motzkin.paths.enumerated import EnumeratedPaths
from sage_motzkin.weights.step import StepWeights


def _number_of_colors(weight: RingElement) -> Integer:
    """Return a weight as a positive integer."""
    number = None if weight.parent().characteristic() else as_integer(weight)
    if number is None or number < 0:
        raise ValueError(
            f"the weight {weight} in {weight.parent()} is no number of colors; "
            "colored paths need nonnegative integer weights"
        )
    return Integer(number)


class ColoredPaths(EnumeratedPaths):
    r"""
    The paths of a finite set, with a color `0, \ldots, w - 1` on each step of weight `w`.

    They come path by path, and for each path in lexicographic order of the colors.
    A member is made from pairs of a step and its color, or from a path and its colors.

    Each bijection takes the paths from floor to floor of its classical rule, or of
    any rule with the same levels and couplings ``up(k)*down(k)``.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
        sage: C = WeightedMotzkinPaths(StepWeights(1, 1, 2), 2).colored()
        sage: C.list()
        [[(0, 0), (0, 0)], [(1, 0), (-1, 0)], [(1, 0), (-1, 1)]]
        sage: C("UD", [0, 2])
        Traceback (most recent call last):
        ...
        ValueError: step 2 has color 2; its colors are 0 to 1
    """

    Element = ColoredPath
    element_class: type[ColoredPath]

    def __init__(self, paths: EnumeratedPaths) -> None:
        self._paths = paths
        self._colors: Band = paths._band().map(_number_of_colors)
        super().__init__(paths._rule, paths._n, paths._end, paths._start)

    def __reduce__(self) -> Reduction:
        return Call(self._paths, "colored").__reduce__()

    def _repr_(self) -> str:
        return f"Colored {self._description()}"

    def _multiplicities(self) -> Band:
        return self._colors

    def _counting_rule(self) -> StepWeights | None:
        return self._rule if self._rule.base_ring() in (ZZ, QQ) else None

    def _palette(self, steps: Steps) -> list[int]:
        """Return the number of colors of each step."""
        band = self._colors
        return [int(band.weights[s][h]) for h, s in zip(heights_of(steps, band.start), steps)]

    def _element_constructor_(self, path: StepsLike, colors: Any = None) -> ColoredPath:
        if isinstance(path, ColoredPath):
            self._check_start(path.parent()._start)
        if colors is None:
            pairs = listed(path, "a list of pairs of a step and a color")
            if not all(isinstance(pair, (tuple, list)) and len(pair) == 2 for pair in pairs):
                raise TypeError("give pairs of a step and a color, or a path and a list of colors")
            path, colors = [step for step, _ in pairs], [color for _, color in pairs]
        steps = self._checked_steps(path)
        given = tuple(integer(c, "a color") for c in listed(colors, "a list of colors"))
        if len(given) != len(steps):
            raise ValueError(
                f"{len(given)} colors do not fit {len(steps)} steps; give one for each"
            )
        for position, (color, size) in enumerate(zip(given, self._palette(steps)), start=1):
            if not 0 <= color < size:
                raise ValueError(
                    f"step {position} has color {color}; its colors are 0 to {size - 1}"
                )
        return self.element_class(self, steps, given)

    def _member(self, steps: Steps, rank: Integer) -> ColoredPath:
        """Return the coloring number ``rank`` of ``steps``."""
        colors = []
        for size in reversed(self._palette(steps)):
            rank, color = rank.quo_rem(size)
            colors.append(int(color))
        return self.element_class(self, steps, tuple(reversed(colors)))

    def _color_rank(self, path: ColoredPath) -> Integer:
        """Return the position of a coloring among those of its path."""
        rank = ZZ.zero()
        for color, size in zip(path.colors(), self._palette(path.steps())):
            rank = rank * size + color
        return rank

    def __iter__(self) -> Iterator[ColoredPath]:
        for steps in self._colors.paths():
            for colors in _numerals(self._palette(steps)):
                yield self.element_class(self, steps, colors)

    def random_element(self) -> ColoredPath:
        """
        Return a colored path drawn uniformly.

        EXAMPLES:

        This gives a uniform permutation::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights("k + 1", "2k + 1", "k + 1"), 100).colored()
            sage: C.random_element().to_permutation_foata_zeilberger() in Permutations(100)
            True
        """
        steps = self._sampler(False).draw()
        return self.element_class(self, steps, tuple(map(randrange, self._palette(steps))))

    @cached_method
    def _model(self, target: str) -> classical_rules.Model:
        """Return the classical rule by which this set maps onto ``target``."""
        return classical_rules.model(target, self._rule, self._n, self._end, self._start)

    def _down(self, h: int) -> int:
        """Return the number of colors of the down step that arrives at height ``h``."""
        return int(self._colors.weights[-1][h + 1])

    def _from_history(self, history: History, target: str) -> ColoredPath:
        """Return the member whose colors in the classical rule of ``target`` are ``history``."""
        steps = bijections.recolored(history, self._model(target).down, self._down)
        member: ColoredPath = self(steps)
        return member

    def _one_line(self, permutation: Iterable[int | Integer], target: str) -> list[int]:
        """Return a permutation of the right size as a list."""
        if isinstance(permutation, PermutationGroupElement):
            permutation = permutation.tuple()
        word, size = listed(permutation, "a permutation"), self._n + self._model(target).extra
        _check_ground_set(word, size)
        return [*map(int, word)]

    def _from_blocks(
        self, partition: Iterable[Iterable[int | Integer]], target: str, sizes: Sequence[int] = ()
    ) -> ColoredPath:
        """Return the member for a set partition whose blocks have the allowed ``sizes``."""
        self._model(target)
        blocks = [list(block) for block in partition]
        _check_ground_set([i for block in blocks for i in block], self._n)
        if sizes and any(len(block) not in sizes for block in blocks):
            raise ValueError(f"{partition} is not among the {target}; see from_set_partition()")
        return self._from_history(bijections.blocks_inverse(blocks), target)

    @combinatorial_map(name="inverse of Françon-Viennot")
    def from_permutation_francon_viennot(self, permutation: Iterable[int | Integer]) -> ColoredPath:
        r"""
        Return the member that ``to_permutation_francon_viennot`` sends to ``permutation``.

        INPUT:

        - ``permutation`` -- a permutation of `1, \ldots, n + 1` or of `1, \ldots, n`, as the
          rule demands, or the list of its values

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights("k + 1", "2k + 2", "k + 2"), 2).colored()
            sage: C.from_permutation_francon_viennot([3, 1, 2])
            [(1, 0), (-1, 1)]
        """
        target = classical_rules.FRANCON_VIENNOT
        word, last = self._one_line(permutation, target), self._model(target).extra
        return self._from_history(bijections.francon_viennot_inverse(word, last), target)

    @combinatorial_map(name="inverse of Foata-Zeilberger")
    def from_permutation_foata_zeilberger(
        self, permutation: Iterable[int | Integer]
    ) -> ColoredPath:
        r"""
        Return the member that ``to_permutation_foata_zeilberger`` sends to ``permutation``.

        INPUT:

        - ``permutation`` -- a permutation of `1, \ldots, n`, or the list of its values

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights("k + 1", "2k + 1", "k + 1"), 3).colored()
            sage: C.from_permutation_foata_zeilberger([3, 2, 1])
            [(1, 0), (0, 1), (-1, 0)]
        """
        target = classical_rules.FOATA_ZEILBERGER
        word = self._one_line(permutation, target)
        return self._from_history(bijections.foata_zeilberger_inverse(word), target)

    @combinatorial_map(name="from set partition")
    def from_set_partition(self, partition: Iterable[Iterable[int | Integer]]) -> ColoredPath:
        r"""
        Return the member that ``to_set_partition`` sends to ``partition``.

        INPUT:

        - ``partition`` -- a set partition of `1, \ldots, n`, or the list of its blocks

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights(1, "k + 1", "k + 1"), 4).colored()
            sage: C.from_set_partition([[1, 3, 4], [2]])
            [(1, 0), (0, 0), (0, 1), (-1, 0)]
        """
        return self._from_blocks(partition, classical_rules.SET_PARTITIONS)

    @combinatorial_map(name="from perfect matching")
    def from_perfect_matching(self, matching: Iterable[Iterable[int | Integer]]) -> ColoredPath:
        r"""
        Return the member that ``to_perfect_matching`` sends to ``matching``.

        INPUT:

        - ``matching`` -- a perfect matching of `1, \ldots, n`, or the list of its pairs

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights(1, 0, "k + 1"), 4).colored()
            sage: C.from_perfect_matching([(1, 4), (2, 3)])
            [(1, 0), (1, 0), (-1, 1), (-1, 0)]
        """
        return self._from_blocks(matching, classical_rules.MATCHINGS, sizes=[2])

    @combinatorial_map(name="from involution")
    def from_involution(self, involution: Iterable[int | Integer]) -> ColoredPath:
        r"""
        Return the member that ``to_involution`` sends to ``involution``.

        INPUT:

        - ``involution`` -- a permutation of `1, \ldots, n` that is its own inverse, or the list
          of its values

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights(1, 1, "k + 1"), 3).colored()
            sage: C.from_involution([3, 2, 1])
            [(1, 0), (0, 0), (-1, 0)]
        """
        cycles = Permutation(self._one_line(involution, classical_rules.INVOLUTIONS)).to_cycles()
        return self._from_blocks(cycles, classical_rules.INVOLUTIONS, sizes=[1, 2])

    @combinatorial_map(name="from Dyck word")
    def from_dyck_word(self, word: Iterable[int | Integer]) -> ColoredPath:
        """
        Return the member that ``to_dyck_word`` sends to ``word``.

        INPUT:

        - ``word`` -- a Dyck word, or its list with 1 for up and 0 for down

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: C = WeightedMotzkinPaths(StepWeights(1, 2, 1), 2).colored()
            sage: C.from_dyck_word([1, 1, 0, 0, 1, 0])
            [(0, 0), (0, 1)]
        """
        raised = self._model(classical_rules.DYCK_WORDS).extra
        if word not in DyckWords(self._n + raised):
            raise ValueError(
                f"{word!r} is not a Dyck word of semilength {self._n + raised}; "
                "use the set of the matching length"
            )
        history = bijections.dyck_letters_inverse(list(word), raised)
        return self._from_history(history, classical_rules.DYCK_WORDS)


def _check_ground_set(entries: list[Any], size: int) -> None:
    """Raise unless ``entries`` are the numbers from 1 to ``size``."""
    if sorted(integer(i, "an entry") for i in entries) != list(range(1, size + 1)):
        raise ValueError(
            f"the {len(entries)} entries are not the numbers 1 to {size}, each once; "
            "number them from 1, and use the set of the matching length"
        )


def _numerals(sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield the tuples below ``sizes`` in order; ``itertools.product`` would list each range."""
    digits = [0] * len(sizes)
    while True:
        yield tuple(digits)
        for i in reversed(range(len(sizes))):
            digits[i] = (digits[i] + 1) % sizes[i]
            if digits[i]:
                break
        else:
            return
