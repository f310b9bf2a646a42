import re

import pytest
from sage.all import SR, binomial, exp, factorial, gamma, pi, sqrt, var

from sage_motzkin._support.typesetting import written

n, q, z = var("n q z")


@pytest.mark.parametrize(
    ("x", "text"),
    [
        ((1 - sqrt(1 - 4 * z)) / (2 * z), "(1 - sqrt(1-4*z))/(2*z)"),
        (-(n - 21) / (n + 1), "(21-n)/(n+1)"),
        (-1 / (z - 1) ** 3, "1/(1-z)^3"),
        (-(n + 1) * z / 2, "-z*(n+1)/2"),
        (n / 2 + SR(1) / 2, "(n+1)/2"),
        ((1 - 9 * z) ** (SR(-1) / 3), "(1-9*z)^(-1/3)"),
        (factorial(2 * n) / factorial(n) ** 2 / 3, "(2*n)!/(3*n!^2)"),
        ((SR(1) / 4) ** n * binomial(2 * n, n), "binomial(2*n, n)/4^n"),
        ((-3) ** n * (SR(2) / 3) ** (n + 1), "(-3)^n*(2/3)^(n+1)"),
        (4**n / sqrt(pi) / gamma(SR(1) / 3), "4^n/(sqrt(pi)*gamma(1/3))"),
        ((q**n) ** q * exp(-z) - 1, "(q^n)^q*exp(-z) - 1"),
        (1 / (1 / (1 + z) + 2), "1/(2 + 1/(1+z))"),
    ],
    ids=str,
)
def test_the_text_reads_back(x, text):
    shown = written(x, rising=["z"])
    assert shown == text
    point = {n: 7, q: SR(3) / 2, z: SR(1) / 11}
    assert abs((SR(shown).subs(point) / x.subs(point)).n(100) - 1) < 1e-25
    typeset = written(x, typeset=True, rising=["z"])
    assert typeset.count("{") == typeset.count("}") and not re.search(r"\*|\}\{1\}", typeset)
