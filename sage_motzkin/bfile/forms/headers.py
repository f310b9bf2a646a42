"""Tables with a header: CSV, Markdown, a data frame, or two named rows."""

import re

from sage_motzkin.bfile.forms.doubts import (
    check_not_only_indices,
    check_one_named_column,
    check_title_names_no_columns,
)
from sage_motzkin.bfile.labels import is_title
from sage_motzkin.bfile.lines import Line
from sage_motzkin.bfile.numbers import counts_up, is_number
from sage_motzkin.bfile.table import A_OF_N, INDEX_NAME, NOTE_NAME, TERM_NAMES, Table

_QUOTED = re.compile(r'"(?:[^"]|"")*+"')


def _cells(line: Line, delimiter: str) -> list[str]:
    """Return the cells of a line; one without the delimiter is cut at any separator."""
    text = line.text
    if delimiter == " ":
        cells = text.split()
    elif delimiter not in text:
        cells = re.findall(r'"[^"]*"|[^\s,;|]+', text)
    elif '"' in text:
        cell = rf"( *+{_QUOTED.pattern} *+|[^{delimiter}]*+){re.escape(delimiter)}"
        cells = re.findall(cell, text + delimiter)
    else:
        cells = text.split(delimiter)
    if delimiter == "|" and text.startswith("|"):  # the left border of a Markdown table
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


def _is_usual(name: str) -> bool:
    """Return whether ``name`` is a usual name of a column."""
    return any(pattern.fullmatch(name) for pattern in (INDEX_NAME, NOTE_NAME, *TERM_NAMES))


def _find_header(lines: list[Line]) -> int | None:
    """Return the place of the line before the numbers that has the most usual names."""
    place, best_share, only_titles = None, 0.0, True
    for i, line in enumerate(lines):
        if line.fields and is_number(line.fields[0]):
            break
        names, _ = _names(line)
        if len(names) > 1 and any(map(str.isalpha, line.text)) and not any(map(is_number, names)):
            share = sum(map(_is_usual, names)) / len(names)
            # What stands above the header is dropped, so it must be words, or the header certain.
            if share >= best_share and (only_titles or share == 1):
                place, best_share = i, share
        only_titles = only_titles and is_title(line)
    return place


def _body(lines: list[Line]) -> list[Line]:
    """Return the rows from the first with a digit on, with each quoted note on one line."""
    rows: list[list[Line]] = []
    in_quotes = False
    for line in lines:
        odd_quotes = line.text.count('"') % 2 == 1
        if in_quotes:
            rows[-1].append(line)
            in_quotes = not odd_quotes
        elif line.fields:
            rows.append([line])
            in_quotes = odd_quotes and bool(re.search(r'(^|[,;\t])"[^"]*$', line.text))
    if in_quotes:
        raise rows[-1][0].error("a quotation mark is not closed; close it or remove it")
    body = [row[0].holding(" ".join(x.text for x in row)) if row[1:] else row[0] for row in rows]
    first = next((i for i, line in enumerate(body) if re.search("[0-9]", line.text)), len(body))
    return body[first:]


def _field(body: list[Line], i: int) -> list[str]:
    """Return field ``i`` of each row."""
    return [line.fields[i] for line in body]


def _delimiter_of_rows(body: list[Line]) -> str:
    """Return what parts the cells under a header that has only spaces."""
    own = re.match(r'[-+0-9" ]*([\t|;,])', body[0].text)
    return own[1] if own and all(own[1] in line.text for line in body) else " "


def _is_pairs(names: list[str], body: list[Line]) -> bool:
    """Return whether the header has two names, and each row two fields that end in a number."""
    return len(names) == 2 and all(len(x.fields) == 2 and is_number(x.fields[1]) for x in body)


def _rows_speak_for_themselves(names: list[str], body: list[Line]) -> bool:
    """Return whether rows that lack the header's delimiter are a list, or indices and terms."""
    is_numbered = counts_up(_field(body, 0))
    if all(len(line.fields) == 1 for line in body):
        return not is_numbered
    return is_numbered and _is_pairs(names, body) and not counts_up(_field(body, 1))


def _with_row_numbers(table: Table) -> Table:
    """Return the table with a nameless first column, if a data frame printed its row numbers."""
    is_one_wider = all(len(cells) == len(table.names) + 1 for _, cells in table.rows)
    if is_one_wider and len(table.rows) > 1 and counts_up(table.column(0)):
        shifted = table._replace(names=["", *table.names])
        if any(counts_up(shifted.column(i)) for i in shifted.named(INDEX_NAME)):
            return shifted
    return table


def _table_under(header: Line, body: list[Line]) -> Table | None:
    """Return the rows cut into cells, or ``None`` if they are better read without the header."""
    names, delimiter = _names(header)
    names_index = any(map(INDEX_NAME.fullmatch, names))
    if not body or re.match(r"[\[{(]", body[0].text):
        return None
    if delimiter == " ":
        if not (names_index or all(map(_is_usual, names))):
            return None  # a sentence
        delimiter = _delimiter_of_rows(body)
    lacks_delimiter = len(body) > 2 and not any(delimiter in line.text for line in body)
    if lacks_delimiter and _rows_speak_for_themselves(names, body):
        return None
    if _is_pairs(names, body):
        if names_index and not any("(" in line.text for line in body):
            return Table(names, [(line, line.fields) for line in body], header, delimiter)
        if not any(map(A_OF_N.fullmatch, names)) and counts_up(_field(body, 0)):
            return None  # the header adds nothing
    table = Table(names, [(line, _cells(line, delimiter)) for line in body], header, delimiter)
    return _with_row_numbers(table) if delimiter == " " else table


def _header_is_a_title(table: Table) -> bool:
    """Return whether the names of a table are only words that happen to hold a delimiter."""
    indices, notes = table.named(INDEX_NAME), table.named(NOTE_NAME)
    width = len(table.names)
    first_line, first_cells = table.rows[0]
    is_one_long_row = len(table.rows) == 1 and len(first_line.fields) > width + 1
    if is_one_long_row and all(map(is_number, first_line.fields[-4:])):
        return True
    if indices:
        has_terms = len(indices) == 2 or bool(table.data_columns())
    else:
        has_terms = bool(table.numeric_columns())
    if not has_terms:
        return True
    if (indices or notes) and all(_is_usual(name) for name in table.names if name):
        return False
    if table.delimiter == " ":
        widest = max(len(cells) for _, cells in table.rows)
        return not indices or widest < width - len(notes)
    fits = len(first_cells) == width or not all(first_cells[:width])
    return not indices and (len(table.rows) < 2 or not (fits or notes))


def headed_table(lines: list[Line]) -> Table | None:
    """Return the table under the likeliest header, if one stands before the numbers."""
    check_not_only_indices(lines)
    check_one_named_column(lines)
    place = _find_header(lines)
    if place is None:
        return None
    header, body = lines[place], _body(lines[place + 1 :])
    table = _table_under(header, body)
    if table is not None and not _header_is_a_title(table):
        return table
    check_title_names_no_columns(header, body)
    return None


def two_named_rows(lines: list[Line]) -> Table | None:
    """Return a table whose two rows are the indices and the terms, turned upright."""
    lines = [line for line in lines if line.fields and not re.fullmatch(r"[-|: ]+", line.text)]
    if len(lines) < 2 or not all(map(is_title, lines[:-2])):
        return None
    top, bottom = (re.findall(r'[^\s,;|:="]+', line.text) for line in lines[-2:])
    if len(top) < 3 or not (INDEX_NAME.fullmatch(top[0]) and counts_up(top[1:])):
        return None
    if len(top) != len(bottom) or is_number(bottom[0]):
        raise lines[-1].error("expected a name, and then one term under each index")
    return Table(["n", "a(n)"], [(lines[-1], [n, term]) for n, term in zip(top[1:], bottom[1:])])
