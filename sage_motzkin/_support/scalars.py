"""Single numbers, as users give them and as they exactly are."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from math import log2
from typing import Any
from zlib import crc32

import numpy as np
from sage.categories.commutative_rings import CommutativeRings
from sage.libs.mpmath.utils import mpmath_to_sage
from sage.rings import abc
from sage.rings.complex_mpfr import ComplexField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.imaginary_unit import I
from sage.rings.infinity import InfinityRing
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_lazy import LazyFieldElement
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Scalar
from sage_motzkin._support.rings import BALL_RINGS, CONVERSION_ERRORS, FLOAT_RINGS, POLYNOMIAL_RINGS

#: Where the values of other systems come from.
_FOREIGN = ("sympy.", "cypari2.", "sage.libs.gap.", "sage.interfaces.")


def is_foreign(value: object) -> bool:
    """Return whether ``value`` belongs to SymPy, PARI, GAP or another system."""
    return type(value).__module__.startswith(_FOREIGN)


def is_pari(value: Any, kind: str | None = None) -> bool:
    """Return whether ``value`` is an object of PARI, of this ``kind`` if one is given."""
    return type(value).__module__.startswith("cypari2.") and kind in (None, value.type())


def as_element(value: Any) -> Any:
    """
    Return a number, polynomial or list of Python, NumPy, SymPy, mpmath, PARI or GAP as a Sage one.

    Anything else comes back as it is. Many such numbers can be called or iterated, so a value
    must pass through here before it is taken for a function or a list.

    EXAMPLES::

        sage: from fractions import Fraction
        sage: from sage_motzkin._support.scalars import as_element
        sage: as_element(Fraction(1r, 3r)).parent()
        Rational Field
    """
    if isinstance(value, (Integer, Rational)):
        return value
    if isinstance(value, Decimal):
        value = Fraction(value) if value.is_finite() else float(value)
    elif hasattr(value, "_mpf_") and type(value).__module__.startswith("mpmath"):
        _, _, _, bits = value._mpf_
        return mpmath_to_sage(value, max(bits, value.context.prec))
    elif hasattr(value, "_mpc_"):
        real, imaginary = as_element(value.real), as_element(value.imag)
        return ComplexField(max(real.precision(), imaginary.precision()))(real, imaginary)
    elif isinstance(value, LazyFieldElement):
        with suppress(*CONVERSION_ERRORS):
            value = value.eval(SR)
    elif isinstance(value, np.ndarray) and not value.shape:
        value = value.item()
    elif is_foreign(value) and not is_pari(value, "t_CLOSURE"):
        with suppress(*CONVERSION_ERRORS, AttributeError):
            if is_pari(value) and value.variables():
                return value.sage({str(v): SR.var(str(v)) for v in value.variables()})
            value = value.sage() if hasattr(value, "sage") else value._sage_()
    return py_scalar_to_element(value)


def is_rounded(value: RingElement) -> bool:
    """
    Return whether a value is a float or a ball, or holds one.

    EXAMPLES::

        sage: from sage_motzkin._support.scalars import is_rounded
        sage: [is_rounded(v) for v in (x/2, x*float(0.5), RDF["q"](1), sqrt(2))]
        [False, True, True, False]
    """
    if not isinstance(value, Expression):
        return not value.parent().is_exact()
    try:
        return not value.is_exact()
    except AttributeError:  # Sage asks a float of Python for its parent
        return True


def scalar(value: Scalar, name: str) -> RingElement:
    """
    Return ``value`` as a finite element of a commutative ring.

    EXAMPLES::

        sage: from sage_motzkin._support.scalars import scalar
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


def as_integer(value: RingElement) -> int | None:
    """
    Return ``value`` as an ``int`` if it is certainly an integer, and otherwise ``None``.

    EXAMPLES::

        sage: from sage_motzkin._support.scalars import as_integer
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


def exact(value: RingElement) -> RingElement:
    """
    Return a floating-point number as the exact number that it is, and others as they are.

    EXAMPLES::

        sage: from sage_motzkin._support.scalars import exact
        sage: exact(RDF(0.1)), exact(CC(0.5, 2))
        (3602879701896397/36028797018963968, 2*I + 1/2)
    """
    ring = value.parent()
    if not isinstance(ring, FLOAT_RINGS):
        return value
    real, imaginary = (QQ(part.as_integer_ratio()) for part in (value.real(), value.imag()))
    return real if isinstance(ring, (abc.RealField, abc.RealDoubleField)) else real + imaginary * I


def _special_value(name: str) -> Rational:
    """Return the unremarkable number that stands for the parameter ``name``."""
    code = crc32(name.encode())
    return QQ((97 * (1009 + code % 9973) + code % 89 + 1, 97))


def special_point(value: Expression) -> dict[Expression, Rational]:
    """Return the numbers that :func:`specialized` puts for the variables of an expression."""
    return {v: _special_value(str(v)) for v in value.variables()}


def specialized(value: RingElement) -> RingElement:
    """
    Return ``value`` with each parameter at one unremarkable number, which its name decides.

    EXAMPLES::

        sage: from sage_motzkin._support.scalars import specialized
        sage: specialized(var("q") + 1) - specialized(polygen(ZZ, "q"))
        1
    """

    if value.parent() is SR:
        return value.subs(special_point(value)) if value.variables() else value
    while isinstance(value.parent(), (*POLYNOMIAL_RINGS, FractionField_generic)):
        value = value(*map(_special_value, value.parent().variable_names()))
    return value


def size_in_words(value: RingElement) -> int:
    """
    Return about how many machine words a number, a polynomial or a rational function takes.

    EXAMPLES::

        sage: from sage_motzkin._support.scalars import size_in_words
        sage: q = polygen(ZZ, "q")
        sage: [size_in_words(x) for x in (7, 2^1000, (1 + q)^9, 1/(1 + q))]
        [1, 16, 10, 3]
    """
    total, waiting = 0, [value]
    while waiting:
        ring = (part := waiting.pop()).parent()
        if isinstance(part, (Integer, Rational)):
            total += 1 + QQ(part).height().nbits() // 64
        elif isinstance(ring, POLYNOMIAL_RINGS):
            waiting += part.coefficients()
        elif isinstance(ring, FractionField_generic):
            is_whole = part.denominator().is_one()
            waiting += [part.numerator()] if is_whole else [part.numerator(), part.denominator()]
        else:
            total += 1 + len(repr(part)) // 20
    return max(int(total), 1)


def degrees_in(value: RingElement) -> dict[str, int]:
    """
    Return the degree of a polynomial or a quotient in each variable; that of an expression counts as 1.

    EXAMPLES::

        sage: from sage_motzkin._support.scalars import degrees_in
        sage: p, q = ZZ["p, q"].gens()
        sage: degrees_in(p^2/(1 + q^3)), degrees_in(7)
        ({'p': 2, 'q': 3}, {})
    """
    if isinstance(value, Expression):
        return dict.fromkeys(map(str, value.variables()), 1)
    if isinstance(value.parent(), FractionField_generic):
        parts = [value.numerator(), value.denominator()]
    else:
        parts = [value] if isinstance(value.parent(), POLYNOMIAL_RINGS) else []
    degrees = dict[str, int]()
    for part in parts:
        names = part.parent().variable_names()
        for name, degree in zip(names, part.degrees() if len(names) > 1 else [part.degree()]):
            degrees[name] = max(degrees.get(name, 0), int(degree))
    return degrees


def predicted_size(terms: Sequence[RingElement], count: int) -> float:
    """Return the machine words in term ``count`` of a sequence, if its sizes go on like a power of the index."""
    half, whole = (max(map(size_in_words, part)) for part in (terms[: len(terms) // 2], terms))
    return float(whole * (count / len(terms)) ** log2(whole / half))
