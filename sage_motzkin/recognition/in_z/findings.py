"""What each kind of fraction is given, and what it gives back."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from sage.structure.element import RingElement

from sage_motzkin.guessing.readings import Reading
from sage_motzkin.guessing.residues import ReducedTerms
from sage_motzkin.weights.step import StepWeights


def c_fraction(terms: Sequence[RingElement]) -> list[tuple[RingElement, int]]:
    r"""
    Return the `c_k` and `e_k` of `a_0/(1 - c_1 z^{e_1}/(1 - \cdots))`, as far as ``terms`` fix them.

    EXAMPLES::

        sage: from sage_motzkin.recognition.in_z.findings import c_fraction
        sage: c_fraction([*map(QQ, [1, 1, 1, 2, 3, 5, 9, 15, 26])])
        [(1, 1), (1, 2), (1, 3)]
    """
    ring, known, found = terms[0].parent()["z"], len(terms), []
    top, bottom = ring([*terms]) * ~terms[0], ring.one()
    while gap := (top - bottom).truncate(known):  # 1 - bottom/top is c*z^e times the next tail
        e = int(gap.valuation())
        found.append((gap[e], e))
        top, bottom, known = (gap >> e) * ~gap[e], top, known - e
    return found


class SeriesReading:
    """
    The terms from ``drop`` on that lie ``spacing`` apart; at -1, a 1 comes before them.

    The first of these ``terms`` is not zero, and the others are divided by it.
    """

    def __init__(self, data: ReducedTerms, drop: int, spacing: int, is_first: bool) -> None:
        self.data, self.drop, self.spacing = data, drop, spacing
        #: Whether nothing but zeros is dropped.
        self.is_first = is_first
        self.field = data.ring.fraction_field()
        self._read = Reading(drop, spacing).moments
        self.scale = self._read(data.terms)[0]
        residues = self._read(data.residues)
        self.residues = [x / residues[0] for x in residues]

    @cached_property
    def terms(self) -> list[RingElement]:
        """The exact terms, which start with 1."""
        return self.first_terms(len(self.residues))

    def first_terms(self, count: int) -> list[RingElement]:
        """Return the first of the exact terms; dividing long polynomials is slow."""
        return [self.field(x) / self.scale for x in self._read(self.data.terms)[:count]]

    @cached_property
    def levels(self) -> list[tuple[RingElement, int]]:
        """The C-fraction of the residues."""
        return c_fraction(self.residues)


class Finding(NamedTuple):
    """
    After ``skipped`` more terms, a reading is ``scale`` times the sum of the returns of a ``rule``.

    The first ``fitted`` terms of the reading fix that, and ``size`` is the length of its description.
    """

    rule: StepWeights
    scale: RingElement
    fitted: int
    size: float
    skipped: int = 0
