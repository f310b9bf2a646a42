"""A column's series in `1/s` as a quotient of hypergeometric functions."""

from typing import Any

from sage.functions.hypergeometric import hypergeometric
from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBall
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Scalar
from sage_motzkin._support.arguments import choice, precision
from sage_motzkin._support.balls import ball, is_real, is_sharp, refined
from sage_motzkin._support.equality import nonzero_test, vanishes
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.expressions import polynomial_expression, symbolic, tidy
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.lazy_series import lazy_series
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.rings import BALL_RINGS
from sage_motzkin._support.scalars import exact, scalar
from sage_motzkin.counting.window import direct_weight
from sage_motzkin.engine.division import divide
from sage_motzkin.jacobi.continuants import continuants, coupling
from sage_motzkin.spectral import integer_index
from sage_motzkin.spectral.affine_data import affine_data
from sage_motzkin.spectral.expansion import Expansion
from sage_motzkin.spectral.regimes import Function, Gauss, ball_regime, symbolic_regime
from sage_motzkin.weights.step import StepWeights, triple, unrounded
from sage_motzkin.weights.totals_memory import checked_length
from sage_motzkin.weights.views import RuleView, checked_rule


class HypergeometricQuotient(RuleView):
    r"""
    The function `R(s)` whose expansion at infinity is `\sum_n w_{n,k} s^{-n-1}`.

    It equals ``prefactor() * numerator() / denominator()``. With `\kappa^2 = B^2 - 4AC`
    and the couplings `\alpha_h \beta_h`, the two functions are

    ========== ========================= ==================
    couplings  case                      function
    ========== ========================= ==================
    quadratic  `\kappa \ne 0`            `{}_2F_1`
    quadratic  `\kappa = 0`              `{}_2F_0`
    linear     `B \ne 0`                 `{}_1F_1`
    linear     `B = 0`                   `{}_2F_0`
    constant   `B \ne 0`                 `{}_0F_1`
    constant   `B = 0`                   algebraic `{}_2F_1`
    ========== ========================= ==================

    or polynomials if the paths stay in a strip. A `{}_2F_0` stands for its Borel sum.
    The first row is Proposition A.3 of [Ome]_.

    INPUT:

    - ``weights`` -- a rule with affine levels and couplings of degree at most 2,
      apart from the floor, or one whose couplings reach zero; ``down(k)`` arrives
      at height `k`
    - ``k`` -- (default: 0) the height at which the paths end

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
        sage: R = HypergeometricQuotient(AffineWeights(up="k + 2", level="3k", down="2k + 3")); R
        2*hypergeometric((2, 3/2), (-s - 3/2,), -1)/((2*s + 5)*hypergeometric((1, 1/2), (-s - 5/2,), -1))
        sage: R.series()
        z + 6*z^3 + 18*z^4 + 180*z^5 + 1458*z^6 + O(z^7)
        sage: R(2 + I)
        [...] + [...]*I
    """

    def __init__(self, weights: StepWeights, k: int | Integer = 0) -> None:
        self._weights, self._k = checked_rule(weights), checked_length(weights, k, "k")
        rule, k = unrounded(weights), self._k
        if rule.base_ring().characteristic():
            raise DoesNotExist(
                f"no hypergeometric quotient over {rule.base_ring()}; work in characteristic zero"
            )
        self._polynomials = PolynomialRing(rule.base_ring(), triple(weights).fresh("s"))
        self._direct = direct_weight(rule, 0, k)
        self._data = None
        one = self._polynomials.one()
        if not nonzero_test(rule.base_ring())(self._direct):
            self._top = self._bottom = one
            return
        above = triple(rule).depth(k)
        if isinstance(above, int):
            checked_length(rule, above, "the depth")
            self._top = continuants(rule, self._polynomials, k + 1, above)[0]
            self._bottom = continuants(rule, self._polynomials, 0, above)[0]
            return
        # Below the base lie the exceptions and the heights that no path returns to. They enter
        # through the denominator bottom*T(-1) - top*T(0), where T is the regime's solution.
        # The numerator is T(k - base), or such a combination if k lies below base - 1.
        cuts = (h for h in range(k, 0, -1) if vanishes(coupling(rule, h), f"coupling {h}"))
        self._base = base = max(next(cuts, 0), triple(rule).exceptions())
        self._data = affine_data(rule.shift(base), "a hypergeometric quotient")

        def combination(first: int) -> tuple[Polynomial, Polynomial]:
            whole, short = (
                continuants(rule, self._polynomials, first, base - i)[0] for i in (0, 1)
            )
            return whole, short * (coupling(rule, base) if base else 0)

        self._bottom, self._top = combination(0)
        self._above = combination(k + 1) if k < base - 1 else None

    def _arguments(self) -> tuple[Any, ...]:
        return self._weights, self._k

    @isolated
    def _repr_(self) -> str:
        return repr(self.expression())

    @isolated
    def _latex_(self) -> str:
        prefactor, numerator, denominator = parts = self._parts()
        if (denominator - 1).is_trivial_zero():
            return str(latex(prefactor * numerator))
        front, top, bottom = map(latex, parts)
        return rf"{front} \cdot \frac{{{top}}}{{{bottom}}}"

    def _symbolic_(self, ring: Parent) -> Expression:
        return ring(self.expression())

    def _in_s(self, polynomial: Polynomial) -> Expression:
        """Return a polynomial as an expression in ``s``."""
        return polynomial_expression(polynomial, self._symbol("s"))

    def _parts(self) -> tuple[Expression, Expression, Expression]:
        """Return the prefactor, the numerator and the denominator."""
        direct, top, bottom = symbolic(self._direct), *map(self._in_s, (self._top, self._bottom))
        if self._data is None:
            return direct, top, bottom
        regime, s, j = symbolic_regime(self._data), self._symbol("s"), self._k - self._base
        direct /= prod(regime.divisor(i, s).expand() for i in range(j + 1))
        numerator, lowest = (_function(regime.function(i, s)) for i in (max(j, -1), -1))
        second = _function(regime.function(0, s)) / regime.divisor(0, s).expand()
        if self._above is not None:
            numerator = self._in_s(self._above[0]) * lowest - self._in_s(self._above[1]) * second
        if top.is_trivial_zero():
            return direct / bottom, numerator, lowest
        natural = regime.u * prod(c - 1 for c in (regime.a, regime.b) if c is not None)
        for floor, factor, single in regime.contiguous(s):
            if all(x.expand().is_trivial_zero() for x in (top - natural, bottom - floor)):
                return direct / factor.expand(), numerator, _function(single)
        return direct, numerator, bottom * lowest - top * second

    @isolated
    def prefactor(self) -> Expression:
        """
        Return the rational function of ``s`` in front of the quotient.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
            sage: HypergeometricQuotient(AffineWeights(up=3, level="k", down=1), 1).prefactor()
            3/((s - 1)*s)
        """
        return self._parts()[0]

    @isolated
    def numerator(self) -> Expression:
        """
        Return the numerator, as an expression in ``s``.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
            sage: HypergeometricQuotient(AffineWeights(up="k + p", level="k", down=1)).numerator()
            hypergeometric((p,), (-s,), -1)
        """
        return self._parts()[1]

    @isolated
    def denominator(self) -> Expression:
        """
        Return the denominator, as an expression in ``s``.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
            sage: HypergeometricQuotient(AffineWeights(up="k + p", level="k", down=1)).denominator()
            hypergeometric((p - 1,), (-s - 1,), -1)
        """
        return self._parts()[2]

    @isolated
    def expression(self) -> Expression:
        r"""
        Return the whole function, as an expression in ``s``.

        Both signs of `\kappa` give the same expansion but not the same values. The
        sign here is that of the continued fraction if `\kappa` is real and `B \ne 0`,
        and otherwise for real weights and `\mathrm{Re}((s - \gamma_0)/\kappa) > 0`. A call
        ``R(s)`` picks the sign for each ``s``.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
            sage: HypergeometricQuotient(AffineWeights(up="1 - k", level="1 - k", down=1)).expression()
            s/(s^2 - s - 1)
        """
        prefactor, numerator, denominator = self._parts()
        return prefactor * numerator / denominator

    def series(self) -> LazyPowerSeries:
        r"""
        Return the expansion `\sum_n w_{n,k} z^{n+1}` in `z = 1/s`, lazy and exact.

        The hypergeometric series themselves are expanded; no path is counted.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
            sage: HypergeometricQuotient(AffineWeights(up="k + 2", level="k + 1", down="k + 2")).series()
            z + z^2 + 5*z^3 + 17*z^4 + 97*z^5 + 541*z^6 + O(z^7)
        """
        ring = self._polynomials.base_ring()
        if not (ring.is_exact() or ring is SR):
            raise ValueError(f"the expansion is exact and {ring} is not; use ordinary_series()")

        def block(N: int) -> list[RingElement]:
            checked_length(self._weights, N, "the order")
            top, bottom = self._top.reverse(), self._bottom.reverse()
            lag = self._bottom.degree() - self._top.degree()
            if self._data is None:
                return [
                    tidy(self._direct * c)
                    for c in (divide(top, bottom, N) << lag).padded_list(N + lag)[:N]
                ]
            E = Expansion(self._data, ring.fraction_field())
            z = E.polynomials.gen()

            def combined(whole: Polynomial, short: Polynomial) -> Polynomial:
                first, second = (E.polynomials(f.reverse().list()) for f in (whole, short))
                return first * E.solution(-1, N) - (second * z * E.solution(0, N) if short else 0)

            if self._above is None:
                above = E.solution(self._k - self._base, N) * z**self._base
            else:
                above = combined(*self._above) * z ** (self._k + 1)
            quotient = divide(above, combined(self._bottom, self._top), N)
            return [tidy(self._direct * ring(E.descend(c))) for c in quotient.padded_list(N)]

        return lazy_series(block, ring, triple(self._weights).fresh("z"), Call(self, "series"))

    def _enclosure(self, s: RingElement, bits: int) -> ComplexBall | None:
        """Return a ball around the value, or ``None`` if ``s`` may be in the continuous spectrum."""
        point, direct = ball(s, "s", bits), ball(self._direct, "a weight", bits)
        top, bottom = (_value(f, s, point) for f in (self._top, self._bottom))
        if self._data is None:
            return direct * top / bottom
        regime = ball_regime(self._data, bits)
        if regime.meets_continuum(point):
            return None
        below = bottom * regime.solution(-1, point)
        if not top.is_zero():
            below -= top * regime.solution(0, point)
        above, others = regime.solution(max(self._k - self._base, -1), point), []
        if self._above is not None:
            others = [_value(f, s, point) for f in self._above]
            above = others[0] * above - others[1] * regime.solution(0, point)
        value = direct * above / below
        given = [*self._data[:3], *(c for factor in self._data.factors for c in factor)]
        real = all(
            is_real(ball(c, "a parameter", 53))
            for c in (*given, point, direct, top, bottom, *others)
        )
        return point.parent()(value.real()) if real else value

    def __call__(self, s: Scalar, prec: int | Integer = 53) -> ComplexBall:
        """
        Return a complex ball around the value of the continued fraction at ``s``.

        It has ``prec`` correct bits, unless ``s`` or a weight is a wider ball.

        INPUT:

        - ``s`` -- a real or complex number outside the *spectrum*, which is the set of the
          poles and cuts of `R`
        - ``prec`` -- (default: 53) the number of correct bits

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
            sage: R = HypergeometricQuotient(AffineWeights(up=1, down=1))
            sage: R(3), R(3).overlaps(CBF((3 - sqrt(5))/2))
            ([0.381966011250105...], True)
            sage: R(1)
            Traceback (most recent call last):
            ...
            ValueError: s = 1 is in the spectrum or is a zero, or too close to one to tell; move s
            off it, or see measure() for the density and the atoms
        """
        s, prec = exact(scalar(s, "s")), precision(prec)
        sharp = is_sharp(s) and not isinstance(self._weights.base_ring(), BALL_RINGS)
        value = refined(lambda bits: self._enclosure(s, bits), prec, sharp)
        if value is None:
            raise ValueError(
                f"s = {s} is in the spectrum or is a zero, or too close to one to tell; "
                "move s off it, or see measure() for the density and the atoms"
            )
        return value

    def logarithmic_derivative(self, form: str = "gauss") -> integer_index.LogarithmicDerivative:
        r"""
        Return `R(s)` at a positive integer index `m` as a logarithmic derivative.

        The function differentiated is `{}_2F_1(a - 1, m; c; z)`, with `a - 1` the dual index
        ([Ome]_, Corollary B.1).

        INPUT:

        - ``form`` -- how that function is written:

          - ``"gauss"`` -- (default) as it is
          - ``"derivatives"`` -- by `m - 1` derivatives of `z^{m-1} {}_2F_1(a - 1, 1; c; z)`
          - ``"beta"`` -- by `m - 1` derivatives of one incomplete beta function

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
            sage: R = HypergeometricQuotient(AffineWeights(up="k + 2", down="-k - 2"))
            sage: R.logarithmic_derivative()
            (1/2) * d/dz log(hypergeometric((1, 1), (1/2*s + 3/2,), z)) at z = 1/2
        """
        form = choice(form, "form", integer_index.FORMS)
        regime = self._data and not (self._k or self._base) and symbolic_regime(self._data)
        if not isinstance(regime, Gauss):
            raise ValueError(
                "a logarithmic derivative needs the returns of an affine rule that does not end, "
                "with A*C and B^2 - 4*A*C nonzero; expression() works for any"
            )
        s, z = map(self._symbol, "sz")
        origin = Call(self, "logarithmic_derivative", form)
        return integer_index.logarithmic_derivative(regime, s, z, form, origin)


def _function(function: Function) -> Expression:
    """Return ``function`` as one of Sage's hypergeometric functions, or 1 if it is that."""
    upper, lower, top, bottom = function
    upper, lower = ([SR(x).expand() for x in row] for row in (upper, lower))
    if any(a.is_trivial_zero() for a in upper):
        return SR.one()
    return hypergeometric(upper, lower, SR(top).expand() / bottom)


def _value(polynomial: Polynomial, s: RingElement, point: ComplexBall) -> ComplexBall:
    """Return ``polynomial`` at ``s`` in the field of its ball ``point``; a zero is exact if it can be."""
    field = point.parent()
    if s.parent() in (ZZ, QQ):
        return ball(polynomial(s), "a weight", field.precision())
    return field["s"]([ball(c, "a weight", field.precision()) for c in polynomial])(point)
