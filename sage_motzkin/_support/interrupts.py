"""
Ctrl-C between two operations, never inside one

Sage answers an interrupt by jumping out of the C code that is running. FLINT and
Singular do not always survive that: the heap may be left corrupt, and Sage crashes later. So
around polynomial arithmetic the signals go to Python, which waits for the current
operation to end.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NoReturn

from cysignals.pysignals import changesignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt


def _alarm(*_: object) -> NoReturn:
    raise AlarmInterrupt


@contextmanager
def safely_interruptible() -> Iterator[None]:
    """
    Delay Ctrl-C and Sage's ``alarm`` until Python has control; also a decorator.

    Handlers that the user installed stay as they are.

    EXAMPLES::

        sage: from sage_motzkin._support.interrupts import safely_interruptible
        sage: with safely_interruptible():
        ....:     alarm(0.1)
        ....:     sleep(10)
        Traceback (most recent call last):
        ...
        AlarmInterrupt
    """
    with ExitStack() as handlers:
        if threading.current_thread() is threading.main_thread():
            if not callable(signal.getsignal(signal.SIGALRM)):
                handlers.enter_context(changesignal(signal.SIGALRM, _alarm))
            if signal.getsignal(signal.SIGINT) is python_check_interrupt:
                handlers.enter_context(changesignal(signal.SIGINT, signal.default_int_handler))
        yield
