"""Progress on a terminal or in a notebook, and nothing in a pipe."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any


def _visible() -> bool:
    """Return whether a person is watching standard error."""
    stream = sys.stderr
    return stream is not None and (
        type(stream).__module__.startswith("ipykernel") or stream.isatty()
    )


@contextmanager
def progress_bar(total: float | None, **options: Any) -> Iterator[Callable[[float], object]]:
    """
    Give a function that advances a bar of tqdm; without tqdm or a terminal it does nothing.

    EXAMPLES::

        sage: from sage_motzkin._support.progress import progress_bar
        sage: with progress_bar(2) as advance:
        ....:     advance(1)  # a doctest has no terminal
    """
    if not _visible() or find_spec("tqdm") is None:
        yield lambda _: None
        return
    from tqdm import tqdm

    # The monitor is a thread, and a process with threads must not fork.
    unmonitored = type("Bar", (tqdm,), {"monitor_interval": 0})
    with unmonitored(total=total, leave=False, miniters=0, **options) as bar:
        yield bar.update


@contextmanager
def stopwatch(words: str) -> Iterator[None]:
    """Show ``words`` and the time spent, once a block has run for a second."""
    finished = threading.Event()
    with progress_bar(None, desc=words, bar_format="{desc}: {elapsed}", delay=0.9) as advance:

        def tick() -> None:
            while not finished.wait(1):
                advance(1)

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            finished.set()
            ticker.join()


def write_line(text: str) -> None:
    """Write a line to standard output at once, above the bar if both are on a terminal."""
    if sys.stdout.isatty() and "tqdm" in sys.modules:
        sys.modules["tqdm"].tqdm.write(text)
    else:
        print(text, flush=True)
