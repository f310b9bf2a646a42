"""
Rational and quadratic series, as fractions that end at once or have the period 1

Neither needs a Hankel determinant to be nonzero. But any series agrees with its convergents, and
one with growing exponents does so for many terms. So a term confirms an equation only if no
such gap explains it.
"""

from collections.abc import Iterable
from functools import partial
from itertools import accumulate
from operator import itemgetter

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.relations import RESIDUES, first_relation, residue, series_relation
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin.formulas.series_variable import tightened
from sage_motzkin.guessing.candidates import spare_needed
from sage_motzkin.guessing.residues import height_bits
from sage_motzkin.recognition.in_z.findings import Finding, SeriesReading
from sage_motzkin.series.coefficients import primitive
from sage_motzkin.weights.fraction_data import constant
from sage_motzkin.weights.step import StepWeights

#: The terms that a quadratic equation is fitted on.
QUADRATIC_TERMS = 72
#: With fewer terms than this, the series is also tried times these powers of `z`, or over them.
FEW_TERMS, SHIFTS = 45, (0, -1, 1, -2, 2)
#: The numerators of the C-fraction that must lie among the terms that confirm a quadratic equation.
SPARE_LEVELS = 3
#: The spare terms must be this many times as many as any earlier gap holds.
GAP_FACTOR = 2
#: Terms that gain under half a bit each, such as floor(n*sqrt(2)), pass for rational ones for long.
#: They need the square of the unknowns over this to spare.
SLOW_SHARE = 36


def _spread(p: Polynomial, spacing: int) -> RingElement:
    """Return a polynomial at ``z^spacing``, in the least ring of `z` and its parameters."""
    value = rational_functions({*split_ring(p.base_ring())[1], "z"})(p(p.parent().gen() ** spacing))
    return tightened(constant(value))(0)


def _pade_degrees(residues: list[RingElement]) -> list[tuple[int, int, int]]:
    """Return the spare terms and the two degrees of each Padé approximant, by Euclid's algorithm."""
    ring, N, found = residues[0].parent()["z"], len(residues), []
    before, top = ring.one() << N, ring(residues)
    while top:
        found.append((before.degree() - top.degree() - 1, top.degree(), N - before.degree()))
        before, top = top, before % top
    return found


def _last_gap(reading: SeriesReading) -> int:
    """Return the greatest of the last exponents of the C-fraction."""
    return max((e for _, e in reading.levels[-SPARE_LEVELS:]), default=0)


def fitted_rational(reading: SeriesReading) -> Finding | None:
    """Return the rational series of a reading that has the most terms to spare, if they are enough."""
    if not reading.is_first:
        return None
    (spare, above, below), *others = sorted(_pade_degrees(reading.residues), reverse=True)
    unknowns = above + below + 1
    gap = max(_last_gap(reading), others[0][0] if others else 0)
    if spare < max(spare_needed(unknowns // 2), GAP_FACTOR * gap + 2):
        return None
    is_slow = (
        not split_ring(reading.field)[1]
        and max(map(height_bits, reading.data.terms)) < len(reading.terms) / 2
    )
    if is_slow and spare < unknowns**2 // SLOW_SHARE:
        return None

    def lagged(
        terms: list[RingElement], lags: Iterable[int], rows: Iterable[int]
    ) -> list[list[RingElement]]:
        padded = [*terms, *[0 * terms[0]] * below]  # a negative index reads a zero
        return [[padded[above + 1 + row - lag] for row in rows] for lag in lags]

    residues = lagged(reading.residues, range(below + 1), range(below + 1))
    relation = first_relation(reading.field, residues, partial(lagged, reading.terms))
    if relation is None or 0 not in relation:
        return None
    ring = reading.field["z"]
    bottom = ring(relation) * ~relation[0]
    top = bottom._mul_trunc_(ring(reading.terms), above + 1) * reading.scale
    rule = StepWeights(0, _spread(1 - bottom, reading.spacing), 1)
    return Finding(rule, _spread(top, reading.spacing), unknowns, unknowns)


def _powers(ring: Parent, terms: list[RingElement], shift: int, N: int) -> list[Polynomial]:
    """Return ``N`` terms of 1, `H` and `H^2`, where `H` is the series times ``z^shift``, with no pole."""
    H = (ring(terms) << shift).truncate(N)
    return [ring.one(), H, H._mul_trunc_(H, N)]


def _quadratic_equation(reading: SeriesReading, shift: int) -> tuple[int, list[Polynomial]] | None:
    """Return the number of terms that fix an equation `C + BH + AH^2 = 0`, and its coefficients."""
    terms = reading.terms[:QUADRATIC_TERMS]
    size, ring = len(terms) + shift, reading.field["z"]
    residues = _powers(RESIDUES["z"], [*map(residue, terms)], shift, size)
    found = series_relation(ring, residues, partial(_powers, ring, terms, shift), size, size=size)
    if found is None or not found[2]:
        return None
    return max(3 * p.degree() + i for i, p in enumerate(found) if p) - shift, found


def fitted_quadratic(reading: SeriesReading) -> Finding | None:
    """Return the fraction of period 1 of a reading, if enough terms confirm a quadratic equation."""
    if not reading.is_first or not reading.residues[0].parent().is_finite():
        return None
    count = len(reading.residues)
    shifts = [shift for shift in SHIFTS if count + shift > 0] if count < FEW_TERMS else [0]
    equations = [
        (*found, shift) for shift in shifts if (found := _quadratic_equation(reading, shift))
    ]
    if not equations:
        return None
    fitted, (C, B, A), shift = min(equations, key=itemgetter(0))
    levels = sum(place >= fitted for place in accumulate(e for _, e in reading.levels))
    if (
        count - fitted < max(spare_needed(fitted), GAP_FACTOR * _last_gap(reading) + 2)
        or levels < SPARE_LEVELS
    ):
        return None
    skipped, (B, A) = max(-shift, 0), (B << max(shift, 0), A << 2 * max(shift, 0))
    # First terms are removed until A vanishes at 0 and B does not. Then AH = -AC/(B + AH).
    for term in reading.terms[skipped:]:
        A, B, C = primitive([A, B, C])[0]
        if B[0] and not A[0]:
            break
        skipped, (A, B, C) = (
            skipped + 1,
            (A << 2, (B + 2 * term * A) << 1, C + term * (B + term * A)),
        )
    else:
        return None
    if not C:  # the residues agreed by chance, and the exact equation has the solution 0
        return None
    A, B, C = (p * ~B[0] for p in (A, B, C))
    up, level, top = (_spread(p, reading.spacing) for p in (A * C, 1 - B, -C * reading.scale))
    return Finding(StepWeights(up, level, 1), top, fitted, fitted, skipped)
