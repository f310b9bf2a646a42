"""
Polynomial equations and linear differential equations for combinations of functions

Each generator stands for one function of the variable, and knows its derivative as a combination. An
algebraic generator also knows a polynomial relation, by which its high powers are reduced. Every
identity between combinations then holds for the functions. That stays true if the generators satisfy
further relations that are not known here; an equation may then have a higher order than it needs.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import HIGHEST_ALGEBRAIC_DEGREE, MOST_FUNCTIONS
from sage_motzkin.series.closure.combinations import (
    Combination,
    CombinationAlgebra,
    iterates,
    monomial_product,
)


@dataclass
class _Generator:
    """One function. If it is algebraic, its power ``degree`` equals the combination ``power``."""

    find_derivative: Callable[[], Combination]
    #: Whether the derivative is the function times an algebraic one, so that one may divide by it.
    is_exponential: bool = False
    degree: int = 0
    power: Combination | None = None

    @cached_property
    def derivative(self) -> Combination:
        return self.find_derivative()


class DifferentialAlgebra(CombinationAlgebra):
    r"""
    Combinations of functions of ``z_``, whose coefficients are rational functions over ``constants``.

    EXAMPLES:

    The function `y = \sqrt{1 - 4z}`, and `e^y`::

        sage: from sage_motzkin.series.closure.differential_algebra import DifferentialAlgebra
        sage: algebra = DifferentialAlgebra(QQ)
        sage: y = algebra.root(algebra.scalar(1 - 4*algebra.variable), 2)
        sage: algebra.polynomial_equation(y + algebra.scalar(1))
        [4*z_, -2, 1]
        sage: algebra.linear_equation(algebra.exponential(algebra.derivative(y), "exp(y)"))
        [0, 4, 2, 4*z_ - 1]
    """

    def __init__(self, constants: Parent) -> None:
        super().__init__(constants, "z_")
        self._generators = list[_Generator]()
        #: For the key of each function, the number of its first generator.
        self._numbers = dict[Hashable, int]()

    def _added(self, key: Hashable, make: Callable[[int], Sequence[_Generator]]) -> Combination:
        """Return the first generator of a function; ``make`` gives its generators if it is new."""
        if key not in self._numbers:
            if len(self._generators) >= MOST_FUNCTIONS:
                raise NotKnown(f"the formula has over {MOST_FUNCTIONS} functions")
            self._numbers[key] = len(self._generators)
            self._generators += make(self._numbers[key])
        return self.generator(self._numbers[key])

    def is_algebraic(self, element: Combination) -> bool:
        """Return whether all the generators in a combination are algebraic."""
        return all(self._generators[number].degree for number in element.generators())

    def _reduced(self, element: Combination) -> Combination:
        """Return a combination in which each algebraic generator has a power below its degree."""
        for number, generator in reversed([*enumerate(self._generators)]):
            while generator.power is not None:  # each round lowers the highest power
                high = {m: c for m, c in element if dict(m).get(number, 0) >= generator.degree}
                if not high:
                    break
                low = Combination({m: c for m, c in element if m not in high})
                quotient = Combination(high) * self.generator(number, -generator.degree)
                element = low + quotient * generator.power
        return element

    def product(self, left: Combination, right: Combination) -> Combination:
        return self._reduced(left * right)

    def _powers(self, element: Combination) -> Iterator[Combination]:
        """Yield the powers of a combination, from the exponent 0 on."""
        return iterates(partial(self.product, element), self.scalar(1))

    def polynomial_equation(self, element: Combination) -> list[Polynomial]:
        """Return the coefficients of a polynomial that has an algebraic combination as a root."""
        if not self.is_algebraic(element):
            raise NotKnown("the formula is not algebraic")
        return self.first_dependence(self._powers(element))

    def inverse(self, element: Combination) -> Combination:
        """Return one over a nonzero algebraic function, which may have exponential factors."""
        if not element:
            raise NotKnown("a divisor in the formula is zero")
        first = next(iter(element.parts))
        factor = tuple((i, -e) for i, e in first if self._generators[i].is_exponential)
        rest = Combination({monomial_product(m, factor): c for m, c in element})
        if not self.is_algebraic(rest):
            raise NotKnown("the formula divides by a function that is not algebraic")
        # The function is not zero, so its polynomial may be divided by any power of it.
        relation = [self.evaluated(p, self.variable) for p in self.polynomial_equation(rest)]
        constant, *others = relation[next(i for i, c in enumerate(relation) if c) :]
        if not others:
            raise NotKnown("a divisor in the formula is zero")
        terms = (power.scaled(-c / constant) for c, power in zip(others, self._powers(rest)))
        return Combination.sum(terms) * Combination({factor: self.field.one()})

    def derivative(self, element: Combination) -> Combination:
        """Return the derivative of a combination."""
        variable = self.variable.numerator()
        parts = [Combination.of((m, c.derivative(variable)) for m, c in element)]
        for number in sorted(element.generators()):
            outer = Combination.of((m, c * dict(m).get(number, 0)) for m, c in element)
            outer *= self.generator(number, -1)
            parts.append(outer * self._generators[number].derivative)
        return self._reduced(Combination.sum(parts))

    def polynomial_at(self, coefficients: Sequence[Combination], y: Combination) -> Combination:
        """Return the polynomial with these coefficients, lowest first, at ``y``."""
        total = self.scalar(0)
        for c in reversed(coefficients):
            total = self.product(total, y) + c
        return total

    def algebraic(self, coefficients: Sequence[Combination], key: Hashable) -> Combination:
        """Return a simple root of a polynomial with algebraic ``coefficients``; ``key`` names the root."""
        *lower, lead = coefficients
        if not all(map(self.is_algebraic, coefficients)):
            raise NotKnown("the formula has a root of a function that is not algebraic")
        if len(lower) > HIGHEST_ALGEBRAIC_DEGREE:
            raise NotKnown(f"a root has a degree over the limit of {HIGHEST_ALGEBRAIC_DEGREE}")
        inverse = self.inverse(lead).scaled(-1)
        monic = [self.product(c, inverse) for c in lower]
        if len(monic) == 1:
            return monic[0]

        def make(number: int) -> list[_Generator]:
            y = self.generator(number)

            def derivative() -> Combination:
                top = self.polynomial_at([*map(self.derivative, coefficients)], y)
                slopes = [c.scaled(i) for i, c in enumerate(coefficients)][1:]
                return self.product(top, self.inverse(self.polynomial_at(slopes, y))).scaled(-1)

            power = self.polynomial_at(monic, y)
            return [_Generator(derivative, degree=len(monic), power=power)]

        return self._added(key, make)

    def root(self, radicand: Combination, order: int) -> Combination:
        """Return the principal root of an algebraic function."""
        coefficients = [radicand.scaled(-1), *[self.scalar(0)] * (order - 1), self.scalar(1)]
        return self.algebraic(coefficients, (radicand.key(), order))

    def exponential(self, rate: Combination, key: Hashable) -> Combination:
        """Return a nonzero function `t` with `t' = rate \\cdot t`; ``key`` names that function."""
        if not self.is_algebraic(rate):
            raise NotKnown("the formula has the exponential of a function that is not algebraic")
        return self._added(key, lambda i: [_Generator(lambda: rate * self.generator(i), True)])

    def antiderivative(self, derivative: Combination, key: Hashable) -> Combination:
        """Return a function with this ``derivative``; ``key`` names that function."""
        return self._added(key, lambda _: [_Generator(lambda: derivative)])

    def solution(
        self, equation: Sequence[Combination], rate: Combination, key: Hashable
    ) -> Combination:
        r"""
        Return a solution `t` of `\sum_i equation_i \, D^i t = 0`, where `D t = t'/rate`.

        The coefficients and ``rate`` must be algebraic, and ``key`` names the solution.
        """
        if not all(map(self.is_algebraic, (*equation, rate))):
            raise NotKnown("the argument of a function in the formula is not algebraic")
        *lower, lead = equation

        def make(first: int) -> list[_Generator]:
            powers = [self.generator(first + i) for i in range(len(lower))]
            highest = Combination.sum(c * t for c, t in zip(lower, powers))
            images = [*powers[1:], highest.scaled(-1) * self.inverse(lead)]
            return [_Generator(partial(self.product, rate, image)) for image in images]

        return self._added(key, make)

    def linear_equation(self, element: Combination) -> list[Polynomial]:
        """Return the coefficients of `1, F, F', ...` in an equation for a combination `F`."""
        return self.first_dependence(chain([self.scalar(1)], iterates(self.derivative, element)))
