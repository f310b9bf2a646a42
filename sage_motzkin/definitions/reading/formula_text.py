"""One formula for a series or a term, read from text by the parser of weights. Nothing is evaluated as code."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import pow

from sage.functions import all as functions
from sage.functions.other import symbolic_product, symbolic_sum
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.constants import I, e, pi
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.limits import LONGEST_TEXT
from sage_motzkin.definitions.implicit_functions import series_reversion
from sage_motzkin.definitions.named_numbers import NAMED
from sage_motzkin.definitions.reading.oeis_notation import in_plain_notation
from sage_motzkin.formulas.normal.sizes import check_power
from sage_motzkin.formulas.text.ambiguity import UnknownCall, ambiguities
from sage_motzkin.formulas.text.evaluation import explained, operate
from sage_motzkin.formulas.text.notation import Notation, Token, parse
from sage_motzkin.formulas.text.symbolic_conversion import ARITHMETIC

Function = Callable[..., Expression]


def _ranging(
    operator: Function, index: Expression, first: Expression, last: Expression, term: Expression
) -> Expression:
    """Return a sum or a product over ``index``, unevaluated."""
    if not index.is_symbol():
        raise ValueError(f"the index of a sum or a product must be a letter, not {index}")
    return operator(term, index, first, last, hold=True)


def _hypergeometric(count: Expression, *arguments: Expression) -> Expression:
    """Return the function whose first ``count`` arguments are its upper parameters."""
    *parameters, argument = arguments
    upper, lower = parameters[: int(count)], parameters[int(count) :]
    return functions.hypergeometric(upper, lower, argument)


def _remainder(value: Expression, modulus: Expression) -> Expression:
    return value - modulus * functions.floor(value / modulus)


_CIRCULAR = [f"{name}{h}" for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
_OF_SAGE = "exp", "log", "gamma", "factorial", "floor", "ceil", "erf", "erfi", "lambert_w"
#: The functions by their numbers of arguments, and then by their names.
_FUNCTIONS: dict[int, dict[str, Function]] = {
    1: {name: getattr(functions, name) for name in (*_OF_SAGE, *_CIRCULAR)}
    | {f"{a}{name}": getattr(functions, f"arc{name}") for name in _CIRCULAR for a in ("a", "arc")}
    | {"ln": functions.log, "sqrt": lambda x: x.sqrt(), "abs": abs}
    | {"round": lambda x: functions.floor(x + QQ((1, 2)))},
    2: {
        "binomial": partial(functions.binomial, hold=True),
        "rising_factorial": lambda a, n: functions.gamma(a + n) / functions.gamma(a),
        "bessel_I": functions.bessel_I,
        "bessel_J": functions.bessel_J,
        "min": functions.min_symbolic,
        "max": functions.max_symbolic,
        "mod": _remainder,
    },
    4: {"Sum": partial(_ranging, symbolic_sum), "Product": partial(_ranging, symbolic_product)},
}
_OPERATIONS: dict[str, Function] = (
    ARITHMETIC
    | {"^": pow, "%": _remainder, "hypergeometric": _hypergeometric}
    | {name: f for group in _FUNCTIONS.values() for name, f in group.items()}
)
_ARITIES = (
    {name: (arity, arity) for arity, group in _FUNCTIONS.items() for name in group}
    | {name: (numbers.arity, numbers.arity) for name, numbers in NAMED.items()}
    | {"hypergeometric": (2, LONGEST_TEXT), "Series_Reversion": (1, 1)}
)
CONSTANTS = {"e": SR(e), "pi": SR(pi), "I": SR(I)}
#: The names of all the functions that a text may call without defining them.
KNOWN_FUNCTIONS = frozenset(_ARITIES)
#: The most primes on a function in a text.
MOST_PRIMES = 6


def _apply(name: str, arguments: list[Expression]) -> Expression:
    """Return one operation; on numbers it is refused if the result would be enormous."""
    if name in NAMED:
        return function(name)(*arguments)
    if name not in _OPERATIONS:
        raise ValueError(f"{name} has no meaning here")
    if all(x in QQ for x in arguments):
        numbers = [*map(QQ, arguments)]
        if name in ("factorial", "binomial", "*"):
            return SR(operate(name, numbers))
        if name in ("gamma", "rising_factorial"):
            operate("factorial", [QQ(sum(abs(x).ceil() for x in numbers))])
    if name == "^" and arguments[1] in QQ:
        check_power(QQ(arguments[0]) if arguments[0] in QQ else QQ(2), QQ(arguments[1]).ceil())
    return _OPERATIONS[name](*arguments)


def _notation(own: Mapping[str, Function]) -> Notation:
    """Return the notation of formulas, with the functions that a text defines itself."""
    return Notation(
        _ARITIES | dict.fromkeys(own, (1, 1)),
        "is no formula",
        "use numbers, letters, + - * / ^ !, parentheses, sqrt, exp, log, sin, arcsin and their kin, "
        "factorial, gamma, binomial, floor, Sum_{k=0..n}, and named numbers such as Fibonacci(n)",
        has_factorials=True,
        expects_calls=True,
    )


def _check_reading(text: str, notation: Notation, variable: str, is_index: bool) -> None:
    """Raise if the text of a formula in ``variable`` has two reasonable readings."""
    # In a text such as 1/(1-ax), the only name passes for the variable.
    if len(variable) == 2 and (usual := "n" if is_index else "x") in variable:
        variable = usual
    doubt = next(ambiguities(text, notation, variable, is_index), None)
    if isinstance(doubt, UnknownCall):
        letter, argument = doubt
        raise ValueError(
            f"what is the function {letter} in {text!r}? Write its formula in place of "
            f"{letter}{argument}, or write {letter}*{argument} if {letter} is a parameter"
        )
    if doubt is not None:
        raise ValueError(
            f"{text!r} has two readings, {doubt.parsed!r} and {doubt.other!r}; "
            "write the one that you mean"
        )


def _derivative_at(f: Function, order: int, argument: Expression) -> Expression:
    y = SR.var("y_")
    return f(y).diff(y, order).subs({y: argument})


def read_formula(
    text: str,
    variable: Expression,
    is_index: bool,
    own: Mapping[str, Function] | None = None,
    letters: Mapping[str, Expression] | None = None,
) -> Expression:
    """
    Return the expression that ``text`` spells, or raise if the text has two reasonable readings.

    INPUT:

    - ``variable`` -- the variable of the formula
    - ``is_index`` -- whether that variable is an integer
    - ``own`` -- functions of one argument that the text may call; a name alone means the value at
      the variable
    - ``letters`` -- the values of some names

    EXAMPLES::

        sage: from sage_motzkin.definitions.reading.formula_text import read_formula
        sage: read_formula("e^(2x)/(1 - x)", x, False), read_formula("(2n)!/n!", var("n"), True)
        (-e^(2*x)/(x - 1), factorial(2*n)/factorial(n))
        sage: read_formula("(1-sqrt(1-4x))/2x", x, False)
        Traceback (most recent call last):
        ...
        ValueError: '(1-sqrt(1-4x))/2x' has two readings, '(1-sqrt(1-4x))/2*x' and
        '(1-sqrt(1-4x))/(2*x)'; write the one that you mean
    """
    own = own or {}
    values = CONSTANTS | {name: f(variable) for name, f in own.items()} | dict(letters or {})
    text = in_plain_notation(text, _ARITIES, own, is_index)
    callables = dict(own) | {
        name + "_prime" * order: partial(_derivative_at, f, order)
        for name, f in own.items()
        for order in range(1, MOST_PRIMES + 1)
    }

    def leaf(token: Token) -> Expression:
        if not isinstance(token, str):
            return SR(token)
        return values[token] if token in values else SR.var(token)

    def apply(name: str, arguments: list[Expression]) -> Expression:
        if name == "Series_Reversion":
            return series_reversion(arguments[0], variable)
        return callables[name](*arguments) if name in callables else _apply(name, arguments)

    notation = _notation(callables)
    program = parse(text, notation)
    try:
        formula = program.run(leaf, apply)
    except (ValueError, ArithmeticError, RuntimeError) as error:
        raise explained(program, error) from error
    _check_reading(text, notation, str(variable), is_index)
    return formula
