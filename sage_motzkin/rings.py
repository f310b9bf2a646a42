"""
What differs from one coefficient ring to the next

``==`` on symbolic expressions builds a relation, and an inexact ball is not
equal to itself, so every test for zero or equality goes through this module.
"""

import re
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import chain, count
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.rings import abc
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.fraction_field import FractionField_generic
from sage.rings.imaginary_unit import I
from sage.rings.infinity import InfinityRing
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, Expression, RingElement, get_coercion_model
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

POLYNOMIAL_RINGS = (PolynomialRing_generic, MPolynomialRing_base)
BALL_RINGS = (
    abc.RealBallField,
    abc.ComplexBallField,
    abc.RealIntervalField,
    abc.ComplexIntervalField,
)
FLOAT_RINGS = (abc.RealField, abc.ComplexField, abc.RealDoubleField, abc.ComplexDoubleField)
#: What Sage raises when an element does not convert into a ring.
CONVERSION_ERRORS = (TypeError, ValueError, ArithmeticError, NotImplementedError)


def as_element(value: Any) -> Any:
    """
    Return a Python or NumPy number as a Sage one, and anything else as it is.

    EXAMPLES::

        sage: from fractions import Fraction
        sage: from sage_motzkin.rings import as_element
        sage: as_element(Fraction(1r, 3r)).parent()
        Rational Field
    """
    if isinstance(value, Decimal):
        value = Fraction(value) if value.is_finite() else float(value)
    return py_scalar_to_element(value)


def scalar(value: Any, name: str) -> RingElement:
    """
    Return ``value`` as a finite element of a commutative ring.

    EXAMPLES::

        sage: from sage_motzkin.rings import scalar
        sage: scalar(float("nan"), "up")
        Traceback (most recent call last):
        ...
        ValueError: up must be finite, not nan
    """
    value = as_element(value)
    if not isinstance(value, Element) or value.parent() not in CommutativeRings():
        raise TypeError(f"{name} must be a number or lie in a commutative ring, not {value!r}")
    ring = value.parent()
    if ring is SR and value.is_relational():
        raise TypeError(f"{name} must be a value, not the relation {value}")
    may_be_infinite = ring is SR or ring is InfinityRing or isinstance(ring, FLOAT_RINGS)
    if may_be_infinite and re.search(r"\b(infinity|inf|nan)\b", str(value), re.IGNORECASE):
        raise ValueError(f"{name} must be finite, not {value}")
    return value


def tidy(value: RingElement) -> RingElement:
    """
    Return ``value`` expanded if it is symbolic, so that sums of products stay small.

    EXAMPLES::

        sage: from sage_motzkin.rings import tidy
        sage: tidy((1 + sqrt(2))^2)
        2*sqrt(2) + 3
    """
    return value.expand() if isinstance(value, Expression) else value


def nonzero_test(ring: Parent) -> Callable[[RingElement], bool]:
    """
    Return a cheap test on ``ring`` that is false only of what is certainly zero.

    It serves to skip work; to decide a question, use :func:`vanishes`.

    EXAMPLES::

        sage: from sage_motzkin.rings import nonzero_test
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

        sage: from sage_motzkin.rings import vanishes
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

        sage: from sage_motzkin.rings import identical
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


def split_ring(ring: Parent) -> tuple[Parent, list[str], bool]:
    """
    Return the constants and variables of ``ring``, and whether it divides by variables.

    EXAMPLES::

        sage: from sage_motzkin.rings import split_ring
        sage: split_ring(Frac(QQ['p']['q']))
        (Rational Field, ['q', 'p'], True)
    """
    names: list[str] = []
    fractions = False
    while isinstance(ring, (*POLYNOMIAL_RINGS, FractionField_generic)):
        fractions = fractions or isinstance(ring, FractionField_generic)
        names += ring.variable_names()
        ring = ring.base_ring()
    return ring, names, fractions


def generator_names(ring: Parent) -> set[str]:
    """
    Return the names that occur in printed elements of ``ring``.

    EXAMPLES::

        sage: from sage_motzkin.rings import generator_names
        sage: sorted(generator_names(GF(9, 'a')['q']))
        ['a', 'q']
    """
    names: set[str] = set()
    while ring.base_ring() is not ring and ring.base_ring() is not None:
        try:
            names.update(ring.variable_names())
        except ValueError:
            break
        ring = ring.base_ring()
    return names


def fresh_name(name: str, taken: Collection[str]) -> str:
    """
    Return ``name``, with a number after it if a parameter has that name.

    EXAMPLES::

        sage: from sage_motzkin.rings import fresh_name
        sage: fresh_name("t", {"q"}), fresh_name("t", {"t", "t0"})
        ('t', 't1')
    """
    return next(n for n in chain([name], (f"{name}{i}" for i in count())) if n not in taken)


def common_ring(rings: Iterable[Parent]) -> Parent:
    """
    Return a ring that holds all of ``rings``.

    Past Sage's coercion, unrelated variables are merged, a variable named like
    the generator of a field is that generator, and fractions enter finite rings.

    EXAMPLES::

        sage: from sage_motzkin.rings import common_ring
        sage: common_ring([ZZ['q'], QQ['p']])
        Multivariate Polynomial Ring in p, q over Rational Field
        sage: common_ring([GF(5), GF(7)])
        Traceback (most recent call last):
        ...
        TypeError: no common ring for weights in Finite Field of size 5 and
        Finite Field of size 7; convert them into one ring first
    """
    distinct = list(dict.fromkeys(rings)) or [ZZ]
    for ring in distinct:
        if all(ring.has_coerce_map_from(other) for other in distinct):
            return ring
    bases, variables, fractions = zip(*map(split_ring, distinct))
    if any(base.characteristic() for base in bases):
        bases = tuple(base for base in bases if base is not QQ)
    try:
        ring = get_coercion_model().common_parent(*bases)
    except TypeError:
        listed = " and ".join(map(str, distinct))
        raise TypeError(
            f"no common ring for weights in {listed}; convert them into one ring first"
        ) from None
    names = sorted(set(chain(*variables)) - generator_names(ring))
    if names and ring is not SR:
        ring = PolynomialRing(ring, names)
    return ring.fraction_field() if any(fractions) else ring


def with_rationals(ring: Parent, purpose: str, way_on: str) -> Parent:
    """
    Return ``ring`` with the positive integers inverted, which ``purpose`` needs.

    EXAMPLES::

        sage: from sage_motzkin.rings import with_rationals
        sage: with_rationals(ZZ['q'], "an exponential series", "use ordinary_series()")
        Univariate Polynomial Ring in q over Rational Field
    """
    characteristic = ring.characteristic()
    if characteristic:
        raise ValueError(
            f"{purpose} divides by factorials, which vanish in characteristic "
            f"{characteristic}; {way_on}"
        )
    return get_coercion_model().common_parent(ring, QQ)


def residue_ring(ring: Parent, modulus: int) -> Parent:
    """
    Return what ``ring`` becomes modulo ``modulus``.

    EXAMPLES::

        sage: from sage_motzkin.rings import residue_ring
        sage: residue_ring(QQ['q'], 6)
        Univariate Polynomial Ring in q over Ring of integers modulo 6
        sage: residue_ring(GF(5), 3)
        Traceback (most recent call last):
        ...
        ValueError: weights in Finite Field of size 5 have no residues modulo 3;
        give integer, rational or polynomial weights, or leave out the modulus
    """
    if ring is ZZ or ring is QQ:
        return Zmod(modulus)
    if isinstance(ring, abc.IntegerModRing) and ring.order() % modulus == 0:
        return Zmod(modulus)
    if isinstance(ring, POLYNOMIAL_RINGS):
        return ring.change_ring(residue_ring(ring.base_ring(), modulus))
    raise ValueError(
        f"weights in {ring} have no residues modulo {modulus}; "
        "give integer, rational or polynomial weights, or leave out the modulus"
    )


def refuse_floats(ring: Parent, route: str) -> None:
    """
    Raise if ``ring`` rounds without bounding its errors, which ``route`` would magnify.

    EXAMPLES::

        sage: from sage_motzkin.rings import refuse_floats
        sage: refuse_floats(RDF, "the product tree")
        Traceback (most recent call last):
        ...
        ValueError: the product tree loses every digit to cancellation over Real Double
        Field; give exact values or balls
    """
    if isinstance(split_ring(ring)[0], FLOAT_RINGS):
        raise ValueError(
            f"{route} loses every digit to cancellation over {ring}; give exact values or balls"
        )


def as_integer(value: RingElement) -> int | None:
    """
    Return ``value`` as an ``int`` if it is certainly an integer, and otherwise ``None``.

    EXAMPLES::

        sage: from sage_motzkin.rings import as_integer
        sage: [as_integer(v) for v in (4/2, QQ['q'](2), RBF(2), 1/2, x, RBF(1/3)*3)]
        [2, 2, 2, None, None, None]
    """
    if isinstance(value.parent(), BALL_RINGS) and value.diameter():
        return None
    if isinstance(value, Expression) and value.variables():
        value = value.simplify_rational()
    try:
        return int(ZZ(value))
    except CONVERSION_ERRORS:
        return None


def symbolic(value: RingElement) -> Expression:
    """
    Return ``value`` as a symbolic expression, for a closed form.

    EXAMPLES::

        sage: from sage_motzkin.rings import symbolic
        sage: symbolic(polygen(ZZ, "p") - 1).parent()
        Symbolic Ring
        sage: symbolic(GF(5)(2))
        Traceback (most recent call last):
        ...
        ValueError: no closed form over Finite Field of size 5; give weights that are
        complex numbers or polynomials over them
    """
    ring = value.parent()
    constants = split_ring(ring)[0]
    if ring.characteristic() or not SR.has_coerce_map_from(constants):
        raise ValueError(
            f"no closed form over {ring}; "
            "give weights that are complex numbers or polynomials over them"
        )
    if isinstance(ring, abc.NumberField_quadratic) and ring is not I.parent():
        return SR(QQbar(value).radical_expression())
    return SR(value)


def is_negative(value: Expression) -> bool:
    """
    Return whether a symbolic expression is known to be real and negative.

    EXAMPLES::

        sage: from sage_motzkin.rings import is_negative
        sage: [is_negative(v) for v in (1 - sqrt(2), SR(0), SR(-I), x)]
        [True, False, False, False]
    """
    if value.variables():
        return bool(value < 0)
    return bool(value.imag().is_zero() and value.real() < 0)


def exact(value: RingElement) -> RingElement:
    """
    Return a floating-point number as the exact number that it is, and others as they are.

    EXAMPLES::

        sage: from sage_motzkin.rings import exact
        sage: exact(RDF(0.1)), exact(CC(0.5, 2))
        (3602879701896397/36028797018963968, 2*I + 1/2)
    """
    ring = value.parent()
    if not isinstance(ring, FLOAT_RINGS):
        return value
    real, imaginary = (QQ(part.as_integer_ratio()) for part in (value.real(), value.imag()))
    return real if isinstance(ring, (abc.RealField, abc.RealDoubleField)) else real + imaginary * I


def fraction_field(ring: Parent, purpose: str) -> Parent:
    """
    Return the field of fractions of ``ring``, which ``purpose`` needs.

    EXAMPLES::

        sage: from sage_motzkin.rings import fraction_field
        sage: fraction_field(Zmod(6), "a convergent")
        Traceback (most recent call last):
        ...
        ValueError: a convergent needs division, and Ring of integers modulo 6 has zero
        divisors; work over an integral domain
    """
    try:
        return ring.fraction_field()
    except (*CONVERSION_ERRORS, AttributeError):
        raise ValueError(
            f"{purpose} needs division, and {ring} has zero divisors; work over an integral domain"
        ) from None


def lowered(ring: Parent, values: list[RingElement]) -> list[RingElement]:
    """Return ``values`` in ``ring`` if they all lie in it."""
    try:
        return [ring(value) for value in values]
    except CONVERSION_ERRORS:
        return values
