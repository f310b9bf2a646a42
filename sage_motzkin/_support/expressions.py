"""Symbolic expressions: into them, and their form and sign."""

from sage.rings import abc
from sage.rings.imaginary_unit import I
from sage.rings.qqbar import QQbar
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.rings import split_ring


def tidy(value: RingElement) -> RingElement:
    """
    Return ``value`` expanded if it is symbolic, so that sums of products stay small.

    EXAMPLES::

        sage: from sage_motzkin._support.expressions import tidy
        sage: tidy((1 + sqrt(2))^2)
        2*sqrt(2) + 3
    """
    return value.expand() if isinstance(value, Expression) else value


def symbolic(value: RingElement) -> Expression:
    """
    Return ``value`` as a symbolic expression, for a closed form.

    EXAMPLES::

        sage: from sage_motzkin._support.expressions import symbolic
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

        sage: from sage_motzkin._support.expressions import is_negative
        sage: [is_negative(v) for v in (1 - sqrt(2), SR(0), SR(-I), x)]
        [True, False, False, False]
    """
    if value.variables():
        return bool(value < 0)
    return bool(value.imag().is_zero() and value.real() < 0)
