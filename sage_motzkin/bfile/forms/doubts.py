"""Numbers that have two readings; each check raises with both of them."""

import re
from itertools import pairwise

from sage_motzkin.bfile.lines import BRACKET, Line
from sage_motzkin.bfile.numbers import (
    counts_up,
    is_number,
    mostly_counts_up,
    number,
    read_as_list,
    wrong_steps,
)
from sage_motzkin.bfile.table import INDEX_NAME, TERM_NAMES, several_sequences

#: Digits in groups of three, as in 1,430 or 1 430.
_GROUPED = re.compile(r"(?<![0-9./])-?[1-9][0-9]{0,2}(?:[^\S\t][0-9]{3}|,[0-9]{3})++(?![0-9])")
_GROUPED_BY_NO_BREAK = re.compile(
    r"(?<![0-9])[0-9]{1,3}(?:[\u00a0\u2009\u202f][0-9]{3})++(?![0-9])"
)
_LEADING_ZERO = re.compile(r"[\s,]0")
#: A line with one of these words or signs is a title, and its words do not name columns.
_SIGN_OF_TITLE = re.compile(
    r"(?i)\b(?:the|an?|of|for|from|by|in|with|and|is|are|my|first|numbers?|sequences?|terms|values"
    r"|coefficients|paths|triangle|table|array|matrix|square|rows?|list|data|output|results?|oeis)"
    r"(?:\s|$)|[:.=]$|^[%/]|'s\b"
)
#: Fewer numbers than this in a row may count up, or stand under one number, by chance.
SHORTEST_ROW_OF_INDICES, SHORTEST_COUNTED_LIST = 4, 5


def _grouped_or_apart(line: Line, grouped: str, apart: str) -> ValueError:
    """Return the error for digits that may be one number or several."""
    whole = re.sub(r"[^-0-9]", "", grouped)
    return line.error(
        f"{grouped[:40]!r} may be the one term {whole[:40]}, or {apart}; "
        "remove the thousands separators, or else the leading zeros"
    )


def check_pairs_are_not_grouped(rows: list[Line]) -> None:
    """Raise if each row may be one number such as 2,048, and a zero or a quote suggests it."""
    if not all(_GROUPED.fullmatch(row.text.strip('",; \t')) for row in rows):
        return
    for row in rows:
        if len(row.fields) == 2 and (_LEADING_ZERO.search(row.text) or row.text.startswith('"')):
            index, term = (number(word, row) for word in row.fields)
            apart = f"the index {index} and the term {term}"
            raise _grouped_or_apart(row, row.text.strip('",; \t'), apart)


def check_list_is_not_grouped(lines: list[Line]) -> None:
    """Raise if a comma or a space in a list may be a thousands separator."""
    all_padded = bool(re.match(r"0[0-9]", lines[0].fields[0]))
    is_column = [len(line.fields) for line in lines[:2]] == [1, 1]
    has_commas = any("," in line.text for line in lines)
    for line in lines:
        if len(line.fields) < 2:
            continue
        if has_commas and (joined := _GROUPED_BY_NO_BREAK.search(line.text)):
            raise _grouped_or_apart(line, joined[0], f"the terms {', '.join(joined[0].split())}")
        if is_column and not BRACKET.search(line.text):
            raise line.error("a column has one term on each line; remove any thousands separators")
        for found in [] if all_padded else _GROUPED.finditer(line.text):
            if _LEADING_ZERO.search(found[0]):
                parts = line.holding(found[0]).fields[:10]
                apart = ", ".join(str(number(part, line)) for part in parts)
                raise _grouped_or_apart(line, found[0], f"the terms {apart}")
        gaps = re.findall(r'(?<=[0-9])([\s,;"]+)(?=([-+]?[0-9]+))', line.text)
        gaps_differ = len({gap for gap, _ in gaps}) > 1
        if gaps_differ and any(re.fullmatch(r"[^\t;][0-9]{3}", gap + rest) for gap, rest in gaps):
            raise line.error("a comma or space may group digits here; use one separator throughout")


def check_no_rows_of_indices(rows: list[Line]) -> None:
    """Raise if every other row of a list counts up, as indices over or under the terms would."""
    if len(rows) < 2 or any(row.text.endswith(",") for row in rows[:2]):
        return
    top, second = rows[0].fields, rows[1].fields
    if min(len(top), len(second)) < SHORTEST_ROW_OF_INDICES or counts_up(top + second[:1]):
        return
    # Indices and terms alternate by rows, or one row of indices stands over wrapped terms.
    splits = [(rows[::2], rows[1::2]), (rows[1::2], rows[::2])] if len(rows) % 2 == 0 else []
    if abs(sum(len(row.fields) for row in rows[1:]) - len(top)) <= 1:
        splits.append((rows[:1], rows[1:]))
    for indices, terms in splits:
        if counts_up([word for row in indices for word in row.fields]):
            raise indices[0].error(
                "this wide table may be one list, or have here the indices of the terms "
                f"{', '.join(terms[0].fields[:4])}, ...; "
                "remove the rows of indices, or put the list on one line"
            )


def check_no_lone_number(rows: list[Line]) -> None:
    """Raise if one number stands over a list, as a count does on a page of the OEIS."""
    if len(rows) < 2 or len(rows[0].fields) > 1 or rows[0].text[-1] in ",;":
        return
    top, second = rows[:2]
    rows_grow = len(rows) > 2 and len(rows[2].fields) > len(second.fields)
    is_triangle = rows_grow and not second.text.endswith(",")
    if len(second.fields) >= SHORTEST_COUNTED_LIST and not is_triangle:
        raise top.error(
            f"{top.fields[0][:40]} may be the first term, or a count or a label of the list below; "
            "put a comma after it, or remove it"
        )


def check_not_wide(rows: list[Line]) -> None:
    """Raise if the first row or column of a table with no header looks like indices."""
    top = rows[0].fields
    if len(rows) < 2 or len(top) < 3 or any(len(row.fields) != len(top) for row in rows):
        return
    if len(rows) == 2:
        has_indices = counts_up(top) and not counts_up(top + rows[1].fields[:1])
    else:
        has_indices = counts_up([row.fields[0] for row in rows])
    if has_indices:
        raise rows[0].error(
            "this is a wide table; keep two columns, the index and the term, "
            "or name them n and a(n) in a header"
        )


def check_not_only_indices(lines: list[Line]) -> None:
    """Raise if one column counts up, and its name or an empty column makes it look like indices."""
    if any(len(line.fields) > 1 for line in lines):
        return
    rows = [line for line in lines if line.fields and is_number(line.fields[0])]
    if len(rows) < 3 or not counts_up([row.fields[0] for row in rows]):
        return
    has_empty_column = all(row.text[-1] in ",;" for row in rows)
    if has_empty_column and rows[0] == lines[0] and rows[0].fields != ["0"]:
        read_as_list(rows[0], "indices whose terms are missing")
    elif has_empty_column or INDEX_NAME.fullmatch("".join(lines[0].fields)):
        raise rows[0].error(
            "these may be the terms, or indices whose terms are missing; "
            "add the terms, or write the list on one line"
        )


def check_one_named_column(lines: list[Line]) -> None:
    """Raise if a header names the terms alone, over rows that may be pairs or grouped digits."""
    rows = [line for line in lines[1:] if line.fields]
    if not rows or not any(pattern.fullmatch(lines[0].text) for pattern in TERM_NAMES):
        return
    if INDEX_NAME.fullmatch(lines[0].fields[0]):  # as in "n a(n)"
        return
    if all(re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", row.text) for row in rows):
        index, term = map(int, rows[0].fields)
        raise rows[0].error(
            f"{rows[0].text!r} may be the one term {1000 * index + term}, or the index {index} and "
            f"the term {term}; remove the thousands separators, or name both columns"
        )


def _names_of_columns(header: Line) -> list[str]:
    """Return the names of columns in a line, or an empty list if the line reads as a title."""
    aligned_names = re.split(" {2,}", header.text)
    if len(aligned_names) > 1:
        return aligned_names
    if _SIGN_OF_TITLE.search(header.text):
        return []
    return [name.strip('"') for name in re.findall(r"[^\s,;|]+", header.text)]


def _is_wrapped_list(rows: list[Line]) -> bool:
    """Return whether the numbers grow in absolute value along the rows, after the first row."""
    sizes = [abs(number(word, row)) for row in rows for word in row.fields]
    last_of_first_row = len(rows[0].fields) - 1
    return all(first < second for first, second in pairwise(sizes[last_of_first_row:]))


def check_title_names_no_columns(header: Line, rows: list[Line]) -> None:
    """Raise if a line that could pass for a title has one name for each column of terms."""
    names = _names_of_columns(header)
    if len(names) < 2 or len(rows) < 3 or BRACKET.search(rows[0].text):
        return
    width = len(rows[0].fields)
    if len(names) not in (width - 1, width) or any(len(row.fields) != width for row in rows):
        return
    if rows[0].text.endswith(",") and not rows[-1].text.endswith(","):
        return  # The commas join the rows into one list.
    first_column = [row.fields[0] for row in rows]
    if width == 2 and (mostly_counts_up(first_column) or wrong_steps(first_column) == 1):
        return  # The rows are indices and terms, and any gap is reported later.
    if not all(is_number(word) for row in rows for word in row.fields):
        return
    if counts_up(first_column):  # A data frame prints no name above its row numbers.
        raise several_sequences(header, names[1 - width :])
    if len(names) == width and (width == 2 or not _is_wrapped_list(rows)):
        raise several_sequences(header, names)
