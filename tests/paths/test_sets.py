from itertools import islice, product

import pytest
from oracle import random_rule, walks, weigh
from sage.all import (
    GF,
    QQ,
    RBF,
    SR,
    ZZ,
    DyckWord,
    DyckWords,
    Infinity,
    TestSuite,
    Zmod,
    latex,
    prod,
)
from sage.categories.sets_cat import EmptySetError

from sage_motzkin import AffineWeights, StepWeights, WeightedMotzkinPaths
from sage_motzkin.paths import ranking

TestSuite.__test__ = False
ENDS = [(0, 0), (2, 0), (0, 3), (1, 2), (4, 4)]


def members(w, n, end, start):
    return [s for s, heights in walks(n, start) if heights[-1] == end and weigh(w, s, start)]


@pytest.mark.parametrize("seed", range(12))
def test_against_brute_force(seed):
    w = random_rule(seed)
    for n, (end, start) in product([0, 1, 2, 3, 4, 7], ENDS):
        P, expected = WeightedMotzkinPaths(w, n, end, start), members(w, n, end, start)
        paths = list(P)
        assert [p.steps() for p in paths] == expected and paths == sorted(paths)
        assert P.cardinality() == len(expected)
        assert [p.weight() for p in paths] == [weigh(w, s, start) for s in expected]
        assert sum(p.weight() for p in paths) == P.total_weight()
        assert [P.unrank(r) for r in range(len(paths))] == paths
        assert [*map(P.rank, expected)] == [*range(len(paths))]
        if n < 5:
            assert [s for s in product((-1, 0, 1), repeat=n) if s in P] == expected


@pytest.mark.parametrize(
    "P",
    [
        WeightedMotzkinPaths(),
        WeightedMotzkinPaths(StepWeights(1, 0, "k + 1")),
        WeightedMotzkinPaths(StepWeights(1, "k", 0)),
        WeightedMotzkinPaths(0),
        WeightedMotzkinPaths(5),
        WeightedMotzkinPaths(30),
        WeightedMotzkinPaths(0, end=1),
        WeightedMotzkinPaths(StepWeights(1, 0, 1), 5),
        WeightedMotzkinPaths(StepWeights(1, 0, 1), 5).colored(),
        WeightedMotzkinPaths(StepWeights([1], [2], [3]), 2),
        WeightedMotzkinPaths(AffineWeights.generic(), 4, 10**9 + 1, 10**9),
        WeightedMotzkinPaths(StepWeights(SR.var("a"), RBF(1) / 3, 1), 3),
        WeightedMotzkinPaths(StepWeights("k + 1", 2, "k + 3"), 4, end=1).colored(),
        WeightedMotzkinPaths(StepWeights(10**30, 1, 1), 4).colored(),
    ],
    ids=lambda P: str(P)[:70],
)
def test_sage_accepts_the_parent(P):
    TestSuite(P).run(raise_on_failure=True, max_runs=200)


def test_the_graded_set():
    M = WeightedMotzkinPaths(StepWeights("k + 1", "k", 2))
    paths = list(islice(M, 60))
    assert paths == [p for n in range(9) for p in M.graded_component(n)][:60]
    assert [*map(M.rank, paths)] == [*range(60)] and [*map(M.unrank, range(60))] == paths
    assert M.rank(M.unrank(10**40)) == 10**40 and M.cardinality() is Infinity
    assert {M.random_element(weighted=True) in M for _ in range(20)} == {True}
    lonely = WeightedMotzkinPaths(StepWeights(1, 0, "k"))
    assert lonely.cardinality() == 1 and lonely.random_element() == lonely("")
    with pytest.raises(ValueError, match="rank 1"):
        lonely.unrank(1)


def test_large_sets_are_not_listed():
    P = WeightedMotzkinPaths(30)
    assert P.cardinality() == 1697385471211
    assert P.rank(P.unrank(10**12)) == 10**12 and P[10**12] in P and P.random_element() in P


def test_ranks_from_a_table_in_blocks(monkeypatch):
    monkeypatch.setattr(ranking, "SHORT", 3)
    for n in (4, 7, 9):
        P = WeightedMotzkinPaths(StepWeights(7, 8, 9), n, end=1)
        some = list(enumerate(P))[::7]
        assert [(P.rank(p), P.unrank(r)) for r, p in some] == some


def test_dyck_paths_come_as_sage_lists_them():
    P = WeightedMotzkinPaths(StepWeights(1, 0, 1), 10)
    assert [p.to_dyck_word() for p in P] == DyckWords(5).list()
    assert [*map(P.from_dyck_word, DyckWords(5))] == P.list()
    for p in P:
        word = p.to_dyck_word()
        assert (p.peaks(), p.valleys(), p.height()) == (word.peaks(), word.valleys(), word.height())
        assert p.number_of_returns() == word.number_of_touch_points()


def test_steps_may_be_zero_divisors():
    P = WeightedMotzkinPaths(StepWeights(2, 0, 3).change_ring(Zmod(6)), 4)
    assert (P.cardinality(), P.total_weight()) == (2, 0)
    assert WeightedMotzkinPaths(StepWeights("k + 1", 0, 1).change_ring(GF(2)), 4).cardinality() == 1


def test_spellings_and_equality():
    M, P = WeightedMotzkinPaths(), WeightedMotzkinPaths(5)
    path = P([ZZ(1), 0, 0, 0, -1])
    assert {P("uLfHd"), M("U H H H D"), P.from_heights([0, 1, 1, 1, 1, 0]), M(path)} == {path}
    assert path != WeightedMotzkinPaths(StepWeights(2, 1, 1))(path)
    assert WeightedMotzkinPaths(5, end=1, start=1)(path.steps()) not in P and 5 not in P
    assert r"(0, 0) -- (1, 1) -- (2, 1)" in latex(path)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("UXD", "step 2 is 'X'"),
        ([1, 2, -1], "step 2 is 2"),
        ([1, [0], -1], "step 2"),
        ("UDD", "step 3 goes below"),
        ("UHH", "after step 3"),
        ("UD", "2 steps"),
    ],
)
def test_errors_name_the_step(path, message):
    with pytest.raises(ValueError, match=message):
        WeightedMotzkinPaths(3)(path)


def test_bad_sets_and_ranks():
    for length in (-1, QQ((1, 2)), 2.5):
        with pytest.raises(ValueError, match="nonnegative integer"):
            WeightedMotzkinPaths(length)
    with pytest.raises(TypeError, match="need a length"):
        WeightedMotzkinPaths(end=2)
    with pytest.raises(ValueError, match="nonnegative"):
        WeightedMotzkinPaths(3).unrank(-1)
    for P in (WeightedMotzkinPaths(1, end=3), WeightedMotzkinPaths(StepWeights(1, 0, 1), 3)):
        for method in (P.random_element, P.first, P.last, P.colored().first):
            with pytest.raises(EmptySetError):
                method()


STATISTICS = {
    "area": lambda p: p.area(),
    "height": lambda p: p.height(),
    "peaks": lambda p: p.number_of_peaks(),
    "valleys": lambda p: p.number_of_valleys(),
    "returns": lambda p: p.number_of_returns(),
    "level_steps": lambda p: p.number_of_level_steps(),
    "up_steps": lambda p: p.word().count("U"),
    "down_steps": lambda p: p.word().count("D"),
}


@pytest.mark.parametrize("name", STATISTICS)
def test_generating_polynomials(name):
    for seed, n, (end, start) in product([0, 1, 3], [0, 6], [*ENDS, (9, 8)]):
        P = WeightedMotzkinPaths(random_rule(seed), n, end, start)
        assert P.generating_polynomial(name) == P.generating_polynomial(STATISTICS[name])
    P = WeightedMotzkinPaths(StepWeights("k + q", 1, 1), 20)
    assert P.generating_polynomial(name)(1) == P.total_weight()


@pytest.mark.parametrize(("end", "start"), ENDS)
def test_reversal_and_decompositions(end, start):
    w = StepWeights("2k + 3", "k + 7", "3k + 5")
    direct = WeightedMotzkinPaths(w, abs(end - start), end, start).total_weight()
    for p in WeightedMotzkinPaths(w, 6, end, start):
        back = p.reverse()
        assert (back.heights(), back.weight(), back.reverse()) == (p.heights()[::-1], p.weight(), p)
        loops = p.last_passage_decomposition()
        assert ("U" if end > start else "D").join(loop.word() for loop in loops) == p.word()
        assert direct * prod(loop.weight() for loop in loops) == p.weight()
        if end > start:
            assert [min(loop.heights()) for loop in loops[1:]] == [*range(start + 1, end + 1)]
        if start in p.heights()[1:]:
            first, rest = p.first_return_decomposition()
            assert first.heights().count(start) == 2 and first.word() + rest.word() == p.word()
            assert first.weight() * rest.weight() == p.weight()


@pytest.mark.parametrize("m", [1, 2, 3])
def test_first_entry_pieces(m):
    w = AffineWeights(up="2k + 9", level="k + 5", down=f"3(k + {m + 1})")
    S = WeightedMotzkinPaths(w).shifted_floor()
    lifted = S.auxiliary_weights()
    for end in range(m + 3):
        entered = 0
        for p in WeightedMotzkinPaths(lifted, 5, end, m):
            before, entry, after = S.first_entry(p)
            assert before + entry + after == p.steps()
            pieces = weigh(w, before) * (3 * m) ** len(entry) * weigh(lifted, after, m - 1)
            assert pieces == p.weight()
            entered += len(entry) * pieces
        assert entered == S.correction_row(5)[end]


@pytest.mark.parametrize("statistic", ["height", "area", lambda path: path.height()])
def test_a_polynomial_of_huge_degree_is_refused(statistic):
    P = WeightedMotzkinPaths(2, end=10**12, start=10**12)
    with pytest.raises(ValueError, match="over the memory limit"):
        P.generating_polynomial(statistic)
    assert P.generating_polynomial(lambda path: path.height() - 10**12).list() == [2, 1]


def test_an_unfinished_dyck_word_is_no_path():
    with pytest.raises(ValueError, match="not a Dyck word"):
        WeightedMotzkinPaths(3, end=1)(DyckWord([1, 1, 0]))
