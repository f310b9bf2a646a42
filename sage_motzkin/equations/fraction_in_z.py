r"""
A continued fraction in `z`, as the steps that lead from each of its tails to the one before

The tail `F_h` starts at height `h`, and `F_h = 1/(d_h - a_{h+1} F_{h+1})`. That step is a Möbius
map whatever the kind of the fraction, so one derivation of equations serves all kinds.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin.engine import column as engine
from sage_motzkin.engine.cone import Window
from sage_motzkin.engine.mobius import Mobius
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.series.coefficients import Lift


@dataclass(frozen=True)
class FractionInZ(ABC):
    """Two weights, from whose values at `h` a kind of fraction makes `d_h` and `a_{h+1}`."""

    diagonal: HeightFunction
    link: HeightFunction

    @abstractmethod
    def step(self, diagonal: RingElement, link: RingElement, ring: Parent) -> Mobius:
        """Return the step that has these two values, over a ``ring`` of polynomials in `z`."""

    @abstractmethod
    def first_terms(self, steps: Sequence[Mobius], N: int) -> Polynomial:
        """Return ``N`` terms of the tail that starts with these steps, of which there are ``N``."""

    @abstractmethod
    def squared_shifts(self, diagonal: NormalForm, link: NormalForm) -> Iterator[RingElement]:
        r"""Yield the `\kappa^2` for which an equation may relate `z` and `z/(1 + \kappa z)`."""

    def exceptions(self) -> int:
        """Return the number of first heights that break a formula."""
        return max(self.diagonal.exceptions(), self.link.exceptions())

    def values(self, stop: int) -> list[RingElement]:
        """Return the values of the diagonal and then those of the link, below height ``stop``."""
        if stop > LONGEST_EQUATION:
            raise ValueError(
                f"the equation depends on {stop} heights, over the limit of {LONGEST_EQUATION}; "
                "use returns()"
            )
        diagonal, link = self.diagonal.values(0, "level"), self.link.values(0, "up")
        return [*islice(diagonal, stop), *islice(link, stop)]

    def steps(self, values: Sequence[RingElement], field: Parent) -> list[Mobius]:
        """Return the steps over ``field`` of values that are listed as :meth:`values` lists them."""
        ring, half = field["z_"], len(values) // 2
        return [self.step(d, a, ring) for d, a in zip(values[:half], values[half:])]

    def first_steps(self, stop: int) -> tuple[list[Mobius], Lift]:
        """Return the steps below height ``stop``, and the field that they are lifted into."""
        lift = Lift(self.values(stop))
        return self.steps(lift.elements, lift.field), lift


class JacobiInZ(FractionInZ):
    r"""The fraction of a rule, with `d_h = 1 - \gamma_h z` and `a_h = \Lambda_h z^2`."""

    def step(self, diagonal: RingElement, link: RingElement, ring: Parent) -> Mobius:
        return Mobius(ring.zero(), ring.one(), ring([0, 0, -link]), ring([1, -diagonal]))

    def first_terms(self, steps: Sequence[Mobius], N: int) -> Polynomial:
        ring, reached = steps[0].v.parent(), steps[: N // 2 + 1]
        levels, couplings = [-x.v[1] for x in reached], [-x.u[2] for x in reached[:-1]]
        return ring(engine.column(Window(ring.base_ring(), levels, couplings), N))

    def squared_shifts(self, diagonal: NormalForm, link: NormalForm) -> Iterator[RingElement]:
        # Levels like Bh and couplings like uh^2 have the shift of an affine rule, or a multiple.
        classes = zip(diagonal.rational_parts() or (), link.rational_parts() or ())
        for (level, below_level), (coupling, below_coupling) in classes:
            B = level[below_level.degree() + 1] / below_level.leading_coefficient()
            u = coupling[below_coupling.degree() + 2] / below_coupling.leading_coefficient()
            yield from ((B**2 - 4 * u) * n for n in (1, 4, QQ((1, 4)), 16))
