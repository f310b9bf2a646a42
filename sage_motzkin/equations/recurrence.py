"""The linear recurrence that the equation of a rule gives."""

import re
from itertools import islice
from operator import mul

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.symbolic.operators import add_vararg

from sage_motzkin._support.expressions import rational_factors
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.rings import split_ring
from sage_motzkin.engine import column as engine
from sage_motzkin.equations.coefficients import polynomial_expression, primitive
from sage_motzkin.equations.derivation import required_equation
from sage_motzkin.equations.riccati import RuleEquation
from sage_motzkin.formulas import signs
from sage_motzkin.formulas.fields import is_positive
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.weights.step import StepWeights, triple

#: So many first terms are printed with a recurrence, and tried for an earlier start.
SHOWN_TERMS, TRIED_TERMS = 8, 60


def first_returns(weights: StepWeights, N: int) -> list[RingElement]:
    """Return a few returns of an exact rule, by no equation."""
    w, ring = triple(weights), weights.base_ring()
    depth = w.depth()
    size = min(N // 2 + 1, depth) if isinstance(depth, int) else N // 2 + 1
    levels = [*islice(w.values("level"), size)]
    couplings = [*islice(map(mul, w.values("up"), w.values("down")), size - 1)]
    return engine.column(ring, levels, couplings, 0, 0, N)


def _linear(found: RuleEquation) -> list[Polynomial] | None:
    """Return `p, q, r` with `p F' + q F + r = 0`, if the equation gives them."""
    A, a, b, _, c = found.terms()
    if found.equation.moves() or (A and a):
        return None
    if not a:
        return [A, b, c]
    # The root Y = F + b/(2a) has the square D/(4a^2), whose logarithmic derivative is rational.
    D, slope = b**2 - 4 * a * c, a.derivative()
    p, q = 2 * a * D, 2 * slope * D - a * D.derivative()
    return primitive([p, q, D * b.derivative() - b * D.derivative() / 2])[0]


def recurrence_data(
    weights: StepWeights, found: RuleEquation
) -> tuple[list[Polynomial], int] | None:
    r"""
    Return polynomials with `\sum_i p_i(n) W_{n-i} = 0` and `p_0(n) \ne 0`, and the `n` they start at.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.equations.derivation import equation_of
        sage: from sage_motzkin.equations.recurrence import recurrence_data
        sage: w = StepWeights(1, 1, 1)
        sage: recurrence_data(w, equation_of(w))
        ([n + 2, -2*n - 1, -3*n + 3], 2)
    """
    if (linear := _linear(found)) is None:
        return None
    p, q, r = linear
    n = PolynomialRing(p.base_ring(), "n").gen()
    lags = [i for i in range(-1, max(p.degree(), q.degree()) + 1) if p[i + 1] or (i >= 0 and q[i])]
    lowest = lags[0]
    coefficients, common = primitive(
        [
            p[i + 1] * (n - (i - lowest)) + (q[i] if i >= 0 else 0)
            for i in range(lowest, lags[-1] + 1)
        ]
    )
    if not is_positive(coefficients[0].leading_coefficient()):
        coefficients = [-f for f in coefficients]
    one, order = n.base_ring().one(), len(coefficients) - 1
    lost, stalled = (max(signs.zeros({one: f}) or [-1]) + 1 for f in (common, coefficients[0]))
    least = max(order, stalled)
    start = max(least, lost, r.degree() - lowest + 1)
    if least < start <= TRIED_TERMS and split_ring(weights.base_ring())[0] in (ZZ, QQ):
        W = [*map(n.base_ring(), first_returns(weights, start))]
        while start > least and not sum(
            f(start - 1) * W[start - 1 - i] for i, f in enumerate(coefficients)
        ):
            start -= 1
    return coefficients, int(start)


class Recurrence(Derived):
    r"""
    A linear recurrence `\sum_i p_i(n) W_{n-i} = 0` with polynomial coefficients.

    It prints in the style of the OEIS, with ``a(n)`` for `W_n`.

    EXAMPLES::

        sage: from sage_motzkin import WeightedMotzkinPaths
        sage: WeightedMotzkinPaths().recurrence()
        (n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2) for n >= 2, with a(0) = 1, a(1) = 1
    """

    def __init__(self, weights: StepWeights, origin: Call) -> None:
        super().__init__(origin)
        found = required_equation(weights)
        if (data := recurrence_data(weights, found)) is None:
            fault = (
                "moves the argument of the series" if found.equation.moves() else "is not linear"
            )
            raise ValueError(
                f"no recurrence with polynomial coefficients follows: the equation of this rule "
                f"{fault}; functional_equation() gives it, and returns() the terms"
            )
        self._weights, (lifted, self._start) = weights, data
        ring = PolynomialRing(weights.base_ring(), triple(weights).fresh("n"))
        self._coefficients = [ring([found.back(c) for c in f]) for f in lifted]
        if found.lift.constants:  # they may be special, unlike the indeterminates for them
            while not self._coefficients[0]:
                self._coefficients = [ring(f(ring.gen() + 1)) for f in self._coefficients[1:]]
            lead = HeightFunction.of(ring.base_ring(), coefficients=self._coefficients[0].list())
            while isinstance(zero := lead.first_zero(self._start), int):
                self._start = zero + 1

    def coefficients(self) -> list[Polynomial]:
        r"""
        Return the polynomials `p_0, \ldots, p_r`, which have no common factor.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths()
            sage: p = M.recurrence().coefficients(); p
            [n + 2, -2*n - 1, -3*n + 3]
            sage: sum(f(9) * M.total_weight(9 - i) for i, f in enumerate(p))
            0
        """
        return [*self._coefficients]

    def start(self) -> Integer:
        r"""
        Return an index from which the recurrence holds, and `p_0(n)` is not zero.

        EXAMPLES:

        The factorials obey `W_n = n W_{n-1}` from `n = 1` on::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(StepWeights("k + 1", "2k + 1", "k + 1")).recurrence().start()
            1
        """
        return Integer(self._start)

    def _text(self, typeset: bool) -> str:
        w = triple(self._weights)
        n, a = w.symbol("n"), w.fresh("a")

        def show(x: object) -> str:
            return str(latex(x)) if typeset else repr(x).replace(" ", "")

        def term(i: int, f: Polynomial) -> tuple[str, str]:
            (unit, _), *factors = rational_factors(polynomial_expression(f, n, lambda x: x))
            sign, unit = ("-", -unit) if signs.sign(unit) == -1 else ("+", unit)
            parts = [unit] * (not (unit - 1).is_trivial_zero()) + [x**e for x, e in factors]
            words = [f"({show(x)})" if x.operator() is add_vararg else show(x) for x in parts]
            index = f"{n}-{i}" if i else n
            call = f"{a}_{{{index}}}" if typeset else f"{a}({index})"
            return sign, (" " if typeset else "*").join([*words, call])

        first, *others = self._coefficients
        right = " ".join(" ".join(term(i, -f)) for i, f in enumerate(others, start=1) if f)
        left = "".join(term(0, first)).removeprefix("+")
        equation = f"{left} = {re.sub('^[+] |(?<=^-) ', '', right) or 0}"
        if typeset:
            return rf"{equation} \quad ({n} \ge {self._start})"
        values = first_returns(self._weights, self._start) if self._start <= SHOWN_TERMS else []
        initial = ", ".join(f"{a}({i}) = {x}" for i, x in enumerate(values))
        return f"{equation} for {n} >= {self._start}{', with ' * bool(initial)}{initial}"

    def _repr_(self) -> str:
        return self._text(typeset=False)

    def _latex_(self) -> str:
        return self._text(typeset=True)
