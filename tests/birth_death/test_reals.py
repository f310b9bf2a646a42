"""A user's numbers are taken exactly, and checked before they are used."""

import pytest
from sage.all import AA, QQ, RBF, RR, SR, RealBallField, dumps, exp, loads, log, pi, sqrt, var

from sage_motzkin import BirthDeathProcess
from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.transient import evolution, forecast
from sage_motzkin.birth_death.transient.truncation import Law

R, k = RealBallField(300), var("k")
#: Nearly 1, though doubles make it 0.
ONE = exp(150) * log(1 + exp(-150))
TENTH = RR(0.1).exact_rational()


def holds(ball, truth):
    return ball.accuracy() >= 53 and R(ball).overlaps(R(truth))


@pytest.mark.parametrize("t", [exp(40) * log(1 + exp(-40)) + QQ((1, 1000)), ONE], ids=str)
def test_a_time_that_cancels(t):
    P, mean = BirthDeathProcess(20, 0, 1), -20 * (-RealBallField(900)(t)).expm1()
    assert holds(P.mean(t), mean)
    assert holds(P.probability(1, [t, QQ((1, 2))])[0], mean * (-mean).exp())
    assert holds(P.distribution(t)[0], (-mean).exp())


@pytest.mark.long
def test_a_rate_that_cancels():
    P, one = BirthDeathProcess(ONE, 0, 1), RealBallField(900)(ONE)
    assert holds(P.probability(0, 1), (one * R(-1).expm1()).exp())
    assert holds(P.stationary_mean(), one)
    assert holds(BirthDeathProcess(ONE, 1).stationary_probability(0, 53), 1 - one)
    with pytest.raises(ValueError, match="nonnegative"):
        BirthDeathProcess(ONE - 1)


def test_times_that_doubles_do_not_tell_apart():
    P = BirthDeathProcess(1, 0, 1)
    times = [0.1, "0.1", sqrt(2) * sqrt(3), sqrt(6), AA(6).sqrt()]
    for p, t in zip(P.probability(0, times, prec=80), [TENTH, QQ((1, 10)), *[sqrt(6)] * 3]):
        assert holds(p, (-R(t)).expm1().exp())


@pytest.mark.parametrize("tenth", [0.1, RR(0.1)])
def test_a_float_in_an_expression_is_exact(tenth):
    t = (pi + tenth) ** 2
    assert holds(BirthDeathProcess(1).mean(t, prec=200), (R.pi() + TENTH) ** 2)
    truth = BirthDeathProcess(birth=1, death=pi * (k + TENTH) ** 2)
    for death in [pi * (k + tenth) ** 2, (pi * (k + tenth) ** 2).function(k)]:
        P = BirthDeathProcess(birth=1, death=death)
        assert P == truth == loads(dumps(P))
    for birth in [t, [t, 0], lambda j: t, lambda j: t * max(1 - j, 0)]:
        wait = BirthDeathProcess(birth=birth).mean_passage_time(0, 1, prec=200)
        assert holds(wait, (R.pi() + TENTH) ** -2)
    assert "rate 0.100000000000000*pi and" in repr(BirthDeathProcess(tenth * pi, 1))
    with pytest.raises(ValueError, match="ball"):
        BirthDeathProcess(pi + SR(RBF(1) / 3), 1)


@pytest.mark.parametrize(
    ("death", "state"),
    [
        (10 - sqrt(2) * k, 8),
        ("(k - 1000.5)(k - 1001.5)", 1001),
        ("k^9 - 2^k", 1),
        ("3k^9 - 2^k", 54),
    ],
)
def test_a_negative_rate_is_refused_where_it_can_be_reached(death, state):
    with pytest.raises(ValueError, match=f"death rate at state {state} "):
        BirthDeathProcess(birth=1, death=death).stationary_probability(0)
    P = BirthDeathProcess(birth="k", death=death)
    assert P.stationary_probability(0) == 1
    for job in (lambda: P.probability(0, 0.001, start=state), lambda: P.hitting_probability(1, 0)):
        with pytest.raises(ValueError, match=f"death rate at state {state} "):
            job()


def test_rates_cannot_depend_on_time():
    P = BirthDeathProcess(birth="2 + t", death="k")
    assert P.stationary_probability(0) == exp(-2 - var("t"))
    for job in (lambda: P.probability(0, 1), lambda: P.mean(1), P.stationary_mean):
        with pytest.raises(ValueError, match="cannot depend on time"):
            job()


def test_the_mean_from_its_differential_equation():
    assert holds(BirthDeathProcess(birth="2k", death="k").mean(5, start=1), R(5).exp())
    assert holds(BirthDeathProcess(birth="3 + k", death="k").mean(10**9, start=2), 2 + 3 * 10**9)
    P, start = BirthDeathProcess(birth="4 - k", death="2k"), {0: QQ((1, 3)), 3: QQ((2, 3))}
    assert holds(P.mean(1, start), sum(j * p for j, p in enumerate(P.distribution(1, start, 99))))
    with pytest.raises(ValueError, match="earlier time"):
        BirthDeathProcess(birth="2k", death="k").mean(10**30, start=1)


def test_hopeless_requests_are_refused_before_the_work(monkeypatch):
    monkeypatch.setattr(evolution, "BLIND_SECONDS", 0)
    monkeypatch.setattr(evolution.uniformization, "advance", None)
    monkeypatch.setattr(evolution.Contour, "masses", None)
    with pytest.raises(ValueError, match="out of reach"):
        BirthDeathProcess(birth="2k", death="k + 1").mean(5, start=1)
    with pytest.raises(ValueError, match="out of reach"):
        BirthDeathProcess(0, 1).probability(1, 10**9, start=1)


@pytest.mark.parametrize(
    ("birth", "death", "start", "state", "t"),
    [
        (30, "k", 0, 0, 20),
        (2, 1, 0, 0, 200),
        (1, 2, 80, 0, 1),
        (1, "k", 0, 60, 1),
        ("k", "2k", 1, 1, 50),
    ],
)
def test_the_estimate_of_a_small_chance(birth, death, start, state, t):
    chance = BirthDeathProcess(birth=birth, death=death).probability(state, t, start, prec=5)
    bits = forecast.leading_zeros(Rates(birth, death), Law(start, [QQ(1)]), state, float(t))
    assert 0.5 < bits / -float(chance.log(2)) < 1.05
