"""A rule, and the way in which a sequence is read from it."""

from dataclasses import dataclass, fields
from itertools import chain
from math import isqrt
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject

from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.pickling import Public
from sage_motzkin._support.rings import lowered
from sage_motzkin.counting import totals
from sage_motzkin.weights.step import StepWeights, triple


@dataclass(frozen=True, repr=False)
class RuleMatch(SageObject):
    """
    One result of :func:`recognize`.

    ========================= ======================================================
    ``weights``               the rule; its ``down(k)`` arrives at height `k`
    ``dropped``               the leading terms that the rule does not give
    ``scale``, ``step``       the other terms are ``scale * W[step * i]``
    ``layout``                ``"returns"``, or a triangle as ``"rows"`` or ``"flat"``
    ``confirmed``             the number of terms that agreed, beyond those fitted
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

    def __reduce__(self) -> tuple[Any, ...]:
        return Public("RuleMatch"), tuple(getattr(self, field.name) for field in fields(self))

    def _repr_(self) -> str:
        count = f"{self.confirmed} term{'s' * (self.confirmed != 1)}"
        return f"{self.reading()} with {triple(self.weights).text()}; confirmed by {count}"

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
        if self.layout != "returns":
            return f"T(n, k) = {factor}w(n, k){', read by rows,' * (self.layout == 'flat')}"
        shift = f" + {len(self.dropped)}" if self.dropped else ""
        return f"a(n{shift}) = {factor}W({'2' * (self.step == 2)}n)"

    def terms(self, N: int | Integer) -> list[Any]:
        """
        Return the given sequence to ``N`` terms, or the given rows to ``N`` rows.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize([0, 1, 1, 2, 4, 9, 21, 51])[0].terms(11)
            [0, 1, 1, 2, 4, 9, 21, 51, 127, 323, 835]
        """
        N, rule, ring = nonnegative_integer(N, "N"), self.weights, self.scale.parent()
        if self.layout == "rows":
            return [self._scaled(row) for row in totals.triangle(rule, N)]
        if self.layout == "flat":
            return self._scaled([*chain(*totals.triangle(rule, isqrt(2 * N) + 1))][:N])
        if QQ.has_coerce_map_from(ring) and not QQ.has_coerce_map_from(rule.base_ring()):
            # The adjoined root cancels.
            rule = StepWeights(triple(rule).coupling(), triple(rule).level, 1).change_ring(QQ)
        wanted = max(N - len(self.dropped), 0)
        returns = totals.column(rule, max(self.step * (wanted - 1) + 1, 0))[:: self.step]
        return [*self.dropped[:N], *self._scaled(returns)]

    def _scaled(self, values: list[RingElement]) -> list[RingElement]:
        scaled = values if self.scale.is_one() else [self.scale * value for value in values]
        return lowered(self.scale.parent(), scaled)
