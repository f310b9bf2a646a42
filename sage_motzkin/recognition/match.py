"""A rule, and the way in which a sequence is read from it."""

from dataclasses import dataclass, fields
from itertools import chain, pairwise
from math import isqrt
from typing import Any

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject

from sage_motzkin._support.aliases import Reduction
from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.pickling import Public
from sage_motzkin._support.rings import lowered
from sage_motzkin.counting import totals
from sage_motzkin.recognition.printing import stated
from sage_motzkin.weights.step import StepWeights, triple


def _padded(row: RingElement, width: int) -> list[RingElement]:
    """Return at least ``width`` coefficients of a polynomial."""
    if isinstance(row, FractionFieldElement):
        raise ValueError(f"the rule continues with {row}, which is no row; ask for fewer")
    coefficients: list[RingElement] = row.padded_list(max(width, row.degree() + 1))
    return coefficients


@dataclass(frozen=True, repr=False)
class RuleMatch(SageObject):
    """
    One result of :func:`recognize`.

    ========================= ======================================================
    ``weights``               the rule; its ``down(k)`` arrives at height `k`
    ``dropped``               the leading terms that the rule does not give
    ``scale``, ``step``       the other terms are ``scale * W[step * i]``
    ``layout``                ``"returns"``; the triangle of the rule as ``"rows"`` or
                              ``"flat"``; or the coefficients of its returns as
                              ``"polynomial rows"`` or ``"flat polynomials"``
    ``confirmed``             the number of terms that could have refuted the rule
    ``spacing``               the distance between the terms, with zeros between
    ``missing``               1 if the terms lack the first return, and otherwise 0
    ``mirrored``              whether the rows of the triangle run from the right
    ``widths``                the lengths of the given rows of coefficients
    ========================= ======================================================

    EXAMPLES::

        sage: from sage_motzkin import recognize
        sage: match = recognize([7, 3, 3, 6, 15, 42, 126, 396, 1287])[0]
        sage: match.dropped, match.scale, match.step, match.confirmed
        ((7,), 3, 2, 6)
    """

    weights: StepWeights
    dropped: tuple[RingElement, ...]
    scale: RingElement
    step: int
    layout: str
    confirmed: int
    spacing: int = 1
    missing: int = 0
    mirrored: bool = False
    widths: tuple[int, ...] = ()

    def __reduce__(self) -> Reduction:
        return Public("RuleMatch"), tuple(getattr(self, field.name) for field in fields(self))

    def _repr_(self) -> str:
        count = f"{self.confirmed} term{'s' * (self.confirmed != 1)}"
        w, reading = triple(self.weights), self.reading()
        polynomial = all(f.degree() is not None for f in w) and w.exceptions() < 2
        cut = w.up.exceptions() and w.up.degree() == 0 and not w.up.coefficients()[0]
        if self.layout in ("rows", "flat") or (polynomial and not cut):
            return f"{reading} with {w.text()}; confirmed by {count}"
        fraction = stated(self.weights, self.step == 2)
        return f"{reading.removesuffix(',')}, from {fraction}; confirmed by {count}"

    def reading(self) -> str:
        """
        Return how the terms, numbered from 0, come from the rule.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize([7, 3, 3, 6, 15, 42, 126, 396, 1287])[0].reading()
            'a(n + 1) = 3*W(2n)'
        """
        scale = str(self.scale)
        factor = "" if scale == "1" else f"({scale})*" if " " in scale else f"{scale}*"
        flat = ", read by rows," * self.layout.startswith("flat")
        if self.layout in ("rows", "flat"):
            return f"T(n, {'n - ' * self.mirrored}k) = {factor}w(n, k){flat}"
        shift = f" + {len(self.dropped)}" if self.dropped else ""
        index = f"{self.spacing if self.spacing > 1 else ''}n{shift}"
        length = "2" * (self.step == 2) + "n" + f" + {self.step}" * self.missing
        if self.layout == "returns":
            return f"a({index}) = {factor}W({length})"
        return f"T({index}, k) = [q^k] {factor}W({length}){flat}"

    def terms(self, N: int | Integer) -> list[Any]:
        """
        Return the given sequence to ``N`` terms, or the given rows to ``N`` rows.

        INPUT:

        - ``N`` -- nonnegative integer; the number of terms or rows, the given ones included

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize([0, 1, 1, 2, 4, 9, 21, 51])[0].terms(11)
            [0, 1, 1, 2, 4, 9, 21, 51, 127, 323, 835]
        """
        N = nonnegative_integer(N, "N")
        if self.layout == "returns":
            return self._sequence(N)
        size = isqrt(2 * N) + 1 if self.layout.startswith("flat") else N
        if self.layout in ("rows", "flat"):
            side = -1 if self.mirrored else 1
            rows = [self._scaled(row)[::side] for row in totals.triangle(self.weights, size)]
        else:
            rows = [*map(_padded, self._sequence(size), self._widths(size))]
        return [*chain(*rows)][:N] if self.layout.startswith("flat") else rows

    def _sequence(self, N: int) -> list[RingElement]:
        """Return ``N`` terms, or the polynomials of ``N`` rows."""
        rule, ring = self.weights, self.scale.parent()
        if QQ.has_coerce_map_from(ring) and not QQ.has_coerce_map_from(rule.base_ring()):
            # The adjoined root cancels.
            rule = StepWeights(triple(rule).coupling(), triple(rule).level, 1).change_ring(QQ)
        later = [ring.zero()] * max(N - len(self.dropped), 0)
        wanted = len(later[:: self.spacing]) + self.missing
        returns = totals.column(rule, max(self.step * (wanted - 1) + 1, 0))[:: self.step]
        later[:: self.spacing] = self._scaled(returns[self.missing :])
        return [*self.dropped[:N], *later]

    def _widths(self, N: int) -> list[int]:
        """Return the given lengths of the rows, continued if they rise evenly."""
        widths, steps = [*self.widths], {b - a for a, b in pairwise(self.widths[-4:])}
        rise = steps.pop() if len(steps) == 1 else None
        widths += [1 if rise is None else widths[-1] + rise * i for i in range(1, N + 1)]
        return widths[:N]

    def _scaled(self, values: list[RingElement]) -> list[RingElement]:
        scaled = values if self.scale.is_one() else [self.scale * value for value in values]
        return lowered(self.scale.parent(), scaled)
