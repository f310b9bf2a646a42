"""Recognition of the Python functions that are polynomials in their argument."""

from collections.abc import Callable
from operator import add, mul, sub
from typing import Any, NoReturn

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.structure.element import RingElement

from sage_motzkin._support.rings import CONVERSION_ERRORS, common_ring
from sage_motzkin._support.scalars import as_element


def _operation(operator: Callable[[Any, Any], Any]) -> Callable[["_Height", Any], "_Height"]:
    """Return the method of :class:`_Height` that applies ``operator``."""

    def method(self: "_Height", other: Any) -> "_Height":
        left = self.polynomial
        if isinstance(other, _Height):
            right = other.polynomial
        else:
            constant = self.read(as_element(other))
            right = constant.parent()["k"]([constant])
        ring = common_ring([left.base_ring(), right.base_ring()])
        return _Height(operator(left.change_ring(ring), right.change_ring(ring)), self.read)

    return method


class _Height:
    """A polynomial in the height that allows ring operations and nothing a branch could test."""

    def __init__(self, polynomial: RingElement, read: Callable[[Any], Any]) -> None:
        self.polynomial, self.read = polynomial, read

    __add__ = __radd__ = _operation(add)
    __mul__ = __rmul__ = _operation(mul)
    __sub__ = _operation(sub)
    __rsub__ = _operation(lambda left, right: right - left)

    def __neg__(self) -> "_Height":
        return _Height(-self.polynomial, self.read)

    def __truediv__(self, other: Any) -> "_Height":
        return self.__mul__(~self.read(as_element(other)))

    def __pow__(self, exponent: Any) -> "_Height":
        if ZZ(exponent) < 0:
            raise TypeError("a negative power is no polynomial")
        return _Height(self.polynomial ** ZZ(exponent), self.read)

    def _refuse(self, *args: Any) -> NoReturn:
        raise TypeError("the function looks at the value of its argument")

    __bool__ = __eq__ = __ne__ = __hash__ = __repr__ = _refuse


def traced(function: Callable[[Any], Any], read: Callable[[Any], Any] = as_element) -> Any:
    """
    Return ``function`` as a constant or a polynomial in `k`, or ``None`` if it does more.

    No sample of values could show this, so the function is run once on an
    indeterminate that refuses to be compared or converted. Its constants pass
    through ``read``.

    EXAMPLES::

        sage: from sage_motzkin.formulas.tracing import traced
        sage: traced(lambda h: (2*h + 3)/2)
        k + 3/2
        sage: traced(lambda h: h if h != 1000 else 0) is None
        True
    """
    try:
        result = function(_Height(polygen(ZZ, "k"), read))
    except (*CONVERSION_ERRORS, AttributeError):
        return None
    return result.polynomial if isinstance(result, _Height) else result
