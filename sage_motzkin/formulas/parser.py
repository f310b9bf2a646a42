"""
Arithmetic in `k`, read from a string

The text becomes a list of operations in postfix order, and a stack machine
runs that list. Nothing is handed to Python's ``eval``, and nothing recurses.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from keyword import iskeyword
from typing import Any, NoReturn, TypeAlias

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.limits import DEEPEST_NESTING, LONGEST_TEXT
from sage_motzkin.formulas.sizes import check_power, check_product

#: A number, a name, or an operator; ``~`` is the unary minus.
Token: TypeAlias = Rational | str

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[A-Za-z][A-Za-z0-9_]*)|(?P<symbol>\*\*|\S))"
)
_SPELLINGS = {"**": "^", "−": "-", "–": "-", "·": "*", "×": "*"}
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "~": 3, "^": 4}


@dataclass(frozen=True)
class Formula:
    """
    A parsed string; calling it gives its value at a height.

    EXAMPLES::

        sage: from sage_motzkin.formulas.parser import parse
        sage: f = parse("(1 - q^(k+1))/(1 - q)")
        sage: f.parameters(), f(2)
        (['q'], q^2 + q + 1)
    """

    program: tuple[Token, ...]
    text: str = field(compare=False)

    def parameters(self) -> list[str]:
        """Return the names other than `k`, sorted."""
        names = {t for t in self.program if isinstance(t, str)}
        return sorted(names - {"k", *_PRECEDENCE})

    def __call__(self, height: Integer) -> RingElement:
        return self._exactly(self.parameters(), {"k": QQ(height)})

    def rational_function(self) -> RingElement:
        """Return the value with `k` an indeterminate; no exponent may hold `k`."""
        return self._exactly([*self.parameters(), "k"], {})

    def expression(self, height: Expression) -> Expression:
        """Return the symbolic value at ``height``, for printing."""
        values = {name: SR.var(name) for name in self.parameters()} | {"k": height}
        return SR(self._run(values, _apply))

    def structure(self) -> tuple[bool, bool]:
        """
        Return whether an exponent holds `k`, and whether new denominators may come at any height.

        EXAMPLES::

            sage: from sage_motzkin.formulas.parser import parse
            sage: [parse(text).structure() for text in ["k^2", "2^k", "2^(99-k)", "1/(k+1)"]]
            [(False, False), (True, False), (True, True), (False, True)]
        """
        exponential = fractional = False
        stack: list[set[Token]] = []  # what occurs in each operand
        for token in self.program:
            if token == "~":
                stack[-1].add("-")
            elif token in _PRECEDENCE:
                right = stack.pop()
                exponential |= token == "^" and "k" in right
                fractional |= token == "/" and "k" in right
                fractional |= token == "^" and "-" in right and "k" in right | stack[-1]
                stack[-1] |= right | {token}
            else:
                stack.append({token})
        return exponential, fractional

    def _exactly(self, names: list[str], values: dict[str, RingElement]) -> RingElement:
        if names:
            values = PolynomialRing(QQ, names).gens_dict() | values
        try:
            return self._run(values, _apply_within_limits)
        except ZeroDivisionError:
            raise ValueError(f"{self.text!r} divides by zero") from None
        except ValueError as error:
            raise ValueError(f"in {self.text!r}, {error}") from None

    def _run(self, values: Mapping[str, Any], apply: Callable[[str, Any, Any], Any]) -> Any:
        stack: list[Any] = []
        for token in self.program:
            if not isinstance(token, str):
                stack.append(token)
            elif token == "~":
                stack[-1] = -stack[-1]
            elif token in _PRECEDENCE:
                right = stack.pop()
                stack[-1] = apply(token, stack[-1], right)
            else:
                stack.append(values[token])
        return stack[0]


def _apply(operator: str, left: Any, right: Any) -> Any:
    """Return the result of one binary operation."""
    if operator in "+-":
        return left + right if operator == "+" else left - right
    if operator in "*/":
        return left * right if operator == "*" else left / right
    return left**right


def _apply_within_limits(operator: str, left: RingElement, right: RingElement) -> RingElement:
    """Return the result of one exact operation, unless it would be enormous."""
    if operator == "^":
        if right not in ZZ:
            raise ValueError(
                f"the exponent {right} is not an integer; "
                "for other powers give a symbolic expression or a function"
            )
        right = ZZ(right)
        check_power(left, right)
    elif operator in "*/" or any(x.parent().is_field() for x in (left, right)):
        check_product(left, right)
    return _apply(operator, left, right)


def _refuse(text: str, reason: str) -> NoReturn:
    """Raise the error for a string that does not parse."""
    raise ValueError(
        f"{text!r} is not arithmetic in k: {reason}; "
        "use numbers, k, parameters, + - * / ^ and parentheses"
    )


def _number(word: str) -> Rational:
    """Return the exact value of a decimal numeral."""
    digits, _, exponent = word.lower().partition("e")
    whole, _, decimals = digits.partition(".")
    power = Integer(exponent.lstrip("+") or "0", 10) - len(decimals)
    check_power(QQ(10), power)
    return Integer(whole + decimals, 10) * QQ(10) ** power


def _tokens(text: str) -> Iterator[Token]:
    """Yield the tokens of ``text``, with the implied products and unary signs made explicit."""
    previous: Token = "("
    for match in _TOKEN.finditer(text):
        word = match[str(match.lastgroup)]
        token = _number(word) if match["number"] else _SPELLINGS.get(word, word)
        place = f"{word!r} at position {match.end() - len(word) + 1}"
        if match["symbol"] and (word == "~" or token not in (*_PRECEDENCE, "(", ")")):
            _refuse(text, f"it has {place}")
        if match["name"] and iskeyword(word):
            _refuse(text, f"{word!r} is a Python keyword, so the parameter needs another name")
        if match["name"] and re.fullmatch(r"k[A-Za-z]|[A-Za-z]k|k[0-9]+", word):
            _refuse(text, f"{word!r} is ambiguous; write {word[0]}*{word[1:]} for a product")
        opens = not match["symbol"] or token == "("
        if previous == "(" or previous in _PRECEDENCE:
            if token == "+":
                continue
            if token == "-":
                token = "~"
            elif not opens:
                _refuse(text, f"a term is missing before {place}")
        elif opens:
            if match["number"]:
                _refuse(text, f"an operator is missing before {place}")
            if token == "(" and isinstance(previous, str) and len(previous) > 1:
                _refuse(
                    text,
                    f"{previous}(...) calls a function, so pass a Python function of k instead",
                )
            yield "*"
        yield token
        previous = token
    if previous == "(" or previous in _PRECEDENCE:
        _refuse(text, "a term is missing at the end")


def parse(text: str) -> Formula:
    """
    Return the formula that ``text`` spells.

    EXAMPLES::

        sage: from sage_motzkin.formulas.parser import parse
        sage: parse("3(k+1)^2 - 0.5k").rational_function()
        3*k^2 + 11/2*k + 3
        sage: parse("sin(k)")
        Traceback (most recent call last):
        ...
        ValueError: 'sin(k)' is not arithmetic in k: sin(...) calls a function, so pass a
        Python function of k instead; use numbers, k, parameters, + - * / ^ and parentheses

    ALGORITHM:

    Dijkstra's shunting yard.
    """
    if len(text) > LONGEST_TEXT:
        raise ValueError(
            f"a weight of {len(text)} characters is over the limit of {LONGEST_TEXT}; "
            "give a Sage polynomial or a function"
        )
    if max(accumulate((c == "(") - (c == ")") for c in text), default=0) > DEEPEST_NESTING:
        raise ValueError(
            f"a weight nests parentheses deeper than the limit of {DEEPEST_NESTING}; "
            "give a Sage polynomial or a function"
        )
    program: list[Token] = []
    waiting: list[str] = []
    for token in _tokens(text.strip()):
        if token in ("(", "~"):
            waiting.append(token)
        elif token == ")":
            while waiting and waiting[-1] != "(":
                program.append(waiting.pop())
            if not waiting:
                _refuse(text, "a ')' closes nothing")
            waiting.pop()
        elif token in _PRECEDENCE:
            least = _PRECEDENCE[token] + (token == "^")  # powers group to the right
            while waiting and _PRECEDENCE.get(waiting[-1], 0) >= least:
                program.append(waiting.pop())
            waiting.append(token)
        else:
            program.append(token)
    if "(" in waiting:
        _refuse(text, "a '(' is never closed")
    return Formula((*program, *reversed(waiting)), text)
