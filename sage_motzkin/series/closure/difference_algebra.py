"""
Linear recurrences for combinations of sequences

Each generator stands for one sequence in the index `i`, and knows its value at `i + 1` as a
combination. Such a rule may divide by a polynomial, or hold only from some index on. So the algebra
keeps an index ``start`` from which all its rules hold and none of its coefficients has a pole.
"""

from collections.abc import Hashable
from math import prod

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import HIGHEST_DERIVED_ORDER
from sage_motzkin.series.closure.combinations import Combination, CombinationAlgebra, iterates
from sage_motzkin.series.linear_recurrence import LinearRecurrence, past_zeros


class DifferenceAlgebra(CombinationAlgebra):
    """
    Combinations of sequences in the index ``n_``, which runs from 0 on.

    EXAMPLES:

    The sequence `n! + 2^n`::

        sage: from sage_motzkin.series.closure.difference_algebra import DifferenceAlgebra
        sage: algebra = DifferenceAlgebra(QQ); n = algebra.variable
        sage: terms = algebra.hypergeometric(n + 1, n^0, "n!") + algebra.hypergeometric(2*n^0, n^0, "2^n")
        sage: algebra.recurrence(terms)
        LinearRecurrence(coefficients=[n_ - 3, -n_^2 + n_ + 4, 2*n_^2 - 6*n_ + 4], start=4)
    """

    def __init__(self, constants: Parent) -> None:
        super().__init__(constants, "n_")
        self.start = 0
        self._reversible_from = 0
        #: For each generator, its value at the next index.
        self._images = list[Combination]()
        self._hypergeometric = dict[Hashable, Combination]()
        #: For each sequence with a recurrence and each slope, a first shift and the terms from it on.
        self._shifts = dict[Hashable, tuple[int, list[Combination]]]()

    def _past_zeros(self, coefficient: RingElement) -> int:
        """Return the least index from which a nonzero coefficient has no zero."""
        return past_zeros(self.univariate(coefficient.numerator()))

    def require(self, index: int) -> None:
        """Note that a rule holds only from ``index`` on."""
        self.start = max(self.start, index)

    def reversible_from(self) -> int:
        """Return an index from which the generators at `i + 1` also determine those at `i`."""
        return max(self.start, self._reversible_from)

    def _reciprocal(self, coefficient: RingElement) -> RingElement:
        """Return one over a coefficient, and move the start past its zeros."""
        if not coefficient:
            raise NotKnown("a divisor in the formula is zero")
        self.require(self._past_zeros(coefficient))
        return ~coefficient

    def inverse(self, element: Combination) -> Combination:
        """Return one over a product of hypergeometric terms that is never zero."""
        if len(element.parts) != 1 or any(
            self._images[i].generators() != {i} for i in element.generators()
        ):
            raise NotKnown("the formula divides by something other than a hypergeometric term")
        ((monomial, c),) = element
        return Combination({tuple((i, -e) for i, e in monomial): self._reciprocal(c)})

    def hypergeometric(self, top: RingElement, bottom: RingElement, key: Hashable) -> Combination:
        """Return a sequence with ``bottom`` `\\cdot t(i + 1) =` ``top`` `\\cdot t(i)`; ``key`` names it."""
        if key not in self._hypergeometric:
            ratio = top * self._reciprocal(bottom)
            if not ratio:
                self.require(self._past_zeros(bottom) + 1)
                return self.scalar(0)
            self._reversible_from = max(self._reversible_from, self._past_zeros(ratio))
            self._hypergeometric[key] = self.generator(len(self._images))
            self._images.append(self._hypergeometric[key].scaled(ratio))
        return self._hypergeometric[key]

    def recurrent(
        self, recurrence: LinearRecurrence, slope: int, shift: int, key: Hashable
    ) -> Combination:
        """
        Return the term at ``slope*i + shift`` of a sequence that obeys a ``recurrence``.

        The ``slope`` is positive, and ``key`` names the sequence. Terms of one sequence share their
        generators if they are asked for in the order of rising shifts.
        """
        order = recurrence.order()
        if (key, slope) in self._shifts and shift < self._shifts[key, slope][0]:
            key = key, shift
        is_new = (key, slope) not in self._shifts
        first, terms = self._shifts.setdefault((key, slope), (shift, self.new_generators(order)))
        count = max(shift - first + 1, order + slope)
        if count > 2 * HIGHEST_DERIVED_ORDER:
            raise NotKnown("the formula reads a sequence at indices that lie too far apart")
        self.require(-((first + order - recurrence.start) // slope))
        for j in range(len(terms), count):
            index = slope * self.variable + first + j
            lead, *others = (self.evaluated(p, index) for p in recurrence.coefficients)
            terms.append(Combination.sum(t.scaled(-c / lead) for c, t in zip(others, terms[::-1])))
            if others:
                self._reversible_from = max(self._reversible_from, self._past_zeros(others[-1]))
        if is_new:
            self.define(terms[slope : slope + order])
        return terms[shift - first]

    def new_generators(self, count: int) -> list[Combination]:
        """Return ``count`` further generators, whose images :meth:`define` must be given next."""
        return [self.generator(len(self._images) + j) for j in range(count)]

    def define(self, images: list[Combination]) -> None:
        """Give the generators that were asked for last their values at the next index."""
        self._images += images

    def shifted(self, element: Combination) -> Combination:
        """Return a combination at the next index."""
        variable = self.variable.numerator()

        def moved(p: RingElement) -> RingElement:
            return p.subs({variable: variable + 1}) if p.parent().ngens() > 1 else p(variable + 1)

        parts = []
        for monomial, c in element:
            first = self.scalar(moved(c.numerator()) / moved(c.denominator()))
            parts.append(prod((self.power(self._images[i], e) for i, e in monomial), start=first))
        return Combination.sum(parts)

    def recurrence(self, element: Combination) -> LinearRecurrence:
        """Return a recurrence of a combination."""
        relation = self.first_dependence(iterates(self.shifted, element))
        order, n = len(relation) - 1, self.polynomials.gen()
        coefficients = [self.polynomials(p(n - order)) for p in reversed(relation)]
        while not coefficients[-1]:
            coefficients.pop()
        return LinearRecurrence.of_relation(coefficients, self.start + order)
