"""The rule of a triangle, whose three weights can be read apart."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import isqrt

from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin.formulas.height_function import HeightFunction, in_common_ring
from sage_motzkin.guessing.patterns import NO_EXACT_FIT
from sage_motzkin.guessing.residues import reduced_terms
from sage_motzkin.guessing.splitting import assembled
from sage_motzkin.recognition.match import RuleMatch
from sage_motzkin.weights.step import StepWeights

#: The weights are fitted on this many rows, and checked on all.
FITTED_ROWS = 24


def _weights(rows: Sequence[Sequence[RingElement]]) -> list[list[RingElement]]:
    """Return the up, level and down weights that the three outer diagonals determine."""
    ups: list[RingElement] = []
    levels, downs = [], []
    for k in range(len(rows) - 1):
        below = [ups[-1] * rows[n][k - 1] if k else 0 for n in (k, k + 1)]
        ups.append(rows[k + 1][k + 1] / rows[k][k])
        levels.append((rows[k + 1][k] - below[0]) / rows[k][k])
        if not ups[-1]:
            break
        if k + 2 < len(rows):
            rest = rows[k + 2][k] - below[1] - levels[-1] * rows[k + 1][k]
            downs.append(rest / rows[k + 1][k + 1])
    return [ups, levels, downs]


def triangle_rows(entries: Sequence[RingElement]) -> list[list[RingElement]]:
    """Return the whole rows of a triangle that is read by rows."""
    size = (isqrt(8 * len(entries) + 1) - 1) // 2
    return [[*entries[n * (n + 1) // 2 : (n + 1) * (n + 2) // 2]] for n in range(size)]


def _rule(rows: list[list[RingElement]], ring: Parent) -> tuple[StepWeights, int] | None:
    """Return a rule that fits the outer diagonals of ``rows``, and the number of its unknowns."""
    field, values = ring.fraction_field(), _weights(rows)
    # Where the paths stay in a strip, the rows past its last weight are the confirmation.
    ended = not values[0][-1] and len(rows) > len(values[0]) + 2
    if len(rows) > 4 and len(values[0]) > 2:  # the first entry that the diagonals do not use
        _, levels, downs = values
        if rows[4][0] != levels[0] * rows[3][0] + downs[0] * rows[3][1]:
            return None
    data = reduced_terms([row[0] for row in rows], ring)
    search = data.search._replace(bases=data.search.bases or {QQ(2): data.residue(QQ(2))})
    functions, unknowns = [], 1
    for row in ([*map(field, x or [0])] for x in values):
        pattern = search.pattern([*map(data.residue, row)])
        if pattern and pattern.degree() is None and len(row) < pattern.unknowns() + 2:
            pattern = None
        if pattern is None and not ended:
            return None
        listed = HeightFunction.of(field, row[:-1], coefficients=row[-1:])
        functions.append(pattern.function(row, field) if pattern else listed)
        unknowns += pattern.unknowns() if pattern else len(row)
    return assembled(in_common_ring(functions), ring), unknowns


def triangle_matches(entries: Sequence[RingElement], ring: Parent, layout: str) -> list[RuleMatch]:
    """
    Return the rule, if there is one, whose triangle starts with ``entries``, read from either side.

    EXAMPLES::

        sage: from sage_motzkin.recognition.triangles import triangle_matches
        sage: triangle_matches([*map(ZZ, "1111211331")], ZZ, "flat")
        [T(n, k) = w(n, k), read by rows, with up(k) = 1, level(k) = 1, down(k) = 0; confirmed by 6 terms]
    """
    rows = triangle_rows(entries[: FITTED_ROWS * (FITTED_ROWS + 1) // 2])
    for side in (1, -1) if len(rows) >= 3 and entries[0] else ():
        with suppress(*NO_EXACT_FIT):
            if found := _rule([row[::side] for row in rows], ring):
                rule, spare = found[0], len(entries) - found[1]
                match = RuleMatch(rule, (), entries[0], 1, "flat", spare, mirrored=side < 0)
                sizes = {sum(map(len, rows)), len(entries)}
                if all(match.terms(size) == list(entries[:size]) for size in sorted(sizes)):
                    return [replace(match, layout=layout)]
    return []
