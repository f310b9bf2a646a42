"""
The law at given times, to a given absolute error, by the cheaper method

Uniformization costs in proportion to time. The contour integral does not, but is
expensive while the mass has far to drift. So the law is advanced in stages, and
handed to the integral once that costs less than the remaining stages, or not
much more than the stages so far.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise, takewhile

from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall, RealBallField
from sage.rings.real_mpfr import RR, RealNumber
from sage.structure.element import RingElement

from sage_motzkin._support.limits import MOST_SECONDS
from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.reals import double
from sage_motzkin.birth_death.transient import uniformization
from sage_motzkin.birth_death.transient.contour import Contour
from sage_motzkin.birth_death.transient.forecast import least_seconds
from sage_motzkin.birth_death.transient.truncation import STATE_SECONDS, Law, window

#: The integral is taken once it costs no more than this many times the stages so far.
PATIENCE = 4
#: Up to this much work is done without looking ahead.
BLIND_SECONDS = 0.5


@dataclass
class Snapshot:
    """
    The law at one time, short of a mass of at most ``lost``.

    That mass was last seen at or below the state ``top + 1``.
    """

    states: range
    masses: list[RealBall]
    lost: RealBall
    top: int

    def probability(self, k: int) -> RealBall:
        """Return a ball around the chance of state ``k``."""
        known = self.masses[k - self.states.start] if k in self.states else RBF.zero()
        return known.add_error(self.lost)


class Evolution:
    """
    The process from an initial law, for results of ``prec`` bits.

    With a ``target``, only the chance of that state is right.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.transient.evolution import Evolution
        sage: from sage_motzkin.birth_death.rates import Rates
        sage: from sage_motzkin.birth_death.transient.truncation import Law
        sage: [late] = Evolution(Rates(1, "k"), Law(0, [1]), 53).snapshots([10^9], 60)
        sage: late.probability(0).overlaps(RBF(exp(-1)))
        True
    """

    def __init__(self, rates: Rates, law: Law, prec: int, target: int | None = None) -> None:
        self._rates, self._law, self._prec, self._target = rates, law, prec, target
        #: The expected seconds of all the work so far.
        self.spent = 0.0
        #: What is called once, before the work becomes expensive.
        self.look_ahead: Callable[[], None] | None = None

    def _charge(self, seconds: float, bits: int, states: range) -> None:
        """Count ``seconds`` of work as spent, unless that passes the limit."""
        self._afford(seconds, bits, states)
        if self.look_ahead is not None and self.spent + seconds > BLIND_SECONDS:
            look, self.look_ahead = self.look_ahead, None
            look()
        self.spent += seconds

    def _afford(self, seconds: float, bits: int, states: range) -> None:
        """Refuse work of ``seconds`` that would pass the limit."""
        if self.spent + seconds > MOST_SECONDS:
            raise ValueError(
                f"out of reach: to follow {len(states)} states to within 2^-{bits} would pass the "
                f"limit of about {MOST_SECONDS} seconds of work; choose an earlier time, a lower "
                "prec, or one likely state in place of the distribution"
            )

    def snapshots(self, times: Sequence[RingElement], bits: int) -> list[Snapshot]:
        """Return the law at increasing positive ``times``, to within about ``2^-bits``."""
        rates, law, prec = self._rates, self._law, self._prec
        unit, field, before = RBF(2) ** -bits, RealBallField(prec + 40), self.spent
        now, lost, factor, top = QQ.zero(), RBF.zero(), field.one(), 0
        found: list[Snapshot] = []
        while len(found) < len(times):
            ahead = [t - now for t in times[len(found) :]]
            states = window(rates, law, double(ahead[-1]), bits, self._target)
            self._charge(STATE_SECONDS * len(states), bits, states)
            lost, top = lost + 2 * unit, max(top, states[-1])
            speed = uniformization.clock_rate(rates, states)
            stage = QQ(RR(uniformization.stage_jumps(bits) / speed).exact_rational())
            stage = ahead[0] if double(ahead[0]) < 1.5 * stage else stage
            costs = [
                uniformization.cost(len(states), speed * double(b - a), bits, prec)
                for a, b in [(0, stage), *pairwise([0, *ahead])]
            ]
            contour = Contour(rates, law, states, ahead, bits)
            left = MOST_SECONDS - self.spent
            if law is self._law and min(contour.cost(contour.precision), sum(costs[1:])) > left:
                job = rates, law, states, contour, double(ahead[-1]), bits, prec
                self._afford(least_seconds(*job, left), bits, states)
            patience = PATIENCE * (self.spent - before + costs[0])
            if contour.cost(contour.precision) <= min(sum(costs[1:]), patience):
                rows = self._integrate(contour, bits, states)
                return found + [Snapshot(states, [factor * m for m in r], lost, top) for r in rows]
            near = window(rates, law, double(stage), bits)
            states = range(max(states.start, near.start), min(states.stop, near.stop))
            mean = double(stage) * uniformization.clock_rate(rates, states)
            self._charge(uniformization.cost(len(states), mean, bits, prec), bits, states)
            masses, error = uniformization.advance(rates, law, states, stage, bits, prec)
            # The stage loses one unit at each end and one in its sum; trimming loses two more.
            now, lost, factor = now + stage, lost + 5 * unit, factor * field.one().add_error(error)
            if stage is ahead[0]:
                found.append(Snapshot(states, [factor * field(m) for m in masses], lost, top))
            law = _trimmed(states, masses, bits)
        return found

    def _integrate(self, contour: Contour, bits: int, states: range) -> list[list[RealBall]]:
        """Return the masses by the integral, at a precision where rounding does no harm."""
        precision, enough = contour.precision, RR(2) ** (2 - bits)
        while True:
            self._charge(contour.cost(precision), bits, states)
            rows = contour.masses(precision)
            if all(mass.rad() < enough for row in rows for mass in row):
                return rows
            precision *= 2


def _trimmed(states: range, masses: list[RealNumber], bits: int) -> Law:
    """Return the law without its two ends, each lighter than ``2^-bits``."""
    light = RR(2) ** (-bits - 1)
    low, high = (
        sum(1 for _ in takewhile(light.__gt__, accumulate(row))) for row in (masses, masses[::-1])
    )
    low = min(low, len(masses) - 1)
    return Law(states[low], masses[low : max(len(masses) - high, low + 1)])
