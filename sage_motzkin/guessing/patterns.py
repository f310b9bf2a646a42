"""The kind of formula that some values follow, and the exact weight of that kind through them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.formulas.normal.interpolation import characteristic
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.parametric_interpolation import quotient_through
from sage_motzkin.formulas.normal.power_sums import Quotient, Terms, collected

#: How a pattern that fits the residues can fail on the exact values: the residues agreed by
#: chance, or the formula has irrational bases, is too large, or has no value at some height.
NO_EXACT_FIT = OutsideNormalForm, DoesNotExist, NotKnown, ZeroDivisionError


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

    def size(self) -> float:
        """Return the length of the description, with the values that it leaves out."""
        return self.first + self.unknowns + (not self.is_polynomial()) / 2


class Pattern(NamedTuple):
    """A piece for each residue class, after some first values that are exceptions."""

    exceptions: int
    classes: tuple[Piece, ...]

    @staticmethod
    def through(count: int) -> "Pattern":
        """Return the pattern of the polynomial through ``count`` values."""
        return Pattern(0, (Piece(0, count, count, (count - 1, 0)),))

    def unknowns(self) -> int:
        """Return the number of values that the formula takes from the data."""
        bases = {piece.base for piece in self.classes} - {None}
        return self.exceptions + sum(piece.unknowns for piece in self.classes) + len(bases)

    def size(self) -> float:
        """Return the length of the description, in which a period or a quotient counts too."""
        has_quotients = not all(piece.is_polynomial() for piece in self.classes)
        has_powers = any(piece.order for piece in self.classes)
        return self.unknowns() + (len(self.classes) > 1) + has_quotients / 2 + has_powers

    def degree(self) -> int | None:
        """Return the degree if this is a polynomial with at most one exception."""
        piece, *others = self.classes
        return (
            None if others or self.exceptions > 1 or not piece.is_polynomial() else piece.degrees[0]
        )

    def needed(self) -> int:
        """Return how many exact values :meth:`function` reads."""
        return self.exceptions + len(self.classes) * max(piece.points for piece in self.classes)

    def function(self, values: Sequence[RingElement], field: Parent) -> HeightFunction:
        """Return the weight of this pattern through the first exact ``values``."""
        m, ring, parts = len(self.classes), field["k"], []
        for r, piece in enumerate(self.classes):
            first = (self.exceptions - r + m - 1) // m
            points = values[r + m * first :: m][: piece.points]
            if not points:
                raise DoesNotExist("the exact fraction ends before that of the residues does")
            parts.append(_exactly(piece, points, first, m, r))
        if m == 1 and self.classes[0].is_polynomial():
            polynomial = sum(parts[0][0].values(), ring.zero())
            return HeightFunction.of(field, values[: self.exceptions], polynomial.list())
        flat = rational_functions(split_ring(field)[1])
        sums = (
            [collected((flat(c), flat["k"]([*map(flat, p)])) for c, p in x.items()) for x in pair]
            for pair in parts
        )
        form = NormalForm.of([Quotient.of(flat["k"], top, bottom) for top, bottom in sums])
        return HeightFunction.of(flat, values[: self.exceptions], form=form)


@dataclass(frozen=True)
class Listed:
    """So many values with no formula, and zeros after them. It answers as a pattern does."""

    length: int
    exceptions = 0

    def unknowns(self) -> int:
        return self.length

    size = needed = unknowns

    def degree(self) -> int | None:
        return None if self.length else 0

    def function(self, values: Sequence[RingElement], field: Parent) -> HeightFunction:
        return HeightFunction.of(field, values[: self.length], coefficients=[])


def _exactly(
    piece: Piece, values: Sequence[RingElement], first: int, m: int, r: int
) -> tuple[Terms, Terms]:
    """Return the numerator and the denominator through the values of a class from `j` = ``first`` on."""
    field, places = values[0].parent(), range(first, first + len(values))
    ring, one = field["k"], field.one()
    if piece.order:
        polynomial = characteristic(values)
        try:
            roots = polynomial.roots()
        except NotImplementedError:
            raise OutsideNormalForm from None
        terms = [(c, i) for c, times in roots for i in range(times)]
        if len(terms) != piece.order or not all(c for c, _ in roots):
            raise OutsideNormalForm
        rows = [[(m * j + r) ** i * c**j for c, i in terms] for j in places[: piece.order]]
        try:
            solution = matrix(field, rows).solve_right(vector(field, values[: piece.order]))
        except ValueError:  # the system has no solution
            raise OutsideNormalForm from None
        top = collected((c, ring([x]) << i) for (c, i), x in zip(terms, solution))
        return top, {one: ring.one()}
    nodes = [field(m * j + r) if piece.base is None else field(piece.base) ** j for j in places]
    pair = quotient_through(nodes, values, piece.degrees)
    if piece.base is None:
        return {one: pair[0]}, {one: pair[1]}
    top, bottom = ({field(piece.base) ** i: ring([c]) for i, c in f.dict().items()} for f in pair)
    return top, bottom
