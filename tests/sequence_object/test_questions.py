"""All five kinds of object answer the same questions, and give the same answers for one sequence."""

import pytest
from sage.all import binomial, catalan_number, factorial, matrix, var

from sage_motzkin import (
    CombinatorialSequence,
    ContinuedFraction,
    JacobiFraction,
    NotKnown,
    StepWeights,
    WeightedMotzkinPaths,
    recognize,
)

n, x = var("n x")


def kinds(rule, level, coupling, **formula):
    paths = WeightedMotzkinPaths(rule)
    return {
        "paths": paths,
        "match": recognize(**formula)[0],
        "fraction in z": ContinuedFraction(f"({coupling})*z^2", f"1 - ({level})*z"),
        "Jacobi fraction": JacobiFraction(level, coupling),
        "sequence": CombinatorialSequence(**formula),
        "sequence of the paths": CombinatorialSequence(paths),
    }


def motzkin(m):
    return sum(binomial(m, 2 * k) * catalan_number(k) for k in range(m // 2 + 1))


SEQUENCES = {
    motzkin: kinds(StepWeights(1, 1, 1), "1", "1", ogf="(1 - x - sqrt(1 - 2x - 3x^2))/(2x^2)"),
    factorial: kinds(StepWeights("k + 1", "2k + 1", "k + 1"), "2k + 1", "k^2", term="n!"),
}
QUESTIONS = {
    "terms": lambda S: S.terms(30),
    "term": lambda S: (S.term(200), S.term(1000, modulus=1009)),
    "ordinary_series": lambda S: S.ordinary_series()[:12],
    "closed ordinary series": lambda S: S.ordinary_series(closed_form=True).taylor(x, 0, 0),
    "exponential_series": lambda S: S.exponential_series()[:12],
    "functional_equation": lambda S: S.functional_equation(),
    "algebraic_equation": lambda S: S.algebraic_equation(),
    "recurrence": lambda S: S.recurrence(),
    "term_formula": lambda S: S.term_formula(),
    "asymptotics": lambda S: S.asymptotics().expansion(2),
    "fraction": lambda S: S.fraction().terms(12),
    "hankel_determinant": lambda S: (S.hankel_determinant(5, 1), S.hankel_determinant(n)),
    "hankel_transform": lambda S: S.hankel_transform(2).term_formula(),
    "family": lambda S: S.family(),
    "measure": lambda S: S.measure(),
    "verify": lambda S: S.verify("a(n) = n*a(n-1)"),
    "summary": lambda S: [
        line for line in str(S.summary()).splitlines() if line[:3] in "Ter Rec Han"
    ],
    "proof": lambda S: str(S.proof()).startswith("Theorem"),
    "JacobiFraction": lambda S: (JacobiFraction(S).levels(5), JacobiFraction(S).couplings(5)),
}
UNKNOWN = {(motzkin, "term_formula"), (factorial, "algebraic_equation")}


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("term", SEQUENCES, ids=["Motzkin", "factorials"])
def test_every_kind_gives_the_same_answer(term, question):
    answers = {}
    for kind, S in SEQUENCES[term].items():
        try:
            answers[kind] = repr(QUESTIONS[question](S))
        except NotKnown:
            answers[kind] = None
    assert len({*answers.values()}) == 1, answers
    assert (answers["paths"] is None) == ((term, question) in UNKNOWN)


@pytest.mark.parametrize("term", SEQUENCES, ids=["Motzkin", "factorials"])
def test_those_answers_are_right(term):
    S = SEQUENCES[term]["sequence"]
    assert S.terms(30) == [*map(term, range(30))] and S.term(200) == term(200)
    assert S.term(1000, modulus=1009) == term(1000) % 1009
    assert S.hankel_determinant(5, 1) == matrix(6, 6, lambda i, j: term(i + j + 1)).det()


def test_a_fraction_in_z_becomes_a_jacobi_fraction():
    assert JacobiFraction(ContinuedFraction("z")).moments(4) == [1, 1, 2, 5]


def test_the_summary_of_an_affine_rule_has_the_results_of_the_kernel_method():
    text = str(WeightedMotzkinPaths(StepWeights("k + 1", 0, "k + 3")).summary())
    assert all(f"\n{label}: " in text for label in ("Quotient", "Shifted floor", "Family"))
