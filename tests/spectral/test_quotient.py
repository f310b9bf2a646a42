from itertools import product

import pytest
from oracle import REGIMES, entry, first, plain_triangle, rule_of_regime
from sage.all import CBF, CDF, GF, QQ, RBF, SR, ZZ, ComplexBallField, I, pi, sqrt, var

from sage_motzkin import AffineWeights, HypergeometricQuotient, StepWeights


def assert_expands(w, k, N=9):
    column = [entry(row, k) for row in plain_triangle(w, N)]
    terms = first(HypergeometricQuotient(w, k).series(), N + 1)
    assert all((a - b).is_zero() for a, b in zip(terms, [0, *column], strict=True))


def deep_fraction(w, k, s, depth=4000):
    """Return the value from the fraction cut at that depth, in doubles."""
    tail, value, s = 0, 1, complex(s)
    up, level, down = ([float(f(h)) for h in range(depth)] for f in (w.up, w.level, w.down))
    for h in reversed(range(depth)):
        tail = 1 / (s - level[h] - up[h] * down[h] * tail)
        if h <= k:
            value *= tail * (up[h] if h < k else 1)
    return value


def assert_agrees(w, k, s):
    value, expected = HypergeometricQuotient(w, k)(s), deep_fraction(w, k, s)
    assert value.accuracy() >= 53
    assert value.add_error(RBF(1e-11 * abs(expected))).overlaps(CBF(CDF(expected)))


@pytest.mark.parametrize(("regime", "seed"), list(product(REGIMES, range(4))))
def test_the_series_is_the_column(regime, seed):
    w = rule_of_regime(regime, seed)
    for k in range(3):
        assert_expands(w, k)
        assert_expands(w.with_floor(up=2, level=7), k)


@pytest.mark.parametrize(
    "w",
    [
        StepWeights("3 - k", "k^2", "2^k"),
        StepWeights("k + 1", "k", "k - 1"),
        StepWeights("k + 1", 2, 0),
        StepWeights(0, 2, 1),
        StepWeights("k^2 + 1", "k", 1),
        StepWeights("k + p", "k", 1),
        StepWeights("k + 1", "q", "k + p"),
        StepWeights(var("k") + sqrt(2), 1, pi),
    ],
    ids=str,
)
def test_the_series_of_unusual_rules(w):
    for k in range(5 if w.base_ring() is ZZ else 2):
        assert_expands(w, k, 6)


def test_the_series_in_six_parameters():
    assert_expands(AffineWeights.generic(), 0, 4)


@pytest.mark.parametrize(("regime", "seed"), list(product(REGIMES, range(4))))
@pytest.mark.sampled(3)
def test_values_in_four_quadrants(regime, seed):
    w = rule_of_regime(regime, seed)
    height = 25 if regime == "Pollaczek" else 5
    for x, y in product([-3, QQ((7, 2))], [-height, height]):
        assert_agrees(w, seed % 3, x + y * I)
    assert_agrees(w.with_floor(level=3), 1, 2 + height * I)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("regime", ["Meixner", "Laguerre", "Charlier", "Lommel", "Chebyshev"])
def test_values_on_the_real_axis(regime, seed):
    w = rule_of_regime(regime, seed, positive=True)
    far = -20 * (-1) ** seed
    between = [] if regime == "Laguerre" else [QQ((-far * 100 + 7, 100))]
    for s in [far, *between]:
        assert_agrees(w, seed % 2, s)
        assert HypergeometricQuotient(w)(s).imag().is_zero()


def test_both_functions_may_have_a_pole():
    w = AffineWeights(up="k + 2", level="3k", down="2k + 3")
    for s in (QQ((n, 2)) for n in (-5, -3, -1, 1, 5)):  # c(s) = -s - 5/2
        assert_agrees(w, 0, s)
    assert_agrees(AffineWeights(up=1, level="k", down=1), 0, 2)
    assert_agrees(AffineWeights(up="k + 3", level="k", down=1), 0, 1)


@pytest.mark.parametrize("level", ["6k", "25k/4", "23k/4"])
def test_parameters_that_differ_by_an_integer(level):
    assert_agrees(AffineWeights(up="3k + 1", level=level, down="3k + 4"), 1, -7 + 40 * I)


def test_any_precision():
    R = HypergeometricQuotient(AffineWeights(up="k + 1", level="2k + 1", down="k + 1"))
    one = ComplexBallField(1100)(1)
    assert R(-1, prec=1000).accuracy() >= 1000
    assert R(-1, prec=1000).overlaps(-one.exp() * one.exp_integral_e(1))  # Gompertz's constant


def test_the_expression_has_the_same_values():
    for regime, seed in product(["Meixner", "Charlier", "Lommel", "Chebyshev"], range(2)):
        R = HypergeometricQuotient(rule_of_regime(regime, seed, positive=True), seed)
        value = R.expression().subs({SR.var("s"): 6 + 7 * I}).n()
        assert abs(complex(value) / complex(R(6 + 7 * I).mid()) - 1) < 1e-9


@pytest.mark.parametrize(
    ("w", "s"),
    [
        (StepWeights(1, 0, 1), 2),
        (StepWeights("k + 1", 0, 1), 5),
        (StepWeights("k + 1", 0, "k + 3"), 5),
        (StepWeights("k + 1", "2k + 1", "k + 1"), 0),
        (StepWeights("k + 1", "k + 1", 1), 3),
        (StepWeights("1 - k", 0, 1), 1),
    ],
    ids=str,
)
def test_the_spectrum_raises(w, s):
    with pytest.raises(ValueError, match="spectrum"):
        HypergeometricQuotient(w)(s)


def test_a_fraction_that_ends_is_exactly_zero_at_a_zero():
    R = HypergeometricQuotient(StepWeights("1 - k", "k/3", 1))
    assert R(QQ((1, 3))).is_zero()
    assert R(2).contains_exact(QQ((5, 7)))


@pytest.mark.parametrize("form", ["gauss", "derivatives", "beta"])
@pytest.mark.parametrize("m", [1, 2, 3])
def test_the_forms_at_integer_index(form, m):
    w = AffineWeights(up="k + 4/3", level="k", down=f"-2(k + {m + 1})")
    R, s = HypergeometricQuotient(w), QQ((-71, 7))
    value = R.logarithmic_derivative(form).expression().subs({SR.var("s"): s}).n(100)
    assert abs(complex(value) / deep_fraction(w, 0, s) - 1) < 1e-9


def test_outside_the_hypotheses():
    with pytest.raises(ValueError, match="degree at most 2"):
        HypergeometricQuotient(StepWeights("(k + 1)^3", 0, 1))
    with pytest.raises(ValueError, match="characteristic zero"):
        HypergeometricQuotient(StepWeights(1, 1, 1).change_ring(GF(5)))
    with pytest.raises(ValueError, match="numerical value"):
        HypergeometricQuotient(StepWeights("k + p", "k", 1))(I)
    with pytest.raises(ValueError, match="positive integer"):
        HypergeometricQuotient(StepWeights("2k + 1", 0, "3k + 5")).logarithmic_derivative()
