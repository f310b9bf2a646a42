"""The words around the terms: titles, and the names of lists."""

import re

from sage_motzkin.bfile.lines import BRACKET, SECOND_SEQUENCE, Line, is_integer, opened
from sage_motzkin.bfile.numbers import IN_PARENTHESES

#: What may stand before the terms on a line: an A-number, or a name and a colon or an equals sign.
_LABEL = re.compile(r"A[0-9]{6,7}\s*[:=]?|[A-Za-z][^:=]*(:=|:|=)")
#: What spreadsheets write for a missing value; it must not pass for a comment or a title.
_MISSING = re.compile(r"(?i)nan|-?inf(inity)?|n/?a")


def _starts_list(fields: list[str]) -> bool:
    """Return whether at least three integers open ``fields``."""
    return len(fields) > 2 and all(map(is_integer, fields[:3]))


def is_title(line: Line) -> bool:
    """Return whether a line before the data is words; one that may hide a term is not."""
    fields = line.fields
    if not fields:
        return True
    if not re.match(r"[^\W\d]|[-=%/:]+($|[-=/])|<", fields[0]) or _MISSING.fullmatch(fields[0]):
        return False
    damaged_row = len(fields) <= 3 and is_integer(fields[-1])
    goes_on = re.search(r"([\[{(]|[0-9],)\s*-?[0-9]+,$", line.text)
    return not (
        damaged_row or goes_on or any(_starts_list(fields[i : i + 3]) for i in range(len(fields)))
    )


def without_labels(lines: list[Line]) -> list[Line]:
    """Return the lines from the first term on, without the name of the list."""
    data: list[Line] = []
    names = set()
    for line in lines:
        if label := _LABEL.match(line.text.lstrip()):
            rest = line.holding(line.text.lstrip()[label.end() :].strip())
            is_list = re.match(r"[\[{(][\[{(\s]*(-?[0-9]|$)", rest.text) and (
                opened(rest.text) > 0 or line is lines[-1]
            )
            if is_list or _starts_list(rest.fields):
                names.add(label[0].strip())
                line = rest
        if len(names) > 1:
            raise line.error(SECOND_SEQUENCE)
        if data or not line.fields or not is_title(line):
            if "(" in line.text and re.search(r"\(\s*[0-9]+\s*\)", line.text):
                raise line.error(IN_PARENTHESES)
            if line.fields or BRACKET.search(line.text):
                data.append(line)
    return data
