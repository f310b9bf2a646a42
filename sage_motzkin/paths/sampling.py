r"""
Paths drawn exactly in proportion to their weight

Each step compares a uniform real number with two chances, which are tabulated
in doubles with separate exponents. Only nonnegative numbers are added, so every
row adds at most 6 roundings to the relative error of a total, and the chances
are known to within a margin. When the number falls inside that margin, balls of
rising precision and more of its digits decide. The law is therefore exact.
"""

from functools import partial
from random import Random

import numpy as np
from numpy.typing import NDArray
from sage.categories.sets_cat import EmptySetError
from sage.misc.randstate import current_randstate
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.rings.real_mpfr import RR
from sage.structure.element import RingElement

from sage_motzkin._support.balls import ball, is_real, is_sharp, refined
from sage_motzkin._support.scalars import exact
from sage_motzkin._support.step_lists import Steps
from sage_motzkin.paths.band import ORDER, Band

#: The exponent of zero.
NOTHING = -(2**60)


def positive_ball(weight: RingElement, prec: int) -> RealBall:
    """Return a weight, which must be positive, as a ball with ``prec`` correct bits."""
    if not is_sharp(weight):
        raise ValueError(f"the weight {weight} is a ball and defines no law; give exact weights")
    value = refined(lambda bits: ball(exact(weight), "a weight", bits), prec)
    if value is None or not (is_real(value) and value.real() > 0):
        raise ValueError(
            f"the weight {weight} is negative or not real, so weights are no chances; "
            "weighted=False draws uniformly"
        )
    return value.real()


def _double(weight: RingElement) -> tuple[float, int]:
    """Return the mantissa, between 1/2 and 1, and the exponent of a positive weight."""
    rational = weight.parent() in (ZZ, QQ) and weight > 0
    number = RR(weight if rational else positive_ball(weight, 60).mid())
    _, mantissa, exponent = number.sign_mantissa_exponent()
    return float(mantissa) / 2**53, int(exponent) + 53


class Sampler:
    """
    Random paths of a band with positive weights.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.paths.band import Band
        sage: from sage_motzkin.paths.sampling import Sampler
        sage: Sampler(Band.of(StepWeights(1, 0, 5), 2, 0, 0)).draw()
        (1, -1)
    """

    def __init__(self, band: Band) -> None:
        self._band = band
        self._margin = 16 * (band.n + 1) * 2.0**-53
        doubles = [[w or (0.0, NOTHING) for w in row] for row in band.map(_double).weights.values()]
        weight = np.array([[m for m, _ in row] for row in doubles])
        scale = np.array([[e for _, e in row] for row in doubles], dtype=np.int64)
        total, power = np.zeros(band.size() + 2), np.full(band.size() + 2, NOTHING)
        ends = slice(band.span(band.n).start + 1, band.span(band.n).stop + 1)
        total[ends], power[ends] = 1, 0
        #: For each time: the lowest height, the chance to go down, and the chance not to go up.
        self._chances: list[tuple[int, memoryview, memoryview]] = []
        for i in reversed(range(band.n)):
            a, b = band.span(i).start, band.span(i).stop
            powers = scale[:, a:b] + _neighbors(power, a, b)
            largest = powers.max(axis=0)
            lags = np.maximum(powers - largest, -2000).astype(np.int32)
            with np.errstate(under="ignore"):
                sums = np.ldexp(weight[:, a:b] * _neighbors(total, a, b), lags)
                sums[1] += sums[0]
                sums[2] += sums[1]
                chances = sums[:2] / np.maximum(sums[2], 0.125)  # a total is 0 or at least 1/4
            self._chances.append((a, chances[0].data, chances[1].data))
            mantissas, carries = np.frexp(sums[2])
            total[a + 1 : b + 1] = mantissas
            power[a + 1 : b + 1] = np.where(mantissas > 0, largest + carries, NOTHING)
        self._chances.reverse()
        if band.start not in band.span(0) or not total[band.start + 1]:
            raise EmptySetError("there is no path to draw")

    def draw(self) -> Steps:
        """Return the steps of one path."""
        source = current_randstate().python_random()
        h, margin, steps = self._band.start, self._margin, list[int]()
        for low, down, not_up in self._chances:
            u, first, second = source.random(), down[h - low], not_up[h - low]
            if abs(u - first) <= margin or abs(u - second) <= margin:
                step = self._close_call(len(steps), h, u, source)
            else:
                step = -1 if u < first else 0 if u < second else 1
            steps.append(step)
            h += step
        return tuple(steps)

    def _close_call(self, i: int, h: int, u: float, source: Random) -> int:
        """Return the step after ``i`` others, for a uniform number whose first 53 bits are ``u``."""
        digits, bits = ZZ(int(u * 2**53)), 53
        while True:
            digits, bits = (digits << bits) + source.getrandbits(bits), 2 * bits
            band = self._band.map(partial(positive_ball, prec=bits))
            row = band.last_row()
            for j in range(band.n - 1, i, -1):
                row = band.earlier_row(j, row)
            down, level, up = (band.weights[s][h] * row[h + s + 1] for s in ORDER)
            least, most = ((down + level + up) * QQ((digits + d, 2**bits)) for d in (0, 1))
            if most <= down:
                return -1
            if least >= down + level:
                return 1
            if least >= down and most <= down + level:
                return 0


def _neighbors(row: NDArray[np.generic], a: int, b: int) -> NDArray[np.float64]:
    """Return the entries of a padded row below, at and above the heights from ``a`` to ``b``."""
    return np.array([row[a:b], row[a + 1 : b + 1], row[a + 2 : b + 2]])
