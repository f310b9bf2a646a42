"""Linear recurrences with polynomial coefficients, and how an equation gives one."""

from collections.abc import Sequence
from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin.engine import holonomic
from sage_motzkin.formulas.normal import signs
from sage_motzkin.formulas.normal.fields import is_positive
from sage_motzkin.series.coefficients import primitive
from sage_motzkin.series.reindexing import Reindexing


def past_zeros(p: Polynomial) -> int:
    """Return the least natural number from which a polynomial has no integer zero."""
    return max(signs.zeros({p.base_ring().one(): p}) or [-1]) + 1


def lowest_terms(coefficients: Sequence[Polynomial]) -> tuple[list[Polynomial], Polynomial]:
    """Return coefficients with no common factor and a positive lead, and the factor that went."""
    reduced, common = primitive(coefficients)
    return (
        reduced if is_positive(reduced[0].leading_coefficient()) else [-p for p in reduced]
    ), common


class LinearRecurrence(NamedTuple):
    r"""
    The relation `\sum_i p_i(n) a(n - i) = 0`, which holds with `p_0(n) \ne 0` from ``start`` on.

    EXAMPLES:

    The factorials, from `1 + (z - 1) F + z^2 F' = 0`::

        sage: from sage_motzkin.series.linear_recurrence import LinearRecurrence
        sage: z = polygen(QQ, "z")
        sage: LinearRecurrence.of_equation([z^0, z - 1, z^2])
        LinearRecurrence(coefficients=[1, -n_], start=1)
    """

    coefficients: list[Polynomial]
    start: int

    @staticmethod
    def of_relation(coefficients: Sequence[Polynomial], start: int) -> "LinearRecurrence":
        """Return the recurrence of a relation that holds from ``start`` on, in lowest terms."""
        reduced, common = lowest_terms(coefficients)
        return LinearRecurrence(
            reduced, max(start, len(reduced) - 1, past_zeros(common), past_zeros(reduced[0]))
        )

    @staticmethod
    def of_equation(equation: Sequence[Polynomial]) -> "LinearRecurrence":
        """Return the recurrence of a linear equation, given by the coefficients of `1, F, F', ...`."""
        constant, *operator = equation
        ring = PolynomialRing(constant.base_ring(), "n_")
        # The term c*z^j of the k-th derivative reads the coefficient that lies j - k back.
        terms = [(j - k, k, c) for k, p in enumerate(operator) for j, c in p.dict().items()]
        lowest, highest = min(terms)[0], max(terms)[0]
        coefficients = [ring.zero()] * (highest - lowest + 1)
        for lag, k, c in terms:
            index = ring.gen() - (lag - lowest)
            coefficients[lag - lowest] += prod((index - i for i in range(k)), ring(c))
        return LinearRecurrence.of_relation(coefficients, int(constant.degree() - lowest + 1))

    def order(self) -> int:
        """Return how far back the recurrence reads."""
        return len(self.coefficients) - 1

    def holds(self, terms: Sequence[RingElement], n: int, offset: int = 0) -> bool:
        """Return whether the relation holds at ``n``, for ``terms`` that start at ``offset``."""
        return not sum(p(n) * terms[n - i - offset] for i, p in enumerate(self.coefficients) if p)

    def _over_integers(
        self, first: Sequence[RingElement]
    ) -> tuple[list[Polynomial], list[RingElement]]:
        """Return the coefficients and some terms over the integers, if all later terms are integers."""
        numbers = (x for part in (first, *self.coefficients) for x in part)
        is_monic = self.coefficients[0].base_ring() is QQ and self.coefficients[0].is_one()
        if is_monic and all(x.is_integer() for x in numbers):
            return [p.change_ring(ZZ) for p in self.coefficients], [*map(ZZ, first)]
        return self.coefficients, [*first]

    def extended(self, first: Sequence[RingElement], N: int) -> list[RingElement]:
        """Return ``N`` terms of the sequence whose ``first`` terms reach the start."""
        if not self.order():
            return [*first, *[self.coefficients[0].base_ring().zero()] * (N - len(first))][:N]
        return holonomic.first_terms(self.coefficients, first, N)

    def distant_term(self, first: Sequence[RingElement], index: int) -> RingElement:
        """Return one term of the sequence whose ``first`` terms reach the start."""
        if index < len(first):
            return first[index]
        if not self.order():
            return self.coefficients[0].base_ring().zero()
        return holonomic.distant_terms(*self._over_integers(first), index, 1)[0]

    def times_factorial(self) -> "LinearRecurrence":
        """Return the recurrence of `n! \\, a(n)`."""
        n = self.coefficients[0].parent().gen()
        scaled = [prod((n - j for j in range(i)), p) for i, p in enumerate(self.coefficients)]
        return LinearRecurrence.of_relation(scaled, self.start)

    def from_index(self, index: int) -> "LinearRecurrence":
        """Return the recurrence of the terms from ``index`` on, numbered from 0."""
        ring = self.coefficients[0].parent()
        moved = [ring(p(ring.gen() + index)) for p in self.coefficients]
        start = self.start - index
        return LinearRecurrence(moved, max(start, self.order()) if index > 0 else start)

    def started_early(self, terms: Sequence[RingElement], offset: int = 0) -> "LinearRecurrence":
        """Return the recurrence with the least start that the ``terms`` before its start allow."""
        start = self.start
        while (
            start > self.order() + offset
            and self.coefficients[0](start - 1)
            and self.holds(terms, start - 1, offset)
        ):
            start -= 1
        return self._replace(start=start)

    def reindexed(self, reindexing: Reindexing) -> "LinearRecurrence":
        """Return the recurrence of a reindexed sequence."""
        ring, spacing = self.coefficients[0].parent(), int(reindexing.spacing)
        index = (ring.gen() - reindexing.shift) / spacing
        coefficients = [ring.zero()] * (self.order() * spacing + 1)
        coefficients[::spacing] = lowest_terms([ring(p(index)) for p in self.coefficients])[0]
        # Between the terms the relation says 0 = 0, but its lead may vanish there.
        between = ring(coefficients[0](ring.gen() + reindexing.offset))
        start = max(
            reindexing.position(self.start - 1) + 1,
            reindexing.begin() + len(coefficients) - 1,
            reindexing.offset + past_zeros(between),
        )
        return LinearRecurrence(coefficients, start)
