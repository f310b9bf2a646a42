import pytest
from oracle import random_affine
from sage.all import GF, QQ, RBF, ZZ, Zmod, var

from sage_motzkin import AffineWeights, StepWeights, WeightedMotzkinPaths


def test_all_spellings_agree():
    k = var("k")
    rules = [
        AffineWeights(A=2, alpha0=3, B=1, gamma0=1, C=3, beta0=5),
        AffineWeights(up="2k+3", B="1", gamma0=1, down=3 * k + 5),
        AffineWeights(up=lambda h: 2 * h + 3, level=lambda h: 1 - -h, down=lambda h: ZZ(3) * h + 5),
        StepWeights("2k+3", "(k+1)^2 - k(k+1)", "3k+5"),
    ]
    assert len(set(rules)) == 1
    assert all(type(w) is AffineWeights for w in rules)


@pytest.mark.parametrize("up", ["k^2", "2^k", "1/(k+1)", [1, 2, 3], lambda h: min(h, 50)])
def test_rules_that_are_not_affine(up):
    with pytest.raises(ValueError, match="not an affine formula"):
        AffineWeights(up=up)


def test_two_spellings_of_one_weight():
    with pytest.raises(ValueError, match="given twice, by down= and by beta0="):
        AffineWeights(down="k", beta0=0)


def test_indices():
    assert AffineWeights(down="k/2 + 3/2").boundary_index() == 2
    assert AffineWeights(down="3k + 5").boundary_index() == QQ((2, 3))
    assert AffineWeights(up="k + p").dual_index() == ZZ["p"].gen() - 1
    assert AffineWeights(down="3k + 5").change_ring(GF(7)).boundary_index() == 3
    with pytest.raises(ValueError, match="no inverse"):
        AffineWeights(down="3k + 5").change_ring(Zmod(6)).boundary_index()
    with pytest.raises(ValueError, match="cannot tell"):
        AffineWeights(C=RBF(1) / 3, beta0=RBF(1) / 3).is_balanced()


@pytest.mark.parametrize("seed", range(5))
def test_generic_returns_specialize(seed):
    w = random_affine(seed)
    generic = WeightedMotzkinPaths(AffineWeights.generic()).returns(14)
    assert [p(**w.parameters()) for p in generic] == WeightedMotzkinPaths(w).returns(14)


@pytest.mark.parametrize("seed", range(5))
def test_invariants_are_the_jacobi_data(seed):
    w = random_affine(seed)
    B, gamma0, u, v, c = w.invariants()
    for h in range(3):
        assert (w.level(h), w.up(h) * w.down(h)) == (B * h + gamma0, u * h * h + v * h + c)
    assert w.bridge_weight() == w.shift(-1).up(0)
