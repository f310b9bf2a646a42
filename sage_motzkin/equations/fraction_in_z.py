r"""
A continued fraction in `z`, as the steps that lead from each of its tails to the one before

The tail `F_h` starts at height `h`, and `F_h = 1/(d_h - a_{h+1} F_{h+1})`. That step is a Möbius
map whatever the kind of the fraction, so one derivation of equations serves all kinds.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, repeat

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin.engine import column as engine
from sage_motzkin.engine.cone import Window
from sage_motzkin.engine.mobius import Mobius, fraction_step, fraction_terms
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.series_variable import Coefficients
from sage_motzkin.series.coefficients import Lift

#: A numerator and a denominator.
CoefficientQuotient = tuple[Coefficients, Coefficients]


class FractionInZ:
    """
    A fraction whose `d_h` and `a_{h+1}` are quotients of polynomials in `z`.

    The four polynomials are given by their coefficients, which are weights that are free of `z`.

    EXAMPLES::

        sage: from sage_motzkin.equations.fraction_in_z import FractionInZ
        sage: from sage_motzkin.formulas.weight_input import read_weights
        sage: one, rising = read_weights({"one": 1, "rising": "k + 1"})
        sage: FractionInZ(({0: one, 1: one}, {0: one}), ({1: rising}, {0: one})).first_steps(2)[0][1]
        Mobius(p=0, q=1, u=-2*z_, v=z_ + 1)
    """

    def __init__(self, denominator: CoefficientQuotient, numerator: CoefficientQuotient) -> None:
        self._polynomials = *denominator, *numerator
        self.weights = [f for p in self._polynomials for f in p.values()]

    def step(self, values: Sequence[RingElement], ring: Parent) -> Mobius:
        """Return the step at which the weights have ``values``, over a ``ring`` of polynomials."""
        stream = iter(values)
        d, under_d, a, under_a = (ring({i: next(stream) for i in p}) for p in self._polynomials)
        return fraction_step((d, under_d), (a, under_a))

    def first_terms(self, steps: Sequence[Mobius], N: int) -> Polynomial:
        """Return ``N`` terms of the tail that starts with these steps, of which there are ``N``."""
        return steps[0].v.parent()(fraction_terms(steps[:N], N))

    def squared_shifts(self, forms: Sequence[NormalForm]) -> Iterator[RingElement]:
        r"""Yield the `\kappa^2` for which an equation may relate `z` and `z/(1 + \kappa z)`."""
        return iter(())

    def exceptions(self) -> int:
        """Return the number of first heights that break a formula."""
        return max(f.exceptions() for f in self.weights)

    def values(self, stop: int) -> list[RingElement]:
        """Return the values of one weight after another, below height ``stop``."""
        if stop > LONGEST_EQUATION:
            raise NotKnown(
                f"the equation depends on {stop} heights, over the limit of {LONGEST_EQUATION}; "
                "use returns()"
            )
        steps = chain(["level"], repeat("up"))  # for the message about a missing weight
        return [x for f, step in zip(self.weights, steps) for x in islice(f.values(0, step), stop)]

    def steps(self, values: Sequence[RingElement], field: Parent) -> list[Mobius]:
        """Return the steps over ``field`` of values that are listed as :meth:`values` lists them."""
        ring, count = field["z_"], len(values) // len(self.weights)
        return [self.step(values[h::count], ring) for h in range(count)]

    def first_steps(self, stop: int) -> tuple[list[Mobius], Lift]:
        """Return the steps below height ``stop``, and the field that they are lifted into."""
        lift = Lift(self.values(stop))
        return self.steps(lift.elements, lift.field), lift


class JacobiInZ(FractionInZ):
    r"""The fraction of a rule, with `d_h = 1 - \gamma_h z` and `a_h = \Lambda_h z^2`."""

    def __init__(self, level: HeightFunction, coupling: HeightFunction) -> None:
        self.weights = [level, coupling]

    def step(self, values: Sequence[RingElement], ring: Parent) -> Mobius:
        level, coupling = values
        return Mobius(ring.zero(), ring.one(), ring([0, 0, -coupling]), ring([1, -level]))

    def first_terms(self, steps: Sequence[Mobius], N: int) -> Polynomial:
        ring, reached = steps[0].v.parent(), steps[: N // 2 + 1]
        levels, couplings = [-x.v[1] for x in reached], [-x.u[2] for x in reached[:-1]]
        return ring(engine.column(Window(ring.base_ring(), levels, couplings), N))

    def squared_shifts(self, forms: Sequence[NormalForm]) -> Iterator[RingElement]:
        # Levels like Bh and couplings like uh^2 have the shift of an affine rule, or a multiple.
        classes = zip(*(form.rational_parts() or () for form in forms))
        for (level, below_level), (coupling, below_coupling) in classes:
            B = level[below_level.degree() + 1] / below_level.leading_coefficient()
            u = coupling[below_coupling.degree() + 2] / below_coupling.leading_coefficient()
            yield from ((B**2 - 4 * u) * n for n in (1, 4, QQ((1, 4)), 16))


class StieltjesInZ(FractionInZ):
    """The fraction with `d_h = 1` and `a_h = c_h z`, which counts paths with no level step by pairs."""

    def __init__(self, coupling: HeightFunction) -> None:
        self.weights = [coupling]

    def step(self, values: Sequence[RingElement], ring: Parent) -> Mobius:
        return Mobius(ring.zero(), ring.one(), ring([0, -values[0]]), ring.one())
