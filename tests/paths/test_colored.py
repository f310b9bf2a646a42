from itertools import pairwise

import pytest
from sage.all import GF, DyckWords, PerfectMatchings, Permutations, SetPartitions

from sage_motzkin import StepWeights, WeightedMotzkinPaths


def colored(rule, n, **ends):
    return WeightedMotzkinPaths(
        rule if isinstance(rule, StepWeights) else StepWeights(*rule), n, **ends
    ).colored()


def involutions(n):
    return [p for p in Permutations(n) if p == p.inverse()]


BIJECTIONS = [
    ("permutation_francon_viennot", ("k+1", "2k+2", "k+2"), lambda n: Permutations(n + 1)),
    ("permutation_francon_viennot", ("k+2", "2k+2", "k+1"), lambda n: Permutations(n + 1)),
    ("permutation_francon_viennot", ("k+1", "2k+1", "k+1"), Permutations),
    ("permutation_foata_zeilberger", ("k+1", "2k+1", "k+1"), Permutations),
    ("permutation_foata_zeilberger", (1, "2k+1", "(k+1)^2"), Permutations),
    ("set_partition", (1, "k+1", "k+1"), SetPartitions),
    ("set_partition", ("k+1", "k+1", 1), SetPartitions),
    ("perfect_matching", (1, 0, "k+1"), PerfectMatchings),
    ("perfect_matching", ("k+1", 0, 1), PerfectMatchings),
    ("involution", ("k+1", 1, 1), involutions),
    ("dyck_word", (1, 2, 1), lambda n: DyckWords(n + 1)),
    ("dyck_word", StepWeights(1, 2, 1).with_floor(level=1), DyckWords),
]


@pytest.mark.parametrize(("name", "rule", "target"), BIJECTIONS)
def test_onto_and_back(name, rule, target):
    for n in range(7 if "permutation" not in name else 6):
        C = colored(rule, n)
        images = [getattr(p, f"to_{name}")() for p in C]
        assert len(images) == len(set(images)) and set(images) == set(target(n))
        assert [*map(getattr(C, f"from_{name}"), images)] == C.list()


@pytest.mark.parametrize(("name", "rule"), [BIJECTIONS[i][:2] for i in (0, 3, 6, 7, 9, 10)])
def test_long_paths(name, rule):
    n = 6000  # far past Python's recursion limit
    C = colored(rule, n)
    path = C("U" * (n // 2) + "D" * (n // 2), [0] * n)
    assert getattr(C, f"from_{name}")(getattr(path, f"to_{name}")()) == path


def places(p):
    return [color % (h + 1) for h, color in zip(p.heights(), p.colors())]


def test_francon_viennot_carries_peaks_descents_and_patterns():
    for p in colored(("k+1", "2k+2", "k+2"), 5):
        w = p.to_permutation_francon_viennot()
        valleys = {b for a, b, c in zip(w, w[1:], w[2:]) if a > b < c}
        assert valleys == {i for i, step in enumerate(p.steps(), 1) if step == 1}
        doubles = sum(c > h for h, c in zip(p.heights(), p.colors()))
        assert w.number_of_descents() == len(valleys) + doubles
        assert places(p) == [
            sum(a > i > b for a, b in pairwise(w[: list(w).index(i)])) for i in range(1, 6)
        ]


def test_foata_zeilberger_carries_inversions_excedances_and_fixed_points():
    for p in colored(("k+1", "2k+1", "k+1"), 6):
        w = p.to_permutation_foata_zeilberger()
        triples = list(zip(p.heights(), p.steps(), p.colors()))
        assert w.number_of_inversions() == p.area() + sum(places(p))
        assert w.number_of_fixed_points() == sum(s == 0 and c == h for h, s, c in triples)
        assert len(w.weak_excedences()) == sum(s >= 0 and c <= h for h, s, c in triples)


def test_partitions_carry_blocks_and_nestings():
    for p in colored((1, "k+1", "k+1"), 7):
        partition = p.to_set_partition()
        assert len(partition) == sum(step >= 0 and color == 0 for step, color in p)
        assert partition.number_of_nestings() == sum(c - (s == 0) for s, c in p if c)
    for p in colored((1, 0, "k+1"), 8):
        matching = p.to_perfect_matching()
        assert matching.number_of_nestings() == sum(p.colors())
        assert matching.number_of_crossings() + sum(p.colors()) == (p.area() - 4) / 2
    for p in colored((1, 1, "k+1"), 6):
        assert p.to_involution().number_of_fixed_points() == p.number_of_level_steps()


def test_two_colors_give_the_narayana_numbers():
    peaks = [p.to_dyck_word().number_of_peaks() for p in colored((1, 2, 1), 4)]
    steps = [1 + sum(pair in [(1, 0), (0, 1)] for pair in p) for p in colored((1, 2, 1), 4)]
    assert [peaks.count(k) for k in range(1, 6)] == [1, 10, 20, 10, 1]
    assert sorted(steps) == sorted(peaks)


def test_ranks_follow_the_order_of_iteration():
    C = colored(("k+2", "k", 2), 4, end=1, start=2)
    paths = list(C)
    assert len(paths) == C.cardinality() == WeightedMotzkinPaths(C.weights()).total_weight(4, 1, 2)
    assert paths == sorted(set(paths)) == [*map(C.unrank, range(len(paths)))]
    assert [*map(C.rank, paths)] == [*range(len(paths))]
    assert paths[0].path() not in C and paths[0] not in paths[0].path().parent()


def test_refusals():
    for rule in [(1, -1, 1), (1, "1/2", 1), (1, "q", 1), (1, GF(5)(2), 1)]:
        with pytest.raises(ValueError, match="nonnegative integer weights"):
            colored(rule, 3)
    with pytest.raises(ValueError, match="no bijection"):
        colored((1, 1, 1), 4).first().to_set_partition()
    with pytest.raises(ValueError, match="no bijection"):
        colored((1, 1, "k+1"), 4, end=1).first().to_involution()
    with pytest.raises(ValueError, match="not among the involutions"):
        colored((1, 1, "k+1"), 3).from_involution([2, 3, 1])
    with pytest.raises(ValueError, match="numbers 1 to 3"):
        colored((1, "k+1", "k+1"), 3).from_set_partition([[1, 2], [2]])
