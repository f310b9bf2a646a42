"""One weight as a function of the height, and the questions that it answers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, count, islice, repeat
from operator import is_

from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import identical, is_surely_nonzero, nonzero_test
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.rings import CONVERSION_ERRORS, FLOAT_RINGS, common_ring, split_ring
from sage_motzkin._support.scalars import exact
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.sizes import TooLarge, check_head
from sage_motzkin.formulas.normal.value_runs import form_run
from sage_motzkin.formulas.opaque_values import Combination, Computed, Source, UserFunction, sources
from sage_motzkin.formulas.polynomial_values import PolynomialTail, polynomial_run

#: How far a zero is looked for in a weight about which nothing can be decided.
SCANNED_HEIGHTS = 200
#: How errors name the step whose weight is wanted at a height.
STEPS = {
    "up": "the up step leaving height",
    "level": "the level step at height",
    "down": "the down step arriving at height",
}


@dataclass(frozen=True, eq=False)
class HeightFunction:
    """
    A function from heights to ``ring``. Make instances with :meth:`of`.

    The first values are listed in ``head``, with ``None`` for a pole. The later ones come
    from the tail: a polynomial over the ring, a normal form, something opaque, or ``None``
    for a list that ends. Any tail but a polynomial is evaluated exactly and then converted.

    EXAMPLES::

        sage: from sage_motzkin.formulas.height_function import HeightFunction
        sage: f = HeightFunction.of(ZZ, head=[7, 3], coefficients=[1, 2, 0])
        sage: f.head, f.polynomial(), [f.at(k, "up") for k in range(4)]
        ((7,), 2*k + 1, [7, 3, 5, 7])
    """

    ring: Parent
    head: tuple[RingElement | None, ...]
    tail: Source
    #: The function before its conversion, if that rounded it or may fail at some height.
    source: "HeightFunction | None" = None

    @staticmethod
    def of(
        ring: Parent,
        head: Iterable[RingElement] = (),
        coefficients: Iterable[RingElement] | None = None,
        tail: Source = None,
    ) -> "HeightFunction":
        """Return the function with this head, and after it a polynomial or another tail."""
        first = [None if x is None else ring(x) for x in head]
        if ring is SR:
            first = [x if x is None else tidy(x) for x in first]
        if coefficients is not None:
            tail = PolynomialTail.of(ring, coefficients)
        elif isinstance(tail, PolynomialTail) and tail.ring is not ring:
            tail = PolynomialTail.of(ring, tail.coefficients)
        elif isinstance(tail, NormalForm) and (p := tail.polynomial()) is not None:
            with suppress(*CONVERSION_ERRORS):  # k(k+1)/2 has integer values all the same
                tail = PolynomialTail.of(ring, p.list())
        later = HeightFunction(ring, (), tail)
        while first and later.is_decidable():
            last, value = first[-1], later.value_or_none(len(first) - 1)
            if not (last is value if last is None or value is None else identical(last, value)):
                break
            first.pop()
        return HeightFunction(ring, tuple(first), tail) if first else later

    # What kind of weight it is

    def length(self) -> int | PlusInfinity:
        """Return the number of heights in a list, and infinity for anything else."""
        if isinstance(self.tail, Computed):
            return self.tail.length
        return len(self.head) if self.tail is None else Infinity

    def is_list(self) -> bool:
        """Return whether the values end."""
        return self.tail is None

    def exceptions(self) -> int:
        """Return the number of first heights that break the formula; a list has none."""
        return 0 if self.tail is None else len(self.head)

    def is_decidable(self) -> bool:
        """Return whether the later values are a polynomial or in normal form."""
        return isinstance(self.tail, (PolynomialTail, NormalForm))

    def is_plain(self) -> bool:
        """Return whether a list, or a polynomial and first values, say all about the weight."""
        return (
            (self.tail is None or isinstance(self.tail, PolynomialTail))
            and self.source is None
            and all(x is not None for x in self.head)
        )

    def is_partial(self) -> bool:
        """Return whether this is a reduction of values of which some may have no residue."""
        return self.source is not None and bool(self.ring.characteristic())

    def degree(self) -> int | None:
        """Return the degree above the head (0 for zero), or ``None`` if that is no polynomial."""
        if not isinstance(self.tail, PolynomialTail):
            return None
        return max(len(self.tail.coefficients) - 1, 0)

    def coefficients(self) -> tuple[RingElement, ...]:
        """Return the coefficients of a weight that has a degree; zero has one too."""
        return self.tail.coefficients or (self.ring.zero(),)

    def polynomial(self) -> Polynomial:
        """Return the polynomial of a weight that has a degree."""
        return self.tail.polynomial()

    def normal_form(self) -> NormalForm | None:
        """Return the later values over a field of characteristic zero, if they have that form."""
        if isinstance(self.tail, PolynomialTail):
            with suppress(OutsideNormalForm):
                return NormalForm.of_polynomial(self.coefficients())
        return self.tail if isinstance(self.tail, NormalForm) else None

    def period(self) -> int | None:
        """Return a period of the later values, or ``None`` if none is known."""
        if isinstance(self.tail, NormalForm):
            return self.tail.period() if self.tail.is_periodic() else None
        if self.degree() == 0:
            return 1
        return None if self.degree() is None else int(self.ring.characteristic()) or None

    # Values

    def __call__(self, height: int) -> RingElement:
        if height < len(self.head):
            if (value := self.head[height]) is None:
                raise ZeroDivisionError("its formula divides by zero")
            return value
        if self.tail is None:
            ends = f"ends at height {len(self.head) - 1}" if self.head else "is empty"
            raise ValueError(f"the list {ends}; give a longer list or a formula in k")
        value = self.tail(height)
        home = value.parent()
        if home is self.ring:
            return tidy(value)
        faithful = not home.characteristic() and (home.is_exact() or self.is_decidable())
        if faithful or self.ring.has_coerce_map_from(home):  # so nothing is guessed or lifted
            with suppress(*CONVERSION_ERRORS):
                return tidy(self.ring(tidy(value)))
        if faithful and self.ring.characteristic():
            raise ValueError(
                f"the value {value} has no residue in {self.ring}; "
                "choose a modulus prime to the denominators"
            )
        raise ValueError(
            f"the value {value} is not in {self.ring}, the ring of the first values; "
            "name a larger ring with change_ring()"
        )

    def at(self, height: int, step: str) -> RingElement:
        """Return the value at ``height``; errors speak of the weight ``step``."""
        try:
            return self(height)
        except (*CONVERSION_ERRORS, LookupError) as error:
            raise ValueError(f"no weight for {STEPS[step]} {height}: {error}") from error

    def value_or_none(self, height: int) -> RingElement | None:
        """Return the value at ``height``, if there is one."""
        try:
            return self(height)
        except (*CONVERSION_ERRORS, LookupError):
            return None

    def first_values(self, stop: int) -> list[RingElement | None]:
        """Return the values below ``stop`` as a head."""
        check_head(stop)
        if self.tail is not None and self.is_decidable():
            with suppress(ValueError):
                return [*islice(self.values(0, "level"), stop)]
        return [*map(self.value_or_none, range(stop))]

    def values(self, first: int, step: str) -> Iterator[RingElement]:
        """Return the values from height ``first`` upward, each computed when it is read."""
        slowly, start, tail = partial(self.at, step=step), max(first, len(self.head)), self.tail
        if isinstance(tail, PolynomialTail) and self.ring.is_exact():
            run = polynomial_run(lambda h: tail(start + h), max(len(tail.coefficients) - 1, 0))
        elif isinstance(tail, NormalForm):
            run = form_run(tail, self.ring, start, slowly)
        else:
            run = map(slowly, count(start))
        if first == start:
            return run
        listed = self.head[first:]
        whole = not any(map(is_, listed, repeat(None)))
        return chain(listed if whole else map(slowly, range(first, start)), run)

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
        start, found = max(start, len(self.head)), None
        modular = bool(self.ring.characteristic())
        if isinstance(self.tail, PolynomialTail) or (self.is_decidable() and not modular):
            found = self.tail.first_zero(start)
        elif self.tail is None or any(isinstance(f, Computed) for f in sources(self.tail)):
            return None
        if found is not None:
            return found if sure or found is not Infinity else None
        period = self.period() if isinstance(self.tail, NormalForm) else None
        for h in range(start, start + (period or SCANNED_HEIGHTS)):
            if (value := self.value_or_none(h)) is None:
                return None
            if not nonzero(value):
                return h
        return Infinity if period and sure else None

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
        """Return ``change`` of this function, remembering that of its source."""
        return change(self).made_from(None if self.source is None else change(self.source))

    def made_from(self, source: "HeightFunction | None") -> "HeightFunction":
        """Return this function with the memory of ``source``, unless nothing was lost."""
        if source is None:
            return self
        if isinstance(self.ring, FLOAT_RINGS):
            ours = self.without_floats()
            with suppress(*CONVERSION_ERRORS):
                if ours.inside(source.ring) == source or source.inside(ours.ring) == ours:
                    return self
        elif self.is_plain() or (
            isinstance(self.tail, NormalForm) and self.tail.lies_in(self.ring, len(self.head))
        ):
            return self
        return replace(self, source=source)

    def rounded(self) -> "HeightFunction":
        """Return this function without the memory of its source."""
        return replace(self, source=None)

    def without_floats(self) -> "HeightFunction":
        """Return a function over a floating-point ring as one with its exact values."""
        if not isinstance(self.ring, FLOAT_RINGS):
            return self
        if self.source is not None:
            return self.source
        ring, tail = exact(self.ring.one()).parent(), self.tail
        if isinstance(tail, PolynomialTail):
            tail = PolynomialTail.of(ring, map(exact, tail.coefficients))
        elif tail is not None and not self.is_decidable():
            tail = Combination(exact, (tail,))
        return self.of(ring, (x if x is None else exact(x) for x in self.head), tail=tail)

    def inside(self, ring: Parent) -> "HeightFunction":
        """Return this function in a ring that holds its own; a float ring does not round it."""
        if ring is self.ring:
            return self
        result = self.of(ring, self.head, tail=self.tail)
        if isinstance(ring, FLOAT_RINGS):
            return result.made_from(self.without_floats())
        constants, _, fractions = split_ring(self.ring)
        if (ring.characteristic() and not (constants is ZZ or constants.characteristic())) or (
            ring.characteristic() and fractions
        ):
            return result.made_from(self)
        return result.made_from(self.source if ring.characteristic() else None)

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
        f, tail = self, self.tail
        if isinstance(tail, PolynomialTail):
            try:
                return self.of(ring, self.head, tail=tail)
            except CONVERSION_ERRORS:
                f = replace(self, tail=self.normal_form() or Combination(ring, (tail,)))
                # Later values are integer combinations of these, so they convert if these do.
                for h in range(len(tail.coefficients)):
                    ring(tail(len(self.head) + h))
        elif tail is not None and (self.ring.characteristic() or not self.ring.is_exact()):
            if not (self.is_decidable() and (self.ring is SR or self.ring.has_coerce_map_from(QQ))):
                lowers = self.ring.characteristic() and ring.has_coerce_map_from(self.ring)
                through = Combination(ring, (Combination(self.ring, (tail,)),))
                f = self if lowers and self.is_decidable() else replace(self, tail=through)
        elif self.period():
            for h in range(self.period() or 0):
                ring(tail(len(self.head) + h))
        result = f.inside(ring)
        return result.rounded() if isinstance(ring, FLOAT_RINGS) else result

    def reindexed(self, stride: int, shift: int) -> "HeightFunction":
        """Return the function of ``stride * k + shift``, where a negative ``shift`` needs stride 1."""

        def change(f: HeightFunction) -> HeightFunction:
            try:
                tail = f.tail and f.tail.reindexed(stride, shift)
            except (OutsideNormalForm, TooLarge):
                tail = UserFunction(f.tail, lambda h: f.tail(int(h)), stride, shift)
            head = f.head[shift::stride] if shift >= 0 else f.head and [None] * -shift + [*f.head]
            return f.of(f.ring, head, tail=tail)

        return self._changed(change)

    def shifted(self, j: int) -> "HeightFunction":
        r"""Return the function `k \mapsto f(k + j)`."""
        return self.reindexed(1, j) if j else self

    def delayed(self, first: RingElement) -> "HeightFunction":
        r"""Return the function that is ``first`` at height 0, and `f(k - 1)` above."""
        return self._changed(
            lambda f: f.of(f.ring, [exact(first), *f.head], tail=f.tail and f.tail.reindexed(1, -1))
        )

    def with_head(self, first: "HeightFunction") -> "HeightFunction":
        """Return this function with the list ``first``, over the same ring, at its first heights."""
        result = self.of(self.ring, [*first.head, *self.head[len(first.head) :]], tail=self.tail)
        if isinstance(self.ring, FLOAT_RINGS):
            pair = self.without_floats(), first.without_floats()
            ring = common_ring(f.ring for f in pair)
            return result.made_from(pair[0].inside(ring).with_head(pair[1].inside(ring)))
        if self.source is None:
            return result
        marks = self.of(self.source.ring, (int(bool(x)) for x in first.head))
        return result.made_from(self.source.with_head(marks))  # it serves only to tell true zeros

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
            and self.tail == other.tail
            and all(
                a is b if a is None or b is None else identical(a, b)
                for a, b in zip(self.head, other.head)
            )
            and (bool(self.ring.characteristic()) or self.source == other.source)
        )

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        data = self.head[:20]
        if isinstance(self.tail, PolynomialTail):
            data += self.tail.coefficients[:20]
        elif isinstance(self.tail, NormalForm):
            data += tuple(map(self.value_or_none, range(3)))
        if self.ring is not SR:  # equal expressions may be written differently
            with suppress(TypeError):  # p-adic numbers have no hash
                return hash((self.ring, len(self.head), data))
        return hash((self.ring, len(self.head), self.degree()))


def in_common_ring(functions: Sequence[HeightFunction]) -> list[HeightFunction]:
    """Return ``functions`` over one ring."""
    ring = common_ring(f.ring for f in functions)
    try:
        return [f.inside(ring) for f in functions]
    except CONVERSION_ERRORS as error:
        raise ValueError(
            f"the weights do not all lie in {ring}: {error}; convert them into one ring first"
        ) from None
