"""The equation of a rule: derived where a formula is known, and otherwise guessed and proved."""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import islice
from math import lcm
from operator import mul

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.relations import RESIDUES, residue
from sage_motzkin._support.rings import quadratic_root
from sage_motzkin.engine import column as engine
from sage_motzkin.engine.product_tree import transfer
from sage_motzkin.equations.guessing import HIGHEST_GUESS, proved_guess
from sage_motzkin.equations.riccati import Equation, RuleEquation
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.fields import exact_root
from sage_motzkin.series.coefficients import Lift
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.weights.contraction import contraction
from sage_motzkin.weights.step import StepWeights, triple


def jacobi_values(level: HeightFunction, coupling: HeightFunction, stop: int) -> list[RingElement]:
    """Return the levels and then the couplings below height ``stop``."""
    if stop > LONGEST_EQUATION:
        raise ValueError(
            f"the equation depends on {stop} heights, over the limit of {LONGEST_EQUATION}; "
            "use returns()"
        )
    return [*islice(level.values(0, "level"), stop), *islice(coupling.values(0, "up"), stop)]


def _ending(level: HeightFunction, coupling: HeightFunction, depth: int) -> RuleEquation:
    """Return the linear equation of a fraction that ends."""
    lift = Lift(jacobi_values(level, coupling, depth))
    ring = lift.field["s"]
    bottom, top = transfer(ring, lift.elements[:depth], lift.elements[depth:], 1)
    return RuleEquation(Equation((ring.zero(), ring.zero(), bottom, ring.zero(), -top)), lift)


def _periodic(level: HeightFunction, coupling: HeightFunction, base: int, m: int) -> RuleEquation:
    """Return the quadratic equation of data that repeat from ``base`` on."""
    lift = Lift(jacobi_values(level, coupling, base + m))
    ring, levels, couplings = lift.field["s"], lift.elements[: base + m], lift.elements[base + m :]
    a, c, b, d = transfer(ring, levels[base:], couplings[base:], 2)
    fixed_point = Equation((ring.zero(), b, a - d, ring.zero(), -c))
    return RuleEquation(fixed_point.lowered(levels[:base], couplings[:base]), lift)


def _affine(level: HeightFunction, coupling: HeightFunction, base: int) -> RuleEquation:
    r"""
    Return the equation of affine levels `Bh + \gamma_0` and quadratic couplings from ``base`` on.

    It shifts `s` by a root `\kappa` of `B^2 - 4u`, where `u` leads the couplings, and
    becomes differential as `\kappa` tends to 0.
    """
    zero = level.ring.zero()
    gamma0, B = (*level.shifted(base).coefficients(), zero)[:2]
    first, slope, u = (*coupling.shifted(base).coefficients(), zero, zero)[:3]
    square, below = tidy(B**2 - 4 * u), tidy(first - slope + u)  # the coupling into the floor
    kappa = zero if vanishes(square, "B^2 - 4*A*C") else B if not u else exact_root(square)
    if level.ring in (ZZ, QQ) and kappa.parent() is SR:
        kappa = quadratic_root(QQ(square))
    lift = Lift(
        [gamma0, B, below, tidy(first - below), kappa, *jacobi_values(level, coupling, base)]
    )
    (gamma0, B, below, delta, kappa), values = lift.elements[:5], lift.elements[5:]
    ring = lift.field["s"]
    x = ring.gen() - gamma0
    if kappa:
        plain, moved = (B - kappa) * x / 2 + delta, (B + kappa) * (x + kappa) / 2 + delta
        terms = [0, kappa * below, plain, -moved, kappa]
    else:
        terms = [B * x / 2 + delta, -below, x + B / 2, 0, -1]
    equation = Equation(tuple(map(ring, terms)), (1, kappa))
    return RuleEquation(equation.lowered(values[:base], values[base:]), lift)


def _derived(level: HeightFunction, coupling: HeightFunction) -> RuleEquation | None:
    """Return the equation of a fraction that does not end, if a formula gives it."""
    base = max(level.exceptions(), coupling.exceptions())
    periods = level.period(), coupling.period()
    if periods[0] and periods[1]:
        return _periodic(level, coupling, base, lcm(periods[0], periods[1]))
    if level.degree() in (0, 1) and coupling.degree() in (0, 1, 2):
        return _affine(level, coupling, base)
    return None


def require_exact(weights: StepWeights, what: str) -> None:
    """Raise unless the weights are exact complex numbers, or rational functions over them."""
    ring = weights.base_ring()
    if ring.characteristic() or not (ring.is_exact() or ring is SR):
        raise ValueError(
            f"{what} needs exact weights in characteristic zero, not weights in {ring}; "
            'write them as integers, fractions or strings such as "0.5"'
        )


@lru_cache(maxsize=64)
@safely_interruptible()
def equation_of(weights: StepWeights, guess: bool = True) -> RuleEquation | None:
    """
    Return the proved equation of an exact rule, or ``None`` if none is found.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.equations.derivation import equation_of
        sage: equation_of(StepWeights(1, 1, 1)).ordinary().terms
        (0, z_^2, z_ - 1, 0, 1)
    """
    w = triple(weights)
    level, coupling, depth = w.level, w.coupling(), w.depth()
    if isinstance(depth, int):
        return _ending(level, coupling, depth)
    if depth is None and coupling.first_zero() is not Infinity:
        return None
    forms = [(level, coupling, 1)]
    if w.has_no_levels():
        even = triple(contraction(coupling))
        forms.append((even.level, even.coupling(), 2))
    for level, coupling, stride in forms:
        if found := _derived(level, coupling):
            return found._replace(stride=stride)
    for level, coupling, stride in reversed(forms) if guess else ():
        if found := proved_guess(level, coupling):
            return found._replace(stride=stride)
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
    return engine.column(field, b, c, 0, 0, length)[::stride][:N]


@lru_cache(maxsize=64)
def series_of(weights: StepWeights, guess: bool = True) -> tuple[ProvedSeries, int] | None:
    """Return the series of the returns of an exact rule that lie a stride apart, and that stride."""
    if (found := equation_of(weights, guess)) is None:
        return None
    equation, stride, lift = found.ordinary(), found.stride, found.lift
    if stride == 1 and triple(weights).has_no_levels() and not equation.moves():
        equation, stride = equation.contracted(), 2
    ring = weights.base_ring()
    # Parameters are counted in the ring of the rule, where no fractions are formed.
    home, convert = (
        (ring, ring) if lift.is_rational() and ring is not SR else (lift.field, lift.element)
    )
    exact = partial(_first_returns, weights, stride, home, convert)
    residues = partial(_first_returns, weights, stride, RESIDUES, residue)
    return ProvedSeries(equation, lambda N: [*map(lift.field, exact(N))], residues), stride


def required_series(weights: StepWeights) -> tuple[ProvedSeries, int]:
    """Return the series of a rule and its stride, or say why it has no equation."""
    require_exact(weights, "an equation")
    if found := series_of(weights):
        return found
    w = triple(weights)
    if all(f.is_decidable() for f in w):
        raise ValueError(
            f"no equation was found for {w.text()}: none of degree up to {HIGHEST_GUESS} in z, "
            "algebraic, differential, with a shift or with z -> q*z, could be proved for the "
            "tails of the fraction; ordinary_series() gives the series itself"
        )
    raise ValueError(
        f"no equation can be proved for {w.text()}: that needs formulas in normal form, such as "
        '"floor(k/2) + 1" or "q^k"; ordinary_series() gives the series itself'
    )
