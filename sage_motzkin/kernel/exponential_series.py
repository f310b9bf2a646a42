"""The exponential series of a rule in closed form, as a person writes them."""

from collections.abc import Callable

from sage.functions.bessel import bessel_I, bessel_J
from sage.functions.log import exp
from sage.functions.other import factorial
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import is_negative, shortest_text, symbolic
from sage_motzkin.counting.window import direct_weight
from sage_motzkin.equations.riccati_flow import RiccatiFlow
from sage_motzkin.formulas.normal.roots import exact_root
from sage_motzkin.weights.affine import AffineWeights, symbolic_parameters
from sage_motzkin.weights.step import StepWeights, triple
from sage_motzkin.weights.totals_memory import checked_length


def _shortest_flow(
    a: Expression,
    b: Expression,
    c: Expression,
    t: Expression,
    use: Callable[[RiccatiFlow], Expression],
) -> Expression:
    """Return the shortest of the ways in which ``use`` can write its result."""
    flows = (RiccatiFlow(a, b, c, t, exponential=sign) for sign in (-1, 1))
    return shortest_text(map(use, flows))


def exponential_column(weights: StepWeights, k: int) -> Expression:
    r"""
    Return `\sum_n w_{n,k} t^n/n!`.

    The column is that of any rule with the same levels and couplings, times a ratio of up
    weights. If the couplings are `(h + 1)(Ch + \beta_0)`, the rule with the up weights
    `h + 1` has columns that factor.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.kernel.exponential_series import exponential_column
        sage: exponential_column(StepWeights(1, 0, "(k + 1)^2"), 1)
        sec(t)*tan(t)
    """
    w = triple(weights)
    level, coupling, t = w.level, w.coupling(), w.symbol("t")
    climb = symbolic(direct_weight(weights, 0, checked_length(weights, k, "k")))
    if climb.is_trivial_zero() or (not k and w.depth() == 1):
        return climb * exp(symbolic(weights.level(0)) * t)
    if level.is_affine() and coupling.has_degree_at_most(2) and not coupling.exceptions():
        gamma0, B = map(symbolic, level.coefficients(2))
        beta0, slope, C = map(symbolic, coupling.coefficients(3))
        if vanishes(beta0 - slope + C, "the coupling below the floor"):

            def column(flow: RiccatiFlow) -> Expression:
                return flow.solution(0, 0, beta0, gamma0) * (flow.at(0) ** k if k else 1)

            return climb / factorial(k) * _shortest_flow(C, B, SR.one(), t, column)
        if level.degree() == coupling.degree() == 0:
            bessel, size = (bessel_J, -beta0) if is_negative(beta0) else (bessel_I, beta0)
            rate = symbolic(exact_root(size))
            wave = bessel(k + 1, 2 * rate * t) / (rate ** (k + 1) * t)
            return (k + 1) * climb * exp(gamma0 * t) * wave
    raise NotKnown(
        f"no closed form is known for the exponential series of {w.text()}: that needs constant "
        "weights, or affine levels and up(k)*down(k) = (k + 1)(C*k + beta0); "
        "leave out closed_form for the series itself"
    )


def exponential_triangle(weights: StepWeights) -> Expression:
    """Return `w(x, t)` for an affine rule that is balanced or whose columns factor."""
    w = triple(weights)
    x, t = w.symbol("x"), w.symbol("t")
    if vanishes(weights.up(0), "up(0)"):
        return exponential_column(weights, 0)
    if isinstance(weights, AffineWeights):
        A, alpha0, B, gamma0, C, beta0 = symbolic_parameters(weights)
        if vanishes(weights.bridge_weight(), "alpha0 - A"):
            return _shortest_flow(C, B, A, t, lambda flow: flow.column_sum(x, beta0, gamma0))
        if weights.is_balanced():
            return _shortest_flow(A, B, C, t, lambda flow: flow.solution(x, 0, alpha0, gamma0))
    raise NotKnown(
        f"no closed form is known for w(x, t) of {w.text()}: that needs an affine rule in which "
        "up(k) or down(k) is a multiple of k + 1; leave out closed_form for the series itself"
    )
