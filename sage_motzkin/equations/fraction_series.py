"""The series of any fraction in `z`, with its proved equation."""

from collections.abc import Callable
from functools import lru_cache

from sage.rings.infinity import Infinity
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.relations import RESIDUES, residue
from sage_motzkin.engine.mobius import Mobius, fraction_terms
from sage_motzkin.equations.derivation import ending_equation, periodic_equation
from sage_motzkin.equations.fraction_in_z import FractionInZ
from sage_motzkin.equations.tail_proof import proved_guess
from sage_motzkin.formulas.series_variable import by_powers
from sage_motzkin.series.functional_equation import FunctionalEquation
from sage_motzkin.series.kinds.riccati_kind import RiccatiSeries
from sage_motzkin.weights.fraction_data import FractionData


def in_z(data: FractionData) -> FractionInZ | None:
    """Return a fraction by the coefficients of its polynomials, if their degrees are bounded."""
    d, a = (by_powers(f, data.variable) for f in (data.denominators, data.numerators))
    return None if d is None or a is None else FractionInZ(d, a)


def _equation(data: FractionData, guess: bool) -> FunctionalEquation | None:
    """Return the equation of a fraction with the mass 1."""
    fraction = in_z(data)
    if fraction is None or data.depth is None:
        return None
    if data.listed_depth:
        return ending_equation(fraction, data.listed_depth)
    if data.at_zero(data.denominators).first_zero() is not Infinity:
        return None
    return periodic_equation(fraction) or (proved_guess(fraction) if guess else None)


@lru_cache(maxsize=64)
@safely_interruptible()
def fraction_series(data: FractionData, guess: bool = True) -> RiccatiSeries | None:
    """
    Return the series of an exact fraction over its first nonzero term, if an equation is found.

    EXAMPLES:

    The Bessel polynomials at 1::

        sage: from sage_motzkin.equations.fraction_series import fraction_series
        sage: from sage_motzkin.weights.fraction_data import FractionData
        sage: fraction_series(FractionData.read("k*z", "1 - z", 1)).recurrence.coefficients
        [1, -2*n_ + 1, -1]
    """
    if (equation := _equation(data, guess)) is None:
        return None
    top, bottom = data.unit_mass()
    lift = equation.lift.extended([*top, *bottom])
    ring, size = lift.field["z_"], top.degree() + 1
    zero, above, below = ring.zero(), ring(lift.elements[:size]), ring(lift.elements[size:])
    equation = equation.over(lift).extended_down([Mobius(above, zero, zero, below)])

    def terms(
        N: int, field: Parent, convert: Callable[[RingElement], RingElement]
    ) -> list[RingElement]:
        steps = data.unit_steps(N)
        return fraction_terms(
            [Mobius(*(field["z_"]([*map(convert, p)]) for p in s)) for s in steps], N
        )

    def exact(N: int) -> list[RingElement]:
        if lift.is_rational():  # in the ring of the fraction, no quotients are formed
            return [*map(lift.field, fraction_terms(data.unit_steps(N), N))]
        return terms(N, lift.field, lift.element)

    return RiccatiSeries(equation, exact, lambda N: terms(N, RESIDUES, residue))
