"""Terms that are given one by one, as in ``a(0) = 1``, ``{0: 1, 1: 1}`` or a numbered list."""

import re
from itertools import pairwise

from sage_motzkin.bfile.labels import is_title
from sage_motzkin.bfile.lines import SECOND_SEQUENCE, Line, is_integer
from sage_motzkin.bfile.numbers import counts_up
from sage_motzkin.bfile.table import Table, pair_table

#: The name of a function or an array in a program, such as a, motzkin_rec or Paths.count.
#: The bound on its length keeps the search through a long line fast.
_NAME = r"[A-Za-z][A-Za-z0-9]*+|\$?[^\W\d](?:[\w.$'′?!]|::|-(?=[^\W\d])){0,100}?"
#: What stands between a name and its index, as in a(0), a[[0]], a(n=0), a_{0} and a_0.
_OPENING = r"(?:[_ ]?(?:\[\[|[(\[{<])\s*+(?:[A-Za-z]\s*+=\s*+)?|_)"
_CLOSING = r"(?:\]\]|[)\]}>])?"
#: An index that is given a value, as in a(0) = 1, a[0] := 1, a_0 = 1, 0 -> 1 and "0": 1.
_KEY = re.compile(
    rf"""(?<![\w.+/-])(?:(?P<name>{_NAME}){_OPENING}|n\s*=\s*)?["']?"""
    rf"""(?P<index>-?[0-9]++)["']?\s*+(?(name){_CLOSING}\s*+)(?::=|->|→|=>|==?|:)"""
)
#: A key as a mathematician writes it. A title may well hold other keys, such as run_time(20) = 5.
_PLAIN_KEY = re.compile(
    r"""[A-Za-z][A-Za-z0-9]*+(?:_?[(\[{]\s*|_)["']?-?[0-9]++["']?\s*+[)\]}]?\s*+[-:=→]"""
)
_TERM = r"(?P<term>[-+]?[0-9][0-9./eE+]*)"
_ASSIGNMENT = re.compile(rf"""{_KEY.pattern}\s*["']?{_TERM}["']?""")
#: A line of a numbered list, such as "3. 4", "3.) 4" or "(3) 4". No term starts with a needless
#: zero, so "1. 05" is left to be refused as a decimal. The form "3) 4" is read as bare numbers.
_LIST_ITEM = re.compile(
    r"\s*+(?P<bracket>\()?(?P<index>-?[0-9]++)(?(bracket)\)\.?\s*+|\.(?:\)\s*+|\s++))"
    rf"(?!0[0-9]){_TERM}[\s,;]*+"
)
#: What may stand before assignments: the name of their list, or the marker of a list item.
_PREFIX = re.compile(r"^\w+\s*=\s*(?=[\[{])|^\s*+(?:[0-9]++[.)]|[*•])\s++(?=[^\W\d])")

#: The assignments on each line of a text.
_Found = list[list[re.Match[str]]]


def _assignments(line: Line) -> list[re.Match[str]]:
    """Return the assignments on a line, if it holds nothing else but a prefix."""
    if not any(sign in line.text for sign in ":=>→"):
        return []
    text = _PREFIX.sub("", line.text)
    return [] if line.holding(_ASSIGNMENT.sub("", text)).fields else [*_ASSIGNMENT.finditer(text)]


def _list_items(lines: list[Line]) -> _Found | None:
    """
    Return the list item on each line, or ``None`` if the lines are not a numbered list.

    One line such as ``0. 5`` may be a decimal, so some marker must follow the one before it.
    """
    items = [_LIST_ITEM.fullmatch(line.text) for line in lines]
    markers = [item["index"] for item in items if item]
    if not any(counts_up([first, second]) for first, second in pairwise(markers)):
        return None
    return [[item] if item else [] for item in items]


def _name(match: re.Match[str]) -> str | None:
    """Return the name before the index, if there is one."""
    return match.groupdict().get("name")


def _is_plain(match: re.Match[str]) -> bool:
    """Return whether the index stands alone, or after a name in the manner of a(0) or a_0."""
    return _name(match) is None or bool(_PLAIN_KEY.match(match[0]))


def _is_repeated(match: re.Match[str], lines: list[Line], found: _Found) -> bool:
    """Return whether the numbers outside the assignments open with this index or this term."""
    rest = [line for line, matches in zip(lines, found) if line.fields and not matches]
    opening = next((line.fields[0] for line in rest if is_integer(line.fields[0])), None)
    return opening in match.group("index", "term")


def _length_of_preamble(lines: list[Line], found: _Found) -> int:
    """
    Return the number of first lines whose assignments are only remarks on the terms below.

    A program may print ``run_time(20) = 5`` or its initial values before it prints the terms.
    """
    length = 0
    for line, matches in zip(lines, found):
        if not is_title(line) or any(map(_is_plain, matches)):
            break
        length += 1
    remarks = [match for matches in found[:length] for match in matches]
    if not remarks or not all(_is_plain(match) for matches in found[length:] for match in matches):
        return 0
    if sum(is_integer(word) for line in lines[length:] for word in line.fields) <= len(remarks):
        return 0
    may_be_first_terms = len(remarks) > 1 or remarks[0]["index"] in ("0", "1")
    if may_be_first_terms and not _is_repeated(remarks[0], lines, found):
        return 0
    return length


def _may_hide_a_term(line: Line, first: re.Match[str]) -> bool:
    """Return whether a line above the ``first`` assignment may be a damaged assignment."""
    if not is_title(line):
        return True
    key = _KEY.match(line.text)
    return key is not None and (_is_plain(key) or _name(key) == _name(first))


def assigned_terms(lines: list[Line]) -> Table | None:
    r"""
    Return a table with a row for each index that is given a value.

    EXAMPLES::

        sage: from sage_motzkin.bfile.forms.assignments import assigned_terms
        sage: from sage_motzkin.bfile.lines import split_lines
        sage: assigned_terms(split_lines("motzkin_rec(3) = 4\nmotzkin_rec(4) = 9")).column(1)
        ['4', '9']
        sage: assigned_terms(split_lines("3. 4\n4. 9")).column(1)
        ['4', '9']
    """
    found = _list_items(lines) or [_assignments(line) for line in lines]
    preamble = _length_of_preamble(lines, found)
    lines, found = lines[preamble:], found[preamble:]
    start = next((i for i, matches in enumerate(found) if matches), None)
    if start is None:
        return None
    first = found[start][0]
    # A title may state a first term, as in a(0) = 1, which the list under it then repeats.
    is_in_title = sum(map(bool, found)) == 1 and all(map(is_title, lines[: start + 1]))
    if is_in_title and _is_repeated(first, lines, found):
        return None
    example = "3. 4" if first.re is _LIST_ITEM else "a(0) = 1"
    rows: list[Line] = []
    for line, matches in zip(lines, found):
        if line.fields and not matches and (rows or _may_hide_a_term(line, first)):
            raise line.error(
                f"expected an index and its term, as in {example}, like the other lines"
            )
        for match in matches:
            if _name(match) != _name(first):
                raise line.error(SECOND_SEQUENCE)
            rows.append(line.holding(f"({match['index']}, {match['term']})"))
    if len(rows) == 1 and re.fullmatch(r"[0-9]+:[0-9]+", lines[start].text):
        raise lines[start].error("this may be a range, or an index and a term; write the terms out")
    return pair_table(rows)
