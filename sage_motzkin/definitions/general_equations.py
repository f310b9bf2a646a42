"""
The terms of a series that solves an equation with roots, derivatives or several arguments

The equation is expanded with the known terms and one trial term put in. Truncated series keep track
of which coefficients are certain, and the first of those that depends on the trial term determines it.
"""

from collections.abc import Mapping, Sequence

from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import nodes, value_at
from sage_motzkin.definitions.elementary_series import (
    Expansion,
    NeedsRoot,
    OutsideRing,
    TooFewTerms,
)
from sage_motzkin.definitions.implicit_functions import REVERSION, SOLUTION
from sage_motzkin.definitions.named_numbers import NAMED
from sage_motzkin.definitions.solutions import bivariate, series_roots

#: The values that are tried for the next term. They are squares, so that their roots are rational.
TRIALS = 1, 4, 9
#: The terms of the other functions in the equation that are expanded beyond those of the unknown.
MARGIN = 6


def unknown_of(node: Expression) -> tuple[SymbolicFunction, int] | None:
    """Return the unknown function that a node calls and the order of its derivative, if it calls one."""
    operator, order = node.operator(), 0
    if isinstance(operator, FDerivativeOperator):
        operator, order = operator.function(), len(operator.parameter_set())
    is_unknown = isinstance(operator, SymbolicFunction) and len(node.operands()) == 1
    return (
        (operator, order)
        if is_unknown and str(operator) not in (SOLUTION, REVERSION, *NAMED)
        else None
    )


def unknown_calls(x: Expression) -> list[Expression]:
    """Return the distinct values of unknown functions, and of their derivatives, in an expression."""
    return [*{repr(node): node for node in nodes(x) if unknown_of(node)}.values()]


def only_unknown(x: Expression, what: str, example: str) -> SymbolicFunction:
    """Return the one unknown function in a relation, or say how ``what`` must be written."""
    found = {str(pair[0]): pair[0] for call in unknown_calls(x) if (pair := unknown_of(call))}
    if len(found) != 1:
        raise ValueError(
            f"the {what} must hold one unknown function, not {sorted(found)}; write it as in {example}"
        )
    return next(iter(found.values()))


class _TrialExpansion(Expansion):
    """The expansion of an expression whose unknown series starts with the terms ``known``."""

    def __init__(self, x: Expression, field: Parent, known: Sequence[RingElement]) -> None:
        super().__init__(x, 1, field, len(known) + MARGIN)
        self._known = known

    def other_function(self, node: Expression, parts: list[LaurentSeries]) -> LaurentSeries:
        if (unknown := unknown_of(node)) is None:
            return super().other_function(node, parts)
        first, argument = self.split(parts[0], str(unknown[0]))
        if first:
            raise DoesNotExist(f"the argument of {node} must be 0 at {self.x} = 0")
        outer = self.ring["u_"]([*self._known]).derivative(unknown[1])
        certain = max(len(self._known) - unknown[1], 0) * min(argument.valuation(), argument.prec())
        is_plain = node.operands()[0].is_trivially_equal(self.x)
        series = self.series(outer.list()) if is_plain else self.composed(outer.list(), argument)
        return series.add_bigoh(certain)


class TermByTerm:
    """
    The solution of ``U`` = 0 in the variable ``x``, whose terms lie in ``field``.

    The dictionary ``given`` holds terms by their indices. Terms below ``offset`` that the equation
    leaves open are taken to be zero.

    EXAMPLES:

    The Bell numbers::

        sage: from sage_motzkin.definitions.general_equations import TermByTerm
        sage: F = function("F")
        sage: TermByTerm(F(x) - 1 - x*F(x/(1 - x))/(1 - x), x, QQ, {}, 0).terms(7)
        [1, 1, 2, 5, 15, 52, 203]
    """

    def __init__(
        self,
        U: Expression,
        x: Expression,
        field: Parent,
        given: Mapping[int, RingElement],
        offset: int,
    ) -> None:
        self._U, self._x, self._field, self._given, self._offset = U, x, field, given, offset
        self._known = list[RingElement]()

    def _residual(self, term: RingElement) -> LaurentSeries | None:
        """Return the left side with one more term put in, or ``None`` if it cannot be expanded then."""
        try:
            return _TrialExpansion(self._x, self._field, [*self._known, term]).of(self._U)
        except (TooFewTerms, NeedsRoot, OutsideRing):
            return None

    def _constant_terms(self) -> list[RingElement] | None:
        """Return the constant terms that the equation allows, or ``None`` if that is not known."""
        y, origin = SR.var("f_"), {self._x: 0}
        U = value_at(self._U, origin) or value_at(self._U.numerator(), origin)
        if U is None or any(
            unknown[1] for call in unknown_calls(U) if (unknown := unknown_of(call))
        ):
            return None
        P = bivariate(U.subs(dict.fromkeys(unknown_calls(U), y)), self._x, y, self._field)
        return [root.terms(1)[0] for root in series_roots(P)] if P else None

    def _next_terms(self) -> list[RingElement] | None:
        """Return the values that the equation allows for the next term, or ``None`` if that is not known."""
        residuals = [self._residual(self._field(c)) for c in TRIALS]
        if None in residuals:
            return None
        certain = min(r.prec() for r in residuals if r is not None)
        lowest = min(r.valuation() for r in residuals if r is not None)
        if lowest >= certain:
            return None
        (c0, c1, c2), (v0, v1, v2) = TRIALS, (r[lowest] for r in residuals if r is not None)
        slope = (v1 - v0) / (c1 - c0)
        if v2 != v0 + slope * (c2 - c0):
            return None
        return [c0 - v0 / slope] if slope else []

    def _chosen(self, n: int) -> RingElement:
        """Return term ``n``, which follows the known ones."""
        if n in self._given:
            if self._residual(term := self._field(self._given[n])):
                raise DoesNotExist(
                    f"no solution of the equation has the given terms: the first that does not fit "
                    f"is a({n}); correct it, or give fewer terms"
                )
            return term
        options = self._next_terms() if n else self._constant_terms()
        if options is not None and len(options) == 1:
            return options[0]
        if options == []:
            raise DoesNotExist(
                f"the equation has no power series with rational terms as a solution: a({n}) has no value"
            )
        if n < self._offset and (options is None or ZZ.zero() in options):
            return self._field.zero()
        if n > max(self._given, default=0) + 4 * MARGIN:
            raise NotKnown(f"the equation does not determine a({n}); give the terms up to that one")
        freedom = "is not determined" if options is None else f"may be any of {options}"
        raise DoesNotExist(
            f"the equation may have several solutions: a({n}) {freedom}; give the terms up to a({n})"
        )

    def terms(self, N: int) -> list[RingElement]:
        """Return the first ``N`` coefficients, after checking all the given ones."""
        for n in range(len(self._known), max(N, max(self._given, default=0) + 1)):
            self._known.append(self._chosen(n))
        return self._known[:N]
