r"""
The coefficients of a continued fraction at a point, as balls and as exact numbers

The *step* at height `h` is the Möbius map `T \mapsto 1/(d_h - a_{h+1} T)`. It takes the tail from
height `h + 1` to the tail from height `h`.
"""

from collections.abc import Callable
from functools import cache, cached_property

from sage.rings.complex_arb import ComplexBall
from sage.rings.imaginary_unit import I
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.balls import ball, is_real, is_sharp
from sage_motzkin._support.limits import DEEPEST_TAIL
from sage_motzkin._support.rings import BALL_RINGS, CONVERSION_ERRORS
from sage_motzkin._support.scalars import exact, is_rounded
from sage_motzkin.engine.mobius import Column
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.at_a_point import evaluator, polynomial_value
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.weights.fraction_data import FractionData


def _midpoint(x: RingElement) -> RingElement:
    """Return the midpoint of a real or complex ball, as an exact number."""
    real, imaginary = (part.mid().exact_rational() for part in (x.real(), x.imag()))
    return real + imaginary * I if imaginary else real


def algebraic(x: RingElement) -> RingElement | None:
    """
    Return ``x`` as a rational or algebraic number, or ``None`` if it is not known to be one.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.fraction_at_point import algebraic
        sage: [algebraic(x) for x in (RBF(1/4), sqrt(2), pi, RBF(1/3))]
        [1/4, 1.414213562373095?, None, None]
    """
    x = _midpoint(x) if isinstance(x.parent(), BALL_RINGS) and is_sharp(x) else exact(x)
    if is_rounded(x):
        return None
    for field in (QQ, QQbar):
        try:
            return field(x)
        except CONVERSION_ERRORS:
            continue
    return None


class FractionAtPoint:
    """
    A fraction at the point ``x``, in balls of ``bits`` bits.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.fraction_at_point import FractionAtPoint
        sage: from sage_motzkin.weights.fraction_data import FractionData
        sage: point = FractionAtPoint(FractionData.read("k*z", "1 - 3z", 1), 1/3, 20)
        sage: point.numerator(1), point.denominator(1)
        ([0.66667 +/- ...], 0)
    """

    def __init__(self, data: FractionData, x: RingElement, bits: int) -> None:
        self.data, self.bits, self.given = data, bits, x
        self.x = ball(x, data.variable, bits)
        self.balls = self.x.parent()
        #: The number of first heights at which a coefficient does not follow its formula.
        self.exceptions = max(data.numerators.exceptions(), data.denominators.exceptions())
        #: Like :meth:`enclose`, for the constants of normal forms, which are asked for many times.
        self.constant = cache(self.enclose)

    @cached_property
    def forms(self) -> tuple[NormalForm, NormalForm] | None:
        """The formulas of the numerators and of the denominators, if both have a normal form."""
        a, d = self.data.numerators.normal_form(), self.data.denominators.normal_form()
        return None if a is None or d is None else (a, d)

    @cached_property
    def exact_x(self) -> RingElement | None:
        """The point as an algebraic number, if it is known to be one."""
        return algebraic(self.given)

    def quotient(self, value: RingElement) -> Column:
        """Return the numerator and the denominator of a rational function of the variable."""
        if value.parent() is not SR:
            value = self.data.numerators.ring.fraction_field()(value)
        return self.data.quotient(value)

    def exact_polynomial(self, p: RingElement) -> RingElement | None:
        """Return the value of a polynomial at the point, if all the numbers are algebraic."""
        coefficients = [*map(algebraic, p)] or [QQ.zero()]
        if self.exact_x is None or any(c is None for c in coefficients):
            return None
        return polynomial_value(coefficients, self.exact_x)

    def exactly(self, value: RingElement) -> RingElement | None:
        """Return a rational function at the point, if that is a finite algebraic number."""
        top, bottom = map(self.exact_polynomial, self.quotient(value))
        return None if top is None or not bottom else top / bottom

    def polynomial(self, p: RingElement) -> ComplexBall:
        """Return a polynomial at the point; an algebraic value that is zero gives an exact zero."""
        value = self.balls["z"]([ball(c, "a coefficient", self.bits) for c in p])(self.x)
        if value.contains_zero() and self.exact_polynomial(p) == 0:
            return self.balls.zero()
        return value

    def enclose(self, value: RingElement) -> ComplexBall:
        """Return a rational function of the variable at the point."""
        top, bottom = map(self.polynomial, self.quotient(value))
        return top / bottom

    def _values(self, f: HeightFunction) -> Callable[[int], ComplexBall]:
        """Return the function from a height to the value of ``f`` there."""
        # A normal form may divide by the variable, so it is not used at zero.
        if (form := f.normal_form()) is None or self.x.is_zero():
            return lambda h: self.enclose(f(h))
        formula, exceptions = evaluator(form, self.constant), f.exceptions()
        if not exceptions:
            return formula
        return lambda h: formula(h) if h >= exceptions else self.enclose(f(h))

    @cached_property
    def denominator(self) -> Callable[[int], ComplexBall]:
        """The function from `h` to `d_h`."""
        return self._values(self.data.denominators)

    @cached_property
    def numerator(self) -> Callable[[int], ComplexBall]:
        """The function from `h` to `a_{h+1}`."""
        return self._values(self.data.numerators)

    def is_real(self) -> bool:
        """Return whether the point and all the coefficients are known to be real."""
        parts = self.data.numerators, self.data.denominators
        constants = [self.data.mass, *(x for f in parts for x in f.listed_values())]
        constants += (x for f in parts if (form := f.normal_form()) for x in form.constants())
        if not is_real(self.x):
            return False
        if self.forms is None:  # only the heights before the end of the fraction are ever read
            depth = 1 if self.x.is_zero() else self.data.depth
            if not isinstance(depth, int) or depth > 4 * DEEPEST_TAIL:
                return False
            constants += (f(h) for f in parts if not f.normal_form() for h in range(depth))
        return all(is_real(self.polynomial(p)) for x in constants for p in self.quotient(x))
