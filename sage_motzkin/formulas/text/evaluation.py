"""The values of a written formula, exactly as it is written."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from operator import add, mul, neg, sub, truediv
from typing import Any

from sage.arith.misc import binomial
from sage.functions.other import floor
from sage.misc.misc_c import prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement, parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test, vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.scalars import as_integer
from sage_motzkin.formulas.normal.roots import exact_root
from sage_motzkin.formulas.normal.sizes import check_power, check_product, check_size
from sage_motzkin.formulas.text.notation import Program, Token


def _real(value: RingElement, name: str) -> RingElement:
    """Return ``value`` as a rational number or a symbolic constant, as the function ``name`` needs."""
    if value.parent() is SR and not value.variables() and value.imag().is_zero():
        return value
    if value.parent() is not SR and value in QQ:
        return QQ(value)
    raise DoesNotExist(
        f"{name} needs real numbers, not {value}; put a number in place of the parameter"
    )


def _integer(value: RingElement, what: str, advice: str = "") -> Integer:
    """Return ``value``, which ``what`` describes, as an integer."""
    number = as_integer(value)
    if number is None:
        raise DoesNotExist(f"{what} {value} is not an integer{advice}")
    return Integer(number)


def _power(base: RingElement, exponent: RingElement) -> RingElement:
    advice = "; for other powers give a symbolic expression or a function"
    n = _integer(exponent, "the exponent", advice)
    check_power(base, n)
    return base**n


def _factorial(value: RingElement) -> Rational:
    n = _integer(value, "the argument of factorial")
    if n < 0:
        raise DoesNotExist(f"factorial({n}) has no value")
    check_size([], int(n * max(n.nbits() - 2, 0)), "a factorial")
    return QQ(n.factorial())


def _binomial(top: RingElement, bottom: RingElement) -> RingElement:
    r, n = _integer(bottom, "the lower argument of binomial"), as_integer(top)
    if n is not None and n >= 0:
        r = min(r, n - r)
    if r <= 0:
        return QQ(r == 0)
    check_power(top, r)
    check_power(QQ(4), r)
    if n is not None:
        return QQ(binomial(Integer(n), r))
    check_size([int(r)], 0, "a binomial")
    return prod(top - i for i in range(r)) / r.factorial()


def _root(value: RingElement) -> RingElement:
    is_rational = value.parent() is not SR and value in QQ
    return exact_root(QQ(value)) if is_rational else SR(value).sqrt()


def _checked(operation: Callable[..., RingElement], always: bool) -> Callable[..., RingElement]:
    """Return ``operation`` with a check on its size; a sum needs one only for fractions."""

    def run(left: RingElement, right: RingElement) -> RingElement:
        if always or any(isinstance(x, FractionFieldElement) for x in (left, right)):
            check_product(left, right)
        if operation is truediv and not nonzero_test(right.parent())(right):
            raise ZeroDivisionError
        return operation(left, right)

    return run


_PRIMITIVES: dict[str, Callable[..., RingElement]] = {
    "+": _checked(add, False),
    "-": _checked(sub, False),
    "*": _checked(mul, True),
    "/": _checked(truediv, True),
    "^": _power,
    "~": neg,
    "floor": lambda x: QQ(floor(_real(x, "floor"))),
    "abs": lambda x: abs(_real(x, "abs")),
    "min": lambda *values: min(_real(x, "min") for x in values),
    "max": lambda *values: max(_real(x, "max") for x in values),
    "binomial": _binomial,
    "factorial": _factorial,
    "sqrt": _root,
}
#: What needs no check on rational numbers of moderate size.
_QUICK: dict[str, Callable[..., Any]] = {"+": add, "-": sub, "*": mul, "/": truediv, "~": neg}
_QUICK |= {"min": min, "max": max, "abs": abs}


def expanded(name: str, arguments: list[Any], apply: Callable[[str, list[Any]], Any]) -> Any:
    """Return the result of an operation that abbreviates others, or ``None`` for the others."""
    if name == "ceil":
        return apply("~", [apply("floor", [apply("~", arguments)])])
    if name in ("//", "%"):
        quotient = apply("floor", [apply("/", arguments)])
        if name == "//":
            return quotient
        return apply("-", [arguments[0], apply("*", [arguments[1], quotient])])
    if name == "[]":
        n, p, q = (*arguments, QQ.one())[:3]
        gap = apply("-", [p, q])
        if isinstance(gap, RingElement) and vanishes(gap, "p - q"):
            return apply("*", [n, apply("^", [p, apply("-", [n, QQ.one()])])])
        return apply("/", [apply("-", [apply("^", [p, n]), apply("^", [q, n])]), gap])
    return None


def operate(name: str, arguments: list[RingElement]) -> RingElement:
    """
    Return the result of one exact operation, unless it would be enormous.

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.evaluation import operate
        sage: operate("%", [QQ(-7), QQ(3)]), operate("[]", [QQ(3), polygen(QQ, "q")])
        (2, q^2 + q + 1)
    """
    if name in _PRIMITIVES:
        return _PRIMITIVES[name](*arguments)
    return expanded(name, arguments, operate)


def generators(names: Sequence[str]) -> dict[str, RingElement]:
    """Return rational indeterminates with these names."""
    return dict(PolynomialRing(QQ, names).gens_dict()) if names else {}


def explained(program: Program, error: Exception) -> ValueError:
    """Return an error that quotes the formula in which ``error`` arose."""
    if isinstance(error, ZeroDivisionError):
        return DoesNotExist(f"{program.text!r} divides by zero")
    return DoesNotExist(f"in {program.text!r}, {error}")


def values_at(program: Program, heights: range) -> list[RingElement | Exception]:
    """
    Return the values at ``heights``, with an exception in place of each that does not exist.

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.evaluation import values_at
        sage: from sage_motzkin.formulas.text.notation import parse
        sage: values_at(parse("cycle(k, 1/(k(k-1)))"), range(4))
        [0, ZeroDivisionError(...), 2, 1/6]
    """
    names = generators(program.parameters())
    rational = not names and all(parent(t) is not SR for t in program.tokens)
    quick = len(heights) > 1 and rational and "sqrt" not in program.operations()

    def leaf(token: Token) -> list[Any]:
        if isinstance(token, str) and token == "k":
            return [*map(Rational, heights)]
        return [names[token] if isinstance(token, str) else token] * len(heights)

    def cell(name: str, arguments: list[Any]) -> Any:
        try:
            failures = (x for x in arguments if isinstance(x, Exception))
            return next(failures, None) or operate(name, arguments)
        except (DoesNotExist, NotKnown, ZeroDivisionError) as error:
            return error

    def apply(name: str, columns: list[list[Any]]) -> list[Any]:
        if name == "cycle":
            return [columns[h % len(columns)][i] for i, h in enumerate(heights)]
        if quick and name in _QUICK:
            with suppress(TypeError, ZeroDivisionError):
                return [*map(_QUICK[name], *columns)]
        return [cell(name, [*arguments]) for arguments in zip(*columns)]

    return program.run(leaf, apply)


def value_at(program: Program, height: int) -> RingElement:
    """Return the value at one height."""
    (value,) = values_at(program, range(height, height + 1))
    if isinstance(value, Exception):
        raise explained(program, value)
    return value
