r"""
The Jacobi fraction of moments that start earlier or later, with a proof

If the moments have the Stieltjes coefficients `c_k`, those from the second on have the levels
`c_{2h+1} + c_{2h+2}` and the couplings `c_{2h} c_{2h+1}`. A formula for `c_k` is fitted, and it is
proved by contracting it: that must give the fraction back, as a normal form.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.limits import LONGEST_SHIFT
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.scalars import specialized
from sage_motzkin._support.term_lists import in_one_ring
from sage_motzkin.formulas.arithmetic import plus, times
from sage_motzkin.formulas.height_function import HeightFunction, in_common_ring
from sage_motzkin.formulas.normal.fields import joined
from sage_motzkin.formulas.normal.roots import root
from sage_motzkin.formulas.series_variable import tightened
from sage_motzkin.formulas.weight_input import read_constant
from sage_motzkin.guessing.candidates import candidates
from sage_motzkin.guessing.fitting import Search
from sage_motzkin.guessing.patterns import NO_EXACT_FIT
from sage_motzkin.guessing.residues import PRIME, reduced_terms
from sage_motzkin.jacobi.conversions import stieltjes
from sage_motzkin.weights.contraction import contraction
from sage_motzkin.weights.fraction_data import constant
from sage_motzkin.weights.step import StepWeights, triple

#: The coefficients, or the moments, that a formula is fitted to.
FITTED_VALUES = 48


class MomentFraction(NamedTuple):
    r"""The moments with the first ``mass``, and with `\gamma_h` and `\Lambda_{h+1}` at height `h`."""

    mass: RingElement
    level: HeightFunction
    coupling: HeightFunction

    @staticmethod
    def of(rule: StepWeights, step: int, mass: RingElement) -> "MomentFraction":
        """Return ``mass`` times the returns of a rule that lie ``step`` apart."""
        w = triple(rule if step == 1 else contraction(triple(rule).coupling()))
        return MomentFraction(mass, tightened(w.level), tightened(w.coupling()))

    def rule(self) -> StepWeights:
        """Return a rule whose returns are the moments over the first."""
        return StepWeights(self.coupling, self.level, 1)

    def is_same(self, other: "MomentFraction") -> bool:
        """Return whether two fractions are shown to be the same."""
        a, b, c, d = in_common_ring([self.level, self.coupling, other.level, other.coupling])
        return (a, b) == (c, d) and vanishes(SR(self.mass) - SR(other.mass), "the mass")

    def _first_coefficients(
        self, count: int, field: Parent, convert: Callable[[RingElement], RingElement]
    ) -> list[RingElement]:
        """Return the first Stieltjes coefficients, with the weights converted into a field."""
        return stieltjes(
            field, lambda h: convert(self.level(h)), lambda h: convert(self.coupling(h - 1)), count
        )

    def stieltjes(self) -> HeightFunction | None:
        """Return `c_{h+1}` as a weight, if the Stieltjes coefficients have a formula."""
        forms = [form for f in (self.level, self.coupling) if (form := f.normal_form()) is not None]
        if len(forms) < 2 or (field := joined(*(form.field() for form in forms))) is SR:
            return None
        residues = GF(PRIME)
        roots = (root(c, e) for form in forms for c in form.bases() for e in (1, 2, 3, 4))
        bases = {field(c): residues(specialized(c)) for c in roots if c is not None}
        with suppress(*NO_EXACT_FIT):
            values = self._first_coefficients(
                FITTED_VALUES, residues, lambda x: residues(specialized(x))
            )
            if all(values) and (pattern := Search(bases=bases or None).pattern(values)):
                c = pattern.function(
                    self._first_coefficients(pattern.needed(), field, field), field
                )
                if self.is_same(MomentFraction.of(StepWeights(c, 0, 1), 2, self.mass)):
                    return c
        return None

    def following(self) -> "MomentFraction | None":
        """Return the moments from the second on, if their fraction has a formula."""
        if (c := self.stieltjes()) is None:
            return None
        odd, even = c.reindexed(2, 0), c.reindexed(2, 1)
        return MomentFraction(self.mass * c(0), plus(odd, even), times(even, odd.shifted(1)))

    def shifted(self, shift: int) -> "MomentFraction | None":
        """Return the moments from number ``shift`` on, if their fraction has a formula."""
        if shift and not shift % 2 and self.level == constant(self.level.ring.zero()):
            # The odd moments are zero, so the even ones are moved by themselves.
            even = MomentFraction.of(StepWeights(self.coupling, 0, 1), 2, self.mass)._moved(
                shift // 2
            )
            return even and even.spread()
        return self._moved(shift)

    def spread(self) -> "MomentFraction | None":
        """Return the moments with a zero after each, if their fraction has a formula."""
        c = self.stieltjes()
        return None if c is None else MomentFraction.of(StepWeights(c, 0, 1), 1, self.mass)

    def _moved(self, shift: int) -> "MomentFraction | None":
        moments = self if shift <= LONGEST_SHIFT else None
        for _ in range(min(shift, LONGEST_SHIFT)):
            moments = moments and moments.following()
        return moments

    def preceded(self, terms: list[RingElement], count: int) -> "MomentFraction | None":
        """Return the moments that are ``terms``, of which ours are those from number ``count`` on."""
        for earlier in fitted_moments(terms):
            with suppress(*NO_EXACT_FIT):
                if (later := earlier.shifted(count)) and later.is_same(self):
                    return earlier
        return None


def fitted_moments(terms: list[RingElement]) -> Iterator[MomentFraction]:
    """Yield the Jacobi fractions with a formula that the first ``terms`` suggest; they are guesses."""
    data = reduced_terms(*in_one_ring(terms, read_constant))
    if not data.residues[0]:
        return
    for found in candidates(data.residues, data.search, bool(split_ring(data.ring)[1])):
        try:
            moments = MomentFraction.of(
                found.rule(data.terms, data.ring), found.step, data.terms[0]
            )
        except NO_EXACT_FIT:
            continue
        yield moments
