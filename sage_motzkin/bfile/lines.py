"""From the bytes of a file, as people save it, to its lines without comments."""

import codecs
import re
from typing import NamedTuple

from sage_motzkin._support.errors import Refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN = {
    "\r\n": "\n",
    "\r": "\n",
    "−": "-",
    "–": "-",
    "…": " ...",
    "\ufeff": "",
    "\u200b": "",
    "\x1a": "",
}
_SEPARATORS = ",;[](){}|"
BRACKET = re.compile(r"[\[\]{}()]")
SECOND_SEQUENCE = "a second sequence starts here; keep one sequence in a file"
#: Programs wrap only longer numbers than this in the middle.
SHORT_NUMBER = 18
_ERROR_CELL = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")
#: The start of the small text that Git LFS leaves in place of a file that it has not fetched.
_LFS_POINTER = re.compile(r"(?:\s*+#.*+)*+\s*+version https?://(?:git-lfs|hawser)\S*/spec/")
#: The whole of the text that git-annex leaves for the same purpose.
_ANNEX_POINTER = re.compile(r"\s*+[./]*+(?:git/)?annex/objects/\S++\s*+")


class UnreadableText(Refusal):
    """The reader refuses the text. Catching this class does not hide a bug in the reader."""


class Line(NamedTuple):
    """A line of the file, or a part of one."""

    number: int
    text: str
    fields: list[str]

    def error(self, reason: str) -> UnreadableText:
        """Return an error that names this line."""
        return UnreadableText(f"line {self.number}: {reason}")

    def holding(self, text: str) -> "Line":
        """Return a line with the same number and another text."""
        return line_of(self.number, text)


def check_not_a_pointer(text: str) -> None:
    """Raise if the text only stands in for a large file of a Git repository."""
    if _LFS_POINTER.match(text):
        raise UnreadableText(
            "the file is a Git LFS pointer, which stands in for the real file and holds no terms; "
            'run "git lfs pull" in its repository, or download the real file'
        )
    if _ANNEX_POINTER.fullmatch(text):
        raise UnreadableText(
            "the file is a git-annex pointer, which stands in for the real file and holds no terms; "
            'run "git annex get" in its repository, or download the real file'
        )


def decoded(data: bytes | bytearray) -> str:
    """Return the text, with plain line ends and minus signs."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:  # Only comments, spaces and dashes can tell code pages apart.
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    if "\0" in text:
        raise UnreadableText("the file is not text; unpack it, or export it as CSV")
    for odd, plain in _PLAIN.items():
        text = text.replace(odd, plain)
    check_not_a_pointer(text)
    return text


def printable(text: str) -> str:
    """Return the text with each character that would steer a terminal spelled out."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _fields(text: str) -> list[str]:
    """Return the words between separators, without their quotes."""
    for separator in _SEPARATORS:
        text = text.replace(separator, " ")
    return [word for field in text.split() if (word := field.strip("\"'“”‘’"))]


def is_integer(word: str) -> bool:
    """Return whether ``word`` is digits, perhaps after a sign."""
    return word.isascii() and word[word[:1] in "+-" :].encode().isdigit()


def line_of(number: int, text: str) -> Line:
    """Return the line with this number and text."""
    return Line(number, text.strip(" "), _fields(text))


def opened(text: str) -> int:
    """Return how many more brackets ``text`` opens than it closes."""
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def _check_wrapped(line: Line, before: str) -> None:
    """Raise if an indented line may start a new term, though the one ``before`` is continued."""
    head = re.search(r"[0-9]*$", before[-2 * SHORT_NUMBER :])
    rest = re.match(r"\s+([0-9]+)", line.text)
    if head and head[0] and rest and len(head[0] + rest[1]) <= SHORT_NUMBER:
        raise line.error(
            f"this may be the one term {head[0]}{rest[1]}, or the terms {head[0]} and {rest[1]}; "
            "remove the backslash before this line, or the space that starts it"
        )


def split_lines(text: str) -> list[Line]:
    """Return the lines that are not blank, without comments and with wrapped numbers joined."""
    lines = []
    pending: list[str] = []
    for number, raw in enumerate(text.split("\n"), start=1):
        code = raw.partition("#")[0]
        if _ERROR_CELL.match(raw, len(code)):
            raise Line(number, raw, []).error("a cell holds a spreadsheet error; correct it")
        if '"' in code and code.count('"') % 2 and not raw.count('"') % 2:
            code = raw  # the sign stands in a quoted cell
        part = "" if code.startswith("```") else code.strip()
        if pending:  # Mathematica marks the rest of a wrapped number, after a blank line
            _check_wrapped(Line(number, raw, []), "".join(pending))
            part = part.removeprefix(">").lstrip()
        is_oeis_prose = re.match(r"%[A-RY]", part)
        if part.endswith("\\") and not is_oeis_prose:  # algebra systems wrap long numbers so
            pending.append(part[:-1])
        elif part:
            empty_cells = "" if pending else "\t" * (len(code) - len(code.lstrip("\t")))
            lines.append(line_of(number, empty_cells + "".join(pending) + part))
            pending = []
    if pending:
        raise Line(number, "", []).error("the last number is continued, but the file ends")
    return lines
