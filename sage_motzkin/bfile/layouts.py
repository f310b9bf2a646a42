"""From lines of numbers to terms: as pairs of an index and a term, or as one list."""

import re

from sage.structure.element import RingElement

from sage_motzkin.bfile.lines import Line
from sage_motzkin.bfile.numbers import (
    Numbered,
    check_index,
    counts_up,
    may_be_indices,
    number,
    read_as_list,
    two_readings,
)

_BRACKET = re.compile(r"[\[\]{}()]")
#: What may part one pair from the next where brackets do not, from the strongest down.
_BETWEEN_PAIRS = [re.compile(";"), re.compile(","), re.compile(r"(?<=[0-9])\s+(?=[-+0-9])")]
_GROUPED = re.compile(r"(?<![0-9./])-?[1-9][0-9]{0,2}(?:[^\S\t][0-9]{3}|,[0-9]{3})++(?![0-9])")
_NO_BREAK = re.compile(r"(?<![0-9])[0-9]{1,3}(?:[\u00a0\u2009\u202f][0-9]{3})++(?![0-9])")
_PADDED = re.compile(r"[\s,]0")


def table_terms(rows: list[Line]) -> Numbered:
    """Return the second column, after checking the first."""
    if all(_GROUPED.fullmatch(row.text.strip('",; \t')) for row in rows):
        for row in rows:
            if len(row.fields) == 2 and (_PADDED.search(row.text) or row.text.startswith('"')):
                index, term = (number(word, row) for word in row.fields)
                raise two_readings(
                    row, row.text.strip('",; \t'), f"the index {index} and the term {term}"
                )
    terms, last = [], None
    for row in rows:
        numbers = [number(word, row) for word in row.fields]
        if len(numbers) != 2:
            raise row.error(
                f"expected 2 fields, an index and a term, and found {len(numbers)}; "
                "write each term whole, with no thousands separators, "
                "and name any other columns in a header"
            )
        check_index(numbers[0], last, row)
        last = numbers[0]
        terms.append(numbers[1])
    return Numbered(terms, number(rows[0].fields[0], rows[0]) if rows else None)


def list_terms(lines: list[Line]) -> list[RingElement]:
    """Return all the fields."""
    return [number(word, line) for line in lines for word in line.fields]


def _check_digit_groups(lines: list[Line]) -> None:
    """Raise if a comma or a space in a list may be a thousands separator."""
    all_padded = bool(re.match(r"0[0-9]", lines[0].fields[0]))
    column = [len(line.fields) for line in lines[:2]] == [1, 1]
    has_commas = any("," in line.text for line in lines)
    for line in lines:
        if len(line.fields) < 2:
            continue
        if has_commas and (joined := _NO_BREAK.search(line.text)):
            raise two_readings(line, joined[0], f"the terms {', '.join(joined[0].split())}")
        if column and not _BRACKET.search(line.text):
            raise line.error("a column has one term on each line; remove any thousands separators")
        for found in [] if all_padded else _GROUPED.finditer(line.text):
            if _PADDED.search(found[0]):
                parts = line.holding(found[0]).fields[:10]
                apart = ", ".join(str(number(part, line)) for part in parts)
                raise two_readings(line, found[0], f"the terms {apart}")
        gaps = re.findall(r'(?<=[0-9])([\s,;"]+)(?=([-+]?[0-9]+))', line.text)
        if len({gap for gap, _ in gaps}) > 1 and any(
            re.fullmatch(r"[^\t;][0-9]{3}", gap + digits) for gap, digits in gaps
        ):
            raise line.error("a comma or space may group digits here; use one separator throughout")


def _check_no_index_rows(rows: list[Line]) -> None:
    """Raise if every other row of a list counts up, as the indices over or under the terms would."""
    if len(rows) < 2 or any(row.text.endswith(",") for row in rows[:2]):
        return
    for first in (0, 1):
        indices = [word for row in rows[first::2] for word in row.fields]
        others = [word for row in rows[1 - first :: 2] for word in row.fields]
        is_long = min(len(row.fields) for row in rows[:2]) > 3
        if is_long and counts_up(indices) and not counts_up(rows[0].fields + rows[1].fields[:1]):
            raise rows[first].error(
                f"this wide table may be one list, or have here the indices of the terms "
                f"{', '.join(others[:4])}, ...; remove the rows of indices, or end each line with a comma"
            )


def _check_no_lone_number(rows: list[Line]) -> None:
    """Raise if one number stands over a list, as a count does on a page of the OEIS."""
    sizes = [len(row.fields) for row in rows[:3]]
    if len(rows) < 2 or sizes[0] > 1 or sizes[1] < 5 or rows[0].text[-1] in ",;":
        return
    if (
        len(rows) == 2 or rows[1].text.endswith(",") or sizes[2] <= sizes[1]
    ):  # else it is a triangle
        raise rows[0].error(
            f"{rows[0].fields[0][:40]} may be the first term, or a count or a label of the list below; "
            "put a comma after it, or remove it"
        )


def _check_not_wide(rows: list[Line]) -> None:
    """Raise if the first row or column of a table with no header looks like indices."""
    width = len(rows[0].fields)
    if len(rows) < 2 or width < 3:
        return
    if all(len(row.fields) == width for row in rows):
        top = rows[0].fields
        across = len(rows) == 2 and counts_up(top) and not counts_up(top + rows[1].fields[:1])
        if across or (len(rows) > 2 and counts_up([row.fields[0] for row in rows])):
            raise rows[0].error(
                "this is a wide table; keep two columns, the index and the term, "
                "or name them n and a(n) in a header"
            )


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


def _is_table(lines: list[Line]) -> bool:
    """Return whether the lines are meant as pairs of an index and a term."""
    first = lines[0]
    if len(lines) == 1:
        return len(first.fields) == 2 and first.text.split() == first.fields
    if first.text.endswith(",") and (", " in first.text or not lines[-1].text.endswith(",")):
        return False  # a list that goes on, not a CSV with an empty last column
    return len(first.fields) == 2 or _mostly_pairs(lines)


def terms_by_layout(lines: list[Line]) -> Numbered:
    """Return the terms in lines that have no header."""
    filled = [line for line in lines if line.fields]
    if not filled:
        return Numbered([])
    text = " ".join(line.text for line in lines)
    for line in filled:
        if re.match(r"\[,[0-9]+\]|\[[0-9]+,\]\s+-?[0-9]", line.text):
            raise line.error("this is a matrix with its labels; print the terms as one vector")
    bracketed = bool(_BRACKET.match(text.lstrip()))
    if bracketed:
        groups = _split(lines, _BRACKET)
        if _mostly_pairs(groups) and (len(groups) > 1 or re.match(r"(\s*[\[{(]){2}", text)):
            return table_terms([group.holding(f"({group.text})") for group in groups])
        _check_not_wide(groups)
    # Within one pair of brackets, commas at the ends of lines make one list.
    if _is_table(filled) and not (bracketed and len(groups) == 1 and filled[0].text[-1] == ","):
        return table_terms(filled)
    terms = list_terms(filled)
    if not bracketed:
        _check_no_index_rows(filled)
        _check_no_lone_number(filled)
    _check_not_wide(filled)
    _check_digit_groups(filled)
    for separator in _BETWEEN_PAIRS:
        if not separator.search(text):
            continue
        first = separator.split(text, maxsplit=1)[0]
        if len(filled[0].holding(first).fields) > 1:
            rows = _split(filled, separator)
            damaged = _mostly_pairs(rows) and counts_up([row.fields[0] for row in rows[:3]])
            is_paired = len(rows) > 1 and all(len(row.fields) == 2 for row in rows)
            if (
                is_paired
                and separator.pattern == ";"
                and not damaged
                and not may_be_indices([row.fields[0] for row in rows])
            ):
                read_as_list(rows[0], "pairs of an index and a term")
            elif is_paired or (len(rows) > 1 and damaged):
                return table_terms(rows)
            if separator.pattern == ";":
                _check_not_wide(rows)
    return Numbered(terms)
