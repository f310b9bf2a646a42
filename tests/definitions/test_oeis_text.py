"""Formulas in the notation of the OEIS, against published terms."""

import pytest
from sage.all import ZZ, polygen

from sage_motzkin import CombinatorialSequence, NotKnown
from sage_motzkin.definitions.named_numbers import NAMED, NAMED_SERIES
from sage_motzkin.series.kinds.algebraic_kind import AlgebraicSeries

#: The first terms of the series that a clause may name.
PUBLISHED = {
    "A000045": [0, 1, 1, 2, 3, 5],
    "A000108": [1, 1, 2, 5, 14, 42],
    "A000984": [1, 2, 6, 20, 70, 252],
    "A001003": [1, 1, 3, 11, 45, 197],
    "A001006": [1, 1, 2, 4, 9, 21],
    "A001764": [1, 1, 3, 12, 55, 273],
    "A002293": [1, 1, 4, 22, 140, 969],
    "A002294": [1, 1, 5, 35, 285, 2530],
    "A002295": [1, 1, 6, 51, 506, 5481],
    "A002296": [1, 1, 7, 70, 819, 10472],
    "A002426": [1, 1, 3, 7, 19, 51],
    "A005043": [1, 0, 1, 1, 3, 6],
    "A006318": [1, 2, 6, 22, 90, 394],
    "A007556": [1, 1, 8, 92, 1240, 18278],
}


@pytest.mark.parametrize(
    ("keyword", "text", "terms", "proved"),
    [
        ("term", "a(n) = Sum_{k=0..n} C(n,k)^2*C(n+k,k)^2.", [1, 5, 73, 1445, 33001], False),
        ("term", "Sum_{k=0..floor(n/2)} C(n,2k)*Catalan(k)", [1, 1, 2, 4, 9, 21], False),
        ("term", "Product_{k=1..n} (3k - 2)", [1, 1, 4, 28, 280], True),
        ("term", "a(n) = 2^n*Fibonacci(n+1) - [n + 1]*2.", [-1, -2, 2, 16, 70], True),
        ("term", "n!*Harmonic(n)", [0, 1, 3, 11, 50, 274], True),
        ("ogf", "G.f.: Series_Reversion(x - x^2 - x^3).", [0, 1, 1, 3, 10, 38], True),
        (
            "ogf",
            "c(x^2)/(1 - x*c(x^2)), where c(x) is the g.f. of A000108.",
            [1, 1, 2, 3, 6, 10],
            True,
        ),
        (
            "ogf",
            "1/[1 - x - x*C(x)], where C(x) = [1 - sqrt(1 - 4x)]/(2x).",
            [1, 2, 5, 14, 42],
            True,
        ),
        ("ogf", "hypergeom([1/2, 1/2], [1], 16x)", [1, 4, 36, 400, 4900], True),
        ("egf", "E.g.f.: exp(x)*BesselI(0, 2x).", [1, 1, 3, 7, 19, 51], True),
        ("egf", "exp(1 - sqrt(1 - 2x))", [1, 1, 2, 7, 37, 266], True),
        ("equation", "G.f. A(x) satisfies A(x) = 1 + x*A(x)^4.", [1, 1, 4, 22, 140], True),
        ("recurrence", "a(0) = 1; for n > 0, a(n) = n*a(n-1) + (-1)^n.", [1, 0, 1, 2, 9, 44], True),
    ],
)
def test_a_formula_gives_its_terms_and_a_recurrence(keyword, text, terms, proved):
    S = CombinatorialSequence(**{keyword: text})
    assert S.terms(len(terms)) == terms and S.proved is proved
    # The first 48 terms come from the formula itself, and not from the recurrence.
    direct, recurrence = S.terms(48), S.recurrence()
    for n in range(recurrence.start(), 48):
        assert not sum(p(n) * direct[n - i] for i, p in enumerate(recurrence.coefficients()))
    assert ("guess" in repr(recurrence)) is not proved and S.terms(60)[:48] == direct


@pytest.mark.parametrize("name", NAMED_SERIES)
def test_the_named_series(name):
    assert CombinatorialSequence(ogf=f"g(x), g(x) the g.f. of {name}").terms(6) == PUBLISHED[name]


@pytest.mark.parametrize("name", [name for name, numbers in NAMED.items() if numbers.recurrence])
def test_the_recurrences_of_the_named_numbers(name):
    numbers, ring = NAMED[name], polygen(ZZ).parent()
    for n in map(ZZ, range(2, 30)):
        assert not sum(ring(p)(n) * numbers.value(n - i) for i, p in enumerate(numbers.recurrence))


def test_the_formula_of_the_user_is_kept():
    S = CombinatorialSequence(ogf="tan(x)")
    assert str(S.ordinary_series(closed_form=True)) == "tan(z)" and "tan(z)" in str(S.summary())


def test_a_recurrence_that_is_not_linear():
    S = CombinatorialSequence([1] * 4, recurrence="a(n) = (a(n-1)*a(n-3) + a(n-2)^2)/a(n-4)")
    assert S.terms(10)[4:] == [2, 3, 7, 23, 59, 314] and "a(n-4)" in repr(S.recurrence())  # A006720


@pytest.mark.parametrize(
    ("keyword", "text"),
    [
        ("term", "Sum_{k>=0} n^k/k!"),
        ("term", "[n/2]"),
        ("term", "n^2 if n is odd"),
        ("term", "A123456(n)"),
        ("term", "__import__('os').getcwd()"),
        ("term", "1/(n - 1)"),
        ("ogf", "c(x)^2"),
        ("ogf", "1/(1 - x"),
        ("equation", "A(x)^2 = 1 + x"),
        ("recurrence", "a(n) = a(n-1) + a(n-2)"),
    ],
)
def test_text_that_defines_no_one_sequence_is_refused(keyword, text):
    with pytest.raises(ValueError) as caught:
        CombinatorialSequence(**{keyword: text})
    assert not isinstance(caught.value, NotKnown)


def test_an_equation_of_high_degree_has_terms_and_a_summary(monkeypatch):
    monkeypatch.setattr(
        AlgebraicSeries, "linear_equation", property(lambda _: pytest.fail("derived"))
    )
    S = CombinatorialSequence(equation="A(x) = 1 + x*(1 + x*A(x)^5)^6")
    assert S.terms(200)[:5] == [1, 1, 6, 45, 410]  # A137974
    assert "Equation: " in str(S.summary()) and "recurrence, see recurrence()" in str(S.summary())
