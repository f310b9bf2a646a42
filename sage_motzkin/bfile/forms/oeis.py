"""An OEIS entry, in the internal format or in JSON."""

import re
from itertools import islice

from sage.rings.integer import Integer

from sage_motzkin.bfile.lines import SECOND_SEQUENCE, Line, UnreadableText, line_of
from sage_motzkin.bfile.table import Table, list_table

_JSON = re.compile(r'(?:\s*+(?:#|//|```).*+)*+[\s\[]*+\{\s*"[A-Za-z]')
#: Quotes within a JSON string are escaped, so this finds keys alone, at any depth.
_DATA = re.compile(r'"(?:data|terms)"\s*:\s*(?:"([^"]*+)"|\[([^\[\]{}]*+)\])')
#: Under any other key, terms are taken only if they are the one list of numbers.
_LIST = re.compile(r'"\s*:\s*\[(\s*"?-?[0-9][^\[\]{}]*+)\]')
_OFFSET = re.compile(
    r'(?:^[ \t]*+%O\s++(?:A[0-9]{6,7}\s++)?|"offset"\s*:\s*["\[]?\s*)(-?[0-9]{1,18})\b', re.M
)


def _offset(text: str) -> Integer | None:
    """Return the index of the first term of an entry, in either format."""
    found = _OFFSET.search(text)
    return None if found is None else Integer(found[1], 10)


def json_entry(text: str) -> Table | None:
    """Return the table of the one entry in a JSON object."""
    if not _JSON.match(text):
        return None
    found = [*islice(_DATA.finditer(text), 2)]
    if not found and len(found := [*islice(_LIST.finditer(text), 2)]) != 1:
        raise UnreadableText('the file is JSON with no terms under "data"; give one OEIS result')
    line, *others = (
        line_of(text.count("\n", 0, x.start()) + 1, x[x.lastindex or 1]) for x in found
    )
    if others:
        raise others[0].error(SECOND_SEQUENCE)
    return list_table([line], _offset(text))


def internal_entry(lines: list[Line]) -> Table | None:
    """Return the table of an entry in the internal format, whose lines start with ``%``."""
    tagged = [line for line in lines if line.text.startswith("%")]
    entry: list[tuple[str, Line]] = []
    names = set()
    for line in tagged:
        if found := re.match(r"%([S-X])\s+(A[0-9]{6,7})?", line.text):
            names.add(found[2])
            if len(names - {None}) > 1 or (found[1] == "S" and entry and entry[-1][0] != "S"):
                raise line.error(SECOND_SEQUENCE)
            entry.append((found[1], line.holding(line.text[found.end() :])))
    if not entry:
        return None
    signed = [line for letter, line in entry if letter in "VWX"]  # old entries keep them apart
    offset = _offset("\n".join(line.text for line in tagged))
    return list_table(signed or [line for _, line in entry], offset)
