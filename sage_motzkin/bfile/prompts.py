"""From a session with an algebra system to the list that it printed."""

import re

from sage_motzkin.bfile.lines import SECOND_SEQUENCE, Line, opened
from sage_motzkin.bfile.numbers import check_index, is_number, number

_COMMAND = re.compile(
    r"sage:|In ?\[[0-9 ]*\]:=?|\(%i[0-9]+\)|>>>|\?(?= |$)"
    r"|(\([0-9:]+\) )?(gp ?|gap|magma|julia|octave:[0-9]+)>|>>?(?= |$)"
)
_MORE = re.compile(r"\.{3,4}:|>(?= |$)")
#: These mark the rest of a command only; within a result they are dots or a sign.
_MORE_OF_COMMAND = re.compile(r"\.{3,4}:|(\.\.\.|\+)(?= |$)")
_RESULT = re.compile(r"Out ?\[[0-9]+\](//\w+)?[=:]|%[0-9]+ ?=|\(%o[0-9]+\)")
_NAME = re.compile(r"[A-Za-z_][\w.]*\s*(:=|<-|=|:)\s*(?=[\[{(]|\w[\w.]*[(\[])")
#: Calls that make a list of their arguments. No other call is dropped.
_MAKER = re.compile(r"((np|numpy)\.)?(array|c|[Ll]ist|tuple|[Vv]ector|Vec|Vecsmall|Col)(?=[(\[])")
#: What closes a column vector or a statement, or states the type of an array.
_ENDING = re.compile(r"(?<=[\])}])[~;:$]{1,3}$|(?<=\])~(?=\))|\bdtype=\w+(?=\)$)")
_ANGLES = re.compile(r"<([^<>,]*,[^<>]*)>|\[[*@]|\{[*@]|<\||[*@]\]|[*@]\}|\|>")
_POSITION = re.compile(r"\[([0-9]+)\]\s+(?=[^\s\[,;])")


def _bare(line: Line) -> Line:
    """Return a line of a list with plain brackets, and no call around it."""
    text = line.text
    if not re.search(r"[\[\]{}()<>]", text):
        return line
    name = _NAME.match(text)
    start = name.end() if name else 0
    maker = _MAKER.match(text, start)
    if maker and not re.match(r"[(\[]\s*([A-Za-z]|-?[0-9]+[)\]]\s*[:=])", text[maker.end() :]):
        text = text[:start] + text[maker.end() :]
    if name and text[start] in "([{":
        text = text[: name.start(1)] + "= " + text[start:]
    text = _ENDING.sub("", text)
    text = _ANGLES.sub(lambda m: f"({m[1]})" if m[1] else "[]"[m[0][0] in "*@|"], text)
    return line.holding(text)


def _words(lines: list[Line]) -> list[str]:
    """Return the fields of the lines, without the name that they are given."""
    words = [word for line in lines for word in line.fields]
    return words[2:] if words[1:2] in (["="], [":="]) else words


def _is_literal(lines: list[Line]) -> bool:
    """Return whether the lines spell out several numbers and nothing else."""
    words = [word for word in _words(lines) if word not in ("->", "=>")]
    return len(words) > 1 and all(is_number(word.removesuffix(":")) for word in words)


def _is_remark(lines: list[Line]) -> bool:
    """Return whether a result is words, or the echo of a definition."""
    words = _words(lines)
    starts = [word for line in lines for word in _words([line])[:1]]
    text = " ".join(line.text for line in lines)
    return not words or (
        not any(re.match(r"[-+]?[0-9]", word) for word in starts)
        and not re.search(r"[0-9],\s*-?[0-9]+,|[=:]\s*-?[0-9]+$", text)
    )


def _blocks(lines: list[Line]) -> list[tuple[bool, list[Line]]]:
    """Return the commands and results without prompts, each after whether it is a command."""
    blocks: list[tuple[bool, list[Line]]] = [(False, [])]
    depth = 0
    for line in lines:
        typed, block = blocks[-1]
        text = line.text.lstrip()
        goes_on = depth > 0 or (typed and block[-1].text.endswith(","))
        prompt = (typed and _MORE_OF_COMMAND.match(text)) or (goes_on and _MORE.match(text))
        if not prompt:
            command = _COMMAND.match(text)
            prompt = command or _RESULT.match(text)
            if prompt or (typed and not goes_on):
                blocks.append((bool(command), []))
                depth = 0
        line = _bare(line.holding(text[prompt.end() :].strip()) if prompt else line)
        blocks[-1][1].append(line)
        depth += opened(line.text)
    if depth > 0 and len(blocks) > 1:
        raise lines[-1].error("a bracket is still open where the file ends; copy the whole list")
    return blocks


def _without_positions(lines: list[Line]) -> list[Line]:
    """Return the terms alone, if each line opens with the position of its first, as in R."""
    marks = [_POSITION.match(line.text) for line in lines]
    start = next((i for i, mark in enumerate(marks) if mark), len(lines))
    if start == len(lines):
        return lines
    for line in lines[:start]:
        if line.fields and is_number(line.fields[0]):
            raise line.error("this line lacks a position such as [1], which later lines have")
    rows, last = [], None
    one_by_one = all(m and m[1] == "1" and len(x.fields) == 2 for x, m in zip(lines, marks))
    for line, mark in zip(lines[start:], marks[start:]):
        if not mark:
            raise line.error("this line lacks a position such as [1], which earlier lines have")
        first, row = number(mark[1], line), line.holding(line.text[mark.end() :])
        if len(row.text.split()) != len(row.fields):
            raise line.error("only spaces may part these terms; remove any thousands separators")
        check_index(first, None if one_by_one else last, line)
        last = first + len(row.fields) - 1
        rows += [line.holding(word) for word in row.fields]
    for row in rows:
        number(row.text, row)
    return lines[:start] + rows


def printed_lines(lines: list[Line]) -> list[Line]:
    """Return the lines of the one list in a session; other text keeps all its lines."""
    if all(line.text.startswith(">") and line.text[1:2] in " " for line in lines):
        quoted = [line.holding(line.text[1:].strip()) for line in lines]
        if not any(re.search(r"[\[{;]|<-", line.text) for line in quoted):
            lines = quoted  # a quotation in a mail
    blocks = _blocks(lines)
    if len(blocks) == 1:
        return _without_positions(blocks[0][1])
    lists = [
        _without_positions(block)
        for typed, block in blocks
        if (_is_literal(block) if typed else not _is_remark(block))
    ]
    for block in lists[1:]:
        if _words(block) != _words(lists[0]):
            raise block[0].error(f"{SECOND_SEQUENCE} (the first is at line {lists[0][0].number})")
    return lists[0] if lists else []
