r"""
Taylor models: polynomials with ball coefficients that enclose a function

A polynomial is a *model* of a function `f` if, at each `t` of its domain, `f(t)` is the value of
some polynomial whose coefficients lie in those balls. The domain is a part of the interval `[-1, 1]`
or of the unit disk. Sums and products of models are models of the sums and products. Since
`|t| \le 1`, the terms of high degree can be dropped if the sum of their absolute values is added to
the radius of the constant term.
"""

from sage.arith.misc import factorial
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_arb import RealBall


class TaylorModels:
    """
    The arithmetic of models with ``order`` coefficients of ``bits`` bits.

    The variable `t` is real unless ``on_disk`` is true.

    EXAMPLES:

    The function `1/(10 + t)` takes the values from 1/11 to 1/9::

        sage: from sage_motzkin.formulas.normal.taylor_models import TaylorModels
        sage: models = TaylorModels(53, 6)
        sage: values = models.values(models.inverse(models.ring([10, 1]))); values
        [0.1 +/- 0.0112]
        sage: values.contains_exact(1/11), values.contains_exact(1/9)
        (True, True)
    """

    def __init__(self, bits: int, order: int, on_disk: bool = False) -> None:
        self.balls, self.order, self.on_disk = ComplexBallField(bits), order, on_disk
        self.ring = self.balls["t"]
        self._interval = self.balls(self.balls.zero().real().add_error(1))
        #: The largest relative error of a truncation so far. It guides choices and proves nothing.
        self.loss = self.balls.zero().real().mid()

    def _around_zero(self, p: Polynomial) -> ComplexBall:
        """Return a ball around zero that holds ``t^n * p(t)`` for every `n` and `t`."""
        bound = p(self._interval) * self._interval
        if self.on_disk:
            return self.balls.zero().add_error(bound.real().above_abs() + bound.imag().above_abs())
        return bound

    def values(self, p: Polynomial) -> ComplexBall:
        """Return a ball that holds all the values of a model."""
        return p[0] + self._around_zero(p >> 1)

    def _record(self, error: ComplexBall | RealBall, size: ComplexBall | RealBall) -> None:
        """Note that a function of the given ``size`` was approximated up to ``error``."""
        if not error.is_zero():
            loss = error.above_abs() / size.above_abs()
            self.loss = max(self.loss, loss.mid() if loss.is_finite() else loss.mid().parent()(1))

    def truncated(self, p: Polynomial) -> Polynomial:
        """Return a model of the same function with at most ``order`` coefficients."""
        if p.degree() < self.order:
            return p
        error = self._around_zero(p >> self.order)
        self._record(error, self._around_zero(p.truncate(4)) + error)
        return p.truncate(self.order) + self.ring(error)

    def midpoints(self, p: Polynomial) -> Polynomial:
        """Return the exact polynomial whose coefficients are the midpoints of those of ``p``."""
        return self.ring([c.squash() for c in p.list()])

    def rough_inverse(self, p: Polynomial) -> Polynomial:
        """Return an exact polynomial that is close to ``1/p``, with no bound on the error."""
        if p[0].contains_zero():
            return self.ring.one()
        order = self.order if p.degree() else 1
        return self.midpoints(self.midpoints(p).inverse_series_trunc(order))

    def inverse(self, p: Polynomial) -> Polynomial:
        """Return a model of ``1/p``, which is not finite if ``p`` may vanish."""
        rough = self.rough_inverse(p)
        return rough * self.ring(~self.values(p * rough))

    def power(self, p: Polynomial, n: int) -> Polynomial:
        """Return a model of ``p^n``, by repeated squaring."""
        result = self.ring.one()
        for digit in bin(n)[2:]:
            result = self.truncated(result * result * p if digit == "1" else result * result)
        return result

    def exponential(self, base: ComplexBall, middle: int, reach: int) -> Polynomial:
        """Return a model of ``base^j``, where the integer `j` is ``middle + reach * t``."""
        if base == 1:
            return self.ring.one()
        rate, size = base.log() * reach, base**middle
        remainder = abs(size) * abs(rate) ** self.order / factorial(self.order) * abs(rate).exp()
        largest = base.above_abs() ** (middle - reach)
        if abs(base) < 1 and not remainder < largest:  # the power is bounded by its first value
            model, remainder, size = self.ring.zero(), largest, self.balls.one()
        else:
            model = self.ring([0, rate])._exp_series(self.order) * self.ring(size)
        self._record(remainder, abs(size).max(1))
        error = self.balls.zero().add_error(remainder)
        is_real = base.imag().is_zero() and base.real() > 0
        return model + self.ring(error.real() if is_real else error)
