r"""
Polynomials with integer coefficients packed into single integers

By Kronecker's substitution each variable becomes a power of 2, so a product by a monomial
is a shift and a sum is one addition of GMP. Only the final values must fit their slots.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from sage.misc.misc_c import prod
from sage.rings.integer import Integer


class Packing(NamedTuple):
    """
    Slots of ``width`` bytes for the monomials whose exponents are below ``sizes``.

    EXAMPLES::

        sage: from sage_motzkin.engine.packing import Packing
        sage: packing = Packing.of([3, 1], 100)
        sage: packing.terms(packing.coefficients(ZZ(5 - (7 << packing.shift((2, 1))))))
        {(0, 0): 5, (2, 1): -7}
    """

    sizes: tuple[int, ...]
    width: int

    @staticmethod
    def of(degrees: Iterable[int], bound: int) -> "Packing":
        """Return slots for these degrees, and for coefficients of absolute value up to ``bound``."""
        return Packing(tuple(int(d) + 1 for d in degrees), int(bound).bit_length() // 8 + 1)

    def slots(self) -> int:
        """Return the number of slots."""
        return int(prod(self.sizes, 1))

    def place(self, exponents: Sequence[int]) -> int:
        """Return the slot of a monomial."""
        return int(sum(map(mul, exponents, accumulate(self.sizes, mul, initial=1))))

    def shift(self, exponents: Sequence[int]) -> int:
        """Return the shift that multiplies by a monomial."""
        return 8 * self.width * self.place(exponents)

    def coefficients(self, packed: Integer) -> dict[int, int]:
        """Return the nonzero coefficients by their slots."""
        width, size = self.width, int(packed.nbits()) // (8 * self.width) + 2
        zero, half = bytes(width - 1) + b"\x80", 1 << 8 * width - 1
        data = (int(packed) + int.from_bytes(zero * size, "little")).to_bytes(
            size * width, "little"
        )
        places = np.flatnonzero(np.frombuffer(data, f"V{width}") != np.void(zero)).tolist()
        return {
            i: int.from_bytes(data[i * width : (i + 1) * width], "little") - half for i in places
        }

    def terms(self, coefficients: Mapping[int, Any]) -> dict[tuple[int, ...], Any]:
        """Return coefficients by their slots as coefficients by their exponents."""
        rest, exponents = np.fromiter(coefficients, np.int64), []
        for size in self.sizes[:-1]:
            rest, exponent = np.divmod(rest, size)
            exponents.append(exponent.tolist())
        return dict(zip(zip(*exponents, rest.tolist()), coefficients.values()))
