"""
Zero and equality in any coefficient ring

``==`` on symbolic expressions builds a relation, and an inexact ball is not
equal to itself, so every test for zero or equality goes through this module.
"""

from collections.abc import Callable
from contextlib import suppress

from sage.rings import abc
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.qqbar import QQbar
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.rings import BALL_RINGS, CONVERSION_ERRORS, POLYNOMIAL_RINGS
from sage_motzkin._support.scalars import as_element, is_rounded, special_point


def _is_nonzero_expression(value: Expression) -> bool:
    """Return false if an expression is shown to be zero; a ball settles most others quickly."""
    if value.is_numeric():
        number = as_element(value.pyobject())
        return nonzero_test(number.parent())(number)
    point = special_point(value)
    with suppress(*CONVERSION_ERRORS, RuntimeError):  # a pole there, or a function that Arb lacks
        if not ComplexBallField(100)(value.subs(point)).contains_zero():
            return True
    value = value.expand()
    if not (value.variables() or is_rounded(value)):
        with suppress(*CONVERSION_ERRORS):
            return bool(QQbar(value))
    return not (value.is_trivial_zero() or value.is_zero())


def is_surely_nonzero(value: RingElement) -> bool:
    """Return whether ``value`` is not zero, even if it is known only roughly."""
    ring = value.parent()
    if isinstance(ring, BALL_RINGS):
        return not value.contains_zero()
    return _is_nonzero_expression(value) if ring is SR else bool(value)


def nonzero_test(ring: Parent) -> Callable[[RingElement], bool]:
    """
    Return a test on ``ring`` that is false only of what is certainly zero.

    A ball around zero, or `O(5^2)`, passes it. To decide a question, use :func:`vanishes`.

    EXAMPLES::

        sage: from sage_motzkin._support.equality import nonzero_test
        sage: nonzero_test(RBF)(RBF(1/3) - 1/3), nonzero_test(SR)(x - x)
        (True, False)
    """
    if ring is SR:
        return _is_nonzero_expression
    if ring.is_exact() or not hasattr(ring.zero(), "precision_absolute"):
        return bool
    return lambda value: bool(value) or value.precision_absolute() is not Infinity


def vanishes(value: RingElement, name: str) -> bool:
    """
    Return whether ``value`` is zero, reading parameters as generic.

    EXAMPLES::

        sage: from sage_motzkin._support.equality import vanishes
        sage: vanishes(sin(x)^2 + cos(x)^2 - 1, "C"), vanishes(x, "C")
        (True, False)
        sage: vanishes(RBF(1/3) - 1/3, "C")
        Traceback (most recent call last):
        ...
        sage_motzkin.NotKnown: cannot tell whether C = [+/- ...] is zero; give exact weights
    """
    ring = value.parent()
    if isinstance(ring, BALL_RINGS) and value.contains_zero() and not value.is_zero():
        raise NotKnown(f"cannot tell whether {name} = {value} is zero; give exact weights")
    return not _is_nonzero_expression(value) if ring is SR else bool(value.is_zero())


def identical(left: RingElement, right: RingElement) -> bool:
    """
    Return whether two elements of one ring are the same datum.

    EXAMPLES::

        sage: from sage_motzkin._support.equality import identical
        sage: identical(RBF(1/3), RBF(1/3)), RBF(1/3) == RBF(1/3)
        (True, False)
    """
    ring = left.parent()
    if ring is SR:
        if left.is_numeric() and right.is_numeric():
            left, right = as_element(left.pyobject()), as_element(right.pyobject())
            if left.parent() is right.parent():
                return identical(left, right)
            return bool(left.parent().is_exact() and right.parent().is_exact() and left == right)
        if not (is_rounded(left) or is_rounded(right)):
            return bool(left.is_trivially_equal(right)) or not _is_nonzero_expression(left - right)
        return bool(left.is_trivially_equal(right)) and repr(left) == repr(right)
    if isinstance(ring, (abc.RealBallField, abc.ComplexBallField)):
        return bool(left.identical(right))
    if isinstance(ring, BALL_RINGS):
        return bool(left.endpoints() == right.endpoints())
    if isinstance(ring, POLYNOMIAL_RINGS) and not ring.is_exact():
        ours, theirs = left.dict(), right.dict()
        return ours.keys() == theirs.keys() and all(identical(ours[e], theirs[e]) for e in ours)
    if not ring.is_exact() and hasattr(left, "precision_absolute"):
        return bool(left == right and left.precision_absolute() == right.precision_absolute())
    return bool(left == right)
