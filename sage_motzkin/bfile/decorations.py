"""What programs and web pages print around the terms, which is no part of them."""

import re

from sage_motzkin.bfile.lines import Line

#: What follows the brackets in "motzkin2[5] = 21", which hold an index and not a footnote.
_ASSIGNED = r"[ \t]*+(?::=|->|→|=>|==?|:)[ \t]*+-?[0-9][0-9/]*+[ \t,;.]*+(?:#|$)"
#: Each pattern is dropped but for its group "kept", if the text holds the sign before it.
#: That spares a long file the search. None spans two lines, so the lines keep their numbers.
_DECORATIONS = [
    ("\x1b", r"\x1b\[[0-9;]*[mK]"),  # a color of a terminal
    ("(list;", r"\(list; [a-z; ]*+\)"),  # the links on a page of the OEIS
    ("[", rf"(?<=[0-9])\[[0-9]{{1,3}}\](?=[,.;\s]|$)(?!{_ASSIGNED})"),  # a footnote
    ("•", r"^[ \t]*+•[ \t]++(?=-?[0-9]++[ \t]*+$)"),  # a bullet before a term
    ("time = ", r"^(?:cpu )?time = [0-9][^\n]*ms\.$"),  # the timer of PARI
    ("  (", r"^(?P<kept>[^,\n]*+,[^,\n]*+,.*[0-9\]]) {2,80}\([0-9]{1,4}\)$"),  # a label of Maple
    ("dtype: ", r"^(?:Name: [^\n,]*+, )?(?:Length: [0-9]+, )?dtype: \w+$"),  # a series of pandas
    ("\\", r"\\(?:hline|\w{3,6}rule|(?:begin|end)(?:\{[^{}\n]*+\})++)"),  # a table of LaTeX
    ("\\\\", r"\\\\[ \t]*+$"),  # the end of its row
]


def _plain_row(line: str) -> str:
    """Return a row of a table of LaTeX with bars between its cells; a name becomes a label."""
    name, *cells = (cell.strip().strip("$") for cell in line.split("&"))
    is_named = len(cells) > 2 and name[:1].isalpha() and cells[0].lstrip("-").isdigit()
    return f"{name}: {', '.join(cells)}" if is_named else " | ".join([name, *cells])


def undecorated(text: str) -> str:
    r"""
    Return the text without its decorations.

    EXAMPLES::

        sage: from sage_motzkin.bfile.decorations import undecorated
        sage: undecorated(r"$a(n)$ & 1 & 1 & 2 \\ \hline"), undecorated("1, 1, 2[3]   (1)")
        ('a(n): 1, 1, 2', '1, 1, 2')
    """
    for sign, pattern in _DECORATIONS:
        if sign in text:
            text = re.sub(
                pattern, lambda m: m.groupdict().get("kept", ""), text, flags=re.MULTILINE
            )
    if "&" not in text:
        return text
    lines = text.split("\n")
    return "\n".join(
        _plain_row(x) if "&" in x and x[0] not in "#%" and '"' not in x else x for x in lines
    )


def without_final_dots(lines: list[Line]) -> list[Line]:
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
