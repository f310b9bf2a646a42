"""The linear recurrence of a sequence, as the user gets it."""

import re

from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.symbolic.operators import add_vararg
from sage.symbolic.ring import SR

from sage_motzkin._support import balls
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import polynomial_expression, rational_factors
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.typesetting import written
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.sequences.known_sequence import KnownSequence, PathTotals
from sage_motzkin.series.linear_recurrence import LinearRecurrence

#: So many first terms are printed with a recurrence.
SHOWN_TERMS = 8


def _for_special_constants(generic: LinearRecurrence) -> LinearRecurrence:
    """Return a recurrence whose lead does not vanish, now that irrational constants are in it."""
    coefficients, start = generic
    ring = coefficients[0].parent()
    while not coefficients[0]:
        coefficients = [ring(f(ring.gen() + 1)) for f in coefficients[1:]]
    lead = HeightFunction.of(ring.base_ring(), coefficients=coefficients[0].list())
    while isinstance(zero := lead.first_zero(max(start, 0)), int):
        start = zero + 1
    return LinearRecurrence(coefficients, start)


def _recurrence_of(sequence: KnownSequence) -> LinearRecurrence:
    """Return the shortest proved recurrence, over the ring of the terms."""
    series, reindexing = sequence.series()
    if series.recurrence is None:
        fault = "moves the argument of the series" if series.equation.moves() else "is not linear"
        raise NotKnown(
            f"no recurrence with polynomial coefficients follows: the equation of this rule "
            f"{fault}; functional_equation() gives it, and {sequence.terms_method} the terms"
        )
    lifted, start = series.recurrence.reindexed(reindexing)
    ring = PolynomialRing(sequence.ring, sequence.fresh("n"))
    found = LinearRecurrence([ring([series.lift.back(c) for c in f]) for f in lifted], start)
    if series.lift.constants:
        return _for_special_constants(found)
    if reindexing.first and start - sequence.offset <= LONGEST_EQUATION:
        return found.started_early(sequence.terms(start - sequence.offset), sequence.offset)
    return found


class Recurrence(Derived):
    r"""
    A linear recurrence `\sum_i p_i(n) a(n - i) = 0` with polynomial coefficients.

    It prints in the style of the OEIS. For the paths, `a(n)` is the return `W_n`.

    EXAMPLES::

        sage: from sage_motzkin import WeightedMotzkinPaths
        sage: WeightedMotzkinPaths().recurrence()
        (n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2) for n >= 2, with a(0) = 1, a(1) = 1
    """

    def __init__(self, sequence: KnownSequence, origin: Call) -> None:
        super().__init__(origin)
        self._sequence = sequence
        self._coefficients, self._start = _recurrence_of(sequence)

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
        return [self._sequence.letters(p) for p in self._coefficients]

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

    @isolated
    def _text(self, typeset: bool) -> str:
        n, a, offset = self._sequence.symbol("n"), self._sequence.fresh("a"), self._sequence.offset
        # A difference takes the sign of its term where it counts down to the end, as in (21-n).
        # For a match it also takes a sign that would hang in front.
        turned_lags = range(1, len(self._coefficients))
        if not self._sequence.series()[0].ends():
            turned_lags = turned_lags[: not isinstance(self._sequence, PathTotals)]

        def show(x: object) -> str:
            return str(latex(x)) if typeset else repr(x).replace(" ", "")

        def term(i: int, f: Polynomial) -> tuple[str, str]:
            (unit, _), *factors = rational_factors(polynomial_expression(f, n).expand())
            sign, unit = ("-", -unit) if balls.sign(unit) == -1 else ("+", unit)
            parts = [unit] * (not (unit - 1).is_trivial_zero()) + [x**e for x, e in factors]
            words = [f"({show(x)})" if x.operator() is add_vararg else show(x) for x in parts]
            if i in turned_lags and sign == "-" and f.degree():
                turned = written(opposite := prod(parts, SR(-1)), typeset)
                if not turned.startswith("-"):
                    sign, words = (
                        "+",
                        [f"({turned})" if opposite.operator() is add_vararg else turned],
                    )
            index = f"{n}-{i}" if i else n
            call = f"{a}_{{{index}}}" if typeset else f"{a}({index})"
            return sign, (" " if typeset else "*").join([*words, call])

        first, *others = self._coefficients
        right = " ".join(" ".join(term(i, -f)) for i, f in enumerate(others, start=1) if f)
        left = "".join(term(0, first)).removeprefix("+")
        equation = f"{left} = {re.sub('^[+] |(?<=^-) ', '', right) or 0}"
        if typeset:
            return rf"{equation} \quad ({n} \ge {self._start})"
        values = (
            self._sequence.terms(self._start - offset)
            if self._start - offset <= SHOWN_TERMS
            else []
        )
        initial = ", ".join(f"{a}({i}) = {x}" for i, x in enumerate(values, offset))
        return f"{equation} for {n} >= {self._start}{', with ' * bool(initial)}{initial}"

    def _repr_(self) -> str:
        return self._sequence.letters.text(self._text(typeset=False))

    def _latex_(self) -> str:
        return self._sequence.letters.text(self._text(typeset=True))
