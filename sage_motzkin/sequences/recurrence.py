"""The recurrence of a sequence, as the user gets it."""

import re
from contextlib import suppress

from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.operators import add_vararg
from sage.symbolic.ring import SR

from sage_motzkin._support import balls
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import factored, polynomial_expression, rational_factors
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.typesetting import written, written_equation
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.sequences.evidence import labeled
from sage_motzkin.sequences.known_sequence import GivenForm, KnownSequence, PathTotals
from sage_motzkin.series.kinds.riccati_kind import RiccatiSeries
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


def recurrence_of(sequence: KnownSequence) -> LinearRecurrence:
    """Return the shortest proved recurrence, over the ring of the terms."""
    series, reindexing = sequence.series()
    if series.recurrence is None:
        if not isinstance(series, RiccatiSeries):
            raise NotKnown(
                "the series is algebraic, so the terms have a recurrence, but it is too large to "
                "derive; algebraic_equation() gives the equation, and terms() the terms"
            )
        fault = "moves the argument of the series" if series.moves() else "is not linear"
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


def _range_and_values(sequence: KnownSequence, start: int, typeset: bool) -> str:
    """Return the words after a recurrence: where it holds, and the terms before that if they are few."""
    (a, n), count = map(sequence.fresh, "an"), start - sequence.offset
    values = sequence.terms(count) if count <= SHOWN_TERMS else []
    if typeset:
        first = (
            rf", \quad {a}_{{{i}}} = {latex(x)}" for i, x in enumerate(values, sequence.offset)
        )
        return rf" \quad ({n} \ge {start})" + "".join(first)
    initial = ", ".join(f"{a}({i}) = {x}" for i, x in enumerate(values, sequence.offset))
    return f" for {n} >= {start}, with {initial}" if initial else f" for {n} >= {start}"


class Recurrence(Derived):
    r"""
    A linear recurrence `\sum_i p_i(n) a(n - i) = 0` with polynomial coefficients.

    It prints in the style of the OEIS. For the paths, `a(n)` is the return `W_n`.

    EXAMPLES::

        sage: from sage_motzkin import WeightedMotzkinPaths
        sage: WeightedMotzkinPaths().recurrence()
        (n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2) for n >= 2, with a(0) = 1, a(1) = 1
    """

    def __init__(self, sequence: KnownSequence, origin: Call, caveat: str = "") -> None:
        super().__init__(origin)
        self._sequence, self._caveat = sequence, caveat
        self._coefficients, self._start = recurrence_of(sequence)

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
    def relation(self) -> Expression:
        """
        Return the recurrence as an equation in ``a(n)``, ``a(n - 1)``, ..., which holds from :meth:`start` on.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: WeightedMotzkinPaths().recurrence().relation()
            (n + 2)*a(n) == (2*n + 1)*a(n - 1) + 3*(n - 1)*a(n - 2)
        """
        n, a = self._sequence.symbol("n"), function(self._sequence.fresh("a"))
        first, *others = (
            factored(polynomial_expression(p, n).expand()) * a(n - i)
            for i, p in enumerate(self._coefficients)
        )
        return self._sequence.letters(first == -SR.sum(others))

    @isolated
    def _text(self, typeset: bool) -> str:
        n, a = self._sequence.symbol("n"), self._sequence.fresh("a")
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
        return equation + _range_and_values(self._sequence, self._start, typeset)

    def _repr_(self) -> str:
        return labeled(self._sequence.letters.text(self._text(False)), self._caveat, typeset=False)

    def _latex_(self) -> str:
        return labeled(self._sequence.letters.text(self._text(True)), self._caveat, typeset=True)


class NonlinearRecurrence(Derived):
    """
    A recurrence that is not linear with polynomial coefficients. It has no ``coefficients()``.

    EXAMPLES::

        sage: from sage_motzkin import CombinatorialSequence
        sage: somos = "a(n) = (a(n-1)*a(n-3) + a(n-2)^2)/a(n-4)"
        sage: CombinatorialSequence([1, 1, 1, 1], recurrence=somos).recurrence()
        a(n) = (a(n-2)^2 + a(n-1)*a(n-3))/a(n-4) for n >= 4, with a(0) = 1, a(1) = 1, a(2) = 1, a(3) = 1
    """

    def __init__(self, sequence: KnownSequence, origin: Call, form: GivenForm, caveat: str) -> None:
        super().__init__(origin)
        self._sequence, self._form, self._caveat = sequence, form, caveat

    def relation(self) -> Expression:
        """
        Return the recurrence as an equation in ``a(n)``, ``a(n - 1)``, ..., which holds from :meth:`start` on.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence
            sage: CombinatorialSequence([2], recurrence="a(n+1) = a(n)^2 + 1").recurrence().relation()
            a(n) == a(n - 1)^2 + 1
        """
        return self._sequence.letters(self._form.expression)

    def start(self) -> Integer:
        """
        Return the index from which the recurrence holds.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence
            sage: CombinatorialSequence([2], recurrence="a(n+1) = a(n)^2 + 1").recurrence().start()
            1
        """
        return Integer(self._form.start)

    def _text(self, typeset: bool) -> str:
        text = written_equation(self._form.expression, typeset)
        text += _range_and_values(self._sequence, self._form.start, typeset)
        return labeled(self._sequence.letters.text(text), self._caveat, typeset)

    @isolated
    def _repr_(self) -> str:
        return self._text(False)

    @isolated
    def _latex_(self) -> str:
        return self._text(True)


def best_recurrence(
    sequence: KnownSequence, origin: Call, caveat: str = ""
) -> Recurrence | NonlinearRecurrence:
    """Return the linear recurrence of a sequence, or else the one that came with it."""
    given = sequence.given_form("recurrence")
    if given is None:
        return Recurrence(sequence, origin, caveat)
    if not given.is_preferred:
        with suppress(NotKnown):
            return Recurrence(sequence, origin, caveat)
    return NonlinearRecurrence(sequence, origin, given, "" if given.is_definition else caveat)
