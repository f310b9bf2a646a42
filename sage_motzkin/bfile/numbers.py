"""From words to exact numbers, and the checks on indices."""

import re
from dataclasses import dataclass
from itertools import pairwise
from warnings import warn

from sage.rings.integer import Integer
from sage.structure.element import RingElement

from sage_motzkin._support.arguments import outside_caller
from sage_motzkin.bfile.lines import Line, is_integer

IN_PARENTHESES = "a number in parentheses may be negative; write its sign"
#: Indices that are further apart are no damaged table.
LONGEST_GAP = 3
_NUMERAL = re.compile(r"[-+]?[0-9]+(/[0-9]+|\.00?)?")


@dataclass(frozen=True)
class Numbered:
    """The ``terms`` of a file, and the index of the first if the file tells it."""

    terms: list[RingElement]
    first_index: RingElement | None = None

    def offset(self) -> int:
        """Return the index of the first term, which is 0 if the file has no indices."""
        if self.first_index is not None and self.first_index.denominator() != 1:
            raise ValueError(f"the first index is {self.first_index}; number the terms by integers")
        return int(self.first_index or 0)


def is_number(word: str) -> bool:
    """Return whether ``word`` is written as an exact number."""
    return bool(_NUMERAL.fullmatch(word))


def number(word: str, line: Line) -> RingElement:
    """Return an integer or a fraction."""
    if is_integer(word):
        return Integer(word.removeprefix("+"), 10)
    if whole := re.fullmatch(r"(-?[0-9]{1,15})\.00?", word):  # a double holds these exactly
        return Integer(whole[1], 10)
    top, _, bottom = word.partition("/")
    if is_integer(top) and is_integer(bottom) and bottom.strip("+-0"):
        return Integer(top.removeprefix("+"), 10) / Integer(bottom.removeprefix("+"), 10)
    shown = repr(word if len(word) < 40 else f"{word[:30]}...")
    if re.fullmatch(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?", word):
        raise line.error(
            f"{shown} is not written as an integer, and a spreadsheet may have rounded it; "
            "export the terms as text, with all their digits"
        )
    if re.fullmatch(r"\([0-9]+\)", word):
        raise line.error(IN_PARENTHESES)
    if re.fullmatch(r"[-+]?[0-9]{1,3}([\s,.'’][0-9]{3})+", word):
        raise line.error(f"{shown} is not an integer; write it with no thousands separators")
    raise line.error(f"{shown} is not an integer; correct it, or start the line with # to skip it")


def check_numbers(lines: list[Line]) -> None:
    """Raise if a field of the lines is no number."""
    for line in lines:
        for word in line.fields:
            if not is_integer(word):
                number(word, line)


def counts_up(words: list[str]) -> bool:
    """Return whether ``words`` are consecutive integers."""
    wholes = [re.sub(r"\.0*$", "", word) if "." in word else word for word in words]
    if not all(len(word) < 20 and is_integer(word) for word in wholes):
        return False
    return all(int(a) + 1 == int(b) for a, b in pairwise(wholes))


def may_be_indices(words: list[str]) -> bool:
    """Return whether ``words`` could be indices of which a few were dropped or repeated."""
    if not all(len(word) < 20 and is_integer(word) for word in words):
        return True
    return all(0 <= int(b) - int(a) <= LONGEST_GAP for a, b in pairwise(words))


def wrong_steps(words: list[str]) -> int:
    """Return how often a number among ``words`` is followed by a number other than the next."""
    return sum(
        is_number(first) and is_number(second) and not counts_up([first, second])
        for first, second in pairwise(words)
    )


def mostly_counts_up(words: list[str]) -> bool:
    """Return whether at least three in four steps between ``words`` rise by 1, as indices do."""
    return 4 * wrong_steps(words) < len(words)


def read_as_list(line: Line, other: str) -> None:
    """Warn that numbers from ``line`` on are taken for a list, and name their ``other`` reading."""
    warn(
        f"line {line.number}: these are read as the terms, and not as {other}",
        stacklevel=outside_caller(),
    )


def check_index(index: RingElement, last: RingElement | None, line: Line) -> None:
    """Raise unless ``index`` is the one after ``last``."""
    if last is not None and index != last + 1:
        raise line.error(f"index {index} follows {last}; the indices must rise by 1, with no gap")
