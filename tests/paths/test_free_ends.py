"""Paths that end anywhere, joint statistics, and the samplers that need no table."""

from collections import Counter
from itertools import combinations

import pytest
from oracle import random_rule, walks, weigh
from sage.all import GF, QQ, RDF, ZZ, TestSuite, dumps, loads, prod, set_random_seed, sqrt
from scipy.stats import chisquare

from sage_motzkin import StepWeights, WeightedMotzkinPaths
from sage_motzkin.paths import enumerated
from sage_motzkin.paths.statistics import STATISTICS


@pytest.mark.parametrize("start", [0, 2, 9])
@pytest.mark.parametrize("seed", range(8))
def test_paths_that_end_anywhere(seed, start):
    w = random_rule(seed)
    P = WeightedMotzkinPaths(w, 5, end=None, start=start)
    expected = [steps for steps, _ in walks(5, start) if weigh(w, steps, start)]
    assert [p.steps() for p in P] == expected and P.cardinality() == len(expected)
    total = sum(weigh(w, steps, start) for steps in expected)
    assert P.total_weight() == WeightedMotzkinPaths(w).total_weight(5, None, start) == total
    assert WeightedMotzkinPaths(w).total_weight(5, None, start, 7) == total % 7
    for r, steps in [*enumerate(expected)][::17]:
        path = P.unrank(r)
        assert path == P(steps) == loads(dumps(path)) and P.rank(steps) == r
        assert path.reverse().weight() == path.weight() and path.last_passage_decomposition()


def test_the_set_is_like_any_other():
    P = WeightedMotzkinPaths(StepWeights(2, 1, "k + 1"), 4, end=None)
    for S in (P, P.colored()):
        TestSuite(S).run(raise_on_failure=True)
    assert "to any height" in repr(P) and P.colored().cardinality() == P.total_weight()
    assert WeightedMotzkinPaths().total_weight(7, end=None, start=10**9) == 3**7
    assert WeightedMotzkinPaths(StepWeights(1, 0, 1), 2000, end=None).cardinality() == ZZ(
        2000
    ).binomial(1000)
    with pytest.raises(ValueError, match="floor"):
        WeightedMotzkinPaths(StepWeights(1, 2, 1), 2, end=None).colored()[0].to_dyck_word()


def values(path):
    h, s = path.heights(), path.steps()
    counts = [
        path.number_of_peaks(),
        path.number_of_valleys(),
        h[1:].count(0),
        *map(s.count, (1, 0, -1)),
    ]
    return dict(zip(STATISTICS, [sum(h), max(h), *counts]))


@pytest.mark.parametrize(("end", "start"), [(0, 0), (1, 3), (2, 1), (None, 1), (9, 0)])
@pytest.mark.parametrize(
    "w",
    [
        random_rule(1),
        random_rule(5),
        StepWeights(1, 1, 1),
        StepWeights(1, 0, "1/2"),
        StepWeights("k + q", 1, 1),
        StepWeights(2, 1, 1).change_ring(GF(5)),
        StepWeights(0.5, 1, 1).change_ring(RDF),
    ],
    ids=str,
)
def test_joint_statistics(w, end, start):
    P = WeightedMotzkinPaths(w, 6, end, start)
    table = [(p.weight(), values(p)) for p in P]
    for names in [
        *combinations(STATISTICS, 1),
        *[*combinations(STATISTICS, 2)][::2],
        ("valleys", "height", "area"),
    ]:
        f = P.generating_polynomial(names if len(names) > 1 else names[0])
        x = f.parent().gens()
        assert f == sum(
            (c * prod(y ** v[n] for y, n in zip(x, names)) for c, v in table), f.parent().zero()
        )
    assert P.generating_polynomial(("area", lambda p: p.height())) == P.generating_polynomial(
        ("area", "height")
    )


@pytest.mark.parametrize(
    ("weights", "n", "end", "start"),
    [
        ((1, 1, 1), 6, 0, 0), ((1, 0, 1), 8, 0, 0), ((2, 3, 1), 5, 2, 1), ((1, sqrt(2), 3), 5, 0, 2),
        ((1, 1, 2), 4, 7, 6), ((1, 0, 1), 12, 1, 1), ((1, "1/9", 1), 11, 1, 1), ((3, 1, 0), 5, 2, 0),
        ((1, 1, 1), 4, None, 0), ((3, 1, 2), 4, None, 1), ((1, 2, 3), 4, None, 1), (("k + 1", 1, 1), 4, None, 0),
    ],
    ids=str,
)  # fmt: skip
def test_chi_squared(monkeypatch, weights, n, end, start):
    """Paths that are too rare for the test are pooled."""
    monkeypatch.setattr(enumerated, "TABULATED", 0)
    set_random_seed(5)
    P, size = WeightedMotzkinPaths(StepWeights(*weights), n, end, start), 2500
    P._sampler.clear_cache()
    drawn = Counter(P.random_element(weighted=True).steps() for _ in range(size))
    P._sampler.clear_cache()
    observed, expected, total = Counter(), Counter(), float(P.total_weight())
    for path in map(P, drawn):
        observed[(path.height(), min(path.heights()), path.word().count("H"), path.word()[:2])] += (
            drawn[path.steps()]
        )
    for path in P:
        expected[(path.height(), min(path.heights()), path.word().count("H"), path.word()[:2])] += (
            size * float(path.weight()) / total
        )
    common = [key for key in expected if expected[key] > 8]
    rest = [(size - sum(observed[c] for c in common), size - sum(expected[c] for c in common))]
    pairs = [(observed[c], expected[c]) for c in common] + [x for x in rest if x[1] > 1e-6]
    assert chisquare(*zip(*pairs)).pvalue > 1e-3


def test_a_long_path():
    P = WeightedMotzkinPaths(StepWeights(1, QQ((1, 2)), 1), 2 * 10**5, end=3, start=700)
    path = P.random_element(weighted=True)
    assert P(path.word()) == path and path.weight() == QQ(2) ** -path.number_of_level_steps()
    (curve,) = path.plot()
    assert len(curve) < 4100 and max(curve.ydata) == path.height()
    assert WeightedMotzkinPaths(10**5, end=None).random_element() in WeightedMotzkinPaths(
        10**5, end=None
    )
