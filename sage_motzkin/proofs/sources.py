"""What a user may have in place of terms, and what every kind of it can do."""

from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin._support.rings import CONVERSION_ERRORS, converted, split_ring
from sage_motzkin._support.smallest_rings import smallest_ring, usual_rings
from sage_motzkin.formulas.normal.fields import in_smallest_field
from sage_motzkin.proofs.paragraphs import Display, NotProved, Paragraph
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.sequences.summary import Writer
from sage_motzkin.series.proved_series import remembered
from sage_motzkin.series.reindexing import Reindexing


def _simplified(term: Expression) -> Expression:
    """Return a symbolic term in a form that shows it if the term is rational."""
    if term in QQ or in_smallest_field([term])[0] is not SR:
        return term
    if not term.variables():
        with suppress(*CONVERSION_ERRORS):  # it may be a rational number written with roots
            return SR(QQ(QQbar(term)))
    return term.simplify_full()


class Source(ABC):
    """
    A formula in the variable ``x`` for a sequence that starts at ``offset``.

    A subclass expands the terms, states the sequence, and shows that it is that of a fraction.
    """

    def __init__(
        self, formula: Expression, x: Expression, offset: int, first: tuple[Any, ...]
    ) -> None:
        self.formula, self.x, self.offset, self.first = formula, x, offset, first
        self._terms = remembered(self._expand)

    @abstractmethod
    def _expand(self, N: int) -> list[RingElement]:
        """Return the first ``N`` terms, in any rings."""

    @abstractmethod
    def statement(self, sequence: KnownSequence) -> list[Paragraph]:
        """Return the definition of the sequence, in the letters of ``sequence``."""

    @abstractmethod
    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        """Return why our terms are those of ``sequence``, or raise ``NotProved``."""

    def has_parameters(self) -> bool:
        """Return whether the terms may hold other letters."""
        names = {str(v) for part in (self.formula, *self.first) for v in SR(part).variables()}
        return bool(names - {str(self.x), "f_", "g_"})  # those two are the unknowns of an equation

    def is_slow(self) -> bool:
        """Return whether many terms take long."""
        return self.has_parameters()

    def terms(self, N: int) -> list[RingElement]:
        """Return the first ``N`` terms, in the smallest of the usual rings."""
        values = self._terms(N)
        values = [_simplified(x) if x.parent() is SR else x for x in values]
        field, values = in_smallest_field(values)
        if field is SR:
            irrational = next(x for x in values if in_smallest_field([x])[0] is SR)
            raise DoesNotExist(
                f"the term {irrational} is not rational in the parameters; divide by such a factor"
            )
        ring = smallest_ring(usual_rings(split_ring(field)[1]), values)
        return [converted(ring, value) for value in values]

    def first_terms_agree(self, sequence: KnownSequence, count: int) -> None:
        """Raise unless the first ``count`` terms are those of ``sequence``."""
        most = LONGEST_EQUATION // (10 if self.has_parameters() else 1)
        if count > most:
            raise NotProved(f"{count} first terms would decide, over the limit of {most}")
        try:
            pairs = zip(self.terms(count), sequence.terms(count))
        except DoesNotExist as error:
            raise NotProved(str(error)) from None
        for n, (ours, theirs) in enumerate(pairs, self.offset):
            if ours != theirs:
                raise NotProved(f"the formula and the fraction differ at term {n}")


def display(sequence: KnownSequence, template: str, *parts: Expression | Writer) -> Display:
    """Return a displayed formula in the letters of a sequence."""
    return Display(template, parts, tuple(map(sequence.fresh, "zt")))


def own_equation(sequence: KnownSequence) -> list[Expression]:
    """Return the coefficients of `F'`, `F F^*`, `F`, `F^*` and 1 in the equation of a sequence."""
    series, reindexing = sequence.series()
    if series.equation.moves() and reindexing.spacing != 1:
        raise NotProved("the equation of the fraction has a root in the argument of the series")
    return series.equation.coefficients(reindexing, sequence.symbol("z"))


def series_terms(sequence: KnownSequence) -> FirstTerms:
    """Return the function for the coefficients of the ordinary series, from that of `z^0` on."""
    return lambda N: [*[ZZ.zero()] * sequence.offset, *sequence.terms(N)][:N]


def one_solution(count: int) -> str:
    """Return the sentence that ends an argument by an equation."""
    return (
        "The difference of two power series that obey this equation obeys a linear one, whose lowest term "
        f"shows that it is zero if its first {count} terms are. The two series agree on those terms, so they are equal."
    )


def fraction_name(sequence: KnownSequence) -> str:
    """Return the letter of the series of the fraction: `F` if that is the series of the terms, or else `G`."""
    return sequence.fresh("F" if sequence.series()[1] == Reindexing() else "G")
