"""The rule of a triangle, whose three weights can be read apart."""

from collections.abc import Sequence
from itertools import chain

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin.formulas.fitting import fit
from sage_motzkin.recognition.match import RuleMatch
from sage_motzkin.recognition.splitting import assembled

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


def triangle_matches(entries: Sequence[RingElement], ring: Parent, layout: str) -> list[RuleMatch]:
    """
    Return the rule, if there is one, whose triangle read by rows starts with ``entries``.

    EXAMPLES::

        sage: from sage_motzkin.recognition.triangles import triangle_matches
        sage: triangle_matches([1, 1, 1, 1, 2, 1, 1, 3, 3, 1], ZZ, "flat")
        [T(n, k) = w(n, k), read by rows, with up(k) = 1, level(k) = 1, down(k) = 0; confirmed by 6 terms]
    """
    cut = (entries[n * (n + 1) // 2 : (n + 1) * (n + 2) // 2] for n in range(FITTED_ROWS))
    rows = [row for n, row in enumerate(cut) if len(row) == n + 1]
    if len(rows) < 3 or not entries[0]:
        return []
    values = _weights(rows)
    fits = [fit(row or [ring.zero()]) for row in values]
    # Where the paths stay in a strip, the rows past its last weight are the confirmation.
    ended = not values[0][-1] and len(rows) > len(values[0]) + 2
    if not (ended or all(f.spare for f in fits)):
        return []
    rule = assembled([f.function(ring.fraction_field()) for f in fits], ring)
    confirmed = len(entries) - 1 - sum(f.size() for f in fits)
    short = RuleMatch(rule, (), entries[0], 1, "flat", confirmed)
    for size in (sum(map(len, rows)), len(entries)):
        if short.terms(size) != list(entries[:size]):
            return []
    return [RuleMatch(rule, (), entries[0], 1, layout, confirmed)]


def flattened(rows: Sequence[Sequence[RingElement]]) -> list[RingElement]:
    """Return the entries of a triangle by rows; zeros may be missing or extra at the right."""
    for n, row in enumerate(rows):
        if any(row[n + 1 :]):
            raise ValueError(
                f"row {n} has {len(row)} entries, and a path of length {n} ends at one of "
                f"{n + 1} heights; start with the row of one entry"
            )
    return [*chain(*([*row, *[0] * (n + 1)][: n + 1] for n, row in enumerate(rows)))]
