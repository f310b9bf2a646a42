import mpmath
import pytest
from oracle import entry, first, plain_triangle
from sage.all import (
    QQ,
    SR,
    ComplexField,
    RealBallField,
    exp,
    factorial,
    function,
    hypergeometric,
    var,
)
from scipy.integrate import quad

from sage_motzkin import AffineWeights, BirthDeathProcess, DifferentialKernel

s, t, x = var("s t x")
AFFINE = [(2, "3 + k/2"), (2, "k"), ("1 + k", "2 + 3k"), ("1 + k", "2 + k"), (1, 3), ("4 - k", "k")]
PROCESSES = [BirthDeathProcess(birth=birth, death=death) for birth, death in AFFINE]


@pytest.mark.parametrize(
    "P", [*PROCESSES, BirthDeathProcess(birth=2, death=lambda k: min(k, 2))], ids=str
)
def test_the_triangle_holds_the_taylor_coefficients(P):
    rows, time = plain_triangle(P.weights(), 40), QQ((1, 20))
    for k in range(3):
        total = sum(entry(row, k) * time**n / factorial(n) for n, row in enumerate(rows))
        assert abs(P.probability(k, time, prec=80) - total) < QQ(10) ** -20


def inverted(R, time):
    """Return the inverse Laplace transform by Talbot's method."""

    def transform(z):
        value = R(ComplexField(150)(str(z.real), str(z.imag)), prec=150).mid()
        return mpmath.mpc(str(value.real()), str(value.imag()))

    with mpmath.workdps(25):
        return float(mpmath.invertlaplace(transform, time))


@pytest.mark.parametrize("P", PROCESSES, ids=str)
def test_the_transform_expands_to_the_triangle_and_inverts_to_the_probabilities(P):
    for k in (0, 2):
        R = P.laplace_transform(k)
        assert first(R.series(), 7)[1:] == [entry(row, k) for row in plain_triangle(P.weights(), 6)]
        assert abs(complex(R.expression().subs({s: 7}).n()) / complex(R(7).mid()) - 1) < 1e-9
        assert abs(inverted(R, 1.5) - float(P.probability(k, 1.5))) < 1e-14


def test_the_kummer_quotient_of_the_paper():
    lam, mu, theta = var("lam mu theta")
    R = BirthDeathProcess(lam, mu, theta).laplace_transform()
    nu, z = mu / theta, -lam / theta
    assert R.prefactor() == 1 / s
    assert str(R.numerator()) == str(hypergeometric([nu + 1], [nu + 1 + s / theta], z))
    assert str(R.denominator()) == str(hypergeometric([nu], [nu + 1 + s / theta], z))
    assert BirthDeathProcess(lam, mu, theta).boundary_index() == nu
    assert PROCESSES[2].laplace_transform(3).denominator().operator() is hypergeometric


@pytest.mark.parametrize("P", PROCESSES, ids=str)
def test_the_pde(P):
    rows = plain_triangle(P.weights(), 5)
    G = sum(c * x**k * t**n / factorial(n) for n, row in enumerate(rows) for k, c in enumerate(row))
    error = (P.pde().lhs() - P.pde().rhs()).substitute_function(function("G"), G.function(x, t))
    assert error.expand().low_degree(t) == 4


@pytest.mark.parametrize("P", [PROCESSES[i] for i in (0, 2, 3)], ids=str)
def test_the_volterra_equation(P):
    L = P.volterra_kernel()
    area = quad(
        lambda v: float(L.subs({t: v})) * float(P.probability(0, 1 - v, prec=30)), 0, 1, epsabs=1e-7
    )[0]
    assert area == pytest.approx(float(P.volterra_equation().lhs().subs({t: 1})), rel=1e-6)
    w = P.weights().shift(1).shift(-1)
    assert isinstance(w, AffineWeights) and w.boundary_index() == P.boundary_index()
    other = DifferentialKernel(w).flow(closed_form=True)
    assert abs((P.flow() - other).subs({t: 1}).n()) < 1e-12


def test_without_service_the_equation_is_solved():
    P = BirthDeathProcess(birth="2 + k", death="3k")
    assert P.probability(0, 1).overlaps(RealBallField(80)(P.volterra_equation().lhs().subs({t: 1})))


@pytest.mark.parametrize(
    "P",
    [
        *PROCESSES[:3],
        *PROCESSES[4:],
        BirthDeathProcess(birth="1 + k", death="2k"),
        BirthDeathProcess(birth=2, death="k - 1"),
        BirthDeathProcess(birth=[1, 2, 3, 0], death=[0, 1, 0, 5]),
        BirthDeathProcess(0, 1, 1),
    ],
    ids=str,
)
def test_the_stationary_law_is_the_limit(P):
    for k in range(2, 4):
        late, value = P.probability(k, 1000), P.stationary_probability(k, prec=100)
        assert late.overlaps(value) and value.accuracy() >= 100
        assert abs(SR(P.stationary_probability(k)).n() - float(late)) < 1e-14


def test_stationary_closed_forms():
    assert BirthDeathProcess(1, 3).stationary_probability(2) == QQ((2, 27))
    assert (
        BirthDeathProcess("a", 0, 1).stationary_probability(2) == exp(-var("a")) * var("a") ** 2 / 2
    )
    assert PROCESSES[3].stationary_probability(0) == QQ((1, 2))
    for birth, death in [(2, 1), (1, 1), (1, 0), ("1 + 2k", "k"), ("2 + k", "1 + k")]:
        with pytest.raises(ValueError, match="no stationary law"):
            BirthDeathProcess(birth=birth, death=death).stationary_probability(0)
    with pytest.raises(ValueError, match="affine"):
        BirthDeathProcess(birth=1, death="k^2").pde()
    with pytest.raises(ValueError, match="does not grow"):
        BirthDeathProcess(1, 2).boundary_index()


def test_plots_show_the_probabilities():
    P = BirthDeathProcess(2, 3, 1)
    curve = P.plot((0, 2), states=[1])[0]
    assert curve.ydata[0] == 0 and curve.ydata[-1] == pytest.approx(
        float(P.probability(1, 2)), abs=1e-5
    )
    assert max(P.plot(2)[0].ydata) == pytest.approx(float(P.probability(0, 2)), abs=1e-5)
