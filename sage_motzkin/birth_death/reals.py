"""A user's rates and times as exact numbers, and their enclosures, signs and doubles."""

import re
from collections.abc import Callable, Iterable
from functools import cmp_to_key
from operator import is_
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.structure.element import Expression, RingElement, parent
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Scalar, WeightLike
from sage_motzkin._support.balls import ball, refined, sign
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.limits import RATE_RANGE
from sage_motzkin._support.rings import BALL_RINGS
from sage_motzkin._support.scalars import as_element, exact, scalar
from sage_motzkin.formulas.weight_input import read_constant


def with_numerals(expression: Expression, change: Callable[[Any], Any]) -> Expression:
    """Return an expression with ``change`` applied to each number in it."""
    nodes, children = [SR(expression)], []
    for node in nodes:
        operands = node.operands()
        children.append(slice(len(nodes), len(nodes) + len(operands)))
        nodes += operands
    new = nodes[:]
    for i, node in reversed([*enumerate(nodes)]):
        if node.is_numeric():
            number = as_element(node.pyobject())
            new[i] = node if (changed := change(number)) is number else SR(changed)
        elif not all(map(is_, parts := new[children[i]], nodes[children[i]])):
            new[i] = tuple(parts) if node.operator() is tuple else node.operator()(*parts)
    if new[0] is nodes[0]:
        return expression
    return SR(new[0]).function(*expression.arguments()) if expression.is_callable() else SR(new[0])


def exactly(value: Scalar, name: str = "a rate") -> Any:
    """
    Return a number or an expression with each float in it as the number that it is.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.reals import exactly
        sage: exactly(log(pi + 0.1))
        log(pi + 3602879701896397/36028797018963968)
    """

    def numeral(number: RingElement) -> RingElement:
        if isinstance(number.parent(), BALL_RINGS):
            raise ValueError(f"{name} = {value} is a ball; give an exact number, or its float()")
        return exact(number)

    if isinstance(value, Expression):
        return with_numerals(scalar(value, name), numeral)
    return numeral(value)


def prepared(value: WeightLike, name: str) -> Any:
    """Return what the readers of weights can take without rounding it, or misreading ``"nan"``."""
    if isinstance(value, str) and re.search(r"\b(nan|inf|infinity)\b", value, re.IGNORECASE):
        raise ValueError(f"{name} must be finite, not {value!r}")
    return exactly(number, name) if isinstance(number := as_element(value), Expression) else number


def real(value: RingElement, prec: int) -> RealBall:
    """Return an exact real number as a ball with ``prec`` correct bits."""
    if parent(value) in (ZZ, QQ):
        return RealBallField(prec)(value)
    found = refined(lambda bits: ball(value, "a rate or time", bits), prec)
    if found is None:
        raise NotKnown(f"cannot tell {value} from zero; simplify it")
    return RealBallField(prec)(found.real())


def double(value: RingElement) -> float:
    """
    Return the double next to an exact real number, whatever cancels in its expression.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.reals import double
        sage: t = exp(40)*log(1 + exp(-40))
        sage: double(t), float(t)
        (1.0, 0.0)
    """
    return float(value if parent(value) in (ZZ, QQ) else real(value, 64))


def compare(left: RingElement, right: RingElement) -> int:
    """Return the sign of the difference of two exact real numbers."""
    if left.parent() is not right.parent() and not (left in QQ and right.parent() in (ZZ, QQ)):
        left, right = symbolic(left), symbolic(right)
    if (found := sign(left - right)) is None:
        raise NotKnown(f"cannot tell {left} from {right}; simplify them")
    return found


def increasing(values: Iterable[RingElement]) -> list[RingElement]:
    """Return exact real numbers in their true order."""
    return sorted(values, key=cmp_to_key(compare))


def nonnegative(value: Scalar, name: str) -> RingElement:
    """
    Return a rate, time or probability exactly; a parameter counts as nonnegative.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.reals import nonnegative
        sage: nonnegative("0.1", "t"), nonnegative(0.5, "t")
        (1/10, 1/2)
        sage: nonnegative(-1, "t")
        Traceback (most recent call last):
        ...
        ValueError: t must be a nonnegative real number, not -1
    """
    if parent(number := as_element(value)) in (ZZ, QQ) and number >= 0:
        return number
    given = read_constant(prepared(value, name), name)
    number = exactly(given, name)
    if symbolic(number).variables():
        return number
    found = sign(number)
    if found is None and ball(number, name, 200).contains_zero():
        raise NotKnown(f"cannot tell {name} = {given} from zero; simplify it")
    if found not in (0, 1):
        raise DoesNotExist(f"{name} must be a nonnegative real number, not {given}")
    return number if found else number.parent().zero()


def as_float(value: RingElement, name: str) -> float:
    """Return a nonnegative number, which must be in the range of the numerical methods."""
    if parent(value) not in (ZZ, QQ):
        ball(value, name, 53)  # this names a parameter
    number = double(value)
    if not 1 / RATE_RANGE <= number <= RATE_RANGE and sign(value):
        raise ValueError(
            f"{name} is about {number:.3g}, outside the limits {1 / RATE_RANGE:g} and "
            f"{RATE_RANGE:g}; rescale time, unless the process is explosive"
        )
    return number
