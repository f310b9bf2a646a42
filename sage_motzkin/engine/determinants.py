"""All the Hankel determinants of a sequence, through those that vanish."""

from collections.abc import Sequence

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.interrupts import safely_interruptible


@safely_interruptible()
def hankel_determinants(ring: Parent, terms: Sequence[RingElement]) -> list[RingElement]:
    r"""
    Return the determinants of sizes 1, 2, ... that ``terms`` in an integral domain fix.

    EXAMPLES::

        sage: from sage_motzkin.engine.determinants import hankel_determinants
        sage: hankel_determinants(ZZ, [0, 0, 2, 5, 7])
        [0, 0, -8]

    ALGORITHM:

    Euclid's algorithm on power series gives the Hankel continued fraction of [Han2016]_. A
    remainder that starts with `g z^k` gives `k` zero determinants and then one that is not.
    Over a field the remainders are made to start with 1. Otherwise they are scaled as
    subresultants are, so that every division is exact.
    """
    work = QQ if ring is ZZ else ring
    polynomials, field = PolynomialRing(work, "z_"), work.is_field()
    above, series, known = polynomials.one(), polynomials([*terms]), len(terms)
    found, last, size = list[RingElement](), work.one(), (len(terms) + 1) // 2
    pivot = divisor = last
    while series and len(found) < size:
        k = series.valuation()
        series, sign = series >> k if k else series, (-1) ** (k * (k + 1) // 2)
        lead, rest = series[0], above.truncate(known - k)
        if field:
            pivot, series = pivot * lead, series._lmul_(~lead)
            last *= sign * pivot ** (k + 1)
        else:
            divisor, last = sign * last ** (k + 1) * above[0], sign * lead ** (k + 1) // last**k
        found += [*[ring.zero()] * k, ring(last)]
        if (known := known - 2 * k - 2) <= 0:
            break
        if field:
            quotient = rest._mul_trunc_(series.inverse_series_trunc(k + 2), k + 2)
            above, series = series, (quotient._mul_trunc_(series, known + k + 2) - rest) >> k + 2
            continue
        for _ in range(k + 2):
            rest = (rest * lead - series * rest[0]) >> 1
        above, series = series, -rest.truncate(known) // divisor
    return [*found, *[ring.zero()] * size][:size]
