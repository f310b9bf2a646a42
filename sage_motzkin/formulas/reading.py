"""From whatever a user gives as a weight to a :class:`HeightFunction`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, Matrix, RingElement, Vector
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.limits import check_memory
from sage_motzkin._support.rings import CONVERSION_ERRORS, common_ring, split_ring
from sage_motzkin._support.scalars import as_element, scalar
from sage_motzkin.formulas.factors import Factor, SymbolicFormula
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.parser import parse

#: A function's ring is that of its values at this many heights.
PROBED_HEIGHTS = 8


def read_weights(given: Mapping[str, Any]) -> list[HeightFunction]:
    """
    Return the weights ``given`` by name, all over their common ring.

    EXAMPLES::

        sage: from sage_motzkin.formulas.reading import read_weights
        sage: [f.ring for f in read_weights({"up": "k + p", "down": 1/2})]
        [Univariate Polynomial Ring in p over Rational Field,
         Univariate Polynomial Ring in p over Rational Field]
    """
    return in_common_ring([read_weight(value, name) for name, value in given.items()])


def in_common_ring(functions: Sequence[HeightFunction]) -> list[HeightFunction]:
    """Return ``functions`` over one ring."""
    ring = common_ring(f.ring for f in functions)
    try:
        return [f.inside(ring) for f in functions]
    except CONVERSION_ERRORS as error:
        raise ValueError(
            f"the weights do not all lie in {ring}: {error}; convert them into one ring first"
        ) from None


def read_weight(value: Any, name: str, first: int = 0) -> HeightFunction:
    """
    Return the weight ``value``, which errors call ``name``.

    The result starts with the value at `k` = ``first``, or with the first entry of a list.

    EXAMPLES::

        sage: from sage_motzkin.formulas.reading import read_weight
        sage: read_weight({0: 1}, "up")
        Traceback (most recent call last):
        ...
        TypeError: up must be a number, an expression or string in k, a function
        or a list, not {0: 1}
    """
    function = _read(as_element(value), name)
    return function.shifted(first) if first and function.coefficients is not None else function


def _read(value: Any, name: str) -> HeightFunction:
    """Return the weight ``value`` by the reader for its type."""
    if isinstance(value, HeightFunction):
        return value
    if isinstance(value, str):
        return _from_text(value, name)
    if isinstance(value, (list, tuple, range, Vector, np.ndarray)):
        check_memory(100 * len(value), f"the list {name}", "give a formula in k")
        entries = [read_constant(entry, f"{name}[{h}]") for h, entry in enumerate(value)]
        return HeightFunction.of(common_ring(e.parent() for e in entries), entries)
    if isinstance(value, Expression):
        return _from_expression(value, name)
    if isinstance(value, (RingElement, Matrix)):
        return _from_element(scalar(value, name))
    if callable(value):
        return _from_function(value, name)
    raise TypeError(
        f"{name} must be a number, an expression or string in k, a function or a list, "
        f"not {value!r}"
    )


def read_constant(value: Any, name: str) -> RingElement:
    """
    Return the one value that ``value`` stands for.

    EXAMPLES::

        sage: from sage_motzkin.formulas.reading import read_constant
        sage: read_constant("0.25", "A")
        1/4
        sage: read_constant("k + 1", "A")
        Traceback (most recent call last):
        ...
        ValueError: A is one value and cannot depend on the height k, as 'k + 1' does
    """
    element = as_element(value)
    if not isinstance(element, (str, Element)) or isinstance(element, Vector):
        raise TypeError(f"{name} must be a number or lie in a commutative ring, not {value!r}")
    function = read_weight(element, name)
    if function.degree() != 0:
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
        return top.over(bottom, "level")
    return _in_height(value)


def _in_height(polynomial: RingElement) -> HeightFunction:
    """Return an element of a polynomial ring that has a variable `k`."""
    parent = polynomial.parent()
    if parent.variable_names() != ("k",):
        polynomial = parent.flattening_morphism()(polynomial)
        polynomial = polynomial.polynomial(polynomial.parent()("k"))
    return HeightFunction.of(polynomial.base_ring(), coefficients=polynomial.list())


def _smallest_ring(values: Iterable[RingElement], names: Sequence[str]) -> Parent:
    """Return the first of the integral, rational and fractional rings that holds ``values``."""
    rings = [PolynomialRing(base, names) if names else base for base in (ZZ, QQ)]
    values = list(values)
    for ring in rings:
        try:
            [ring(value) for value in values]
        except CONVERSION_ERRORS:
            continue
        return ring
    return rings[-1].fraction_field()


def _from_text(text: str, name: str) -> HeightFunction:
    """Return the weight that ``text`` spells, over the smallest ring that will do."""
    formula = parse(text)
    names = formula.parameters()
    exponential, fractional = formula.structure()
    if exponential:
        ring = _smallest_ring(_probe(formula, name), names)
        if fractional:
            ring = _smallest_ring([QQ((1, 2))], names).fraction_field()
        return HeightFunction.of(ring, coefficients=[1], factors=[Factor(formula)])
    function = _from_element(formula.rational_function())
    if function.factors:
        return function
    return function.inside(_smallest_ring(function.coefficients or (), names))


def _from_expression(expression: Expression, name: str) -> HeightFunction:
    """Return a symbolic weight; the symbolic ring stays only if more than `k` needs it."""
    if expression.is_callable():
        if len(expression.arguments()) != 1:
            raise TypeError(f"{name} must be a function of the height alone, not {expression}")
        height, expression = expression.arguments()[0], SR(expression)
    else:
        height = next((v for v in expression.variables() if str(v) == "k"), None)
    expression = scalar(expression, name)
    if height is None:
        return HeightFunction.of(SR, coefficients=[expression])
    if not expression.is_polynomial(height):
        formula = SymbolicFormula(expression, height)
        if expression.variables() == (height,):
            return _from_function(formula, name)
        return HeightFunction.of(SR, coefficients=[1], factors=[Factor(formula)])
    expanded = expression.expand()
    terms = [expanded.coefficient(height, i) for i in range(Integer(expanded.degree(height)) + 1)]
    if not all(term.is_numeric() for term in terms):
        return HeightFunction.of(SR, coefficients=terms)
    numbers = [as_element(term.pyobject()) for term in terms]
    return HeightFunction.of(common_ring(x.parent() for x in numbers), coefficients=numbers)


def _probe(function: Callable[[Integer], Any], name: str) -> list[RingElement]:
    """
    Return the values of ``function`` at the first heights that have one.

    A failure at one height is reported when that height is used, since a count
    may never get there, and ``with_floor`` may replace height 0.
    """
    values, errors = [], []
    for height in range(PROBED_HEIGHTS):
        try:
            value = function(Integer(height))
        except (ValueError, ArithmeticError, LookupError) as error:
            errors.append(error)
        else:
            values.append(scalar(value, f"{name}({height})"))
    if not values:
        raise ValueError(f"{name} has no value at height 0: {errors[0]}") from errors[0]
    return values


def _from_function(function: Callable[[Integer], Any], name: str) -> HeightFunction:
    """Return a function of the height, over the ring of its first values."""
    ring = common_ring(value.parent() for value in _probe(function, name))
    return HeightFunction.of(ring, coefficients=[1], factors=[Factor(function)])
