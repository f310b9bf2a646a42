"""Polynomials in some functions, with rational functions as coefficients, and their linear relations."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import reduce
from itertools import islice

from sage.arith.functions import lcm
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import (
    HIGHEST_DERIVED_DEGREE,
    HIGHEST_DERIVED_ORDER,
    MOST_ELIMINATION_WORK,
)
from sage_motzkin._support.rings import split_ring
from sage_motzkin.series.coefficients import flat_polynomials

#: A product of generators, as the sorted pairs of their numbers and their exponents.
Monomial = tuple[tuple[int, int], ...]
#: A row of a linear system. An integer key holds the multiplier of the element with that number.
_Row = dict[Monomial | int, RingElement]
#: Arithmetic on polynomials in several variables costs about this many times as much per term.
MULTIVARIATE_COST = 20


def monomial_product(left: Monomial, right: Monomial) -> Monomial:
    """Return the product of two monomials; exponents may be negative."""
    if not (left and right):
        return left or right
    exponents = Counter(dict(left))
    exponents.update(dict(right))
    return tuple(sorted(pair for pair in exponents.items() if pair[1]))


class Combination:
    """
    A linear combination of monomials. Its ``parts`` map each monomial to its nonzero coefficient.

    Sage's polynomial rings need their variables in advance, whereas here the generators appear one
    by one while a formula is read.

    EXAMPLES::

        sage: from sage_motzkin.series.closure.combinations import Combination
        sage: t = Combination.of([((), 1), (((0, 1),), 2)])
        sage: (t * t).parts
        {(): 1, ((0, 1),): 4, ((0, 2),): 4}
    """

    def __init__(self, parts: Mapping[Monomial, RingElement]) -> None:
        self.parts = parts

    @staticmethod
    def of(terms: Iterable[tuple[Monomial, RingElement]]) -> "Combination":
        """Return the sum of some monomials times their coefficients."""
        parts: dict[Monomial, RingElement] = {}
        for monomial, c in terms:
            parts[monomial] = parts[monomial] + c if monomial in parts else c
        return Combination({monomial: c for monomial, c in parts.items() if c})

    @staticmethod
    def sum(summands: Iterable["Combination"]) -> "Combination":
        """Return the sum of some combinations."""
        return Combination.of(term for summand in summands for term in summand)

    def __iter__(self) -> Iterator[tuple[Monomial, RingElement]]:
        return iter(self.parts.items())

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __add__(self, other: "Combination") -> "Combination":
        return Combination.sum([self, other])

    def __sub__(self, other: "Combination") -> "Combination":
        return self + other.scaled(-1)

    def __mul__(self, other: "Combination") -> "Combination":
        if len(self.parts) * len(other.parts) > HIGHEST_DERIVED_ORDER**2:
            raise NotKnown("a product in the formula has too many terms")
        return Combination.of(
            (monomial_product(left, right), c * d) for left, c in self for right, d in other
        )

    def scaled(self, factor: RingElement) -> "Combination":
        """Return the combination times a rational function."""
        return Combination.of((monomial, c * factor) for monomial, c in self)

    def generators(self) -> set[int]:
        """Return the numbers of the generators that occur."""
        return {number for monomial in self.parts for number, _ in monomial}

    def key(self) -> tuple[tuple[Monomial, str], ...]:
        """Return a value that equal combinations share, for use as a key."""
        return tuple(sorted((monomial, repr(c)) for monomial, c in self))


def iterates(
    operation: Callable[[Combination], Combination], element: Combination
) -> Iterator[Combination]:
    """Yield a combination and its images under the repeated ``operation``, without end."""
    while True:
        yield element
        element = operation(element)


def _words(p: RingElement) -> int:
    """Return about how many machine words an integer polynomial takes."""
    typical = p.lc() if p.parent().ngens() > 1 else p[p.degree() // 2] or p.lc()
    return int(p.number_of_terms() * (1 + typical.nbits() // 64))


def _without_content(row: _Row) -> _Row:
    """Return a row of integer polynomials divided by their greatest common divisor."""
    first, *others = sorted(row.values(), key=lambda p: p.degree())
    content = first
    for p in others:
        if (content := content.gcd(p)).is_one():
            return row
    return {key: p // content for key, p in row.items()}


def _eliminated(row: _Row, other: _Row, pivot: Monomial) -> _Row:
    """Return the combination of two rows in which the entry at ``pivot`` is zero."""
    common = row[pivot].gcd(other[pivot])
    ours, theirs = other[pivot] // common, row[pivot] // common
    combined = {key: ours * p for key, p in row.items()}
    for key, p in other.items():
        combined[key] = combined[key] - theirs * p if key in combined else -theirs * p
    return _without_content({key: p for key, p in combined.items() if p})


class CombinationAlgebra:
    """
    The combinations whose coefficients are rational functions of one ``variable`` over ``constants``.

    A subclass tells what the generators stand for.
    """

    def __init__(self, constants: Parent, variable: str) -> None:
        self.constants = constants
        self.polynomials = PolynomialRing(constants, variable)
        (one,), self._as_univariate = flat_polynomials([self.polynomials.one()])
        self._flat = one.parent()
        #: The field of the coefficients, and the variable as an element of it.
        self.field = self._flat.fraction_field()
        self.variable = self.field(self._flat.gens()[-1])

    def coefficient(self, value: RingElement) -> RingElement:
        """Return a number, or a rational function of the parameters, as a coefficient."""
        if not split_ring(value.parent())[1]:
            return self.field(value)
        return self.field(self._flat(value.numerator()), self._flat(value.denominator()))

    def evaluated(self, p: Polynomial, argument: RingElement) -> RingElement:
        """Return a polynomial over the constants at a coefficient."""
        total = self.field.zero()
        for c in reversed(p.list()):
            total = total * argument + self.coefficient(c)
        return total

    def scalar(self, coefficient: RingElement) -> Combination:
        """Return a rational function as a combination."""
        return Combination.of([((), self.field(coefficient))])

    def generator(self, number: int, exponent: int = 1) -> Combination:
        """Return a power of a generator."""
        return Combination({((number, exponent),): self.field.one()})

    def univariate(self, p: RingElement) -> Polynomial:
        """Return a polynomial in the parameters and the variable as one in the variable alone."""
        return self._as_univariate(self._flat(p))

    def product(self, left: Combination, right: Combination) -> Combination:
        """Return the product of two combinations."""
        return left * right

    def inverse(self, element: Combination) -> Combination:
        """Return one over a combination, or raise ``NotKnown`` if that is no combination."""
        raise NotImplementedError

    def power(self, element: Combination, exponent: int) -> Combination:
        """Return an integer power of a combination."""
        if exponent < 0:
            element, exponent = self.inverse(element), -exponent
        result = self.scalar(1)
        for digit in bin(exponent)[2:]:
            sides = (side for _, c in result for side in (c.numerator(), c.denominator()))
            if any(2 * side.degree() > HIGHEST_DERIVED_DEGREE for side in sides):
                raise NotKnown(
                    f"a power in the formula has a degree over the limit of {HIGHEST_DERIVED_DEGREE}"
                )
            result = self.product(result, result)
            if digit == "1":
                result = self.product(result, element)
        return result

    def _integer_row(self, element: Combination, number: int) -> _Row:
        """Return a multiple of a combination in integer polynomials, with its multiplier."""
        denominators = (c.denominator() for _, c in element)
        common = reduce(lambda f, g: f.lcm(g), denominators, self._flat.one())
        row: _Row = {
            monomial: c.numerator() * (common // c.denominator()) for monomial, c in element
        }
        row[number] = common
        scale, integers = lcm([p.denominator() for p in row.values()]), self._flat.change_ring(ZZ)
        return _without_content({key: integers(p * scale) for key, p in row.items()})

    def first_dependence(self, elements: Iterable[Combination]) -> list[Polynomial]:
        """
        Return the polynomial coefficients of a relation between the fewest first ``elements``.

        The last coefficient is not zero. This is Gaussian elimination without fractions, and it
        raises ``NotKnown`` when the number of elements or the work passes its limit.

        EXAMPLES::

            sage: from sage_motzkin.series.closure.combinations import CombinationAlgebra
            sage: algebra = CombinationAlgebra(QQ, "z"); z, t = algebra.variable, algebra.generator(0)
            sage: algebra.first_dependence([t, algebra.scalar(z), t.scaled(1/z) + algebra.scalar(1)])
            [-1, -1, z]
        """
        echelon, work = list[tuple[Monomial, _Row]](), 0
        cost = MULTIVARIATE_COST if self._flat.ngens() > 1 else 1
        for number, element in enumerate(islice(elements, HIGHEST_DERIVED_ORDER + 2)):
            row = self._integer_row(element, number)
            for pivot, other in echelon:
                if pivot in row:
                    work += cost * sum(_words(p) for p in (*row.values(), *other.values()))
                    if work > MOST_ELIMINATION_WORK:
                        raise NotKnown("the linear system for its equation is too large")
                    row = _eliminated(row, other, pivot)
            monomials = sorted(key for key in row if not isinstance(key, int))
            if not monomials:
                return [self.univariate(row.get(i, 0)) for i in range(number + 1)]
            echelon.append((min(monomials, key=lambda key: row[key].degree()), row))
        raise NotKnown(
            f"its equation would have an order over the limit of {HIGHEST_DERIVED_ORDER}"
        )
