"""Which of the given terms a fraction is fitted to."""

from collections.abc import Sequence
from typing import NamedTuple

from sage.structure.element import RingElement


class Reading(NamedTuple):
    """The moments are the terms from ``drop`` on, ``spacing`` apart; at -1, a 1 comes before them."""

    drop: int
    spacing: int = 1

    def moments(self, terms: Sequence[RingElement]) -> list[RingElement]:
        """Return the moments among ``terms``."""
        if self.drop < 0:
            return [terms[0].parent().one(), *terms]
        return [*terms[self.drop :: self.spacing]]

    def is_unusual(self) -> bool:
        """Return whether a term is missing, or zeros stand between the terms."""
        return self.drop < 0 or self.spacing > 1
