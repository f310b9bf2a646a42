from fractions import Fraction
from random import Random

import numpy as np
import pytest
from sage.all import QQ, RBF, ComplexBallField, RealBallField, binomial, factorial, matrix, pi, sqrt
from scipy.linalg import expm

from sage_motzkin import BirthDeathProcess
from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.transient import contour, evolution, uniformization
from sage_motzkin.birth_death.transient.mean_bound import mean_bound
from sage_motzkin.birth_death.transient.truncation import Law, window

R, C = RealBallField(1500), ComplexBallField(400)
HALF = QQ((1, 2))


def holds(ball, truth, prec=53):
    return ball.accuracy() >= prec and R(ball).overlaps(R(truth))


def poisson(mean, k):
    return (-mean).exp() * mean**k / factorial(k)


def generator(birth, death, states):
    size = len(states)
    Q = matrix(QQ, size, size)
    for i, k in enumerate(states):
        Q[i, i] = -birth(k) - (death(k) if k else 0)
        if i + 1 < size:
            Q[i, i + 1], Q[i + 1, i] = birth(k), death(k + 1)
    return Q


@pytest.fixture(params=["chosen", "uniformization", "integral"])
def method(request, monkeypatch):
    if request.param == "uniformization":
        monkeypatch.setattr(evolution, "PATIENCE", 0)
    if request.param == "integral":
        monkeypatch.setattr(contour.Contour, "cost", lambda *_: 0)


@pytest.mark.parametrize("prec", [1, 53, 150])
def test_infinitely_many_servers(method, prec):
    P, times = BirthDeathProcess(3, 0, 2), [2, QQ((1, 100)), 0, sqrt(2), 2]
    for t, law in zip(times, P.distribution(times, prec=prec)):
        mean = 3 * (1 - R(-2 * t).exp()) / 2
        assert all(holds(p, poisson(mean, k), prec) for k, p in enumerate(law))
        assert 1 - sum(poisson(mean, k) for k in range(len(law))) < R(2) ** -prec
    assert holds(P.mean(1, start=4, prec=prec), (3 + 5 * R(-2).exp()) / 2, prec)


@pytest.mark.parametrize(("lam", "mu"), [(2, 1), (1, 3), (2, 2)])
def test_one_server_by_bessel_sums(method, lam, mu):
    i, t, root = 2, 3, (C(lam) / mu).sqrt()
    bessel = [(2 * t * C(lam * mu).sqrt()).bessel_I(n) for n in range(150)]
    for k, p in enumerate(BirthDeathProcess(lam, mu).distribution(t, start=i)):
        tail = sum(bessel[n] / root**n for n in range(k + i + 2, 150))
        total = root ** (k - i) * bessel[abs(k - i)] + root ** (k - i - 1) * bessel[k + i + 1]
        total += (1 - root**2) * root ** (2 * k) * tail
        assert holds(p, (C(-(lam + mu) * t).exp() * total).real())


@pytest.mark.parametrize(("lam", "mu"), [(2, 1), (1, 2)])
def test_kendalls_linear_process(method, lam, mu):
    P = BirthDeathProcess(birth=f"{lam}k", death=f"{mu}k")

    def kendall(t, k):
        growth = R((lam - mu) * t).exp()
        xi, eta = (rate * (growth - 1) / (lam * growth - mu) for rate in (mu, lam))
        return (1 - xi) * (1 - eta) * eta ** (k - 1) if k else xi

    assert all(holds(p, kendall(HALF, k)) for k, p in enumerate(P.distribution(HALF, start=1)))
    assert holds(P.probability(0, 8, start=3), kendall(8, 0) ** 3)
    assert holds(P.mean(HALF, start=3), 3 * R((lam - mu) * HALF).exp())
    assert [p.contains_exact(1) for p in P.distribution(5)] == [True]
    assert P.probability(1, 5).is_zero() and P.mean(5).is_zero()


@pytest.mark.parametrize("seed", range(8))
def test_any_finite_rates_against_arb(method, seed):
    rng = Random(seed)
    birth, death = ([QQ((rng.randint(0, 12), 3)) for _ in range(9)] for _ in "bd")
    birth[-1] = 0
    start = {1: QQ((1, 3)), 6: QQ((2, 3))}
    flow = (generator(birth.__getitem__, death.__getitem__, range(9)) * 2).change_ring(C).exp()
    truth = [sum(mass * flow[i, k] for i, mass in start.items()).real() for k in range(9)]
    P = BirthDeathProcess(birth=birth, death=death)
    assert all(holds(p, x) for p, x in zip(P.distribution(2, start), truth))
    assert all(holds(P.probability(k, 2, start), truth[k]) for k in range(9))
    assert holds(P.mean(2, start), sum(k * x for k, x in enumerate(truth)))


@pytest.mark.parametrize("bits", [4, 12, 30])
@pytest.mark.parametrize("rates", [(2, "3 + k/2"), (9, "k/3"), (0, "k"), ("1 + k", 0)], ids=str)
def test_the_bounds_hold_where_the_errors_are_large(rates, bits):
    rates, law = Rates(*rates), Law(7, [QQ(1)])
    states = window(rates, law, 0.25, bits)
    Q = generator(lambda k: rates.at(k)[0], lambda k: rates.at(k)[1], states)
    times = [QQ((1, 32)), QQ((1, 4))]
    for t, row in zip(times, contour.Contour(rates, law, states, times, bits).masses(200)):
        truth = [x.real() for x in (Q * t).change_ring(C).exp()[7 - states.start]]
        assert all(R(ball).overlaps(R(x)) for ball, x in zip(row, truth))
    assert 1 - sum(truth) < R(2) ** (1 - bits)
    masses, _ = uniformization.advance(rates, law, states, t, bits, 53)
    assert 0 < sum(truth) - sum(map(R, masses)) < R(2) ** -bits


@pytest.mark.parametrize(("nodes", "h"), [(150, "1/100"), (40, "1/4")], ids=["short", "coarse"])
def test_each_part_of_the_error_of_the_trapezoid_rule(nodes, h):
    h, mt = QQ(h), 2
    zs = [C(1, h * n) for n in range(-nodes, nodes + 1)]
    error = abs(sum((mt * z * z).exp() / z for z in zs) * h / C.pi() - 1)  # e^(xt) at x = 0
    assert error < R(contour._error(nodes, RBF(h), RBF(mt))) < 10**4 * error


def test_the_bound_on_the_mean_holds_for_linear_growth():
    assert mean_bound(Rates("2k", "k"), 9, QQ(5)) > 10 * RBF(5).exp()
    assert mean_bound(Rates("k^2/(k + 1) + 1", 0), 9, QQ(5)) > 10 * RBF(5).exp()


def test_rounding_in_pairs_of_doubles_is_within_its_bound():
    job = Rates("7/3 + k/11", "k/7"), Law(3, [QQ((1, 3)), 0, QQ((2, 3))]), range(20), QQ(40), 300
    (rough, error), (fine, _) = (uniformization.advance(*job, prec) for prec in (53, 200))
    assert 0 < max(abs(R(a) / R(b) - 1).upper() for a, b in zip(rough, fine)) < error < 2.0**-80


def test_a_call_center_against_scipy():
    def death(k):
        return k if k <= 10 else 10 + (k - 10) * 0.25

    law = BirthDeathProcess(birth=9.5, death=death).distribution(4, start=[0.1, 0.2, 0.7])
    Q = np.array(generator(lambda k: 9.5, death, range(120)).rows(), dtype=float)
    truth = np.array([0.1, 0.2, 0.7]) @ expm(4 * Q)[:3]
    assert np.allclose([*map(float, law)], truth[: len(law)], rtol=0, atol=1e-13)


@pytest.mark.parametrize("seed", range(12))
def test_two_precisions_overlap(seed):
    rng = Random(seed)
    rates = [10 ** rng.uniform(-3, 3) for _ in range(3)]
    P, t = BirthDeathProcess(*rates), min(10 ** rng.uniform(-3, 3), 100 / rates[0])
    start, k = rng.randrange(6), rng.randrange(6)
    rough, fine = (P.distribution(t, start, prec) for prec in (20, 70))
    assert all(holds(a, b, 20) and b.accuracy() >= 70 for a, b in zip(rough, fine))
    assert holds(P.probability(k, t, start, 20), P.probability(k, t, start, 70), 20)
    assert holds(P.mean(t, start, 20), P.mean(t, start, 70), 20)


def test_values_that_have_misled_other_programs():
    cooled = 1 - R(-1).exp()
    assert holds(BirthDeathProcess(1000, 0, 1).probability(0, 1), poisson(1000 * cooled, 0))
    assert holds(BirthDeathProcess(1, 0, 1).probability(50, 1), poisson(cooled, 50))
    assert holds(BirthDeathProcess(1, 0, 1).probability(0, 2000), R(-1).exp())
    assert abs(float(BirthDeathProcess(2, 1, 0).probability(0, 1)) - 0.267590747517852) < 1e-15


def test_a_high_start():
    P, alive = BirthDeathProcess(0, 0, 1), R(-HALF / 10).exp()
    truth = binomial(5000, 4750) * alive**4750 * (1 - alive) ** 250
    assert holds(P.probability(4750, HALF / 10, start=5000), truth)
    assert P.probability(5001, 1, start=5000).is_zero()


def test_late_times():
    Q = BirthDeathProcess(2, 3, HALF)
    for start, t in [(0, 10**6), (300, 10**50)]:
        law = Q.distribution(t, start)
        assert all(holds(p, Q.stationary_probability(k, 100)) for k, p in enumerate(law))
    assert holds(BirthDeathProcess(birth="1 + k", death="3k").mean(10**6), HALF)


def test_the_mean_needs_a_bound_on_the_births(monkeypatch):
    monkeypatch.setattr("sage_motzkin.birth_death.rates.MOST_STATES", 2000)
    assert holds(BirthDeathProcess(birth="2/(k + 1)", death=1).mean(1000), 2)
    assert holds(BirthDeathProcess(birth=lambda k: 0.5).mean(pi), pi / 2)
    assert BirthDeathProcess(birth=lambda k: int(k < 900)).mean(3).contains_exact(3)
    assert BirthDeathProcess(birth="k + 1", death="k^2").mean(2).accuracy() >= 53
    with pytest.raises(ValueError, match="at most linearly"):
        BirthDeathProcess(birth="(k + 1)^2", death=lambda k: 9 * k * abs(k)).mean(1, prec=5)


def test_rates_of_every_kind():
    kinds = [
        (1, HALF),
        (1.0, 0.5),
        ("1", "0.5"),
        (Fraction(1), Fraction(1, 2)),
        (np.int64(1), np.float64(0.5)),
    ]
    for lam, theta in kinds:
        assert holds(BirthDeathProcess(lam, 0, theta).mean(theta), 2 - 2 * R(-0.25).exp())
    assert "death rate 0.1*k + 3.0 out" in repr(BirthDeathProcess(2, 3, 0.1))
    assert BirthDeathProcess(0, 0, 0).probability(3, 1, start=3).contains_exact(1)
    for birth in ("1 - 0.1k", lambda k: 1 - 0.1 * k, lambda k: 0.1 * (10 - k)):
        assert len(BirthDeathProcess(birth=birth, death=0).distribution(100)) == 11


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda: BirthDeathProcess(-1, 1, 1), "arrival must be a nonnegative"),
        (lambda: BirthDeathProcess(1, float("nan")), "finite"),
        (lambda: BirthDeathProcess(1, "NaN"), "finite"),
        (lambda: BirthDeathProcess(1, RBF(1) / 3), "ball"),
        (
            lambda: BirthDeathProcess(birth="1000.5 - k", death=1).stationary_mean(),
            "birth rate at state 1001",
        ),
        (
            lambda: BirthDeathProcess(birth=1, death="9 - k").laplace_transform(),
            "death rate at state 10",
        ),
        (lambda: BirthDeathProcess(birth="1.5 - k", death="k").mean(1), "birth rate at state 2"),
        (lambda: BirthDeathProcess(birth="3 - k", death=1).mean(1, start=5), "nonnegative"),
        (lambda: BirthDeathProcess(birth=[1, 1, 1], death=1).mean(1), "no birth rate at state 3"),
        (lambda: BirthDeathProcess("p", 1).mean(1), "numerical value"),
        (lambda: BirthDeathProcess(1, 1).mean(-1), "t must be a nonnegative"),
        (lambda: BirthDeathProcess(1, 1).mean(float("inf")), "finite"),
        (lambda: BirthDeathProcess(1, 1).mean(10**400), "outside the limits"),
        (lambda: BirthDeathProcess(1, 1).probability(-1, 1), "nonnegative integer"),
        (lambda: BirthDeathProcess(1, 1).probability(10**30, 1), "limit"),
        (lambda: BirthDeathProcess(1, 1).mean(1, start=-2), "nonnegative integer"),
        (lambda: BirthDeathProcess(1, 1).mean(1, start={0: HALF}), "sums to 1/2"),
        (lambda: BirthDeathProcess(1, 1).mean(1, start=[2, -1]), "nonnegative"),
        (lambda: BirthDeathProcess(birth="2^k").distribution(3), "explosive"),
    ],
)
def test_errors(job, message):
    with pytest.raises(ValueError, match=message):
        job()


def test_requests_out_of_reach(monkeypatch):
    monkeypatch.setattr("sage_motzkin.birth_death.transient.truncation.MOST_STATES", 2000)
    with pytest.raises(ValueError, match="explosive"):
        BirthDeathProcess(birth="(k + 1)^2").probability(0, 2)
    monkeypatch.setattr(evolution, "MOST_SECONDS", 0.1)
    with pytest.raises(ValueError, match="out of reach"):
        BirthDeathProcess(0, 1).probability(1, 10**9, start=1)
