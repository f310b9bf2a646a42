"""The equation of a rule: derived where a formula is known, and otherwise guessed and proved."""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import islice
from math import lcm
from operator import mul

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.limits import HIGHEST_GUESS, LONGEST_EQUATION
from sage_motzkin._support.relations import RESIDUES, residue
from sage_motzkin._support.rings import has_exact_numbers
from sage_motzkin.engine import column as engine
from sage_motzkin.engine.cone import Window
from sage_motzkin.engine.mobius import composed
from sage_motzkin.equations.fraction_in_z import FractionInZ, JacobiInZ, StieltjesInZ
from sage_motzkin.equations.tail_identity import TailIdentity
from sage_motzkin.equations.tail_proof import proved_guess
from sage_motzkin.formulas.normal.roots import root_in_a_field
from sage_motzkin.series.coefficients import Lift
from sage_motzkin.series.functional_equation import FunctionalEquation
from sage_motzkin.series.kinds.riccati_kind import RiccatiSeries
from sage_motzkin.weights.contraction import contraction
from sage_motzkin.weights.step import StepWeights, triple


def ending_equation(fraction: FractionInZ, depth: int) -> FunctionalEquation:
    """Return the linear equation of a fraction that ends after ``depth`` steps."""
    steps, lift = fraction.first_steps(depth)
    zero, whole = steps[0].v.parent().zero(), composed(steps)
    return FunctionalEquation((zero, zero, whole.v, zero, -whole.q), lift).reduced()


def periodic_equation(fraction: FractionInZ) -> FunctionalEquation | None:
    """Return the quadratic equation of a fraction whose steps end up repeating, if they do."""
    periods, start = [f.period() for f in fraction.weights], fraction.exceptions()
    if None in periods:
        return None
    steps, lift = fraction.first_steps(start + lcm(*filter(None, periods)))
    p, q, u, v = composed(steps[start:])  # the first tail that repeats is a fixed point of this
    tail = FunctionalEquation((0 * p, u, v - p, 0 * p, -q), lift)
    identity = partial(TailIdentity, fraction, tail, steps[start:], len(steps) - start, start)
    return tail._replace(identity=identity).extended_down(steps[:start])


def _affine_tail(
    lift: Lift,
    level: RingElement,
    B: RingElement,
    below: RingElement,
    rise: RingElement,
    kappa: RingElement,
) -> FunctionalEquation:
    """Return the equation of an affine tail, by its first level, the coupling ``below`` it and the ``rise`` to the next."""
    z = lift.field["z_"].gen()
    floor, shrink = 1 - level * z, 1 + kappa * z
    plain = (B - kappa) * floor / 2 + rise * z
    if kappa:
        moved = (B + kappa) * (floor + kappa * z) / 2 + rise * z
        terms = 0 * z, kappa * below * z**2, plain * shrink, -moved, kappa * shrink
    else:
        terms = plain * z**2, below * z**2, plain * z - floor - B * z / 2, 0 * z, z**0
    return FunctionalEquation(terms, lift, (1, kappa))


def _affine_equation(fraction: JacobiInZ) -> FunctionalEquation | None:
    r"""
    Return the equation of levels that end up `Bh + \gamma_0`, if the couplings end up quadratic.

    It relates `z` to `z/(1 + \kappa z)`, where `\kappa^2 = B^2 - 4u` and `u` leads the couplings.
    It becomes differential as `\kappa` tends to 0.
    """
    (level, coupling), start = fraction.weights, fraction.exceptions()
    if not (level.has_degree_at_most(1) and coupling.has_degree_at_most(2)):
        return None
    gamma0, B = level.shifted(start).coefficients(2)
    first, slope, u = coupling.shifted(start).coefficients(3)
    square, below = tidy(B**2 - 4 * u), tidy(first - slope + u)  # the coupling into the floor
    if vanishes(square, "B^2 - 4*A*C"):
        kappa = level.ring.zero()
    else:
        kappa = root_in_a_field(square, level.ring in (ZZ, QQ)) if u else B
    lift = Lift([gamma0, B, below, tidy(first - below), kappa, *fraction.values(start)])
    gamma0, B, below, rise, kappa, *first_values = lift.elements
    equation = _affine_tail(lift, gamma0, B, below, rise, kappa)
    identity = partial(_affine_identity, fraction, lift, start)
    return equation._replace(identity=identity).extended_down(
        fraction.steps(first_values, lift.field)
    )


def _affine_identity(fraction: JacobiInZ, lift: Lift, start: int) -> TailIdentity:
    """Return the identity between consecutive affine tails, from the data of the first in ``lift``."""
    wider = lift.extended([polygen(QQ, "j_")])
    (j,), (gamma0, B, below, rise, kappa) = wider.elements, map(wider.field, lift.elements[:5])
    u = (B**2 - kappa**2) / 4  # the lead of the couplings, written so that no relation is needed
    level_j, below_j, rise_j = gamma0 + B * j, below + (rise + u * (j - 1)) * j, rise + 2 * u * j
    general = _affine_tail(wider, level_j, B, below_j, rise_j, kappa)
    steps = fraction.steps([level_j, below_j + rise_j], wider.field)
    return TailIdentity(fraction, general, steps, 1, start)


def _stieltjes_equation(fraction: StieltjesInZ) -> FunctionalEquation | None:
    """Return the differential equation of a Stieltjes fraction whose coefficients end up affine."""
    (coupling,), start = fraction.weights, fraction.exceptions()
    if not coupling.has_degree_at_most(1):
        return None
    first, rise = coupling.shifted(start).coefficients(2)
    lift = Lift([tidy(first - rise), rise, *fraction.values(start)])

    def tail(field: Lift, below: RingElement, rise: RingElement) -> FunctionalEquation:
        z = field.field["z_"].gen()
        return FunctionalEquation((2 * rise * z**2, below * z, rise * z - 1, 0 * z, z**0), field)

    def identity() -> TailIdentity:
        wider = lift.extended([polygen(QQ, "j_")])
        (j,), (below, rise) = wider.elements, map(wider.field, lift.elements[:2])
        steps = fraction.steps([below + rise * (j + 1)], wider.field)
        return TailIdentity(fraction, tail(wider, below + rise * j, rise), steps, 1, start)

    equation = tail(lift, *lift.elements[:2])._replace(identity=identity)
    return equation.extended_down(fraction.steps(lift.elements[2:], lift.field))


def is_exact(weights: StepWeights) -> bool:
    """Return whether the weights are exact complex numbers, or rational functions over them."""
    return has_exact_numbers(weights.base_ring())


def require_exact(weights: StepWeights, what: str) -> None:
    """Raise unless the weights are exact, as ``what`` needs."""
    if not is_exact(weights):
        raise NotKnown(
            f"{what} needs exact weights in characteristic zero, not weights in {weights.base_ring()}; "
            'write them as integers, fractions or strings such as "0.5"'
        )


@lru_cache(maxsize=64)
@safely_interruptible()
def equation_of(
    weights: StepWeights, guess: bool = True, even: bool = False
) -> tuple[FunctionalEquation, int] | None:
    """
    Return the proved equation of the returns that lie a stride apart, and that stride.

    With no level steps the stride is 2, unless the equation needs the root of its variable. If only
    the ``even`` returns are wanted, the equation may hold a root of a base in the paths' own variable.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.equations.derivation import equation_of
        sage: equation_of(StepWeights(1, 1, 1))[0].terms
        (0, z_^2, z_ - 1, 0, 1)
    """
    w = triple(weights)
    coupling, depth = w.coupling(), w.depth()
    jacobi = JacobiInZ(w.level, coupling)
    own, stride = (StieltjesInZ(coupling), 2) if w.has_no_levels() else (jacobi, 1)
    # An end that is too far down to list is ignored; the identities between tails hold across it.
    if isinstance(depth, int) and (
        depth <= LONGEST_EQUATION or not all(f.is_decidable() for f in w)
    ):
        return ending_equation(own, depth), stride
    if depth is None and coupling.first_zero() is not Infinity:
        return None
    forms = [(jacobi, 1)]
    if stride == 2:  # pairs of steps are the steps of another Jacobi fraction
        pairs = triple(contraction(coupling))
        forms.insert(0, (JacobiInZ(pairs.level, pairs.coupling()), 2))
    if found := periodic_equation(own) or (stride == 2 and periodic_equation(forms[0][0])):
        return found, stride
    if isinstance(own, StieltjesInZ) and (found := _stieltjes_equation(own)):
        return found, stride
    for form, spacing in forms:
        if found := _affine_equation(form):
            return found, spacing
    if guess and even and (found := proved_guess(own)):
        return found, stride
    for form, spacing in forms if guess else ():
        if (found := proved_guess(form)) and (spacing == stride or found.moves()):
            return found, spacing
    return None


def _first_returns(
    weights: StepWeights,
    stride: int,
    field: Parent,
    convert: Callable[[RingElement], RingElement],
    N: int,
) -> list[RingElement]:
    """Return ``N`` returns that lie ``stride`` apart, by no equation, with the weights converted."""
    w, length = triple(weights), max(stride * (N - 1) + 1, 1)
    depth = w.depth()
    size = min(length // 2 + 1, depth) if isinstance(depth, int) else length // 2 + 1
    levels = islice(w.values("level"), size)
    couplings = islice(map(mul, w.values("up"), w.values("down")), size - 1)
    b, c = ([field(convert(x)) for x in values] for values in (levels, couplings))
    return engine.column(Window(field, b, c), length)[::stride][:N]


@lru_cache(maxsize=64)
def series_of(
    weights: StepWeights, guess: bool = True, even: bool = False
) -> tuple[RiccatiSeries, int] | None:
    """Return the series of the returns of an exact rule that lie a stride apart, and that stride."""
    if (found := equation_of(weights, guess, even)) is None:
        return None
    equation, stride = found
    lift = equation.lift
    ring = weights.base_ring()
    # Parameters are counted in the ring of the rule, where no fractions are formed.
    home, convert = (
        (ring, ring) if lift.is_rational() and ring is not SR else (lift.field, lift.element)
    )
    exact = partial(_first_returns, weights, stride, home, convert)
    residues = partial(_first_returns, weights, stride, RESIDUES, residue)
    return RiccatiSeries(equation, lambda N: [*map(lift.field, exact(N))], residues), stride


def required_series(weights: StepWeights, even: bool = False) -> tuple[RiccatiSeries, int]:
    """Return the series of a rule and its stride, or say why it has no equation."""
    require_exact(weights, "an equation")
    if found := series_of(weights, True, even):
        return found
    w = triple(weights)
    if all(f.is_decidable() for f in w):
        raise NotKnown(
            f"no equation was found for {w.text()}: none of degree up to {HIGHEST_GUESS} in z, "
            "algebraic, differential, with a shift or with z -> q*z, could be proved for the "
            "tails of the fraction; ordinary_series() gives the series itself"
        )
    raise NotKnown(
        f"no equation can be proved for {w.text()}: that needs formulas in normal form, such as "
        '"floor(k/2) + 1" or "q^k"; ordinary_series() gives the series itself'
    )
