"""A Python function is a polynomial only if it is one, at every height."""

from random import Random
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
import sympy
from sage.all import QQ, RLF, ZZ, Integer, dumps, libgap, loads, pari, pi, sqrt, var

from sage_motzkin import AffineWeights, BirthDeathProcess, StepWeights, WeightedMotzkinPaths

k = var("k")
NOTHING, SETTINGS = None, SimpleNamespace(extra=None)


def with_default(k, extra=None):
    return k + 1 if extra is None else 5 * k + 5


def with_match(k):
    match NOTHING:
        case None:
            return k + 1
    return 5 * k + 5


def with_import(k):
    try:
        import no_such_library  # noqa: F401
    except ImportError:
        return k + 1
    return 5 * k + 5


@pytest.mark.parametrize(
    "f",
    [
        with_default,
        with_match,
        with_import,
        lambda k: k + 1 if NOTHING is None else 5 * k + 5,
        lambda k: k + 1 if SETTINGS.extra is None else 5 * k + 5,
        lambda k: k + 1 if {}.get("extra") is None else 5 * k + 5,
        lambda k: k + 1 if f"{NOTHING}" == "None" else 5 * k + 5,
        lambda k: k + 1 if any(x is None for x in [NOTHING]) else 5 * k + 5,
        lambda k: np.dot([1, 1], [k, 1]),
        lambda k: sqrt(ZZ(4)) * (k + 1) / 2,
        np.poly1d([1, 1]),
    ],
)
def test_what_does_not_look_at_the_height_may_do_anything(f):
    assert AffineWeights(up=f, down=1).up(2) == 3
    mean = BirthDeathProcess(birth=f, death="9k").mean(1)
    assert mean.overlaps((1 - mean.parent()(-8).exp()) / 8)


INSPECTIONS = [
    "k > {far}",
    "k == {far}",
    "Integer({far}) <= k",
    "k % {far} == {far} - 1",
    "k // {far}",
    "k in {{{far}}}",
    "k in range({far}, {far} + 2)",
    "len(str(k)) > len(str({far} - 1))",
    "f'{{k}}' == '{far}'",
    "min(k, {far}) == {far}",
    "int(k) >= {far}",
    "ZZ(k) >= {far}",
    "QQ(k) >= {far}",
    "float(k) >= {far}",
    "k.nbits() > Integer({far} - 1).nbits()",
    "not k - {far}",
    "sqrt(k) >= sqrt({far})",
    "np.array([k])[0] >= {far}",
]


def random_function(seed):
    """Return a function with a default, a closure and a global, which may change at a far height."""
    rng = Random(seed)
    far = rng.choice([1001, 4096, 10**4, 10**9])
    tests = ["extra is None", "held is not None", "SHARED.get('x') is None"]
    test = rng.choice(INSPECTIONS * (seed % 3 > 0) + tests).format(far=far)
    body = rng.choice(
        [
            "return first if {test} else second",
            "try:\n            if {test}:\n                return first\n"
            "        except BaseException:\n            pass\n        return second",
        ]
    ).format(test=test)
    source = (
        "def make(held):\n    def f(k, extra=None, slope=2):\n"
        f"        first, second = slope * k + held, SHARED['slope'] * k + 1\n        {body}\n    return f"
    )
    scope = {"SHARED": {"slope": 3}, "Integer": Integer, "ZZ": ZZ, "QQ": QQ, "sqrt": sqrt, "np": np}
    exec(source, scope)
    return scope["make"](rng.randint(1, 9)), far, test in tests


@pytest.mark.parametrize("seed", range(150))
@pytest.mark.sampled(3)
def test_no_rule_or_process_differs_from_its_function(seed):
    f, far, is_affine = random_function(seed)
    rules = [StepWeights(f, 0, 1), BirthDeathProcess(birth=f, death=1).weights()]
    if is_affine:
        rules.append(AffineWeights(up=f))
    else:
        with pytest.raises(ValueError, match="not an affine formula"):
            AffineWeights(up=f)
    for h in map(ZZ, (0, 7, far - 1, far, far + 1, 10 * far)):
        assert [w.up(h) for w in rules] == [f(h)] * len(rules)


def test_a_function_that_tests_types_is_caught_where_its_rates_are_read():
    P = BirthDeathProcess(birth=lambda k: 7 if type(k) is Integer and k > 2000 else 1, death=0)
    assert P.mean(1).contains_exact(1)
    with pytest.raises(ValueError, match="type of its argument"):
        P.mean(1, start=3000)


@pytest.mark.parametrize(
    "birth",
    [
        pari("k^2 + 1"),
        pari("k -> k^2 + 1"),
        sympy.Symbol("k") ** 2 + 1,
        np.poly1d([1, 0, 1]),
        np.polynomial.Polynomial([1, 0, 1]),
        pari("vector(60, k, (k - 1)^2 + 1)"),
        libgap([j * j + 1 for j in range(60)]),
    ],
    ids=lambda x: type(x).__name__,
)
def test_foreign_polynomials_and_lists(birth):
    expected = BirthDeathProcess(birth="k^2 + 1", death="9k^2").probability(0, "0.01", prec=20)
    found = BirthDeathProcess(birth=birth, death="9k^2").probability(0, "0.01", prec=20)
    assert found.overlaps(expected) and StepWeights(birth).up(5) == 26


@pytest.mark.parametrize(
    "number", [mpmath.pi, +mpmath.pi, pari("Pi"), RLF(pi), sympy.pi, np.array(np.pi)], ids=repr
)
def test_foreign_numbers_as_rates_times_and_weights(number):
    as_rate = BirthDeathProcess(birth=number, death="k").probability(0, 1)
    assert abs(float(as_rate) - 0.13726178956674906) < 1e-15
    assert abs(float(BirthDeathProcess(birth=1).mean(number)) - pi.n()) < 1e-15
    assert abs(float(StepWeights(number).up(5)) - pi.n()) < 1e-15


def test_a_polynomial_of_pari_in_the_long_run():
    chance = BirthDeathProcess(birth=pari("k^2+1"), death="4k^2").stationary_probability(0)
    assert abs(float(chance) - 0.77735747853089711) < 1e-15


@pytest.mark.parametrize("up", [1.5 / (k + 1), 0.5**k, 0.5 * pi, sqrt(2) + 0.1], ids=str)
def test_floats_of_python_in_expressions(up):
    w = StepWeights(up, 1, 1)
    assert abs(WeightedMotzkinPaths(w).total_weight(3) - 1 - 3 * up.subs(k=0)) < 1e-14
    assert loads(dumps(w)) == w


@pytest.mark.parametrize(
    "two", [pari(2), sympy.Integer(2), mpmath.mpf(2)], ids=["PARI", "SymPy", "mpmath"]
)
def test_a_foreign_constant_in_a_function(two):
    assert AffineWeights(up=lambda k: two + (two * k - (two - k)), down=1).up(5) == 15

    def branching(k):
        try:
            factor = two if float(k) < 5000 else 2 * two
        except TypeError:
            factor = two
        return factor * k

    with pytest.raises(ValueError, match="not an affine formula"):
        AffineWeights(up=branching, down=1)


def test_a_number_of_gap_on_the_left_of_the_height():
    rule = AffineWeights(up=lambda k: libgap(2) * k + 1, level=lambda k: libgap(3) - k, down=1)
    assert (rule.up(3), rule.level(5)) == (7, -2)
    with pytest.raises(ValueError, match="not an affine formula"):
        AffineWeights(up=lambda k: 1 if libgap(2000) < k else k)
