r"""
Theorems that prove that a fraction converges, and that bound its tail

The *elements* of a fraction are `c_k = -a_k/(d_{k-1} d_k)`. If no denominator vanishes from height
`K` on, then the tail from that height is `U/d_K`, where `U = 1/(1 + c_{K+1}/(1 + c_{K+2}/(1 + \cdots)))`.
Each theorem below gives a disk that holds `U`. Its hypotheses are checked for all the heights from
`K` on at once, by the dominant terms of the formulas. So they also cover a fraction that ends later.

**The parabola theorem** [LW2008]_. Suppose that `|\alpha| < \pi/2`, and that every element lies in
the parabola `|c| - \Re(c e^{-2i\alpha}) \le \cos^2(\alpha)/2`. Then `U` and its convergents lie in the
disk of radius `1/\cos\alpha` around `e^{-i\alpha}/\cos\alpha`, and `U` converges if `c_k = O(k^2)`.
The parabola is convex, and it holds the rays that start at 0 and at `-1/4` in the direction
`e^{2i\alpha}`. With `\delta = c + 1/4`, its inequality is
`\Im(\delta e^{-2i\alpha})^2 \le \cos(\alpha) \Re(\delta e^{-i\alpha})`, which can be tested close to `-1/4`.

**Contraction.** Suppose that the steps of every period map a closed disk `V` into one smaller disk
inside it, and that the fractions of less than one period have their values in `V`. By the lemma of
Schwarz and Pick, the periods contract the hyperbolic metric of `V` uniformly, so `U` converges. Its
value lies in every closed disk inside `V` that all the periods map into itself. The disks are
taken around the attracting fixed point of one period, in a coordinate in which the repelling fixed
point is infinite.

**Chain sequences.** Suppose that `0 < g_k < 1` and `|c_k| \le g_k (1 - g_{k+1})`. Multiplying the
`k`-th tail by `1/g_k` gives a fraction to which the theorem of Śleszyński and Pringsheim [LW2008]_
applies. So `U = 1/(1 + w)` converges, with `|w| \le g_{K+1}`. This covers negative elements that tend to
`-1/4` from outside every parabola, as those of Gauss's fraction do at 1.

A periodic fraction needs none of these theorems, since ``periodic_tails`` gives its tail.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import accumulate
from math import lcm
from operator import mul

from sage.rings.complex_arb import ComplexBall
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.structure.element import RingElement

from sage_motzkin._support.balls import ball, is_real, is_sharp
from sage_motzkin.engine.mobius import Column, Mobius, composed
from sage_motzkin.formulas.normal.at_a_point import Far, bounded, far_values
from sage_motzkin.formulas.normal.chain_sequences import chain_parameters
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.jacobi.fraction_at_point import FractionAtPoint
from sage_motzkin.jacobi.periodic_tails import Divergence, enclosed_limit, exact_limit
from sage_motzkin.jacobi.step_products import determinant
from sage_motzkin.weights.fraction_data import FractionData

#: A set of tails is given by a Möbius map, as the image of the closed unit disk.
Region = Mobius
#: The first height from which a tail is bounded; it is doubled until the ball is small enough.
FIRST_TAIL = 16
#: If no theorem holds from this height on, the fraction is refused before its heights are read.
LAST_TAIL = 2**64


def disk(center: ComplexBall, radius: RealBall) -> Region:
    """Return the region that is a disk."""
    balls = center.parent()
    return Mobius(balls(radius), center, balls.zero(), balls.one())


def elements_of(data: FractionData) -> NormalForm | None:
    """Return `c_{h+1}` as a function of `h` above the exceptions, if it has a normal form."""
    a, d = data.numerators.normal_form(), data.denominators.normal_form()
    with suppress(OutsideNormalForm):
        if a is not None and d is not None:
            return -a / (d * d.reindexed(1, 1))
    return None


def _in_parabola(c: ComplexBall, alpha: RealBall, from_vertex: bool) -> bool:
    """Return whether the ball ``c``, or ``c - 1/4`` if ``from_vertex``, lies in the parabola."""
    turn = c.parent()(0, -alpha).exp()
    if from_vertex:
        return bool((c * turn**2).imag().above_abs() ** 2 < alpha.cos() * (c * turn).real())
    return bool(abs(c) - (c * turn**2).real() < alpha.cos() ** 2 / 2)


def _is_positive(x: ComplexBall) -> bool:
    """Return whether a ball holds positive numbers only."""
    return is_real(x) and bool(x.real() > 0)


def _eigenvector(matrix: Mobius, eigenvalue: ComplexBall) -> tuple[ComplexBall, ComplexBall]:
    """Return an exact vector that is close to an eigenvector."""
    p, q, u, v = matrix
    vectors = (q, eigenvalue - p), (eigenvalue - v, u)
    top, bottom = max(vectors, key=lambda vector: (abs(vector[0]) + abs(vector[1])).mid())
    return top.squash(), bottom.squash()


def _maps_into_itself(step: Mobius, radius: RealBall) -> bool:
    """Return whether a map takes the closed disk of this radius around 0 into its interior."""
    p, q, u, v = map(abs, step)
    return bool(p * radius + q < radius * (v - u * radius))


def contraction_region(steps: list[Mobius]) -> Region | None:
    """
    Return a region around the value of a fraction in which every period lies in the balls ``steps``.

    The result is ``None`` unless the periods are shown to contract.

    EXAMPLES:

    If all the elements are close to 1, the value is close to the inverse of the golden ratio::

        sage: from sage_motzkin.engine.mobius import Mobius
        sage: from sage_motzkin.jacobi.tail_bounds import contraction_region
        sage: step = Mobius(CBF(0), CBF(1), CBF(1).add_error(1/1000), CBF(1))
        sage: p, q, u, v = contraction_region([step])
        sage: q/v, abs(p/v) < 1/100
        ([0.61803398874989...], True)
    """
    period = composed(steps)
    middle = Mobius(*(entry.squash() for entry in period))
    trace = middle.p + middle.v
    root = (trace**2 - 4 * determinant(middle)).squash().sqrt()
    small, large = sorted([(trace - root) / 2, (trace + root) / 2], key=lambda x: abs(x).mid())
    (p, u), (q, v) = _eigenvector(middle, small), _eigenvector(middle, large)
    chart = Mobius(p, q, u, v)  # it takes 0 to the attracting point and infinity to the other
    if determinant(chart).contains_zero():
        return None
    step = chart.inverse() * period * chart
    starts = [abs(part.q / part.v) for part in accumulate(steps[:-1], mul, initial=chart.inverse())]
    if not all(start.is_finite() for start in starts):
        return None
    inner = (2 * abs(step.q) / (abs(step.v) - abs(step.p))).above_abs()
    outer = max([inner, *(start.above_abs() for start in starts)], key=lambda x: x.mid())
    if not (_maps_into_itself(step, outer) and _maps_into_itself(step, inner)):
        return None
    return chart * disk(p.parent().zero(), inner)


class TailBounds:
    """
    The regions that the theorems give for the tails of a fraction at a point.

    EXAMPLES:

    The elements of this fraction lie in no parabola before the height 750::

        sage: from sage_motzkin.jacobi.fraction_at_point import FractionAtPoint
        sage: from sage_motzkin.jacobi.tail_bounds import TailBounds, elements_of
        sage: from sage_motzkin.weights.fraction_data import FractionData
        sage: data = FractionData.read("(1000.5 - k)*z", 1, 1)
        sage: bounds = TailBounds(FractionAtPoint(data, 1/1000, 20), elements_of(data))
        sage: bounds.region(512), bounds.region(1024)
        (None, Mobius(p=1.00000, q=1.00000, u=0, v=1.00000))
    """

    def __init__(self, point: FractionAtPoint, elements: NormalForm | None) -> None:
        self.point, self.elements = point, elements
        self._repeats = bool(point.forms) and all(form.is_periodic() for form in point.forms or ())
        #: The period of the coefficients or else of the elements, if they repeat for ever.
        self.period = None
        if elements is not None and not isinstance(point.data.depth, int):
            if self._repeats:
                self.period = lcm(*(form.period() for form in point.forms or ()))
            elif elements.is_periodic():
                self.period = elements.period()

    def starts(self) -> Iterator[int]:
        """Yield the heights at which to try to cut the fraction; they end only where it ends."""
        depth = self.point.data.depth
        start = self.point.data.listed_depth or max(FIRST_TAIL, self.point.exceptions + 1)
        start += self.period or 0  # so a numerator of the period that is zero has been met
        while not (isinstance(depth, int) and start >= depth):
            yield start
            start *= 2
        yield depth

    def can_end(self, start: int) -> bool:
        """Return whether the fraction ends, or a theorem holds from ``start`` or a later height on."""
        if isinstance(self.point.data.depth, int):
            return True
        return any(self.region(max(start, height)) for height in (start, 2**15, LAST_TAIL))

    @cached_property
    def _from_vertex(self) -> NormalForm | None:
        """The elements plus 1/4."""
        with suppress(OutsideNormalForm):
            return self.elements and self.elements + NormalForm.of_polynomial([QQ((1, 4))])
        return None

    def _has_elements(self, start: int) -> bool:
        """Return whether the coefficients are finite and no denominator is zero from ``start`` on."""
        if self.point.forms is None:
            return False
        a, d = (far_values(form, self.point.constant, start) for form in self.point.forms)
        if a is None or d is None or len(d) < self.point.forms[1].period():
            return False
        enclose = self.point.constant
        return not any(
            (enclose(far.lead) * enclose(far.base) * far.rest).contains_zero() for far in d
        )

    def _stays_inside(self, far: Far, period: int, alpha: RealBall, from_vertex: bool) -> bool:
        """Return whether the values of one class are bounded and lie in the parabola."""
        enclose = self.point.constant
        if (values := bounded(far, enclose, period)) is None:
            return False
        base = enclose(far.base)
        if from_vertex and _is_positive(base) and far.degree <= 0:
            # The values lie between the vertex and this ball, and the parabola is convex.
            size = self.point.balls(far.start) ** far.degree * base ** (far.start // period)
            values = enclose(far.lead) * size * far.rest
        return _in_parabola(values, alpha, from_vertex)

    def _follows_axis(self, far: Far, axis: Far, alpha: RealBall, from_vertex: bool) -> bool:
        """Return whether a class runs along the axis of the parabola, and grows at most like `k^2`."""
        enclose = self.point.constant
        base = enclose(far.base)
        if not (_is_positive(enclose(far.lead / axis.lead)) and _is_positive(base)):
            return False
        if not (base.real() < 1 or (base == 1 and far.degree <= 2)):
            return False
        if _is_positive(far.rest):
            return True
        if not from_vertex or far.drift is None or base != 1:
            return False
        # As k grows, the left side of the inequality shrinks by k^(degree - 2) against the right.
        size = abs(enclose(far.lead)) * self.point.balls(far.start).real() ** far.degree
        along = (far.rest * self.point.balls(0, alpha).exp()).real()
        return bool(size * far.drift.imag().above_abs() ** 2 < alpha.cos() * along)

    def _angles(self, form: NormalForm, start: int, from_vertex: bool) -> Iterator[RealBall]:
        """Yield angles of parabolas that hold all the elements, which ``form`` gives."""
        enclose, period = self.point.constant, form.period()
        if (classes := far_values(form, enclose, start)) is None:
            return
        # A constant lies inside the parabola whose axis leads from -1/4 through it.
        shift = 0 if from_vertex else QQ((1, 4))
        values = (c for far in classes if (c := bounded(far, enclose, period)) is not None)
        axes = [(c.squash() + shift).arg().squash() / 2 for c in values]
        for alpha in (self.point.balls.zero().real(), *axes):
            if all(self._stays_inside(far, period, alpha, from_vertex) for far in classes):
                yield alpha
        if classes:
            axis = max(classes, key=lambda far: (abs(enclose(far.base)).mid(), far.degree))
            alpha = enclose(axis.lead).arg() / 2
            if all(
                self._follows_axis(far, axis, alpha, from_vertex)
                or self._stays_inside(far, period, alpha, from_vertex)
                for far in classes
            ):
                yield alpha

    def _by_parabola(self, start: int) -> Region | None:
        """Return the disk of the parabola theorem, if its hypotheses hold."""
        for form, from_vertex in ((self.elements, False), (self._from_vertex, True)):
            for alpha in () if form is None else self._angles(form, start, from_vertex):
                if alpha.cos() > 0:
                    return disk(self.point.balls(0, -alpha).exp() / alpha.cos(), 1 / alpha.cos())
        return None

    def _by_contraction(self, elements: NormalForm, start: int) -> Region | None:
        """Return a disk around the attracting fixed point, if the elements are close to periodic."""
        enclose, period = self.point.constant, elements.period()
        if (classes := far_values(elements, enclose, start)) is None:
            return None
        zero, one = self.point.balls.zero(), self.point.balls.one()
        steps = [Mobius(zero, one, zero, one)] * period
        for far in classes:
            if (values := bounded(far, enclose, period)) is None:
                return None
            steps[far.start - start] = Mobius(zero, one, values, one)
        return contraction_region(steps)

    @cached_property
    def _chain(self) -> tuple[NormalForm, list[NormalForm]] | None:
        """The parameters of a chain sequence, and the functions that the theorem needs to be positive."""
        if self.elements is None or self.point.exact_x is None:
            return None
        with suppress(OutsideNormalForm):
            sizes = -self.elements
            if (g := chain_parameters(sizes, self.point.constant, self.point.exactly)) is not None:
                rest = NormalForm.of_polynomial([QQ.one()]) - g
                return g, [g, rest, sizes, g * rest.reindexed(1, 1) - sizes]
        return None

    def _by_chain_sequence(self, start: int) -> Region | None:
        """Return the region of the theorem of Śleszyński and Pringsheim, if its hypotheses hold."""
        if self._chain is None:
            return None
        (g, forms), enclose, balls = self._chain, self.point.constant, self.point.balls
        for form in forms:
            if (classes := far_values(form, enclose, start)) is None or len(
                classes
            ) < form.period():
                return None
            factors = ((enclose(far.lead), enclose(far.base), far.rest) for far in classes)
            if not all(_is_positive(x) for three in factors for x in three):
                return None
        return Mobius(balls.zero(), balls.one(), balls(g(Integer(start))), balls.one())

    def _period_steps(
        self, start: int, value: Callable[[RingElement], RingElement]
    ) -> list[Mobius]:
        """Return the steps of one period, of the tail if the coefficients repeat and else of `U`."""
        heights, data = range(start, start + (self.period or 0)), self.point.data
        one = value(data.numerators.ring.one())
        if self._repeats or self.elements is None:
            pairs = [(-data.numerators(h), data.denominators(h)) for h in heights]
            return [Mobius(one - one, one, value(a), value(d)) for a, d in pairs]
        return [Mobius(one - one, one, value(self.elements(h)), one) for h in heights]

    def exact_tail(self, start: int) -> Column | None:
        """Return the tail of a periodic fraction as a quotient of algebraic numbers, if it is one."""
        if not self.period or self.point.exact_x is None:
            return None
        steps = self._period_steps(start, self.point.exactly)
        if any(step.u is None or step.v is None or not step.u for step in steps):
            return None
        if self._repeats:
            return exact_limit(steps)
        d = self.point.exactly(self.point.data.denominators(start))
        if d is None or not self._has_elements(start):
            return None
        top, bottom = exact_limit(steps)
        return top, bottom * d

    def _by_fixed_point(self, start: int) -> Region | None:
        """Return the tail of a periodic fraction, or raise ``Divergence``."""
        zero, steps = self.point.balls.zero(), self._period_steps(start, self.point.enclose)
        is_regular = not any(step.u.contains_zero() for step in steps)
        if is_regular and (limit := enclosed_limit(steps)) is not None:
            region = Mobius(zero, limit[0], zero, limit[1])
            return region if self._repeats else self._divided(region, start)
        if (limit := self.exact_tail(start)) is None:
            return None
        top, bottom = (ball(x, "a tail", self.point.bits) for x in limit)
        return Mobius(zero, top, zero, bottom)

    def _divided(self, region: Region, start: int) -> Region:
        """Return the region of the tail from ``start`` on, given that of `U`."""
        p, q, u, v = region
        d = self.point.denominator(start)
        return Mobius(p, q, u * d, v * d)

    def region(self, start: int) -> Region | None:
        """Return a region that holds the tail from ``start`` on, if a theorem gives one."""
        if self.elements is None or not (self._repeats or self._has_elements(start)):
            return None
        if self.period:
            try:
                found = self._by_fixed_point(start)
            except Divergence:
                # A numerator that is zero would end the fraction before its divergent tail.
                if any(self.point.numerator(h).contains_zero() for h in range(start)):
                    return None
                raise
            # For an exact point that is too close to the edge, only more bits can help.
            if found or is_sharp(self.point.given):
                return found
        if self._repeats and not self._has_elements(start):
            return None
        found = self._by_parabola(start) or self._by_contraction(self.elements, start)
        found = found or self._by_chain_sequence(start)
        return found and self._divided(found, start)


def as_disk(region: Region) -> Region:
    r"""
    Return a disk with an exact center that holds a region, or the region itself if it is not bounded.

    With `D = pv - qu` and `g = |v|^2 - |u|^2 > 0`, the image of the unit disk has the center
    `q/v - D\bar u/(gv)` and the radius `|D|/g`.

    EXAMPLES:

    The map `1/(2 + X)` takes the unit disk to the disk that reaches from 1/3 to 1::

        sage: from sage_motzkin.engine.mobius import Mobius
        sage: from sage_motzkin.jacobi.tail_bounds import as_disk
        sage: radius, center, _, _ = as_disk(Mobius(*map(CBF, (0, 1, 1, 2))))
        sage: center.real().mid().n(20), radius.real().mid().n(20)
        (0.66667, 0.33333)
    """
    _, q, u, v = region
    gap, product = abs(v) ** 2 - abs(u) ** 2, determinant(region)
    if not gap > 0:
        return region
    center = q / v - product * u.conjugate() / (gap * v)
    radius = abs(product) / gap + (center - center.squash()).above_abs()
    return disk(center.squash(), radius.above_abs()) if radius.is_finite() else region
