"""From a file to its terms, by the form that it has."""

import os
import re
from pathlib import Path
from typing import BinaryIO

from sage.rings.integer import Integer
from sage.structure.element import RingElement

from sage_motzkin._support.garbage import collector_paused
from sage_motzkin._support.limits import LARGEST_FILE
from sage_motzkin._support.memory import check_memory
from sage_motzkin.bfile.columns import named_column
from sage_motzkin.bfile.decorations import undecorated
from sage_motzkin.bfile.labels import assigned_pairs, without_labels
from sage_motzkin.bfile.layouts import list_terms, table_terms, terms_by_layout
from sage_motzkin.bfile.lines import Line, decoded, printable, split_lines
from sage_motzkin.bfile.numbers import Numbered
from sage_motzkin.bfile.oeis import entry_lines, entry_offset, json_lines
from sage_motzkin.bfile.power_series import series_terms
from sage_motzkin.bfile.prompts import printed_lines

#: A comment, unless it may be a spreadsheet's error such as #REF! or #N/A.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*+")
#: The header of a table whose first column is the index, and whose second is no index or note.
_PLAIN_HEADER = re.compile(
    r'(?i)"?(?:n|index)"?[ \t,;]++"?(?!index|idx|offset|position|note|comment|remark|source|refer|descr)'
    r'(?:[a-z]\(n\)|[a-z]\w++)"?\n'
)
_PLAIN_LINE = re.compile(
    r"[ \t]*+(?:(-?[0-9]{1,18})(?:[ \t]++|[,;])(-?[1-9][0-9]*+|0)[ \t]*+)?"
    rf"(?:{_COMMENT.pattern})?(?:\n|\Z)"
)
#: The bytes that reading takes for each line: of a faultless table, and of any other text.
PLAIN_LINE_BYTES, LINE_BYTES = 100, 1000


def _plain_terms(text: str) -> Numbered:
    """Return the terms of a faultless table of two columns quickly, and none for other text."""
    header = _PLAIN_HEADER.match(text)
    terms, first, place = list[RingElement](), 0, header.end() if header else 0
    while place < len(text):
        if (line := _PLAIN_LINE.match(text, place)) is None:
            return Numbered([])
        place, (index, term) = line.end(), line.groups()
        if index is not None:
            first = first if terms else int(index)
            if int(index) != first + len(terms):
                return Numbered([])
            terms.append(Integer(term))
    return Numbered(terms if len(terms) > 2 else [], Integer(first))  # fewer may be a list


def _without_dots(lines: list[Line]) -> list[Line]:
    """Return the lines without the dots or the full stop in which a pasted list may end."""
    for i in reversed(range(len(lines))):
        line = lines[i]
        if not line.fields:
            continue
        if not line.fields[-1].endswith("."):
            break
        before, _, after = line.text.rpartition(".")
        lines[i] = line.holding(before.rstrip(".") + after)
        if lines[i].fields:
            break
    return lines


def _terms(text: str) -> Numbered:
    """Return the terms in text of any form."""
    lines = json_lines(text)
    if lines is not None:
        terms = Numbered(list_terms(lines), entry_offset(text))
    elif entry := entry_lines(lines := _without_dots(split_lines(text))):
        terms = Numbered(list_terms(entry), entry_offset(text))
    else:
        lines = printed_lines(lines)
        terms = (
            Numbered(series_terms(lines))
            or table_terms(assigned_pairs(lines))
            or named_column(lines)
            or terms_by_layout(without_labels(lines))
        )
    if not terms:
        raise ValueError("the file holds no terms; give a b-file, an OEIS entry or a list")
    return terms


def _check_size(size: int) -> None:
    """Raise if a file of ``size`` bytes is over the limit."""
    if size > LARGEST_FILE:
        raise ValueError(
            f"the file is over the limit of {LARGEST_FILE >> 20} MB; keep only its first lines"
        )


def read_numbered(stream: BinaryIO) -> Numbered:
    """Return the terms in an open binary file, with their first index."""
    data = bytearray()
    while chunk := stream.read(2**20):
        data += chunk
        _check_size(len(data))
    lines, advice = data.count(b"\n"), "keep only its first lines"
    check_memory(4 * len(data) + PLAIN_LINE_BYTES * lines, "the file", advice)
    text = decoded(data)
    del data
    with collector_paused():
        if found := _plain_terms(text):
            return found
        check_memory(10 * len(text) + LINE_BYTES * lines, "the file", advice)
        return _terms(undecorated(text))


def read_stream(stream: BinaryIO) -> list[RingElement]:
    """
    Return the terms in an open binary file.

    EXAMPLES::

        sage: from io import BytesIO
        sage: from sage_motzkin.bfile.reading import read_stream
        sage: read_stream(BytesIO(b"%S A000108 1,1,2,5,14,"))
        [1, 1, 2, 5, 14]
    """
    return read_numbered(stream).terms


def read_file(path: str | os.PathLike[str]) -> Numbered:
    """Return the terms in a file, with their first index; an error names the file."""
    with Path(path).expanduser().open("rb") as stream:
        try:
            _check_size(os.fstat(stream.fileno()).st_size)
            return read_numbered(stream)
        except ValueError as error:
            raise ValueError(f"{printable(str(path))}: {error}") from None


def read_sequence(
    path: str | os.PathLike[str], indices: bool = False
) -> list[RingElement] | dict[Integer, RingElement]:
    r"""
    Return the terms in a b-file, a table, an OEIS entry or a pasted list.

    Comments, titles, prompts, the usual separators and encodings are understood.
    A header names the column of terms. Without one, pairs are indices and terms.
    Indices must rise by 1. Anything that could be misread is an error that names
    its line.

    INPUT:

    - ``path`` -- the name of the file
    - ``indices`` -- whether to return a dictionary from `n` to `a(n)`, which :func:`recognize`
      takes with its offset. If the file has no indices and no offset, they start at 0.

    EXAMPLES::

        sage: from sage_motzkin import read_sequence
        sage: path = tmp_filename()
        sage: with open(path, "w") as file:
        ....:     _ = file.write("n;a(n)\n1;1\n2;-3\n3;9\n")
        sage: read_sequence(path)
        [1, -3, 9]
        sage: read_sequence(path, indices=True)
        {1: 1, 2: -3, 3: 9}
        sage: with open(path, "a") as file:
        ....:     _ = file.write("5;81\n")
        sage: read_sequence(path)
        Traceback (most recent call last):
        ...
        ValueError: ...: line 5: index 5 follows 3; the indices must rise by 1, with no gap
    """
    found = read_file(path)
    if not indices:
        return found.terms
    return {Integer(n): term for n, term in enumerate(found.terms, found.offset())}
