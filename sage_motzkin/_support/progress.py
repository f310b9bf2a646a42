"""Progress on a terminal or in a notebook, and nothing in a pipe."""

import multiprocessing
import sys
import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TypeVar

Item = TypeVar("Item")
#: The seconds before a bar for work in progress appears.
DELAY = 1.0


def _visible() -> bool:
    """Return whether a person is watching standard error."""
    stream = sys.stderr
    return (
        stream is not None
        and multiprocessing.parent_process() is None
        and (type(stream).__module__.startswith("ipykernel") or stream.isatty())
    )


@contextmanager
def progress_bar(total: float | None, **options: object) -> Iterator[Callable[[float], object]]:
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


def tracked(items: Collection[Item], words: str, long: bool) -> Iterable[Item]:
    """Return ``items``; if the work on them may be ``long``, a bar shows the share that is done."""

    def counted() -> Iterator[Item]:
        layout = "{desc}: {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{elapsed}]"
        with progress_bar(len(items), desc=words, bar_format=layout, delay=DELAY) as advance:
            for item in items:
                yield item
                advance(1)

    return counted() if long and _visible() else items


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
