"""An estimate of the memory that path totals take, made before they are counted."""

from itertools import count, takewhile
from math import log2

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.limits import MOST_BYTES
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory, fewer
from sage_motzkin._support.rings import POLYNOMIAL_RINGS, split_ring
from sage_motzkin.weights.step import StepWeights, triple

#: Shorter paths are not looked into.
SHORT = 200


def _size(weight: RingElement) -> tuple[float, int]:
    """Return the bits and the degree that a step adds to a product; 0 where it is not known."""
    ring = weight.parent()
    if ring is ZZ or ring is QQ:
        return log2(int(QQ(weight).height())), 0
    if isinstance(ring, POLYNOMIAL_RINGS) and weight:
        return max(_size(c)[0] for c in weight.coefficients()), int(weight.degree())
    return 0, 0


def _bytes(weights: StepWeights, n: int, h: int) -> float:
    """Return the size of a total of length ``n``, if its steps were those at height ``h``."""
    values = weights.up(h), weights.level(h), weights.down(h)
    up, level, down = map(_size, values)
    bits, degree = (max(b, (a + c) / 2) for a, b, c in zip(up, level, down))
    ring = weights.base_ring()
    if ring.is_exact() and not ring.characteristic() and values[0] and values[2]:
        bits += 1  # the paths are exponentially many
    # The terms of a polynomial in several variables fill at least this much of a simplex.
    variables = min(len(split_ring(ring)[1]), 3) if degree else 0
    terms = (1 + n * degree) * (1 + n / 4) ** max(variables - 1, 0) / max(variables, 1)
    return float((24 * bool(degree) + n * bits / 8) * terms)


def highest(weights: StepWeights, n: int) -> int:
    """Return about how far a path of length ``n`` can climb and come back."""
    depth = triple(weights).depth() if n > SHORT else None
    return min(n // 2, depth - 1) if isinstance(depth, int) else n // 2


def check_totals(weights: StepWeights, n: int, number: int, what: str = "the result") -> None:
    """
    Raise if ``number`` totals, of lengths spread up to ``n``, are over the memory limit.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.weights.totals_memory import check_totals
        sage: check_totals(StepWeights(1, 1, 1), 10^6, 10^6, "the returns")
        Traceback (most recent call last):
        ...
        ValueError: the returns would take about 58.3 GB, over the memory limit of 8 GB;
        ask for fewer, or work modulo an integer
    """
    advice = fewer(weights.base_ring())
    check_memory(number * ELEMENT_BYTES, what, advice)
    if n <= SHORT and (n <= SHORT // 5 or weights.base_ring() in (ZZ, QQ) or number <= n):
        return
    if any(f.is_expensive() for f in triple(weights)):
        return
    n = min(n, MOST_BYTES**2)
    top = highest(weights, n // 4)
    # A heavy path spends its time at about an eighth of its length.
    largest = 0.0
    for h in takewhile(top.__ge__, (4**i - 1 for i in count())):
        try:
            size = _bytes(weights, n, h)
        except DoesNotExist:  # the rule ends, and the count will say so if it gets there
            break
        largest = max(largest, number * (ELEMENT_BYTES + size / 2))
        if largest > MOST_BYTES:  # higher weights may be too large even to evaluate
            break
    check_memory(largest, what, advice)


def checked_length(weights: StepWeights, value: object, name: str, dimension: int = 1) -> int:
    """Return a length up to which a list of totals is wanted, or a table of that ``dimension``."""
    n = nonnegative_integer(value, name)
    check_totals(weights, n, n**dimension // dimension, f"the result for {name} = {Integer(n)}")
    return n
