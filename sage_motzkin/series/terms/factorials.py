r"""
A hypergeometric term as a product of factorials and binomial coefficients

The ratio of `(rk + a)!` has the `r` linear factors `k + (a + j)/r`. So the ratio of a term is
covered by such factors until what is left cancels up to integer shifts, and that is the ratio
of a rational function. There are many covers, and a narrow search finds a short one.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import permutations
from typing import NamedTuple

from sage.arith.misc import euler_phi
from sage.functions.gamma import gamma
from sage.functions.other import binomial, factorial
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import factored, is_negative, symbolic
from sage_motzkin._support.typesetting import written
from sage_motzkin.series.growth.corrections import hypergeometric_corrections
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.series.terms.hypergeometric import (
    FactoredRatio,
    HypergeometricTerm,
    by_class,
    is_integer,
    is_rational,
)
from sage_motzkin.series.terms.powers import scaled_power

#: The covers that the search keeps, and the most factors that it takes.
BEAM, MOST_FACTORS = 8, 40
#: The most consecutive linear factors that are written out: with integer roots, and with others.
LONGEST_INTEGER_RUN, LONGEST_RUN = 2, 6
#: A factorial that is shifted further would bring a huge constant.
LARGEST_CONSTANT = 100

#: The function ``slope*k + constant``, as a pair.
Linear = tuple[int, RingElement]


class _Factor(NamedTuple):
    """The factorial of ``top``, or its binomial coefficient over ``bottom``, to a ``power``."""

    top: Linear
    bottom: Linear | None
    power: int

    def factorials(self) -> list[tuple[int, RingElement, int]]:
        """Return the slope, the constant and the power of each factorial in the factor."""
        if self.bottom is None:
            return [(*self.top, self.power)]
        rest = self.top[0] - self.bottom[0], self.top[1] - self.bottom[1]
        return [(*self.top, self.power), (*self.bottom, -self.power), (*rest, -self.power)]

    def exponents(self) -> Counter[RingElement]:
        r"""Return the exponent of each `k + \alpha` in the ratio."""
        found = Counter[RingElement]()
        for r, a, e in self.factorials():
            for j in range(1, r + 1):
                found[(a + j) / r] += e
            for j in range(-r):
                found[(j - a) / -r] -= e
        return found

    def rising(self) -> "tuple[_Factor, int]":
        """Return the factor with no falling factorial, and the base of the power that this leaves."""
        if self.top[0] or self.bottom != (1, 0):
            return self, 1
        return self._replace(top=(1, -self.top[1] - 1)), (-1) ** abs(self.power)

    def rate(self) -> RingElement:
        """Return the constant of the ratio."""
        return prod(QQ(r) ** (r * e) for r, _, e in self.factorials())

    def expression(self, k: Expression) -> Expression:
        """Return the factor at ``k``."""
        top = (self.top[0] * k + symbolic(self.top[1])).expand()
        if self.bottom is None:
            return factorial(top) ** self.power
        bottom = (self.bottom[0] * k + symbolic(self.bottom[1])).expand()
        return binomial(top, bottom, hold=True) ** self.power

    def value(self, k: int) -> RingElement:
        """Return the factor at an integer; Sage's symbolic binomial may crash on a fraction."""
        top = self.top[0] * k + self.top[1]
        count = ZZ(top if self.bottom is None else self.bottom[0] * k + self.bottom[1])
        if is_integer(top):
            falling = ZZ(top).binomial(count) * count.factorial()
        else:
            falling = prod(top - i for i in range(count))
        return (
            top.parent()(falling / (1 if self.bottom is None else count.factorial())) ** self.power
        )


class _Cover(NamedTuple):
    """Some ``factors``, and the ``exponents`` of the ratio that they leave."""

    factors: tuple[_Factor, ...]
    exponents: Counter[RingElement]

    def times(self, *factors: _Factor) -> "_Cover":
        """Return the cover with more factors; one that inverts an earlier one removes it."""
        exponents, kept = self.exponents.copy(), [*self.factors]
        for factor in factors:
            exponents.subtract(factor.exponents())
            inverse = factor._replace(power=-factor.power)
            if inverse in kept:
                kept.remove(inverse)
            else:
                kept.append(factor)
        return _Cover(tuple(kept), Counter({alpha: e for alpha, e in exponents.items() if e}))

    def excess(self) -> list[tuple[list[RingElement], int]]:
        """Return the classes whose exponents do not add up to zero, with that sum."""
        sums = ((c, sum(self.exponents[alpha] for alpha in c)) for c in by_class(self.exponents))
        return [(members, total) for members, total in sums if total]

    def runs(self) -> list[tuple[RingElement, int, int]]:
        r"""Return the rational function that is left, as powers `e` of `(k + \alpha)_m`: `\alpha, m, e`."""
        found = []
        for members in by_class(self.exponents):
            above, below = (
                [alpha for alpha in members for _ in range(sign * self.exponents[alpha])]
                for sign in (1, -1)
            )
            for alpha, beta in zip(above, below):
                length = int(QQ(alpha - beta))
                found.append((beta, length, 1) if length > 0 else (alpha, -length, -1))
        return found

    def size(self) -> float:
        """Return about how many factors the formula has; a fraction in one counts too."""
        fractions = sum(not is_integer(factor.top[1]) for factor in self.factors)
        uncovered = sum(abs(total) for _, total in self.excess())
        runs = (
            m if _is_short(alpha, m) else 1.5 + 2 * (not is_integer(alpha))
            for alpha, m, _ in self.runs()
        )
        return len(self.factors) + 1.5 * fractions + uncovered + sum(runs)

    def key(self) -> tuple[float, int]:
        """Return the size, and then how far the factors are shifted."""
        constants = (a for factor in self.factors for _, a, _ in factor.factorials())
        return self.size(), sum(abs(QQ(a)) for a in constants if is_rational(a))


def _is_short(alpha: RingElement, length: int) -> bool:
    return length <= (LONGEST_INTEGER_RUN if is_integer(alpha) else LONGEST_RUN)


def _denominator(alpha: RingElement) -> int:
    """Return the denominator of a number, and 0 for a function of parameters."""
    return int(QQ(alpha).denominator()) if is_rational(alpha) else 0


def _ending_factors(alpha: RingElement, cover: _Cover, start: int) -> Iterator[_Factor]:
    r"""Yield binomial coefficients with a constant top that vanish where `k + \alpha` does."""
    zero = 0 * alpha
    for r in (1, 2, 3):
        for last in (-r * alpha + j for j in range(r)):
            if all(cover.exponents[(j - last) / r] > 0 for j in range(r)):
                shifts = (b for b in range(-r, 2 * r + 1) if r * start + b >= 0)
                yield from (_Factor((0, last + b), (r, zero + b), 1) for b in shifts)


def _next_factors(cover: _Cover, start: int) -> Iterator[_Factor]:
    """Yield the factors that could cover one more class; the integers come last."""
    for alpha, e in cover.exponents.items():
        if e > 0 and is_integer(alpha) and QQ(alpha) + start <= 0:
            yield from _ending_factors(alpha, cover, start)
            return
    excess = cover.excess()
    members, total = max(excess, key=lambda pair: _denominator(pair[0][0]) or float("inf"))
    sign, r = 1 if total > 0 else -1, _denominator(members[0])
    members = [alpha for alpha in members if sign * cover.exponents[alpha] > 0]
    for alpha in members:
        if r != 1 or QQ(alpha) > LARGEST_CONSTANT:  # a rising factorial, over k!
            yield _Factor((1, alpha - 1), (1, 0 * alpha), sign)
        if r != 1:  # the same with alternating signs
            yield _Factor((0, -alpha), (1, 0 * alpha), sign)
    alike = [c for c, total in excess if _denominator(c[0]) == r and sign * total > 0]
    if 0 < r <= MOST_FACTORS and len(alike) == euler_phi(r):
        constants = {r * alpha - j for alpha in members for j in range(1, r + 1)}
        allowed = (a for a in constants if -r * start <= QQ(a) < r * LARGEST_CONSTANT)
        yield from (_Factor((r, a), None, sign) for a in allowed)


def _with_binomial(cover: _Cover, start: int) -> Iterator[_Cover]:
    """Yield the covers in which three factorials have become one binomial coefficient."""
    factorials = [factor for factor in cover.factors if factor.bottom is None]
    for three in dict.fromkeys(permutations(factorials, 3)):  # a set has no fixed order
        ((t, a), _, sign), ((r, b), _, left), ((s, c), _, right) = three
        if t == r + s and r <= s and left == right == -sign:
            rest = cover.times(*(factor._replace(power=-factor.power) for factor in three))
            for top, bottom in dict.fromkeys([(a, b), (b + c, b), (a, a - c)]):
                if r * start + QQ(bottom) >= 0 and s * start + QQ(top - bottom) >= 0:
                    yield rest.times(_Factor((t, top), (r, bottom), sign))


def _covers(ratio: FactoredRatio, start: int, with_binomials: bool) -> list[_Cover]:
    """Return the shortest covers that are found for a ratio, from ``start`` on."""
    beam, complete = [_Cover((), ratio.exponents)], list[_Cover]()
    for _ in range(MOST_FACTORS):
        grown: list[_Cover] = []
        for cover in beam:
            ends = any(is_integer(x) and QQ(x) + start <= 0 for x in cover.exponents)
            if ends or cover.excess():
                grown += (cover.times(factor) for factor in _next_factors(cover, start))
            else:
                complete.append(cover)
                grown += _with_binomial(cover, start)
        if not with_binomials:
            grown = [cover for cover in grown if all(x.bottom is None for x in cover.factors)]
        distinct = {frozenset(Counter(cover.factors).items()): cover for cover in grown}
        beam = sorted(distinct.values(), key=_Cover.key)[:BEAM]
    complete.sort(key=_Cover.key)
    return [cover for cover in complete[:BEAM] if cover.size() == complete[0].size()]


class FactorialForm(NamedTuple):
    """
    The term ``constant * base^k * rational(k)`` times some ``factors``.

    EXAMPLES::

        sage: from sage_motzkin.series.terms.factorials import factorial_form
        sage: from sage_motzkin.series.terms.hypergeometric import HypergeometricTerm
        sage: k = polygen(QQ, "k"); n = var("n")
        sage: catalan = factorial_form(HypergeometricTerm(4*k + 2, k + 2, 0, QQ(1)), n)
        sage: catalan.expression(n), catalan.growth(n).term()
        (binomial(2*n, n)/(n + 1), 4^n/(sqrt(pi)*n^(3/2)))
    """

    term: HypergeometricTerm
    ratio: FactoredRatio
    constant: RingElement
    base: RingElement
    rational: RingElement
    factors: tuple[_Factor, ...]

    def expression(self, k: Expression) -> Expression:
        """Return the term at ``k``."""
        top, bottom = (
            sum(symbolic(c) * k**i for i, c in enumerate(p))
            for p in (self.rational.numerator(), self.rational.denominator())
        )
        rest = prod((factor.expression(k) for factor in self.factors), SR.one())
        return scaled_power(factored(symbolic(self.constant) * top / bottom) * rest, self.base, k)

    def growth(self, n: Expression) -> Growth:
        r"""Return the growth of a term that does not end, by `(rk + a)! \sim (rk)^a (rk)!` and Stirling's formula."""
        top, bottom = self.rational.numerator(), self.rational.denominator()
        constant = symbolic(
            self.constant * top.leading_coefficient() / bottom.leading_coefficient()
        )
        factors = [factor.rising() for factor in self.factors]
        power, order = SR(top.degree() - bottom.degree()), 0
        rate = self.base * prod(sign for _, sign in factors)
        for r, a, e in (part for factor, _ in factors for part in factor.factorials()):
            if not r:
                is_large = is_integer(a) and QQ(a) > LARGEST_CONSTANT
                constant *= (
                    factorial(ZZ(a), hold=True) if is_large else gamma(symbolic(a) + 1)
                ) ** e
                continue
            stirling = (SR(2).sqrt() * pi.sqrt()) ** (1 - r) * SR(r) ** (symbolic(a) + QQ((1, 2)))
            constant *= stirling**e if r > 1 else 1
            power += (symbolic(a) + QQ((1 - r, 2))) * e
            rate, order = rate * QQ(r) ** (r * e), order + r * e
        rate = symbolic(rate)
        if not rate.variables() and is_negative(rate):
            constant, rate = constant * (-1) ** n, -rate
        own = Growth(n, constant, abs(rate), QQ(order), rate, power, factorial(n) ** order)
        own = own._replace(phase=rate / abs(rate))
        found = own.reindexed(Reindexing(spacing=QQ(self.term.step), shift=self.term.shift))
        corrections = partial(hypergeometric_corrections, self.term, self.ratio, n)
        return found._replace(corrected=lambda count: found.constant * corrections(count))


def _form(term: HypergeometricTerm, ratio: FactoredRatio, cover: _Cover) -> FactorialForm:
    """Return the form that a complete cover gives."""
    k, field = term.top.parent().gen(), term.top.base_ring()
    rational, factors = ratio.rational, [*cover.factors]
    for alpha, length, e in cover.runs():
        if _is_short(alpha, length):
            rational *= prod(k + alpha + i for i in range(length)) ** e
        else:
            factors.append(_Factor((1, alpha + length - 1), (0, field(length)), e))
    base = ratio.rate / prod(factor.rate() for factor in factors)
    values = (factor.value(term.start) for factor in factors)
    constant = term.value / prod(values, base**term.start * rational(term.start))
    return FactorialForm(term, ratio, constant, base, rational, tuple(factors))


def factorial_form(
    term: HypergeometricTerm, k: Expression, prefers_factorials: bool = False
) -> FactorialForm | None:
    """
    Return the form of a term that is shortest at the index ``k``, if its ratio has a cover.

    With ``prefers_factorials``, binomial coefficients are used only if factorials do not suffice.
    """
    if (ratio := term.factored()) is None:
        return None
    covers = _covers(ratio, term.start, False) if prefers_factorials else []
    forms = (_form(term, ratio, cover) for cover in covers or _covers(ratio, term.start, True))

    def cost(form: FactorialForm) -> tuple[int, RingElement]:
        """Return the length; of two symmetric binomial coefficients, the lower one is the usual."""
        lowers = (factor.bottom[1] for factor in form.factors if factor.bottom is not None)
        return len(written(form.expression(k))), sum(QQ(b) for b in lowers if is_rational(b))

    return min(forms, key=cost, default=None)
