"""Ordinary requests near a limit or a special case: each gets its value, or its true reason."""

from io import StringIO
from random import Random

import pytest
from oracle import returns
from sage.all import QQ, CyclotomicField, bessel_J, dumps, harmonic_number, loads, sqrt, var
from series_check import residual

from sage_motzkin import (
    BirthDeathProcess,
    JacobiFraction,
    StepWeights,
    WeightedMotzkinPaths,
    recognize,
)

k = var("k")


def test_a_tiny_constant_has_its_digits():
    M = WeightedMotzkinPaths(StepWeights("k+1", "2k+1", "k+1").with_ceiling(20))
    assert "4.04413392711592" in repr(M.asymptotics())
    assert abs(M.asymptotics().leading_term().subs(n=999).n() / M.total_weight(999) - 1) < 1e-9


def test_the_growth_of_a_long_period():
    M = WeightedMotzkinPaths(StepWeights("k%10 + 1", 1, 1))
    term = M.asymptotics().leading_term()
    early, late = (abs(term.subs(n=n).n() / M.total_weight(n) - 1) for n in (2000, 8000))
    assert late < min(0.2, early / 4)


def test_a_subscript_k_gets_a_warning():
    with pytest.warns(UserWarning, match="a_k .* one constant.*list"):
        assert str(JacobiFraction.from_stieltjes("a_k").moments(3)) == "[1, a_k, 2*a_k^2]"


@pytest.mark.parametrize(
    ("birth", "death", "state"),
    [(2, "k - k^2/1000", 1001), (2, "1/(k-1000)^2", 1000), ("k(9 - k)/5 + 1/(k+1)", 1, 10)],
)
def test_a_bad_rate_stops_only_the_questions_that_depend_on_it(birth, death, state):
    P = BirthDeathProcess(birth=birth, death=death)
    assert loads(dumps(P)) == P
    assert 0.99 < float(P.probability(0, "0.001", prec=20)) < 1
    with pytest.raises(ValueError, match=f"at state {state}"):
        P.stationary_probability(0)


def test_a_long_sum_of_fractions():
    w = StepWeights("+".join(f"1/(k+{i})" for i in range(1, 601)), 1, 1)
    assert w.up(0) == harmonic_number(600)


@pytest.mark.parametrize(
    ("birth", "death", "mean"), [("10*0.9^k", "min(k,3)", 5.19792511681366), ("(k+1)/2^k", 0, None)]
)
def test_the_mean_with_a_falling_birth_rate(birth, death, mean):
    P = BirthDeathProcess(birth=birth, death=death)
    expected = mean or sum(j * p for j, p in enumerate(P.distribution(1)))
    assert abs(float(P.mean(1)) - float(expected)) < 1e-13


@pytest.mark.parametrize(
    "w",
    [
        StepWeights("q^k", 0, 1).with_floor(level=var("a")),
        StepWeights("(k+1)^2/((2k+1)(2k+3))", 0, 1).with_floor(level=sqrt(2)),
    ],
    ids=str,
)
def test_first_weights_outside_the_field_of_the_formula(w):
    assert residual(WeightedMotzkinPaths(w).functional_equation(), w, 24) < 1e-40


@pytest.mark.long
def test_a_closed_form_of_millions_of_characters_is_refused():
    M = WeightedMotzkinPaths(StepWeights("cycle(a,b,c,d)", "cycle(u,v,w)", 1))
    for question in (M.recurrence, lambda: M.ordinary_series(closed_form=True)):
        with pytest.raises(ValueError, match="over the limit of 3000; give some of them a value"):
            question()


def test_a_long_quadrature_shows_its_progress(monkeypatch):
    terminal = StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr("sage_motzkin._support.progress.DELAY", 0)
    JacobiFraction(0, "k").gauss_quadrature(20)
    assert not terminal.getvalue()
    JacobiFraction(0, "k").gauss_quadrature(20, prec=30000)
    assert "%|" in terminal.getvalue()


def test_levels_do_not_confirm_couplings():
    # One coupling would test a quartic through these; the terms do confirm the quadratic series.
    moments = JacobiFraction(2, [4, -8, 12, 16] * 4).moments(30)
    assert [(m.layout, m.terms(30)) for m in recognize(moments[:16])] == [("series", moments)]

    def matches(level):
        rng = Random(1)
        rules = (StepWeights([rng.randint(1, 4) for _ in range(20)], level, 1) for _ in range(60))
        return sum(bool(recognize(returns(w, 16))) for w in rules)

    assert matches(1) <= matches(0) < 8


def test_padding_confirms_nothing():
    assert recognize([[1], [2], [4], [8], [16]])[0].confirmed == 1


def test_a_very_high_ceiling():
    w = StepWeights(1, 1, 1).with_ceiling(999999)
    assert WeightedMotzkinPaths(w).total_weight(500, modulus=10**9 + 7) == 374847123
    assert (w.up(999998), w.up(999999), w.up(10**7)) == (1, 0, 0) and loads(dumps(w)) == w


def test_floats_that_cancel_in_an_expression():
    written, called = (
        BirthDeathProcess(birth=birth, death=k).stationary_probability(1)
        for birth in (0.1 * (10 - k), lambda j: 0.1 * (10 - j))
    )
    assert abs(written - called) < 1e-15 and abs(written - QQ((10, 11)) ** 10) < 1e-15


def test_a_real_number_of_a_complex_field():
    root = CyclotomicField(5).gen()
    nodes, _ = JacobiFraction(0, root + root**4).gauss_quadrature(2)
    assert abs(float(nodes[1]) ** 2 - (sqrt(5).n() - 1) / 2) < 1e-14


@pytest.mark.parametrize(
    ("job", "reason"),
    [
        (BirthDeathProcess(birth=3, death="min(k,1000000)").stationary_mean, "limit of 200000"),
        (lambda: BirthDeathProcess(birth="25 if k<30 else 0"), "25 for k < 30; 0 for k > 29"),
        (lambda: BirthDeathProcess(birth=bessel_J(0, 1)), "no ball with a proved error"),
        (lambda: BirthDeathProcess(2, 3, 1).probability(0, 1, prec=10**7), "smaller prec"),
    ],
)
def test_the_true_reason(job, reason):
    with pytest.raises(ValueError, match=reason):
        job()
