r"""
One term of a periodic fraction modulo a prime power, from the digits of its index

The tail of the fraction is a fixed point of the matrix of one period, so the series is
a rational function plus another times `H = \Delta^{-1/2}`. Modulo `p^r`, a polynomial `B` has
`B^{p^r}(z) = B^{p^{r-1}}(z^p)`, as [RZ2014]_ use. So a suitable quotient `G` of `H` by such powers
obeys `G(z) = S(z) G(z^p)` with a polynomial `S`, and each use of that takes one digit off the index.

For `p = 2`, write `\Delta = t^2 (1 - 4X)`. Then `X(z^2) = X(z)^2` modulo 2, so `H(z)/H(z^2)` is
`(1 + 2X) t(z^2)/t(z)` times the root of a number `1 + 8Y`. That converges, and modulo `2^r`
it has a denominator that divides `t^{6r + 8}`.
"""

from collections.abc import Sequence
from itertools import chain, repeat

from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin.engine.product_tree import transfer


def digit_work(modulus: int, period: int, high: int) -> int:
    """Return about the degree of the polynomial that each digit multiplies by."""
    return modulus * (2 * period + 2 * high + 2)


def _reciprocal(
    f: Polynomial, ring: Parent, p: Integer, power: int
) -> tuple[Polynomial, Polynomial, int]:
    """Return `u`, `v` and `e` with `1/f(1/z) = z^e u/v`, where `v` is a ``power`` and `v(0) = 1`."""
    g = ring(f.reverse().list())
    low = next(i for i, c in enumerate(f.reverse()) if c % p)  # the terms before it are nilpotent
    unit = ~g[low]
    return (g * unit) ** (power - 1) * unit, ((g >> low) * unit) ** power, f.degree() - low * power


def _digits(top: Polynomial, step: Polynomial, p: int, n: int) -> RingElement:
    """Return the coefficient of `z^n` in ``top`` times the series with `G(z) = step(z) G(z^p)`."""
    ring = top.parent()
    while n > 0:
        n, digit = divmod(n, p)
        product = top * step
        picked = (
            product.list()[digit::p]
            if p < 8
            else [product[i] for i in range(digit, product.degree() + 1, p)]
        )
        top = ring.element_class(ring, picked, check=False)
    return top[0] if n == 0 else ring.base_ring().zero()


def _dyadic_step(t: Polynomial, corner: Polynomial, power: int) -> Polynomial:
    r"""Return `t^{power} H(z)/H(z^2)` for `H = (t^2 - 4 \cdot corner)^{-1/2}`."""
    size = corner.degree() // 2 * (power + 1) + 1
    y, known = t.parent().zero(), 1  # the small root of y^2 - t y + corner, by Newton's method
    while known < size:
        known = min(2 * known, size)
        error = (y._mul_trunc_(y - t, known) + corner).truncate(known)
        y += error._mul_trunc_((t - 2 * y).inverse_series_trunc(known), known)
    root = t - 2 * y
    doubled = t.parent()([*chain(*zip(root.truncate(size // 2 + 1), repeat(0)))])
    return (t**power)._mul_trunc_(doubled, size)._mul_trunc_(root.inverse_series_trunc(size), size)


@safely_interruptible()
def periodic_term(
    ring: Parent,
    levels: Sequence[RingElement],
    couplings: Sequence[RingElement],
    cut: int,
    low: int,
    high: int,
    n: int,
) -> RingElement:
    """
    Return the total of length ``n`` from ``low`` up to ``high``, if the data from ``cut`` on repeat.

    Up steps weigh 1, ``cut`` is above ``high``, and the couplings that repeat are units.

    EXAMPLES::

        sage: from sage_motzkin.engine.digits import periodic_term
        sage: [periodic_term(Zmod(16), [1, 1], [1, 1], 1, 0, 0, n) for n in range(8)]
        [1, 1, 2, 4, 9, 5, 3, 15]
    """
    p, r = ring.order().perfect_power()
    r += p == 2  # the formula has a denominator 2
    integers, residues = PolynomialRing(ZZ, "s"), PolynomialRing(Zmod(p**r), "z")
    levels, couplings = ([residues.base_ring()(ZZ(x)) for x in row] for row in (levels, couplings))

    def product(start: int, stop: int | None) -> list[Polynomial]:
        entries = transfer(residues, levels[start:stop], couplings[start:stop], 2)
        return [integers(f.list()) for f in entries]

    a, c, b, d = product(cut, None)
    # The tail T solves b T^2 + (a - d) T = c, and the series is below*(u + v T)/(x + y T).
    (x, _, y, _), (u, _, v, _), below = product(0, cut), product(high + 1, cut), product(0, low)[0]
    square, m = (a - d) ** 2 + 4 * b * c, len(levels) - cut
    rational = below * (2 * b * x * u + (d - a) * (x * v + u * y) - 2 * c * y * v)
    radical = below * (v * x - u * y) * square
    power = p ** (r - 1)
    front, bottom, shift = _reciprocal(b * x * x + (d - a) * x * y - c * y * y, residues, p, power)
    step, reverse = bottom ** (p - 1), residues(square.reverse(2 * m).list())
    if p == 2:
        t, power = residues((a + d).reverse(m).list()), max(power, 2 ** int(6 * r + 8).bit_length())
        corner = residues((a * d - b * c)[0]) << 2 * m
        extra, further = t**power, _dyadic_step(t, corner, power)
    else:
        extra, further = reverse ** (power // 2), reverse ** (power * (p // 2))
    total = sum(
        _digits(
            residues(f.reverse().list()) * front * e,
            step * s,
            int(p),
            n + 1 + f.degree() - shift - lag,
        )
        for f, e, s, lag in ((rational, 1, 1, 0), (radical, extra, further, m))
    )
    return ring(ZZ(total) // 2) if p == 2 else ring(total / 2)
