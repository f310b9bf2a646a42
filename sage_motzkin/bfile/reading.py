"""From lines of data to terms, by their layout."""

import os
import re
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

from sage.rings.integer import Integer
from sage.structure.element import RingElement

from sage_motzkin._support.limits import LARGEST_FILE
from sage_motzkin.bfile.lines import Line, data_lines, is_integer


def _number(word: str, line: Line) -> RingElement:
    """Return an integer or a fraction."""
    if is_integer(word):
        return Integer(word.removeprefix("+"), 10)
    if whole := re.fullmatch(r"(-?[0-9]{1,15})\.00?", word):  # a double holds these exactly
        return Integer(whole[1], 10)
    top, _, bottom = word.partition("/")
    if is_integer(top) and is_integer(bottom) and bottom.strip("+-0"):
        return Integer(top.removeprefix("+"), 10) / Integer(bottom.removeprefix("+"), 10)
    shown = repr(word if len(word) < 40 else f"{word[:30]}...")
    if re.fullmatch(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?", word):
        raise line.error(
            f"{shown} is not written as an integer, and a spreadsheet may have rounded it; "
            "export the terms as text, with all their digits"
        )
    raise line.error(f"{shown} is not an integer; correct it, or start the line with # to skip it")


def _table(lines: list[Line]) -> list[RingElement]:
    """Return the second column, after checking the first."""
    terms, last = [], None
    for line in lines:
        numbers = [_number(word, line) for word in line.fields]
        if len(numbers) != 2:
            raise line.error(
                f"expected 2 fields, an index and a term, and found {len(numbers)}; "
                "write each term whole, with no thousands separators"
            )
        if last is not None and numbers[0] != last + 1:
            raise line.error(
                f"index {numbers[0]} follows {last}; the indices must rise by 1, with no gap"
            )
        last = numbers[0]
        terms.append(numbers[1])
    return terms


def _counts_up(numbers: list[RingElement]) -> bool:
    """Return whether ``numbers`` are three or more consecutive ones."""
    return len(numbers) > 2 and all(a + 1 == b for a, b in pairwise(numbers))


def _may_group_digits(line: Line) -> bool:
    """Return whether one comma or space before three digits stands among other separators."""
    gaps = re.findall(r'(?<=[0-9])([\s,;"]+)(?=([-+]?[0-9]+))', line.text)
    return len({gap for gap, _ in gaps}) > 1 and any(
        re.fullmatch(r"[^\t;][0-9]{3}", gap + digits) for gap, digits in gaps
    )


def _list(lines: list[Line]) -> list[RingElement]:
    """Return all the fields, unless their layout says that they are not all terms."""
    terms = [_number(word, line) for line in lines for word in line.fields]
    first, widths = lines[0], [len(line.fields) for line in lines]
    if len(set(widths)) == 1 and widths[0] > 2:
        width = widths[0]
        across = len(lines) == 2 and _counts_up(terms[:width])
        if _counts_up(terms[::width]) or (across and not _counts_up(terms[: width + 1])):
            raise first.error("this is a wide table; keep two columns, the index and the term")
    for line in lines:
        if widths[:2] == [1, 1] and len(line.fields) > 1:
            raise line.error("a column has one term on each line; remove any thousands separators")
        if len(line.fields) > 2 and _may_group_digits(line):
            raise line.error("a comma or space may group digits here; use one separator throughout")
    return terms


def _is_table(lines: list[Line]) -> bool:
    """Return whether the lines are meant as pairs of an index and a term."""
    first = lines[0]
    if len(lines) == 1:
        return len(first.fields) == 2 and first.text.split() == first.fields
    if first.text.endswith(",") and (", " in first.text or not lines[-1].text.endswith(",")):
        return False  # a list that goes on, not a CSV with an empty last column
    return len(first.fields) == 2 or 2 * sum(len(line.fields) == 2 for line in lines) > len(lines)


def _check_size(size: int) -> None:
    """Raise if a file of ``size`` bytes is over the limit."""
    if size > LARGEST_FILE:
        raise ValueError(
            f"the file is over the limit of {LARGEST_FILE >> 20} MB; keep only its first lines"
        )


def read_stream(stream: BinaryIO) -> list[RingElement]:
    """
    Return the terms in an open binary file.

    EXAMPLES::

        sage: from io import BytesIO
        sage: from sage_motzkin.bfile.reading import read_stream
        sage: read_stream(BytesIO(b"%S A000108 1,1,2,5,14,"))
        [1, 1, 2, 5, 14]
    """
    data = bytearray()
    while chunk := stream.read(2**20):
        data += chunk
        _check_size(len(data))
    lines = data_lines(bytes(data))
    if lines:  # A pasted list may end in dots, or in a full stop.
        last = lines[-1].fields
        last[-1:] = [word for word in [last[-1].rstrip(".")] if word]
        lines = lines if last else lines[:-1]
    if not lines:
        raise ValueError("the file holds no terms; give a b-file, an OEIS entry or a list")
    return _table(lines) if _is_table(lines) else _list(lines)


def read_sequence(path: str | os.PathLike[str]) -> list[RingElement]:
    r"""
    Return the terms in a b-file, an OEIS entry or a pasted list.

    Comments, titles, blank lines, the usual separators and encodings are understood.
    Two columns are indices and terms, and the indices must rise by 1. Anything
    that could be misread is an error that names its line.

    EXAMPLES::

        sage: from sage_motzkin import read_sequence
        sage: path = tmp_filename()
        sage: with open(path, "w") as file:
        ....:     _ = file.write("n;a(n)\n1;1\n2;-3\n3;9\n")
        sage: read_sequence(path)
        [1, -3, 9]
        sage: with open(path, "a") as file:
        ....:     _ = file.write("5;81\n")
        sage: read_sequence(path)
        Traceback (most recent call last):
        ...
        ValueError: ...: line 5: index 5 follows 3; the indices must rise by 1, with no gap
    """
    with Path(path).expanduser().open("rb") as stream:
        try:
            _check_size(os.fstat(stream.fileno()).st_size)
            return read_stream(stream)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
