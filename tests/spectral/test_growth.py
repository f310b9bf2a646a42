import pytest
from sage.all import QQ, SR, RealField, exp, factorial, lambert_w, log, pi, sqrt

from sage_motzkin import StepWeights, WeightedMotzkinPaths

n = SR.var("n")


def value(expression, at):
    return expression.subs({n: RealField(200)(at)}).n(200).real()


@pytest.mark.parametrize(
    ("rule", "rate"),
    [
        (("k + 2", "3k + 1", "k + 3/2"), 1),
        (("k + 2", "2k + 3", "k + 2"), 1),
        (("2k + 3", "k + 1", "3k + 5"), 1),
        (("2k + 3", "-k - 1", "3k + 5"), 1),
        (("k + 1", 0, "k + 3"), 1),
        (("k + 1", "1/2", "k + 3"), 1),
        ((2, 3, 5), 1),
        ((1, 0, 1), 1),
        (("k + 3", 0, 2), 1),
        (("k + 2", 1, 2), 0.5),
        (("k + 1", "2k + 1", 3), 0.5),
    ],
    ids=str,
)
def test_the_ratio_tends_to_one(rule, rate):
    M = WeightedMotzkinPaths(StepWeights(*rule))
    term, W = M.asymptotics().leading_term(), M.returns(802)
    early, late = (abs(W[m] / value(term, m) - 1) for m in (200, 800))
    assert late < 0.05 and late < 1.2 * early / 4**rate
    if W[801]:
        assert abs(W[801] / value(term, 801) - 1) < 0.05


@pytest.mark.parametrize(
    ("rule", "index", "formula"),
    [
        pytest.param(("k+1", 0, "k+1"), 2 * n, 4 ** (n + 1) * factorial(2 * n) / pi ** (2 * n + 1), id="A000364"),
        pytest.param(("k+2", "2k+3", "k+2"), n - 2, factorial(n), id="A003319"),
        pytest.param(("k+2", "2k+6", "k+5"), n - 1, factorial(n) * n**4 / 24, id="A111531"),
        pytest.param(("2k+3", "4k+4", "2k+3"), n - 1, 2 ** (n + 1) * factorial(n) / pi, id="A005411"),
        pytest.param(("k+2", 0, 1), 2 * n - 2, sqrt(2) * (2 * n / exp(1)) ** n, id="A000698"),
        pytest.param((1, 3, 1), n - 1, sqrt(5 / pi) / 2 * 5**n / n ** QQ((3, 2)), id="A002212"),
        pytest.param(("k+1", 2, 1), n, exp(2 * sqrt(n) - n / 2 - 1) * n ** (n / 2) / sqrt(2), id="A005425"),
        pytest.param(
            ("k+1", "k", 1), n,
            exp(n / lambert_w(n) - n - 1) * (n / lambert_w(n)) ** (n - 1) / sqrt(1 + lambert_w(n)),
            id="A000296",
        ),
    ],
)  # fmt: skip
def test_published_formulas(rule, index, formula):
    term = WeightedMotzkinPaths(StepWeights(*rule)).asymptotics().leading_term()
    assert abs(value(term, index.subs({n: 10**6})) / value(formula, 10**6) - 1) < 1e-4


def test_the_radius():
    bounded = WeightedMotzkinPaths(StepWeights(1, 0, 1).with_floor(level=2)).asymptotics()
    assert bounded.radius().is_infinity()
    growth = WeightedMotzkinPaths(StepWeights("k + 1", "3k + 1", "2k + 2")).asymptotics()
    assert growth.radius() == log(2)  # the ordered Bell numbers, A000670


@pytest.mark.parametrize(
    "rule", [("k + 1", 0, "-k - 1"), ("k^3 + 1", 0, 1), ("k + p", "k", "k + 1")]
)
def test_what_is_not_known(rule):
    with pytest.raises(ValueError, match="not known"):
        WeightedMotzkinPaths(StepWeights(*rule)).asymptotics().leading_term()
