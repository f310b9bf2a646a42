"""What a person may guess from, when no fraction is recognized."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, dropwhile, islice
from operator import not_

from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin.engine.determinants import hankel_determinants
from sage_motzkin.engine.jacobi_data import jacobi_data
from sage_motzkin.recognition.in_z.findings import c_fraction

#: The terms that are looked at, and the characters of a line.
CLUE_TERMS, CLUE_CHARACTERS = 24, 160


def _line(label: str, values: Sequence[object]) -> str:
    """Return as many of the values as fit on a line."""
    words = [*map(str, values)]
    lengths = accumulate(len(word) + 2 for word in words)
    shown = [word for word, length in zip(words, lengths) if length <= CLUE_CHARACTERS]
    return f"{label}: {', '.join([*shown, '...'])}"


def clues(terms: Sequence[RingElement]) -> Iterator[str]:
    r"""
    Yield the first coefficients of the fractions of some rational terms, and their Hankel determinants.

    EXAMPLES::

        sage: from sage_motzkin.recognition.clues import clues
        sage: print(*clues([2, 3, 5, 7, 11, 13]), sep="\n")
        Jacobi levels b(0), b(1), ...: 3/2, -5/2, 3, ...
        Jacobi couplings c(1), c(2), ...: 1/4, -4, ...
        Stieltjes coefficients c(1), c(2), ...: 3/2, 1/6, -8/3, 3/2, 3/2, ...
        Hankel determinants: 2, 1, -2, ...
        Hankel determinants from the second term: 3, -4, 12, ...
    """
    moments = [QQ(x) for x in islice(dropwhile(not_, terms), CLUE_TERMS)]
    if not moments:
        return
    for count in range(len(moments), 1, -1):
        with suppress(DoesNotExist):  # a determinant is zero, so the fraction breaks off
            levels, couplings = jacobi_data(QQ, moments[:count])
            yield _line("Jacobi levels b(0), b(1), ...", levels)
            yield _line("Jacobi couplings c(1), c(2), ...", couplings)
            break
    numerators, z = c_fraction(moments), polygen(QQ, "z")
    if all(e == 1 for _, e in numerators):
        yield _line("Stieltjes coefficients c(1), c(2), ...", [c for c, _ in numerators])
    else:
        yield _line("C-fraction numerators c(1), c(2), ...", [c * z**e for c, e in numerators])
    yield _line("Hankel determinants", hankel_determinants(QQ, moments))
    yield _line("Hankel determinants from the second term", hankel_determinants(QQ, moments[1:]))
