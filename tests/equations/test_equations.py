from random import Random

import pytest
from oracle import REGIMES, plain_triangle, random_affine, returns, rule_of_regime
from sage.all import (
    CC,
    GF,
    QQ,
    SR,
    ZZ,
    QuadraticField,
    dumps,
    factorial,
    gcd,
    latex,
    loads,
    prod,
    sqrt,
    var,
)
from series_check import expansion, residual

from sage_motzkin import JacobiFraction, StepWeights, WeightedMotzkinPaths, recognize
from sage_motzkin.equations import tail_proof
from sage_motzkin.equations.derivation import equation_of


def random_periodic(seed):
    rng = Random(seed)

    def values(pool):
        return [rng.choice(pool) for _ in range(rng.randint(1, 3))]

    up, level = (f"cycle({str(values(pool))[1:-1]})" for pool in ([1, 2, -1, 3], [0, 0, 1, -2]))
    w = StepWeights(up, level if seed % 4 else 0, rng.choice([1, "1/2"]))
    return w.with_floor(up=values([1, 5]), level=values([0, 3])) if seed % 3 else w


ALGEBRAIC = [
    *map(random_periodic, range(12)),
    StepWeights(1, "1 + q", "q").with_floor(level="p"),
    StepWeights(1, sqrt(2), 1).with_floor(up=[2, sqrt(3)]),
    StepWeights(1, QuadraticField(5).gen(), 1),
    StepWeights("k + 1", "k", 1).with_ceiling(3),
    StepWeights("2 - k", "q", 1),
    StepWeights(0, 0, 0),
    StepWeights("(k+1)(k+3)/(k+2)^2", "2 + 1/((k+1)(k+2))", 1),
]
LINEAR = [
    StepWeights("k + 1", "a", "b"),
    StepWeights("k + 1", "2k + a", "k + a"),
    StepWeights("floor(k/2) + 1", 0, 1),
    StepWeights("(k+1)^2/((2k+1)(2k+3))", 0, 1),
    StepWeights("(k+1)(k+2a)/(4(k+1+a)(k+a))", 0, 1),
    StepWeights("(k+1)^2/(4(2k+1)(2k+3))", "1/2", 1),
]
OTHERS = [
    *(rule_of_regime(regime, seed) for regime in REGIMES[:-1] for seed in (0, 1)),
    *(random_affine(seed, A=1, alpha0=2, C=1, beta0=3).with_floor(level=[1, 7]) for seed in (1, 2)),
    StepWeights("k + 1", "k + u", "u k + 2"),
    StepWeights("cycle(1, (k+1)/2)", 0, 1),
    StepWeights("q^k", 0, 1),
    StepWeights("q^k", "q^k", 1),
    StepWeights("2^(k//2)", 0, 1).with_floor(up=[3, 5]),
    StepWeights("floor((k+2)/2)*floor((k+3)/2)", 0, 1),
    StepWeights("(k+1)^4/(4(2k+1)(2k+3))", "1/2", -1),
]
TERNARY = StepWeights("cycle(3(3k+4)(3k+1)/(4(2k+1)(2k+3)), 3(3k+5)(3k+2)/(4(2k+1)(2k+3)))", 0, 1)


@pytest.mark.parametrize("w", [*ALGEBRAIC, *LINEAR, *OTHERS, TERNARY], ids=str)
def test_the_series_obeys_its_equation(w):
    equation = WeightedMotzkinPaths(w).functional_equation()
    assert residual(equation, w, 30) < 1e-40 < residual(equation, w.with_floor(level=99), 30)


def test_the_ternary_rule_is_what_it_is_called():
    assert returns(TERNARY, 11)[::2] == [1, 1, 3, 12, 55, 273]


@pytest.mark.parametrize("w", [*ALGEBRAIC, *LINEAR], ids=str)
def test_the_returns_obey_their_recurrence(w):
    r = WeightedMotzkinPaths(w).recurrence()
    p, W = r.coefficients(), returns(w, r.start() + 14)
    assert r.start() >= len(p) - 1 and loads(dumps(r)) == r and "\\ge" in latex(r)
    for n in range(r.start(), len(W)):
        assert p[0](n) and not SR(sum(f(n) * W[n - i] for i, f in enumerate(p))).expand()
    if w.base_ring() in (ZZ, QQ):
        assert gcd([f.change_ring(ZZ) for f in p]) == 1


@pytest.mark.parametrize(
    ("w", "text"),
    [
        (StepWeights(1, 2, 1).with_floor(level=0), "2*(n+1)*a(n) = (7*n-5)*a(n-1) + 2*(2*n-1)*a(n-2) for n >= 2"),
        (StepWeights(1, 3, 2).with_floor(level=2), "(n+1)*a(n) = 3*(2*n-1)*a(n-1) - (n-2)*a(n-2) for n >= 2"),
        (StepWeights("1 - k", "1 - k", 1), "a(n) = a(n-1) + a(n-2) for n >= 2"),
    ],
)  # fmt: skip
def test_published_recurrences(w, text):
    """A000957, A006318 and A000045."""
    assert repr(WeightedMotzkinPaths(w).recurrence()).startswith(text)


@pytest.mark.parametrize("k", [0, 1, 3])
@pytest.mark.parametrize("w", [*ALGEBRAIC, StepWeights(1, 1, 1).with_floor(down=[1, 0])], ids=str)
def test_ordinary_closed_forms(w, k):
    form = WeightedMotzkinPaths(w).ordinary_series(k, closed_form=True)
    column = [row[k] if k < len(row) else 0 for row in plain_triangle(w, 16)]
    assert expansion(form, "z", column) < 1e-40


BALANCED = [
    StepWeights(1, "k + 1", "k + 1"),
    StepWeights(1, 0, "(k + 1)^2"),
    StepWeights("k + 1", "(1 + u)k + 1", "u(k + 1)"),
    StepWeights("k + 1", "(a + b)k + c", "a b(k + 1/2)"),
    StepWeights("k + 2", "3k + 1", "k + 1"),
    StepWeights("2k + 2", "-3k", "k + 1/3"),
    StepWeights("k + 3", "2k", "k + 1"),
    StepWeights("k + 1", "k", "k - 2"),
    StepWeights("k + 1", "a k", "a^2 (k + 1)"),
    StepWeights("k + 1", "k", 0),
]


@pytest.mark.parametrize("k", [0, 2])
@pytest.mark.parametrize(
    "w",
    [
        *BALANCED,
        StepWeights("(k + 1)/(k + 2)", 1, "k + 2"),
        StepWeights(2, 1, 3),
        StepWeights(1, "a", -2),
        StepWeights(0, 2, "k^3"),
    ],
    ids=str,
)
def test_exponential_closed_forms(w, k):
    form = WeightedMotzkinPaths(w).column_series(k, closed_form=True)
    column = [
        SR(row[k] if k < len(row) else 0) / factorial(n)
        for n, row in enumerate(plain_triangle(w, 12))
    ]
    assert expansion(form, "t", column) < 1e-40


@pytest.mark.parametrize("w", BALANCED[:1] + BALANCED[2:], ids=str)
def test_closed_forms_of_the_triangle(w):
    x, form = var("x"), WeightedMotzkinPaths(w).generating_series(closed_form=True)
    rows = [
        sum(SR(c) * x**k for k, c in enumerate(row)) / factorial(n)
        for n, row in enumerate(plain_triangle(w, 10))
    ]
    assert expansion(form, "t", rows) < 1e-40


def test_the_eulerian_series_is_written_as_usual():
    form = WeightedMotzkinPaths(BALANCED[2]).return_series(closed_form=True)
    assert repr(form) == "(u - 1)/(u - e^(t*(u - 1)))"


def test_a_guess_that_fails_its_proof_is_not_returned(monkeypatch):
    interpolated = tail_proof._interpolated

    def spoiled(*arguments):
        found = interpolated(*arguments)
        return found and found._replace(terms=(*found.terms[:4], found.terms[4] + 1))

    monkeypatch.setattr(tail_proof, "_interpolated", spoiled)
    assert equation_of.__wrapped__(LINEAR[3]) is None


@pytest.mark.parametrize(
    ("w", "method", "message"),
    [
        (StepWeights("(k + 1)^3", 1, 1), "functional_equation", "no equation was found"),
        (StepWeights(lambda k: 1, 1, 1), "functional_equation", "normal form"),
        (StepWeights(0.5, 1, 1), "functional_equation", "exact weights"),
        (StepWeights(1, 1, 1).change_ring(GF(5)), "recurrence", "characteristic zero"),
        (BALANCED[0], "recurrence", "moves the argument"),
        (StepWeights("k + 2", 0, 1), "recurrence", "not linear"),
    ],
)
def test_what_is_not_known(w, method, message):
    with pytest.raises(ValueError, match=message):
        getattr(WeightedMotzkinPaths(w), method)()


GROWING = [
    *(random_periodic(seed) for seed in range(40)),
    StepWeights(1, 1, 1).with_floor(level=5),
    StepWeights(1, 1, 1).with_floor(level=2),
    StepWeights(1, 1, 1).with_floor(level=-9),
    StepWeights(1, 1, 1).with_floor(up=2),
    StepWeights("cycle(1, 2)", 0, 1),
    StepWeights(1, 0, -1),
    StepWeights(1, 1, 1).with_ceiling(4),
]


@pytest.mark.long
def test_growth_of_periodic_rules():
    known = []
    for w in GROWING:
        M = WeightedMotzkinPaths(w)
        if "not known" not in repr(M.asymptotics()):
            known.append(w)
            for n in (6000, 6001):
                exact, term = M.total_weight(n), M.asymptotics().leading_term().subs(n=n)
                assert abs(CC(term.n(100)) / exact - 1) < 0.1 if exact else term.is_zero(), w
    assert set(GROWING[-7:]) <= set(known) and len(known) > 25


CLASSICAL = {
    "Jacobi": ("(b^2-a^2)/((2k+a+b)(2k+a+b+2))", "4k(k+a)(k+b)(k+a+b)/((2k+a+b)^2(2k+a+b+1)(2k+a+b-1))"),
    "associated Gegenbauer": (0, "(k+c)(k+c+2a-1)/(4(k+c+a)(k+c+a-1))"),
    "a q-Legendre": (0, "q^(k-1)(1-q^k)^2/((1-q^(2k-1))(1-q^(2k+1)))"),
    "little q-Jacobi": (
        "q^k(1-a q^(k+1))(1-a b q^(k+1))/((1-a b q^(2k+1))(1-a b q^(2k+2)))"
        " + a q^k(1-q^k)(1-b q^k)/((1-a b q^(2k))(1-a b q^(2k+1)))",
        "a q^(2k-1)(1-a q^k)(1-a b q^k)(1-q^k)(1-b q^k)/((1-a b q^(2k-1))(1-a b q^(2k))^2(1-a b q^(2k+1)))",
    ),
    "names of variables": ("z", "n s"),
}  # fmt: skip


@pytest.mark.parametrize("name", CLASSICAL)
@pytest.mark.sampled(2)
def test_equations_with_several_parameters(name):
    w = JacobiFraction(*CLASSICAL[name]).weights()
    equation = WeightedMotzkinPaths(w).functional_equation()
    point = {str(x): QQ((7 + i, 5)) for i, x in enumerate(w.base_ring().gens())}
    special = equation.subs(**point).subs(z0=var("z"))
    assert residual(special, w.subs(**point), 30) < 1e-40


def test_the_fraction_of_gauss_is_recognized():
    a, b = QQ["a, b"].fraction_field().gens()
    terms = [prod(((a + j) / (b + j) for j in range(n)), a**0) for n in range(26)]
    p = recognize(terms)[0].recurrence().coefficients()
    assert len(p) == 2 and -p[1](100) / p[0](100) == (a + 99) / (b + 99)
    assert not recognize([*terms[:-1], terms[-1] + 1 / b])


def test_the_test_suite_notices_a_failing_recurrence(monkeypatch):
    def broken(*_):
        raise ValueError("broken")

    M = WeightedMotzkinPaths(StepWeights(2, 3, 7))
    other = WeightedMotzkinPaths(StepWeights(2, 3, 8)).recurrence()
    M._test_recurrence()
    for replacement, error in [(broken, ValueError), (lambda _: other, AssertionError)]:
        monkeypatch.setattr(WeightedMotzkinPaths, "recurrence", replacement)
        with pytest.raises(error):
            M._test_recurrence()
