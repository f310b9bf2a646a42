"""The memory that the product tree needs, estimated from its data."""

from collections.abc import Sequence
from math import gcd, log2

import numpy as np
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.memory import ELEMENT_BYTES, check_work, fewer
from sage_motzkin.engine.cone import Window

#: The peak of the work over the size of the result, for FLINT's products of long integers.
PEAK = 15
#: The bytes that a term takes on its way, apart from its digits.
PER_TERM = 3 * ELEMENT_BYTES


def total_bits_of(levels: Sequence[RingElement], couplings: Sequence[RingElement], n: int) -> float:
    """
    Return about the bits in a total of length ``n`` of rational weights.

    The heaviest paths climb to some height and stay near it. A denominator that is new at a
    height can come once for each step that is left there.

    EXAMPLES::

        sage: from sage_motzkin.engine.tree_memory import total_bits_of
        sage: bits = total_bits_of([2*k + 1 for k in srange(500)], [k^2 for k in srange(1, 500)], 1000)
        sage: 0.9 < bits / factorial(1000).nbits() < 1.1
        True
    """
    stay, link = (
        np.array([log2(abs(int(x.numerator())) or 1e-9) - log2(int(x.denominator())) for x in row])
        for row in (levels, [*couplings, ZZ.one()])
    )
    left = np.maximum(n - 2 * np.arange(len(stay)), 0)
    bits = (np.cumsum(link) - link + left * np.logaddexp2(stay, 1 + link / 2)).max()
    common, below = 1, 0.0
    for steps, pair in zip(left, zip(levels, [*couplings, ZZ.one()])):
        for share, x in enumerate(pair, start=1):
            if (d := int(x.denominator())) > 1 and (new := d // gcd(d, common)) > 1:
                common, below = common * new, below + steps * log2(new) / share
    return float(max(bits, 1) + 2 * below)


def check_product_tree(window: Window, count: int) -> None:
    """Raise if the product tree would need more memory than there is."""
    if count < 200:
        return
    if (ring := window.ring) in (ZZ, QQ):
        size = total_bits_of(window.levels, window.couplings, count) / 16
    else:
        size = 3 * max(int(ring.characteristic()).bit_length() - 63, 0) / 8
    check_work(count * (PER_TERM + PEAK * size), f"{count} totals", fewer(ring))
