"""One weight as a function of the height."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate, chain, count, repeat
from typing import Any

from sage.misc.latex import latex
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import identical, nonzero_test
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.rings import CONVERSION_ERRORS
from sage_motzkin._support.scalars import as_integer, exact
from sage_motzkin.formulas.factors import Factor, merged

#: How far a question about a weight that is no polynomial is pursued.
SCANNED_HEIGHTS = 200
#: Polynomials with more terms are left to Sage's own arithmetic.
LONG = 64
#: How errors name the step whose weight is wanted at a height.
STEPS = {
    "up": "the up step leaving height",
    "level": "the level step at height",
    "down": "the down step arriving at height",
}


@dataclass(frozen=True, eq=False)
class HeightFunction:
    """
    A function from heights to ``ring``.

    The first values are listed in ``head``. The later ones are those of the
    polynomial in `k` with ``coefficients``, times all ``factors``; if
    ``coefficients`` is ``None`` there are no later ones. Make instances with
    :meth:`of`, so that equal functions have equal fields.

    EXAMPLES::

        sage: from sage_motzkin.formulas.height_function import HeightFunction
        sage: f = HeightFunction.of(ZZ, head=[7, 3], coefficients=[1, 2, 0])
        sage: f.head, f.coefficients, [f.at(k, "up") for k in range(4)]
        ((7,), (1, 2), [7, 3, 5, 7])
    """

    ring: Parent
    head: tuple[RingElement, ...]
    coefficients: tuple[RingElement, ...] | None
    factors: tuple[Factor, ...]

    @staticmethod
    def of(
        ring: Parent,
        head: Iterable[Any] = (),
        coefficients: Iterable[Any] | None = None,
        factors: Iterable[Factor] = (),
    ) -> "HeightFunction":
        """Return the function with these fields, converted into ``ring`` and in normal form."""
        first = [tidy(ring(value)) for value in head]
        if coefficients is None:
            return HeightFunction(ring, tuple(first), None, ())
        terms, nonzero = [tidy(ring(c)) for c in coefficients], nonzero_test(ring)
        while terms and not nonzero(terms[-1]):
            terms.pop()
        tail = HeightFunction(ring, (), tuple(terms), merged(factors) if terms else ())
        while first and not tail.factors and identical(first[-1], tail._horner(len(first) - 1)):
            first.pop()
        return replace(tail, head=tuple(first)) if first else tail

    def degree(self) -> int | None:
        """Return the degree above the head (0 for zero), or ``None`` if that is no polynomial."""
        if self.coefficients is None or self.factors:
            return None
        return max(len(self.coefficients) - 1, 0)

    def polynomial(self) -> Polynomial:
        """Return the polynomial part."""
        return PolynomialRing(self.ring, "k")(list(self.coefficients or ()))

    def _horner(self, height: int) -> RingElement:
        if len(self.coefficients or ()) > LONG and self.ring is not SR:
            return self.polynomial()(self.ring(height))
        *lower, value = self.coefficients or (self.ring.zero(),)
        for coefficient in reversed(lower):
            value = value * height + coefficient
        return tidy(value)

    def at(self, height: int, step: str) -> RingElement:
        """Return the value at ``height``; errors speak of the weight ``step``."""
        if height < len(self.head):
            return self.head[height]
        if self.coefficients is None:
            ends = f"ends at height {len(self.head) - 1}" if self.head else "is empty"
            raise ValueError(
                f"no weight for {STEPS[step]} {height}: the list {ends}; "
                "give a longer list or a formula in k"
            )
        if not self.factors:
            return self._horner(height)
        try:
            return self._product(height)
        except (*CONVERSION_ERRORS, LookupError) as error:
            raise ValueError(f"no weight for {STEPS[step]} {height}: {error}") from error

    def _product(self, height: int) -> RingElement:
        value, divisor = self._horner(height), self.ring.one()
        for factor in self.factors:
            base = self._admit(factor.base(height))
            if factor.exponent > 0:
                value *= base**factor.exponent
            else:
                divisor *= base**-factor.exponent
        if not nonzero_test(self.ring)(divisor):
            raise ValueError("its formula divides by zero")
        return tidy(value if divisor.is_one() else self.ring(value / divisor))

    def _admit(self, value: RingElement) -> RingElement:
        """Return ``value`` in the ring, if it gets there with no guess and no lift."""
        home = value.parent()
        if self.ring.has_coerce_map_from(home) or (home.is_exact() and not home.characteristic()):
            try:
                return self.ring(value)
            except CONVERSION_ERRORS:
                pass
        raise ValueError(
            f"the value {value} is not in {self.ring}, the ring of the first values; "
            "name a larger ring with change_ring()"
        )

    def values(self, first: int, step: str) -> Iterator[RingElement]:
        """
        Return the values from height ``first`` upward, each computed when it is read.

        An exact polynomial runs by its differences, at one addition for each degree.

        EXAMPLES::

            sage: from sage_motzkin.formulas.height_function import HeightFunction
            sage: squares = HeightFunction.of(ZZ, coefficients=[0, 0, 1]).values(3, "up")
            sage: [next(squares) for _ in range(4)]
            [9, 16, 25, 36]
        """
        degree = self.degree()
        if degree is None or degree > 8 or not self.ring.is_exact():
            return map(self.at, count(first), repeat(step))
        start = max(first, len(self.head))
        table = [self._horner(h) for h in range(start, start + degree + 1)]
        for order in range(1, degree + 1):
            table[order:] = [b - a for a, b in zip(table[order - 1 :], table[order:])]
        run: Iterator[RingElement] = repeat(table.pop())
        for initial in reversed(table):
            run = accumulate(run, initial=initial)
        return chain(self.head[first:], run) if self.head else run

    def inside(self, ring: Parent) -> "HeightFunction":
        """Return this function in a ring that holds its own."""
        if ring is self.ring:
            return self
        return HeightFunction.of(ring, self.head, self.coefficients, self.factors)

    def converted(self, ring: Parent) -> "HeightFunction":
        """
        Return this function with its values converted into ``ring``.

        EXAMPLES:

        A polynomial may have values in a ring that its coefficients are not in::

            sage: from sage_motzkin.formulas.height_function import HeightFunction
            sage: f = HeightFunction.of(QQ, coefficients=[0, 1/2, 1/2]).converted(GF(2))
            sage: [f.at(k, "up") for k in range(6)]
            [0, 1, 1, 0, 0, 1]
        """
        if ring is self.ring:
            return self
        factors = [replace(f, rings=(*f.rings, ring)) for f in self.factors]
        try:
            return HeightFunction.of(ring, self.head, self.coefficients, factors)
        except CONVERSION_ERRORS:
            # Later values are integer combinations of these, so they convert if these do.
            for h in range(len(self.coefficients or ())):
                ring(self._horner(len(self.head) + h))
            factors.append(Factor(self.polynomial(), rings=(ring,)))
            return HeightFunction.of(ring, self.head, [1], factors)

    def shifted(self, j: int) -> "HeightFunction":
        r"""Return the function `k \mapsto f(k + j)`; ``j`` is negative only for a polynomial."""
        if self.coefficients is None:
            return HeightFunction.of(self.ring, self.head[j:])
        terms = list(self.coefficients)
        if j and len(terms) > LONG and self.ring is not SR:
            polynomial = self.polynomial()
            terms = polynomial(polynomial.parent().gen() + j).list()
        elif j:
            for low in range(len(terms)):
                for i in reversed(range(low, len(terms) - 1)):
                    terms[i] += j * terms[i + 1]
        factors = [replace(f, shift=f.shift + j) for f in self.factors]
        return HeightFunction.of(self.ring, self.head[max(j, 0) :], terms, factors)

    def with_first(self, value: RingElement) -> "HeightFunction":
        """Return this function with ``value`` at height 0."""
        return HeightFunction.of(
            self.ring, [value, *self.head[1:]], self.coefficients, self.factors
        )

    def _joint_head(self, other: "HeightFunction") -> range:
        """Return the heights that a product with ``other`` must list."""
        ends = [len(f.head) for f in (self, other) if f.coefficients is None]
        return range(min(ends) if ends else max(len(self.head), len(other.head)))

    def times(self, other: "HeightFunction", step: str) -> "HeightFunction":
        """Return the product with a function over the same ring."""
        head = [self.at(h, step) * other.at(h, step) for h in self._joint_head(other)]
        if self.coefficients is None or other.coefficients is None:
            return HeightFunction.of(self.ring, head)
        product = self.polynomial() * other.polynomial()
        return HeightFunction.of(self.ring, head, product.list(), self.factors + other.factors)

    def over(self, other: "HeightFunction", step: str) -> "HeightFunction":
        """Return the quotient by a function over the same ring; it must lie in that ring."""
        head = [self.at(h, step) / other.at(h, step) for h in self._joint_head(other)]
        if self.coefficients is None or other.coefficients is None:
            return HeightFunction.of(self.ring, head)
        factors = [*self.factors, *(replace(f, exponent=-f.exponent) for f in other.factors)]
        if len(other.coefficients) == 1:
            terms = [c / other.coefficients[0] for c in self.coefficients]
            return HeightFunction.of(self.ring, head, terms, factors)
        numerator, divisor = self.polynomial(), other.polynomial()
        if not self.ring.is_field():
            raise ArithmeticError("division by a polynomial in k needs a field")
        quotient, remainder = numerator.quo_rem(divisor)
        if self.ring.is_exact() and remainder.is_zero():
            return HeightFunction.of(self.ring, head, quotient.list(), factors)
        factors.append(Factor(divisor, exponent=-1))
        return HeightFunction.of(self.ring, head, self.coefficients, factors)

    def first_zero(self) -> int | PlusInfinity | None:
        """
        Return the first height where the value is zero, or ``None`` if that cannot be told.

        EXAMPLES::

            sage: from sage_motzkin.formulas.height_function import HeightFunction
            sage: [HeightFunction.of(ZZ, coefficients=[c, 1]).first_zero() for c in (-10^9, 1)]
            [1000000000, +Infinity]
        """
        nonzero, first = nonzero_test(self.ring), len(self.head)
        if self.coefficients is None or not all(map(nonzero, self.head)):
            return next((h for h, value in enumerate(self.head) if not nonzero(value)), None)
        if not self.coefficients:
            return first
        if self.factors:
            with suppress(ValueError):  # the function ends before the scan does
                heights = range(first, SCANNED_HEIGHTS)
                return next((h for h in heights if not nonzero(self.at(h, "level"))), None)
            return None
        terms = [*map(exact, self.coefficients)]
        try:
            if len(terms) <= 2:
                roots = [-terms[0] / slope for slope in terms[1:]]
            else:
                roots = PolynomialRing(terms[0].parent(), "k")(terms).roots(multiplicities=False)
        except CONVERSION_ERRORS:
            return None
        found = [r for r in map(as_integer, roots) if r is not None]
        if period := int(self.ring.characteristic()):
            found = [first + (r - first) % period for r in found]
        return min((r for r in found if r >= first), default=Infinity)

    def without_floats(self) -> "HeightFunction":
        """Return a function over a floating-point ring as one with the same exact values."""
        ring = exact(self.ring.one()).parent()
        if self.factors:
            source = Factor(lambda h: exact(self.at(int(h), "level")))
            return HeightFunction.of(ring, coefficients=[1], factors=[source])
        terms = None if self.coefficients is None else map(exact, self.coefficients)
        return HeightFunction.of(ring, map(exact, self.head), terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, HeightFunction) or self._shape() != other._shape():
            return False
        return all(map(identical, self._data(), other._data())) and all(
            factor in other.factors for factor in self.factors
        )

    def __hash__(self) -> int:
        try:
            return hash((self._shape(), self._data()))
        except TypeError:  # p-adic numbers have no hash
            return hash(self._shape())

    def _shape(self) -> tuple[Any, ...]:
        size = None if self.coefficients is None else len(self.coefficients)
        return self.ring, len(self.head), size, len(self.factors)

    def _data(self) -> tuple[RingElement, ...]:
        return self.head + (self.coefficients or ())

    def formula(self, typeset: bool = False) -> str:
        r"""
        Return the values above the head, or the whole list, as text or LaTeX.

        EXAMPLES::

            sage: from sage_motzkin.formulas.height_function import HeightFunction
            sage: HeightFunction.of(QQ, coefficients=[1, 1/2]).formula(typeset=True)
            '\\frac{1}{2} k + 1'
        """
        show: Callable[[Any], str] = latex if typeset else repr
        if self.coefficients is None:
            shown = [str(show(value)) for value in self.head]
            if len(shown) > 12:
                shown[8:-2] = [r"\ldots" if typeset else "..."]
            return f"[{', '.join(shown)}]"
        above = [f.text(typeset) for f in self.factors if f.exponent > 0]
        below = [f.text(typeset) for f in self.factors if f.exponent < 0]
        if not above or not self.polynomial().is_one():
            above.insert(0, str(show(self.polynomial())))
        if len(above) == 1 and not below:
            return above[0]
        if not typeset:
            return "/".join(["*".join(map(_grouped, above)), *map(_grouped, below)])
        top, bottom = (
            parts[0] if len(parts) == 1 else " ".join(map(_grouped, parts))
            for parts in (above, below)
        )
        return rf"\frac{{{top}}}{{{bottom}}}" if below else top


def _grouped(text: str) -> str:
    """Return ``text`` in parentheses, unless it is one name, number or call."""
    return text if re.fullmatch(r"\w+(\([^()]*\))?", text) else f"({text})"
