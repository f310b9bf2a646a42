"""How large the mean can become from high states, which no truncation sees."""

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_arb import RBF, RealBall
from sage.structure.element import RingElement

from sage_motzkin._support.balls import ball
from sage_motzkin._support.limits import MOST_STATES
from sage_motzkin.birth_death.rates import Rates, real
from sage_motzkin.formulas.height_function import HeightFunction


def _fraction(f: HeightFunction, first: int) -> tuple[Polynomial, Polynomial] | None:
    """Return ``f(first + y)`` as a numerator and a denominator, if it is rational."""
    if f.coefficients is None or not all(isinstance(g.source, Polynomial) for g in f.factors):
        return None
    k = f.polynomial().parent().gen() + first
    parts = [f.polynomial()(k), k.parent().one()]
    for g in f.factors:
        parts[g.exponent < 0] *= g.source(k + g.shift) ** abs(g.exponent)
    return k.parent()(parts[0]), parts[1]


def _line_above(top: Polynomial, bottom: Polynomial) -> tuple[RealBall, RealBall] | None:
    r"""Return `a, b \ge 0` with ``top/bottom`` at most `ay + b` for `y \ge 0`, if the coefficients show it."""
    d = bottom.degree()
    above, below = (
        [ball(f[i], "a rate", 53).real() for i in range(max(top.degree(), d + 1) + 1)]
        for f in (top, bottom)
    )
    if not (all(c > 0 for c in below[: d + 1]) and all(c <= 0 for c in above[d + 2 :])):
        return None
    slope = (above[d + 1] / below[d]).max(0)
    # A slope only adds to the coefficients of (a y + b) * bottom.
    return slope, RBF.zero().max(*(above[i] / below[i] for i in range(d + 1)))


def mean_bound(rates: Rates, top: int, t: RingElement) -> RealBall:
    r"""
    Return a bound on the mean within time ``t``, from any state up to ``top + 1`` that is reached.

    If the drift at `y` states above that one is at most `ay + b`, the mean excess
    is at most `bt e^{at}`, by Gronwall's inequality.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.mean_bound import mean_bound
        sage: from sage_motzkin.birth_death.rates import Rates
        sage: mean_bound(Rates(2, "k"), 9, 5)
        20.00000000000000
    """
    if not rates.at(top)[0]:
        return RBF(top)
    birth, death = (_fraction(f, top + 1) for f in (rates.birth, rates.death))
    if birth is not None:
        drifts = [birth]
        if death is not None:
            drifts.insert(0, (birth[0] * death[1] - death[0] * birth[1], birth[1] * death[1]))
        for line in (_line_above(*drift) for drift in drifts):
            if line is not None:
                time, entry = real(t, 53), real(rates.at(top + 1)[0], 53)
                return top + 1 + line[1].max(entry) * time * (line[0] * time).exp()
    for k in range(top, top + MOST_STATES):
        if not rates.at(k)[0]:
            return RBF(k)
    raise ValueError(
        f"the mean depends on every state, and the birth rate {rates.birth.formula()} is not known "
        "to grow at most linearly; give it as a rational formula in k, or use distribution()"
    )
