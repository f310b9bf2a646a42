r"""
One term of a periodic fraction modulo an odd prime, from the digits of its index

The tail of the fraction is a fixed point of the matrix of one period, so the
series is a rational function plus another times `\Delta^{-1/2}`. Modulo `p`, the series
`H = \Delta^{-1/2}/B` obeys `H(z) = \Delta^{(p-1)/2} B^{p-1} H(z^p)`. Each use of that takes
one digit off the index.
"""

from collections.abc import Sequence

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin.engine.product_tree import transfer


def digit_work(p: int, period: int, high: int) -> int:
    """Return about the degree of the polynomial that each digit multiplies by."""
    return p * (2 * period + 2 * high + 2)


def _coefficient(top: Polynomial, bottom: Polynomial, square: Polynomial, n: int) -> RingElement:
    r"""Return the coefficient of `s^{-n-1}` in ``top / (bottom * sqrt(square))``, for a monic square."""
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    top, bottom = top / bottom.leading_coefficient(), bottom.monic()
    n += 1 + top.degree() - bottom.degree() - square.degree() // 2
    if n < 0 or not top:
        return top.base_ring().zero()
    p, top = int(top.base_ring().order()), top.reverse()
    step = square.reverse() ** (p // 2) * bottom.reverse() ** (p - 1)
    while n:
        n, digit = divmod(n, p)
        product = top * step
        top = top.parent()([product[i] for i in range(digit, product.degree() + 1, p)])
    return top[0]


@safely_interruptible()
def periodic_term(
    ring: Parent,
    levels: Sequence[RingElement],
    couplings: Sequence[RingElement],
    low: int,
    high: int,
    n: int,
) -> RingElement:
    """
    Return the total of length ``n`` from ``low`` up to ``high``, if the data above ``high`` repeat for ever.

    Up steps weigh 1, and no coupling above ``high`` is zero.

    EXAMPLES::

        sage: from sage_motzkin.engine.periodic import periodic_term
        sage: [periodic_term(GF(101), [1, 1], [1, 1], 0, 0, n) for n in range(8)]
        [1, 1, 2, 4, 9, 21, 51, 26]
    """
    field = GF(ring.characteristic())
    polynomials, cut = field["s"], high + 1
    levels, couplings = [*map(field, levels)], [*map(field, couplings)]
    a, c, b, d = transfer(polynomials, levels[cut:], couplings[cut:], 2)
    square = (a - d) ** 2 + 4 * b * c
    # The tail is (d - a + root)/(2b), and the series is below/(x + y*tail).
    x, _, y, _ = transfer(polynomials, levels[:cut], couplings[:cut], 2)
    scale = 2 * b * transfer(polynomials, levels[:low], couplings[:low], 1)[0]
    plain = 2 * b * x + y * (d - a)
    norm = plain**2 - y**2 * square
    rational = _coefficient(scale * plain, norm, polynomials.one(), int(n))
    return ring(rational - _coefficient(scale * y * square, norm, square, int(n)))
