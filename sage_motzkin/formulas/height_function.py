"""One weight as a function of the height, and the questions that it answers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, islice, repeat
from operator import is_
from typing import Any

from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import identical, is_surely_nonzero, nonzero_test
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.names import generator_names
from sage_motzkin._support.rings import (
    FLOAT_RINGS,
    common_ring,
    converted,
    split_ring,
)
from sage_motzkin._support.scalars import exact
from sage_motzkin._support.smallest_rings import holds, usual_rings
from sage_motzkin.formulas.later_values import END_OF_LIST, LaterValues, NormalValues
from sage_motzkin.formulas.normal.fields import OutsideNormalForm, in_smallest_field
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.sizes import TooLarge, check_head
from sage_motzkin.formulas.opaque_values import Combination, opaque_reindexed
from sage_motzkin.formulas.polynomial_values import PolynomialValues

#: How far a zero is looked for in a weight about which nothing can be decided.
SCANNED_HEIGHTS = 200
#: How errors name the step whose weight is wanted at a height.
STEPS = {
    "up": "the up step leaving height",
    "level": "the level step at height",
    "down": "the down step arriving at height",
}

#: What a weight raises at a height where it has no value, or one too large to compute.
NO_VALUE = DoesNotExist, ZeroDivisionError, TooLarge


def _same(a: RingElement | None, b: RingElement | None) -> bool:
    """Return whether two values, or poles, are the same."""
    return a is b if a is None or b is None else identical(a, b)


@dataclass(frozen=True, eq=False)
class HeightFunction:
    """
    A function from heights to ``ring``. Make instances with :meth:`of`.

    The first values are listed in ``head``, with ``None`` for a pole. The ``later`` ones are a
    polynomial over the ring, or else they are evaluated exactly and then converted. Only this
    part of the package reads those two; the others ask the methods.

    EXAMPLES::

        sage: from sage_motzkin.formulas.height_function import HeightFunction
        sage: f = HeightFunction.of(ZZ, head=[7, 3], coefficients=[1, 2, 0])
        sage: f.listed_values(), f.polynomial(), [f.at(k, "up") for k in range(4)]
        ([7], 2*k + 1, [7, 3, 5, 7])
    """

    ring: Parent
    head: tuple[RingElement | None, ...]
    later: LaterValues
    #: The function before its conversion, if that rounded it or may fail at some height.
    original: "HeightFunction | None" = None

    @staticmethod
    def of(
        ring: Parent,
        head: Iterable[RingElement] = (),
        coefficients: Iterable[RingElement] | None = None,
        form: NormalForm | None = None,
        later: LaterValues = END_OF_LIST,
    ) -> "HeightFunction":
        """Return a list, or a head before a polynomial, a normal form or other later values."""
        first = [None if x is None else tidy(converted(ring, x)) for x in head]
        later = later if form is None else NormalValues(form)
        if coefficients is None:
            coefficients = later.polynomial_coefficients()
        if coefficients is not None:
            later = PolynomialValues.of(ring, coefficients)
        elif (form := later.normal_form()) is not None and (p := form.polynomial()) is not None:
            with suppress(DoesNotExist):  # k(k+1)/2 has integer values all the same
                later = PolynomialValues.of(ring, p.list())
        formula = HeightFunction(ring, (), later)
        while first and later.is_decidable:
            if not _same(first[-1], formula.value_or_none(len(first) - 1)):
                break
            first.pop()
        return HeightFunction(ring, tuple(first), later)

    # What kind of weight it is

    def is_list(self) -> bool:
        """Return whether the values end."""
        return self.later is END_OF_LIST

    def length(self) -> int | PlusInfinity:
        """Return the number of heights that have a value."""
        return len(self.head) if self.is_list() else self.later.length

    def exceptions(self) -> int:
        """Return the number of first heights that break the formula; a list has none."""
        return 0 if self.is_list() else len(self.head)

    def listed_values(self) -> list[Any]:
        """Return all the values of a list, or the exceptions of a formula; a pole is ``None``."""
        return [*self.head]

    def is_decidable(self) -> bool:
        """Return whether the later values are a polynomial or in normal form."""
        return self.later.is_decidable

    def is_expensive(self) -> bool:
        """Return whether the values take so long that none is computed unasked."""
        return self.later.is_expensive()

    def is_plain(self) -> bool:
        """Return whether a list, or a polynomial and first values, say all about the weight."""
        is_listed = self.is_list() or self.degree() is not None
        return is_listed and self.original is None and all(x is not None for x in self.head)

    def is_partial(self) -> bool:
        """Return whether this is a reduction of values of which some may have no residue."""
        return self.original is not None and bool(self.ring.characteristic())

    def degree(self) -> int | None:
        """Return the degree above the head (0 for zero), or ``None`` if that is no polynomial."""
        coefficients = self.later.polynomial_coefficients()
        return None if coefficients is None else len(coefficients) - 1

    def has_degree_at_most(self, degree: int) -> bool:
        """Return whether the weight is a polynomial of at most that degree above its head."""
        return self.degree() in range(degree + 1)

    def is_affine(self) -> bool:
        """Return whether the weight is `Ak + B` at every height."""
        return not self.head and self.has_degree_at_most(1)

    def ends_in_zeros(self) -> bool:
        """Return whether the weight is known to be zero above its head."""
        return self.degree() == 0 and not self.coefficients()[0]

    def coefficients(self, count: int = 0) -> tuple[RingElement, ...]:
        """Return those of a weight that has a degree, with zeros up to ``count`` of them."""
        found = self.later.polynomial_coefficients() or ()
        return found + (self.ring.zero(),) * (count - len(found))

    def polynomial(self) -> Polynomial:
        """Return the polynomial of a weight that has a degree."""
        return PolynomialRing(self.ring, "k")([*self.coefficients()])

    def normal_form(self) -> NormalForm | None:
        """Return the later values over a field of characteristic zero, if they have that form."""
        return self.later.normal_form()

    def period(self) -> int | None:
        """Return a period of the later values, or ``None`` if none is known."""
        if (degree := self.degree()) is not None:
            return 1 if degree == 0 else int(self.ring.characteristic()) or None
        form = self.normal_form()
        return form.period() if form is not None and form.is_periodic() else None

    def parameter_names(self) -> set[str]:
        """Return the names that a printed value may hold."""
        if self.ring is not SR:
            return generator_names(self.ring)
        constants = [*(x for x in self.head if x is not None), *self.later.constants()]
        return {str(v) for x in constants for v in SR(x).variables()} - {"k"}

    # Values

    def __call__(self, height: int) -> RingElement:
        if height < len(self.head):
            if (value := self.head[height]) is None:
                raise ZeroDivisionError("its formula divides by zero")
            return value
        if self.is_list():
            ends = f"ends at height {len(self.head) - 1}" if self.head else "is empty"
            raise DoesNotExist(f"the list {ends}; give a longer list or a formula in k")
        value = self.later(height) if self.is_decidable() else self._opaque_value(height)
        home = value.parent()
        if home is self.ring:
            return tidy(value)
        faithful = not home.characteristic() and (home.is_exact() or self.is_decidable())
        if faithful or self.ring.has_coerce_map_from(home):  # so nothing is guessed or lifted
            with suppress(DoesNotExist):
                return tidy(converted(self.ring, tidy(value)))
        if faithful and self.ring.characteristic():
            raise DoesNotExist(
                f"the value {value} has no residue in {self.ring}; "
                "choose a modulus prime to the denominators"
            )
        raise DoesNotExist(
            f"the value {value} is not in {self.ring}, the ring of the first values; "
            "name a larger ring with change_ring()"
        )

    def _opaque_value(self, height: int) -> RingElement:
        """Return a value that has no formula in normal form; its arithmetic may fail in any ring."""
        try:
            return self.later(height)
        except (TypeError, ArithmeticError, NotImplementedError, LookupError) as error:
            raise DoesNotExist(str(error)) from error

    def at(self, height: int, step: str) -> RingElement:
        """Return the value at ``height``; errors speak of the weight ``step``."""
        try:
            return self(height)
        except NO_VALUE as error:
            raise DoesNotExist(f"no weight for {STEPS[step]} {height}: {error}") from error

    def value_or_none(self, height: int) -> RingElement | None:
        """Return the value at ``height``, if there is one."""
        try:
            return self(height)
        except NO_VALUE:
            return None

    def first_values(self, stop: int) -> list[RingElement | None]:
        """Return the values below ``stop`` as a head."""
        check_head(stop)
        if self.is_decidable():
            with suppress(DoesNotExist):
                return [*islice(self.values(0, "level"), stop)]
        return [*map(self.value_or_none, range(stop))]

    def values(self, first: int, step: str) -> Iterator[RingElement]:
        """Return the values from height ``first`` upward, each computed when it is read."""
        value_at, start = partial(self.at, step=step), max(first, len(self.head))
        run = self.later.run(start, self.ring, value_at)
        if first == start:
            return run
        listed = self.head[first:]
        whole = not any(map(is_, listed, repeat(None)))
        return chain(listed if whole else map(value_at, range(first, start)), run)

    # Zeros and signs

    def first_zero(self, start: int = 0) -> int | PlusInfinity | None:
        """
        Return the first zero from height ``start`` on, or ``None`` if that cannot be told.

        EXAMPLES::

            sage: from sage_motzkin.formulas.weight_input import read_weight
            sage: texts = "(k - 10^9)/(k + 1)", "2^k - k^2 - 7", "[k+1]_q", "factorial(k)"
            sage: [read_weight(text, "up").first_zero() for text in texts]
            [1000000000, 5, +Infinity, None]
        """
        nonzero, sure = nonzero_test(self.ring), True
        exact = self.ring.is_exact()
        for h, value in enumerate(self.head[start:], start):
            if value is not None and not nonzero(value):
                return h
            sure = sure and (exact or value is None or is_surely_nonzero(value))
        start = max(start, len(self.head))
        if (found := self.later.first_zero(start, self.ring)) is not None:
            return found if sure or found is not Infinity else None
        if self.is_list() or self.is_expensive():
            return None
        period = self.period() if self.degree() is None else None
        for h in range(start, start + (period or SCANNED_HEIGHTS)):
            if (value := self.value_or_none(h)) is None:
                return None
            if not nonzero(value):
                return h
        return Infinity if period and sure else None

    def first_pole(self) -> int | PlusInfinity | None:
        """Return the first height above the head that has no value, or ``None`` if unknown."""
        form = self.normal_form()
        if form is None or (poles := form.poles()) is None:
            return None
        return min((h for h in poles if h >= len(self.head)), default=Infinity)

    def telling_heights(self) -> list[int] | None:
        """
        Return heights such that each other one has the sign of a lower one among them.

        The result is ``None`` unless the values are real numbers in normal form.

        EXAMPLES::

            sage: from sage_motzkin.formulas.weight_input import read_weight
            sage: read_weight("601/2 - k", "up").telling_heights()
            [0, 300, 301, 302]
        """
        form = self.without_floats().normal_form()
        if form is None or (points := form.turning_points()) is None:
            return None
        start, m = len(self.head), form.period()
        return sorted({*range(start + m), *points, *(h + m for h in points)})

    # Other weights from this one

    def _changed(self, change: Callable[["HeightFunction"], "HeightFunction"]) -> "HeightFunction":
        """Return ``change`` of this function, remembering that of its original."""
        return change(self).made_from(None if self.original is None else change(self.original))

    def made_from(self, original: "HeightFunction | None") -> "HeightFunction":
        """Return this function with the memory of ``original``, unless nothing was lost."""
        if original is None:
            return self
        if isinstance(self.ring, FLOAT_RINGS):
            ours = self.without_floats()
            with suppress(DoesNotExist):
                if ours.inside(original.ring) == original or original.inside(ours.ring) == ours:
                    return self
        elif self.is_plain() or (self.degree() is None and self.is_proved_in_ring()):
            return self
        return replace(self, original=original)

    def is_proved_in_ring(self) -> bool:
        """Return whether a normal form shows that all the later values lie in the ring."""
        form = self.normal_form()
        return form is not None and form.lies_in(self.ring, len(self.head))

    def without_exceptions(self) -> "HeightFunction":
        """Return the function that follows its formula from height 0 on."""
        return HeightFunction(self.ring, (), self.later)

    def with_numbers(self, ring: Parent, change: Callable[[Any], Any]) -> "HeightFunction":
        """Return the function over ``ring`` with the head and the coefficients changed."""
        head = [x if x is None else change(x) for x in self.head]
        if self.degree() is None:
            return self.of(ring, head, later=self.later)
        return self.of(ring, head, map(change, self.coefficients()))

    def first_original_zero(self, start: int) -> int | PlusInfinity | None:
        """Return the first zero from ``start`` on before a reduction that may fail, if known."""
        return None if self.original is None else self.original.first_zero(start)

    def rounded(self) -> "HeightFunction":
        """Return this function without the memory of its original."""
        return replace(self, original=None)

    def without_floats(self) -> "HeightFunction":
        """Return a function over a floating-point ring as one with its exact values."""
        if not isinstance(self.ring, FLOAT_RINGS):
            return self
        if self.original is not None:
            return self.original
        is_opaque = not (self.is_list() or self.is_decidable())
        f = replace(self, later=Combination(exact, (self.later,))) if is_opaque else self
        return f.with_numbers(exact(self.ring.one()).parent(), exact)

    def inside(self, ring: Parent) -> "HeightFunction":
        """Return this function in a ring that holds its own; a float ring does not round it."""
        if ring is self.ring:
            return self
        result = self.of(ring, self.head, later=self.later)
        if isinstance(ring, FLOAT_RINGS):
            return result.made_from(self.without_floats())
        constants, _, fractions = split_ring(self.ring)
        if (ring.characteristic() and not (constants is ZZ or constants.characteristic())) or (
            ring.characteristic() and fractions
        ):
            return result.made_from(self)
        return result.made_from(self.original if ring.characteristic() else None)

    def _formula_converts_into(self, ring: Parent) -> bool:
        """Return whether exact values may go into ``ring`` without passing through our own."""
        keeps_rationals = self.ring is SR or self.ring.has_coerce_map_from(QQ)
        reduces_further = self.ring.characteristic() and ring.has_coerce_map_from(self.ring)
        return self.is_decidable() and bool(keeps_rationals or reduces_further)

    def converted(self, ring: Parent) -> "HeightFunction":
        """
        Return this function with its values converted into ``ring``.

        EXAMPLES:

        A polynomial may have values in a ring that its coefficients are not in::

            sage: from sage_motzkin.formulas.height_function import HeightFunction
            sage: f = HeightFunction.of(QQ, coefficients=[0, 1/2, 1/2]).converted(GF(2))
            sage: [f.at(k, "up") for k in range(6)]
            [0, 1, 1, 0, 0, 1]
        """
        if ring is self.ring:
            return self
        f, later, start = self, self.later, len(self.head)
        if self.degree() is not None:
            with suppress(DoesNotExist):
                return self.of(ring, self.head, later=later)
            form = self.normal_form()
            f = replace(self, later=NormalValues(form) if form else Combination(ring, (later,)))
            # Later values are integer combinations of these, so they convert if these do.
            for h in range(len(self.coefficients())):
                converted(ring, later(start + h))
        elif self.is_list() or (self.ring.is_exact() and not self.ring.characteristic()):
            for h in range(self.period() or 0):
                converted(ring, later(start + h))
        elif not self._formula_converts_into(ring):
            f = replace(self, later=Combination(ring, (Combination(self.ring, (later,)),)))
        result = f.inside(ring)
        return result.rounded() if isinstance(ring, FLOAT_RINGS) else result

    def reindexed(self, stride: int, shift: int) -> "HeightFunction":
        """Return the function of ``stride * k + shift``, where a negative ``shift`` needs stride 1."""

        def change(f: HeightFunction) -> HeightFunction:
            try:
                later = f.later.reindexed(stride, shift)
            except (OutsideNormalForm, TooLarge):
                later = opaque_reindexed(f.later, stride, shift)
            head = f.head[shift::stride] if shift >= 0 else f.head and [None] * -shift + [*f.head]
            return f.of(f.ring, head, later=later)

        return self._changed(change)

    def shifted(self, j: int) -> "HeightFunction":
        r"""Return the function `k \mapsto f(k + j)`."""
        return self.reindexed(1, j) if j else self

    def delayed(self, first: RingElement) -> "HeightFunction":
        r"""Return the function that is ``first`` at height 0, and `f(k - 1)` above."""
        return self._changed(
            lambda f: f.of(f.ring, [exact(first), *f.head], later=f.later.reindexed(1, -1))
        )

    def with_head(self, first: "HeightFunction") -> "HeightFunction":
        """Return this function with the list ``first``, over the same ring, at its first heights."""
        result = self.of(self.ring, [*first.head, *self.head[len(first.head) :]], later=self.later)
        if isinstance(self.ring, FLOAT_RINGS):
            pair = self.without_floats(), first.without_floats()
            ring = common_ring(f.ring for f in pair)
            return result.made_from(pair[0].inside(ring).with_head(pair[1].inside(ring)))
        if self.original is None:
            return result
        marks = self.of(self.original.ring, (int(bool(x)) for x in first.head))
        return result.made_from(self.original.with_head(marks))  # it serves only to tell true zeros

    def cut(self, height: int) -> "HeightFunction":
        """Return this function below ``height``, and 0 from there on."""
        if self.length() < height:
            return self
        return self._changed(lambda f: f.of(f.ring, f.first_values(height), coefficients=()))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, HeightFunction)
            and self.ring is other.ring
            and len(self.head) == len(other.head)
            and self.later == other.later
            and all(map(_same, self.head, other.head))
            and (bool(self.ring.characteristic()) or self.original == other.original)
        )

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        data = self.head[:20] + self.coefficients()[:20]
        if self.is_decidable() and self.degree() is None:
            data += tuple(map(self.value_or_none, range(3)))
        if self.ring is not SR:  # equal expressions may be written differently
            with suppress(TypeError):  # p-adic numbers have no hash
                return hash((self.ring, len(self.head), data))
        return hash((self.ring, len(self.head), self.degree()))


@dataclass(frozen=True)
class InRing(LaterValues):
    """The later values of ``weight`` after their conversion into its ring, as an operand."""

    weight: HeightFunction

    def __call__(self, height: int) -> RingElement:
        return self.weight(height)

    def reindexed(self, stride: int, shift: int) -> LaterValues:
        return InRing(self.weight.reindexed(stride, shift))

    def text(self, typeset: bool) -> str:
        return self.weight.later.text(typeset)

    def constants(self) -> list[RingElement]:
        return self.weight.later.constants()


def in_smallest_ring(
    head: Sequence[RingElement | None], form: NormalForm | None, names: Sequence[str]
) -> HeightFunction:
    """Return a weight over the first of the usual rings that is proved to hold its values."""
    constants = [x for x in head if x is not None and x.parent() is SR]
    constants += form.constants() if form is not None and form.field() is SR else []
    if constants and in_smallest_field(constants)[0] is SR:
        numbers = not names and all(x.is_numeric() for x in constants)
        ring = common_ring([QQ, *(x.pyobject().parent() for x in constants)]) if numbers else SR
        return HeightFunction.of(ring, head, form=form)
    p = None if form is None else form.polynomial()
    *rings, field = usual_rings(names)
    for ring in rings:
        if form is None or (form.lies_in(ring, len(head)) if p is None else holds(ring, p)):
            with suppress(DoesNotExist):
                return HeightFunction.of(ring, head, form=form)
    return HeightFunction.of(field, head, form=form)


def in_common_ring(functions: Sequence[HeightFunction]) -> list[HeightFunction]:
    """Return ``functions`` over one ring."""
    ring = common_ring(f.ring for f in functions)
    try:
        return [f.inside(ring) for f in functions]
    except DoesNotExist as error:
        raise ValueError(
            f"the weights do not all lie in {ring}: {error}; convert them into one ring first"
        ) from None
