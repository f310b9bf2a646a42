"""What is known of a sequence, whatever it comes from, and the sequences that are the returns of a rule."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from typing import NamedTuple

from sage.rings.infinity import PlusInfinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.letter_swap import LetterSwap
from sage_motzkin._support.memory import POINTER_BYTES, check_memory
from sage_motzkin._support.names import fresh_name, generator_names
from sage_motzkin._support.rings import common_ring, residue_ring
from sage_motzkin._support.smallest_rings import converted_if_possible
from sage_motzkin.counting import congruences, totals
from sage_motzkin.equations.derivation import required_series
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.kernel.exponential_series import exponential_column
from sage_motzkin.sequences.piecewise import Piecewise
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.series.kinds.riccati_kind import RiccatiSeries
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.spectral.affine_growth import affine_growth
from sage_motzkin.weights.contraction import contraction
from sage_motzkin.weights.fraction_data import FractionData
from sage_motzkin.weights.step import StepWeights, modulo, triple

#: A fact, as a function that writes it as LaTeX or as text.
Writer = Callable[[bool], str]


class GivenForm(NamedTuple):
    """A formula that came with a sequence, and whether it is preferred to one that is derived."""

    expression: Expression | Piecewise
    is_preferred: bool = True
    #: For a term formula or a recurrence, the index from which it holds.
    start: int = 0
    #: Whether the formula defines the sequence, so that it holds whatever else is only guessed.
    is_definition: bool = True


class FactoredTerms(NamedTuple):
    """The terms from ``start`` on, as a formula ``weight`` in `n` times an ``inner`` sequence if there is one."""

    weight: Expression
    inner: "KnownSequence | None"
    start: int


class KnownSequence(ABC):
    """
    A sequence `a(n)` that is read from another by ``reindexing``, with its terms in ``ring``.

    A subclass tells what is known of that other sequence. The rest of this package asks nothing
    else, so each question is answered once for all of them.
    """

    #: The method that gives the terms to a user, for messages.
    terms_method = "terms()"
    #: A fraction in `z` that states the sequence, and how our terms come from its series.
    statement: tuple[FractionData, Reindexing] | None = None
    #: The exchange that gives a parameter the name `k` back; every answer to the user passes through it.
    letters = LetterSwap()
    #: The letter of the terms in what is printed.
    _letter = "a"
    #: The number of terms that are known, if that is finite.
    length: int | None = None
    #: A function that gives the formulas that came with the sequence; see :meth:`given_form`.
    forms: Callable[[str], GivenForm | None] | None = None

    def __init__(self, reindexing: Reindexing, ring: Parent) -> None:
        self.reindexing, self.ring = reindexing, ring
        self.offset = reindexing.offset

    @abstractmethod
    def terms(self, N: int) -> list[RingElement]:
        """Return the first ``N`` terms."""

    @abstractmethod
    def term(self, n: int, modulus: int | None) -> RingElement:
        """Return `a(n)` or its residue, for an ``n`` from the offset on."""

    @abstractmethod
    def series(self) -> tuple[ProvedSeries, Reindexing]:
        """Return a series with a proved equation and how our terms come from it, or raise ``NotKnown``."""

    def coefficients(self) -> tuple[list[HeightFunction], int | PlusInfinity | None]:
        """Return the weights that define the sequence, and the depth at which their fraction ends."""
        return [], None

    def with_fraction(self) -> "KnownSequence":
        """Return the same sequence as a fraction gives it, or raise ``NotKnown``."""
        raise NotKnown(
            "no continued fraction with a formula is known for this sequence; "
            "JacobiFraction() of it computes the coefficients one by one"
        )

    def given_form(self, kind: str) -> GivenForm | None:
        """Return the ``"ogf"``, ``"egf"``, ``"term"``, ``"equation"`` or ``"recurrence"`` that came with the sequence."""
        return None if self.forms is None else self.forms(kind)

    def factored_terms(self) -> FactoredTerms | None:
        """Return the terms by a formula that may grow too fast for a linear recurrence, if one is known."""
        return None

    def with_proved_fraction(self) -> "KnownSequence":
        """Return the same terms as a fraction gives them, or raise ``NotKnown`` if that is only a guess about them."""
        return self.with_fraction()

    def called(self, letter: str) -> "KnownSequence":
        """Return the same sequence with ``letter`` in place of `a` in what is printed."""
        renamed = copy(self)
        renamed._letter = letter
        return renamed

    def definition(self) -> Writer | None:
        """Return the writer of the formula that defines the sequence, if a formula does."""
        return None

    def affine_exponential_series(self) -> tuple[Expression, Reindexing] | None:
        """Return an exponential series from the affine theory, and how our terms come from it."""
        return None

    def affine_growth(self) -> Growth | None:
        """Return the growth of our terms, if the affine theory has it."""
        return None

    def users_terms(self, N: int) -> list[RingElement]:
        """Return the first ``N`` terms, with their parameters named as the user named them."""
        terms: list[RingElement] = self.letters(self.terms(N))
        return terms

    def parameter_names(self) -> set[str]:
        """Return the names that the terms may hold."""
        if self.statement:
            return self.statement[0].names() | generator_names(self.ring)
        return generator_names(self.ring).union(
            *(f.parameter_names() for f in self.coefficients()[0])
        )

    def fresh(self, name: str) -> str:
        """Return ``name`` for a new variable, numbered if a parameter has it."""
        return fresh_name(self._letter if name == "a" else name, self.parameter_names())

    def symbol(self, name: str) -> Expression:
        """Return a new symbolic variable."""
        return SR.var(self.fresh(name))


class WithoutEquation(KnownSequence):
    """A sequence whose equation is not to be used, so that only the affine theory answers."""

    def __init__(self, sequence: KnownSequence) -> None:
        super().__init__(sequence.reindexing, sequence.ring)
        self._sequence, self.letters, self.forms = sequence, sequence.letters, sequence.given_form

    def parameter_names(self) -> set[str]:
        return self._sequence.parameter_names()

    def terms(self, N: int) -> list[RingElement]:
        return self._sequence.terms(N)

    def term(self, n: int, modulus: int | None) -> RingElement:
        return self._sequence.term(n, modulus)

    def series(self) -> tuple[ProvedSeries, Reindexing]:
        raise NotKnown("the equation of this sequence is too large for a summary")

    def affine_exponential_series(self) -> tuple[Expression, Reindexing] | None:
        found = self._sequence.affine_exponential_series()
        return found if found and found[1].shift <= 0 else None  # a shift takes integrals

    def affine_growth(self) -> Growth | None:
        return self._sequence.affine_growth()


class RuleSequence(KnownSequence):
    """A sequence that counts the paths of the rule ``weights``."""

    weights: StepWeights

    def coefficients(self) -> tuple[list[HeightFunction], int | PlusInfinity | None]:
        w = triple(self.weights)
        return [*w], w.depth()

    def with_fraction(self) -> KnownSequence:
        return self


class Reindexed(KnownSequence):
    """A sequence whose terms are those of a source `g`, put in their places."""

    @abstractmethod
    def _source_terms(self, N: int) -> list[RingElement]:
        """Return the first ``N`` terms of the source."""

    @abstractmethod
    def _source_term(self, i: int, modulus: int | None) -> RingElement:
        """Return one term of the source, or its residue."""

    def _length(self, n: int) -> int | None:
        """Return the index `i` of the term `g(i)` that `a(n)` is read from, or ``None`` if it lies between two."""
        length = (n - self.reindexing.shift) / self.reindexing.spacing
        return int(length) if length.is_integer() else None

    def terms(self, N: int) -> list[RingElement]:
        first, spacing = self.reindexing.first, self.reindexing.spacing
        gap, step = int(spacing.numerator()), int(spacing.denominator())
        count = max(N - len(first), 0)
        check_memory(POINTER_BYTES * count, f"{Integer(N)} terms", "ask for fewer")
        begin = self._length(self.reindexing.begin()) or 0
        stop = begin + step * (-(-count // gap) - 1) + 1
        values = scaled(self.reindexing.scale, self._source_terms(max(stop, 0))[begin::step])
        later = [self.reindexing.scale.parent().zero()] * count
        later[::gap] = values
        return [*first[:N], *later]

    def term(self, n: int, modulus: int | None) -> RingElement:
        scale, length = self.reindexing.scale, self._length(n)
        if n < self.reindexing.begin():
            value = self.reindexing.first[n - self.offset]
        elif length is None:
            value = 0 * scale
        else:
            if modulus is not None:
                # If a weight has no residue, the term still may have one.
                with suppress(DoesNotExist, NotKnown, ZeroDivisionError):
                    total = self._source_term(length, modulus)
                    return residue_ring(scale.parent(), modulus)(scale) * total
            (value,) = scaled(self.reindexing.scale, [self._source_term(length, None)])
        return reduced(value, modulus)


class Returns(Reindexed, RuleSequence):
    """
    The returns of a rule, reindexed.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.sequences.known_sequence import Returns
        sage: from sage_motzkin.series.reindexing import Reindexing
        sage: Returns(StepWeights(1, 0, 1), Reindexing((7,), 3, 1/2, shift=1)).terms(6)
        [7, 3, 3, 6, 15, 42]
    """

    def __init__(self, weights: StepWeights, reindexing: Reindexing) -> None:
        ring = reindexing.scale.parent()
        if QQ.has_coerce_map_from(ring) and not QQ.has_coerce_map_from(weights.base_ring()):
            # A root that was adjoined to split the couplings cancels.
            w = triple(weights)
            weights = StepWeights(w.coupling(), w.level, 1).change_ring(QQ)
        super().__init__(reindexing, common_ring([weights.base_ring(), ring]))
        self.weights = weights

    def _source_terms(self, N: int) -> list[RingElement]:
        return totals.column(self.weights, N)

    def _source_term(self, i: int, modulus: int | None) -> RingElement:
        if modulus is None:
            return totals.total_weight(self.weights, i)
        return congruences.total_weight(modulo(self.weights, modulus, returns=True), i, 0, 0)

    def series(self) -> tuple[RiccatiSeries, Reindexing]:
        if not (self.reindexing.spacing.is_integer() or triple(self.weights).has_no_levels()):
            raise NotKnown(
                "the even returns have an equation only if the rule has no level steps; "
                "give the terms to recognize()"
            )
        series, stride = required_series(self.weights, not self.reindexing.spacing.is_integer())
        return series, self.reindexing.spread(stride)

    def _rules(self) -> Iterator[tuple[StepWeights, Reindexing]]:
        """Yield the rules that give the terms, with their readings; either may be the affine one."""
        yield self.weights, self.reindexing
        if (w := triple(self.weights)).has_no_levels() and all(f.is_decidable() for f in w):
            yield contraction(w.coupling()), self.reindexing.spread(2)

    def affine_exponential_series(self) -> tuple[Expression, Reindexing] | None:
        for rule, reindexing in self._rules():
            if reindexing.spacing == 1:
                with suppress(NotKnown, DoesNotExist):
                    series = exponential_column(rule, 0)
                    return series.subs({triple(rule).symbol("t"): self.symbol("t")}), reindexing
        return None

    def affine_growth(self) -> Growth | None:
        for rule, reindexing in self._rules():
            if growth := affine_growth(rule, self.symbol("n")):
                return growth if reindexing == Reindexing() else growth.reindexed(reindexing)
        return None


class PathTotals(Returns):
    """The returns of a rule as they are, over any ring."""

    terms_method = "returns()"

    def __init__(self, weights: StepWeights) -> None:
        KnownSequence.__init__(self, Reindexing(), weights.base_ring())
        self.weights = weights

    def terms(self, N: int) -> list[RingElement]:
        return totals.column(self.weights, N)

    def term(self, n: int, modulus: int | None) -> RingElement:
        return congruences.total_weight(modulo(self.weights, modulus, returns=True), n, 0, 0)


def scaled(scale: RingElement, values: list[RingElement]) -> list[RingElement]:
    """Return ``values`` times ``scale``, in the ring of the scale if they fit there."""
    return converted_if_possible(
        scale.parent(), values if scale.is_one() else [scale * x for x in values]
    )


def reduced(value: RingElement, modulus: int | None) -> RingElement:
    """Return a term modulo ``modulus``, or as it is for ``None``."""
    if modulus is None:
        return value
    try:
        return residue_ring(value.parent(), modulus)(value)
    except ZeroDivisionError:
        raise ValueError(
            f"the term has a denominator that shares a factor with the modulus {modulus}; "
            "choose a modulus prime to the denominators"
        ) from None
