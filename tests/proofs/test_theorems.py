"""Proved fractions and Hankel products, against Sage's own series and determinants."""

import json
from dataclasses import replace
from functools import cache

import pytest
import referee
from referee import is_zero, put, read
from sage.all import (
    QQ,
    SR,
    ZZ,
    arcsin,
    arctan,
    bessel_J,
    binomial,
    catalan_number,
    cos,
    cot,
    dumps,
    e,
    exp,
    factorial,
    function,
    gamma,
    kronecker_delta,
    latex,
    loads,
    log,
    matrix,
    pi,
    polygen,
    prod,
    rising_factorial,
    sec,
    sin,
    sqrt,
    tan,
    tanh,
    var,
)

from sage_motzkin import ContinuedFraction, JacobiFraction, recognize
from sage_motzkin.cli import main
from sage_motzkin.definitions.elementary_series import coefficients
from sage_motzkin.definitions.function_algebra import is_identically_zero
from sage_motzkin.proofs.sources.source_input import given_source

a, b, n, t, x, y, z = var("a b n t x y z")
F, POINT = function("F"), {a: QQ(7) / 3, b: QQ(19) / 5, y: QQ(-2) / 7}
#: The keyword and the formula, and for an equation its terms by another formula.
CASES = {
    "tan": ("ogf", tan(x)),
    "tanh": ("ogf", tanh(x) / x),
    "exp": ("ogf", exp(x)),
    "log": ("ogf", log(1 + x)),
    "arctan": ("ogf", arctan(x)),
    "power": ("ogf", (1 + x) ** a),
    "Hilbert": ("term", 1 / (n + 1)),
    "Catalan": ("term", binomial(2 * n, n) / (n + 1)),
    "central": ("term", binomial(2 * n, n)),
    "Motzkin": ("equation", F(x) == 1 + x * F(x) + x**2 * F(x) ** 2,
                lambda m: sum(binomial(m, 2 * i) * catalan_number(i) for i in range(m + 1))),
    "Delannoy": ("ogf", 1 / sqrt(1 - 6 * x + x**2)),
    "ternary": ("term", binomial(3 * n, n) / (2 * n + 1)),
    "ternary equation": ("equation", F(x) == 1 + x * F(x) ** 3, lambda m: binomial(3 * m, m) / ZZ(2 * m + 1)),
    "factorials": ("equation", F(x) == 1 + x * F(x) + x**2 * F(x).diff(x), factorial),
    "rising": ("term", rising_factorial(a, n)),
    "Gauss": ("term", rising_factorial(a, n) / rising_factorial(b, n)),
    "Bell": ("egf", exp(y * (exp(x) - 1))),
    "Euler": ("egf", 2 * exp(y * x) / (exp(x) + 1)),
    "Hermite": ("egf", exp(2 * y * x - x**2)),
    "secant power": ("egf", sec(x) ** a),
    "secant": ("egf", sec(x)),
    "Bernoulli": ("egf", x / (exp(x) - 1)),
    "Genocchi": ("egf", x * tan(x / 2)),
    "cube roots": ("egf", 1 / (cos(sqrt(3) * x / 2) - sin(sqrt(3) * x / 2) / sqrt(3)) ** 2),
}  # fmt: skip


def recognized(keyword, formula):
    return recognize(**{keyword: formula}, variable=n if keyword == "term" else x)


@cache
def match(name):
    return recognized(*CASES[name][:2])[0]


@cache
def true_terms(name, N=30):
    """Return the terms with numbers for the parameters, by Maxima or by the definition."""
    keyword, formula, *other = CASES[name]
    if other:
        return [QQ(other[0](m)) for m in range(N)]
    if keyword == "term":
        return [
            QQ(formula.subs(POINT).subs(n=m).simplify_full())
            if formula.has(a)
            else QQ(formula.subs(n=m))
            for m in range(N)
        ]
    series = formula.subs(POINT).taylor(x, 0, N)
    return [
        QQ(series.coefficient(x, m)) * (factorial(m) if keyword == "egf" else 1) for m in range(N)
    ]


def at_the_point(value):
    value = SR(value).subs(POINT)
    return QQ(value.unhold() if "product" in str(value) else value)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.sampled(2)
def test_terms_and_determinants(name):
    m, terms = match(name), true_terms(name)
    assert m.proved and repr(m).endswith("; proved") and loads(dumps(m)).proved
    assert [*map(at_the_point, m.terms(30))] == terms
    shift = next(i for i, c in enumerate(terms) if c)
    product = m.hankel_determinant(n, shift)
    for size in range(8):
        true = matrix(QQ, size + 1, size + 1, lambda i, j: terms[i + j + shift]).det()
        assert at_the_point(product.subs(n=size)) == true
        assert size > 3 or at_the_point(m.hankel_determinant(size, shift)) == true


@pytest.mark.parametrize("name", CASES)
@pytest.mark.sampled(2)
def test_a_referee_checks_the_printed_proof(name):
    proof, (keyword, *_) = str(match(name).proof()), CASES[name]
    assert proof.startswith("Theorem") and r"\cfrac" in latex(match(name).proof())
    letter, before, whole, R, equation, later = referee.check_fraction(proof)
    # The equation of F is a multiple of that of the first tail, in the variable of the fraction.
    series = whole if letter == "F" else put(read(before[1]), "G", whole)
    inner = z if letter == "F" else read(before[1]).find(function("G")(SR.wild()))[0].operands()[0]
    X = function("X")
    tail = put(R, "X", X(z)).subs({X(z).diff(z): var("slope")}).subs(z=inner)
    ours = put(equation, "F", series)
    slopes = (X(inner).diff(z) / inner.diff(z), X(z).diff(z))
    ours = ours.subs({slope: var("slope") for slope in slopes})
    unknown = (
        var("slope")
        if tail.has(var("slope"))
        else next(
            (c for c in tail.find(X(SR.wild())) if c.operands()[0].denominator().has(z)), None
        )
    )
    if unknown is not None:
        named, other = (y.subs({unknown: var("w")}) for y in (tail, ours))
        assert is_zero(other.subs(w=-named.subs(w=0) / named.diff(var("w"))))
    else:
        quotient = (
            ours.subs({X(inner): var("w")}).numerator() / tail.subs({X(inner): var("w")})
        ).simplify_rational()
        assert not quotient.denominator().has(var("w"))

    given = referee.displayed(proof)[0]
    if keyword == "ogf":
        assert put(equation, "F", read(given[1])).simplify_full().is_trivial_zero()
    elif keyword == "egf":
        residual = put(read(later[0][0]), "E", read(given[1]), t).subs(POINT)
        assert residual.exponentialize().canonicalize_radical().is_trivial_zero()
    elif keyword == "term":
        term, called = read(given[1]), given[0].partition("(")[0]
        residual = read(later[-2][0], **{called: lambda m: term.subs(n=m)})
        assert (residual / term).simplify_full().is_trivial_zero()
    # Every other displayed equation holds for the true series.
    true = sum(c * z**i for i, c in enumerate(true_terms(name)))
    exponential = sum(c * t**i / factorial(i) for i, c in enumerate(true_terms(name)))
    values = {"F": true}
    for left, right in [(str(equation), "0"), *later[:-1]]:
        if left == "U(z)":
            values["U"] = put(read(right), "F", true)
        elif "n" not in left.replace("sin", "") and "G" not in left:
            residual = (read(left) - read(right)).subs(POINT)
            for symbol, value in values.items():
                residual = put(residual, symbol, value)
            residual, variable = put(residual, "E", exponential, t), t if "E" in left else z
            assert residual.taylor(variable, 0, 12).is_trivial_zero()


@pytest.mark.parametrize("place", [3, 40, 400])
@pytest.mark.parametrize("name", [*CASES][:20])
def test_one_changed_coefficient_is_never_proved_with_the_old_fraction(name, place):
    keyword, formula, *_ = CASES[name]
    if keyword == "term":
        changed = formula + binomial(n, place) * binomial(place, n)
    else:
        changed = (
            formula + x**place
            if keyword != "equation"
            else formula.lhs() == formula.rhs() + x**place
        )
    source, _ = given_source(keyword, changed, n if keyword == "term" else x, (), 0)
    old = replace(match(name), source=source)
    assert not old.proved and "not proved" in repr(old)


@pytest.mark.parametrize(
    "source",
    [{"ogf": exp(x) + x**400}, {"egf": exp(exp(x) - 1) + x**400}, {"equation": F(x) == 1 + x * F(x) ** 2 + x**400},
     {"term": factorial(n) * (1 + kronecker_delta(n, 400))}, {"term": binomial(2 * n, n) * sqrt((2 * n - 601) ** 2) / (601 - 2 * n)},
     {"equation": (x * F(x).diff(x) - 400 * F(x)) * (1 - x) + 400 == x * F(x)}, {"ogf": bessel_J(1, x) / bessel_J(0, x)}],
    ids=str,
)  # fmt: skip
def test_a_guess_says_why(source):
    (m, *others) = recognize(**source)
    assert not m.proved and not any(other.proved for other in others)
    assert "It is not proved: " in repr(m.summary()) and str(m.proof()).startswith("Assume")


@pytest.mark.parametrize(
    "source",
    [{"ogf": x * cot(x)}, {"ogf": tan(sqrt(x)) / sqrt(x)}, {"ogf": tan(x + pi / 4)}, {"ogf": "x^3/(1 - x - x^2 - x^3 - x^4)"},
     {"ogf": 1 / (1 - polygen(QQ))}, {"ogf": arcsin(x) / sqrt(1 - x**2)}, {"egf": exp(exp(x)) / e}, {"egf": exp(x) - 1, "offset": 1},
     {"egf": exp(1 - sqrt(1 - 2 * x)) / sqrt(1 - 2 * x)}, {"term": 1 / n, "offset": 1}, {"term": binomial(-3, n)}, {"term": binomial(12, n)},
     {"term": gamma(n + QQ(1) / 3) / gamma(QQ(1) / 3)}, {"term": n**2 + 2**n}, {"term": 3 * binomial(2 * n + 2, n) / (n + 3)},
     {"equation": F(x).diff(x) == 1 + F(x) ** 2, "terms": [0]}, {"equation": (F(x) - 1 - x * F(x) ** 2) ** 2 == 0}],
    ids=str,
)  # fmt: skip
def test_other_formulas_are_proved(source):
    m = recognize(**source)[0]
    assert m.proved and "are equal" in " ".join(str(m.proof()).split())
    if "term" in source:
        assert all(
            (source["term"].subs(n=i) - m.term(i)).simplify_full().is_trivial_zero()
            for i in (2, 15)
        )


@pytest.mark.parametrize(
    ("source", "error", "words"),
    [({"terms": tan(x)}, TypeError, "ogf=, egf=, term="), ({}, TypeError, "give one"), ({"ogf": x, "egf": x}, TypeError, "give one"),
     ({"terms": [1], "ogf": x}, TypeError, "give one"), ({"ogf": (1 + y) ** a}, ValueError, "variable="), ({"ogf": 1 / x}, ValueError, "pole"),
     ({"ogf": log(x)}, ValueError, "singular"), ({"ogf": x ** (QQ(1) / 3)}, ValueError, "root"), ({"ogf": 0.5 / (1 - x)}, ValueError, "float"),
     ({"ogf": exp(1 + x)}, ValueError, "not rational"), ({"ogf": abs(x)}, ValueError, "first terms"), ({"ogf": len}, TypeError, "symbolic"),
     ({"term": 1 / n}, ValueError, "later offset"),
     ({"equation": F(x) == x + F(x) ** 2}, ValueError, "several solutions"), ({"equation": F(x) == 1 + x * F(x) ** 2, "terms": [2]}, ValueError, "no solution"),
     ({"equation": F(x).diff(x, 2) == F(x)}, ValueError, "first derivative"), ({"equation": x == 1}, ValueError, "unknown function"),
     ({"ogf": "__import__('os')"}, ValueError, "no formula"), ({"term": "9^9^9"}, ValueError, "limit"), ({"term": "10^10!"}, ValueError, "limit")],
    ids=str,
)  # fmt: skip
def test_refusals(source, error, words):
    with pytest.raises(error, match=words):
        recognize(**source)


@pytest.mark.parametrize(
    "name",
    [
        "sin",
        "cos",
        "tan",
        "sec",
        "sinh",
        "tanh",
        "sech",
        "arcsin",
        "arccos",
        "arctan",
        "arcsinh",
        "arctanh",
        "exp",
        "log",
    ],
)
@pytest.mark.parametrize("start", [0, QQ(1) / 2])
def test_expansions_against_derivatives(name, start):
    f = SR(read(f"{name}({start + (name == 'log')} + x + a*x^2)"))
    found, derivative = coefficients(f, x, 5), f
    for i in range(5):
        assert abs((SR(found[i]) * factorial(i) - derivative.subs(x=0)).subs(a=2).n(100)) < 1e-20
        derivative = derivative.diff(x)


@pytest.mark.parametrize(
    ("expression", "truth"),
    [(sin(2 * x) - 2 * sin(x) * cos(x), True), (sin(x / 2) ** 2 - (1 - cos(x)) / 2, True), (sin(3 * arcsin(x)) - 3 * x + 4 * x**3, True),
     (4**n - 2 ** (2 * n), True), (gamma(a + 2) - (a**2 + a) * gamma(a), True), (sqrt((x - 1) ** 2) - x + 1, False),
     (sqrt(x - 1) * sqrt(x - 2) - sqrt(x**2 - 3 * x + 2), False), (sin(x) - tan(x), False), ((-1) ** n - 1, False), (sqrt(2) * sqrt(3) - sqrt(5), False)],
    ids=str,
)  # fmt: skip
def test_the_zero_test(expression, truth):
    assert is_identically_zero(expression) is truth


@pytest.mark.parametrize(
    ("J", "shifts"),
    [(JacobiFraction("2k + 1", "k^2", mass=3), range(4)), (JacobiFraction(0, "cycle(2, 3, 5)"), [0]), (JacobiFraction.from_stieltjes("2^k"), range(3)),
     (JacobiFraction(0, "k"), [0, 2]), (JacobiFraction(1, "7 for k < 4; cycle(k, 2) otherwise"), [0]), (JacobiFraction([1, 2, 3], [4, 5]), [0]),
     (JacobiFraction(1, "5 for k < 3; 2 otherwise"), [0]), (JacobiFraction(0, "k*(4 - k)"), [0])],
    ids=str,
)  # fmt: skip
def test_products_of_a_jacobi_fraction(J, shifts):
    for shift in shifts:
        product, W = J.hankel_determinant(n, shift), J.moments(20)
        for size in range(7):
            true = matrix(
                QQ, size + 1, size + 1, [W[i + shift :][: size + 1] for i in range(size + 1)]
            ).det()
            assert at_the_point(product.subs(n=size)) == true


def test_a_product_before_the_reading_or_the_shift_that_has_one():
    m, terms = recognize(ogf=x / log(1 + x))[0], coefficients(x / log(1 + x), x, 12)
    for shift in (1, 2):
        assert (
            at_the_point(m.hankel_determinant(n, shift).subs(n=3))
            == matrix([terms[i + shift :][:4] for i in range(4)]).det()
        )
    with pytest.raises(ValueError, match="shift=1 has one"):
        match("tan").hankel_determinant(n)
    with pytest.raises(ValueError, match=r"hankel_transform\(1\) may have a recurrence"):
        JacobiFraction(1, "k").hankel_determinant(n, 1)
    fountains = ContinuedFraction("z^k").terms(30)
    assert (
        recognize(fountains)[0].hankel_determinant(6, 1)
        == matrix(7, 7, lambda i, j: fountains[i + j + 1]).det()
    )


def test_ternary_trees_count_symmetric_alternating_sign_matrices():
    assert [match("ternary").hankel_determinant(size, 1) for size in range(5)] == [
        1,
        3,
        26,
        646,
        45885,
    ]  # A005156
    assert "product" not in str(match("Delannoy").hankel_determinant(n))


def test_a_parameter_in_the_scale_of_a_complex_shift():
    m = recognize(egf=a * sec(x), variable=x)[0]
    assert (
        m.proved and m.functional_equation().has(a) and prod(m.terms(3)[::2]) == m.terms(1)[0] ** 2
    )


def test_the_command(capsys):
    assert main(["info", "--term", "(2n)!/n!", "--format", "json", "--proof"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (
        answer["proved"] and answer["proof"].startswith("Theorem") and "Product" in answer["hankel"]
    )
    assert main(["info", "--egf", "exp(a*(e^t - 1))"]) == main(["info", "--ogf", "-log(1-x)"]) == 0
    assert capsys.readouterr().out.count("All this is proved.") == 2
    assert main(["info", "--ogf", "sin(x)"]) == 0 and main(["info", "--ogf", "x", "1,2,3"]) == 2


def test_the_coefficients_below_the_offset_are_dropped():
    assert recognize(ogf=1 / sqrt(1 - 4 * x), offset=2)[0].terms(3) == [6, 20, 70]
