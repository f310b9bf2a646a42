"""Symbolic expressions: into them, and their form and sign."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from operator import pow

from sage.misc.misc_c import balanced_sum, prod
from sage.rings import abc
from sage.rings.imaginary_unit import I
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.operators import mul_vararg
from sage.symbolic.ring import SR

from sage_motzkin._support.balls import sign
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.rings import CONVERSION_ERRORS, split_ring
from sage_motzkin._support.scalars import is_rounded

#: What Sage raises when an expression has no value, or when Maxima gives up.
SYMBOLIC_ERRORS = (*CONVERSION_ERRORS, RuntimeError)


def value_at(x: Expression, point: Mapping[Expression, object]) -> Expression | None:
    """
    Return an expression with the values of ``point`` in it, or ``None`` if it has no finite value there.

    EXAMPLES::

        sage: from sage_motzkin._support.expressions import value_at
        sage: [value_at(f, {x: 0}) for f in (cos(x), 1/x, log(x))]
        [1, None, None]
    """
    try:
        value = x.subs(point)
    except SYMBOLIC_ERRORS:
        return None
    return None if any(node.is_infinity() for node in nodes(value)) else value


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
        sage_motzkin.NotKnown: no closed form over Finite Field of size 5; give weights that are
        complex numbers or polynomials over them
    """
    ring = value.parent()
    constants = split_ring(ring)[0]
    if ring.characteristic() or not SR.has_coerce_map_from(constants):
        raise NotKnown(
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
        return bool(value < 0)  # under Sage's assumptions
    if (found := sign(value)) is not None:
        return found < 0
    return bool(value.imag().is_zero() and value.real() < 0)  # Arb lacks one of its functions


def rational_factors(value: Expression) -> list[tuple[Expression, int]]:
    """
    Return the factors of a rational function over the rationals, with the constant first.

    Any other expression is one factor; Sage's own method may crash on it.

    EXAMPLES::

        sage: from sage_motzkin._support.expressions import rational_factors
        sage: rational_factors(6*x^2 + 3*x), rational_factors(x^2 + I*x)
        ([(3, 1), (x, 1), (2*x + 1, 1)], [(1, 1), (x^2 + I*x, 1)])
    """
    names = sorted(map(str, value.variables()))
    if not names or value.is_trivial_zero():
        return [(value, 1)]
    try:
        fraction = PolynomialRing(QQ, len(names), names).fraction_field()(value)
    except CONVERSION_ERRORS:
        fraction = None
    if fraction is None or is_rounded(value):
        return [(SR.one(), 1), (value, 1)]
    factors = []
    for part, side in ((fraction.numerator(), 1), (fraction.denominator(), -1)):
        pairs = [] if part.is_constant() else part.factor()
        factors += [(f / f.content() * f.lc().sign(), side * int(e)) for f, e in pairs]
    unit = QQ(fraction / prod(f**e for f, e in factors))
    return [(SR(unit), 1), *((SR(f).expand(), e) for f, e in factors)]


def factored(value: Expression) -> Expression:
    """Return a rational function over the rationals as a product, and anything else as it is."""
    return prod(f**e for f, e in rational_factors(value))


def with_roots_merged(value: Expression) -> Expression:
    """
    Return a product with one root of each order in place of all its roots of rational numbers.

    EXAMPLES::

        sage: from sage_motzkin._support.expressions import with_roots_merged
        sage: with_roots_merged(sqrt(1/2)*sqrt(6)*2^(2/3)*(1/4)^(1/3)*pi)
        sqrt(3)*pi
    """
    exponents, rest = Counter[RingElement](), SR.one()
    for factor in value.operands() if value.operator() is mul_vararg else [value]:
        parts = factor.operands() if factor.operator() is pow else []
        if parts and all(x.is_numeric() and x.pyobject() in QQ for x in parts) and parts[0] > 0:
            base, power = map(QQ, parts)
            for whole, side in ((base.numerator(), 1), (base.denominator(), -1)):
                exponents.update({p: side * e * power for p, e in whole.factor(limit=10**4)})
        else:
            rest *= factor
    radicands = defaultdict[RingElement, RingElement](ZZ.one)
    for p, e in exponents.items():
        rest *= p ** QQ(e).floor()
        radicands[e - QQ(e).floor()] *= p
    return prod((SR(radicand) ** e for e, radicand in radicands.items()), rest)


def shortest_text(candidates: Iterable[Expression]) -> Expression:
    """Return the first of the expressions that print shortest."""
    return min(candidates, key=lambda x: len(repr(x)))


def shortest_form(value: Expression) -> Expression:
    """Return an expression expanded or factored, whichever prints shorter."""
    return shortest_text([value.expand(), factored(value.expand())])


def rational_expression(value: RingElement) -> Expression:
    """
    Return a rational function as an expression, with its numerator expanded.

    EXAMPLES::

        sage: from sage_motzkin._support.expressions import rational_expression
        sage: q = polygen(QQ, "q")
        sage: rational_expression((q^2 + 1)/q), rational_expression(1/(q + 1))
        (q + 1/q, 1/(q + 1))
    """
    if value.parent() in (ZZ, QQ):
        return SR(value)
    variables = [*map(SR.var, value.parent().variable_names())]

    def expanded(f: RingElement) -> Expression:
        terms = ((e if len(variables) > 1 else [e], c) for e, c in f.dict().items())
        return SR(balanced_sum([prod(map(pow, variables, e), SR(c)) for e, c in terms]))

    top, bottom = value.numerator(), value.denominator()
    quotient = expanded(top) / expanded(bottom)
    return quotient.expand() if bottom.number_of_terms() == 1 < bottom.degree() + 1 else quotient


def polynomial_expression(p: Polynomial, x: Expression) -> Expression:
    """Return the polynomial ``p`` as an expression in ``x``."""
    return sum((symbolic(c) * x**i for i, c in p.dict().items()), SR.zero())


def nodes(x: Expression) -> Iterator[Expression]:
    """Yield an expression and all that it is made of."""
    waiting = [x]
    while waiting:
        yield (node := waiting.pop())
        waiting += node.operands()
