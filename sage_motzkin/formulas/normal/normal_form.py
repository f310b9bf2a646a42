r"""
The normal form of a weight above its head

On each residue class `k = mj + r` the weight is a quotient of sums `\sum_c p_c(k) c^j`.
No base has a sign or a root of unity in it, since those lengthen the period instead,
and the period `m` is as short as the field allows.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from math import lcm

from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.balls import sign
from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.limits import LONGEST_PERIOD
from sage_motzkin._support.scalars import as_element
from sage_motzkin._support.smallest_rings import holds
from sage_motzkin.formulas.normal import signs
from sage_motzkin.formulas.normal.fields import (
    OutsideNormalForm,
    in_smallest_field,
    joined,
    torsion,
)
from sage_motzkin.formulas.normal.power_sums import Quotient, Terms, base_size, collected, value
from sage_motzkin.formulas.normal.roots import root
from sage_motzkin.formulas.normal.sizes import check_power


def _moved(piece: Quotient, power: int, offset: int, index: Polynomial | None = None) -> Quotient:
    """Return ``piece`` with `j` replaced by ``power * j + offset``, and `k` by ``index``."""
    if index is None and piece.is_rational():
        return piece
    for base in (*piece.top, *piece.bottom):
        check_power(base, Integer(max(power, abs(offset))))
    return piece.mapped(
        lambda c, p: (c**power, (p if index is None else piece.ring(p(index))) * c**offset)
    )


def unrolled(piece: Quotient, parts: int, offset: int) -> Quotient | None:
    """Return the function of ``parts * j + offset`` that ``piece`` is of `j`, if the roots exist."""
    if piece.is_rational():
        return piece
    roots = {c: root(c, parts) for c in (*piece.top, *piece.bottom)}
    if any(b is None for b in roots.values()):
        return None
    found: dict[RingElement, RingElement] = roots
    return piece.mapped(lambda c, p: (found[c], p * found[c] ** -offset))


@dataclass(frozen=True, eq=False)
class NormalForm:
    """
    A function of the height, given by one quotient for each residue class.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.normal_form import NormalForm
        sage: k, f = NormalForm.of_polynomial([0, 1]), NormalForm.power(QQ(-2))
        sage: [(f / (k + k + f))(h) for h in (0, 2, 3)], f.period(), (f * f).period()
        ([1, 1/2, 4], 2, 1)
    """

    pieces: tuple[Quotient, ...]

    @staticmethod
    def of(pieces: Sequence[Quotient]) -> "NormalForm":
        """Return the function with these pieces, whose bases may have any sign."""
        form = NormalForm(tuple(pieces))
        order = lcm(*map(torsion, form.bases()))
        return NormalForm(form.refined(len(pieces) * order))._shortened()

    @staticmethod
    def of_polynomial(coefficients: Sequence[RingElement]) -> "NormalForm":
        """Return the polynomial with these coefficients."""
        field, values = in_smallest_field([*map(as_element, coefficients)])
        ring = field["k"]
        return NormalForm((Quotient.of(ring, collected([(field.one(), ring(values))])),))

    @staticmethod
    def power(base: RingElement) -> "NormalForm":
        """Return the function ``base^k``."""
        field, (c,) = in_smallest_field([base])
        return NormalForm.of([Quotient.of(field["k"], {c: field["k"].one()})])

    def field(self) -> Parent:
        """Return the field of the coefficients."""
        return self.pieces[0].ring.base_ring()

    def period(self) -> int:
        """Return the number of residue classes."""
        return len(self.pieces)

    def bases(self) -> list[RingElement]:
        """Return the bases other than 1."""
        found = (c for piece in self.pieces for c in (*piece.top, *piece.bottom))
        return [*dict.fromkeys(c for c in found if not c.is_one())]

    def constants(self) -> list[RingElement]:
        """Return all the bases and coefficients."""
        sums = (terms for piece in self.pieces for terms in (piece.top, piece.bottom))
        return [x for terms in sums for c, p in terms.items() for x in (c, *p)]

    def polynomial(self) -> Polynomial | None:
        """Return the function as a polynomial, if it is one."""
        return self.pieces[0].polynomial() if self.period() == 1 else None

    def is_periodic(self) -> bool:
        """Return whether the function is constant on each residue class."""
        return all(piece.constant() is not None for piece in self.pieces)

    def has_zero_class(self) -> bool:
        """Return whether the function is zero on a whole residue class."""
        return not all(piece.top for piece in self.pieces)

    def sums(self) -> list[tuple[Terms, Terms]]:
        """Return the numerator and the denominator on each class, as polynomials by their bases."""
        return [(piece.top, piece.bottom) for piece in self.pieces]

    def rational_parts(self) -> list[tuple[Polynomial, Polynomial]] | None:
        """Return the numerator and the denominator on each class, if no power occurs."""
        if not all(piece.is_rational() for piece in self.pieces):
            return None
        return [piece.parts() for piece in self.pieces]

    def order(self) -> int:
        """Return a number of consecutive heights that determine the numerators."""
        sizes = (sum(p.degree() + 1 for p in piece.top.values()) for piece in self.pieces)
        return self.period() * int(max(sizes))

    def on_class(self, r: int) -> "NormalForm":
        """Return the function of `j` that this is at `k = mj + r`."""
        piece = self.pieces[r]
        top, bottom = self.in_class(piece.top, r), self.in_class(piece.bottom, r)
        return NormalForm((Quotient.of(piece.ring, top, bottom),))

    def refined(self, period: int) -> tuple[Quotient, ...]:
        """Return the pieces for a multiple of the period."""
        m = self.period()
        if period > LONGEST_PERIOD:
            raise OutsideNormalForm
        if period == m:
            return self.pieces
        return tuple(_moved(self.pieces[r % m], period // m, r // m) for r in range(period))

    def _shortened(self) -> "NormalForm":
        """Return this function with the least period."""
        pieces = self.pieces
        for p, times in Integer(len(pieces)).factor():
            for _ in range(times):
                m = len(pieces) // p
                shorter = [unrolled(piece, int(p), 0) for piece in pieces[:m]]
                found = tuple(piece for piece in shorter if piece is not None)
                if len(found) < m or not all(
                    _moved(found[r % m], p, r // m).same(pieces[r]) for r in range(m, len(pieces))
                ):
                    break
                pieces = found
        return NormalForm(pieces)

    def over(self, field: Parent) -> "NormalForm":
        """Return this function with its coefficients in ``field``."""
        if field is self.field():
            return self
        ring = field["k"]
        return NormalForm(
            tuple(
                replace(piece, ring=ring).mapped(lambda c, p: (field(c), ring([*map(field, p)])))
                for piece in self.pieces
            )
        )

    def in_smallest_field(self) -> "NormalForm":
        """Return this function over a rational field, if its symbolic constants are rational."""
        if self.field() is not SR or (field := in_smallest_field(self.constants())[0]) is SR:
            return self
        return self.over(field)._shortened()

    @staticmethod
    def aligned(forms: Sequence["NormalForm"], period: int = 1) -> list[tuple[Quotient, ...]]:
        """Return for each class the pieces of ``forms``, over one field and a multiple of ``period``."""
        field = joined(*(form.field() for form in forms))
        period = lcm(period, *(form.period() for form in forms))
        return [*zip(*(form.over(field).refined(period) for form in forms))]

    def __add__(self, other: "NormalForm") -> "NormalForm":
        return NormalForm(tuple(a + b for a, b in self.aligned([self, other])))._shortened()

    def __mul__(self, other: "NormalForm") -> "NormalForm":
        return NormalForm(tuple(a * b for a, b in self.aligned([self, other])))._shortened()

    def __neg__(self) -> "NormalForm":
        return NormalForm(tuple(-piece for piece in self.pieces))

    def __invert__(self) -> "NormalForm":
        return NormalForm(tuple(~piece for piece in self.pieces))

    def __sub__(self, other: "NormalForm") -> "NormalForm":
        return self + -other

    def __truediv__(self, other: "NormalForm") -> "NormalForm":
        return self * ~other

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NormalForm):
            return False
        try:
            return all(a.same(b) for a, b in self.aligned([self, other]))
        except OutsideNormalForm:
            return False

    def reindexed(self, stride: int, shift: int) -> "NormalForm":
        """Return the function of ``stride * k + shift``."""
        m, index = self.period(), self.pieces[0].ring([shift, stride])
        places = (divmod(stride * r + shift, m) for r in range(m))
        return NormalForm(
            tuple(_moved(self.pieces[r], stride, j, index) for j, r in places)
        )._shortened()

    def __call__(self, height: int) -> RingElement:
        j, r = divmod(height, self.period())
        piece, field = self.pieces[r], self.field()
        divisor = value(piece.bottom, height, j) if piece.bottom else field.zero()
        if not nonzero_test(field)(divisor):
            raise ZeroDivisionError("its formula divides by zero")
        return value(piece.top, height, j) / divisor if piece.top else field.zero()

    def in_class(self, terms: Terms, r: int) -> Terms:
        """Return a sum of the class ``r`` with its polynomials written in `j`."""
        if self.period() == 1:
            return terms
        return {c: p.parent()(p(p.parent()([r, self.period()]))) for c, p in terms.items()}

    def _heights(
        self, sums: Iterable[Terms], find: Callable[[Terms], list[int] | None]
    ) -> list[int] | None:
        """Return the heights that ``find`` gives in one sum for each class, skipping empty sums."""
        heights = []
        for r, terms in enumerate(sums):
            if (found := find(self.in_class(terms, r)) if terms else []) is None:
                return None
            heights += [self.period() * j + r for j in found]
        return sorted(heights)

    def zeros(self) -> list[int] | None:
        """Return the zeros of the numerators that are not zero throughout, if they are known."""
        return self._heights((piece.top for piece in self.pieces), signs.zeros)

    def poles(self) -> list[int] | None:
        """Return the heights that have no value, if they are known."""
        return self._heights((piece.bottom for piece in self.pieces), signs.zeros)

    def first_zero(self, start: int) -> int | PlusInfinity | None:
        """Return the first zero from ``start`` on, or ``None`` if that cannot be told."""
        m, zeros, poles = self.period(), self.zeros(), self.poles()
        if zeros is None:
            return None
        found = [h for h in zeros if h >= start and h not in (poles or ())]
        found += [start + (r - start) % m for r, piece in enumerate(self.pieces) if not piece.top]
        return min(found, default=Infinity)

    def turning_points(self) -> list[int] | None:
        """
        Return heights away from which each class keeps its sign; ``None`` unless all is real.

        EXAMPLES::

            sage: from sage_motzkin.formulas.normal.normal_form import NormalForm
            sage: NormalForm.of_polynomial([601, -2]).turning_points()
            [300, 301]
        """
        field = self.field()
        if field is not QQ and any(sign(c) is None for c in self.constants()):
            return None
        above = self._heights((piece.top for piece in self.pieces), signs.doubtful)
        below = self._heights((piece.bottom for piece in self.pieces), signs.doubtful)
        return None if above is None or below is None else sorted({*above, *below})

    def final_signs(self) -> list[int]:
        """Return the sign that each class of a real function ends with."""
        found = []
        for piece in self.pieces:
            leads = (
                x[max(x, key=base_size)].leading_coefficient() for x in (piece.top, piece.bottom)
            )
            found.append(sign(prod(leads)) or 0 if piece.top else 0)
        return found

    def lies_in(self, ring: Parent, start: int) -> bool:
        """
        Return whether the values from ``start`` on are proved to convert into ``ring``.

        A sum whose bases lie in the ring obeys a monic linear recurrence over it, so
        the first values decide.
        """
        if not all(piece.is_whole() for piece in self.pieces):
            return False
        return holds(ring, chain(self.bases(), map(self, range(start, start + self.order()))))
