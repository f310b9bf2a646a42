import operator
import re
import warnings
from fractions import Fraction
from math import ceil, comb, floor
from random import Random

import pytest
from oracle import returns
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    binomial,
    dumps,
    factorial,
    latex,
    loads,
    min_symbolic,
    oo,
    sqrt,
    var,
)
from sage.all import floor as sage_floor

from sage_motzkin import JacobiFraction, StepWeights, WeightedMotzkinPaths
from sage_motzkin.weights.step import triple

k = var("k")
BINARY = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def random_formula(rng, depth):
    """Return a text, and a function that evaluates it with Python's fractions."""
    c, d = rng.randint(-3, 5), rng.randint(2, 4)
    if not depth:
        return rng.choice(
            [
                (f"({c})", lambda h: Fraction(c)),
                (f"(k + {c})", lambda h: Fraction(h + c)),
                (f"({c}k/{d})", lambda h: Fraction(c * h, d)),
                (f"({c})^k", lambda h: Fraction(c) ** h),
                (f"{d}^(k//2)", lambda h: Fraction(d) ** (h // 2)),
                (f"[k+1]_{d}", lambda h: Fraction(d ** (h + 1) - 1, d - 1)),
                (f"binomial(k + {d}, k)", lambda h: Fraction(comb(h + d, h))),
                ("(-1)^(k(k-1)/2)", lambda h: Fraction((-1) ** comb(h, 2))),
            ]
        )
    (s, f), (t, g) = (random_formula(rng, rng.randrange(depth)) for _ in "fg")
    sign = rng.choice([*BINARY])
    return rng.choice(
        [
            *[(f"({s} {sign} {t})", lambda h: BINARY[sign](f(h), g(h)))] * 6,
            (f"floor({s}/{d})", lambda h: Fraction(floor(f(h) / d))),
            (f"ceil({s})", lambda h: Fraction(ceil(f(h)))),
            (f"({s} % {d})", lambda h: f(h) % d),
            (f"min({s}, {t})", lambda h: min(f(h), g(h))),
            (f"max({s}, {t}, 2)", lambda h: max(f(h), g(h), Fraction(2))),
            (f"abs({s})", lambda h: abs(f(h))),
            (f"cycle({s}, {t})", lambda h: (f, g)[h % 2](h)),
            (f"cycle({s}, 1, {t})", lambda h: (f, lambda _: Fraction(1), g)[h % 3](h)),
            (f"({s})^2", lambda h: f(h) ** 2),
        ]
    )


def random_weight(seed):
    rng = Random(seed)
    while True:
        text, function = random_formula(rng, 3)
        with warnings.catch_warnings(record=True) as warned:
            warnings.simplefilter("always")
            try:
                return StepWeights(text, 0, 1), function, bool(warned)
            except ValueError as error:
                assert "divides by zero" in str(error)


def printed(w):
    return re.fullmatch(r"\w+ weights (?:up\(k\) = )?(.*), level\(k\) = 0, .*", repr(w))[1]


@pytest.mark.parametrize("seed", range(250))
@pytest.mark.sampled(3)
def test_random_formulas(seed):
    w, function, warned = random_weight(seed)
    values = []
    for h in [*range(40), 97, 250]:
        try:
            values.append(QQ(function(h)))
        except ZeroDivisionError:
            values.append(None)
            assert warned or triple(w).up.value_or_none(h) is None
        else:
            assert w.up(h) == values[-1]
    first = triple(w).up.first_zero()
    if triple(w).up.is_decidable():
        again = StepWeights(printed(w), 0, 1)
        assert again == w and hash(again) == hash(w)
        assert loads(dumps(w)) == w if not warned else latex(w)
    if first is not None and not warned:
        assert min(first, 40) == [*values[:40], 0].index(0)
    if None not in values:
        assert triple(w).up.first_values(40) == values[:40]
        assert [w.shift(3).up(h) for h in range(30)] == values[3:33]


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sampled(3)
def test_modular_counts_agree_or_are_refused(seed):
    w = StepWeights(*(triple(random_weight(3 * seed + i)[0]).up for i in range(3)))
    M, answered = WeightedMotzkinPaths(w), 0
    try:
        exact = [M.returns(12), [M.total_weight(9, end=2, start=1)]]
    except ValueError as error:
        assert "divides by zero" in str(error)
        return
    for m in (2, 3, 4, 5, 6, 7, 10**9 + 7):
        for i, values in enumerate(exact):
            try:
                found = [M.total_weight(9, 2, 1, m)] if i else M.returns(12, modulus=m)
            except ValueError as error:
                assert "modulus" in str(error) or "divides by zero" in str(error)
            else:
                answered += 1
                assert found == [QQ(x) % m for x in values]
    assert answered or None in [triple(w)[i].value_or_none(h) for i in range(3) for h in range(7)]


@pytest.mark.parametrize(
    "spellings",
    [
        [
            "floor(k/2) + 1",
            "k//2 + 1",
            "ceil((k+1)/2)",
            "cycle(k/2 + 1, (k+1)/2)",
            sage_floor(k / 2) + 1,
        ],
        [
            "min(k, 3)",
            "(k + 3 - abs(k - 3))/2",
            "-max(-k, -3)",
            min_symbolic(k, 3),
            "k for k < 3; 3 for k > 2",
        ],
        ["(-1)^k", "cycle(1, -1)", "1 - 2(k % 2)", "(-1)^(k^2)", (-1) ** k],
        ["2^k", "2^(k//2)*2^((k+1)//2)", "[k]_2 + 1", "(4^k + 2^k)/(2^k + 1)", 2**k, 4 ** (k / 2)],
        ["[k+1]_q", "(1 - q^(k+1))/(1 - q)", "1 + q[k]_q", "[2k+2]_q/(1 + q^(k+1))", "[k+1]_{q,1}"],
        ["[k]_{p,q}", "[k]_{q,p}", "(p^k - q^k)/(p - q)"],
        ["binomial(k+2, 2)", "binomial(k+2, k)", "(k+1)(k+2)/2", binomial(k + 2, 2)],
        ["1/(k+1)", "(k+2)/(k^2+3k+2)", "(k+1)^-1", 1 / (k + 1), 1 / (QQ["k"].gen() + 1)],
        ["k + sqrt(2)", "k + sqrt(8)/2", k + sqrt(2)],
        ["1/(k + sqrt(2))", "(k - sqrt(2))/(k^2 - 2)", 1 / (k + sqrt(2))],
        ["2^k % 3", "cycle(1, 2)", "factorial(1 + k % 2)", "[1 + k % 2]_1"],
        ["floor(4/(k+1))", "4 for k = 0; 2 for k = 1; 1 for k < 4; 0 for k > 3"],
        ["factorial(k + 1)", factorial(k + 1)],
    ],
    ids=lambda x: x[0],
)
def test_equal_functions_are_equal(spellings):
    first, *others = (StepWeights(x, 0, 1) for x in spellings)
    for w in [*others, StepWeights(printed(first), 0, 1), loads(dumps(first))]:
        assert w == first and hash(w) == hash(first)
    assert first != first.shift(1) and "\\alpha_k" in latex(first)


@pytest.mark.parametrize(
    "text",
    [
        "q^k", "1/(k + 1)", "2^(k + 1)", "(-1)^k", "(-2)^k", "q^floor(1/2*k)", "min(k, 14)",
        "abs(k - 60)", "cycle(1, 2, 2)", "q^(2*k + 1)", "k^2/(4*k^2 - 1)", "factorial(k)", "q^(k^2)",
        "k - 100*floor(1/100*k)", "(1/2)^k",
    ],
)  # fmt: skip
def test_what_prints_as_it_was_typed(text):
    assert printed(StepWeights(text, 0, 1)) == text


@pytest.mark.parametrize(
    "text",
    [
        "y[k+1]_q + [k]_q", "[k]_q [k+1]_q/(1 + a q^k)", "(k+a)(k+b)/((2k+a+b)(2k+a+b+1))",
        "cycle(q^(k//2), y/(k+1), (1-q)^k)", "(-q)^k/p^(k+2)", "q min(k, 4)", "(2q)^k - k",
        "min(k, 10) + max(k - 10, 0)/4", "min(1/k, 1/3)", "binomial(q, 2) k", "q^(k-1)",
    ],
)  # fmt: skip
def test_parameters_read_back(text):
    w = StepWeights(text, 0, 1)
    assert triple(w).up.is_decidable() and StepWeights(printed(w), 0, 1) == w
    assert triple(w.shift(2)).up == triple(w.shift(1).shift(1)).up


def test_names_without_a_bracket_are_parameters():
    assert StepWeights("min + cycle + a(k + 0)").up(2) == ZZ["a", "cycle", "min"](
        "min + cycle + 2*a"
    )


@pytest.mark.parametrize(
    ("text", "height", "value"),
    [("k % 10^12", 10**12 + 5, 5), ("min(k, 10^12)", 10**13, 10**12), ("max(k, 10^12)/2", 10**12 + 1, QQ((10**12 + 1, 2))),
     ("binomial(k, 10^9)", 7, 0), ("floor(k/10^9)", 10**10, 10), ("binomial(2k, k)/(k + 1)", 5, 42), ("1/(k % 2)", 3, 1)],
)  # fmt: skip
def test_what_has_no_small_normal_form_is_evaluated(text, height, value):
    w = StepWeights(text, 0, 1)
    assert w.up(height) == value and StepWeights(printed(w), 0, 1).up(height) == value


@pytest.mark.parametrize(
    "text",
    [
        "factorial(10^9)",
        "binomial(10^12, 10^9)",
        "[10^9]_q",
        "2^(10^12 k + 10^12)",
        "k + factorial(10^9)",
    ],
)
@pytest.mark.filterwarnings("ignore:up = .* is read as")
def test_the_limits_cover_the_functions(text):
    with pytest.raises(ValueError, match="limit"):
        StepWeights(text)


@pytest.mark.parametrize(
    ("up", "depth"),
    [
        ((3 - k) * (k + sqrt(2)), 4), ("(k - 300)/(k + 1)", 301), ("2^k - 2^900", 901), ("[k - 7]_q", 8),
        ("q^k - q^3", 4), ("cycle(1, 1, k - 500)", 501), ("cycle(1, 1, k - 501)", oo), ("2^k - k^2 + 2", oo),
        ("(k - 400)(k + a)/(k + b)", 401), ("(k - 250)/(k + sqrt(3))", 251), ("k % 7 - 5", 6), ("factorial(k)", None),
    ],
    ids=str,
)  # fmt: skip
def test_zeros_are_exact_or_unknown(up, depth):
    assert JacobiFraction(StepWeights(up, 1, 1)).depth() == depth


def test_a_cancelled_pole_is_named():
    with pytest.warns(UserWarning, match="at k = 1,") as warned:
        J = JacobiFraction(0, "k(k-1)/(4k(k-1))")
    assert J.coupling(1) == QQ((1, 4)) and warned[0].filename == __file__


SUBSTITUTIONS = [
    ("[k+1]_q", {"q": c}) for c in (1, -1, 0, 2, "p^2", QQ((1, 2)), sqrt(2), GF(5)(2), 0.5)
] + [
    ("[k+1]_{p,q}", {"p": 1, "q": 1}), ("[k+1]_{p,q} p", {"p": "q", "q": "p"}), ("[k+1]_{p,q}", {"p": "q"}),
    ("[k+1]_q/[2k+2]_q", {"q": 1}), ("[k+1]_q/[k+2]_q", {"q": 0}), ("q^k/(q + q^k)", {"q": 0}),
    ("(k+1)(k+2a)/(4(k+1+a)(k+a))", {"a": 0}), ("(k + a)/(k + 2a + 3)", {"a": -3}), ("k/q + p", {"q": 2}),
    ("(b^2 - a^2)/((2k+a+b)(2k+a+b+2))", {"a": 0, "b": 0}), ("q^(k^2)", {"q": 2}), ("q^(k^2)", {"q": 1}),
    ("[k^2]_q", {"q": 1}), ("cycle(a, b k)", {"a": 1}), ("[k+1]_q/[k+2]_q", {"q": -1}), ("a min(k, 3)", {"a": 2}),
]  # fmt: skip


@pytest.mark.parametrize(("text", "values"), SUBSTITUTIONS, ids=str)
def test_subs_takes_each_height_first(text, values):
    w = StepWeights(text, 0, 1)
    new = w.subs(values)
    for h in range(12):
        top, bottom = SR(w.up(h)).numerator_denominator()
        point = {var(name): SR(2 if new.base_ring() is GF(5) else x) for name, x in values.items()}
        if bottom.subs(point).is_zero():
            assert triple(new).up.value_or_none(h) is None
        elif new.base_ring().characteristic():
            assert new.up(h) == GF(5)(QQ((top / bottom).subs(point)))
        else:
            assert (SR(new.up(h)) - top.subs(point) / bottom.subs(point)).is_zero()
    assert loads(dumps(new)) == new and repr(new)


def test_subs_gives_the_rule_that_one_would_type():
    assert StepWeights("[k+1]_q", "q^k", "k/q").subs(q=1) == StepWeights("k + 1", 1, "k")
    assert StepWeights("q^(k^2)").subs(q=-1) == StepWeights("(-1)^k")
    a = var("a")
    assert StepWeights(k + a, a**k, 1 / (k + a)).subs({a: 2}) == StepWeights(
        "k + 2", "2^k", "1/(k+2)"
    )
    assert StepWeights(lambda h: h * a, [a, 1], 1).subs(a=3).up(5) == 15
    with pytest.raises(ValueError, match="no parameter p"):
        StepWeights("q^k").subs(p=1)
    with pytest.raises(ValueError, match="no value at q = 1"):
        StepWeights("q^k/(q - 1)").subs(q=1)


@pytest.mark.parametrize("up", ["k + 1", "2^k", factorial, [1, 2, 3, 4, 5, 6]], ids=str)
@pytest.mark.parametrize("h", [0, 1, 4])
def test_a_ceiling(up, h):
    w = StepWeights(up, "k + 2", 3)
    low = w.with_ceiling(h)
    P = WeightedMotzkinPaths(w, 10)
    assert returns(low, 11)[10] == sum(p.weight() for p in P if p.height() <= h)
    assert JacobiFraction(low).depth() == h + 1 and loads(dumps(low)) == low
