from random import Random

import numpy as np
import pytest
import sympy
from oracle import plain_triangle, random_rule, returns
from sage.all import (
    GF,
    QQ,
    RBF,
    RDF,
    SR,
    ZZ,
    AlarmInterrupt,
    LaurentSeriesRing,
    LazyPowerSeriesRing,
    RealBallField,
    Zmod,
    alarm,
    cancel_alarm,
    dumps,
    exp,
    factorial,
    gamma,
    jacobi_P,
    legendre_P,
    libgap,
    loads,
    matrix,
    pari,
    pi,
    sqrt,
    var,
)

from sage_motzkin import (
    JacobiFraction,
    StepWeights,
    WeightedMotzkinPaths,
    hankel_transform,
    recognize,
)

x, y = var("x"), sympy.Symbol("y")
TERMS = [1, 1, 2, 4, 0, 0, 0, 0]


@pytest.mark.parametrize(
    "source",
    [
        QQ[["x"]](TERMS, 8),
        LaurentSeriesRing(QQ, "x")(TERMS).add_bigoh(8),
        dict(reversed([*enumerate(TERMS)])),
        np.array(TERMS),
        pari(TERMS),
        pari("1 + x + 2*x^2 + 4*x^3 + O(x^8)"),
        libgap(TERMS),
        [*map(sympy.Integer, TERMS)],
        sympy.Matrix(TERMS),
        1 + y + 2 * y**2 + 4 * y**3 + sympy.O(y**8),
        (1 + x + 2 * x**2 + 4 * x**3 + x**9).series(x, 8),
    ],
    ids=lambda source: type(source).__name__,
)
def test_any_source(source):
    assert JacobiFraction.from_moments(source).couplings() == [1, -8, 4]
    assert hankel_transform(source) == [
        matrix(n, n, lambda i, j: TERMS[i + j]).det() for n in (1, 2, 3, 4)
    ]


def test_what_a_series_says_is_not_lost():
    t = LaurentSeriesRing(QQ, "t").gen()
    assert hankel_transform((t**2 + t**3 + 2 * t**4).add_bigoh(5)) == [0, 0, -1]
    with pytest.raises(ValueError, match="first moment"):
        JacobiFraction.from_moments((t**2 + t**3).add_bigoh(5))
    for bad, message in [((1 / t + 1).add_bigoh(3), "exponent -1"), ({0: 1, 2: 1}, "no index 1")]:
        with pytest.raises(ValueError, match=message):
            hankel_transform(bad)
    catalan = ((1 - (1 - 4 * t).add_bigoh(14).power_series().sqrt()) / 2).add_bigoh(14)
    assert recognize(catalan)[0].terms(16)[-1] == 2674440
    assert (
        recognize(libgap([[1], [1, 1], [2, 2, 1], [4, 5, 3, 1], [9, 12, 9, 4, 1]]))[0].layout
        == "rows"
    )


def test_a_lazy_fraction_asks_only_for_what_it_needs():
    asked = []
    J = JacobiFraction.from_moments(lambda n: asked.append(n) or factorial(n))
    assert (
        repr(J) == repr(JacobiFraction("2k + 1", "k^2")) and J.depth() is None and max(asked) < 12
    )
    assert (J.coupling(20), J.tail(3).level(0), J.hankel_determinant(3)) == (400, 7, 144)
    assert WeightedMotzkinPaths(J).returns(9) == J.moments(9) == [*map(factorial, range(9))]
    series = JacobiFraction.from_moments(WeightedMotzkinPaths().ordinary_series())
    assert series.levels(30) == [1] * 30 and loads(dumps(series)) == series
    z = LazyPowerSeriesRing(QQ, "z").gen()
    late = JacobiFraction.from_moments(1 / (1 - z) + z**9)
    assert late.coupling(1) == 0 and late.series()[9] == 2 and repr(late).startswith("1/(1 - z")


@pytest.mark.parametrize(
    "ring", [ZZ, QQ, GF(2), GF(9, "a"), Zmod(12), ZZ["q"], GF(3)["p", "q"], SR], ids=str
)
def test_the_hankel_transform_is_the_determinants(ring):
    for seed in range(8 if ring is SR else 60):
        rng = Random(seed)
        pool = [*[0] * (seed % 7), 1, -1, 2, sqrt(2) if ring is SR else ring.an_element()]
        terms = [ring(rng.choice(pool)) for _ in range(rng.randint(1, 9 if ring is SR else 15))]
        sizes = range(1, (len(terms) + 3) // 2)
        expected = [matrix(ring, [terms[i : i + n] for i in range(n)]).det() for n in sizes]
        assert hankel_transform(terms) == expected


@pytest.mark.parametrize("seed", range(25))
def test_shifted_determinants_and_the_functional(seed):
    w = random_rule(seed)
    J, W = JacobiFraction(w, mass=3), [3 * c for c in returns(w, 18)]
    for N in range(5):
        for shift in range(8):
            expected = matrix(N + 1, N + 1, lambda i, j, s=shift: W[i + j + s]).det()
            assert J.hankel_determinant(N, shift) == expected
            if N == 3:  # no more moments are needed than the matrix holds
                assert (
                    JacobiFraction.from_moments(W[: 7 + shift]).hankel_determinant(3, shift)
                    == expected
                )
    P = [*map(J.orthogonal_polynomial, range(5))]
    norms = [3 * ZZ.prod(J.couplings(n)) for n in range(5)]
    assert matrix(5, 5, lambda i, j: J.integrate(P[i] * P[j])) == matrix.diagonal(norms)
    assert J.orthogonal_polynomial(4, at=QQ((1, 3))) == P[4](QQ((1, 3)))
    assert WeightedMotzkinPaths(J).matrix(6).rows()[5] == matrix(plain_triangle(w, 6)[5])[0]


def test_integrands():
    J, q = JacobiFraction(0, "[k]_q"), ZZ["q"].gen()
    assert J.integrate(q) == q and J.integrate(x**4 + 1) == q + 3 == J.integrate(
        ZZ["q", "t"]("t^4 + 1")
    )
    with pytest.raises(ValueError, match="no polynomial"):
        J.integrate(exp(x))


def test_a_stable_value():
    J = JacobiFraction(0, "k^2/(4k^2 - 1)")
    value, exact = J.orthogonal_polynomial(120, at=0.8), QQ["x"](legendre_P(120, x)).monic()
    assert value.accuracy() >= 53 and value.contains_exact(exact(QQ((0.8).as_integer_ratio())))
    assert JacobiFraction(0, "1/4").orthogonal_polynomial(2, at=0.5).is_zero()


def integrates_powers(nodes, weights, moments):
    return all(
        sum(w * t**n for t, w in zip(nodes, weights)).overlaps(RealBallField(300)(W))
        for n, W in enumerate(moments)
    )


@pytest.mark.parametrize("seed", range(25))
def test_gauss_rules_integrate_their_powers(seed):
    rng, n = Random(seed), 1 + seed
    levels = [rng.choice([0, 1, -3, 10 ** (seed % 9)]) if seed % 4 else seed % 3 for _ in range(n)]
    J = JacobiFraction(levels, [QQ(10) ** rng.randint(-seed, seed) for _ in range(n - 1)], mass=2)
    nodes, weights = J.gauss_quadrature(n, prec=70)
    assert min(b.accuracy() for b in nodes + weights) >= 70
    assert integrates_powers(nodes, weights, J.moments(2 * n))


@pytest.mark.parametrize(
    ("moments", "first"),
    [
        ([exp(QQ((d * d, 8))) for d in range(8)], 0.665690377805394),
        ([gamma(QQ((d + 1, 2))) / 2 for d in range(16)], 0.0529786439318511),
        ([sqrt(pi) * W for W in JacobiFraction(0, "k").moments(6)], -(3**0.5)),
    ],
)
def test_transcendental_moments(moments, first):
    J = JacobiFraction.from_moments(moments)
    nodes, weights = J.gauss_quadrature(len(moments) // 2)
    assert abs(float(nodes[0]) - first) < 1e-15 and integrates_powers(nodes, weights, moments)
    assert loads(dumps(J)) == J and (J.level(0) - moments[1] / moments[0]).is_zero() and repr(J)


def test_large_rules_close_pairs_and_ball_moments():
    nodes, _ = JacobiFraction(0, "k^2/(4k^2 - 1)", mass=2).gauss_quadrature(1100)
    assert abs(float(nodes[-1]) - 0.99999761242586) < 1e-14
    J = JacobiFraction([abs(j - 60) for j in range(121)], [1] * 120)
    nodes, weights = J.gauss_quadrature(121)
    assert all(t.overlaps(RBF("60.7461941829033576 +/- 1e-16")) for t in nodes[-2:])
    assert integrates_powers(nodes, weights, J.moments(20))
    nodes, _ = JacobiFraction.from_moments(
        [RBF(3**n + 2 * 7**n) / 3 for n in range(5)]
    ).gauss_quadrature(2)
    assert nodes[0].contains_exact(3) and nodes[1].contains_exact(7)
    assert integrates_powers(*JacobiFraction(0, "10^(60k)").gauss_quadrature(9), [1, 0, 10**60])


def test_a_long_rule_can_be_interrupted():
    J = JacobiFraction.from_moments(lambda n: exp(n * n / 8))
    with pytest.raises(AlarmInterrupt):
        alarm(0.3)
        J.gauss_quadrature(400)
    cancel_alarm()
    assert not J._moments._used  # no coefficient was computed symbolically on the way
    assert abs(RDF(J.gauss_quadrature(4)[0][0].mid()) - 0.665690377805394) < 1e-15


@pytest.mark.parametrize(
    ("levels", "couplings", "text"),
    [
        (0, "k^2/(4k^2 - 1)", "Legendre polynomials in the variable s"),
        (0, "k(k+2a-1)/(4(k+a)(k+a-1))", "Gegenbauer polynomials with lambda = a in the variable s"),
        (0, "1 for k = 0; 2 for k = 1; 1 for k > 1", "Jacobi polynomials with alpha = -1/2, beta = -1/2 in the variable 1/2*s"),
        (3, "4[k]_q", "q-Hermite polynomials with q = q in the variable 1/2*s - 3/2"),
        (0, "(-2)^(k-1)[k]_{-2}", "Discrete q-Hermite polynomials with q = -2 in the variable s"),
    ],
)  # fmt: skip
def test_classical_families(levels, couplings, text):
    assert repr(JacobiFraction(levels, couplings).family()) == text


def test_jacobi_polynomials_and_the_rest():
    levels, couplings = (
        "(b^2-a^2)/((2k+a+b)(2k+a+b+2))",
        "4k(k+a)(k+b)(k+a+b)/((2k+a+b)^2((2k+a+b)^2-1))",
    )
    J = JacobiFraction(levels, couplings)
    assert J.family().parameters == {"alpha": var("a"), "beta": var("b")}
    special = JacobiFraction(J.weights().subs(a=2, b=5))
    assert special.orthogonal_polynomial(4) == QQ["s"](jacobi_P(4, 2, 5, var("s"))).monic()
    assert special.family().parameters == {"alpha": 2, "beta": 5}
    for other in (
        special.tail(1),
        JacobiFraction(0, "k^3"),
        JacobiFraction(0, "q^k"),
        JacobiFraction(StepWeights(factorial, 0, 1)),
    ):
        with pytest.raises(ValueError, match="none known"):
            other.family()
