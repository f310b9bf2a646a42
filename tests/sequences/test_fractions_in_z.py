"""Continued fractions in z, against enumeration, Sage's series and mpmath."""

from itertools import product
from random import Random

import mpmath
import pytest
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    ComplexBallField,
    I,
    catalan_number,
    dumps,
    exp,
    function,
    latex,
    loads,
    pi,
    polygen,
    prod,
    sqrt,
    var,
)
from sage.all import TestSuite as Suite

from sage_motzkin import (
    ContinuedFraction,
    JacobiFraction,
    StepWeights,
    WeightedMotzkinPaths,
    recognize,
)

z, Z = var("z"), polygen(ZZ, "z")


def from_the_bottom(c, d, N, mass=1):
    """Return terms by Sage's power series, given the numerators and denominators as functions."""
    x, tail = QQ[["z"]].gen(), 0
    for k in reversed(range(N + 1)):
        tail = (1 / (d(k, x) - c(k + 1, x) * tail + x.parent()(0, N))).add_bigoh(N)
    return (tail * (mass(x) if callable(mass) else mass)).padded_list(N)[:N]


FRACTIONS = {
    ("k*z", "1 - z"): (lambda k, x: k * x, lambda k, x: 1 - x),
    ("z^k", 1): (lambda k, x: x**k, lambda k, x: 1),
    ("-z^k", "1 - z^(k+1)"): (lambda k, x: -(x**k), lambda k, x: 1 - x ** (k + 1)),
    ("z^(k^2)", 1): (lambda k, x: x ** min(k * k, 99), lambda k, x: 1),
    ("cycle(z, z^2)", 1): (lambda k, x: x ** (1 + k % 2), lambda k, x: 1),
    ("z^2", "2k + 1"): (lambda k, x: x**2, lambda k, x: 2 * k + 1),
    ("z/(1 - k*z)", "2 + z"): (lambda k, x: x / (1 - k * x), lambda k, x: 2 + x),
    ("(4 - k)*z^k", "1 + z"): (lambda k, x: (4 - k) * x**k, lambda k, x: 1 + x),
    ("k*z^3", "-1"): (lambda k, x: k * x**3, lambda k, x: -1),
    ("2^k*z^4", "3 - k*z^2"): (lambda k, x: 2**k * x**4, lambda k, x: 3 - k * x**2),
}


@pytest.mark.parametrize("given", FRACTIONS, ids=str)
@pytest.mark.parametrize("mass", [1, "3z^2/(2 + z)"])
def test_terms_series_rule_and_manners(given, mass):
    f = ContinuedFraction(*given, mass=mass)
    expected = from_the_bottom(*FRACTIONS[given], 16, mass == 1 or (lambda x: 3 * x**2 / (2 + x)))
    assert f.terms(16) == expected == [*map(f.term, range(16))]
    assert [f.ordinary_series()[n] for n in range(16)] == expected
    assert QQ[["z"]](f.convergent(16)).padded_list(16) == expected
    assert f.term(15, modulus=10007) == GF(10007)(expected[15])
    assert "frac" in latex(f) and hash(loads(dumps(f))) == hash(f) and f != ContinuedFraction("z^9")
    Suite(f).run(raise_on_failure=True)
    if mass == 1 and "k^2" not in given[0]:
        total = sum(WeightedMotzkinPaths(loads(dumps(f.weights()))).returns(10))
        assert [x * expected[0] for x in QQ[["z"]](total).padded_list(5)] == expected[:5]


@pytest.mark.parametrize(
    "given",
    [("k*z", "1 - z"), ("z", "1 - z"), ("cycle(z, 2z^3)", "1 + z^2"), ("-2k*z", "1 + z", "z/(3 - z)"),
     ("z", "2 - z^2", "2 + 3z"), ([Z, Z**2], ["1 + z", 2, 3])],
    ids=str,
)  # fmt: skip
def test_equations_recurrences_and_far_terms_agree_with_the_terms(given):
    f = ContinuedFraction(*given)
    series = QQ["z"](f.terms(40))
    left = f.functional_equation().lhs()
    unknown = function("F")(z)
    left = left.subs({unknown.diff(z): SR(series.derivative())}).subs({unknown: SR(series)})
    assert QQ["z"](left.expand()).valuation() >= 39
    p, long = f.recurrence().coefficients(), f.terms(1600)
    assert long[:40] == series.padded_list(40) and f.term(1599) == long[-1]
    assert not any(sum(c(n) * long[n - i] for i, c in enumerate(p)) for n in (20, 1599))
    assert f.term(1599, 10007) == GF(10007)(long[-1])


def schroeder_total(n, fall, long_step):
    """Return the weight of the Schroeder paths of length 2n, by listing them."""
    total = 0
    for word in (w for size in range(n, 2 * n + 1) for w in product((1, 0, -1), repeat=size)):
        heights = [sum(word[:i]) for i in range(len(word) + 1)]
        if len(word) + word.count(0) == 2 * n and min(heights) == 0 == heights[-1]:
            steps = zip(word, heights)
            total += prod(fall(h) if s < 0 else 1 if s else long_step(h) for s, h in steps)
    return total


def test_a_t_fraction_counts_schroeder_paths():
    u, x = ZZ["u", "x"].gens()
    expected = [schroeder_total(n, lambda h: h * x, lambda h: h + u) for n in range(5)]
    assert ContinuedFraction("k*x*z", "1 - (k + u)*z").terms(5) == expected


@pytest.mark.parametrize("peak", [0, 1, "u", "u^k", "k + 2", lambda k: k % 2, [3] * 9])
@pytest.mark.parametrize("rule", [StepWeights(1, 1, 1), StepWeights("k + 1", 0, "k + z")], ids=str)
def test_peaks_against_the_listed_paths(rule, peak):
    M, weight = WeightedMotzkinPaths(rule), StepWeights(peak).up
    for n, term in enumerate(M.continued_fraction(peak).terms(8)):
        total = SR(0)
        for path in M.subset(n):
            steps = [*path]
            peaks = (i for i in range(n - 1) if steps[i : i + 2] == [1, -1])
            total += SR(path.weight()) * prod(SR(weight(sum(steps[:i]))) for i in peaks)
        assert (SR(term) - total).expand().is_trivial_zero()


@pytest.mark.parametrize(
    ("given", "rule"),
    [(("k*z^2", "1 - (k + 1)*z"), ("k + 1", "k + 1", 1)), (("z^2", "1 - z"), (1, 1, 1)),
     (("(k + a)*z^2", 1), ("k + 1 + a", 0, 1)), (("k^2*z^2", 1), ("k + 1", 0, "k + 1"))],
)  # fmt: skip
def test_a_fraction_of_jacobis_shape_answers_as_its_paths_do(given, rule):
    f, M = ContinuedFraction(*given), WeightedMotzkinPaths(StepWeights(*rule))
    ours, theirs = (repr(x.summary()).splitlines() for x in (f, M))
    theirs = [x for x in theirs if not x.startswith(("Quotient", "Shifted floor", "Family"))]
    assert ours[0] == theirs[0] and ours[2:] == theirs[2:] and f == M.continued_fraction()


def test_a_stieltjes_fraction_has_its_equation_in_z():
    assert (
        repr(ContinuedFraction("q^(k-1)*z").functional_equation())
        == "z*F(q*z)*F(z) - F(z) + 1 == 0"
    )
    assert ContinuedFraction("z").term(2**60 - 1, modulus=2) == 1
    assert ContinuedFraction([], ["1 - z - z^2"], "z").term(10**18, 1000) == 875


def test_the_ways_to_give_a_fraction_agree():
    k = var("k")
    f = ContinuedFraction("k*z", "1 - z")
    assert f == ContinuedFraction(k * z, 1 - z) == ContinuedFraction(ZZ["k", "z"]("k*z"), 1 - Z)
    for other in (lambda k: k * Z, lambda k: k * z, [h * Z for h in range(1, 9)]):
        assert ContinuedFraction(other, "1 - z").terms(9) == f.terms(9)
    assert ContinuedFraction(RR(2) * Z).terms(5) == [2**n * catalan_number(n) for n in range(5)]
    assert ContinuedFraction(sqrt(2) * z, 1 - z).terms(3)[2] == 5 + 3 * sqrt(2)


@pytest.mark.parametrize(
    ("given", "words"),
    [(("z + 1",), "numerator for k = 1 is"), (("x*k",), "numerator for k = 1 is x"),
     (("z^(50 - k)",), "k = 50"), (("z", "k - 100"), "denominator for k = 100"),
     (("z/(k - 900)",), "k = 900"), (("z + max(0, k - 300)",), "k = 301"), (("z", "z"), "k = 0"),
     (("z", 1, 0), "mass"), (("z", 1, "1/z"), "mass"), ((exp(z) * z,), "no rational function"),
     (([Z, Z], [1, 1]), "do not fit"), (("z", []), "empty")],
)  # fmt: skip
def test_what_is_no_power_series(given, words):
    with pytest.raises(ValueError, match=words):
        ContinuedFraction(*given)


def test_a_function_is_checked_where_it_is_read():
    f = ContinuedFraction(lambda k: Z + (k == 30))
    assert f.terms(29)[-1] == catalan_number(28)
    with pytest.raises(ValueError, match="k = 30"):
        f.terms(40)


@pytest.mark.parametrize(
    "job",
    [lambda f: f.terms(10**7), lambda f: f.term(10**18), lambda f: f.term(10**18, 7), lambda f: f.convergent(10**9)],
)  # fmt: skip
def test_huge_requests_are_refused(job):
    with pytest.raises(ValueError, match="limit of"):
        job(ContinuedFraction("z^k"))


VALUES = [
    (ContinuedFraction("z^2", "2k + 1", "z"), mpmath.tan, [1, -100, QQ(1) / 7, 3 + 2 * I, pi / 3]),
    (ContinuedFraction("-z^2", "2k + 1", "z"), mpmath.tanh, [1, 50, I, 0.25]),
    (ContinuedFraction("(-1)^(k+1)*z", "1 for k = 0; cycle(2, k) otherwise"), mpmath.exp, [1, -30, 2 + 5 * I]),
    (ContinuedFraction("z"), lambda x: 2 / (1 + mpmath.sqrt(1 - 4 * x)), [QQ(1) / 5, -10, 3 + I]),
    (ContinuedFraction("ceil(k/2)*z"), lambda x: -mpmath.exp(-1 / x) * mpmath.e1(-1 / x) / x, [-1, I]),
    (JacobiFraction(0, "k^2/(4k^2 - 1)", mass=2), lambda x: 2 * mpmath.atanh(x) / x, [0.5, 2 + I]),
    (JacobiFraction("2k + 1", "k^2"), lambda x: -mpmath.exp(-1 / x) * mpmath.e1(-1 / x) / x, [-1]),
    (ContinuedFraction("-z^k"), lambda x: mpmath.qp(x, x**5) * mpmath.qp(x**4, x**5)
     / (mpmath.qp(x**2, x**5) * mpmath.qp(x**3, x**5)), [0.5, -0.75, (1 + I) / 2]),
]  # fmt: skip


@pytest.mark.parametrize(("f", "oracle", "points"), VALUES)
def test_values_against_mpmath(f, oracle, points):
    for x in points:
        with mpmath.workprec(200):
            number = SR(x).n(200) if not isinstance(x, float) else SR(QQ(x)).n(200)
            true = oracle(mpmath.mpc(str(number.real()), str(number.imag())))
            balls = ComplexBallField(200)
            expected = balls(str(true.real), str(true.imag)).add_error(QQ(2) ** -150)
        value = f(x, prec=80)
        assert value.accuracy() >= 80 and balls(value).overlaps(expected)


@pytest.mark.parametrize(
    ("f", "x", "words"),
    [(ContinuedFraction("z"), 1, "diverges"), (ContinuedFraction("-z^k"), 2, "no theorem"),
     (ContinuedFraction("k^3*z"), -1, "no theorem"), (ContinuedFraction("k*z"), 0.001, "no theorem"),
     (ContinuedFraction(lambda k: Z), 0.1, "normal form"), (ContinuedFraction("a*z"), 0.1, "parameter a"),
     (ContinuedFraction([Z]), 1, "pole")],
)  # fmt: skip
def test_a_value_with_no_bound_is_refused(f, x, words):
    with pytest.raises(ValueError, match=words):
        f(x)


@pytest.mark.parametrize(
    "given",
    [("z^k",), ("-z^(2k - 1)",), ("2*z^(k^2)",), ("z^(2^k)",), ("k*z^(k + 1)",), ("cycle(3z, z^2)",),
     ("k*z", "1 - z"), ("k*z", "1 - k*z"), ("cycle(k + 4, 3k + 2)*z", "1 - cycle(2, k)*z"), ("k*z/2", "1 - z"),
     ("k*z^2", "1 - z^2"), ("z^2", "1 - z + z^2"), ("z^3", "1 - 2z", "z^2*(1 + z)"),
     ([], ["1 - z - z^2 - z^3 - z^4"], "z^3"), ([], ["1 - z^3 - z^7"], "2 + z")],
    ids=str,
)  # fmt: skip
@pytest.mark.parametrize("first", [[], [5]])
def test_recognition_continues_the_terms(given, first):
    terms = first + ContinuedFraction(*given).terms(160)
    size = 130 if "k^2" in given[0] or "2^k" in given[0] else 45
    match = loads(dumps(recognize(terms[:size], offset=2)[0]))
    assert match.terms(len(terms)) == terms and match.term(50) == terms[48]
    assert match.fraction().terms(60) == [0, 0, *terms[:58]]
    if match.layout == "series":
        assert (
            match.step == 1
            and "W(0) + W(1)" in match.reading()
            and "guessed" in repr(match.summary())
        )


@pytest.mark.parametrize("given", [("k*x*z", "1 - k*z"), ("q*z^k",), ("z^2", "1 - z + u*z^2")])
def test_recognition_with_parameters(given):
    terms = ContinuedFraction(*given).terms(19)
    assert recognize(terms[:16])[0].terms(19) == terms


def test_no_false_equation_for_growing_exponents_or_noise():
    fibonacci = [1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89]
    terms, noise = ContinuedFraction([Z**e for e in fibonacci]).terms(90), Random(1)
    assert not any(recognize(terms[:size]) for size in range(20, 90, 6))
    assert not any(recognize([noise.randrange(3) for _ in range(40)]) for _ in range(20))
    assert not recognize([ZZ(2 * n * n).isqrt() for n in range(70)])


@pytest.mark.parametrize(
    "terms",
    [[7, 3, 3, 6, 15, 42, 126, 396, 1287], [1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796],
     [0, 1, 0, 2, 0, 16, 0, 272, 0, 7936, 0, 353792], [4, 9, 1, 1, 1, 1, 1, 1, 1, 1],
     [2, 5, 15, 52, 203, 877, 4140, 21147, 115975, 678570, 4213597]],
)  # fmt: skip
def test_the_fraction_of_any_match_has_its_series(terms):
    for match in recognize(terms, offset=1):
        assert loads(dumps(match.fraction())).terms(16) == [0, *match.terms(15)]
    with pytest.raises(ValueError, match="offset=0"):
        recognize(terms, offset=-1)[0].fraction()


def test_a_fraction_is_not_taken_for_a_function_of_the_index():
    f = ContinuedFraction("k*z")
    assert JacobiFraction.from_moments(f.ordinary_series()).couplings(2) == [2, 12]
    with pytest.raises(TypeError, match="series of that object"):
        JacobiFraction.from_moments(f)
