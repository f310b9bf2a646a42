"""Tables whose header says where the terms are."""

import re
from typing import NamedTuple

from sage.structure.element import RingElement

from sage_motzkin.bfile.labels import is_title
from sage_motzkin.bfile.lines import Line
from sage_motzkin.bfile.numbers import (
    Numbered,
    check_index,
    counts_up,
    is_number,
    number,
    read_as_list,
)

_INDEX = re.compile(r"(?i)[nkimj]|(index|idx)( n)?|n \(index\)|offset|position")
#: These name the indices too, unless the other column counts up.
_SIZE = re.compile(r"(?i)length|size|steps|degree|order|rank")
_NOTES = re.compile(r"(?i)(note|comment|remark|source|reference|description)s?")
#: Names for the column of terms, from the surest down.
_TERMS = [
    re.compile(r"(?i)a ?(\(n\)|\[n\]|_n|_\{n\})|an|aₙ"),
    re.compile(r"(?i)\w+(\([nki](, ?[km])?\)|\[n\]|_n)|.* a\(n\)|a\(n\) .*|a[0-9]{6,7}"),
    re.compile(r"(?i)a|terms?|values?|counts?|sequence"),
]
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')


class _Table(NamedTuple):
    """A header and the rows under it, cut into cells."""

    header: Line
    names: list[str]
    delimiter: str
    rows: list[tuple[Line, list[str]]]

    def column(self, i: int) -> list[str]:
        """Return the cells of a column; a row that stops short has an empty one."""
        return [cells[i] if i < len(cells) else "" for _, cells in self.rows]

    def named(self, pattern: re.Pattern[str]) -> list[int]:
        """Return the columns whose names fit the pattern."""
        return [i for i, name in enumerate(self.names) if pattern.fullmatch(name)]


def _cells(line: Line, delimiter: str) -> list[str]:
    """Return the cells of a line; one without the delimiter is cut at any separator."""
    text = line.text
    if delimiter == " " or delimiter not in text:
        cells = re.findall(r'"[^"]*"|[^\s,;|]+', text) if delimiter != " " else text.split()
    elif '"' in text:
        pieces = re.findall(
            rf"( *+{_QUOTED.pattern} *+|[^{delimiter}]*+){re.escape(delimiter)}", text + delimiter
        )
        cells = list(pieces)
    else:
        cells = text.split(delimiter)
    if delimiter == "|" and text.startswith("|"):
        cells = cells[1:]
    return [cell.strip().strip("\"'“”‘’`").strip() for cell in cells]


def _names(line: Line) -> tuple[list[str], str]:
    """Return the names in a header, and what parts them."""
    text = re.sub(r"(\(\w), ?(\w\))", "\\1\0\\2", line.text)  # the comma in T(n,k) parts nothing
    delimiter = next((sign for sign in "\t|;," if sign in _QUOTED.sub("", text)), " ")
    names = [name.replace("\0", ",").strip("*$") for name in _cells(line.holding(text), delimiter)]
    while names and not names[-1]:
        names.pop()
    return names, delimiter


def _is_known(name: str) -> bool:
    """Return whether ``name`` is a usual name of a column."""
    return any(pattern.fullmatch(name) for pattern in (_INDEX, _NOTES, *_TERMS))


def _whole_rows(lines: list[Line]) -> list[Line]:
    """Return the lines that hold something, with each quoted note on one line."""
    rows: list[list[Line]] = []
    in_quotes = False
    for line in lines:
        if in_quotes:
            rows[-1].append(line)
            in_quotes = line.text.count('"') % 2 == 0
        elif line.fields:
            rows.append([line])
            in_quotes = (
                bool(re.search(r'(^|[,;\t])"[^"]*$', line.text)) and line.text.count('"') % 2 == 1
            )
    if in_quotes:
        raise rows[-1][0].error("a quotation mark is not closed; close it or remove it")
    return [row[0].holding(" ".join(x.text for x in row)) if row[1:] else row[0] for row in rows]


def _table(lines: list[Line]) -> _Table | None:
    """Return the table under the likeliest header, if one stands before the numbers."""
    start, best, only_titles = None, 0.0, True
    for i, line in enumerate(lines):
        names, _ = _names(line)
        if line.fields and is_number(line.fields[0]):
            break
        if len(names) > 1 and any(map(str.isalpha, line.text)) and not any(map(is_number, names)):
            known = sum(map(_is_known, names)) / len(names)
            if known >= best and (only_titles or known == 1):
                start, best = i, known
        only_titles = only_titles and is_title(line)
    if start is None:
        return None
    names, delimiter = _names(lines[start])
    body = _whole_rows(lines[start + 1 :])
    first = next((i for i, x in enumerate(body) if re.search("[0-9]", x.text)), None)
    if first is None or re.match(r"[\[{(]", body[first].text):
        return None
    body = body[first:]
    if delimiter == " ":
        if not (any(map(_INDEX.fullmatch, names)) or all(map(_is_known, names))):
            return None
        own = re.match(r'[-+0-9" ]*([\t|;,])', body[0].text)  # the rows may have a delimiter
        delimiter = own[1] if own and all(own[1] in x.text for x in body) else " "
    pairs = len(names) == 2 and all(len(x.fields) == 2 and is_number(x.fields[1]) for x in body)
    # A header that has neither the width nor the delimiter of its rows is only a title.
    if not any(delimiter in x.text for x in body) and len(body) > 2:
        is_numbered = counts_up([x.fields[0] for x in body])
        if all(len(x.fields) == 1 for x in body) and not is_numbered:
            return None
        if pairs and is_numbered and not counts_up([x.fields[1] for x in body]):
            return None
    if pairs and not any("(" in x.text for x in body) and any(map(_INDEX.fullmatch, names)):
        return _Table(lines[start], names, delimiter, [(x, x.fields) for x in body])
    if (
        pairs
        and not any(map(_TERMS[0].fullmatch, names))
        and counts_up([x.fields[0] for x in body])
    ):
        return None  # the header adds nothing
    rows = [(line, _cells(line, delimiter)) for line in body]
    labelled = delimiter == " " and all(len(cells) == len(names) + 1 for _, cells in rows)
    table = _Table(lines[start], names, delimiter, rows)
    if labelled and len(rows) > 1 and counts_up(table.column(0)):
        shifted = table._replace(names=["", *names])  # a data frame prints its row numbers
        if any(counts_up(shifted.column(i)) for i in shifted.named(_INDEX)):
            return shifted
    return table


def _choose(table: _Table) -> tuple[list[int], int] | None:
    """Return the columns of indices and the column of terms, or ``None`` for a mere title."""
    names, rows = table.names, table.rows
    indices, notes = table.named(_INDEX), table.named(_NOTES)
    widths = {len(cells) for _, cells in rows}
    fields = rows[0][0].fields
    if len(rows) == 1 and len(fields) > len(names) + 1 and all(map(is_number, fields[-4:])):
        return None  # one list
    if not all(_is_known(name) for name in names if name) or not (indices or notes):
        if table.delimiter == " " and (not indices or max(widths) < len(names) - len(notes)):
            return None
        top = rows[0][1]
        fits = len(top) == len(names) or not all(top[: len(names)])
        if not indices and (len(rows) < 2 or not (fits or notes)):
            return None
    others = [i for i in range(len(names)) if i not in indices + notes]
    numeric = [i for i in others if any(map(is_number, table.column(i)))]
    if not others and len(indices) == 2:
        return indices[:1], indices[1]
    named = next(filter(None, map(table.named, _TERMS)), [])
    if indices:
        candidates = named or [i for i in numeric if names[i]] or numeric or others
    elif len(numeric) == 2:
        left, right = numeric
        swapped = named == [left] and (table.named(_TERMS[0]) or counts_up(table.column(right)))
        swapped = swapped or (table.named(_SIZE) == [right] and not counts_up(table.column(left)))
        return ([right], left) if swapped else ([left], right)
    elif len(numeric) == 1 and named != numeric and counts_up(table.column(numeric[0])):
        indices, candidates = numeric, named or [i for i in others if i not in numeric] or numeric
        if candidates == numeric:
            indices = []
    elif len(numeric) == 1:
        candidates = numeric if not named or named == numeric else named
    else:
        indices = [i for i in numeric if i not in named and counts_up(table.column(i))][:1]
        candidates = named if named and indices else numeric
    if len(candidates) > 1:
        first, second = (names[i] for i in candidates[:2])
        raise table.header.error(
            f"the terms may be the column {first!r} or the column {second!r}; "
            "name one column a(n), and the indices n"
        )
    return (indices, candidates[0]) if candidates else None


def _check_row(table: _Table, line: Line, cells: list[str], term: int, sparse: bool) -> None:
    """Raise if the cells of a row may not stand under their names."""
    names = table.names
    if term >= len(cells) or not cells[term]:
        raise line.error(f"the term under {names[term]!r} is missing; fill it in or drop the row")
    open_ended = term < len(names) - 1 and sparse
    if any(cells[len(names) :]) and not (open_ended and not is_number(cells[len(names) - 1])):
        raise line.error(
            f"the header names {len(names)} columns, and this row has {len(cells)}; "
            "write each term whole, with no thousands separators"
        )
    if table.delimiter == " " and len(cells) < len(names) - (sparse or names[-1] == ""):
        raise line.error("a cell is missing, so the term is in doubt; fill it in")
    pair = table.delimiter.join(cells[term : term + 2])
    if sparse and re.fullmatch(r"-?[1-9][0-9]{0,2}[, ][0-9]{3}", pair) and pair in line.text:
        raise line.error(
            f"{pair!r} may be one term, or the term {cells[term]} and a note; "
            "remove the thousands separator, or put the note in quotes"
        )


def _follows(index: list[RingElement], last: list[RingElement], start: RingElement) -> bool:
    """Return whether the place ``index`` of a triangle comes next, by rows."""
    return index in ([last[0], last[1] + 1], [last[0] + 1, start])


def _across(lines: list[Line]) -> _Table | None:
    """Return a table whose two rows are the indices and the terms, turned upright."""
    lines = [line for line in lines if line.fields and not re.fullmatch(r"[-|: ]+", line.text)]
    if len(lines) < 2 or not all(map(is_title, lines[:-2])):
        return None
    top, bottom = (re.findall(r'[^\s,;|:="]+', line.text) for line in lines[-2:])
    if len(top) < 3 or not (_INDEX.fullmatch(top[0]) and counts_up(top[1:])):
        return None
    if len(top) != len(bottom) or is_number(bottom[0]):
        raise lines[-1].error("expected a name, and then one term under each index")
    rows = [(lines[-1], [n, term]) for n, term in zip(top[1:], bottom[1:])]
    return _Table(lines[-2], ["n", "a(n)"], ";", rows)


def _check_not_only_indices(lines: list[Line]) -> None:
    """Raise if one column counts up, and its name or an empty column makes it look like indices."""
    if any(len(line.fields) > 1 for line in lines[1:]):
        return
    rows = [line for line in lines if len(line.fields) == 1 and is_number(line.fields[0])]
    if len(rows) < 3 or lines[0].fields[1:] or not counts_up([row.fields[0] for row in rows]):
        return
    is_open = all(row.text[-1] in ",;" for row in rows)
    if is_open and rows[0] == lines[0] and rows[0].fields != ["0"]:
        read_as_list(rows[0], "indices whose terms are missing")
    elif is_open or _INDEX.fullmatch("".join(lines[0].fields)):
        raise rows[0].error(
            "these may be the terms, or indices whose terms are missing; "
            "add the terms, or write the list on one line"
        )


def _check_one_column(lines: list[Line]) -> None:
    """Raise if a header names the terms alone, over rows that may be pairs or grouped digits."""
    rows = [line for line in lines[1:] if line.fields]
    if not rows or not any(pattern.fullmatch(lines[0].text) for pattern in _TERMS):
        return
    if all(re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", row.text) for row in rows):
        index, term = map(int, rows[0].fields)
        raise rows[0].error(
            f"{rows[0].text!r} may be the one term {1000 * index + term}, or the index {index} and "
            f"the term {term}; remove the thousands separators, or name both columns"
        )


def named_column(lines: list[Line]) -> Numbered:
    """Return the column of terms that a header names, and no terms if there is no header."""
    _check_not_only_indices(lines)
    _check_one_column(lines)
    table = _across(lines) or _table(lines)
    if not table or not (chosen := _choose(table)):
        return Numbered([])
    indices, term = chosen
    last_column = len(table.names) - 1
    sparse = term < last_column and (
        term + 1 in table.named(_NOTES) or not all(map(is_number, table.column(term + 1)))
    )
    places: list[list[RingElement]] = []
    terms = []
    for line, cells in table.rows:
        _check_row(table, line, cells, term, sparse)
        if any(i >= len(cells) or not cells[i] for i in indices):
            raise line.error("the index is missing; fill it in or drop the row")
        places.append([number(cells[i], line) for i in indices])
        terms.append(number(cells[term], line))
    found = Numbered(terms, places[0][0] if indices and places else None)
    if len(indices) > 1 and all(counts_up(table.column(i)) for i in indices):
        return found
    for (line, _), last, place in zip(table.rows[1:], places, places[1:]):
        if len(place) == 1:
            check_index(place[0], last[0], line)
        elif place and not _follows(place, last, places[0][1]):
            raise line.error(f"the place {place} follows {last}; list a triangle by rows, whole")
    return found
