"""The kinds of coefficient ring, and the rings made from them."""

from collections.abc import Iterable
from itertools import chain

from sage.rings import abc
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.fraction_field import FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement, get_coercion_model
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.names import generator_names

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


def converted(ring: Parent, value: object) -> RingElement:
    """
    Return ``value`` as an element of ``ring``, or raise ``DoesNotExist`` with Sage's reason.

    EXAMPLES::

        sage: from sage_motzkin._support.rings import converted
        sage: converted(GF(5), 1/2)
        3
        sage: converted(ZZ, 1/2)
        Traceback (most recent call last):
        ...
        ValueError: no conversion of this rational to integer
    """
    is_flat = isinstance(ring, MPolynomialRing_base) and not split_ring(ring.base_ring())[1]
    if is_flat and isinstance(value, FractionFieldElement):
        # Sage would print the quotient and parse it again, which overflows the stack if it is long.
        if not value.denominator().is_constant():
            raise DoesNotExist("the denominator is not constant")
        value = value.numerator() * ~value.denominator().constant_coefficient()
    try:
        return ring(value)
    except CONVERSION_ERRORS as error:
        raise DoesNotExist(str(error)) from error


def split_ring(ring: Parent) -> tuple[Parent, list[str], bool]:
    """
    Return the constants and variables of ``ring``, and whether it divides by variables.

    EXAMPLES::

        sage: from sage_motzkin._support.rings import split_ring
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


def _holds_ring(ring: Parent, other: Parent) -> bool:
    """Return whether one ring holds another; Sage claims that rational functions hold any number field."""
    if isinstance(ring, FractionField_generic) and isinstance(other, abc.NumberField_quadratic):
        return bool(split_ring(ring)[0].has_coerce_map_from(other))
    return bool(ring.has_coerce_map_from(other))


def common_ring(rings: Iterable[Parent]) -> Parent:
    """
    Return a ring that holds all of ``rings``.

    Past Sage's coercion, unrelated variables are merged, a variable named like
    the generator of a field is that generator, and fractions enter finite rings.

    EXAMPLES::

        sage: from sage_motzkin._support.rings import common_ring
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
        if all(_holds_ring(ring, other) for other in distinct):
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
    ring = PolynomialRing(ring, names) if names and ring is not SR else ring
    return ring.fraction_field() if any(fractions) else ring


def with_rationals(ring: Parent, purpose: str, advice: str) -> Parent:
    """
    Return ``ring`` with the positive integers inverted, which ``purpose`` needs.

    EXAMPLES::

        sage: from sage_motzkin._support.rings import with_rationals
        sage: with_rationals(ZZ['q'], "an exponential series", "use ordinary_series()")
        Univariate Polynomial Ring in q over Rational Field
    """
    characteristic = ring.characteristic()
    if characteristic:
        raise ValueError(
            f"{purpose} divides by factorials, which vanish in characteristic "
            f"{characteristic}; {advice}"
        )
    return get_coercion_model().common_parent(ring, QQ)


def residue_ring(ring: Parent, modulus: int) -> Parent:
    """
    Return what ``ring`` becomes modulo ``modulus``.

    EXAMPLES::

        sage: from sage_motzkin._support.rings import residue_ring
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
    raise DoesNotExist(
        f"weights in {ring} have no residues modulo {modulus}; "
        "give integer, rational or polynomial weights, or leave out the modulus"
    )


def refuse_floats(ring: Parent, route: str) -> None:
    """
    Raise if ``ring`` rounds without bounding its errors, which ``route`` would magnify.

    EXAMPLES::

        sage: from sage_motzkin._support.rings import refuse_floats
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


def fraction_field(ring: Parent, purpose: str) -> Parent:
    """
    Return the field of fractions of ``ring``, which ``purpose`` needs.

    EXAMPLES::

        sage: from sage_motzkin._support.rings import fraction_field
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


def has_exact_numbers(ring: Parent) -> bool:
    """Return whether a ring holds exact complex numbers, or rational functions over them."""
    return not ring.characteristic() and (ring.is_exact() or ring is SR)
