"""From a Stieltjes fraction to the Jacobi fraction with the same series."""

from sage_motzkin.formulas.arithmetic import plus
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.weights.step import StepWeights


def contraction(f: HeightFunction) -> StepWeights:
    r"""
    Return the rule with levels `c_{2h} + c_{2h+1}` and couplings `c_{2h-1} c_{2h}`, where `c_0 = 0`.

    The value of ``f`` at `k` is `c_{k+1}`.

    EXAMPLES::

        sage: from sage_motzkin.weights.contraction import contraction
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: contraction(read_weight("k + 1", "c"))
        Affine weights up(k) = 2*k + 1, level(k) = 4*k + 1, down(k) = 2*k + 2 over Integer Ring
    """
    zero = f.ring.zero()
    if f.is_list():
        c = [zero, *f.listed_values(), zero, zero, zero]
        heights = range(f.length() // 2 + 1)
        ups, downs = ([c[2 * h + i] for h in heights] for i in (1, 2))
        return StepWeights(ups, [c[2 * h] + c[2 * h + 1] for h in heights], downs)
    up, down = f.reindexed(2, 0), f.reindexed(2, 1)
    return StepWeights(up, plus(up, down.delayed(zero)), down)
