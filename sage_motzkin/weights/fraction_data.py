r"""
The coefficients of a continued fraction in `z`, as data

The fraction is `mass/(d_0 - a_1/(d_1 - a_2/(d_2 - \cdots)))`. Each `a_k` vanishes at `z = 0` and no
`d_k` does, so each term of the series depends on finitely many of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice

from sage.categories.integral_domains import IntegralDomains
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Scalar, WeightLike
from sage_motzkin._support.equality import identical, nonzero_test
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.memory import ELEMENT_BYTES, check_work
from sage_motzkin._support.names import generator_names
from sage_motzkin._support.rings import common_ring, fraction_field, split_ring
from sage_motzkin._support.smallest_rings import converted_if_possible, parameter_ring
from sage_motzkin.engine.mobius import Mobius, composed, fraction_step
from sage_motzkin.formulas.arithmetic import negated, over, plus, times
from sage_motzkin.formulas.height_function import NO_VALUE, HeightFunction, in_common_ring
from sage_motzkin.formulas.series_variable import as_quotient, polynomials_in, tightened
from sage_motzkin.formulas.substitution import substituted
from sage_motzkin.formulas.weight_input import PROBED_HEIGHTS, read_constant, read_weight
from sage_motzkin.weights.step import StepWeights, triple

#: The bytes of one step with short polynomials, on its way through the product tree.
STEP_BYTES = 15 * ELEMENT_BYTES


def constant(value: RingElement) -> HeightFunction:
    """Return the weight that is ``value`` at every height."""
    return HeightFunction.of(value.parent(), coefficients=[value])


def _first_zero(a: HeightFunction) -> int | PlusInfinity | None:
    """Return the first numerator that is zero; a formula such as `z^{k^2}` is too long to scan."""
    return a.first_zero() if a.is_decidable() or a.is_list() else None


def _is_listed_to(height: int, a: HeightFunction) -> bool:
    """Return whether the numerators ``a`` below a height are few, or are already a list of values."""
    return height <= max(LONGEST_EQUATION, len(a.listed_values()))


def _with_variable(functions: list[HeightFunction], name: str) -> list[HeightFunction]:
    """Return weights over one ring of polynomials or quotients that has the variable ``name``."""
    functions = [tightened(f) for f in functions]
    constants, names, has_quotients = split_ring(common_ring(f.ring for f in functions))
    if name in generator_names(constants):
        raise TypeError(
            f"give polynomials or rational functions of {name}, not elements of {constants}"
        )
    if constants is SR:
        return [f.inside(SR) for f in functions]
    ring = parameter_ring(constants, {*names, name})
    return [f.inside(ring.fraction_field() if has_quotients else ring) for f in functions]


def _lists_ended(a: HeightFunction, d: HeightFunction) -> tuple[HeightFunction, HeightFunction]:
    """Return formulas in place of lists; the fraction ends where a list does."""
    if a.is_list() and d.is_list() and d.length() != a.length() + 1:
        raise ValueError(
            f"{d.length()} denominators do not fit {a.length()} numerators; "
            "give one denominator more than numerators"
        )
    if d.is_list() and not d.length():
        raise ValueError("the list of the denominators is empty; give at least d(0)")
    depth = min(a.length() + 1, d.length())
    return (a, d) if depth is Infinity else (a.cut(depth - 1), d.cut(depth))


@dataclass(frozen=True)
class FractionData:
    """
    At height `h`, ``numerators`` is `a_{h+1}` and ``denominators`` is `d_h`. Use :meth:`of`.

    EXAMPLES::

        sage: from sage_motzkin.weights.fraction_data import FractionData
        sage: FractionData.read("z^k", "1 - z/2", 1).steps(4)
        [Mobius(p=0, q=1, u=-z, v=-1/2*z + 1), Mobius(p=0, q=1, u=-z^2, v=-1/2*z + 1),
         Mobius(p=0, q=1, u=-z^3, v=-1/2*z + 1)]
    """

    numerators: HeightFunction
    denominators: HeightFunction
    mass: RingElement
    variable: str = "z"

    @staticmethod
    def of(a: HeightFunction, d: HeightFunction, mass: RingElement, z: str = "z") -> "FractionData":
        """
        Return the fraction with all its parts in one ring.

        The coefficients past the end of the fraction are replaced by zeros. That lists all the
        coefficients before the end, so formulas that end far down are kept as they are.
        """
        last = _first_zero(a)
        if isinstance(last, int) and last < d.length() and _is_listed_to(last, a):
            a, d = a.cut(last), d.cut(last + 1)
        a, d, top = _with_variable([a, d, constant(mass)], z)
        return FractionData(a, d, top(0), z)

    @staticmethod
    def read(numerators: WeightLike, denominators: WeightLike, mass: Scalar) -> "FractionData":
        """Return the fraction that a user gives, or say why it is no power series."""
        a, d = read_weight(numerators, "numerators", 1), read_weight(denominators, "denominators")
        data = FractionData.of(*_lists_ended(a, d), read_constant(mass, "mass"))
        top, bottom = data.quotient(data.mass)
        if not top or not data.is_nonzero(bottom[0]):
            raise ValueError(f"the mass {data.mass} must be neither 0 nor infinite at z = 0")
        for h in sorted(data._doubtful_heights()):
            if h < (data.depth or Infinity):
                data.step(h)
        return data

    @staticmethod
    def of_rule(
        rule: StepWeights, z: str, spacing: Rational = 1, peak: HeightFunction | None = None
    ) -> "FractionData":
        """Return the fraction of the returns, in which a step counts ``z^spacing``."""
        w, x = triple(rule), PolynomialRing(ZZ, z).gen()
        given = [
            w.coupling(),
            w.level,
            constant(x ** int(2 * spacing)),
            constant(-(x ** int(spacing))),
        ]
        *peaks, coupling, level, pair, step, one = _with_variable(
            [*([] if peak is None else [peak]), *given, constant(x**0)], z
        )
        a, d = times(coupling, pair), plus(one, times(level, step))
        for weight in peaks:  # a peak is counted once by the numerator above it
            d = plus(d, times(a, plus(one, negated(weight))))
        return FractionData.of(a, d, x**0, z)

    @staticmethod
    def of_sum(rule: StepWeights, scale: RingElement) -> "FractionData":
        """Return ``scale`` times the sum of all the returns of a rule with the parameter `z`."""
        w = triple(rule)
        return FractionData.of(
            w.coupling(), plus(constant(w.up.ring.one()), negated(w.level)), scale
        )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, FractionData)
            and (self.numerators, self.denominators) == (other.numerators, other.denominators)
            and self.variable == other.variable
            and identical(self.mass, other.mass)
        )

    def __hash__(self) -> int:
        return hash((self.numerators, self.denominators))

    @cached_property
    def polynomials(self) -> Parent:
        """The polynomials in the variable, over the ring of the other names."""
        return polynomials_in(self.numerators.ring, self.variable)

    @cached_property
    def depth(self) -> int | PlusInfinity | None:
        """The number of denominators, or ``None`` if it is not known whether the fraction ends."""
        zero = _first_zero(self.numerators)
        return None if zero is None else zero + 1

    @cached_property
    def listed_depth(self) -> int | None:
        """The depth if the fraction ends and holds its coefficients as lists, and otherwise ``None``."""
        is_listed = isinstance(self.depth, int) and _is_listed_to(self.depth - 1, self.numerators)
        return self.depth if is_listed else None

    def names(self) -> set[str]:
        """Return the names of the parameters."""
        parts = self.numerators, self.denominators, constant(self.mass)
        return set().union(*(f.parameter_names() for f in parts)) - {self.variable}

    def is_nonzero(self, coefficient: RingElement) -> bool:
        """Return whether a coefficient of one of our polynomials may differ from zero."""
        return nonzero_test(self.polynomials.base_ring())(coefficient)

    def quotient(self, value: RingElement) -> tuple[Polynomial, Polynomial]:
        """Return the numerator and the denominator of a value."""
        return as_quotient(value, self.polynomials)

    def at_zero(self, f: HeightFunction) -> HeightFunction:
        """Return one of the two weights at `z = 0`."""
        return substituted(f, {self.variable: ZZ.zero()})

    def _doubtful_heights(self) -> set[int]:
        """Return the first heights, and any others at which a formula may fail to give a series."""
        a, d = self.numerators, self.denominators
        heights = {*range(PROBED_HEIGHTS), *range(a.exceptions()), *range(d.exceptions())}
        far = [a.first_pole(), d.first_pole()]
        for f in filter(HeightFunction.is_decidable, (a, d)):
            try:
                limit = self.at_zero(f)
            except DoesNotExist:
                limit = None
            if limit is not None and (form := limit.normal_form()) is not None:
                heights |= {*range(limit.exceptions() + (form.order() if f is a else 0))}
                far += limit.first_pole(), (limit.first_zero() if f is d else None)
            elif (form := f.normal_form()) is not None:  # a power of z falls in every period
                power = self.quotient(f.value_or_none(f.exceptions()) or f.ring.one())[
                    0
                ].valuation()
                heights |= {
                    *range(min(f.exceptions() + form.period() * (power + 2), LONGEST_EQUATION))
                }
        return heights | {h for h in far if isinstance(h, int)}

    def _coefficient(self, h: int, is_numerator: bool) -> tuple[Polynomial, Polynomial]:
        """Return `a_{h+1}` or `d_h` as a quotient, or say why the fraction has no series."""
        f, z = self.numerators if is_numerator else self.denominators, self.variable
        name = f"the numerator for k = {h + 1}" if is_numerator else f"the denominator for k = {h}"
        try:
            top, bottom = self.quotient(value := f(h))
        except NO_VALUE as error:
            raise DoesNotExist(f"{name} has no value: {error}") from error
        if self.is_nonzero(bottom[0]) and self.is_nonzero(top[0]) != is_numerator:
            return top, bottom
        demand = "be 0" if is_numerator else "be neither 0 nor infinite"
        hint = f"; the variable of the series must be called {z}" * (
            max(top.degree(), bottom.degree()) < 1 and bool(self.names())
        )
        raise DoesNotExist(
            f"the fraction is no power series in {z}: {name} is {value}, "
            f"and it must {demand} at {z} = 0{hint}"
        )

    def step(self, h: int) -> Mobius:
        """Return the map that takes the tail from height ``h + 1`` to that from ``h``."""
        return fraction_step(self._coefficient(h, False), self._coefficient(h, True))

    def _needed_steps(self, N: int) -> Iterator[Mobius]:
        """Yield steps until the product of their numerators has no term below ``z^N``."""
        power = 0
        for h in count():
            yield (step := self.step(h))
            power += step.u.valuation()
            if power >= N:
                return

    def steps(self, N: int) -> list[Mobius]:
        """Return the steps that ``N`` terms depend on."""
        needed = self._needed_steps(N)
        if self.listed_depth:
            return [*needed]
        first = [*islice(needed, PROBED_HEIGHTS)]
        # The later numerators are taken to vanish at least as fast as the first do.
        heights = len(first) * N / sum(step.u.valuation() for step in first)
        check_work(STEP_BYTES * float(heights), f"{N} terms", "ask for fewer")
        return [*first, *needed]

    def convergent(self, count: int) -> RingElement:
        """Return the fraction cut after ``count`` denominators."""
        count = int(min(count, self.depth or Infinity))
        check_work(
            STEP_BYTES * count + count**2 * count.bit_length(), "the convergent", "cut it sooner"
        )
        (top, bottom), zero = self.quotient(self.mass), self.polynomials.zero()
        _, q, _, v = composed([Mobius(top, zero, zero, bottom), *map(self.step, range(count))])
        if self.polynomials.base_ring() is SR:
            z = SR.var(self.variable)
            return SR(q(z)).expand() / SR(v(z)).expand()
        return fraction_field(self.polynomials, "a convergent")(q, v)

    def term_ring(self) -> Parent:
        """Return a ring that holds the terms; it has quotients unless each `d_k(0)` is known to be a unit."""
        ring = self.polynomials.base_ring()
        if ring not in IntegralDomains():
            return ring
        try:
            units = self.at_zero(self.denominators)
        except DoesNotExist:
            return ring
        size = self.listed_depth or units.exceptions() + (units.period() or 0)
        is_whole = (self.listed_depth or units.period()) and not split_ring(self.numerators.ring)[2]
        if is_whole and all(x in ring and ring(x).is_unit() for x in units.first_values(size)):
            return ring
        return ring.fraction_field()

    def first_term(self) -> tuple[int, RingElement]:
        """Return the index and the value of the first term that is not zero."""
        (top, bottom), (d, under_d) = self.quotient(self.mass), self._coefficient(0, False)
        value = top[top.valuation()] * under_d[0] / (bottom[0] * d[0])
        return int(top.valuation()), converted_if_possible(self.polynomials.base_ring(), [value])[0]

    def unit_mass(self) -> tuple[Polynomial, Polynomial]:
        """Return the mass, as a quotient, with which the series would start with 1."""
        (top, bottom), (d, under_d) = self.quotient(self.mass), self._coefficient(0, False)
        top >>= top.valuation()
        return top * (bottom[0] * d[0]), bottom * (top[0] * under_d[0])

    def unit_steps(self, N: int) -> list[Mobius]:
        """Return the steps of ``N`` terms of the series over its first nonzero term."""
        (_, q, u, v), *later = self.steps(N)
        top, bottom = self.unit_mass()
        return [Mobius(0 * q, q * top, u * bottom, v * bottom), *later]

    def rule(self) -> list[HeightFunction]:
        """Return the weights of a rule whose returns add up to the fraction with the mass `d_0(0)`."""
        a, d, units = in_common_ring(
            [self.numerators, self.denominators, self.at_zero(self.denominators)]
        )
        if self.listed_depth:
            listed = HeightFunction.of(units.ring, units.first_values(self.listed_depth))
            units = constant(units.ring.one()).with_head(listed)
        if units != constant(units.ring.one()):
            field = fraction_field(units.ring, "the rule of a fraction")
            a, d, units = (f.inside(field) for f in (a, d, units))
            a, d = over(a, times(units, units.shifted(1))), over(d, units)
        one = constant(a.ring.one())
        level = plus(one, negated(d))
        level = level.cut(self.listed_depth) if self.listed_depth else level
        return _with_variable([a, level, one], self.variable)

    def transformed(self, change: Mobius) -> "FractionData":
        r"""
        Return the fraction of the image of ours under ``change``, whose entries lie in one field.

        First steps join the map until it has one of two shapes, for the tail `T = 1/(d - aT')`:
        `pT/(uT + v)` is `(p/v)/(d + u/v - aT')`, and `m(1 + sT)/(1 + rT)` is
        `m/(1 - (s - r)/(d + s - aT'))`, if `s` and `r` vanish at 0.
        """
        field = common_ring([self.numerators.ring, *(x.parent() for x in change)])
        field = fraction_field(field, "a fraction with other first terms")
        polynomials, zero, one = polynomials_in(field, self.variable), field.zero(), field.one()
        a, d = self.numerators.inside(field), self.denominators.inside(field)
        change = Mobius(*map(field, change)) * Mobius(field(self.mass), zero, zero, one)

        def vanishes_at_zero(x: RingElement) -> bool:
            top, bottom = as_quotient(x, polynomials)
            return bool(top.valuation() > bottom.valuation())

        def with_first(shift: RingElement) -> HeightFunction:
            return d.with_head(HeightFunction.of(field, [d(0) + shift]))

        while True:  # a step makes p a multiple of its numerator, and three steps are enough
            p, q, u, v = change
            if not p and not u:
                return FractionData.of(constant(zero), constant(one), q / v, self.variable)
            if not q and vanishes_at_zero(u / v):
                return FractionData.of(a, with_first(u / v), p / v, self.variable)
            if q and vanishes_at_zero(p / q) and vanishes_at_zero(u / v):
                a, d = a.delayed(p / q - u / v), with_first(p / q).delayed(one)
                return FractionData.of(a, d, q / v, self.variable)
            change *= Mobius(zero, one, -a(0), d(0))
            a, d = a.shifted(1), d.shifted(1)
