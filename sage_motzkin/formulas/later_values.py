"""
The values of a weight above its head: one interface, and the kind that is in normal form

The other kinds are in ``polynomial_values`` and ``opaque_values``. A kind must give its values,
follow a change of the index and print. All that it does not override counts as unknown.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

from sage.misc.latex import latex
from sage.rings.infinity import Infinity, PlusInfinity
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent

from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.value_runs import form_run
from sage_motzkin.formulas.text.shortest_expression import form_expression

#: The function that gives one value of a weight, or says why there is none.
ValueAt = Callable[[int], RingElement]


def shown(value: object, typeset: bool) -> str:
    """Return the text or the LaTeX of a value, where ``None`` is a pole."""
    if value is None:
        return r"\infty" if typeset else "1/0"
    return str(latex(value)) if typeset else repr(value)


class LaterValues(ABC):
    """A function of the height, whose values need not lie in the ring of the weight."""

    #: Whether questions about all heights can be decided.
    is_decidable = False
    #: The number of heights that have a value.
    length: int | PlusInfinity = Infinity

    @abstractmethod
    def __call__(self, height: int) -> RingElement:
        """Return the value at a height."""

    @abstractmethod
    def reindexed(self, stride: int, shift: int) -> "LaterValues":
        """Return the function of ``stride * k + shift``."""

    def text(self, typeset: bool) -> str:
        """Return the formula as text or LaTeX; a kind with no expression must override this."""
        return shown(self.expression(), typeset)

    def expression(self) -> Expression | None:
        """Return the formula as a symbolic expression in `k`, if there is one."""
        return None

    def normal_form(self) -> NormalForm | None:
        """Return the normal form, if there is one."""
        return None

    def polynomial_coefficients(self) -> tuple[RingElement, ...] | None:
        """Return the coefficients, if this is a polynomial over the ring of the weight."""
        return None

    def factors(self) -> tuple[NormalForm | None, list[tuple["LaterValues", int]]]:
        """Return the function as a normal form, where ``None`` is 1, times powers of others."""
        form = self.normal_form()
        return (None, [(self, 1)]) if form is None else (form, [])

    def constants(self) -> list[RingElement]:
        """Return values in which all the parameters appear."""
        return []

    def with_values(self, values: dict[str, RingElement]) -> str | Expression | None:
        """Return the written formula with ``values`` for parameters, if that gives the limit."""
        return None

    def is_expensive(self) -> bool:
        """Return whether the values take so long that none is computed unasked."""
        return False

    def first_zero(self, start: int, ring: Parent) -> int | PlusInfinity | None:
        """Return the first zero in ``ring`` from ``start`` on, or ``None`` if it is not known."""
        return None

    def run(self, start: int, ring: Parent, value_at: ValueAt) -> Iterator[RingElement]:
        """Return the values in ``ring`` from ``start`` on, faster than ``value_at`` if it can."""
        return map(value_at, count(start))


@dataclass(frozen=True)
class NormalValues(LaterValues):
    """A normal form, over a field of characteristic zero whatever the ring of the weight is."""

    form: NormalForm
    is_decidable = True

    def __call__(self, height: int) -> RingElement:
        return self.form(height)

    def reindexed(self, stride: int, shift: int) -> LaterValues:
        return NormalValues(self.form.reindexed(stride, shift))

    def text(self, typeset: bool) -> str:
        polynomial = self.form.polynomial()
        return shown(form_expression(self.form) if polynomial is None else polynomial, typeset)

    def normal_form(self) -> NormalForm:
        return self.form

    def constants(self) -> list[RingElement]:
        return self.form.constants()

    def first_zero(self, start: int, ring: Parent) -> int | PlusInfinity | None:
        # A residue may be zero where the value is not.
        return None if ring.characteristic() else self.form.first_zero(start)

    def run(self, start: int, ring: Parent, value_at: ValueAt) -> Iterator[RingElement]:
        return form_run(self.form, ring, start, value_at)


@dataclass(frozen=True)
class EndOfList(LaterValues):
    """What follows a list."""

    def __call__(self, height: int) -> RingElement:
        raise LookupError("the list ends")

    def reindexed(self, stride: int, shift: int) -> LaterValues:
        return self


END_OF_LIST = EndOfList()
