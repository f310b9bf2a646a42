"""The differential kernel method."""

from math import gcd

from sage.arith.misc import primes
from sage.rings.integer import Integer
from sage.rings.lazy_series import LazyPowerSeries
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.integration.integral import definite_integral
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Scalar
from sage_motzkin._support.arguments import choice, precision
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import is_negative, symbolic
from sage_motzkin._support.garbage import collector_paused
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.rings import refuse_floats
from sage_motzkin._support.scalars import as_integer
from sage_motzkin.engine.differential import riccati
from sage_motzkin.equations.riccati_flow import RiccatiFlow
from sage_motzkin.kernel import numerical, return_equation
from sage_motzkin.kernel.frobenius import FrobeniusSeries
from sage_motzkin.kernel.row_operator import RowOperator
from sage_motzkin.kernel.workspace import Workspace
from sage_motzkin.weights.affine import AffineWeights, symbolic_parameters
from sage_motzkin.weights.step import StepWeights, triple
from sage_motzkin.weights.totals_memory import checked_length
from sage_motzkin.weights.views import RuleView, affine_rule, row_series

ALGORITHMS = {"quotient": return_equation.by_quotient, "beta": return_equation.by_beta_recursion}


class DifferentialKernel(RuleView):
    r"""
    The differential kernel method of [Ome]_ for an affine rule.

    The generating function `w(x, t)` obeys a first-order :meth:`pde` that holds
    the unknown `W(t) = w(0, t)`. Along the characteristic :meth:`flow` that
    ends on the floor, the :meth:`integrating_factor` vanishes. That forces the
    :meth:`return_equation`, which determines `W`, and then all of `w`.

    INPUT:

    - ``weights`` -- an affine rule; ``down(k)`` `= Ck + \beta_0` arrives at height `k`

    Series are lazy, and ``closed_form=True`` gives a symbolic expression instead.
    Below, `Q(x) = Ax^2 + Bx + C`, `\delta = \beta_0 - C` and `\nu = \delta/C`.

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, DifferentialKernel
        sage: K = DifferentialKernel(AffineWeights(up="k + 1", down="k + 3")); K
        Differential kernel of up(k) = k + 1, level(k) = 0, down(k) = k + 3
        sage: K.return_equation(closed_form=True)
        sin(t)^2/cos(t) == integrate(2*W(t - v)*sin(v), v, 0, t)
        sage: K.returns(9)
        [1, 0, 3, 0, 33, 0, 723, 0, 25953]
    """

    _weights: AffineWeights

    def __init__(self, weights: StepWeights) -> None:
        self._weights = affine_rule(weights, "the kernel method")

    def _repr_(self) -> str:
        return f"Differential kernel of {triple(self._weights).text()}"

    def _space(self, what: str) -> Workspace:
        """Return the parameters with `C` inverted, which ``what`` needs."""
        if vanishes(self._weights.parameters()["C"], "C"):
            raise ValueError(
                f"no {what}: C = 0, so the characteristic never leaves the floor; "
                "the reversed rule, weights().reverse(), has the same returns"
            )
        return Workspace(self._weights, invert=True)

    def _flow(self, variable: str = "t") -> RiccatiFlow:
        A, _, B, _, C, _ = symbolic_parameters(self._weights)
        return RiccatiFlow(A, B, C, self._symbol(variable))

    @isolated
    def pde(self) -> Expression:
        r"""
        Return the equation `w_t = Q w_x + (\alpha_0 x + \gamma_0) w + \delta (w - W)/x`.

        The last term is absent exactly for a balanced rule ([Ome]_, Proposition 1.1).

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: DifferentialKernel(AffineWeights(up="k + 1", down="k + 3")).pde()
            diff(w(x, t), t) == x*w(x, t) + (x^2 + 1)*diff(w(x, t), x) - 2*(W(t) - w(x, t))/x
        """
        A, alpha0, B, gamma0, C, beta0 = symbolic_parameters(self._weights)
        x, t = map(self._symbol, "xt")
        w, W = function("w")(x, t), function("W")(t)
        local = (A * x**2 + B * x + C) * w.diff(x) + (alpha0 * x + gamma0) * w
        return w.diff(t) == local + (beta0 - C) * (w - W) / x

    def row_operator(self) -> RowOperator:
        """
        Return the operator that takes `P_n(x)` to `P_{n+1}(x)`.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: w = AffineWeights(up="k + 2", level="k + 1", down="k + 2")
            sage: T = DifferentialKernel(w).row_operator()
            sage: T(1), T(T(1))
            (2*x + 1, 6*x^2 + 6*x + 5)
        """
        return RowOperator(self._weights)

    @isolated
    def flow(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        """
        Return the solution `X(t)` of `X' = Q(X)` with `X(0) = 0`.

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: K = DifferentialKernel(AffineWeights(up="k + 1", down="k + 3"))
            sage: K.flow(), K.flow(closed_form=True)
            (t + 1/3*t^3 + 2/15*t^5 + O(t^7), tan(t))
        """
        if closed_form:
            return self._flow().at(0)
        p = Workspace(self._weights)
        return p.lazy(lambda N: riccati(p.polynomials, p.A, p.B, p.C, N), Call(self, "flow"))

    @isolated
    def inverse_flow(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        r"""
        Return `\rho(x) = \int_0^x dy/Q(y)`, the inverse function of :meth:`flow`.

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: K = DifferentialKernel(AffineWeights(up="k + 1", down="k + 3"))
            sage: K.inverse_flow(), K.inverse_flow(closed_form=True)
            (x - 1/3*x^3 + 1/5*x^5 + O(x^7), arctan(x))
        """
        p = self._space("inverse flow")
        if closed_form:
            return self._flow().time_to(self._symbol("x"))
        return p.lazy(lambda N: return_equation.inverse_flow(p, N), Call(self, "inverse_flow"), "x")

    def _closed_kernel(self, volterra: bool, variable: str = "t") -> Expression:
        """Return `F`, or `L` if ``volterra``, in closed form."""
        A, alpha0, B, gamma0, C, beta0 = symbolic_parameters(self._weights)
        nu = symbolic(self._weights.boundary_index())
        if volterra and vanishes(nu, "the boundary index"):
            return nu
        flow = self._flow(variable)
        solution = flow.solution(0, nu - int(volterra), alpha0 - nu * A, gamma0 - nu * B)
        return (beta0 - C) * solution if volterra else solution

    def _kernel(self, volterra: bool, closed_form: bool) -> FrobeniusSeries | Expression:
        """Return `F`, or `L` if ``volterra``."""
        method = "volterra_kernel" if volterra else "integrating_factor"
        p = self._space(method.replace("_", " "))
        if closed_form:
            return self._closed_kernel(volterra)
        nu, origin = return_equation.index(p), Call(self, method)
        series = p.lazy(
            lambda N: return_equation.kernels(p, N)[volterra] * (nu if volterra else 1),
            Call(origin, "series"),
        )
        return FrobeniusSeries(
            (p.back(p.C), p.back(nu)), p.back(nu - int(volterra)), series, origin
        )

    @isolated
    def integrating_factor(self, closed_form: bool = False) -> FrobeniusSeries | Expression:
        r"""
        Return `F(t) = X^\nu \exp \int_0^t ((\alpha_0 - \nu A) X + \gamma_0 - \nu B)`.

        The power `C^\nu t^\nu` is kept apart from the series, so the index may
        be a fraction or an indeterminate.

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: K = DifferentialKernel(AffineWeights(up="k + 1", down="k + 3"))
            sage: F = K.integrating_factor(); F
            t^2*(1 + 1/6*t^2 + 31/360*t^4 + 173/5040*t^6 + O(t^7))
            sage: F.exponent(), F.series()[2]
            (2, 1/6)
            sage: K.integrating_factor(closed_form=True)
            sin(t)^2/cos(t)
        """
        return self._kernel(False, closed_form)

    @isolated
    def volterra_kernel(self, closed_form: bool = False) -> FrobeniusSeries | Expression:
        r"""
        Return `L(t) = \delta F(t)/X(t)`, with the power `C^\nu t^{\nu - 1}` kept apart.

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic expression, not a
          lazy series

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: K = DifferentialKernel(AffineWeights(up="k + 1", down="k + p"))
            sage: K.volterra_kernel(closed_form=True)
            (p - 1)*sin(t)^(p - 2)
            sage: K.volterra_kernel().series()[:3]
            [p - 1, 0, -1/6*p^2 + 1/2*p - 1/3]
        """
        return self._kernel(True, closed_form)

    @isolated
    def return_equation(
        self, closed_form: bool = False
    ) -> tuple[LazyPowerSeries, LazyPowerSeries] | Expression:
        r"""
        Return the equation `F(t) = \int_0^t L(v) W(t - v) dv` that determines the returns.

        This is Theorem 2.1 of [Ome]_.

        INPUT:

        - ``closed_form`` -- (default: ``False``) whether to return a symbolic equation

        OUTPUT:

        The Laplace transforms of `F` and `L`, scaled to start with 1: two lazy
        series in `z` whose quotient is `\sum_n W_n z^n`, for any index. With
        ``closed_form=True``, the symbolic equation. Its integral needs
        `\nu > 0`; at `\nu = 0` the equation is `F = W`.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: K = DifferentialKernel(AffineWeights(up="k + 1", down="k + 3"))
            sage: F, L = K.return_equation(); L
            1 - z^2 + z^4 - z^6 + O(z^7)
            sage: F / L
            1 + 3*z^2 + 33*z^4 + 723*z^6 + O(z^7)
        """
        p = self._space("return equation")
        if not closed_form:

            def side(i: int) -> LazyPowerSeries:
                origin = Call(Call(self, "return_equation"), "__getitem__", i)
                return p.lazy(lambda N: return_equation.transformed(p, N)[i], origin, "z")

            return side(0), side(1)
        nu = symbolic(self._weights.boundary_index())
        t, v, W = self._symbol("t"), self._symbol("v"), function("W")
        if vanishes(nu, "the boundary index"):
            return self._closed_kernel(False) == W(t)
        if not nu.variables() and not is_negative(-nu.real()):
            raise ValueError(
                f"the integral diverges at 0: the boundary index is {nu}, not positive; "
                "return_equation() as series works for any index"
            )
        integrand = self._closed_kernel(True, "v") * W(t - v)
        return self._closed_kernel(False) == definite_integral(integrand, v, 0, t, hold=True)

    def _oriented(self, N: int) -> AffineWeights:
        """Return this rule or its reverse, whichever lets ``N`` terms be computed."""
        ring, p = self._weights.base_ring(), self._weights.parameters()
        modulus = int(ring.characteristic())
        if modulus:
            small = next((q for q in primes(max(N, 2) + 1) if gcd(q, modulus) > 1), None)
            if small is not None:
                raise ValueError(
                    f"the kernel route divides by the integers up to {max(N, 2)}, and {small} has "
                    f"no inverse modulo {modulus}; use returns() of the paths with no algorithm"
                )
        for name, rule in (("C", self._weights), ("A", self._weights.reverse())):
            if p[name].is_unit() if modulus else not vanishes(p[name], name):
                return rule
        raise ValueError(
            f"the kernel route divides by C or by A, but C = {p['C']} and A = {p['A']} in {ring}; "
            "use returns() of the paths with no algorithm"
        )

    def returns(self, N: int | Integer, algorithm: str = "quotient") -> list[RingElement]:
        r"""
        Return `W_0, \ldots, W_{N-1}` from the return equation alone.

        The index may be zero, negative or symbolic. For `C = 0` the rule is
        reversed, which keeps the returns. For `A = C = 0` there is no equation.

        INPUT:

        - ``N`` -- nonnegative integer
        - ``algorithm`` -- ``"quotient"`` (default) for one fast division of
          series, or ``"beta"`` for the recursion with beta values, term by term
          ([Ome]_, Corollary 2.3)

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel, WeightedMotzkinPaths
            sage: w = AffineWeights(up="2k + 3", level="k + 1", down="3k + 5")
            sage: DifferentialKernel(w).returns(6)
            [1, 1, 16, 61, 991, 7366]
            sage: DifferentialKernel(w).returns(30, "beta") == WeightedMotzkinPaths(w).returns(30)
            True
            sage: DifferentialKernel(w.change_ring(GF(7))).returns(9)
            Traceback (most recent call last):
            ...
            ValueError: the kernel route divides by the integers up to 9, and 7 has no
            inverse modulo 7; use returns() of the paths with no algorithm
        """
        N = checked_length(self._weights, N, "N")
        route = ALGORITHMS[choice(algorithm, "algorithm", ALGORITHMS)]
        ring = self._weights.base_ring()
        refuse_floats(ring, "the kernel route")
        p = Workspace(self._oriented(N), invert=True)
        with collector_paused(), safely_interruptible():
            terms = route(p, N) if N else []
            return terms if p.ring is ring else [ring(p.back(term)) for term in terms]

    def reconstruct(self) -> LazyPowerSeries:
        r"""
        Return the lazy series `w(x, t)`, from the returns by the reconstruction formula.

        With `r = \rho(x)`, that is `F(r) w(x, t) = \int_0^r L(v) W(t + r - v) dv`.
        If `C = 0` or the index is a negative integer, it is taken as a limit.
        This is Theorem 2.2 of [Ome]_.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: K = DifferentialKernel(AffineWeights(up="k + 2", level="k + 1", down="k + 2"))
            sage: 2 * K.reconstruct()[2]
            6*x^2 + 6*x + 5
        """
        weights = self._weights
        refuse_floats(weights.base_ring(), "the reconstruction")
        generic = []
        if vanishes(weights.parameters()["C"], "C"):
            generic = ["C", "beta0"]
        elif (as_integer(weights.boundary_index()) or 0) < 0:
            generic = ["beta0"]

        def block(N: int) -> list[list[RingElement]]:
            p = Workspace(weights, invert=True, generic=generic)
            rows = return_equation.reconstructed_rows(p, N)
            return [p.terms(row, n + 1) for n, row in enumerate(rows)]

        if generic and not (weights.base_ring().is_exact() or weights.base_ring() is SR):
            raise ValueError(
                "the reconstruction is a limit for this rule, which needs exact weights; "
                "use generating_series()"
            )
        return row_series(weights, block, Call(self, "reconstruct"))

    def evaluate(self, t: Scalar, x: Scalar = 0, prec: int | Integer = 53) -> RingElement:
        r"""
        Return a ball that contains `w(x, t)`; by default `x = 0`, which gives `W(t)`.

        The ball covers the rounding and the remainder of the series ([Ome]_, Lemma A.1). It has
        ``prec`` correct bits, unless the input is inexact or the value is close to zero.

        INPUT:

        - ``t`` -- a real or complex number, inside the disk where that remainder has a bound
        - ``x`` -- (default: 0) a real or complex number
        - ``prec`` -- (default: 53) the number of correct bits

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: K = DifferentialKernel(AffineWeights(up="k + 1", down="k + 3"))
            sage: K.evaluate(1)
            [6.340004074775...]
            sage: K.evaluate(1/2, x=1).overlaps(RBF(sec(1/2)^3 / (1 - tan(1/2))))
            True
            sage: K.evaluate(2)
            Traceback (most recent call last):
            ...
            sage_motzkin.NotKnown: |t| = 2 is out of reach: the tail bound holds for |t| < 1.559 at this x, ...
        """
        return numerical.evaluate(self._weights, x, t, precision(prec))
