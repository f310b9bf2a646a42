"""Relief from the garbage collector in long loops."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """
    Pause the cyclic garbage collector.

    Ring elements form no cycles, yet allocating many starts full sweeps of
    Sage's large heap, which double the time of a modular count.

    EXAMPLES::

        sage: import gc
        sage: from sage_motzkin._support.garbage import collector_paused
        sage: with collector_paused():
        ....:     gc.isenabled()
        False
        sage: gc.isenabled()
        True
    """
    enabled = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if enabled:
            gc.enable()
