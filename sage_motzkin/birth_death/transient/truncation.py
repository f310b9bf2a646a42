r"""
The states that matter until a given time

For the first passage time `T` to a state, `P(T \le t) \le e^{st} E(e^{-sT})` for
every `s > 0`, and the expectation is a product with one factor for each state on
the way. Starting the product as if the chain were reflected only makes it
larger. It is evaluated on a grid of `s`, in logarithms of doubles. Nothing
cancels, so a factor `e` is ample for their rounding.
"""

from itertools import count, pairwise
from math import inf, log
from typing import NamedTuple

import numpy as np
from sage.rings.infinity import Infinity
from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement

from sage_motzkin._support.limits import MOST_STATES
from sage_motzkin.birth_death.rates import Rates

#: The values of `st` that are tried.
GRID = 1.3 ** np.arange(56)
#: The expected seconds for each state of a window.
STATE_SECONDS = 2e-5


class Law(NamedTuple):
    """Exact masses, on the states from ``first`` on."""

    first: int
    masses: list[RingElement]

    def states(self) -> range:
        """Return the states that have a mass."""
        return range(self.first, self.first + len(self.masses))

    def on(self, states: range) -> list[RingElement]:
        """Return the masses of a range that holds our states."""
        own = self.states()
        return [0] * (own.start - states.start) + self.masses + [0] * (states.stop - own.stop)


def _overruns(rates: Rates, k: int, t: float) -> bool:
    """Return whether polynomial rates plainly drive the process from ``k`` past the limit by time ``t``."""
    plain = all(f.degree() is not None and f.exceptions() <= k for f in (rates.birth, rates.death))
    if not plain or rates.birth.first_zero(k) is not Infinity:
        return False
    marks = [k + int(gap) for gap in np.geomspace(1, MOST_STATES + 1, 60)]
    drifts = [birth - death for birth, death in map(rates.floats, marks)]
    legs = zip(pairwise(marks), pairwise(drifts))
    return min(drifts) > 0 and sum((b - a) / min(ends) for (a, b), ends in legs) < t


def _edge(
    rates: Rates,
    logs: list[float],
    first: int,
    step: int,
    t: float,
    bits: int,
    target: int | None,
    most: float,
) -> int:
    """Return the last state needed in the direction ``step``; ``logs`` run that way from ``first``."""
    out, out_lag = np.full(len(GRID), -inf), np.zeros(len(GRID))
    back, back_lag = np.zeros(len(GRID)), np.ones(len(GRID))
    for i, k in enumerate(count(first, step)):
        if i < len(logs):
            out = np.logaddexp(out, logs[i])
        onward, backward = (t * rate for rate in rates.floats(k)[::step])
        delay = GRID + backward * out_lag
        out += np.log(onward / (onward + delay))
        out_lag = delay / (onward + delay)
        bound = out + GRID
        if target is not None and (k - target) * step > 0:
            delay = GRID + backward * back_lag
            bound += back + np.log(backward / delay)
            back += np.log(backward / (onward + delay))
            back_lag = delay / (onward + delay)
        if i + 1 >= len(logs) and (bound.min() < -bits * log(2) - 1 or i > most):
            break
        # The rates of a long walk are expensive, so once it is well under way, look ahead.
        looks = i == len(logs) + 1000 and step > 0 and target is None and most == inf
        arrives = looks and (out + GRID / 2).min() > -bits * log(2) / 2
        if i > MOST_STATES and bits > MOST_STATES:
            raise ValueError(
                f"{bits} bits need the chances of more than the limit of {MOST_STATES} states; "
                "choose a smaller prec"
            )
        if i > MOST_STATES or (arrives and _overruns(rates, k, t / 2)):
            raise ValueError(
                f"by time {t:.6g} the process may spread over more than the limit of {MOST_STATES} "
                "states: it is explosive or grows too fast; choose an earlier time"
            )
    return k


def window(
    rates: Rates, law: Law, t: float, bits: int, target: int | None = None, most: float = inf
) -> range:
    """
    Return states that the process leaves by time ``t`` with chance below ``2^-bits`` at each end.

    With a ``target``, that is the chance to leave and yet be at the target later.
    For an estimate, each end may be cut off after ``most`` states.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.rates import Rates
        sage: from sage_motzkin.birth_death.transient.truncation import Law, window
        sage: window(Rates("5 - k", "k"), Law(0, [1]), 1.0r, 53)
        range(0, 6)
    """
    logs = [float(RR(mass).log()) if mass else -inf for mass in law.masses]
    with np.errstate(divide="ignore", under="ignore"):
        low = _edge(rates, logs[::-1], law.states()[-1], -1, t, bits, target, most)
        return range(low, _edge(rates, logs, law.first, 1, t, bits, target, most) + 1)
