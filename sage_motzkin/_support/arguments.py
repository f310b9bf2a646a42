"""Checks on integer arguments."""

import sys
from collections.abc import Iterable
from itertools import takewhile
from numbers import Number
from traceback import walk_stack
from typing import TypeVar

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.structure.element import Expression, RingElement

from sage_motzkin._support.limits import LARGEST_PICTURE, MOST_PRECISION
from sage_motzkin._support.scalars import as_element

Option = TypeVar("Option")


def integer(value: object, name: str, least: int | None = None) -> int:
    """
    Return ``value`` as an ``int``, or say why the argument ``name`` is not one.

    Floats are refused even when whole, since ``1e23`` is not `10^{23}`.

    EXAMPLES::

        sage: from sage_motzkin._support.arguments import integer
        sage: integer(6/2, "N", least=0)
        3
        sage: integer(5/2, "N", least=0)
        Traceback (most recent call last):
        ...
        ValueError: N must be a nonnegative integer, not 5/2
        sage: integer("5", "j")
        Traceback (most recent call last):
        ...
        TypeError: j must be an integer, not '5'
    """
    wanted = {None: "an integer", 0: "a nonnegative integer", 1: "a positive integer"}[least]
    if not isinstance(value, (int, Integer)):
        if not isinstance(value, (Number, RingElement)):
            raise TypeError(f"{name} must be {wanted}, not {value!r}")
        number = as_element(value)
        if isinstance(number, Expression) and number.is_numeric():
            number = number.pyobject()
        if not isinstance(number, (Integer, Rational)) or number not in ZZ:
            raise ValueError(f"{name} must be {wanted}, not {value}")
        value = number
    if least is not None and value < least:
        raise ValueError(f"{name} must be {wanted}, not {value}")
    return int(value)


def nonnegative_integer(value: object, name: str) -> int:
    """
    Return the length or height ``value`` as an ``int``.

    EXAMPLES::

        sage: from sage_motzkin._support.arguments import nonnegative_integer
        sage: nonnegative_integer(-1, "n")
        Traceback (most recent call last):
        ...
        ValueError: n must be a nonnegative integer, not -1
    """
    return integer(value, name, least=0)


def precision(prec: object) -> int:
    """
    Return a number of bits as an ``int``.

    EXAMPLES::

        sage: from sage_motzkin._support.arguments import precision
        sage: precision(10^9)
        Traceback (most recent call last):
        ...
        ValueError: prec = 1000000000 is over the limit of 10000000 bits; ask for fewer
    """
    bits = integer(prec, "prec", least=1)
    if bits > MOST_PRECISION:
        raise ValueError(f"prec = {prec} is over the limit of {MOST_PRECISION} bits; ask for fewer")
    return bits


def picture_length(n: object) -> int:
    """Return the length up to which a triangle is drawn."""
    length = nonnegative_integer(n, "n")
    if length > LARGEST_PICTURE:
        raise ValueError(
            f"a picture to length {n} is over the limit of {LARGEST_PICTURE}; use triangle()"
        )
    return length


def choice(value: Option, name: str, options: Iterable[Option]) -> Option:
    """
    Return ``value`` if it is one of ``options``.

    EXAMPLES::

        sage: from sage_motzkin._support.arguments import choice
        sage: choice("fast", "algorithm", [None, "recurrence"])
        Traceback (most recent call last):
        ...
        ValueError: unknown algorithm 'fast'; choose from None, 'recurrence'
    """
    known = list(options)
    if value not in known:
        raise ValueError(f"unknown {name} {value!r}; choose from {', '.join(map(repr, known))}")
    return value


def outside_caller() -> int:
    """Return the ``stacklevel`` at which a warning of our caller names the user's own line."""
    names = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe(1)))
    inside = takewhile(lambda name: name.startswith(("sage_motzkin.", "contextlib")), names)
    return 1 + sum(1 for _ in inside)
