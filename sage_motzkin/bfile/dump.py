"""Many sequences in one file, one on each line, as in the ``stripped`` file of the OEIS."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from sage.rings.integer import Integer
from sage.structure.element import RingElement

from sage_motzkin._support.limits import LONGEST_DUMP_LINE
from sage_motzkin.bfile.lines import UnreadableText, check_not_a_pointer, printable
from sage_motzkin.bfile.sequence_file import read_stream

_TOO_LONG = f"the line is over the limit of {LONGEST_DUMP_LINE >> 20} MB; shorten it"
#: A name, whose letters may be any of UTF-8; the sign at 0xE2 is a minus.
_NAME = re.compile(rb"[A-Za-z\xc3-\xe1\xe3-\xf4][\w.\x80-\xff-]*|")


class Entry(NamedTuple):
    """One line of a dump; a line that could not be read has a ``fault``."""

    line: int
    name: str
    text: bytes
    fault: str | None = None

    def terms(self) -> list[RingElement]:
        """Return the terms, or raise if the line is bad."""
        if self.fault:
            raise ValueError(self.fault)
        if re.fullmatch(rb",(-?(0|[1-9][0-9]*),)+", self.text):
            return [Integer(word.decode()) for word in self.text[1:-1].split(b",")]
        try:
            return read_stream(io.BytesIO(self.text.lstrip(b",:=")))
        except UnreadableText as error:
            raise ValueError(str(error).removeprefix("line 1: ")) from None


def _check_first_line(text: bytes) -> None:
    """Raise if the first line shows that no line of the file can be read."""
    if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise ValueError("the file is in UTF-16; save it as UTF-8")
    check_not_a_pointer(text.decode("utf-8-sig", errors="replace"))


def entries(raw: io.BufferedReader) -> Iterator[Entry]:
    r"""
    Yield the lines of an open file that are no comments; it may be compressed by gzip.

    EXAMPLES::

        sage: from io import BufferedReader, BytesIO
        sage: from sage_motzkin.bfile.dump import entries
        sage: [(e.name, e.terms()) for e in entries(BufferedReader(BytesIO(b"# OEIS\nA000045 ,0,1,1,2,\n")))]
        [('A000045', [0, 1, 1, 2])]
    """
    stream: Any = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
    for number in count(1):
        try:
            text = rest = stream.readline(LONGEST_DUMP_LINE)
            while len(rest) == LONGEST_DUMP_LINE and not rest.endswith(b"\n"):
                rest = stream.readline(LONGEST_DUMP_LINE)
        except (EOFError, gzip.BadGzipFile, zlib.error):
            yield Entry(
                number, "", b"", "the compressed file is cut short or damaged here; fetch it again"
            )
            return
        if not text:
            return
        if number == 1:
            _check_first_line(text)
        is_whole = rest is text
        text = text.removeprefix(codecs.BOM_UTF8).strip()
        if text and not text.startswith(b"#"):
            name = _NAME.match(text)[0]  # type: ignore[index]
            shown = printable(name.decode(errors="replace"))
            if is_whole:
                yield Entry(number, shown, text[len(name) :].strip())
            else:
                yield Entry(number, shown, b"", _TOO_LONG)
