"""From whatever a user gives as a weight to a :class:`HeightFunction`."""

import fractions
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from types import CellType, FunctionType, SimpleNamespace
from typing import Any, TypeGuard

import numpy as np
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, Matrix, RingElement, Vector, parent
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Scalar, WeightLike
from sage_motzkin._support.arguments import outside_caller
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory
from sage_motzkin._support.rings import FLOAT_RINGS, common_ring, split_ring
from sage_motzkin._support.scalars import as_element, exact, scalar
from sage_motzkin._support.smallest_rings import smallest_ring, usual_rings
from sage_motzkin.formulas.arithmetic import over
from sage_motzkin.formulas.height_function import HeightFunction, in_common_ring, in_smallest_ring
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.formulas.normal.sizes import check_head
from sage_motzkin.formulas.opaque_values import UserFunction, Written
from sage_motzkin.formulas.text.ambiguity import UnknownCall, ambiguities
from sage_motzkin.formulas.text.evaluation import explained, generators, operate
from sage_motzkin.formulas.text.normalizing import Normalized, head_values, normalized
from sage_motzkin.formulas.text.notation import (
    FUNCTIONS,
    WEIGHT_NOTATION,
    Program,
    cases,
    counted_from,
    is_polynomial,
    parse,
)
from sage_motzkin.formulas.text.symbolic_conversion import expression_program

#: What counts as a list of weights.
LISTS = (list, tuple, range, Vector, np.ndarray)
#: A function's ring is that of its values at this many heights.
PROBED_HEIGHTS = 8


def read_weights(given: Mapping[str, WeightLike]) -> list[HeightFunction]:
    """
    Return the weights ``given`` by name, all over their common ring.

    EXAMPLES::

        sage: from sage_motzkin.formulas.weight_input import read_weights
        sage: [f.ring for f in read_weights({"up": "k + p", "down": 1/2})]
        [Univariate Polynomial Ring in p over Rational Field,
         Univariate Polynomial Ring in p over Rational Field]
    """
    return in_common_ring([read_weight(value, name) for name, value in given.items()])


def read_weight(value: WeightLike, name: str, first: int = 0) -> HeightFunction:
    """
    Return the weight ``value``, which errors call ``name``.

    The result starts with the value at `k` = ``first``, or with the first entry of a list.

    EXAMPLES::

        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: read_weight({0: 1}, "up")
        Traceback (most recent call last):
        ...
        TypeError: up must be a number, an expression or string in k, a function
        or a list, not {0: 1}
    """
    function = _read(as_element(value), name, first)
    return function if function.is_list() else function.shifted(first)


def _read(value: WeightLike, name: str, first: int) -> HeightFunction:
    """Return the weight ``value`` by the reader for its type."""
    if isinstance(value, HeightFunction):
        return value
    if isinstance(value, str):
        return _from_text(value, name, first)
    if isinstance(value, LISTS):
        check_memory(ELEMENT_BYTES * len(value), f"the list {name}", "give a formula in k")
        entries = [read_constant(entry, f"{name}[{h}]") for h, entry in enumerate(value)]
        return of_numbers(entries, False)
    if isinstance(value, Expression):
        return _from_expression(value, name, first)
    if isinstance(value, (RingElement, Matrix)):
        return _from_element(scalar(value, name))
    if callable(value):
        return _from_function(value, name)
    raise TypeError(
        f"{name} must be a number, an expression or string in k, a function or a list, "
        f"not {value!r}"
    )


def read_constant(value: Scalar, name: str) -> RingElement:
    """
    Return the one value that ``value`` stands for.

    EXAMPLES::

        sage: from sage_motzkin.formulas.weight_input import read_constant
        sage: read_constant("0.25", "A")
        1/4
        sage: read_constant("k + 1", "A")
        Traceback (most recent call last):
        ...
        ValueError: A is one value and cannot depend on the height k, as 'k + 1' does
    """
    element = as_element(value)
    if isinstance(element, (Integer, Rational)):
        return element
    if not isinstance(element, (str, Element)) or isinstance(element, Vector):
        raise TypeError(f"{name} must be a number or lie in a commutative ring, not {value!r}")
    function = read_weight(element, name)
    if function.degree() != 0 or function.exceptions():
        raise ValueError(
            f"{name} is one value and cannot depend on the height k, as {value!r} does"
        )
    return function.at(0, "level")


def _from_element(value: RingElement) -> HeightFunction:
    """Return a constant, or a polynomial or rational function in the variable named `k`."""
    if "k" not in split_ring(value.parent())[1]:
        return HeightFunction.of(value.parent(), coefficients=[value])
    if isinstance(value, FractionFieldElement):
        parts = in_common_ring([_in_height(value.numerator()), _in_height(value.denominator())])
        top, bottom = (part.inside(part.ring.fraction_field()) for part in parts)
        return over(top, bottom)
    return _in_height(value)


def _in_height(polynomial: RingElement) -> HeightFunction:
    """Return an element of a polynomial ring that has a variable `k`."""
    parent = polynomial.parent()
    if parent.variable_names() != ("k",):
        polynomial = parent.flattening_morphism()(polynomial)
        polynomial = polynomial.polynomial(polynomial.parent()("k"))
    return HeightFunction.of(polynomial.base_ring(), coefficients=polynomial.list())


def _probe(function: Callable[[int], Any], name: str) -> list[RingElement]:
    """
    Return the values of ``function`` at the first heights that have one.

    A failure at one height is reported when that height is used, since a count
    may never get there, and ``with_floor`` may replace height 0.
    """
    values, errors = [], []
    for height in range(PROBED_HEIGHTS):
        try:
            value = function(height)
        except (ValueError, ArithmeticError, LookupError) as error:
            errors.append(error)
        else:
            values.append(scalar(value, f"{name}({height})"))
    if not values:
        raise DoesNotExist(f"{name} has no value at height 0: {errors[0]}") from errors[0]
    return values


def of_numbers(numbers: Sequence[RingElement], polynomial: bool) -> HeightFunction:
    """Return a list, or the polynomial with these coefficients, over their common ring."""

    def made(values: Sequence[RingElement]) -> HeightFunction:
        ring = common_ring(x.parent() for x in values)
        return HeightFunction.of(ring, *(((), values) if polynomial else (values,)))

    f = made(numbers)
    return f.made_from(made([*map(exact, numbers)])) if isinstance(f.ring, FLOAT_RINGS) else f


def _normal(found: Normalized, program: Program, name: str, first: int) -> HeightFunction:
    """Return a formula in normal form, with a warning if a 0/0 at a height that counts is gone."""
    if heights := [h for h in found.cancelled if h >= first]:
        warnings.warn(
            f"{name} = {program.text} divides by zero at k = {', '.join(map(str, heights))}, "
            "where it is given the value of the cancelled formula; if another is meant, keep "
            "the parameter and use subs(), or use with_floor()",
            stacklevel=outside_caller(),
        )
    return in_smallest_ring(found.head, found.form, program.parameters())


def _least_ring(program: Program) -> int:
    """Return 2 if new denominators may come at any height, 1 if a number may be one, or 0."""

    def apply(name: str, arguments: list[tuple[set[str], int]]) -> tuple[set[str], int]:
        seen = set().union(*(x for x, _ in arguments), {name, "k"} if name == "cycle" else {name})
        rank, (last, _) = max(r for _, r in arguments), arguments[-1]
        if name in ("floor", "ceil", "//"):
            return seen, 0
        negative = last & {"-", "~", "negative"} and "k" in seen
        if (name == "/" and "k" in last) or (name == "^" and negative):
            return seen, 2
        divided = name == "/" or (name == "*" and bool(seen & {"fraction", "/"}))
        return seen, arguments[0][1] if name == "^" else max(
            rank, int(divided and bool(seen & {*FUNCTIONS, "%", "//"}))
        )

    def leaf(token: RingElement | str) -> tuple[set[str], int]:
        if isinstance(token, str) or token.parent() is not QQ:
            return {str(token)} & {"k"}, 0
        return {"negative"} if token < 0 else {"fraction"} if token not in ZZ else set(), 0

    return program.run(leaf, apply)[1]


def _written(later: Written, program: Program | None, name: str) -> HeightFunction:
    """Return a formula outside the normal form, over the ring of its first values or a larger."""
    values = _probe(later, name)
    if program is None or any(split_ring(x.parent())[0] not in (ZZ, QQ) for x in values):
        return HeightFunction.of(common_ring(x.parent() for x in values), later=later)
    if any(parent(t) is SR for t in program.tokens) or "sqrt" in program.operations():
        return HeightFunction.of(SR, later=later)
    rings = usual_rings(program.parameters())[_least_ring(program) :]
    return HeightFunction.of(smallest_ring(rings, values), later=later)


def _warn_of_other_readings(program: Program, name: str) -> None:
    """Warn where a weight may mean something else than the notation makes of it."""

    def symbol_at_each_height(letter: str) -> str:
        return f'for a symbol at each height, give a list such as PolynomialRing(ZZ, "{letter}", 10).gens()'

    messages = [
        f"{parameter} in {name} is one constant, which does not depend on k; "
        + symbol_at_each_height(parameter.removesuffix("_k"))
        for parameter in program.parameters()
        if parameter.endswith("_k")
    ]
    for doubt in islice(ambiguities(program.text, WEIGHT_NOTATION, "k", is_index=True), 1):
        if isinstance(doubt, UnknownCall):
            letter, argument = doubt
            messages.append(
                f"{letter}{argument} in {name} is read as the product {letter}*{argument}; "
                f"{symbol_at_each_height(letter)}, which holds {letter}0, {letter}1, ..."
            )
        else:
            messages.append(
                f"{name} = {program.text} is read as {doubt.parsed}; write that to avoid this "
                f"warning, or write {doubt.other} if you mean it"
            )
    for message in messages:
        warnings.warn(message, stacklevel=outside_caller())


def _from_program(program: Program, name: str, first: int) -> HeightFunction:
    """Return the weight of one formula, over the smallest ring that will do."""
    _warn_of_other_readings(program, name)
    if is_polynomial(program):
        names = generators([*program.parameters(), "k"])
        try:
            found = program.run(lambda t: names[t] if isinstance(t, str) else t, operate)
        except (DoesNotExist, NotKnown, ZeroDivisionError) as error:
            raise explained(program, error) from None
        f = _from_element(found)
        return f.inside(smallest_ring(usual_rings(program.parameters()), f.coefficients()))
    try:
        return _normal(normalized(program), program, name, first)
    except OutsideNormalForm:
        return _written(Written(program), program, name)


def _from_text(text: str, name: str, first: int) -> HeightFunction:
    """Return the weight that ``text`` spells, perhaps in several cases."""
    clauses, last = cases(counted_from(text, first))
    start = clauses[-1][1].stop if clauses else 0
    check_head(start)
    f = _from_program(parse(last), name, max(first, start))
    if not clauses:
        return f
    programs = [(parse(clause), heights) for clause, heights in clauses]
    for program, _ in programs:
        _warn_of_other_readings(program, name)
    try:
        head = [x for program, heights in programs for x in head_values(program, heights)]
    except OutsideNormalForm:
        raise ValueError(
            f"a first case of {text!r} lacks a value or is over the limits; give a list to with_floor()"
        ) from None
    names = {n for program, _ in programs for n in program.parameters()}
    names |= set(split_ring(f.ring)[1])
    if f.is_decidable():
        return in_smallest_ring([*head, *f.head[start:]], f.normal_form(), sorted(names))
    f, listed = in_common_ring([f, in_smallest_ring(head, None, sorted(names))])
    return f.with_head(listed)


def _from_expression(expression: Expression, name: str, first: int) -> HeightFunction:
    """Return a symbolic weight; the symbolic ring stays only if more than `k` needs it."""
    k = SR.var("k")
    if expression.is_callable():
        if len(expression.arguments()) != 1:
            raise TypeError(f"{name} must be a function of the height alone, not {expression}")
        (height,), expression = expression.arguments(), SR(expression)
        if expression.has(k) and not height.is_trivially_equal(k):
            raise ValueError(f"{name} = {expression} has k as a parameter; k names the height")
        expression = expression.subs({height: k})
    expression = scalar(expression, name)
    if not expression.has(k):
        return HeightFunction.of(SR, coefficients=[expression])
    if expression.is_polynomial(k):
        expanded = expression.expand()
        terms = [expanded.coefficient(k, i) for i in range(Integer(expanded.degree(k)) + 1)]
        if not all(term.is_numeric() for term in terms):
            return HeightFunction.of(SR, coefficients=terms)
        return of_numbers([as_element(term.pyobject()) for term in terms], True)
    program, plain = expression_program(expression), len(expression.variables()) == 1
    if program is not None:
        with suppress(OutsideNormalForm, DoesNotExist):
            f = _normal(normalized(program, real_powers=True), program, name, first)
            return f if plain else f.inside(SR)
    later = Written(expression)
    return _written(later, program, name) if plain else HeightFunction.of(SR, later=later)


def _exact_fraction(numerator: Any = 0, denominator: Any = 1) -> RingElement:
    """Return what ``Fraction`` would, if it took Sage's numbers."""
    return (
        QQ(exact(as_element(Fraction(numerator) if isinstance(numerator, str) else numerator)))
        / denominator
    )


def _with_exact_fractions(original: FunctionType) -> FunctionType:
    """Return a copy of a function that finds :func:`_exact_fraction` in place of ``Fraction``."""
    module = SimpleNamespace(Fraction=_exact_fraction)

    def changed(x: Any) -> Any:
        return _exact_fraction if x is Fraction else module if x is fractions else x

    scope = {name: changed(x) for name, x in original.__globals__.items()}
    cells = tuple(CellType(changed(cell.cell_contents)) for cell in original.__closure__ or ())
    defaults = tuple(map(changed, original.__defaults__ or ()))
    copy = FunctionType(original.__code__, scope, original.__name__, defaults, cells)
    copy.__kwdefaults__ = {name: changed(x) for name, x in (original.__kwdefaults__ or {}).items()}
    return copy


def _callers(function: Callable[[Any], Any]) -> Iterator[Callable[[Any], Any]]:
    """Yield ways to call a function; Python's ``Fraction`` does not take Sage's integers."""
    yield function
    if isinstance(function, FunctionType):
        yield _with_exact_fractions(function)
    yield lambda k: function(int(k))


def is_function(value: object) -> TypeGuard[Callable[[Any], Any]]:
    """Return whether a value that came through ``as_element`` is a Python function of the height."""
    return callable(value) and not isinstance(value, (Element, HeightFunction))


def read_values(function: Callable[[Integer], Any], name: str) -> Callable[[int], RingElement]:
    """Return the values of a function as it gives them, each in its own ring."""
    return _from_function(function, name).later


def _from_function(function: Callable[[Integer], Any], name: str) -> HeightFunction:
    """Return a function of the height, over the ring of its first values."""
    errors = []
    for caller in _callers(function):
        try:
            values = _probe(lambda h, caller=caller: caller(Integer(h)), name)  # type: ignore[misc]
        except TypeError as error:
            errors.append(error)
        else:
            ring = common_ring(value.parent() for value in values)
            return HeightFunction.of(ring, later=UserFunction(function, caller))
    raise errors[0]
