"""The search through the readings of a sequence."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement, Vector
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.rings import CONVERSION_ERRORS, lowered, split_ring
from sage_motzkin._support.steps import listed
from sage_motzkin.engine.moments import jacobi_data
from sage_motzkin.formulas.fitting import Fit, fit
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.reading import read_weight
from sage_motzkin.jacobi.conversions import stieltjes
from sage_motzkin.recognition.match import RuleMatch
from sage_motzkin.recognition.splitting import assembled, split
from sage_motzkin.recognition.triangles import flattened, triangle_matches
from sage_motzkin.weights.step import modulo

#: With fewer terms or rows, the general affine rule is not confirmed, so it cannot be ruled out.
LEAST_TERMS, LEAST_ROWS = 9, 5
#: Rules are fitted on this many terms, and checked on all.
FITTED_TERMS = 64
MOST_DROPPED = 2
#: The modulus of the quick check.
PRIME = 2**61 - 1


class Candidate(NamedTuple):
    """Fits to the Jacobi data of one reading."""

    drop: int
    step: int
    level: Fit
    coupling: Fit

    def size(self) -> int:
        """Return the number of terms that were dropped or needed."""
        return self.drop + 1 + self.coupling.size() + self.level.size()

    def kind(self) -> int:
        """Return 0 for an affine rule, 1 if only its floor differs, and 2 otherwise."""
        if self.level.degree() > 1 or self.coupling.degree() > 2:
            return 2
        return int(bool(self.level.head or self.coupling.head))


def _candidates(terms: Sequence[RingElement], field: Parent, drop: int) -> Iterator[Candidate]:
    """Yield the confirmed fits to the terms after the first ``drop``, as all returns and as every other."""
    moments = terms[drop:]
    if len(moments) < 3 or not moments[0]:
        return
    try:
        levels, couplings = jacobi_data(field, moments)
    except ValueError:
        return
    # Terms past the end of a fraction confirm whatever passes through its coefficients.
    ended = not couplings[-1]
    beyond = len(moments) - 1 - len(levels) - len(couplings)
    level, coupling = fit(levels), fit(couplings)
    if (ended and beyond) or (level.spare and coupling.spare):
        yield Candidate(drop, 1, level, coupling)
    try:
        c = stieltjes(
            field, levels.__getitem__, lambda h: couplings[h - 1], len(moments) - 1 - beyond
        )
    except ValueError:
        return
    c = c[: c.index(0) + 1] if 0 in c else c
    coupling = fit(c)
    if coupling.spare or (ended and len(moments) - 1 > len(c) and beyond):
        yield Candidate(drop, 2, Fit([], [], 0), coupling)


def _specialized(terms: Sequence[RingElement], ring: Parent) -> list[RingElement] | None:
    """Return the terms at one value of their parameters, if they have any."""
    constants, names, _ = split_ring(ring)
    point = {name: Integer(1009 + 2000 * i * i).next_prime() for i, name in enumerate(names)}
    try:
        return [constants.fraction_field()(term(**point)) for term in terms] if names else None
    except CONVERSION_ERRORS:
        return None


def _fitted(
    terms: Sequence[RingElement], numbers: list[RingElement] | None, ring: Parent, drop: int
) -> tuple[list[Candidate], int]:
    """
    Return the candidates of one reading, and the number of terms that they are known to give.

    With parameters, a wrong reading makes huge fractions, so their ``numbers`` go first.
    """
    if numbers is not None:
        found = list(_candidates(numbers, numbers[0].parent(), drop))
        needs = [(3 - c.step) * (max(c.level.size(), c.coupling.size()) + 1) for c in found]
        terms = terms[: drop + 1 + max(needs, default=0)]
    return list(_candidates(terms, ring.fraction_field(), drop)), len(terms)


def _match(found: Candidate, terms: Sequence[RingElement], ring: Parent) -> RuleMatch:
    """Return a candidate with the simplest split of its couplings."""
    field = ring.fraction_field()
    up, down = split(found.coupling.function(field), affine=found.kind() < 2)
    rule = assembled([up, found.level.function(field).inside(up.ring), down], ring)
    dropped, scale = tuple(terms[: found.drop]), terms[found.drop]
    return RuleMatch(rule, dropped, scale, found.step, "returns", len(terms) - found.size())


def _agrees_modulo(match: RuleMatch, residues: list[RingElement]) -> bool | None:
    """Return whether a match gives ``residues``, or ``None`` if it has no residues."""
    try:
        reduced = replace(
            match, weights=modulo(match.weights, PRIME), scale=residues[len(match.dropped)]
        )
    except ValueError:
        return None
    return reduced.terms(len(residues))[len(match.dropped) :] == residues[len(match.dropped) :]


def _read(terms: list[Any]) -> tuple[list[RingElement], Parent]:
    """Return the terms in one exact ring of characteristic zero."""
    if all(isinstance(term, (int, Integer)) for term in terms):
        return [*map(ZZ, terms)], ZZ
    given: HeightFunction = read_weight(terms, "terms")
    values, ring = list[Any](given.head), given.ring
    if ring is SR:
        names = sorted({str(v) for value in values for v in value.variables()})
        for ring in (PolynomialRing(base, names) if names else base for base in (ZZ, QQ)):
            values = lowered(ring, values)
            if values[0].parent() is ring:
                return values, ring
        raise ValueError(
            "symbolic terms must be rational polynomials; convert them to an exact ring"
        )
    if not ring.is_exact() or ring.characteristic():
        raise ValueError(
            f"terms in {ring} cannot confirm a rule; give integers, fractions or polynomials"
        )
    return values, ring


def recognize(terms: Iterable[Any]) -> list[RuleMatch]:
    r"""
    Return the step rules that give ``terms``, as a list of :class:`RuleMatch`, best first.

    The weights are polynomials in `k`, perhaps with other values at the floor.
    Up to two leading terms may be dropped, the rest may have a common factor,
    and they may be `W_0, W_2, W_4, \ldots`. The levels and the couplings must each
    be confirmed by a term that was not needed to fit them. The best match needs
    the fewest terms.

    INPUT:

    - ``terms`` -- exact numbers or polynomials; or the rows of a triangle

    EXAMPLES::

        sage: from sage_motzkin import recognize
        sage: match = recognize([1, 1, 2, 5, 15, 52, 203, 877, 4140, 21147])[0]; match
        a(n) = W(n) with up(k) = k + 1, level(k) = k + 1, down(k) = 1; confirmed by 5 terms
        sage: match.terms(13)[-1], bell_number(12)
        (4213597, 4213597)
        sage: recognize(primes_first_n(20))
        []
        sage: recognize([1, 2, 3, 7])
        Traceback (most recent call last):
        ...
        ValueError: too few terms: 4 confirm no rule, and 9 are needed to rule out an affine one

    The rows of a triangle tell the up weights from the down weights::

        sage: recognize([[1], [0, 1], [1, 0, 2], [0, 5, 0, 6], [5, 0, 28, 0, 24]])
        [T(n, k) = w(n, k) with up(k) = k + 1, level(k) = 0, down(k) = k + 1; confirmed by 9 terms]
    """
    if isinstance(terms, (str, bytes)):
        raise TypeError("terms must be a list, not text; read_sequence() reads a file")
    given = listed(terms, "a list of terms or of rows")
    if given and all(isinstance(row, (list, tuple, Vector)) for row in given):
        matches = triangle_matches(*_read(flattened(given)), "rows")
        least, unit = LEAST_ROWS, "rows"
    else:
        matches = _sequence_matches(*_read(given))
        least, unit = LEAST_TERMS, "terms"
    if not matches and len(given) < least:
        raise ValueError(
            f"too few {unit}: {len(given)} confirm no rule, and {least} are needed to rule out "
            "an affine one"
        )
    return matches


def _sequence_matches(terms: list[RingElement], ring: Parent) -> list[RuleMatch]:
    """Return the matches of all readings, best first."""
    ranked, fitted = [], terms[:FITTED_TERMS]
    numbers = _specialized(fitted, ring)
    for drop in range(MOST_DROPPED + 1 if terms else 0):
        candidates, known = _fitted(fitted, numbers, ring, drop)
        for c in candidates:
            ranked.append(((c.size() + (terms[drop] != 1), c.kind(), drop, c.step), c, known))
    matches: list[RuleMatch] = []
    residues: list[RingElement] = []
    for _, candidate, known in sorted(ranked, key=lambda entry: entry[0]):
        match = _match(candidate, terms, ring)
        agrees: bool | None = known == len(terms) or None
        # Once one rule is known to give every term, the residues tell whether another is the same.
        if not agrees and matches and ring is ZZ:
            residues = residues or [*map(Zmod(PRIME), terms)]
            agrees = _agrees_modulo(match, residues)
        if agrees or (agrees is None and match.terms(len(terms)) == terms):
            matches.append(match)
    return matches + (triangle_matches(terms, ring, "flat") if len(terms) >= 15 else [])
