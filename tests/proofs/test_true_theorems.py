"""Nothing false is called proved, and ordinary formulas are not refused."""

from random import Random

import pytest
from sage.all import (
    QQ,
    SR,
    ZZ,
    ComplexField,
    I,
    arccos,
    arccosh,
    arccot,
    arccoth,
    arcsin,
    arcsinh,
    arctan,
    arctanh,
    binomial,
    catalan_number,
    dumps,
    factorial,
    function,
    gamma,
    latex,
    loads,
    log,
    matrix,
    pi,
    polygen,
    sqrt,
    var,
)

from sage_motzkin import NotKnown, recognize
from sage_motzkin.definitions.elementary_series import coefficients

a, k, n, q, x = var("a k n q x")
F = function("F")
CATALAN = [catalan_number(i) for i in range(200)]


@pytest.mark.parametrize(
    "formula",
    [
        arccot(-x) - pi / 2,
        arccot(x) - pi / 2,
        sqrt(-1 - I * x) * sqrt(-1 + I * x),
        sqrt(-1 - I * x**99) * sqrt(-1 + I * x**99),
        log(-1 - I * x) + log(-1 + I * x) - 2 * pi * I,
        (-1 - I * x) ** x * (-1 + I * x) ** x,
        arctan(2 * I + x) - arctan(2 * I),
        arccoth(x) - arccoth(0),
        arctanh(2 + I * x) - arctanh(2 - I * x),
    ],
    ids=str,
)
def test_a_branch_cut_through_zero_is_refused(formula):
    with pytest.raises(ValueError, match="lies on a branch cut"):
        recognize(ogf=formula)


def test_a_real_argument_stays_on_its_cut():
    match = recognize(ogf=sqrt(x - 1) * sqrt(-x - 1))[0]
    assert match.proved and match.terms(5) == (-sqrt(1 - x**2)).taylor(x, 0, 4).list()


def test_a_function_with_another_series_to_the_left_is_not_proved():
    match = recognize(ogf=sqrt(x**2 - 4 * x**3))[0]
    assert match.terms(4) == [0, 1, -2, -2] and "only for x > 0" in repr(match)


@pytest.mark.parametrize(
    "outer", [sqrt, log, arcsin, arccos, arctan, arccot, arcsinh, arccosh, arctanh, arccoth]
)
def test_every_series_that_is_given_is_that_of_the_function(outer):
    rng, field, step, checked = Random(1), ComplexField(200), QQ((1, 10**8)), 0
    for start in (-2, -1, QQ((-1, 2)), 0, QQ((1, 2)), 1, 2, I / 2, 2 * I, -2 * I, -1 + I):
        f = outer(start + rng.choice([1, -1, I, -I]) * x ** rng.choice([1, 1, 2]))
        try:
            terms = coefficients(f, x, 3)
        except ValueError:
            continue
        series = sum(field(SR(c)) * step**i for i, c in enumerate(terms))
        assert abs(field(f.subs(x=step)) - series) < 1e-20, f
        checked += 1
    assert checked >= 4


@pytest.mark.parametrize("place", [3, 63, 64, 199])
def test_every_given_term_of_an_equation_counts(place):
    terms = [term + (i == place) for i, term in enumerate(CATALAN)]
    words = "starts with \\[1, 1, 2, 6\\]" if place == 3 else f"at index {place};"
    with pytest.raises(ValueError, match=words):
        recognize(equation=F(x) == 1 + x * F(x) ** 2, terms=terms)


def test_far_terms_of_a_differential_equation_count():
    equation, terms = F(x) == 1 + x * F(x) + x**2 * F(x).diff(x), [*map(factorial, range(90))]
    assert recognize(equation=equation, terms=terms)[0].proved
    with pytest.raises(ValueError, match="at index 90;"):
        recognize(equation=equation, terms=[*terms, 7])


@pytest.mark.parametrize("pole", [3, 300, 10**6])
def test_a_pole_is_refused_wherever_it_lies(pole):
    term = (n**2 - pole**2) / (n - pole)
    with pytest.raises(ValueError, match=f"no value at n = {pole}: .* later offset"):
        recognize(term=term)


def test_a_formula_is_proved_past_its_pole():
    match = recognize(term=(n**2 - 90000) / (n - 300), offset=301)[0]
    assert match.proved and match.terms(2) == [601, 602]


@pytest.mark.parametrize(
    ("term", "index"),
    [
        ((4**n - 4**300) / (2**n - 2**300), 300),
        (1 / (factorial(n + 1) - 301 * factorial(n)), 300),
        (gamma(QQ((601, 2)) - n / 2), 601),
    ],
    ids=["powers", "factorials", "gamma"],
)
def test_other_far_poles(term, index):
    with pytest.raises(ValueError, match=f"no value at n = {index}"):
        recognize(term=term)


@pytest.mark.parametrize("term", [factorial(n) * factorial(30 - n), 1 / binomial(30, n)], ids=str)
def test_a_sequence_that_ends_says_where(term):
    with pytest.raises(ValueError, match="the sequence ends at n = 30,"):
        recognize(term=term)


@pytest.mark.parametrize("top", [30, 3000, 300000])
def test_a_binomial_that_vanishes_far_down(top):
    match = recognize(term=binomial(top, n))[0]
    assert match.proved and repr(match.term_formula()) == f"a(n) = binomial({top}, n)"
    assert match.term(25) == binomial(top, 25) and f"(1+z)^{top}" in repr(match.summary())


def test_roots_of_constants_cancel():
    f = sqrt((1 - 8 * x + sqrt(1 + 64 * x**2)) / (2 * (1 + 64 * x**2)))
    z = QQ[["z"]].gen()
    root = (1 + 64 * z**2 + z.parent().zero().add_bigoh(8)).sqrt()
    assert coefficients(f, x, 8) == ((1 - 8 * z + root) / (2 * root**2)).sqrt().padded_list(8)
    assert all(match.terms(1) == [1] for match in recognize(ogf=f))
    assert recognize(ogf=sqrt(2 - 8 * x) * sqrt(QQ((1, 2)) - 2 * x) / (1 - x))[0].proved


@pytest.mark.parametrize(
    ("formula", "sign"),
    [
        (arccosh(1 + 2 * x) / (2 * sqrt(x + x**2)), -1),
        (arcsin(sqrt(x)) / sqrt(x - x**2), 1),
        (arccos(1 - 2 * x) / sqrt(4 * x - 4 * x**2), 1),
    ],
    ids=str,
)
def test_half_integer_powers_cancel(formula, sign):
    match = recognize(ogf=formula)[0]
    expected = [(4 * sign) ** i / ZZ((2 * i + 1) * binomial(2 * i, i)) for i in range(20)]
    assert match.proved and match.terms(20) == expected


def test_the_usual_letter_is_the_variable():
    assert recognize(term=q ** (n * (n - 1) / 2))[0].term(4) == polygen(ZZ, "q") ** 6
    assert recognize(ogf=(1 + x) ** a)[0].proved
    with pytest.raises(ValueError, match="variable=x"):
        recognize(ogf=1 / (1 - var("t") * x))


def test_a_parameter_may_be_called_k():
    match = loads(dumps(recognize(ogf=(1 - x) ** -k, variable=x)[0]))
    expected = [SR(binomial(k + i - 1, i)).expand() for i in range(7)]
    assert match.proved and [*map(SR, match.terms(7))] == expected
    assert SR(match.term(5)) == SR(match.ordinary_series()[5]) == expected[5]
    assert [*map(SR, match.fraction().terms(4))] == expected[:4]
    assert match.ordinary_series(closed_form=True).has(k)
    hankel = matrix(3, 3, lambda i, j: expected[i + j]).det()
    assert (SR(match.hankel_determinant(2)) - hankel).expand() == 0
    assert (match.hankel_determinant(n).subs(n=2).unhold() - hankel).expand() == 0
    first, second = match.recurrence().coefficients()
    assert SR(first(4)) * expected[4] + SR(second(4)) * expected[3] == 0
    summary = repr(match.summary())
    assert "c(2*h)" in summary and "(1-z)^k" in summary and "1, k, " in summary
    assert "(n+k-1)" in repr(match.recurrence()).replace("k+n", "n+k")
    assert "2 h" in latex(match.summary()).replace("2h", "2 h") and "c(2*h)" in repr(match.proof())


def test_terms_may_hold_k_beside_other_parameters():
    h, k = QQ["h, k"].gens()
    terms = [(h + 2 * k) ** i * CATALAN[i] for i in range(12)]
    match = recognize(terms[:10])[0]
    assert match.terms(12) == terms and match.renamed == "l"


def test_terms_that_explode_end_the_search():
    assert recognize(term=2 ** (2**n)) == []
    long_sum = sum(var([f"b{i}" for i in range(25)]))
    with pytest.raises(NotKnown, match="grow too fast"):
        recognize(egf=(long_sum * (x.exp() - 1)).exp(), variable=x)


def test_a_proof_reads_no_more_large_terms_than_it_needs():
    long_sum = sum(var([f"b{i}" for i in range(25)]))
    match = recognize(ogf=1 / (1 - x * long_sum), variable=x)[0]
    assert match.proved and match.term(2) == (long_sum**2).polynomial(ZZ)
