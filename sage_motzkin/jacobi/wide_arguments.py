r"""
The values of a continued fraction on a wide ball

Ball arithmetic forgets that every coefficient holds the same argument, so a wide argument gives a
ball that is far too wide. Here the argument is written as `m + rt` with `|t| \le 1`, and the first
steps are multiplied as Taylor models in `t`. The tail lies in one disk, with center `c` and radius
`\rho`, for the whole argument. If the steps compose to `(pT + q)/(uT + v)` and `e = |uc + v|`, then the
tail moves the value by at most `\rho |pv - qu|/(e (e - \rho |u|))` from its value at `T = c`. If all is
real, then so is the tail, and `e - \rho |u|` is the smaller of the values of `|uT + v|` at the two ends of
its interval, provided that those have one sign. An argument on which this fails is halved, and the
balls of the halves are joined.

Below the first height at which a theorem holds, the disk of the tail is pulled back one step at a
time: the inverse of the disk with center `m` and radius `r < |m|` has the center `\bar m/g` and the
radius `r/g`, where `g = |m|^2 - r^2`.
"""

from collections.abc import Callable, Iterator
from functools import cache, reduce
from itertools import pairwise
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.structure.element import RingElement

from sage_motzkin._support.balls import ball, is_real
from sage_motzkin._support.limits import DEEPEST_TAIL
from sage_motzkin.engine.mobius import Column, Mobius, fraction_step
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.at_a_point import enclosed_sums, polynomial_value
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.taylor_models import TaylorModels
from sage_motzkin.jacobi.fraction_at_point import FractionAtPoint
from sage_motzkin.jacobi.step_products import OutOfWork, Work, determinant, model_product
from sage_motzkin.jacobi.tail_bounds import TailBounds, as_disk
from sage_motzkin.weights.fraction_data import FractionData

#: The lengths and the bits of the models that are tried on one piece of the argument.
MODEL_SIZES = (8, 128), (24, 512), (48, 2048)
#: How many times a piece of the argument may be halved.
MOST_HALVINGS = 8
#: The steps that are multiplied without a truncation.
LEAF = 8
#: The work of finding the disks of one piece, in heights.
PIECE_COST = 4000
#: Models of one size are given up when they are not accurate at this many cuts in a row.
MOST_BAD_CUTS = 3
#: A center and a radius. A ball of Sage is a square, whose corners could reach a pole.
Disk = tuple[ComplexBall, RealBall]


class _ModelSteps:
    """The steps of a fraction, as Taylor models in its argument."""

    def __init__(self, point: FractionAtPoint, order: int, bits: int) -> None:
        self.point, x = point, point.x
        self.models = TaylorModels(bits, order, on_disk=not is_real(x))
        self._x = self.models.ring([x.squash(), (x - x.squash()).above_abs()])
        self._numerator = self._values(point.data.numerators)
        self._denominator = self._values(point.data.denominators)

    def quotient(self, value: RingElement) -> Column:
        """Return models of the numerator and the denominator of a rational function."""
        ring, bits = self.models.ring, self.models.balls.precision()
        top, bottom = (
            self.models.truncated(ring([ball(c, "a coefficient", bits) for c in p])(self._x))
            for p in self.point.quotient(value)
        )
        return ring(top), ring(bottom)

    def _model(self, value: RingElement) -> Polynomial:
        """Return a model of a rational function."""
        top, bottom = self.quotient(value)
        return self.models.truncated(top * self.models.inverse(bottom))

    def _values(self, f: HeightFunction) -> Callable[[int], Column]:
        """Return the function from a height to the value of ``f`` there, as a quotient."""
        form, ring = f.normal_form(), self.models.ring
        classes = [] if form is None else enclosed_sums(form, cache(self._model))

        def value(h: int) -> Column:
            if not classes or h < f.exceptions():
                return self.quotient(f(h))
            k, (j, r) = ring(self.models.balls(h)), divmod(h, len(classes))
            top, bottom = (
                sum(polynomial_value(p, k) * self.models.power(base, j) for base, p in terms)
                for terms in classes[r]
            )
            return ring(top), ring(bottom)

        return value

    def product(self, heights: range) -> Mobius:
        """Return the composition of the steps at some heights."""
        if len(heights) > LEAF:
            half = len(heights) // 2
            return model_product(
                self.models, self.product(heights[:half]), self.product(heights[half:])
            )
        steps = (fraction_step(self._denominator(h), self._numerator(h)) for h in heights)
        return Mobius(*map(self.models.truncated, reduce(Mobius.__mul__, steps)))


def _earlier_disk(point: FractionAtPoint, tail: Disk, heights: range) -> Disk | None:
    """Return a disk around the tail from the first of ``heights``, given one from after the last."""
    center, radius = tail
    for h in reversed(heights):
        a = point.numerator(h)
        below = point.denominator(h) - a * center
        middle = below.squash()
        radius = (abs(a) * radius).above_abs() + (below - middle).above_abs()
        if not (gap := abs(middle) ** 2 - radius * radius) > 0:
            return None
        center, radius = middle.conjugate() / gap, radius / gap
    return center, radius


class _Tails:
    """Disks that hold the tails for the whole argument, at the heights where the fraction is cut."""

    def __init__(self, bounds: TailBounds, work: Work) -> None:
        self.bounds, self.work, self.point = bounds, work, bounds.point
        self._disks: dict[int, Disk | None] = {}

    def _by_theorem(self, start: int) -> Disk | None:
        """Return the disk that a theorem, or the end of the fraction, gives."""
        zero = self.point.balls.zero()
        if start == self.point.data.depth:
            return zero, zero.real()
        if (region := self.bounds.region(start)) is None:
            return None
        radius, center, u, v = as_disk(region)
        return (center, abs(radius)) if u.is_zero() and v == 1 else None

    def starts(self) -> Iterator[tuple[int, Disk]]:
        """Yield heights with their disks; those below the first theorem come from single steps."""
        waiting: list[int] = []
        for start in self.bounds.starts():
            if start > DEEPEST_TAIL:
                return
            if start not in self._disks:
                self._disks[start] = self._by_theorem(start)
                for earlier, later in reversed([*pairwise([*waiting, start])]):
                    if (tail := self._disks[later]) is not None:
                        self.work.spend(later - earlier)
                        self._disks[earlier] = _earlier_disk(
                            self.point, tail, range(earlier, later)
                        )
            waiting.append(start)
            if self._disks[start] is not None:
                yield from ((h, tail) for h in waiting if (tail := self._disks[h]) is not None)
                waiting = []


def _image(
    models: TaylorModels, product: Mobius, tail: Disk, all_real: bool
) -> tuple[Polynomial, RealBall, bool]:
    """Return a model with the center as the tail, the effect of the rest, and whether that is proved."""
    (p, q, u, v), center, radius = product, models.ring(models.balls(tail[0])), tail[1]
    inverse = models.inverse(u * center + v)
    value = models.truncated((p * center + q) * inverse)
    change = determinant(product) * inverse
    if all_real and tail[0].imag().is_zero():
        # The tail is real, and the denominator is least in size at one end of its interval.
        ends = [u * (center + models.ring(shift)) + v for shift in (-radius, radius)]
        inverses = [models.inverse(end) for end in ends]
        if (ends[0][0] * ends[1][0]).real() > 0 and all(abs(f[0]).is_finite() for f in inverses):
            errors = [models.values(change * f).above_abs() for f in inverses]
            return value, radius * errors[0].max(errors[1]), True
    error = radius * models.values(change * inverse).above_abs()
    gap = 1 - radius * models.values(u * inverse).above_abs()
    return (value, error / gap, True) if gap > 0 else (value, error, False)


def _range(models: TaylorModels, model: Polynomial) -> ComplexBall:
    """Return a ball around the values of a model, which on an interval is found piece by piece."""
    if models.on_disk:
        return models.values(model)
    pieces = (model(models.ring([QQ((i, 8)), QQ((1, 8))])) for i in range(-7, 8, 2))
    return reduce(_joined, map(models.values, pieces))


def _has_settled(product: Mobius, tail: Disk) -> bool:
    """Return whether a deeper cut would hardly change the value at the midpoint of the argument."""
    (p, q, u, v), (center, radius) = (entry[0] for entry in product), tail
    center = p.parent()(center)
    size = abs((p * center + q) * (u * center + v))
    return not 0 < size < 2**10 * radius * abs(p * v - q * u)


def tightest(*balls: ComplexBall | None) -> ComplexBall | None:
    """Return the smallest of some balls, of which any may be missing."""
    return min((x for x in balls if x is not None), key=lambda x: x.rad(), default=None)


class _Attempt(NamedTuple):
    """A ball around the values on one piece, if one was found, and what could improve it."""

    value: ComplexBall | None
    is_tight: bool = False
    needs_longer_models: bool = False


def _attempt(tails: _Tails, order: int, bits: int, prec: int) -> _Attempt:
    """Return what models of one size give on one piece of the argument."""
    point = tails.point
    steps, all_real = _ModelSteps(point, order, bits), point.is_real()
    models, (top, bottom) = steps.models, steps.quotient(point.data.mass)
    product, height, best = Mobius(top, 0 * top, 0 * top, bottom), 0, None
    bad_cuts = 0
    for start, tail in tails.starts():
        tails.work.spend((start - height) * (8 + order**2 // 12))
        product, height = model_product(models, product, steps.product(range(height, start))), start
        model, error, is_proved = _image(models, product, tail, all_real)
        values = models.values(model)
        # The spread is the part of the radius that the true values are expected to have.
        spread = models.values(models.midpoints(model)).rad()
        tolerance = max(spread, (abs(values) / 2 ** (prec + 4)).mid())
        is_finite = (abs(values) + error).is_finite()
        if is_finite and is_proved:
            best = tightest(best, _range(models, model).add_error(error))
            if 16 * error.upper() <= max(tolerance, values.rad()):
                is_tight = 4 * values.rad() <= 5 * tolerance
                return _Attempt(best, is_tight, not is_tight)
        if not _has_settled(product, tail):
            continue
        # One bad cut may only be a pole of its convergent.
        bad_cuts = 0 if is_finite and values.rad() <= 4 * tolerance else bad_cuts + 1
        if bad_cuts == MOST_BAD_CUTS:
            break
        if not (bad_cuts or is_proved) and 2**10 * error.upper() <= tolerance:
            break  # the value has settled, but the disk of the tail is too large
    return _Attempt(best, needs_longer_models=bad_cuts > 0)


def _halves(x: ComplexBall) -> list[ComplexBall]:
    """Return two balls that cover ``x``, which is cut across its longer side."""
    balls, parts = x.parent(), [x.real(), x.imag()]
    side = int(parts[1].rad() > parts[0].rad())
    half = parts[side].rad_as_ball() / 2
    pieces = [(parts[side].squash() + shift).add_error(half) for shift in (-half, half)]
    return [balls(parts[0], piece) if side else balls(piece, parts[1]) for piece in pieces]


def _joined(first: ComplexBall, second: ComplexBall) -> ComplexBall:
    """Return a ball that holds two balls."""
    second = first.parent()(second)
    return first.parent()(first.real().union(second.real()), first.imag().union(second.imag()))


def values_on_ball(
    data: FractionData, elements: NormalForm | None, x: RingElement, prec: int
) -> ComplexBall | None:
    """
    Return a ball that holds the values at all the points of the ball ``x``, if one is found.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.tail_bounds import elements_of
        sage: from sage_motzkin.jacobi.wide_arguments import values_on_ball
        sage: from sage_motzkin.weights.fraction_data import FractionData
        sage: data = FractionData.read("z^2", "2k + 1", "z")
        sage: values = values_on_ball(data, elements_of(data), RBF(100).add_error(1/100), 53)
        sage: values.real().lower().n(10), values.real().upper().n(10)
        (-0.60, -0.57)
    """
    work, extra_bits = Work(DEEPEST_TAIL), max(0, prec - 53)

    def on_piece(piece: ComplexBall, halvings: int) -> ComplexBall | None:
        best, point = None, FractionAtPoint(data, piece, MODEL_SIZES[0][1] + extra_bits)
        tails = _Tails(TailBounds(point, elements), work)
        try:
            work.spend(PIECE_COST)
            for order, bits in MODEL_SIZES:
                attempt = _attempt(tails, order, bits + extra_bits, prec)
                if attempt.is_tight:
                    return attempt.value
                best = tightest(best, attempt.value)
                if not attempt.needs_longer_models:
                    break
        except OutOfWork:
            return best
        if halvings == MOST_HALVINGS:
            return best
        values = []
        for half in _halves(piece):
            if (value := on_piece(half, halvings + 1)) is None:
                return best
            values.append(value)
        return tightest(best, _joined(*values))

    return on_piece(ball(x, data.variable, max(x.parent().precision(), 128)), 0)
