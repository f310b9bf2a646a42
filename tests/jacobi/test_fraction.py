from itertools import product

import pytest
from oracle import REGIMES, entry, first, plain_triangle, random_rule, returns, rule_of_regime
from sage.all import (
    GF,
    QQ,
    RBF,
    SR,
    ZZ,
    I,
    QQbar,
    RealBallField,
    binomial,
    dumps,
    loads,
    matrix,
    polygen,
    prod,
    var,
)

from sage_motzkin import AffineWeights, JacobiFraction, StepWeights


@pytest.mark.parametrize("seed", range(12))
def test_against_the_definitions(seed):
    w = random_rule(seed)
    J, W = JacobiFraction(w), returns(w, 11)
    assert first(J.series(), 11) == W
    for n in range(1, 6):
        assert J.hankel_determinant(n) == matrix(n + 1, n + 1, lambda i, j: W[i + j]).det()
        assert J.jacobi_matrix(n).charpoly("s") == J.orthogonal_polynomial(n)
        assert J.associated_polynomial(n) == J.tail(1).orthogonal_polynomial(n - 1)
        assert QQ[["z"]](J.convergent(n)).padded_list(2 * n) == W[: 2 * n]
        assert sum(c * m for c, m in zip(J.orthogonal_polynomial(n), W[n - 1 :])) == 0


@pytest.mark.parametrize("regime", REGIMES)
def test_hankel_products_and_the_fixed_height_formula(regime):
    w = rule_of_regime(regime, 1)
    J, rows = JacobiFraction(w), plain_triangle(w, 9)
    assert J.hankel_determinant(4) == matrix(5, 5, lambda i, j: rows[i + j][0]).det()
    for k in range(4):
        rise = prod(w.up(h) for h in range(k))
        assert [rise * c for c in first(J.fixed_height_series(k), 9)] == [entry(r, k) for r in rows]


@pytest.mark.parametrize("seed", range(12))
def test_moments_give_back_what_they_determine(seed):
    w = random_rule(seed)
    J, W = JacobiFraction(w), returns(w, 12)
    for N in range(1, 13):
        found = JacobiFraction.from_moments([3 * x for x in W[:N]])
        assert first(found.series(), N) == [3 * x for x in W[:N]]
        assert found.levels() == J.levels(min(N // 2, J.depth() or N))
        assert found.couplings() == J.couplings(min((N - 1) // 2, (J.depth() or N) - 1))
        if found.depth() is None:
            with pytest.raises(ValueError, match="give"):
                found.series()[N]


def test_moments_that_have_misled_other_programs():
    J = JacobiFraction.from_moments([QQ((1, n + 1)) for n in range(9)])
    assert set(J.levels()) == {QQ((1, 2))}
    assert J.couplings() == [QQ(c) for c in ("1/12", "1/15", "9/140", "4/63")]
    with pytest.raises(ValueError, match="exact values or balls"):
        JacobiFraction.from_moments([1 / (n + 1) for n in range(30)])
    J = JacobiFraction.from_moments([1, -3, 9, -27, 81])
    assert (J.depth(), J.levels(), J.couplings()) == (1, [-3], [])
    J = JacobiFraction.from_moments([1, 1, 2, 3, 5, 8, 13, 21])
    assert (J.depth(), J.levels(), J.couplings()) == (2, [1, 0], [1])
    assert JacobiFraction([1, 0], [1]) == J and J.series()[20] == 10946
    with pytest.raises(ValueError, match="no Jacobi fraction"):
        JacobiFraction.from_moments([1, 1, 1, 2, 5, 16, 61])


@pytest.mark.parametrize(
    "w",
    [
        StepWeights("q^k", "k + p", "k + 1"),
        AffineWeights.generic(),
        StepWeights("k + 1", 1, 2).change_ring(GF(101)),
        StepWeights(var("k") + var("a"), SR(2).sqrt(), 1),
    ],
    ids=str,
)
def test_moments_in_other_rings(w):
    J = JacobiFraction.from_moments(returns(w, 7))
    assert J.base_ring() is w.base_ring()
    assert (J.levels(), J.couplings()) == (
        JacobiFraction(w).levels(3),
        JacobiFraction(w).couplings(3),
    )


def test_moments_in_balls():
    J = JacobiFraction.from_moments([RealBallField(100)(1) / (n + 1) for n in range(9)])
    assert J.coupling(4).contains_exact(QQ((4, 63)))


@pytest.mark.parametrize("given", ["k", "k^2 + 1", "q^k", [1, 2, 3, 4, 5], [2, 3], lambda k: k + 2])
def test_stieltjes_both_ways(given):
    J = JacobiFraction.from_stieltjes(given)
    c = J.stieltjes_coefficients(7)
    f = StepWeights(given, 0, 1)
    assert c == ((given + [0] * 7)[:7] if isinstance(given, list) else [*map(f.up, range(1, 8))])
    assert first(J.series(), 8) == returns(StepWeights(c + [0] * 9, 0, 1), 15)[::2]


def test_equivalent_rules_have_one_fraction():
    w = AffineWeights(up="2k + 3", level="k + 1", down="3k + 5").change_ring(QQ)
    assert JacobiFraction(w) == JacobiFraction(w.reverse()) == JacobiFraction(w.rescale(7))
    assert hash(JacobiFraction(w)) == hash(JacobiFraction(w.reverse()))
    assert JacobiFraction(w) != JacobiFraction(w.shift(1)) == JacobiFraction(w).tail(1)
    assert JacobiFraction("k", "3 - k") == JacobiFraction([0, 1, 2], [2, 1])


#: Level n and coupling n of the monic families, after Koekoek, Lesky and Swarttouw.
STANDARD = {
    "Meixner": lambda n, beta, c: (
        (n + (n + beta) * c) / (1 - c),
        n * (n + beta - 1) * c / (1 - c) ** 2,
    ),
    "Krawtchouk": lambda n, N, p: (p * (N - n) + (1 - p) * n, n * (N + 1 - n) * p * (1 - p)),
    "Meixner-Pollaczek": lambda n, lam, phi: (
        -(n + lam) * phi.cos() / phi.sin(),
        n * (n + 2 * lam - 1) / (4 * phi.sin() ** 2),
    ),
    "Laguerre": lambda n, alpha: (2 * n + alpha + 1, n * (n + alpha)),
    "Charlier": lambda n, a: (n + a, n * a),
    "Hermite": lambda n: (0, n),
    "Lommel": lambda n, z: (n, z**2 / 4),
    "Chebyshev": lambda n: (0, QQ((1, 4))),
}


@pytest.mark.parametrize(
    "w",
    [rule_of_regime(*case) for case in product(REGIMES, range(3))]
    + [StepWeights("k + 1", "k", "2(5 - k)")],
    ids=str,
)
def test_the_family_has_the_same_recurrence(w):
    J = JacobiFraction(w)
    F = J.family()
    for n in range(1, 4):
        level, link = STANDARD[F.name](n + F.association, *F.parameters.values())
        assert abs(complex(F.scale * level + F.shift) - J.level(n)) < 1e-9
        assert abs(complex(F.scale**2 * link) - J.coupling(n)) < 1e-9


def test_classical_names():
    rules = [("3k + 2", "2k^2"), (0, "k^2"), (2, "k(4 - k)"), ("k", 1), (0, "k + 1")]
    assert [str(JacobiFraction(*rule).family()).split(" poly")[0] for rule in rules] == [
        *("Meixner", "Meixner-Pollaczek", "Krawtchouk", "Lommel", "Associated Hermite")
    ]


@pytest.mark.parametrize("regime", REGIMES)
def test_quadrature_is_exact_to_its_degree(regime):
    w = rule_of_regime(regime, 2, positive=True)
    nodes, masses = JacobiFraction(w).gauss_quadrature(5, prec=200)
    assert min(x.accuracy() for x in nodes + masses) >= 200
    exact = [
        sum(m * x**n for x, m in zip(nodes, masses)).contains_exact(W)
        for n, W in enumerate(returns(w, 11))
    ]
    assert exact == [True] * 10 + [False]


def test_quadrature_with_many_nodes():
    nodes, masses = JacobiFraction("2k + 1", "k^2").gauss_quadrature(60)
    assert masses[-1] < RBF(10) ** -90 and masses[-1].accuracy() >= 53
    assert sum(m * x**100 for x, m in zip(nodes, masses)).contains_exact(ZZ(100).factorial())


def test_quadrature_with_nodes_that_doubles_cannot_part():
    nodes, masses = JacobiFraction([1, 1, 1], [QQ(10) ** -60] * 2).gauss_quadrature(3, prec=200)
    assert nodes[0] < nodes[1] < nodes[2] and masses[1].contains_exact(QQ((1, 2)))


def test_printing():
    q = polygen(ZZ, "q")
    assert str(JacobiFraction([-1, q + 1], [-q], mass=2)) == "2/(1 + z + q*z^2/(1 - (q + 1)*z))"
    assert str(JacobiFraction.from_moments([1, 1, 2])) == "1/(1 - z - z^2/(1 - ...))"


def test_bad_input():
    with pytest.raises(ValueError, match="do not fit"):
        JacobiFraction([1, 2, 3], [1])
    with pytest.raises(ValueError, match="positive integer"):
        JacobiFraction(1, 1).coupling(0)
    with pytest.raises(ValueError, match="not real"):
        JacobiFraction(QQbar(I), 1).gauss_quadrature(2)
    with pytest.raises(ValueError, match="leading zeros"):
        JacobiFraction.from_moments([0, 1, 2])


def test_values_for_parameters_take_limits():
    fraction = JacobiFraction(0, "k(k+2a-1)/(4(k+a)(k+a-1))", mass="a + 2").subs(a=0)
    assert fraction.couplings(3) == [QQ((1, 2)), QQ((1, 4)), QQ((1, 4))]
    assert fraction.moments(9)[::2] == [2 * binomial(2 * i, i) / ZZ(4) ** i for i in range(5)]
    assert loads(dumps(fraction)) == fraction and loads(dumps(fraction.tail(1))) == fraction.tail(1)
    with pytest.raises(ValueError, match="no parameter b"):
        JacobiFraction(0, "a").subs(b=1)


def test_first_coefficients_can_be_replaced():
    fraction = JacobiFraction(StepWeights("k + 1", 1, "k + 2"), mass=3).with_floor([5, 6], 7)
    assert (fraction.levels(3), fraction.couplings(2)) == ([5, 6, 1], [7, 6])
    assert fraction.moments(3) == [3, 15, 96] and loads(dumps(fraction)) == fraction
