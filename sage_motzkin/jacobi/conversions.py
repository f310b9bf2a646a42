"""Between step rules and the other ways to give a continued fraction."""

from collections.abc import Callable

from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import WeightLike
from sage_motzkin._support.equality import nonzero_test, vanishes
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.rings import fraction_field, refuse_floats
from sage_motzkin._support.smallest_rings import converted_if_possible
from sage_motzkin.engine.jacobi_data import jacobi_data
from sage_motzkin.formulas.weight_input import read_weight
from sage_motzkin.weights.step import StepWeights


def rule_of(levels: WeightLike, couplings: WeightLike) -> StepWeights:
    """
    Return a rule with these Jacobi data.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.conversions import rule_of
        sage: rule_of([1, 2], [3])
        Step weights up = [3, 0], level = [1, 2], down(k) = 1 over Integer Ring
    """
    if isinstance(levels, StepWeights) != (couplings is None):
        raise TypeError("give either the levels and the couplings, or one step rule")
    if isinstance(levels, StepWeights):
        return levels
    level, up = read_weight(levels, "levels"), read_weight(couplings, "couplings", first=1)
    if level.is_list() and up.is_list():
        if level.length() - up.length() not in (0, 1):
            raise ValueError(
                f"{level.length()} levels do not fit {up.length()} couplings; "
                "give as many couplings as levels, or one fewer to end the fraction"
            )
        if level.length() > up.length():
            ended = read_weight([*up.without_floats().listed_values(), 0], "couplings")
            up = up.with_head(ended.inside(up.ring))
    return StepWeights(up, level, 1)


def rule_of_moments(moments: list[RingElement], ring: Parent) -> tuple[StepWeights, RingElement]:
    """
    Return a rule whose returns are the ``moments`` over the first, and that one.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.conversions import rule_of_moments
        sage: rule_of_moments([2, 2, 4, 12], ZZ)
        (Step weights up = [1], level = [1, 3], down(k) = 1 over Integer Ring, 2)
    """
    refuse_floats(ring, "finding a fraction from moments")
    if not moments or vanishes(moments[0], "the first moment"):
        raise ValueError("a Jacobi fraction needs a first moment that is not 0; drop leading zeros")
    levels, couplings = jacobi_data(
        fraction_field(ring, "finding a fraction from moments"), moments
    )
    found = converted_if_possible(ring, levels + couplings)
    return StepWeights(found[len(levels) :], found[: len(levels)], ring.one()), moments[0]


def stieltjes(
    ring: Parent,
    level: Callable[[int], RingElement],
    coupling: Callable[[int], RingElement],
    N: int,
) -> list[RingElement]:
    """
    Return the first ``N`` Stieltjes coefficients of a Jacobi fraction.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.conversions import stieltjes
        sage: stieltjes(ZZ, lambda h: 2, lambda h: 1, 4)
        [2, 1/2, 3/2, 2/3]
    """
    field = fraction_field(ring, "the Stieltjes form")
    c = [field.zero()]
    for i in range(1, N + 1):
        h = i // 2
        if i % 2:
            value = level(h) - c[-1]
        elif not nonzero_test(ring)(coupling(h)):
            break
        elif vanishes(c[-1], f"c_{i - 1}"):
            raise DoesNotExist(
                f"no Stieltjes fraction: c_{i - 1} = 0, yet c_{i - 1}*c_{i} must be "
                f"coupling({h}) = {coupling(h)}; the Jacobi fraction has the same series"
            )
        else:
            value = coupling(h) / c[-1]
        c.append(value.normalize() if field is SR else value)
    return converted_if_possible(ring, c[1:] + [field.zero()] * (N + 1 - len(c)))
