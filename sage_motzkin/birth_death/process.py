"""The process as users meet it."""

from functools import partial
from operator import methodcaller
from typing import Any

from sage.plot.graphics import Graphics
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.rings.real_double import RDF
from sage.structure.element import Expression, RingElement
from sage.structure.sage_object import SageObject
from sage.symbolic.function_factory import function
from sage.symbolic.integration.integral import definite_integral

from sage_motzkin._support.arguments import nonnegative_integer, precision
from sage_motzkin._support.balls import refined
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import is_negative
from sage_motzkin._support.pickling import Public
from sage_motzkin._support.rings import common_ring
from sage_motzkin._support.scalars import exact
from sage_motzkin.birth_death import closed_forms
from sage_motzkin.birth_death.closed_forms import AffineRates
from sage_motzkin.birth_death.evolution import Evolution
from sage_motzkin.birth_death.rates import Rates, nonnegative
from sage_motzkin.birth_death.transient import Transient, is_several, read_law, read_times
from sage_motzkin.drawing.probabilities import draw_distribution, draw_over_time
from sage_motzkin.formulas.arithmetic import negated, plus
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.printing import formula
from sage_motzkin.spectral.quotient import HypergeometricQuotient
from sage_motzkin.weights.step import Recipe, StepWeights, assemble, triple

#: A range of times is plotted in this many steps.
PLOTTED_TIMES = 120


def _shown(rate: HeightFunction) -> HeightFunction:
    """Return a rate for printing, in doubles if its long binary fractions came from them."""
    if rate.ring is not QQ or not rate.is_plain():
        return rate
    numbers: list[Any] = [*rate.head, *(() if rate.is_list() else rate.coefficients())]
    floats = [x for x in numbers if x.denominator().valuation(2) > 30]
    return rate.inside(RDF) if floats and all(exact(RDF(x)) == x for x in floats) else rate


class BirthDeathProcess(SageObject):
    r"""
    A Markov chain in continuous time on `0, 1, 2, \ldots` that moves by one state.

    INPUT:

    Either the queue of [Ome]_, where what is omitted is 0:

    - ``arrival`` -- `\lambda`, the birth rate
    - ``service``, ``abandonment`` -- `\mu` and `\theta`; the death rate out of
      state `k \ge 1` is `\mu + \theta k`

    or the keywords ``birth`` and ``death``, the rates **out of** state `k`. Each is
    given like a step weight: a constant, a formula in ``k``, a function, or a list
    from state 0 on. State 0 has no deaths, whatever ``death`` says there.

    A decimal string is exact. A float stands for the binary number that it is.

    EXAMPLES::

        sage: from sage_motzkin import BirthDeathProcess
        sage: Q = BirthDeathProcess(2, 3, "0.5"); Q
        Birth-death process with birth rate 2 and death rate 1/2*k + 3 out of state k
        sage: Q.probability(0, t=5)
        [0.4852491946164775... +/- ...]

    A call center with 10 agents, where those who wait hang up at rate 1/4::

        sage: C = BirthDeathProcess(birth=9, death=lambda k: min(k, 10) + max(k - 10, 0)/4)
        sage: sum(C.distribution(8)[10:])
        [0.5...]
    """

    def __init__(
        self,
        arrival: Any = None,
        service: Any = None,
        abandonment: Any = None,
        *,
        birth: Any = None,
        death: Any = None,
    ) -> None:
        queue = {"arrival": arrival, "service": service, "abandonment": abandonment}
        if all(rate is None for rate in queue.values()) == (birth is None and death is None):
            raise TypeError("give either arrival, service and abandonment, or birth= and death=")
        if birth is None and death is None:
            birth, mu, theta = (nonnegative(0 if v is None else v, n) for n, v in queue.items())
            death = common_ring([mu.parent(), theta.parent()])["k"]([mu, theta])
        given = {"birth": birth, "death": death}
        self._given = {
            name: 0 if rate is None else tuple(rate) if is_several(rate) else rate
            for name, rate in given.items()
        }
        self._rates = Rates(**self._given)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Public("BirthDeathProcess"), **self._given), ()

    def _key(self) -> tuple[HeightFunction, HeightFunction]:
        return self._rates.birth, self._rates.death

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BirthDeathProcess) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        birth, death = (formula(_shown(f)) for f in self._key())
        return f"Birth-death process with birth rate {birth} and death rate {death} out of state k"

    def _latex_(self) -> str:
        birth, death = (formula(_shown(f), typeset=True) for f in self._key())
        return rf"\lambda_k = {birth},\quad \mu_k = {death} \; (k \ge 1)"

    def weights(self) -> StepWeights:
        r"""
        Return the step rule whose triangle holds the Taylor coefficients: `p_k^{(n)}(0) = w_{n,k}`.

        Its ``down(k)`` arrives at `k`, so it is the death rate out of `k + 1`.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(2, 3, 1).weights()
            Step weights up(k) = 2, level(0) = -2, level(k) = -k - 5 for k > 0, down(k) = k + 4
            over Integer Ring
        """
        birth, death = self._key()
        down = death.shifted(1)
        level = negated(plus(birth, down.delayed(death.ring.zero())))
        rule: StepWeights = assemble(
            [birth, level, down], Recipe((self,), maker=methodcaller("weights"))
        )
        return rule

    def _transient(self, start: Any, prec: int | Integer) -> Transient:
        return Transient(self._rates, read_law(start), precision(prec))

    def probability(
        self, k: int | Integer, t: Any, start: Any = 0, prec: int | Integer = 53
    ) -> RealBall | list[RealBall]:
        """
        Return a ball around the chance of state ``k`` at time ``t``, with ``prec`` correct bits.

        INPUT:

        - ``t`` -- a time, or a list of times for a list of results
        - ``start`` -- a state, a dictionary from states to chances, or a list of chances

        EXAMPLES:

        The accuracy is relative, however small the chance::

            sage: from sage_motzkin import BirthDeathProcess
            sage: p = BirthDeathProcess(1, 0, 1).probability(50, 1); p
            [1.915995238839939...e-75 +/- ...]
            sage: m = 1 - RBF(-1).exp()
            sage: p.overlaps((-m).exp() * m^50 / factorial(50))
            True
        """
        k = nonnegative_integer(k, "k")
        values = self._transient(start, prec).probabilities(k, read_times(t))
        return values if is_several(t) else values[0]

    def distribution(self, t: Any, start: Any = 0, prec: int | Integer = 53) -> list[Any]:
        """
        Return the chances of the states from 0 on, far enough to leave out less than ``2^-prec``.

        Each is a ball with ``prec`` correct bits. The arguments are those of :meth:`probability`.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: coin = BirthDeathProcess(birth="2 - k", death="k")
            sage: [p.contains_exact(q) for p, q in zip(coin.distribution(10^6), [1/4, 1/2, 1/4])]
            [True, True, True]
        """
        values = self._transient(start, prec).distributions(read_times(t))
        return values if is_several(t) else values[0]

    def mean(self, t: Any, start: Any = 0, prec: int | Integer = 53) -> RealBall | list[RealBall]:
        """
        Return a ball around the expected state at time ``t``; see :meth:`probability`.

        The birth rate must be a rational formula of at most linear growth, or reach 0.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(birth="2k", death="k").mean(1, start=3).overlaps(RBF(3*e))
            True
        """
        values = self._transient(start, prec).means(read_times(t))
        return values if is_several(t) else values[0]

    def stationary_probability(
        self, k: int | Integer, prec: int | Integer | None = None
    ) -> RingElement:
        """
        Return the long-run chance of state ``k`` in closed form, or with ``prec`` as a ball.

        The rates must be affine, or the birth rate must reach 0. If there are several
        stationary laws, this is the one that the process reaches from state 0.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: Q = BirthDeathProcess(2, 3, 1/2)
            sage: Q.stationary_probability(1)
            4/7/hypergeometric((1,), (7,), 4)
            sage: Q.stationary_probability(1, prec=53).overlaps(Q.probability(1, 1000))
            True
            sage: BirthDeathProcess(2, 1).stationary_probability(0)
            Traceback (most recent call last):
            ...
            ValueError: no stationary law: at high states the death rate 1 does not outweigh the
            birth rate 2; use probability(k, t)
        """
        ratio, total = closed_forms.stationary(self._rates, nonnegative_integer(k, "k"))
        if prec is None:
            value = ratio / total
            return (
                value.pyobject() if isinstance(value, Expression) and value.is_numeric() else value
            )
        ball = refined(
            lambda bits: closed_forms.enclosure(ratio, bits) / closed_forms.enclosure(total, bits),
            precision(prec),
        )
        if ball is None:
            raise ValueError(f"Arb cannot evaluate {total}; use probability() at a late time")
        return ball

    def laplace_transform(self, k: int | Integer = 0) -> HypergeometricQuotient:
        r"""
        Return `\int_0^\infty e^{-st} p_k(t) dt` for the process started empty.

        EXAMPLES:

        For the queue it is a quotient of Kummer functions::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(2, 3, 1).laplace_transform()
            hypergeometric((4,), (s + 4,), -2)/(s*hypergeometric((3,), (s + 4,), -2))
        """
        if not isinstance(self._rates.birth.first_zero(), int):
            AffineRates.of(self._rates, "a Laplace transform in closed form")
        return HypergeometricQuotient(self.weights(), k)

    def boundary_index(self) -> RingElement:
        r"""
        Return `\nu = \mu/\theta`, the boundary index of the affine rule above the floor.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(1, 3, 2).boundary_index()
            3/2
        """
        AffineRates.of(self._rates, "the boundary index").nu("the boundary index")
        mu, theta = self._rates.death.polynomial()
        return mu / theta

    def _symbols(self, names: str) -> list[Expression]:
        return [*map(triple(self.weights()).symbol, names)]

    def pde(self) -> Expression:
        r"""
        Return the equation for `G(x, t) = \sum_k p_k(t) x^k`.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(2, 3, 5).pde()
            diff(G(x, t), t) == 2*(x - 1)*G(x, t) - 5*(x - 1)*diff(G(x, t), x) + 3*(x - 1)*(G(0, t) - G(x, t))/x
        """
        lam, sigma, mu, theta = AffineRates.of(self._rates, "the generating function's equation")
        (x, t), G = self._symbols("xt"), function("G")
        terms = lam * G(x, t), (sigma * x - theta) * G(x, t).diff(x), -mu * (G(x, t) - G(0, t)) / x
        return G(x, t).diff(t) == sum((x - 1) * term for term in terms)

    def flow(self) -> Expression:
        r"""
        Return the characteristic `X(t)` of :meth:`pde` that starts at 0.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(2, 3, 5).flow()
            -e^(-5*t) + 1
        """
        return AffineRates.of(self._rates, "the flow").flow(*self._symbols("t"))[0]

    def _factors(self) -> tuple[Expression, Expression]:
        purpose = "the Volterra equation"
        return AffineRates.of(self._rates, purpose).factors(self._symbols("t")[0], purpose)

    def integrating_factor(self) -> Expression:
        r"""
        Return the `F(t)` of :meth:`volterra_equation`, which starts like `X(t)^\nu`.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(1, 2, 1).integrating_factor()
            (e^(-t) - 1)^2*e^(e^(-t) - 1)
        """
        return self._factors()[0]

    def volterra_kernel(self) -> Expression:
        r"""
        Return `L(t) = \mu F(t) (1 - X(t))/X(t)`.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(1, 1, 1).volterra_kernel()
            e^(-t + e^(-t) - 1)
        """
        return self._factors()[1]

    def volterra_equation(self) -> Expression:
        r"""
        Return `F(t) = \int_0^t L(v) p_0(t - v) dv`, for the process started empty.

        For `\mu = 0` it reads `F(t) = p_0(t)`.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(1, 1, 1).volterra_equation()
            -(e^(-t) - 1)*e^(e^(-t) - 1) == integrate(e^(-v + e^(-v) - 1)*p0(t - v), v, 0, t)
        """
        purpose, (t, v), p0 = "the Volterra equation", self._symbols("tv"), function("p0")
        rates = AffineRates.of(self._rates, purpose)
        index, (source, kernel) = rates.nu(purpose), rates.factors(t, purpose)
        if vanishes(index, "mu"):
            return source == p0(t)
        if is_negative(index):
            raise ValueError(
                f"the integral diverges at the negative index {index}; use laplace_transform()"
            )
        return source == definite_integral(kernel.subs({t: v}) * p0(t - v), v, 0, t, hold=True)

    def plot(self, t: Any, start: Any = 0, states: Any = None) -> Graphics:
        """
        Return a picture of the distribution at one time, or of chances over time.

        INPUT:

        - ``t`` -- a time; or the two ends of a range of times; or a longer list of times
        - ``start`` -- as for :meth:`probability`
        - ``states`` -- the states to show; by default, those that are likely

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: Q = BirthDeathProcess(2, 3, 1/2)
            sage: Q.plot(5)
            Graphics object consisting of 1 graphics primitive
            sage: Q.plot((0, 5), states=[0, 1])
            Graphics object consisting of 2 graphics primitives
        """
        times, law = sorted(set(read_times(t)), key=float), read_law(start)
        if not times:
            raise ValueError("no time was given; give one time, or the two ends of a range")
        if len(times) == 2:
            first, last = times
            times = [first + (last - first) * i / PLOTTED_TIMES for i in range(PLOTTED_TIMES + 1)]
        later = Evolution(self._rates, law, 16).snapshots([time for time in times if time], 24)
        rows = [dict(zip(x.states, map(float, x.masses))) for x in later]
        rows[:0] = [] if times[0] else [dict(zip(law.states(), map(float, law.masses)))]
        shown = None if states is None else [nonnegative_integer(k, "a state") for k in states]
        if len(rows) == 1:
            return draw_distribution(rows[0], shown, float(times[0]))
        return draw_over_time([*map(float, times)], rows, shown)
