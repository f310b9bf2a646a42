"""
Formulas as the OEIS and the journals write them, in text and in LaTeX

Products have integer coefficients and one bar. Polynomials fall in an index and rise in the
variable of a series, and no sign hangs in front where a factor can take it.
"""

import re
from collections.abc import Collection
from enum import IntEnum, auto
from operator import pow
from typing import NamedTuple

from sage.arith.misc import gcd
from sage.misc.latex import latex
from sage.rings.imaginary_unit import I
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.function_factory import function
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

#: The sum of a term over the roots of a polynomial in a variable, and the number `[n]_q`.
#: These only print; :func:`spelled_out` gives their values.
root_sum, q_number = function("root_sum", nargs=3), function("q_number", nargs=2)

#: The text and the LaTeX of functions, with ``{0}`` for the first argument.
_FUNCTIONS = {
    "exp": ("exp({0})", r"e^{{{0}}}"),
    "binomial": ("binomial({0}, {1})", r"\binom{{{0}}}{{{1}}}"),
    "lambert_w": ("lambert_w({1})", r"W\left({1}\right)"),
    "q_number": ("[{0}]_{1}", "[{0}]_{{{1}}}"),
    "root_sum": ("Sum_{{{2}: {1} = 0}} {0}", r"\sum_{{{2} \,:\, {1} = 0}} {0}"),
    "sum": ("Sum_{{{1}={2}..{3}}} {0}", r"\sum_{{{1}={2}}}^{{{3}}} {0}"),
    "double_factorial": ("({0})!!", r"\left({0}\right)!!"),
    "product": ("Product_{{{1}={2}..{3}}} {0}", r"\prod_{{{1}={2}}}^{{{3}}} {0}"),
}
#: The functions whose first argument reaches to the right with no bracket.
_OPERATORS = {"root_sum", "sum", "product"}


def spelled_out(x: Expression) -> Expression:
    """
    Return an expression with the values of the functions that only print.

    EXAMPLES::

        sage: from sage_motzkin._support.typesetting import q_number, root_sum, spelled_out
        sage: spelled_out(q_number(3, x)), QQbar(spelled_out(root_sum(x^2, x^3 - x - 1, x))) == 2
        ((x^3 - 1)/(x - 1), True)
    """
    wild = [SR.wild(i) for i in range(3)]
    for call in x.find(root_sum(*wild)):
        term, polynomial, r = call.operands()
        roots = polynomial.polynomial(QQ).roots(QQbar, multiplicities=False)
        x = x.subs({call: sum(term.subs({r: SR(root)}) for root in roots)})
    for call in x.find(q_number(*wild[:2])):
        m, q = call.operands()
        x = x.subs({call: (q**m - 1) / (q - 1)})
    return x


class _Place(IntEnum):
    """The kinds of factor, in the order in which they stand in a product."""

    CONSTANT = auto()
    POWER = auto()
    LETTER = auto()
    SERIES_VARIABLE = auto()
    SUM = auto()
    FUNCTION = auto()
    UNKNOWN = auto()


class _Power(NamedTuple):
    """A factor. If the ``base`` is a sum, it may be given anew by its ``terms``."""

    base: Expression
    exponent: Expression
    terms: "list[_Term] | None" = None


class _Term(NamedTuple):
    """A rational ``coefficient`` times some ``powers``."""

    coefficient: Rational
    powers: list[_Power]

    def times(self, number: Rational) -> "_Term":
        return self._replace(coefficient=self.coefficient * number)

    def is_monomial(self) -> bool:
        """Return whether the term holds no function, root or quotient of variables."""
        return all(
            (base.is_symbol() or base.is_numeric()) and repr(exponent).isdigit()
            for base, exponent, _ in self.powers
        )


def _rational(x: Expression) -> Rational | None:
    """Return an expression as a rational number, if it plainly is one."""
    return QQ(x) if x.is_numeric() and re.fullmatch(r"-?[0-9/]+", repr(x)) else None


def _name(x: Expression) -> str:
    """Return the name of the function that an expression calls, or nothing."""
    operator = x.operator()
    if isinstance(operator, FDerivativeOperator):
        return str(operator.function()) + "'" * len(operator.parameter_set())
    return "" if operator in (None, pow, add_vararg, mul_vararg) else str(operator)


def _is_unknown(x: Expression) -> bool:
    """Return whether an expression is a value of a series, which has a capital letter."""
    return _name(x)[:1].isupper() and len(_name(x).rstrip("0123456789'")) == 1


def _term(x: Expression) -> _Term:
    """Return an expression as a product."""
    coefficient, powers = QQ.one(), []
    for factor in x.operands() if x.operator() is mul_vararg else [x]:
        if (number := _rational(factor)) is not None:
            coefficient *= number
        elif factor.operator() is pow:
            powers.append(_Power(*factor.operands()))
        elif factor.is_numeric() and re.fullmatch(r"-?([0-9/]+\*)?I", repr(factor)):
            coefficient, powers = coefficient * QQ(factor / I), [*powers, _Power(SR(I), SR.one())]
        elif factor.is_numeric() and repr(factor).startswith("-"):
            coefficient, powers = -coefficient, [*powers, _Power(-factor, SR.one())]
        else:
            powers.append(_Power(factor, SR.one()))
    return _Term(coefficient, powers)


def _joined(parts: list[str], gap: str) -> str:
    """Return the sum of some terms that carry their own minus signs."""
    signed = (f"{gap}-{gap}{p[1:]}" if p[0] == "-" else f"{gap}+{gap}{p}" for p in parts[1:])
    return parts[0] + "".join(signed)


def _juxtaposed(factors: list[str]) -> str:
    """Return a product in LaTeX, with a dot where a number or a factorial could be misread."""
    dotted = (r"\cdot " * bool(re.match(r"[0-9]|\w+!", factor)) + factor for factor in factors[1:])
    return " ".join([factors[0], *dotted])


class _Writer(NamedTuple):
    """The conventions of one formula; ``rising`` names the variables of series."""

    typeset: bool
    rising: Collection[str]

    def grouped(self, text: str) -> str:
        return rf"\left({text}\right)" if self.typeset else f"({text})"

    def summands(self, x: Expression) -> list[_Term]:
        """Return the terms of a sum in their order."""

        def rank(term: _Term) -> tuple[bool, Rational]:
            degrees = (_rational(e) or 0 for base, e, _ in term.powers if repr(base) in self.rising)
            return not term.is_monomial(), sum(degrees)

        terms, names = [*map(_term, x.operands())], {repr(v) for v in x.variables()}
        return sorted(terms, key=rank) if not names or names & {*self.rising} else terms

    def sum(self, terms: list[_Term]) -> str:
        """Return a sum that starts with a positive term; it is spaced unless it is a polynomial."""
        parts = [self.product(term, turn=False) for term in terms]
        if parts[0][0] == "-" and parts[-1][0] != "-":
            parts.reverse()
        first = next((i for i, part in enumerate(parts) if part[0] != "-"), 0)
        parts.insert(0, parts.pop(first))
        powers = (power for term in terms for power in term.powers)
        is_plain = all(x.operator() is None or not (x**e).variables() for x, e, _ in powers)
        return _joined(parts, "" if is_plain else " ")

    def place(self, power: _Power) -> _Place:
        base, exponent, _ = power
        if not base.variables():
            return _Place.POWER if exponent.variables() else _Place.CONSTANT
        if base.is_symbol():
            return _Place.SERIES_VARIABLE if repr(base) in self.rising else _Place.LETTER
        if _is_unknown(base) or _name(base) in _OPERATORS:
            return _Place.UNKNOWN
        return _Place.FUNCTION if _name(base) else _Place.SUM

    def power(self, power: _Power, alone: bool) -> str:
        """Return a power; a sum that stands ``alone`` above or below a bar needs no brackets."""
        base, exponent, terms = power
        text, e = self.sum(terms) if terms else self.formula(base), _rational(exponent)
        if e == QQ((1, 2)):
            return rf"\sqrt{{{text}}}" if self.typeset else f"sqrt({text})"
        is_sum = base.operator() is add_vararg or (base.is_numeric() and " " in repr(base))
        if e == 1:
            return self.grouped(text) if is_sum and not alone else text
        is_atom = base.operator() is None and not re.search(r"[-+/*]|frac|ldots", text)
        is_call = _name(base) not in ("", *_OPERATORS, *["exp"] * self.typeset)
        text, shown = text if is_atom or is_call else self.grouped(text), self.formula(exponent)
        if self.typeset:
            return f"{text}^{{{shown}}}"
        return f"{text}^{shown}" if shown.isalnum() else f"{text}^({shown})"

    def product(self, term: _Term, turn: bool = True) -> str:
        """Return a product; with ``turn``, a difference in it may take its sign."""
        coefficient, above, below = term.coefficient, list[_Power](), list[_Power]()
        for power in term.powers:
            base, e = power.base, _rational(power.exponent)
            is_sum = base.operator() is add_vararg
            if is_sum and e is not None and e.is_integer():
                terms = self.summands(base)
                content = gcd([t.coefficient for t in terms]) * terms[0].coefficient.sign()
                coefficient *= content**e
                power = power._replace(terms=[t.times(~content) for t in terms])
            if e is None and (number := _rational(base)) is not None and number.numerator() == 1:
                below.append(power._replace(base=1 / base))
            elif _term(power.exponent).coefficient < 0 and not (
                is_sum and e and e.denominator() > 2
            ):
                below.append(power._replace(exponent=-power.exponent))
            else:
                above.append(power)
        for i, (base, exponent, summands) in enumerate(above if turn else ()):
            is_difference = summands and any(t.coefficient < 0 for t in summands)
            if coefficient < 0 and summands and is_difference and QQ(exponent) % 2:
                above[i] = _Power(base, exponent, [t.times(-1) for t in summands])
                coefficient = -coefficient
        return ("-" if coefficient < 0 else "") + self.fraction(abs(coefficient), above, below)

    def factors(self, number: int, powers: list[_Power], has_bar: bool) -> list[str]:
        """Return the factors above or below a bar, in their order."""
        alone = number == 1 and len(powers) == 1 and self.typeset and has_bar
        ranked = []
        for power in powers:
            word = self.power(power, alone)
            coefficients = [term.coefficient for term in power.terms or ()]
            ranked.append((self.place(power), coefficients, len(word), word))
        return [str(number)] * (number != 1 or not ranked) + [x[-1] for x in sorted(ranked)]

    def fraction(self, coefficient: Rational, above: list[_Power], below: list[_Power]) -> str:
        """Return a positive ``coefficient`` times some powers over others."""
        has_bar = bool(below) or coefficient.denominator() > 1
        top = self.factors(coefficient.numerator(), above, has_bar)
        bottom = self.factors(coefficient.denominator(), below, has_bar)
        if self.typeset:
            upper, lower = _juxtaposed(top), _juxtaposed(bottom)
            return rf"\frac{{{upper}}}{{{lower}}}" if has_bar else upper
        upper, lower = "*".join(top), "*".join(bottom)
        if has_bar and any(_name(power.base) in _OPERATORS for power in above):
            upper = self.grouped(upper)
        return f"{upper}/{self.grouped(lower) if len(bottom) > 1 else lower}" if has_bar else upper

    def hypergeometric(self, upper: Expression, lower: Expression, argument: Expression) -> str:
        """Return a function `{}_pF_q`."""
        tops, bottoms = ([*map(self.formula, side.operands())] for side in (upper, lower))
        a, b, x = ", ".join(tops), ", ".join(bottoms), self.formula(argument)
        if self.typeset:
            return rf"\,{{}}_{{{len(tops)}}}F_{{{len(bottoms)}}}\left({a}; {b}; {x}\right)"
        return f"hypergeometric([{a}], [{b}], {x})"

    def call(self, x: Expression) -> str:
        """Return the value of a function."""
        name, operands = _name(x), x.operands()
        if name == "hypergeometric":
            return self.hypergeometric(*operands)
        arguments = [*map(self.formula, operands)]
        if name == "factorial":
            return f"{arguments[0] if arguments[0].isalnum() else self.grouped(arguments[0])}!"
        if name in _OPERATORS and operands[0].operator() is add_vararg:
            arguments[0] = self.grouped(arguments[0])
        if name in _FUNCTIONS:
            return _FUNCTIONS[name][self.typeset].format(*arguments)
        if self.typeset and not isinstance(x.operator(), (SymbolicFunction, FDerivativeOperator)):
            return str(latex(x))
        if self.typeset and len(name.rstrip("0123456789'")) > 1:
            name = r"\operatorname{" + name.replace("_", r"\_") + "}"
        return name + self.grouped(", ".join(arguments))

    def formula(self, x: Expression) -> str:
        """Return any expression."""
        if x.operator() is add_vararg:
            terms = self.summands(x)
            fractions = sum(term.coefficient.denominator() > 1 for term in terms)
            if fractions == len(terms) or (fractions > 2 and all(map(_Term.is_monomial, terms))):
                return self.product(_Term(QQ.one(), [_Power(x, SR.one())]))
            return self.sum(terms)
        if x.operator() is None and _rational(x) is None:
            text = str(latex(x)) if self.typeset else repr(x).replace(" ", "")
            return text.replace("?", r"\ldots" if self.typeset else "...")
        return self.call(x) if _name(x) else self.product(_term(x))

    def relation(self, x: Expression) -> str:
        """Return an equation; its terms fall by their order and degree in the unknown series."""

        def rank(term: _Term) -> tuple[int, Rational, int]:
            calls = [(repr(base), QQ(e)) for base, e, _ in term.powers if _is_unknown(base)]
            order = max((_name(base).count("'") for base, _, _ in term.powers), default=0)
            return order, sum(e for _, e in calls), sum(len(call) for call, _ in calls)

        left = x.lhs()
        terms = self.summands(left) if left.operator() is add_vararg else [_term(left)]
        terms.sort(key=rank, reverse=True)
        sign = -1 if self.product(terms[0], turn=False).startswith("-") else 1
        return _joined([self.product(term.times(sign), turn=False) for term in terms], " ") + " = 0"


def written(x: Expression, typeset: bool = False, rising: Collection[str] = ()) -> str:
    r"""
    Return an expression, or an equation with 0 on the right, as text or as LaTeX.

    The variables of series are named in ``rising``.

    EXAMPLES::

        sage: from sage_motzkin._support.typesetting import written
        sage: k, z = var("k, z")
        sage: written((1 - sqrt(1 - 4*z))/(2*z), rising=["z"])
        '(1 - sqrt(1-4*z))/(2*z)'
        sage: written(3*(3*k - 1)*(6*k - 5)/((4*k - 3)*(4*k - 1))/2)
        '3*(3*k-1)*(6*k-5)/(2*(4*k-3)*(4*k-1))'
        sage: print(written(binomial(2*k, k)/(k + 1), typeset=True))
        \frac{\binom{2 k}{k}}{k+1}
    """
    writer = _Writer(typeset, rising)
    return writer.relation(x) if x.is_relational() else writer.formula(x)


def written_equation(x: Expression, typeset: bool = False, rising: Collection[str] = ()) -> str:
    """Return an equation as text or as LaTeX, with each of its two sides where it stands."""
    return " = ".join(written(side, typeset, rising) for side in (x.lhs(), x.rhs()))
