"""The paths that end anywhere, against the sums of the rows of the plain triangle."""

import pytest
from oracle import plain_triangle
from sage.all import GF, dumps, factorial, loads
from series_check import expansion

from sage_motzkin import StepWeights, WeightedMotzkinPaths

PERIODIC = [
    StepWeights(1, 1, 1),
    StepWeights(1, 0, 1),
    StepWeights("cycle(1, 2)", "cycle(0, 1, 3)", "1/2").with_floor(up=[3], down=[5, 7]),
    StepWeights(1, 1, "cycle(1, 0)"),
    StepWeights(2, 1, 1).with_ceiling(3),
    StepWeights("a", 1, 1),
]
AFFINE = [StepWeights("k + 1", 0, "k + 1"), StepWeights(1, "k", 0), StepWeights(1, 0, "k + 1")]


def sums(w, N):
    return [*map(sum, plain_triangle(w, N))]


@pytest.mark.parametrize(
    "w", [*PERIODIC, *AFFINE, StepWeights("k^2 + 1", 1, 1).change_ring(GF(7))], ids=str
)
def test_lists_and_lazy_series(w):
    M = WeightedMotzkinPaths(w)
    assert M.column(None, 12) == sums(w, 12) == loads(dumps(M.ordinary_series(None)))[:12]


@pytest.mark.parametrize("w", PERIODIC, ids=str)
def test_closed_form_and_recurrence(w):
    M, terms = WeightedMotzkinPaths(w), sums(w, 45)
    assert expansion(M.ordinary_series(None, closed_form=True), "z", terms[:14]) < 1e-40
    found = M.recurrence(end=None)
    assert loads(dumps(found)) == found != M.recurrence() and found.start() < 40
    for n in range(found.start(), 45):
        assert not sum(p(n) * terms[n - i] for i, p in enumerate(found.coefficients()))


@pytest.mark.parametrize("w", AFFINE, ids=str)
def test_exponential_closed_form(w):
    form = WeightedMotzkinPaths(w).column_series(None, closed_form=True)
    assert expansion(form, "t", [x / factorial(n) for n, x in enumerate(sums(w, 12))]) < 1e-40


@pytest.mark.parametrize("w", [*PERIODIC[:5], *AFFINE], ids=str)
def test_growth(w):
    M = WeightedMotzkinPaths(w)
    term = M.asymptotics(end=None).leading_term()
    assert abs(term.subs(n=800).n(100) / M.total_weight(800, end=None) - 1) < 0.03


def test_other_ends_and_other_rules_are_refused():
    with pytest.raises(ValueError, match="not at height 2"):
        WeightedMotzkinPaths().recurrence(end=2)
    with pytest.raises(ValueError, match="no equation is known"):
        WeightedMotzkinPaths(StepWeights("k + 2", 0, "k + 2")).functional_equation(end=None)
