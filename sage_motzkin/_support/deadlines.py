"""Work that is given up when it takes too long."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from traceback import walk_stack
from types import FrameType

from cysignals.pysignals import changesignal

#: Seconds after which the signal comes again: if it was swallowed, and if it came during an import.
REPEAT, GRACE = 0.25, 1


class OutOfTime(BaseException):
    """The time has run out. It is no ``Exception``, so that Sage does not take it for a failed conversion."""


def _imports(frame: FrameType | None) -> int:
    """Return the number of the callers of ``frame`` that import a module."""
    return sum("importlib" in f.f_code.co_filename for f, _ in walk_stack(frame))


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """
    Raise :class:`OutOfTime` in the block after ``seconds``, between two operations.

    Only the main thread has signals, so other threads have no limit. Neither has a block
    under an alarm that comes sooner; a later alarm is set again afterward.

    EXAMPLES::

        sage: from sage_motzkin._support.deadlines import OutOfTime, time_limit
        sage: try:
        ....:     with time_limit(0.1):
        ....:         sleep(10)
        ....: except OutOfTime:
        ....:     print("given up")
        given up
    """
    began, (pending, interval) = time.monotonic(), signal.getitimer(signal.ITIMER_REAL)
    if threading.current_thread() is not threading.main_thread() or 0 < pending < seconds:
        yield
        return

    imports = _imports(sys._getframe())

    def expire(_: int, frame: FrameType | None) -> None:
        if _imports(frame) <= imports:
            raise OutOfTime
        # A library that is half loaded may never work again, and once loaded it should be used.
        signal.setitimer(signal.ITIMER_REAL, GRACE, REPEAT)

    try:
        with changesignal(signal.SIGALRM, expire):
            signal.setitimer(signal.ITIMER_REAL, max(float(seconds), 0.001), REPEAT)
            try:
                yield
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        if pending:
            left = pending - (time.monotonic() - began)
            signal.setitimer(signal.ITIMER_REAL, max(left, 0.001), interval)
