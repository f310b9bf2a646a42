"""
The fields in which normal forms have their coefficients

They are the rationals, the rational functions of some parameters over them, and
the symbolic ring for everything else that is an exact complex number.
"""

from collections.abc import Sequence

from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.balls import ball, is_real
from sage_motzkin._support.equality import nonzero_test, vanishes
from sage_motzkin._support.expressions import is_negative
from sage_motzkin._support.rings import CONVERSION_ERRORS, split_ring
from sage_motzkin._support.scalars import is_rounded, specialized
from sage_motzkin._support.smallest_rings import rational_functions


class OutsideNormalForm(Exception):
    """A function has no normal form, or none within the limits on size."""


def joined(*fields: Parent) -> Parent:
    """Return the coefficient field that holds ``fields``."""
    if all(field is fields[0] for field in fields):
        return fields[0]
    if any(field is SR for field in fields):
        return SR
    return rational_functions({name for field in fields for name in split_ring(field)[1]})


def in_smallest_field(values: Sequence[RingElement]) -> tuple[Parent, list[RingElement]]:
    """
    Return a coefficient field for ``values`` and them in it; it is symbolic only if it must be.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.fields import in_smallest_field
        sage: in_smallest_field([SR(1/2), ZZ(3)])[0], in_smallest_field([sqrt(2)])[0]
        (Rational Field, Symbolic Ring)
    """
    names: set[str] = set()
    for ring in {value.parent() for value in values} - {SR}:
        constants, variables, _ = split_ring(ring)
        if not constants.is_exact() or constants.characteristic():
            raise OutsideNormalForm
        names.update(variables)
    expressions = [value for value in values if value.parent() is SR]
    if any(map(is_rounded, expressions)):
        raise OutsideNormalForm
    field = rational_functions(names | {str(v) for x in expressions for v in x.variables()})
    try:
        return field, [field(value) for value in values]
    except CONVERSION_ERRORS:
        if not expressions:
            raise OutsideNormalForm from None
        return SR, [SR(value) for value in values]


def cleaned(value: RingElement) -> RingElement:
    """Return a symbolic coefficient in a small form, which is plainly 0 if it is zero."""
    if not nonzero_test(SR)(value):
        return SR.zero()
    return value.normalize() if value.variables() else value.expand()


def is_positive(base: RingElement) -> bool:
    """Return whether a base counts as positive; with parameters, that is at a fixed point."""
    value = specialized(base)
    return not is_negative(value) if base.parent() is SR else bool(value > 0)


def torsion(base: RingElement) -> int:
    """
    Return the least power that rids ``base`` of a sign or of a small root of unity.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.fields import torsion
        sage: [torsion(c) for c in (QQ(2), QQ(-2), SR(2*I), SR(2 + I))]
        [1, 2, 4, 1]
    """
    if base.parent() is not SR or base.variables():
        return 1 if is_positive(base) else 2
    number = ball(base, "a base", 100)
    for n in range(1, 25):
        power = number**n
        near = power.real() > 0 and power.imag().contains_zero()
        if near and (is_real(power) or vanishes((base**n).expand().imag(), "a power")):
            return n
    return 1


def prime_powers(base: RingElement) -> dict[RingElement, int]:
    """Return the exponents of the factors of a positive rational base; a hard integer is left whole."""
    field, found, content = base.parent(), {}, base
    if field is not QQ:
        for part, sign in ((base.numerator(), 1), (base.denominator(), -1)):
            for factor, e in part.factor():
                factor = field(factor if is_positive(factor) else -factor)
                found[factor], content = sign * int(e), content / factor ** (sign * e)
    for part, sign in ((QQ(content).numerator(), 1), (QQ(content).denominator(), -1)):
        found |= {field(p): sign * int(e) for p, e in part.factor(limit=10**4)}
    return found
