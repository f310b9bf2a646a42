import pytest
from sage.all import QQ, ZZ

from sage_motzkin import StepWeights, WeightedMotzkinPaths
from sage_motzkin.counting import shortcuts, totals

RULES = [
    StepWeights(1, 1, 1),
    StepWeights(2, 0, 3),
    StepWeights(1, 3, 2).with_floor(level=2),
    StepWeights(1, 1, 1).with_floor(level=2),
    StepWeights("cycle(1, 2)", "cycle(0, -1)", "1/2"),
    StepWeights("k + 1", 1, 1),
    StepWeights("k + 1", "2k", "k + 1"),
    StepWeights("floor(k/2) + 1", 0, 1),
    StepWeights("(k+1)^2/((2k+1)(2k+3))", 0, 1),
]


@pytest.mark.parametrize("w", RULES, ids=str)
def test_all_routes_agree(monkeypatch, w):
    monkeypatch.setattr(shortcuts, "GUESSED", 0)
    M, N = WeightedMotzkinPaths(w), 400
    assert shortcuts.shortcut(w, N)
    assert M.returns(N) == M.returns(N, "recurrence") == M.returns(N, "product_tree")
    assert M.ordinary_series()[N - 1] == M.total_weight(N - 1) == M.returns(N)[-1]
    for start, end in [(0, 3), (4, 1), (2, 2)]:
        cone = totals.column(w, N, end, start, "recurrence")
        assert totals.column(w, N, end, start) == cone
        assert [M.total_weight(n, end, start) for n in (N - 2, N - 1)] == cone[-2:]
    assert {x.parent() for x in [*M.column(2, N), M.total_weight(N, 1)]} == {w.base_ring()}


@pytest.mark.parametrize("w", RULES, ids=str)
def test_rows(monkeypatch, w):
    for name in ("GUESSED", "ROWS", "ROW_SHARE"):
        monkeypatch.setattr(shortcuts, name, 0)
    for n in (200, 201):
        assert shortcuts.recurrent_row(w, n) == WeightedMotzkinPaths(w).triangle(n + 1)[n]


@pytest.mark.parametrize(
    "w", [StepWeights(1, "1 + q", "q"), StepWeights("k + 1", "a", "1/b")], ids=str
)
def test_parameters(w):
    M = WeightedMotzkinPaths(w)
    assert shortcuts.shortcut(w, 45) and M.returns(45) == M.returns(45, "recurrence")
    assert M.total_weight(44, end=2) == totals.column(w, 45, 2, 0, "recurrence")[-1]


@pytest.mark.parametrize("m", [10**9 + 7, 3001, 3001 * 2999, 2**40])
@pytest.mark.parametrize("w", RULES[:7:2], ids=str)
def test_residues(w, m):
    M = WeightedMotzkinPaths(w)
    if w.base_ring() is ZZ or m % 2:
        assert M.returns(3100, modulus=m) == M.returns(3100, "product_tree", m)
        assert M.total_weight(3099, modulus=m) == QQ(M.total_weight(3099)) % m


def test_distant_motzkin_numbers():
    assert WeightedMotzkinPaths().total_weight(10**5) % 10**9 == 866467713
    assert (
        WeightedMotzkinPaths(StepWeights("k + 1", "2^k", "q"), 10**5).cardinality() % 10**9
        == 866467713
    )


@pytest.mark.parametrize(
    "w", [StepWeights("k - 5", "k % 2", "k + 1"), StepWeights(1, "k", 2)], ids=str
)
def test_cardinality_by_the_formula_of_the_support(w):
    P = WeightedMotzkinPaths(w, 301, 1, 2)
    assert P.cardinality() == P._multiplicities().total()
