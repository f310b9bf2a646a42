"""The rows of the triangle of a rule as a sequence: as polynomials, or summed."""

from functools import cached_property
from itertools import islice

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.names import fresh_name, generator_names
from sage_motzkin._support.progress import tracked
from sage_motzkin._support.relations import residue
from sage_motzkin._support.rings import common_ring
from sage_motzkin.counting import totals
from sage_motzkin.equations.row_series import periodic_rows, rule_of_rows
from sage_motzkin.kernel.exponential_series import exponential_triangle
from sage_motzkin.sequences.known_sequence import Returns, RuleSequence, reduced
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.series.kinds.riccati_kind import RiccatiSeries
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.weights.step import StepWeights, triple
from sage_motzkin.weights.totals_memory import check_totals


class RowSums(RuleSequence):
    r"""
    The sums `\sum_k w_{n,k} x^k y^{n-k}` of the rows of the triangle of a rule, at a ``point`` `(x, y)`.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.sequences.row_sums import RowSums
        sage: RowSums.of_open_paths(StepWeights(1, 1, 1)).terms(6)
        [1, 2, 5, 13, 35, 96]
    """

    def __init__(
        self, weights: StepWeights, reindexing: Reindexing, point: tuple[RingElement, RingElement]
    ) -> None:
        super().__init__(reindexing, point[0].parent())
        self.weights = weights
        self._point, rule = point, rule_of_rows(weights, *point)
        scaled_alike = reindexing._replace(scale=self.ring(reindexing.scale))
        #: The same terms as the returns of another rule, if there is one.
        self.as_returns = rule and Returns(rule, scaled_alike)

    @staticmethod
    def of_polynomials(weights: StepWeights, reindexing: Reindexing, mirrored: bool) -> "RowSums":
        """Return the rows as polynomials in `q`, from the left or ``mirrored``."""
        constants = common_ring([weights.base_ring(), reindexing.scale.parent()])
        name = fresh_name("q", triple(weights).names() | generator_names(constants))
        q = common_ring([constants, PolynomialRing(ZZ, name)])(name)
        return RowSums(weights, reindexing, (q**0, q) if mirrored else (q, q**0))

    @staticmethod
    def of_open_paths(weights: StepWeights) -> "RowSums":
        """Return the total weights of the paths that end at any height."""
        one = weights.base_ring().one()
        return RowSums(weights, Reindexing(scale=one), (one, one))

    def _polynomial(self, row: list[RingElement]) -> RingElement:
        x, y = self._point
        if x.is_one() and y.is_one():
            return tidy(self.ring.sum(row))
        return self.ring.sum(
            self.ring(c) * x**k * y ** (len(row) - 1 - k) for k, c in enumerate(row)
        )

    def _unscaled(self, N: int) -> list[RingElement]:
        check_totals(self.weights, N, 3 * N, f"{N} terms")
        rows = islice(totals.rows(self.weights), N)
        return [self._polynomial(row) for _, row in zip(tracked(range(N), "rows", N > 20), rows)]

    def terms(self, N: int) -> list[RingElement]:
        if self.as_returns:
            return self.as_returns.terms(N)
        return [self.ring(self.reindexing.scale) * p for p in self._unscaled(N)]

    def term(self, n: int, modulus: int | None) -> RingElement:
        row = self._polynomial(totals.row(self.weights, n - self.offset))
        return reduced(self.ring(self.reindexing.scale) * row, modulus)

    @cached_property
    def _periodic_series(self) -> RiccatiSeries:
        equation = periodic_rows(self.weights, *self._point)
        if equation is None:
            raise NotKnown(
                f"no equation is known for the rows of {triple(self.weights).text()}: that needs "
                "weights that repeat, or affine ones in which down(k) is a multiple of k + 1; "
                "ordinary_series() gives the series itself"
            )

        def terms(N: int) -> list[RingElement]:
            return [*map(equation.lift.field, self._unscaled(N))]

        def residues(N: int) -> list[RingElement]:
            x, y = map(residue, self._point)
            values = triple(self.weights)
            rule = StepWeights(*([residue(f(h)) for h in range(N + 1)] for f in values))
            rows = totals.triangle(rule, N)
            return [x.parent()["q"](row)(x / y) * y**n for n, row in enumerate(rows)]

        return RiccatiSeries(equation, terms, residues)

    def series(self) -> tuple[RiccatiSeries, Reindexing]:
        if self.as_returns:
            return self.as_returns.series()
        return self._periodic_series, self.reindexing

    def affine_exponential_series(self) -> tuple[Expression, Reindexing] | None:
        if self.as_returns:
            return self.as_returns.affine_exponential_series()
        try:
            series = exponential_triangle(self.weights)
        except NotKnown:
            return None
        w, (x, y) = triple(self.weights), map(SR, self._point)
        arguments = {w.symbol("x"): x / y, w.symbol("t"): y * self.symbol("t")}
        return series.subs(arguments), self.reindexing

    def affine_growth(self) -> Growth | None:
        return self.as_returns.affine_growth() if self.as_returns else None
