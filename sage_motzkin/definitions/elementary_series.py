"""
The series of an expression in powers, exp, log, and the circular functions and their inverses

The tree is evaluated on truncated Laurent series, over the smallest ring that holds its constants. Over the
rationals exp, sin and cos are FLINT's.

Roots, logarithms and inverse functions are the principal ones, and the series is that of the function
for small positive `x`. If the argument of such a function starts on a branch cut, its series does
not tell on which side of the cut the argument lies. That is refused, unless the argument is real
and so stays on the cut. Parameters count as real.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from sage.functions import all as functions
from sage.functions.hyperbolic import cosh, sinh
from sage.functions.log import exp, log
from sage.functions.trig import cos, sin
from sage.misc.misc_c import prod
from sage.rings.imaginary_unit import I
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.balls import sign
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import nodes, tidy, value_at
from sage_motzkin._support.rings import CONVERSION_ERRORS
from sage_motzkin._support.scalars import special_point, specialized
from sage_motzkin._support.smallest_rings import usual_rings
from sage_motzkin.definitions.implicit_functions import REVERSION, SOLUTION
from sage_motzkin.definitions.solutions import defined_series
from sage_motzkin.definitions.special_functions import SPECIAL_FUNCTIONS
from sage_motzkin.definitions.trees import circular_parts, evaluated, free_names, operator_name
from sage_motzkin.formulas.normal.fields import cleaned, in_smallest_field, prime_powers

#: The derivatives of the inverse functions are `sign*(p + q*u^2)^power`; these are sign, p, q and power.
_INVERSES = {
    "arcsin": (1, 1, -1, QQ((-1, 2))),
    "arccos": (-1, 1, -1, QQ((-1, 2))),
    "arctan": (1, 1, 1, -1),
    "arccot": (-1, 1, 1, -1),
    "arcsinh": (1, 1, 1, QQ((-1, 2))),
    "arccosh": (1, -1, 1, QQ((-1, 2))),
    "arctanh": (1, 1, -1, -1),
    "arccoth": (1, 1, -1, -1),
}
#: The inverse functions whose branch cuts lie on the imaginary axis.
_IMAGINARY_CUTS = {"arctan", "arccot", "arcsinh"}
#: The inverses that are others at the reciprocal.
_RECIPROCALS = {"arcsec": "arccos", "arccsc": "arcsin", "arcsech": "arccosh", "arccsch": "arcsinh"}
#: The further terms that are tried in turn, since a quotient may lose some to cancellation.
MARGINS = 4, 40, 500
#: With parameters each further term may cost several times the last, so these margins come first.
TIGHT_MARGINS = 1, 3


class TooFewTerms(Exception):
    """A divisor is zero as far as it is known."""


class NeedsRoot(Exception):
    """A power of the variable is not an integer."""


class OutsideRing(Exception):
    """A constant does not lie in the ring of the coefficients."""


def _is_real(constant: RingElement) -> bool:
    """Return whether a constant is shown to be real, if its parameters are."""
    value = SR(constant)
    point = value_at(value, special_point(value))
    return point is not None and sign(point) is not None


def _is_on_cut(name: str, value: Expression) -> bool:
    """Return whether a constant lies on the branch cut of ``log`` or of an inverse function."""
    if value.variables():
        return False
    along = (value / I).expand() if name in _IMAGINARY_CUTS else value
    if not vanishes(along.imag(), "a constant"):
        return False
    along = along.real()
    if name in ("log", "arccosh"):
        return sign(along - (name == "arccosh")) == -1
    return sign(along**2 - 1) == (-1 if name in ("arccot", "arccoth") else 1)


def _constant_power(base: Expression, e: Expression) -> Expression:
    """Return a power; roots of a positive rational are taken prime by prime, so that their products cancel."""
    if base not in QQ or e not in QQ or e in ZZ or QQ(base) <= 0:
        return base**e
    return prod((SR(p) ** (power * e) for p, power in prime_powers(QQ(base)).items()), SR.one())


def _reversion(count: int, f: Expression, u: Expression) -> list[RingElement]:
    """Return the first coefficients of the compositional inverse of the series ``f`` in ``u``."""
    field, terms = in_smallest_field(coefficients(f, u, max(count, 2)))
    if terms[0] or not terms[1]:
        raise DoesNotExist("a series has a reversion only if it starts with a term of degree 1")
    if field is QQ:
        return [*QQ["u"](terms).revert_series(len(terms))]
    return [*PowerSeriesRing(field, "u_")(terms, len(terms)).reverse().list()]


#: For each further function, the function that takes a count and the operands before the argument,
#: and gives that many Taylor coefficients.
_TAYLOR_SERIES: dict[str, Callable[..., Sequence[RingElement]]] = {
    **SPECIAL_FUNCTIONS,
    REVERSION: _reversion,
    SOLUTION: lambda count, *definition: defined_series(*definition).terms(count),
}


class Expansion:
    """Series over ``ring`` to ``size`` terms, in the root of order ``order`` of the variable ``x``."""

    def __init__(self, x: Expression, order: int, ring: Parent, size: int) -> None:
        self.x, self.ring, self.size = x, ring, size
        self.series = LaurentSeriesRing(ring, "s_", default_prec=size)
        self.variable = self.series.gen() ** order
        #: Whether a function was expanded at one of its branch points.
        self.meets_branch_point = False
        #: The subexpressions that are known to take values off the real axis.
        self.not_real: list[Expression] = []

    def element(self, value: RingElement) -> RingElement:
        """Return a constant in the ring of the coefficients, or raise ``OutsideRing``."""
        try:
            return self.ring(value)
        except CONVERSION_ERRORS:
            raise OutsideRing from None

    def constant(self, value: Expression) -> LaurentSeries:
        """Return a constant as a series."""
        return self.series([self.element(value)])

    def is_real(self, f: Expression) -> bool:
        """Return whether an expression that has been expanded is real for small positive `x`."""
        for node in nodes(f):
            if any(node.is_trivially_equal(other) for other in self.not_real):
                return False
            if node.has(self.x) and not all(x.has(self.x) or _is_real(x) for x in node.operands()):
                return False
        return True

    def check_cut(self, name: str, start: RingElement, node: Expression) -> None:
        """Raise if the argument of ``node`` has its ``start`` on the cut of ``name``, and may leave the cut."""
        if not _is_on_cut(name, SR(start)):
            return
        if not node.operands()[0].has(self.x):  # a constant base, as in (-2)^x
            return
        is_jump = name in _IMAGINARY_CUTS or (name == "arccoth" and not start)
        # Below -1, Sage's exact and numerical values of arccosh have opposite derivatives.
        is_disputed = name == "arccosh" and sign(SR(start) + 1) == -1
        if is_jump or is_disputed or not self.is_real(node.operands()[0]):
            raise DoesNotExist(
                f"{self.x} = 0 lies on a branch cut of {node}; write the function with an argument "
                "that avoids the cut, or give the first terms"
            )

    def split(self, u: LaurentSeries, name: str) -> tuple[Expression, LaurentSeries]:
        """Return the constant term of the argument of a function, and the rest."""
        if u.prec() <= 0:
            raise TooFewTerms
        if u.valuation() < 0:
            raise DoesNotExist(f"the argument of {name} is infinite at {self.x} = 0")
        return SR(u[0]), (u - self.series([u[0]])).add_bigoh(self.size)

    def composed(self, outer: Sequence[RingElement], v: LaurentSeries) -> LaurentSeries:
        """Return the series with the coefficients ``outer`` at one that vanishes at 0."""
        size, inner = int(v.prec()), v.power_series().polynomial()
        total = inner.parent().zero()
        for c in reversed(outer[: size // int(min(v.valuation(), size)) + 1]):
            total = total._mul_trunc_(inner, size) + self.element(c)
            total = total.map_coefficients(tidy) if self.ring is SR else total
        return self.series(total).add_bigoh(size)

    def standard(self, name: str, v: LaurentSeries) -> LaurentSeries:
        """Return ``exp``, a sine or a cosine of a series that vanishes at 0."""
        size = int(v.prec())
        inner = v.power_series().polynomial() if self.ring is QQ else QQ["t"].gen()
        outer = getattr(inner, f"_{name}_series")(size)
        return (
            self.series(outer).add_bigoh(size)
            if self.ring is QQ
            else self.composed(outer.list(), v)
        )

    def other_function(self, node: Expression, parts: list[LaurentSeries]) -> LaurentSeries:
        """Return a function whose Taylor coefficients at 0 are known, at an argument that vanishes at 0."""
        name = operator_name(node)
        if name not in _TAYLOR_SERIES or any(part.has(self.x) for part in node.operands()[:-1]):
            raise NotKnown(f"{name} is not expanded here, so give the first terms")
        first, rest = self.split(parts[0], name)
        if first:
            raise NotKnown(f"no series of {name} is known at {first}")
        count = int(rest.prec()) // int(min(rest.valuation(), rest.prec())) + 1
        return self.composed(_TAYLOR_SERIES[name](count, *node.operands()[:-1]), rest)

    def inverse(self, u: LaurentSeries) -> LaurentSeries:
        """Return one over a series; this fails if its first coefficient is no unit of the ring."""
        return self.power(u, SR(-1))

    def power(self, u: LaurentSeries, e: Expression) -> LaurentSeries:
        """Return a series to a constant power, by the recurrence of `u y' = e u' y`."""
        if not u:
            if e in ZZ and ZZ(e) > 0:
                return u ** ZZ(e)
            raise TooFewTerms
        v, unit = u.valuation(), u.valuation_zero_part().add_bigoh(self.size)
        if v and (v * e).variables():
            raise DoesNotExist(f"{self.x}^({e}) has no series")
        if v * e not in ZZ:
            raise NeedsRoot
        self.meets_branch_point |= bool(v) and e not in ZZ
        exponent, scale = self.element(e), self.element(1 / SR(unit[0]))
        known, y = unit.dict(), [self.element(_constant_power(SR(unit[0]), e))]
        if self.ring is QQ:  # FLINT is much faster
            size, p = int(unit.prec()), unit.polynomial() * scale
            if e in ZZ:
                p = (p.inverse_series_trunc(size) if e < 0 else p).power_trunc(abs(ZZ(e)), size)
            else:
                p = (p._log_series(size) * exponent)._exp_series(size)
            p *= y[0]
            return self.series(p).add_bigoh(size).shift(ZZ(v * e))
        for n in range(1, unit.prec()):
            terms = (
                ((exponent + 1) * i - n) * c * y[n - i] for i, c in known.items() if 0 < i <= n
            )
            y.append(tidy(sum(terms, self.ring.zero()) * scale * QQ((1, n))))
        return self.series(y).add_bigoh(len(y)).shift(ZZ(v * e))

    def integral(self, first: Expression, derivative: LaurentSeries) -> LaurentSeries:
        """Return the series with this constant term and this derivative."""
        if derivative.valuation() < 0:
            raise DoesNotExist(f"a logarithm or an inverse function is singular at {self.x} = 0")
        stop = int(min(derivative.prec(), self.size))
        later = (derivative[i] * QQ((1, i + 1)) for i in range(stop))
        return self.series([self.element(first), *later]).add_bigoh(stop + 1)

    def exp(self, u: LaurentSeries) -> LaurentSeries:
        first, rest = self.split(u, "exp")
        return self.constant(exp(first)) * self.standard("exp", rest)

    def log(self, node: Expression, u: LaurentSeries) -> LaurentSeries:
        """Return the logarithm of the series of the first operand of ``node``."""
        if u and u.valuation():
            raise DoesNotExist(f"a logarithm is singular at {self.x} = 0")
        derivative = u.derivative() * self.inverse(u)
        self.check_cut("log", u[0], node)
        return self.integral(log(SR(u[0])), derivative)

    def circular(self, name: str, u: LaurentSeries) -> LaurentSeries:
        """Return a trigonometric or hyperbolic function, by the addition theorems."""
        (first, rest), h = self.split(u, name), "h" * name.endswith("h")
        s, c = (self.constant(f(first)) for f in ((sinh, cosh) if h else (sin, cos)))
        S, C = self.standard(f"sin{h}", rest), self.standard(f"cos{h}", rest)
        parts = {
            "s": s * C + c * S,
            "c": c * C + s * S if h else c * C - s * S,
            "": self.series.one(),
        }
        top, bottom = circular_parts(name)
        return parts[top] * self.inverse(parts[bottom])

    def inverse_function(self, node: Expression, u: LaurentSeries) -> LaurentSeries:
        """Return an inverse function as the integral of its derivative."""
        name = operator_name(node)
        if name in _RECIPROCALS:
            name, u = _RECIPROCALS[name], self.inverse(u)
        first, _ = self.split(u, name)
        self.check_cut(name, first, node)
        direction, p, q, e = _INVERSES[name]
        radicand = self.tidied(p + q * u**2)
        if radicand.valuation() > 0:
            if e == -1:
                raise DoesNotExist(f"{name} is singular at {first}")
            if radicand:  # at a branch point, the lowest term tells the direction of the argument
                self.check_cut("log", radicand[radicand.valuation()], node)
        if name == "arccosh" and sign(specialized(first).real()) != 1:
            factor = self.power(u - 1, SR(e)) * self.power(u + 1, SR(e))
        else:
            factor = self.power(radicand, SR(e))
        return self.integral(getattr(functions, name)(first), direction * u.derivative() * factor)

    def combine(self, node: Expression, parts: list[LaurentSeries]) -> LaurentSeries:
        """Return the series of a node from those of its parts."""
        name = operator_name(node)
        if not parts:
            return self.variable if node.has(self.x) else self.constant(node)
        if name == "+":  # a far power is cut off before it is spread out
            result = sum(part.add_bigoh(self.size) for part in parts)
        elif name == "*":
            result = prod(parts)
        elif name == "^" and len(parts) == 1:
            (base,), exponent = parts, node.operands()[1]
            if base and exponent not in ZZ:
                self.check_cut("log", base[base.valuation()], node)
            result = self.power(base, exponent)
        elif name == "^":
            result = self.exp(parts[1] * self.log(node, parts[0]))
        elif name == "exp":
            result = self.exp(*parts)
        elif name == "log":
            result = self.log(node, *parts)
        elif circular_parts(name):
            result = self.circular(name, *parts)
        elif name in _INVERSES or name in _RECIPROCALS:
            result = self.inverse_function(node, *parts)
        else:
            result = self.other_function(node, parts)
        result = self.tidied(result)
        # A function of real arguments leaves the real axis with its constant or its next term.
        if self.ring is SR and not all(map(_is_real, result.coefficients()[:2])):
            self.not_real.append(node)
        return result

    def tidied(self, u: LaurentSeries) -> LaurentSeries:
        """Return a series in which a symbolic coefficient that is zero is plainly so."""
        if self.ring is not SR or not u:
            return u
        return self.series([*map(cleaned, u.list())]).shift(u.valuation()).add_bigoh(u.prec())

    def of(self, f: Expression) -> LaurentSeries:
        """Return the series of an expression."""

        def parts(node: Expression) -> list[Expression]:
            operands = node.operands() if node.has(self.x) else []
            is_arithmetic = operator_name(node) in ("+", "*") or (
                operator_name(node) == "^" and operands and operands[1].has(self.x)
            )
            return [part for part in operands if is_arithmetic or part.has(self.x)]

        return evaluated(f, parts, self.combine)


def is_elementary(f: Expression, x: Expression) -> bool:
    """Return whether ``x`` stands only in the functions that are expanded here."""
    known = {"", "+", "*", "^", "exp", "log", *_INVERSES, *_RECIPROCALS}
    names = (operator_name(node) for node in nodes(f) if node.has(x))
    return all(name in known or circular_parts(name) for name in names)


class _Expanded(NamedTuple):
    """The first ``coefficients`` of a function, and what their computation met."""

    coefficients: list[RingElement]
    ring: Parent
    meets_branch_point: bool


def _over(f: Expression, x: Expression, ring: Parent, order: int, N: int) -> _Expanded:
    """Return ``N`` coefficients over one ring, by series in the root of order ``order`` of ``x``."""
    for margin in (*TIGHT_MARGINS, *MARGINS) if free_names(f) - {str(x)} else MARGINS:
        with suppress(TooFewTerms):
            expansion = Expansion(x, order, ring, order * N + margin)
            series = expansion.of(f)
            if any(e < 0 or e % order for e in series.exponents() if e < order * N):
                raise DoesNotExist(f"it has a pole or a root at {x} = 0")
            if series.prec() >= order * N:
                found = [series[order * n] for n in range(N)]
                return _Expanded(found, ring, expansion.meets_branch_point)
    raise NotKnown(f"a divisor in it is zero as far as {MARGINS[-1]} terms show")


def _expanded(f: Expression, x: Expression, N: int) -> _Expanded:
    """Return ``N`` coefficients over the smallest ring that will do."""
    names = free_names(f) - {str(x)}
    for order in (1, 2):
        try:
            for ring in dict.fromkeys(usual_rings(names)[1:]):
                with suppress(OutsideRing):
                    return _over(f, x, ring, order, N)
            return _over(f, x, SR, order, N)
        except NeedsRoot:
            continue
        except DoesNotExist as error:
            raise DoesNotExist(f"{f} has no power series in {x}: {error}") from None
        except NotKnown as error:
            raise NotKnown(f"no power series in {x} was found for {f}: {error}") from None
    raise DoesNotExist(f"{f} has no power series: it has a root of {x}")


def has_rational_steps(f: Expression, x: Expression) -> bool:
    """Return whether the expansion of an expression needs rational numbers alone."""
    return _expanded(f, x, 2).ring is QQ


def has_one_series(f: Expression, x: Expression, N: int) -> bool:
    """
    Return whether ``N`` coefficients are shown to be the same on both sides of 0.

    EXAMPLES::

        sage: from sage_motzkin.definitions.elementary_series import has_one_series
        sage: has_one_series(sin(sqrt(x))/sqrt(x), x, 3), has_one_series(sqrt(x^2 + x^3), x, 3)
        (True, False)
    """
    right = _expanded(f, x, N)
    if not right.meets_branch_point:
        return True
    try:
        left = coefficients(f.subs({x: -x}), x, N)
    except (DoesNotExist, NotKnown):
        return False
    gaps = (SR(a) - (-1) ** n * SR(b) for n, (a, b) in enumerate(zip(right.coefficients, left)))
    return all(vanishes(gap, "a coefficient") for gap in gaps)


def coefficients(f: Expression, x: Expression, N: int) -> list[RingElement]:
    """
    Return the first ``N`` coefficients of an expression in ``x``.

    EXAMPLES::

        sage: from sage_motzkin.definitions.elementary_series import coefficients
        sage: coefficients(tan(sqrt(x))/sqrt(x), x, 4), coefficients((1 + x)^var("a"), x, 3)
        ([1, 1/3, 2/15, 17/315], [1, a, 1/2*a^2 - 1/2*a])
    """
    return _expanded(f, x, N).coefficients
