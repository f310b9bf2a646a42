import pytest
from oracle import FLOWS, first, plain_triangle, rule_in, taylor
from sage.all import GF, QQ, cos, exp, factorial, sin, sqrt, var

from sage_motzkin import AffineWeights, HeightFactorization, StepWeights, WeightedMotzkinPaths

t, x, u, v = var("t x u v")
RULES = [rule_in(flow, seed, alpha0=FLOWS[flow][0]) for flow in FLOWS for seed in (0, 1)]
GENERIC = AffineWeights(up="A*(k + 1)", level="B*k + g", down="C*k + b")


@pytest.mark.parametrize("w", [*RULES, GENERIC, AffineWeights(up="k + 1", down=sqrt(2))], ids=str)
def test_columns_array_and_kernel_equal_the_recurrence(w):
    H, rows = HeightFactorization(w), plain_triangle(w, 7)
    array = H.riordan_array(7)
    assert array.base_ring() is w.base_ring() and H.riordan_array(0).nrows() == 0
    for k in range(7):
        column = H.column_series(k)
        for n in range(k, 7):
            assert (column[n] * factorial(n) - rows[n][k]).is_zero()
            assert (array[n, k] * factorial(k) - rows[n][k]).is_zero()
    kernel = H.transition_kernel()
    for i in range(2):
        for n, row in enumerate(plain_triangle(w, 3, i)):
            for k, total in enumerate(row):
                assert (kernel[i + k + n][i, k, n] * factorial(n) - total).is_zero()


@pytest.mark.parametrize("w", RULES, ids=str)
def test_differential_equations_and_closed_forms(w):
    A, _, B, gamma0, C, beta0 = w.parameters().values()
    H = HeightFactorization(w)
    W, Y = H.return_series(), H.height_factor()
    assert first(Y.derivative(), 10) == first(A + B * Y + C * Y**2, 10)
    assert first(W.derivative(), 10) == first((gamma0 + beta0 * Y) * W, 10)
    assert taylor(H.height_factor(closed_form=True), "t", 6) == first(Y, 6)
    assert taylor(H.closed_form().subs(x=2), "t", 5) == first(W / (1 - 2 * Y), 5)
    assert "I" not in str(H.closed_form())
    step = H.transition_kernel(closed_form=True).diff(u).diff(v, 2).subs(u=0, v=0) / 2
    totals = [row[2] if len(row) > 2 else 0 for row in plain_triangle(w, 4, 1)]
    assert taylor(step, "t", 4) == [total / factorial(n) for n, total in enumerate(totals)]


def test_the_secant_family():
    H = HeightFactorization(AffineWeights(up="k + 1", down="k + p"))
    assert str(H.column_series(3, closed_form=True)) == "sec(t)^p*tan(t)^3"
    for n in range(1, 7):
        W = H.return_series()[2 * n] * factorial(2 * n)
        assert (W.degree(), W.leading_coefficient()) == (
            n,
            QQ(2 * n - 1).numerator().multifactorial(2),
        )


def test_the_degree_bound_in_p():
    rows = WeightedMotzkinPaths(StepWeights("k^2 + 2", "3k + 1", "5(k + p)")).triangle(10)
    for n, row in enumerate(rows):
        assert [w.degree() for w in row] == [(n - k) // 2 for k in range(n + 1)]
        assert all(c >= 0 for w in row for c in w)
    alternating = WeightedMotzkinPaths(StepWeights([2, 0], 0, "5(k + p)")).total_weight(6)
    assert str(alternating) == "1000*p^3"


def test_the_motzkin_example_of_the_paper():
    H = HeightFactorization(AffineWeights(up="k + 1", level="k + 1", down="k + p"))
    angle = sqrt(3) * t / 2
    D = cos(angle) - sin(angle) / sqrt(3)
    assert H.height_factor(closed_form=True) == 2 / sqrt(3) * sin(angle) / D
    assert H.return_series(closed_form=True) == exp((1 - var("p") / 2) * t) * D ** -var("p")
    assert [H.return_series()[n](2) * factorial(n) for n in range(6)] == [1, 1, 3, 9, 39, 189]


@pytest.mark.parametrize(("step", "height"), [("up", 1), ("up", 3), ("level", 2), ("down", 4)])
def test_rigidity_names_the_weight_that_breaks_the_columns(step, height):
    lists = {"up": range(2, 40, 2), "level": range(1, 20), "down": range(5, 60, 3)}
    lists = {name: list(values) for name, values in lists.items()}

    def columns_factor():
        H = list(map(WeightedMotzkinPaths(StepWeights(**lists)).column_series, range(4)))
        return all(first(H[k] * H[0], 12) == first(H[k - 1] * H[1], 12) for k in (2, 3))

    assert HeightFactorization.obstruction(StepWeights(**lists), 10) is None and columns_factor()
    lists[step][height] += 1
    w = StepWeights(**lists)
    found = lists[step][height]
    o = HeightFactorization.obstruction(w, 10)
    assert (o.height, o.step, o.found, o.needed) == (height, step, found, found - 1)
    assert HeightFactorization.obstruction(w, height - 1) is None and not columns_factor()
    with pytest.raises(ValueError, match=rf"{step}\({height}\) is {found}"):
        WeightedMotzkinPaths(w).height_factor()


def test_a_rule_that_never_leaves_the_floor_factors_trivially():
    H = HeightFactorization(StepWeights("k", "k^2 + 2", 1))
    assert H.closed_form() == exp(2 * t) and first(H.height_factor(), 5) == [0] * 5
    with pytest.raises(ValueError, match="alpha0 = A"):
        H.transition_kernel()


def test_what_cannot_be_proved_raises():
    with pytest.raises(ValueError, match="not known to be affine"):
        HeightFactorization(StepWeights(lambda k: min(k + 1, 999), 0, 1))
    with pytest.raises(ValueError, match="characteristic 5"):
        HeightFactorization(AffineWeights(up="k + 1", down=GF(5)(1)))
