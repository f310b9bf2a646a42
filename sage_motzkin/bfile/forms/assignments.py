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

    A line such as ``0. 5`` may be a decimal, so some marker must be 1 more than the one before it.
    Two decimals may do that by chance, so two such lines alone are refused.
    """
    items = [_LIST_ITEM.fullmatch(line.text) for line in lines]
    markers = [item["index"] for item in items if item]
    if not any(counts_up([first, second]) for first, second in pairwise(markers)):
        return None
    filled = [line for line in lines if not is_title(line)]
    if len(filled) == 2 and all(re.match(r"\s*-?[0-9]+\.\s+[0-9]", line.text) for line in filled):
        raise filled[0].error(
            "this line and the next may be a numbered list, or two decimals; "
            "if they are indices and terms, remove the full stop after each index"
        )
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


def _without_remarks(lines: list[Line], found: _Found) -> tuple[list[Line], _Found]:
    """
    Return the lines and their assignments, without titles that only remark on the terms below.

    A program may print ``run_time(20) = 5`` or its initial values before it prints the terms.
    Such lines are kept if they may be a sequence of their own, or the start of the one below.
    """
    places = {i for i, matches in enumerate(found) if not all(map(_is_plain, matches))}
    if not places:
        return lines, found
    remarks = [match for i in sorted(places) for match in found[i]]
    above, below = lines[: max(places) + 1], lines[max(places) + 1 :]
    numbers_below = sum(len(re.findall("[0-9]+", line.text)) for line in below)
    if numbers_below <= len(remarks) or not all(map(is_title, above)):
        return lines, found
    has_recurring_name = len(set(map(_name, remarks))) < len(remarks)
    is_over_a_column = len(below[0].fields) == 1 and is_integer(below[0].fields[0])
    may_be_terms = has_recurring_name or (is_over_a_column and remarks[-1]["index"] in ("0", "1"))
    if may_be_terms and not _is_repeated(remarks[0], lines, found):
        return lines, found
    kept = [i for i in range(len(lines)) if i not in places]
    return [lines[i] for i in kept], [found[i] for i in kept]


def _may_hide_a_term(line: Line, first: re.Match[str]) -> bool:
    """Return whether a line above the ``first`` assignment may be a damaged assignment."""
    if not is_title(line):
        return True
    if (key := _KEY.match(line.text)) and (_is_plain(key) or _name(key) == _name(first)):
        return True
    if _is_plain(first):
        return False
    # A program may print its first term after other words, as in "Result: motzkin_rec(0) = 1".
    calls = re.finditer(rf"{re.escape(first['name'])}{_OPENING}(-?[0-9]+)", line.text)
    return any(counts_up([call[1], first["index"]]) for call in calls)


def assigned_terms(lines: list[Line]) -> Table | None:
    r"""
    Return a table with a row for each index that is given a value.

    EXAMPLES::

        sage: from sage_motzkin.bfile.forms.assignments import assigned_terms
        sage: from sage_motzkin.bfile.lines import split_lines
        sage: assigned_terms(split_lines("motzkin_rec(3) = 4\nmotzkin_rec(4) = 9")).column(1)
        ['4', '9']
        sage: assigned_terms(split_lines("3. 4\n4. 9\n5. 21")).column(1)
        ['4', '9', '21']
    """
    found = _list_items(lines) or [_assignments(line) for line in lines]
    lines, found = _without_remarks(lines, found)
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
