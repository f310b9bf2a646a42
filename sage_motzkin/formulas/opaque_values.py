"""The later values of a weight that can be evaluated, and about which nothing is decided."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from operator import add, mul, truediv
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer import Integer
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.rings import CONVERSION_ERRORS, common_ring, converted
from sage_motzkin._support.scalars import scalar
from sage_motzkin.formulas.later_values import LaterValues, NormalValues, shown
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.text.evaluation import value_at
from sage_motzkin.formulas.text.notation import Program
from sage_motzkin.formulas.text.shortest_expression import form_expression
from sage_motzkin.formulas.text.symbolic_conversion import program_expression

#: Functions with their exponents.
Factors = Iterable[tuple[LaterValues, int]]


def _grouped(text: str) -> str:
    """Return ``text`` in parentheses, unless it is one name, number or call."""
    return text if re.fullmatch(r"\w+(\([^()]*\))?", text) else f"({text})"


def _call_text(name: str, stride: int, shift: int, typeset: bool) -> str:
    """Return the text of the function ``name`` at ``stride * k + shift``."""
    name = r"\operatorname{" + name.replace("_", r"\_") + "}" if typeset else name
    return f"{name}({shown(stride * SR.var('k') + shift, typeset)})"


@dataclass(frozen=True)
class UserFunction(LaterValues):
    """A Python function, at ``stride * k + shift``; ``caller`` is what is really called."""

    function: Callable[[Any], Any]
    caller: Callable[[Any], Any] = field(compare=False)
    stride: int = 1
    shift: int = 0

    def __call__(self, height: int) -> RingElement:
        try:
            return scalar(self.caller(Integer(self.stride * height + self.shift)), "the value")
        except ValueError as error:  # the user's function fails, or returns no finite value
            raise DoesNotExist(str(error)) from error

    def reindexed(self, stride: int, shift: int) -> LaterValues:
        return replace(self, stride=self.stride * stride, shift=self.shift + self.stride * shift)

    def text(self, typeset: bool) -> str:
        name = getattr(self.function, "__name__", None) or repr(self.function)
        return _call_text(name if name.isidentifier() else "f", self.stride, self.shift, typeset)

    def constants(self) -> list[RingElement]:
        samples = []
        for height in range(3):
            with suppress(*CONVERSION_ERRORS, LookupError):
                samples.append(self(height))
        return samples


def opaque_reindexed(values: LaterValues, stride: int, shift: int) -> LaterValues:
    """Return any values at ``stride * k + shift``, with nothing known about them."""
    return UserFunction(values, lambda h: values(int(h)), stride, shift)


@dataclass(frozen=True)
class Computed(LaterValues):
    """Level ``k + shift``, or the coupling above it, as ``owner`` computes it from moments."""

    owner: Any
    is_coupling: bool
    shift: int = 0
    length: int | PlusInfinity = field(default_factory=lambda: Infinity)

    def __call__(self, height: int) -> RingElement:
        return self.owner.coefficient(self.is_coupling, height + self.shift)

    def reindexed(self, stride: int, shift: int) -> LaterValues:
        if stride != 1:
            return opaque_reindexed(self, stride, shift)
        return replace(self, shift=self.shift + shift, length=self.length - shift)

    def text(self, typeset: bool) -> str:
        name, first = ("coupling", 1) if self.is_coupling else ("level", 0)
        return _call_text(name, 1, self.shift + first, typeset)

    def is_expensive(self) -> bool:
        return True


@dataclass(frozen=True, eq=False)
class Written(LaterValues):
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
        try:
            number = self.body.subs({SR.var("k"): index})
            return scalar(number.pyobject() if number.is_numeric() else number, "the value")
        except ValueError as error:  # the user's expression has no finite value
            raise DoesNotExist(str(error)) from error

    def reindexed(self, stride: int, shift: int) -> LaterValues:
        return Written(self.body, self.stride * stride, self.shift + self.stride * shift)

    @isolation()
    def expression(self) -> Expression:
        if isinstance(self.body, Program):
            return program_expression(self.body, self.stride, self.shift)
        k = SR.var("k")
        return self.body.subs({k: self.stride * k + self.shift})

    def constants(self) -> list[RingElement]:
        return [self.expression()]

    @isolation()
    def with_values(self, values: dict[str, RingElement]) -> str | Expression | None:
        expression = self.expression()
        powers = (x.operands() for x in expression.find(SR.wild(0) ** SR.wild(1)))
        divisors = (base for base, e in powers if e.is_numeric() and e < 0)
        if any(str(v) in values for base in divisors for v in base.variables()):
            return None  # a divisor may vanish, and then the limit is wanted
        result = expression.subs({SR.var(name): symbolic(x) for name, x in values.items()})
        return repr(result) if isinstance(self.body, Program) else result

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Written) and repr(self.expression()) == repr(other.expression())


@dataclass(frozen=True)
class Combination(LaterValues):
    """An arithmetic ``operation`` on two functions, or a conversion or substitution of one."""

    operation: Callable[..., RingElement]
    operands: tuple[LaterValues, ...]

    def __call__(self, height: int) -> RingElement:
        values = [f(height) for f in self.operands]
        if isinstance(self.operation, Parent):
            return converted(self.operation, *values)
        return self.operation(*values)

    def reindexed(self, stride: int, shift: int) -> LaterValues:
        return Combination(self.operation, tuple(f.reindexed(stride, shift) for f in self.operands))

    def text(self, typeset: bool) -> str:
        parts = [f.text(typeset) for f in self.operands]
        if len(parts) == 2:
            sign = {add: " + ", mul: " " if typeset else "*", truediv: "/"}[self.operation]
            return sign.join(parts if self.operation is add else map(_grouped, parts))
        values = getattr(self.operation, "assignments", None)
        at = r" \text{ at } " if typeset else " at "
        return parts[0] if values is None else f"({parts[0]}{at}{values})"

    def constants(self) -> list[RingElement]:
        return [x for f in self.operands for x in f.constants()]

    def is_expensive(self) -> bool:
        return any(f.is_expensive() for f in self.operands)


@dataclass(frozen=True, eq=False)
class Product(LaterValues):
    """The normal form ``scale``, or 1 if that is ``None``, times ``powers`` of functions."""

    scale: NormalForm | None
    powers: tuple[tuple[LaterValues, int], ...]

    @staticmethod
    def of(scale: NormalForm | None, powers: Factors) -> LaterValues:
        """Return the product with equal functions collected, or its only factor."""
        functions, exponents = list[LaterValues](), list[int]()  # a function may have no hash
        for function, exponent in powers:
            if function not in functions:
                functions.append(function)
                exponents.append(0)
            exponents[functions.index(function)] += exponent
        kept = tuple(pair for pair in zip(functions, exponents) if pair[1])
        if not kept or (scale is not None and scale.polynomial() == 0):
            return NormalValues(scale or NormalForm.of_polynomial([1]))
        if scale is not None and scale.polynomial() == 1:
            scale = None
        return kept[0][0] if scale is None and kept == ((kept[0][0], 1),) else Product(scale, kept)

    def _all_powers(self) -> list[tuple[LaterValues, int]]:
        return [*self.powers, *([] if self.scale is None else [(NormalValues(self.scale), 1)])]

    def __call__(self, height: int) -> RingElement:
        values = [(function(height), e) for function, e in self._all_powers()]
        ring = common_ring(x.parent() for x, _ in values)
        top = prod((ring(x) ** e for x, e in values if e > 0), ring.one())
        bottom = prod((ring(x) ** -e for x, e in values if e < 0), ring.one())
        if not nonzero_test(ring)(bottom):
            raise ZeroDivisionError("its formula divides by zero")
        return top if bottom.is_one() else top / bottom

    def reindexed(self, stride: int, shift: int) -> LaterValues:
        scale = None if self.scale is None else self.scale.reindexed(stride, shift)
        return Product(scale, tuple((f.reindexed(stride, shift), e) for f, e in self.powers))

    def text(self, typeset: bool) -> str:
        scale = SR.one() if self.scale is None else form_expression(self.scale)
        written = [x**e for f, e in self.powers if (x := f.expression()) is not None]
        if len(written) == len(self.powers):
            return shown(scale * prod(written), typeset)
        above, below = list[str](), list[str]()
        if self.scale is not None:
            inverse = scale if self.scale.has_zero_class() else form_expression(~self.scale)
            side, shorter = (
                (below, inverse) if len(repr(inverse)) < len(repr(scale)) else (above, scale)
            )
            side.append(shown(shorter, typeset))
        for function, e in self.powers:
            body = function.text(typeset)
            power = f"({body})^{{{abs(e)}}}" if typeset else f"({body})^{abs(e)}"
            (below if e < 0 else above).append(body if abs(e) == 1 else power)
        above = above or ["1"]
        if not typeset:
            return "/".join(["*".join(map(_grouped, above)), *map(_grouped, below)])
        top, bottom = (x[0] if len(x) == 1 else " ".join(map(_grouped, x)) for x in (above, below))
        return rf"\frac{{{top}}}{{{bottom}}}" if below else top

    def factors(self) -> tuple[NormalForm | None, list[tuple[LaterValues, int]]]:
        return self.scale, [*self.powers]

    def constants(self) -> list[RingElement]:
        return [x for f, _ in self._all_powers() for x in f.constants()]

    def is_expensive(self) -> bool:
        return any(f.is_expensive() for f, _ in self.powers)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Product)
            and self.scale == other.scale
            and len(self.powers) == len(other.powers)
            and all(power in other.powers for power in self.powers)
        )
