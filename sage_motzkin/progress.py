"""One line of progress on a terminal or in a notebook, and nothing in a pipe."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

WIDTH = 30


class StatusLine:
    """
    A line on standard error that is overwritten, and erased at the end of a ``with`` block.

    EXAMPLES::

        sage: from sage_motzkin.progress import StatusLine
        sage: with StatusLine() as line:
        ....:     line.bar(1, 2)  # a doctest has no terminal
    """

    def __init__(self) -> None:
        self._stream, self._length = sys.stderr, 0
        notebook = type(self._stream).__module__.startswith("ipykernel")
        self._visible = self._stream is not None and (notebook or self._stream.isatty())

    def __enter__(self) -> "StatusLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self._length:
            self.show("")
            print(end="\r", file=self._stream, flush=True)

    def show(self, text: str) -> None:
        """Replace the line by ``text``."""
        if self._visible:
            print(f"\r{text:{self._length}}", end="", file=self._stream, flush=True)
            self._length = len(text)

    def bar(self, done: int, total: int) -> None:
        """Show a bar, at most a few hundred times in all."""
        if done % (1 + total // 200) == 0 or done == total:
            self.show(f"[{'#' * (WIDTH * done // max(total, 1)):{WIDTH}}] {done}/{total}")


@contextmanager
def stopwatch(words: str) -> Iterator[None]:
    """Show ``words`` and the time spent, once a block has run for a second."""
    finished, start = threading.Event(), monotonic()
    with StatusLine() as line:

        def tick() -> None:
            while not finished.wait(1):
                line.show(f"{words}: {monotonic() - start:.0f} s")

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            finished.set()
            ticker.join()
