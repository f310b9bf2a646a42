"""What is known of the growth of a sequence."""

from collections.abc import Iterator
from contextlib import suppress

from sage.functions.min_max import min_symbolic
from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import nodes, polynomial_expression
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.limits import HIGHEST_CORRECTION
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.typesetting import written
from sage_motzkin.sequences.evidence import labeled
from sage_motzkin.sequences.known_sequence import KnownSequence, RuleSequence
from sage_motzkin.sequences.piecewise import Piecewise
from sage_motzkin.sequences.stated_fraction import Style
from sage_motzkin.series.growth.estimates import estimated_growth
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.spectral.affine_growth import has_entire_series

#: The series by the power of `n!` that divides their terms.
ORDINARY, EXPONENTIAL = 0, 1
ESTIMATE = "the constant is a numerical estimate"
#: The greatest degree of an algebraic constant whose polynomial is shown.
HIGHEST_SHOWN = 8
#: The rational factors that are looked for in a constant, and intervals fine enough to show them.
LARGEST_RATIO, _RATIO_INTERVALS = 2**150, RealIntervalField(400)


def _from_equation(sequence: KnownSequence) -> list[Growth]:
    """Return the growth on each class that the equation of the series gives."""
    with suppress(NotKnown, DoesNotExist):
        series, reindexing = sequence.series()
        n = sequence.symbol("n")
        if series.ends():
            return [Growth(n, None, SR.one(), order=-1)]  # slower than any power of a number
        if reindexing.spacing.is_integer():
            return series.growth(reindexing, n)
    return []


def _from_affine_theory(sequence: KnownSequence) -> list[Growth]:
    growth = sequence.affine_growth()
    return [] if growth is None else [growth]


def _from_estimates(sequence: KnownSequence) -> list[Growth]:
    """Return the growth that a recurrence allows and distant terms suggest."""
    with suppress(NotKnown, DoesNotExist):
        series, reindexing = sequence.series()
        is_plain = series.lift.field is QQ and reindexing.spacing == 1 and reindexing.scale in QQ
        if is_plain and series.recurrence is not None:
            recurrence, scale = series.recurrence.reindexed(reindexing), QQ(reindexing.scale)

            def terms(N: int) -> list[RingElement]:
                return [scale * x for x in series.terms(N)]

            growth = estimated_growth(recurrence, terms, reindexing.shift, sequence.symbol("n"))
            return [] if growth is None else [growth]
    return []


def _leading_term(classes: list[Growth], k: Expression) -> Piecewise | None:
    """Return the leading term on each class, if there is one."""
    terms = {growth.residue: term for growth in classes if (term := growth.term()) is not None}
    if not terms:
        return None
    n, modulus, first = classes[0].n, classes[0].modulus, next(iter(terms.values()))
    if len(terms) == modulus and all(first.is_trivially_equal(term) for term in terms.values()):
        return Piecewise(n, k, 1, {0: first})
    return Piecewise(n, k, modulus, terms)


def _one_expression(term: Piecewise) -> Expression:
    """Return the terms of all the classes as one expression."""
    if term.modulus != 2:
        return term.expression()
    return sum((1 + (-1) ** c * (-1) ** term.n) * piece / 2 for c, piece in term.by_residue.items())


def _radius(classes: list[Growth], kind: int) -> Expression | None:
    """Return the radius of convergence of the series of one kind."""
    radii = [*{repr(x): x for x in (growth.radius(kind) for growth in classes)}.values()]
    finite = [radius for radius in radii if not radius.is_infinity()] or radii
    return None if not finite else finite[0] if len(finite) == 1 else min_symbolic(*finite)


class Asymptotics(Derived):
    r"""
    What is known of the growth of a sequence.

    For a match it speaks of `a(n)`, and of the series that converges.

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths, recognize
        sage: recognize([1, 1, 2, 5, 14, 42, 132, 429, 1430])[0].asymptotics()
        a(n) ~ 4^n/(sqrt(pi)*n^(3/2)), and the ordinary series has radius of convergence 1/4

    For the paths it speaks of the returns `W_n`, and of `W(t) = \sum_n W_n t^n/n!`::

        sage: WeightedMotzkinPaths(AffineWeights(up="k + 1", level="2k + 1", down="k + 1")).asymptotics()
        W_n ~ factorial(n), and W(t) has radius of convergence 1
        sage: WeightedMotzkinPaths(AffineWeights(up=1, level="k", down=1)).asymptotics()
        the leading term of W_n is not known, and W(t) has radius of convergence +Infinity
    """

    #: Where the growth comes from, in the order of preference.
    _ROUTES = _from_equation, _from_affine_theory
    _SUBJECT = "sequence"

    def __init__(self, sequence: KnownSequence, origin: Call, caveat: str = "") -> None:
        super().__init__(origin)
        self._caveat = caveat
        sequence.reindexing.check_offset()
        self._sequence, self._classes = sequence, list[Growth]()
        for route in self._ROUTES:
            self._classes = route(sequence) or self._classes
            if self._classes and self._classes[0].constant is not None:
                break
        self._classes = self._classes or _from_estimates(sequence)
        self._term = _leading_term(self._classes, sequence.symbol("k"))
        self._kind, self._radius = self._convergence()

    def _convergence(self) -> tuple[int, Expression | None]:
        """Return the kind of series that is spoken of, and its radius."""
        kind = EXPONENTIAL if any(growth.order > 0 for growth in self._classes) else ORDINARY
        return kind, _radius(self._classes, kind)

    @isolated
    def _repr_(self) -> str:
        return self._labeled(self._sequence.letters.text(self._sentence()), typeset=False)

    def _labeled(self, text: str, typeset: bool) -> str:
        """Return a text with the remarks that it rests on an estimate or on a guess, where it does."""
        is_estimate = any(growth.is_estimate for growth in self._classes)
        text = labeled(text, ESTIMATE if is_estimate else "", typeset)
        return labeled(text, self._caveat, typeset)

    def _sentence(self) -> str:
        a = f"{self._sequence.fresh('a')}({self._sequence.fresh('n')})"
        if self._radius is None:
            return f"the growth of {a} is not known"
        term = (
            f"{a} has no known leading term"
            if self._term is None
            else f"{a} ~ {self._term.text(False)}"
        )
        if self._radius.is_trivial_zero():
            return f"{term}, and the ordinary and the exponential series both diverge"
        series = ("ordinary", "exponential")[self._kind]
        return f"{term}, and the {series} series has radius of convergence {written(self._radius)}"

    @isolated
    def _latex_(self) -> str:
        term = "?" if self._term is None else self._term.text(True)
        radius = "?" if self._radius is None else written(self._radius, typeset=True)
        a, n = map(self._sequence.fresh, "an")
        kind = ("ogf", "egf")[self._kind]
        text = rf"{a}_{{{n}}} \sim {term},\quad \rho_{{\mathrm{{{kind}}}}} = {radius}"
        return self._labeled(self._sequence.letters.text(text), typeset=True)

    def radius(self) -> Expression:
        r"""
        Return the radius of convergence.

        For the paths that end on the floor, it is the radius of the exponential series
        `W(t) = \sum_n W_n t^n/n!`. For the paths that end anywhere, for a match and for a continued
        fraction, it is the radius of the ordinary series if the terms grow at most exponentially,
        and otherwise that of the exponential series. The printed object names its series.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3")).asymptotics().radius()
            1/2*pi
            sage: growth = WeightedMotzkinPaths().asymptotics(end=None); growth
            a(n) ~ sqrt(3)*3^n/(sqrt(pi)*sqrt(n)), and the ordinary series has radius of convergence 1/3
            sage: growth.radius()
            1/3
        """
        if self._radius is None:
            raise self._unknown("the radius")
        return self._sequence.letters(self._radius)

    @isolated
    def leading_term(self) -> Expression:
        """
        Return an expression in ``n`` whose ratio to the term tends to 1, where that is not zero.

        If only a recurrence is known, the expression starts with a floating-point number. It is then
        a numerical estimate from distant terms and no theorem, and the printed object says so.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths()
            sage: term = M.asymptotics().leading_term(); term
            1/2*3^(n + 3/2)/(sqrt(pi)*n^(3/2))
            sage: (M.total_weight(1000) / term.subs(n=1000)).n(digits=3)
            0.998
        """
        if self._term is None:
            raise self._unknown("the leading term")
        return self._sequence.letters(_one_expression(self._term))

    @isolated
    def expansion(self, order: int | Integer) -> Expression:
        r"""
        Return the leading term times `1 + c_1/n + \cdots + c_{order}/n^{order}`, as an expression in ``n``.

        The terms must be hypergeometric, or their series algebraic. For some algebraic series the
        factor also holds fractional powers of `n`, or the sign `(-1)^n`.

        INPUT:

        - ``order`` -- nonnegative integer; the highest power of `1/n` that is kept

        EXAMPLES:

        The Catalan numbers. With three corrections, the error at `n = 100` is below `10^{-7}`::

            sage: from sage_motzkin import CombinatorialSequence
            sage: growth = CombinatorialSequence(term="binomial(2n, n)/(n + 1)").asymptotics()
            sage: growth.expansion(2)
            -1/128*4^n*(144/n - 145/n^2 - 128)/(sqrt(pi)*n^(3/2))
            sage: abs(growth.expansion(3).subs(n=100).n()/catalan_number(100) - 1) < 10^-7
            True
        """
        if (order := nonnegative_integer(order, "order")) > HIGHEST_CORRECTION:
            raise ValueError(f"order = {order} is over the limit of {HIGHEST_CORRECTION}")
        if not order or self._term is None:
            return self.leading_term()
        classes = [x for x in _from_equation(self._sequence) if x.constant is not None]
        corrected = [x._replace(constant=x.corrected(order)) for x in classes if x.corrected]
        if (term := _leading_term(corrected, self._sequence.symbol("k"))) is None:
            raise NotKnown(
                "further terms of the growth are known only for hypergeometric terms and for "
                "algebraic series; leading_term() gives the first"
            )
        return self._sequence.letters(_one_expression(term))

    def _unknown(self, what: str) -> NotKnown:
        return NotKnown(
            f"{what} is not known for this {self._SUBJECT}; it needs terms that neither oscillate nor "
            "end, and that have an algebraic series or a rational ratio, or else affine weights and "
            "positive couplings, which are quadratic, or else have B = 0 or the factor k + 1; "
            f"{self._sequence.terms_method} gives the terms, and assume() the signs of any parameters"
        )


def _printed_roots(growth: Growth, text: str) -> Iterator[tuple[Expression, Polynomial]]:
    """
    Yield the algebraic numbers of low degree that the leading term prints, with their polynomials.

    The term holds rational multiples of the ``roots`` of the growth, since Sage merges the numbers
    in a product. A negative number is given without its sign, unless the ``text`` shows that sign.
    """
    term, seen = growth.term(), list[RingElement]()
    parts = [] if term is None else [*nodes(term)]
    numbers = [x for x in parts if x.is_numeric() and x.pyobject().parent() is AA]
    for root, p in growth.roots:
        for number in numbers if p.degree() <= HIGHEST_SHOWN else ():
            printed = number.pyobject() if written(number) in text else abs(number.pyobject())
            # The interval suggests a ratio, and exact arithmetic confirms it.
            ratio = (printed / root.pyobject()).interval(_RATIO_INTERVALS).simplest_rational()
            if ratio.height() < LARGEST_RATIO and printed == ratio * root.pyobject():
                scaled = p(p.parent().gen() / ratio).monic()
                if printed not in seen:
                    seen.append(printed)
                    yield SR(printed), scaled * scaled.denominator()


def growth_line(growth: Asymptotics, typeset: bool) -> str:
    """Return the leading term alone, as the line of a summary."""
    if growth._term is None:
        raise growth._unknown("the leading term")
    a, n = map(growth._sequence.fresh, "an")
    line = (rf"{a}_{{{n}}} \sim " if typeset else f"{a}({n}) ~ ") + growth._term.text(typeset)
    x, words = growth._sequence.symbol("x"), Style(typeset=typeset).words
    clauses = [
        written(root, typeset)
        + words(" is a root of ")
        + written(polynomial_expression(p, x), typeset)
        for root, p in _printed_roots(growth._classes[0], growth._term.text(False))
    ]
    if clauses:
        line += words(", where ") + words(" and ").join(clauses)
    return growth._labeled(line, typeset)


class PathAsymptotics(Asymptotics):
    """The growth of the returns of a rule, in the notation of the paths."""

    _ROUTES = _from_affine_theory, _from_equation
    _SUBJECT = "rule"

    def _convergence(self) -> tuple[int, Expression | None]:
        entire = isinstance(self._sequence, RuleSequence) and has_entire_series(
            self._sequence.weights
        )
        return EXPONENTIAL, SR(Infinity) if entire else _radius(self._classes, EXPONENTIAL)

    @isolated
    def _repr_(self) -> str:
        n, t = map(self._sequence.fresh, "nt")
        if self._term is None:
            term = f"the leading term of W_{n} is not known"
        else:
            term = f"W_{n} ~ {self.leading_term()}"
        if self._radius is None:
            return f"{term}, nor is the radius of convergence of W({t})"
        return self._labeled(f"{term}, and W({t}) has radius of convergence {self._radius}", False)

    @isolated
    def _latex_(self) -> str:
        n = str(latex(self._sequence.symbol("n")))
        index = n if len(n) == 1 else f"{{{n}}}"
        term = "?" if self._term is None else latex(self.leading_term())
        radius = "?" if self._radius is None else latex(self._radius)
        return self._labeled(rf"W_{index} \sim {term},\quad \rho = {radius}", typeset=True)
