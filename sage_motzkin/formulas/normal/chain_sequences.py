r"""
Chain sequences above a normal form that tends to 1/4

A *chain sequence* has the terms `g_k (1 - g_{k+1})`, with parameters `0 < g_k < 1`. Suppose that, on
the residue class `r`, a function is `1/4 + A_r/k + B_r/k^2 + \cdots`. The parameters
`g_k = 1/2 + \beta_r/k + \delta_r/k^2` give the terms

.. MATH::

    \frac14 + \frac{\beta_r - \beta_{r+1}}{2k}
    + \frac{(\delta_r - \delta_{r+1})/2 + \beta_{r+1}/2 - \beta_r \beta_{r+1}}{k^2} + \cdots.

The differences of `\beta` and `\delta` are chosen to leave the same margin on every class, and that
margin is largest if the mean of `\beta` is 1/4. For the period 1, the best terms are
`1/4 + 1/(16k^2)`. The result is only a candidate, so the caller must prove the inequality.
"""

from collections.abc import Callable
from itertools import accumulate

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin.formulas.normal.at_a_point import Enclose, far_values
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.power_sums import Quotient

#: The function that gives the exact value of a coefficient at the point, or ``None``.
Exactly = Callable[[RingElement], RingElement | None]
#: A height at which the dominant term of a formula is expected to show.
FAR_HEIGHT = 2**64


def _over_power(constants: list[Rational], n: int) -> NormalForm:
    """Return the function that is ``constants[r] / k^n`` on the class `r`."""
    ring, one = QQ["k"], QQ.one()
    return NormalForm.of(
        [Quotient.of(ring, {one: ring(c)} if c else {}, {one: ring.gen() ** n}) for c in constants]
    )


def _coefficients(
    form: NormalForm, n: int, period: int, enclose: Enclose, exactly: Exactly
) -> list[Rational] | None:
    """Return the limit of ``k^n * form(k)`` on each class, if all the limits are rational."""
    if (classes := far_values(form, enclose, FAR_HEIGHT)) is None:
        return None
    limits = [QQ.zero()] * form.period()
    for far in classes:
        base = enclose(far.base)
        if abs(base) < 1 or (base == 1 and far.degree < -n):
            continue
        lead = exactly(far.lead)
        if not (base == 1 and far.degree == -n) or lead is None or lead not in QQ:
            return None
        limits[far.start % form.period()] = QQ(lead)
    return [limits[r % form.period()] for r in range(period)]


def _with_differences(halves: list[Rational]) -> list[Rational]:
    """Return numbers of mean 0 with ``(x[r] - x[r + 1])/2`` equal to ``halves[r]`` less their mean."""
    mean = sum(halves) / len(halves)
    numbers = [*accumulate((2 * (mean - half) for half in halves[:-1]), initial=QQ.zero())]
    return [x - sum(numbers) / len(numbers) for x in numbers]


def chain_parameters(form: NormalForm, enclose: Enclose, exactly: Exactly) -> NormalForm | None:
    """
    Return parameters whose chain sequence is expected to exceed ``form`` at all the far heights.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.chain_sequences import chain_parameters
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: form = read_weight("1/4 + 1/(20*(k + 1)^2)", "f").normal_form()
        sage: g = chain_parameters(form, CBF, QQ)
        sage: g(100), g(100)*(1 - g(101)) > form(100)
        (201/400, True)
    """
    m, quarter = form.period(), QQ((1, 4))
    excess = form - _over_power([quarter], 0)
    if (first := _coefficients(excess, 1, m, enclose, exactly)) is None:
        return None
    if (second := _coefficients(excess - _over_power(first, 1), 2, m, enclose, exactly)) is None:
        return None
    beta = [quarter + x for x in _with_differences(first)]
    needed = [second[r] - beta[(r + 1) % m] * (2 * quarter - beta[r]) for r in range(m)]
    if (sum(first), sum(needed)) >= (0, 0):  # no margin is left
        return None
    return (
        _over_power([2 * quarter], 0)
        + _over_power(beta, 1)
        + _over_power(_with_differences(needed), 2)
    )
