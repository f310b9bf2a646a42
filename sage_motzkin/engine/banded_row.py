r"""
A whole row of the triangle from a recurrence whose coefficients are affine in `n`

Let `L` be the functional with `L(s^n) = W_n`, and let `b_k` be the orthogonal polynomials
scaled so that `s b_k = \Lambda_{k+1} b_{k+1} + \gamma_k b_k + b_{k-1}`. Then `L(s^n b_k) = w_{n,k}`
if up steps weigh 1. The recurrence says `L(A f' + B f) = 0` for two polynomials `A` and `B`,
and `A b_k'` is a combination of a few `b_i` near `k`. So `f = s^n b_k` gives a short relation
between the entries of row `n`, which is solved from the top of the row down.
"""

from collections.abc import Callable, Sequence

from sage.arith.functions import lcm
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

#: A combination of the `b_k`, as a dictionary from `k` to its coefficient.
Banded = dict[int, RingElement]


def _combined(*terms: tuple[RingElement, Banded]) -> Banded:
    """Return the sum of the expansions, each times its factor."""
    total: Banded = {}
    for factor, expansion in terms:
        for k, c in expansion.items() if factor else ():
            total[k] = total.get(k, 0) + factor * c
    return {k: c for k, c in total.items() if c}


def banded_row(
    levels: Sequence[RingElement],
    couplings: Sequence[RingElement],
    coefficients: Sequence[Polynomial],
    start: int,
    n: int,
    entry: Callable[[int], RingElement],
) -> list[RingElement] | None:
    """
    Return row ``n`` over the rationals, or ``None`` if the relations are not short.

    The data must reach ``4 * start + 10`` heights above ``n``. The few entries that no
    relation gives come from ``entry``.

    EXAMPLES::

        sage: from sage_motzkin.engine.banded_row import banded_row
        sage: n = polygen(QQ, "n")
        sage: banded_row([1]*30, [1]*30, [n + 2, -2*n - 1, 3 - 3*n], 2, 4, None)
        [9, 12, 9, 4, 1]
    """
    order = len(coefficients) - 1
    lift = start - order  # the recurrence holds for f = s^m once m is this large
    slopes = [0] * lift + [p[1] for p in reversed(coefficients)]
    constants = [0] * lift + [p(n + start) for p in reversed(coefficients)]

    def raised(f: Banded) -> Banded:
        """Return `s` times ``f``."""
        total: Banded = {}
        for k, c in f.items():
            for i, x in ((k + 1, c * couplings[k]), (k, c * levels[k]), (k - 1, c))[: 2 + (k > 0)]:
                total[i] = total.get(i, 0) + x
        return total

    relations: dict[int, Banded] = {}
    before, current = Banded(), Banded()  # these are A times the derivatives
    for k in range(n + start + 2):
        powers = [{k: QQ.one()}]
        while len(powers) <= len(slopes):
            powers.append(raised(powers[-1]))
        if relation := _combined((1, current), *zip(constants, powers)):
            relations[min(relation)] = relation
        terms = (1, raised(current)), (-levels[k], current), (-1, before), *zip(slopes, powers[1:])
        before, current = current, _combined((~QQ(couplings[k]), _combined(*terms)))
        if len(current) > 4 * start + 8:
            return None
    if sum(k not in relations for k in range(n)) > 2 * start + 4:
        return None
    row = [QQ.zero()] * (n + 4 * start + 12)
    row[n] = QQ.one()
    for k in reversed(range(n)):
        if k in relations:
            pivot = relations[k].pop(k)
            scale = ZZ(lcm([c.denominator() for c in (pivot, *relations[k].values())]))
            row[k] = sum(c * scale * row[i] for i, c in relations[k].items()) / (-pivot * scale)
        else:
            row[k] = QQ(entry(k))
    return row[: n + 1]
