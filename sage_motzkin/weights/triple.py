"""The three weights of a rule, and what the rest of the package asks of them together."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from sage.rings.infinity import Infinity, PlusInfinity
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.names import fresh_name
from sage_motzkin.formulas.arithmetic import times
from sage_motzkin.formulas.height_function import SCANNED_HEIGHTS, STEPS, HeightFunction
from sage_motzkin.formulas.weight_text import definition


class Triple(NamedTuple):
    """
    Three weights over one ring; ``triple(rule)`` gives those of a rule.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.weights.step import triple
        sage: w = triple(StepWeights("k - 3", "t", "1/(k + 1)"))
        sage: w.depth(), w.fresh("t"), w.step(2, -1)
        (4, 't0', 1/2)
    """

    up: HeightFunction
    level: HeightFunction
    down: HeightFunction

    def text(self) -> str:
        """Return the three weights as text."""
        return ", ".join(map(definition, self, STEPS))

    def values(self, step: str, first: int = 0) -> Iterator[RingElement]:
        """Return the weights of ``step`` from height ``first`` upward, lazily."""
        weight: HeightFunction = getattr(self, step)
        return weight.values(first, step)

    def step(self, height: int, step: int) -> RingElement:
        """Return the weight of the step 1, 0 or -1 that leaves ``height``."""
        return self[1 - step].at(height + min(step, 0), ("level", "up", "down")[step])

    def coupling(self) -> HeightFunction:
        r"""Return the function `k \mapsto \Lambda_{k+1} = \alpha_k \beta_k`."""
        return times(self.up, self.down)

    def depth(self, start: int = 0) -> int | PlusInfinity | None:
        """Return the height above the first zero coupling from ``start`` on, or ``None`` if unknown."""
        zeros = [self.up.first_zero(start), self.down.first_zero(start)]
        found = [zero for zero in zeros if isinstance(zero, int)]
        if found and None in zeros and min(found) > start + SCANNED_HEIGHTS:
            # The other weight may end the fraction sooner, at a height that was not scanned.
            other = (self.up, self.down)[zeros.index(None)]
            if min(found) > start + 50 * SCANNED_HEIGHTS and not other.is_list():
                return None
            heights = range(start, min(min(found), other.length()))
            nonzero = nonzero_test(other.ring)
            values = ((h, other.value_or_none(h)) for h in heights)
            found += islice((h for h, x in values if x is not None and not nonzero(x)), 1)
        if found:
            return min(found) + 1
        return None if None in zeros else Infinity

    def exceptions(self) -> int:
        """Return the number of first heights at which some weight breaks its formula."""
        return max(f.exceptions() for f in self)

    def has_no_levels(self) -> bool:
        """Return whether every level step is known to weigh zero, so that the odd returns vanish."""
        return self.level.ends_in_zeros() and not self.level.exceptions()

    def is_partial(self) -> bool:
        """Return whether these are residues of weights of which some may have none."""
        return any(f.is_partial() for f in self)

    def true_ceiling(self, start: int) -> int | None:
        """Return a height from ``start`` on whose coupling above was zero before any reduction."""
        zeros = (f.first_original_zero(start) for f in (self.up, self.down))
        return min((zero for zero in zeros if isinstance(zero, int)), default=None)

    def names(self) -> set[str]:
        """Return the names of the parameters, which no new variable may take."""
        return set().union(
            *(f.parameter_names() for f in (self if self.up.ring is SR else self[:1]))
        )

    def fresh(self, name: str) -> str:
        """Return ``name`` for a new variable, numbered if a parameter has it."""
        return fresh_name(name, self.names())

    def symbol(self, name: str) -> Expression:
        """Return a new symbolic variable."""
        return SR.var(self.fresh(name))
