"""
A linear recurrence for a formula in `n`, with a proof

Powers, factorials and binomial coefficients whose arguments are affine in `n` have a rational ratio.
Named numbers such as Fibonacci's, and the floor of a polynomial, have recurrences of a higher order.
Sums and products of such sequences have a recurrence again, which ``series.closure`` finds.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import reduce
from math import lcm

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.limits import HIGHEST_DERIVED_ORDER, LARGEST_STEP
from sage_motzkin._support.rings import CONVERSION_ERRORS, converted
from sage_motzkin.definitions.higher_terms import step_ratio, without_higher_terms
from sage_motzkin.definitions.named_numbers import NAMED
from sage_motzkin.definitions.term_values import TermValues
from sage_motzkin.definitions.trees import calls_of, evaluated, operator_name
from sage_motzkin.series.closure.combinations import Combination
from sage_motzkin.series.closure.difference_algebra import DifferenceAlgebra
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.reindexing import Reindexing

#: The greatest number of residue classes into which the indices are split.
MOST_CLASSES = 6
#: The greatest slope of the argument of a factorial.
STEEPEST = LARGEST_STEP // 20


class TermAlgebra(DifferenceAlgebra):
    """
    The sequences that formulas in ``n`` give at `n = base + i`, for the index `i` of the algebra.

    A formula may call the sequences whose recurrences ``known`` holds under their names.

    EXAMPLES::

        sage: from sage_motzkin.definitions.term_closure import TermAlgebra
        sage: n = var("n"); algebra = TermAlgebra(QQ, n, 0)
        sage: algebra.recurrence(algebra.element(binomial(2*n, n)/(n + 1)))
        LinearRecurrence(coefficients=[n_ + 1, -4*n_ + 2], start=1)
    """

    def __init__(
        self,
        constants: Parent,
        n: Expression,
        base: int,
        known: Mapping[str, LinearRecurrence] | None = None,
    ) -> None:
        super().__init__(constants)
        self._n, self._base = n, base
        named = {name: x.linear_recurrence(constants) for name, x in NAMED.items() if x.recurrence}
        self._known = named | dict(known or {})

    def _constant(self, node: Expression) -> RingElement | None:
        """Return an expression that is free of `n` as a coefficient, or ``None`` if it is irrational."""
        with suppress(DoesNotExist):
            return self.coefficient(converted(self.constants, TermValues(node, self._n)(0)))
        return None

    def _affine(self, argument: Expression) -> tuple[int, RingElement]:
        """Return the integer slope of an argument, and its value at the index 0 of the algebra."""
        slope, first = argument.diff(self._n).expand(), argument.subs({self._n: self._base})
        if slope not in ZZ or abs(ZZ(slope)) > STEEPEST or (value := self._constant(first)) is None:
            raise NotKnown(
                f"the argument {argument} is not of the form a*{self._n} + b for a small integer a"
            )
        return int(ZZ(slope)), value

    def _polynomial(self, argument: Expression) -> Polynomial:
        """Return an argument as a rational polynomial in the index of the algebra."""
        try:
            p = argument.polynomial(QQ) if argument.variables() == (self._n,) else None
        except CONVERSION_ERRORS:
            p = None
        if p is None:
            raise NotKnown(f"the argument {argument} is no rational polynomial in {self._n}")
        return p(p.parent().gen() + self._base)

    def _periodic(self, period: int, key: str) -> Combination:
        """Return a sequence with this period."""
        if period > HIGHEST_DERIVED_ORDER:
            raise NotKnown(f"the period of {key} may be over the limit of {HIGHEST_DERIVED_ORDER}")
        one = self.polynomials.one()
        recurrence = LinearRecurrence([one, *[0 * one] * (period - 1), -one], period)
        return self.recurrent(recurrence, 1, 0, key)

    def _power(self, node: Expression) -> Combination:
        """Return a constant to a power that depends on `n`."""
        base, exponent = node.operands()
        slope = exponent.diff(self._n).expand()
        if (base + 1).is_trivial_zero() and slope.has(self._n):
            return self._periodic(2 * int(self._polynomial(exponent).denominator()), repr(node))
        if base.has(self._n) or slope not in QQ:
            raise NotKnown(f"{node} is not a constant to a power that is affine in {self._n}")
        if base.is_trivial_zero():
            self._require_positive(*self._affine(exponent))
            return self.scalar(0)
        if (ratio := self._constant(base**slope)) is not None:
            return self.hypergeometric(ratio, self.field.one(), repr(node))
        try:
            minimal = QQbar(base**slope).minpoly()
        except CONVERSION_ERRORS:
            raise NotKnown(f"the base of {node} is not algebraic") from None
        recurrence = LinearRecurrence([*map(self.polynomials, minimal.reverse())], minimal.degree())
        return self.recurrent(recurrence, 1, 0, repr(node))

    def _require_positive(self, slope: int, first: RingElement) -> None:
        """Move the start to where an affine argument is positive, unless it is never an integer."""
        if first in ZZ:
            if slope <= 0:
                raise NotKnown("the argument of a factorial or of a power of 0 falls without end")
            self.require(int(-ZZ(first) // slope) + 1)

    def _gamma(self, argument: Expression) -> Combination:
        """Return the gamma function of an affine argument."""
        slope, first = self._affine(argument)
        self._require_positive(slope, first)
        x, one = slope * self.variable + first, self.field.one()
        top, bottom = (prod((x + j for j in run), one) for run in (range(slope), range(slope, 0)))
        return self.hypergeometric(top, bottom, ("gamma", repr(argument)))

    def _binomial(self, node: Expression) -> Combination:
        """
        Return a binomial coefficient whose lower argument `B` is an integer.

        The relations between neighbors, `(A + 1 - B) C(A + 1, B) = (A + 1) C(A, B)` and
        `(B + 1) C(A, B + 1) = (A - B) C(A, B)`, hold for all arguments. So their product does.
        """
        (rise, first), (step, lower) = map(self._affine, node.operands())
        if lower not in ZZ:
            raise NotKnown(f"the lower argument of {node} is not an integer")
        A, B, one = rise * self.variable + first, step * self.variable + lower, self.field.one()
        for upper_at, lower_at in ((A + rise, B), (A, B + step)):  # either argument may move first
            pairs = [(A + j + 1, A + j + 1 - lower_at) for j in range(rise)]
            pairs += [(A + j + 1 - lower_at, A + j + 1) for j in range(rise, 0)]
            pairs += [(upper_at - B - j, B + j + 1) for j in range(step)]
            pairs += [(B + j + 1, upper_at - B - j) for j in range(step, 0)]
            top, bottom = (prod(side, one) for side in zip(*pairs))
            if bottom:
                return self.hypergeometric(top, bottom, repr(node))
        raise NotKnown(f"no ratio is known for {node}")

    def _product(self, node: Expression) -> Combination:
        """Return a product of the values of a rational function, up to a multiple of `n`."""
        ratio, (_, _, first, last) = self.element(step_ratio(node, self._n)), node.operands()
        if ratio.generators() or not ratio:
            raise NotKnown(f"the factors of {node} are not rational in its index")
        self._require_positive(*self._affine(last - first + 2))
        return self.hypergeometric(ratio.parts[()], self.field.one(), repr(node))

    def _call(self, node: Expression) -> Combination:
        """Return a term of a sequence with a known recurrence."""
        name, (slope, first) = operator_name(node), self._affine(node.operands()[0])
        if slope <= 0 or first not in ZZ:
            raise NotKnown(f"the index in {node} must be an integer that rises with {self._n}")
        return self.recurrent(self._known[name], slope, int(ZZ(first)), name)

    def _function(self, node: Expression) -> Combination:
        """Return a function of arguments that depend on `n`."""
        name, argument = operator_name(node), node.operands()[0]
        if name in self._known:
            return self._call(node)
        if name in ("factorial", "gamma"):
            return self._gamma(argument + 1 if name == "factorial" else argument)
        if name == "binomial":
            return self._binomial(node)
        if name in ("floor", "ceil"):  # it differs from its argument by a periodic sequence
            p = self._polynomial(argument)
            difference = self._periodic(int(p.denominator()), repr(node))
            return self.scalar(self.evaluated(p, self.variable)) + difference
        if name == "product":
            return self._product(node)
        if name in ("sin", "cos"):
            turns = self._polynomial((argument / (2 * pi)).expand())
            return self._periodic(int((turns - turns[0]).denominator()), repr(node))
        what = "a sum" if name == "sum" else f"the function {name}"
        raise NotKnown(f"the formula has {what}, for which no recurrence is derived")

    def _parts(self, node: Expression) -> list[Expression]:
        name, operands = operator_name(node), node.operands() if node.has(self._n) else []
        if name == "^" and operands and operands[1] in ZZ:
            return operands[:1]
        return operands if name in ("+", "*") else []

    def _combine(self, node: Expression, parts: list[Combination]) -> Combination:
        name = operator_name(node)
        if not node.has(self._n):
            is_listed = calls_of(node, *self._known.keys() - NAMED.keys())
            if not is_listed and (value := self._constant(node)) is not None:
                return self.scalar(value)
            return self.hypergeometric(self.field.one(), self.field.one(), repr(node))
        if not name:
            return self.scalar(self.variable + self._base)
        if name == "+":
            return Combination.sum(parts)
        if name == "*":
            return reduce(self.product, parts)
        if name == "^":
            return self.power(parts[0], int(ZZ(node.operands()[1]))) if parts else self._power(node)
        return self._function(node)

    def element(self, formula: Expression) -> Combination:
        """Return a formula as a combination, or raise ``NotKnown`` with the part that stands in the way."""
        calls = [call for call in calls_of(formula, *self._known) if call.has(self._n)]
        places = [self._affine(call.operands()[0])[1] for call in calls]
        for _, call in sorted(zip(places, calls), key=lambda pair: pair[0]):
            self._call(call)  # in this order, the terms of one sequence share their generators
        return evaluated(formula, self._parts, self._combine)

    def quotient_element(self, formula: Expression) -> Combination:
        """Return a formula as a combination, after dividing it by a term that is never zero if that helps."""
        parts, start = without_higher_terms(formula, self._n)
        if start is not None:
            self.require(start - self._base)
        summands = []
        for number, (coefficient, ratio) in enumerate(parts):
            ((_, value),) = self.element(ratio)
            factor = (
                self.hypergeometric(value, self.field.one(), ("ratio", number))
                if number
                else self.scalar(1)
            )
            summands.append(self.element(coefficient) * factor)
        return Combination.sum(summands)


def _class_modulus(formula: Expression, n: Expression) -> int:
    """Return the least modulus on whose classes the rounded and the fractional arguments are integers."""
    calls = calls_of(formula, "floor", "ceil", "factorial", "gamma", "binomial")
    slopes = (argument.diff(n).expand() for call in calls for argument in call.operands())
    return lcm(*(int(QQ(slope).denominator()) for slope in slopes if slope in QQ))


def _on_class(formula: Expression, n: Expression, modulus: int, first: int) -> Expression:
    """Return a formula at ``modulus*n + first``, with no floor or ceiling of an affine argument left."""
    formula = formula.subs({n: modulus * n + first})
    for call in calls_of(formula, "floor", "ceil"):
        (argument,) = call.operands()
        slope, constant = argument.diff(n).expand(), argument.subs({n: 0})
        if slope in ZZ and constant in QQ:
            formula = formula.subs({call: slope * n + call.operator()(constant)})
    return formula


def term_recurrence(
    formula: Expression, n: Expression, base: int, constants: Parent
) -> LinearRecurrence:
    """
    Return a recurrence for the values of a formula from ``base`` on, numbered from 0.

    It is proved if the formula has a value at each such index. The coefficients lie over ``constants``.

    EXAMPLES::

        sage: from sage_motzkin.definitions.term_closure import term_recurrence
        sage: n = var("n")
        sage: term_recurrence(factorial(n)*(1 + 2^n), n, 0, QQ).coefficients
        [1, -3*n_, 2*n_^2 - 2*n_]
    """
    algebra, modulus = TermAlgebra(constants, n, base), _class_modulus(formula, n)
    try:
        return algebra.recurrence(algebra.element(formula))
    except NotKnown:
        if not 1 < modulus <= MOST_CLASSES:
            raise
    # The sequence is the sum of its residue classes, each with zeros between its terms.
    whole, classes = DifferenceAlgebra(constants), list[Combination]()
    for residue in range(modulus):
        algebra = TermAlgebra(constants, n, 0)
        own = algebra.recurrence(
            algebra.element(_on_class(SR(formula), n, modulus, base + residue))
        )
        spread = own.reindexed(Reindexing(spacing=QQ(modulus), shift=residue))
        classes.append(whole.recurrent(spread, 1, 0, residue))
    return whole.recurrence(Combination.sum(classes))
