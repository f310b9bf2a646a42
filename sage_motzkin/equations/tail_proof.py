r"""
The proof of a guessed equation, through the equations of all the tails

The method is that of [MS2015]_. The guess `E_j` for one tail is carried to the later ones, and
its coefficients are interpolated in `j`, or in `c^j`. Suppose that the steps of a period turn
`E_j` into `\mu E_{j+1}` as an identity in `j`, where `z` divides `\mu`. Then the remainder of
tail `j` in its equation is divisible by `z` times the next remainder, and so by every power of
`z`. So it is zero.
"""

from functools import partial

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.limits import HIGHEST_GUESS, LONGEST_EQUATION
from sage_motzkin._support.relations import residue
from sage_motzkin._support.rings import split_ring
from sage_motzkin.equations.fraction_in_z import FractionInZ
from sage_motzkin.equations.guessing import guesses
from sage_motzkin.equations.tail_family import TailFamily
from sage_motzkin.equations.tail_identity import TailIdentity
from sage_motzkin.formulas.normal import signs
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.formulas.normal.interpolation import rational_interpolant
from sage_motzkin.formulas.normal.parametric_interpolation import quotient_through
from sage_motzkin.series.coefficients import Lift
from sage_motzkin.series.functional_equation import FunctionalEquation

#: The numbers of tails that are interpolated in turn. With parameters, far tails are too large.
TAIL_COUNTS, MOST_SYMBOLIC_TAILS = (6, 10, 16, 28, 64), 28
#: The points that a quotient must pass through beyond those that fix it.
SPARE_TAILS = 2


def _quotient(nodes: list[RingElement], values: list[RingElement], x: RingElement) -> RingElement:
    """Return the rational function of ``x`` through the points, or ``None`` if none is to spare."""
    has_parameters = bool(split_ring(values[0].parent())[1])
    xs, ys = ([*map(residue, row)] if has_parameters else row for row in (nodes, values))
    top, bottom = rational_interpolant(xs, ys)
    if top.degree() + bottom.degree() + 1 + SPARE_TAILS > len(nodes):
        return None
    if has_parameters:
        top, bottom = quotient_through(nodes, values, (max(top.degree(), 0), bottom.degree()))
    return top.change_ring(x.parent())(x) / bottom.change_ring(x.parent())(x)


def _through(equations: dict[RingElement, FunctionalEquation]) -> FunctionalEquation | None:
    """Return one equation with a further variable, which is each given one at its key."""
    *_, last = equations.values()
    constants, names, _ = split_ring(last.lift.field)
    larger = PolynomialRing(constants, [*names, "j_"]).fraction_field()
    places = [(f, i) for f, p in enumerate(last.terms) for i in p.dict()]
    # All are divided by one coefficient. That of the product F F* is seldom the simplest.
    f, i = min(places, key=lambda place: (place[0] == 1, place))
    pivots = {x: equation.terms[f][i] for x, equation in equations.items()}
    nodes = [x for x, pivot in pivots.items() if pivot]
    terms = [dict[int, RingElement]() for _ in last.terms]
    for f, i in reversed(places):
        values = [equations[x].terms[f][i] / pivots[x] for x in nodes]
        terms[f][i] = _quotient(nodes, values, larger("j_"))
        if terms[f][i] is None:
            return None
    return FunctionalEquation(tuple(map(larger["z_"], terms)), Lift.over(larger), last.move)


def _interpolated(
    tails: TailFamily, guess: FunctionalEquation, start: int
) -> FunctionalEquation | None:
    """Return the equation of the general tail, given a guess for tail ``start``."""
    field, equations = guess.lift.field, [guess]
    for count in TAIL_COUNTS:
        if count > MOST_SYMBOLIC_TAILS and split_ring(field)[1]:
            break
        for j in range(start + len(equations) - 1, start + count - 1):
            equations.append(equations[-1].of_tail(tails.steps(j, tails.period, field)).reduced())
            if max(p.degree() for p in equations[-1].terms) > HIGHEST_GUESS + 2:
                return None  # the degrees rise with j
        nodes = (field(tails.variable_at(j)) for j in range(start, start + count))
        if general := _through(dict(zip(nodes, equations))):
            return general
    return None


def _at(general: FunctionalEquation, point: RingElement, field: Parent) -> FunctionalEquation:
    """Return the general equation over ``field``, with ``point`` for its variable."""
    values = [*field.gens()[: general.lift.field.ngens() - 1], point]

    def specialized(p: Polynomial) -> Polynomial:
        return field["z_"]([field(c.numerator()(*values)) / c.denominator()(*values) for c in p])

    terms = tuple(map(specialized, general.terms))
    return FunctionalEquation(terms, Lift.over(field), general.move)


def _multiplier(tails: TailFamily, general: FunctionalEquation) -> Polynomial | None:
    r"""Return `\mu`, if the identity holds and `z` divides it."""
    x = general.lift.field.gens()[-1]
    carried = general.of_tail(tails.general_steps(x)).terms
    following = _at(general, tails.next_variable(x), x.parent()).terms
    multiplier = next(p // q for p, q in zip(carried, following) if q)
    is_identity = all(p == multiplier * q for p, q in zip(carried, following))
    return multiplier if is_identity and not multiplier[0] else None


def _past_poles(tails: TailFamily, polynomials: list[Polynomial], start: int) -> int | None:
    """Return a tail from ``start`` on past all poles of the coefficients, if they are known."""
    *parameters, x = polynomials[0].base_ring().gens()
    ring = tails.field["j"]
    for bottom in {c.denominator() for p in polynomials for c in p}:
        f = bottom.polynomial(x.numerator()) if parameters else bottom
        if bottom.base_ring() is not tails.field.base_ring():  # over a quadratic field
            f *= f.map_coefficients(lambda c: c.galois_conjugate())
        f, base = ring([*map(tails.field, f)]), tails.base
        poles = signs.zeros({ring.one()[0]: f}) if base is None else signs.zeros_at_powers(f, base)
        if poles is None:
            return None
        start = max(start, max(poles, default=0) + 1)
    return start


def _proved(tails: TailFamily, guess: FunctionalEquation, start: int) -> FunctionalEquation | None:
    """Return the equation of the whole fraction, if the guess for tail ``start`` can be proved."""
    general = _interpolated(tails, guess, start)
    if general is None or (multiplier := _multiplier(tails, general)) is None:
        return None
    j = _past_poles(tails, [*general.terms, multiplier], start)
    if j is None or j * tails.period > LONGEST_EQUATION:
        return None
    field = guess.lift.field
    steps, first = (
        tails.general_steps(general.lift.field.gens()[-1]),
        -(-tails.fraction.exceptions() // tails.period),
    )
    identity = partial(
        TailIdentity, tails.fraction, general, steps, tails.period, 0, first, tails.base
    )
    equation = (
        _at(general, field(tails.variable_at(j)), field).reduced()._replace(identity=identity)
    )
    # The first heights may need a larger field than the formulas do.
    lift = equation.lift.extended(tails.fraction.values(j * tails.period))
    return equation.over(lift).extended_down(tails.fraction.steps(lift.elements, lift.field))


def proved_guess(fraction: FractionInZ) -> FunctionalEquation | None:
    """
    Return the equation of a fraction that does not end, if one is found and proved.

    EXAMPLES:

    The moments of Legendre's polynomials::

        sage: from sage_motzkin.equations.fraction_in_z import JacobiInZ
        sage: from sage_motzkin.equations.tail_proof import proved_guess
        sage: from sage_motzkin.formulas.weight_input import read_weights
        sage: legendre = read_weights({"level": 0, "coupling": "(k+1)^2/((2k+1)(2k+3))"})
        sage: proved_guess(JacobiInZ(*legendre)).terms
        (-z_^3 + z_, 0, -z_^2 + 1, 0, -1)
    """
    if not all(f.first_pole() is Infinity for f in fraction.weights):
        return None
    try:
        tails = TailFamily(fraction)
        start = fraction.exceptions() // tails.period + 2  # the first tails may be special
        if start * tails.period > LONGEST_EQUATION:
            return None
        return next(filter(None, (_proved(tails, g, start) for g in guesses(tails, start))), None)
    except (OutsideNormalForm, ZeroDivisionError):  # too large, or with no residues
        return None
