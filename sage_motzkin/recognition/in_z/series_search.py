"""The search for a fraction in `z`, through the readings of a sequence and the kinds of fraction."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from math import gcd
from operator import itemgetter

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.rings import split_ring
from sage_motzkin.guessing.patterns import NO_EXACT_FIT
from sage_motzkin.guessing.residues import ReducedTerms, reduced_terms
from sage_motzkin.recognition.in_z.algebraic_series import fitted_quadratic, fitted_rational
from sage_motzkin.recognition.in_z.c_fractions import fitted_c_fraction
from sage_motzkin.recognition.in_z.findings import Finding, SeriesReading
from sage_motzkin.recognition.in_z.t_fractions import fitted_t_fraction
from sage_motzkin.recognition.match import RuleMatch

#: The kinds that are tried. Of two descriptions of one length, the earlier kind is taken.
KINDS = [fitted_c_fraction, fitted_rational, fitted_t_fraction, fitted_quadratic]
#: The terms that are fitted; all are checked.
SERIES_TERMS = 400
#: So many first terms that are not zero may stand outside the fraction.
MOST_SKIPPED = 2


def series_readings(data: ReducedTerms) -> Iterator[SeriesReading]:
    """Yield the readings that start at one of the first terms that are not zero, or before them."""
    places = [i for i, x in enumerate(data.residues) if x]
    for count, drop in enumerate(places[: MOST_SKIPPED + 1]):
        spacing = gcd(*(i - drop for i in places if i > drop)) or 1
        yield SeriesReading(data, drop, spacing, not count)
    if places:
        yield SeriesReading(data, -1, 1, False)


def _match(reading: SeriesReading, found: Finding, terms: list[RingElement]) -> RuleMatch:
    """Return a finding as a match."""
    dropped = terms[: max(reading.drop, 0) + reading.spacing * found.skipped]
    confirmed = len(range(reading.drop, len(terms), reading.spacing)) - found.fitted
    missing = int(reading.drop < 0)
    return RuleMatch(
        found.rule, tuple(dropped), found.scale, 1, "series", confirmed, missing=missing
    )


def series_matches(terms: list[RingElement], ring: Parent) -> list[RuleMatch]:
    """Return the simplest fraction in `z` that gives the terms, if one is found."""
    constants, names, _ = split_ring(ring)
    if "z" in names or constants not in (ZZ, QQ):
        return []
    readings = [*series_readings(reduced_terms(terms[:SERIES_TERMS], ring))]
    found = []
    for kind, reading in product(KINDS, readings):
        with suppress(*NO_EXACT_FIT):
            if finding := kind(reading):
                match = _match(reading, finding, terms)
                if match.terms(len(terms)) == terms:
                    found.append((finding.size + readings.index(reading), match))
    return [min(found, key=itemgetter(0))[1]] if found else []
