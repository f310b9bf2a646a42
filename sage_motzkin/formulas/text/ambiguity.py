"""
The places at which a typed formula has two reasonable readings

The parser gives every text one meaning: a product that is only implied binds like ``*``, and a
single letter before a bracket is a factor. People also write ``1/2x`` for `1/(2x)`, and ``c(x^2)``
for a function. This module finds such places, so that a caller can refuse the text or warn about it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sage_motzkin.formulas.text.notation import Notation, words_of

#: Small letters that usually name a function of the variable of a series, or of an index.
_FUNCTION_LETTERS, _SEQUENCE_LETTERS = "cfgh", "abcfgh"
#: Names of two letters that are no product of those letters.
_GREEK = {"mu", "nu", "pi", "xi"}


class TwoReadings(NamedTuple):
    """A text as the parser reads it, and as it may be meant; both are written unambiguously."""

    parsed: str
    other: str


class UnknownCall(NamedTuple):
    """A ``letter`` before a bracketed ``argument``, which the parser reads as a product."""

    letter: str
    argument: str


class _Words:
    """The words of a text that parses, with the extent of its brackets and factors."""

    def __init__(self, text: str, notation: Notation) -> None:
        self.text, self.notation = text.strip(), notation
        self.words = words_of(self.text)
        #: For the number of each opening bracket, that of the word after its closing bracket.
        self.past_bracket: dict[int, int] = {}
        opened = list[int]()
        for i, word in enumerate(self.words):
            if word.text[0] in ")]}":
                self.past_bracket[opened.pop()] = i + 1
            if word.text[-1] in "([{":  # the symbol "]_{" closes one bracket and opens another
                opened.append(i)

    def __getitem__(self, i: int) -> str:
        return self.words[i].text if 0 <= i < len(self.words) else ""

    def kind(self, i: int) -> str:
        """Return ``"number"``, ``"name"`` or ``"symbol"``, or nothing outside the text."""
        return self.words[i].kind if 0 <= i < len(self.words) else ""

    def span(self, first: int, stop: int) -> str:
        """Return the text of the words from number ``first`` to before ``stop``."""
        return self.text[self.words[first].start : self.words[stop - 1].stop]

    def replaced(self, first: int, stop: int, new: str) -> str:
        """Return the whole text with ``new`` in place of some words."""
        return self.text[: self.words[first].start] + new + self.text[self.words[stop - 1].stop :]

    def starts_factor(self, i: int) -> bool:
        """Return whether word ``i``, after another factor, starts an implied product."""
        return self.kind(i) == "name" or self[i] in ("(", "[")

    def past_factor(self, i: int) -> int:
        """Return the number of the word after the factor that starts at ``i``, with its exponents."""
        while True:
            while self[i] in ("+", "-"):
                i += 1
            if self[i] in self.notation.functions and self[i + 1] == "(":
                i += 1
            i = self.past_bracket.get(i, i + 1)
            if self[i - 1].startswith("]"):  # the subscript of a q-integer
                i = self.past_bracket.get(i - 1, i + 1)
            while self[i] == "!":
                i += 1
            if self[i] != "^":
                return i
            i += 1

    def is_sum(self, bracket: int) -> bool:
        """Return whether the bracket that opens at a word holds a sum or a difference."""
        i, last = self.past_factor(bracket + 1), self.past_bracket[bracket] - 1
        while i < last and self[i] not in ("+", "-"):
            i = self.past_factor(i if self.starts_factor(i) else i + 1)
        return i < last


def _product_after_division(words: _Words, i: int) -> TwoReadings | None:
    """Find ``1/2x`` or ``1/(1-x)(1-2x)``, with the bar at word ``i``."""
    if words[i] not in ("/", "//", "%"):
        return None
    cuts = [i + 1, words.past_factor(i + 1)]
    while words.starts_factor(cuts[-1]):
        cuts.append(words.past_factor(cuts[-1]))
    if len(cuts) == 2:
        return None
    product = "*".join(map(words.span, cuts, cuts[1:]))
    return TwoReadings(*(words.replaced(i + 1, cuts[-1], x) for x in (product, f"({product})")))


def _long_exponent(words: _Words, i: int, variable: str, is_index: bool) -> TwoReadings | None:
    """Find ``2^2n``, ``e^2x`` or ``(1-4x)^1/2``, with the caret at word ``i``."""
    number = i + 2 if words[i + 1] == "-" else i + 1
    if words[i] != "^" or words.kind(number) != "number":
        return None
    if words[number + 1] == variable and (is_index or words[i - 1] == "e"):
        rest, stop = f"*{variable}", number + 2
    elif words[number] == "1" and words[number + 1] == "/" and words.kind(number + 2) == "number":
        rest, stop = f"/{words[number + 2]}", number + 3
    else:
        return None
    exponent = words.span(i + 1, number + 1)
    readings = f"({exponent}){rest}", f"({exponent}{rest})"
    return TwoReadings(*(words.replaced(i + 1, stop, x) for x in readings))


def _multiple_before_factorial(words: _Words, i: int) -> TwoReadings | None:
    """Find ``2n!``, with the number at word ``i``."""
    is_multiple = words.kind(i) == "number" and words.kind(i + 1) == "name"
    if not is_multiple or words[i + 2] != "!" or words[i - 1] == "^":
        return None
    product = f"{words[i]}*{words[i + 1]}"
    return TwoReadings(*(words.replaced(i, i + 2, x) for x in (product, f"({product})")))


def _function_without_brackets(words: _Words, i: int) -> TwoReadings | None:
    """Find ``sin x`` or ``sin^2(x)``, in which the parser takes word ``i`` for a parameter."""
    name = words[i]
    is_also_a_letter = len(name) == 1 or name in _GREEK or name in ("gamma", "phi", "sigma", "tau")
    if name not in words.notation.functions or is_also_a_letter or words[i + 1] == "(":
        return None
    argument = i + 3 if words[i + 1] == "^" else i + 1
    if not words.starts_factor(argument):
        return None
    stop = words.past_factor(argument)
    head, operand = words.span(i, argument), words.span(argument, stop)
    call = name + (operand if words[argument] == "(" else f"({operand})") + head.removeprefix(name)
    return TwoReadings(words.replaced(i, stop, f"{head}*{operand}"), words.replaced(i, stop, call))


def _joined_letters(words: _Words, i: int, variable: str) -> TwoReadings | None:
    """Find a name such as ``ax``, which may be a product with the variable."""
    name = words[i]
    if len(name) != 2 or not name.isalpha() or name in _GREEK or words[i + 1] == "(":
        return None
    if variable not in name or variable == name:
        return None
    return TwoReadings(*(words.replaced(i, i + 1, x) for x in ("_".join(name), "*".join(name))))


def _unknown_call(words: _Words, i: int, variable: str, letters: str | None) -> UnknownCall | None:
    """Find ``c(x^2)``; before a sum, only one of the ``letters`` or a capital counts as a function."""
    letter, is_subscript = words[i], words[i - 1].startswith("]")
    if len(letter) != 1 or words.kind(i) != "name" or words[i + 1] != "(":
        return None
    if letter in (variable, "I", *words.notation.functions) or is_subscript or words[i - 1] == "^":
        return None
    stop = words.past_bracket[i + 1]
    if words.is_sum(i + 1):  # then a product needs the brackets too
        has_variable = any(words[j] == variable for j in range(i + 2, stop))
        if letters is None or not has_variable or not (letter.isupper() or letter in letters):
            return None
    return UnknownCall(letter, words.span(i + 1, stop))


def ambiguities(
    text: str, notation: Notation, variable: str, is_index: bool
) -> Iterator[TwoReadings | UnknownCall]:
    """
    Yield the doubtful places of a text that parses, from left to right.

    INPUT:

    - ``variable`` -- the name of the variable of the formula
    - ``is_index`` -- whether that variable is an integer, and so may stand in any exponent

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.ambiguity import ambiguities
        sage: from sage_motzkin.formulas.text.notation import WEIGHT_NOTATION
        sage: list(ambiguities("b(k) + 1/2k + k(k+1)/2", WEIGHT_NOTATION, "k", True))
        [UnknownCall(letter='b', argument='(k)'),
         TwoReadings(parsed='b(k) + 1/2*k + k(k+1)/2', other='b(k) + 1/(2*k) + k(k+1)/2')]
    """
    words = _Words(text, notation)
    letters = _SEQUENCE_LETTERS if is_index else _FUNCTION_LETTERS
    for i in range(len(words.words)):
        found = (
            _unknown_call(words, i, variable, letters if notation.expects_calls else None),
            _product_after_division(words, i),
            _long_exponent(words, i, variable, is_index),
            _multiple_before_factorial(words, i),
            _function_without_brackets(words, i),
            _joined_letters(words, i, variable),
        )
        yield from filter(None, found)
