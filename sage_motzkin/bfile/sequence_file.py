"""From a file to its terms."""

import os
from pathlib import Path
from typing import BinaryIO

from sage.rings.integer import Integer
from sage.structure.element import RingElement

from sage_motzkin._support.garbage import collector_paused
from sage_motzkin._support.limits import LARGEST_FILE
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory
from sage_motzkin.bfile.decorations import undecorated, without_final_dots
from sage_motzkin.bfile.forms.assignments import assigned_terms
from sage_motzkin.bfile.forms.bare_numbers import bare_numbers
from sage_motzkin.bfile.forms.headers import headed_table, two_named_rows
from sage_motzkin.bfile.forms.oeis import internal_entry, json_entry
from sage_motzkin.bfile.forms.power_series import power_series
from sage_motzkin.bfile.lines import UnreadableText, decoded, printable, split_lines
from sage_motzkin.bfile.long_files import terms_by_analogy
from sage_motzkin.bfile.numbers import Numbered
from sage_motzkin.bfile.prompts import printed_lines
from sage_motzkin.bfile.table import Table
from sage_motzkin.bfile.term_column import terms_in

#: The forms that printed lines may have, in the order of trial. Bare numbers come last.
FORMS = [power_series, assigned_terms, two_named_rows, headed_table]
#: The bytes that a line takes while it is kept with its cells.
LINE_BYTES = 1000
_SHORTEN = "keep only its first lines"


def _table(text: str) -> Table:
    """Return the table of a text of any form."""
    # An OEIS entry comes first, since its prose and programs would confuse the other forms.
    if table := json_entry(text):
        return table
    lines = without_final_dots(split_lines(text))
    if table := internal_entry(lines):
        return table
    lines = printed_lines(lines)
    for form in FORMS:
        if table := form(lines):
            return table
    return bare_numbers(lines)


def terms_of_any_form(text: str) -> Numbered:
    """Return the terms in a text, with their first index."""
    size = 10 * len(text) + LINE_BYTES * text.count("\n") + 3 * ELEMENT_BYTES * text.count(",")
    check_memory(size, "the file", _SHORTEN)
    found = terms_in(_table(undecorated(text)))
    if not found.terms:
        raise UnreadableText("the file holds no terms; give a b-file, an OEIS entry or a list")
    return found


def _check_size(size: int) -> None:
    """Raise if a file of ``size`` bytes is over the limit."""
    if size > LARGEST_FILE:
        raise ValueError(f"the file is over the limit of {LARGEST_FILE >> 20} MB; {_SHORTEN}")


def read_numbered(stream: BinaryIO) -> Numbered:
    """Return the terms in an open binary file, with their first index."""
    data = bytearray()
    while chunk := stream.read(2**20):
        data += chunk
        _check_size(len(data))
    check_memory(4 * len(data) + ELEMENT_BYTES * data.count(b"\n"), "the file", _SHORTEN)
    text = decoded(data)
    del data
    with collector_paused():
        return terms_by_analogy(text, terms_of_any_form) or terms_of_any_form(text)


def read_stream(stream: BinaryIO) -> list[RingElement]:
    """
    Return the terms in an open binary file.

    EXAMPLES::

        sage: from io import BytesIO
        sage: from sage_motzkin.bfile.sequence_file import read_stream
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
