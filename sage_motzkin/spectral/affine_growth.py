r"""
The growth of the returns of a rule that is affine above its first heights

If the returns of the affine part grow faster than any power of a number, then a heavy path
climbs straight to that part and comes straight down [Ben1975]_. So the first heights give a
shift and a constant factor.
"""

from sage.functions.gamma import gamma
from sage.functions.log import exp, lambert_w, log
from sage.functions.other import factorial
from sage.functions.trig import arctan
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import is_negative, symbolic
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.spectral import regimes
from sage_motzkin.spectral.affine_data import AffineData, affine_data
from sage_motzkin.weights.step import StepWeights, triple

HALF = QQ((1, 2))


def _affine_part(weights: StepWeights) -> AffineData | None:
    """Return the data of the rule above its exceptions, if that is affine."""
    try:
        return affine_data(weights.shift(triple(weights).exceptions()), "asymptotics")
    except (NotKnown, DoesNotExist):
        return None


def has_entire_series(weights: StepWeights) -> bool:
    """Return whether the weights are known to grow so slowly that `W(t)` converges everywhere."""
    w = triple(weights)
    if isinstance(w.depth(), int) or all(f.period() for f in w):
        return True
    data = _affine_part(weights)
    return data is not None and data.degree() < 2


def affine_growth(weights: StepWeights, n: Expression) -> Growth | None:
    """
    Return the growth of the returns, if their regime tells it.

    EXAMPLES:

    The factorials, with other weights on the floor::

        sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
        sage: from sage_motzkin.spectral.affine_growth import affine_growth
        sage: w = StepWeights("k + 1", "2k + 1", "k + 1").with_floor(level=0, up=5)
        sage: affine_growth(w, var("n")).term()
        5*factorial(n)
        sage: (WeightedMotzkinPaths(w).total_weight(1000)/factorial(1000)).n(digits=3)
        4.99
    """
    w = triple(weights)
    if isinstance(w.depth(), int):
        first = symbolic(weights.level(0))
        if w.depth() != 1 or not first:
            return None
        return Growth(n, SR.one(), abs(first), base=first, phase=first / abs(first))
    head = w.exceptions()
    if (data := _affine_part(weights)) is None:
        symbolic(weights.base_ring().one())  # growth has no meaning in a finite ring
        return None
    if not head:
        return _growth_of(data, n)
    # If the affine part has no odd returns, a level step below it gives some of a lower order.
    is_even = triple(weights.shift(head)).has_no_levels()
    if not data.degree() or head > LONGEST_EQUATION or is_even != w.has_no_levels():
        return None
    growth = _growth_of(data, n)
    climb = prod(weights.up(h) * weights.down(h) for h in range(head))
    return growth and growth.reindexed(Reindexing(scale=climb, shift=2 * head))


def _growth_of(data: AffineData, n: Expression) -> Growth | None:
    """Return the growth of the returns of an affine rule with positive couplings."""
    regime = regimes.symbolic_regime(data)
    positive = [c for c in (regime.u, regime.a, regime.b) if c is not None]
    tilt = regime.gamma0 if vanishes(regime.B, "B") else regime.B
    is_even = vanishes(tilt, "gamma0")
    sign = 1 if is_even or is_negative(-tilt) else -1 if is_negative(tilt) else 0
    if not (sign and regime.gamma0.imag().is_zero() and all(is_negative(-c) for c in positive)):
        return None
    # Negating every level multiplies W_n by (-1)^n.
    B, gamma0 = sign * regime.B, sign * regime.gamma0
    growth = (_factorial_growth if data.degree() == 2 else _slower_growth)(regime, B, gamma0, n)
    if growth is None:
        return None
    parity = 1 + (-1) ** n if is_even and data.degree() < 2 else (-1) ** n if sign < 0 else 1
    return growth._replace(parity=growth.parity * parity)


def _factorial_growth(
    regime: regimes.Regime, B: Expression, gamma0: Expression, n: Expression
) -> Growth | None:
    """Return the growth that comes from the first time at which the flow blows up."""
    u, a, b = regime.u, regime.a, regime.b
    square = (B**2 - 4 * u).expand()
    centered = vanishes(B, "B")
    if vanishes(square, "B^2 - 4*A*C"):
        radius = 2 / B
    elif is_negative(square):
        root = (-square).sqrt()
        radius = pi / root if centered else 2 * arctan(root / B) / root
    elif is_negative(-square):
        root = square.sqrt()
        radius = log((B + root) / (B - root)) / root
    else:
        return None
    drift = gamma0 - (a + b - 1) * B / 2
    constant = exp(drift * radius) * (u.sqrt() * radius) ** (1 - a - b) / (gamma(a) * gamma(b))
    if centered:  # the mirror image of the singularity is as close
        constant *= 1 + (-1) ** n * exp(-2 * gamma0 * radius)
    return Growth(n, constant, 1 / radius, QQ.one(), 1 / radius, a + b - 2, factorial(n))


def _slower_growth(
    regime: regimes.Regime, B: Expression, gamma0: Expression, n: Expression
) -> Growth | None:
    """Return the growth that comes from the right end of the measure, by Laplace's method."""
    u, a = regime.u, regime.a
    if isinstance(regime, regimes.Chebyshev):
        edge, constant = gamma0 + 2 * u.sqrt(), 1 / (2 * pi.sqrt() * u ** (3 * HALF / 2))
        return Growth(n, constant, edge, power=SR(-3 * HALF), rest=edge ** (n + 3 * HALF))
    if isinstance(regime, regimes.Hermite):
        g = gamma0 / u.sqrt()
        saddle = (u * n) ** (n / 2) * exp(g * n.sqrt() - n / 2 - g**2 / 4)
        return Growth(n, 1 / (SR(2).sqrt() * gamma(a)), u.sqrt(), HALF, power=a - 1, rest=saddle)
    if isinstance(regime, regimes.Charlier) and vanishes(a - 1, "a - 1"):
        mean = u / B**2
        w = lambert_w(n / mean)
        saddle = (B * n / w) ** n * exp(n / w - n - mean + (gamma0 / B - mean) * w) / (1 + w).sqrt()
        return Growth(n, SR.one(), B / w, QQ.one(), rest=saddle)
    return None
