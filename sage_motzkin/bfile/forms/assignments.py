"""Terms that are given one by one, as in ``a(0) = 1`` or ``{0: 1, 1: 1}``."""

import re

from sage_motzkin.bfile.labels import is_title
from sage_motzkin.bfile.lines import SECOND_SEQUENCE, Line, is_integer
from sage_motzkin.bfile.table import Table, pair_table

#: An index that is given a value, as in a(0) = 1, a[0] := 1, a_0 = 1, 0 -> 1 and "0": 1.
_KEY = re.compile(
    r"""(?<![\w.+/-])(?:(?P<name>[A-Za-z][A-Za-z0-9]*+)(?:_?[(\[{]\s*|_)|n\s*=\s*)?["']?"""
    r"""(?P<index>-?[0-9]++)["']?\s*+(?(name)[)\]}]?\s*+)(?::=|->|→|=>|==?|:)"""
)
_ASSIGNMENT = re.compile(_KEY.pattern + r"""\s*["']?(?P<term>[-+]?[0-9][0-9./eE+]*)["']?""")


def _assignments(line: Line) -> list[re.Match[str]]:
    """Return the assignments on a line, if it holds nothing else but the name of their list."""
    if not any(sign in line.text for sign in ":=>→"):
        return []
    text = re.sub(r"^\w+\s*=\s*(?=[\[{])", "", line.text)
    return [] if line.holding(_ASSIGNMENT.sub("", text)).fields else [*_ASSIGNMENT.finditer(text)]


def assigned_terms(lines: list[Line]) -> Table | None:
    """Return a table with a row for each index that is given a value."""
    found = [_assignments(line) for line in lines]
    start = next((i for i, matches in enumerate(found) if matches), None)
    if start is None:
        return None
    # A title may state a first term, as in a(0) = 1, which the list under it then repeats.
    rest = [line for line, matches in zip(lines, found) if line.fields and not matches]
    opening = next((line.fields[0] for line in rest if is_integer(line.fields[0])), None)
    repeated = opening in found[start][0].group("index", "term")
    if repeated and all(map(is_title, lines[: start + 1])) and sum(map(bool, found)) == 1:
        return None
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
    return pair_table(rows)
