"""Numbers with no header: pairs of an index and a term, or else one list."""

import re

from sage_motzkin.bfile.forms import doubts
from sage_motzkin.bfile.labels import without_labels
from sage_motzkin.bfile.lines import BRACKET, Line
from sage_motzkin.bfile.numbers import check_numbers, counts_up, may_be_indices, read_as_list
from sage_motzkin.bfile.table import Table, list_table, pair_table

_SEMICOLON = re.compile(";")
#: What may part one pair from the next where brackets do not, from the strongest down.
_BETWEEN_PAIRS = [_SEMICOLON, re.compile(","), re.compile(r"(?<=[0-9])\s+(?=[-+0-9])")]


def _split(lines: list[Line], separator: re.Pattern[str]) -> list[Line]:
    """Return the parts between separators; a part may run over several lines."""
    parts: list[tuple[Line, list[str]]] = []
    is_open = False
    for line in lines:
        for i, text in enumerate(separator.split(line.text)):
            is_open = is_open and i == 0
            if line.holding(text).fields:
                if not is_open:
                    parts.append((line, []))
                parts[-1][1].append(text)
                is_open = True
    return [line.holding(" ".join(texts)) for line, texts in parts]


def _mostly_pairs(rows: list[Line]) -> bool:
    """Return whether more than half of the rows have two fields."""
    return 2 * sum(len(row.fields) == 2 for row in rows) > len(rows)


def _each_line_is_a_pair(lines: list[Line]) -> bool:
    """Return whether the lines are meant as pairs of an index and a term."""
    first = lines[0]
    if len(lines) == 1:
        return len(first.fields) == 2 and first.text.split() == first.fields
    if first.text.endswith(",") and (", " in first.text or not lines[-1].text.endswith(",")):
        return False  # a list that goes on, not a CSV with an empty last column
    return len(first.fields) == 2 or _mostly_pairs(lines)


def _pairs_within_lines(lines: list[Line], text: str) -> list[Line] | None:
    """Return the pairs of a list such as ``0 1, 1 1, 2 2``, which has two kinds of separator."""
    for separator in _BETWEEN_PAIRS:
        first_part, *rest = separator.split(text, maxsplit=1)
        if not rest or len(lines[0].holding(first_part).fields) < 2:
            continue
        rows = _split(lines, separator)
        if len(rows) < 2:
            continue
        indices = [row.fields[0] for row in rows]
        if _mostly_pairs(rows) and counts_up(indices[:3]):
            return rows  # a damaged pair among them is then reported
        if all(len(row.fields) == 2 for row in rows):
            if separator is not _SEMICOLON or may_be_indices(indices):
                return rows
            read_as_list(rows[0], "pairs of an index and a term")
        if separator is _SEMICOLON:
            doubts.check_not_wide(rows)
    return None


def _table_of_pairs(rows: list[Line]) -> Table:
    """Return the table of the rows, unless each may be one number."""
    doubts.check_pairs_are_not_grouped(rows)
    return pair_table(rows)


def bare_numbers(lines: list[Line]) -> Table:
    """Return the table of lines that have no header."""
    lines = without_labels(lines)
    filled = [line for line in lines if line.fields]
    if not filled:
        return list_table([])
    for line in filled:
        if re.match(r"\[,[0-9]+\]|\[[0-9]+,\]\s+-?[0-9]", line.text):
            raise line.error("this is a matrix with its labels; print the terms as one vector")

    text = " ".join(line.text for line in lines)
    groups = _split(lines, BRACKET) if BRACKET.match(text.lstrip()) else []
    if groups:
        is_nested = len(groups) > 1 or re.match(r"(\s*[\[{(]){2}", text)
        if is_nested and _mostly_pairs(groups):
            return pair_table(groups)
        doubts.check_not_wide(groups)
    is_wrapped_list = len(groups) == 1 and filled[0].text.endswith(",")
    if _each_line_is_a_pair(filled) and not is_wrapped_list:
        return _table_of_pairs(filled)

    check_numbers(filled)
    if not groups:
        doubts.check_no_rows_of_indices(filled)
        doubts.check_no_lone_number(filled)
    doubts.check_not_wide(filled)
    doubts.check_list_is_not_grouped(filled)
    pairs = _pairs_within_lines(filled, text)
    return list_table(filled) if pairs is None else _table_of_pairs(pairs)
