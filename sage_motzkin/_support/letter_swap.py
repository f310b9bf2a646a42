"""
A parameter that is called `k`

The notation of weights keeps the letter `k` for the height. If the user's terms have a parameter
of that name, the package works with another letter in its place. Exchanging the two letters in
each answer gives the parameter its name back, and renames the height.
"""

import re
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.smallest_rings import parameter_ring

#: Letters that none of our formulas or sentences use, in the order of preference.
_SPARE_LETTERS = "hlpwgoy"


def names_in(values: Iterable[Any]) -> set[str]:
    """Return the names of the variables in some expressions and polynomials."""
    names = set[str]()
    for value in values:
        if isinstance(value, Expression):
            names.update(map(str, value.variables()))
        elif isinstance(value, RingElement) and not isinstance(value, Integer):
            names.update(split_ring(value.parent())[1])
    return names


class LetterSwap(NamedTuple):
    """
    The exchange of `k` with another ``letter``; with an empty ``letter`` it changes nothing.

    EXAMPLES::

        sage: from sage_motzkin._support.letter_swap import LetterSwap
        sage: swap = LetterSwap.for_names({"k", "q"})
        sage: swap([polygen(ZZ, "k")^2, var("k") + x]), swap("c(2k) = h*k")
        ([h^2, h + x], 'c(2h) = k*h')
    """

    letter: str = ""

    @staticmethod
    def for_names(parameters: Collection[str]) -> "LetterSwap":
        """Return a swap that takes `k` out of these names of parameters."""
        if "k" not in parameters:
            return LetterSwap()
        return LetterSwap(next((c for c in _SPARE_LETTERS if c not in parameters), ""))

    def text(self, text: str) -> str:
        """Return a formula or a sentence, in plain text or LaTeX, with the letters exchanged."""
        if not self.letter:
            return text
        alone = rf"(?<![A-Za-z\\])[k{self.letter}](?![A-Za-z0-9]|_\w)"
        return re.sub(alone, lambda found: self.letter if found[0] == "k" else "k", text)

    def ring(self, ring: Parent) -> Parent:
        """Return a ring of polynomials or rational functions with the letters exchanged."""
        constants, names, has_quotients = split_ring(ring)
        if not self.letter or not names:
            return ring
        if isinstance(ring, PolynomialRing_generic):
            return PolynomialRing(self.ring(ring.base_ring()), self.text(ring.variable_name()))
        swapped = parameter_ring(constants, map(self.text, names))
        return swapped.fraction_field() if has_quotients else swapped

    def __call__(self, value: Any) -> Any:
        """Return an expression, a ring element, a text or a list of them with the letters exchanged."""
        if not self.letter:
            return value
        if isinstance(value, str):
            return self.text(value)
        if isinstance(value, (list, tuple)):
            return type(value)(self(entry) for entry in value)
        if isinstance(value, Expression):
            k, other = SR.var("k"), SR.var(self.letter)
            return value.subs({k: other, other: k})
        if not {"k", self.letter} & names_in([value]):
            return value
        ring = self.ring(value.parent())
        if isinstance(value, Polynomial):
            return ring(self(value.list()))
        return ring(value(*(ring(self.text(name)) for name in value.parent().variable_names())))
