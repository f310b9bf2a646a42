"""The sentences and displayed formulas of an argument, in text and in LaTeX."""

import re
from collections.abc import Callable, Iterable
from textwrap import wrap
from typing import NamedTuple

from sage.structure.element import Expression

from sage_motzkin._support.typesetting import written
from sage_motzkin.sequences.known_sequence import Writer

#: The characters in a line of prose.
WIDTH = 90


class Display(NamedTuple):
    """A displayed formula: a ``template`` with a place for each of the expressions or writers."""

    template: str
    parts: tuple[Expression | Writer, ...]
    rising: tuple[str, ...]

    def text(self, typeset: bool) -> str:
        """Return the formula."""
        words = (
            written(x, typeset, self.rising) if isinstance(x, Expression) else x(typeset)
            for x in self.parts
        )
        return (inline(self.template) if typeset else self.template).format(*words)


#: A sentence, with its formulas between dollar signs, or a displayed formula.
Paragraph = str | Display


def inline(formula: str) -> str:
    """Return a short formula of plain text as LaTeX."""
    return formula.replace(">=", r"\ge ").replace("<=", r"\le ").replace("*", r"\, ")


def _wrapped(prose: str, write: Callable[[str], str]) -> list[str]:
    """Return the lines of some prose, none of which breaks inside a formula."""
    tied = re.sub(r"\$(.*?)\$", lambda x: write(x[1]).replace(" ", "\0"), prose)
    lines = wrap(tied, WIDTH, break_long_words=False, break_on_hyphens=False)
    return [line.replace("\0", " ") for line in lines]


def as_text(paragraphs: Iterable[Paragraph]) -> str:
    """Return an argument with its prose wrapped, and its formulas indented."""
    lines = list[str]()
    for paragraph in paragraphs:
        if isinstance(paragraph, str):
            lines += _wrapped(paragraph, lambda formula: formula)
        else:
            lines.append(f"    {paragraph.text(False)}")
    return "\n".join(lines)


def as_latex(paragraphs: Iterable[Paragraph]) -> str:
    """Return an argument as one formula, which a notebook can show and a paper can hold."""
    rows = list[str]()
    for paragraph in paragraphs:
        if isinstance(paragraph, str):
            lines = _wrapped(paragraph, lambda formula: f"${inline(formula)}$")
            rows += (rf"\text{{{line}}}" for line in lines)
        else:
            rows.append(rf"\qquad \displaystyle {paragraph.text(True)}")
    return "\\begin{array}{l}\n" + " \\\\[1ex]\n".join(rows) + "\n\\end{array}"
