import pytest
from oracle import FLOWS, enumerated_row, first, plain_triangle, rule_in, taylor
from sage.all import GF, QQ, SR, cos, factorial, sin, sqrt, var

from sage_motzkin import AffineWeights, ShiftedFloorModel, WeightedMotzkinPaths

t, x = var("t x")
MOVING = [flow for flow, (_, _, C) in FLOWS.items() if C]
RULES = [rule_in(flow, m, m) for flow in MOVING for m in (1, 2, 4)]
GENERIC = AffineWeights(up="A*k + a", level="B*k + g", down="C*(k + 3)")


def test_the_open_bridge():
    S = ShiftedFloorModel(AffineWeights(A=1, B=1, C=1, alpha0=2, beta0=2, gamma0=1))
    assert (S.free_row(1).list(), S.free_row(2).list()) == ([1, 1, 2], [1, 6, 6, 6])
    assert (S.free_row(3)[0], S.entry_row(1)[0], S.entry_row(2)[0]) == (6, 0, 1)
    assert S.returns(5) == [1, 1, 5, 17, 97]
    assert (S.bridge_weight(), S.defect(), S.is_bridge_closed()) == (1, 1, False)


def test_the_closed_bridge():
    S = ShiftedFloorModel(AffineWeights(up="k + 1", level="k + 1", down="k + 2"))
    c, s = sqrt(3) * cos(sqrt(3) * t / 2), sin(sqrt(3) * t / 2)
    a = S.free_series(closed_form=True)
    assert a == (x * c + (x + 2) * s) / (c - (2 * x + 1) * s)
    assert ((a - a.subs(x=0)) / x - 3 / (c - s) / (c - (2 * x + 1) * s)).simplify_full() == 0
    assert S.returns(6) == [1, 1, 3, 9, 39, 189]
    assert all(S.final_deletion(n) == S.visible_row(n) for n in range(8))
    assert S.transfer_matrix().det() == 0


@pytest.mark.parametrize("w", [*RULES, GENERIC], ids=str)
def test_the_identities(w):
    S = ShiftedFloorModel(w)
    m, rows, lifted = S.depth(), plain_triangle(w, 8), S.auxiliary_weights()
    assert lifted.is_balanced() and lifted.shift(m) == w
    assert [S.returns(N) for N in (0, 1, 8)] == [[row[0] for row in rows[:N]] for N in (0, 1, 8)]
    duhamel = S.visible_series()
    for n, row in enumerate(rows):
        assert S.visible_row(n).padded_list(m + n + 1) == [0] * m + row
        assert S.free_row(n) - S.correction_row(n) == S.visible_row(n) == duhamel[n] * factorial(n)
    assert S.free_row(4).padded_list(m + 5) == enumerated_row(lifted, 4, m)
    assert S.entry_row(4).padded_list(m + 4) == enumerated_row(lifted, 4, m - 1)
    assert S.defect() == S.free_row(2)[m] - rows[2][0]
    assert S.is_bridge_closed() == (S.defect() == 0)


@pytest.mark.parametrize("w", RULES, ids=str)
def test_closed_forms_and_the_kernel(w):
    S, K = ShiftedFloorModel(w), WeightedMotzkinPaths(w).kernel()
    m, C = S.depth(), w.parameters()["C"]
    for method in (S.free_series, S.entry_series):
        assert taylor(method(True).subs(x=2), "t", 4) == [p(2) for p in first(method(), 4)]
    a, b = ([p[0] for p in first(f(), m + 5)] for f in (S.free_series, S.entry_series))
    assert a[m:] == first(C**m * K.integrating_factor().series(), 5)
    assert [m * C * c for c in b[m - 1 :]] == first(C**m * K.volterra_kernel().series(), 6)


@pytest.mark.parametrize("w", [rule_in("tan", 0, 2), rule_in("A = 0", 1, 1)], ids=str)
def test_the_returns_solve_the_volterra_equation(w):
    v, N = var("v"), 5
    W = first(WeightedMotzkinPaths(w).return_series(), N)
    right = ShiftedFloorModel(w).volterra_equation().rhs()
    (integral,) = [term for term in right.operands() if "integrate" in str(term)]
    integrand = (-integral).operands()[0].subs({SR("W(v)"): 1, t: t + v})
    kernel, source = taylor(integrand, "t", N), taylor(right - integral, "t", N)
    for n in range(N):
        terms = (kernel[r] * factorial(r) * W[n - 1 - r] * factorial(n - 1 - r) for r in range(n))
        assert W[n] == source[n] - sum(terms, QQ(0)) / factorial(n)


@pytest.mark.parametrize("w", RULES, ids=str)
def test_the_transfer_matrix_carries_the_returns_across_the_strip(w):
    S = ShiftedFloorModel(w)
    z = QQ[["z"]].gen()
    R, T = (
        z * z.parent()(WeightedMotzkinPaths(rule).returns(20), 20)
        for rule in (w, S.auxiliary_weights())
    )
    p, q, r, s = (entry(1 / z) for entry in S.transfer_matrix().list())
    difference = T * (r * R + s) - (p * R + q)
    assert difference == 0 and difference.prec() > 14


@pytest.mark.parametrize("down", ["3k + 5", "k + 1", "k - 2", "k + p", 4])
def test_no_shifted_floor(down):
    with pytest.raises(ValueError, match="index"):
        ShiftedFloorModel(AffineWeights(up=1, down=down))


def test_the_index_and_not_the_weights_must_be_integral():
    assert ShiftedFloorModel(AffineWeights(up=1, down="k/2 + 3/2")).depth() == 2
    with pytest.raises(ValueError, match="characteristic zero"):
        ShiftedFloorModel(AffineWeights(up=GF(5)(1), down="k + 3"))
