"""The kernel method at a positive integer index, where it is a statement about paths."""

from collections.abc import Iterator
from itertools import islice

from sage.arith.misc import factorial
from sage.matrix.constructor import matrix
from sage.plot.graphics import Graphics
from sage.rings.integer import Integer
from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, Matrix, RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.integration.integral import definite_integral

from sage_motzkin._support.aliases import StepsLike
from sage_motzkin._support.arguments import choice, picture_length
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.rings import refuse_floats
from sage_motzkin._support.scalars import as_integer
from sage_motzkin._support.step_lists import Steps, heights_of, read_steps
from sage_motzkin.counting import totals
from sage_motzkin.drawing.options import with_options
from sage_motzkin.drawing.triangle_plot import Triangle, draw_triangles
from sage_motzkin.engine.division import series_quotient
from sage_motzkin.equations.riccati_flow import RiccatiFlow
from sage_motzkin.kernel.row_operator import RowOperator
from sage_motzkin.weights.affine import AffineWeights, symbolic_parameters
from sage_motzkin.weights.step import StepWeights, triple
from sage_motzkin.weights.totals_memory import checked_length
from sage_motzkin.weights.views import RuleView, affine_rule, row_series


class ShiftedFloorModel(RuleView):
    r"""
    An affine rule of integer index `m \ge 1`, lifted by `m` over a strip of virtual heights.

    The weights continue into the strip `0 \le j < m`, where the down step that
    arrives at `j` weighs `C(j + 1)`, so the lifted rule is balanced. Two of its
    triangles give the original one [Ome]_: the *free* triangle `a` starts at
    height `m`, and the *entry* triangle `b` starts at `m - 1`. The step from
    `m - 1` to `m` is the *bridge*.

    INPUT:

    - ``weights`` -- an affine rule with `\beta_0 = (m + 1) C`; ``down(k)`` arrives at height `k`

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
        sage: S = ShiftedFloorModel(AffineWeights(up="k + 2", level="k + 1", down="k + 2")); S
        Shifted floor of depth 1 under up(k) = k + 2, level(k) = k + 1, down(k) = k + 2
        sage: S.free_row(2) - S.correction_row(2) == S.visible_row(2)
        True
        sage: ShiftedFloorModel(AffineWeights(up=1, down="3k + 5"))
        Traceback (most recent call last):
        ...
        ValueError: no finite shifted floor: the boundary index is 2/3, not a positive
        integer; kernel() works for any index
    """

    _weights: AffineWeights

    def __init__(self, weights: StepWeights) -> None:
        self._weights = weights = affine_rule(weights, "a shifted floor")
        ring = weights.base_ring()
        if ring.characteristic():
            raise ValueError(
                f"no shifted floor over {ring}, where the index is no integer; "
                "work in characteristic zero"
            )
        index = weights.boundary_index()
        m = as_integer(index)
        if m is None or m < 1:
            raise ValueError(
                f"no finite shifted floor: the boundary index is {index}, not a positive "
                "integer; kernel() works for any index"
            )
        self._m = m
        self._auxiliary = weights.shift(-m)
        self._polynomials = PolynomialRing(ring, triple(weights).fresh("x"))

    def _repr_(self) -> str:
        return f"Shifted floor of depth {self._m} under {triple(self._weights).text()}"

    def depth(self) -> Integer:
        """
        Return the number `m` of virtual heights, which is the boundary index.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up=1, down="k/2 + 3/2")).depth()
            2
        """
        return Integer(self._m)

    def auxiliary_weights(self) -> AffineWeights:
        """
        Return the lifted rule; in the strip its weights may be zero or negative.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 1", down="k + 3")).auxiliary_weights()
            Affine weights up(k) = k - 1, level(k) = 0, down(k) = k + 1 over Integer Ring
        """
        return self._auxiliary

    def operator(self) -> RowOperator:
        r"""
        Return the row operator `\mathcal{P}_m` of the lifted rule; it has no divided difference.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 1", level="k + 1", down="k + 2")).operator()
            f |--> (x^2 + x + 1)*f'
        """
        return RowOperator(self._auxiliary)

    def _rows(self, start: int, floor: int = 0) -> Iterator[Polynomial]:
        """Yield the rows from height ``start``, each with what lies below ``floor`` still in it."""
        operator, row = self.operator(), self._polynomials.one().shift(start)
        while True:
            yield row
            row = operator(row.shift(-floor).shift(floor))

    @safely_interruptible()
    def _row(self, n: int | Integer, start: int, floor: int = 0) -> Polynomial:
        """Return row ``n`` of the lifted paths from ``start`` that stay at or above ``floor``."""
        row = next(islice(self._rows(start, floor), checked_length(self._weights, n, "n"), None))
        return row.shift(-floor).shift(floor)

    def free_row(self, n: int | Integer) -> Polynomial:
        """
        Return `a_n(x)`, the paths of length ``n`` from height `m` that may enter the strip.

        INPUT:

        - ``n`` -- nonnegative integer; the length of the paths

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: S = ShiftedFloorModel(AffineWeights(up="k + 2", level="k + 1", down="k + 2"))
            sage: S.free_row(1), S.free_row(2)
            (2*x^2 + x + 1, 6*x^3 + 6*x^2 + 6*x + 1)
        """
        return self._row(n, self._m)

    def entry_row(self, n: int | Integer) -> Polynomial:
        """
        Return `b_n(x)`, the paths of length ``n`` from the top of the strip.

        INPUT:

        - ``n`` -- nonnegative integer; the length of the paths

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: S = ShiftedFloorModel(AffineWeights(up="k + 2", level="k + 1", down="k + 2"))
            sage: S.entry_row(2)
            2*x^2 + x + 1
        """
        return self._row(n, self._m - 1)

    def visible_row(self, n: int | Integer) -> Polynomial:
        """
        Return `x^m P_n(x)`, by deleting the virtual term after every step.

        This is Corollary 3.2 of [Ome]_.

        INPUT:

        - ``n`` -- nonnegative integer; the length of the paths

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: S = ShiftedFloorModel(AffineWeights(up="k + 2", level="k + 1", down="k + 2"))
            sage: S.visible_row(2)
            6*x^3 + 6*x^2 + 5*x
        """
        return self._row(n, self._m, floor=self._m)

    @safely_interruptible()
    def _corrections(self, lengths: range) -> list[Polynomial]:
        """Return the first-entry sums of the given lengths."""
        entry = self._auxiliary.down(self._m - 1)
        returns = [entry * W for W in self.returns(lengths.stop)]
        rows = list(islice(self._rows(self._m - 1), lengths.stop))
        zero = self._polynomials.zero()
        sums = (sum((rows[q] * returns[n - 1 - q] for q in range(n)), zero) for n in lengths)
        return [self._polynomials(list(map(tidy, total.list()))) for total in sums]

    def correction_row(self, n: int | Integer) -> Polynomial:
        r"""
        Return `mC \sum_{r + q = n - 1} W_r b_q(x)`, the free paths that do enter the strip.

        Each is cut at its first entry. The sum is :meth:`free_row` less :meth:`visible_row`
        ([Ome]_, Proposition 3.1).

        INPUT:

        - ``n`` -- nonnegative integer; the length of the paths

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: S = ShiftedFloorModel(AffineWeights(up="k + 2", level="k + 1", down="k + 2"))
            sage: S.correction_row(2)
            x + 1
        """
        n = checked_length(self._weights, n, "n", dimension=2)
        return self._corrections(range(n, n + 1))[0]

    def first_entry(self, path: StepsLike) -> tuple[Steps, Steps, Steps]:
        """
        Return a free path cut at its first entry into the strip.

        The three pieces are a return of the original rule, the step of weight `mC`
        down from height `m`, and a path of the entry triangle. If the path stays out
        of the strip, it is the first piece and the others are empty.

        INPUT:

        - ``path`` -- a path, word or list of steps, read from height `m`

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: S = ShiftedFloorModel(AffineWeights(up="k + 2", level="k + 1", down="k + 2"))
            sage: S.first_entry("UDDUH"), S.first_entry("UH")
            (((1, -1), (-1,), (1, 0)), ((1, 0), (), ()))
        """
        steps = read_steps(path, self._m)
        heights = heights_of(steps, self._m)
        cut = heights.index(self._m - 1) - 1 if self._m - 1 in heights else len(steps)
        return steps[:cut], steps[cut : cut + 1], steps[cut + 1 :]

    def _closed(self, start: int, x: Expression, variable: str = "t") -> Expression:
        """Return the series of the lifted paths from height ``start``."""
        A, alpha0, B, gamma0, C, _ = symbolic_parameters(self._auxiliary)
        return RiccatiFlow(A, B, C, self._symbol(variable)).solution(x, start, alpha0, gamma0)

    def _series(self, start: int, method: str, closed_form: bool) -> LazyPowerSeries | Expression:
        """Return the exponential series of the lifted paths from height ``start``."""
        if closed_form:
            return self._closed(start, self._symbol("x"))
        return row_series(
            self._weights,
            lambda N: [row.list() for row in islice(self._rows(start), N)],
            Call(self, method),
        )

    @isolated
    def free_series(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        r"""
        Return `a(x, t) = \sum_n a_n(x) t^n/n!`, lazy or in closed form.

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: S = ShiftedFloorModel(AffineWeights(up="k + 1", down="k + 2"))
            sage: S.free_series(closed_form=True)
            -(x*cos(t) + sin(t))/(x*sin(t) - cos(t))
            sage: S.free_series()[:3]
            [x, x^2 + 1, x^3 + x]
        """
        return self._series(self._m, "free_series", closed_form)

    @isolated
    def entry_series(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        r"""
        Return `b(x, t) = \sum_n b_n(x) t^n/n!`, lazy or in closed form.

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 1", down="k + 3")).entry_series(True)
            x*cos(t) + sin(t)
        """
        return self._series(self._m - 1, "entry_series", closed_form)

    def visible_series(self) -> LazyPowerSeries:
        r"""
        Return `x^m w(x, t)` by Duhamel's formula `a(x, t) - mC \int_0^t b(x, s) W(t - s) ds`.

        This is Proposition 3.1 of [Ome]_.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: S = ShiftedFloorModel(AffineWeights(up="k + 2", level="k + 1", down="k + 2"))
            sage: 2 * S.visible_series()[2]
            6*x^3 + 6*x^2 + 5*x
        """

        def block(N: int) -> list[list[RingElement]]:
            pairs = zip(self._corrections(range(N)), self._rows(self._m))
            return [(free - correction).list() for correction, free in pairs]

        return row_series(self._weights, block, Call(self, "visible_series"))

    @isolated
    def volterra_equation(self) -> Expression:
        r"""
        Return the Volterra equation of the second kind for `W`.

        It is the return equation `a(0, t) = mC \int_0^t b(0, t - v) W(v) dv`,
        differentiated `m` times ([Ome]_, Corollary 3.3).

        EXAMPLES:

        With a closed bridge at depth 1, the integral drops out::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 1", down="k + 2")).volterra_equation()
            W(t) == sin(t)^2/cos(t)^2 + 1
            sage: ShiftedFloorModel(AffineWeights(up=1, down="k + 2")).volterra_equation()
            W(t) == t^2*e^(1/2*t^2) + e^(1/2*t^2) - integrate((t - v)*W(v)*e^(1/2*(t - v)^2), v, 0, t)
        """
        m, C = self._m, symbolic_parameters(self._weights)[4]
        t, v, W = self._symbol("t"), self._symbol("v"), function("W")
        leading = factorial(m) * C**m
        source = self._closed(m, 0).diff(t, m) / leading
        memory = (m * C * self._closed(m - 1, 0).diff(t, m) / leading).subs({t: t - v})
        if memory.is_trivial_zero():
            return W(t) == source
        return W(t) == source - definite_integral(memory * W(v), v, 0, t, hold=True)

    def returns(self, N: int | Integer) -> list[RingElement]:
        r"""
        Return `W_0, \ldots, W_{N-1}` by the coefficient recursion of :meth:`volterra_equation`.

        With `f_n = a_n(0)` and `\lambda_n = mC b_n(0)`, it reads
        `f_{n+m} = \sum_{q \le n} \lambda_{m-1+q} W_{n-q}`, and is solved as a
        division of series.

        INPUT:

        - ``N`` -- nonnegative integer; the number of terms

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 2", level="k + 1", down="k + 2")).returns(5)
            [1, 1, 5, 17, 97]
        """
        N = checked_length(self._weights, N, "N")
        refuse_floats(self._weights.base_ring(), "the Volterra recursion")
        # Both sides have the factor m! C^m of the straight descent, which is left out.
        f, lambdas = (
            self._polynomials(totals.reduced_column(self._auxiliary, 0, start, max(N, 1)))
            for start in (self._m, self._m - 1)
        )
        return list(map(tidy, series_quotient(f, lambdas, N)))

    def bridge_weight(self) -> RingElement:
        r"""
        Return the weight `\alpha_0 - A` of the step from the strip up to the visible floor.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 5", down="k + 3")).bridge_weight()
            4
        """
        return self._weights.bridge_weight()

    def is_bridge_closed(self) -> bool:
        """
        Return whether the bridge weighs 0, so that :meth:`final_deletion` is valid.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 1", down="k + 3")).is_bridge_closed()
            True
        """
        return vanishes(self.bridge_weight(), "the bridge weight")

    def defect(self) -> RingElement:
        r"""
        Return `a_{2,m} - W_2 = mC(\alpha_0 - A)`, the weight of one dip into the strip.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: S = ShiftedFloorModel(AffineWeights(up="k + 5", down="k + 3"))
            sage: S.defect(), (S.free_row(2) - S.visible_row(2))[2]
            (8, 8)
        """
        return tidy(self._auxiliary.down(self._m - 1) * self.bridge_weight())

    def final_deletion(self, n: int | Integer) -> Polynomial:
        """
        Return `x^m P_n(x)` by deleting the virtual terms of `a_n(x)` once; the bridge must be closed.

        This is Proposition 3.4 of [Ome]_.

        INPUT:

        - ``n`` -- nonnegative integer; the length of the paths

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 1", down="k + 3")).final_deletion(2)
            2*x^4 + 3*x^2
            sage: ShiftedFloorModel(AffineWeights(up="k + 5", down="k + 3")).final_deletion(2)
            Traceback (most recent call last):
            ...
            ValueError: one final deletion is not enough: the bridge weighs 4, so row 2
            is off by 8; visible_row() deletes at every step
        """
        if not self.is_bridge_closed():
            raise ValueError(
                f"one final deletion is not enough: the bridge weighs {self.bridge_weight()}, "
                f"so row 2 is off by {self.defect()}; visible_row() deletes at every step"
            )
        return self.free_row(n).shift(-self._m).shift(self._m)

    def transfer_matrix(self) -> Matrix:
        r"""
        Return the matrix `M_0(s) \cdots M_{m-1}(s)` that carries the returns across the strip.

        Here `M_j = [[0, 1], [-\Lambda_{j+1}, s - \gamma_j]]` in the lifted weights.
        As a fractional linear map, the product sends `R(s) = \sum_n W_n s^{-n-1}`
        to the same series of the lifted rule. It is singular if the bridge is closed
        ([Ome]_, Appendix D).

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 5", down="k + 3")).transfer_matrix()
            [     -8       s]
            [   -8*s s^2 - 3]
        """
        w = self._auxiliary
        ring = PolynomialRing(w.base_ring(), triple(self._weights).fresh("s"))
        product = matrix.identity(ring, 2)
        for j in range(self._m):
            product *= matrix(ring, [[0, 1], [-w.up(j) * w.down(j), ring.gen() - w.level(j)]])
        return product

    def plot(self, n: int | Integer = 4, panel: str | None = None, **options: object) -> Graphics:
        """
        Return a picture of the free and the corrected triangle, to length ``n``.

        The strip is shaded and the bridge is red. In the corrected triangle,
        each deleted node is dashed and crossed out.

        INPUT:

        - ``n`` -- (default: 4) the greatest length
        - ``panel`` -- ``"free"`` or ``"corrected"`` for only that triangle
        - ``options`` -- graphics options, such as ``figsize``, ``title`` and ``color``

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, ShiftedFloorModel
            sage: ShiftedFloorModel(AffineWeights(up="k + 2", level="k + 1", down="k + 2")).plot(3)
            Graphics object consisting of ... graphics primitives
        """
        n = picture_length(n)
        floors = {"free": 0, "corrected": self._m}
        choice(panel, "panel", [None, *floors])
        step, triangles = triple(self._auxiliary).step, []
        for name, floor in floors.items() if panel is None else [(panel, floors[panel])]:
            rows = [row.list() for row in islice(self._rows(self._m, floor), n + 1)]
            triangles.append(Triangle(rows, step, self._m, floor, f"{name} triangle"))
        return with_options(draw_triangles(triangles), options)
