"""All the paths of a rule: the object from which everything else is reached."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any
from warnings import warn

from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.plot.graphics import Graphics
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, Matrix, RingElement
from sage.structure.unique_representation import UniqueRepresentation

from sage_motzkin._support.aliases import Reduction, WeightLike
from sage_motzkin._support.arguments import choice, nonnegative_integer, picture_length
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.lazy_series import lazy_series
from sage_motzkin._support.names import fresh_name
from sage_motzkin._support.pickling import Call, Public
from sage_motzkin._support.scalars import as_element
from sage_motzkin._support.typesetting import spelled_out
from sage_motzkin.counting import congruences, totals
from sage_motzkin.drawing.options import with_options
from sage_motzkin.drawing.triangle_plot import Triangle, draw_triangles
from sage_motzkin.engine.column import ROUTES
from sage_motzkin.equations.column_forms import column_closed_form
from sage_motzkin.equations.derivation import is_exact, series_of
from sage_motzkin.formulas.weight_input import read_weight
from sage_motzkin.kernel.differential_kernel import DifferentialKernel
from sage_motzkin.kernel.exponential_series import exponential_column, exponential_triangle
from sage_motzkin.kernel.factorization import HeightFactorization
from sage_motzkin.kernel.shifted_floor import ShiftedFloorModel
from sage_motzkin.objects.continued_fraction import ContinuedFraction, fraction_of
from sage_motzkin.objects.jacobi_fraction import JacobiFraction
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.paths.finite import FinitePaths
from sage_motzkin.paths.graded import GradedPaths
from sage_motzkin.sequences import generating_functions
from sage_motzkin.sequences.affine_facts import affine_facts
from sage_motzkin.sequences.asymptotics import Asymptotics, PathAsymptotics
from sage_motzkin.sequences.known_sequence import KnownSequence, PathTotals
from sage_motzkin.sequences.recurrence import Recurrence
from sage_motzkin.sequences.row_sums import RowSums
from sage_motzkin.sequences.summary import Fact, Summary
from sage_motzkin.sequences.term_formula import TermFormula
from sage_motzkin.spectral.quotient import HypergeometricQuotient
from sage_motzkin.weights.fraction_data import FractionData, constant
from sage_motzkin.weights.step import StepWeights, copied, modulo, triple
from sage_motzkin.weights.views import affine_rule, checked_rule, exponential_ring, row_series

#: The calls that compute the lines of a summary, where they differ from those of a match.
_CALLS_FOR_RETURNS = {
    "terms": "returns(10)",
    "fraction": "continued_fraction()",
    "egf": "return_series(closed_form=True)",
}
_CALLS_FOR_OPEN_PATHS = {
    "terms": "column(None, 10)",
    "fraction": "weights()",
    "ogf": "ordinary_series(None, closed_form=True)",
    "egf": "column_series(None, closed_form=True)",
    "equation": "functional_equation(None)",
    "recurrence": "recurrence(None)",
    "formula": "term_formula(None)",
    "growth": "asymptotics(None)",
}


def _heights(end: int | Integer | None, start: int | Integer) -> tuple[int | None, int]:
    """Return the two ends of some paths; the last may be free."""
    end = None if end is None else nonnegative_integer(end, "end")
    return end, nonnegative_integer(start, "start")


class WeightedMotzkinPaths(GradedPaths, SequenceQuestions):
    r"""
    The Motzkin paths of a step rule, graded by length.

    A path takes steps `+1`, `0` and `-1` and never goes below height 0. Its
    weight is the product of the weights of its steps. Write `w_{n,k}` for the
    total weight of the paths of length `n` from height 0 to height `k`. The
    *returns* are `W_n = w_{n,0}`.

    INPUT:

    - ``weights`` -- a :class:`StepWeights`, whose ``down(k)`` arrives at height
      `k`, or a :class:`JacobiFraction`; by default every step weighs 1
    - ``n`` -- if given, the result is the finite set of the paths of this length
    - ``end``, ``start`` -- (default: 0) the heights between which those paths run;
      with ``end=None`` they end at any height

    Without ``n``, the members are the paths from floor to floor, shorter ones
    first. A path with a step of weight zero is not a member.

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
        sage: WeightedMotzkinPaths().returns(8)
        [1, 1, 2, 4, 9, 21, 51, 127]
        sage: M = WeightedMotzkinPaths(AffineWeights(up="k+2", level="k+1", down="k+2")); M
        Motzkin paths with up(k) = k + 2, level(k) = k + 1, down(k) = k + 2 over Integer Ring
        sage: M.triangle(3)
        [[1], [1, 2], [5, 6, 6]]

    Sets and their members::

        sage: M("UHD").weight()
        8
        sage: WeightedMotzkinPaths(3).list()
        [[0, 0, 0], [0, 1, -1], [1, -1, 0], [1, 0, -1]]

    The variables of series and polynomials are ``t``, ``z`` and ``x``. One that
    a parameter has taken gets a number::

        sage: WeightedMotzkinPaths(AffineWeights(up="x", level=1)).row_polynomial(1)
        x*x0 + 1
    """

    @staticmethod
    def __classcall_private__(
        cls: type,
        weights: StepWeights | JacobiFraction | int | Integer | None = None,
        n: int | Integer | None = None,
        end: int | Integer | None = 0,
        start: int | Integer = 0,
    ) -> Any:
        if n is None and isinstance(as_element(weights), RingElement):
            weights, n = None, weights
        if isinstance(weights, JacobiFraction):
            weights = weights.weights()
        rule = StepWeights(1, 1, 1) if weights is None else checked_rule(weights)
        end, start = _heights(end, start)
        if n is not None:
            return FinitePaths(rule, nonnegative_integer(n, "n"), end, start)
        if end != 0 or start:
            raise TypeError("paths with an end or a start need a length; give n as well")
        return UniqueRepresentation.__classcall__(cls, rule)

    def __init__(
        self,
        weights: StepWeights | JacobiFraction | int | Integer | None = None,
        n: int | Integer | None = None,
        end: int | Integer | None = 0,
        start: int | Integer = 0,
    ) -> None:
        super().__init__(checked_rule(weights))

    def __reduce__(self) -> Reduction:
        return Public("WeightedMotzkinPaths"), (self._rule,)

    def _repr_(self) -> str:
        return f"Motzkin paths with {triple(self._rule).text()} over {self._rule.base_ring()}"

    def _latex_(self) -> str:
        return rf"\mathcal{{M}}\left({latex(self._rule)}\right)"

    def _parameter_names(self) -> set[str]:
        return triple(self._rule).names()

    @property
    def _sequence(self) -> KnownSequence:
        return PathTotals(self._rule)

    def _fraction(self) -> ContinuedFraction:
        return self.continued_fraction()

    def _further_facts(self) -> dict[str, Fact]:
        return super()._further_facts() | affine_facts(self._rule)

    def _paths_to(self, end: int | Integer | None) -> KnownSequence:
        """Return the returns, or the totals of the paths that end anywhere."""
        if end is None:
            return RowSums.of_open_paths(self._rule)
        if nonnegative_integer(end, "end"):
            raise NotKnown(
                f"this is known for the paths that end on the floor or anywhere, not at height {end}; "
                "give end=0 or end=None, or use column() and ordinary_series()"
            )
        return PathTotals(self._rule)

    def _call(self, method: str, end: int | Integer | None) -> Call:
        """Return the call of a method that takes an end; the default is left out."""
        return Call(self, method, None) if end is None else Call(self, method)

    def returns(
        self,
        N: int | Integer,
        algorithm: str | None = None,
        modulus: int | Integer | None = None,
    ) -> list[RingElement]:
        r"""
        Return the list `W_0, \ldots, W_{N-1}` of total weights of the paths that end on the floor.

        INPUT:

        - ``N`` -- nonnegative integer; the number of terms
        - ``algorithm`` -- by default the fastest route, which is :meth:`recurrence`
          if there is one and many terms are wanted; or else one of

          - ``"recurrence"`` -- the last-step recurrence, on the cells that can still return
          - ``"product_tree"`` -- the continued fraction, by fast polynomial arithmetic
          - ``"kernel"`` -- the return equation of an affine rule; see :meth:`kernel`

        - ``modulus`` -- positive integer; if given, the terms are residues modulo it

        EXAMPLES:

        The Bell numbers::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths(AffineWeights(up="k + 1", level="k + 1", down=1))
            sage: M.returns(8)
            [1, 1, 2, 5, 15, 52, 203, 877]
            sage: M.returns(8, modulus=10)
            [1, 1, 2, 5, 5, 2, 3, 7]
            sage: M.returns(301)[300] == bell_number(300)
            True
        """
        N = nonnegative_integer(N, "N")
        if choice(algorithm, "algorithm", [None, *ROUTES, "kernel"]) == "kernel":
            rule = affine_rule(self._rule, "the kernel method")
            return DifferentialKernel(modulo(rule, modulus)).returns(N)
        return totals.column(modulo(self._rule, modulus, returns=True), N, algorithm=algorithm)

    def total_weight(
        self,
        n: int | Integer,
        end: int | Integer | None = 0,
        start: int | Integer = 0,
        modulus: int | Integer | None = None,
    ) -> RingElement:
        """
        Return the total weight of the paths of length ``n`` from height ``start`` to ``end``.

        INPUT:

        - ``n`` -- the length
        - ``end``, ``start`` -- (default: 0) heights; with ``end=None`` the paths end anywhere
        - ``modulus`` -- if given, the result is a residue modulo it

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths()
            sage: M.total_weight(39)
            22944749046030949
            sage: [M.total_weight(n, end=None) for n in range(6)]
            [1, 2, 5, 13, 35, 96]

        Far from the floor, the paths are counted by trinomial coefficients::

            sage: M.total_weight(6, start=10^9, end=10^9 + 2)
            90
            sage: ((1 + x + x^2)^6).expand().coefficient(x, 8)
            90

        If the product of the couplings ``up(k)*down(k)`` reaches zero, the
        paths stay in a strip and the cost is logarithmic in ``n``::

            sage: B = WeightedMotzkinPaths(AffineWeights(up="k + 1", level="k + 1", down=1))
            sage: B.total_weight(10^18, modulus=3), bell_number(10^18 % 13) % 3
            (1, 1)

        So it is for weights that repeat, modulo a small prime power::

            sage: M.total_weight(3^40 - 1, modulus=3), M.total_weight(10^18, modulus=64)
            (2, 17)
        """
        n = nonnegative_integer(n, "n")
        end, start = _heights(end, start)
        return congruences.total_weight(modulo(self._rule, modulus, start == end), n, end, start)

    def period(self, modulus: int | Integer | None = None) -> Integer:
        """
        Return the least eventual period of the returns modulo ``modulus``.

        The product of the couplings ``up(k)*down(k)`` must reach zero modulo it.

        INPUT:

        - ``modulus`` -- positive integer; it may be omitted if the rule is over a finite ring

        EXAMPLES:

        The Bell numbers::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: B = WeightedMotzkinPaths(AffineWeights(up="k + 1", level="k + 1", down=1))
            sage: [B.period(p) for p in (2, 3, 5, 7)]
            [3, 13, 781, 137257]

        Touchard's congruence says that the period modulo a prime `p` divides
        `(p^p - 1)/(p - 1)`::

            sage: [(p^p - 1)/(p - 1) for p in (2, 3, 5, 7)]
            [3, 13, 781, 137257]
        """
        return congruences.cycle(modulo(self._rule, modulus, returns=True))[1]

    def preperiod(self, modulus: int | Integer | None = None) -> Integer:
        """
        Return the number of returns before they repeat modulo ``modulus``; see :meth:`period`.

        INPUT:

        - ``modulus`` -- positive integer; it may be omitted if the rule is over a finite ring

        EXAMPLES:

        The factorials::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: F = WeightedMotzkinPaths(AffineWeights(up="k + 1", level="2k + 1", down="k + 1"))
            sage: F.preperiod(100), F.period(100)
            (10, 1)
            sage: [factorial(n) % 100 for n in range(8, 12)]
            [20, 80, 0, 0]
        """
        return congruences.cycle(modulo(self._rule, modulus, returns=True))[0]

    def column(self, k: int | Integer | None, N: int | Integer) -> list[RingElement]:
        r"""
        Return the list `w_{0,k}, \ldots, w_{N-1,k}`.

        INPUT:

        - ``k`` -- the height at which the paths end, or ``None`` if they end anywhere
        - ``N`` -- nonnegative integer; the number of terms

        EXAMPLES:

        No path of fewer than two steps reaches height 2::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().column(2, 7)
            [0, 0, 1, 3, 9, 25, 69]
            sage: WeightedMotzkinPaths().column(None, 6)
            [1, 2, 5, 13, 35, 96]
        """
        if k is None:
            return self._paths_to(None).terms(nonnegative_integer(N, "N"))
        k = nonnegative_integer(k, "k")
        return totals.column(self._rule, nonnegative_integer(N, "N"), end=k)

    def row(self, n: int | Integer) -> list[RingElement]:
        r"""
        Return the list `w_{n,0}, \ldots, w_{n,n}`.

        INPUT:

        - ``n`` -- nonnegative integer; the length of the paths

        EXAMPLES:

        Of the paths of length 4, nine end on the floor and one at height 4::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().row(4)
            [9, 12, 9, 4, 1]
        """
        return totals.row(self._rule, nonnegative_integer(n, "n"))

    def row_polynomial(self, n: int | Integer) -> Polynomial:
        r"""
        Return `P_n(x) = \sum_k w_{n,k} x^k`.

        INPUT:

        - ``n`` -- nonnegative integer; the length of the paths

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths(AffineWeights(up="k+2", level="k+1", down="k+2"))
            sage: M.row_polynomial(2)
            6*x^2 + 6*x + 5
            sage: M.row(2)
            [5, 6, 6]
        """
        return PolynomialRing(self._rule.base_ring(), triple(self._rule).fresh("x"))(self.row(n))

    def triangle(self, N: int | Integer) -> list[list[RingElement]]:
        """
        Return the first ``N`` rows, as lists.

        Row `n` holds the total weights of the paths of length `n` that end at the heights 0 to
        `n`.

        INPUT:

        - ``N`` -- nonnegative integer; the number of rows

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3")).triangle(5)
            [[1], [0, 1], [3, 0, 2], [0, 11, 0, 6], [33, 0, 52, 0, 24]]
        """
        return totals.triangle(self._rule, nonnegative_integer(N, "N"))

    def matrix(self, N: int | Integer) -> Matrix:
        """
        Return the first ``N`` rows as a lower triangular matrix.

        INPUT:

        - ``N`` -- nonnegative integer; the number of rows

        EXAMPLES:

        If up steps weigh 1, the inverse holds the orthogonal polynomials::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths(); M.matrix(4)
            [1 0 0 0]
            [1 1 0 0]
            [2 2 1 0]
            [4 5 3 1]
            sage: (~M.matrix(4))[3], M.jacobi_fraction().orthogonal_polynomial(3)
            ((1, 1, -3, 1), s^3 - 3*s^2 + s + 1)
        """
        rows, ring = self.triangle(N), self._rule.base_ring()
        padded = [row + [ring.zero()] * (len(rows) - len(row)) for row in rows]
        return matrix(ring, len(rows), len(rows), padded)

    def return_series(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        r"""
        Return the lazy series `W(t) = \sum_n W_n t^n / n!`.

        INPUT:

        - ``closed_form`` -- whether to return a symbolic expression instead; there is one
          for constant weights, for affine levels with ``up(k)*down(k)`` `= (k + 1)(Ck + \beta_0)`,
          and for returns with a rational series or a rational ratio

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: w = AffineWeights(up="k + 1", down="k + 3")
            sage: W = WeightedMotzkinPaths(w).return_series(); W
            1 + 3/2*t^2 + 11/8*t^4 + 241/240*t^6 + O(t^7)
            sage: WeightedMotzkinPaths(w).return_series(closed_form=True)
            sec(t)^3
            sage: sec(W.parent().gen())^3
            1 + 3/2*t^2 + 11/8*t^4 + 241/240*t^6 + O(t^7)
            sage: WeightedMotzkinPaths(w.change_ring(GF(7))).return_series()
            Traceback (most recent call last):
            ...
            ValueError: an exponential series divides by factorials, which vanish in
            characteristic 7; use ordinary_series() or triangle()
        """
        return self.column_series(0, closed_form)

    def column_series(
        self, k: int | Integer | None, closed_form: bool = False
    ) -> LazyPowerSeries | Expression:
        r"""
        Return the lazy series `H_k(t) = \sum_n w_{n,k} t^n / n!`.

        INPUT:

        - ``k`` -- the height at which the paths end, or ``None`` if they end anywhere
        - ``closed_form`` -- as for :meth:`return_series`; above the floor it needs those weights

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3"))
            sage: H = M.column_series(1); H
            t + 11/6*t^3 + 241/120*t^5 + O(t^7)
            sage: H[7] == (M.return_series() * tan(H.parent().gen()))[7]
            True
            sage: WeightedMotzkinPaths().column_series(1, closed_form=True)
            2*bessel_I(2, 2*t)*e^t/t
        """
        k = None if k is None else nonnegative_integer(k, "k")
        if closed_form:
            return self._closed_form(k, exponential_column, generating_functions.exponential_form)
        ring, name = exponential_ring(self._rule), triple(self._rule).fresh("t")
        origin = Call(self, "column_series", k)
        return lazy_series(lambda N: self.column(k, N), ring, name, origin, exponential=True)

    @isolated
    def _closed_form(
        self,
        k: int | None,
        of_column: Callable[[StepWeights, int], Expression],
        of_sequence: Callable[[KnownSequence], Expression],
    ) -> Expression:
        """Return the series of a column from the weights, or that of the returns from their equation."""
        if k is None:
            return spelled_out(of_sequence(self._paths_to(None)))
        try:
            return of_column(self._rule, k)
        except NotKnown:
            if not k:
                with suppress(NotKnown):
                    return spelled_out(of_sequence(PathTotals(self._rule)))
            raise

    @isolated
    def generating_series(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        r"""
        Return `w(x, t) = \sum_n P_n(x) t^n / n!`, a lazy series in `t` over polynomials in `x`.

        INPUT:

        - ``closed_form`` -- whether to return a symbolic expression instead; there is one
          for an affine rule whose up or down weight is a multiple of `k + 1`

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths(AffineWeights(up="k+2", level="k+1", down="k+2"))
            sage: M.generating_series()[:3]
            [1, 2*x + 1, 3*x^2 + 3*x + 5/2]
            sage: M = WeightedMotzkinPaths(AffineWeights(up=1, level="k + 1", down="k + 1"))
            sage: M.generating_series(closed_form=True)
            e^(x*e^t - x + e^t - 1)
        """
        if closed_form:
            return exponential_triangle(self._rule)
        return row_series(self._rule, self.triangle, Call(self, "generating_series"))

    def ordinary_series(  # type: ignore[override]  # the height came first in a release
        self, k: int | Integer | None = 0, closed_form: bool = False
    ) -> LazyPowerSeries | Expression:
        r"""
        Return the lazy series `\sum_n w_{n,k} z^n`, over any ring.

        INPUT:

        - ``k`` -- (default: 0) the height at which the paths end, or ``None`` if they end anywhere
        - ``closed_form`` -- whether to return a symbolic expression instead; it is rational
          if the paths stay in a strip, and has one square root if the weights repeat; for returns
          with a rational ratio it is a power or a hypergeometric function

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: G = WeightedMotzkinPaths().ordinary_series(); G
            1 + z + 2*z^2 + 4*z^3 + 9*z^4 + 21*z^5 + 51*z^6 + O(z^7)
            sage: z = G.parent().gen()
            sage: 1 + z*G + z^2*G^2 - G
            O(z^7)
            sage: WeightedMotzkinPaths().ordinary_series(closed_form=True)
            -1/2*(z + sqrt(-3*z^2 - 2*z + 1) - 1)/z^2
        """
        if k is True:
            warn("True is read as the height 1; for a formula, give closed_form=True", stacklevel=2)
        k = None if k is None else nonnegative_integer(k, "k")
        if closed_form:
            return self._closed_form(k, column_closed_form, generating_functions.ordinary_form)
        origin = Call(self, "ordinary_series", k)
        ring = self._rule.base_ring()
        return lazy_series(lambda N: self.column(k, N), ring, triple(self._rule).fresh("z"), origin)

    @isolated
    def functional_equation(self, end: int | Integer | None = 0) -> Expression:
        r"""
        Return a proved equation for the ordinary series `F(z) = \sum_n W_n z^n`.

        It is algebraic, or differential, or it relates `F(z)` to `F(z/(1 + \kappa z))` or to
        `F(qz)`. It is derived if the weights are affine or repeat, whatever the first ones
        are. For other formulas it is guessed and then proved, as in [MS2015]_. If none is
        found, that is an error.

        INPUT:

        - ``end`` -- 0 (the default) for the returns, or ``None`` for the paths that end anywhere

        EXAMPLES:

        The Motzkin numbers, the factorials and the Bell numbers::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().functional_equation()
            z^2*F(z)^2 + (z - 1)*F(z) + 1 == 0
            sage: WeightedMotzkinPaths(StepWeights("k + 1", "2k + 1", "k + 1")).functional_equation()
            z^2*diff(F(z), z) + (z - 1)*F(z) + 1 == 0
            sage: WeightedMotzkinPaths(StepWeights("k + 1", "k + 1", 1)).functional_equation()
            z*F(z) - F(z/(z + 1)) + 1 == 0
        """
        return generating_functions.functional_equation(self._paths_to(end))

    @isolated
    def algebraic_equation(self, end: int | Integer | None = 0) -> Expression:
        """
        Return the proved polynomial relation of the least degree in the ordinary series `F(z)`.

        INPUT:

        - ``end`` -- 0 (the default) for the returns, or ``None`` for the paths that end anywhere

        EXAMPLES:

        The ternary trees, with a zero after each term::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: up = "3*cycle((3k+4)(3k+1), (3k+5)(3k+2))/(4(2k+1)(2k+3))"
            sage: M = WeightedMotzkinPaths(StepWeights(up, 0, 1))
            sage: M.algebraic_equation()
            z^2*F(z)^3 - F(z) + 1 == 0
            sage: F = M.ordinary_series(); z = F.parent().gen()
            sage: (z^2*F^3 - F + 1).truncate(30)
            0
        """
        return generating_functions.algebraic_equation(self._paths_to(end))

    @isolated
    def recurrence(self, end: int | Integer | None = 0) -> Recurrence:
        """
        Return the shortest linear recurrence of the returns that can be proved.

        Its coefficients are polynomials in `n`. There is one if the series is algebraic, or if
        :meth:`functional_equation` is linear and differential.

        INPUT:

        - ``end`` -- 0 (the default) for the returns, or ``None`` for the paths that end anywhere

        EXAMPLES:

        The derangements::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: r = WeightedMotzkinPaths(StepWeights("k + 1", "2k", "k + 1")).recurrence(); r
            a(n) = (n-1)*a(n-1) + (n-1)*a(n-2) for n >= 2, with a(0) = 1, a(1) = 0
            sage: r.coefficients(), r.start()
            ([1, -n + 1, -n + 1], 2)
        """
        return Recurrence(self._paths_to(end), self._call("recurrence", end))

    @isolated
    def term_formula(self, end: int | Integer | None = 0) -> TermFormula:
        """
        Return a proved formula for the return `a(n) = W_n`.

        There is one if the ratio of the returns is rational in `n`, perhaps on each residue
        class, or rational in `q^n`, or if their series is rational.

        INPUT:

        - ``end`` -- 0 (the default) for the returns, or ``None`` for the paths that end anywhere

        EXAMPLES::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths(StepWeights(1, 2, 1))
            sage: M.term_formula()
            a(n) = binomial(2*n+2, n)/(n+1)
            sage: M.term_formula().expression().subs(n=9), M.total_weight(9)
            (16796, 16796)
        """
        return TermFormula(self._paths_to(end), self._call("term_formula", end))

    @isolated
    def summary(self, end: int | Integer | None = 0) -> Summary:
        """
        Return all that is known of the returns `a(n) = W_n`, one fact a line.

        For an affine rule, that includes its :meth:`hypergeometric_quotient`, its :meth:`shifted_floor`
        and the :meth:`family` of its orthogonal polynomials.

        INPUT:

        - ``end`` -- 0 (the default) for the returns, or ``None`` for the paths that end anywhere

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().summary()
            Terms: a(n) = 1, 1, 2, 4, 9, 21, 51, 127, 323, 835, ... for n >= 0
            Fraction: F(z) = 1/(1 - b(0)*z - c(1)*z^2/(1 - b(1)*z - ...)) with b(k) = 1, c(k) = 1
            G.f.: F(z) = (1 - z - sqrt(1-2*z-3*z^2))/(2*z^2)
            E.g.f.: E(t) = exp(t)*bessel_I(1, 2*t)/t
            Equation: z^2*F(z)^2 - (1-z)*F(z) + 1 = 0
            Recurrence: (n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2) for n >= 2, with a(0) = 1, a(1) = 1
            Growth: a(n) ~ 3*sqrt(3)*3^n/(2*sqrt(pi)*n^(3/2))
            Hankel: det(a(i+j), i, j = 0..n) = 1
            Quotient: Sum_{n>=0} a(n)/s^(n+1) = hypergeometric([1/2, 1], [2], 4/(s-1)^2)/(s-1)
            Family: Chebyshev polynomials in the variable 1/2*s - 1/2
        """
        sequence, origin = self._paths_to(end), self._call("summary", end)
        if end is None:
            return Summary(sequence, origin, calls=_CALLS_FOR_OPEN_PATHS)
        return Summary(sequence, origin, None, self._further_facts(), _CALLS_FOR_RETURNS)

    def _first_returns(self) -> list[RingElement]:
        """Return a dozen returns by the last-step recurrence, or none if they are inexact or missing."""
        with suppress(DoesNotExist):
            return self.returns(12, "recurrence") if self._rule.base_ring().is_exact() else []
        return []

    def _test_continued_fraction(self, **options: object) -> None:
        """Check the theorem of [Fla1980]_: the returns are the coefficients of the Jacobi fraction."""
        if W := self._first_returns():
            self._tester(**options).assertEqual(self.returns(len(W), "product_tree"), W)

    def _test_recurrence(self, **options: object) -> None:
        """Check that the returns obey the recurrence, if their series has one."""
        proved = series_of(self._rule) if is_exact(self._rule) else None
        if proved is None or proved[0].derived_recurrence is None:
            return
        tester, found = self._tester(**options), self.recurrence()
        W = self.returns(found.start() + 6, "recurrence")
        for n in range(found.start(), len(W)):
            total = sum(p(n) * W[n - i] for i, p in enumerate(found.coefficients()))
            tester.assertTrue(vanishes(total, "the recurrence"), f"the recurrence fails at {n}")

    def exponential_series(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        r"""
        Return `\sum_n W_n t^n/n!`, as :meth:`return_series` does; with ``closed_form`` it is an expression.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3")).exponential_series(True)
            sec(t)^3
        """
        return self.return_series(closed_form)

    def height_factor(self) -> LazyPowerSeries:
        """
        Return the lazy series `Y(t)` with `H_k = W Y^k`, if the columns factor so.

        They do when the weights are affine and ``up(k)`` is a multiple of `k + 1` ([Ome]_,
        Theorem 4.1).

        EXAMPLES:

        Here it is the tangent::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3")).height_factor()
            t + 1/3*t^3 + 2/15*t^5 + O(t^7)
        """
        return self.factorization().height_factor()

    def kernel(self) -> DifferentialKernel:
        """
        Return the :class:`DifferentialKernel` of an affine rule.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3"))
            sage: M.kernel().volterra_kernel(closed_form=True)
            2*sin(t)
        """
        return DifferentialKernel(self._rule)

    def factorization(self) -> HeightFactorization:
        """
        Return the :class:`HeightFactorization` of the columns, if there is one.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths(AffineWeights(up="k + 1", level="k + 1", down=1))
            sage: M.factorization().return_series(closed_form=True)
            e^(e^t - 1)
        """
        return HeightFactorization(self._rule)

    def shifted_floor(self) -> ShiftedFloorModel:
        """
        Return the :class:`ShiftedFloorModel` of an affine rule of positive integer index.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3")).shifted_floor().depth()
            2
        """
        return ShiftedFloorModel(self._rule)

    def plot(self, n: int | Integer = 4, **options: object) -> Graphics:
        """
        Return the triangle to length ``n``, with totals on the nodes and weights on the arrows.

        INPUT:

        - ``n`` -- (default: 4) the greatest length
        - ``options`` -- graphics options, such as ``figsize``, ``title`` and ``color``

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().plot(3)
            Graphics object consisting of 58 graphics primitives
        """
        rows = self.triangle(picture_length(n) + 1)
        return with_options(draw_triangles([Triangle(rows, triple(self._rule).step)]), options)

    def jacobi_fraction(self) -> JacobiFraction:
        """
        Return the :class:`JacobiFraction` of the returns.

        Its levels are the level weights, and its couplings the products ``up(k)*down(k)``
        [Fla1980]_.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3")).jacobi_fraction()
            1/(1 - 3*z^2/(1 - 8*z^2/(1 - ...)))
        """
        return JacobiFraction(self._rule)

    def continued_fraction(self, peak: WeightLike = 1) -> ContinuedFraction:
        """
        Return the :class:`ContinuedFraction` of the returns, with a further weight on each peak.

        A peak is an up step that a down step follows at once.

        INPUT:

        - ``peak`` -- (default: 1) the weight of a peak that rises from height `k`, in any form
          that a weight has

        EXAMPLES:

        The Motzkin paths with no peak, and the Narayana polynomials::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().continued_fraction(peak=0).terms(9)
            [1, 1, 1, 2, 4, 8, 17, 37, 82]
            sage: WeightedMotzkinPaths(StepWeights(1, 0, 1)).continued_fraction("u").terms(9)[::2]
            [1, u, u^2 + u, u^3 + 3*u^2 + u, u^4 + 6*u^3 + 6*u^2 + u]
        """
        weight = read_weight(peak, "peak")
        z = fresh_name("z", triple(self._rule).names() | weight.parameter_names())
        is_plain = weight == constant(ZZ.one())
        data = FractionData.of_rule(self._rule, z, peak=None if is_plain else weight)
        origin = Call(self, "continued_fraction", copied(peak))
        return fraction_of(data, origin, self._paths_to(0) if is_plain else None)

    @isolated
    def hypergeometric_quotient(self, k: int | Integer = 0) -> HypergeometricQuotient:
        r"""
        Return `\sum_n w_{n,k} s^{-n-1}` as a :class:`HypergeometricQuotient`.

        The levels must be affine and the couplings of degree at most 2, apart from the floor,
        or the paths must stay in a strip ([Ome]_, Proposition A.3 and Corollary D.2).

        INPUT:

        - ``k`` -- (default: 0) the height at which the paths end

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().hypergeometric_quotient()
            hypergeometric((1/2, 1), (2,), 4/(s - 1)^2)/(s - 1)
        """
        return HypergeometricQuotient(self._rule, k)

    @isolated
    def asymptotics(self, end: int | Integer | None = 0) -> Asymptotics:
        """
        Return what is known of the growth of the returns.

        The result has the methods ``radius()`` and ``leading_term()``.

        The leading term comes from the singularities of the series that are nearest to 0
        [FS2009]_.

        INPUT:

        - ``end`` -- 0 (the default) for the returns, or ``None`` for the paths that end anywhere

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: growth = WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 1")).asymptotics()
            sage: growth.leading_term()
            2*((-1)^n + 1)*(2/pi)^n*factorial(n)/pi
        """
        kind = Asymptotics if end is None else PathAsymptotics
        return kind(self._paths_to(end), self._call("asymptotics", end))
