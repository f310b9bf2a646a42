"""Long files whose lines differ only in their numbers, read with little time and memory."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from sage.rings.integer import Integer

from sage_motzkin.bfile.lines import UnreadableText
from sage_motzkin.bfile.numbers import Numbered, counts_up

#: So many lines are read in the general way, which checks everything.
FIRST_LINES = 200
#: So many of the last among them must show where a line has its term.
MODEL_LINES = 100
#: No line of a table has more numbers than this.
WIDEST_TABLE = 20

_INTEGER = re.compile(r"-?[1-9][0-9]*+|0")
#: A comment, unless it may be a spreadsheet's error such as #REF! or #N/A.
_COMMENT = r"#(?![A-Z/0]+[!?]|N/A).*+"
#: A last cell of words, which may differ from line to line.
_NOTE = re.compile(r"""(?<=[,;\t])(?:[A-Za-z][^"\n#&\\]*+|"[A-Za-z][^"\n]*+")""")
_LINE_END = rf"[ \t]*+(?:{_COMMENT})?(?:\n|\Z)"


def _pattern_like(line: str) -> re.Pattern[str] | None:
    """Return a pattern for lines like this one, with a group for each integer."""
    line = line.partition("#")[0].rstrip(" ")
    gaps = _INTEGER.split(re.sub(f"{_NOTE.pattern}$", "", line))
    if not 1 < len(gaps) <= WIDEST_TABLE + 1 or not all(gaps[1:-1]):
        return None
    # Columns that are aligned by spaces have gaps of any length.
    gaps = [re.sub(r"(\\ )+", " ++", re.escape(gap)) for gap in [gaps[0].lstrip(" "), *gaps[1:]]]
    row = f"({_INTEGER.pattern})".join(gaps)
    if len(gaps) > 2:  # in a mere list, words after a comma may hide a term
        row += f"(?:{_NOTE.pattern})?"
    return re.compile(rf"(?: *+{row})?{_LINE_END}")


def _rows(pattern: re.Pattern[str], text: str, start: int) -> Iterator[tuple[str, ...] | None]:
    """Yield the integers of each line from ``start`` on, and ``None`` if one does not fit."""
    while start < len(text):
        line = pattern.match(text, start)
        if line is None:
            yield None
            return
        start = line.end()
        if line[1] is not None:
            yield line.groups()


def terms_by_analogy(text: str, read: Callable[[str], Numbered]) -> Numbered | None:
    r"""
    Return the terms of a long text, of which ``read`` need see only the first lines.

    Those lines show which integer of a line is its term, and which ones count up. The
    answer is ``None`` if a later line departs from that in any way.

    EXAMPLES::

        sage: from sage_motzkin.bfile.long_files import terms_by_analogy
        sage: from sage_motzkin.bfile.sequence_file import terms_of_any_form
        sage: text = "".join(f"a({n}) = {n^2}\n" for n in range(1, 1001))
        sage: terms_by_analogy(text, terms_of_any_form).terms[-1]
        1000000
        sage: terms_by_analogy(text + "a(5000) = 1", terms_of_any_form) is None
        True
    """
    ends = [end.end() for end in islice(re.finditer("\n", text), FIRST_LINES)]
    if len(ends) < FIRST_LINES:
        return None
    beginning = text[: ends[-1]]
    filled = [line for line in beginning.split("\n") if line.partition("#")[0].strip()]
    pattern = _pattern_like(filled[-1]) if filled else None
    if pattern is None:
        return None
    model = list(_rows(pattern, beginning, ends[-MODEL_LINES - 1]))
    if len(model) < MODEL_LINES // 4 or None in model:
        return None
    try:
        found = read(beginning)
    except UnreadableText:
        return None  # the whole text decides, since a bracket may close only at its end

    columns = [list(column) for column in zip(*model)]
    last_terms = [str(term) for term in found.terms[-len(model) :]]
    holding_terms = [i for i, column in enumerate(columns) if column == last_terms]
    counting = [i for i, column in enumerate(columns) if counts_up(column)]
    if not holding_terms or len(found.terms) > len(filled):
        return None
    term = holding_terms[-1]
    if len(holding_terms) > 1 and term not in counting:
        return None  # only an index may equal the terms for so long, and it is checked below
    if len(holding_terms) == 1 and term in counting:
        counting.remove(term)

    terms, starts = found.terms, [(i, int(columns[i][-1])) for i in counting]
    for distance, row in enumerate(_rows(pattern, text, len(beginning)), start=1):
        if row is None:
            return None
        for i, start in starts:
            if row[i] != str(start + distance):
                return None
        terms.append(Integer(row[term]))
    return found
