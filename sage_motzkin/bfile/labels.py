"""The words around the terms: titles, names of lists and names of single terms."""

import re

from sage_motzkin.bfile.lines import SECOND_SEQUENCE, Line, is_integer, opened
from sage_motzkin.bfile.numbers import IN_PARENTHESES

#: What may stand before the terms on a line: an A-number, or a name and a colon or an equals sign.
_LABEL = re.compile(r"A[0-9]{6,7}\s*[:=]?|[A-Za-z][^:=]*(:=|:|=)")
#: What spreadsheets write for a missing value; it must not pass for a comment or a title.
_MISSING = re.compile(r"(?i)nan|-?inf(inity)?|n/?a")
#: An index that is given a value, as in a(0) = 1, a[0] := 1, a_0 = 1, 0 -> 1 and "0": 1.
_KEY = re.compile(
    r"""(?<![\w.+/-])(?:(?P<name>[A-Za-z][A-Za-z0-9]*+)(?:_?[(\[{]\s*|_)|n\s*=\s*)?["']?"""
    r"""(?P<index>-?[0-9]++)["']?\s*+(?(name)[)\]}]?\s*+)(?::=|->|→|=>|==?|:)"""
)
_ASSIGNMENT = re.compile(_KEY.pattern + r"""\s*["']?(?P<term>[-+]?[0-9][0-9./eE+]*)["']?""")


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
            if line.fields or re.search(r"[\[\]{}()]", line.text):
                data.append(line)
    return data


def _assignments(line: Line) -> list[re.Match[str]]:
    """Return the assignments on a line, if it holds nothing else but the name of their list."""
    if not any(sign in line.text for sign in ":=>→"):
        return []
    text = re.sub(r"^\w+\s*=\s*(?=[\[{])", "", line.text)
    return [] if line.holding(_ASSIGNMENT.sub("", text)).fields else [*_ASSIGNMENT.finditer(text)]


def assigned_pairs(lines: list[Line]) -> list[Line]:
    """Return a row for each index that is given a value, and no rows for other text."""
    found = [_assignments(line) for line in lines]
    start = next((i for i, matches in enumerate(found) if matches), None)
    if start is None:
        return []
    rest = [line for line, matches in zip(lines, found) if line.fields and not matches]
    opening = next((line.fields[0] for line in rest if is_integer(line.fields[0])), None)
    repeated = opening in found[start][0].group("index", "term")
    if repeated and all(map(is_title, lines[: start + 1])) and sum(map(bool, found)) == 1:
        return []  # the initial values of a formula, in a title over all the terms
    rows: list[Line] = []
    names = set()
    for line, matches in zip(lines, found):
        if line.fields and not matches and (rows or not is_title(line) or _KEY.match(line.text)):
            raise line.error("expected an index and its term, as in a(0) = 1, like the other lines")
        for match in matches:
            names.add(match["name"])
            if len(names) > 1:
                raise line.error(SECOND_SEQUENCE)
            rows.append(line.holding(f"({match['index']}, {match['term']})"))
    if len(rows) == 1 and re.fullmatch(r"[0-9]+:[0-9]+", lines[start].text):
        raise lines[start].error("this may be a range, or an index and a term; write the terms out")
    return rows
