r"""
A column whose weights are polynomials in a few parameters, counted in packed integers

Weights such as `[k]_q` are long, and short once multiplied by `1 - q`. Multiplying every step
by such a factor multiplies the total of length `n` by its `n`-th power, which is divided out at
the end. A product by a short weight is then a few shifts and additions.
"""

from collections.abc import Iterator
from itertools import combinations
from math import log
from operator import itemgetter
from typing import Any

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

from sage_motzkin._support.memory import ELEMENT_BYTES, check_work, fewer
from sage_motzkin._support.progress import tracked
from sage_motzkin._support.rings import split_ring
from sage_motzkin.engine.cone import Window, cone
from sage_motzkin.engine.packing import Packing

#: Shorter columns are not packed, and neither are those that are not expected to gain this factor.
SHORTEST_PACKED, RELUCTANCE = 20, 1.2
#: A weight with more terms is multiplied as one integer.
MOST_SHIFTS = 24
#: In one variable, FLINT's own products win on weights of a lower degree in a shorter column.
LEAST_DEGREE, LONG_COLUMN = 8, 300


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


def _shortener(window: Window) -> RingElement:
    """Return 1 or a difference of two variables or of 1 and one, whichever leaves the fewest terms."""
    ring, levels, couplings, _, _ = window
    factors = [ring.one(), *(a - b for a, b in combinations([ring.one(), *ring.gens()], 2))]

    def length(f: RingElement) -> int:
        short = [*(x * f for x in levels[-3:]), *(x * f * f for x in couplings[-3:])]
        return sum(x.number_of_terms() for x in short) * (1 if f.is_one() else 2)

    return min(factors, key=length)


def _degrees(window: Window, count: int) -> list[int]:
    """Return the greatest degree of the totals in each variable, by the recurrence with maxima."""
    (ring, levels, couplings, low, high), lowest = window, -(2**40)

    def degrees(f: RingElement) -> list[int]:
        if not f:
            return [lowest] * int(ring.ngens())
        return [f.degree()] if isinstance(f, Polynomial) else [*f.degrees()]

    stay = np.array([*map(degrees, levels)], np.int64)
    down = np.array([*map(degrees, [*couplings, ring.zero()])], np.int64)
    row = np.full((len(levels) + 2, stay.shape[1]), lowest)
    row[low + 1] = 0
    best = row[low + 1].copy()
    for _ in range(high - low + count - 1):
        row[1:-1] = np.maximum(row[:-2], np.maximum(row[1:-1] + stay, row[2:] + down))
        best = np.maximum(best, row[high + 1])
    return [*map(int, best)]


def _expected_terms(window: Window, count: int) -> tuple[float, float]:
    """Return about how many terms the last total has, and the power of the length by which they grow."""
    levels = window.levels[:7]
    first = cone(Window(window.ring, levels, window.couplings[: len(levels) - 1]), 13)
    early, late = (max(1, *(f.number_of_terms() for f in first[:n])) for n in (9, 13))
    power = log(late / early) / log(15 / 11)
    return late * ((count + 2) / 15) ** power, power


def _terms_per_cell(window: Window) -> int:
    """Return about how many terms the weights have by which one cell is multiplied."""
    return sum(f.number_of_terms() for f in (*window.levels[-2:], *window.couplings[-1:]))


def _packing_pays(
    window: Window, short: Window, packing: Packing, count: int, factor: RingElement
) -> bool:
    """Return whether packed counting is expected to be faster; raise if the choice has no room."""
    heights, slots = len(window.levels), packing.slots()
    if window.ring.ngens() == 1:
        terms, growth = float(slots), 2.0
        packed_cost = 2.0 * _terms_per_cell(short)
        plain_cost = max(f.degree() for f in (*window.levels, *window.couplings))
    else:  # nanoseconds in each cell, as measured on the benchmark
        terms, growth = _expected_terms(window, count)
        unpacking = (2500 * terms + 600 * slots * (not factor.is_one())) / heights
        packed_cost = 0.2 * slots * packing.width * _terms_per_cell(short) + unpacking
        plain_cost = 8 * terms * _terms_per_cell(window)
    pays = bool(packed_cost * RELUCTANCE <= plain_cost)

    # Dividing by the factor lengthens the coefficients on the way.
    width = packing.width + (0 if factor.is_one() else count * count.bit_length() // 8)
    result = min(terms, slots) * (ELEMENT_BYTES + width) * (3 + count / (growth + 1.5))
    cell = slots * packing.width if pays else terms * (ELEMENT_BYTES + packing.width) / 3
    size = result + heights * cell + 8 * pays * slots * width
    check_work(size, f"{count} totals with parameters", fewer(window.ring))
    return pays


def _unpacked(
    totals: list[Any], packing: Packing, factor: RingElement, ring: Parent
) -> Iterator[RingElement]:
    """Yield packed totals as polynomials, each divided by its power of ``factor``."""
    line = PolynomialRing(ZZ, ring.variable_names()[0])  # the powers of its variable are the slots
    step, divisor = line({packing.place(e): c for e, c in _exponents(factor)}), line.one()
    for i in tracked(range(len(totals)), "unpacking", True):
        coefficients, totals[i] = packing.coefficients(totals[i]), None  # this frees the memory
        if isinstance(ring, PolynomialRing_generic):
            yield ring(line(coefficients) // divisor)
        elif factor.is_one():
            yield ring(packing.terms(coefficients))
        else:
            divided = enumerate((line(coefficients) // divisor).list())
            yield ring(packing.terms(dict(filter(itemgetter(1), divided))))
        divisor *= step


def parameter_column(window: Window, count: int) -> list[RingElement]:
    """
    Return what :func:`~sage_motzkin.engine.cone.cone` does, over a polynomial ring.

    EXAMPLES::

        sage: from sage_motzkin.engine.parameters import parameter_column
        sage: from sage_motzkin.engine.cone import Window, cone
        sage: R.<q> = ZZ[]
        sage: window = Window(R, [sum(q^i for i in range(k + 1)) for k in range(15)], [-q^k for k in range(14)], 0, 2)
        sage: parameter_column(window, 25) == cone(window, 25)
        True
    """
    ring, weights = window.ring, [*window.levels, *window.couplings]
    constants, names, fractions = split_ring(ring)
    if count < SHORTEST_PACKED or constants not in (ZZ, QQ) or fractions:
        return cone(window, count)
    if ring.base_ring() is not constants:  # a tower of rings
        to_flat = ring.flattening_morphism()
        flat = window.mapped(to_flat.codomain(), lambda f, _: to_flat(f))
        return [*map(to_flat.section(), parameter_column(flat, count))]
    if len(names) == 1 and max(f.degree() for f in weights) < LEAST_DEGREE and count < LONG_COLUMN:
        return cone(window, count)

    whole = ring.change_ring(ZZ)
    scale = lcm([ZZ.one(), *(c.denominator() for f in weights for c in f.coefficients())])
    cleared = window.mapped(whole, lambda f, steps: whole(f * scale**steps))
    factor = _shortener(cleared)
    short = cleared.mapped(whole, lambda f, steps: f * factor**steps)
    norms = short.mapped(ZZ, lambda f, _: sum(map(abs, f.coefficients()), ZZ.zero()))
    packing = Packing.of(_degrees(short, count), max(cone(norms, count)))
    if not _packing_pays(window, short, packing, count, factor):
        return cone(window, count)

    def multiplier(f: RingElement, _: int) -> Any:
        shifts = [(packing.shift(e), c) for e, c in _exponents(f)]
        return _Short(shifts) if len(shifts) <= MOST_SHIFTS else sum(c << s for s, c in shifts)

    totals = _unpacked(cone(short.mapped(ZZ, multiplier), count, heavy=True), packing, factor, ring)
    return [total if scale == 1 else total / scale**i for i, total in enumerate(totals)]
