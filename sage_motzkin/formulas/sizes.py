"""Bounds on what a weight string may ask for, checked before the work is done."""

from math import prod

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.limits import MOST_BITS, MOST_TERMS


def _size(value: RingElement) -> tuple[dict[str, int], int]:
    """Return the degree of ``value`` in each variable, and a bound on the bits of a coefficient."""
    if value.parent() is QQ:
        return {}, int((value.height() - 1).nbits())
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


def _check(degrees: list[int], bits: int, what: str) -> None:
    """Raise if a polynomial of these degrees and coefficients is over a limit."""
    terms = prod(degree + 1 for degree in degrees)
    if terms > MOST_TERMS or terms * bits > MOST_BITS:
        raise ValueError(
            f"{what} would pass the limit of {MOST_TERMS} terms or {MOST_BITS} bits; "
            "build such a weight in Sage and pass the object"
        )


def check_power(base: RingElement, exponent: Integer) -> None:
    """
    Raise if ``base^exponent`` is too large to be meant.

    EXAMPLES::

        sage: from sage_motzkin.formulas.sizes import check_power
        sage: check_power(QQ(9), 9^9)
        Traceback (most recent call last):
        ...
        ValueError: a power would pass the limit of 100000 terms or 100000000 bits; ...
    """
    degrees, bits = _size(base)
    n = abs(int(exponent))
    _check([n * degree for degree in degrees.values()], n * bits, "a power")


def check_product(left: RingElement, right: RingElement) -> None:
    """
    Raise if the product of ``left`` and ``right`` is too large to be meant.

    EXAMPLES::

        sage: from sage_motzkin.formulas.sizes import check_product
        sage: q = polygen(QQ, "q")
        sage: check_product(q^60000, q^60000)
        Traceback (most recent call last):
        ...
        ValueError: a product would pass the limit of 100000 terms or 100000000 bits; ...
    """
    (ours, our_bits), (theirs, their_bits) = _size(left), _size(right)
    degrees = [ours.get(name, 0) + theirs.get(name, 0) for name in ours | theirs]
    _check(degrees, our_bits + their_bits, "a product")
