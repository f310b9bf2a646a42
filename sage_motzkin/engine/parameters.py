r"""
A column whose weights are polynomials in a few parameters, counted in packed integers

Weights such as `[k]_q` are long, and short once multiplied by `1 - q`. Multiplying every step
by such a factor multiplies the total of length `n` by its `n`-th power, which is divided out at
the end. A product by a short weight is then a few shifts and additions.
"""

from collections.abc import Sequence
from itertools import combinations
from math import log
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np
from sage.arith.functions import lcm
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.memory import check_work, fewer
from sage_motzkin._support.progress import tracked
from sage_motzkin._support.rings import split_ring
from sage_motzkin.engine.cone import cone
from sage_motzkin.engine.packing import Packing

#: Shorter columns are not packed, and neither are those that are not expected to gain this factor.
SHORTEST_PACKED, RELUCTANCE = 20, 1.2
#: A weight with more terms is multiplied as one integer.
MOST_SHIFTS = 24

Weights: TypeAlias = Sequence[RingElement]


class _Short:
    """A packed weight with few terms, which multiplies an integer by shifts."""

    def __init__(self, terms: list[tuple[int, Integer]]) -> None:
        self._terms = sorted(terms, key=lambda term: term[1] != 1)

    def __mul__(self, x: Integer) -> Integer:
        total = None
        for shift, c in self._terms:
            part = x << shift if shift else x
            if total is None:
                total = part if c == 1 else c * part
            else:
                total = total + part if c == 1 else total - part if c == -1 else total + c * part
        return ZZ.zero() if total is None else total


def _exponents(f: RingElement) -> list[tuple[tuple[int, ...], Integer]]:
    """Return the exponents and the coefficient of each term."""
    return [((e,) if isinstance(f, Polynomial) else tuple(e), c) for e, c in f.dict().items()]


def _shortener(ring: Parent, levels: Weights, couplings: Weights) -> RingElement:
    """Return 1 or a difference of two variables or of 1 and one, whichever leaves the fewest terms."""
    factors = [ring.one(), *(a - b for a, b in combinations([ring.one(), *ring.gens()], 2))]

    def length(f: RingElement) -> int:
        short = [*(x * f for x in levels[-3:]), *(x * f * f for x in couplings[-3:])]
        return sum(x.number_of_terms() for x in short) * (1 if f.is_one() else 2)

    return min(factors, key=length)


def _degrees(levels: Weights, couplings: Weights, low: int, high: int, count: int) -> list[int]:
    """Return the greatest degree of the totals in each variable, by the recurrence with maxima."""
    lowest = -(2**40)
    stay, down = (
        np.array(
            [
                ([f.degree()] if isinstance(f, Polynomial) else f.degrees())
                if f
                else [lowest] * f.parent().ngens()
                for f in row
            ],
            np.int64,
        )
        for row in (levels, [*couplings, 0 * levels[0]])
    )
    row = np.full((len(levels) + 2, stay.shape[1]), lowest)
    row[low + 1] = 0
    best = row[low + 1].copy()
    for _ in range(high - low + count - 1):
        row[1:-1] = np.maximum(row[:-2], np.maximum(row[1:-1] + stay, row[2:] + down))
        best = np.maximum(best, row[high + 1])
    return [*map(int, best)]


def _expected_terms(
    ring: Parent, levels: Weights, couplings: Weights, count: int
) -> tuple[float, float]:
    """Return about how many terms the last total has, and the power of the length by which they grow."""
    first = cone(ring, levels[:7], couplings[: min(len(levels), 7) - 1], 0, 0, 13)
    early, late = (max(1, *(f.number_of_terms() for f in first[:n])) for n in (9, 13))
    power = log(late / early) / log(15 / 11)
    return late * ((count + 2) / 15) ** power, power


def parameter_column(
    ring: Parent, levels: Weights, couplings: Weights, low: int, high: int, count: int
) -> list[RingElement]:
    """
    Return what :func:`~sage_motzkin.engine.cone.cone` does, over a polynomial ring.

    EXAMPLES::

        sage: from sage_motzkin.engine.parameters import parameter_column
        sage: from sage_motzkin.engine.cone import cone
        sage: R.<q> = ZZ[]
        sage: data = [sum(q^i for i in range(k + 1)) for k in range(15)], [-q^k for k in range(14)], 0, 2, 25
        sage: parameter_column(R, *data) == cone(R, *data)
        True
    """
    constants, names, fractions = split_ring(ring)
    if count < SHORTEST_PACKED or constants not in (ZZ, QQ) or fractions:
        return cone(ring, levels, couplings, low, high, count)
    if ring.base_ring() is not constants:  # a tower of rings
        to_flat = ring.flattening_morphism()
        column = parameter_column(
            to_flat.codomain(),
            [*map(to_flat, levels)],
            [*map(to_flat, couplings)],
            low,
            high,
            count,
        )
        return [*map(to_flat.section(), column)]
    whole = ring.change_ring(ZZ)
    if len(names) == 1 and max(f.degree() for f in (*levels, *couplings)) < 8 and count < 300:
        return cone(ring, levels, couplings, low, high, count)
    scale = lcm(
        [ZZ.one(), *(c.denominator() for f in (*levels, *couplings) for c in f.coefficients())]
    )
    stay, down = (
        [whole(f * scale**i) for f in row] for i, row in enumerate((levels, couplings), 1)
    )
    factor = _shortener(whole, stay, down)
    stay, down = [f * factor for f in stay], [f * factor**2 for f in down]
    norms = ([sum(map(abs, f.coefficients()), ZZ.zero()) for f in row] for row in (stay, down))
    bound = max(cone(ZZ, next(norms), next(norms), low, high, count))
    packing = Packing.of(_degrees(stay, down, low, high, count), bound)
    terms, power = (
        (packing.slots(), 2) if len(names) == 1 else _expected_terms(ring, levels, couplings, count)
    )
    # Nanoseconds in each cell, and for each term of the result, as measured on the benchmark.
    long, short = (
        sum(f.number_of_terms() for f in (*x[-2:], *y[-1:]))
        for x, y in ((levels, couplings), (stay, down))
    )
    unpacking = (2500 * terms + 600 * packing.slots() * (not factor.is_one())) / len(levels)
    costs = 0.2 * packing.slots() * packing.width * short + unpacking, 8 * terms * long
    if len(names) == 1:  # FLINT's own products suit short dense weights
        costs = 2 * short, max(f.degree() for f in (*levels, *couplings))
    packed = costs[0] * RELUCTANCE <= costs[1]
    wide = 0 if factor.is_one() else count * count.bit_length() // 8  # the division lengthens them
    result = min(terms, packing.slots()) * (90 + packing.width + wide) * (3 + count / (power + 1.5))
    row = len(levels) * (
        packing.slots() * packing.width if packed else terms * (90 + packing.width) / 3
    )
    check_work(
        result + row + 8 * packed * packing.slots() * (packing.width + wide),
        f"{count} totals with parameters",
        fewer(ring),
    )
    if not packed:
        return cone(ring, levels, couplings, low, high, count)

    def multiplier(f: RingElement) -> Any:
        shifts = [(packing.shift(e), c) for e, c in _exponents(f)]
        return _Short(shifts) if len(shifts) <= MOST_SHIFTS else sum(c << s for s, c in shifts)

    totals = cone(ZZ, [*map(multiplier, stay)], [*map(multiplier, down)], low, high, count, True)
    line = PolynomialRing(ZZ, "x_")
    step, divisor, found = (
        line({packing.place(e): c for e, c in _exponents(factor)}),
        line.one(),
        [],
    )
    for i in tracked(range(count), "unpacking", True):
        coefficients, totals[i] = packing.coefficients(totals[i]), None
        if isinstance(ring, PolynomialRing_generic) or not factor.is_one():
            dense = line(coefficients)
            dense, divisor = dense // divisor, divisor * step
            coefficients = (
                {}
                if isinstance(ring, PolynomialRing_generic)
                else dict(filter(itemgetter(1), enumerate(dense.list())))
            )
        total = (
            ring(dense.change_variable_name(names[0]))
            if isinstance(ring, PolynomialRing_generic)
            else ring(packing.terms(coefficients))
        )
        found.append(total if scale == 1 else total / scale**i)
    return found
