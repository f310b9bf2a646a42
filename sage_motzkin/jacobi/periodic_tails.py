r"""
The tail of a periodic fraction, as a fixed point of a Möbius map

Let `M` be the matrix of one period, in which no numerator is zero. Let `s_r` be the fractions of
less than one period, as vectors, starting with `s_0 = (0, 1)`. The convergents are the vectors
`M^n s_r`, and two consecutive convergents are never equal. There are three cases [LW2008]_.

- The eigenvalues of `M` differ in absolute value. With `\lambda` the smaller one, `M^n s_r` tends to
  the attracting fixed point `(M - \lambda) s_r`, unless that vector is zero. If it is zero, then `s_r`
  is the repelling fixed point and stays there, so the fraction diverges.
- `M` has a double eigenvalue and is not scalar. Then every `M^n s_r` tends to the one fixed point.
  This is the edge of the region of convergence.
- Otherwise `M` is a rotation or the identity. No point moves towards a limit, so the fraction diverges.

Balls can prove the first case, and the last for a real matrix. The rest takes exact algebraic numbers.
"""

from collections.abc import Iterator
from itertools import accumulate
from operator import mul

from sage.rings.qqbar import QQbar
from sage.structure.element import RingElement

from sage_motzkin._support.balls import is_real
from sage_motzkin.engine.mobius import Column, Mobius, composed
from sage_motzkin.jacobi.step_products import determinant


class Divergence(Exception):
    """The convergents of a periodic fraction are proved to have no limit."""


def _images(steps: list[Mobius], period: Mobius, eigenvalue: RingElement) -> Iterator[Column]:
    r"""Yield the vectors `(M - \lambda) s_r`."""
    shifted = period._replace(p=period.p - eigenvalue, v=period.v - eigenvalue)
    for part in accumulate(steps[:-1], mul, initial=shifted):
        yield part.q, part.v


def enclosed_limit(steps: list[Mobius]) -> Column | None:
    """
    Return the value of the fraction that repeats ``steps``, as a numerator and a denominator.

    The entries of the steps are balls, and the result is ``None`` if they do not decide the case.

    EXAMPLES::

        sage: from sage_motzkin.engine.mobius import Mobius
        sage: from sage_motzkin.jacobi.periodic_tails import enclosed_limit
        sage: top, bottom = enclosed_limit([Mobius(*map(CBF, (0, 1, 1, 1)))])
        sage: top/bottom
        [0.61803398874989...]
    """
    period = composed(steps)
    trace, product = period.p + period.v, determinant(period)
    is_rotation = all(map(is_real, period)) and (trace**2 - 4 * product).real() < 0
    if is_rotation:
        raise Divergence
    root = (1 - 4 * product / trace**2).sqrt()
    if not root.real() > 0:
        return None
    images = [*_images(steps, period, trace * (1 - root) / 2)]
    if any(top.contains_zero() and bottom.contains_zero() for top, bottom in images):
        return None
    return images[0]


def exact_limit(steps: list[Mobius]) -> Column:
    """
    Return the value of the fraction that repeats ``steps``, whose entries are algebraic numbers.

    EXAMPLES:

    The fraction of the Catalan numbers at 1/4::

        sage: from sage_motzkin.engine.mobius import Mobius
        sage: from sage_motzkin.jacobi.periodic_tails import exact_limit
        sage: exact_limit([Mobius(*map(QQ, (0, 1, -1/4, 1)))])
        (1, 1/2)
    """
    period = composed(steps)
    trace = period.p + period.v
    if not trace:
        raise Divergence
    square = QQbar(1 - 4 * determinant(period) / trace**2)
    if not square:
        p, q, u, v = period
        if not q and not u:
            raise Divergence
        return (q, (v - p) / 2) if q else ((p - v) / 2, u)
    if not square.imag() and square.real() < 0:
        raise Divergence
    images = [*_images(steps, period, trace * (1 - square.sqrt()) / 2)]
    if any(not top and not bottom for top, bottom in images):
        raise Divergence
    return images[0]
