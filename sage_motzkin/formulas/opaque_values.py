"""The later values of a weight that can be evaluated, and about which nothing is decided."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from sage.misc.misc_c import prod
from sage.rings.infinity import PlusInfinity
from sage.rings.integer import Integer
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.rings import common_ring
from sage_motzkin._support.scalars import scalar
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.text.evaluation import value_at
from sage_motzkin.formulas.text.notation import Program
from sage_motzkin.formulas.text.symbolic_conversion import program_expression

#: A function of the height that also has the method ``reindexed``.
Source: TypeAlias = Any


@dataclass(frozen=True)
class UserFunction:
    """A Python function, at ``stride * k + shift``; ``caller`` is what is really called."""

    function: Callable[[Any], Any]
    caller: Callable[[Any], Any] = field(compare=False)
    stride: int = 1
    shift: int = 0

    def __call__(self, height: int) -> RingElement:
        return scalar(self.caller(Integer(self.stride * height + self.shift)), "the value")

    def reindexed(self, stride: int, shift: int) -> "UserFunction":
        """Return the function of ``stride * k + shift``."""
        return replace(self, stride=self.stride * stride, shift=self.shift + self.stride * shift)


@dataclass(frozen=True)
class Computed:
    """Entry ``k + shift`` of a list of ``length`` that ``owner`` computes; too dear to be scanned."""

    owner: Any
    which: int
    shift: int
    length: int | PlusInfinity

    def __call__(self, height: int) -> RingElement:
        return self.owner.coefficient(self.which, height + self.shift)

    def reindexed(self, stride: int, shift: int) -> Source:
        """Return the function of ``stride * k + shift``."""
        if stride != 1:
            return UserFunction(self, lambda h: self(int(h)), stride, shift)
        return replace(self, shift=self.shift + shift, length=self.length - shift)


@dataclass(frozen=True, eq=False)
class Written:
    """
    A formula outside the normal form, at ``stride * k + shift``.

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.notation import parse
        sage: from sage_motzkin.formulas.opaque_values import Written
        sage: f = Written(parse("factorial(k)")).reindexed(1, 2)
        sage: f(3), f.expression(), f == Written(factorial(var("k") + 2))
        (120, factorial(k + 2), True)
    """

    body: Program | Expression
    stride: int = 1
    shift: int = 0

    def __call__(self, height: int) -> RingElement:
        index = self.stride * height + self.shift
        if isinstance(self.body, Program):
            return value_at(self.body, index)
        number = self.body.subs({SR.var("k"): index})
        return scalar(number.pyobject() if number.is_numeric() else number, "the value")

    def reindexed(self, stride: int, shift: int) -> "Written":
        """Return the function of ``stride * k + shift``."""
        return Written(self.body, self.stride * stride, self.shift + self.stride * shift)

    def expression(self) -> Expression:
        """Return the formula as a symbolic expression in `k`."""
        if isinstance(self.body, Program):
            return program_expression(self.body, self.stride, self.shift)
        k = SR.var("k")
        return self.body.subs({k: self.stride * k + self.shift})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Written) and repr(self.expression()) == repr(other.expression())

    def __hash__(self) -> int:
        return 0


@dataclass(frozen=True)
class Combination:
    """The result of ``operation`` on the values of some functions."""

    operation: Callable[..., RingElement]
    operands: tuple[Source, ...]

    def __call__(self, height: int) -> RingElement:
        return self.operation(*(f(height) for f in self.operands))

    def reindexed(self, stride: int, shift: int) -> "Combination":
        """Return the function of ``stride * k + shift``."""
        return Combination(self.operation, tuple(f.reindexed(stride, shift) for f in self.operands))


@dataclass(frozen=True, eq=False)
class Product:
    """The normal form ``scale``, or 1 if that is ``None``, times powers of functions."""

    scale: NormalForm | None
    factors: tuple[tuple[Source, int], ...]

    @staticmethod
    def of(scale: NormalForm | None, factors: Iterable[tuple[Source, int]]) -> Source:
        """Return the product with equal functions collected, or its only factor."""
        sources: list[Source] = []
        exponents: list[int] = []
        for source, exponent in factors:
            if source not in sources:
                sources.append(source)
                exponents.append(0)
            exponents[sources.index(source)] += exponent
        kept = tuple(pair for pair in zip(sources, exponents) if pair[1])
        if not kept or (scale is not None and not any(piece.top for piece in scale.pieces)):
            return scale or NormalForm.of_polynomial([1])
        if scale is not None and scale.polynomial() == 1:
            scale = None
        return kept[0][0] if scale is None and kept == ((kept[0][0], 1),) else Product(scale, kept)

    def __call__(self, height: int) -> RingElement:
        pairs = [*self.factors, *([] if self.scale is None else [(self.scale, 1)])]
        values = [source(height) for source, _ in pairs]
        ring = common_ring(x.parent() for x in values)
        top, bottom = (
            prod(
                (ring(x) ** abs(e) for x, (_, e) in zip(values, pairs) if e * side > 0), ring.one()
            )
            for side in (1, -1)
        )
        if not nonzero_test(ring)(bottom):
            raise ZeroDivisionError("its formula divides by zero")
        return top if bottom.is_one() else top / bottom

    def reindexed(self, stride: int, shift: int) -> "Product":
        """Return the function of ``stride * k + shift``."""
        scale = None if self.scale is None else self.scale.reindexed(stride, shift)
        return Product(scale, tuple((f.reindexed(stride, shift), e) for f, e in self.factors))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Product)
            and self.scale == other.scale
            and len(self.factors) == len(other.factors)
            and all(factor in other.factors for factor in self.factors)
        )

    def __hash__(self) -> int:
        return 0


def sources(tail: Source) -> Iterator[Source]:
    """Yield ``tail`` and all the functions from which it is made."""
    waiting = [tail]
    while waiting:
        yield (found := waiting.pop())
        if isinstance(found, Product):
            waiting += [f for f, _ in found.factors] + [found.scale] * (found.scale is not None)
        elif isinstance(found, Combination):
            waiting += found.operands
