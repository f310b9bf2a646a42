r"""
The composition of the steps of a fraction over a range of heights, as a matrix of balls

A short range is read height by height and multiplied in a balanced tree, which keeps the balls
small. A long range is *jumped* over in a number of products that is logarithmic in its length.

For a jump over `N` periods of the formulas, write the number of a period as an affine function of
`t \in [-1, 1]`. Let `P_L(t)` be the product of the `L` periods that start at `t`, as a matrix of
Taylor models. Then `P_{2L}(t) = P_L(t) P_L(t + 2L/N)`, and the whole range is the product of the
values of `P_L` at `N/L` points. Each model is valid at all the `t` whose periods lie in the range.
The length `L` is doubled until few points are left, or until the models lose their accuracy.
Two changes keep the models short and accurate,
and neither changes the Möbius map:

- The four entries are multiplied by one polynomial, which is close to the inverse of the trace.
  If that polynomial vanished, the result would hold the zero matrix and give no finite value.
- If the two fixed points of a period are close, the tail at `t` is measured from a polynomial
  `\mu(t)` that lies between them. These translations cancel between consecutive periods.

The result is an enclosure in any case. It is accurate where the tails vary smoothly with the
height. Where they oscillate fast it is not, so the range is halved, and in the end it is read.
"""

from collections.abc import Iterator
from math import ceil, lcm, log2

from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from sage_motzkin.engine.mobius import Mobius, composed, fraction_step
from sage_motzkin.formulas.normal.at_a_point import EnclosedSum, enclosed_sums, polynomial_value
from sage_motzkin.formulas.normal.taylor_models import TaylorModels
from sage_motzkin.jacobi.fraction_at_point import FractionAtPoint

#: The steps that are multiplied in a row, and those that are kept in memory for one balanced tree.
LEAF, TREE = 8, 2**12
#: The last doublings of a jump, which take longer than the values at the points that they would save.
SKIPPED_LEVELS = 5


class OutOfWork(Exception):
    """The work that one value may take is used up."""


class Work:
    """The work that is left, counted in heights that are read one by one."""

    def __init__(self, heights: int) -> None:
        self.left = heights

    def spend(self, heights: int) -> None:
        """Take some work from what is left, or raise :class:`OutOfWork`."""
        if heights > self.left:
            raise OutOfWork
        self.left -= heights


def determinant(step: Mobius) -> ComplexBall:
    """Return the determinant of the matrix of a map."""
    return step.p * step.v - step.q * step.u


def is_last(step: Mobius) -> bool:
    """Return whether a product of steps ends with a numerator that is exactly zero."""
    return bool(step.p.is_zero() and step.u.is_zero())


def _leaves(point: FractionAtPoint, heights: range) -> Iterator[Mobius]:
    """Yield the products of a few steps each, up to a numerator that is exactly zero."""
    numerator, denominator = point.numerator, point.denominator
    zero, one = point.balls.zero(), point.balls.one()
    last = point.data.depth - 1 if isinstance(point.data.depth, int) else None
    for first in heights[::LEAF]:
        p, q, u, v = one, zero, zero, one
        for h in range(first, min(first + LEAF, heights.stop)):
            a, d = -numerator(h), denominator(h)
            if h == last or a.is_zero():
                yield Mobius(zero, p + d * q, zero, u + d * v)
                return
            p, q, u, v = a * q, p + d * q, a * v, u + d * v
        yield Mobius(p, q, u, v)


def read_steps(point: FractionAtPoint, heights: range, work: Work) -> Mobius:
    """
    Return the composition of the steps at some heights, which are read one by one.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.fraction_at_point import FractionAtPoint
        sage: from sage_motzkin.jacobi.step_products import Work, read_steps
        sage: from sage_motzkin.weights.fraction_data import FractionData
        sage: point = FractionAtPoint(FractionData.read("z", 1, 1), -1, 20)
        sage: read_steps(point, range(10), Work(10))
        Mobius(p=34.0000, q=55.0000, u=55.0000, v=89.0000)
    """
    trees = []
    for first in heights[::TREE]:
        part = range(first, min(first + TREE, heights.stop))
        work.spend(len(part))
        trees.append(composed([*_leaves(point, part)]))
        if is_last(trees[-1]):
            break
    return composed(trees)


def _variation(p: Polynomial) -> float:
    """Return an estimate of the relative change of a model between `t = 0` and `t = 1`."""
    ratio = (abs(p[1]) + abs(p[2])) / abs(p[0])
    return float(ratio.mid()) if ratio.is_finite() else float("inf")


def model_product(models: TaylorModels, outer: Mobius, inner: Mobius) -> Mobius:
    """Return the composition of two maps whose entries are models, scaled so that they vary little."""
    product = Mobius(*map(models.truncated, outer * inner))
    pivot = product.p + product.v
    if _variation(pivot) < 1 / 2:
        return product
    if _variation(pivot) > 2 * min(map(_variation, product)):  # the trace is close to a zero
        pivot = min(product, key=_variation)
    scale = models.rough_inverse(pivot)
    return Mobius(*(models.truncated(scale * entry) for entry in product))


def _between_fixed_points(models: TaylorModels, step: Mobius) -> Polynomial:
    """Return an exact polynomial near the two fixed points if these are close, and otherwise zero."""
    p, q, u, v = (entry[0] for entry in step)
    if not 16 * abs((p - v) ** 2 + 4 * q * u) < abs(p + v) ** 2 or _variation(step.u) > 2:
        return models.ring.zero()
    mean = (step.p - step.v) * models.rough_inverse(2 * step.u)
    return models.midpoints(mean.truncate(models.order))


def _translation(shift: Polynomial) -> Mobius:
    """Return the map that adds ``shift``."""
    return Mobius(shift.parent().one(), shift, shift.parent().zero(), shift.parent().one())


def _level_cost(order: int) -> int:
    """Return the work of one doubling with models of this length, in heights."""
    return 20 + int(order) * (4 + int(order) // 25)


class _Jump:
    """The product of the ``2^levels`` periods from the height ``first`` on, to about ``accuracy`` bits."""

    def __init__(self, first: int, levels: int, period: int, accuracy: int) -> None:
        self.first, self.levels, self.period, self.accuracy = first, levels, period, accuracy
        self.length = period << levels
        # The formulas are expected to be singular near the height 0, which limits their series.
        bits_per_term = log2(1 + 2 * first / self.length)
        self.order = ceil((accuracy + 2 * levels) / min(bits_per_term, 3)) + 6
        #: The work of one doubling, and that of the value of a model at one point.
        self.level_cost = _level_cost(self.order)
        self.point_cost = 4 + self.level_cost // 2**SKIPPED_LEVELS
        self.cost = (levels + 2 * period) * self.level_cost

    def _one_period(self, point: FractionAtPoint, models: TaylorModels) -> Mobius:
        """Return the product over the period that starts at ``first + length * (t + 1)/2``."""
        reach = self.length // 2
        classes = [enclosed_sums(form, point.constant) for form in point.forms or ()]

        def value(terms: EnclosedSum, middle: int, m: int) -> Polynomial:
            k = models.ring([middle, reach])
            return models.ring.sum(
                polynomial_value(p, k) * models.exponential(base, middle // m, reach // m)
                for base, p in terms
            )

        product = _translation(models.ring.zero())
        for middle in range(self.first + reach, self.first + reach + self.period):
            a, d = (
                tuple(value(terms, middle, len(sums)) for terms in sums[middle % len(sums)])
                for sums in classes
            )
            product = model_product(models, product, fraction_step(d, a))
        return product

    def _offset(self, periods: int) -> Rational:
        """Return the change of `t` over some periods."""
        return QQ((2 * periods, 2**self.levels))

    def factors(self, point: FractionAtPoint, work: Work) -> list[Mobius] | None:
        """Return the product as three maps, or ``None`` if the models cover too few periods."""
        bits = 64 * ceil((self.accuracy + 4 * self.levels + 16) / 64)
        work.spend(2 * self.period * self.level_cost)
        # The translation cancels leading digits, so the models are longer until it is done.
        models = TaylorModels(bits, self.order + self.levels)
        step = self._one_period(FractionAtPoint(point.data, point.given, bits), models)
        origin = _between_fixed_points(models, step)
        next_origin = origin(models.ring([self._offset(1), 1]))
        step = model_product(models, _translation(-origin), step * _translation(next_origin))
        models.order = self.order
        step, accurate = Mobius(*map(models.truncated, step)), None
        for level in range(self.levels + 1):
            # Each later doubling makes the error of a truncation at least twice as large.
            if models.loss > QQ(2) ** (level - self.levels - self.accuracy):
                break
            accurate = step, 2**level
            if level + SKIPPED_LEVELS >= self.levels:
                break
            work.spend(_level_cost(max(entry.degree() for entry in step) + 1))
            shift = models.ring([self._offset(2**level), 1])
            step = model_product(models, step, Mobius(*(entry(shift) for entry in step)))
        if accurate is None:
            return None
        step, stride = accurate
        starts = range(0, 2**self.levels, stride)
        cost = 2**self.levels // stride * self.point_cost
        if cost > min(4 * self.cost, self.length):
            return None
        work.spend(cost)
        places = (models.balls(self._offset(start) - 1) for start in starts)
        middle = composed([Mobius(*(entry(t) for entry in step)) for t in places])
        first, last = origin(models.balls(-1)), origin(models.balls(1))
        # Multiplying these out would bring back the cancellation that the translation avoids.
        factors = _translation(first), middle, _translation(-last)
        return [Mobius(*map(point.balls, factor)) for factor in factors]


def step_products(
    point: FractionAtPoint, heights: range, accuracy: int, work: Work
) -> Iterator[Mobius]:
    """
    Yield maps whose composition is that of the steps at some heights, from the lowest height on.

    A jump aims at ``accuracy`` correct bits.

    EXAMPLES:

    A million steps of the fraction of the factorials, in two jumps of three maps each::

        sage: from sage_motzkin.jacobi.fraction_at_point import FractionAtPoint
        sage: from sage_motzkin.jacobi.step_products import Work, step_products
        sage: from sage_motzkin.weights.fraction_data import FractionData
        sage: point = FractionAtPoint(FractionData.read("ceil(k/2)*z", 1, 1), -10^6, 80)
        sage: len(list(step_products(point, range(2^20, 2^21), 40, Work(20000))))
        6
    """
    period = lcm(*(form.period() for form in point.forms or ()))
    can_jump = point.forms is not None and heights.start >= point.exceptions
    first, most_levels = heights.start, heights.stop.bit_length()
    while first < heights.stop:
        periods = min(heights.stop - first, first // 2) // period
        levels = min(most_levels, periods.bit_length() - 1)
        jump = _Jump(first, levels, period, accuracy) if can_jump and levels > 0 else None
        if jump is not None and jump.cost < jump.length // 2:
            if (factors := jump.factors(point, work)) is None:
                most_levels = levels - 1
                continue
            length, most_levels = jump.length, levels + 1
        else:
            # The longer the steps have resisted jumps, the more are read before the next attempt.
            length = min(heights.stop - first, max(4 * TREE, min(first - heights.start, 32 * TREE)))
            factors = [read_steps(point, range(first, first + length), work)]
            most_levels += 1
        yield from factors
        if is_last(factors[-1]):
            return
        first += length
