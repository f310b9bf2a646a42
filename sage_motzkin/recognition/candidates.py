"""The fractions that fit one list of moments, and the evidence that each needs."""

from collections.abc import Iterator, Sequence
from math import log2
from typing import NamedTuple, cast

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin.engine.jacobi_data import jacobi_data
from sage_motzkin.formulas.height_function import HeightFunction, in_common_ring
from sage_motzkin.jacobi.conversions import stieltjes
from sage_motzkin.recognition.fitting import Piece, Search, Shape
from sage_motzkin.recognition.splitting import assembled, split
from sage_motzkin.weights.step import StepWeights

#: A fraction that ends after more levels is no short description.
DEEPEST = 20
#: Spare values of so many bits in all are unlikely to agree by chance, however few they are.
CONVINCING_BITS = 7


def spare_needed(unknowns: int) -> int:
    """
    Return how many terms must confirm a formula that is not affine.

    A formula with `d` unknowns fits any `d` values, the shapes that are tried grow in number
    with `d`, and small numbers agree by chance.
    """
    return 2 + unknowns // 4


def _bits(value: RingElement) -> float:
    """Return how hard it is to hit a value by chance: the bits of the fraction that it stands for."""
    if not value.parent().is_finite():
        return CONVINCING_BITS
    try:
        fraction = value.rational_reconstruction()
    except (ArithmeticError, ValueError):
        return CONVINCING_BITS
    return log2(1 + abs(fraction.numerator()) * fraction.denominator())


def _is_confirmed(shape: Shape, values: Sequence[RingElement], affine_degree: int) -> bool:
    """
    Return whether the levels, or the couplings, confirm their formula by themselves.

    Terms that agree with the one say nothing of the other. Unless the formula is that of an
    affine rule, it needs enough spare values, or large ones.
    """
    spare = values[shape.unknowns() :]
    if shape.degree() in range(affine_degree + 1) or len(spare) >= spare_needed(shape.unknowns()):
        return True
    return sum(map(_bits, spare)) >= CONVINCING_BITS


class Candidate(NamedTuple):
    """
    Shapes of the levels and the couplings, or with no ``level`` of the Stieltjes coefficients.

    If the fraction ends, ``depth`` is its number of levels, and a missing shape means a list.
    """

    stieltjes: bool
    level: Shape | None
    coupling: Shape | None
    depth: int = 0
    ceiling: bool = False
    #: Whether every other moment is zero, which says nothing of the couplings.
    even: bool = False

    def _parts(self) -> list[tuple[Shape | None, int]]:
        """Return each shape that is fitted, with the number of its known values."""
        return [(self.coupling, self.depth - 1)] + [(self.level, self.depth)] * (not self.stieltjes)

    def unknowns(self) -> int:
        """Return the number of moments that fix the candidate, the first among them."""
        return 1 + self.ceiling + sum(x.unknowns() if x else n for x, n in self._parts())

    def spare(self, moments: int) -> int:
        """Return how many of so many moments could have refuted the candidate."""
        return (moments + 1) // 2 - self.unknowns() + 1 if self.even else moments - self.unknowns()

    def size(self) -> float:
        """Return the length of the description."""
        return 1 + self.ceiling + sum(x.size() if x else n for x, n in self._parts())

    def kind(self) -> int:
        """Return 0 for an affine rule, 1 if only its floor differs, 2 for a polynomial, or 3."""
        shapes = [x for x, _ in self._parts()]
        degrees = [x and x.degree() for x in shapes]
        if self.ceiling or None in degrees:
            return 3
        if any(d > most for d, most in zip(cast(list[int], degrees), (2, 1))):
            return 2
        return int(any(x and x.head for x in shapes))

    def needed(self) -> int:
        """Return how many exact moments give the weights."""
        sizes = [x.needed() if x else n for x, n in self._parts()]
        return 1 + sizes[0] if self.stieltjes else max(2 * sizes[0] + 1, 2 * sizes[1])


def _through(values: Sequence[RingElement]) -> Shape:
    """Return the shape of the polynomial through all of ``values``."""
    size = len(values)
    return Shape(0, (Piece(0, size, size, (size - 1, 0)),), size)


def _ending(levels: list[RingElement], couplings: list[RingElement], search: Search) -> Candidate:
    """Return the shortest description of a fraction whose last coupling is zero."""
    depth, plain = len(levels), Search(everything=False)
    if depth == 1:
        return Candidate(False, _through(levels), _through(couplings), depth)
    level = search.shape(levels)
    coupling = search.shape(couplings) or (
        _through(couplings) if depth == 3 and plain.shape(levels) else None
    )
    options = [Candidate(False, level, search.shape(couplings[:-1]), depth, True)]
    options += [Candidate(False, level, coupling, depth)] if level and coupling else []
    # A formula counts against a list only if more than a chance agreement supports it.
    options = [
        c
        for c in options
        if not c.kind() or c.unknowns() + spare_needed(c.unknowns()) <= 2 * depth + 2
    ]
    if level and level.unknowns() == 1 and all(x == couplings[0] for x in couplings[:-1]):
        options.append(Candidate(False, level, _through(couplings[:1]), depth, True))
    return min(
        [*options, Candidate(False, None, None, depth, True)],
        key=lambda c: (c.kind() > 0, c.size()),
    )


def stieltjes_of(levels: list[RingElement], couplings: list[RingElement]) -> list[RingElement]:
    """Return the Stieltjes coefficients of Jacobi data up to the first zero, or none."""
    try:
        c = stieltjes(
            levels[0].parent(),
            levels.__getitem__,
            lambda h: couplings[h - 1],
            len(levels) + len(couplings),
        )
    except ValueError:
        return []
    return c[: c.index(0) + 1] if 0 in c else c


def candidates(moments: Sequence[RingElement], search: Search, strong: bool) -> Iterator[Candidate]:
    """
    Yield the confirmed Jacobi and Stieltjes fractions of moments in a field.

    If the terms are ``strong``, as polynomials are, few of them rule out chance.

    EXAMPLES::

        sage: from sage_motzkin.recognition.fitting import Search
        sage: from sage_motzkin.recognition.candidates import candidates
        sage: moments = [QQ(factorial(n)) for n in range(12)]
        sage: [(c.stieltjes, c.unknowns()) for c in candidates(moments, Search(), False)]
        [(False, 6), (True, 5)]
    """
    if len(moments) < 3 or not moments[0]:
        return
    try:
        levels, couplings = jacobi_data(moments[0].parent(), moments)
    except ValueError:
        return
    found, ended = [], not couplings[-1]
    if ended and len(moments) > 2 * len(levels) + 1:
        found += [_ending(levels, couplings, search)] if len(levels) <= DEEPEST else []
    elif (level := search.shape(levels)) and (coupling := search.shape(couplings)):
        is_confirmed = _is_confirmed(level, levels, 1) and _is_confirmed(coupling, couplings, 2)
        if is_confirmed or strong:
            found.append(Candidate(False, level, coupling, even=not any(levels)))
    c = stieltjes_of(levels, couplings)
    if c and (coupling := (Search(everything=False) if ended else search).shape(c)):
        found += [x for x in [Candidate(True, None, coupling)] if not (ended and x.kind())]
    for candidate in found:
        needed = 1 if candidate.kind() < 2 else 2 if strong else spare_needed(candidate.unknowns())
        if candidate.spare(len(moments)) >= needed:
            yield candidate


def rule_from(found: Candidate, moments: Sequence[RingElement], ring: Parent) -> StepWeights:
    """Return the rule of a candidate, from its first exact moments."""
    field = ring.fraction_field()
    size = max(found.needed(), 3)
    levels, couplings = jacobi_data(field, moments[:size])
    if found.stieltjes:
        couplings = stieltjes_of(levels, couplings)
    level, coupling = (
        HeightFunction.of(field, values, coefficients=[])
        if shape is None
        else shape.function([*map(field, values)], field)
        for shape, values in (
            (found.level, levels[: found.depth or None]),
            (found.coupling, couplings),
        )
    )
    if found.stieltjes:
        level = level.of(field, coefficients=[])
    if found.ceiling:
        coupling = coupling.cut(found.depth - 1)
    up, down = coupling, coupling.of(coupling.ring, coefficients=[1])
    if found.kind() < 3:
        up, down = split(coupling, affine=found.kind() < 2)
    return assembled(in_common_ring([up, level, down]), ring)
