"""A power and the constant before it, written shortly."""

from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.typesetting import written

#: The most powers of a base that move between a constant and an exponent.
MOST_MOVED = 3


def scaled_power(factor: Expression, base: RingElement, exponent: Expression) -> Expression:
    """
    Return ``factor * base^exponent``, with powers of the base moved to where they are shorter.

    EXAMPLES::

        sage: from sage_motzkin.series.terms.powers import scaled_power
        sage: n = var("n")
        sage: scaled_power(SR(4), QQ(4), n - 1), scaled_power(n/81, QQ(9), n)
        (4^n, 9^(n - 2)*n)
    """
    if base.is_one():
        return factor
    power = symbolic(base)
    moves = sorted(range(-MOST_MOVED, MOST_MOVED + 1), key=abs)
    ways = [SR(factor / power**j) * power ** (exponent + j).expand() for j in moves]
    return min(ways, key=lambda x: len(written(x).replace("/", " over ")))  # a bar counts for more
