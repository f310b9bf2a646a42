"""
What a release answers and saves, for many objects and questions

To write the file of a release, run this once with that release importable:

    python release_answers.py fixtures/0.3-answers.json.gz
"""

import gzip
import json
import sys
import warnings
from base64 import b64encode
from fractions import Fraction
from functools import cache

import numpy
import sage.all

import sage_motzkin

WEIGHTS = """
    2 | -3 | QQ((1, 3)) | Fraction(2, 5) | 0.5 | RR(1.25) | sqrt(2) | pi | 0.5*pi | sqrt(2) + 0.1 | a | a*k + 1
    k + 1 | k**2 + 1 | 1/(k + 1) | 1.5/(k + 1) | 0.5**k | 2**k | factorial(k) | binomial(k + 2, 2) | factorial
    "k + 1" | "2k + 3" | "k(k+1)/2 + 1" | "1/(k+1)" | "q^k" | "0.25" | "3^k" | "p k + q" | "(k+1)^2/(2k+1)"
    "floor(k/2) + 1" | "min(k, 3) + 1" | "[k+1]_q" | "cycle(1, 2, 3)" | "k % 3 + 1" | "abs(k - 2) + 1"
    ZZ["k"]([1, 2]) | QQ["q"].gen() | GF(7)(3) | numpy.int64(3) | numpy.float64(0.75) | QuadraticField(5).gen()
    [*range(1, 20)] | tuple(range(2, 30)) | numpy.arange(1, 20) | vector(range(1, 20))
    (lambda h: h + 2) | (lambda h: 1 if h < 2 else 3) | (lambda h, extra=None: h + 1 if extra is None else 5)
"""
RATES = """
    2 | 0.3 | "0.5" | QQ((7, 2)) | sqrt(2) | "k + 1" | "1/(k + 1)" | 0.1*k + 1 | [1, 2, 3, 0] | "3 - k"
    "k(9 - k)/5 + 1/(k+1)" | "10*0.9^k" | (lambda j: 2*j + 1) | (lambda j: min(j + 1, 3)) | numpy.float64(1.5)
"""
DEATHS = '"4k" | "k - k^2/1000" | "1/(k-1000)^2" | (lambda j: 5*min(j, 2))'
SEQUENCES = """
    catalan_number(n) | factorial(n) | bell_number(n) | fibonacci(n + 1) | 3*2**n | binomial(2*n, n)
    euler_number(2*n) | 2**binomial(n, 2) | binomial(n, n//2) | QQ((1, n + 1)) | (2*n + 1).multifactorial(2)
"""
FRACTIONS = """
    "z" | "ceil(k/2)*z" | "k*z", "1 - z" | "-z^k" | "cycle(z^2, z)" | "z^2", "2k + 1", mass="z"
    "k*z^2", "1 - (k+1)*z" | ["z", "2z", "3z"] | "k*q*z", "1 - k*z"
"""
FORMULAS = """
    ogf=tan(x) | ogf="1/sqrt(1-4x)" | ogf="(1-sqrt(1-4x))/(2x)" | ogf=log(1 + x) | ogf="x/(1-x-x^2)"
    ogf=(1 + x)**a, variable=x | egf="exp(exp(x) - 1)" | egf=sec(x) | term="1/(n+1)" | term="n!", offset=1
    term="binomial(3n, n)/(2n+1)" | equation=function("F")(x) == 1 + x*function("F")(x)**2
"""
#: What is asked of a match and of a fraction. The wording of summaries and proofs is not promised.
SEQUENCE_QUESTIONS = """
    x, x.terms(8), x.term(12) | x.functional_equation() | x.ordinary_series(closed_form=True)
    x.recurrence(), x.recurrence().coefficients() | x.term_formula() | x.asymptotics()
"""


def options(text):
    return [
        word.strip() for line in text.splitlines() for word in line.split(" | ") if word.strip()
    ]


def cases():
    """Yield the text of an object, and that of a question about it as ``x``."""
    for w in options(WEIGHTS):
        yield f"StepWeights({w}, 1, 2)", "[x.up(h) for h in range(5)]"
        yield f"StepWeights(1, {w}, 2).shift(1)", "WeightedMotzkinPaths(x).returns(5)"
        yield f"WeightedMotzkinPaths(StepWeights(2, 1, {w}))", "x.triangle(4)"
        yield f"AffineWeights(up={w}, down=1)", "x.parameters()"
        yield f"JacobiFraction(1, {w})", "x.moments(5), x.hankel_determinant(2)"
    for birth in options(RATES):
        for death in options(DEATHS):
            process = f"BirthDeathProcess(birth={birth}, death={death})"
            yield process, "round(float(x.probability(1, '0.01')), 12)"
            yield process, "round(float(x.stationary_probability(1)), 12)"
    for term in options(SEQUENCES):
        terms = f"[{term} for n in srange(ZZ(14))]"
        yield f"recognize({terms})[0]", "x.terms(17)"
        yield f"JacobiFraction.from_moments({terms})", "x.moments(8)"
        yield f"recognize({terms}, offset=1)[0]", "x.fraction(), x.hankel_determinant(3, 1)"
    fractions = [f"ContinuedFraction({arguments})" for arguments in options(FRACTIONS)]
    matches = [f"recognize({arguments})[0]" for arguments in options(FORMULAS)]
    for source in fractions + matches:
        for question in options(SEQUENCE_QUESTIONS):
            yield source, question
    for source in fractions:
        yield source, "round(float(x(QQ((-1, 10)))), 12), x.convergent(2)"
        yield f"{source}.summary()", "str(x).splitlines()[0]"
    for source in matches:
        yield f"{source}.proof()", "str(x).startswith('Theorem')"


@cache
def names():
    symbols = {"k": sage.all.var("k"), "a": sage.all.var("a"), "Fraction": Fraction, "numpy": numpy}
    plain = {"round": round, "min": min}
    return vars(sage.all) | vars(sage_motzkin) | symbols | plain


def evaluated(text, x=sage.all.x):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return eval(text, names() | {"x": x})


def recorded(source, question):
    """Return what the importable release does, or ``None`` if it refuses."""
    try:
        x = evaluated(source)
        record = {"object": source, "question": question, "answer": repr(evaluated(question, x))}
    except (ValueError, TypeError, AttributeError, LookupError, NameError):
        return None
    if "lambda" not in source:
        record["saved"] = b64encode(sage.all.dumps(x)).decode()
    return record


if __name__ == "__main__":
    records = [*filter(None, (recorded(*case) for case in cases()))]
    with gzip.open(sys.argv[1], "xt", encoding="utf-8") as file:
        json.dump(records, file, indent=0)
    print(len(records), "answers")
