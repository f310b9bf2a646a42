r"""
The law after a stretch of time, by uniformization

With `\Lambda` above every total rate, `P = 1 + Q/\Lambda` has no negative entry, and
the law `v` becomes `\sum_n e^{-\Lambda t} (\Lambda t)^n/n! \cdot v P^n`. Only nonnegative
numbers are added, so the rounding errors are relative and known in advance.
"""

from math import log, pow

import numpy as np
from sage.rings.real_mpfr import RealField, RealNumber
from sage.structure.element import RingElement

from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.reals import real
from sage_motzkin.birth_death.transient import double_double
from sage_motzkin.birth_death.transient.truncation import Law
from sage_motzkin.engine.cone import step

#: A step is rounded this many bits past the asked accuracy, which allows for millions of steps.
GUARD_BITS = 30
#: How far `\Lambda` is above the greatest rate, so that the chance to stay does not cancel.
HEADROOM = 1.01
#: The states that are computed at once, so that they stay in the processor's cache.
BLOCK = 1500


def jumps(mean: float, bits: int) -> int:
    """
    Return a number that a Poisson variable exceeds with chance below ``2^-bits``, by Chernoff's bound.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.transient.uniformization import jumps
        sage: n = jumps(100.0r, 53r); n
        199
        sage: 1 - sum(RealField(200)(exp(-100) * 100^i / factorial(i)) for i in range(n + 1)) < 2^-53
        True
    """
    goal = bits * log(2) + 1
    n = mean + goal + (2 * mean * goal) ** 0.5
    for _ in range(5):  # Newton's method stays above the root of a convex function.
        slope = log(n) - log(mean)
        n -= (n * slope - n + mean - goal) / slope
    return int(n) + 1


def clock_rate(rates: Rates, states: range) -> float:
    r"""Return `\Lambda` for ``states``."""
    return HEADROOM * rates.fastest(states) or 1.0


def stage_jumps(bits: int) -> int:
    """Return the mean number of jumps in one stage."""
    return max(8 * bits, 1024)


def cost(size: int, mean: float, bits: int, prec: int) -> float:
    """Return the expected seconds on ``size`` states; ``make bench ONLY=queues`` checks them."""
    if mean > 1e15:
        return mean
    if prec + GUARD_BITS <= double_double.SURE_BITS:
        return 1e-6 * (jumps(mean, bits) * (50 + 0.07 * size) + 30 * size)
    return 1e-6 * jumps(mean, bits) * size * (0.6 + pow(prec / 800, 1.5))


def advance(
    rates: Rates, law: Law, states: range, t: RingElement, bits: int, prec: int
) -> tuple[list[RealNumber], RealNumber]:
    """
    Return the masses after time ``t`` of the process kept to ``states``, and their relative error.

    Less than ``2^-bits`` of the mass is left out.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.rates import Rates
        sage: from sage_motzkin.birth_death.transient.uniformization import advance
        sage: from sage_motzkin.birth_death.transient.truncation import Law
        sage: masses, error = advance(Rates(1, 0), Law(0, [1]), range(3), 1, 80, 53)
        sage: abs(masses[2] - exp(-1).n(100)/2) < 2^-80, error < 2^-80
        (True, True)
    """
    sure = max(prec + GUARD_BITS, double_double.SURE_BITS)
    births, deaths = rates.balls(states, sure + 60)
    speed = births[0].parent()(clock_rate(rates, states))
    mean = speed * real(t, sure + 60)
    poisson = [(-mean).exp()]
    for n in range(1, jumps(float(mean), bits) + 1):
        poisson.append(poisson[-1] * mean / n)
    # What arrives at each state from below, from itself and from above.
    chances = [
        [0, *((birth / speed).mid() for birth in births[:-1])],
        [(1 - (birth + death) / speed).mid() for birth, death in zip(births, deaths)],
        [*((death / speed).mid() for death in deaths[1:]), 0],
    ]
    weights = [weight.mid() for weight in reversed(poisson)]
    if sure == double_double.SURE_BITS:
        masses = _horner_in_doubles(chances, law.on(states), weights)
    else:
        masses = _horner(RealField(sure + 4), chances, law.on(states), weights)
    return masses, RealField(53)(len(weights) + 2) >> sure - 1


def _horner(
    field: RealField,
    chances: list[list[RealNumber]],
    start: list[RingElement],
    weights: list[RealNumber],
) -> list[RealNumber]:
    """Return the sum of the weights, last first, times the powers of the chain."""
    below, stay, above, first = ([*map(field, row)] for row in (*chances, start))
    zero = field.zero()
    row, starts = [zero] * len(first), [h for h, mass in enumerate(first) if mass]
    for weight in map(field, weights):
        row = step([zero, *row, zero], below, stay, above, range(len(row)))
        for h in starts:
            row[h] += weight * first[h]
    return row


def _horner_in_doubles(
    chances: list[list[RealNumber]], start: list[RingElement], weights: list[RealNumber]
) -> list[RealNumber]:
    """Return what :func:`_horner` does, on pairs of doubles."""
    fixed = np.stack([double_double.pack(row) for row in (*chances, start)], axis=1)
    moving = np.empty_like(fixed)
    moving.T[:] = double_double.ZERO
    row, parts = moving[:, 0].copy(), [slice(k, k + BLOCK) for k in range(0, len(start), BLOCK)]
    with np.errstate(under="ignore"):
        for weight in double_double.pack(weights).T:
            moving[:, 3] = weight[:, None]
            for part in parts:
                row[:, part] = double_double.sum_of_products(fixed[..., part], moving[..., part])
            moving[:, 0, 1:], moving[:, 1], moving[:, 2, :-1] = row[:, :-1], row, row[:, 1:]
    return double_double.unpack(row)
