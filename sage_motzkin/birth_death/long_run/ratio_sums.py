r"""
Sums of products of ratios of the rates, exactly or as proven balls

Every question about the long run is one about such a sum. Above the exceptions of the rates
the ratio is in normal form, so the terms in each residue class of its period form one
:class:`~sage_motzkin.birth_death.long_run.remainders.Remainder`.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate, chain, count, cycle, islice, repeat
from math import pow
from operator import mul, truediv

from sage.functions.log import exp
from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.structure.element import RingElement

from sage_motzkin._support.balls import refined
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.limits import MOST_EXACT_BITS, MOST_SECONDS, MOST_STATES
from sage_motzkin.birth_death.long_run.remainders import Remainder, ball_polynomial
from sage_motzkin.birth_death.rates import Rates, check_span
from sage_motzkin.birth_death.reals import compare, real
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.weight_text import formula

#: The bits of the working precision that are left to rounding.
GUARD_BITS = 24
#: So few rational terms are combined exactly.
SHORT = 100
#: The degree of the product of the ratio over one period.
HIGHEST_DEGREE = 200


def most_terms(bits: int) -> int:
    """Return how many terms of this precision are within the limits."""
    return min(MOST_STATES, int(1e6 * MOST_SECONDS / (10 + pow(bits / 350, 1.4))))


def too_long(what: str, bits: int, advice: str) -> ValueError:
    """Return the error for more than :func:`most_terms`."""
    lower = most_terms(bits) < MOST_STATES
    where = " at this precision; choose a lower prec" if lower else f"; {advice}"
    return ValueError(f"out of reach: {what} passes the limit of {most_terms(bits)} states{where}")


def certified(compute: Callable[[int], RealBall], prec: int) -> RealBall:
    """Return ``compute(bits)`` with ``prec`` correct bits."""
    if (found := refined(compute, prec)) is None:
        raise ValueError(f"the rates cancel too much to give {prec} bits; simplify them")
    return found


def _class_balls(form: NormalForm, first: int, bits: int) -> Iterator[RealBall]:
    """Return the values of a normal form on the residue class of ``first``, from there on."""
    period = form.period()
    if form.on_class(first % period).is_periodic():
        return repeat(real(form(first), bits))
    top, bottom = (
        [(real(c, bits), ball_polynomial(p, bits)) for c, p in terms.items()]
        for terms in form.sums()[first % period]
    )
    field = top[0][1].base_ring()
    if not form.on_class(first % period).bases():
        (_, p), (_, q) = *top, *bottom
        return (
            (p(k) / q(k)).real() for k in accumulate(repeat(field(period)), initial=field(first))
        )
    return (
        truediv(*(sum(p(k).real() * c**j for c, p in terms) for terms in (top, bottom)))
        for j, k in enumerate(map(field, count(first, period)), first // period)
    )


class RatioSum:
    r"""
    The sum of `T_j` for `j` from ``first`` to ``last``, or if ``times_index`` that of `j T_j`.

    The first `T_j` is 1, and `T_{j+1}/T_j` is ``birth(j)/death(j + 1)``, or for the ``escape`` series
    ``death(j + 1)/birth(j + 1)``. These rates must have been checked; none may be 0 in an infinite
    sum, and no divisor in a finite one.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.rates import Rates
        sage: from sage_motzkin.birth_death.long_run.ratio_sums import RatioSum
        sage: RatioSum(Rates(1, "min(k, 2)"), 0, Infinity).exact()
        3
        sage: RatioSum(Rates(1, "k^2"), 0, Infinity).ball(80).overlaps(CBF(2).bessel_I(0).real())
        True
        sage: RatioSum(Rates("k + 1", "k + 1"), 0, Infinity).converges()
        False
    """

    def __init__(
        self,
        rates: Rates,
        first: int,
        last: int | PlusInfinity,
        escape: bool = False,
        times_index: bool = False,
    ) -> None:
        self._rates, self.first, self.last = rates, first, last
        self._escape, self._times_index = escape, times_index
        self._rational = rates.birth.ring in (ZZ, QQ)
        self._listed: dict[int, list[RealBall]] = {}
        if last is Infinity:
            #: The index from which the ratio follows its formula.
            self._steady = max(first, rates.birth.exceptions(), rates.death.exceptions() - 1)
        else:
            check_span(first, last)
            self._steady = last

    # The ratio

    def _pairs(self) -> tuple[Iterator[RingElement], Iterator[RingElement]]:
        """Return the numerators and the denominators of the ratios."""
        births = self._rates.birth.values(self.first + self._escape, "level")
        deaths = self._rates.death.values(self.first + 1, "level")
        return (deaths, births) if self._escape else (births, deaths)

    @cached_property
    def _form(self) -> NormalForm:
        """Return the ratio of each term to the one before, as a normal form."""
        birth, death = self._rates.form("birth"), self._rates.form("death").reindexed(1, 1)
        return death / birth.reindexed(1, 1) if self._escape else birth / death

    @cached_property
    def _remainders(self) -> list[Remainder]:
        """Return the series of the terms `mn + r` for each `r` below the period `m`."""
        try:
            form = self._form
            if self._times_index:
                form *= NormalForm.of_polynomial([1, 1]) / NormalForm.of_polynomial([0, 1])
            steps = [*map(form.on_class, range(form.period()))]
            degrees = (max(p.degree() for p in (*a.values(), *b.values())) for a, b in form.sums())
            if len(steps) > 1 and sum(degrees) > HIGHEST_DEGREE:
                raise OutsideNormalForm
            ratios = [prod(steps[1:], steps[0])]
            for step in steps[:-1]:
                ratios.append(ratios[-1] * (step.reindexed(1, 1) / step))
        except OutsideNormalForm:
            raise NotKnown(
                f"no tail can be proved: over one period, the ratio of the birth rate "
                f"{formula(self._rates.birth)} to the death rate {formula(self._rates.death)} is "
                "too large a formula; shorten the period, or let the birth rate reach 0"
            ) from None
        return [*map(Remainder, ratios)]

    def _classes(self, j: int) -> Iterator[tuple[Remainder, int]]:
        """Yield the remainder and the index in it of each term in the period from ``j`` on."""
        m = len(self._remainders)
        return ((self._remainders[h % m], h // m) for h in range(j, j + m))

    def converges(self) -> bool:
        """Return whether the sum is finite."""
        return self.last is not Infinity or all(
            remainder.converges() for remainder in self._remainders
        )

    # Exact values

    def _ratios(self, stop: int) -> list[RingElement]:
        """Return the ratios that lead to the terms up to ``stop``."""
        check_span(self.first, stop)
        ratios, size = [], 0
        for ratio in islice(map(truediv, *self._pairs()), stop - self.first):
            ratios.append(ratio)
            if self._rational and (size := size + ratio.height().nbits()) > MOST_EXACT_BITS:
                raise ValueError(
                    f"the exact product of the rates up to state {stop} is over the limit of "
                    f"{MOST_EXACT_BITS} bits; give prec=53 for a ball"
                )
        return ratios

    def term(self, j: int) -> RingElement:
        """Return `T_j`."""
        return prod(self._ratios(j), self._rates.birth.ring.one())

    def _partial(self, ratios: list[RingElement], weights: list[RingElement]) -> RingElement:
        """Return the sum of the weights times the first terms, by a balanced tree if rational."""
        one = self._rates.birth.ring.one()
        if not self._rational:
            return sum(map(mul, accumulate(ratios, mul, initial=one), weights))
        blocks = [*zip([*ratios, one], weights)]
        while len(blocks) > 1:
            merged = [(a * b, s + a * t) for (a, s), (b, t) in zip(blocks[::2], blocks[1::2])]
            blocks = merged + blocks[2 * len(merged) :]
        return blocks[0][1]

    def exact(self) -> RingElement | None:
        """Return a sum that is finite or telescopes, or is an exponential or binomial series."""
        stop, rests = self._steady, [ZZ.one()]
        if self.last is Infinity:
            stop += self._times_index and not stop
            rests = [remainder.exact(n) for remainder, n in self._classes(stop)]
            if any(rest is None for rest in rests):
                return self._elementary()
        weights = [ZZ.one()] * (stop - self.first) + rests
        if self._times_index:
            weights = [*map(mul, weights, count(self.first))]
        return self._partial(self._ratios(stop + len(rests) - 1), weights)

    def _elementary(self) -> RingElement | None:
        r"""Return the sum if the ratio at ``first + n`` is `(a + zn)/(n + 1)`."""
        if self._times_index or self._steady > self.first:
            return None
        line = (self._form.reindexed(1, self.first) * NormalForm.of_polynomial([1, 1])).polynomial()
        if line is None or line.degree() > 1:
            return None
        a, z = symbolic(line[0]), symbolic(line[1])
        return (1 - z) ** (-a / z) if compare(z, QQ.zero()) else exp(a)

    # Balls

    def terms(self, bits: int, scale: RealBall | int = 1) -> Iterator[RealBall]:
        """Return balls around ``scale`` times the terms of the sum."""
        field, later = RealBallField(bits), iter(list[RealBall]())
        if self._steady - self.first > most_terms(bits):
            raise too_long(f"the sum up to state {self._steady}", bits, "use fewer states")
        if bits not in self._listed:
            ratios = islice(map(truediv, *self._pairs()), self._steady - self.first)
            # The class is called directly, which takes two thirds of the time of a conversion.
            enclosed = (
                map(RealBall, repeat(field), ratios)
                if self._rational
                else map(real, ratios, repeat(bits))
            )
            self._listed[bits] = [*enclosed]
        if self.last is Infinity:
            heights = range(self._steady, self._steady + self._form.period())
            later = map(next, cycle([_class_balls(self._form, h, bits) for h in heights]))
        terms = accumulate(chain(self._listed[bits], later), mul, initial=field(scale))
        return map(mul, terms, count(self.first)) if self._times_index else terms

    def term_ball(self, j: int, bits: int) -> RealBall:
        """Return a ball around `T_j`."""
        if self._rational and j <= SHORT:
            return real(self.term(j), bits)
        if j - self.first > most_terms(bits):
            raise too_long(f"the product up to state {j}", bits, "ask about a nearer state")
        return next(islice(self.terms(bits), j - self.first, None))

    def _too_slow(self, bits: int) -> ValueError:
        """Return the error for a sum that needs too many terms."""
        what = (
            f"with the birth rate {formula(self._rates.birth)} and the death rate "
            f"{formula(self._rates.death)} the terms fall so late or so slowly that their sum"
        )
        return too_long(what, bits, "probability(k, t) works at an early time t")

    def _check_reach(self, bits: int) -> None:
        """Raise if rough terms show that a sum of high precision would be too long."""
        limit = most_terms(bits)
        slow = [remainder for remainder in self._remainders if not remainder.is_exact()]
        if limit == MOST_STATES or not slow:
            return
        if all(remainder.trend for remainder in slow):
            rough = [*islice(self.terms(64), limit)]
            if rough[-1] < sum(rough) >> bits:
                return
        elif 8 * bits * len(slow) < limit:
            return
        raise self._too_slow(bits)

    def ball(self, bits: int) -> RealBall:
        """Return a ball around a convergent sum, with nearly ``bits`` correct bits as a rule."""
        if self.last is not Infinity:
            if self._rational and self.last <= SHORT:
                return real(self.exact(), bits)
            return sum(self.terms(bits))
        self._check_reach(bits)
        terms, m, total = self.terms(bits), len(self._remainders), RealBallField(bits).zero()
        j, stop, end = self.first, max(self._steady, 2 * m), self._steady + most_terms(bits)
        for attempt in count():
            total = sum(islice(terms, stop - j), total)
            period = [*islice(terms, m)]
            rests = [
                remainder.enclosure(n, bits + 32 * attempt) for remainder, n in self._classes(stop)
            ]
            value = total + sum(map(mul, period, rests))
            doubt = sum(term.upper() * rest.rad() for term, rest in zip(period, rests))
            if not sum(period, total).is_finite() or (
                value.is_finite() and doubt <= value.upper() >> (bits - GUARD_BITS)
            ):
                return value
            if stop >= end:
                break
            total, j = sum(period, total), stop + m
            stop = max(j, min(j + (16 << attempt), end))
        raise self._too_slow(bits)
