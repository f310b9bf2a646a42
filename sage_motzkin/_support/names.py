"""The names of parameters, and new names that avoid them."""

from collections.abc import Collection
from itertools import chain, count

from sage.structure.parent import Parent


def generator_names(ring: Parent) -> set[str]:
    """
    Return the names that occur in printed elements of ``ring``.

    EXAMPLES::

        sage: from sage_motzkin._support.names import generator_names
        sage: sorted(generator_names(GF(9, 'a')['q']))
        ['a', 'q']
    """
    names: set[str] = set()
    while ring.base_ring() is not ring and ring.base_ring() is not None:
        try:
            names.update(ring.variable_names())
        except ValueError:
            break
        ring = ring.base_ring()
    return names


def fresh_name(name: str, taken: Collection[str]) -> str:
    """
    Return ``name``, with a number after it if a parameter has that name.

    EXAMPLES::

        sage: from sage_motzkin._support.names import fresh_name
        sage: fresh_name("t", {"q"}), fresh_name("t", {"t", "t0"})
        ('t', 't1')
    """
    return next(n for n in chain([name], (f"{name}{i}" for i in count())) if n not in taken)
