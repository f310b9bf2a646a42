"""Verdicts on claims, against the terms themselves."""

import pytest
from sage.all import function, latex, var

from sage_motzkin import CombinatorialSequence, JacobiFraction, NotKnown

n, a = var("n"), function("a")
CATALAN = {"ogf": "(1 - sqrt(1 - 4x))/(2x)"}


@pytest.mark.parametrize(
    ("source", "coefficients"),
    [
        (CATALAN, [n + 1, 2 - 4 * n]),
        ({"ogf": "1/(1 - 5x*c(x)), c(x) the g.f. of A000108"}, [4 * n, 24 - 41 * n, 100 * n - 150]),
        ({"egf": "exp(x/(1 - x))"}, [1, 1 - 2 * n, (n - 1) * (n - 2)]),
        ({"egf": "exp(-x)/(1 - x)"}, [1, 1 - n, 1 - n]),
        ({"term": "n! + 2^n"}, [n - 3, 4 + n - n**2, 2 * (n - 1) * (n - 2)]),
        (
            {"equation": "A(x) = 1 + x*A(x)^3"},
            [2 * n * (2 * n + 1), -3 * (3 * n - 1) * (3 * n - 2)],
        ),
        ({"recurrence": "a(n) = n*a(n-1) + 1, a(0) = 1"}, [1, -n - 1, n - 1]),
        ({"ogf": "1/(1 - x) + x^30"}, [1, -1]),
    ],
    ids=str,
)
def test_a_true_claim_and_each_change_of_it(source, coefficients):
    S = CombinatorialSequence(**source)
    terms, order = S.terms(60), len(coefficients) - 1

    def failures(claim):
        values = (
            sum((c + 0 * n).subs(n=m) * terms[m - i] for i, c in enumerate(claim))
            for m in range(order, 60)
        )
        return [m for m, value in enumerate(values, order) if value]

    def verdict(claim):
        return S.verify(sum(c * a(n - i) for i, c in enumerate(claim)) == 0)

    true = verdict(coefficients)
    assert true and true.start == max(failures(coefficients), default=order - 1) + 1 < 40
    assert "Proof." in str(true.proof()) and latex(true.proof())
    for i in range(order + 1):
        changed = [c + 3 * (j == i) for j, c in enumerate(coefficients)]
        assert not verdict(changed) and verdict(changed).counterexample == failures(changed)[0]


def test_two_sequences_that_differ_far_out():
    S = CombinatorialSequence(**CATALAN)
    assert S.verify(CombinatorialSequence(term="(2n)!/(n!*(n+1)!)"))
    assert S.verify(JacobiFraction.from_stieltjes(1))
    other = CombinatorialSequence(ogf="(1 - sqrt(1 - 4x))/(2x) + x^100/(1 - x)")
    assert not S.verify(other) and S.verify(other).counterexample == 100


def test_a_claim_that_the_first_terms_cannot_decide():
    S = CombinatorialSequence(term="Sum_{k=0..n} C(n,k)^2")
    with pytest.raises(NotKnown, match="nothing can be proved"):
        S.verify("n*a(n) = 2*(2n - 1)*a(n-1)")


@pytest.mark.parametrize("claim", ["a(n) = ", "__import__('os')", "b(n) = a(n-1)", 7])
def test_text_that_is_no_claim(claim):
    with pytest.raises((ValueError, TypeError)) as caught:
        CombinatorialSequence(**CATALAN).verify(claim)
    assert not isinstance(caught.value, NotKnown)
