"""The paths of one length between two heights."""

from collections.abc import Callable, Iterator
from itertools import chain, repeat
from typing import TypeAlias

from sage.misc.cachefunc import cached_method
from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.aliases import Reduction
from sage_motzkin._support.arguments import choice, nonnegative_integer
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory
from sage_motzkin._support.names import fresh_name
from sage_motzkin._support.pickling import Public
from sage_motzkin._support.step_lists import Steps
from sage_motzkin.counting import congruences
from sage_motzkin.formulas.arithmetic import support
from sage_motzkin.paths.band import Band
from sage_motzkin.paths.colored.colored_sets import ColoredPaths
from sage_motzkin.paths.element import MotzkinPath
from sage_motzkin.paths.enumerated import SHORTER, EnumeratedPaths
from sage_motzkin.paths.path_set import PlainPathSet
from sage_motzkin.paths.statistics import STATISTICS, joint_totals, statistic_of
from sage_motzkin.weights.step import StepWeights, assemble, triple

Statistic: TypeAlias = str | Callable[[MotzkinPath], int | Integer]


class FinitePaths(EnumeratedPaths, PlainPathSet):
    """
    The set ``WeightedMotzkinPaths(weights, n, end, start)``.

    Its members are the paths with no step of weight zero, in lexicographic order
    with down before level before up.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
        sage: P = WeightedMotzkinPaths(StepWeights(1, "k", 1), 3, end=1); P
        Motzkin paths of length 3 from height 0 to 1 with up(k) = 1, level(k) = k, down(k) = 1 over Integer Ring
        sage: P.list()
        [[1, -1, 1], [1, 0, 0], [1, 1, -1]]
        sage: P("HUH")
        Traceback (most recent call last):
        ...
        ValueError: step 1, the level step from height 0, weighs 0; such a path is no member
    """

    def __reduce__(self) -> Reduction:
        return Public("WeightedMotzkinPaths"), (self._rule, self._n, self._end, self._start)

    def _repr_(self) -> str:
        return self._description()

    @cached_method
    def _multiplicities(self) -> Band:
        band: Band = self._band()
        return band.support()

    def _counting_rule(self) -> StepWeights | None:
        marks = [*filter(None, map(support, triple(self._rule)))]
        return assemble(marks) if len(marks) == 3 else None

    def _member(self, steps: Steps, _: Integer) -> MotzkinPath:
        return self.element_class(self, steps)

    def _color_rank(self, _: MotzkinPath) -> int:
        return 0

    def __iter__(self) -> Iterator[MotzkinPath]:
        build = self.element_class
        for steps in self._band().paths():
            yield build(self, steps)

    def total_weight(self) -> RingElement:
        """
        Return the sum of the weights of the paths.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: P = WeightedMotzkinPaths(StepWeights("k + 1", 0, "k + 3"), 4)
            sage: P.total_weight(), [p.weight() for p in P]
            (33, [9, 24])
        """
        return congruences.total_weight(self._rule, self._n, self._end, self._start)

    def _test_total_weight(self, **options: object) -> None:
        """Check, on a small exact set, that the counts are those of the listed paths."""
        tester, ring = self._tester(**options), self._rule.base_ring()
        if self._n <= 8 and ring.is_exact():
            paths = [*self]
            total = sum((path.weight() for path in paths), ring.zero())
            tester.assertEqual((len(paths), total), (self.cardinality(), self.total_weight()))
            by_listing = self.generating_polynomial(MotzkinPath.number_of_peaks)
            tester.assertEqual(self.generating_polynomial("peaks"), by_listing)

    def random_element(self, weighted: bool = False) -> MotzkinPath:
        """
        Return a path drawn uniformly, or if ``weighted`` exactly in proportion to its weight.

        With constant weights a draw takes time linear in `n`. Otherwise the first draw
        builds a table of about `4n^2` bytes, and later ones are linear. Draws obey
        ``set_random_seed``.

        INPUT:

        - ``weighted`` -- (default: ``False``) whether the chance of a path is in proportion to
          its weight

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: P = WeightedMotzkinPaths(StepWeights(1, 10^30, 1), 5)
            sage: P.random_element(weighted=True).word()
            'HHHHH'
            sage: WeightedMotzkinPaths(StepWeights(1, -1, 1), 5).random_element(weighted=True)
            Traceback (most recent call last):
            ...
            ValueError: the weight -1 is negative or not real, so weights are no chances;
            weighted=False draws uniformly
        """
        return self.element_class(self, self._sampler(bool(weighted)).draw())

    def generating_polynomial(self, statistic: Statistic | tuple[Statistic, ...]) -> RingElement:
        """
        Return the sum over the paths of their weight times `q` to the power ``statistic``.

        INPUT:

        - ``statistic`` -- one of ``"area"``, ``"height"``, ``"peaks"``, ``"valleys"``,
          ``"returns"``, ``"up_steps"``, ``"level_steps"`` and ``"down_steps"``, which take
          a recurrence; or a function from paths to nonnegative integers, which lists the set;
          or a tuple of these, for their joint polynomial in ``q``, ``t``, ``u``, ``v``, ...

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: P = WeightedMotzkinPaths(4)
            sage: P.generating_polynomial("area")
            q^4 + q^3 + 3*q^2 + 3*q + 1
            sage: P.generating_polynomial(lambda path: path.area())
            q^4 + q^3 + 3*q^2 + 3*q + 1
            sage: P.generating_polynomial(("peaks", "height"))
            q^2*t + q*t^2 + 3*q*t + 3*t + 1
        """
        joint, ring = isinstance(statistic, (tuple, list)), self._rule.base_ring()
        given = [*statistic] if isinstance(statistic, (tuple, list)) else [statistic]
        if not given:
            raise ValueError("no statistic was given; total_weight() is the plain sum")
        parts = [
            x if callable(x) else choice(str(x).removeprefix("number_of_"), "statistic", STATISTICS)
            for x in given
        ]
        names = [x for x in parts if isinstance(x, str)]
        if len(names) == len(parts):
            n, width = self._n, self._width() + 1
            greatest = {"area": n * (self._start + width // 4 + 1), "height": 1}
            terms = 3 if names == ["height"] else prod(greatest.get(x, n) for x in names)
            check_memory(width * terms * (8 + n // 8), "the polynomials", SHORTER)
            sums = joint_totals(self._band(), names, ring)
        else:
            sums = {}
            for path in self:
                values = (statistic_of(path, x) if isinstance(x, str) else x(path) for x in parts)
                key = tuple(nonnegative_integer(x, "the statistic") for x in values)
                sums[key] = sums.get(key, 0) + path.weight()
        taken, variables = triple(self._rule).names(), list[str]()
        for letter, _ in zip(chain("qtuvw", repeat("x")), parts):
            variables.append(fresh_name(letter, {*taken, *variables}))
        if joint:
            return PolynomialRing(ring, len(parts), variables)(
                {e: tidy(ring(c)) for e, c in sums.items()}
            )
        check_memory(
            (8 if ring in (ZZ, QQ) else ELEMENT_BYTES) * max(sums, default=(0,))[0],
            "a polynomial of this degree",
            "use a function with smaller values as the statistic",
        )
        return PolynomialRing(ring, variables[0])({e: tidy(ring(c)) for (e,), c in sums.items()})

    def colored(self) -> ColoredPaths:
        """
        Return the set in which a step of integer weight `w` comes in `w` colors.

        EXAMPLES:

        The 21 paths of length 5 have as many colorings as there are permutations of 5::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: P = WeightedMotzkinPaths(StepWeights("k + 1", "2k + 1", "k + 1"), 5)
            sage: P.cardinality(), P.colored().cardinality()
            (21, 120)
        """
        return ColoredPaths(self)
