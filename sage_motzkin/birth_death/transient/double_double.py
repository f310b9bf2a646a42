"""
Vectors of nonnegative numbers with 100 bits and any exponent, in NumPy

A number is `(high + low) 2^{exponent}`, where ``high`` is 0 or lies between 1/2
and 1, and ``low`` is below half its last place. The first axis of an array holds
these three, the exponent as a whole double.
"""

from collections.abc import Iterable
from math import frexp, ldexp
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sage.rings.real_mpfr import RealField, RealNumber

Array = NDArray[np.float64]

FIELD = RealField(106)
#: One call of :func:`sum_of_products` has a relative error below 2 to minus this power.
SURE_BITS = 94
ZERO = (0.0, 0.0, -(2.0**50))


def pack(numbers: Iterable[Any]) -> Array:
    """Return ``numbers``, rounded to 106 bits."""
    triples: list[tuple[float, float, float]] = []
    for number in numbers:
        if number:
            _, mantissa, exponent = map(int, FIELD(number).sign_mantissa_exponent())
            high, size = frexp(mantissa)
            triples.append((high, ldexp(mantissa - int(float(mantissa)), -size), exponent + size))
        else:
            triples.append(ZERO)
    return np.array(triples, dtype=float).T.copy()


def unpack(vector: Array) -> list[RealNumber]:
    """Return the numbers of ``vector``, rounded to 106 bits."""
    return [
        (FIELD(high) + FIELD(low)) << int(exponent) if high else FIELD.zero()
        for high, low, exponent in vector.T.tolist()
    ]


def _halves(x: Array) -> tuple[Array, Array]:
    """Return two numbers of 26 bits with sum ``x``, after Dekker."""
    wide = x * (2.0**27 + 1)
    top = wide - (wide - x)
    return top, x - top


def sum_of_products(a: Array, b: Array) -> Array:
    """
    Return the sum of the products of at most four pairs of vectors, which run along axis 1.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.transient.double_double import pack, sum_of_products, unpack
        sage: a = pack([1/3, 2^-5000])[:, None]
        sage: x, y = unpack(sum_of_products(a, a))
        sage: abs(9*x - 1) < 2^-94, y.log2()
        (True, -10000.00000000000000000000000000)

    ALGORITHM:

    The products of the high parts are exact as two doubles. Once they are
    aligned, the largest is at least 1/4, and their parts above `2^{-50}` add
    exactly. The rest is below `2^{-48}` and takes seven roundings.
    """
    (a1, a2), (b1, b2) = _halves(a[0]), _halves(b[0])
    product = a[0] * b[0]
    rest = ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2 + (a[0] * b[1] + a[1] * b[0])
    exponents = a[2] + b[2]
    largest = exponents.max(axis=0)
    # These bits are those of the double 2^lag.
    lags = np.maximum(exponents - largest, -200).astype(np.int64)
    scale = ((lags + 1023) << 52).view(np.float64)
    product *= scale
    coarse = (product + 4) - 4
    total, fine = coarse.sum(axis=0), ((product - coarse) + rest * scale).sum(axis=0)
    rounded = total + fine
    high, carry = np.frexp(rounded)
    low = np.ldexp(fine - (rounded - total), -carry)
    return np.array([high, low, np.where(high > 0, largest + carry, ZERO[2])])
