"""A path as a tuple of steps 1, 0 and -1, read from what users write."""

from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import accumulate
from typing import Any

from sage.rings.integer import Integer

from sage_motzkin._support.aliases import StepsLike

Steps = tuple[int, ...]

NAMES = {1: "up", 0: "level", -1: "down"}
_LETTERS = {"U": 1, "H": 0, "L": 0, "F": 0, "D": -1}
_SPELLINGS = _LETTERS | {c.lower(): step for c, step in _LETTERS.items()} | {s: s for s in NAMES}


def listed(value: Any, what: str) -> list[Any]:
    """Return the entries of an ordered collection; ``what`` says what it should have been."""
    if not isinstance(value, Iterable) or isinstance(value, (Set, Mapping)):
        raise TypeError(f"expected {what}, not {value!r}")
    return list(value)


def read_steps(path: StepsLike, start: int) -> Steps:
    """
    Return the steps of a word or a sequence, which must stay above the floor from height ``start``.

    EXAMPLES::

        sage: from sage_motzkin._support.step_lists import read_steps
        sage: read_steps("UfD", 0)
        (1, 0, -1)
        sage: read_steps([1, -1, -1], 0)
        Traceback (most recent call last):
        ...
        ValueError: step 3 goes below the floor; a path from height 0 needs an up step before it
    """
    entries = listed(path, 'a word such as "UHD" or a list of steps')
    steps = []
    height = start
    for position, entry in enumerate(entries, start=1):
        if isinstance(entry, str) and entry.isspace():
            continue
        try:
            step = _SPELLINGS[int(entry) if isinstance(entry, Integer) else entry]
        except (KeyError, TypeError):
            raise ValueError(
                f"step {position} is {entry!r}; a step is 1, 0, -1 or a letter U, H, D "
                "(L and F also mean level), and from_heights() takes heights"
            ) from None
        height += step
        if height < 0:
            raise ValueError(
                f"step {position} goes below the floor; "
                f"a path from height {start} needs an up step before it"
            )
        steps.append(step)
    return tuple(steps)


def heights_of(steps: Sequence[int], start: int) -> tuple[int, ...]:
    """
    Return the heights before, between and after ``steps``.

    EXAMPLES::

        sage: from sage_motzkin._support.step_lists import heights_of
        sage: heights_of((1, 0, -1), 2)
        (2, 3, 3, 2)
    """
    return tuple(accumulate(steps, initial=start))
