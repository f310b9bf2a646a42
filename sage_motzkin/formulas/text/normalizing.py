"""
From a written formula to its normal form

Each operation acts on normal forms, and says from which height on its result is
right. Below the greatest such height, the formula is evaluated as it is written.
"""

from collections.abc import Callable
from math import lcm
from operator import add, mul, neg, sub
from typing import Any, NamedTuple

from sage.arith.power import generic_power
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.limits import LONGEST_HEAD, MOST_TERMS
from sage_motzkin._support.scalars import as_integer
from sage_motzkin.formulas.normal.fields import OutsideNormalForm, torsion
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.power_sums import HIGHEST_DEGREE, Quotient, collected
from sage_motzkin.formulas.normal.sizes import TooLarge, total_bits
from sage_motzkin.formulas.text.evaluation import (
    expanded,
    explained,
    generators,
    operate,
    values_at,
)
from sage_motzkin.formulas.text.notation import Program, Token

#: The pieces that one formula may handle in all, and the bits that its head may hold.
MOST_PIECES, HEAD_BITS = 30_000, 10**9

_ARITHMETIC: dict[str, Callable[..., NormalForm]] = {"+": add, "-": sub, "*": mul, "~": neg}


class Normalized(NamedTuple):
    """The first values, with ``None`` where there is none; the others; and the heights of a 0/0."""

    head: list[RingElement | None]
    form: NormalForm
    cancelled: list[int]


def _form(x: RingElement | NormalForm) -> NormalForm:
    """Return a constant as a normal form, and a normal form as it is."""
    return x if isinstance(x, NormalForm) else NormalForm.of_polynomial([x])


def _spread(piece: Quotient, m: int, r: int) -> NormalForm:
    """Return the function that is ``piece`` on the class ``r`` modulo ``m``, and 0 elsewhere."""
    zero = Quotient.of(piece.ring, {})
    return NormalForm(tuple(piece if i == r else zero for i in range(m)))


def _raised(piece: Quotient, n: int) -> Quotient:
    """Return a power, by squaring."""
    if abs(n) > MOST_TERMS:
        raise OutsideNormalForm
    if not piece.bottom:
        return piece
    one = Quotient.of(piece.ring, {piece.ring.base_ring().one(): piece.ring.one()})
    power: Quotient = generic_power(piece, abs(n)) if n else one
    return power if n >= 0 else ~power


class _Normalizer:
    """The operations on constants and normal forms; ``real_powers`` admits `2^{k/2}`."""

    def __init__(self, real_powers: bool) -> None:
        self.real_powers = real_powers
        #: The height from which all results are right, and the zeros of divisors.
        self.threshold, self.suspects, self.work = 0, set[int](), 0

    def apply(self, name: str, arguments: list[Any]) -> Any:
        """Return the result of one operation: a constant for constants, or else a normal form."""
        if name != "cycle" and not any(isinstance(x, NormalForm) for x in arguments):
            return operate(name, arguments)
        if (result := expanded(name, arguments, self.apply)) is not None:
            return result
        forms = [*map(_form, arguments)]
        self.work += lcm(*(form.period() for form in forms)) * len(forms)
        if self.work > MOST_PIECES:
            raise OutsideNormalForm
        if name in _ARITHMETIC:
            return _ARITHMETIC[name](*forms)
        return getattr(self, {"/": "divide", "^": "power"}.get(name, name))(*forms)

    def settle(self, form: NormalForm) -> list[int]:
        """Return the final sign of each class, and raise the threshold to where it holds."""
        points = form.turning_points()
        if points is None:
            raise OutsideNormalForm
        self.threshold = max(self.threshold, max(points, default=-1) + 1)
        return form.final_signs()

    def suspect(self, divisor: NormalForm) -> None:
        """Note the zeros of ``divisor``, where the written formula may have no value."""
        if (zeros := divisor.zeros()) is None:
            raise OutsideNormalForm
        self.suspects.update(zeros)

    def divide(self, top: NormalForm, bottom: NormalForm) -> NormalForm:
        self.suspect(bottom)
        return top / bottom

    def cycle(self, *forms: NormalForm) -> NormalForm:
        classes = NormalForm.aligned(forms, len(forms))
        return NormalForm.of([pieces[r % len(forms)] for r, pieces in enumerate(classes)])

    def min(self, least: NormalForm, *others: NormalForm) -> NormalForm:
        for other in others:
            pairs = NormalForm.aligned([least, other])
            gaps = NormalForm(tuple(a + -b for a, b in pairs))
            chosen = zip(pairs, self.settle(gaps), gaps.pieces)
            least = NormalForm.of([pair[s > 0] if gap.bottom else gap for pair, s, gap in chosen])
        return least

    def max(self, *forms: NormalForm) -> NormalForm:
        return -self.min(*map(neg, forms))

    def abs(self, form: NormalForm) -> NormalForm:
        return self.max(form, -form)

    def floor(self, form: NormalForm) -> NormalForm:
        """The part of ``form`` that does not tend to 0 has eventually periodic fractional parts."""
        form = form.in_smallest_field()
        if form.field() is not QQ:
            raise OutsideNormalForm
        m, wholes, period, start = form.period(), [], 1, 0
        for r, piece in enumerate(form.pieces):
            if len(piece.bottom) != 1:
                raise OutsideNormalForm
            (divisor,) = piece.bottom.values()
            if any(c > 1 and (c not in ZZ or p % divisor) for c, p in piece.top.items()):
                raise OutsideNormalForm
            whole = collected((c, p // divisor) for c, p in piece.top.items() if c >= 1)
            wholes.append(Quotient.of(piece.ring, whole))
            for c, p in form.in_class(whole, r).items():
                d = p.denominator()
                if d.nbits() > 64:
                    raise OutsideNormalForm
                period = lcm(period, (p - p[0] if c == 1 else p).denominator() if p.degree() else 1)
                if c > 1 and d > 1:
                    order = Zmod(d.prime_to_m_part(ZZ(c)))(c).multiplicative_order()
                    period, start = lcm(period, order), max(start, d.nbits())
        self.threshold = max(self.threshold, m * start)
        large = NormalForm(NormalForm(tuple(wholes)).refined(m * period))
        rest = NormalForm(tuple(a + -b for a, b in NormalForm.aligned([form, large])))
        pieces = []
        for r, (piece, side) in enumerate(zip(large.pieces, self.settle(rest))):
            sample = large(start * large.period() + r)
            excess = sample - sample.floor() or QQ(side < 0)
            pieces.append(piece + _form(-excess).pieces[0])
        result = NormalForm.of(pieces)
        self.settle(form - result)
        self.settle(form - result - _form(QQ.one()))
        return result

    def power(self, base: NormalForm, exponent: NormalForm) -> NormalForm:
        if base.is_periodic() and not exponent.is_periodic():
            values = [piece.constant() for piece in base.pieces]
            order = lcm(*(torsion(c) for c in values if c))
            if all(c and vanishes(c**order - 1, "a power") for c in values):
                self.require_integers(exponent)
                exponent = self.apply("%", [exponent, QQ(order)])
        if self.real_powers and not exponent.lies_in(ZZ, 0):
            base = base.over(SR)
        classes = NormalForm.aligned([base, exponent])
        return NormalForm.of(
            [self.piece_power(c, e, len(classes), r) for r, (c, e) in enumerate(classes)]
        )

    def require_integers(self, form: NormalForm) -> None:
        if not form.lies_in(ZZ, self.threshold):
            raise OutsideNormalForm

    def piece_power(self, base: Quotient, exponent: Quotient, m: int, r: int) -> Quotient:
        """Return the power on the class ``r`` modulo ``m``."""
        c, p, ring = base.constant(), exponent.polynomial(), base.ring
        if p is None or p.degree() > 1:
            raise OutsideNormalForm
        slope, offset = p[1] * m, p(r)
        whole = as_integer(slope) is not None and as_integer(offset) is not None
        if whole and not slope and (c is None or not c):
            if ZZ(offset) < 0:
                self.suspect(_spread(base, m, r))
            return _raised(base, int(ZZ(offset)))
        if c is None or not (whole or (self.real_powers and ring.base_ring() is SR and c)):
            raise OutsideNormalForm
        if not c:
            return base if self.settle(_spread(exponent, m, r))[r] > 0 else ~base
        factor, ratio = (operate("^", [c, e]) if whole else c**e for e in (offset, slope))
        return Quotient.of(ring, collected([(ratio, ring([factor]))]))

    def binomial(self, top: NormalForm, bottom: NormalForm) -> NormalForm:
        classes, pieces = NormalForm.aligned([top, bottom]), []
        for r, (n, lower) in enumerate(classes):
            size = lower.constant()
            if size is None:
                # For n >= 0 the row is symmetric, and it is 0 outside of 0, ..., n.
                sides = []
                for piece in (n, lower, n + -lower):
                    self.require_integers(spread := _spread(piece, len(classes), r))
                    sides.append(self.settle(spread)[r])
                outside = sides[1] < 0 or (sides[0] >= 0 and sides[2] < 0)
                size = QQ(-1) if outside else (n + -lower).constant() if sides[0] >= 0 else None
            if (
                size is None
                or (length := as_integer(size)) is None
                or length > HIGHEST_DEGREE // 10
            ):
                raise OutsideNormalForm
            field = n.ring.base_ring()
            result, *steps = (
                _form(x).over(field).pieces[0]
                for i in range(max(length, 0) + 1)
                for x in ([QQ(1 - i), QQ((1, i))] if i else [QQ(length >= 0)])
            )
            for drop, scale in zip(steps[::2], steps[1::2]):
                result = result * (n + drop) * scale
            pieces.append(result if n.bottom else n)
        return NormalForm.of(pieces)

    def factorial(self, form: NormalForm) -> NormalForm:
        if not form.is_periodic():
            raise OutsideNormalForm
        try:
            return self.cycle(*(_form(operate("factorial", [x.constant()])) for x in form.pieces))
        except (DoesNotExist, NotKnown):
            raise OutsideNormalForm from None


def head_values(program: Program, heights: range) -> list[RingElement | None]:
    """Return the values at some first heights, unless they are too many or too large to list."""
    if heights.stop > LONGEST_HEAD or len(heights) * len(program.tokens) > 20 * LONGEST_HEAD:
        raise OutsideNormalForm
    for last in values_at(program, heights[-1:]):
        if isinstance(last, TooLarge) or (
            not isinstance(last, Exception) and len(heights) * total_bits(last) > HEAD_BITS
        ):
            raise OutsideNormalForm
    values = values_at(program, heights)
    failures = [kind for kind in set(map(type, values)) if issubclass(kind, Exception)]
    if not all(issubclass(kind, ZeroDivisionError) for kind in failures):
        raise OutsideNormalForm  # evaluated as written, it gives the reason at that height
    return [None if isinstance(x, Exception) else x for x in values] if failures else values


def normalized(program: Program, real_powers: bool = False) -> Normalized:
    """
    Return the normal form of a formula, or raise ``OutsideNormalForm``.

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.normalizing import normalized
        sage: from sage_motzkin.formulas.text.notation import parse
        sage: head, form, cancelled = normalized(parse("min(k, 2) + (k - 7)/(k - 7)"))
        sage: head, form.polynomial(), cancelled
        ([1, 2, 3, 3], 3, [7])
    """
    normalizer, names = _Normalizer(real_powers), generators(program.parameters())
    names["k"] = NormalForm.of_polynomial([0, 1])

    def leaf(token: Token) -> Any:
        return names[token] if isinstance(token, str) else token

    try:
        form = _form(program.run(leaf, normalizer.apply)).in_smallest_field()
        if not any(piece.bottom for piece in form.pieces) and not normalizer.threshold:
            raise ZeroDivisionError
    except (DoesNotExist, NotKnown, ZeroDivisionError) as error:
        if "cycle" in program.operations() and not isinstance(error, TooLarge):
            raise OutsideNormalForm from None  # the faulty argument may never be used
        raise explained(program, error) from None
    if not all(piece.bottom for piece in form.pieces):
        raise OutsideNormalForm
    head = head_values(program, range(normalizer.threshold))
    suspects = {h for h in normalizer.suspects if h >= len(head)}
    suspects -= set(form.poles() or () if suspects else ())
    lost = [h for h in suspects if isinstance(values_at(program, range(h, h + 1))[0], Exception)]
    return Normalized(head, form, sorted(lost))
