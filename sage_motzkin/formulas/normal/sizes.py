"""Bounds on what a weight string may ask for, checked before the work is done."""

from math import prod

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import LONGEST_HEAD, MOST_BITS, MOST_TERMS


class TooLarge(NotKnown):
    """A value, or the list of the first values, is over a limit."""


def _size(value: RingElement) -> tuple[dict[str, int], int]:
    """Return the degree of ``value`` in each variable, and a bound on the bits of a coefficient."""
    if value.parent() in (ZZ, QQ):
        return {}, int((QQ(value).height() - 1).nbits())
    if value.parent() is SR:  # its powers are expanded, and may take about this much
        return {str(v): 1 for v in value.variables()}, 0 if value.is_one() else len(repr(value))
    fraction = isinstance(value, FractionFieldElement)
    degrees = dict.fromkeys(value.parent().variable_names(), 0)
    bits = 0
    for part in (value.numerator(), value.denominator()) if fraction else (value,):
        found = [part.degree()] if len(degrees) == 1 else part.degrees()
        for name, degree in zip(degrees, found):
            degrees[name] = max(degrees[name], int(degree))
        coefficients = part.coefficients()
        height = max((c.height() for c in coefficients), default=Integer(1))
        bits = max(bits, int((height * max(1, len(coefficients)) - 1).nbits()))
    return degrees, bits


def check_size(degrees: list[int], bits: int, what: str) -> None:
    """Raise if a polynomial of these degrees and coefficients is over a limit."""
    terms = prod(degree + 1 for degree in degrees)
    if terms > MOST_TERMS or terms * bits > MOST_BITS:
        raise TooLarge(
            f"{what} would pass the limit of {MOST_TERMS} terms or {MOST_BITS} bits; "
            "build such a weight in Sage and pass the object"
        )


def check_power(base: RingElement, exponent: Integer) -> None:
    """
    Raise if ``base^exponent`` is too large to be meant.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.sizes import check_power
        sage: check_power(QQ(9), 9^9)
        Traceback (most recent call last):
        ...
        sage_motzkin.formulas.normal.sizes.TooLarge: a power would pass the limit of 100000 terms or 100000000 bits; ...
    """
    degrees, bits = _size(base)
    n = abs(int(exponent))
    check_size([n * degree for degree in degrees.values()], n * bits, "a power")


def check_product(left: RingElement, right: RingElement) -> None:
    """
    Raise if the product of ``left`` and ``right`` is too large to be meant.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.sizes import check_product
        sage: q = polygen(QQ, "q")
        sage: check_product(q^60000, q^60000)
        Traceback (most recent call last):
        ...
        sage_motzkin.formulas.normal.sizes.TooLarge: a product would pass the limit of 100000 terms or 100000000 bits; ...
    """
    (ours, our_bits), (theirs, their_bits) = _size(left), _size(right)
    degrees = [ours.get(name, 0) + theirs.get(name, 0) for name in ours | theirs]
    check_size(degrees, our_bits + their_bits, "a product")


def total_bits(value: RingElement) -> int:
    """Return a bound on the bits in ``value``."""
    degrees, bits = _size(value)
    return prod(degree + 1 for degree in degrees.values()) * max(bits, 64)


def check_head(size: int) -> None:
    """Raise if ``size`` first values are too many to list."""
    if size > LONGEST_HEAD:
        raise TooLarge(
            f"{size} heights with values of their own are over the limit of {LONGEST_HEAD}; "
            "choose a lower height"
        )
