"""Totals from the recurrence of a rule, where it has one and that is the faster way."""

from functools import lru_cache, partial, reduce
from itertools import accumulate, islice, repeat
from operator import add, mul
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.misc.misc_c import prod
from sage.rings import abc
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.rings import converted, split_ring
from sage_motzkin.engine import holonomic
from sage_motzkin.engine.banded_row import banded_row
from sage_motzkin.engine.product_tree import transfer
from sage_motzkin.equations.derivation import series_of
from sage_motzkin.equations.fraction_in_z import JacobiInZ
from sage_motzkin.formulas.height_function import in_common_ring
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.weights.step import StepWeights, assemble, triple
from sage_motzkin.weights.totals_memory import check_totals

#: From these lengths on, deriving a recurrence pays: for numbers, for residues, and with parameters.
NUMBERS, RESIDUES, PARAMETERS_FROM = 150, 3000, 30
#: From these on, so do guessing one, and finding a row from it.
GUESSED, ROWS = 1500, 1500
#: A row must be this many times as long as the square of the order.
ROW_SHARE = 100


class Shortcut(NamedTuple):
    """The recurrence of the returns times ``scale^n``, and the terms before it starts."""

    coefficients: list[Polynomial]
    first: list[RingElement]
    scale: RingElement

    def unscaled(self, terms: list[RingElement], n: int, ring: Parent) -> list[RingElement]:
        """Return the returns from length ``n`` on, from those terms of the recurrence."""
        if self.coefficients[0].base_ring() is ring:
            return terms
        power = self.scale**n
        for i, term in enumerate(terms):  # in place, so that two lists of long terms are never held
            terms[i], power = term / power, power * self.scale
        return terms


def _denominator(weights: StepWeights) -> Integer | None:
    """Return a common denominator of all the weights of a rational rule, if one is known."""
    w = triple(weights)
    if any(f.period() is None and f.degree() is None for f in w):
        return None
    sizes = (f.exceptions() + (f.period() or 1) + (f.degree() or 0) for f in w)
    return ZZ(
        lcm([x.denominator() for f, n in zip(w, sizes) for x in islice(f.values(0, "up"), n)])
    )


def _integers(weights: StepWeights) -> StepWeights | None:
    """Return a rule of small integers that has these residues."""
    w = triple(weights)
    if not all(f.degree() is not None or (f.period() and not f.is_partial()) for f in w):
        return None
    lifted = [
        f.with_numbers(QQ if f.degree() is None else ZZ, lambda x: x.lift_centered()) for f in w
    ]
    return assemble(in_common_ring(lifted))


@lru_cache(maxsize=64)
def _recurrence(weights: StepWeights, guess: bool) -> Shortcut | None:
    """Return a recurrence that the returns can be counted by, if one is found."""
    ring = weights.base_ring()
    rule = _integers(weights) if ring.characteristic() else weights
    try:
        found = rule and triple(rule).depth() is Infinity and series_of(rule, guess)
        if rule is None or not found or (derived := found[0].derived_recurrence) is None:
            return None
        series, stride = found
        polynomials, start = derived.reindexed(Reindexing().spread(stride))
        if start > LONGEST_EQUATION:
            return None
        returns = [ZZ.zero()] * start
        returns[::stride] = series.terms(len(returns[::stride]))
        scale = _denominator(rule) if ring is QQ else None  # integers spare a gcd in each step
        work, scale = (ring, ZZ.one()) if scale is None else (ZZ, scale)
        coefficients = [
            converted(work["n_"], (p * scale**i).list()) for i, p in enumerate(polynomials)
        ]
        first = [converted(work, x * scale**i) for i, x in enumerate(returns)]
        return Shortcut(coefficients, first, scale)
    except (NotKnown, DoesNotExist, ZeroDivisionError):  # a count may not need the missing weight
        return None


def shortcut(weights: StepWeights, n: int, heights: int = 0) -> Shortcut | None:
    """
    Return the recurrence for paths of length ``n`` whose ends add up to ``heights``, if it pays.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.counting.shortcuts import shortcut
        sage: shortcut(StepWeights(1, 1, 1), 50), shortcut(StepWeights(1, 1, 1), 500).first
        (None, [1, 1])
    """
    ring = weights.base_ring()
    if n < PARAMETERS_FROM or (n < NUMBERS and ring in (ZZ, QQ)):
        return None
    modular, (constants, names, _) = isinstance(ring, abc.IntegerModRing), split_ring(ring)
    if not (constants in (ZZ, QQ) or (modular and n >= RESIDUES and ring.order() > n)):
        return None
    w = triple(weights)
    period = max((f.period() or 1) * (f.degree() is None) for f in w)
    if not all(f.is_decidable() for f in w) or 10 * (w.exceptions() + period) + 4 * heights > n:
        return None
    found = _recurrence(weights, n >= GUESSED and not modular and not names)
    return found if found and 4 * len(found.first) < n else None


def _weighted(weights: StepWeights, low: int, high: int) -> tuple[Polynomial, RingElement]:
    r"""Return `\Pi_{low} \Pi_{high}` and `\Lambda_1 \cdots \Lambda_{high}`."""
    ring, w = weights.base_ring(), triple(weights)
    values = JacobiInZ(w.level, w.coupling()).values(high)
    levels, couplings, polynomials = values[:high], values[high:], PolynomialRing(ring, "s_")
    both = prod(transfer(polynomials, levels[:h], couplings[:h], 1)[0] for h in (low, high))
    return both, prod(couplings, ring.one())


def recurrent_column(
    weights: StepWeights, low: int, high: int, count: int
) -> list[RingElement] | None:
    r"""
    Return the totals of the ``count`` shortest lengths between two heights, if up steps weigh 1.

    The total of length `n` is the functional of the returns at `s^n \Pi_{low} \Pi_{high}`,
    over the couplings below ``high``.
    """
    found = shortcut(weights, count, low + high) if high <= LONGEST_EQUATION else None
    if found is None:
        return None
    ring, size = weights.base_ring(), count + 2 * high
    check_totals(weights, size, int(size * (2.6 if high else 1.3)), f"{count} terms")
    try:
        with safely_interruptible():
            terms = holonomic.first_terms(found.coefficients, found.first, size)
            returns = found.unscaled(terms, 0, ring)
            if not high:
                return returns
            both, norm = _weighted(weights, low, high)
            # A product of polynomials would pad every term to the size of the last.
            rows = (map(mul, repeat(c), returns[i + high - low :]) for i, c in enumerate(both))
            sums = reduce(partial(map, add), rows)
            return [*islice(sums if norm.is_one() else (ring(x / norm) for x in sums), count)]
    except ZeroDivisionError:  # the recurrence divides by a factor of the modulus
        return None


def recurrent_term(weights: StepWeights, low: int, high: int, n: int) -> RingElement | None:
    """Return the total of length ``n`` between two heights, if up steps weigh 1."""
    found = shortcut(weights, n, low + high) if high <= LONGEST_EQUATION else None
    if found is None:
        return None
    check_totals(
        weights, n, 8 * len(found.coefficients) + low + high, f"the total of length {Integer(n)}"
    )
    try:
        terms = holonomic.distant_terms(found.coefficients, found.first, n, low + high + 1)
        returns = found.unscaled(terms, n, weights.base_ring())
        both, norm = _weighted(weights, low, high)
        return weights.base_ring()(sum(map(mul, both, returns)) / norm) if high else returns[0]
    except ZeroDivisionError:
        return None


@safely_interruptible()
def recurrent_row(weights: StepWeights, n: int) -> list[RingElement] | None:
    """Return row ``n`` of a rule of rational numbers, in a linear number of operations."""
    ring, w = weights.base_ring(), triple(weights)
    found = shortcut(weights, n) if ring in (ZZ, QQ) and n >= ROWS else None
    if found is None or (start := len(found.first)) ** 2 * ROW_SHARE > n:
        return None
    size = n + 6 * start + 16
    try:
        levels, couplings = ([*islice(f.values(0, "up"), size)] for f in (w.level, w.coupling()))
        row = banded_row(
            levels,
            couplings,
            [p.change_ring(QQ) / found.scale**i for i, p in enumerate(found.coefficients)],
            start,
            n,
            lambda k: converted(QQ, recurrent_term(weights, 0, k, n)),
        )
    except DoesNotExist:  # a weight is missing, or the recurrence does not give an entry
        return None
    climbs = accumulate(w.values("up"), mul, initial=ring.one())
    return row and [ring(x) * c if ring is QQ else ZZ(x * c) for x, c in zip(row, climbs)]
