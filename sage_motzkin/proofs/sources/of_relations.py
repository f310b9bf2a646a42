"""Any equation for the ordinary series, as the source of a sequence."""

from contextlib import suppress
from functools import cached_property

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown, NotProved
from sage_motzkin._support.expressions import polynomial_expression, symbolic
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin.definitions.general_equations import (
    TermByTerm,
    only_unknown,
    unknown_calls,
    unknown_of,
)
from sage_motzkin.definitions.implicit_functions import as_typed
from sage_motzkin.definitions.series_closure import SeriesAlgebra
from sage_motzkin.definitions.solutions import bivariate, series_roots, solution
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.sources.of_equations import as_polynomial, polynomial_argument
from sage_motzkin.proofs.sources.source import Source, display
from sage_motzkin.sequences.generating_functions import functional_equation
from sage_motzkin.sequences.known_sequence import GivenForm, KnownSequence, Writer
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.series.kinds.algebraic_kind import AlgebraicSeries, vanishing_factor
from sage_motzkin.series.linear_recurrence import LinearRecurrence

#: An error shows so many terms of each solution.
SHOWN_TERMS = 4


class Relation(Source):
    """
    The ``formula`` is an equation for an unknown function, and the ``first`` terms single out a solution.

    Coefficients below the offset are dropped. If the equation leaves them open, they are zero.
    """

    is_an_equation = True

    @cached_property
    def _difference(self) -> Expression:
        """The left side of the equation minus its right side."""
        U = self.formula
        return U.lhs() - U.rhs() if U.is_relational() else U

    @cached_property
    def _unknown(self) -> Expression:
        """The unknown series at the variable."""
        return only_unknown(self.formula, "equation", "F(x) == 1 + x*F(x)^2")(self.x)

    @cached_property
    def _with_symbol(self) -> Expression | None:
        """The difference with ``f_`` for the series, if that has no derivative and no other argument."""
        U = self._difference.subs({self._unknown: SR.var("f_")})
        return None if unknown_calls(U) else U

    def _chosen(self, roots: list[AlgebraicSeries]) -> AlgebraicSeries:
        """Return the one root that has the given terms."""
        if not roots:
            raise DoesNotExist("the equation has no power series with rational terms as a solution")
        first, stop = [*map(self.field, self.first)], self.offset + len(self.first)
        agreements = [
            next(
                (i for i, x in enumerate(root.terms(stop)[self.offset :]) if x != first[i]),
                len(first),
            )
            for root in roots
        ]
        if max(agreements) < len(first):
            raise DoesNotExist(
                "no solution of the equation has the given terms: the first that does not fit is "
                f"a({self.offset + max(agreements)}); correct it, or give fewer terms"
            )
        roots = [root for root, count in zip(roots, agreements) if count == len(first)]
        roots = [root for root in roots if not any(root.terms(self.offset))] or roots
        if len(roots) > 1:
            count = max(self.offset + SHOWN_TERMS, *(len(root.first) for root in roots))
            starts = sorted(str(root.terms(count)[self.offset :]) for root in roots)
            raise DoesNotExist(
                f"the equation has several solutions, which start with {' and '.join(starts)}; "
                "give the first terms of the one that you mean"
            )
        return roots[0]

    @cached_property
    def _solution(self) -> AlgebraicSeries | TermByTerm:
        """The object that gives the coefficients from index 0 on."""
        if self.offset < 0:
            raise ValueError(f"a power series has no offset {self.offset}; start at 0 or later")
        U = self._with_symbol
        if U is not None and (P := bivariate(U, self.x, SR.var("f_"), self.field)) is not None:
            if P.degree() < 1:
                raise ValueError(f"the equation {self.formula} does not determine {self._unknown}")
            return self._chosen(series_roots(P))
        given = dict(enumerate(self.first, self.offset))
        return TermByTerm(self._difference, self.x, self.field, given, self.offset)

    def _expand(self, N: int) -> list[RingElement]:
        return self._solution.terms(self.offset + N)[self.offset :]

    def is_slow(self) -> bool:
        return self.has_parameters() or isinstance(self._solution, TermByTerm)

    def _without_roots(self, U: Expression) -> Polynomial:
        """Return a polynomial equation that follows from one with roots: the product of its conjugates."""
        f, x = SR.var("f_"), self.x
        algebra = SeriesAlgebra(rational_functions({*self.parameter_names(), "f_"}), x)
        norm = polynomial_expression(algebra.polynomial_equation(algebra.element(U))[0], x)
        if not (P := bivariate(norm, x, f, self.field)) or P.degree() < 1:
            raise NotKnown("the roots in the equation could not be removed")
        return vanishing_factor(P, self._solution.terms)

    def _linear_equation(self) -> list[Polynomial]:
        """Return the coefficients of `1, F, F', ...`, if the equation is linear and differential."""
        calls = unknown_calls(self._difference)
        if not all(call.operands()[0].is_trivially_equal(self.x) for call in calls):
            raise NotKnown("the equation has the series at several arguments")
        # Each derivative becomes a power of one symbol, whose exponents must then stay apart.
        y, orders = SR.var("y_"), [unknown[1] for call in calls if (unknown := unknown_of(call))]
        symbols = [SR.var(f"y{order}_") for order in orders]
        U = self._difference.subs(dict(zip(calls, symbols)))
        if any({*U.diff(s).variables()} & {*symbols} for s in symbols):
            raise NotKnown("the differential equation is not linear")
        P = bivariate(
            U.subs({s: y ** (k + 1) for s, k in zip(symbols, orders)}), self.x, y, self.field
        )
        if P is None:
            raise NotKnown("the coefficients of the differential equation are not rational")
        return [*P]

    def _derivation(self) -> SeriesTerms:
        if isinstance(self._solution, AlgebraicSeries):
            return self.from_polynomial(self._solution.polynomial, self._solution.terms)
        if self._with_symbol is not None:
            return self.from_polynomial(
                self._without_roots(self._with_symbol), self._solution.terms
            )
        recurrence = LinearRecurrence.of_equation(self._linear_equation())
        return self.from_recurrence(recurrence.from_index(self.offset))

    def _relation(self, sequence: KnownSequence, name: str) -> Expression:
        """Return the equation for the function ``name``, in the variable of a sequence."""
        relation = self.formula if self.formula.is_relational() else self.formula == 0
        relation = relation.substitute_function(self._unknown.operator(), function(name))
        return relation.subs({self.x: sequence.symbol("z")})

    def _dropped(self, z: Expression) -> Expression:
        """Return the part of the solution that lies below the offset."""
        return SR.sum(symbolic(c) * z**n for n, c in enumerate(self._solution.terms(self.offset)))

    def _name(self, sequence: KnownSequence) -> str:
        """Return the letter of the solution, which is `F` unless that has terms below the offset."""
        return sequence.fresh("F" if self._dropped(self.x).is_trivial_zero() else "A")

    def given_form(self, kind: str, sequence: KnownSequence) -> GivenForm | None:
        if kind != "equation" or self._name(sequence) != sequence.fresh("F"):
            return None
        relation = self._relation(sequence, sequence.fresh("F"))
        return GivenForm(relation.lhs() - relation.rhs() == 0, is_preferred=False)

    def definition(self, sequence: KnownSequence) -> Writer:
        z = sequence.symbol("z")
        relation, clauses = as_typed(self._relation(sequence, self._name(sequence)), z)
        return self.with_clauses(relation, clauses, z)

    def statement(self, sequence: KnownSequence) -> list[Paragraph]:
        name, (F, z) = self._name(sequence), map(sequence.fresh, "Fz")
        first = ", ".join(map(str, self._solution.terms(self.offset + max(len(self.first), 2))[:8]))
        paragraphs: list[Paragraph] = [
            f"Let ${name}({z})$ be the power series whose coefficients start with ${first}$ and which obeys",
            display(sequence, "{}", self.definition(sequence)),
        ]
        if name != F:
            paragraphs.append(
                f"Let ${F}({z})$ be the sum of its terms of degree at least {self.offset}."
            )
        return paragraphs

    def derivation(self, sequence: KnownSequence) -> list[Paragraph]:
        if self._with_symbol is None:
            return ["Comparing coefficients in the given equation gives"]
        return [
            "Clear the denominators and any roots in the given equation, and factor the resulting "
            "polynomial. The first terms of the series rule out every factor but one, which gives"
        ]

    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        calls = unknown_calls(self._difference)
        is_plain = all(call.operands()[0].is_trivially_equal(self.x) for call in calls)
        if is_plain and self._dropped(self.x).is_trivial_zero():
            with suppress(DoesNotExist):
                return polynomial_argument(self, as_polynomial(self.formula, self.x), sequence)
        ours, theirs = self._relation(sequence, sequence.fresh("F")), functional_equation(sequence)
        symbols = {call: SR.var(f"y{i}_") for i, call in enumerate(unknown_calls(theirs))}
        ratio = ((ours.lhs() - ours.rhs()).subs(symbols) / theirs.lhs().subs(symbols)).normalize()
        if unknown_calls(ratio) or {*ratio.variables()} & {*symbols.values()}:
            raise NotProved("the equation of the fraction is not the given one")
        self.first_terms_agree(sequence, min(len(self.first) + SHOWN_TERMS, LONGEST_EQUATION // 10))
        return [
            "This is the given equation, and the series of the fraction starts with the given terms."
        ]


class PolynomialEquation(Relation):
    """An equation in the form that a match holds: the polynomial ``formula`` comes from ``as_polynomial``."""

    def __init__(
        self, formula: Expression, x: Expression, offset: int, first: tuple[RingElement, ...]
    ) -> None:
        F, self._polynomial, self._symbols = function("F")(x), formula, (x, *SR.var("f_, g_"))
        relation = formula.subs(dict(zip(self._symbols[1:], (F, F.diff(x))))) == 0
        super().__init__(relation, x, offset, first)

    def _expand(self, N: int) -> list[RingElement]:
        if self.offset:
            raise ValueError("the series of an equation starts at index 0; leave out the offset")
        return solution(self._polynomial, self._symbols, self.first, N)

    def is_slow(self) -> bool:
        return self.has_parameters()

    def _dropped(self, z: Expression) -> Expression:
        return SR.zero()

    def statement(self, sequence: KnownSequence) -> list[Paragraph]:
        F, z = map(sequence.fresh, "Fz")
        start = (
            f" that starts with the terms ${', '.join(map(str, self.first))}$" if self.first else ""
        )
        return [
            f"Let ${F}({z})$ be the power series{start} with",
            display(sequence, "{}", self._relation(sequence, F)),
        ]

    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        return polynomial_argument(self, self._polynomial, sequence)
