"""Whether, and how soon, a process gets from one state to another."""

from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall

from sage_motzkin.birth_death.long_run.ratio_sums import RatioSum, certified, most_terms, too_long
from sage_motzkin.birth_death.rates import Rates, check_span
from sage_motzkin.birth_death.reals import real


class Passage:
    r"""
    The first visit to ``end`` from ``start``.

    If the process can miss ``end``, it is a gambler's ruin between two states ``low`` and ``high``, of
    which one is ``end`` or leads there surely, and the other is a state of no return or infinity.
    The chances to leave by ``high`` and by ``low`` are as the parts of the escape series from ``low``
    that lie before ``start`` and from it on.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.long_run.passage import Passage
        sage: from sage_motzkin.birth_death.rates import Rates
        sage: Passage(Rates(2, 1), 3, 0).probability(53), Passage(Rates(1, 2), 3, 0).mean(53)
        (0.12500000000000000, 3.0000000000000000)
    """

    def __init__(self, rates: Rates, start: int, end: int) -> None:
        rates.require_numbers()
        self._rates, self._start, self._end = rates, start, end
        #: The farthest state on the side away from ``end`` that the process can get to and back from.
        self._far: int | PlusInfinity = start
        #: The states ``low`` and ``high``, if the outcome is in doubt.
        self._ruin: tuple[int, int | PlusInfinity] | None = None
        self._possible = start == end or (self._upward() if start < end else self._downward())

    def _upward(self) -> bool:
        """Return whether the higher ``end`` can be reached, and note what may prevent it."""
        rates, start, end = self._rates, self._start, self._end
        if (top := rates.first_zero("birth", start, end - 1)) is not Infinity:
            rates.check(start, top)
            return False
        self._far = rates.last_zero("death", 0, start) or 0
        if (trap := rates.last_zero("birth", self._far, start)) is not None:
            self._ruin = trap, end
        rates.check(trap or self._far, end - 1)
        return True

    def _downward(self) -> bool:
        """Return whether the lower ``end`` can be reached, and note what may prevent it."""
        rates, start, end = self._rates, self._start, self._end
        if (floor := rates.last_zero("death", end + 1, start)) is not None:
            rates.check(floor, start)
            return False
        known = rates.death.first_zero(start + 1)
        self._far = rates.first_zero(
            "birth", start, known - 1 if isinstance(known, int) else Infinity
        )
        trap = rates.first_zero("death", start + 1, self._far)
        rates.check(end + 1, min(self._far, trap - 1))
        low = rates.last_zero("birth", end + 1, start) or end
        if trap is not Infinity or (
            self._far is Infinity and RatioSum(rates, start, Infinity, escape=True).converges()
        ):
            self._ruin = low, trap
        return True

    def probability(self, prec: int) -> RealBall:
        """Return a ball around the chance that the visit takes place."""
        if self._ruin is None:
            return certified(lambda bits: real(QQ(self._possible), bits), prec)
        (low, high), start = self._ruin, self._start
        before = RatioSum(self._rates, low, start - 1, escape=True)
        link = RatioSum(self._rates, low, start, escape=True)
        after = RatioSum(self._rates, start, high - 1, escape=True)

        def chance(bits: int) -> RealBall:
            up, down = before.ball(bits), link.term_ball(start, bits) * after.ball(bits)
            return (up if start < self._end else down) / (up + down)

        return certified(chance, prec)

    def mean(self, prec: int) -> RealBall | PlusInfinity:
        """Return a ball around the mean time until the visit, or infinity."""
        if not self._possible or self._ruin is not None:
            return Infinity
        rates, start, end = self._rates, self._start, self._end
        above = RatioSum(rates, start, self._far) if start > end else None
        if above is not None and not above.converges():
            return Infinity
        low, high = (self._far, end) if above is None else (end + 1, start + 1)
        check_span(low, high)
        states, way = range(low, high), 1 if above is None else -1

        def time(bits: int) -> RealBall:
            if len(states) > most_terms(bits):
                raise too_long(f"the way to state {end}", bits, "ask about a nearer state")
            runs = [rates.run(kind, states, bits)[::way] for kind in ("birth", "death")[::way]]
            step = total = real(QQ.zero(), bits)
            for k, onward, backward in zip(states[::way], *runs):
                # The mean time of one step toward the end, from that of the step before it.
                stay = above.ball(bits) if above is not None and k == start else 1 + backward * step
                step = stay / onward
                if (k - start) * way >= 0:
                    total += step
            return total

        return certified(time, prec)
