"""How large the mean can become from high states, which no truncation sees."""

from contextlib import suppress

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_arb import RBF, RealBall
from sage.structure.element import RingElement

from sage_motzkin._support.balls import sign
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.reals import real
from sage_motzkin.formulas.arithmetic import negated, plus
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.weight_text import formula


def _fractions(f: HeightFunction, first: int) -> list[tuple[Polynomial, Polynomial]] | None:
    """Return a numerator and a denominator of ``f(first + y)`` for each class, if it is rational."""
    form = f.shifted(first).normal_form()
    return None if form is None else form.rational_parts()


def _line_above(top: Polynomial, bottom: Polynomial) -> tuple[RealBall, RealBall] | None:
    r"""Return `a, b \ge 0` with ``top/bottom`` at most `ay + b` for `y \ge 0`, if the coefficients show it."""
    d = bottom.degree()
    above, below = (
        [real(f[i], 53) for i in range(max(top.degree(), d + 1) + 1)] for f in (top, bottom)
    )
    if not (all(c > 0 for c in below[: d + 1]) and all(c <= 0 for c in above[d + 2 :])):
        return None
    slope = (above[d + 1] / below[d]).max(0)
    # A slope only adds to the coefficients of (a y + b) * bottom.
    return slope, RBF.zero().max(*(above[i] / below[i] for i in range(d + 1)))


def _greatest_value(f: HeightFunction, first: int) -> RealBall | None:
    """Return a bound on a rate from state ``first`` on, if it is shown not to rise for ever."""
    later = f.shifted(first)
    if (form := later.normal_form()) is None:
        return None
    # Between its telling heights, the rate moves one way on each residue class.
    period = form.period()
    rise = plus(later.shifted(period), negated(later))
    heights = rise.telling_heights()
    if heights is None or any(
        sign(rise(h)) not in (0, -1) for h in range(heights[-1], heights[-1] + period)
    ):
        return None
    near = {h + i for h in heights for i in range(2 * period)}
    return RBF.zero().max(*(real(x, 53) for h in near if (x := later(h))))


def mean_bound(rates: Rates, top: int, t: RingElement) -> RealBall:
    r"""
    Return a bound on the mean within time ``t``, from any state up to ``top + 1`` that is reached.

    If the drift at `y` states above that one is at most `ay + b`, the mean excess
    is at most `bt e^{at}`, by Gronwall's inequality.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.transient.mean_bound import mean_bound
        sage: from sage_motzkin.birth_death.rates import Rates
        sage: mean_bound(Rates(2, "k"), 9, 5)
        20.00000000000000
    """
    if not rates.at(top)[0]:
        return RBF(top)
    for drift in (plus(rates.birth, negated(rates.death)), rates.birth):
        lines = [_line_above(*piece) for piece in _fractions(drift, top + 1) or ()]
        if lines and None not in lines:
            # The first state above the cut loses no deaths, and a head has values of its own.
            first = [rates.at(top + 1)[0], *drift.listed_values()[top + 1 :]]
            slopes, constants = zip(*filter(None, lines))
            slope = RBF.zero().max(*slopes)
            constant = RBF.zero().max(*constants, *(real(x, 53) for x in first if x))
            time = real(t, 53)
            return top + 1 + constant * time * (slope * time).exp()
    ceiling = None
    with suppress(DoesNotExist, NotKnown):
        ceiling = rates.first_zero("birth", top)
    if isinstance(ceiling, int):
        return RBF(ceiling)
    if (greatest := _greatest_value(rates.birth, top + 1)) is not None:
        return top + 1 + greatest * real(t, 53)
    raise NotKnown(
        f"the mean depends on every state, and the birth rate {formula(rates.birth)} is not known "
        "to grow at most linearly; give it as a rational formula in k, or use distribution()"
    )
