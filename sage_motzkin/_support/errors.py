"""
The exceptions that one part of the package may expect from another

A plain ``ValueError`` is bad input or a bug, so the package never swallows one that its own code
raised. Where a caller goes on without an answer, it catches ``NotKnown``, or the one kind of ``Refusal`` that it expects. An error
of Sage is caught at the one call that can raise it.
"""

from sage_motzkin._support.aliases import Reduction


class NotKnown(ValueError):
    """
    The question is fair, but the package has no method for it, or its search found nothing.

    This does not say that there is no answer. Bad input raises a plain ``ValueError`` or
    ``TypeError`` instead, so a script can skip the unknown cases and still see its own mistakes.

    EXAMPLES:

    The Bell numbers have a continued fraction, but no recurrence follows from it::

        sage: from sage_motzkin import NotKnown, recognize
        sage: bell = recognize([1, 1, 2, 5, 15, 52, 203, 877, 4140, 21147])[0]
        sage: try:
        ....:     bell.recurrence()
        ....: except NotKnown:
        ....:     print("not known")
        not known
    """

    # Tracebacks and saved files then use the public name.
    __module__ = "sage_motzkin"


class NotProved(NotKnown):
    """An argument does not go through; the message says why."""


class Refusal(ValueError):
    """
    The base of the kinds of bad input that some caller inside the package expects.

    To a user these are ordinary errors. So the classes are not public, and they print and are
    saved as a plain ``ValueError``.
    """

    def __init_subclass__(cls) -> None:
        cls.__module__, cls.__name__, cls.__qualname__ = "builtins", "ValueError", "ValueError"

    def __reduce__(self) -> Reduction:
        return ValueError, self.args


class DoesNotExist(Refusal):
    """
    A value provably does not exist, such as a weight past the end of a list, or 1/2 modulo 2.

    EXAMPLES::

        sage: from sage_motzkin._support.errors import DoesNotExist
        sage: raise DoesNotExist("the list ends at height 2")
        Traceback (most recent call last):
        ...
        ValueError: the list ends at height 2
    """
