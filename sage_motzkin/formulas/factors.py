"""The parts of a weight that are not polynomial in the height."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.scalars import scalar
from sage_motzkin.formulas.parser import Formula


@dataclass(frozen=True, eq=False)
class SymbolicFormula:
    """
    A symbolic expression as a function of ``variable``; numerical values come out as numbers.

    EXAMPLES::

        sage: from sage_motzkin.formulas.factors import SymbolicFormula
        sage: SymbolicFormula(factorial(x), x)(4).parent()
        Integer Ring
    """

    body: Expression
    variable: Expression

    def __call__(self, height: Integer) -> RingElement:
        value = self.expression(height)
        return value.pyobject() if value.is_numeric() else value

    def expression(self, height: Any) -> Expression:
        """Return the symbolic value at ``height``."""
        return self.body.subs({self.variable: height})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SymbolicFormula) and bool(
            self.body.is_trivially_equal(other.expression(self.variable))
        )

    def __hash__(self) -> int:
        return hash(self.expression(SR.var("k")))


@dataclass(frozen=True)
class Factor:
    """
    The function ``source(k + shift)^exponent``, with the source converted through ``rings``.

    EXAMPLES::

        sage: from sage_motzkin.formulas.factors import Factor
        sage: f = Factor(fibonacci, shift=2, rings=(GF(5),))
        sage: f.text(), f.base(4)
        ('fibonacci(k + 2)', 3)
    """

    source: Callable[[Integer], Any]
    shift: int = 0
    exponent: int = 1
    rings: tuple[Parent, ...] = ()

    def base(self, height: int) -> RingElement:
        """Return the value at ``height``, before the exponent is applied."""
        value = scalar(self.source(Integer(height + self.shift)), "the value")
        for ring in self.rings:
            value = ring(value)
        return value

    def text(self, typeset: bool = False) -> str:
        """Return the factor as text or LaTeX, leaving out the sign of the exponent."""
        show: Callable[[Any], str] = latex if typeset else repr
        height = SR.var("k") + self.shift
        if isinstance(self.source, (Formula, SymbolicFormula)):
            body = show(self.source.expression(height))
        elif isinstance(self.source, Polynomial):
            body = show(self.source(self.source.parent().gen() + self.shift))
        else:
            name = getattr(self.source, "__name__", None) or repr(self.source)
            name = name if name.isidentifier() else "f"
            if typeset:
                name = r"\operatorname{" + name.replace("_", r"\_") + "}"
            body = f"{name}({show(height)})"
        power = abs(self.exponent)
        if power == 1:
            return str(body)
        return f"({body})^{{{power}}}" if typeset else f"({body})^{power}"


def merged(factors: Iterable[Factor]) -> tuple[Factor, ...]:
    """
    Return the same product with equal bases collected.

    EXAMPLES::

        sage: from sage_motzkin.formulas.factors import Factor, merged
        sage: merged([Factor(factorial), Factor(factorial, exponent=-1)])
        ()
    """
    bases: list[Factor] = []
    exponents: list[int] = []
    for factor in factors:
        base = replace(factor, exponent=1)
        if base not in bases:
            bases.append(base)
            exponents.append(0)
        exponents[bases.index(base)] += factor.exponent
    return tuple(replace(base, exponent=e) for base, e in zip(bases, exponents) if e)
