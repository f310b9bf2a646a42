r"""
The further terms of an asymptotic expansion

Both kinds of sequence that have one are sums of quotients of gamma functions. A hypergeometric term is
one such quotient. For an algebraic series, each term `(1 - z/\rho)^e` of the Puiseux expansion at a
dominant singularity adds `\rho^{-n} \Gamma(n - e)/(\Gamma(-e) \Gamma(n + 1))` ([FS2009]_, Chapter VI).
"""

from collections.abc import Mapping

from sage.combinat.combinat import bernoulli_polynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import factored, symbolic
from sage_motzkin.series.terms.hypergeometric import FactoredRatio, HypergeometricTerm


def gamma_series(exponents: Mapping[RingElement, int], field: Parent, size: int) -> Polynomial:
    r"""
    Return ``size`` terms in `1/m` of the product of `(\Gamma(m + \alpha)/(\Gamma(m) m^\alpha))^e`.

    The dictionary ``exponents`` gives the `e` of each `\alpha` in ``field``.

    EXAMPLES::

        sage: from sage_motzkin.series.growth.corrections import gamma_series
        sage: gamma_series({1/2: 1, 1: -1}, QQ, 3)
        1/128*t_^2 - 1/8*t_ + 1
    """
    logarithm = [field.zero()]
    for j in range(1, size):
        B = bernoulli_polynomial(polygen(QQ, "t_"), j + 1)
        total = field.sum(e * (B(field(alpha)) - B[0]) for alpha, e in exponents.items())
        logarithm.append((-1) ** (j + 1) * total / (j * (j + 1)))
    return PowerSeriesRing(field, "t_")(logarithm, size).exp(size).polynomial()


def hypergeometric_corrections(
    term: HypergeometricTerm, ratio: FactoredRatio, n: Expression, order: int
) -> Expression:
    """Return `1 + c_1/n + ...` to ``order`` corrections, for a leading term that has a power of `(n/step)!`."""
    ring, lag = term.top.parent(), QQ((term.shift, term.step))
    exponents = {alpha - lag: e for alpha, e in ratio.exponents.items()}
    series = ring(gamma_series(exponents, ring.base_ring(), order + 1).list())
    top, bottom = (
        ring(ring(p)(ring.gen() - lag)).monic().reverse()
        for p in (ratio.rational.numerator(), ratio.rational.denominator())
    )
    series = (series * top * bottom.inverse_series_trunc(order + 1)).truncate(order + 1)
    return SR(sum(factored(symbolic(c * term.step**j)) / n**j for j, c in enumerate(series)))
