"""
A proof that a Python function is a polynomial in its argument

No sample of values could show this. The function is copied, and the copy runs once
on an indeterminate that allows ring operations and nothing else. Everything else that
the copy can reach is wrapped, so the indeterminate gets to no code that could look
at it, and code that could look at it by itself, or catch the refusal, is not run.
"""

import builtins
import dis
import operator
import re
from collections.abc import Callable, Iterator
from functools import partial, reduce
from math import prod as math_prod
from operator import add, mul, neg, sub, truediv
from types import CellType, CodeType, FunctionType, MethodType
from typing import Any, NoReturn

from sage.misc.functional import symbolic_sum
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import polygen

from sage_motzkin._support.rings import CONVERSION_ERRORS, common_ring
from sage_motzkin._support.scalars import as_element

#: Instructions that test types or identity, catch errors, import, or write outside the function.
_FORBIDDEN = re.compile(
    r"IS_OP|MATCH_|PUSH_EXC_INFO|IMPORT_|LOAD_BUILD_CLASS|LOAD_SUPER|(STORE|DELETE)_(GLOBAL|ATTR)"
)
#: Functions that only pass their arguments on, or combine them by ring operations.
_TRANSPARENT = [sum, pow, enumerate, zip, reversed, list, tuple, map, reduce, prod, math_prod]
_TRANSPARENT += [add, sub, mul, truediv, neg, operator.pow]


class _Unproved(TypeError):
    """The function does something that a polynomial need not survive."""


def _refuse(*args: Any) -> NoReturn:
    raise _Unproved


def _ring_operation(operation: Callable[[Any, Any], Any]) -> Callable[["_Height", Any], "_Height"]:
    """Return the method of :class:`_Height` that applies ``operation``."""

    def method(self: "_Height", other: Any) -> "_Height":
        left, read = _inside(self)
        if isinstance(other, _Height):
            right = _inside(other)[0]
        else:
            constant = read(as_element(_bare(other)))
            right = constant.parent()["k"]([constant])
        ring = common_ring([left.base_ring(), right.base_ring()])
        return _Height(operation(left.change_ring(ring), right.change_ring(ring)), read)

    return method


class _Sealed:
    """An object whose contents no attribute gives away."""

    def __init__(self, *contents: Any) -> None:
        self.contents = contents


def _inside(sealed: _Sealed) -> Any:
    """Return what a sealed value hides from the traced function."""
    return object.__getattribute__(sealed, "contents")


class _Height(_Sealed):
    """A polynomial in the height, and the function that reads its constants."""

    __add__ = __radd__ = _ring_operation(add)
    __mul__ = __rmul__ = _ring_operation(mul)
    __sub__ = _ring_operation(sub)
    __rsub__ = _ring_operation(lambda left, right: right - left)

    def __neg__(self) -> "_Height":
        return self * -1

    def __pos__(self) -> "_Height":
        return self

    def __truediv__(self, other: Any) -> Any:
        return self * _Constant(~_inside(self)[1](as_element(_bare(other))))

    def __pow__(self, exponent: Any) -> "_Height":
        (polynomial, read), n = _inside(self), ZZ(_bare(exponent))
        return _Height(polynomial**n, read) if n >= 0 else _refuse()

    __bool__ = __eq__ = __ne__ = __hash__ = __repr__ = __getattribute__ = _refuse


def _bare(value: Any) -> Any:
    """Return a constant as it is outside the copy; refuse what may hold the height."""
    if type(value) is _Constant:
        return _inside(value)[0]
    if type(value) in (list, tuple):
        return type(value)(map(_bare, value))
    if type(value) is slice:
        return slice(*map(_bare, (value.start, value.stop, value.step)))
    return value if type(value) in (int, float, complex, str, bool, type(None)) else _refuse()


def _delegated(operation: Callable[..., Any], wrap: bool = True) -> Callable[..., Any]:
    """Return the method of :class:`_Constant` that applies ``operation`` to the true values."""

    def method(*arguments: Any) -> Any:
        if any(type(x) is _Height for x in arguments) and wrap:
            return NotImplemented if operation is not operator.getitem else _refuse()
        result = operation(*map(_bare, arguments))
        return _Constant(result) if wrap else result

    return method


class _Constant(_Sealed):
    """Anything that does not depend on the height."""

    def __getattribute__(self, name: str) -> Any:
        return _Constant(getattr(_bare(self), name))

    def __iter__(self) -> Iterator[Any]:
        return map(_Constant, _bare(self))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        callee = _bare(self)
        try:
            plain = _bare(arguments), {name: _bare(x) for name, x in keywords.items()}
        except _Unproved:
            return _call(callee, arguments, keywords)
        return _Constant(callee(*plain[0], **plain[1]))

    __eq__, __ne__ = _delegated(operator.eq, False), _delegated(operator.ne, False)


for _name in ["add", "sub", "mul", "truediv", "floordiv", "mod", "pow"]:
    setattr(_Constant, f"__{_name}__", _delegated(_operation := getattr(operator, _name)))
    setattr(_Constant, f"__r{_name}__", _delegated(lambda x, y, f=_operation: f(y, x)))
for _name in ["neg", "pos", "invert", "getitem", "lt", "le", "gt", "ge"]:
    setattr(_Constant, f"__{_name}__", _delegated(getattr(operator, _name)))
for _operation in (bool, len, hash, operator.index, operator.contains):
    setattr(_Constant, f"__{_operation.__name__}__", _delegated(_operation, False))


def _call(callee: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Return the result of a call whose arguments may hold the height."""
    if callee is symbolic_sum and len(arguments) == 1:  # this is ``sum`` at a Sage prompt
        callee = sum
    if any(callee is f for f in _TRANSPARENT):
        return callee(*arguments, **keywords)
    if isinstance(callee, Polynomial) and len(arguments) == 1:
        return reduce(lambda x, c: x * arguments[0] + _Constant(c), callee.list()[::-1], 0)
    if isinstance(callee, partial):
        fixed = {name: _Constant(x) for name, x in callee.keywords.items()}
        return _call(callee.func, (*map(_Constant, callee.args), *arguments), fixed | keywords)
    if isinstance(callee, MethodType):
        return _call(callee.__func__, (_Constant(callee.__self__), *arguments), keywords)
    if isinstance(type(callee).__call__, FunctionType):
        return _call(type(callee).__call__, (_Constant(callee), *arguments), keywords)
    if not isinstance(callee, FunctionType):
        _refuse()
    codes = [callee.__code__]
    for code in codes:
        codes += [x for x in code.co_consts if isinstance(x, CodeType)]
        if any(_FORBIDDEN.match(x.opname) for x in dis.get_instructions(code)):
            _refuse()
        if any(name.startswith(("__", "gi_")) for name in code.co_names):
            _refuse()  # these lead from a literal to the interpreter's own objects
    return rebuilt(callee, _Constant)(*arguments, **keywords)


def rebuilt(original: FunctionType, change: Callable[[Any], Any]) -> FunctionType:
    """Return a copy of a function that sees ``change`` of each value from outside it."""
    names = vars(builtins) | original.__globals__
    scope: dict[str, Any] = {name: change(value) for name, value in names.items()} | {
        "__builtins__": {}
    }
    cells = tuple(CellType(change(cell.cell_contents)) for cell in original.__closure__ or ())
    defaults = tuple(map(change, original.__defaults__ or ()))
    copy = FunctionType(original.__code__, scope, original.__name__, defaults, cells)
    copy.__kwdefaults__ = {name: change(x) for name, x in (original.__kwdefaults__ or {}).items()}
    return copy


def traced(function: Callable[[Any], Any], read: Callable[[Any], Any] = as_element) -> Any:
    """
    Return ``function`` as a constant or a polynomial in `k`, or ``None`` if that is not proved.

    Its constants pass through ``read``.

    EXAMPLES::

        sage: from sage_motzkin.formulas.tracing import traced
        sage: traced(lambda h: (2*h + 3)/2)
        k + 3/2
        sage: traced(lambda h: h if h != 1000 else 0), traced(lambda h: 5 if h in Primes() else 1)
        (None, None)
    """
    try:
        results = [_call(function, (_Height(polygen(ZZ, "k"), read),), {}) for _ in range(2)]
        first, second = (_inside(x)[0] if type(x) is _Height else _bare(x) for x in results)
    except (*CONVERSION_ERRORS, AttributeError, LookupError, NameError, RecursionError):
        return None
    return first if repr(first) == repr(second) else None  # its constants may change by the call
