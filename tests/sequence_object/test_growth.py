"""Asymptotic expansions and estimated constants, against distant terms."""

import pytest
from sage.all import e, pi, sqrt, var

from sage_motzkin import CombinatorialSequence, NotKnown

n = var("n")


@pytest.mark.parametrize(
    "source",
    [
        {"term": "binomial(3n, n)/(2n + 1)"},
        {"term": "(2n)!/n!"},
        {"term": "binomial(n, floor(n/2))"},
        {"term": "Catalan(n - 1)", "offset": 1},
        {"ogf": "(1 - x - sqrt(1 - 2x - 3x^2))/(2x^2)"},
        {"ogf": "x^3/sqrt(1 - 6x + x^2)"},
        {"ogf": "1/sqrt(1 - 2x^2 - 3x^4)"},
        {"ogf": "(1 + x)^(1/3)/(1 - 4x)^(1/3)"},
        {"ogf": "1/(1 - 4x) + 1/sqrt(1 - 4x)"},
        {"ogf": "1/sqrt(1 - 2x) + 3*sqrt(1 + 2x)"},
        {"equation": "A(x) = 1/(1 - x) + x*A(x)^3"},
    ],
    ids=str,
)
def test_each_order_of_an_expansion_gains_a_power_of_n(source):
    S = CombinatorialSequence(**source)
    for order in (1, 3):
        expansion = S.asymptotics().expansion(order)
        near, far = (abs((expansion.subs(n=m) / S.term(m)).n(300) - 1) for m in (400, 1600))
        assert far < 10 * 1600.0 ** (-order) / 40 and far < near / 4 ** (order + 0.4)


def test_an_estimated_constant_says_so():
    growth = CombinatorialSequence(term="Sum_{k=0..n} C(n,k)^3").asymptotics()
    assert "numerical estimate" in repr(growth)
    published = 2 * 8**n / (sqrt(3) * pi * n)  # A000172
    assert abs((growth.leading_term() / published).subs(n=50).n() - 1) < 1e-7
    with pytest.raises(NotKnown, match="further terms"):
        growth.expansion(1)
    growth = CombinatorialSequence([1, 2], recurrence="a(n) = (2n-1)*a(n-1) + a(n-2)").asymptotics()
    published = e * sqrt(2) * (2 * n / e) ** n  # A001515
    assert abs((growth.leading_term() / published).subs(n=10**4).n() - 1) < 1e-4
