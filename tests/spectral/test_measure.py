import pytest
from oracle import REGIMES, plain_triangle, rule_of_regime
from sage.all import QQ, RBF, SR, Infinity, exp, factorial
from scipy.integrate import quad

from sage_motzkin import JacobiFraction, StepWeights

RULES = [rule_of_regime(regime, seed, positive=True) for regime in REGIMES for seed in (0, 1)] + [
    StepWeights(1, 0, 1).with_floor(up=5),
    StepWeights("k + 1", "2k + 1", "k + 1").with_floor(level=-2),
    StepWeights("k + 1", "k + 1", 1).with_floor(up=3),
    StepWeights("4 - k", "k^2", "k + 1"),
]


@pytest.mark.parametrize("w", RULES, ids=str)
@pytest.mark.sampled(5)
def test_the_moments_are_the_returns(w):
    mu = JacobiFraction(w).measure()
    atoms = [(float(x), float(m)) for x, m in mu.atoms(22, prec=24)]
    densities = {}

    def integrand(x, n):
        if x not in densities:
            densities[x] = float(mu.density(x, prec=30))
        return x**n * densities[x]

    for n, row in enumerate(plain_triangle(w, 4)):
        moment = sum(m * x**n for x, m in atoms)
        for part in mu.support()[0]:
            far = 90 if w.up(1) != w.up(0) and w.down(1) != w.down(0) else 20
            ends = max(float(part.lower()), -far), min(float(part.upper()), far)
            moment += quad(integrand, *ends, args=(n,), epsabs=1e-6, epsrel=1e-6, limit=200)[0]
        assert moment == pytest.approx(float(row[0]), rel=1e-4, abs=1e-4)


def test_atoms_are_certified():
    mu = JacobiFraction("k + 2", "2k").measure()
    assert mu.number_of_atoms() is Infinity
    for n, (x, mass) in enumerate(mu.atoms(5, prec=80)):
        assert x.contains_exact(n) and mass.accuracy() >= 80
        assert mass.overlaps(mass.parent()(exp(-2) * 2**n / factorial(n)))


@pytest.mark.parametrize("data", [(1, 4), (1, "3k"), ("-2k - 3", "k(k + 2)"), ("k", "k(k + 1)")])
def test_the_formula_of_a_classical_density(data):
    mu = JacobiFraction(*data, mass=2).measure()
    x = QQ((-1, 3))
    assert RBF(mu.density().subs({SR.var("x"): x}).n(100).real()).overlaps(RBF(mu.density(x)))


def test_the_density_at_an_end_of_its_interval():
    assert JacobiFraction("2k + 1", "k^2").measure().density(0) == 1
    assert JacobiFraction(1, 1).measure().density(3) == 0
    for data in [("2k + 1/2", "k(k - 1/2)"), ("2k + 3", "(k + 1)^2")]:
        with pytest.raises(ValueError, match="end of the support"):
            JacobiFraction(*data).measure().density(0)


def test_why_there_is_no_measure():
    with pytest.raises(ValueError, match=r"coupling\(1\) = -1 is not positive"):
        JacobiFraction(0, -1).measure()
    with pytest.raises(ValueError, match="not positive"):
        JacobiFraction(0, "(2k - 1001)(2k - 1005)").measure()
    with pytest.raises(ValueError, match="degree at most 2"):
        JacobiFraction(0, "k^4").measure()


@pytest.mark.parametrize(
    ("levels", "couplings"),
    [
        (0, "2 for k = 1; 1 otherwise"),
        ("1 for k = 0; 3/2 otherwise", "1/2"),
        ("4 - k for k < 3; -1 otherwise", "k/3 for k < 5; 5 otherwise"),
        ("sqrt(2) for k = 0; 0 otherwise", 3),
    ],
)
def test_the_density_of_a_fraction_with_a_constant_tail(levels, couplings):
    mu = JacobiFraction(levels, couplings, mass=3).measure()
    for x in (QQ((1, 3)), 1, QQ((-3, 2)) if levels == 0 else QQ((7, 4))):
        assert mu.density(x) > 0 and mu.density(x).overlaps(RBF(mu.density().subs(x=x)))
