"""
Symbolic work that neither reads nor changes the global state of Sage

Sage knows a symbol by its name alone. After ``assume(n, "even")`` it simplifies `(-1)^n` to 1
everywhere, also where `n` is an index that this package introduced. So such assumptions are set
aside while we work, and restored afterward. Some of Sage's algorithms also draw random numbers.
They get a generator with a fixed seed, so that our results repeat and the user's next draw is
unchanged.
"""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar, cast

from sage.misc.randstate import seed
from sage.symbolic.assumptions import assume, assumptions, forget

from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.maxima_interrupts import maxima_uninterrupted

Method = TypeVar("Method", bound=Callable[..., Any])

#: The names of the indices and variables in our formulas; a number follows if a parameter has one.
_OWN_SYMBOL = re.compile(r"\b(?:[ijknqrstuvxz][0-9]*|\w+_)\b")


@contextmanager
def isolation(parameter_names: Callable[[], Collection[str]] | None = None) -> Iterator[None]:
    """
    Run a block without the user's assumptions and random state; also a decorator.

    The block is :func:`~.safely_interruptible` too.

    INPUT:

    - ``parameter_names`` -- (optional) a function that gives the names of the user's parameters.
      With it, only the assumptions about this package's own symbols are set aside.

    EXAMPLES::

        sage: from sage_motzkin._support.isolation import isolation
        sage: n = var("n")
        sage: assume(n, "even")
        sage: with isolation():
        ....:     print((-1)^n)
        (-1)^n
        sage: with isolation(lambda: {"n"}):
        ....:     print((-1)^n)
        1
        sage: assumptions()
        [n is even]
        sage: forget()
    """
    with safely_interruptible(), maxima_uninterrupted(), seed(0):
        given = suspended = assumptions()
        if given and parameter_names is not None:
            parameters = set(parameter_names())
            suspended = [x for x in given if set(_OWN_SYMBOL.findall(repr(x))) - parameters]
        if not suspended:
            yield
            return
        kept = [x for x in given if not any(x is y for y in suspended)]
        try:
            _assume_only(kept)
            yield
        finally:
            _assume_only(given)


def _assume_only(facts: list[Any]) -> None:
    """Replace Sage's assumptions by ``facts``, in this order."""
    forget()
    assume(facts)


def isolated(method: Method) -> Method:
    """
    Return a method that runs in :func:`isolation`, but keeps the assumptions about parameters.

    The class of the method names its parameters by ``_parameter_names()``.
    """

    @wraps(method)
    def run(self: Any, *arguments: Any, **keywords: Any) -> Any:
        with isolation(self._parameter_names):
            return method(self, *arguments, **keywords)

    return cast(Method, run)
