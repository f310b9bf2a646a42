"""The paths of one length between two heights."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement

from sage_motzkin._support.arguments import choice, nonnegative_integer
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.limits import check_memory
from sage_motzkin._support.pickling import Public
from sage_motzkin._support.steps import Steps
from sage_motzkin.counting import congruences
from sage_motzkin.formulas.arithmetic import support
from sage_motzkin.paths.band import Band
from sage_motzkin.paths.colored import ColoredPaths
from sage_motzkin.paths.element import MotzkinPath
from sage_motzkin.paths.enumerated import SHORTER, EnumeratedPaths
from sage_motzkin.paths.path_set import PlainPathSet
from sage_motzkin.paths.statistics import STATISTICS, by_transfer
from sage_motzkin.weights.step import StepWeights, assemble, triple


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

    def __reduce__(self) -> tuple[Any, ...]:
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

    def _member(self, steps: Steps, _: Integer) -> Any:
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

    def random_element(self, weighted: bool = False) -> Any:
        """
        Return a path drawn uniformly, or if ``weighted`` exactly in proportion to its weight.

        The first draw builds a table of about `4n^2` bytes, and later ones take
        time linear in `n`. Draws obey ``set_random_seed``.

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

    def generating_polynomial(self, statistic: str | Callable[[MotzkinPath], Any]) -> Polynomial:
        """
        Return the sum over the paths of their weight times `q` to the power ``statistic``.

        INPUT:

        - ``statistic`` -- one of ``"area"``, ``"height"``, ``"peaks"``, ``"valleys"``,
          ``"returns"``, ``"up_steps"``, ``"level_steps"`` and ``"down_steps"``, which take
          a recurrence; or a function from paths to nonnegative integers, which lists the set

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: P = WeightedMotzkinPaths(4)
            sage: P.generating_polynomial("area")
            q^4 + q^3 + 3*q^2 + 3*q + 1
            sage: P.generating_polynomial(lambda path: path.area())
            q^4 + q^3 + 3*q^2 + 3*q + 1
        """
        polynomials = PolynomialRing(self._rule.base_ring(), triple(self._rule).fresh("q"))
        if not callable(statistic):
            name = choice(str(statistic).removeprefix("number_of_"), "statistic", STATISTICS)
            n, width = self._n, self._width() + 1
            degree = n * (self._start + width // 4 + 1) if name == "area" else n
            check_memory(width * degree * (8 + n // 8), "the polynomials", SHORTER)
            return by_transfer(self._band(), name, polynomials)
        sums: Counter[int] = Counter()
        for path in self:
            sums[nonnegative_integer(statistic(path), "the statistic")] += path.weight()
        return polynomials(dict(sums)).map_coefficients(tidy)

    @cached_method
    def colored(self) -> ColoredPaths:
        """
        Return the set in which a step of integer weight `w` comes in `w` colors.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: P = WeightedMotzkinPaths(StepWeights("k + 1", "2k + 1", "k + 1"), 5)
            sage: P.cardinality(), P.colored().cardinality()
            (21, 120)
        """
        return ColoredPaths(self)
