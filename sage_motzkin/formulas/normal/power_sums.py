r"""
Sums of polynomials times powers, and their quotients

A sum `\sum_c p_c(k) c^j` is a dictionary from the bases `c` to nonzero polynomials
in `k`. It vanishes at all large `j` only if it is empty, whatever `k` is as an affine
function of `j`. That is what decides equality.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, starmap
from math import gcd
from typing import Any, TypeAlias

from sage.arith.functions import lcm
from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.balls import ball
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.limits import MOST_TERMS
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.scalars import specialized
from sage_motzkin.formulas.normal.fields import OutsideNormalForm, cleaned, prime_powers
from sage_motzkin.formulas.normal.sizes import check_power

Terms: TypeAlias = dict[RingElement, Polynomial]

#: The most bases in a sum, and the greatest degree at which common factors are looked for.
MOST_BASES, HIGHEST_DEGREE = 400, 2000


def collected(pairs: Iterable[tuple[RingElement, Polynomial]]) -> Terms:
    """Return the sum of polynomials times powers of bases that may repeat."""
    terms: Terms = {}
    for base, polynomial in pairs:
        if base.parent() is SR:
            base = next((c for c in terms if vanishes(c - base, "a base")), cleaned(base))
        terms[base] = terms[base] + polynomial if base in terms else polynomial
    if len(terms) > MOST_BASES:
        raise OutsideNormalForm
    if any(base.parent() is SR for base in terms):
        terms = {base: p.map_coefficients(cleaned) for base, p in terms.items()}
    return {base: p for base, p in terms.items() if p}


def _length(terms: Terms) -> int:
    """Return about the number of machine words in a sum."""
    total = 0
    for base, p in terms.items():
        if base.parent() is QQ:
            bits = p.numerator().norm(Infinity).log2() + p.denominator().nbits()
            total += (p.degree() + 1) * (1 + int(bits) // 64) + base.height().nbits() // 64
        else:
            total += sum(1 + len(str(c)) // 20 for c in (base, *p))
    return int(total)


def product(left: Terms, right: Terms) -> Terms:
    """Return the product of two sums, unless it would be enormous."""
    for one, other in ((left, right), (right, left)):
        if len(one) == 1 and all(c.is_one() and p.is_one() for c, p in one.items()):
            return other
    if _length(left) * _length(right) > 10 * MOST_TERMS:
        raise OutsideNormalForm
    return collected((c * d, p * q) for c, p in left.items() for d, q in right.items())


def value(terms: Terms, k: int, j: int) -> RingElement:
    """Return the value of a sum that is not empty."""
    for base in terms:
        check_power(base, Integer(j))
    return sum(p(k) * base**j for base, p in terms.items())


class Flattening:
    r"""
    Sums over a rational field as polynomials over `\QQ` in the parameters, `k` and the powers.

    Each factor of the bases gives one variable, and the bases are positive, so these
    variables obey no relation. All the sums are multiplied by one common unit.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.power_sums import Flattening
        sage: k = polygen(QQ, "k")
        sage: flat = Flattening([{QQ(4): k/2, QQ(2): k^0}])
        sage: flat.polynomials, flat.terms(flat.polynomials[0])
        ([k*x0_ + 2], {1: 2, 2: k})
    """

    def __init__(self, sums: Sequence[Terms]) -> None:
        self._ring = next(iter(sums[0].values())).parent()
        field = self._ring.base_ring()
        powers = {base: prime_powers(base) for terms in sums for base in terms}
        self._bases, exponents = [], {base: list[int]() for base in powers}
        for prime in dict.fromkeys(chain(*powers.values())):
            row = [found.get(prime, 0) for found in powers.values()]
            unit = gcd(*(e - min(row) for e in row)) or 1
            self._bases.append(prime**unit)
            for base, e in zip(powers, row):
                exponents[base].append((e - min(row)) // unit)
        self._names = split_ring(field)[1]
        ring = PolynomialRing(
            QQ, [*self._names, "k", *(f"x{i}_" for i in range(max(len(self._bases), 1)))]
        )
        k, *variables = ring.gens()[len(self._names) :]
        polynomials = [p for terms in sums for p in terms.values()]
        sizes = [*chain(*exponents.values()), *(p.degree() for p in polynomials)]
        if max(sizes) > HIGHEST_DEGREE:
            raise OutsideNormalForm
        scale = lcm([c.denominator() for p in polynomials for c in p])
        self.polynomials = [
            ring.sum(
                ring(c * scale) * k**i * prod(map(pow, variables, exponents[base]))
                for base, p in terms.items()
                for i, c in p.dict().items()
            )
            for terms in sums
        ]

    def terms(self, polynomial: RingElement) -> Terms:
        """Return one of the flat polynomials as a sum."""
        field, n = self._ring.base_ring(), len(self._names)
        groups: dict[tuple[int, ...], dict[Any, RingElement]] = {}
        for exponents, c in polynomial.dict().items():
            key = tuple(exponents)
            groups.setdefault(key[n:], {})[key[:n] if n != 1 else key[0]] = c
        return collected(
            (
                prod(map(pow, self._bases, powers), field.one()),
                self._ring([field.ring()(group) if n else group[()]]) << i,
            )
            for (i, *powers), group in groups.items()
        )


def _coprime(top: Terms, bottom: Terms) -> tuple[Terms, Terms]:
    """Return two sums without their common factor, as far as the field lets it be found."""
    (base, divisor), *others = bottom.items()
    field = base.parent()
    if not others and (field is QQ or field is SR):
        for p in top.values():
            if field is QQ:
                divisor = divisor.gcd(p)
            while field is SR and p:
                divisor, p = p, (divisor % p).map_coefficients(cleaned)
        first, second = (collected((c, p // divisor) for c, p in x.items()) for x in (top, bottom))
        return first, second
    if field is SR:
        return top, bottom
    flat = Flattening([top, bottom])
    above, below = flat.polynomials
    common = above.gcd(below)
    if common.is_constant():
        return top, bottom
    return flat.terms(above // common), flat.terms(below // common)


def base_size(base: RingElement) -> Any:
    """Return a number by which bases are ordered."""
    number = specialized(base)
    return ball(number, "a base", 100).abs().mid() if base.parent() is SR else abs(number)


@dataclass(frozen=True, eq=False)
class Quotient:
    """
    A quotient of two sums over the polynomials ``ring``; with an empty ``bottom`` it has no value.

    Make instances with :meth:`of`, which cancels and gives ``bottom`` the least base 1.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.power_sums import Quotient
        sage: R = QQ["k"]
        sage: f = Quotient.of(R, {QQ(4): R(1), QQ(1): R(-1)}, {QQ(2): R(3), QQ(1): R(-3)})
        sage: f.top, f.bottom
        ({1: 1/3, 2: 1/3}, {1: 1})
    """

    ring: Parent
    top: Terms
    bottom: Terms

    @staticmethod
    def of(ring: Parent, top: Terms, bottom: Terms | None = None) -> "Quotient":
        """Return ``top / bottom`` in lowest terms."""
        one = {ring.base_ring().one(): ring.one()}
        if bottom is not None and not bottom:
            return Quotient(ring, {}, {})
        if bottom is None or not top:
            return Quotient(ring, top, one)
        if len(bottom) > 1 or any(p.degree() for p in bottom.values()):
            top, bottom = _coprime(top, bottom)
        least = min(bottom, key=base_size)
        lead = bottom[least].leading_coefficient()
        if not (least.is_one() and lead.is_one()):
            top, bottom = (
                collected((c / least, p * ~lead) for c, p in x.items()) for x in (top, bottom)
            )
        return Quotient(ring, top, bottom)

    def mapped(
        self, change: Callable[[RingElement, Polynomial], tuple[RingElement, Polynomial]]
    ) -> "Quotient":
        """Return the quotient with ``change`` applied to each base and its polynomial."""
        top, bottom = (collected(starmap(change, x.items())) for x in (self.top, self.bottom))
        ring = next(iter(bottom.values())).parent() if bottom else self.ring
        return Quotient.of(ring, top, bottom)

    def is_whole(self) -> bool:
        """Return whether the denominator is 1."""
        return len(self.bottom) == 1 and all(p.degree() == 0 for p in self.bottom.values())

    def is_rational(self) -> bool:
        """Return whether there are values, and no power occurs."""
        return bool(self.bottom) and all(c.is_one() for c in (*self.top, *self.bottom))

    def parts(self) -> tuple[Polynomial, Polynomial]:
        """Return the numerator and the denominator of a rational function."""
        return next(iter(self.top.values()), self.ring.zero()), next(iter(self.bottom.values()))

    def polynomial(self) -> Polynomial | None:
        """Return the function as a polynomial, if it is one."""
        return self.parts()[0] if self.is_whole() and self.is_rational() else None

    def constant(self) -> RingElement | None:
        """Return the value, if there is just one."""
        p = self.polynomial()
        return p[0] if p is not None and p.degree() < 1 else None

    def __neg__(self) -> "Quotient":
        return Quotient(self.ring, {c: -p for c, p in self.top.items()}, self.bottom)

    def __invert__(self) -> "Quotient":
        return Quotient.of(self.ring, self.bottom, self.top)

    def _crossed(self, other: "Quotient") -> Terms:
        """Return the numerator of the sum, before cancellation."""
        left, right = product(self.top, other.bottom), product(other.top, self.bottom)
        return collected(chain(left.items(), right.items()))

    def __add__(self, other: "Quotient") -> "Quotient":
        return Quotient.of(self.ring, self._crossed(other), product(self.bottom, other.bottom))

    def __mul__(self, other: "Quotient") -> "Quotient":
        top, bottom = product(self.top, other.top), product(self.bottom, other.bottom)
        return Quotient.of(self.ring, top, bottom)

    def same(self, other: "Quotient") -> bool:
        """Return whether this is the function ``other``."""
        if not (self.bottom and other.bottom):
            return not (self.bottom or other.bottom)
        if self.ring.base_ring() is not SR and self.bottom == other.bottom:
            return self.top == other.top
        return not self._crossed(-other)
