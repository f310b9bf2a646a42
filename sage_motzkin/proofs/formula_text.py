"""A series or a term, read from text by the parser of weights. Nothing is evaluated as code."""

from collections.abc import Callable

from sage.functions import all as functions
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.constants import I, e, pi
from sage.symbolic.ring import SR

from sage_motzkin.formulas.normal.sizes import check_power
from sage_motzkin.formulas.text.ambiguity import UnknownCall, ambiguities
from sage_motzkin.formulas.text.evaluation import explained, operate
from sage_motzkin.formulas.text.notation import Notation, Token, parse
from sage_motzkin.formulas.text.symbolic_conversion import ARITHMETIC

_CIRCULAR = [f"{name}{h}" for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
#: The functions of one argument, by their names.
_FUNCTIONS: dict[str, Callable[..., Expression]] = {
    name: getattr(functions, name)
    for name in ("exp", "log", "gamma", "factorial", "floor", "ceil", *_CIRCULAR)
}
_FUNCTIONS |= {
    f"{a}{name}": getattr(functions, f"arc{name}") for name in _CIRCULAR for a in ("a", "arc")
}
_FUNCTIONS |= {"ln": functions.log, "sqrt": lambda x: x.sqrt()}
_PAIRS: dict[str, Callable[..., Expression]] = {
    "binomial": lambda top, lower: functions.binomial(top, lower, hold=True),
    "rising_factorial": lambda a, n: functions.gamma(a + n) / functions.gamma(a),
}
_OPERATIONS = ARITHMETIC | {"^": pow} | _FUNCTIONS | _PAIRS
_CONSTANTS = {"e": SR(e), "pi": SR(pi), "I": SR(I)}
_NOTATION = Notation(
    dict.fromkeys(_FUNCTIONS, (1, 1)) | dict.fromkeys(_PAIRS, (2, 2)),
    "is no formula",
    "use numbers, letters, + - * / ^ !, parentheses, sqrt, exp, log, sin, arcsin and their kin, factorial, "
    "gamma, binomial and rising_factorial",
    has_factorials=True,
    expects_calls=True,
)


def _apply(name: str, arguments: list[Expression]) -> Expression:
    """Return one operation; on numbers it is refused if the result would be enormous."""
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


def read_formula(text: str) -> Expression:
    """
    Return the expression that ``text`` spells.

    EXAMPLES::

        sage: from sage_motzkin.proofs.formula_text import read_formula
        sage: read_formula("e^(2x)/(1 - x)"), read_formula("(2n)!/n!")
        (-e^(2*x)/(x - 1), factorial(2*n)/factorial(n))
    """

    def leaf(token: Token) -> Expression:
        if not isinstance(token, str):
            return SR(token)
        return _CONSTANTS[token] if token in _CONSTANTS else SR.var(token)

    program = parse(text, _NOTATION)
    try:
        return program.run(leaf, _apply)
    except (ValueError, ArithmeticError, RuntimeError) as error:
        raise explained(program, error) from error


def check_reading(text: str, variable: str, is_index: bool) -> None:
    """
    Raise if the text of a formula in ``variable`` has two reasonable readings.

    EXAMPLES::

        sage: from sage_motzkin.proofs.formula_text import check_reading
        sage: check_reading("(1-sqrt(1-4x))/2x", "x", is_index=False)
        Traceback (most recent call last):
        ...
        ValueError: '(1-sqrt(1-4x))/2x' has two readings, '(1-sqrt(1-4x))/2*x' and
        '(1-sqrt(1-4x))/(2*x)'; write the one that you mean
    """
    # In a text such as 1/(1-ax), the only name passes for the variable.
    if len(variable) == 2 and (usual := "n" if is_index else "x") in variable:
        variable = usual
    doubt = next(ambiguities(text, _NOTATION, variable, is_index), None)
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
