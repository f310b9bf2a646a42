"""
The polynomial that a Python function computes, if it computes one

No sample of values could show that. So the function runs on an indeterminate that allows ring
operations, and notes every other use, even if the function catches the error. With no such
use, the function takes the same steps at every height. That assumes that it does not test
the type of its argument, so the result is also compared with its values.
"""

import re
import sys
from collections.abc import Callable
from numbers import Number
from operator import add, mul, sub
from traceback import walk_stack
from types import FrameType
from typing import Any, NoReturn

import numpy as np
from sage.categories.action import Action
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.structure.element import Element, RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.equality import identical, is_surely_nonzero
from sage_motzkin._support.limits import HIGHEST_POWER
from sage_motzkin._support.rings import CONVERSION_ERRORS, common_ring, split_ring
from sage_motzkin._support.scalars import (
    as_element,
    as_integer,
    is_foreign,
    is_rounded,
    scalar,
    specialized,
)

#: The first heights at which a polynomial is compared with its function.
COMPARED_HEIGHTS = 1000
#: How far a function of floats may be from its polynomial, relative to the sizes of the terms.
ROUNDING = QQ((1, 10**12))

#: What Sage and NumPy look for on any operand before they leave the operation to it.
_PROBES = re.compile(r"_sage_|_act_on_|_acted_upon_|_[lr]mul_|_evaluate_polynomial|__array\w*")
#: The special methods of an integer that are no ring operations.
_INSPECTIONS = """
    abs and bool ceil complex divmod eq float floor floordiv format ge gt hash index int invert le
    lshift lt mod ne or rand rdivmod reduce reduce_ex repr rfloordiv rlshift rmod ror round rpow
    rrshift rshift rtruediv rxor str trunc xor
""".split()  # noqa: SIM905


class _Run(Parent):
    """The ring of one run of a function, which holds all constants and notes the ``inspections``."""

    def __init__(self, read: Callable[[RingElement], RingElement]) -> None:
        super().__init__()
        self.read = read
        #: For each inspection, the operation that each of its callers was at.
        self.inspections: list[dict[FrameType, int]] = []

    def note_inspection(self) -> None:
        self.inspections.append({frame: frame.f_lasti for frame, _ in walk_stack(sys._getframe())})

    def forget_conversions(self, caller: FrameType) -> None:
        """Forget the inspections within the one operation that ``caller`` is at."""
        self.inspections = [x for x in self.inspections if x.get(caller) != caller.f_lasti]

    def refuse(self, use: str) -> NoReturn:
        self.note_inspection()
        raise TypeError(f"{use} is no ring operation")

    def _coerce_map_from_(self, ring: object) -> bool:
        return True  # so Sage's numbers and polynomials leave their operations to us

    def _get_action_(self, other: object, operation: Any, self_on_left: bool) -> Action | None:
        # GAP claims to hold every object, so Sage would convert the height into it.
        if is_foreign(other) and not self_on_left and operation in (add, sub, mul):
            return _ForeignOperation(other, self, True, operation)
        return None

    def is_exact(self) -> bool:
        return False  # so a polynomial of Sage does not ask whether its argument is zero

    def _an_element_(self) -> "_Height":
        return self._element_constructor_(1)

    def _element_constructor_(self, value: Any) -> "_Height":
        if isinstance(value, np.ndarray) and not value.shape:
            value = value.item()
        if isinstance(value, _Height):
            return value
        try:
            constant = self.read(scalar(value, "a constant"))
        except CONVERSION_ERRORS:
            self.refuse("a constant")
        return _Height(self, constant.parent()["k"]([constant]))


class _ForeignOperation(Action):
    """A ring operation with a number of another system on the left of the height."""

    def _act_(self, number: Any, height: "_Height") -> "_Height":
        return height._combined(lambda p, q: self.operation()(q, p), number)


class _Height(Element):
    """A polynomial in the height."""

    def __init__(self, run: _Run, polynomial: Polynomial) -> None:
        super().__init__(run)
        self._run, self._polynomial = run, polynomial

    def _combined(self, operation: Callable[[Any, Any], Any], other: Any) -> "_Height":
        """Return the result of a ring operation; a failure counts as an inspection."""
        pair = self._polynomial, self._run._element_constructor_(other)._polynomial
        try:
            ring = common_ring(p.base_ring() for p in pair)
            return _Height(self._run, operation(*(p.change_ring(ring) for p in pair)))
        except CONVERSION_ERRORS:
            self._run.refuse("an operation")

    def _add_(self, other: Any) -> "_Height":
        return self._combined(add, other)

    def _sub_(self, other: Any) -> "_Height":
        return self._combined(sub, other)

    def _mul_(self, other: Any) -> "_Height":
        return self._combined(mul, other)

    def _div_(self, other: Any) -> "_Height":
        return self._combined(
            lambda p, q: self._run.refuse("1/k") if q.degree() > 0 else p * ~q[0], other
        )

    def _reflected(self, operation: Callable[[Any, Any], Any], left: Any) -> "_Height":
        """Return the result of an operation that the ``left`` operand has left to us."""
        if is_foreign(left) or hasattr(left, "_mpf_"):
            # A number of another system first tries to convert us, and gives up.
            self._run.forget_conversions(sys._getframe(2))
        return self._combined(lambda p, q: operation(q, p), left)

    __add__, __sub__, __mul__, __truediv__ = _add_, _sub_, _mul_, _div_

    def __radd__(self, other: Any) -> "_Height":
        return self._reflected(add, other)

    def __rsub__(self, other: Any) -> "_Height":
        return self._reflected(sub, other)

    def __rmul__(self, other: Any) -> "_Height":
        return self._reflected(mul, other)

    def _sympy_(self) -> NoReturn:
        """Fail with the one error after which SymPy leaves an operation to us."""
        from sympy import SympifyError

        self._run.note_inspection()
        raise SympifyError("the height")

    def __neg__(self) -> "_Height":
        return self._mul_(-1)

    def __pos__(self) -> "_Height":
        return self

    def __pow__(self, exponent: Any, modulus: Any = None) -> "_Height":
        n = (
            as_integer(as_element(exponent))
            if isinstance(exponent, (Number, RingElement))
            else None
        )
        if (
            n is None
            or n < 0
            or modulus is not None
            or n * self._polynomial.degree() > HIGHEST_POWER
        ):
            self._run.refuse("this power")
        return _Height(self._run, self._polynomial**n)

    def __getattr__(self, name: str) -> NoReturn:
        is_conversion = re.fullmatch(r"_\w+_", name)
        if (is_conversion or hasattr(Integer, name)) and not _PROBES.fullmatch(name):
            self._run.note_inspection()
        raise AttributeError(name)


for _name in [
    *(f"__{name}__" for name in _INSPECTIONS),
    "_richcmp_",
    "_floordiv_",
    "_mod_",
    "_pow_",
]:
    setattr(_Height, _name, lambda self, *_, use=_name: self._run.refuse(use))


def agrees(polynomial: Polynomial, value: RingElement, height: int) -> bool:
    """Return whether the ``value`` of a function is that of a polynomial, up to its own rounding."""
    expected = polynomial(ZZ(height))
    if not (is_rounded(value) or is_rounded(expected)):
        ring = common_ring([value.parent(), expected.parent()])
        return identical(ring(value), ring(expected)) or not is_surely_nonzero(
            ring(value) - ring(expected)
        )
    if not is_surely_nonzero(value - expected):
        return True
    size = sum(abs(specialized(c)) * height**i for i, c in enumerate(polynomial))
    return bool(abs(specialized(value - expected)).n() <= (ROUNDING * size).n())


def polynomial_of(
    function: Callable[[Any], Any],
    values: Callable[[int], RingElement],
    read: Callable[[RingElement], RingElement] = lambda constant: constant,
) -> Polynomial | None:
    """
    Return ``function`` as a polynomial in `k`, or ``None`` if it is not shown to be one.

    It must agree with the first ``values``. Its constants pass through ``read``.

    EXAMPLES::

        sage: from sage_motzkin.formulas.indeterminate import polynomial_of
        sage: def show(f):
        ....:     return polynomial_of(f, lambda h: f(ZZ(h)))
        sage: show(lambda h: (2*h + 3)/2)
        k + 3/2
        sage: show(lambda h: h if h != 10^9 else 0), show(lambda h: 5 if h in Primes() else 1)
        (None, None)
    """
    run = _Run(read)
    try:
        polynomial = run._element_constructor_(function(_Height(run, polygen(ZZ, "k"))))._polynomial
        if run.inspections or "k" in split_ring(polynomial.base_ring())[1]:
            return None
        heights = range(COMPARED_HEIGHTS)
        return polynomial if all(agrees(polynomial, values(h), h) for h in heights) else None
    except Exception:  # the function is the user's, and it fails in its own way when it is used
        return None
