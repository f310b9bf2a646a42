r"""
Values in place of the parameters of a weight

The result at each height is the value there, in lowest terms, with the parameters
replaced. For a normal form, the parameters move along a line to their values, at
distance `\epsilon`, and the lowest powers of `\epsilon` in the numerator and in the
denominator give the result at all but finitely many heights. Those join the head.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import lcm

from sage.misc.misc_c import prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test, vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.rings import POLYNOMIAL_RINGS, common_ring, converted, split_ring
from sage_motzkin._support.smallest_rings import parameter_ring, rational_functions
from sage_motzkin.formulas.height_function import HeightFunction, InRing, in_smallest_ring
from sage_motzkin.formulas.later_values import LaterValues, NormalValues
from sage_motzkin.formulas.normal.fields import OutsideNormalForm, in_smallest_field, torsion
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.power_sums import Quotient, Terms, collected
from sage_motzkin.formulas.normal.sizes import TooLarge, check_head
from sage_motzkin.formulas.opaque_values import Combination
from sage_motzkin.formulas.polynomial_values import PolynomialValues
from sage_motzkin.formulas.weight_input import read_weight
from sage_motzkin.formulas.weight_text import formula

#: The highest power of the distance that is looked at.
HIGHEST_ORDER = 64


@dataclass(frozen=True, eq=False)
class Substitution:
    """
    The map of single values that replaces the parameters named in ``values`` by elements of ``ring``.

    EXAMPLES::

        sage: from sage_motzkin.formulas.substitution import Substitution
        sage: q = polygen(QQ, "q")
        sage: Substitution({"q": QQ(1)}, QQ)((1 - q^3)/(1 - q))
        3
    """

    values: dict[str, RingElement]
    ring: Parent

    @property
    def assignments(self) -> str:
        """Return the substitution as text, for messages."""
        return ", ".join(f"{name} = {value}" for name, value in sorted(self.values.items()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Substitution) and self.assignments == other.assignments

    def __call__(self, value: RingElement) -> RingElement:
        if value.parent() is SR:
            given = {SR.var(name): SR(x) for name, x in self.values.items()}
            top, bottom = (x.subs(given) for x in value.numerator_denominator())
        elif isinstance(value, FractionFieldElement):
            top, bottom = map(self.polynomial, (value.numerator(), value.denominator()))
        else:
            return self.polynomial(value)
        if not nonzero_test(bottom.parent())(bottom):
            raise ZeroDivisionError(f"its formula divides by zero at {self.assignments}")
        return top / bottom

    def polynomial(self, value: RingElement) -> RingElement:
        """Return a constant or a polynomial with the values in it."""
        home = value.parent()
        if not isinstance(home, POLYNOMIAL_RINGS):
            return value
        if split_ring(home.base_ring())[1]:
            value = value.map_coefficients(self, new_base_ring=self.ring)
        names = home.variable_names()
        point = [
            converted(self.ring, self.values[n]) if n in self.values else self._own(n)
            for n in names
        ]
        if self.ring.characteristic():
            value = value.change_ring(self.ring)
        return self.ring.zero() + value(*point)

    def _own(self, name: str) -> RingElement:
        """Return the parameter ``name`` as an element of the ring."""
        return SR.var(name) if self.ring is SR else self.ring(name)


def _lowest(
    terms: Terms, along: Callable[[RingElement], Polynomial], j: Polynomial
) -> tuple[int, int, Terms]:
    r"""Return `v`, `n` and the sum `S` such that ``terms`` start with `\epsilon^{vj + n} S`."""
    bases = {c: (along(c.numerator()), along(c.denominator())) for c in terms}
    rates = {c: top.valuation() - bottom.valuation() for c, (top, bottom) in bases.items() if top}
    if not rates:
        raise OutsideNormalForm
    rate, ring = min(rates.values()), j.parent()
    series = ring["e_"]
    for size in (2**i for i in range(HIGHEST_ORDER.bit_length())):
        parts = []
        for c in (c for c in rates if rates[c] == rate):
            top, bottom = (x >> x.valuation() for x in bases[c])
            ratio = top._mul_trunc_(bottom.inverse_series_trunc(size), size)
            excess, term = series((ratio * ~ratio[0] - 1).list()), series.one()
            power = term
            for i in range(1, size):  # the binomial series of the power j
                term = term._mul_trunc_(excess, size) * ((j - (i - 1)) / i)
                power += term
            p = series.sum(
                series(along(x.numerator()).list()) * ring.gen() ** i * ~along(x.denominator())[0]
                for i, x in terms[c].dict().items()
            )
            parts.append((ratio[0], p._mul_trunc_(power, size)))
        for n in range(size):
            if found := collected((c, f[n]) for c, f in parts):
                return rate, n, found
    raise OutsideNormalForm


def _form_limit(form: NormalForm, values: dict[str, RingElement]) -> tuple[NormalForm, int]:
    """Return the normal form after a substitution, and the height from which it is right."""
    names = split_ring(form.field())[1]
    if form.field() is SR:
        return _symbolic_value(form, values)
    kept = rational_functions(set(names) - set(values))
    field, point = in_smallest_field([kept.one(), *(values[n] for n in names if n in values)])
    line, moved = field["e_"], iter(point[1:])
    arguments = [
        line([next(moved), 1 + 7**i * (i > 0)])
        if name in values
        else line(SR.var(name) if field is SR else field(name))
        for i, name in enumerate(names)
    ]

    def along(x: RingElement) -> Polynomial:
        return line(x(*arguments))

    leads = ([along(x) for x in (c.numerator(), c.denominator())] for c in form.bases())
    orders = (torsion(a[a.valuation()] / b[b.valuation()]) for a, b in leads if a)
    form = NormalForm(form.refined(form.period() * lcm(*orders)))
    m, ring, pieces, divisors, threshold = form.period(), field["k"], [], [], 0
    for r, piece in enumerate(form.pieces):
        scale = prod(
            {x.denominator() for s in (piece.top, piece.bottom) for p in s.values() for x in p}
        )
        top, bottom = ({c: p * scale for c, p in s.items()} for s in (piece.top, piece.bottom))
        j = (ring.gen() - r) / m
        u, n, below = _lowest(bottom, along, j)
        v, order, above = _lowest(top, along, j) if top else (u, n, {})
        if (v, order) < (u, n):
            raise OutsideNormalForm
        if any(not along(x)[0] for c in form.bases() for x in (c.numerator(), c.denominator())):
            threshold = max(threshold, m * (n + order + 2))
        pieces.append(Quotient.of(ring, above if (v, order) == (u, n) else {}, below))
        divisors.append(Quotient.of(ring, below))
    if (zeros := NormalForm(tuple(divisors)).zeros()) is None:
        raise OutsideNormalForm
    return NormalForm.of(pieces).in_smallest_field(), max(threshold, max(zeros, default=-1) + 1)


def _symbolic_value(form: NormalForm, values: dict[str, RingElement]) -> tuple[NormalForm, int]:
    """Return what :func:`_form_limit` does, for symbolic constants that need no limit."""
    substitute, pieces, divisors = Substitution(values, SR), [], []
    for piece in form.pieces:
        top, bottom = (
            collected((substitute(c), p.map_coefficients(substitute)) for c, p in terms.items())
            for terms in (piece.top, piece.bottom)
        )
        if not bottom or any(vanishes(c, "a base") for c in (*top, *bottom)):
            raise OutsideNormalForm
        pieces.append(Quotient.of(piece.ring, top, bottom))
        divisors.append(Quotient.of(piece.ring, bottom))
    result, divisor = NormalForm.of(pieces), NormalForm.of(divisors)
    zeros = divisor.zeros()
    if zeros is None or not all(piece.top for piece in divisor.pieces):
        raise OutsideNormalForm
    return result.in_smallest_field(), max(zeros, default=-1) + 1


def _later_values(f: HeightFunction, substitute: Substitution) -> tuple[LaterValues, int]:
    """Return the later values after a substitution, and the height from which they are right."""
    ring, values = substitute.ring, substitute.values
    # The coefficients of a polynomial need a limit only if they are exact quotients.
    has_quotients = (split_ring(f.ring)[2] or f.ring is SR) and (ring.is_exact() or ring is SR)
    form = f.normal_form() if f.degree() is None or has_quotients else None
    if form is not None:
        with suppress(OutsideNormalForm, TooLarge, ZeroDivisionError):
            form, threshold = (form, 0) if form.field() is QQ else _form_limit(form, values)
            check_head(threshold)
            return NormalValues(form), threshold
    with suppress(DoesNotExist, NotKnown, ZeroDivisionError):
        if f.degree() is not None:
            return PolynomialValues.of(ring, map(substitute, f.coefficients())), 0
        if (written := f.later.with_values(values)) is not None:
            other = read_weight(written, "the weight")
            form = other.normal_form()
            return NormalValues(form) if form else other.later, other.exceptions()
    return f.later if f.is_list() else Combination(substitute, (InRing(f.without_exceptions()),)), 0


def substituted(f: HeightFunction, values: dict[str, RingElement]) -> HeightFunction:
    """
    Return a weight with exact ``values`` in place of parameters.

    EXAMPLES::

        sage: from sage_motzkin.formulas.weight_text import formula
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: from sage_motzkin.formulas.substitution import substituted
        sage: f = read_weight("[k+1]_q", "up")
        sage: [formula(substituted(f, {"q": QQ(c)})) for c in (1, -1, 0)]
        ['k + 1', 'cycle(1, 0)', '1']
    """
    constants, names, fractions = split_ring(f.ring)
    kept = sorted(set(names) - set(values))
    ring = common_ring([parameter_ring(constants, kept), *(x.parent() for x in values.values())])
    ring = ring.fraction_field() if fractions else ring
    substitute = Substitution(values, ring)
    later, threshold = _later_values(f, substitute)
    size = max(threshold, len(f.head))
    direct = HeightFunction(ring, (), Combination(substitute, (InRing(f),)))
    if f.is_decidable() and all(direct.value_or_none(size + h) is None for h in range(2, 8)):
        raise DoesNotExist(
            f"{formula(f)} has no value at {substitute.assignments}; choose other values, "
            "or replace one parameter after another"
        )
    result = f.of(ring, map(direct.value_or_none, range(size)), later=later)
    rational = constants in (ZZ, QQ, SR) and (ring is SR or split_ring(ring)[0] in (ZZ, QQ))
    symbols = ring is SR and result.parameter_names()
    if rational and not symbols and (result.is_list() or result.normal_form() is not None):
        with suppress(OutsideNormalForm):
            return in_smallest_ring(result.head, result.normal_form(), split_ring(ring)[1])
    return result
