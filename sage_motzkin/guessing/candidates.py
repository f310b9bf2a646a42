"""
The kinds of fraction that are fitted to moments, and the evidence that each needs

A further kind whose series is the returns of a rule is one more subclass of ``Candidate``, listed
in ``KINDS``. Its Hankel determinants must not vanish, since it is fitted to the Jacobi data.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from math import log2
from typing import ClassVar, NamedTuple

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.limits import DEEPEST_ENDING
from sage_motzkin.engine.jacobi_data import jacobi_data
from sage_motzkin.formulas.height_function import HeightFunction, in_common_ring
from sage_motzkin.guessing.fitting import POLYNOMIALS, Search
from sage_motzkin.guessing.patterns import Listed, Pattern
from sage_motzkin.guessing.splitting import assembled, split
from sage_motzkin.jacobi.conversions import stieltjes
from sage_motzkin.weights.step import StepWeights

#: Spare values of so many bits in all are unlikely to agree by chance, however few they are.
CONVINCING_BITS = 7
#: The degrees that the levels and the couplings of an affine rule have.
LEVEL_DEGREE, COUPLING_DEGREE = 1, 2
#: So many terms with parameters confirm any formula, since they do not agree by chance.
SPARE_POLYNOMIALS = 2
NO_LEVELS = Listed(0)


class Shape(IntEnum):
    """How simple a rule is; simpler rules have more closed forms."""

    AFFINE = auto()
    AFFINE_ABOVE_THE_FLOOR = auto()
    POLYNOMIAL = auto()
    GENERAL = auto()


class Sample(NamedTuple):
    """The Jacobi data of ``size`` moments in a field, and the search that suits them."""

    levels: list[RingElement]
    couplings: list[RingElement]
    size: int
    search: Search
    has_parameters: bool


def spare_needed(unknowns: int) -> int:
    """
    Return how many terms must confirm a formula that is not affine.

    A formula with `d` unknowns fits any `d` values, the patterns that are tried grow in number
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


def _is_confirmed(pattern: Pattern, values: Sequence[RingElement], affine_degree: int) -> bool:
    """
    Return whether the levels, or the couplings, confirm their formula by themselves.

    Terms that agree with the one say nothing of the other. Unless the formula is that of an
    affine rule, it needs enough spare values, or large ones.
    """
    spare = values[pattern.unknowns() :]
    is_affine = pattern.degree() in range(affine_degree + 1)
    is_enough = len(spare) >= spare_needed(pattern.unknowns())
    return is_affine or is_enough or sum(map(_bits, spare)) >= CONVINCING_BITS


@dataclass(frozen=True)
class Candidate(ABC):
    """Patterns for the ``couplings`` and ``levels`` of a rule whose returns may be the moments."""

    #: Moment `n` is the return of length ``step * n``.
    step: ClassVar[int]
    couplings: Pattern | Listed
    levels: Pattern | Listed = NO_LEVELS
    #: The number of levels, if the fraction ends though the formula of its couplings does not.
    ceiling: int | None = None

    @staticmethod
    @abstractmethod
    def fitted(sample: Sample) -> "Candidate | None":
        """Return the fraction of this kind that fits the moments, if one does."""

    @abstractmethod
    def moments_needed(self) -> int:
        """Return how many exact moments give the weights."""

    @abstractmethod
    def coefficients(
        self, moments: Sequence[RingElement], field: Parent
    ) -> list[list[RingElement]]:
        """Return the couplings and the levels of the rule, as far as the moments fix them."""

    @abstractmethod
    def is_usual_form(self) -> bool:
        """Return whether the literature prefers this kind for such a shape; that breaks ties."""

    def unknowns(self) -> int:
        """Return the number of moments that fix the candidate, the first among them."""
        return 1 + bool(self.ceiling) + self.couplings.unknowns() + self.levels.unknowns()

    def spare(self, moments: int) -> int:
        """Return how many of so many moments could have refuted the candidate."""
        return moments - self.unknowns()

    def size(self) -> float:
        """Return the length of the description."""
        return 1 + bool(self.ceiling) + self.couplings.size() + self.levels.size()

    def shape(self) -> Shape:
        """Return how simple the rule is."""
        coupling_degree, level_degree = self.couplings.degree(), self.levels.degree()
        if self.ceiling or coupling_degree is None or level_degree is None:
            return Shape.GENERAL
        if coupling_degree > COUPLING_DEGREE or level_degree > LEVEL_DEGREE:
            return Shape.POLYNOMIAL
        has_floor = self.couplings.exceptions or self.levels.exceptions
        return Shape.AFFINE_ABOVE_THE_FLOOR if has_floor else Shape.AFFINE

    def rule(self, moments: Sequence[RingElement], ring: Parent) -> StepWeights:
        """Return the rule, from the first exact moments."""
        field, shape = ring.fraction_field(), self.shape()
        couplings, levels = self.coefficients(moments[: max(self.moments_needed(), 3)], field)
        up = self.couplings.function([*map(field, couplings)], field)
        level = self.levels.function([*map(field, levels)], field)
        if self.ceiling:
            up = up.cut(self.ceiling - 1)
        down = HeightFunction.of(up.ring, coefficients=[1])
        if shape is not Shape.GENERAL:
            up, down = split(up, affine=shape < Shape.POLYNOMIAL)
        return assembled(in_common_ring([up, level, down]), ring)


class Jacobi(Candidate):
    """A Jacobi fraction."""

    step = 1

    @staticmethod
    def fitted(sample: Sample) -> Candidate | None:
        levels, couplings, size, search, has_parameters = sample
        if not couplings[-1] and size > 2 * len(levels) + 1:  # a further moment confirms the end
            return _ending(levels, couplings, search) if len(levels) <= DEEPEST_ENDING else None
        if not ((level := search.pattern(levels)) and (coupling := search.pattern(couplings))):
            return None
        is_confirmed = has_parameters or (
            _is_confirmed(level, levels, LEVEL_DEGREE)
            and _is_confirmed(coupling, couplings, COUPLING_DEGREE)
        )
        return (Jacobi if any(levels) else EvenJacobi)(coupling, level) if is_confirmed else None

    def moments_needed(self) -> int:
        # Moment 2h + 1 gives level h, and moment 2h + 2 the coupling above it.
        return max(2 * self.couplings.needed() + 1, 2 * self.levels.needed())

    def coefficients(
        self, moments: Sequence[RingElement], field: Parent
    ) -> list[list[RingElement]]:
        # Coefficients that follow no formula may be enormous quotients in the parameters.
        levels, couplings = jacobi_data(field, moments, bounded=bool(self.ceiling))
        return [couplings, levels]

    def is_usual_form(self) -> bool:
        return self.shape() is not Shape.GENERAL


class EvenJacobi(Jacobi):
    """A Jacobi fraction whose odd moments are zero; they say nothing of the couplings."""

    def spare(self, moments: int) -> int:
        return (moments + 1) // 2 - self.unknowns() + 1


def _ending(levels: list[RingElement], couplings: list[RingElement], search: Search) -> Candidate:
    """Return the shortest description of a Jacobi fraction whose last coupling is zero."""
    depth = len(levels)
    if depth == 1:
        return Jacobi(Pattern.through(1), Pattern.through(1))
    level, coupling = search.pattern(levels), search.pattern(couplings)
    if coupling is None and depth == 3 and POLYNOMIALS.pattern(levels):
        coupling = Pattern.through(3)  # as for an affine rule, whose couplings are quadratic
    before_end = search.pattern(couplings[:-1]) or Listed(depth - 1)
    formulas = [Jacobi(before_end, level or Listed(depth), depth)]
    if level and coupling:
        formulas.append(Jacobi(coupling, level))
    # A formula counts against a list only if more than a chance agreement supports it.
    options = [
        c
        for c in formulas
        if c.shape() is Shape.AFFINE or c.unknowns() + spare_needed(c.unknowns()) <= 2 * depth + 2
    ]
    if level and level.unknowns() == 1 and all(x == couplings[0] for x in couplings[:-1]):
        options.append(Jacobi(Pattern.through(1), level, depth))  # constant weights in a strip
    options.append(Jacobi(Listed(depth - 1), Listed(depth), depth))
    return min(options, key=lambda c: (c.shape() is not Shape.AFFINE, c.size()))


def _stieltjes_of(levels: list[RingElement], couplings: list[RingElement]) -> list[RingElement]:
    """Return the Stieltjes coefficients of Jacobi data up to the first zero, or none."""
    count = len(levels) + len(couplings)
    try:
        c = stieltjes(levels[0].parent(), levels.__getitem__, lambda h: couplings[h - 1], count)
    except DoesNotExist:
        return []
    return c[: c.index(0) + 1] if 0 in c else c


class Stieltjes(Candidate):
    """A Stieltjes fraction; its coefficients are the couplings of a rule with no level steps."""

    step = 2

    @staticmethod
    def fitted(sample: Sample) -> Candidate | None:
        ends, values = not sample.couplings[-1], _stieltjes_of(sample.levels, sample.couplings)
        pattern = (POLYNOMIALS if ends else sample.search).pattern(values) if values else None
        # Any rational series has a fraction that ends, so only an affine one is a finding.
        if pattern is None or (ends and Stieltjes(pattern).shape() is not Shape.AFFINE):
            return None
        return Stieltjes(pattern)

    def moments_needed(self) -> int:
        return 1 + self.couplings.needed()

    def coefficients(
        self, moments: Sequence[RingElement], field: Parent
    ) -> list[list[RingElement]]:
        return [_stieltjes_of(*jacobi_data(field, moments)), []]

    def is_usual_form(self) -> bool:
        return self.shape() is Shape.GENERAL


KINDS: list[type[Candidate]] = [Jacobi, Stieltjes]


def candidates(
    moments: Sequence[RingElement], search: Search, has_parameters: bool
) -> Iterator[Candidate]:
    """
    Yield the confirmed fractions of each kind, for moments in a field.

    EXAMPLES::

        sage: from sage_motzkin.guessing.candidates import candidates
        sage: from sage_motzkin.guessing.fitting import Search
        sage: moments = [QQ(factorial(n)) for n in range(12)]
        sage: [(type(c).__name__, c.unknowns()) for c in candidates(moments, Search(), False)]
        [('Jacobi', 6), ('Stieltjes', 5)]
    """
    if len(moments) < 3 or not moments[0]:
        return
    try:
        levels, couplings = jacobi_data(moments[0].parent(), moments)
    except DoesNotExist:  # a Hankel determinant is zero, and the fraction does not end there
        return
    sample = Sample(levels, couplings, len(moments), search, has_parameters)
    for found in filter(None, (kind.fitted(sample) for kind in KINDS)):
        needed = SPARE_POLYNOMIALS if has_parameters else spare_needed(found.unknowns())
        if found.spare(len(moments)) >= (1 if found.shape() < Shape.POLYNOMIAL else needed):
            yield found
