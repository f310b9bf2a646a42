import pytest
from oracle import FLOWS, first, plain_triangle, random_affine, rule_in, taylor
from sage.all import (
    GF,
    QQ,
    RBF,
    SR,
    QuadraticField,
    RealBallField,
    Zmod,
    beta,
    cos,
    exp,
    factorial,
    function,
    gamma,
    sqrt,
    tan,
    var,
)

from sage_motzkin import (
    AffineWeights,
    DifferentialKernel,
    StepWeights,
    WeightedMotzkinPaths,
)
from sage_motzkin.counting import totals

t, x = var("t x")
INDICES = ["2/3", 3, 0, "-1/2", -1, -3]
MOVING = [flow for flow, (_, _, C) in FLOWS.items() if C]
RULES = [rule_in(flow, seed, nu) for flow in MOVING for seed, nu in enumerate(INDICES)]
RULES += [
    rule_in(flow, s, **f)
    for flow in ("C = 0", "B = C = 0")
    for s, f in enumerate([{}, {"beta0": 0}])
]
SYMBOLIC = [
    AffineWeights.generic(),
    AffineWeights(up="2k + 1", level="k", down="k + p"),
    AffineWeights(up="p*k + 1", level=1, down=2),
    AffineWeights(A=sqrt(2), alpha0=1, gamma0=var("y"), C=var("y"), beta0=3),
    AffineWeights(up=SR(1), level="k", down="k - 1"),
    AffineWeights(up="k + 2", B=QuadraticField(3).gen(), down="2k + 1"),
]


def same(ours, theirs):
    return all((a - b).is_zero() for a, b in zip(ours, theirs, strict=True))


def test_the_dyck_example():
    K = DifferentialKernel(AffineWeights(up="k + 1", down="k + 3"))
    forms = [f(closed_form=True) for f in (K.flow, K.integrating_factor, K.volterra_kernel)]
    assert list(map(str, forms)) == ["tan(t)", "sin(t)^2/cos(t)", "2*sin(t)"]
    w = 1 / cos(t) ** 3 / (1 - x * tan(t))
    assert [p(3) for p in first(K.reconstruct(), 7)] == taylor(w.subs(x=3), "t", 7)


@pytest.mark.parametrize("w", RULES + SYMBOLIC, ids=str)
def test_every_route_equals_the_recurrence(w, monkeypatch):
    monkeypatch.delattr(totals, "window")
    monkeypatch.delattr(totals, "rows")
    K, N = DifferentialKernel(w), 7 if w in SYMBOLIC else 14
    rows = plain_triangle(w, N)
    returns = [row[0] for row in rows]
    for n in (0, 1, 2, N):
        assert same(K.returns(n), returns[:n]) and same(K.returns(n, "beta"), returns[:n])
    found = WeightedMotzkinPaths(w).returns(N, "kernel")
    assert same(found, returns) and found[-1].parent() is w.base_ring()
    series, operator, P = K.reconstruct(), K.row_operator(), 1
    for n, row in enumerate(rows[:7]):
        assert same((series[n] * factorial(n)).padded_list(n + 1), row)
        P = operator(P)
        assert same(P.padded_list(n + 2), plain_triangle(w, n + 2)[-1])


@pytest.mark.parametrize("modulus", [307, 307 * 311, 10**9 + 7, 2**89 - 1])
@pytest.mark.parametrize("rule", [("2k+3", "k+1", "3k+5"), (1, "k", "k - 7"), ("k+2", 0, "307k+1")])
def test_the_kernel_route_modulo_an_integer(rule, modulus):
    M = WeightedMotzkinPaths(StepWeights(*rule))
    assert M.returns(300, "kernel", modulus) == M.returns(300, "recurrence", modulus)


@pytest.mark.parametrize(
    ("w", "message"),
    [
        (AffineWeights(up="k + 1", down="k + 2").change_ring(Zmod(35)), "5 has no inverse"),
        (AffineWeights(up="13k + 1", down="13k").change_ring(Zmod(13 * 17)), "divides by C or"),
        (AffineWeights(up=1, level="k", down=1), "C = 0 and A = 0"),
        (AffineWeights(up=0.5, down="k + 1"), "cancellation"),
        (StepWeights("k^2", 0, 1), "needs affine"),
    ],
)
def test_where_there_is_no_kernel_route(w, message):
    with pytest.raises(ValueError, match=message):
        WeightedMotzkinPaths(w).returns(10, "kernel")


def test_balls_contain_the_returns():
    w = AffineWeights(up="k/3 + 1", level="k + 1/7", down="k + 5/3")
    balls = DifferentialKernel(w.change_ring(RealBallField(200))).returns(12)
    exact = WeightedMotzkinPaths(w).returns(12)
    assert all(b.contains_exact(W) and b.accuracy() > 100 for b, W in zip(balls, exact))


@pytest.mark.parametrize("flow", MOVING)
def test_flow_and_inverse(flow):
    A, B, C = FLOWS[flow]
    K = DifferentialKernel(rule_in(flow, 1))
    X, rho = K.flow(), K.inverse_flow()
    assert first(X.derivative(), 12) == first(A * X**2 + B * X + C, 12)
    assert first(rho(X), 8) == [0, 1, 0, 0, 0, 0, 0, 0]
    assert taylor(K.flow(closed_form=True), "t", 6) == first(X, 6)
    assert taylor(K.inverse_flow(closed_form=True), "x", 6) == first(rho, 6)
    assert "I" not in f"{K.flow(True)}{K.inverse_flow(True)}{K.integrating_factor(True)}"


@pytest.mark.parametrize("nu", ["2/3", 2, 0, "-3/2"])
@pytest.mark.parametrize("flow", MOVING)
def test_closed_kernels_equal_their_series(flow, nu):
    """Compare at a small point, since a fractional power has no Taylor series."""
    K, R = DifferentialKernel(rule_in(flow, 2, nu)), RealBallField(400)
    point = QQ(10) ** -4
    for method in (K.integrating_factor, K.volterra_kernel):
        f = method()
        total = sum(c * point**n for n, c in enumerate(first(f.series(), 15)))
        value = R(f.constant()) * R(point) ** f.exponent() * total
        assert abs(R(method(closed_form=True).subs(t=point)) - value) < R(10) ** -35


def test_closed_forms_with_parameters_specialize():
    K, w = DifferentialKernel(AffineWeights.generic()), rule_in("hyperbolic", 0, 2)
    values = {SR.var(name): value for name, value in w.parameters().items()}
    F = K.integrating_factor(closed_form=True).subs(values)
    assert taylor(F, "t", 6)[2:] == first(DifferentialKernel(w).integrating_factor().series(), 4)


@pytest.mark.parametrize("nu", ["1/2", "7/3", 2])
@pytest.mark.parametrize("flow", MOVING)
def test_the_return_equation_and_its_abel_regularization(flow, nu):
    w, nu, N = rule_in(flow, 3, nu), QQ(nu), 7
    K = DifferentialKernel(w)
    h, ell = first(K.integrating_factor().series(), N), first(K.volterra_kernel().series(), N)
    U = first(WeightedMotzkinPaths(w).return_series(), N)
    q, nu = nu.ceil(), RBF(nu)
    # Termwise, I^(q - nu) takes t^(nu - 1 + r) to gamma(nu + r)/gamma(q + r) t^(q - 1 + r).
    J = [ell[r] * gamma(nu + r) / gamma(q + r) for r in range(N)]
    Jq = [J[r + 1] * factorial(q + r) / factorial(r) for r in range(N - 1)]
    for n in range(N):
        first_kind = sum(ell[j] * U[n - j] * (nu + j).beta(n - j + 1) for j in range(n + 1))
        assert first_kind.overlaps(RBF(h[n])) and first_kind.rad() < 1e-6
        left = h[n] * gamma(nu + n + 1) / factorial(n)
        memory = sum(Jq[r] * U[n - 1 - r] * QQ(beta(r + 1, n - r)) for r in range(n))
        assert left.overlaps(gamma(nu) * ell[0] * U[n] + memory)


@pytest.mark.parametrize("w", RULES[:12], ids=str)
def test_the_transformed_equation_holds_for_every_index(w):
    top, bottom = DifferentialKernel(w).return_equation()
    assert first(top, 10) == first(bottom * WeightedMotzkinPaths(w).ordinary_series(), 10)


def test_the_closed_equation_outside_positive_index():
    balanced = DifferentialKernel(AffineWeights(up=1, down="k + 1")).return_equation(True)
    assert (balanced.lhs() - exp(t**2 / 2)).is_zero() and str(balanced.rhs()) == "W(t)"
    with pytest.raises(ValueError, match="diverges"):
        DifferentialKernel(AffineWeights(up=1, down="2k + 1")).return_equation(True)
    with pytest.raises(ValueError, match="C = 0"):
        DifferentialKernel(AffineWeights(up="k + 1", down=1)).integrating_factor()
    with pytest.raises(ValueError, match="characteristic 5"):
        DifferentialKernel(AffineWeights(up=GF(5)(1), down="k")).flow()


@pytest.mark.parametrize("seed", range(3))
def test_the_triangle_solves_the_pde(seed):
    w = random_affine(seed)
    rows = plain_triangle(w, 6)
    u = sum(c * x**k * t**n / factorial(n) for n, r in enumerate(rows) for k, c in enumerate(r))
    equation = DifferentialKernel(w).pde()
    residual = (equation.lhs() - equation.rhs()).substitute_function(
        {function("w"): u.function(x, t), function("W"): u.subs(x=0).function(t)}
    )
    assert residual.expand().low_degree(t) == 5


@pytest.mark.parametrize("prec", [30, 150])
@pytest.mark.parametrize("point", [("1/10", 0), ("-1/20", "1/3"), (SR("I/15"), -1), (0, 2)])
@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.sampled(3)
def test_balls_overlap_the_closed_form(flow, point, prec):
    w = rule_in(flow, 4, alpha0=FLOWS[flow][0])
    time, mark = map(SR, point)
    value = DifferentialKernel(w).evaluate(time, mark, prec)
    exact = WeightedMotzkinPaths(w).factorization().closed_form().subs(t=time, x=mark)
    assert value.accuracy() >= prec
    assert (RealBallField(300).complex_field()(exact) - value).contains_zero()


def test_a_ball_with_an_open_bridge_and_its_reach():
    w = AffineWeights(up="k + 2", level="k + 1", down="k + 2")
    K, W = DifferentialKernel(w), WeightedMotzkinPaths(w).return_series()
    assert K.evaluate(1).contains_exact(sum(first(W, 400)))
    for time, mark in [(1.21, 0), (0.5, 3)]:
        with pytest.raises(ValueError, match="out of reach"):
            K.evaluate(time, mark)
    with pytest.raises(ValueError, match="numerical value"):
        DifferentialKernel(AffineWeights(up="p")).evaluate(1)
    assert DifferentialKernel(AffineWeights(level=1)).evaluate(20).overlaps(RBF(20).exp())
