"""
Zero and equality in any coefficient ring

``==`` on symbolic expressions builds a relation, and an inexact ball is not
equal to itself, so every test for zero or equality goes through this module.
"""

from collections.abc import Callable

from sage.rings import abc
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.rings import BALL_RINGS, POLYNOMIAL_RINGS
from sage_motzkin._support.scalars import as_element


def nonzero_test(ring: Parent) -> Callable[[RingElement], bool]:
    """
    Return a cheap test on ``ring`` that is false only of what is certainly zero.

    It serves to skip work; to decide a question, use :func:`vanishes`.

    EXAMPLES::

        sage: from sage_motzkin._support.equality import nonzero_test
        sage: nonzero_test(RBF)(RBF(1/3) - 1/3), nonzero_test(SR)(x - x)
        (True, False)
    """
    if ring is SR:
        return lambda value: not value.expand().is_trivial_zero()
    return bool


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
        ValueError: cannot tell whether C = [+/- ...] is zero; give exact weights
    """
    ring = value.parent()
    if isinstance(ring, BALL_RINGS) and value.contains_zero() and not value.is_zero():
        raise ValueError(f"cannot tell whether {name} = {value} is zero; give exact weights")
    return bool(tidy(value).is_zero())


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
            return (
                identical(left, right) if left.parent() is right.parent() else bool(left == right)
            )
        return bool(left.is_trivially_equal(right))
    if isinstance(ring, (abc.RealBallField, abc.ComplexBallField)):
        return bool(left.identical(right))
    if isinstance(ring, BALL_RINGS):
        return bool(left.endpoints() == right.endpoints())
    if isinstance(ring, POLYNOMIAL_RINGS) and not ring.is_exact():
        ours, theirs = left.dict(), right.dict()
        return ours.keys() == theirs.keys() and all(identical(ours[e], theirs[e]) for e in ours)
    return bool(left == right)
