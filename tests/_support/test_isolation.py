"""No answer depends on the assumptions, the random state or the hash seed of the user's process."""

import os
import subprocess
import sys

import pytest
from sage.all import (
    QQ,
    ZZ,
    assume,
    assumptions,
    binomial,
    dumps,
    erf,
    forget,
    latex,
    loads,
    pi,
    random,
    set_random_seed,
    sqrt,
    var,
)

from sage_motzkin import (
    ContinuedFraction,
    JacobiFraction,
    StepWeights,
    WeightedMotzkinPaths,
    recognize,
)

a, j, k, n, t, x, z = var("a j k n t x z")
AERATED = [binomial(i, i // 2) * (1 - i % 2) for i in range(20)]


@pytest.fixture(autouse=True)
def no_assumptions_left():
    yield
    forget()


def answers():
    signed = recognize(term="(-1)^n*binomial(2n,n)")[0]
    alternating = StepWeights("(-1)^k", "(-1)^(k^2)*factorial(k)", 1)
    things = [
        signed,
        signed.summary(),
        signed.proof(),
        signed.term_formula(),
        signed.term_formula().expression(),
        signed.asymptotics().leading_term(),
        recognize(ogf="sqrt(1 + x^2)/(1 + x)")[0].summary(),
        recognize(AERATED)[0].summary(),
        recognize([ZZ(-2) ** binomial(i, 2) for i in range(16)])[0].summary(),
        WeightedMotzkinPaths(StepWeights(1, 0, 1)).asymptotics(),
        WeightedMotzkinPaths(StepWeights(1, 1, 1)).summary(None),
        JacobiFraction(0, -1).hankel_determinant(n),
        ContinuedFraction("(-1)^k*z"),
        alternating,
        loads(dumps(alternating.with_floor(up=3))),
    ]
    saved = loads(dumps(signed))
    return [*map(repr, things), latex(things[1]), saved.proved, saved.terms(4)]


def test_assumptions_about_our_symbols_change_nothing():
    expected = answers()
    assert expected[-2:] == [True, [1, -2, 6, -20]] and "((-1)^n + 1)" in expected[9]
    assume(n, k, j, "even")
    assume(z > 0, t < 0, x < 0, a > 0)
    before = repr(assumptions())
    assert answers() == expected
    assert repr(assumptions()) == before and repr((-1) ** n) == "1"


def test_assumptions_about_parameters_still_give_their_signs():
    paths = WeightedMotzkinPaths(StepWeights("x*k + x", 0, "k + 1"))
    assert "not known" in repr(paths.asymptotics())
    assume(x > 0)
    assume(n, "even")
    term = paths.asymptotics().leading_term()
    forget()
    assert term.subs(n=31).is_zero()
    assert abs(term.subs(n=30, x=4).n() / paths.total_weight(30)(4) - 1) < 1e-9


def test_assumptions_survive_an_error():
    assume(n, "even")
    with pytest.raises(ValueError, match="no value"):
        recognize(term="1/n")
    assert repr(assumptions()) == "[n is even]"


def test_the_random_state_is_left_alone():
    def draws():
        return QQ.random_element(10**6), random(), ZZ.random_element(10**9)

    set_random_seed(1)
    expected = draws()
    set_random_seed(1)
    for formula in (erf(x) * sqrt(pi), (1 + x) ** a):
        [repr(match.summary()) for match in recognize(ogf=formula)]
    assert draws() == expected


@pytest.mark.long
def test_a_summary_is_the_same_in_every_process():
    script = """
from sage_motzkin import *
from sage.all import binomial
print(recognize([3 * binomial(2 * n, n - 1) for n in range(20)])[0].summary())
print(WeightedMotzkinPaths(AffineWeights(up="2k+3", level="k+1", down="3k+5")).summary())
"""
    runs = (
        subprocess.run(
            [sys.executable, "-c", script],
            env=os.environ | {"PYTHONHASHSEED": str(seed)},
            capture_output=True,
            check=True,
        )
        for seed in range(6)
    )
    assert len({run.stdout for run in runs}) == 1
