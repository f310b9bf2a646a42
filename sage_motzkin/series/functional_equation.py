"""Equations of Riccati's kind for an ordinary series, and what a substitution makes of them."""

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any, NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function

from sage_motzkin._support.expressions import shortest_form, symbolic
from sage_motzkin.engine.mobius import Mobius, composed
from sage_motzkin.formulas.normal.roots import root
from sage_motzkin.series.coefficients import Lift, normalized
from sage_motzkin.series.reindexing import Reindexing, Substitution


def _substituted_terms(
    terms: Sequence[Polynomial],
    entries: Sequence[Polynomial],
    moved_entries: Sequence[Polynomial] | None,
) -> tuple[Polynomial, ...]:
    r"""
    Return the terms of the equation of `X`, where `F = (pX + q)/(uX + v)`.

    The ``terms`` are the coefficients of `F'`, `F F^*`, `F`, `F^*` and 1. The ``entries`` are
    `p, q, u, v`. If `F^*` has another argument than `F`, they are also given at that argument.
    """
    A, a, b, c, d = terms
    p, q, u, v = entries
    P, Q, U, V = moved_entries or entries
    # The products with the moved numerator and the moved denominator.
    top, bottom = (a * p + c * u, a * q + c * v), (b * p + d * u, b * q + d * v)
    both, moved = (top[i] * P + bottom[i] * U for i in (0, 1))
    plain, rest = (top[i] * Q + bottom[i] * V for i in (0, 1))
    if moved_entries:
        return A, both, plain, moved, rest
    if A:
        dp, dq, du, dv = (f.derivative() for f in entries)
        both, rest = both + A * (dp * u - p * du), rest + A * (dq * v - q * dv)
        plain += A * (dp * v + dq * u - p * dv - q * du)
    return A * (p * v - q * u), both, plain + moved, c, rest


def _at_moved_argument(entries: Sequence[Polynomial], shrink: Polynomial) -> list[Polynomial]:
    """Return polynomials at `z` over ``shrink``, times one power of that which clears them all."""
    highest = max(p.degree() for p in entries)
    return [
        sum(((shrink ** (highest - i) * c) << i for i, c in p.dict().items()), 0 * shrink)
        for p in entries
    ]


class FunctionalEquation(NamedTuple):
    r"""
    The equation `A F' + a F F^* + b F + c F^* + d = 0`, with ``terms`` `= (A, a, b, c, d)`.

    Here `F^*(z) = F(z/(q + \kappa z))`, with ``move`` `= (q, \kappa)`. If that is `(1, 0)`,
    then `c = 0`; otherwise `A = 0`.

    EXAMPLES:

    The Catalan numbers, numbered from 1::

        sage: from sage_motzkin.series.coefficients import Lift
        sage: from sage_motzkin.series.functional_equation import FunctionalEquation
        sage: from sage_motzkin.series.reindexing import Reindexing
        sage: z = polygen(QQ, "z")
        sage: catalan = FunctionalEquation((0*z, z, -z^0, 0*z, z^0), Lift([]))
        sage: catalan.relation(Reindexing(shift=1, offset=1), var("z"), "F")
        F(z)^2 + z - F(z) == 0
    """

    terms: tuple[Polynomial, ...]
    lift: Lift
    move: tuple[RingElement, RingElement] = (1, 0)
    #: For a fraction that does not end, a function that builds the identity which proves the
    #: equation. It is only carried along here, and is called when a proof is printed.
    identity: Callable[[], Any] | None = None

    def moves(self) -> bool:
        """Return whether `F^*` differs from `F`."""
        return self.move != (1, 0)

    def is_algebraic(self) -> bool:
        """Return whether the equation has neither a derivative nor a moved argument."""
        return not (self.terms[0] or self.moves())

    def reduced(self) -> "FunctionalEquation":
        """Return the equation in lowest terms."""
        return self._replace(terms=tuple(normalized(self.terms)))

    def over(self, lift: Lift) -> "FunctionalEquation":
        """Return the equation over a larger field."""
        terms = tuple(lift.field["z_"]([*map(lift.field, p)]) for p in self.terms)
        move = lift.field(self.move[0]), lift.field(self.move[1])
        return self._replace(terms=terms, lift=lift, move=move)

    def _after(self, step: Mobius) -> "FunctionalEquation":
        """Return the equation of `X`, where `F` is ``step`` of `X`."""
        moved = _at_moved_argument(step, step.v.parent()([*self.move])) if self.moves() else None
        return self._replace(terms=_substituted_terms(self.terms, step, moved))

    def of_tail(self, steps: Sequence[Mobius]) -> "FunctionalEquation":
        """Return the equation of the tail that follows these first steps of our fraction."""
        return self._after(composed(steps))

    def extended_down(self, steps: Sequence[Mobius]) -> "FunctionalEquation":
        """Return the equation, in lowest terms, of the fraction that has these steps before ours."""
        return (self._after(composed(steps).inverse()) if steps else self).reduced()

    def _stretch(self, spacing: int, z: Expression) -> Expression:
        """Return the moved argument over ``z``, for the series whose terms lie ``spacing`` apart."""
        q, kappa = map(self.lift.field, self.move)
        factor = root(~q, spacing) if q != 1 else q
        factor = symbolic(~q) ** QQ((1, spacing)) if factor is None else symbolic(factor)
        return factor / (1 + self.lift.expression(kappa / q) * z**spacing) ** QQ((1, spacing))

    def _substituted(self, change: Substitution, shrink: Polynomial) -> list[Polynomial]:
        """Return the terms after a substitution, for a move from `z` to `z` over ``shrink``."""
        A, *others = map(change.spread, self.terms)
        z, s = A.parent().gen(), change.spacing
        terms = [A, *(p * s * z ** (s - 1) for p in others)]
        entries = change.divisor, -change.summand, z.parent().zero(), change.factor
        moved = None
        if self.moves():
            lowest = min(p.valuation() for p in entries)
            moved = [p >> lowest for p in _at_moved_argument(entries, shrink)]
            entries = tuple(p >> lowest for p in entries)
        return normalized(_substituted_terms(terms, entries, moved))

    def coefficients(self, reindexing: Reindexing, z: Expression) -> list[Expression]:
        """Return the five coefficients in the equation of a reindexed sequence, whose spacing is whole."""
        if reindexing.spacing == 1:
            change = reindexing.substitution(self.lift)
            shrink = change.factor.parent()([*self.move])
        else:  # the stretch is a root, which is carried as one more constant
            lift = self.lift.extended([~self._stretch(int(reindexing.spacing), z)])
            change = reindexing.substitution(lift)
            shrink = change.factor.parent()(change.lift.field(lift.elements[0]))
        return [change.lift.polynomial(p, z) for p in self._substituted(change, shrink)]

    def relation(self, reindexing: Reindexing, z: Expression, name: str) -> Expression:
        """Return the equation of a reindexed sequence, in the function ``name`` of ``z``."""
        # Only the even terms are read, so the equation is one in the square root of z.
        power = reindexing.spacing.denominator()
        reindexing = reindexing.doubled() if power == 2 else reindexing
        variable = z ** QQ((1, power))
        stretch = self._stretch(int(reindexing.spacing), variable)
        F = function(name)
        moved = F(stretch**power * z)
        parts = F(z).diff(z), F(z) * moved, F(z), moved, 1
        coefficients = map(shortest_form, self.coefficients(reindexing, variable))
        return sum(map(mul, coefficients, parts)) == 0
