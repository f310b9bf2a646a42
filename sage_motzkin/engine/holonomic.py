r"""
Terms from a linear recurrence with polynomial coefficients

The recurrence is `\sum_i p_i(n) W_{n-i} = 0`. It holds, with `p_0(n) \ne 0`, from the index
that follows the given first terms.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import accumulate, chain, count, islice, repeat
from operator import add, floordiv, mul, truediv
from typing import cast

from sage.matrix.matrix_space import MatrixSpace
from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.progress import tracked
from sage_motzkin._support.rings import POLYNOMIAL_RINGS

#: Steps whose matrices are multiplied once, as polynomials in the index.
LEAF_STEPS = 32
#: The terms of a list that are computed between two chances for an interrupt.
BLOCK = 100


def _divider(ring: Parent) -> Callable[[RingElement, RingElement], RingElement]:
    """Return the division that is known to be exact in ``ring``."""
    if ring is ZZ:
        return cast(Callable[..., RingElement], Integer.divide_knowing_divisible_by)
    return floordiv if isinstance(ring, POLYNOMIAL_RINGS) else truediv


def _quotient(top: RingElement, bottom: Integer) -> RingElement:
    """Return a quotient of rational numbers. If it is an integer, this spares a greatest common divisor."""
    if top.parent() is ZZ:
        quotient, remainder = top.quo_rem(bottom)
        if not remainder:
            return quotient
    return top / bottom


def _next_terms(
    coefficients: Sequence[Polynomial], start: int, earlier: Callable[[int], Iterator[RingElement]]
) -> Iterator[RingElement]:
    """Return the terms from index ``start`` on; ``earlier(lag)`` gives those that lie ``lag`` before them."""
    ring, (lead, *others) = coefficients[0].base_ring(), coefficients

    def values(p: Polynomial) -> Iterator[RingElement]:
        if p.degree() == 1:
            return accumulate(repeat(p[1]), initial=p(ring(start)))
        return repeat(p[0]) if p.degree() < 1 else map(p, map(ring, count(start)))

    products = []
    for p in dict.fromkeys(filter(None, others)):  # equal coefficients share one product
        lags = (earlier(lag) for lag, q in enumerate(others, start=1) if q == p)
        terms = reduce(partial(map, add), lags)
        products.append(terms if p == -1 else map(mul, values(-p), terms))
    totals: Iterator[RingElement] = reduce(partial(map, add), products)
    return totals if lead.is_one() else map(_divider(ring), totals, values(lead))


def continued(
    coefficients: Sequence[Polynomial], first: Sequence[RingElement], start: int
) -> Iterator[RingElement]:
    """
    Yield the terms from index ``start`` on; ``first`` ends with those just before it.

    EXAMPLES::

        sage: from sage_motzkin.engine.holonomic import continued
        sage: n = polygen(ZZ, "n")
        sage: terms = continued([n + 2, -2*n - 1, 3 - 3*n], [1, 1], 2)
        sage: [next(terms) for _ in range(5)]
        [2, 4, 9, 21, 51]
    """
    window = deque(first, maxlen=len(coefficients) - 1)
    for term in _next_terms(coefficients, start, lambda lag: map(window.__getitem__, repeat(-lag))):
        window.append(term)
        yield term


@safely_interruptible()
def first_terms(
    coefficients: Sequence[Polynomial], first: Sequence[RingElement], size: int
) -> list[RingElement]:
    """
    Return ``size`` terms of the sequence that starts with ``first``.

    EXAMPLES::

        sage: from sage_motzkin.engine.holonomic import first_terms
        sage: n = polygen(ZZ, "n")
        sage: first_terms([n^0, -n^0, 1 - n], [1, 1], 8)
        [1, 1, 2, 4, 10, 26, 76, 232]
    """
    # The earlier terms are read from the list while it grows, so no Python code runs for a term.
    terms, start = [*first], len(first)
    later = _next_terms(coefficients, start, lambda lag: islice(terms, start - lag, None))
    for _ in tracked(range(start, size, BLOCK), "terms", size > 10**4):
        terms.extend(islice(later, min(BLOCK, size - len(terms))))
    del terms[size:]
    return terms


@safely_interruptible()
def distant_terms(
    coefficients: Sequence[Polynomial], first: Sequence[RingElement], index: int, size: int
) -> list[RingElement]:
    """
    Return ``size`` terms from ``index`` on, which lies past the ``first`` terms.

    EXAMPLES::

        sage: from sage_motzkin.engine.holonomic import distant_terms
        sage: n = polygen(ZZ, "n")
        sage: distant_terms([n^0, -n], [1], 1000, 1) == [factorial(1000)]
        True

    ALGORITHM:

    Binary splitting for numbers. The steps are taken in stretches whose product is about
    as large as the terms, and its denominator is divided out after each, since it would
    otherwise outgrow them.
    """
    ring, n, order = coefficients[0].base_ring(), len(first), len(coefficients) - 1
    if ring in (ZZ, QQ) and index - n > 40 * order**3:
        (lead, *others), x = (p.change_ring(ZZ) for p in coefficients), polygen(ZZ, "n")
        rows = [[x.parent()(i == j) for j in range(order)] for i in range(order)]
        divisor = x.parent().one()
        for t in range(LEAF_STEPS):
            p, scale = [f(x + t) for f in others], lead(x + t)
            newest = [-sum(map(mul, p, column)) for column in zip(*rows)]
            rows = [newest, *([scale * f for f in row] for row in rows[:-1])]
            divisor = divisor * scale
        entries, space = [*chain(*rows)], MatrixSpace(ZZ, order)
        state = [ZZ(w) if w in ZZ else w for w in first[: -order - 1 : -1]]
        divide = _divider(ZZ) if ring is ZZ else _quotient
        while index - n >= LEAF_STEPS:
            bits = max(QQ(w).height().nbits() for w in state)
            leaves = 8 + bits // max(f(n).nbits() + 1 for f in entries)
            places = [*map(Integer, range(n, index - LEAF_STEPS + 1, LEAF_STEPS)[:leaves])]
            product = prod([space([f(m) for f in entries]) for m in reversed(places)])
            below = prod([*map(divisor, places)])
            state = [divide(sum(map(mul, row, state)), below) for row in product.rows()]
            n += LEAF_STEPS * len(places)
        first = [*map(ring, state[::-1])]
    return [*islice(continued(coefficients, first, n), index - n, index - n + size)]
