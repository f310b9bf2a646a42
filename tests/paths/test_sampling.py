from collections import Counter

import pytest
from sage.all import GF, QQ, RBF, I, set_random_seed, sqrt
from scipy.stats import chisquare

from sage_motzkin import StepWeights, WeightedMotzkinPaths


def fit(draw, law, draws):
    set_random_seed(2)
    seen = Counter(draw() for _ in range(draws))
    assert set(seen) <= set(law)
    total = float(sum(law.values()))
    return chisquare([seen[p] for p in law], [draws * float(x) / total for x in law.values()])[1]


@pytest.mark.parametrize(
    "P",
    [
        WeightedMotzkinPaths(StepWeights(1, 2, 1), 3),
        WeightedMotzkinPaths(StepWeights("k + 1", "k", "1/(k + 2)"), 6),
        WeightedMotzkinPaths(StepWeights("2k + 1", 0, 2), 6, end=1, start=3),
        WeightedMotzkinPaths(StepWeights(sqrt(2), 0.75, 1), 4, end=1),
        WeightedMotzkinPaths(StepWeights(10**400, 1, QQ(10) ** -400), 5),
    ],
    ids=range(5),
)
def test_the_law(P):
    law = {p: p.weight() for p in P}
    assert fit(lambda: P.random_element(weighted=True), law, 7000) > 0.01
    assert fit(P.random_element, dict.fromkeys(law, 1), 7000) > 0.01
    if len(set(law.values())) > 1:
        assert fit(P.random_element, law, 7000) < 1e-6


def test_close_calls_have_the_same_law(monkeypatch):
    P = WeightedMotzkinPaths(StepWeights("k + 1", "k + 1/3", 1), 4)
    monkeypatch.setattr(P._sampler(True), "_margin", 2)
    assert fit(lambda: P.random_element(weighted=True), {p: p.weight() for p in P}, 500) > 0.01


def test_colored_paths_are_uniform():
    C = WeightedMotzkinPaths(StepWeights("k + 1", "2k + 1", "k + 1"), 4).colored()
    assert fit(C.random_element, dict.fromkeys(C, 1), 5000) > 0.01


def test_the_table_is_within_its_margin():
    w, n = StepWeights("2k + 3", "k + 1", "3k + 5"), 600
    sampler, M = WeightedMotzkinPaths(w, n)._sampler(True), WeightedMotzkinPaths(w)
    low, down, _ = sampler._chances[200]
    for h in (1, 50, 199):
        chance = w.down(h - 1) * M.total_weight(399, start=h - 1) / M.total_weight(400, start=h)
        assert abs(down[h - low] - chance) < sampler._margin


def test_the_seed_fixes_the_draw():
    P, draws = WeightedMotzkinPaths(200), []
    for seed in (1, 1, 2):
        set_random_seed(seed)
        draws.append(P.random_element(weighted=True))
    assert draws[0] == draws[1] != draws[2]


@pytest.mark.parametrize("level", [-1, I, "q", GF(5)(2), RBF(1) / 3, 1 - sqrt(2)], ids=str)
def test_weights_that_are_no_chances(level):
    P = WeightedMotzkinPaths(StepWeights(1, level, 1), 3)
    with pytest.raises(ValueError, match="weight"):
        P.random_element(weighted=True)
    assert P.random_element() in P
