"""A series as its first terms and a proved equation, with all that follows from those."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement

from sage_motzkin._support.relations import FirstTerms
from sage_motzkin.series import least_order, minimal_polynomial
from sage_motzkin.series.coefficients import Lift
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.series.growth.singularities import algebraic_growth
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.radicals import Radical
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.series.terms.factorials import factorial_form
from sage_motzkin.series.terms.hypergeometric import HypergeometricTerm, hypergeometric_classes
from sage_motzkin.series.terms.products import QProduct
from sage_motzkin.series.terms.rational import PowerSum, is_solvable, power_sums

#: A derived recurrence that starts later than this is not tried on the terms before it.
TRIED_TERMS = 60


def remembered(compute: FirstTerms) -> Callable[[int], list[RingElement]]:
    """Return a function for first terms that computes them only when it has too few."""
    known: list[RingElement] = []

    def first(N: int) -> list[RingElement]:
        if len(known) < N:
            known[:] = compute(max(N, len(known) * 5 // 4))
        return known[:N]

    return first


class ProvedSeries(ABC):
    """
    A power series that obeys an equation. There is one subclass for each kind of equation.

    Everything that is derived here is proved from that equation. Whether the equation itself is a
    theorem or a guess is not known at this level.

    INPUT:

    - ``lift`` -- the field of the coefficients
    - ``terms`` -- function that gives the first terms, in that field
    - ``residues`` -- function that gives them modulo the prime of the guesses
    """

    def __init__(self, lift: Lift, terms: FirstTerms, residues: FirstTerms) -> None:
        self.lift = lift
        self.terms, self.residues = remembered(terms), remembered(residues)

    @abstractmethod
    def coefficients(self) -> Sequence[Polynomial]:
        """Return the polynomials in the equation; their size tells how much work it will cause."""

    @abstractmethod
    def relation(self, reindexing: Reindexing, z: Expression, name: str) -> Expression:
        """Return the equation of a reindexed sequence, in the function ``name`` of ``z``."""

    @property
    @abstractmethod
    def polynomial(self) -> Polynomial | None:
        """The minimal polynomial, if one is found."""

    @property
    @abstractmethod
    def derived_recurrence(self) -> LinearRecurrence | None:
        """The recurrence that the equation gives at once; its coefficients have a low degree."""

    def is_algebraic(self) -> bool:
        """Return whether the equation is itself a polynomial relation between `z` and the series."""
        return False

    def moves(self) -> bool:
        """Return whether the equation holds the series at two different arguments."""
        return False

    def branching(self, P: Polynomial) -> Polynomial:
        """Return a polynomial that vanishes at every branch point of the minimal polynomial ``P``."""
        return minimal_polynomial.discriminant(P)

    @property
    def q_product(self) -> QProduct | None:
        """The terms as a product, if their ratio is rational in a power."""
        return None

    @cached_property
    def radical(self) -> Radical | None:
        """The series with at most one square root, if it is such."""
        P = self.polynomial
        return None if P is None or P.degree() > 2 else Radical.solving(P.list(), self.terms)

    def _started_early(self, found: LinearRecurrence, terms: FirstTerms) -> LinearRecurrence:
        """Return a derived recurrence with the least start that the first terms allow."""
        if self.lift.is_rational() and found.order() < found.start <= TRIED_TERMS:
            return found.started_early(terms(found.start))
        return found

    @cached_property
    def recurrence(self) -> LinearRecurrence | None:
        """The recurrence of the least order that is proved, from the first terms if they end."""
        found = self.derived_recurrence
        if found is not None and self.lift.is_rational():
            with suppress(ZeroDivisionError):
                # A recurrence of order r allows only r singularities.
                least = self.radical.singularities() if self.radical else 0
                found = least_order.shortest(found, self.terms, self.residues, least)
                if not found.order():
                    found = least_order.of_finite_sequence(found, self.terms, self.residues)
        return found

    def ends(self) -> bool:
        """Return whether the series is a polynomial."""
        fraction = self.is_algebraic() and self.radical and self.radical.fraction()
        return bool(fraction and not fraction[1].degree())

    def power_sums(self, reindexing: Reindexing) -> tuple[Polynomial, list[PowerSum]] | None:
        """Return the polynomial part of a reindexed rational series, and the parts of the rest."""
        if self.radical is None or self.radical.square.degree():
            return None
        change = reindexing.substitution(self.lift)
        fraction = self.radical.substituted(change).fraction()
        if fraction is None or not (change.lift.is_rational() and is_solvable(fraction[1])):
            return None
        top, bottom = fraction
        return top // bottom, [*power_sums(top, bottom)]

    @cached_property
    def _classes(self) -> Sequence[HypergeometricTerm]:
        if self.recurrence is not None and self.lift.is_rational():
            with suppress(ZeroDivisionError):
                return hypergeometric_classes(self.recurrence, self.terms, self.residues)
        return []

    def classes(self, reindexing: Reindexing) -> list[HypergeometricTerm]:
        """Return the hypergeometric terms of a reindexed sequence; there may be none."""
        lift = self.lift.extended([reindexing.scale])
        if not lift.is_rational():
            return []
        return [term.reindexed(reindexing, lift.elements[0]) for term in self._classes]

    def _algebraic_growth(self, reindexing: Reindexing, n: Expression) -> list[Growth]:
        if self.lift.field is not QQ or (P := self.polynomial) is None:
            return []
        found = algebraic_growth(P, self.branching(P), self.terms, reindexing, n)
        return [] if found is None else [found]

    def _hypergeometric_growth(self, reindexing: Reindexing, n: Expression) -> list[Growth]:
        terms = [term for term in self.classes(reindexing) if not term.ends()]
        forms = [form for term in terms if (form := factorial_form(term, n)) is not None]
        return [form.growth(n) for form in forms] if len(forms) == len(terms) else []

    def growth(self, reindexing: Reindexing, n: Expression) -> list[Growth]:
        """Return the growth of a reindexed sequence on the classes where it is not zero, if known."""
        routes = [self._algebraic_growth, self._hypergeometric_growth]
        found: list[Growth] = []
        for route in routes if self.is_algebraic() else reversed(routes):
            found = route(reindexing, n) or found
            if found and found[0].constant is not None:
                break
        return found
