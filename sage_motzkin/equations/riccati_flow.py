"""Closed forms along the flow of a Riccati equation, as a person writes them."""

from sage.functions.hyperbolic import arctanh, cosh, sech, sinh, tanh
from sage.functions.log import exp, log
from sage.functions.trig import arctan, cos, sec, sin, tan
from sage.misc.functional import sqrt
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import factored, is_negative, shortest_form, symbolic
from sage_motzkin.formulas.normal.roots import exact_root


class RiccatiFlow:
    r"""
    The solution `\Phi(x)` at time ``t`` of `\Phi' = a \Phi^2 + b \Phi + c` that starts at `x`.

    All arguments are symbolic. A discriminant of unknown sign gives the
    hyperbolic forms, which hold wherever it is not zero. With ``exponential`` 1 or -1,
    squares are taken out of its root, and if that is then rational, the forms
    have one exponential function, with this sign of the root.

    EXAMPLES::

        sage: from sage_motzkin.equations.riccati_flow import RiccatiFlow
        sage: t = var("t")
        sage: [RiccatiFlow(SR(a), SR(b), SR(1), t).at(0) for a, b in [(1, 0), (-1, 0), (1, 2), (0, 1)]]
        [tan(t), tanh(t), -t/(t - 1), e^t - 1]
    """

    def __init__(
        self, a: Expression, b: Expression, c: Expression, t: Expression, exponential: int = 0
    ) -> None:
        self.a, self.b, self.c, self.t = a, b, c, t
        self.linear = vanishes(a, "the leading coefficient")
        self.centered = vanishes(b, "B")
        square = (b**2 / 4 - a * c).expand()
        self.double = vanishes(square, "the discriminant")
        self.circular = not self.double and is_negative(square)
        found = exact_root(square) if exponential and not self.double else sqrt(square)
        root = symbolic(found)
        #: All the parts below are multiplied by the exponential of this times `t`.
        self.tilt = SR.zero()
        # The frequency is half the root of the discriminant; its sign does not matter.
        if self.double:
            self.frequency, even, self.S = SR.zero(), SR.one(), t
        elif self.circular:
            self.frequency = symbolic(exact_root(-square)) if exponential else sqrt(-square)
            even, self.S = cos(self.frequency * t), sin(self.frequency * t) / self.frequency
        elif exponential and not self.centered and found.parent() is not SR:
            self.frequency = self.tilt = exponential * root
            growth = exp(shortest_form(2 * self.tilt) * t)
            even, self.S = (growth + 1) / 2, (growth - 1) / (2 * self.tilt)
        else:
            self.frequency = b / 2 if vanishes(a * c, "A*C") else root
            even, self.S = cosh(self.frequency * t), sinh(self.frequency * t) / self.frequency
        self.D, self.E = even - b * self.S / 2, even + b * self.S / 2

    def _ramp(self) -> Expression:
        """Return the integral of `e^{bt}` from 0."""
        return self.t if self.centered else (exp(self.b * self.t) - 1) / self.b

    def _plain(self, x: Expression) -> bool:
        """Return whether the denominator is a lone cosine or hyperbolic cosine."""
        return self.centered and not self.double and bool(SR(x).is_trivial_zero())

    def _fraction(self, x: Expression) -> tuple[Expression, Expression]:
        r"""Return the numerator and the denominator of `\Phi(x)`."""
        if self.linear:
            return x * exp(self.b * self.t) + self.c * self._ramp(), SR.one()
        parts = x * self.E + self.c * self.S, self.D - self.a * x * self.S
        return self._factored(parts[0]), self._factored(parts[1])

    def _factored(self, value: Expression) -> Expression:
        """Return a rational function of the one exponential as a product."""
        if self.tilt.is_trivial_zero():
            return value
        growth, X = exp(shortest_form(2 * self.tilt) * self.t), SR.var("X_")
        return factored(SR(value).subs({growth: X})).subs({X: growth})

    def at(self, x: Expression) -> Expression:
        r"""Return `\Phi(x)`."""
        if self._plain(x):
            tangent = tan if self.circular else tanh
            return self.c * tangent(self.frequency * self.t) / self.frequency
        numerator, denominator = self._fraction(x)
        return numerator / denominator

    def time_to(self, x: Expression) -> Expression:
        """Return the time that the flow takes from 0 to ``x``."""
        if self.linear and not self.centered:
            return log(1 + self.b * x / self.c) / self.b
        ratio = x / (self.c + self.b * x / 2)
        if self.double:
            return ratio
        return (arctan if self.circular else arctanh)(self.frequency * ratio) / self.frequency

    def toward(self, rest: Expression) -> tuple[Expression, Expression]:
        r"""
        Return `\Phi(0)` and the integral of ``rest`` `- \Phi(0)`, for a zero ``rest`` of the quadratic.

        Such a zero lets both be written with one exponential and no square root.
        """
        a, c, t = self.a, self.c, self.t
        if vanishes(c, "the constant term"):
            return SR.zero(), rest * t
        rate = (2 * a * rest + self.b).expand()
        if self.double:
            return c * t / (1 + c * t / rest), log(1 + c * t / rest) * rest**2 / c
        decay = exp(rate * t)
        if self.linear:
            return rest * (1 - decay), rest * (decay - 1) / rate
        bottom = c / rest - a * rest * decay
        return c * (1 - decay) / bottom, log(bottom / (c / rest - a * rest)) / a

    def solution(
        self, x: Expression, power: Expression, slope: Expression, constant: Expression
    ) -> Expression:
        r"""
        Return `\Phi^{power} \exp \int_0^t (slope \cdot \Phi + constant)`.

        This solves `u_t = (ax^2 + bx + c) u_x + (slope \cdot x + constant) u`
        with `u = x^{power}` at time 0.

        EXAMPLES::

            sage: from sage_motzkin.equations.riccati_flow import RiccatiFlow
            sage: RiccatiFlow(SR(1), SR(0), SR(1), var("t")).solution(0, 0, 3, 0)
            sec(t)^3
        """
        numerator, denominator = self._fraction(x)
        powerless = SR(power).is_trivial_zero()
        front = SR.one() if powerless else numerator**power
        if self.linear:
            area = self.t**2 / 2 if self.centered else (self._ramp() - self.t) / self.b
            exponent = slope * (x * self._ramp() + self.c * area) + constant * self.t
            return front * exp(exponent.expand())
        order = (slope / self.a).expand()
        drift = exp((constant - order * (self.b / 2 - self.tilt)).expand() * self.t)
        if powerless and self._plain(x):
            return drift * (sec if self.circular else sech)(self.frequency * self.t) ** order
        return drift * front * denominator ** (-power - order).expand()

    def column_sum(self, x: Expression, slope: Expression, constant: Expression) -> Expression:
        r"""Return the :meth:`solution` from 0 over `1 - x \Phi(0)`."""
        whole = self.solution(SR.zero(), 0, slope, constant)
        top, bottom = self._fraction(SR.zero())
        if self.linear or self._plain(SR.zero()):
            return whole / (1 - x * self.at(0))
        gap = bottom - x * top
        return whole * bottom / min(gap, self._factored(gap), key=lambda y: len(repr(y)))
