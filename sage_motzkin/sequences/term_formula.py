"""A formula for one term of a sequence."""

from collections.abc import Iterator
from contextlib import suppress

from sage.rings.integer import Integer
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import factored, nodes, polynomial_expression, symbolic
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.typesetting import spelled_out
from sage_motzkin.sequences.evidence import labeled
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.sequences.piecewise import Piecewise
from sage_motzkin.series.terms.factorials import factorial_form
from sage_motzkin.series.terms.hypergeometric import HypergeometricTerm
from sage_motzkin.series.terms.products import held_product, unnested

#: A formula, and the index from which it holds.
_Found = tuple[Piecewise, int]


def _own_index(sequence: KnownSequence, step: int, shift: int) -> Expression:
    """Return the `i` with `n = step*i + shift`, in terms of the variable of a piece."""
    return sequence.symbol("n" if step == 1 else "k") - shift // step


def _piecewise(sequence: KnownSequence, step: int, pieces: dict[int, Expression]) -> Piecewise:
    """Return the function with these ``pieces``, each under any index of its class."""
    by_residue = {shift % step: piece for shift, piece in pieces.items()}
    return Piecewise(sequence.symbol("n"), sequence.symbol("k"), step, by_residue)


def _hypergeometric_piece(term: HypergeometricTerm, i: Expression, j: Expression) -> Expression:
    """Return a term at the index ``i``: with factorials, or else as a product over ``j``."""
    if (form := factorial_form(term, i)) is not None:
        return form.expression(i)
    ratio = factored(polynomial_expression(term.top, j) / polynomial_expression(term.bottom, j))
    return symbolic(term.value) * held_product(ratio, j, term.start, i - 1)


def _hypergeometric(sequence: KnownSequence) -> Iterator[_Found]:
    """Yield the formula of terms whose ratio is rational on each class."""
    series, reindexing = sequence.series()
    classes = series.classes(reindexing)
    if any(term.value for term in classes):
        step, j = classes[0].step, sequence.symbol("j")
        pieces = {
            term.shift: _hypergeometric_piece(term, _own_index(sequence, step, term.shift), j)
            for term in classes
            if term.value
        }
        start = max(term.position(term.start - 1) + 1 for term in classes)
        found = _piecewise(sequence, step, pieces), max(start, reindexing.begin())
        yield _started_early(sequence, *found)


def _rational(sequence: KnownSequence) -> Iterator[_Found]:
    """Yield the formula of a rational series that does not end."""
    series, reindexing = sequence.series()
    from_zero = reindexing._replace(shift=reindexing.shift - sequence.offset, offset=0)
    if not series.ends() and (found := series.power_sums(from_zero)):
        polynomial, parts = found
        i, r = _own_index(sequence, 1, sequence.offset), sequence.symbol("r")
        total = sum(part.expression(i, r) for part in parts)
        yield _piecewise(sequence, 1, {0: total}), int(sequence.offset + polynomial.degree() + 1)


def _q_product(sequence: KnownSequence) -> Iterator[_Found]:
    """Yield the formula of terms whose ratio is rational in a power."""
    series, reindexing = sequence.series()
    if term := series.q_product:
        step, shift = int(reindexing.spacing), reindexing.shift
        j = sequence.symbol("k" if step == 1 else "j")
        piece = symbolic(reindexing.scale) * term.expression(_own_index(sequence, step, shift), j)
        start = max(reindexing.position(term.start - 1) + 1, reindexing.begin())
        yield _started_early(sequence, _piecewise(sequence, step, {shift: piece}), start)


def _is_evaluated(value: Expression) -> bool:
    """Return whether a value of a formula is rational in the parameters, with no held product in it."""
    has_product = any(str(node.operator()) == "product" for node in nodes(value))
    return not has_product and bool(value.is_rational_expression())


def _started_early(sequence: KnownSequence, formula: Piecewise, start: int) -> _Found:
    """Return a formula with the least start that the terms before ``start`` allow."""
    offset = sequence.offset
    terms = sequence.terms(start - offset) if start - offset <= LONGEST_EQUATION else []
    while terms and (value := formula.at(start - 1)) is not None and _is_evaluated(value):
        if not vanishes(value - SR(terms.pop()), "a term"):
            break
        start -= 1
    return formula, start


def derived_formula(sequence: KnownSequence) -> _Found:
    """Return the shortest formula that follows from the equation of a sequence."""
    found = [*_hypergeometric(sequence), *_q_product(sequence)]
    if not found or found[0][0].modulus > 1:
        found += _rational(sequence)
    if not found:
        raise NotKnown(
            "no formula is known for the terms: that needs a ratio that is rational in n or in "
            f"q^n, or a rational series that does not end; {sequence.terms_method} gives the terms"
        )
    return min(found, key=lambda pair: len(pair[0].text(False)))


def _formula_of(sequence: KnownSequence) -> tuple[_Found, bool]:
    """Return a formula for the terms, and whether it is the one that defines the sequence."""
    given = sequence.given_form("term")
    if given is None:
        return derived_formula(sequence), False
    if not given.is_preferred:
        with suppress(NotKnown):
            return derived_formula(sequence), False
    formula = given.expression
    if not isinstance(formula, Piecewise):
        formula = _piecewise(sequence, 1, {0: formula})
    return (formula, given.start), given.is_definition


class TermFormula(Derived):
    """
    A formula for `a(n)`.

    A sum over the roots `r` of a polynomial prints as ``Sum_{r: ... = 0}``.

    EXAMPLES::

        sage: from sage_motzkin import recognize
        sage: recognize([1, 1, 2, 5, 14, 42, 132, 429, 1430])[0].term_formula()
        a(n) = binomial(2*n, n)/(n+1)
    """

    def __init__(self, sequence: KnownSequence, origin: Call, caveat: str = "") -> None:
        super().__init__(origin)
        (self._formula, self._start), is_given = _formula_of(sequence)
        self._caveat = "" if is_given else caveat
        self._name, self._offset, self._letters = (
            sequence.fresh("a"),
            sequence.offset,
            sequence.letters,
        )

    @isolated
    def expression(self) -> Expression:
        """
        Return the formula as a symbolic expression in ``n``.

        A product in it is held, so after a number is put for ``n`` it needs ``unhold()``.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: f = recognize([1, 1, 2, 5, 14, 42, 132, 429, 1430])[0].term_formula().expression()
            sage: f, f.subs(n=20) == catalan_number(20)
            (binomial(2*n, n)/(n + 1), 6564120420 == 6564120420)
        """
        return self._letters(self._formula.mapped(spelled_out).mapped(unnested).expression())

    def start(self) -> Integer:
        """
        Return the index from which the formula holds.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: formula = recognize([7, 1, 1, 2, 6, 24, 120, 720, 5040, 40320])[0].term_formula()
            sage: formula, formula.start()
            (a(n) = (n-1)! for n >= 1, 1)
        """
        return Integer(self._start)

    @isolated
    def _repr_(self) -> str:
        n = self._formula.n
        condition = f" for {n} >= {self._start}" * (self._start > self._offset)
        text = f"{self._name}({n}) = {self._formula.text(False)}{condition}"
        return labeled(self._letters.text(text), self._caveat, typeset=False)

    @isolated
    def _latex_(self) -> str:
        n = self._formula.n
        condition = rf" \quad ({n} \ge {self._start})" * (self._start > self._offset)
        text = f"{self._name}_{{{n}}} = {self._formula.text(True)}{condition}"
        return labeled(self._letters.text(text), self._caveat, typeset=True)
