"""Exact roots: in the same field, as symbolic expressions, or in a quadratic field."""

from sage.misc.misc_c import prod
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.rings import CONVERSION_ERRORS
from sage_motzkin.formulas.normal.fields import OutsideNormalForm, in_smallest_field, is_positive


def root(base: RingElement, n: int) -> RingElement | None:
    """Return the positive root of ``base`` if it is a rational number or function."""
    _, (value,) = in_smallest_field([base])
    if n == 1 or value.parent() is SR:
        return base if n == 1 else None
    top, bottom = value.numerator(), value.denominator()
    try:
        found = (top * bottom ** (n - 1)).nth_root(n) / bottom
    except CONVERSION_ERRORS:
        return None
    return base.parent()(found if n % 2 or is_positive(found) else -found)


def exact_root(square: RingElement) -> RingElement:
    """
    Return a square root, with the squares of numbers and of polynomials taken out of it.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.roots import exact_root
        sage: u = var("u")
        sage: exact_root(u^2 - 2*u + 1), exact_root(-3*u^2), exact_root(QQ(9/4))
        (u - 1, sqrt(-3)*u, 3/2)
    """
    try:
        field, (value,) = in_smallest_field([square])
    except OutsideNormalForm:
        return symbolic(square).sqrt()
    if field is SR or not value:
        return value.expand().sqrt() if field is SR else value
    outside = field.one()
    if field is not QQ:
        for part, sign in ((value.numerator(), 1), (value.denominator(), -1)):
            outside *= prod(field(f) ** (sign * (e // 2)) for f, e in part.factor())
    inside = value / outside**2
    if inside in QQ and QQ(inside).is_square():
        return outside * QQ(inside).sqrt()
    return SR(outside) * SR(inside).sqrt()


def quadratic_root(square: Rational) -> RingElement:
    """
    Return a square root of a rational number that is no square, in its own field.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.roots import quadratic_root
        sage: quadratic_root(QQ(-4)), quadratic_root(5/4)
        (2*i, 1/2*sqrt5)
    """
    radicand = (square.numerator() * square.denominator()).squarefree_part(bound=10**4)
    name = "i" if radicand == -1 else f"sqrt{radicand}".replace("-", "_minus_")
    return (square / radicand).sqrt() * QuadraticField(radicand, name).gen()


def root_in_a_field(square: RingElement, numbers: bool) -> RingElement:
    """Return a square root; among ``numbers``, an irrational one lies in a quadratic field."""
    found = exact_root(square)
    return quadratic_root(QQ(square)) if numbers and found.parent() is SR else found


def root_of_integer(square: Rational) -> Expression:
    """Return the square root of a rational number, written with an integer under the root."""
    return SR(square.numerator() * square.denominator()).sqrt() / square.denominator()


def algebraic_expression(x: RingElement) -> Expression:
    """
    Return an algebraic number with one square root, if its degree is at most 2.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.roots import algebraic_expression
        sage: algebraic_expression(AA(golden_ratio))
        1/2*sqrt(5) + 1/2
    """
    p = x.minpoly()
    if p.degree() != 2:
        return SR(-p[0] if p.degree() == 1 else x)
    square, offset = p[1] ** 2 / 4 - p[0], x + p[1] / 2
    unit = root_of_integer(square)
    return -p[1] / 2 + (unit if (offset.real() if square > 0 else offset.imag()) > 0 else -unit)
