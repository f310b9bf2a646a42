"""Ordinary series that are rational, or have one square root."""

from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import factored, shortest_form, symbolic
from sage_motzkin.engine import column as engine
from sage_motzkin.engine.product_tree import transfer
from sage_motzkin.equations.coefficients import (
    Lift,
    flat_polynomials,
    polynomial_expression,
    primitive,
)
from sage_motzkin.equations.derivation import equation_of, jacobi_values, require_exact
from sage_motzkin.equations.riccati import RuleEquation
from sage_motzkin.formulas.fields import is_positive, joined
from sage_motzkin.weights.step import StepWeights, triple


class Radical(NamedTuple):
    r"""The series `(P + Q \sqrt{\Delta})/R`, with `\Delta(0) = 1` and no square in `\Delta`."""

    P: Polynomial
    Q: Polynomial
    R: Polynomial
    square: Polynomial


def _without_squares(D: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return `S` and a squarefree `E` such that ``D`` is a constant times `S^2 E`."""
    (flat,), back = flat_polynomials([D])
    parts = flat.factor() if flat.parent().ngens() > 1 else flat.squarefree_decomposition()
    one = flat.parent().one()
    return back(prod((f ** (e // 2) for f, e in parts), one)), back(
        prod((f for f, e in parts if e % 2), one)
    )


def radical(weights: StepWeights, found: RuleEquation) -> Radical:
    """
    Return the solution of an algebraic equation that is the series of the rule.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.equations.derivation import equation_of
        sage: from sage_motzkin.equations.radicals import radical
        sage: w = StepWeights(1, 1, 1)
        sage: radical(w, equation_of(w))
        Radical(P=-z + 1, Q=-1, R=2*z^2, square=-3*z^2 - 2*z + 1)
    """
    _, a, b, _, c = found.terms()
    ring = b.parent()
    if not a:
        return Radical(-c, ring.zero(), b, ring.one())
    S, square = _without_squares(b**2 - 4 * a * c)
    v = S.valuation()  # the root is 2aF + b, and one coefficient of that tells its sign
    first = ring.zero()
    if a.valuation() <= v:
        w = triple(weights)
        values = [*map(found.lift.element, jacobi_values(w.level, w.coupling(), v // 2 + 1))]
        levels, couplings = values[: v // 2 + 1], values[v // 2 + 1 : -1]
        first = ring(
            engine.column(
                ring.base_ring(),
                [*map(ring.base_ring(), levels)],
                [*map(ring.base_ring(), couplings)],
                0,
                0,
                v + 1,
            )
        )
    return Radical(-b, S * ((2 * a * first + b)[v] / S[v]), 2 * a, square / square[0])


def ordinary_closed_form(weights: StepWeights, k: int) -> Expression:
    r"""
    Return the ordinary series of the paths that end at height ``k``.

    With the tail `T` from that height, it is `z^k T/(x + y z T)` times the weight of the
    straight climb, where `x` and `y` come from the heights below.
    """
    require_exact(weights, "a closed form")
    w, tail = triple(weights), weights.shift(k)
    if isinstance(zero := w.up.first_zero(), int) and zero < k:
        return SR.zero()
    found = equation_of(tail)
    if found is None or not found.equation.is_algebraic():
        raise ValueError(
            f"no closed form with one square root is known for {w.text()}: that needs a fraction "
            "that ends, or weights that repeat; ordinary_series() gives the series itself"
        )
    z, (P, Q, R, square) = w.symbol("z"), radical(tail, found)
    climb = prod((symbolic(weights.up(h)) for h in range(k)), SR.one())
    expressions = [polynomial_expression(f, z, found.back) for f in (P, Q, R, square)]
    if k:
        lift = Lift(jacobi_values(w.level, w.coupling(), k))
        x, _, y, _ = transfer(lift.field["s"], lift.elements[:k], lift.elements[k:], 2)
        x, y = x.reverse(k), y.reverse(k - 1) << 2
        if not (found.lift.constants or lift.constants):
            ring = joined(P.base_ring(), lift.field)["z"]
            P, Q, R, square, x, y = (
                ring([*map(ring.base_ring(), f)]) for f in (P, Q, R, square, x, y)
            )
        else:
            P, Q, R, square = expressions
            x, y = (polynomial_expression(f, z, lift.back) for f in (x, y))
        u, v = x * R + y * P, y * Q  # the denominator is u + v*sqrt(square)
        P, Q, R = (P * u - Q * v * square, Q * u - P * v, u**2 - v**2 * square) if Q else (P, Q, u)
        power = (z if isinstance(P, Expression) else P.parent().gen()) ** k
        expressions[:3] = P, Q, R = P * power, Q * power, R
    if not isinstance(P, Expression):
        terms = primitive([P, Q, R])[0]
        sign = 1 if is_positive(terms[2][terms[2].valuation()]) else -1
        expressions[:3] = (polynomial_expression(f * sign, z, found.back) for f in terms)
    P, Q, R = (shortest_form(f) for f in expressions[:3])
    if P.is_trivial_zero() and len(repr(rest := factored(R / expressions[3]))) < len(repr(R)):
        return climb * Q / (rest * expressions[3].sqrt())
    return climb * (P + Q * expressions[3].sqrt()) / R
