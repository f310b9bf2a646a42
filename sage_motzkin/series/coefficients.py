"""The field in which equations are derived, and the way back from it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from functools import reduce
from typing import Any

from sage.arith.functions import lcm
from sage.arith.misc import gcd
from sage.rings import abc
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import identical
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import symbolic, tidy
from sage_motzkin._support.limits import MOST_MONOMIALS
from sage_motzkin._support.rings import common_ring, split_ring
from sage_motzkin.formulas.normal.fields import OutsideNormalForm, in_smallest_field, is_positive


class Lift:
    """
    Exact values as ``elements`` of a ``field`` of rational functions.

    An irrational constant becomes one more indeterminate. What holds for that holds for
    the constant, and :meth:`back` puts the constant in.

    EXAMPLES::

        sage: from sage_motzkin.series.coefficients import Lift
        sage: lift = Lift([SR(1/2), sqrt(2)])
        sage: lift.elements, lift.back(lift.elements[1]^2)
        ([1/2, c0_], 2)
    """

    def __init__(self, values: Sequence[RingElement]) -> None:
        self.constants: dict[str, RingElement] = {}
        self.field, self.elements = QQ, [*values]
        rings = {value.parent() for value in values} - {ZZ, QQ}
        if not rings or (
            len(rings) == 1 and isinstance(next(iter(rings)), abc.NumberField_quadratic)
        ):
            self.field = next(iter(rings), QQ)
            self.elements = [*map(self.field, values)]
            return
        self.field, self.elements = in_smallest_field([*map(self.element, values)])

    @staticmethod
    def over(field: Parent) -> "Lift":
        """Return the lift of no values into a ``field``."""
        lift = Lift([])
        lift.field = field
        return lift

    def element(self, value: RingElement) -> RingElement:
        """Return a value as a rational function."""
        # Sage would take the variable of a polynomial for the generator of the field.
        if isinstance(self.field, abc.NumberField_quadratic) and not split_ring(value.parent())[1]:
            with suppress(TypeError):
                return self.field(value)
        with suppress(OutsideNormalForm):
            field, (element,) = in_smallest_field([value])
            if field is not SR:
                return element
        known = (
            n
            for n, x in self.constants.items()
            if x.parent() is value.parent() and identical(x, value)
        )
        name = next(known, f"c{len(self.constants)}_")
        self.constants[name] = value
        return PolynomialRing(QQ, name).gen()

    def extended(self, values: Sequence[RingElement]) -> "Lift":
        """Return a lift of ``values`` whose field also holds ours."""
        larger = copy(self)
        larger.constants = dict(self.constants)
        elements = [*map(larger.element, values)]
        larger.field = common_ring([self.field, *(x.parent() for x in elements)]).fraction_field()
        larger.elements = [*map(larger.field, elements)]
        return larger

    def is_rational(self) -> bool:
        """Return whether the values hold nothing but rational numbers and parameters."""
        return not self.constants and split_ring(self.field)[0] in (ZZ, QQ)

    def expression(self, element: RingElement) -> Expression:
        """Return an element of the field as a symbolic expression."""
        return symbolic(self.back(element))

    def polynomial(self, p: Polynomial, x: Expression) -> Expression:
        """Return a polynomial over the field as an expanded expression in ``x``."""
        return sum((self.expression(c) * x**i for i, c in p.dict().items()), SR.zero()).expand()

    def back(self, element: RingElement) -> RingElement:
        """Return an element of the field with the constants in place."""
        if not self.constants:
            return element
        names = split_ring(self.field)[1]
        values = [self.constants.get(name) for name in names]
        if any(x is None or x.parent() is SR for x in values):
            values = [SR.var(n) if x is None else symbolic(x) for n, x in zip(names, values)]
        element = self.field(element)
        return tidy(element.numerator()(*values) / element.denominator()(*values))


def flat_polynomials(
    polynomials: Sequence[Polynomial],
) -> tuple[list[RingElement], Callable[[RingElement], Polynomial]]:
    """Return one multiple of polynomials over rational functions in all the variables, and the way back."""
    ring = polynomials[0].parent()
    field = ring.base_ring()
    if not isinstance(field, FractionField_generic):
        return [*polynomials], ring
    flat = PolynomialRing(field.base_ring(), [*field.variable_names(), ring.variable_name()])
    scale = lcm([field.ring().one(), *(c.denominator() for p in polynomials for c in p)])
    is_multivariate = isinstance(field.ring(), MPolynomialRing_base)

    def back(f: RingElement) -> Polynomial:
        parts = defaultdict[int, dict[Any, RingElement]](dict)
        for (*e, i), y in f.dict().items():
            parts[i][tuple(e) if is_multivariate else e[0]] = y
        return ring({i: field(field.ring()(part)) for i, part in parts.items()})

    def flattened(p: Polynomial) -> RingElement:
        whole = (c.numerator() * (scale // c.denominator()) for c in p)
        return flat(
            {
                (*(e if is_multivariate else [e]), i): y
                for i, c in enumerate(whole)
                for e, y in c.dict().items()
            }
        )

    return [*map(flattened, polynomials)], back


def primitive(polynomials: Sequence[Polynomial]) -> tuple[list[Polynomial], Polynomial]:
    """
    Return proportional polynomials with no denominator and no common factor, and that factor.

    EXAMPLES::

        sage: from sage_motzkin.series.coefficients import primitive
        sage: q = polygen(QQ, "q"); n = polygen(Frac(q.parent()), "n")
        sage: primitive([(n + 1)/q, (n^2 - 1)/2])
        ([2, q*n - q], n + 1)
    """
    flat, back = flat_polynomials(polynomials)
    common = reduce(lambda f, g: f.gcd(g), flat)
    flat = [f // common for f in flat]
    numbers = [c for f in flat for c in f.coefficients()]
    if flat[0].base_ring() is not QQ:
        flat, numbers = [f / numbers[0] for f in flat], [x for c in numbers for x in c / numbers[0]]
    content = gcd(numbers)
    return [back(f / content) for f in flat], back(common)


def normalized(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """Return primitive proportional polynomials, of which the first starts with a positive term."""
    terms = primitive(polynomials)[0]
    lead = next(p[p.valuation()] for p in terms if p)
    return terms if is_positive(lead) else [-p for p in terms]


def irreducible_factors(p: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return the monic irreducible factors of a polynomial, and their exponents."""
    if p.degree() < 1:
        return []
    (flat,), back = flat_polynomials([p])
    factors = ((back(f), int(e)) for f, e in flat.factor())
    return [(f.monic(), e) for f, e in factors if f.degree() > 0]


def check_monomials(p: Polynomial) -> None:
    """Raise if a coefficient of a polynomial is too long to write down in its parameters."""
    field = p.base_ring()
    if isinstance(field, FractionField_generic) and field.ngens() > 1:
        count = max((c.numerator().number_of_terms() for c in p), default=0)
        if count > MOST_MONOMIALS:
            raise NotKnown(
                f"one coefficient of this formula has {count} terms in the parameters, over the "
                f"limit of {MOST_MONOMIALS}; give some of them a value, or ask for "
                "functional_equation()"
            )
