"""
Pickles that name nothing but the public interface

A pickle made with these helpers is a list of public calls. It mentions no
module of the package, so files that users saved survive any move of the code.
"""

import pkgutil
from dataclasses import dataclass
from importlib import import_module
from operator import methodcaller
from typing import Any

from sage.structure.sage_object import SageObject

from sage_motzkin._support.aliases import Reduction


@dataclass(frozen=True)
class Public:
    """
    A stand-in for ``sage_motzkin.<name>`` that unpickles as the object itself.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin._support.pickling import Public
        sage: loads(dumps(Public("StepWeights"))) is StepWeights
        True
    """

    name: str

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        return getattr(import_module("sage_motzkin"), self.name)(*args, **keywords)

    def __reduce__(self) -> Reduction:
        return pkgutil.resolve_name, (f"sage_motzkin:{self.name}",)


class Call:
    """
    A stand-in for ``owner.method(*args)`` that unpickles as the result.

    EXAMPLES::

        sage: from sage_motzkin._support.pickling import Call
        sage: loads(dumps(Call(17, "digits", 2)))
        [1, 0, 0, 0, 1]
    """

    def __init__(self, owner: Any, method: str, *args: Any) -> None:
        self.key = (owner, method, args)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Call) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __reduce__(self) -> Reduction:
        owner, method, args = self.key
        return methodcaller(method, *args), (owner,)


@dataclass(eq=False, repr=False)
class Derived(SageObject):
    """An object that compares, hashes and pickles as the public call that returned it."""

    _origin: Call

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Derived) and self._origin == other._origin

    def __hash__(self) -> int:
        return hash(self._origin)

    def __reduce__(self) -> Reduction:
        return self._origin.__reduce__()
