"""The usual rings of some parameters, and the smallest one that holds some values."""

from collections.abc import Collection, Iterable

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.rings import converted


def parameter_ring(constants: Parent, names: Iterable[str]) -> Parent:
    """Return the polynomials in ``names``, which are the ``constants`` if there are none."""
    names = sorted(names)
    return PolynomialRing(constants, names) if names else constants


def rational_functions(names: Iterable[str]) -> Parent:
    """Return the field of the rational functions of ``names``."""
    return parameter_ring(QQ, names).fraction_field()


def usual_rings(names: Collection[str]) -> list[Parent]:
    """Return the integral, the rational and the fractional ring of some parameters."""
    return [parameter_ring(ZZ, names), parameter_ring(QQ, names), rational_functions(names)]


def holds(ring: Parent, values: Iterable[RingElement]) -> bool:
    """Return whether all the ``values`` convert into ``ring``."""
    try:
        for value in values:
            converted(ring, value)
    except DoesNotExist:
        return False
    return True


def smallest_ring(rings: Iterable[Parent], values: Collection[RingElement]) -> Parent:
    """Return the first of the ``rings`` that holds all the ``values``, or ``None``."""
    return next((ring for ring in rings if holds(ring, values)), None)


def converted_if_possible(ring: Parent, values: list[RingElement]) -> list[RingElement]:
    """Return ``values`` in ``ring`` if they all lie in it, and otherwise as they are."""
    try:
        return [converted(ring, value) for value in values]
    except DoesNotExist:
        return values
