"""
Ctrl-C between two lines of this package, never inside a library

Sage answers an interrupt by jumping out of the C code that is running. FLINT and Singular do not
always survive that: the heap may be left corrupt, and Sage crashes later. A Python signal handler
that raises is no safer. Python runs it whenever C code asks for the ``repr`` of an object, or calls
back into Python, and the symbolic library Pynac then crashes or loses the exception.

So our handler only notes the signal. A trace function, which is installed just for that moment,
raises the exception when control next reaches a line of this package. A second signal raises as
soon as Python sees it, so that a long loop in a library can still be stopped.
"""

import signal
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from traceback import walk_stack
from types import FrameType
from typing import Any

import sage
from cysignals.pysignals import changesignal, getossignal, setossignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt

#: The beginnings of the file names of Python's own modules, of installed packages and of Sage.
_LIBRARIES = (
    "<frozen",
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
    *sage.__path__,
)
#: The handlers of Ctrl-C that Sage and Python install; a notebook uses Python's.
_DEFAULT_HANDLERS = python_check_interrupt, signal.default_int_handler


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _is_users_code(frame: FrameType) -> bool:
    """Return whether a frame belongs neither to this package nor to a library."""
    is_ours = _module(frame).startswith("sage_motzkin.")
    return not is_ours and not frame.f_code.co_filename.startswith(_LIBRARIES)


def _may_raise_in(frame: FrameType) -> bool:
    """Return whether a frame is ours; ``_support`` is left out, since it restores global state."""
    module = _module(frame)
    return module.startswith("sage_motzkin.") and not module.startswith("sage_motzkin._support.")


class _Deferral:
    """The signal handler of one block, and the interrupt that it is holding back."""

    #: That of the block that is running in the main thread.
    current: "_Deferral | None" = None

    def __init__(self) -> None:
        self.interrupt: KeyboardInterrupt | None = None
        self.previous_trace = sys.gettrace()

    def handle(self, number: int, frame: FrameType | None) -> None:
        """Note a signal, and have the next line of this package raise its exception."""
        is_repeated = self.interrupt is not None
        self.interrupt = AlarmInterrupt() if number == signal.SIGALRM else KeyboardInterrupt()
        try:  # a signal at the border of a block has reached Sage, which must not raise it again
            python_check_interrupt(number, frame)
        except KeyboardInterrupt as noted:
            self.interrupt = type(noted)()
        if is_repeated or frame is None or _is_users_code(frame):
            sys.settrace(None)
            raise self.interrupt
        for caller, _ in walk_stack(frame):
            if _may_raise_in(caller):
                caller.f_trace = self._trace
        sys.settrace(self._trace)

    def _trace(self, frame: FrameType, event: str, _: Any) -> Any:
        """Raise the interrupt at a line of ours; Python then removes this trace function."""
        if self.interrupt is None or not _may_raise_in(frame):
            return None
        if event == "line":
            raise self.interrupt
        return self._trace

    def finish(self) -> KeyboardInterrupt | None:
        """Stop tracing, and return the interrupt if there was one."""
        interrupt, self.interrupt = self.interrupt, None
        if interrupt is not None:
            sys.settrace(self.previous_trace)
        return interrupt


class _CtrlC:
    """
    The Python handler of Ctrl-C, which outside a block only calls the handler that it replaced.

    It stays installed. Python and the system cannot change their handlers in one step, and a signal
    between the two steps would be lost. So a block changes only the handler of the system.
    """

    def __init__(self, usual: Callable[[int, FrameType | None], Any]) -> None:
        self.usual = usual
        signal.signal(signal.SIGINT, self)
        #: The handler of the system that passes a signal to Python, and jumps nowhere.
        self.noting = getossignal(signal.SIGINT)

    def __call__(self, number: int, frame: FrameType | None) -> None:
        (_Deferral.current.handle if _Deferral.current else self.usual)(number, frame)


@contextmanager
def safely_interruptible() -> Iterator[None]:
    """
    Delay Ctrl-C and Sage's ``alarm`` until this package has control; also a decorator.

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
    if _Deferral.current or threading.current_thread() is not threading.main_thread():
        yield
        return
    deferral, is_stopping = _Deferral(), False
    try:
        with ExitStack() as handlers:
            _Deferral.current = deferral
            handler: Any = signal.getsignal(signal.SIGINT)
            if isinstance(handler, _CtrlC) or handler in _DEFAULT_HANDLERS:
                handlers.callback(setossignal, signal.SIGINT, getossignal(signal.SIGINT))
                ours = handler if isinstance(handler, _CtrlC) else _CtrlC(handler)
                setossignal(signal.SIGINT, ours.noting)
            if not callable(signal.getsignal(signal.SIGALRM)):
                handlers.enter_context(changesignal(signal.SIGALRM, deferral.handle))
            yield
    except (KeyboardInterrupt, GeneratorExit):
        is_stopping = True
        raise
    finally:
        _Deferral.current = None
        interrupt = deferral.finish()
        if interrupt is not None and not is_stopping:  # it came last, or a library swallowed it
            raise interrupt
