"""A summary decides by sizes what it leaves out, and the calls that it names work."""

import re
import signal

import pytest
from sage.all import GF, QQ, ZZ, binomial, catalan_number, matrix, var

from sage_motzkin import (
    AffineWeights,
    ContinuedFraction,
    StepWeights,
    WeightedMotzkinPaths,
    recognize,
)
from sage_motzkin.sequences import known_sequence, workload
from sage_motzkin.sequences.summary import facts
from sage_motzkin.series.terms.hypergeometric import HypergeometricTerm


def left_out(summary):
    return dict(re.findall(r"(\w+), see (.*?)(?:; |\.$)", facts(summary).get("omitted", "")))


def test_no_timer_is_set(monkeypatch):
    def forbidden(*_):
        raise AssertionError("a timer was set")

    monkeypatch.setattr(signal, "setitimer", forbidden)
    monkeypatch.setattr(signal, "alarm", forbidden)
    paths = WeightedMotzkinPaths(AffineWeights(up="2k+3", level="k+1", down="3k+5"))
    assert [*facts(paths.summary())][:5] == ["terms", "fraction", "equation", "growth", "hankel"]
    assert recognize(ogf="1/sqrt(1-4x)")[0].proved


def test_a_large_line_is_not_started(monkeypatch):
    monkeypatch.setattr(HypergeometricTerm, "over_factorial", None)
    summary = ContinuedFraction("z^1000").summary()
    assert left_out(summary) == {"egf": "exponential_series(closed_form=True)"}
    assert facts(summary)["ogf"] == "F(z) = (1 - sqrt(1-4*z^1000))/(2*z^1000)"


def test_a_large_equation_is_not_started(monkeypatch):
    monkeypatch.setattr(known_sequence, "required_series", None)
    summary = WeightedMotzkinPaths(StepWeights("k + a", "b", 1).with_ceiling(100)).summary()
    assert [*facts(summary)] == ["terms", "fraction", "omitted"] and len(left_out(summary)) == 7


def test_the_affine_theory_answers_without_the_equation():
    rule = StepWeights("k + 1", 1, 1).with_floor(level=[*range(3, 303)])
    summary = WeightedMotzkinPaths(rule).summary()
    assert "growth" in facts(summary) and "equation" in left_out(summary)


@pytest.mark.parametrize(
    ("thing", "arguments"),
    [
        (WeightedMotzkinPaths(StepWeights(1, 1, 1)), ()),
        (WeightedMotzkinPaths(StepWeights(1, 1, 1)), (None,)),
        (recognize([catalan_number(i) for i in range(12)])[0], ()),
    ],
    ids=["returns", "open paths", "match"],
)
def test_each_named_call_gives_its_line(monkeypatch, thing, arguments):
    known = facts(thing.summary(*arguments))
    monkeypatch.setattr("sage_motzkin.sequences.summary.LONGEST_SUMMARY_LINE", 0)
    calls = left_out(thing.summary(*arguments))
    assert [*calls] == [key for key in known if key != "evidence"] and len(calls) > 5
    for call in calls.values():
        assert eval(f"thing.{call}", {"thing": thing, "var": var}) is not None


def test_the_limits_are_those_that_decide(monkeypatch):
    paths = WeightedMotzkinPaths(StepWeights(1, 1, 1).with_ceiling(3))
    assert not left_out(paths.summary())
    monkeypatch.setattr(workload, "SUMMARY_SINGULARITIES", 1)
    assert [*left_out(paths.summary())] == ["egf", "formula", "growth"]


@pytest.mark.parametrize(
    "rule",
    [
        StepWeights([1, 2], [3, 4], 1),
        StepWeights("1/(k-3)", 1, 1),
        StepWeights(0.5, 1, 1),
        StepWeights(1, 1, 1).change_ring(GF(5)),
    ],
    ids=str,
)
def test_a_rule_with_few_answers_has_a_summary(rule):
    summary = WeightedMotzkinPaths(rule).summary()
    assert facts(summary) and "recurrence" not in facts(summary) and not left_out(summary)


@pytest.mark.parametrize(
    "formula", ["(1+x^2-sqrt(1-4*x+2*x^2+x^4))/(2*x)", "-3/(1-x-x^2-x^3)", "1/(1+x+2x^3)"]
)
def test_the_clause_defines_the_printed_number(formula):
    leading, clauses = facts(recognize(ogf=formula)[0].summary())["growth"].split(", where ")
    defined = re.findall(r"(\S+)\.\.\. is a root of (\S+)", clauses)
    assert len(defined) == 2
    for number, polynomial in defined:
        roots = QQ["x"](polynomial).real_roots()
        assert f"{number}..." in leading and min(abs(r - float(number)) for r in roots) < 1e-13


def test_the_index_has_one_name():
    growth = WeightedMotzkinPaths(StepWeights("n + t", 0, 1).subs(t=1)).asymptotics()
    assert repr(growth).startswith(("W_n0 ~", "the leading term of W_n0"))


def test_the_growth_names_the_series_of_its_radius():
    growth = WeightedMotzkinPaths().asymptotics(None)
    assert growth.radius() == QQ((1, 3)) and "ordinary series has radius" in repr(growth)


@pytest.mark.parametrize(
    "rule", [StepWeights("k+1", "k+1", "k+2").with_ceiling(30), StepWeights(1, 1, 1).with_ceiling(120)]
)  # fmt: skip
@pytest.mark.long
def test_the_growth_in_a_wide_strip(rule):
    paths, length = WeightedMotzkinPaths(rule), 10**5
    term = paths.asymptotics().leading_term().subs(n=length)
    assert abs(term.n(100) / paths.total_weight(length) - 1) < 1e-9


@pytest.mark.parametrize("count", [10**8, 10**9, 10**30])
def test_too_many_terms_are_refused_before_the_list_is_made(count):
    with pytest.raises(ValueError, match="over the memory limit"):
        ContinuedFraction("z^k").terms(count)


def test_a_numerator_that_vanishes_far_down():
    assert ContinuedFraction("(300000-k)*z").terms(3) == [1, 299999, 179998500003]
    far, cut = (ContinuedFraction(f"({c})*z", "1 - z") for c in ("1200-k", "max(1200-k, 0)"))
    assert far.term(1300, modulus=10**9 + 7) == cut.terms(1301)[1300] % (10**9 + 7)


@pytest.mark.parametrize(
    ("term", "shift"),
    [
        (catalan_number, 0),
        (catalan_number, 3),
        (lambda i: binomial(i, i // 2) * (1 - i % 2), 0),
        (lambda i: catalan_number(i - 1) if i else 2, 0),
        (lambda i: ZZ(i).factorial() * 3, 1),
    ],
)
def test_a_large_determinant_comes_from_the_fraction(term, shift):
    match = recognize([term(i) for i in range(24)])[0]
    expected = matrix(36, 36, lambda i, j: term(i + j + shift)).det()
    value = match.hankel_determinant(35, shift)
    assert value == expected and value.parent() is ZZ


def test_a_determinant_past_the_limit_for_terms():
    assert recognize([catalan_number(i) for i in range(12)])[0].hankel_determinant(2001) == 1
