"""The process as users meet it."""

from collections.abc import Iterable
from functools import partial
from operator import methodcaller

from sage.plot.graphics import Graphics
from sage.rings.infinity import PlusInfinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.rings.real_double import RDF
from sage.rings.real_mpfr import RR
from sage.structure.element import Expression, RingElement
from sage.structure.sage_object import SageObject
from sage.symbolic.function_factory import function
from sage.symbolic.integration.integral import definite_integral
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Reduction, Scalar, StartLike, Times, WeightLike
from sage_motzkin._support.arguments import nonnegative_integer, precision
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import is_negative
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.pickling import Public, storable
from sage_motzkin._support.rings import common_ring
from sage_motzkin._support.scalars import as_element, exact
from sage_motzkin.birth_death.affine_rates import AffineRates
from sage_motzkin.birth_death.long_run.passage import Passage
from sage_motzkin.birth_death.long_run.stationary import Stationary
from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.reals import nonnegative, with_numerals
from sage_motzkin.birth_death.transient.evolution import Evolution
from sage_motzkin.birth_death.transient.laws_in_time import (
    Transient,
    is_several,
    read_law,
    read_times,
)
from sage_motzkin.drawing.options import with_options
from sage_motzkin.drawing.probability_plot import draw_distribution, draw_over_time
from sage_motzkin.formulas.arithmetic import negated, plus
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.weight_text import formula
from sage_motzkin.spectral.quotient import HypergeometricQuotient
from sage_motzkin.weights.step import Recipe, StepWeights, assemble, triple

#: A range of times is plotted in this many steps.
PLOTTED_TIMES = 120


def _as_written(x: RingElement) -> RingElement:
    """Return a long binary fraction as the float that it came from."""
    long = x.parent() is QQ and x.denominator().valuation(2) > 30
    return RR(x) if long and exact(RR(x)) == x else x


def _shown(rate: HeightFunction) -> HeightFunction:
    """Return a rate for printing, in doubles if its long binary fractions came from them."""
    if rate.ring not in (QQ, SR) or not rate.is_plain():
        return rate
    if rate.ring is SR:
        return rate.with_numbers(SR, lambda x: with_numerals(x, _as_written))
    numbers = [*rate.listed_values(), *rate.coefficients()]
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

    A decimal string is exact. A float stands for the binary number that it is, also
    inside a symbolic expression. Rates cannot depend on time: a ``t`` in one is a parameter.

    EXAMPLES::

        sage: from sage_motzkin import BirthDeathProcess
        sage: Q = BirthDeathProcess(2, 3, "0.5"); Q
        Birth-death process with birth rate 2 and death rate 1/2*k + 3 out of state k
        sage: Q.probability(0, t=5)
        [0.4852491946164775... +/- ...]

    A call center with 10 agents, where those who wait hang up at rate 1/4::

        sage: C = BirthDeathProcess(birth=9, death="min(k, 10) + max(k - 10, 0)/4")
        sage: 1 - sum(C.distribution(8)[:10])  # all are busy at time 8
        [0.5...]
        sage: 1 - sum(C.stationary_distribution()[:10])  # and in the long run
        [0.5...]
    """

    def __init__(
        self,
        arrival: Scalar | None = None,
        service: Scalar | None = None,
        abandonment: Scalar | None = None,
        *,
        birth: WeightLike | None = None,
        death: WeightLike | None = None,
    ) -> None:
        queue = {"arrival": arrival, "service": service, "abandonment": abandonment}
        if all(rate is None for rate in queue.values()) == (birth is None and death is None):
            raise TypeError("give either arrival, service and abandonment, or birth= and death=")
        if birth is None and death is None:
            birth, mu, theta = (nonnegative(0 if v is None else v, n) for n, v in queue.items())
            death = common_ring([mu.parent(), theta.parent()])["k"]([mu, theta])
        given = {"birth": as_element(birth), "death": as_element(death)}
        self._given = {
            name: 0 if rate is None else tuple(rate) if is_several(rate) else rate
            for name, rate in given.items()
        }
        self._rates = Rates(**self._given)

    def __reduce__(self) -> Reduction:
        return partial(Public("BirthDeathProcess"), **storable(self._given)), ()

    def _parameter_names(self) -> set[str]:
        return self._rates.birth.parameter_names() | self._rates.death.parameter_names()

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

            sage: from sage_motzkin import BirthDeathProcess, WeightedMotzkinPaths
            sage: Q = BirthDeathProcess(2, 3, 1); Q.weights()
            Step weights up(k) = 2, level(0) = -2, level(k) = -k - 5 for k > 0, down(k) = k + 4
            over Integer Ring

        Its returns give the Taylor series of the chance of state 0::

            sage: W = WeightedMotzkinPaths(Q.weights()).returns(30)
            sage: abs(sum(W[n] / 10^n / factorial(n) for n in range(30)) - Q.probability(0, 1/10)) < 10^-15
            True
        """
        birth, death = self._key()
        down = death.shifted(1)
        level = negated(plus(birth, down.delayed(death.ring.zero())))
        return assemble([birth, level, down], Recipe((self,), maker=methodcaller("weights")))

    def _transient(self, start: StartLike, prec: int | Integer) -> Transient:
        return Transient(self._rates, read_law(start), precision(prec))

    def probability(
        self, k: int | Integer, t: Times, start: StartLike = 0, prec: int | Integer = 53
    ) -> RealBall | list[RealBall]:
        """
        Return a ball around the chance of state ``k`` at time ``t``, with ``prec`` correct bits.

        INPUT:

        - ``k`` -- a state
        - ``t`` -- a time, or a list of times for a list of results
        - ``start`` -- (default: 0) a state, a dictionary from states to chances, or a list of chances
        - ``prec`` -- (default: 53) the number of correct bits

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

    def distribution(
        self, t: Times, start: StartLike = 0, prec: int | Integer = 53
    ) -> list[RealBall] | list[list[RealBall]]:
        """
        Return the chances of the states from 0 on, far enough to leave out less than ``2^-prec``.

        INPUT:

        - ``t``, ``start`` -- as for :meth:`probability`
        - ``prec`` -- (default: 53) the number of correct bits in each ball

        EXAMPLES:

        Two switches that flip independently end up like two fair coins::

            sage: from sage_motzkin import BirthDeathProcess
            sage: coin = BirthDeathProcess(birth="2 - k", death="k")
            sage: [p.contains_exact(q) for p, q in zip(coin.distribution(10^6), [1/4, 1/2, 1/4])]
            [True, True, True]
        """
        values = self._transient(start, prec).distributions(read_times(t))
        return values if is_several(t) else values[0]

    def mean(
        self, t: Times, start: StartLike = 0, prec: int | Integer = 53
    ) -> RealBall | list[RealBall]:
        """
        Return a ball around the expected state at time ``t``.

        The birth rate must be a rational formula of at most linear growth, or reach 0. If it is
        affine and the death rate is a multiple of ``k``, the mean comes from its differential
        equation, and any time is in reach.

        INPUT:

        - ``t``, ``start``, ``prec`` -- as for :meth:`probability`

        EXAMPLES:

        Where each individual splits at rate 2 and dies at rate 1, the mean grows like `e^t`::

            sage: from sage_motzkin import BirthDeathProcess
            sage: m = BirthDeathProcess(birth="2k", death="k").mean(5, start=1); m
            [148.413159102576... +/- ...]
            sage: m.overlaps(RBF(5).exp())
            True
        """
        values = self._transient(start, prec).means(read_times(t))
        return values if is_several(t) else values[0]

    def stationary_probability(
        self, k: int | Integer, prec: int | Integer | None = None
    ) -> RingElement:
        """
        Return the long-run chance of state ``k``, exactly where a closed form is known.

        If there are several stationary laws, this is the one that the process reaches from state 0.
        The chances are in proportion to products of birth rates over death rates [KM1957]_.
        If it can reach infinitely many states, each rate must be a polynomial, or a formula of
        rational functions of ``k``, powers like ``2^k``, ``min``, ``max`` and ``floor``.

        INPUT:

        - ``k`` -- a state
        - ``prec`` -- (optional) a number of correct bits, to get a ball in every case

        OUTPUT:

        Without ``prec``, an exact value for affine rates, for finitely many states, and where the sum
        of the law telescopes or is an exponential or binomial series; otherwise a ball of 53 bits.

        EXAMPLES:

        Two servers at load `\\rho` are both idle with chance `(1 - \\rho)/(1 + \\rho)`::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(birth="1.99", death="min(k, 2)").stationary_probability(0)
            1/399
            sage: (1 - 199/200) / (1 + 199/200)
            1/399

        The law at a late time agrees::

            sage: Q = BirthDeathProcess(2, 3, 1/2)
            sage: Q.stationary_probability(1)
            4/7/hypergeometric((1,), (7,), 4)
            sage: Q.stationary_probability(1, prec=53).overlaps(Q.probability(1, 1000))
            True

        An overloaded queue never settles::

            sage: BirthDeathProcess(2, 1).stationary_probability(0)
            Traceback (most recent call last):
            ...
            ValueError: no stationary law: with the birth rate 2 and the death rate 1 the process
            is transient, so it drifts away for good; hitting_probability() and mean_passage_time()
            tell whether and when it gets to a state
        """
        k, bits = nonnegative_integer(k, "k"), precision(53 if prec is None else prec)
        law = Stationary(self._rates)
        value = law.exact(k) if prec is None else None
        return law.probability(k, bits) if value is None else value

    def stationary_distribution(self, prec: int | Integer = 53) -> list[RealBall]:
        """
        Return balls around the long-run chances of the states from 0 on.

        The list ends with the last state that can be reached, or if there is none, once less than
        ``2^-prec`` is left out. The rates must be as for :meth:`stationary_probability`.

        INPUT:

        - ``prec`` -- (default: 53) the number of correct bits in each ball

        EXAMPLES:

        The chance that a caller finds all of 14 servers busy, and Erlang's formula for it::

            sage: from sage_motzkin import BirthDeathProcess
            sage: law = BirthDeathProcess(birth=10, death="min(k, 14)").stationary_distribution()
            sage: 1 - sum(law[:14])
            [0.174131933595... +/- ...]
            sage: busy = 10^14 / factorial(14) * 14/(14 - 10)
            sage: (busy / (busy + sum(10^j / factorial(j) for j in range(14)))).n(digits=12)
            0.174131933595
        """
        return Stationary(self._rates).distribution(precision(prec))

    def stationary_mean(self, prec: int | Integer = 53) -> RealBall | PlusInfinity:
        """
        Return a ball around the mean of the stationary law, or ``Infinity`` if that law has no mean.

        The rates must be as for :meth:`stationary_probability`.

        INPUT:

        - ``prec`` -- (default: 53) the number of correct bits

        EXAMPLES:

        One server at load 9/10 has on average 9 customers, which is the load over 1 minus the load::

            sage: from sage_motzkin import BirthDeathProcess
            sage: Q = BirthDeathProcess(9, 10)
            sage: Q.stationary_mean().contains_exact(9)
            True
            sage: Q.stationary_mean().overlaps(Q.mean(10^4))
            True
        """
        return Stationary(self._rates).mean(precision(prec))

    def _passage(self, start: int | Integer, end: int | Integer) -> Passage:
        states = nonnegative_integer(start, "start"), nonnegative_integer(end, "end")
        return Passage(self._rates, *states)

    def mean_passage_time(
        self, start: int | Integer, end: int | Integer, prec: int | Integer = 53
    ) -> RealBall | PlusInfinity:
        """
        Return a ball around the mean time from state ``start`` to the first visit to ``end``.

        It is ``Infinity`` if the mean is infinite or the visit may never take place. For a passage
        downward, the rates must be as for :meth:`stationary_probability`.

        INPUT:

        - ``start``, ``end`` -- states; if they are equal, the time is 0
        - ``prec`` -- (default: 53) the number of correct bits

        EXAMPLES:

        The busy period of one server has the mean 1/(service - arrival)::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(2, 5).mean_passage_time(1, 0)
            [0.3333333333333333... +/- ...]

        The time until it first holds 3 customers, and the same from the generator::

            sage: BirthDeathProcess(2, 5).mean_passage_time(0, 3)
            7.1250000000000000
            sage: matrix([[2, -2, 0], [-5, 7, -2], [0, -5, 7]]).solve_right(vector([1, 1, 1]))[0]
            57/8

        At full load the queue does empty, but the mean is infinite::

            sage: BirthDeathProcess(5, 5).mean_passage_time(1, 0)
            +Infinity
        """
        bits = precision(prec)
        return self._passage(start, end).mean(bits)

    def hitting_probability(
        self, start: int | Integer, end: int | Integer, prec: int | Integer = 53
    ) -> RealBall:
        """
        Return a ball around the chance that the process ever gets from state ``start`` to ``end``.

        For a passage downward, the rates must be as for :meth:`stationary_probability`.
        A process that explodes does not come back. The sums that decide this are in [KM1957]_.

        INPUT:

        - ``start``, ``end`` -- states; if they are equal, the chance is 1
        - ``prec`` -- (default: 53) the number of correct bits

        EXAMPLES:

        If each individual splits at rate 2 and dies at rate 1, its line dies out with chance 1/2,
        and two lines do so independently::

            sage: from sage_motzkin import BirthDeathProcess
            sage: P = BirthDeathProcess(birth="2k", death="k")
            sage: P.hitting_probability(2, 0)
            0.25000000000000000
            sage: abs(P.probability(0, 20, start=2) - 1/4) < 10^-8
            True
        """
        bits = precision(prec)
        return self._passage(start, end).probability(bits)

    def laplace_transform(self, k: int | Integer = 0) -> HypergeometricQuotient:
        r"""
        Return `\int_0^\infty e^{-st} p_k(t) dt` for the process started empty.

        The rates must be affine, or the birth rate must reach 0 ([Ome]_, Appendix E).

        INPUT:

        - ``k`` -- (default: 0) a state

        EXAMPLES:

        For the queue it is a quotient of Kummer functions::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(2, 3, 1).laplace_transform()
            hypergeometric((4,), (s + 4,), -2)/(s*hypergeometric((3,), (s + 4,), -2))

        Near `s = 0`, the transform times `s` is the long-run chance::

            sage: Q = BirthDeathProcess(2, 3, 1)
            sage: abs(Q.laplace_transform()(10^-9) / 10^9 - Q.stationary_probability(0, prec=53)) < 10^-9
            True
        """
        if not isinstance(self._rates.birth.first_zero(), int):
            AffineRates.of(self._rates, "a Laplace transform in closed form")
        return HypergeometricQuotient(self.weights(), k)

    def boundary_index(self) -> RingElement:
        r"""
        Return `\nu = \mu/\theta`, the boundary index of the affine rule above the floor.

        The rates must be affine.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: Q = BirthDeathProcess(1, 3, 2); Q.boundary_index()
            3/2

        The step rule, with its affine formulas carried down to height 0, agrees::

            sage: Q.weights().shift(1).shift(-1).boundary_index()
            3/2
        """
        AffineRates.of(self._rates, "the boundary index").nu("the boundary index")
        mu, theta = self._rates.death.polynomial()
        return mu / theta

    def _symbols(self, names: str) -> list[Expression]:
        """Return a variable for each letter of ``names``, avoiding the parameters."""
        return [*map(triple(self.weights()).symbol, names)]

    @isolated
    def pde(self) -> Expression:
        r"""
        Return the equation for `G(x, t) = \sum_k p_k(t) x^k`.

        The rates must be affine.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(2, 3, 5).pde()
            diff(G(x, t), t) == 2*(x - 1)*G(x, t) - 5*(x - 1)*diff(G(x, t), x) + 3*(x - 1)*(G(0, t) - G(x, t))/x

        With arrivals alone, the generating function of the Poisson law solves it::

            sage: x, t = var("x t")
            sage: poisson = exp(2*t*(x - 1)).function(x, t)
            sage: bool(BirthDeathProcess(2).pde().substitute_function(function("G"), poisson))
            True
        """
        lam, sigma, mu, theta = AffineRates.of(self._rates, "the generating function's equation")
        (x, t), G = self._symbols("xt"), function("G")
        terms = lam * G(x, t), (sigma * x - theta) * G(x, t).diff(x), -mu * (G(x, t) - G(0, t)) / x
        return G(x, t).diff(t) == sum((x - 1) * term for term in terms)

    @isolated
    def flow(self) -> Expression:
        r"""
        Return the characteristic `X(t)` of :meth:`pde` that starts at 0.

        The rates must be affine.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: X = BirthDeathProcess(2, 3, 5).flow(); X
            -e^(-5*t) + 1

        It is the chance that one customer, left alone, has abandoned by time `t`::

            sage: BirthDeathProcess(0, 0, 5).probability(0, 1, start=1).overlaps(RBF(X(t=1)))
            True
        """
        return AffineRates.of(self._rates, "the flow").flow(*self._symbols("t"))[0]

    def _factors(self) -> tuple[Expression, Expression]:
        """Return the integrating factor and the Volterra kernel."""
        purpose = "the Volterra equation"
        return AffineRates.of(self._rates, purpose).factors(self._symbols("t")[0], purpose)

    @isolated
    def integrating_factor(self) -> Expression:
        r"""
        Return the `F(t)` of :meth:`volterra_equation`, which starts like `X(t)^\nu`.

        The rates must be affine, and the death rate must depend on the state.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: BirthDeathProcess(1, 2, 1).integrating_factor()
            (e^(-t) - 1)^2*e^(e^(-t) - 1)

        Without service it is the chance of state 0::

            sage: Q = BirthDeathProcess(1, 0, 1)
            sage: Q.probability(0, 2).overlaps(RBF(Q.integrating_factor()(t=2)))
            True
        """
        return self._factors()[0]

    @isolated
    def volterra_kernel(self) -> Expression:
        r"""
        Return `L(t) = \mu F(t) (1 - X(t))/X(t)`.

        The rates must be affine, and the death rate must depend on the state.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: Q = BirthDeathProcess(1, 1, 1)
            sage: L = Q.volterra_kernel(); L
            e^(-t + e^(-t) - 1)

        At late times :meth:`volterra_equation` says that `F(\infty) = p_0(\infty) \int_0^\infty L`::

            sage: p0 = Q.integrating_factor()(t=50).n() / numerical_integral(L, 0, 50)[0]
            sage: abs(p0 - Q.stationary_probability(0).n()) < 1e-9
            True
        """
        return self._factors()[1]

    @isolated
    def volterra_equation(self) -> Expression:
        r"""
        Return `F(t) = \int_0^t L(v) p_0(t - v) dv`, for the process started empty.

        For `\mu = 0` it reads `F(t) = p_0(t)`. See [Ome]_, Appendix E.

        The rates must be affine, and the death rate must depend on the state.

        EXAMPLES::

            sage: from sage_motzkin import BirthDeathProcess
            sage: Q = BirthDeathProcess(1, 1, 1); Q.volterra_equation()
            -(e^(-t) - 1)*e^(e^(-t) - 1) == integrate(e^(-v + e^(-v) - 1)*p0(t - v), v, 0, t)

        The certified chances satisfy it at `t = 1`::

            sage: F, L = Q.integrating_factor(), Q.volterra_kernel()
            sage: area, _ = numerical_integral(lambda v: L(t=v) * float(Q.probability(0, 1 - v)), 0, 1, algorithm="qng")
            sage: abs(area - F(t=1).n()) < 1e-9
            True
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

    def plot(
        self,
        t: Times,
        start: StartLike = 0,
        states: Iterable[int | Integer] | None = None,
        **options: object,
    ) -> Graphics:
        """
        Return a picture of the distribution at one time, or of chances over time.

        INPUT:

        - ``t`` -- a time; or the two ends of a range of times; or a longer list of times
        - ``start`` -- as for :meth:`probability`
        - ``states`` -- the states to show; by default, those that are likely
        - ``options`` -- graphics options, such as ``figsize``, ``color`` and ``title``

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
            return with_options(draw_distribution(rows[0], shown, float(times[0])), options)
        return with_options(draw_over_time([*map(float, times)], rows, shown), options)
