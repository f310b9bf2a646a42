"""A rule, and the way in which a sequence is read from it."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import chain, pairwise
from math import isqrt
from typing import Any, cast

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement, parent
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Reduction
from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import factored, symbolic
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.letter_swap import LetterSwap
from sage_motzkin._support.pickling import Call, Public, storable
from sage_motzkin._support.rings import common_ring
from sage_motzkin._support.typesetting import written
from sage_motzkin.counting import totals
from sage_motzkin.engine.mobius import Mobius
from sage_motzkin.hankel.routes import product_line
from sage_motzkin.objects.continued_fraction import ContinuedFraction, fraction_of
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.proof import (
    HEILERMANN,
    Outcome,
    assumed_fraction,
    fraction_theorem,
    outcome_of,
)
from sage_motzkin.proofs.sources.source import Source, display
from sage_motzkin.proofs.sources.source_input import Given, source_of
from sage_motzkin.sequences.evidence import Evidence, Guess, Theorem
from sage_motzkin.sequences.fraction_terms import sequence_of
from sage_motzkin.sequences.known_sequence import (
    GivenForm,
    KnownSequence,
    Returns,
    RuleSequence,
    scaled,
)
from sage_motzkin.sequences.row_sums import RowSums
from sage_motzkin.sequences.stated_fraction import Style, stated
from sage_motzkin.sequences.summary import fraction_line
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.weights.fraction_data import FractionData
from sage_motzkin.weights.step import StepWeights, triple


def _padded(row: RingElement, width: int) -> list[RingElement]:
    """Return at least ``width`` coefficients of a polynomial."""
    if isinstance(row, FractionFieldElement):
        raise ValueError(f"the rule continues with {row}, which is no row; ask for fewer")
    coefficients: list[RingElement] = row.padded_list(max(width, row.degree() + 1))
    return coefficients


@dataclass(frozen=True, repr=False)
class RuleMatch(SequenceQuestions):
    """
    One result of :func:`recognize`: a fraction, and all that follows from it.

    The methods speak of the terms `a(n)` as they were given. For a triangle, `a(n)` is row `n`
    as a polynomial in `q`.

    ========================= ======================================================
    ``weights``               the rule; its ``down(k)`` arrives at height `k`
    ``dropped``               the leading terms that the rule does not give
    ``scale``, ``step``       the other terms are ``scale * W[step * i]``
    ``layout``                ``"returns"``; the triangle of the rule as ``"rows"`` or
                              ``"flat"``; or the coefficients of its returns as
                              ``"polynomial rows"`` or ``"flat polynomials"``; or ``"series"``, if
                              the rule has the parameter `z`, and the ordinary series of the
                              other terms is ``scale`` times the sum of all its returns
    ``confirmed``             the number of terms that could have refuted the rule
    ``spacing``               the distance between the terms, with zeros between
    ``missing``               1 if the terms lack the first return, and otherwise 0
    ``mirrored``              whether the rows of the triangle run from the right
    ``widths``                the lengths of the given rows of coefficients
    ``offset``                the index of the first term, or of the first row
    ``source``                the formula that was given in place of terms, if one was
    ``renamed``               if the terms have a parameter `k`, the letter that stands for it
                              in ``weights``, ``dropped``, ``scale`` and ``source``. All the
                              methods call that parameter `k`, and the height by this letter.
    ``proved``                whether the fraction is proved to be that of the formula
    ========================= ======================================================

    EXAMPLES::

        sage: from sage_motzkin import recognize
        sage: match = recognize([7, 3, 3, 6, 15, 42, 126, 396, 1287])[0]
        sage: match.dropped, match.scale, match.step, match.confirmed
        ((7,), 3, 2, 6)
    """

    weights: StepWeights
    dropped: tuple[RingElement, ...]
    scale: RingElement
    step: int
    layout: str
    confirmed: int
    spacing: int = 1
    missing: int = 0
    mirrored: bool = False
    widths: tuple[int, ...] = ()
    offset: int = 0
    source: Given | None = field(default=None, compare=False)
    renamed: str = ""

    def __reduce__(self) -> Reduction:
        values = tuple(getattr(self, entry.name) for entry in fields(self))
        return Public("RuleMatch"), storable(values)

    @isolation()
    def _repr_(self) -> str:
        return LetterSwap(self.renamed).text(self._description())

    def _description(self) -> str:
        status = f"confirmed by {self.confirmed} term{'s' * (self.confirmed != 1)}"
        if self.source is not None:
            status = (
                "proved" if self.proved else f"{status}, and not proved: {self._outcome.reason}"
            )
        if self.layout == "series":
            return f"{fraction_line(self._sequence)(False)}; {status}"
        w, reading = triple(self.weights), self._reading()
        polynomial = all(f.degree() is not None for f in w) and w.exceptions() < 2
        cut = w.up.exceptions() and w.up.ends_in_zeros()
        if self.layout in ("rows", "flat") or (polynomial and not cut):
            return f"{reading} with {w.text()}; {status}"
        fraction = stated(self.weights, self.step == 2, Style())
        return f"{reading.removesuffix(',')}, from {fraction}; {status}"

    @isolation()
    def reading(self) -> str:
        """
        Return how the terms, numbered from the offset, come from the rule.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize([7, 3, 3, 6, 15, 42, 126, 396, 1287])[0].reading()
            'a(n + 1) = 3*W(2n)'
        """
        return LetterSwap(self.renamed).text(self._reading())

    def _reading(self) -> str:
        if self.layout == "series":
            returns = function("Sum_W")
            scale, z = factored(symbolic(self.scale)), SR.var("z")
            series = self._reindexing()._replace(scale=scale).expression(returns, z)
            return "F(z) = " + written(series, rising=["z"]).replace(
                "Sum_W(z)", "(W(0) + W(1) + ...)"
            )
        scale = str(self.scale)
        factor = "" if scale == "1" else f"({scale})*" if " " in scale else f"{scale}*"
        flat = ", read by rows," * self.layout.startswith("flat")
        begin = self.offset + len(self.dropped)
        shift = f" {'+' if begin > 0 else '-'} {abs(begin)}" if begin else ""
        index = f"{self.spacing if self.spacing > 1 else ''}n{shift}"
        if self.layout in ("rows", "flat"):
            return f"T({index}, {'n - ' * self.mirrored}k) = {factor}w(n, k){flat}"
        length = "2" * (self.step == 2) + "n" + f" + {self.step}" * self.missing
        if self.layout == "returns":
            return f"a({index}) = {factor}W({length})"
        return f"T({index}, k) = [q^k] {factor}W({length}){flat}"

    def terms(self, N: int | Integer) -> list[Any]:
        """
        Return the given sequence to ``N`` terms, or the given rows to ``N`` rows.

        INPUT:

        - ``N`` -- nonnegative integer; the number of terms or rows, the given ones included

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize([0, 1, 1, 2, 4, 9, 21, 51])[0].terms(11)
            [0, 1, 1, 2, 4, 9, 21, 51, 127, 323, 835]
        """
        N = nonnegative_integer(N, "N")
        if self.layout in ("returns", "series"):
            return self._sequence.users_terms(N)
        size = isqrt(2 * N) + 1 if self.layout.startswith("flat") else N
        if self.layout in ("rows", "flat"):
            side = -1 if self.mirrored else 1
            scale, rows = self.scale, totals.triangle(self.weights, size)
            rows = [LetterSwap(self.renamed)(scaled(scale, row)[::side]) for row in rows]
        else:
            rows = [*map(_padded, self._sequence.terms(size), self._widths(size))]
        return [*chain(*rows)][:N] if self.layout.startswith("flat") else rows

    def _reindexing(self) -> Reindexing:
        """Return how the terms come from the returns, or from the series of the fraction."""
        shift = self.offset + len(self.dropped) - self.spacing * self.missing
        scale = ZZ.one() if self.layout == "series" else self.scale
        return Reindexing(self.dropped, scale, QQ((self.spacing, self.step)), shift, self.offset)

    @cached_property
    def _sequence(self) -> KnownSequence:
        """The terms, or the polynomials of the rows."""
        sequence: KnownSequence
        if self.layout == "series":
            data = FractionData.of_sum(self.weights, self.scale)
            sequence = sequence_of(data, self._reindexing())
        elif self.layout in ("rows", "flat"):
            sequence = RowSums.of_polynomials(self.weights, self._reindexing(), self.mirrored)
        else:
            sequence = Returns(self.weights, self._reindexing())
        sequence.letters, sequence.forms = LetterSwap(self.renamed), self._given_form
        return sequence

    @cached_property
    def _source(self) -> Source | None:
        return None if self.source is None else source_of(self.source, self.offset)

    @cached_property
    def _outcome(self) -> Outcome:
        return Outcome(None) if self._source is None else outcome_of(self._source, self._sequence)

    @property
    def proved(self) -> bool:
        """
        Whether an exact argument shows that the fraction is that of the formula that was given.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize(ogf=exp(x))[0].proved, recognize(ogf=exp(x) + x^400)[0].proved
            (True, False)
        """
        return self._outcome.argument is not None

    @property
    def _evidence(self) -> Evidence:
        return Theorem() if self.proved else Guess(self.confirmed, "fraction", self._outcome.reason)

    def _given_form(self, kind: str) -> GivenForm | None:
        """Return the formula that a proved match came from, for use where none is derived."""
        form = (
            self._source.given_form(kind, self._sequence) if self._source and self.proved else None
        )
        return None if form is None or kind == "equation" else form._replace(is_preferred=False)

    def _corollary(self) -> list[Paragraph]:
        """Return the paragraphs on the Hankel determinant, if that is a product."""
        try:
            line = product_line(self._sequence)
        except NotKnown:
            return []
        return [HEILERMANN, display(self._sequence, "{}", line)]

    def _argument(self) -> list[Paragraph]:
        if self._source is not None and self._outcome.argument is not None:
            paragraphs = fraction_theorem(self._sequence, self._source, self._outcome.argument)
        else:
            paragraphs = assumed_fraction(self._sequence, str(self._evidence.sentence()))
        return paragraphs + self._corollary()

    def _fraction(self) -> ContinuedFraction:
        reindexing, name = self._reindexing(), self._sequence.fresh("z")
        if self.offset < 0:
            raise ValueError(
                f"a fraction is a power series, so it cannot start at n = {self.offset}; "
                "recognize the terms with offset=0"
            )
        if self.layout == "series":
            data = FractionData.of_sum(self.weights, self.scale)
        else:
            rule = cast(RuleSequence, self._sequence).weights
            data = FractionData.of_rule(rule, name, reindexing.spacing)
        reindexing.check_offset()
        z = PolynomialRing(
            common_ring(
                [data.polynomials.base_ring(), *map(parent, (reindexing.scale, *self.dropped))]
            ),
            name,
        ).gen()
        factor = reindexing.scale * z**reindexing.shift
        first = z.parent()([*self.dropped]) * z**self.offset - factor * self.missing
        if first or factor != 1:
            data = data.transformed(Mobius(factor, first, 0 * z, z**0))
        return fraction_of(data, Call(self, "fraction"), letter=self.renamed)

    def _widths(self, N: int) -> list[int]:
        """Return the given lengths of the rows, continued if they rise evenly."""
        widths, steps = [*self.widths], {b - a for a, b in pairwise(self.widths[-4:])}
        rise = steps.pop() if len(steps) == 1 else None
        widths += [1 if rise is None else widths[-1] + rise * i for i in range(1, N + 1)]
        return widths[:N]
