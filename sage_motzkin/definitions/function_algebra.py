r"""
An exact test that an expression is zero

Each function that occurs becomes a variable of a field of rational functions. Only relations that hold
for the principal branches are used: `b^{p+q} = b^p b^q`, `(b^{1/n})^n = b`, Euler's formulas and their inverses, and
`\Gamma(x + 1) = x \Gamma(x)`. Where
the variable `z` is real and near 0, also `(ab)^p = a^p b^p` for a factor `a` that is positive at 0.
If the numerator reduces to zero, the expression is zero. If it
does not, a relation may have been missed, so nothing is shown.
"""

from collections.abc import Iterable
from contextlib import suppress
from math import comb, lcm

from sage.functions.gamma import gamma
from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotProved
from sage_motzkin._support.expressions import nodes
from sage_motzkin._support.limits import LARGEST_STEP, MOST_FUNCTIONS, MOST_PRODUCTS
from sage_motzkin._support.rings import converted
from sage_motzkin._support.scalars import specialized
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin.definitions.trees import circular_parts, evaluated, operands_of, operator_name
from sage_motzkin.formulas.normal.fields import prime_powers


class _Refined(Exception):
    """A power needs a finer root than the one in use, so the evaluation starts again."""


def _length(element: RingElement) -> int:
    """Return the number of monomials in the numerator or the denominator, whichever has more."""
    return max(len(part.dict()) for part in (element.numerator(), element.denominator()))


def _check_work(left: RingElement, right: RingElement) -> None:
    """Raise ``NotProved`` if the sum or product of two rational functions takes too many products."""
    if _length(left) * _length(right) > MOST_PRODUCTS:
        raise NotProved(f"its test takes over the limit of {MOST_PRODUCTS} products in one step")


def _check_power(base: RingElement, exponent: int) -> None:
    """Raise ``NotProved`` if a power of a rational function may have too many monomials."""
    for part in (base.numerator(), base.denominator()):
        by_terms = comb(exponent + len(part.dict()) - 1, exponent) if part else 0
        by_degrees = prod(exponent * int(degree) + 1 for degree in part.degrees())
        if min(by_terms, by_degrees) > MOST_PRODUCTS // 100:
            raise NotProved(f"it has the exponent {exponent}")


def _monomials(x: Expression) -> list[tuple[Rational, Expression]]:
    """Return an expression as a sum of rational numbers times other things, of which one may be 1."""
    found, expanded = [], x.expand()
    for term in operands_of(expanded, "+"):
        factors = operands_of(term, "*")
        number = prod((f for f in factors if f.is_numeric()), SR.one())
        rest = prod((f for f in factors if not f.is_numeric()), SR.one())
        for part, unit in ((number.real(), 1), (number.imag(), I)):
            if part not in QQ:
                raise NotProved(f"it has the constant {number}")
            found += [(QQ(part), rest * unit)] if QQ(part) else []
    return found


def _algebraic_exponential(c: Rational, monomial: Expression) -> Expression | None:
    r"""Return `e^{c \cdot monomial}` by roots, if the monomial is `i\pi`, or is a logarithm in disguise."""
    angle = (monomial / I).expand()
    if angle.is_trivially_equal(SR(pi)):
        value = cos(c * pi) + I * sin(c * pi)
        return None if value.has(pi) else value
    name, real_name = operator_name(angle), operator_name(monomial)
    if name in ("arcsin", "arccos"):
        (u,) = angle.operands()
        root = (1 - u**2).sqrt()
        return (root + I * u if name == "arcsin" else u + I * root) ** c
    if real_name in ("arcsinh", "log"):
        (u,) = monomial.operands()
        return (u if real_name == "log" else u + (1 + u**2).sqrt()) ** c
    return None


def _with_exponentials(node: Expression) -> Expression | None:
    """Return a circular function, a factorial or a binomial by ``exp`` or ``gamma``, if it is one."""
    name, operands = operator_name(node), node.operands()
    if name == "factorial":
        return gamma(operands[0] + 1)
    if name == "binomial":
        top, lower = operands
        return gamma(top + 1) / (gamma(lower + 1) * gamma(top - lower + 1))
    if not circular_parts(name):
        return None
    unit = SR.one() if name.endswith("h") else SR(I)
    rising = exp(unit * operands[0], hold=True)
    falling = exp(-unit * operands[0], hold=True)
    parts = {"s": (rising - falling) / (2 * unit), "c": (rising + falling) / 2, "": SR.one()}
    top, bottom = circular_parts(name)
    return parts[top] / parts[bottom]


class FunctionAlgebra:
    """
    A field of rational functions in some ``names``, and in the functions that are met.

    Any other letter gets a fixed number, except in an exponent.

    EXAMPLES::

        sage: from sage_motzkin.definitions.function_algebra import is_identically_zero
        sage: is_identically_zero(sec(x)^2 - tan(x)^2 - 1), is_identically_zero(sqrt(x^2) - x)
        (True, False)
    """

    def __init__(self, names: Iterable[str], near_zero: str | None = None) -> None:
        self._near_zero = near_zero
        spare = [f"f{i}_" for i in range(MOST_FUNCTIONS)]
        self.field = PolynomialRing(QQ, [*spare, *sorted(names)]).fraction_field()
        #: For each base and monomial of an exponent, the root of that power which is a variable.
        self._orders: dict[tuple[str, str], int] = {}
        self._variables: dict[object, RingElement] = {}
        #: For the arguments of gamma functions that differ by integers, the integer part of the first.
        self._integer_parts: dict[str, int] = {}
        #: The variables that are roots, each with its order and its radicand, in the order of their making.
        self._roots: list[tuple[RingElement, int, RingElement]] = []

    def _variable(self, key: object) -> RingElement:
        """Return the variable of a function."""
        if key not in self._variables:
            if len(self._variables) == MOST_FUNCTIONS:
                raise NotProved(f"it has over {MOST_FUNCTIONS} functions")
            self._variables[key] = self.field.gen(len(self._variables))
        return self._variables[key]

    def _power(self, base: RingElement | None, exponent: Expression) -> RingElement:
        """Return a power of an element, or of `e` for ``None``."""
        if base is not None and not base:
            raise NotProved("it has a power of 0")
        result = self.field.one()
        for c, monomial in _monomials(exponent):
            if base is None and (algebraic := _algebraic_exponential(c, monomial)) is not None:
                result *= evaluated(algebraic, self._parts, self._combine)
                continue
            key, is_root = (repr(base), repr(monomial)), base is not None and repr(monomial) == "1"
            order = self._orders.setdefault(key, c.denominator())
            if order % c.denominator():
                self._orders[key] = lcm(order, c.denominator())
                raise _Refined
            if abs(c * order) > (LARGEST_STEP if is_root and base not in QQ else 2**20):
                raise NotProved(f"it has the exponent {c}")
            if is_root and order == 1:
                _check_power(base, abs(int(c)))
                result *= base ** ZZ(c)
                continue
            if is_root and key not in self._variables:
                self._roots.append((self._variable(key), order, base))
            result *= self._variable(key) ** ZZ(c * order)
        return result

    def _any_power(self, base: RingElement, exponent: Expression) -> RingElement:
        """Return a power, with the base split into factors as far as that is valid."""
        if exponent in ZZ and abs(ZZ(exponent)) <= 2:
            _check_work(base, base)
            return base ** ZZ(exponent)
        if not base or exponent in ZZ:
            return self._power(base, exponent)
        if base not in QQ:
            constant, factors = self._positive_factors(base)
            rest = base / prod((f**e for f, e in factors), constant)
            powers = [self._power(f, e * exponent) for f, e in [*factors, (rest, 1)] if f != 1]
            return prod(powers, self._rational_power(constant, exponent))
        return self._rational_power(base, exponent)

    def _positive_factors(
        self, base: RingElement
    ) -> tuple[Rational, list[tuple[RingElement, int]]]:
        """Return a positive number in ``base``, and the factors in `z` and parameters that are 1 at 0."""
        if self._near_zero not in self.field.variable_names():
            return QQ.one(), []
        z, factors = self.field(self._near_zero).numerator(), []
        functions = {variable.numerator() for variable in self._variables.values()}
        for part, sign in ((base.numerator(), 1), (base.denominator(), -1)):
            for f, e in part.factor():
                at_zero = f.subs({z: 0})
                if at_zero and at_zero in QQ and not functions & {*f.variables()}:
                    factors.append((self.field(f) / QQ(at_zero), sign * int(e)))
        rest = base / prod(f**e for f, e in factors)
        return abs(rest.numerator().lc() / rest.denominator().lc()), factors

    def _rational_power(self, base: RingElement, exponent: Expression) -> RingElement:
        """Return a power of a rational number prime by prime, so that `4^n` is the square of `2^n`."""
        number = QQ(base)
        factors = [(-1, 1)] * (number < 0) + [*prime_powers(abs(number)).items()]
        return prod(
            (self._power(self.field(p), e * exponent) for p, e in factors), self.field.one()
        )

    def _gamma(self, argument: RingElement, written: Expression) -> RingElement:
        """Return a value of the gamma function by the first one whose argument differs by an integer."""
        whole = sum(c.floor() for c, monomial in _monomials(written) if repr(monomial) == "1")
        shift = whole - self._integer_parts.setdefault(repr(argument - whole), whole)
        start = argument - shift
        if abs(shift) > LARGEST_STEP:
            return self._variable(
                ("gamma", repr(argument))
            )  # a missed relation shows nothing false
        steps = prod((start + i for i in range(min(shift, 0), max(shift, 0))), self.field.one())
        return self._variable(("gamma", repr(start))) * steps ** (1 if shift > 0 else -1)

    def _parts(self, node: Expression) -> list[Expression]:
        if (other := _with_exponentials(node)) is not None:
            return [other]
        name = operator_name(node)
        return [] if name == "exp" else node.operands()[:1] if name == "^" else node.operands()

    def _combine(self, node: Expression, parts: list[RingElement]) -> RingElement:
        name, operands = operator_name(node), node.operands()
        if name in ("+", "*"):
            total, *others = parts
            for part in others:
                _check_work(total, part)
                total = total + part if name == "+" else total * part
            return total
        if node.is_symbol():
            is_variable = str(node) in self.field.variable_names()
            return self.field(str(node) if is_variable else QQ(specialized(node)))
        if node.is_numeric():
            imaginary = self._power(self.field(-1), SR(1) / 2) if node not in QQ else 0
            return self.field(
                sum(c if repr(unit) == "1" else c * imaginary for c, unit in _monomials(node))
            )
        if name == "exp":
            return self._power(None, operands[0])
        if name == "^":
            return self._any_power(parts[0], operands[1])
        if name == "gamma":
            return self._gamma(parts[0], operands[0])
        if name in ("factorial", "binomial") or circular_parts(name):
            return parts[0]
        return self._variable((name or repr(node), *map(repr, parts)))

    def element(self, x: Expression) -> RingElement:
        """Return an expression as a rational function."""
        while True:  # each root is refined at most as often as the expression has exponents
            self._variables, self._roots = {}, []
            with suppress(_Refined):
                return evaluated(x, self._parts, self._combine)

    def reduced(self, element: RingElement) -> RingElement:
        """Return a multiple of the numerator in which each root has a degree below its order."""
        polynomial = element.numerator()
        for root, order, radicand in reversed(self._roots):
            variable = root.numerator()
            powers = range(polynomial.degree(variable) + 1)
            parts = (
                polynomial.coefficient({variable: i})
                * radicand ** (i // order)
                * root ** (i % order)
                for i in powers
            )
            polynomial = sum(parts, self.field.zero()).numerator()
        return polynomial


def rational_value(x: Expression) -> RingElement | None:
    """
    Return an expression as a rational function of its letters, if the other functions in it cancel.

    EXAMPLES::

        sage: from sage_motzkin.definitions.function_algebra import rational_value
        sage: rational_value(gamma(x + 2)/gamma(x)), rational_value(gamma(x))
        (x^2 + x, None)
    """
    names = {*map(str, x.variables())}
    with suppress(NotProved, DoesNotExist, ZeroDivisionError, OverflowError):
        return converted(rational_functions(names), FunctionAlgebra(names).element(x))
    return None


def is_identically_zero(x: Expression, near_zero: Expression | None = None) -> bool:
    """Return whether an expression is shown to be zero, at least for small real values of ``near_zero``."""
    powers = (node.operands() for node in nodes(x) if operator_name(node) == "^")
    x = x.subs(
        {b**e: I ** (2 * e) * (-b) ** e for b, e in powers if b in QQ and b < 0 and 2 * e in ZZ}
    )
    # A far shift of a factorial is a long polynomial, so numbers for the letters refute it first.
    has_factorials = any(
        operator_name(node) in ("gamma", "factorial", "binomial") for node in nodes(x)
    )
    algebras = [
        FunctionAlgebra(map(str, x.variables()), None if near_zero is None else str(near_zero))
    ]
    if has_factorials:
        algebras.insert(0, FunctionAlgebra(()))
    try:
        return not any(algebra.reduced(algebra.element(x)) for algebra in algebras)
    except (ZeroDivisionError, OverflowError):
        return False
