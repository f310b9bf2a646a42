"""
The notation of weights, read from a string

The text becomes a list of operations in postfix order, which a stack machine
runs. Nothing is handed to Python's ``eval``, and nothing recurses.
"""

import re
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from keyword import iskeyword
from typing import Any, NamedTuple, NoReturn, TypeAlias, TypeVar

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.limits import DEEPEST_NESTING, LONGEST_TEXT
from sage_motzkin.formulas.normal.sizes import TooLarge, check_power


class Operation(NamedTuple):
    """An operator or a function, and the number of its arguments."""

    name: str
    arity: int


#: A constant, the name of a variable, or an operation; ``~`` is the unary minus.
Token: TypeAlias = RingElement | str | Operation
Value = TypeVar("Value")

#: The least and the greatest number of arguments; ``[]`` is the q-integer.
FUNCTIONS = dict.fromkeys(["floor", "ceil", "abs", "factorial", "sqrt"], (1, 1)) | {
    "binomial": (2, 2),
    "min": (2, LONGEST_TEXT),
    "max": (2, LONGEST_TEXT),
    "cycle": (1, LONGEST_TEXT),
    "[]": (2, 3),
}


class Notation(NamedTuple):
    """The ``functions`` that a text may call, and the words in which a bad text is refused."""

    functions: dict[str, tuple[int, int]]
    complaint: str
    advice: str
    #: Whether ``n!`` and ``n!!`` are known.
    has_factorials: bool = False
    #: Whether such texts often name other functions, so that ``c(x + 1)`` may be no product.
    expects_calls: bool = False


WEIGHT_NOTATION = Notation(
    FUNCTIONS,
    "is not arithmetic in k",
    "use numbers, k, parameters, + - * / // % ^, parentheses, [k]_q and "
    + ", ".join(filter(str.isalpha, FUNCTIONS)),
)
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_WORD = re.compile(
    rf"\s*(?:(?P<number>{_NUMBER})|(?P<name>[A-Za-z][A-Za-z0-9_]*)"
    r"|(?P<symbol>\*\*|//|\]\s*_\s*[{(]?|\S))"
)
_SPELLINGS = {"**": "^", "−": "-", "–": "-", "·": "*", "×": "*"}
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "//": 2, "%": 2, "~": 3, "^": 4}


class Word(NamedTuple):
    """A number, a name or a symbol, by its ``kind``, with its place in the text."""

    kind: str
    text: str
    start: int
    stop: int


def words_of(text: str) -> list[Word]:
    """Return the words of a text, with each symbol in its usual spelling."""
    kinds = ((found, str(found.lastgroup)) for found in _WORD.finditer(text))
    return [
        Word(kind, _SPELLINGS.get(found[kind], found[kind]), *found.span(kind))
        for found, kind in kinds
    ]


@dataclass(frozen=True)
class Program:
    """
    A formula in `k` as operations in postfix order.

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.notation import parse
        sage: parse("min(k, 2) + a").tokens
        ('k', 2, Operation(name='min', arity=2), 'a', Operation(name='+', arity=2))
    """

    tokens: tuple[Token, ...]
    text: str

    def parameters(self) -> list[str]:
        """Return the names other than `k`, sorted."""
        return sorted({t for t in self.tokens if isinstance(t, str)} - {"k"})

    def operations(self) -> set[str]:
        """Return the names of the operations that occur."""
        return {t.name for t in self.tokens if isinstance(t, Operation)}

    def run(
        self, leaf: Callable[[Any], Value], apply: Callable[[str, list[Value]], Value]
    ) -> Value:
        """Return the value, given those of the constants and names, and the operations."""
        stack: list[Value] = []
        for token in self.tokens:
            if isinstance(token, Operation):
                stack[-token.arity :] = [apply(token.name, stack[-token.arity :])]
            else:
                stack.append(leaf(token))
        return stack[0]


@dataclass
class _Bracket:
    """An open bracket: its function if it has one, what closes it, and its arguments so far."""

    function: str | None
    closer: str
    arity: int = 1


def _number(word: str) -> Rational:
    """Return the exact value of a decimal numeral."""
    digits, _, exponent = word.lower().partition("e")
    whole, _, decimals = digits.partition(".")
    power = Integer(exponent.lstrip("+") or "0", 10) - len(decimals)
    check_power(QQ(10), power)
    return Integer(whole + decimals, 10) * QQ(10) ** power


class _Parser:
    """Dijkstra's shunting yard, which also supplies the products that are only implied."""

    def __init__(self, text: str, notation: Notation) -> None:
        self.text, self.notation, self.place = text, notation, ""
        self.tokens: list[Token] = []
        self.waiting: list[str | _Bracket] = []
        self.wants_term, self.depth = True, 0

    def refuse(self, reason: str) -> NoReturn:
        raise ValueError(
            f"{self.text!r} {self.notation.complaint}: {reason}; {self.notation.advice}"
        )

    def flush(self, least: int = 0) -> None:
        """Emit the waiting operators of precedence ``least`` or more."""
        while self.waiting and isinstance(top := self.waiting[-1], str):
            if _PRECEDENCE[top] < least:
                return
            self.tokens.append(Operation(top, 1 if top == "~" else 2))
            self.waiting.pop()

    def operator(self, symbol: str) -> None:
        """Take an operator or a sign."""
        if self.wants_term and symbol in ("+", "-"):
            self.waiting += "~" * (symbol == "-")
            return
        self.end_term(_PRECEDENCE[symbol] + (symbol == "^"))  # powers group to the right
        self.waiting.append(symbol)

    def end_term(self, least: int = 0) -> None:
        """Close the operations that bind at least as tightly as ``least``."""
        if self.wants_term:
            self.refuse(f"a term is missing {self.place}")
        self.flush(least)
        self.wants_term = True

    def term(self, token: Token) -> None:
        """Take a number or a name; after another term, a name is a factor."""
        if not self.wants_term:
            if not isinstance(token, str):
                self.refuse(f"an operator is missing {self.place}")
            self.operator("*")
        self.tokens.append(token)
        self.wants_term = False

    def open(self, function: str | None, closer: str) -> None:
        """Take an opening bracket, which may hold the arguments of ``function``."""
        if not self.wants_term:
            self.operator("*")
        self.waiting.append(_Bracket(function, closer))
        self.depth += 1
        if self.depth > DEEPEST_NESTING:
            raise ValueError(
                f"a weight nests parentheses deeper than the limit of {DEEPEST_NESTING}; "
                "give a Sage polynomial or a function"
            )

    def innermost(self, symbol: str) -> _Bracket:
        """End an argument at ``symbol``, and return its bracket."""
        self.end_term()
        bracket = self.waiting[-1] if self.waiting else None
        if symbol == "," and not (isinstance(bracket, _Bracket) and bracket.function):
            self.refuse(f"it has {self.place.removeprefix('before ')}")
        if not isinstance(bracket, _Bracket) or symbol not in (",", bracket.closer):
            self.refuse(f"a {symbol!r} closes nothing")
        return bracket

    def close(self, symbol: str) -> None:
        """Take a closing bracket, and apply its function."""
        bracket = self.innermost(symbol)
        self.waiting.pop()
        self.wants_term, self.depth = False, self.depth - 1
        if bracket.function:
            least, most = self.notation.functions.get(bracket.function, (0, 0))
            if not least <= bracket.arity <= most:
                self.refuse(f"{bracket.function} cannot take {bracket.arity} argument(s)")
            self.tokens.append(Operation(bracket.function, bracket.arity))

    def name(self, word: str) -> str:
        """Return ``word`` if it can be the name of a parameter."""
        if word in ("if", "else"):
            self.refuse(f"there is no {word!r}; write cases as in '25 for k < 30; 0 for k > 29'")
        if iskeyword(word):
            self.refuse(f"{word!r} is a Python keyword, so the parameter needs another name")
        if re.fullmatch(r"k[A-Za-z]|[A-Za-z]k|k[0-9]+", word):
            self.refuse(f"{word!r} is ambiguous; write {word[0]}*{word[1:]} for a product")
        return word

    def read(self) -> Program:
        """Return the whole text as a program."""
        matches = deque(_WORD.finditer(self.text.strip()))
        while matches:
            match = matches.popleft()
            word = match[str(match.lastgroup)]
            self.place = f"before {word!r} at position {match.end() - len(word) + 1}"
            symbol = _SPELLINGS.get(word, word)
            may_be_call = len(word) > 1 or word in self.notation.functions
            if match["name"] and may_be_call and matches and matches[0]["symbol"] == "(":
                if self.name(word) not in self.notation.functions:
                    instead = ", so pass a Python function of k instead"
                    is_weight = self.notation is WEIGHT_NOTATION
                    self.refuse(
                        f"{word}(...) calls a function{instead if is_weight else ' that is not known'}"
                    )
                matches.popleft()
                self.open(word, ")")
            elif not match["symbol"]:
                self.term(self.name(word) if match["name"] else _number(word))
            elif symbol in _PRECEDENCE and symbol != "~":
                self.operator(symbol)
            elif symbol in ("(", "["):
                self.open(*((None, ")") if symbol == "(" else ("[]", "]")))
            elif symbol in (")", "}"):
                self.close(symbol)
            elif symbol == "!" and self.notation.has_factorials and not self.wants_term:
                self.factorial(matches)
            elif symbol == ",":
                self.innermost(",").arity += 1
            elif symbol[0] == "]":
                self.subscript(symbol[-1], matches)
            else:
                self.refuse(f"it has {self.place.removeprefix('before ')}")
        self.place = "at the end"
        self.end_term()
        if self.waiting:
            self.refuse("a bracket is never closed")
        return Program(tuple(self.tokens), self.text)

    def factorial(self, matches: deque[re.Match[str]]) -> None:
        """Read on after an exclamation mark; a second one makes it the double factorial."""
        marks = 1
        while matches and matches[0]["symbol"] == "!":
            matches.popleft()
            marks += 1
        if marks > 2:
            self.refuse("!!! is ambiguous")
        self.tokens.append(Operation("factorial" if marks == 1 else "double_factorial", 1))

    def subscript(self, last: str, matches: deque[re.Match[str]]) -> None:
        """Read on after the ``]`` of a q-integer, whose symbol ends in ``last``."""
        bracket = self.innermost("]")
        if (
            bracket.arity > 1
            or last == "]"
            or not matches
            or (last == "_" and matches[0]["symbol"])
        ):
            self.refuse("square brackets are for q-integers, as in [k+1]_q or [k]_{p,q}")
        bracket.arity, bracket.closer = 2, "}" if last == "{" else ")"
        if last == "_":
            match = matches.popleft()
            self.term(self.name(match["name"]) if match["name"] else _number(match["number"]))
            self.close(")")


def parse(text: str, notation: Notation = WEIGHT_NOTATION) -> Program:
    """
    Return the formula that ``text`` spells.

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.notation import parse
        sage: parse("y[k+1]_q").parameters()
        ['q', 'y']
        sage: parse("sin(k)")
        Traceback (most recent call last):
        ...
        ValueError: 'sin(k)' is not arithmetic in k: sin(...) calls a function, so pass a
        Python function of k instead; use numbers, k, parameters, + - * / // % ^, parentheses,
        [k]_q and floor, ceil, abs, factorial, sqrt, binomial, min, max, cycle
    """
    if len(text) > LONGEST_TEXT:
        raise ValueError(
            f"a weight of {len(text)} characters is over the limit of {LONGEST_TEXT}; "
            "give a Sage polynomial or a function"
        )
    parser = _Parser(text, notation)
    try:
        program = parser.read()
    except TooLarge as error:
        raise ValueError(str(error)) from None

    def has_height(name: str, arguments: list[bool]) -> bool:
        if name == "sqrt" and arguments[0] and notation is WEIGHT_NOTATION:
            parser.refuse(
                "sqrt(...) of the height calls a function with no exact formula, "
                "so pass a symbolic expression or a Python function of k instead"
            )
        return name == "cycle" or any(arguments)

    program.run(lambda token: isinstance(token, str) and token == "k", has_height)
    return program


_CASE = re.compile(r"(.*)\s(?:for\s+k\s*([<>]=?|=)\s*([0-9]{1,18})|otherwise)\s*", re.DOTALL)
_WRITE_CASES = "write them as in '7 for k = 0; k + 1 for k < 5; 0 otherwise'"


def cases(text: str) -> tuple[list[tuple[str, range]], str]:
    """
    Return the formulas of the first heights with their ranges, and the formula of the others.

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.notation import cases
        sage: cases("7 for k = 0; k + 1 for k < 5; 0 for k > 4")
        ([('7', range(0, 1)), ('k + 1', range(1, 5))], '0')
    """
    if len(text) > LONGEST_TEXT or not re.search(r"\sfor\s", text):
        return [], text
    floor = re.fullmatch(r"\s*(\w+)\(0\) = (.*), \1\(k\) = (.*)", text)
    clauses = [f"{floor[2]} for k = 0", floor[3]] if floor else text.split(";")
    found, start = list[tuple[str, range]](), 0
    for i, clause in enumerate(clauses, start=1):
        if (parts := _CASE.fullmatch(clause)) is None:
            raise ValueError(f"{clause.strip()!r} is no case of a weight; {_WRITE_CASES}")
        formula, sign = parts[1].strip(), parts[2] or ">="
        bound = int(parts[3]) + (sign in ("=", "<=", ">")) if parts[3] else start
        if i == len(clauses) and sign[0] == ">" and bound == start:
            return found, formula
        if not ((sign == "=" and bound == start + 1) or (sign[0] == "<" and bound > start)):
            break
        found.append((formula, range(start, start := bound)))
    raise ValueError(
        f"the cases of {text!r} do not cover all the heights once, from the first upward; "
        + _WRITE_CASES
    )


def counted_from(text: str, first: int) -> str:
    """Return ``text`` with its first case reaching down to height 0, if that is ``k = first``."""
    clause, semicolon, rest = text.partition(";")
    parts = _CASE.fullmatch(clause) if first and len(text) <= LONGEST_TEXT else None
    if parts is None or parts[2] != "=" or int(parts[3]) != first:
        return text
    return f"{parts[1]} for k <= {first}{semicolon}{rest}"


def is_polynomial(program: Program) -> bool:
    """Return whether ring operations alone make the formula of `k`; a divisor must be free of it."""
    if not program.operations() <= {*"+-*/^~"}:
        return False

    def apply(name: str, arguments: list[tuple[int, bool]]) -> tuple[int, bool]:
        # The first entry is 0 for a constant, 1 for a polynomial and 2 for anything else.
        (kind, _), (other, signed) = arguments[0], arguments[-1]
        beyond = (name in "/^" and other) or (name == "^" and kind and signed)
        return 2 if beyond else max(kind, other), name in "-~" or any(s for _, s in arguments)

    return program.run(lambda t: (int(isinstance(t, str) and t == "k"), False), apply)[0] < 2
