"""
Ctrl-C while Maxima runs

Sage calls Maxima for integrals, and also to compare or simplify expressions. During such a call the
Lisp system ECL handles Ctrl-C by itself, and the jump out of Maxima can end the whole process. So
inside our blocks ECL's handler only notes the first signal, and the exception is raised when the
block ends. A second signal stops Maxima as usual.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

#: The Lisp code that wraps ECL's handler. It returns a function that sets the state of the wrapper
#: and returns the previous state: 0 outside our blocks, 1 inside, and 2 once a signal has come.
_WRAPPER = """
(let ((state 0) (usual-handler (symbol-function 'si::terminal-interrupt)))
  (setf (symbol-function 'si::terminal-interrupt)
        (lambda (&rest arguments)
          (if (eql state 1) (setf state 2) (apply usual-handler arguments))))
  (lambda (new-state) (shiftf state new-state)))
"""
_OUTSIDE, _INSIDE, _SIGNALED = range(3)


@cache
def _state_setter() -> Callable[[int], Any]:
    """Start ECL, which is quick beside loading Maxima, and wrap its handler."""
    from sage.libs.ecl import ecl_eval

    setter: Callable[[int], Any] = ecl_eval(_WRAPPER)
    return setter


@contextmanager
def maxima_uninterrupted() -> Iterator[None]:
    """Hold back a Ctrl-C that arrives during a call of Maxima, until the end of the block."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    set_state = _state_setter()
    outer_state = set_state(_INSIDE).python()
    try:
        if outer_state != _SIGNALED:
            yield
    finally:
        state = set_state(_OUTSIDE if outer_state == _OUTSIDE else _INSIDE).python()
        if _SIGNALED in (state, outer_state):
            raise KeyboardInterrupt
