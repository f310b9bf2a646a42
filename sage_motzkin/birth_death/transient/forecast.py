"""
Estimates that let a hopeless request be refused before the work is done

They are made in doubles and err on the low side. No result depends on them.
"""

from math import inf, log

import numpy as np
from sage.rings.real_mpfr import RR

from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.transient import uniformization
from sage_motzkin.birth_death.transient.contour import Contour
from sage_motzkin.birth_death.transient.truncation import STATE_SECONDS, Law, window

#: The number of times at which the spread of the law is looked at.
CHECKPOINTS = 12
#: The size of a chance is judged from about this many states.
WIDEST = 20_000


def _drift(rates: Rates, k: int, states: range, t: float) -> list[tuple[float, int]]:
    """Return the times before ``t`` at which the drift alone, from ``k`` on, gets to each state."""
    path, step = [(0.0, k)], 1 if rates.floats(k)[0] > rates.floats(k)[1] else -1
    while k + step in states:
        onward, backward = rates.floats(k)[::step]
        if onward <= backward or (time := path[-1][0] + 1 / (onward - backward)) >= t:
            break
        path.append((time, k := k + step))
    return path


def least_seconds(
    rates: Rates,
    law: Law,
    states: range,
    contour: Contour,
    t: float,
    bits: int,
    prec: int,
    enough: float,
) -> float:
    """
    Return the expected seconds to time ``t``, with the best moment to change to the integral.

    The law is taken to be centered where the drift leads, and to reach as far behind as the
    window reaches ahead. The estimate is cut short once it is clear which side of ``enough`` it is on.
    """
    path = _drift(rates, max(zip(law.masses, law.states()))[1], states, t)
    marks = [(t * i / CHECKPOINTS) for i in range(1, CHECKPOINTS + 1)]
    if 0 < path[-1][0] < t / 2:  # the drift ends early
        marks = [path[-1][0] * i / CHECKPOINTS for i in range(1, CHECKPOINTS + 1)] + [t]
    best, spent, now, before = contour.cost(contour.precision), 0.0, 0.0, 0.0
    for time in marks:
        center = max(point for point in path if point[0] <= time)[1]
        near = states if time == t else window(rates, law, time, bits)
        upward = center >= path[0][1]
        reach = near[-1] - center if upward else center - near[0]
        band = range(max(center - reach, near[0], states[0]), min(center + reach, states[-1]) + 1)
        ahead = range(band.start, states.stop) if upward else range(states.start, band.stop)
        stage = min(t, uniformization.stage_jumps(bits) / uniformization.clock_rate(rates, ahead))
        mean = stage * uniformization.clock_rate(rates, band)
        cost = (
            uniformization.cost(len(band), mean, bits, prec) + STATE_SECONDS * len(ahead)
        ) / stage
        spent += (time - now) * (cost * (before or cost)) ** 0.5
        best, now, before = min(best, spent + contour.cost_from(center)), time, cost
        if best <= enough or spent > enough:
            break
    return float(min(best, spent))


def _transform_bits(rates: Rates, law: Law, k: int, t: float, states: range, lost: bool) -> float:
    r"""
    Return a lower bound on `-\log_2 p_k(t)` in ``states``; what passes the top is ``lost`` or held back.

    If `q` is the total rate out of `k`, then `p_k(t) \le (s + q) e^{st} \hat p_k(s)` for each `s`
    at which the Laplace transform `\hat p_k` converges, negative or not.
    """
    logs = {j: float(RR(mass).log()) for j, mass in zip(law.states(), law.masses) if mass}
    grid = 1.2 ** np.arange(int(log(1e7 + t * rates.fastest(states), 1.2)) + 1)
    s = np.concatenate([grid, -grid]) / t
    inflow, pivot = np.full(len(s), logs.get(k, -inf)), s
    for step, side in ((1, range(states[0], k)), (-1, range(states[-1], k, -1))):
        arriving, lag = np.full(len(s), -inf), np.full(len(s), float(lost and step < 0))
        for j in side:
            onward, backward = rates.floats(j)[::step]
            if not onward:
                arriving, lag = np.full(len(s), -inf), np.ones(len(s))
                continue
            delay = s + backward * lag
            arriving = np.logaddexp(arriving, logs[j]) if j in logs else arriving
            arriving, lag = arriving + np.log(onward / (onward + delay)), delay / (onward + delay)
        inflow, pivot = np.logaddexp(inflow, arriving), pivot + rates.floats(k)[::step][1] * lag
    bounds = s * t + inflow + np.log(s + sum(rates.floats(k))) - np.log(pivot)
    return float(-bounds[np.isfinite(bounds)].min(initial=0) / log(2))


def _heaviest(rates: Rates, k: int, top: int) -> tuple[float, int]:
    r"""Return the greatest `\log_2 \pi_m/\pi_k` for `m` from ``k`` up to ``top``, and that `m`."""
    gain, best = 0.0, (0.0, k)
    for j in range(k, top):
        gain += np.log2(rates.floats(j)[0]) - np.log2(rates.floats(j + 1)[1])
        best = (gain, j + 1) if gain > best[0] else best
    return best


def leading_zeros(rates: Rates, law: Law, k: int, t: float) -> float:
    r"""
    Return about a lower bound on `-\log_2 p_k(t)`.

    Paths through a state `m` add at most `\pi_k/\pi_m`, by reversibility, where `\pi` is the
    stationary measure. The others are those of the process that is lost at `m`.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.transient.forecast import leading_zeros
        sage: from sage_motzkin.birth_death.rates import Rates
        sage: from sage_motzkin.birth_death.transient.truncation import Law
        sage: 0.9 < leading_zeros(Rates(1000, "k"), Law(0, [1]), 0, 100.0r) / (1000 / log(2.0)) < 1
        True
    """
    near = window(rates, law, t, 30, most=WIDEST)
    low, high = min(near[0], k), max(near[-1], k)
    with np.errstate(all="ignore"):  # where a transform diverges, it becomes NaN
        bits = _transform_bits(rates, law, k, t, range(low, high + 1), False)
        for _ in range(5):  # a lower m has less weight, but is passed sooner
            gain, m = _heaviest(rates, k, high)
            if gain <= bits:
                break
            bits = max(bits, min(gain, _transform_bits(rates, law, k, t, range(low, m), True)))
            high = (k + 3 * m) // 4
    return float(bits)
