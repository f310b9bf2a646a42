"""Every route against enumeration, and against each other around each crossover."""

import pytest
from oracle import entry, enumerated_row, plain_triangle, random_rule
from sage.all import GF, QQ, RBF, RDF, SR, ZZ, Frac, QuadraticField, Zmod, sqrt, var

from sage_motzkin import AffineWeights, StepWeights, WeightedMotzkinPaths
from sage_motzkin.counting import totals
from sage_motzkin.engine import column, product_tree
from sage_motzkin.weights.step import modulo

ALGORITHMS = [None, "recurrence", "product_tree"]


@pytest.mark.parametrize("seed", range(24))
def test_every_route_equals_enumeration(seed):
    w = random_rule(seed)
    for start in (0, 1, 2, 5):
        rows = [enumerated_row(w, n, start) for n in range(7)]
        assert rows == plain_triangle(w, 7, start)
        assert [row for row, _ in zip(totals.rows(w, start), rows)] == rows
        for end in range(7):
            expected = [entry(row, end) for row in rows]
            for algorithm in ALGORITHMS:
                for N in range(8):
                    assert totals.column(w, N, end, start, algorithm) == expected[:N]
            assert [totals.total_weight(w, n, end, start) for n in range(7)] == expected


FINITE = [Zmod(1), Zmod(2), GF(101), Zmod(360), Zmod(2**31 - 1), Zmod(2**61 - 1), Zmod(10**30)]


@pytest.mark.parametrize("level", ["k + 1", 0])
@pytest.mark.parametrize("ring", [ZZ, QQ, *FINITE, GF(49, "a")], ids=str)
@pytest.mark.sampled(3)
def test_both_sides_of_the_crossover(ring, level):
    up = [ring.gen() + 210 * h for h in range(1700)]
    w = StepWeights(up, level, "1 - 210k").change_ring(ring)
    edge = column.crossover(ring) * (2 if level else 4)
    M = WeightedMotzkinPaths(w)
    expected = [row[0] for row in plain_triangle(w, edge + 2)]
    for N in range(edge - 5, edge + 3):
        assert M.returns(N) == expected[:N]
    for algorithm in ALGORITHMS:
        assert M.returns(edge + 2, algorithm) == expected


@pytest.mark.parametrize("modulus", [None, 2**31 - 1, 2**31, 10**9 + 7])
@pytest.mark.parametrize("seed", [3, 6, 12])
@pytest.mark.sampled(5)
def test_deep_trees_and_long_divisions(seed, modulus):
    w = modulo(random_rule(seed, 500), modulus)
    for start, end in [(0, 0), (0, 111), (120, 9)]:
        expected = [entry(row, end) for row in plain_triangle(w, 330, start)]
        assert totals.column(w, 330, end, start, "product_tree") == expected


@pytest.mark.parametrize("ring", [ZZ, Zmod(10**9 + 7)], ids=str)
def test_every_leaf_boundary(ring):
    M = WeightedMotzkinPaths(StepWeights("2k+3", "k+1", "3k+5").change_ring(ring))
    expected = M.returns(4 * product_tree.WORD_LEAF + 10, "recurrence")
    for leaves in (product_tree.LEAF, product_tree.WORD_LEAF, 2 * product_tree.WORD_LEAF):
        for N in range(2 * leaves - 2, 2 * leaves + 8):
            assert M.returns(N, "product_tree") == expected[:N]


@pytest.mark.parametrize("top", [3, 25, column.NARROW - 2, column.NARROW + 1])
def test_a_strip(top):
    M = WeightedMotzkinPaths(AffineWeights(up=f"{top} - k", level=1, down=2))
    N = 4 * top + 9
    assert M.returns(N) == M.returns(N, "recurrence") == M.returns(N, "product_tree")


@pytest.mark.parametrize("ring", [ZZ, QQ, Zmod(12), ZZ["q"]], ids=str)
def test_a_distant_term_equals_the_column(ring):
    w = StepWeights("4 - k", "k - 1", "k + 1").change_ring(ring)
    for start, end in [(0, 0), (1, 3), (4, 2)]:
        expected = totals.column(w, 400, end, start, "recurrence")[-1]
        assert totals.total_weight(w, 399, end, start) == expected


q = ZZ["q"].gen()
RULES = [
    StepWeights("k/2 + 1", "1/3", "k/5 - 1/7"),
    StepWeights("1/(k+1)", "k/(k+3)", "2^(-k)"),
    StepWeights("q^k", "(1 - q^(k+1))/(1 - q)", 1),
    StepWeights(lambda k: q**k, 0, "k + q"),
    StepWeights("1/(k + q)", 1, "k + 1"),
    StepWeights(Frac(ZZ["q"])(q) / (q + 1), "k", 1),
    AffineWeights.generic(),
    AffineWeights(A=QuadraticField(5).gen(), alpha0=1, gamma0=QQ((1, 2)), down="k + 2"),
    AffineWeights(A=GF(8, "a").gen(), alpha0=1, level="k + 1", down="a"),
    AffineWeights(up=sqrt(2) * var("k") + 1, level=var("y"), down="k + 1"),
    StepWeights(var("y") ** var("k"), 0, SR(3)),
]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("w", RULES, ids=str)
def test_every_kind_of_ring(w, algorithm):
    for end in (0, 1):
        found = totals.column(w, 7, end, algorithm=algorithm)
        assert all(term.parent() is w.base_ring() for term in found)
        expected = [entry(enumerated_row(w, n), end) for n in range(7)]
        assert all((a - b).is_zero() for a, b in zip(found, expected, strict=True))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_balls_contain_the_exact_returns(algorithm):
    w = AffineWeights(up="k/3 + 1/7", level="1/5 - k", down="k + 1/3")
    balls = WeightedMotzkinPaths(w.change_ring(RBF)).returns(30, algorithm)
    exact = WeightedMotzkinPaths(w).returns(30)
    assert all(b.contains_exact(x) for b, x in zip(balls, exact, strict=True))


def test_a_ball_around_zero_does_not_close_the_strip():
    w = StepWeights(RBF(0).add_error(1), 0, 1)
    assert WeightedMotzkinPaths(w).returns(5)[4].contains_exact(2)


def test_floats_stay_floats_and_refuse_the_tree():
    M = WeightedMotzkinPaths(AffineWeights(up=0.5, level=1, down="k + 1"))
    exact = WeightedMotzkinPaths(AffineWeights(up="0.5", level=1, down="k + 1")).returns(100)
    assert M.returns(100)[-1].parent() is RDF
    assert float(M.returns(100)[-1]) == pytest.approx(float(exact[-1]), rel=1e-13)
    with pytest.raises(ValueError, match="cancellation"):
        M.returns(100, "product_tree")
