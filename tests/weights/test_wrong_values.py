"""Inputs on which a rule could give a wrong value without a word."""

import fractions
from fractions import Fraction
from functools import partial

import mpmath
import pytest
import sympy
from sage.all import (
    CBF,
    GF,
    QQ,
    RBF,
    RDF,
    ZZ,
    Integer,
    IntegerRange,
    O,
    Primes,
    Qp,
    RealBallField,
    dumps,
    libgap,
    loads,
    pari,
    sqrt,
)
from sage.all import sum as sage_sum

from sage_motzkin import (
    AffineWeights,
    BirthDeathProcess,
    HypergeometricQuotient,
    JacobiFraction,
    StepWeights,
    WeightedMotzkinPaths,
)


def guarded(k):
    try:
        return [5, 5, 5][k]
    except (IndexError, TypeError):
        return 1


def is_small(k):
    return k in IntegerRange(2, 5)


BRANCHING = [
    lambda k: 5 if k in Primes() else 1,
    lambda k: 5 if k / 2 in ZZ else 1,
    lambda k: 5 if is_small(k) else 1,
    lambda k: 5 if isinstance(k, Integer) else 1,
    lambda k: 5 if type(k) is Integer else 1,
    lambda k: 5 if hasattr(k, "is_prime") else 1,
    lambda k: 5 if Primes().__contains__(k) else 1,
    lambda k: 1 + 4 * any(x in Primes() for x in [k]),
    lambda k: 1 + 4 * sum(map(is_small, [k])),
    guarded,
]


@pytest.mark.parametrize("birth", BRANCHING)
def test_a_branch_is_never_lost(birth):
    with pytest.raises(ValueError, match="not an affine"):
        AffineWeights(up=birth, down=1)
    listed = BirthDeathProcess(birth=[birth(ZZ(h)) for h in range(200)], death="k")
    ours = BirthDeathProcess(birth=birth, death="k")
    assert ours.probability(0, 3).overlaps(listed.probability(0, 3))


class Rate:
    slope = 2

    def __call__(self, k):
        return self.slope * k + self.floor()

    def floor(self):
        return 3


def line(a, k, b=3):
    product = a * k
    return product + b


TABLE, FLAG = {"slope": 2}, True


@pytest.mark.parametrize(
    "up",
    [
        lambda k: 2 * k + 3,
        lambda k: Integer(2) * k + Integer(3),
        lambda k: (4 * k + 6) / sqrt(ZZ(4)),
        lambda k: line(2, k),
        lambda k: TABLE["slope"] * k + (3 if FLAG else 4),
        lambda k: sum(c * k**i for i, c in enumerate([3, 2])),
        lambda k: sage_sum([k, k, 3]),
        lambda k: ZZ["x"]([3, 2])(k),
        partial(line, 2),
        Rate(),
        Rate().__call__,
    ],
)
def test_straight_arithmetic_is_proved(up):
    assert AffineWeights(up=up).change_ring(QQ) == AffineWeights(up="2k + 3").change_ring(QQ)
    assert BirthDeathProcess(birth=up, death="3k").stationary_probability(0) == QQ((1, 3)) ** QQ(
        (3, 2)
    )


def test_denominators_that_meet_the_modulus():
    M = WeightedMotzkinPaths(StepWeights("k + 1", 1, "1/(k + 1)"))
    assert M.returns(8, modulus=2) == [1, 1, 0, 0, 1, 1, 1, 1]
    assert WeightedMotzkinPaths(StepWeights(1, "2/(k + 2)", 1)).returns(4, modulus=2) == [
        1,
        1,
        0,
        1,
    ]
    reduced = WeightedMotzkinPaths(M.weights().change_ring(GF(2)))
    later = WeightedMotzkinPaths(StepWeights(2, 1, lambda k: QQ((1, 4)) if k == 1 else QQ(1)))
    for job in (
        lambda: reduced.returns(8),
        lambda: reduced.triangle(6),
        lambda: later.returns(8, modulus=2),
    ):
        with pytest.raises(ValueError, match="no residue"):
            job()
    ending = WeightedMotzkinPaths(StepWeights("3 - k", 1, "1/(k + 1)"))
    assert ending.returns(40, modulus=7) == [x % 7 for x in ending.returns(40)]


def test_a_float_rule_is_not_taken_for_an_exact_one():
    rough = WeightedMotzkinPaths(StepWeights(3.0, sqrt(2), 1))
    assert WeightedMotzkinPaths(StepWeights(3, sqrt(2), 1)).returns(3)[2].is_exact()
    assert not rough.returns(3)[2].is_exact()


def test_one_float_does_not_round_the_other_weights():
    third = QQ((1, 3))
    for J in (
        JacobiFraction("1/3", 1, mass=0.5),
        JacobiFraction([third, 0.5], [1]),
        JacobiFraction(StepWeights(1, "1/3", 0.5).shift(1).with_floor(up=0.25)),
        JacobiFraction(AffineWeights(up=1, gamma0=third, B=0.5, down=1)),
    ):
        for copy in (J, loads(dumps(J))):
            assert copy.gauss_quadrature(1, prec=100)[0][0].contains_exact(third)
    value = HypergeometricQuotient(StepWeights("1/3", 0.5, 1))(3, prec=100)
    assert value.overlaps(HypergeometricQuotient(StepWeights("1/3", "1/2", 1))(3, prec=100))
    assert value.real().overlaps(RealBallField(100)("0.423966326087482318738 +/- 1e-21"))
    assert (
        StepWeights("1/3", 0.5, 1)
        != StepWeights(1 / 3, 0.5, 1)
        == StepWeights(RDF(third), "1/2", 1)
    )


@pytest.mark.parametrize("down", ["601/2 - k", "(k - 300.2)(k - 301.5)", "min(1, 300.5 - k)"])
def test_a_far_negative_coupling(down):
    with pytest.raises(ValueError, match=r"coupling\(302\) = .* is not positive"):
        JacobiFraction(StepWeights("k + 300", "1000k", down)).measure()


def test_a_zero_in_disguise():
    assert (
        WeightedMotzkinPaths(StepWeights(sqrt(2) * sqrt(3) - sqrt(6), 1, 1), 4).cardinality() == 1
    )
    assert JacobiFraction(0, [1, sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2), 1]).depth() == 2


@pytest.mark.parametrize("small", [Qp(5)(0).add_bigoh(2), O(QQ[["q"]].gen() ** 2)], ids=str)
def test_what_is_only_known_to_be_small(small):
    exact_zero = WeightedMotzkinPaths(StepWeights(small.parent().zero(), 1, 1))
    assert WeightedMotzkinPaths(StepWeights(small, 1, 1)).returns(3)[2].precision_absolute() == 2
    assert exact_zero.returns(3)[2].precision_absolute() > 2
    assert (
        JacobiFraction(1, small).depth()
        is None
        is JacobiFraction(1, RBF(1) / 3 - QQ((1, 3))).depth()
    )


@pytest.mark.parametrize(
    "up", [lambda k: Fraction(1, k + 1), lambda k: fractions.Fraction(Integer(1), k + Integer(1))]
)
def test_python_fractions(up):
    assert StepWeights(up, 0, 1).up(2) == QQ((1, 3))


def test_numbers_of_other_systems():
    half = StepWeights("1/2", 3, 1)
    for make in (pari, libgap, sympy.Rational):
        assert StepWeights(make(QQ((1, 2))), make(3), 1) == half
    assert StepWeights(sympy.Symbol("k") + 1) == StepWeights(pari("k + 1")) == StepWeights("k + 1")
    assert StepWeights(mpmath.mpf(0.1), mpmath.mpc(1, 2)).up(0) == 0.1
    assert JacobiFraction.from_moments([*map(pari, [1, 1, 2, 6])]).levels() == [1, 3]


def test_no_family_if_the_fraction_ends_at_once():
    with pytest.raises(ValueError, match="ends at once"):
        JacobiFraction(StepWeights(1, 0, "k")).family()


@pytest.mark.parametrize("k", range(5))
def test_a_quotient_with_several_exceptions(k):
    w = StepWeights("k + 2", "3k", 2).with_floor(up=[1, 5], level=[2, 7, -1])
    R, M = HypergeometricQuotient(w, k), WeightedMotzkinPaths(w)
    assert [R.series()[n + 1] for n in range(10)] == M.column(k, 10)
    cut = HypergeometricQuotient(w.with_ceiling(60), k)(CBF(0.5, 3))
    assert (
        abs(R(CBF(0.5, 3)) - cut).mid() < 1e-12
        and abs(R.expression().subs(s=0.5 + 3j).n() - cut.mid()) < 1e-9
    )
