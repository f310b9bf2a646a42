"""
The notation of the OEIS, rewritten in that of our parser

``Sum_{k=0..n} C(n,k)`` becomes ``Sum(k, 0, n, binomial(n,k))``, square brackets become round ones, and
each function gets its one name. Only text is changed here, and nothing is evaluated.
"""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NoReturn

from sage_motzkin.definitions.named_numbers import OTHER_NAMES

_OPERATOR = re.compile(r"\b(Sum|sum|Product|product|Prod|prod)\s*_?\s*\{")
_RANGE = re.compile(r"\s*([A-Za-z]\w*)\s*=([^=]+?)\.\.([^=]+)")
_CALL = re.compile(r"(?<![A-Za-z_])([A-Za-z]\w*)('*)\s*\(")
_HYPERGEOMETRIC = re.compile(
    r"\b(?i:hypergeom|hypergeometric)\s*\(\s*\[([^][]*)\]\s*,\s*\[([^][]*)\]"
)
_COEFFICIENT = re.compile(r"\[\s*[a-z]\s*\^\s*(\w+|\([^()]*\))\s*\]")
#: Words that would otherwise pass for parameters.
_PROSE = re.compile(r"\b(choose|dt|dx|even|inf|infinity|Integral|is|odd|of|oo|otherwise|the|to)\b")
#: Greek letters that are also the names of functions; in a series they stay parameters.
GREEK_FUNCTIONS = {"mu", "phi", "sigma", "tau"}


def _refuse(text: str, reason: str) -> NoReturn:
    raise ValueError(f"{text!r} is no formula that can be read: {reason}")


def outer_places(text: str, start: int = 0) -> Iterator[int]:
    """Yield the places from ``start`` on that lie in no further bracket, up to the end of the current one."""
    depth = 0
    for place in range(start, len(text)):
        if not depth:
            yield place
        depth += (text[place] in "([{") - (text[place] in ")]}")
        if depth < 0:
            return
    yield len(text)


def _bracket_end(text: str, start: int) -> int:
    """Return the place of the bracket that closes the one before ``start``, or the end of the text."""
    return max(outer_places(text, start))


def _summand_ends(text: str, start: int) -> list[int]:
    """Return the places at which the summands end, from ``start`` to the end of the argument."""
    ends = list[int]()
    for place in outer_places(text, start):
        before, symbol = text[start:place].rstrip(), text[place : place + 1]
        if symbol in ("", ")", "]", "}", ","):
            return [*ends, place]
        if symbol in "+-" and before and before[-1] not in "*/^+-":
            ends.append(place)
    return ends


def _with_operators_as_calls(text: str) -> str:
    """Return the text with each sum and product as a call, from the last to the first."""
    original = text
    for found in reversed([*_OPERATOR.finditer(text)]):
        close = _bracket_end(text, found.end())
        limits = _RANGE.fullmatch(text[found.end() : close])
        if limits is None or close == len(text):
            _refuse(original, f"the range of a {found[1]} must be finite, as in Sum_{{k=0..n}}")
        index, ends = limits[1], _summand_ends(text, close + 1)
        # The operator takes one summand, and any later ones up to the last that uses its index.
        stop = ends[0]
        for begin, end in pairwise(ends):
            summand = text[begin:end]
            if re.search(rf"\b(Sum|Product)\(\s*{index}\s*,", summand):
                break
            if re.search(rf"(?<![A-Za-z_]){index}\b", summand):
                stop = end
        name = "Sum" if found[1].lower() == "sum" else "Product"
        call = f"{name}({index}, {limits[2].strip()}, {limits[3].strip()}, {text[close + 1 : stop].strip()})"
        text = f"{text[: found.start()]}{call} {text[stop:]}".rstrip()
    return text


def _check_square_brackets(text: str) -> None:
    """Raise if square brackets in a formula for a term may do more than group."""
    if found := _COEFFICIENT.search(text):
        _refuse(text, f"{found[0]} takes a coefficient; give the series by ogf or egf instead")
    for found in re.finditer(r"(?<![A-Za-z])\[", text):
        close = _bracket_end(text, found.end())
        symbols = {text[place] for place in outer_places(text, found.end()) if place < close}
        if "/" in symbols and len(_summand_ends(text, found.end())) == 1:
            inside = text[found.end() : close]
            raise ValueError(
                f"{text!r} has two readings, with ({inside}) and with floor({inside}); "
                "write the one that you mean"
            )


def _with_remainders(text: str) -> str:
    """Return the text with ``%`` for the word "mod", whose operands must be plain."""
    for found in reversed([*re.finditer(r"\bmod\b(?!\s*\()", text)]):
        openings = (place + 1 for place in range(found.start()) if text[place] == "(")
        begin = max((i for i in openings if _bracket_end(text, i) > found.start()), default=0)
        if len(_summand_ends(text, begin)) > 1:
            _refuse(text, 'put brackets around "a mod b", and around a sum on either side of mod')
        text = f"{text[: found.start()]}%{text[found.end() :]}"
    return text


def _flat_hypergeometric(found: re.Match[str]) -> str:
    """Return the start of a call whose first argument counts the upper parameters."""
    upper = found[1].strip()
    count = 1 + sum(upper[i : i + 1] == "," for i in outer_places(upper)) if upper else 0
    return f"hypergeometric({', '.join(filter(str.strip, [str(count), *found.groups()]))}"


def in_plain_notation(
    text: str, functions: Collection[str], own: Collection[str], is_index: bool
) -> str:
    """
    Return a formula of the OEIS in the notation of our parser.

    INPUT:

    - ``functions`` -- the names of the functions that the parser knows
    - ``own`` -- the names that the user's text defines itself, which are left alone
    - ``is_index`` -- whether the variable of the formula is an integer

    EXAMPLES::

        sage: from sage_motzkin.definitions.reading.oeis_notation import in_plain_notation
        sage: in_plain_notation("Sum_{k=0..n} C(n,k)*[1 + A000045(k)] - 1", ["Fibonacci"], [], True)
        'Sum(k, 0, n, binomial(n,k)*(1 + Fibonacci(k))) - 1'
    """
    names = {name.lower(): name for name in functions if name not in GREEK_FUNCTIONS} | OTHER_NAMES
    text = _HYPERGEOMETRIC.sub(_flat_hypergeometric, text.replace("−", "-"))
    if is_index:
        _check_square_brackets(text)
    text = _with_remainders(_with_operators_as_calls(text.replace("[", "(").replace("]", ")")))
    if found := _PROSE.search(text):
        _refuse(text, f"the word {found[0]!r} has no meaning in it")

    def call(found: re.Match[str]) -> str:
        name, primes = found.groups()
        if name in own:
            return f"{name}{'_prime' * len(primes)}("
        has_comma = any(text[i : i + 1] == "," for i in outer_places(text, found.end()))
        if name == "C" and has_comma:
            return "binomial("
        return f"{names[name.lower()]}{primes}(" if name.lower() in names else found[0]

    return re.sub(r"\bPi\b", "pi", _CALL.sub(call, text))
