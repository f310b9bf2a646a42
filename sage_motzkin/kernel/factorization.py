"""Triangles whose columns form a geometric sequence."""

from dataclasses import dataclass

from sage.arith.misc import factorial
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, Matrix, RingElement

from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.lazy_series import lazy_series
from sage_motzkin._support.pickling import Call, Derived, Public
from sage_motzkin._support.rings import with_rationals
from sage_motzkin.engine.differential import exp_integral, riccati
from sage_motzkin.equations.riccati_flow import RiccatiFlow
from sage_motzkin.formulas.height_function import SCANNED_HEIGHTS
from sage_motzkin.kernel.workspace import Workspace
from sage_motzkin.weights.affine import AffineWeights, symbolic_parameters
from sage_motzkin.weights.step import StepWeights, triple
from sage_motzkin.weights.totals_memory import checked_length
from sage_motzkin.weights.views import RuleView, checked_rule


@dataclass(eq=False, repr=False)
class Obstruction(Derived):
    """A weight that keeps the columns from factoring."""

    height: int
    step: str
    found: RingElement
    needed: RingElement

    def _repr_(self) -> str:
        return f"{self.step}({self.height}) is {self.found} and would have to be {self.needed}"


class HeightFactorization(RuleView):
    r"""
    The factorization `H_k = W Y^k` of the exponential series of the columns.

    By the rigidity theorem of [Ome]_ it exists exactly when `\alpha_k = (k + 1)
    \alpha_0` and the other weights are affine, or when `\alpha_0 = 0`. Then

    .. MATH::

        Y' = A + BY + CY^2, \qquad W' = (\gamma_0 + \beta_0 Y) W, \qquad w(x, t) = \frac{W}{1 - xY}.

    INPUT:

    - ``weights`` -- a step rule in characteristic zero; ``down(k)`` arrives at height `k`

    Series are lazy, and ``closed_form=True`` gives a symbolic expression instead.

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, HeightFactorization
        sage: H = HeightFactorization(AffineWeights(up="k + 1", down="k + 3")); H
        Height factorization of up(k) = k + 1, level(k) = 0, down(k) = k + 3
        sage: H.closed_form()
        -sec(t)^3/(x*tan(t) - 1)
        sage: HeightFactorization(AffineWeights(up="k + 2", down="k + 3"))
        Traceback (most recent call last):
        ...
        ValueError: the columns do not factor: up(1) is 3 and would have to be 4;
        column_series() of the paths works for any rule
    """

    def __init__(self, weights: StepWeights) -> None:
        self._weights = checked_rule(weights)
        with_rationals(weights.base_ring(), "the factorization", "work in characteristic zero")
        affine = isinstance(weights, AffineWeights)
        obstruction = self.obstruction(weights, 1 if affine else SCANNED_HEIGHTS)
        if obstruction is not None:
            raise ValueError(
                f"the columns do not factor: {obstruction}; "
                "column_series() of the paths works for any rule"
            )
        if isinstance(weights, AffineWeights) and vanishes(weights.bridge_weight(), "alpha0 - A"):
            self._rule = weights
        elif vanishes(weights.up(0), "up(0)"):  # no path leaves the floor
            self._rule = AffineWeights(level=weights.level(0), up=weights.up(0))
        else:
            raise NotKnown(
                f"the columns factor up to height {SCANNED_HEIGHTS}, but the rule is not known "
                "to be affine beyond; write it with formulas, or use column_series() of the paths"
            )

    @staticmethod
    def obstruction(weights: StepWeights, height: int | Integer) -> Obstruction | None:
        """
        Return the first weight up to ``height`` that rules the factorization out, or ``None``.

        The result has the attributes ``height``, ``step``, ``found`` and ``needed``.

        INPUT:

        - ``weights`` -- a step rule
        - ``height`` -- nonnegative integer; the last height that is looked at

        EXAMPLES::

            sage: from sage_motzkin import HeightFactorization, StepWeights
            sage: w = StepWeights("k + 1", lambda k: min(k, 5), 1)
            sage: HeightFactorization.obstruction(w, 5) is None
            True
            sage: HeightFactorization.obstruction(w, 100)
            level(6) is 5 and would have to be 6
        """
        w, height = checked_rule(weights), nonnegative_integer(height, "height")
        if vanishes(w.up(0), "up(0)"):
            return None
        for h in range(1, height + 1):
            for step, f in (("up", w.up), ("level", w.level), ("down", w.down)):
                if step == "up" or h > 1:
                    needed = tidy((h + 1) * f(0) if step == "up" else f(0) + h * (f(1) - f(0)))
                    if not vanishes(f(h) - needed, f"{step}({h}) - {needed}"):
                        origin = Call(Public("HeightFactorization"), "obstruction", w, h)
                        return Obstruction(origin, h, step, f(h), needed)
        return None

    def _repr_(self) -> str:
        return f"Height factorization of {triple(self._weights).text()}"

    def _closed(self, start: Expression = 0) -> tuple[Expression, Expression]:
        """Return `W` and `Y`, with the flow started at ``start``."""
        A, _, B, gamma0, C, beta0 = symbolic_parameters(self._rule)
        flow = RiccatiFlow(C, B, A, self._symbol("t"))
        return flow.solution(start, 0, beta0, gamma0), flow.at(start)

    @staticmethod
    def _truncated(p: Workspace, N: int, start: RingElement = 0) -> tuple[Polynomial, Polynomial]:
        """Return ``N`` terms of `W` and `Y`, with the flow started at ``start``."""
        polynomials = start.parent()["t_"] if start else p.polynomials
        Y = riccati(polynomials, p.C, p.B, p.A, N, start)
        return exp_integral(Y * p.beta0 + p.gamma0, N), Y

    @isolated
    def height_factor(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        """
        Return `Y(t)`, the ratio of each column to the one before.

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HeightFactorization
            sage: H = HeightFactorization(AffineWeights(up="k + 1", level="k + 1", down=1))
            sage: H.height_factor(closed_form=True), H.height_factor()[:4]
            (e^t - 1, [1, 1/2, 1/6])
        """
        if closed_form:
            return self._closed()[1]
        p = Workspace(self._rule)
        return p.lazy(
            lambda N: riccati(p.polynomials, p.C, p.B, p.A, N), Call(self, "height_factor")
        )

    @isolated
    def return_series(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        """
        Return `W(t)`, from its differential equation.

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HeightFactorization
            sage: H = HeightFactorization(AffineWeights(up="k + 1", down="k + p"))
            sage: H.return_series(closed_form=True), 24 * H.return_series()[4]
            (sec(t)^p, 3*p^2 + 2*p)
        """
        return self.column_series(0, closed_form)

    @isolated
    def column_series(
        self, k: int | Integer, closed_form: bool = False
    ) -> LazyPowerSeries | Expression:
        """
        Return `H_k(t) = W(t) Y(t)^k`.

        INPUT:

        - ``k`` -- nonnegative integer; the height at which the paths end
        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HeightFactorization
            sage: H = HeightFactorization(AffineWeights(up="k + 1", down="k + 3"))
            sage: H.column_series(2, closed_form=True), 24 * H.column_series(2)[4]
            (sec(t)^3*tan(t)^2, 52)
        """
        k = nonnegative_integer(k, "k")
        if closed_form:
            W, Y = self._closed()
            return W * Y**k if k else W
        p = Workspace(self._rule)

        def block(N: int) -> Polynomial:
            W, Y = self._truncated(p, N)
            return W._mul_trunc_(Y.power_trunc(k, N), N) if k else W

        return p.lazy(block, Call(self, "column_series", k))

    @isolated
    def closed_form(self) -> Expression:
        """
        Return `w(x, t) = W(t)/(1 - x Y(t))` as a symbolic expression.

        This is Corollary 4.2 of [Ome]_.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HeightFactorization
            sage: HeightFactorization(AffineWeights(up="k + 1", level=1, down=1)).closed_form()
            -e^(1/2*t^2 + t)/(t*x - 1)
        """
        W, Y = self._closed()
        return W / (1 - self._symbol("x") * Y)

    def riordan_array(self, N: int | Integer) -> Matrix:
        r"""
        Return ``N`` rows of the exponential Riordan array `[W, Y]`, with entries `w_{n,k}/k!`.

        INPUT:

        - ``N`` -- nonnegative integer; the number of rows

        EXAMPLES:

        The Stirling numbers of the second kind::

            sage: from sage_motzkin import AffineWeights, HeightFactorization
            sage: HeightFactorization(AffineWeights(up="k + 1", level="k")).riordan_array(5)
            [1 0 0 0 0]
            [0 1 0 0 0]
            [0 1 1 0 0]
            [0 1 3 1 0]
            [0 1 7 6 1]
        """
        N = checked_length(self._weights, N, "N", dimension=2)
        p, ring = Workspace(self._rule), self._weights.base_ring()
        column, Y = self._truncated(p, max(N, 1))
        factorials = [factorial(n) for n in range(N)]
        columns = []
        for k in range(N):
            terms = p.terms(column, N)
            columns.append([ring(c * (f / factorials[k])) for c, f in zip(terms, factorials)])
            column = column._mul_trunc_(Y, N)
        return matrix(ring, N, N, columns).transpose()

    @isolated
    def transition_kernel(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        r"""
        Return the series in `u, v, t` of the paths between any two heights.

        The coefficient of `u^i v^k t^n/n!` is the total weight of the paths of
        length `n` from height `i` to height `k`. The series is `W/(1 - vY)`
        with the flow `Y` started at `u` ([Ome]_, Proposition C.1).

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HeightFactorization
            sage: H = HeightFactorization(AffineWeights(up="k + 1", down=1))
            sage: H.transition_kernel(closed_form=True)
            -e^(1/2*t^2 + t*u)/((t + u)*v - 1)
            sage: H.transition_kernel()[2]
            u*v + u*t + v*t + 1/2*t^2
        """
        if self._rule is not self._weights:
            raise ValueError(
                "the transition kernel needs an affine rule with alpha0 = A, not "
                f"{triple(self._weights).text()}; total_weight() counts between any two heights"
            )
        if closed_form:
            W, Y = self._closed(self._symbol("u"))
            return W / (1 - self._symbol("v") * Y)
        p = Workspace(self._rule)

        def block(N: int) -> list[dict[tuple[int, int, int], RingElement]]:
            checked_length(self._weights, N, "the order", dimension=3)
            column, Y = self._truncated(p, N, PolynomialRing(p.ring, "u_").gen())
            degrees: list[dict[tuple[int, int, int], RingElement]] = [{} for _ in range(N)]
            for k in range(N):
                for n, starts in enumerate(column.list()):
                    for i, c in enumerate(starts.list()[: N - k - n]):
                        degrees[i + k + n][i, k, n] = p.back(c)
                column = column._mul_trunc_(Y, N - k - 1) if k < N - 1 else column
            return degrees

        names = [triple(self._weights).fresh(name) for name in "uvt"]
        return lazy_series(block, p.target, names, Call(self, "transition_kernel"))
