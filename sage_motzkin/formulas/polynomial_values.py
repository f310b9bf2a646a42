"""The later values of a weight that is a polynomial over its own ring, which may be any."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate, repeat

from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import identical, is_surely_nonzero, nonzero_test
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.rings import CONVERSION_ERRORS, converted
from sage_motzkin._support.scalars import as_integer, exact, is_rounded
from sage_motzkin.formulas.later_values import LaterValues, ValueAt, shown
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.signs import zeros
from sage_motzkin.formulas.normal.value_runs import polynomial_run

#: Polynomials with more terms are left to Sage's own arithmetic.
LONG = 64


@dataclass(frozen=True, eq=False)
class PolynomialValues(LaterValues):
    """A polynomial in `k`, by its coefficients up to the last that is not certainly zero."""

    ring: Parent
    coefficients: tuple[RingElement, ...]
    is_decidable = True

    @staticmethod
    def of(ring: Parent, coefficients: Iterable[RingElement]) -> "PolynomialValues":
        """Return the polynomial with these coefficients, converted into ``ring``."""
        terms, nonzero = [tidy(converted(ring, c)) for c in coefficients], nonzero_test(ring)
        if ring is SR:
            terms = [c if is_rounded(c) or nonzero(c) else ring.zero() for c in terms]
        while terms and not nonzero(terms[-1]):
            terms.pop()
        return PolynomialValues(ring, tuple(terms))

    def polynomial(self) -> Polynomial:
        """Return the polynomial as Sage's."""
        return PolynomialRing(self.ring, "k")(list(self.coefficients))

    def __call__(self, height: int) -> RingElement:
        if len(self.coefficients) > LONG and self.ring is not SR:
            return self.polynomial()(self.ring(height))
        *lower, total = self.polynomial_coefficients()
        for coefficient in reversed(lower):
            total = total * height + coefficient
        return tidy(total)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, PolynomialValues)
            and len(self.coefficients) == len(other.coefficients)
            and all(map(identical, self.coefficients, other.coefficients))
        )

    def reindexed(self, stride: int, shift: int) -> "PolynomialValues":
        terms = list(self.coefficients)
        if shift and len(terms) > LONG and self.ring is not SR:
            polynomial = self.polynomial()
            terms = polynomial(polynomial.parent().gen() + shift).list()
        elif shift:
            for low in range(len(terms)):
                for i in reversed(range(low, len(terms) - 1)):
                    terms[i] += shift * terms[i + 1]
        if stride != 1:
            terms = [c * stride**i for i, c in enumerate(terms)]
        return PolynomialValues.of(self.ring, terms)

    def text(self, typeset: bool) -> str:
        return shown(self.polynomial(), typeset)

    def normal_form(self) -> NormalForm | None:
        with suppress(OutsideNormalForm):
            return NormalForm.of_polynomial(self.polynomial_coefficients())
        return None

    def polynomial_coefficients(self) -> tuple[RingElement, ...]:
        return self.coefficients or (self.ring.zero(),)

    def constants(self) -> list[RingElement]:
        return [*self.coefficients]

    def run(self, start: int, ring: Parent, value_at: ValueAt) -> Iterator[RingElement]:
        if not ring.is_exact():  # differences would add up the rounding errors
            return super().run(start, ring, value_at)
        if len(self.coefficients) <= 2 and ring is not SR:  # the common case, with least overhead
            first = self(start) if start else self.polynomial_coefficients()[0]
            slope = self.coefficients[1:]
            return accumulate(repeat(slope[0]), initial=first) if slope else repeat(first)
        return polynomial_run(lambda h: self(start + h), max(len(self.coefficients) - 1, 0))

    def first_zero(self, start: int, ring: Parent) -> int | PlusInfinity | None:
        if not self.coefficients:
            return start
        is_rational = self.ring is ZZ or self.ring is QQ
        if is_rational and start >= 0 and self.coefficients[0] > 0 and min(self.coefficients) >= 0:
            return Infinity
        terms = [*map(exact, self.coefficients)]
        if len(terms) == 1:
            return Infinity if is_surely_nonzero(terms[0]) else None
        ring, period = terms[0].parent(), int(self.ring.characteristic())
        p = PolynomialRing(ring, "k")(terms)
        found = None if period or p.degree() < 1 else zeros({ring.one(): p})
        if found is None and ring.is_exact():
            try:
                roots = [-p[0] / p[1]] if p.degree() == 1 else p.roots(multiplicities=False)
            except CONVERSION_ERRORS:
                return None
            found = [r for r in map(as_integer, roots) if r is not None]
            found = [start + (r - start) % period for r in found] if period else found
        if found is None:
            return None
        return min((r for r in found if r >= start), default=Infinity)
