"""From a table to its terms: which column holds them, and whether their indices are in order."""

import re

from sage.structure.element import RingElement

from sage_motzkin.bfile.lines import Line
from sage_motzkin.bfile.numbers import (
    Numbered,
    check_index,
    counts_up,
    is_number,
    mostly_counts_up,
    number,
    wrong_steps,
)
from sage_motzkin.bfile.table import (
    A_OF_N,
    INDEX_NAME,
    NOTE_NAME,
    SIZE_NAME,
    TERM_NAMES,
    Table,
    several_sequences,
)


def _named_as_terms(table: Table) -> list[int]:
    """Return the columns with the surest kind of name for terms that the table has."""
    for pattern in TERM_NAMES:
        if columns := table.named(pattern):
            return columns
    return []


def _terms_come_first(table: Table, left: int, right: int) -> bool:
    """Return whether two columns of numbers, neither named as the index, are term and index."""
    left_is_named = _named_as_terms(table) == [left]
    if left_is_named and (table.named(A_OF_N) or counts_up(table.column(right))):
        return True
    return table.named(SIZE_NAME) == [right] and not counts_up(table.column(left))


def _likely_columns(table: Table) -> tuple[list[int], list[int]]:
    """Return the columns of the indices, and all columns that may hold the terms."""
    if len(table.names) == 1:
        return [], [0]
    indices, named = table.named(INDEX_NAME), _named_as_terms(table)
    data, numeric = table.data_columns(), table.numeric_columns()
    if len(indices) == 2 and not data:  # in "n,m" the second letter names the terms
        return indices[:1], indices[1:]
    if indices:
        with_a_name = [i for i in numeric if table.names[i]]  # a data frame's row numbers have none
        return indices, named or with_a_name or numeric or data
    if len(numeric) == 2:
        left, right = numeric
        return ([right], [left]) if _terms_come_first(table, left, right) else ([left], [right])
    counting = [i for i in numeric if counts_up(table.column(i))]
    if len(numeric) == 1:
        beside = named or [i for i in data if i not in numeric]
        if counting and beside and beside != numeric:
            return counting, beside  # indices alone, so that the terms are reported as missing
        return [], named or numeric
    indices = [i for i in counting if i not in named][:1]
    return indices, named if named and indices else numeric


def _holds_indices(table: Table, column: int, term: int) -> bool:
    """Return whether a column that was taken for the indices is meant so, even if it has gaps."""
    name, cells = table.names[column], table.column(column)
    if not name or INDEX_NAME.fullmatch(name) or SIZE_NAME.fullmatch(name):
        return True
    if mostly_counts_up(cells):
        return True
    # A few rows with one gap prove nothing, so names such as "x,y" or "year,count" decide.
    return wrong_steps(cells) == 1 and (len(name) == 1 or _named_as_terms(table) == [term])


def _check_one_sequence(table: Table, header: Line, indices: list[int], terms: list[int]) -> None:
    """Raise if several columns may hold the terms, among them any that was taken for indices."""
    true_indices = [i for i in indices if _holds_indices(table, i, terms[0])]
    columns = sorted({*terms, *indices}.difference(true_indices))
    names = [table.names[i] for i in columns]
    if len(names) == 2 and table.named(INDEX_NAME):
        raise header.error(
            f"the terms may be the column {names[0]!r} or the column {names[1]!r}; "
            "name one column a(n), and the indices n"
        )
    if len(names) > 1:
        raise several_sequences(header, names)


def _check_row(table: Table, line: Line, cells: list[str], term: int, before_notes: bool) -> None:
    """Raise if the cells of a row may not stand under their names."""
    width = len(table.names)
    if term >= len(cells) or not cells[term]:
        raise line.error(
            f"the term under {table.names[term]!r} is missing; fill it in or drop the row"
        )
    # A last note may hold the delimiter, or be left out.
    if any(cells[width:]) and not (before_notes and not is_number(cells[width - 1])):
        raise line.error(
            f"the header names {width} columns, and this row has {len(cells)}; "
            "write each term whole, with no thousands separators"
        )
    if table.delimiter == " " and len(cells) < (width - 1 if before_notes else width):
        raise line.error("a cell is missing, so the term is in doubt; fill it in")
    if before_notes:
        pair = table.delimiter.join(cells[term : term + 2])
        if re.fullmatch(r"-?[1-9][0-9]{0,2}[, ][0-9]{3}", pair) and pair in line.text:
            raise line.error(
                f"{pair!r} may be one term, or the term {cells[term]} and a note; "
                "remove the thousands separator, or put the note in quotes"
            )


def _check_rows_fit_header(table: Table, indices: list[int], term: int) -> None:
    """Raise if a row lacks its index or its term, or if its cells may have slipped."""
    following = term + 1
    before_notes = following < len(table.names) and (
        following in table.named(NOTE_NAME) or not all(map(is_number, table.column(following)))
    )
    for line, cells in table.rows:
        _check_row(table, line, cells, term, before_notes)
        if any(i >= len(cells) or not cells[i] for i in indices):
            raise line.error("the index is missing; fill it in or drop the row")


def _numbers(table: Table, column: int) -> list[RingElement]:
    """Return the numbers in a column."""
    return [number(cells[column], line) for line, cells in table.rows]


def _check_order(table: Table, indices: list[list[RingElement]]) -> None:
    """Raise unless one column of indices counts up, or two run through a triangle by rows."""
    places = [list(place) for place in zip(*indices)]
    for (line, _), last, place in zip(table.rows[1:], places, places[1:]):
        if len(place) == 1:
            check_index(place[0], last[0], line)
            continue
        next_in_row, next_row = [last[0], last[1] + 1], [last[0] + 1, places[0][1]]
        if place not in (next_in_row, next_row):
            raise line.error(f"the place {place} follows {last}; list a triangle by rows, whole")


def terms_in(table: Table) -> Numbered:
    r"""
    Return the terms of a table, with their first index.

    EXAMPLES::

        sage: from sage_motzkin.bfile.term_column import terms_in
        sage: from sage_motzkin.bfile.lines import split_lines
        sage: from sage_motzkin.bfile.table import pair_table
        sage: terms_in(pair_table(split_lines("3 5\n4 14")))
        Numbered(terms=[5, 14], first_index=3)
    """
    if not table.rows:
        return Numbered([])
    index_columns, term_columns = _likely_columns(table)
    term = term_columns[0]
    if table.header is not None:
        _check_one_sequence(table, table.header, index_columns, term_columns)
        _check_rows_fit_header(table, index_columns, term)
    indices = [_numbers(table, i) for i in index_columns]
    terms = _numbers(table, term)
    if not all(counts_up(table.column(i)) for i in index_columns):
        _check_order(table, indices)
    return Numbered(terms, indices[0][0] if indices else table.first_index)
