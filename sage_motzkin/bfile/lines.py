"""From the bytes of a file, as people save it, to its lines of data."""

import codecs
import re
from typing import NamedTuple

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
#: What may stand before the terms on a line: an A-number, or a name and a colon or an equals sign.
_LABEL = re.compile(r"A[0-9]{6,7}\s*[:=]?|[A-Za-z][^:=]*(:=|:|=)")
#: What spreadsheets write for a missing value; it must not pass for a comment or a title.
_MISSING = re.compile(r"(?i)nan|-?inf(inity)?|n/?a")
_ERROR_CELL = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")


class Line(NamedTuple):
    """A line that holds data."""

    number: int
    text: str
    fields: list[str]

    def error(self, reason: str) -> ValueError:
        """Return an error that names this line."""
        return ValueError(f"line {self.number}: {reason}")


def _decoded(data: bytes) -> str:
    """Return the text, with plain line ends and minus signs."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:  # Only comments, spaces and dashes can tell code pages apart.
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    if "\0" in text:
        raise ValueError("the file is not text; unpack it, or export it as CSV")
    for odd, plain in _PLAIN.items():
        text = text.replace(odd, plain)
    return text


def _fields(text: str) -> list[str]:
    """Return the words between separators, without their quotes."""
    for separator in _SEPARATORS:
        text = text.replace(separator, " ")
    return [word for field in text.split() if (word := field.strip("\"'“”‘’"))]


def is_integer(word: str) -> bool:
    """Return whether ``word`` is digits, perhaps after a sign."""
    return word.isascii() and word[word[:1] in "+-" :].encode().isdigit()


def data_lines(data: bytes) -> list[Line]:
    """Return the lines of data, without comments, titles and labels."""
    numbered, pending = [], []
    for number, raw in enumerate(_decoded(data).split("\n"), start=1):
        code = raw.partition("#")[0]
        if _ERROR_CELL.match(raw, len(code)):
            raise Line(number, raw, []).error("a cell holds a spreadsheet error; correct it")
        pending.append("" if code.startswith("```") else code.strip())
        if not pending[-1].endswith("\\"):  # algebra systems wrap long numbers so
            numbered.append((number, "".join(part.removesuffix("\\") for part in pending)))
            pending = []
    if pending:
        raise Line(number, "", []).error("the last number is continued, but the file ends")
    for letters in ("VWX", "STU"):  # an OEIS entry; in old ones, the signed terms come apart
        entry = [(n, s[2:].strip()) for n, s in numbered if re.match(f"%[{letters}] ", s)]
        if entry:
            break
    lines: list[Line] = []
    names = set()
    for number, text in entry or numbered:
        label = _LABEL.match(text)
        if label and (entry or _starts_list(_fields(text[label.end() :]))):
            names.add(label[0].strip())
            text = text[label.end() :]
        line = Line(number, text, _fields(text))
        if len(names) > 1:
            raise line.error("a second sequence starts here; keep one sequence in a file")
        if line.fields and (lines or not _is_title(line)):
            if "(" in text and re.search(r"\(\s*[0-9]+\s*\)", text):
                raise line.error("a number in parentheses may be negative; write its sign")
            lines.append(line)
    return lines


def _starts_list(fields: list[str]) -> bool:
    """Return whether at least three integers open ``fields``."""
    return len(fields) > 2 and all(map(is_integer, fields[:3]))


def _is_title(line: Line) -> bool:
    """Return whether a line before the data is words; one that may hide a term is not."""
    fields = line.fields
    if not re.match(r"[^\W\d]|[-=%/]+($|[-=/])|<", fields[0]) or _MISSING.fullmatch(fields[0]):
        return False
    damaged_row = len(fields) <= 3 and is_integer(fields[-1])
    return not (damaged_row or any(_starts_list(fields[i : i + 3]) for i in range(len(fields))))
