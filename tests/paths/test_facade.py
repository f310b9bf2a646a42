from fractions import Fraction

import numpy as np
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracle import plain_triangle, random_affine
from sage.all import GF, QQ, SR, ZZ, Integer, Zmod, factorial, var
from sage.rings.lazy_series import LazyPowerSeries

from sage_motzkin import AffineWeights, StepWeights, WeightedMotzkinPaths
from sage_motzkin.counting import totals


def paths(up, level, down):
    return WeightedMotzkinPaths(StepWeights(up, level, down))


def test_the_numbers_of_the_paper():
    assert paths("k+1", 0, "k+3").returns(9)[::2] == [1, 3, 33, 723, 25953]
    assert paths("k+1", "k+1", "k+2").returns(6) == [1, 1, 3, 9, 39, 189]
    bridge = paths("k+2", "k+1", "k+2")
    assert bridge.returns(5) == [1, 1, 5, 17, 97]
    assert bridge.row_polynomial(2).list() == [5, 6, 6]


@pytest.mark.parametrize("closed", ["alpha0", "beta0"])
def test_a_closed_floor_gives_an_exponential(closed):
    parameters = AffineWeights.generic().parameters() | {closed: 0}
    W = WeightedMotzkinPaths(AffineWeights(**parameters)).return_series()
    assert W[:12] == (parameters["gamma0"] * W.parent().gen()).exp()[:12]


@pytest.mark.parametrize(
    ("rule", "step", "terms"),
    [
        ((1, 0, 1), 2, [1, 1, 2, 5, 14, 42, 132, 429]),  # A000108
        (("k+1", "2k", "k+1"), 1, [1, 0, 1, 2, 9, 44, 265, 1854]),  # A000166
        (("k+1", "k+1", "k/2+1"), 1, [1, 1, 2, 5, 16, 61, 272, 1385]),  # A000111
        (("k+2", "2k+3", "k+2"), 1, [1, 3, 13, 71, 461, 3447, 29093]),  # A003319
        (("(k+1)^2", "2k^2+2k+1", "(k+1)^2"), 1, [1, 1, 2, 8, 56, 608, 9440]),  # A005439
    ],
)
def test_published_sequences(rule, step, terms):
    assert paths(*rule).returns(step * len(terms))[::step] == terms


def test_large_motzkin_numbers():
    M = WeightedMotzkinPaths()
    assert M.total_weight(39) == 22944749046030949
    text = str(M.total_weight(10_000))
    assert len(text) == 4766 and text.endswith("322036227")
    assert Integer(text) % 1000003 == M.total_weight(10_000, modulus=1000003)


@pytest.mark.parametrize("seed", range(6))
def test_all_views_show_one_triangle(seed):
    w = random_affine(seed)
    M, rows = WeightedMotzkinPaths(w), plain_triangle(w, 25)
    assert M.triangle(25) == rows and M.triangle(0) == []
    for n, row in enumerate(rows):
        assert M.row(n) == row
        assert M.generating_series()[n] * factorial(n) == M.row_polynomial(n)
        for k in range(0, n + 1, 5):
            assert M.column(k, n + 1)[n] == M.total_weight(n, end=k) == row[k]
            assert M.column_series(k)[n] * factorial(n) == M.ordinary_series(k)[n] == row[k]


def test_a_lazy_series_draws_in_blocks(monkeypatch):
    sizes, column = [], totals.column
    monkeypatch.setattr(totals, "column", lambda w, N, end: sizes.append(N) or column(w, N, end))
    W = WeightedMotzkinPaths().return_series()
    assert isinstance(W, LazyPowerSeries) and not sizes
    assert W[300] * factorial(300) == column(StepWeights(1, 1, 1), 301)[300]
    assert len(W[:600]) == 600
    assert sizes == [301, 600] and W[600] and sizes[2:] == [900]


def test_a_lazy_series_goes_as_far_as_its_lists():
    G = paths([1, 1], [1, 1], [1, 1]).ordinary_series()
    assert G[:5] == [1, 1, 2, 4, 9]
    with pytest.raises(ValueError, match="the list ends at height 1"):
        G[5]


def test_series_variables_avoid_parameters():
    assert str(paths("t", "z", "x").generating_series()[1]) == "t*x0 + z"
    assert paths(var("t"), 1, 1).return_series().parent().variable_name() == "t0"


@pytest.mark.parametrize("method", ["return_series", "generating_series"])
def test_exponential_series_need_characteristic_zero(method):
    M = paths(GF(5)(1), 1, 1)
    with pytest.raises(ValueError, match="characteristic 5"):
        getattr(M, method)()
    assert M.ordinary_series()[4] == 9


@pytest.mark.parametrize("modulus", [1, 2, 9, 35, 10**9 + 7, 10**30])
@pytest.mark.parametrize(
    "rule", [("2k+3", "k+1", "3k+5"), ("(k+1)(k+2)/2", "2^k", 1), ("k/11", 1, 1), (3, "1/13", 2)]
)
def test_residues_are_those_of_the_exact_terms(rule, modulus):
    M = paths(*rule)
    found = M.returns(120, modulus=modulus)
    assert found == [Zmod(modulus)(x) for x in M.returns(120)]
    assert found[-1].parent() is Zmod(modulus)


def test_residues_of_polynomials():
    M = paths("k + q", "q", 2)
    assert M.returns(9, modulus=6) == [p.change_ring(Zmod(6)) for p in M.returns(9)]


@pytest.mark.parametrize("N", [4, Fraction(8, 2), np.int64(4), QQ(4)])
def test_integers_of_any_type(N):
    assert WeightedMotzkinPaths().returns(N) == [1, 1, 2, 4]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda M: M.returns(-1), ValueError, "N must be a nonnegative integer, not -1"),
        (lambda M: M.returns(2.5), ValueError, "not 2.5"),
        (lambda M: M.row(Fraction(1, 2)), ValueError, "not 1/2"),
        (lambda M: M.triangle("3"), TypeError, "not '3'"),
        (lambda M: M.total_weight(3, end=-1), ValueError, "end must"),
        (lambda M: M.column_series(-1), ValueError, "k must"),
        (lambda M: M.returns(3, "fast"), ValueError, "unknown algorithm 'fast'"),
        (lambda M: M.returns(3, modulus=0), ValueError, "modulus must be a positive"),
        (lambda M: M.returns(3, modulus=6), ValueError, "shares a factor with the modulus 6"),
        (lambda M: paths("1/(k+1)", 1, 1).returns(12, modulus=5), ValueError, "height 4"),
        (lambda M: paths(SR(1), 1, 1).returns(3, modulus=5), ValueError, "no residues"),
        (lambda M: paths(1, [1, 1], 1).returns(9), ValueError, "level step at height 2"),
        (lambda M: WeightedMotzkinPaths("k"), TypeError, "must be a StepWeights"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call(paths("k/2 + 1", 1, 1))


def test_parents_are_unique_for_each_ring():
    w = AffineWeights(up=1, level=1, down=1)
    assert WeightedMotzkinPaths(w) is WeightedMotzkinPaths()
    for ring in (QQ, GF(5), ZZ):
        assert WeightedMotzkinPaths(w.change_ring(ring)).returns(3)[2].parent() is ring


@pytest.mark.parametrize("algorithm", ["recurrence", "product_tree"])
def test_an_interrupt_leaves_the_object_usable(algorithm):
    M = paths("2k+3", "k+1", "3k+5")
    W = M.return_series()
    for work in (lambda: M.returns(9000, algorithm), lambda: W[9000]):
        try:
            with pytest.raises(AlarmInterrupt):
                alarm(0.2)
                work()
        finally:
            cancel_alarm()
    assert M.returns(5, algorithm) == [1, 1, 16, 61, 991]
    assert W[4] * 24 == 991
