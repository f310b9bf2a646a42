"""The table that every form of file becomes, and the usual names of its columns."""

import re
from typing import NamedTuple

from sage.rings.integer import Integer

from sage_motzkin.bfile.lines import Line
from sage_motzkin.bfile.numbers import check_numbers, is_number

INDEX_NAME = re.compile(r"(?i)[nkimj]|(index|idx)( n)?|n \(index\)|offset|position")
#: These name the indices too, unless the other column counts up.
SIZE_NAME = re.compile(r"(?i)length|size|steps|degree|order|rank")
NOTE_NAME = re.compile(r"(?i)(note|comment|remark|source|reference|description)s?")
A_OF_N = re.compile(r"(?i)a ?(\(n\)|\[n\]|_n|_\{n\})|an|aₙ")
#: Names for the column of terms, from the surest down.
TERM_NAMES = [
    A_OF_N,
    re.compile(r"(?i)\w+(\([nki](, ?[km])?\)|\[n\]|_n)|.* a\(n\)|a\(n\) .*|a[0-9]{6,7}"),
    re.compile(r"(?i)a|terms?|values?|counts?|sequence"),
]
#: A message lists at most this many names of columns.
MOST_NAMES_SHOWN = 10


class Table(NamedTuple):
    """Rows of cells under the ``names`` of their columns; each row keeps its line, for errors."""

    names: list[str]
    rows: list[tuple[Line, list[str]]]
    #: The line of the names and what parts the cells, if the names are the file's own.
    header: Line | None = None
    delimiter: str = ""
    #: The index of the first term, if the file states it outside the table.
    first_index: Integer | None = None

    def column(self, i: int) -> list[str]:
        """Return the cells of a column; a row that stops short has an empty one."""
        return [cells[i] if i < len(cells) else "" for _, cells in self.rows]

    def named(self, pattern: re.Pattern[str]) -> list[int]:
        """Return the columns whose names fit the pattern."""
        return [i for i, name in enumerate(self.names) if pattern.fullmatch(name)]

    def data_columns(self) -> list[int]:
        """Return the columns that are named neither as indices nor as notes."""
        taken = self.named(INDEX_NAME) + self.named(NOTE_NAME)
        return [i for i in range(len(self.names)) if i not in taken]

    def numeric_columns(self) -> list[int]:
        """Return the data columns that hold a number."""
        return [i for i in self.data_columns() if any(map(is_number, self.column(i)))]


def several_sequences(header: Line, names: list[str]) -> ValueError:
    """Return the error for a header that has these ``names`` over columns of terms."""
    *others, last = (repr(name[:40]) for name in names[:MOST_NAMES_SHOWN])
    if len(names) > MOST_NAMES_SHOWN:
        others, last = [*others, last], f"{len(names) - MOST_NAMES_SHOWN} more"
    count = {2: "two", 3: "three"}.get(len(names), len(names))
    return header.error(
        f"there are {count} columns of terms, {', '.join(others)} and {last}; "
        "keep only one of them, or name the one that you want a(n) "
        "and give the table a column n of indices that rise by 1"
    )


def list_table(lines: list[Line], first_index: Integer | None = None) -> Table:
    """Return the table in which every field of the lines is a term."""
    rows = [(line, [word]) for line in lines for word in line.fields]
    return Table(["a(n)"], rows, first_index=first_index)


def pair_table(pairs: list[Line]) -> Table:
    """Return the table in which each line is an index and a term."""
    for i, pair in enumerate(pairs):
        if len(pair.fields) != 2:
            check_numbers(pairs[: i + 1])  # a word that is no number is the likelier cause
            raise pair.error(
                f"expected 2 fields, an index and a term, and found {len(pair.fields)}; "
                "write each term whole, with no thousands separators, "
                "and name any other columns in a header"
            )
    return Table(["n", "a(n)"], [(pair, pair.fields) for pair in pairs])
