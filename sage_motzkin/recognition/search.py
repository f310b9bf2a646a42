"""The search through the readings of a sequence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from math import gcd
from operator import itemgetter
from random import Random
from typing import Any

from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import TermsLike
from sage_motzkin._support.arguments import integer
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.letter_swap import LetterSwap, names_in
from sage_motzkin._support.relations import has_several_parameters
from sage_motzkin._support.rings import converted, split_ring
from sage_motzkin._support.scalars import as_element, is_foreign
from sage_motzkin._support.smallest_rings import smallest_ring, usual_rings
from sage_motzkin._support.term_lists import first_index, in_one_ring, term_list
from sage_motzkin.formulas.weight_input import LISTS, read_constant
from sage_motzkin.guessing.candidates import Candidate, Shape, candidates, spare_needed
from sage_motzkin.guessing.patterns import NO_EXACT_FIT
from sage_motzkin.guessing.readings import Reading
from sage_motzkin.guessing.residues import ReducedTerms, reduced_terms
from sage_motzkin.proofs.sources.source_input import given_source, with_polynomial_equation
from sage_motzkin.recognition.from_sources import source_matches
from sage_motzkin.recognition.in_z.series_search import series_matches
from sage_motzkin.recognition.match import RuleMatch
from sage_motzkin.recognition.triangles import triangle_matches, triangle_rows
from sage_motzkin.weights.step import modulo, triple

#: With fewer terms or rows, the general affine rule is not confirmed, so it cannot be ruled out.
LEAST_TERMS, LEAST_ROWS = 9, 5
#: Rules are fitted on this many terms, and checked on all.
FITTED_TERMS = 64
#: So many first terms may stand outside the rule.
MOST_DROPPED = 2
#: A flat list needs five rows to be read as a triangle, and six to be read as polynomials.
LEAST_TRIANGLE, LEAST_POLYNOMIALS = 15, 21
#: The modulus of the check on the later terms of all matches but the best.
CHECKING_PRIME = 2**61 - 1


def _readings(terms: Sequence[RingElement]) -> Iterator[Reading]:
    """Yield the readings that the zeros among ``terms`` allow."""
    places = [i for i, x in enumerate(terms) if x]
    for drop in sorted({*range(MOST_DROPPED + 1), *places[:1]} & {*places}):
        yield Reading(drop)
        spacing = gcd(*(i - drop for i in places if i > drop))
        if spacing > 1 and len(terms) > drop + 3 * spacing:
            yield Reading(drop, spacing)
    if places:
        yield Reading(-1)


def _agrees_modulo(match: RuleMatch, residues: list[RingElement]) -> bool | None:
    """Return whether a match gives ``residues``, or ``None`` if it has no residues."""
    try:
        weights = modulo(match.weights, CHECKING_PRIME, returns=True)
        found = replace(match, weights=weights, scale=residues[0].parent()(match.scale))
        return found.terms(len(residues))[len(match.dropped) :] == residues[len(match.dropped) :]
    except (DoesNotExist, ZeroDivisionError):
        return None


def _agrees_at_a_point(match: RuleMatch, terms: list[RingElement]) -> bool | None:
    """Return whether a match gives ``terms`` at one value of the parameters, if it has one there."""
    generator, names = Random(0), terms[0].parent().variable_names()
    point = {name: ZZ(generator.randrange(CHECKING_PRIME)) for name in names}
    try:
        own = triple(match.weights).names()
        weights = match.weights.subs(**{name: x for name, x in point.items() if name in own})
        found = replace(match, weights=weights, scale=converted(QQ, match.scale(*point.values())))
        later = slice(len(match.dropped), None)
        return found.terms(len(terms))[later] == [x(*point.values()) for x in terms[later]]
    except (DoesNotExist, ZeroDivisionError):
        return None


def _ranked(data: ReducedTerms) -> list[tuple[Reading, Candidate]]:
    """Return the candidates of all readings, with the shortest description first."""
    found, has_parameters = [], bool(split_ring(data.ring)[1])
    for reading in _readings(data.residues):
        moments = reading.moments(data.residues)
        for c in candidates(moments, data.search, has_parameters):
            needed = spare_needed(c.unknowns()) + (not has_parameters)
            if reading.is_unusual() and c.spare(len(moments)) < needed:
                continue
            if c.step == reading.spacing == 2:  # that rule gives the zeros by itself
                continue
            size = c.size() + abs(reading.drop) + (moments[0] != 1) + (reading.spacing > 1)
            rank = size, c.shape(), reading.drop < 0, reading.drop, not c.is_usual_form()
            found.append((rank, reading, c))
    ranked = [(reading, c) for _, reading, c in sorted(found, key=itemgetter(0))]
    # Affine rules have the closed forms, so one that is the shortest polynomial rule leads.
    for i, (reading, c) in enumerate(ranked):
        if c.shape() is not Shape.GENERAL and not reading.is_unusual():
            if c.shape() is Shape.AFFINE:
                ranked.insert(0, ranked.pop(i))
            break
    return ranked


def _match(reading: Reading, found: Candidate, data: ReducedTerms, size: int) -> RuleMatch | None:
    """Return the exact form of a candidate, if it has one that is defined at every height."""
    moments = reading.moments(data.terms)
    try:
        rule = found.rule(moments, data.ring)
    except NO_EXACT_FIT:
        return None
    w = triple(rule)
    if found.shape() is Shape.GENERAL:
        poles = [pole for f in w if isinstance(pole := f.first_pole(), int)]
        if poles and min(poles) < (w.depth() or Infinity):
            return None
    total = size + 1 if reading.drop < 0 else len(range(reading.drop, size, reading.spacing))
    dropped, missing = tuple(data.terms[: max(reading.drop, 0)]), int(reading.drop < 0)
    match = RuleMatch(rule, dropped, moments[0], found.step, "returns", found.spare(total))
    return replace(match, spacing=reading.spacing, missing=missing)


def _sequence_matches(terms: list[RingElement], ring: Parent) -> list[RuleMatch]:
    """Return the matches of all readings of ``terms`` as moments, best first."""
    data = reduced_terms(terms[:FITTED_TERMS], ring)
    matches = list[RuleMatch]()
    residues = list[Any]()
    for reading, candidate in _ranked(data) if terms else ():
        if (match := _match(reading, candidate, data, len(terms))) is None:
            continue
        agrees = None
        # Once one rule is known to give every term, the residues tell whether another is the same.
        if matches and ring is ZZ and len(terms) > FITTED_TERMS:
            residues = residues or [*map(Zmod(CHECKING_PRIME), terms)]
            agrees = _agrees_modulo(match, residues)
        # Counting with quotients of several parameters takes seconds for each rule.
        if any(map(has_several_parameters, (ring, match.weights.base_ring()))):
            agrees = _agrees_at_a_point(match, terms)
        if agrees or (agrees is None and match.terms(len(terms)) == terms):
            matches.append(match)
    return matches


def _polynomial_matches(
    rows: list[list[RingElement]], ring: Parent, layout: str, rest: Sequence[RingElement] = ()
) -> list[RuleMatch]:
    """Return the matches of rows as polynomials; ``rest`` starts the next row."""
    if ring not in (ZZ, QQ) or len(rows) < 4 or not any(any(row[1:]) for row in rows):
        return []
    polynomials, widths, matches = PolynomialRing(ring, "q"), tuple(map(len, rows)), []
    for found in _sequence_matches([*map(polynomials, rows)], polynomials):
        confirmed = sum(widths[len(rows) - found.confirmed :]) + len(rest)
        match = replace(found, layout=layout, confirmed=confirmed, widths=widths)
        if not rest or match.terms(sum(widths) + len(rest))[sum(widths) :] == list(rest):
            matches.append(match)
    return matches


def _row_matches(given: list[Any]) -> list[RuleMatch]:
    """Return the matches of a list of rows."""
    entries, ring = exact_terms([*chain(*given)])
    stream = iter(entries)
    rows = [[*islice(stream, len(row))] for row in given]
    wide = next((n for n, row in enumerate(rows) if any(row[n + 1 :])), None)
    padded = ([*row, *[ring.zero()] * (n + 1)][: n + 1] for n, row in enumerate(rows))
    found = triangle_matches([*chain(*padded)], ring, "rows") if wide is None else []
    padding = sum(max(n + 1 - len(row), 0) for n, row in enumerate(rows))  # it confirms nothing
    matches = [replace(m, confirmed=m.confirmed - padding) for m in found if m.confirmed > padding]
    matches = matches or _polynomial_matches(rows, ring, "polynomial rows")
    if not matches and wide is not None and len(rows) < LEAST_TERMS:
        raise ValueError(
            f"row {wide} has {len(rows[wide])} entries, and a path of length {wide} ends at one of "
            f"{wide + 1} heights; start with the row of one entry, or give at least {LEAST_TERMS} "
            "rows to be read as polynomials"
        )
    return matches


def flat_matches(terms: list[RingElement], ring: Parent) -> list[RuleMatch]:
    """Return the matches of a list of terms, which may be a triangle read by rows."""
    matches = _sequence_matches(terms, ring)
    if len(terms) >= LEAST_TRIANGLE:
        matches += triangle_matches(terms, ring, "flat")
    if len(terms) >= LEAST_POLYNOMIALS and not matches:
        rows = triangle_rows(terms)
        matches = _polynomial_matches(rows, ring, "flat polynomials", terms[sum(map(len, rows)) :])
    return matches or series_matches(terms, ring)


def exact_terms(terms: list[Any]) -> tuple[list[RingElement], Parent]:
    """Return the terms in one exact ring of characteristic zero."""
    if all(isinstance(term, (int, Integer)) for term in terms):
        return [*map(ZZ, terms)], ZZ
    values, ring = in_one_ring(terms, read_constant)
    if ring is SR:
        names = {str(v) for value in values for v in value.variables()}
        if (ring := smallest_ring(usual_rings(names)[:2], values)) is None:
            raise ValueError(
                "symbolic terms must be rational polynomials; convert them to an exact ring"
            )
        return [*map(ring, values)], ring
    if not ring.is_exact() or ring.characteristic():
        raise ValueError(
            f"terms in {ring} cannot confirm a rule; give integers, fractions or polynomials"
        )
    return values, ring


@isolation()
def recognize(
    terms: TermsLike | None = None,
    offset: int | Integer = 0,
    ogf: Expression | str | None = None,
    egf: Expression | str | None = None,
    term: Expression | str | None = None,
    equation: Expression | str | None = None,
    variable: Expression | str | None = None,
) -> list[RuleMatch]:
    r"""
    Return the rules that give some terms or a formula, as a list of :class:`RuleMatch`, best first.

    The levels and couplings, or the Stieltjes coefficients, may be polynomial, rational,
    exponential or periodic in the height, differ from one residue class to the next, and
    start with a few exceptions. Two leading terms may be dropped or one may be missing, the
    rest may have a common factor, and there may be zeros between them. Rows are read as
    the triangle of a rule, from either side, or as polynomials in `q`.

    If no rule gives a list of terms, other fractions in `z` are tried: C-fractions, T-fractions,
    and rational and quadratic series. The simplest is returned, with the layout ``"series"``.

    A match of a formula is ``proved`` if an exact argument is found. Any other match is a guess. It must give every term, and the longer its formula
    is, the more terms must be left over to confirm it.

    INPUT:

    - ``terms`` -- exact numbers or polynomials, in any of the finite forms that
      :meth:`JacobiFraction.from_moments` takes; or a list of rows
    - ``offset`` -- integer (default: 0); the index of the first term or row. A dictionary of
      terms brings its own. The coefficients of a series below the offset are dropped.
    - ``ogf``, ``egf`` -- in place of terms, their ordinary or exponential series: a symbolic expression, or its text
    - ``term`` -- in place of terms, a formula for `a(n)`
    - ``equation`` -- in place of terms, an algebraic or first-order differential equation for the ordinary
      series, which is a symbolic function in it. First ``terms`` pick one of several solutions.
    - ``variable`` -- the variable of the formula. Beside parameters, the default is `n` in a term, and
      the only one of `x`, `z` and `t` in a series.

    EXAMPLES::

        sage: from sage_motzkin import recognize
        sage: match = recognize([1, 1, 2, 5, 15, 52, 203, 877, 4140, 21147])[0]; match
        a(n) = W(n) with up(k) = k + 1, level(k) = k + 1, down(k) = 1; confirmed by 5 terms
        sage: match.terms(13)[-1], bell_number(12)
        (4213597, 4213597)
        sage: recognize([2^binomial(n, 2) for n in range(12)])[0]
        a(n) = W(2n), from 1/(1 - c(1)*z/(1 - c(2)*z/(1 - ...))) with c(2k-1) = 4^(k - 1),
        c(2k) = 1/2*4^k - 1/2*2^k; confirmed by 7 terms
        sage: recognize(primes_first_n(20))
        []
        sage: recognize([1, 2, 3, 7])
        Traceback (most recent call last):
        ...
        sage_motzkin.NotKnown: too few terms: 4 confirm no rule, and 9 are needed to rule out an affine one

    A formula gives a theorem::

        sage: recognize(egf=exp(exp(x) - 1))[0]
        a(n) = W(n) with up(k) = k + 1, level(k) = k + 1, down(k) = 1; proved

    The rows of a triangle tell the up weights from the down weights::

        sage: recognize([[1], [0, 1], [1, 0, 2], [0, 5, 0, 6], [5, 0, 28, 0, 24]])
        [T(n, k) = w(n, k) with up(k) = k + 1, level(k) = 0, down(k) = k + 1; confirmed by 9 terms]
    """
    formulas = {"ogf": ogf, "egf": egf, "term": term, "equation": equation}
    keywords = [keyword for keyword, value in formulas.items() if value is not None]
    if len(keywords) + (terms is not None and equation is None) != 1 or (
        variable is not None and not keywords
    ):
        raise TypeError(
            "give one of terms, ogf, egf, term and equation; variable belongs to the last four"
        )
    if keywords:
        first = [] if terms is None else term_list(terms)
        offset = integer(offset, "offset")
        source, offset = given_source(keywords[0], formulas[keywords[0]], variable, first, offset)
        return source_matches(with_polynomial_equation(source), offset, formula_matches)
    return _term_matches(terms, offset)


def formula_matches(terms: list[RingElement]) -> list[RuleMatch]:
    """Return the matches of the terms of a formula, which are no triangle."""
    values, ring = exact_terms(terms)
    return _sequence_matches(values, ring) or series_matches(values, ring)


def _term_matches(terms: TermsLike, offset: int | Integer) -> list[RuleMatch]:
    """Return the matches of terms or rows."""
    try:
        given = term_list(terms, any_offset=True)
    except TypeError as error:
        if not isinstance(terms, Expression):
            raise
        raise TypeError(
            f"{error}; or say what the formula is, by ogf=, egf=, term= or equation="
        ) from None
    offset = first_index(terms, offset)
    given = [as_element(x) if is_foreign(x) else x for x in given]
    if given and all(isinstance(row, LISTS) for row in given):
        swap = LetterSwap.for_names(names_in(chain(*given)))
        matches, least, unit = _row_matches([swap([*row]) for row in given]), LEAST_ROWS, "rows"
    else:
        swap = LetterSwap.for_names(names_in(given))
        matches, least, unit = flat_matches(*exact_terms(swap(given))), LEAST_TERMS, "terms"
    if not matches and len(given) < least:
        raise NotKnown(
            f"too few {unit}: {len(given)} confirm no rule, and {least} are needed to rule out "
            "an affine one"
        )
    return [replace(match, offset=offset, renamed=swap.letter) for match in matches]
