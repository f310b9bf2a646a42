"""Terms in a finite field, where most readings fail at little cost."""

from typing import NamedTuple

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.scalars import specialized
from sage_motzkin.guessing.fitting import POLYNOMIALS, Search

#: A prime that fits Sage's fastest residues, and modulo which small numbers have large orders.
PRIME = 2147483629
#: Over twice the terms, sizes like n log n rise a little over twofold, and those like n^2 fourfold.
QUADRATIC_GROWTH, SLACK_BITS = 2.55, 4


class ReducedTerms(NamedTuple):
    """Exact ``terms`` in ``ring``, their ``residues``, and the search that suits them."""

    terms: list[RingElement]
    ring: Parent
    residues: list[RingElement]
    search: Search

    def residue(self, value: RingElement) -> RingElement:
        """Return the residue of one more element."""
        field = self.residues[0].parent()
        return field(specialized(value) if field.is_finite() else value)


def height_bits(value: RingElement) -> int:
    """Return the size of a rational number in bits."""
    return int(QQ(value).height().nbits())


def reduced_terms(terms: list[RingElement], ring: Parent) -> ReducedTerms:
    """
    Return some terms with their residues; those with irrational constants stay as they are.

    Powers `c^k` among the weights make the size of the terms grow like `n^2`, so they are
    looked for only then, and with parameters.
    """
    (constants, names, _), field = split_ring(ring), GF(PRIME)
    try:
        if constants not in (ZZ, QQ):
            raise ZeroDivisionError
        residues = [field(specialized(x)) for x in terms] if names else [*map(field, terms)]
    except ZeroDivisionError:
        return ReducedTerms(terms, ring, [*map(ring.fraction_field(), terms)], POLYNOMIALS)
    bases = None
    if names:
        variables = [ring.fraction_field()(ring(name)) for name in names]
        bases = [x**e for x in variables for e in (1, 2)] + [-x for x in variables[:2]]
    elif len(terms) > 4:
        early, middle, late = (
            max(map(height_bits, terms[: 2 + i * (len(terms) - 2) // 2])) for i in range(3)
        )
        if late - early > QUADRATIC_GROWTH * (middle - early) + SLACK_BITS:
            bases = [QQ(2), QQ(3), QQ(-2)]
    found = bases and {c: field(specialized(c)) for c in bases}
    return ReducedTerms(terms, ring, residues, Search(bases=found or None))
