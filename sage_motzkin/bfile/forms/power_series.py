"""The coefficients of a power series as an algebra system prints it."""

import re

from sage_motzkin._support.limits import LONGEST_SERIES
from sage_motzkin.bfile.lines import Line
from sage_motzkin.bfile.table import Table, list_table

_POWER = r"(?P<name>[A-Za-z])(?:(?:\^|\*\*)(?P<exponent>[0-9]{1,9}))?"
_ORDER = re.compile(rf"\+(?:O|Order)\({_POWER}\)$")
_TERM = re.compile(
    rf"(?P<sign>[-+])(?:(?P<number>[0-9]++(?:/[0-9]++)?)(?:[* ](?=[A-Za-z]))?)?(?:{_POWER})?"
)


def power_series(lines: list[Line]) -> Table | None:
    """
    Return the table of the coefficients of a series that ends in ``O(x^N)``.

    EXAMPLES::

        sage: from sage_motzkin.bfile.lines import split_lines
        sage: from sage_motzkin.bfile.forms.power_series import power_series
        sage: power_series(split_lines("x - 1/3*x^3 + O(x^5)")).column(0)
        ['0', '+1', '0', '-1/3', '0']
    """
    if not lines or "(" not in lines[-1].text:
        return None
    text = re.sub(r"\s+", " ", " ".join(line.text for line in lines))
    text = re.sub(r" ?([-+*^]) ?", r"\1", text).strip()
    if (order := _ORDER.search(text)) is None:
        return None
    size, place, last = int(order["exponent"] or 1), 0, -1
    if size > LONGEST_SERIES:
        raise lines[-1].error(f"the series has over {LONGEST_SERIES} terms; keep only the first")
    body = "+" * (text[0] not in "+-") + text[: order.start()]
    terms = ["0"] * size
    while place < len(body):
        term = _TERM.match(body, place)
        exponent = int(term["exponent"] or bool(term["name"])) if term else last
        if not (term and (term["number"] or term["name"]) and last < exponent < size) or (
            term["name"] not in (None, order["name"])
        ):
            raise lines[0].error(
                f"cannot read the series at {body[place : place + 20]!r}; write each term as a "
                f"number times a power of {order['name']}, with rising exponents"
            )
        terms[exponent] = term["sign"] + (term["number"] or "1")
        place, last = term.end(), exponent
    return list_table([lines[0]._replace(fields=terms)])
