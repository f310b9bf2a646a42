"""Sums, products and quotients of two weights over one ring."""

from collections.abc import Callable
from itertools import chain, starmap, zip_longest
from operator import add, mul, truediv
from typing import TypeAlias

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.limits import LONGEST_HEAD
from sage_motzkin._support.rings import FLOAT_RINGS
from sage_motzkin.formulas.height_function import HeightFunction, InRing, in_common_ring
from sage_motzkin.formulas.later_values import END_OF_LIST, LaterValues
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.sizes import TooLarge, check_head
from sage_motzkin.formulas.opaque_values import Combination, Product
from sage_motzkin.formulas.polynomial_values import PolynomialValues

Operator: TypeAlias = Callable[[RingElement, RingElement], RingElement]


def _polynomial_result(
    f: HeightFunction, g: HeightFunction, operation: Operator
) -> LaterValues | None:
    """Return the later values of a result, if they are a polynomial over the ring."""
    if f.degree() is None or g.degree() is None:
        return None
    ring, p, q = f.ring, f.coefficients(), g.coefficients()
    if operation is add:
        return PolynomialValues.of(ring, starmap(add, zip_longest(p, q, fillvalue=ring.zero())))
    if len(q) == 1 or (len(p) == 1 and operation is mul):
        return PolynomialValues.of(ring, (operation(a, b) for a in p for b in q))
    if operation is mul:
        return PolynomialValues.of(ring, (f.polynomial() * g.polynomial()).list())
    if not ring.is_field():
        raise ArithmeticError("division by a polynomial in k needs a field")
    if ring.is_exact() and f.normal_form() is None:
        quotient, remainder = f.polynomial().quo_rem(g.polynomial())
        return None if remainder else PolynomialValues.of(ring, quotient.list())
    return None


def _later(f: HeightFunction, g: HeightFunction, operation: Operator) -> tuple[LaterValues, int]:
    """Return the later values of a result, and a height above the poles that cancel in it."""
    if (polynomial := _polynomial_result(f, g, operation)) is not None:
        return polynomial, 0
    (first, ours), (second, theirs) = f.later.factors(), g.later.factors()
    if operation is truediv:
        second, theirs = second and ~second, [(factor, -e) for factor, e in theirs]
    operands = InRing(f.without_exceptions()), InRing(g.without_exceptions())
    unsimplified = Combination(operation, operands)
    if operation is add and (ours or theirs):
        return unsimplified, 0
    if first is None or second is None:
        return Product.of(first or second, ours + theirs), 0
    try:
        form = (first + second if operation is add else first * second).in_smallest_field()
        poles = [first.poles(), second.poles(), second.zeros() if operation is truediv else []]
        if None in poles or not all(piece.bottom for piece in form.pieces):
            raise OutsideNormalForm
        lost = set(chain(*filter(None, poles)))
        top = max(lost - set(form.poles() or () if lost else ()), default=-1) + 1
        check_head(top)
    except (OutsideNormalForm, TooLarge):
        return unsimplified, 0
    return Product.of(form, ours + theirs), top


def _combined(f: HeightFunction, g: HeightFunction, operation: Operator) -> HeightFunction:
    """Return ``operation`` of two weights; a first factor 0 needs no second one."""
    if f.is_list() or g.is_list():
        later: LaterValues = END_OF_LIST
        size = min(f.length(), g.length())
    else:
        later, size = _later(f, g, operation)
        size = max(size, len(f.head), len(g.head))
    nonzero = nonzero_test(f.ring)

    def entry(a: RingElement | None, b: RingElement | None) -> RingElement | None:
        if a is None or b is None:
            return a if operation is mul and a is not None and not nonzero(a) else None
        return None if operation is truediv and not nonzero(b) else operation(a, b)

    pairs = (h.head[:size] if len(h.head) >= size else h.first_values(size) for h in (f, g))
    result = f.of(f.ring, map(entry, *pairs), later=later)
    if isinstance(f.ring, FLOAT_RINGS):
        first, second = in_common_ring([f.without_floats(), g.without_floats()])
        field = first.ring.fraction_field()
        return result.made_from(_combined(first.inside(field), second.inside(field), operation))
    original = f.original or g.original
    return result.made_from(original and f.of(original.ring, coefficients=[1]))


def plus(f: HeightFunction, g: HeightFunction) -> HeightFunction:
    """Return the sum of two weights."""
    return _combined(f, g, add)


def times(f: HeightFunction, g: HeightFunction) -> HeightFunction:
    """
    Return the product of two weights.

    EXAMPLES:

    A pole is not cancelled::

        sage: from sage_motzkin.formulas.arithmetic import times
        sage: from sage_motzkin.formulas.weight_input import read_weights
        sage: times(*read_weights({"f": "1/(k - 2)", "g": "k - 2"})).first_values(5)
        [1, 1, None, 1, 1]
    """
    return _combined(f, g, mul)


def over(f: HeightFunction, g: HeightFunction) -> HeightFunction:
    """Return the quotient of two weights, which must lie in their ring."""
    return _combined(f, g, truediv)


def negated(f: HeightFunction) -> HeightFunction:
    """Return minus a weight."""
    return times(f, f.of(f.ring, coefficients=[-1]))


def support(f: HeightFunction) -> HeightFunction | None:
    """
    Return the integer weight that is 0 where ``f`` is and 1 elsewhere, if its zeros are known.

    EXAMPLES::

        sage: from sage_motzkin.formulas.arithmetic import support
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: support(read_weight("(k % 2)(k - 3)", "up")).first_values(8)
        [0, 1, 0, 0, 0, 1, 0, 1]
    """
    form = None if f.ring.characteristic() else f.normal_form()
    if form is None or None in f.head:
        return None
    if (zeros := form.zeros()) is None or f.first_pole() is not Infinity:
        return None
    size, nonzero = max(len(f.head), max(zeros, default=-1) + 1), nonzero_test(f.ring)
    if size > LONGEST_HEAD:
        return None
    marks = [NormalForm.of_polynomial([int(bool(piece.top))]).pieces[0] for piece in form.pieces]
    return f.of(ZZ, (int(nonzero(x)) for x in f.first_values(size)), form=NormalForm.of(marks))
