from itertools import product

import pytest
from oracle import random_affine
from sage.all import GF, ZZ, binomial

from sage_motzkin import StepWeights, WeightedMotzkinPaths
from sage_motzkin.counting import congruences

BELL = WeightedMotzkinPaths(StepWeights("k + 1", "k + 1", 1))
ENDLESS = [
    StepWeights(1, 1, 1),
    StepWeights(2, 0, -1),
    StepWeights(1, "k", 2),
    StepWeights(1, 1, 2).with_floor(up=4, level=0),
    StepWeights("k^2 + 1", "k + 2", 1),
    StepWeights(1, "k^2", 1).with_floor(down=0),
    StepWeights("cycle(1, 3)", "cycle(0, 1, 2)", 1).with_floor(up=[2, 6, 5], level=[4]),
    StepWeights(1, 0, "cycle(1, -1, 7)"),
    StepWeights("cycle(1, 2)", 1, 1),
]


@pytest.mark.parametrize("w", ENDLESS, ids=str)
@pytest.mark.parametrize("m", [2, 3, 7, 8, 9, 11, 21, 25, 32, 360])
@pytest.mark.sampled(7)
def test_the_digit_method_against_counting(monkeypatch, w, m):
    M = WeightedMotzkinPaths(w)
    cases = list(product([1, 2, 3, 8, 77, 120], [(0, 0), (2, 0), (1, 3), (2, 2)]))
    expected = [M.total_weight(n, *ends) % m for n, ends in cases]
    monkeypatch.setattr(congruences, "NEAR", 0)
    monkeypatch.setattr(congruences, "LONGEST_MODULAR_COUNT", 0)
    assert [M.total_weight(n, *ends, modulus=m) for n, ends in cases] == expected


def lucas(n, k, p):
    return ZZ.prod(binomial(a, b) for a, b in zip(ZZ(n).digits(p), ZZ(k).digits(p))) % p


@pytest.mark.parametrize("p", [3, 13, 10007])
def test_distant_catalan_numbers_by_lucas(p):
    dyck = WeightedMotzkinPaths(StepWeights(1, 0, 1))
    n = sum((i % (p // 2 + 1) or 1) * p**i for i in range(1, 60 // ZZ(p).nbits()))
    expected = (lucas(2 * n, n, p) - lucas(2 * n, n + 1, p)) % p
    assert dyck.total_weight(2 * n, modulus=p) == expected != 0


def test_distant_bell_numbers():
    for p, period in [(2, 3), (3, 13), (5, 781), (7, 137257)]:
        assert (BELL.preperiod(p), BELL.period(p)) == (0, period)
        assert (
            BELL.total_weight(10**18, modulus=p) == BELL.returns(10**18 % period + 1, modulus=p)[-1]
        )
    far = [BELL.total_weight(10**18 + i, modulus=101) for i in (0, 1, 101)]
    assert far[0] + far[1] == far[2]  # Touchard's congruence
    assert BELL.period(13) == (13**13 - 1) // 12
    assert WeightedMotzkinPaths(BELL.weights().change_ring(GF(3))).period() == 13


@pytest.mark.parametrize(("seed", "m"), list(product(range(6), [1, 2, 4, 6, 8, 9])))
def test_periods_against_the_terms(seed, m):
    M = WeightedMotzkinPaths(random_affine(seed, A=1))
    start, period = M.preperiod(m), M.period(m)
    W = M.returns(start + 2 * period + 100, modulus=m)

    def repeats(first, shift):
        return W[first : len(W) - shift] == W[first + shift :]

    assert repeats(start, period) and not (start and repeats(start - 1, period))
    assert not any(repeats(start, period // q) for q in period.prime_factors())


@pytest.mark.parametrize(
    "job",
    [
        lambda: WeightedMotzkinPaths().total_weight(10**18, modulus=10**9 + 7),
        lambda: WeightedMotzkinPaths().total_weight(10**18, modulus=3**20),
        lambda: BELL.total_weight(10**18, modulus=10**9 + 7),
        lambda: WeightedMotzkinPaths().period(3),
        lambda: BELL.period(499),
        lambda: BELL.period(10**9 + 7),
    ],
)
def test_out_of_reach(job):
    with pytest.raises(ValueError, match="reach"):
        job()


def test_a_distant_motzkin_number():
    M = WeightedMotzkinPaths()
    assert [M.total_weight(10**18, modulus=m) for m in (2, 8, 64, 25, 169)] == [1, 1, 17, 19, 149]


@pytest.mark.parametrize("m", [2**13, 3**8, 97**2, 9973])
@pytest.mark.long
def test_the_largest_prime_powers(monkeypatch, m):
    M, n = WeightedMotzkinPaths(StepWeights(1, "cycle(1, 2)", 1).with_floor(up=6)), 30_010
    monkeypatch.setattr(congruences, "NEAR", 0)
    monkeypatch.setattr(congruences, "LONGEST_MODULAR_COUNT", 0)
    assert M.total_weight(n, modulus=m) == M.total_weight(n) % m
