from random import Random

import pytest
from sage.all import (
    AA,
    QQ,
    ComplexBallField,
    Infinity,
    RealBallField,
    binomial,
    exp,
    factorial,
    matrix,
    prod,
    sqrt,
    var,
    vector,
)

from sage_motzkin import BirthDeathProcess
from sage_motzkin.birth_death.long_run.remainders import Remainder
from sage_motzkin.formulas.weight_input import read_weight

R, C = RealBallField(300), ComplexBallField(300)
k = var("k")


def process(birth, death):
    return BirthDeathProcess(birth=birth, death=death)


def holds(ball, truth, prec=53):
    return ball.accuracy() >= prec and R(ball).overlaps(R(truth))


def erlang_b(load, servers):
    blocked = QQ(1)
    for c in range(1, servers + 1):
        blocked = load * blocked / (c + load * blocked)
    return blocked


@pytest.mark.parametrize(("load", "servers"), [(10, 14), (QQ((199, 100)), 2), (290, 300)])
def test_erlangs_formulas(load, servers):
    B = erlang_b(load, servers)
    loss = process([load] * servers + [0], "k")
    assert loss.stationary_probability(servers) == B
    assert holds(loss.stationary_distribution()[-1], B)
    assert holds(loss.stationary_mean(), load * (1 - B))
    delay, waits = process(load, f"min(k, {servers})"), servers * B / (servers - load * (1 - B))
    assert delay.stationary_probability(servers) == waits * (1 - QQ(load) / servers)
    assert R(1 - sum(delay.stationary_distribution()[:servers])).overlaps(R(waits))
    assert holds(delay.stationary_mean(), load + waits * load / (servers - load))


@pytest.mark.parametrize("prec", [1, 53, 200])
def test_one_server_infinitely_many_and_machine_repair(prec):
    rho, repair = QQ((2, 3)), [QQ(factorial(6)) / factorial(6 - j) / QQ(4) ** j for j in range(7)]
    for P, chance, mean in [
        (BirthDeathProcess(2, 3), lambda j: (1 - rho) * rho**j, 2),
        (BirthDeathProcess(5, 0, 1), lambda j: R(-5).exp() * 5**j / factorial(j), 5),
        (process("6 - k", 4), lambda j: repair[j] / sum(repair), 2 + 4 / sum(repair)),
    ]:
        law = P.stationary_distribution(prec)
        assert all(holds(p, chance(j), prec) for j, p in enumerate(law))
        assert R(1 - sum(map(chance, range(len(law))))) < R(2) ** -prec
        assert holds(P.stationary_probability(3, prec), chance(3), prec)
        assert holds(P.stationary_mean(prec), mean, prec)


def test_exact_values_and_closed_forms():
    assert process("1.99", "min(k, 2)").stationary_probability(0) == QQ((1, 399))
    assert repr(process("2/(k + 1)", 1).stationary_probability(0)) == "e^(-2)"
    assert process("(2k + 1)/(4k + 4)", 1).stationary_probability(0) == sqrt(QQ((1, 2)))
    assert process("cycle(1, 2)", 3).stationary_probability(0) == QQ((7, 12))
    # The terms are 2/((k + 1)(k + 2)), and (k + 1)^2/2^k.
    assert process("(k + 1)^2", "k(k + 2)").stationary_probability(0) == QQ((1, 2))
    assert process("(k + 2)^2", "2k^2").stationary_probability(1) == QQ((1, 6))
    assert holds(process(1, "k^2").stationary_probability(0), 1 / C(2).bessel_I(0).real())
    assert holds(BirthDeathProcess("0.999999999", 1).stationary_mean(), 10**9 - 1)


@pytest.mark.parametrize("prec", [10, 53, 200])
def test_remainders_that_fall_like_a_power(prec):
    zeta = [None, None, *(R(s).zeta() for s in (2, 3))]
    squares, cubes = (process(f"(k + 1)^{s}", f"(k + 1)^{s}") for s in (2, 3))
    assert holds(squares.stationary_probability(1, prec), 1 / zeta[2] / 4, prec)
    assert squares.stationary_mean() is Infinity
    assert holds(cubes.stationary_mean(prec), zeta[2] / zeta[3] - 1, prec)
    assert holds(process("(k + 1)^2", "k^2").hitting_probability(1, 0, prec), 1 - 1 / zeta[2], prec)
    shifted = process((k + sqrt(2)) ** 2, (k + sqrt(2)) ** 2)
    assert holds(shifted.stationary_probability(0, prec), 1 / R(2).zeta(R(2).sqrt()) / 2, prec)
    # With equal rates the terms are their reciprocals.
    odd = "cycle(1, 3)(k + 1)^2"
    assert holds(process(odd, odd).stationary_probability(0, prec), 6 / zeta[2] / 5, prec)
    mixed = "(k + 1)^2/(1 + (k + 1)^2/2^k)"
    assert holds(process(mixed, mixed).stationary_probability(0, prec), 2 / (zeta[2] + 2), prec)


@pytest.mark.parametrize("N", [2, 3, 5, 9, 20])
def test_a_remainder_holds_where_its_error_is_large(N):
    for text, term, total in [
        ("k^2/(k + 1)^2", lambda n: QQ(1) / n**2, R(2).zeta()),
        ("3/(k + 1)", lambda n: QQ(3) ** n / factorial(n), R(3).expm1()),
        ("k/(2k + 2)", lambda n: 1 / QQ(n * 2**n), R(2).log()),
        (
            "(1/(k + 1)^2 + 1/2^(k + 1))/(1 + k^2/2^k)*k^2",
            lambda n: QQ(1) / n**2 + QQ(2) ** -n,
            R(2).zeta() + 1,
        ),
    ]:
        found = Remainder(read_weight(text, "ratio").normal_form()).enclosure(N, 60)
        assert R(found).overlaps((total - sum(map(term, range(1, N)))) / term(N))
        assert found.is_finite() or N < 20


@pytest.mark.parametrize("seed", range(24))
def test_each_ball_holds_a_plain_sum_at_twice_the_precision(seed):
    rng = Random(seed)
    a, b, c = (rng.randint(1, 9) for _ in range(3))
    birth = rng.choice(
        [f"{a}", f"{a}/(k + {b})", f"cycle({a}, {b})", f"{a} + {b}/2^k", f"{a} + k/9"]
    )
    death = rng.choice([f"{c}k^2", f"min(k, {c}) + k", f"{c} + 2^k", f"k + cycle({c}, 1, k)"])
    P, prec = process(birth, death), rng.choice([20, 53, 100])
    up, down = (read_weight(text, "rate") for text in (birth, death))
    terms = [R(1)]
    for j in range(250):
        terms.append(terms[-1] * up(j) / down(j + 1))
    total = sum(terms)
    assert terms[-1] < R(2) ** (-2 * prec - 20)
    assert all(holds(p, x / total, prec) for p, x in zip(P.stationary_distribution(prec), terms))
    assert holds(P.stationary_probability(c, prec), terms[c] / total, prec)
    assert holds(P.stationary_mean(prec), sum(j * x for j, x in enumerate(terms)) / total, prec)
    busy = sum(sum(terms[j:]) / terms[j] / down(j) for j in range(1, c + 1))
    assert holds(P.mean_passage_time(c, 0, prec), busy, prec)
    assert holds(P.mean_passage_time(0, 1, prec), 1 / up(0), prec)


def solved(birth, death, end):
    """Return the chances to reach ``end`` and the mean times, from the generator."""
    size, leads = len(birth), {end}
    for i in [*range(end + 1, size), *range(end - 1, -1, -1)]:
        if (death[i] and i - 1 in leads) if i > end else (birth[i] and i + 1 in leads):
            leads.add(i)
    A = matrix.identity(QQ, size)
    for i in leads - {end}:
        A[i, i] = birth[i] + death[i]
        for j, rate in ((i + 1, birth[i]), (i - 1, death[i])):
            if rate:
                A[i, j] = -rate
    chances = A.solve_right(vector([int(i == end) for i in range(size)]))
    times = A.solve_right(vector([int(i != end) for i in range(size)]))
    return chances, [time if p == 1 else Infinity for p, time in zip(chances, times)]


@pytest.mark.parametrize("seed", range(20))
def test_passages_in_finite_chains_against_a_linear_solve(seed):
    rng = Random(seed)
    birth, death = ([QQ((rng.randint(0, 5), rng.randint(1, 3))) for _ in range(7)] for _ in "bd")
    birth[-1] = death[0] = 0
    P = process(birth, death)
    for end in range(7):
        for start, (chance, time) in enumerate(zip(*solved(birth, death, end))):
            assert holds(P.hitting_probability(start, end), chance)
            found = P.mean_passage_time(start, end)
            assert found is Infinity if time is Infinity else holds(found, time)


def test_passages_on_infinitely_many_states():
    assert holds(process("k", "2k").mean_passage_time(1, 0), R(2).log())
    assert holds(process("2k", "k").hitting_probability(2, 0), QQ((1, 4)))
    assert holds(process("2k", "k").hitting_probability(1, 3), QQ((4, 7)))
    assert holds(process(1, "(k - 3)^2").hitting_probability(1, 0), QQ((8, 9)))
    assert holds(process(1, 1).hitting_probability(5, 0), 1)
    assert holds(process("2*3^k", "3^k").hitting_probability(1, 0), QQ((1, 2)))
    for birth, death in [(1, 1), (2, 1), ("2*3^k", "3^k"), (1, "(k - 3)^2"), (1, 0)]:
        assert process(birth, death).mean_passage_time(1, 0) is Infinity
    assert holds(process(lambda j: 1 + j % 2, 0).mean_passage_time(0, 4), 3)


def test_zero_rates_and_other_kinds_of_rate():
    P = process(1, "(k - 3)^2")
    assert P.stationary_probability(2, 53).is_zero() and P.stationary_distribution()[2].is_zero()
    assert holds(P.stationary_probability(3), 1 / C(2).bessel_I(0).real())
    assert process("2k", "k").stationary_mean().is_zero()
    room = process(lambda j: 1 if j < 300 else 0, lambda j: min(j, 1))
    assert room.stationary_probability(7) == QQ((1, 301))
    assert holds(
        process("150 - k", "k").stationary_probability(9, 53), binomial(150, 9) / R(2) ** 150
    )
    assert holds(process(AA(2).sqrt(), "k").stationary_mean(), R(2).sqrt())
    total = sum(prod(R(-i).exp() for i in range(j)) for j in range(40))
    assert holds(process(exp(-k), 1).stationary_probability(0), 1 / total)


@pytest.mark.parametrize(
    ("birth", "death", "message"),
    [
        (2, "min(k, 1)", "transient"),
        ("2*3^k", "3^k", "transient"),
        (1, "k % 2", "transient"),
        ("k + 2", "k", "transient"),
        ("k + 1", "k", "null recurrent"),
        (2, "min(k, 2)", "null recurrent"),
        # The terms are 1/(k + 1)^2 at even states and 1 at odd ones.
        ("cycle((k + 1)^2, 1)", "cycle((k + 1)^2, 1)", "null recurrent"),
        (1, lambda j: min(j, 2), r'no tail can be proved.*death="min'),
        ("factorial(k)", 1, "no tail can be proved"),
        ("a", "min(k, 2)", "parameter a"),
        ([1, 1], 2, "list ends"),
        ([1, -1, 0], 2, "nonnegative"),
        ([1, 1, 1, 0], lambda j: 2 - abs(j), "death rate at state 3"),
        ("10^9 - k", "k", r"limit of \d"),
    ],
)
def test_what_has_no_answer_says_so(birth, death, message):
    with pytest.raises(ValueError, match=message):
        process(birth, death).stationary_probability(0)


def test_requests_out_of_reach():
    for job in [
        BirthDeathProcess("0.999999", 1).stationary_distribution,
        BirthDeathProcess(10**6, 0, 1).stationary_mean,
        lambda: process(1, "k^2").stationary_mean(prec=10**7),
        lambda: process(1, 2).mean_passage_time(10**30, 0),
        lambda: process(1, 2).mean_passage_time(0, 10**30),
    ]:
        with pytest.raises(ValueError, match=r"limit of \d"):
            job()
