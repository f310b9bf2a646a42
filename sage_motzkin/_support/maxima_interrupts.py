"""
Ctrl-C while Maxima runs

Sage calls Maxima for integrals, and also to compare or simplify expressions. During such a call the
Lisp system ECL handles Ctrl-C by itself, and the jump out of Maxima can end the whole process. So
inside our blocks ECL's handler only notes the first signal, and the exception is raised when the
block ends. A second signal stops Maxima as usual.
"""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

#: The Lisp code that wraps ECL's handler, and returns the address of its two flags. Python reads and
#: writes them directly, because a signal at the start of a call into Lisp is itself a danger.
_WRAPPER = """
(let ((flags (si:allocate-foreign-data :byte 2))
      (usual-handler (symbol-function 'si::terminal-interrupt)))
  (si:foreign-data-set-elt flags 0 :byte 0)
  (si:foreign-data-set-elt flags 1 :byte 0)
  (setf (symbol-function 'si::terminal-interrupt)
        (lambda (&rest arguments)
          (if (and (eql (si:foreign-data-ref-elt flags 0 :byte) 1)
                   (eql (si:foreign-data-ref-elt flags 1 :byte) 0))
              (si:foreign-data-set-elt flags 1 :byte 1)
              (apply usual-handler arguments))))
  (si:foreign-data-address flags))
"""


class _Flags(ctypes.Structure):
    """The two bytes that Python and the wrapper share."""

    _fields_ = (("is_inside", ctypes.c_bool), ("is_signaled", ctypes.c_bool))


@cache
def _flags() -> _Flags:
    """Start ECL, which is quick beside loading Maxima, and wrap its handler."""
    from sage.libs.ecl import ecl_eval

    return _Flags.from_address(int(ecl_eval(_WRAPPER).python()))


@contextmanager
def maxima_uninterrupted() -> Iterator[None]:
    """Hold back a Ctrl-C that arrives during a call of Maxima, until a block starts or ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    flags = _flags()
    was_inside, flags.is_inside = flags.is_inside, True
    try:
        if not flags.is_signaled:
            yield
    finally:
        flags.is_inside = was_inside
        if flags.is_signaled:
            flags.is_signaled = was_inside  # an outer block raises again if a library swallows this
            raise KeyboardInterrupt
