"""
A normal form through given values

The search runs on the residues of the values in a finite field, where a wrong guess costs
little, and finds a :class:`Pattern`: a period, a head, and degrees for each residue class.
Only then are a few exact values needed.
"""

from collections.abc import Sequence
from contextlib import suppress
from operator import sub
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin.formulas.normal.interpolation import characteristic, rational_interpolant
from sage_motzkin.formulas.normal.roots import root
from sage_motzkin.guessing.patterns import Pattern, Piece

#: The longest head, the longest period of anything but constants, and the values of a class that are tried.
LONGEST_FITTED_HEAD, LONGEST_FITTED_PERIOD, MOST_POINTS = 5, 8, 20
#: Powers need twice as many values, so they are tried only up to this period.
LONGEST_POWER_PERIOD = 4
#: A residue that is a fraction of a greater height is taken for a chance one.
SMALL_HEIGHT = 10**5
#: A class needs one more value to spare for so many unknowns.
UNKNOWNS_PER_SPARE = 6


def _polynomial(values: Sequence[RingElement]) -> Piece | None:
    """Return the polynomial piece that ends ``values``, by finite differences."""
    row, best = [*values], None
    for degree in range(min(len(values) - 1, MOST_POINTS)):
        row = [*map(sub, row[1:], row)]
        if not row[-1]:
            first = next((i + 1 for i in reversed(range(len(row))) if row[i]), 0)
            if best is None or first + degree < best.first + best.degrees[0]:
                best = Piece(first, degree + 1, degree + 1, (degree, 0))
            if not first:
                break
    return best


def _quotient(
    values: Sequence[RingElement], drops: int, base: RingElement, residue: RingElement
) -> Piece | None:
    """Return the quotient in `j`, or in the powers of ``base`` with that ``residue``, that ends ``values``."""
    field, n = values[0].parent(), len(values)
    if n > MOST_POINTS + drops:
        skips = range(n - MOST_POINTS, n - MOST_POINTS + 1)  # the last values are enough
    else:  # a quotient in j needs four values to be more than a polynomial, and one in powers three
        skips = range(min(drops + 1, n - 3 + (base is not None)))
    for skip in skips:
        places = range(n - skip)
        nodes = [*map(field, places)] if base is None else [residue**j for j in places]
        top, bottom = rational_interpolant(nodes, values[skip:])
        if top and top.degree() + bottom.degree() + 1 < len(nodes):
            common = top.gcd(bottom)
            top, bottom, first = top // common, bottom // common, n
            while first:
                x = field(first - 1 - skip) if base is None else residue ** (first - 1 - skip)
                if not bottom(x) or top(x) != values[first - 1] * bottom(x):
                    break
                first -= 1
            points = top.degree() + bottom.degree() + 1
            unknowns = points if base is None else points - top.valuation() - bottom.valuation()
            if n - first > points:
                degrees = top.degree(), bottom.degree()
                return Piece(first, int(unknowns), int(points), degrees, base)
    return None


def small_rational(residue: RingElement) -> RingElement | None:
    """Return the rational number of small height that has this residue, if there is one."""
    with suppress(ArithmeticError, ValueError):
        c = residue.rational_reconstruction()
        return c if c.numerator().abs() * c.denominator() < SMALL_HEIGHT else None
    return None


def _powers(values: Sequence[RingElement], drops: int, numbers: bool) -> Piece | None:
    """Return the sum of powers that ends ``values``, which may be residues of ``numbers``."""
    for first in range(min(drops + 1, len(values) - 2)):
        p = characteristic(values[first:])
        if 0 < 2 * p.degree() < len(values) - first and p[0]:
            roots = [
                c
                for c, times in p.roots()
                if not numbers or small_rational(c)
                for _ in range(times)
            ]
            if len(roots) < p.degree():
                return None  # irrational bases may become rational at a longer period
            return Piece(first, 2 * p.degree(), 2 * p.degree(), order=p.degree())
    return None


def _suggested_bases(values: Sequence[RingElement]) -> set[RingElement]:
    """Return the small rational bases that the last few residues of a class suggest."""
    steps, found = [*map(sub, values[1:], values)], set()
    for row in (values[-2:], values[-4:], steps[-4:], values[-6:]):
        roots = characteristic(row).roots(multiplicities=False) if row else []
        for x in [*roots, *(a / b for a in roots for b in roots if b)]:
            if (c := small_rational(x)) and abs(c) > 1:
                found |= {c, *filter(None, (root(abs(c), e) for e in (2, 3)))}
    return found


class Search(NamedTuple):
    """What is tried: polynomials alone, or all; and if ``bases`` is not ``None``, powers too."""

    everything: bool = True
    #: Exact bases and their residues; more are read off the values if these are rational numbers.
    bases: dict[RingElement, RingElement] | None = None

    def _piece(
        self, values: Sequence[RingElement], m: int, bases: dict[Any, Any] | None
    ) -> Piece | None:
        """Return the simplest formula for the values of one residue class, if there is one."""
        drops = -(-LONGEST_FITTED_HEAD // m)
        found = [_polynomial(values)]
        is_settled = found[0] is not None and len(values) - found[0].first > 2 * found[0].unknowns
        if self.everything and m <= LONGEST_FITTED_PERIOD and not is_settled:
            found.append(_quotient(values, drops, None, None))
            if bases is not None and m <= LONGEST_POWER_PERIOD:
                found += [_quotient(values, drops, *pair) for pair in bases.items()]
                found.append(_powers(values, drops, all(c.parent() is QQ for c in bases)))
        confirmed = []
        for piece in filter(None, found):
            spare = len(values) - piece.first - piece.unknowns
            if piece.first <= drops and spare > piece.unknowns // UNKNOWNS_PER_SPARE:
                confirmed.append(piece)
        return min(confirmed, key=Piece.size, default=None)

    def _with_period(self, values: Sequence[RingElement], m: int) -> Pattern | None:
        """Return the pattern of period ``m``, if each class has a formula and a value to spare."""
        bases, pieces = self.bases, []
        if bases is not None and m <= LONGEST_POWER_PERIOD and all(c.parent() is QQ for c in bases):
            suggested = set().union(*(_suggested_bases(values[r::m]) for r in range(m)))
            bases = bases | {c: values[0].parent()(c) for c in sorted(suggested, key=abs)}
        for r in range(m):
            if (piece := self._piece(values[r::m], m, bases)) is None:
                return None
            pieces.append(piece)
        head = max(0, *(m * (piece.first - 1) + r + 1 for r, piece in enumerate(pieces)))
        above_head = (values[head + (r - head) % m :: m] for r in range(m))
        has_spare = all(len(row) > piece.points for row, piece in zip(above_head, pieces))
        return Pattern(head, tuple(pieces)) if has_spare and head <= LONGEST_FITTED_HEAD else None

    def pattern(self, values: Sequence[RingElement]) -> Pattern | None:
        """
        Return the shortest pattern that ``values`` fit with some to spare in every class.

        EXAMPLES::

            sage: from sage_motzkin.guessing.fitting import Search
            sage: from sage_motzkin.formulas.weight_text import formula
            sage: values = [QQ(7), *(h // 2 + 1 / (h + 1) for h in range(1, 16))]
            sage: pattern = Search().pattern([GF(1000003)(x) for x in values])
            sage: pattern.exceptions, len(pattern.classes), formula(pattern.function(values, QQ))
            (1, 2, '7 for k = 0; cycle(1/2*(k^2 + k + 2)/(k + 1), 1/2*(k^2 + 1)/(k + 1)) for k > 0')
        """
        best = None
        for m in range(1, len(values) // 2 + 1 if self.everything else 2):
            if best is not None and best.size() <= m + 1:  # no longer period can be shorter
                break
            found = self._with_period(values, m)
            if found is not None and (best is None or found.size() < best.size()):
                best = found
        return best


#: The search among polynomials alone.
POLYNOMIALS = Search(everything=False)
