"""
A line of the OEIS, split into its formula, its definitions, its first values and its range

An example is ``a(0) = 1; for n > 0, a(n) = n*a(n-1) + F(n), where F(n) = Fibonacci(n).`` Any part of
a line that is not understood is an error, so that no condition is dropped without a word.
"""

import re
from collections.abc import Collection, Iterator
from functools import partial
from typing import NamedTuple, NoReturn

from sage.structure.element import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.limits import LONGEST_TEXT
from sage_motzkin.definitions.implicit_functions import solution_at
from sage_motzkin.definitions.named_numbers import NAMED, NAMED_SERIES, SERIES_IN_WORDS
from sage_motzkin.definitions.reading.formula_text import (
    CONSTANTS,
    KNOWN_FUNCTIONS,
    Function,
    read_formula,
)
from sage_motzkin.definitions.reading.oeis_notation import (
    GREEK_FUNCTIONS,
    in_plain_notation,
    outer_places,
)
from sage_motzkin.definitions.trees import free_names

#: The keywords whose variable is an index, and those that are an equation for an unknown function.
INDEXED, IMPLICIT = {"term", "recurrence", "claim"}, {"equation", "recurrence", "claim"}

_SIGNATURE = re.compile(r"\s[-–]\s+_[^_]+_,?\s*(\w+\.? \d\d?,? \d{4})?\.?$|\s*\(conjectured?\)\.?$")
_LABEL = re.compile(
    r"(?i)\s*(?:(?P<kind>[oe]?\.?g\.f\.?)|conjectured?|empirical|expansion of|recurrence|"
    r"d-finite with recurrence|(?:[a-z]\([a-z]\)\s+)?satisfies)(?![a-z])\s*[:=]?"
)
_DESCRIPTION = re.compile(
    r"(?:\bis\b|=)?\s*(?:\bthe\s+)?(?:\b(?:o\.)?g\.f\.?|generating function)\s+(?:of|for)\s+"
    r"(?P<words>(?:(?!and\b|A\d{6})[A-Za-z'-]+\b\s*)*)(?:,?\s*\(?(?P<number>A\d{6})\)?)?"
)
_SEPARATOR = re.compile(
    r"[,;:]|\.\s|\b(?:and|for all|for|given|if|starting with|starting|thereafter|then|where|with)\b"
)
_RANGE = re.compile(r"\(?\b([A-Za-z])\s*(>=|>|≥)\s*(-?[0-9]{1,9})\s*\)?\s*$")
_HEAD = re.compile(r"\s*([A-Za-z]\w*)\s*(?:\(\s*([A-Za-z])\s*\))?\s*")
_FIRST_VALUE = re.compile(r"\s*([A-Za-z]\w*)\s*[(\[]\s*(-?[0-9]{1,9})\s*[)\]]\s*")
_NAME = re.compile(r"(?<![A-Za-z_])([A-Za-z]\w*)('*\s*[(\[])?")
_NUMERAL = re.compile(r"(?<![A-Za-z_0-9])[0-9.]+[eE][-+]?[0-9]+")


class Statement(NamedTuple):
    """
    A ``formula`` in ``variable``, which is an equation if it has an unknown function.

    The first ``values`` are given by their indices, and ``start`` is the least value of the variable
    for which the formula is stated.
    """

    formula: Expression
    variable: Expression
    values: dict[int, Expression]
    start: int | None = None


def chosen_variable(keyword: str, names: Collection[str], variable: object) -> Expression:
    """Return the variable of a formula: the given one, the only letter, or the only usual letter."""
    usual_names, letters = "n" if keyword in INDEXED else "xzt", ", ".join(sorted(names))
    if variable is None and len(names) > 1:
        usual = [name for name in usual_names if name in names]
        if len(usual) != 1:
            raise ValueError(
                f"{keyword} has the letters {letters}; say which is the variable, "
                f"as in variable={usual[0] if usual else max(names)}"
            )
        return SR.var(usual[0])
    name = str(variable) if variable is not None else min(names, default=usual_names[0])
    if not name.isidentifier() or (names and name not in names):
        raise ValueError(
            f"the variable {name} does not occur in the {keyword}; choose one of {letters}"
        )
    return SR.var(name)


def _split(text: str, separator: re.Pattern[str]) -> Iterator[str]:
    """Yield the parts of a text between those separators that lie outside all brackets."""
    outside, begin = {*outer_places(text)}, 0
    for found in separator.finditer(text):
        if found.start() in outside:
            yield text[begin : found.start()].strip()
            begin = found.end()
    yield text[begin:].strip()


def _substituted(body: Expression, variable: Expression, argument: Expression) -> Expression:
    return body.subs({variable: argument})


class _Reader:
    """The clauses of one line. Each clause is the list of the sides of its equals signs."""

    def __init__(self, text: str, keyword: str) -> None:
        self.text, self.keyword, self.is_index = text, keyword, keyword in INDEXED
        self.ranges = set[tuple[str, int]]()
        self.functions, self.letters = dict[str, Function](), dict[str, Expression]()
        clauses = [*self._clauses(_DESCRIPTION.sub(self._series_named, self._without_labels()))]
        self.first_values = [c for c in clauses if len(c) > 1 and _FIRST_VALUE.fullmatch(c[0])]
        others = [clause for clause in clauses if clause not in self.first_values]
        if not others:
            self.refuse("it has no formula")
        self.main, *self.definitions = others
        if len(self.main) > 2:
            self.refuse("it has several equals signs in a row; give one of its equations")
        for clause in self.definitions:
            if len(clause) != 2 or not _HEAD.fullmatch(clause[0]):
                self.refuse(f"the part {' = '.join(clause)!r} is no definition, value or range")

    def refuse(self, reason: str) -> NoReturn:
        raise ValueError(f"{self.text!r} cannot be read as the {self.keyword}: {reason}")

    def _without_labels(self) -> str:
        """Return the text without its opening words, its signature and its final period."""
        text = _SIGNATURE.sub("", self.text.strip()).rstrip(". ")
        while found := _LABEL.match(text):
            is_exponential = (found["kind"] or "").lower().startswith("e")
            if found["kind"] and (self.is_index or is_exponential != (self.keyword == "egf")):
                kind = "an exponential" if is_exponential else "an ordinary"
                self.refuse(f"it says that it is {kind} generating function")
            text = text[found.end() :]
        return text

    def _series_named(self, found: re.Match[str]) -> str:
        """Return a mark with the A-number in place of words such as "is the g.f. of A000108"."""
        words = [word for word in found["words"].lower().split() if word not in ("the", "numbers")]
        return f" = @{found['number'] or SERIES_IN_WORDS.get(' '.join(words), '')}"

    def _clauses(self, text: str) -> Iterator[list[str]]:
        """Yield the sides of each clause, and note the ranges."""
        for clause in _split(text, _SEPARATOR):
            if found := _RANGE.search(clause):
                self.ranges.add((found[1], int(found[3]) + (found[2] == ">")))
                clause = clause[: found.start()]
            sides = [*_split(clause, re.compile("==?"))]
            if len(sides) > 2 and sides[-1].startswith("@"):  # the words only name what is defined
                sides.pop()
            if any(sides):
                yield sides

    def defined_names(self) -> set[str]:
        return {re.split(r"[\s(]", name)[0] for name, _ in self.definitions}

    def _names(self, text: str) -> tuple[list[str], list[str]]:
        """Return the names in a formula that stand alone, and the unknown ones before a bracket."""
        known = KNOWN_FUNCTIONS - GREEK_FUNCTIONS if not self.is_index else KNOWN_FUNCTIONS
        text = in_plain_notation(text, KNOWN_FUNCTIONS, self.defined_names(), self.is_index)
        taken = {*re.findall(r"\b(?:Sum|Product)\((\w+),", text), *CONSTANTS, *self.defined_names()}
        found = [x for x in _NAME.findall(_NUMERAL.sub("1", text)) if x[0] not in taken]
        return [x for x, call in found if not call], [
            x for x, call in found if call and x not in known
        ]

    def unknown_and_variable(self, variable: object) -> tuple[str | None, Expression]:
        """Return the name of the function on which the formula is a condition, and the variable."""
        head = _HEAD.fullmatch(self.main[0]) if len(self.main) == 2 else None
        alone, called = self._names(" + ".join(self.main))
        for name, text in self.definitions:
            if "(" not in name and not text.startswith("@"):
                alone += self._names(text)[0]
        if self.keyword not in IMPLICIT and head is None:
            return None, chosen_variable(
                self.keyword, {*alone, *filter(str.islower, called)}, variable
            )
        candidates = [name for name in called if name not in alone] or called
        if head is not None and (self.keyword not in IMPLICIT or head[2] or not candidates):
            candidates = [head[1]]
        usual = [
            name for name in candidates if name == "a" or not (self.is_index or name.islower())
        ]
        unknown = next(iter(usual or candidates), None) or next(
            (name for name in alone if name.isupper() or name == "y"), None
        )
        if unknown is None:
            self.refuse(f"it has no unknown such as {'a(n)' if self.is_index else 'A(x)'}")
        if variable is None and head is not None and head[2] and head[1] == unknown:
            return unknown, SR.var(head[2])
        return unknown, chosen_variable(self.keyword, {*alone} - {unknown}, variable)

    def formula(self, text: str, variable: Expression) -> Expression:
        """Return one side of a clause, with the definitions so far put in."""
        return read_formula(text, variable, self.is_index, self.functions, self.letters)

    def _define(self, head: str, text: str, x: Expression) -> None:
        """Read a definition such as ``c(x) = 1 + x*c(x)^2``, whose other names are defined already."""
        name, _, argument = (part.strip(" )") for part in head.partition("("))
        variable, value = SR.var(argument) if argument else x, SR.var(f"{name}_")
        if text.startswith("@"):
            if text[1:] not in NAMED_SERIES:
                self.refuse(f"the generating function {name} is not known here; write its formula")
            body = read_formula(NAMED_SERIES[text[1:]], SR.var("x"), False)
            body, argument = body.subs({SR.var("x"): variable, SR.var("y"): value}), str(variable)
        elif (
            self.is_index
            and (other := in_plain_notation(f"{text}(", NAMED, (), True)[:-1]) in NAMED
        ):
            body, argument = function(other)(variable), str(variable)
        else:
            self.functions[name] = function(name)
            body = self.formula(text, variable).subs({function(name)(variable): value})
            del self.functions[name]
        if any(name == str(call.operator()) for call in body.find(function(name)(SR.wild()))):
            self.refuse(f"the definition of {name} has {name} at another argument")
        if body.has(value) and self.is_index:
            self.refuse(f"the definition of {name} has {name} on both sides")
        f = partial(solution_at, body, value, variable) if body.has(value) else None
        f = f or partial(_substituted, body, variable)
        if argument:
            self.functions[name] = f
        else:
            self.letters[name] = f(x)

    def define_all(self, x: Expression) -> None:
        """Read the definitions, each after those that it uses."""
        waiting = {re.split(r"[\s(]", head)[0]: (head, text) for head, text in self.definitions}
        if len(waiting) < len(self.definitions):
            self.refuse("it defines one name twice")
        while waiting:
            for name, (head, text) in waiting.items():
                if not ({x for x, _ in _NAME.findall(text)} - {name}) & {*waiting}:
                    self._define(head, text, x)
                    del waiting[name]
                    break
            else:
                self.refuse(f"the definitions of {' and '.join(waiting)} depend on each other")

    def values(self, unknown: str | None, x: Expression) -> dict[int, Expression]:
        """Return the first values by their indices."""
        values = dict[int, Expression]()
        for *heads, text in self.first_values:
            value = self.formula(text, x)
            for head in heads:
                found = _FIRST_VALUE.fullmatch(head)
                names = (
                    ["a", unknown] if self.is_index or found is None or found[2] == "0" else ["a"]
                )
                if found is None or found[1] not in names or str(x) in free_names(value):
                    self.refuse(f"{head} = {text} is no first value such as a(0) = 1")
                if not (values.setdefault(int(found[2]), value) - value).is_trivial_zero():
                    self.refuse(f"it gives {head} two values")
        return values

    def start(self, x: Expression) -> int | None:
        """Return the least value of the variable for which the formula is stated."""
        if len(self.ranges) > 1 or any(
            name != str(x) or not self.is_index for name, _ in self.ranges
        ):
            self.refuse("it may have one range, for the index, such as n > 1")
        return next((start for _, start in self.ranges), None)


def read_statement(text: str, keyword: str, variable: object = None) -> Statement:
    """
    Return what a line of text states.

    INPUT:

    - ``keyword`` -- what the line is: ``"ogf"``, ``"egf"``, ``"term"``, ``"equation"``,
      ``"recurrence"`` or ``"claim"``
    - ``variable`` -- (optional) the variable, or its name

    EXAMPLES::

        sage: from sage_motzkin.definitions.reading.statements import read_statement
        sage: read_statement("a(0) = 1; for n > 0, a(n) = n*a(n-1) + 1.", "recurrence")
        Statement(formula=a(n) == n*a(n - 1) + 1, variable=n, values={0: 1}, start=1)
        sage: read_statement("G.f.: 1/(1 - x*S), where S = sqrt(1 - 4x)", "ogf").formula
        -1/(x*sqrt(-4*x + 1) - 1)
    """
    if len(text) > LONGEST_TEXT:
        raise ValueError(
            f"a formula of {len(text)} characters is over the limit of {LONGEST_TEXT}; "
            "give a symbolic expression"
        )
    reader = _Reader(text, keyword)
    unknown, x = reader.unknown_and_variable(variable)
    if unknown in reader.defined_names():
        reader.refuse(f"it has several formulas for {unknown}; give one, with its first values")
    reader.define_all(x)
    values, start = reader.values(unknown, x), reader.start(x)
    if unknown is not None:
        reader.functions[unknown] = function(unknown)
    sides = [reader.formula(side, x) for side in reader.main]
    if keyword in IMPLICIT:
        return Statement(sides[0] == (sides[1] if len(sides) == 2 else 0), x, values, start)
    if len(sides) == 2 and (unknown is None or sides[1].find(function(unknown)(SR.wild()))):
        other = "recurrence" if reader.is_index else "equation"
        reader.refuse(f"it is not solved for the unknown; give it as {other}")
    return Statement(sides[-1], x, values, start)
