"""Text with two reasonable readings: refused in a formula, and read as before in a weight."""

import re
import warnings

import pytest
from sage.all import SR

from sage_motzkin import JacobiFraction, StepWeights, recognize
from sage_motzkin.definitions.reading.formula_text import read_formula


@pytest.mark.parametrize(
    ("keyword", "text", "parsed", "other"),
    [
        ("ogf", "(1-sqrt(1-4x))/2x", "(1-sqrt(1-4x))/2*x", "(1-sqrt(1-4x))/(2*x)"),
        ("ogf", "(1-x-sqrt(1-2x-3x^2))/2x^2", "(1-x-sqrt(1-2x-3x^2))/2*x^2", "(1-x-sqrt(1-2x-3x^2))/(2*x^2)"),
        ("ogf", "x/(1-x)(1-2x)^2 + 1", "x/(1-x)*(1-2x)^2 + 1", "x/((1-x)*(1-2x)^2) + 1"),
        ("ogf", "1/2 sqrt(1-x)", "1/2*sqrt(1-x)", "1/(2*sqrt(1-x))"),
        ("ogf", "(1-4x)^-1/2", "(1-4x)^(-1)/2", "(1-4x)^(-1/2)"),
        ("ogf", "1/(1-x-ax^2)", "1/(1-x-a_x^2)", "1/(1-x-a*x^2)"),
        ("ogf", "1/(1-ax)", "1/(1-a_x)", "1/(1-a*x)"),
        ("egf", "e^2x", "e^(2)*x", "e^(2*x)"),
        ("egf", "sin^2(x)", "sin^2*(x)", "sin(x)^2"),
        ("egf", "1 + tan x", "1 + tan*x", "1 + tan(x)"),
        ("term", "(2n)!/n!(n+1)!", "(2n)!/n!*(n+1)!", "(2n)!/(n!*(n+1)!)"),
        ("term", "2n!/(n!)^2", "2*n!/(n!)^2", "(2*n)!/(n!)^2"),
        ("term", "2^2n", "2^(2)*n", "2^(2*n)"),
    ],
)  # fmt: skip
def test_both_readings_are_shown_and_can_be_typed(keyword, text, parsed, other):
    with pytest.raises(ValueError, match=re.escape(f"two readings, {parsed!r} and {other!r}")):
        recognize(**{keyword: text})
    variable = SR.var("n" if keyword == "term" else "x")
    first, second = (read_formula(x, variable, keyword == "term") for x in (parsed, other))
    assert not first.is_trivially_equal(second)


@pytest.mark.parametrize(
    ("keyword", "text", "letter"),
    [
        ("ogf", "1/(1-x*c(x^2))", "c"),
        ("ogf", "x*A(x/(1-x))", "A"),
        ("ogf", "m(-x)", "m"),
        ("ogf", "c(x+x^2)", "c"),
        ("term", "F(n+1)", "F"),
        ("term", "n*a(n-1)", "a"),
    ],
)
def test_an_unknown_function_is_asked_for(keyword, text, letter):
    with pytest.raises(ValueError, match=f"what is the function {letter} "):
        recognize(**{keyword: text})


@pytest.mark.parametrize(
    ("text", "variable"),
    [
        ("x(1+x)/(1-x)^3", "x"),
        ("x^2(1-x)/2 + 1/2*x", "x"),
        ("exp(y(exp(x)-1))", "x"),
        ("1/(1-a^2x-mu x^2)", "x"),
        ("(1-x)^-gamma", "x"),
        ("n(n+1)(2n+1)/6", "n"),
        ("(-1)^n*2^n n!/(n+1)", "n"),
        ("a(a+1)n", "n"),
    ],
)
def test_ordinary_products_are_no_doubt(text, variable):
    assert read_formula(text, SR.var(variable), variable == "n").has(SR.var(variable))


def test_a_letter_before_the_height_is_a_factor_with_a_warning():
    with pytest.warns(UserWarning, match="product [bc]\\*\\(k\\).*PolynomialRing.*[bc]0, [bc]1"):
        assert JacobiFraction("b(k)", "c(k)") == JacobiFraction("b*k", "c*k")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("1/2k", "k/2"),
        ("k/2(k+1)", "k*(k+1)/2"),
        ("q^2k", "q^2*k"),
        ("1/[2]_q[k]_q", "[k]_q/[2]_q"),
        ("1/2k for k < 3; 5 otherwise", "k/2 for k < 3; 5 otherwise"),
    ],
)
def test_a_weight_keeps_its_meaning(text, meaning):
    with pytest.warns(UserWarning, match="is read as .* if you mean it") as record:
        assert StepWeights(text) == StepWeights(meaning)
    assert record[0].filename == __file__


@pytest.mark.parametrize(
    "text", ["k(k+1)/2", "p(N-k)+(1-p)k", "y(k+1)", "[k]_q(2k)", "[k]_{p,q}/2*k", "q^k(1-q^k)"]
)
def test_usual_weights_get_no_warning(text):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert StepWeights(text).up(1) is not None
