"""Guesses from a list of terms, and the report when there is none."""

import pytest
from sage.all import QQ, ZZ, binomial, dumps, loads, lucas_number1, nth_prime, var

from sage_motzkin import CombinatorialSequence, NotKnown, WeightedMotzkinPaths

MOTZKIN = WeightedMotzkinPaths().returns(50)
k = var("k")


@pytest.mark.parametrize(
    ("term", "given"),
    [
        (lambda n: sum((binomial(n, j) * binomial(n + j, j)) ** 2 for j in range(n + 1)), 20),
        (lambda n: sum(binomial(n, j) ** 3 for j in range(n + 1)), 20),
        (
            lambda n: sum(binomial(n, j) * binomial(3 * j, j) / (2 * j + 1) for j in range(n + 1)),
            24,
        ),
        (lambda n: sum(QQ((1, j + 1)) for j in range(n + 1)), 16),
        (lambda n: (n % 2 == 0) * sum(binomial(n // 2, j) ** 3 for j in range(n + 1)), 40),
        (
            lambda n: sum(binomial(n // 2, j) ** 3 for j in range(n + 1)) * (n % 2 == 0 or n == 3),
            50,
        ),
        (lambda n: sum(binomial(n, j) ** 2 * k**j for j in range(n + 1)), 16),
    ],
)
@pytest.mark.parametrize("offset", [0, 3])
def test_a_guess_continues_the_terms_and_says_that_it_is_one(term, given, offset):
    terms = [term(ZZ(n)) for n in range(offset, offset + given + 10)]
    S = CombinatorialSequence(terms[:given], offset)
    assert S.terms(len(terms)) == terms and S.term(offset + given + 9) == terms[-1]
    assert not S.proved and S.confirmed >= 3 and S.offset == offset
    for answer in (S, S.recurrence(), S.summary(), loads(dumps(S))):
        assert "guess" in repr(answer) and f"{S.confirmed} terms" in repr(answer)
    with pytest.raises(NotKnown, match="nothing can be proved"):
        S.verify(S.recurrence())


def test_terms_with_no_equation():
    S = CombinatorialSequence([nth_prime(i) for i in range(1, 31)])
    assert S.confirmed == 0 and not S.proved and S.terms(3) == [2, 3, 5]
    assert "was found in 30 terms" in str(S.summary()) and "more terms" in str(S.summary())
    for question in (lambda: S.terms(31), S.recurrence, S.fraction, S.proof):
        with pytest.raises(NotKnown):
            question()


@pytest.mark.parametrize(
    ("terms", "index", "cause"),
    [
        ([ZZ(float(x)) for x in MOTZKIN], 39, "floating-point"),
        ([(lucas_number1(i, 2, -1) + 2**31) % 2**32 - 2**31 for i in range(40)], 26, "32-bit"),
        ([x + 90 * (i == 17) for i, x in enumerate(MOTZKIN[:24])], 17, "typing error"),
        (MOTZKIN[:17] + MOTZKIN[18:25], 17, "missing"),
    ],
    ids=["floats", "overflow", "typing error", "missing term"],
)
def test_terms_that_go_wrong(terms, index, cause):
    report = str(CombinatorialSequence(terms).summary())
    assert f"a({index}) does not fit" in report and cause in report


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({}, TypeError, "give one of"),
        ({"terms": []}, ValueError, "empty"),
        ({"terms": [1, 2], "ogf": "x"}, TypeError, "give one of"),
        ({"terms": [[1], [1, 1]]}, TypeError, "not rows"),
        ({"terms": "1/(1 - x)"}, TypeError, "ogf="),
        ({"terms": WeightedMotzkinPaths(), "offset": 2}, ValueError, "leave out the offset"),
    ],
)
def test_refusals(arguments, error, words):
    with pytest.raises(error, match=words):
        CombinatorialSequence(**arguments)


def test_the_zero_sequence():
    S = CombinatorialSequence([0] * 8)
    assert S.term(100) == 0 and S.confirmed == 8 and "a(n) = 0" in str(S.summary())
