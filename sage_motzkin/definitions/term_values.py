"""
The exact values of a formula for `a(n)`

The expression is compiled once into instructions for a stack machine. Each entry of the stack is a
column of values, with one row for each value of the indices of the enclosing sums. Integers and
rational functions are used wherever they suffice, and symbolic expressions only for the rest.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice, repeat
from operator import add, mul
from typing import NamedTuple

from sage.functions.gamma import gamma
from sage.functions.other import floor
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.constants import NaN
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import SYMBOLIC_ERRORS, nodes
from sage_motzkin._support.limits import MOST_BITS, MOST_SUMMED_VALUES
from sage_motzkin._support.rings import CONVERSION_ERRORS, converted, split_ring
from sage_motzkin._support.scalars import as_integer
from sage_motzkin._support.smallest_rings import rational_functions, smallest_ring, usual_rings
from sage_motzkin.definitions.function_algebra import rational_value
from sage_motzkin.definitions.named_numbers import NAMED
from sage_motzkin.definitions.trees import calls_of, free_names, operator_name
from sage_motzkin.formulas.normal.fields import in_smallest_field
from sage_motzkin.formulas.normal.sizes import check_power
from sage_motzkin.formulas.text.evaluation import operate

Column = list[RingElement]
#: A factorial up to this argument needs no check of its size.
SMALL_ARGUMENT = 10**4


def _plain(value: RingElement) -> RingElement:
    """Return a symbolic value as an integer or a rational number, if it plainly is one."""
    if isinstance(value, Expression):
        if any(x.is_infinity() or x.is_trivially_equal(SR(NaN)) for x in nodes(value)):
            raise DoesNotExist(f"it gives {value}")
        if value.is_numeric() and isinstance(value.pyobject(), (Integer, Rational)):
            return value.pyobject()
    return value


def _symbolic_call(f: Callable[..., Expression], *arguments: RingElement) -> RingElement:
    """Return the value of one of Sage's functions."""
    try:
        value = f(*map(SR, arguments))
    except SYMBOLIC_ERRORS as error:
        raise DoesNotExist(str(error)) from None
    return _plain(value)


def _whole(value: RingElement) -> Integer | None:
    """Return a value as an integer, or ``None`` if it is none."""
    if type(value) is Integer:
        return value
    number = value if isinstance(value, int) else as_integer(value)
    return None if number is None else Integer(number)


def _power(base: RingElement, exponent: RingElement) -> RingElement:
    if (e := _whole(exponent)) is None:
        return _symbolic_call(pow, base, exponent)
    if e < 0 and not isinstance(base, Expression) and not base:
        raise DoesNotExist("it divides by zero")
    is_small = type(base) is Integer and base.nbits() * abs(e) <= MOST_BITS
    if abs(e) > 1 and not is_small:
        check_power(base, e)
    return _symbolic_call(pow, base, e) if isinstance(base, Expression) else base**e


def _factorial(value: RingElement) -> RingElement:
    if (n := _whole(value)) is None:
        return _symbolic_call(gamma, value + 1)
    return n.factorial() if 0 <= n < SMALL_ARGUMENT else ZZ(operate("factorial", [n]))


def _gamma_power(value: RingElement, exponent: RingElement) -> RingElement:
    """Return a power of the gamma function, which is zero at a pole if the exponent is negative."""
    if (n := _whole(value)) is not None and n <= 0:
        if exponent < 0:
            return ZZ.zero()
        raise DoesNotExist(f"gamma({n}) is infinite")
    return _power(_factorial(value - 1), exponent)


def _binomial(top: RingElement, lower: RingElement) -> RingElement:
    n, k = _whole(top), _whole(lower)
    if k is None:
        return _factorial(top) * _gamma_power(lower + 1, -1) * _gamma_power(top - lower + 1, -1)
    if n is not None and abs(k) < MOST_BITS // 20 and n.nbits() * min(k, 10**4) < MOST_BITS // 100:
        return n.binomial(k)
    return operate("binomial", [top, k])


def _floor(value: RingElement) -> RingElement:
    if isinstance(value, (Integer, Rational)):
        return value.floor()
    if SR(value).variables():
        raise DoesNotExist(f"{value} cannot be rounded, since it has a parameter")
    return _symbolic_call(floor, value)


def _named(name: str, *arguments: RingElement) -> RingElement:
    """Return a value of one of the named numbers."""
    numbers, integers = NAMED[name], [n for x in arguments if (n := _whole(x)) is not None]
    if len(integers) < len(arguments) or integers[0] < numbers.least:
        raise DoesNotExist(f"{name}({', '.join(map(str, arguments))}) is not defined")
    if integers[0] > numbers.most:
        raise NotKnown(f"{name} is not computed at {integers[0]}, which is over {numbers.most}")
    value = numbers.value(*integers)
    return value if isinstance(value, Rational) else ZZ(value)


def _term_of(name: str, sequence: Callable[[int], RingElement], index: RingElement) -> RingElement:
    if (n := _whole(index)) is None:
        raise DoesNotExist(f"the index of {name}({index}) is not an integer")
    return sequence(int(n))


_FUNCTIONS: dict[str, Callable[..., RingElement]] = {
    "^": _power,
    "factorial": _factorial,
    "gamma": lambda x: _gamma_power(x, 1),
    "binomial": _binomial,
    "floor": _floor,
    "ceil": lambda x: -_floor(-x),
    **{name: partial(_named, name) for name in NAMED},
}


class _Apply(NamedTuple):
    """Replace the top ``arity`` columns by the values of ``f`` on their rows."""

    f: Callable[..., RingElement]
    arity: int


class _Enter(NamedTuple):
    """Take two columns of limits, and give each row one copy for each value of the index ``name``."""

    name: str


class _Leave(NamedTuple):
    """Join the rows that came from one row by ``total``."""

    total: Callable[[Column], RingElement]


class _Scope(NamedTuple):
    """The ``columns`` of the indices, and how many rows came from each row of the enclosing scope."""

    columns: dict[str, Column]
    counts: list[int]

    def inner(self, name: str, firsts: Column, lasts: Column) -> "_Scope":
        """Return the scope inside a sum whose index runs through the integers between these limits."""
        ranges = [range(-_floor(-a), _floor(b) + 1) for a, b in zip(firsts, lasts)]
        counts = [max(r.stop - r.start, 0) for r in ranges]
        if sum(counts) > MOST_SUMMED_VALUES:
            raise NotKnown(f"its sums have over the limit of {MOST_SUMMED_VALUES} terms")
        columns = {k: [*chain(*map(repeat, column, counts))] for k, column in self.columns.items()}
        return _Scope(columns | {name: [*map(Integer, chain(*ranges))]}, counts)


class TermValues:
    """
    The function that gives the values of a ``formula`` in ``n``.

    The formula may call the sequences in ``unknowns``, which maps their names to functions of the index.

    EXAMPLES::

        sage: from sage_motzkin.definitions.reading.statements import read_statement
        sage: from sage_motzkin.definitions.term_values import TermValues
        sage: formula, n, *_ = read_statement("Sum_{k=0..n} C(n,k)^2*C(n+k,k)^2", "term")
        sage: [TermValues(formula, n)(i) for i in range(5)]
        [1, 5, 73, 1445, 33001]
    """

    def __init__(
        self,
        formula: Expression,
        n: Expression,
        unknowns: Mapping[str, Callable[[int], RingElement]] | None = None,
    ) -> None:
        self._name, self._unknowns = str(n), unknowns or {}
        self._field = rational_functions(free_names(formula) - {self._name})
        self._instructions = list[object]()
        waiting: list[object] = [formula]
        while waiting:
            if isinstance(item := waiting.pop(), Expression):
                waiting += reversed(self._steps(item))
            else:
                self._instructions.append(item)

    def _steps(self, node: Expression) -> Sequence[object]:
        """Return the operands of a node and its instructions; a string or a number is pushed."""
        name, operands = operator_name(node), node.operands()
        if node.is_symbol():
            return [str(node)]
        if not name:
            return [[_plain(node)]]
        if name in ("sum", "product"):
            term, index, first, last = operands
            total = balanced_sum if name == "sum" else prod
            return [first, last, _Enter(str(index)), term, _Leave(total)]
        if name in ("+", "*"):
            operation = _Apply(add if name == "+" else mul, 2)
            return [operands[0], *chain(*((x, operation) for x in operands[1:]))]
        if name == "^" and operator_name(operands[0]) == "gamma" and operands[1] in ZZ:
            return [*operands[0].operands(), operands[1], _Apply(_gamma_power, 2)]
        if name == "hypergeometric":
            return self._hypergeometric_steps(*operands)
        return [*operands, _Apply(self._function(node), len(operands))]

    @staticmethod
    def _hypergeometric_steps(upper: Expression, lower: Expression, x: Expression) -> list[object]:
        """Return the steps for a hypergeometric series that ends."""
        count = len(upper.operands())

        def value(argument: RingElement, *parameters: RingElement) -> RingElement:
            ends = [-k for a in parameters[:count] if (k := _whole(a)) is not None and k <= 0]
            if not ends or min(ends) > MOST_SUMMED_VALUES:
                raise NotKnown("its hypergeometric series does not end")
            total = term = ZZ.one()
            for k in range(min(ends)):
                bottom = prod((b + k for b in parameters[count:]), ZZ(k + 1))
                term *= prod(a + k for a in parameters[:count]) * argument * _power(bottom, -1)
                total += term
            return total

        parameters = [*upper.operands(), *lower.operands()]
        return [x, *parameters, _Apply(value, 1 + len(parameters))]

    def _function(self, node: Expression) -> Callable[..., RingElement]:
        """Return the function that a node calls."""
        name, operator = operator_name(node), node.operator()
        if name in _FUNCTIONS:
            return _FUNCTIONS[name]
        if not isinstance(operator, SymbolicFunction):
            return partial(_symbolic_call, operator)
        if name not in self._unknowns or len(node.operands()) != 1:
            raise ValueError(f"the function {name} in {node} is not known; write its formula")
        return partial(_term_of, name, self._unknowns[name])

    def __call__(self, index: int) -> RingElement:
        """Return the value at ``index``, or raise ``DoesNotExist`` with the reason why there is none."""
        stack, scopes = list[Column](), [_Scope({self._name: [Integer(index)]}, [1])]
        for step in self._instructions:
            if isinstance(step, _Apply):
                stack[-step.arity :] = [[*map(step.f, *stack[-step.arity :])]]
            elif isinstance(step, _Enter):
                lasts, firsts = stack.pop(), stack.pop()
                scopes.append(scopes[-1].inner(step.name, firsts, lasts))
            elif isinstance(step, _Leave):
                rows = iter(stack.pop())
                stack.append(
                    [ZZ.one() * step.total([*islice(rows, c)]) for c in scopes.pop().counts]
                )
            elif isinstance(step, str) and step in scopes[-1].columns:
                stack.append(scopes[-1].columns[step])
            else:
                constant = step if isinstance(step, list) else [self._field(step)]
                stack.append(constant * sum(scopes[-1].counts))
        return _without_functions(stack[0][0])


def _without_functions(value: RingElement) -> RingElement:
    """Return a symbolic value as a rational function, if its roots and gamma functions cancel."""
    if not isinstance(value, Expression):
        return value
    if not value.variables() and not calls_of(value, "gamma"):
        value = _plain(value.expand())
    rational = rational_value(value) if isinstance(value, Expression) else None
    return value if rational is None else rational


def _simplified(term: Expression) -> Expression:
    """Return a symbolic term in a form that shows it if the term is rational."""
    if term in QQ or in_smallest_field([term])[0] is not SR:
        return term
    if not term.variables():
        with suppress(*CONVERSION_ERRORS):  # it may be a rational number written with roots
            return SR(QQ(QQbar(term)))
    return term.simplify_full()


def in_usual_ring(values: Sequence[RingElement]) -> list[RingElement]:
    """Return some terms as integers, rational numbers, polynomials or rational functions, as they allow."""
    field, values = in_smallest_field([_simplified(x) if x.parent() is SR else x for x in values])
    if field is SR:
        irrational = next(x for x in values if in_smallest_field([x])[0] is SR)
        raise DoesNotExist(
            f"the term {irrational} is not rational in the parameters; divide by such a factor"
        )
    ring = smallest_ring(usual_rings(split_ring(field)[1]), values)
    return [converted(ring, value) for value in values]
