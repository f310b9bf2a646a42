"""Names for the kinds of values that users give, for annotations."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from sage.rings.complex_arb import ComplexBall
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBall
from sage.structure.element import RingElement

#: A constant: an element of a ring, a number of Python, or its text.
Scalar: TypeAlias = RingElement | int | float | complex | Fraction | str
#: A weight or a rate: a constant or a formula, its first values, or a function of the height.
WeightLike: TypeAlias = Scalar | Sequence[Scalar] | Callable[[Integer], Scalar]
#: The terms of a sequence: listed, by index, or as a series.
TermsLike: TypeAlias = Iterable[Scalar] | Mapping[int, Scalar] | RingElement
#: A path: its word in U, H and D, its steps, or a member of a set of paths.
StepsLike: TypeAlias = str | Iterable[int | Integer]
#: One time, or several.
Times: TypeAlias = Scalar | Iterable[Scalar]
#: Where a process starts: a state, or the chances of the states.
StartLike: TypeAlias = int | Integer | Mapping[int, Scalar] | Sequence[Scalar]
Ball: TypeAlias = RealBall | ComplexBall
#: What ``__reduce__`` returns: a callable, its arguments, and perhaps a state.
Reduction: TypeAlias = tuple[Any, ...]
