"""The Taylor coefficients at 0 of the hypergeometric, Bessel, error and Lambert functions."""

from collections.abc import Callable, Sequence
from functools import partial

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown


def _hypergeometric(count: int, upper: Expression, lower: Expression) -> list[Expression]:
    """Return the first coefficients of a hypergeometric series."""
    found = [SR.one()]
    for k in range(count - 1):
        top, bottom = (prod(a + k for a in side.operands()) for side in (upper, lower))
        if found[-1].is_trivial_zero() or SR(top).is_trivial_zero():
            found.append(SR.zero())
        elif SR(bottom).is_trivial_zero():
            raise DoesNotExist("a lower parameter of a hypergeometric series is a pole")
        else:
            found.append(found[-1] * top / (bottom * (k + 1)))
    return found


def _bessel(sign: int, count: int, order: Expression) -> list[RingElement]:
    """Return the first coefficients of `I` for the sign 1, and of `J` for the sign -1."""
    if order not in ZZ:
        raise NotKnown("a Bessel function is expanded only for an integer order")
    nu, found = abs(ZZ(order)), [QQ.zero()] * count
    factor = sign**nu if ZZ(order) < 0 else 1
    for j, n in enumerate(range(nu, count, 2)):
        found[n] = factor * sign**j / (2**n * ZZ(j).factorial() * (nu + j).factorial())
    return found


def _error_function(sign: int, count: int) -> list[Expression]:
    """Return the first coefficients of ``erfi`` for the sign 1, and of ``erf`` for the sign -1."""
    odd = (sign ** (n // 2) / (n * ZZ(n // 2).factorial()) if n % 2 else 0 for n in range(count))
    return [2 / SR(pi).sqrt() * c for c in odd]


def _lambert(count: int, branch: Expression) -> list[RingElement]:
    """Return the first coefficients of the principal branch of Lambert's function."""
    if not branch.is_trivial_zero():
        raise DoesNotExist("only the principal branch of lambert_w is finite at 0")
    return [ZZ(-n) ** (n - 1) / ZZ(n).factorial() if n else QQ.zero() for n in range(count)]


#: For each name, the function that takes a count and the parameters, and gives that many coefficients.
SPECIAL_FUNCTIONS: dict[str, Callable[..., Sequence[RingElement]]] = {
    "hypergeometric": _hypergeometric,
    "bessel_I": partial(_bessel, 1),
    "bessel_J": partial(_bessel, -1),
    "erfi": partial(_error_function, 1),
    "erf": partial(_error_function, -1),
    "lambert_w": _lambert,
}
