"""
A normal form through given values

The search runs on the images of the values in a finite field, where a wrong guess costs
little, and finds a :class:`Shape`: a period, a head, and degrees for each residue class.
Only then are a few exact values needed.
"""

from collections.abc import Sequence
from contextlib import suppress
from operator import sub
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.rings import split_ring
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.fields import OutsideNormalForm, rational_functions, root
from sage_motzkin.formulas.normal.interpolation import characteristic, rational_interpolant
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.parametric_interpolation import quotient_through
from sage_motzkin.formulas.normal.power_sums import Quotient, Terms, collected

#: The longest head, the longest period of anything but constants, and the values of a class that are tried.
LONGEST_FITTED_HEAD, LONGEST_FITTED_PERIOD, MOST_POINTS = 5, 8, 20


class Piece(NamedTuple):
    """
    The kind of function on one residue class, which holds from its value number ``first`` on.

    It is a quotient of these ``degrees``, in `j` or in ``base^j``; or, with an ``order``, a sum
    of that many powers. ``unknowns`` values fix it, and ``points`` do without knowing its zeros.
    """

    first: int
    unknowns: int
    points: int
    degrees: tuple[int, int] = (0, 0)
    base: RingElement = None
    order: int = 0

    def is_polynomial(self) -> bool:
        """Return whether the function is a polynomial."""
        return self.base is None and not self.order and not self.degrees[1]


class Shape(NamedTuple):
    """The pieces of a function above a head, found in ``length`` values."""

    head: int
    pieces: tuple[Piece, ...]
    length: int

    def unknowns(self) -> int:
        """Return the number of values that the formula takes from the data."""
        bases = {piece.base for piece in self.pieces} - {None}
        return self.head + sum(piece.unknowns for piece in self.pieces) + len(bases)

    def size(self) -> float:
        """Return the length of the description, in which a period or a quotient counts too."""
        fancy = not all(piece.is_polynomial() for piece in self.pieces)
        sums = any(piece.order for piece in self.pieces)
        return self.unknowns() + (len(self.pieces) > 1) + fancy / 2 + sums

    def degree(self) -> int | None:
        """Return the degree if this is a polynomial with at most one exception."""
        piece, *others = self.pieces
        return None if others or self.head > 1 or not piece.is_polynomial() else piece.degrees[0]

    def needed(self) -> int:
        """Return how many exact values :meth:`function` reads."""
        return self.head + len(self.pieces) * max(piece.points for piece in self.pieces)

    def function(self, values: Sequence[RingElement], field: Parent) -> HeightFunction:
        """Return the weight of this shape through the first exact ``values``."""
        m, ring, parts = len(self.pieces), field["k"], []
        for r, piece in enumerate(self.pieces):
            first = (self.head - r + m - 1) // m
            parts.append(_exactly(piece, values[r + m * first :: m][: piece.points], first, m, r))
        if m == 1 and self.pieces[0].is_polynomial():
            return HeightFunction.of(
                field, values[: self.head], sum(parts[0][0].values(), ring.zero()).list()
            )
        flat = rational_functions(split_ring(field)[1])
        sums = (
            [collected((flat(c), flat["k"]([*map(flat, p)])) for c, p in x.items()) for x in pair]
            for pair in parts
        )
        form = NormalForm.of([Quotient.of(flat["k"], top, bottom) for top, bottom in sums])
        return HeightFunction.of(flat, values[: self.head], tail=form)


def _exactly(
    piece: Piece, values: Sequence[RingElement], first: int, m: int, r: int
) -> tuple[Terms, Terms]:
    """Return the numerator and the denominator through the values of a class from `j` = ``first`` on."""
    field, places = values[0].parent(), range(first, first + len(values))
    ring, one = field["k"], field.one()
    if piece.order:
        roots = characteristic(values).roots()
        terms = [(c, i) for c, times in roots for i in range(times)]
        if len(terms) != piece.order or not all(c for c, _ in roots):
            raise OutsideNormalForm
        rows = [[(m * j + r) ** i * c**j for c, i in terms] for j in places[: piece.order]]
        solution = matrix(field, rows).solve_right(vector(field, values[: piece.order]))
        return collected((c, ring([x]) << i) for (c, i), x in zip(terms, solution)), {
            one: ring.one()
        }
    nodes = [field(m * j + r) if piece.base is None else field(piece.base) ** j for j in places]
    pair = quotient_through(nodes, values, piece.degrees)
    if piece.base is None:
        return {one: pair[0]}, {one: pair[1]}
    top, bottom = ({field(piece.base) ** i: ring([c]) for i, c in f.dict().items()} for f in pair)
    return top, bottom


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
    values: Sequence[RingElement], drops: int, base: RingElement, image: RingElement
) -> Piece | None:
    """Return the quotient in `j`, or in the powers of ``base`` with that ``image``, that ends ``values``."""
    field, n = values[0].parent(), len(values)
    for skip in (
        range(n - MOST_POINTS, n - MOST_POINTS + 1)
        if n > MOST_POINTS + drops
        else range(min(drops + 1, n - 3 + (base is not None)))
    ):
        places = range(n - skip)
        nodes = [*map(field, places)] if base is None else [image**j for j in places]
        top, bottom = rational_interpolant(nodes, values[skip:])
        if top and top.degree() + bottom.degree() + 1 < len(nodes):
            common = top.gcd(bottom)
            top, bottom, first = top // common, bottom // common, n
            while first:
                x = field(first - 1 - skip) if base is None else image ** (first - 1 - skip)
                if not bottom(x) or top(x) != values[first - 1] * bottom(x):
                    break
                first -= 1
            points = top.degree() + bottom.degree() + 1
            unknowns = points if base is None else points - top.valuation() - bottom.valuation()
            if n - first > points:
                return Piece(
                    first, int(unknowns), int(points), (top.degree(), bottom.degree()), base
                )
    return None


def _small(residue: RingElement) -> RingElement | None:
    """Return the rational number of small height that has this residue, if there is one."""
    with suppress(ArithmeticError, ValueError):
        c = residue.rational_reconstruction()
        return c if c.numerator().abs() * c.denominator() < 10**5 else None
    return None


def _powers(values: Sequence[RingElement], drops: int, numbers: bool) -> Piece | None:
    """Return the sum of powers that ends ``values``, which may be images of ``numbers``."""
    for first in range(min(drops + 1, len(values) - 2)):
        p = characteristic(values[first:])
        if 0 < 2 * p.degree() < len(values) - first and p[0]:
            roots = [c for c, times in p.roots() if not numbers or _small(c) for _ in range(times)]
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
            if (c := _small(x)) and abs(c) > 1:
                found |= {c, *filter(None, (root(abs(c), e) for e in (2, 3)))}
    return found


class Search(NamedTuple):
    """What is tried: polynomials alone, or all; and if ``bases`` is not ``None``, powers too."""

    everything: bool = True
    #: Exact bases and their images; more are read off the values if these are rational numbers.
    bases: dict[RingElement, RingElement] | None = None

    def _piece(
        self, values: Sequence[RingElement], m: int, bases: dict[Any, Any] | None
    ) -> Piece | None:
        """Return the simplest formula for the values of one residue class, if there is one."""
        drops = -(-LONGEST_FITTED_HEAD // m)
        found = [_polynomial(values)]
        good = found[0] is not None and len(values) - found[0].first > 2 * found[0].unknowns
        if self.everything and m <= LONGEST_FITTED_PERIOD and not good:
            found.append(_quotient(values, drops, None, None))
            if bases is not None and m <= 4:
                found += [_quotient(values, drops, *pair) for pair in bases.items()]
                found.append(_powers(values, drops, all(c.parent() is QQ for c in bases)))
        fitting = (
            piece
            for piece in found
            if piece
            and piece.first <= drops
            and len(values) - piece.first - piece.unknowns > piece.unknowns // 6
        )
        return min(
            fitting,
            key=lambda piece: piece.first + piece.unknowns + (not piece.is_polynomial()) / 2,
            default=None,
        )

    def shape(self, values: Sequence[RingElement]) -> Shape | None:
        """
        Return the shortest shape that ``values`` fit with some to spare in every class.

        EXAMPLES::

            sage: from sage_motzkin.recognition.fitting import Search
            sage: from sage_motzkin.formulas.weight_text import formula
            sage: values = [QQ(7), *(h // 2 + 1 / (h + 1) for h in range(1, 16))]
            sage: shape = Search().shape([GF(1000003)(x) for x in values])
            sage: shape.head, len(shape.pieces), formula(shape.function(values, QQ))
            (1, 2, '7 for k = 0; cycle(1/2*(k^2 + k + 2)/(k + 1), 1/2*(k^2 + 1)/(k + 1)) for k > 0')
        """
        best = None
        for m in range(1, len(values) // 2 + 1 if self.everything else 2):
            if best is not None and best.size() <= m + 1:
                break
            bases, pieces = self.bases, []
            if bases is not None and m <= 4 and all(c.parent() is QQ for c in bases):
                suggested = set().union(*(_suggested_bases(values[r::m]) for r in range(m)))
                bases = bases | {c: values[0].parent()(c) for c in sorted(suggested, key=abs)}
            for r in range(m):
                if (piece := self._piece(values[r::m], m, bases)) is None:
                    break
                pieces.append(piece)
            else:
                head = max(0, *(m * (piece.first - 1) + r + 1 for r, piece in enumerate(pieces)))
                shape = Shape(head, tuple(pieces), len(values))
                left = (
                    len(values[head + (r - head) % m :: m]) - p.points for r, p in enumerate(pieces)
                )
                if (
                    head <= LONGEST_FITTED_HEAD
                    and min(left) > 0
                    and (best is None or shape.size() < best.size())
                ):
                    best = shape
        return best
