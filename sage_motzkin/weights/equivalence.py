r"""
Whether two rules have the same returns

Let the rules agree below height `h`, and let `\pi = \Lambda_1 \cdots \Lambda_h`.
Then `W_{2h+1}` differs by `\pi` times the difference of the levels at `h`, and
`W_{2h+2}` next by `\pi` times that of the couplings. Every other path through
those steps has the factor `\pi` too, so the returns agree exactly when all
these products vanish. This holds in any commutative ring. For polynomial
weights, later differences are integer combinations of the first few, so a
finite scan decides; so it does for normal forms, whose numerators obey linear
recurrences.
"""

from collections.abc import Sequence

from sage.categories.integral_domains import IntegralDomains

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import NotKnown
from sage_motzkin.formulas.arithmetic import times
from sage_motzkin.formulas.height_function import SCANNED_HEIGHTS, HeightFunction


def same_returns(first: Sequence[HeightFunction], second: Sequence[HeightFunction]) -> bool:
    """
    Return whether two triples up, level, down over one ring have the same returns.

    EXAMPLES:

    Nothing matters above a zero coupling::

        sage: from sage_motzkin.weights.equivalence import same_returns
        sage: from sage_motzkin.formulas.weight_input import read_weights
        sage: same_returns(read_weights({"up": "k", "level": "k + 1", "down": 5}),
        ....:              read_weights({"up": 0, "level": 1, "down": "k^2"}))
        True
    """
    data = [(level, times(up, down)) for up, level, down in (first, second)]
    if data[0] == data[1]:
        return True
    functions = [*data[0], *data[1]]
    degrees = [d for f in functions if (d := f.degree()) is not None]
    decided = len(degrees) == len(functions)
    heights = max(len(f.listed_values()) for f in functions) + 1
    forms = [f.normal_form() for f in functions]
    if decided:
        heights += max(degrees)
    elif decided := not functions[0].ring.characteristic() and None not in forms:
        heights += max((a - b).order() for a, b in zip(forms, forms[2:]) if a and b)
    else:
        heights += SCANNED_HEIGHTS - 1
    (level, coupling), (other_level, other_coupling) = data
    reach, domain = level.ring.one(), level.ring in IntegralDomains()
    for h in range(heights):
        difference = level.at(h, "level") - other_level.at(h, "level")
        if not vanishes(reach * difference, f"the difference of the levels at height {h}"):
            return False
        ours = coupling.at(h, "up")
        difference = ours - other_coupling.at(h, "up")
        if not vanishes(reach * difference, f"the difference of the couplings at height {h}"):
            return False
        reach *= ours
        if vanishes(reach, f"the coupling at height {h}"):
            return True
        if domain:  # only whether the product vanishes matters, so keep it small
            reach = level.ring.one()
    if decided:
        return True
    raise NotKnown(
        f"the rules agree below height {heights}, but their weights are not polynomials, "
        "so that proves nothing; compare returns(N) for the N you need"
    )
