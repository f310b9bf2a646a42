"""The exception that means "not known"."""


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
