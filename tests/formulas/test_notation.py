import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import QQ, ZZ, Frac

from sage_motzkin import BirthDeathProcess, JacobiFraction, StepWeights

k = QQ["k"].gen()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2k+3", 2 * k + 3),
        ("3(k+1)", 3 * k + 3),
        ("(k+1)(k+2)/2", (k + 1) * (k + 2) / 2),
        ("k(k − 1)", k * (k - 1)),
        ("0.5*k + .25 + 1e-2", k / 2 + QQ((26, 100))),
        ("-k^2", -(k**2)),
        ("2^-1 k", k / 2),
        ("2**3**2", 512 + 0 * k),
        ("1 - 2 - 3", -4 + 0 * k),
        ("12/2/3k", 2 * k),
        (" + k\t- -1\n", k + 1),
        ("010", 10 + 0 * k),
        ("(" * 200 + "k" + ")" * 200, k),
        ("-" * 9000 + "k", k),
    ],
    ids=lambda x: str(x)[:20],
)
@pytest.mark.filterwarnings("ignore:up = .* is read as")
def test_arithmetic(text, value):
    assert [StepWeights(text).up(h) for h in range(4)] == [value(h) for h in range(4)]


@pytest.mark.parametrize(
    ("text", "ring"),
    [
        ("4k/2", ZZ),
        ("0.5", QQ),
        ("1/(k+1)", QQ),
        ("(-1)^k", ZZ),
        ("2^(99-k)", QQ),
        ("e*k + I", ZZ["I", "e"]),
        ("k/2 + alpha0", QQ["alpha0"]),
        ("(1 - q^(k+1))/(1 - q)", ZZ["q"]),
        ("k/q", Frac(QQ["q"])),
    ],
)
def test_the_smallest_ring(text, ring):
    assert StepWeights(text).base_ring() is ring


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "missing at the end"),
        ("k +", "missing at the end"),
        ("* k", "missing before"),
        ("(k", "never closed"),
        ("k)", "closes nothing"),
        ("2 3", "operator is missing"),
        ("1,5", "',' at position 2"),
        ("~k", "'~'"),
        ("qk", r"write q\*k"),
        ("lambda + k", "keyword"),
        ("sqrt(k)", "calls a function"),
        ("sin(k)", "calls a function"),
        ("__import__('os')", "'_'"),
        ("k.real", "'.'"),
        ("k^0.5", "exponent 1/2 is not an integer"),
        ("2^q", "exponent q is not an integer"),
        ("1/(k-k)", "divides by zero"),
        ("9^9^9", "limit"),
        ("1e999999999", "limit"),
        ("(a+b+c+d+k)^999", "limit"),
        ("k+" * 6000 + "1", "limit of 10000"),
    ],
    ids=lambda x: x[:20],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        StepWeights(text)


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(st.lists(st.sampled_from([*"kkq012+-*/^(). ", "(k+1)", "e"]), max_size=9).map("".join))
def test_any_text_gives_a_weight_or_a_value_error(text):
    try:
        w = StepWeights(text)
        value = w.up(1)
    except ValueError:
        return
    assert value.parent() is w.base_ring()
    assert "up(k)" in repr(w)


@pytest.mark.parametrize(
    "text",
    [
        "1 for k < 3; 0 for k >= 3",
        "1 for k <= 2; 0 for k > 2",
        "1 for k = 0; 1 for k <= 2; 0 otherwise",
    ],
)
def test_the_ways_to_write_cases(text):
    assert StepWeights(text) == StepWeights(1).with_ceiling(3)


@pytest.mark.parametrize(
    "text",
    [
        "1 for k < 3; 0 for k > 3",
        "1 for k <= 3; 0 for k >= 3",
        "1 for k = 1; 0 for k > 1",
        "1 otherwise; 0 for k > 1",
        "1 for k < 3",
        "1 for k even; 0 otherwise",
    ],
)
def test_cases_must_cover_each_height_once(text):
    with pytest.raises(ValueError, match="write them as in"):
        StepWeights(text)


def test_cases_start_where_the_index_does():
    text = "3/k for k = 1; 2 for k > 1"
    assert JacobiFraction(0, text).couplings(3) == [3, 2, 2]
    assert JacobiFraction.from_stieltjes(text).stieltjes_coefficients(3) == [3, 2, 2]
    assert [*map(BirthDeathProcess(birth=1, death=text).weights().down, range(3))] == [3, 2, 2]


def test_the_floor_of_an_irrational_number():
    weight = StepWeights("floor(sqrt(2)*k) + ceil(sqrt(3))").up
    assert [weight(h) for h in range(40)] == [ZZ(2 * h * h).isqrt() + 2 for h in range(40)]
