"""The enumerated-set methods that plain and colored paths of one length share."""

from collections.abc import Sequence

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.categories.sets_cat import EmptySetError
from sage.misc.cachefunc import cached_method
from sage.misc.prandom import randrange
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_motzkin._support.aliases import StepsLike
from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory
from sage_motzkin.counting import congruences
from sage_motzkin.counting.shortcuts import NUMBERS
from sage_motzkin.paths.band import Band
from sage_motzkin.paths.constant_sampling import ConstantSampler, MeanderSampler, linear_sampler
from sage_motzkin.paths.element import PathElement
from sage_motzkin.paths.path_set import PathSet
from sage_motzkin.paths.ranking import Ranking
from sage_motzkin.paths.sampling import Sampler
from sage_motzkin.weights.step import StepWeights, triple
from sage_motzkin.weights.totals_memory import highest

#: Up to this length, random paths come from a table even if the weights are constant.
TABULATED = 1000
SHORTER = "choose a smaller length"


class EnumeratedPaths(PathSet):
    """
    A finite set of paths.

    A subclass gives ``_multiplicities()``, the band of the numbers of colors,
    ``_counting_rule()``, the same as formulas if there are any, and
    ``_member(steps, i)`` and ``_color_rank(member)`` for the colorings of one path.
    """

    _n: int

    def __init__(self, rule: StepWeights, n: int, end: int | None, start: int) -> None:
        super().__init__(rule, n, end, start, FiniteEnumeratedSets())

    def _description(self) -> str:
        ends = f" from height {self._start} to {self._end}" if self._start or self._end else ""
        ends = f" from height {self._start} to any height" if self._end is None else ends
        rule = f"{triple(self._rule).text()} over {self._rule.base_ring()}"
        return f"Motzkin paths of length {self._n}{ends} with {rule}"

    def _width(self) -> int:
        """Return about how many heights the paths reach."""
        if self._end is None:
            return highest(self._rule, 2 * self._n) + min(self._start, self._n)
        distance = abs(self._end - self._start)
        return highest(self._rule, self._n) + distance if distance <= self._n else 0

    @cached_method
    def _band(self) -> Band:
        """Return the weights at the heights that the paths reach."""
        check_memory(1000 * self._width(), "the weights of these paths", SHORTER)
        return Band.of(self._rule, self._n, self._end, self._start)

    @cached_method
    def _ranking(self) -> Ranking:
        return Ranking(self._multiplicities())

    @cached_method
    def _sampler(self, weighted: bool) -> Sampler | ConstantSampler | MeanderSampler:
        """Return a sampler in linear time if the set is long and has one, or else a table."""
        rule = None if self._n <= TABULATED else self._rule if weighted else self._counting_rule()
        check_memory(ELEMENT_BYTES * self._n, "a random path", SHORTER)
        if rule is not None and (sampler := linear_sampler(rule, self._n, self._end, self._start)):
            return sampler
        check_memory(self._n * (8 * self._width() + 500), "the table for random paths", SHORTER)
        return Sampler(self._band() if weighted else self._multiplicities())

    def cardinality(self) -> Integer:
        """
        Return the number of members, without listing them.

        Each path counts once, whatever its weight.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(30).cardinality()
            1697385471211
            sage: sum(binomial(30, 2*j) * catalan_number(j) for j in range(16))
            1697385471211
        """
        return self._size()

    @cached_method
    def _size(self) -> Integer:
        if self._n >= NUMBERS and (rule := self._counting_rule()) is not None:
            return ZZ(congruences.total_weight(rule, self._n, self._end, self._start))
        check_memory(self._n * self._width() // 5, "counting these paths", SHORTER)
        return self._multiplicities().total()

    def list(self) -> Sequence[PathElement]:
        """
        Return the list of the members.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(2).list()
            [[0, 0], [1, -1]]
        """
        size = int(self.cardinality()) * (400 + 8 * self._n)
        check_memory(size, "the list", "iterate over the set, or use unrank()")
        return [*iter(self)]

    def rank(self, path: StepsLike) -> Integer:
        """
        Return the position of ``path`` in the order of iteration, from 0.

        INPUT:

        - ``path`` -- a member, or its word in U, H and D, or its list of steps

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(3).rank("UDH")
            2
            sage: [p.word() for p in WeightedMotzkinPaths(3)]
            ['HHH', 'HUD', 'UDH', 'UHD']
        """
        member = self(path)
        return self._ranking().first_rank(member.steps()) + self._color_rank(member)

    def unrank(self, r: int | Integer) -> PathElement:
        """
        Return the member at position ``r``, without listing those before it.

        INPUT:

        - ``r`` -- nonnegative integer; the position, from 0

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: P = WeightedMotzkinPaths(30)
            sage: P.rank(P.unrank(10^12))
            1000000000000
            sage: WeightedMotzkinPaths(0).unrank(1)
            Traceback (most recent call last):
            ...
            ValueError: no path has rank 1; the rank must be below the cardinality, 1
        """
        r = nonnegative_integer(r, "the rank")
        if r >= self.cardinality():
            raise ValueError(
                f"no path has rank {Integer(r)}; "
                f"the rank must be below the cardinality, {self.cardinality()}"
            )
        member: PathElement = self._member(*self._ranking().locate(r))
        return member

    def _test_rank(self, **options: object) -> None:
        """Check that ranking inverts unranking; the category's test stops at `2^{63}` members."""
        tester, size = self._tester(**options), self.cardinality()
        for r in (randrange(size) for _ in range(min(size, 10))):
            tester.assertEqual(self.rank(self.unrank(r)), r)

    def _an_element_(self) -> PathElement:
        return self.first()

    def first(self) -> PathElement:
        """
        Return the first member.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(3, start=2).first().word()
            'DDH'
        """
        path: PathElement | None = next(iter(self), None)
        if path is None:
            raise EmptySetError("the set has no path")
        return path

    def last(self) -> PathElement:
        """
        Return the last member.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(31).last().word()
            'UUUUUUUUUUUUUUUHDDDDDDDDDDDDDDD'
        """
        if not self.cardinality():
            raise EmptySetError("the set has no path")
        return self.unrank(self.cardinality() - 1)

    def next(self, path: StepsLike) -> PathElement | None:
        """
        Return the member after ``path``, or ``None`` after the last.

        INPUT:

        - ``path`` -- a member, or its word in U, H and D, or its list of steps

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(3).next("HUD").word()
            'UDH'
            sage: WeightedMotzkinPaths(3).next("UHD") is None
            True
        """
        r = self.rank(path) + 1
        return self.unrank(r) if r < self.cardinality() else None
