"""Values of fractions at a point, against Arb's functions, closed forms and exact convergents."""

from random import Random

import pytest
from sage.all import QQ, RBF, ZZ, ComplexBallField, I, pi, polygen, sqrt, var

from sage_motzkin import ContinuedFraction, JacobiFraction, NotKnown
from sage_motzkin.engine.mobius import composed
from sage_motzkin.jacobi import point_values
from sage_motzkin.jacobi.fraction_at_point import FractionAtPoint
from sage_motzkin.jacobi.step_products import Work, _Jump, read_steps
from sage_motzkin.weights.fraction_data import FractionData

C, Z = ComplexBallField(400), polygen(ZZ, "z")
CATALAN, MOTZKIN = ContinuedFraction("z"), JacobiFraction(1, 1)
FACTORIALS = ContinuedFraction("ceil(k/2)*z")
TANGENT = ContinuedFraction("z^2", "2k + 1", "z")
EXPONENTIAL = ContinuedFraction("(-1)^(k+1)*z", "1 for k = 0; cycle(2, k) otherwise")
LOGARITHM = ContinuedFraction("-ceil(k/2)^2*z", "k + 1", "z")


def catalan(x):
    return 2 / (1 + (1 - 4 * x).sqrt())


def factorials(x):
    return -(-1 / x).exp() * (-1 / x).exp_integral_e(1) / x


def incomplete_gamma(a):
    """Return Legendre's fraction for Gamma(a, x) e^x / x^a, in z = 1/x."""
    return ContinuedFraction(f"cycle(-k/2*z, -(1 - ({a}) + (k-1)/2)*z)", mass="z")


def gauss(a, b, c):
    """Return Gauss's fraction for F(a, b + 1; c + 1; z)/F(a, b; c; z)."""
    even, odd = f"({b} + k/2)*({c - a} + k/2)", f"({a} + (k-1)/2)*({c - b} + (k-1)/2)"
    return ContinuedFraction(f"cycle({even}, {odd})*z/(({c} + k - 1)*({c} + k))")


def check(value, expected, prec=53):
    assert value.accuracy() >= prec and C(expected).accuracy() >= prec + 20
    assert C(value).overlaps(C(expected))


@pytest.mark.parametrize(
    ("f", "oracle", "x", "prec"),
    [(FACTORIALS, factorials, -(10**5), 53), (FACTORIALS, factorials, -10, 200),
     (FACTORIALS, factorials, 1000 * I, 53), (JacobiFraction("2k + 1", "k^2"), factorials, 10 * I, 53),
     (LOGARITHM, lambda x: x.log1p(), 10**9, 53), (TANGENT, lambda x: x.tan(), 1000, 200),
     (EXPONENTIAL, lambda x: x.exp(), 1000, 53), (CATALAN, catalan, QQ(1) / 4 - pi / 10**30, 200),
     (CATALAN, catalan, 1 + I / 10**30, 53)],
)  # fmt: skip
def test_slow_convergence(f, oracle, x, prec):
    check(f(x, prec=prec), oracle(C(x)), prec)


@pytest.mark.parametrize(
    ("a", "x"), [(QQ(100001) / 2, 50100), (50000, 50100), (1500, 1500 + 40 * I)]
)
def test_incomplete_gamma(a, x):
    y = ComplexBallField(2000)(x)
    check(incomplete_gamma(a)(1 / (x + QQ(0))), y.parent()(a).gamma(y) * y.exp() / y**a)


def test_a_complex_parameter():
    k, z = var("k z")
    # The fraction of the rising factorials of b, at a point where its elements lie on no ray.
    b, x = 1 + sqrt(2) * I, C(-1) / 2
    f = ContinuedFraction(k * (k + b - 1) * z**2, 1 - (2 * k + b) * z)
    check(f(QQ(-1) / 2), (-1 / x) ** C(b) * (-1 / x).hypergeometric_U(C(b), C(b)))


@pytest.mark.parametrize(
    ("f", "x", "expected"),
    [(CATALAN, QQ(1) / 4, 2), (CATALAN, 0.25, 2), (CATALAN, RBF(0.25), 2), (MOTZKIN, QQ(1) / 3, 3),
     (MOTZKIN, -1, 1), (ContinuedFraction(sqrt(2) * var("z")), sqrt(2) / 8, 2),
     (ContinuedFraction("3z for k = 1; z otherwise"), QQ(1) / 4, -2),
     (ContinuedFraction("cycle(z, 2z)"), 3 - 2 * sqrt(2), 1 + sqrt(2)),
     (ContinuedFraction("cycle(z, 4z)"), QQ(1) / 9, 3), (ContinuedFraction("k*(k+1)*z", "k + 1"), QQ(1) / 4, 2)],
)  # fmt: skip
def test_periodic_fractions_on_their_edge(f, x, expected):
    check(f(x, prec=200), expected, 200)


def test_gauss_fraction_on_its_edge():
    check(gauss(QQ(1) / 2, QQ(1) / 3, 5)(1), QQ(10) / 9)


def test_a_fraction_that_ends_far_down():
    n, x = 300000, QQ(1) / 10**4
    check(gauss(-n, 0, 1)(-x), ((1 + C(x)) ** (n + 1) - 1) / (x * (n + 1)))
    value, tail = ContinuedFraction("(10^9 - k)*z")(QQ(1) / 10**10), C(1).add_error(1)
    for k in range(100, 0, -1):
        tail = 1 / (1 - (10**9 - k) * tail / 10**10)
    check(value, tail)


@pytest.mark.parametrize(
    ("f", "oracle", "middle", "radius"),
    [(CATALAN, catalan, QQ(1) / 5, 0.01), (CATALAN, catalan, -5, 4), (CATALAN, catalan, I, 0.1),
     (FACTORIALS, factorials, -10, 1), (TANGENT, lambda x: x.tan(), 100, 0.01),
     (TANGENT, lambda x: x.tan(), 3 + 2 * I, 0.5), (EXPONENTIAL, lambda x: x.exp(), 100, 0.01)],
)  # fmt: skip
def test_wide_arguments(f, oracle, middle, radius):
    is_real = middle in QQ
    value = f((RBF if is_real else ComplexBallField(53))(middle).add_error(radius))
    shifts = (-1, 0, 1) if is_real else (0, 1 + I, 1 - I, -1 + I, -1 - I)
    samples = [oracle(C(middle) + C(shift) * QQ(radius)) for shift in shifts]
    assert all(sample in C(value) for sample in samples)
    assert value.rad() < 4 * max(abs(sample - samples[0]).mid() for sample in samples)


@pytest.mark.parametrize(
    ("f", "x", "words"),
    [(CATALAN, QQ(1) / 4 + QQ(1) / 10**40, "diverges"), (MOTZKIN, 1, "diverges"), (MOTZKIN, -pi, "diverges"),
     (CATALAN, RBF(1).add_error(0.1), "diverges"), (ContinuedFraction("cycle(z, z, 2z)"), 1, "diverges"),
     (ContinuedFraction([3 * Z]), QQ(1) / 3, "is a pole of"),
     (ContinuedFraction("2z for k = 1; z otherwise"), QQ(1) / 4, "is a pole of")],
)  # fmt: skip
def test_a_proved_obstacle_is_a_plain_error(f, x, words):
    with pytest.raises(ValueError, match=words) as error:
        f(x)
    assert error.type is ValueError


@pytest.mark.parametrize(
    ("f", "x", "words"),
    [(CATALAN, RBF(0.25).add_error(0.01), "too wide"), (TANGENT, pi / 2, "pole or a zero"),
     (LOGARITHM, -2, "no theorem"), (ContinuedFraction("z*(k + 2)/(k + 1)"), QQ(1) / 4, "no theorem"),
     (ContinuedFraction(pi * var("z")), 1 / (4 * pi), "edge"), (FACTORIALS, -(10**9), "too slowly"),
     (ContinuedFraction("(10^12 - k)*z"), 1, "great height")],
)  # fmt: skip
def test_what_is_not_known(f, x, words, monkeypatch):
    monkeypatch.setattr(point_values, "DEEPEST_TAIL", 2**13)
    with pytest.raises(NotKnown, match=words):
        f(x)


@pytest.mark.parametrize(
    ("given", "x"),
    [(("k^2*z^2", "1 - (2k + 1)*z"), -50 + I), (("cycle(k, 2k + 1, 3)*z/(k + 5)", "1 + z/(k + 1)"), -3),
     (("-z^k", 1), QQ(9999) / 10000), (("z*(1 - 2^(-k))", 1), QQ(1) / 4)],
)  # fmt: skip
@pytest.mark.parametrize("accuracy", [4, 50])
def test_a_jump_holds_the_steps_that_it_skips(given, x, accuracy):
    point, work = FractionAtPoint(FractionData.read(*given, 1), x, 300), Work(10**6)
    jump = _Jump(7001, 9, 3, accuracy)
    jumped = composed(jump.factors(point, work))
    read = read_steps(point, range(7001, 7001 + jump.length), work)
    assert all((a / jumped.v).overlaps(b / read.v) for a, b in zip(jumped, read))
    assert (jumped.q / jumped.v).accuracy() >= accuracy - 16


def test_random_fractions_hold_their_far_convergents():
    random, found = Random(1), 0
    for _ in range(25):
        m = random.randint(1, 3)
        limits = [QQ(random.choice([-3, -2, -1, 1, 2, 3])) / 2 for _ in range(m)]
        shift, slope = random.randint(0, 3), random.randint(-1, 1)
        numerators = f"cycle({', '.join(map(str, limits * 2))})*z*(k + {shift})/(k + 1)"
        x = QQ(random.randint(-20, 20)) / 7 + random.randint(0, 2) * I / 3
        try:
            value = ContinuedFraction(numerators, f"1 + ({slope})*z")(x, prec=20)
        except ValueError:
            continue
        y, tail = C(x).mid(), 0
        for k in range(1500, 0, -1):
            tail = limits[k % m] * (k + shift) / (k + 1) * y / (1 + slope * y - tail)
        found += 1
        convergent = C(1 / (1 + slope * y - tail)).add_error(QQ(2) ** -60)
        assert convergent.overlaps(C(value)), (numerators, slope, x)
    assert found >= 18
