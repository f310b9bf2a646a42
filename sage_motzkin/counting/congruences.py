"""Distant totals and periods modulo an integer."""

from math import lcm

from sage.arith.misc import CRT_list, power_mod
from sage.rings import abc
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.cyclotomic import cyclotomic_value
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.limits import (
    HARDEST_FACTOR,
    LONGEST_MODULAR_COUNT,
    LONGEST_STRIP,
    MOST_DIGIT_WORK,
    WIDEST_PERIOD,
)
from sage_motzkin.counting import totals
from sage_motzkin.counting.window import direct_weight, window
from sage_motzkin.engine.cone import Window
from sage_motzkin.engine.digits import digit_work, periodic_term
from sage_motzkin.engine.product_tree import green_function
from sage_motzkin.weights.step import StepWeights, modulo, triple

#: Up to this length, counting all the terms is quick.
NEAR = 2 * LONGEST_STRIP + 2


def _period(rule: StepWeights) -> int | None:
    """Return a period of the weights above their exceptions, if one is known."""
    periods = [f.period() for f in triple(rule)]
    return None if None in periods or triple(rule).is_partial() else lcm(*filter(None, periods))


def _strip(rule: StepWeights, low: int, high: int, most: int) -> Window | None:
    """Return the heights that paths never leave, if there are at most about ``most``."""
    if period := _period(rule):
        most = min(most, triple(rule).exceptions() + period * rule.base_ring().order().nbits() + 2)
    data = window(rule, low, high, 2 * int(most))
    return data if len(data.levels) - 1 - data.high < most else None


def _distant(rule: StepWeights, n: int, end: int, start: int) -> RingElement | None:
    """Return a total in time logarithmic in ``n``, if the paths stay in a strip or the digits tell."""
    low, high = sorted((start, end))
    if high > LONGEST_STRIP:
        return None
    if _strip(rule, low, high, LONGEST_STRIP) is not None:
        return totals.total_weight(rule, n, end, start)
    ring, period, cut = rule.base_ring(), _period(rule), max(high + 1, triple(rule).exceptions())
    work = period and digit_work(int(ring.order()), period, cut - 1)
    if not period or not work or work > MOST_DIGIT_WORK or not ring.order().is_prime_power():
        return None
    heights = range(cut + period)
    levels, couplings = [*map(rule.level, heights)], [rule.up(h) * rule.down(h) for h in heights]
    if not all(coupling.is_unit() for coupling in couplings[cut:]):
        return None
    term = periodic_term(ring, levels, couplings, cut, low, high, n)
    return direct_weight(rule, start, end) * term


def total_weight(rule: StepWeights, n: int, end: int | None, start: int) -> RingElement:
    """
    Return the total weight over any ring; modulo an integer, ``n`` may be huge.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting.congruences import total_weight
        sage: total_weight(StepWeights(1, 2, 1).change_ring(GF(3)), 3^40 - 1, 0, 0)
        2
    """
    if end is None:
        return totals.open_total(rule, n, start)
    ring = rule.base_ring()
    if n <= NEAR or not isinstance(ring, abc.IntegerModRing) or abs(end - start) > n:
        return totals.total_weight(rule, n, end, start)
    if (whole := _distant(rule, n, end, start)) is not None:
        return whole
    moduli = [p**e for p, e in ring.order().factor(limit=LONGEST_STRIP)]
    parts = (
        [_distant(modulo(rule, m), n, end, start) for m in moduli] if len(moduli) > 1 else [None]
    )
    if all(part is not None for part in parts):
        return ring(CRT_list([ZZ(part) for part in parts], moduli))
    if n > LONGEST_MODULAR_COUNT:
        raise NotKnown(
            f"length {Integer(n)} modulo {ring.order()} is out of reach: the product of the couplings "
            f"is not zero within the limit of {LONGEST_STRIP} heights, and the digit method needs "
            f"weights that repeat and small prime powers; choose a length up to {LONGEST_MODULAR_COUNT}"
        )
    return totals.total_weight(rule, n, end, start)


def _order_multiple(denominator: Polynomial) -> list[Integer]:
    """Return primes, and numbers too hard to factor, whose product is a multiple of the period."""
    factors: dict[Integer, int] = {}
    for p, e in denominator.base_ring().order().factor():
        parts = denominator.change_ring(ZZ).change_ring(GF(p)).factor()
        repeats = Integer(max(times for _, times in parts) - 1).ndigits(p) + e - 1
        orders = {d for f, _ in parts for d in f.degree().divisors()}
        if sum(orders) * p.nbits() > 5 * WIDEST_PERIOD:
            raise NotKnown(
                f"the period is out of reach: it may be as large as {p}^{max(orders)}; "
                "choose a smaller modulus"
            )
        found: dict[Integer, int] = {p: repeats}
        for d in orders:
            for q, times in Integer(cyclotomic_value(d, p)).factor(limit=10**5):
                for r, more in q.factor() if q.nbits() <= HARDEST_FACTOR else [(q, 1)]:
                    found[r] = found.get(r, 0) + times * more
        factors |= {q: max(times, factors.get(q, 0)) for q, times in found.items()}
    return [q for q, times in factors.items() for _ in range(times)]


@safely_interruptible()
def cycle(rule: StepWeights) -> tuple[Integer, Integer]:
    r"""
    Return the preperiod and the period of the returns of a rule modulo an integer.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting.congruences import cycle
        sage: cycle(StepWeights("1 - k", "1 - k", 1).change_ring(Zmod(10)))  # Fibonacci
        (0, 60)

    ALGORITHM:

    With `\sum W_n s^{-n-1} = P/Q`, the returns from `n` on and the remainder of
    `s^n P` modulo `Q` determine each other. The degrees of the factors of `Q` modulo
    each prime give a multiple of the period, from which primes are removed.
    """
    ring = rule.base_ring()
    if not isinstance(ring, abc.IntegerModRing):
        raise ValueError(f"returns in {ring} have no period; give integer weights and a modulus")
    if ring.order() == 1:
        return ZZ.zero(), ZZ.one()
    data = _strip(rule, 0, 0, WIDEST_PERIOD) if ring.order().nbits() <= HARDEST_FACTOR else None
    if data is None:
        raise NotKnown(
            f"no period modulo {ring.order()} is within reach: it needs the product of the couplings "
            f"to be zero within the limit of {WIDEST_PERIOD} heights, and a modulus of at most "
            f"{HARDEST_FACTOR} bits; returns() gives the residues themselves"
        )
    P, Q = green_function(data)
    s = Q.parent().gen()
    settled = P * power_mod(s, Q.degree() * ring.order().nbits(), Q) % Q
    factors = _order_multiple(Q)
    period = ZZ.prod(factors)
    for q in factors:
        if settled * power_mod(s, period // q, Q) % Q == settled:
            period //= q
        elif not q.is_pseudoprime():
            raise NotKnown(
                f"the period is out of reach: it needs the factors of a number of {q.nbits()} bits, "
                f"over the limit of {HARDEST_FACTOR}; choose a smaller modulus"
            )
    change, preperiod = P * (power_mod(s, period, Q) - 1) % Q, ZZ.zero()
    while change:
        change, preperiod = (change << 1) % Q, preperiod + 1
    return preperiod, period
