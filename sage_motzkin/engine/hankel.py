"""All the Hankel determinants of a sequence, through those that vanish."""

from collections.abc import Sequence

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.interrupts import safely_interruptible


@safely_interruptible()
def hankel_determinants(ring: Parent, terms: Sequence[RingElement]) -> list[RingElement]:
    r"""
    Return the determinants of sizes 1, 2, ... that ``terms`` in an integral domain fix.

    EXAMPLES::

        sage: from sage_motzkin.engine.hankel import hankel_determinants
        sage: hankel_determinants(ZZ, [0, 0, 2, 5, 7])
        [0, 0, -8]

    ALGORITHM:

    Euclid's algorithm on power series gives the Hankel continued fraction of [Han2016]_. A
    remainder that starts with `g z^k` gives `k` zero determinants and then one that is not.
    The remainders are scaled as subresultants are, so that every division is exact.
    """
    polynomials, field = PolynomialRing(ring, "z_"), ring.is_field()
    above, series, known = polynomials.one(), polynomials([*terms]), len(terms)
    found, last, size = list[RingElement](), ring.one(), (len(terms) + 1) // 2
    while series and len(found) < size:
        k = series.valuation()
        series, sign = series >> k, (-1) ** (k * (k + 1) // 2)
        lead, rest, divisor = (
            series[0],
            above.truncate(known - k),
            -sign * last ** (k + 1) * above[0],
        )
        last = sign * lead ** (k + 1) / last**k if field else sign * lead ** (k + 1) // last**k
        found += [*[ring.zero()] * k, last]
        if (known := known - 2 * k - 2) <= 0:
            break
        for _ in range(k + 2):
            rest = (rest._lmul_(lead) - series._lmul_(rest[0])) >> 1
        rest = rest.truncate(known)
        above, series = series, rest * ~divisor if field else rest // divisor
    return [*found, *[ring.zero()] * size][:size]
