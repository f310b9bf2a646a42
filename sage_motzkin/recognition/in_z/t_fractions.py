r"""
T-fractions, `1/(1 - \delta_0 z - c_1 z/(1 - \delta_1 z - \cdots))`, affine on each parity

Each term brings two unknowns, so a series has many T-fractions. Those of the literature [ES2020]_
have integer coefficients, and then so has every tail. Since `(1 - 1/F)/z` is `\delta_0 + c_1 F_1`,
`c_1` divides all the later coefficients of that series, which leaves few choices at each height.
"""

from collections.abc import Iterator
from functools import reduce
from heapq import heappop, heappush
from itertools import count
from operator import itemgetter

from sage.arith.functions import lcm
from sage.arith.misc import divisors
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement

from sage_motzkin._support.rings import converted, split_ring
from sage_motzkin._support.scalars import size_in_words, specialized
from sage_motzkin._support.smallest_rings import holds, parameter_ring
from sage_motzkin.formulas.arithmetic import times
from sage_motzkin.formulas.height_function import in_common_ring
from sage_motzkin.formulas.series_variable import tightened
from sage_motzkin.guessing.candidates import spare_needed
from sage_motzkin.guessing.fitting import Search
from sage_motzkin.recognition.in_z.findings import Finding, SeriesReading
from sage_motzkin.weights.fraction_data import constant
from sage_motzkin.weights.step import StepWeights

#: The numerators that are chosen among divisors; the fourth then follows from them.
CHOSEN_HEIGHTS = 3
#: The terms that the search reads, and the choices that it may try in all.
SEARCHED_TERMS, MOST_CHOICES = 14, 300
#: Polynomials in parameters grow quickly and seldom agree by chance, so the search reads only so
#: many of them, and residues test the others. It tries fewer choices if the square of the size of
#: its last term, in machine words, times the number of choices would pass the second number.
SEARCHED_POLYNOMIALS, MOST_WORK = 7, 5 * 10**6
#: With fewer terms, the eight unknowns leave nothing to check.
FEWEST_TERMS = 9
#: A greater common divisor is not factored.
LARGEST_DIVIDEND = 10**12

#: The pairs `(\delta_h, c_{h+1})` at the first heights.
Pairs = list[tuple[RingElement, RingElement]]


def _remainder(tail: Polynomial, known: int) -> Polynomial:
    """Return `(1 - 1/F)/z`, for a tail of which so many terms are ``known``."""
    return -tail.inverse_series_trunc(known) >> 1


def _divisors(value: RingElement) -> list[RingElement]:
    """Return the divisors of an integer or a polynomial, with both signs."""
    if not value or (value.parent() is ZZ and abs(value) > LARGEST_DIVIDEND):
        return []
    return [sign * value.parent()(c) for c in divisors(value) for sign in (1, -1)]


def _next_pair(pairs: Pairs) -> tuple[RingElement, RingElement]:
    """Return the pair that continues those of its parity as an affine function."""
    delta, c = (2 * x - y for x, y in zip(pairs[-2], pairs[-4]))
    return delta, c


def _continued(pairs: Pairs, tail: Polynomial, known: int) -> Pairs | None:
    """Return the pairs as far as the terms reach, if each is the next of its parity."""
    pairs = [*pairs]
    for left in range(known, 1, -1):
        delta, c = _next_pair(pairs)
        rest = _remainder(tail, left) - delta
        if not c or rest[0] != c or not all(map(c.divides, rest)):
            return None
        pairs.append((delta, c))
        tail = rest // c
    return pairs


def _solutions(series: Polynomial, size: int) -> Iterator[Pairs]:
    """Yield the T-fractions that give ``size`` terms of a series."""
    # A numerator is seldom much smaller than the common divisor, so those choices come first.
    waiting, numbers = [(1, 0, Pairs(), series)], count(1)
    for _ in range(min(MOST_CHOICES, MOST_WORK // size_in_words(series[size - 1]) ** 2)):
        if not waiting:
            return
        cost, _, pairs, tail = heappop(waiting)
        known = size - len(pairs)
        if len(pairs) > CHOSEN_HEIGHTS:
            yield from filter(None, [_continued(pairs, tail, known)])
            continue
        rest = _remainder(tail, known)
        # The next tail starts with 1 + (delta + c)*z, and that sum is affine on each parity too.
        total = 2 * sum(pairs[2]) - sum(pairs[0]) if len(pairs) == CHOSEN_HEIGHTS else 0
        common = reduce(lambda x, y: x.gcd(y), rest.list()[1:], 0 * rest[0])
        for c in [rest[1] // total] if total else _divisors(common):
            if c and c.divides(common):
                cofactor = 1 if total else abs(specialized(common // c))
                choice = [*pairs, (rest[0] - c, c)], (rest - rest[0] + c) // c
                heappush(waiting, (cost * cofactor, next(numbers), *choice))


def _extended(pairs: Pairs, reading: SeriesReading, size: int) -> Pairs | None:
    """Return the pairs that ``size`` terms fix, if their continuation gives the residues of those terms."""
    pairs, ring = [*pairs], reading.residues[0].parent()["z"]
    while len(pairs) < size - 1:
        pairs.append(_next_pair(pairs))
    tail = ring.one()
    for delta, c in (map(reading.data.residue, pair) for pair in reversed(pairs)):
        tail = (1 - ((delta + c * tail) << 1)).inverse_series_trunc(size)
    return pairs if tail.padded_list(size) == reading.residues[:size] else None


def _grows_fast(terms: list[RingElement]) -> bool:
    """Return whether integers gain more bits in their second half; a slope makes them grow like `n!`."""
    half = (len(terms) - 1) // 2
    middle, last = (max(map(abs, terms[: i + 1])) for i in (half, 2 * half))
    return bool(last > middle**2)


def fitted_t_fraction(reading: SeriesReading) -> Finding | None:
    """Return the simplest T-fraction of a reading that enough terms confirm."""
    length, names = min(len(reading.residues), SEARCHED_TERMS), split_ring(reading.field)[1]
    if length < FEWEST_TERMS:
        return None
    terms = reading.first_terms(SEARCHED_POLYNOMIALS if names else length)
    ring = parameter_ring(ZZ, names)
    stretch = 1 if names else lcm([x.denominator() for x in terms[:3]])  # it clears small fractions
    whole = [x * stretch**n for n, x in enumerate(terms)]
    if not holds(ring, whole):
        return None
    whole = [converted(ring, x) for x in whole]
    if not (names or _grows_fast(whole)):  # with no slope the series is quadratic
        return None
    findings = []
    solutions: Iterator[Pairs | None] = _solutions(ring["z"](whole), len(terms))
    if len(terms) < length:
        solutions = (_extended(pairs, reading, length) for pairs in solutions if pairs)
    for pairs in filter(None, solutions):
        columns = [[reading.field(x) / stretch for x in column] for column in zip(*pairs)]
        patterns = [p for x in columns if (p := Search().pattern([*map(reading.data.residue, x)]))]
        # Each height brings one term, so the deltas are not confirmed apart from the numerators.
        unknowns = 1 + sum(p.unknowns() for p in patterns)
        if len(patterns) == 2 and len(reading.residues) - unknowns >= spare_needed(unknowns):
            findings.append((sum(p.size() for p in patterns), unknowns, patterns, columns))
    if not findings:
        return None
    size, unknowns, patterns, columns = min(findings, key=itemgetter(0))
    z = constant(PolynomialRing(ZZ, "z").gen() ** reading.spacing)
    functions = (tightened(p.function(x, reading.field)) for p, x in zip(patterns, columns))
    delta, c, z = in_common_ring([*functions, z])
    return Finding(StepWeights(times(c, z), times(delta, z), 1), reading.scale, unknowns, size)
