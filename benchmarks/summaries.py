"""From terms to a summary, and a far term of a match beside the formula that a user would type."""

import json
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

from sage.all import QQ, ZZ, bell_number, binomial, catalan_number, factorial, fibonacci, prod

from benchmarks.harness import compare
from benchmarks.recurrences import afresh
from sage_motzkin import recognize

SEQUENCES: dict[str, Callable[[Any], Any]] = {
    "Catalan": catalan_number,
    "ternary trees": lambda n: binomial(3 * n, n) // (2 * n + 1),
    "a seventh root": lambda n: (-49) ** n * binomial(QQ((2, 7)), n),
    "middle binomials": lambda n: binomial(n, n // 2),
    "binomial(n + 75, 75)": lambda n: binomial(n + 75, 75),
    "factorials": factorial,
    "Fibonacci": fibonacci,
    "Bell": bell_number,
    "q-factorials": lambda n: prod(2**k - 1 for k in range(1, n + 1)),
}


def summary(terms: list[Any], offset: int = 0) -> str:
    return "".join(str(match.summary()) for match in recognize(terms, offset)[:1])


def ternary_loop(n: int) -> list[Any]:
    a = ZZ(1)
    for k in range(1, n + 1):
        a = a * (3 * (3 * k - 2) * (3 * k - 1)) // (2 * k * (2 * k + 1))
    return [a]


def census(path: str) -> None:
    """Time the summary of each sequence of a JSON list of objects with ``terms``, on the wall clock."""
    times = []
    for entry in json.loads(Path(path).read_text("utf-8")):
        for offset in (0, 1):
            start = perf_counter()
            afresh(summary, [*map(ZZ, entry["terms"])], offset)
            times.append(perf_counter() - start)
    print(f"{len(times)} summaries: median {median(times):.3g} s, most {max(times):.3g} s")


def main() -> None:
    if path := os.environ.get("SEQUENCES"):
        census(path)
    first = {name: [f(ZZ(n)) for n in range(24)] for name, f in SEQUENCES.items()}
    for name, terms in first.items():
        compare(f"summary of 24 terms, {name}", partial(afresh, summary, terms), {})
    trees, n = recognize(first["ternary trees"])[0], 10**5
    peers = {
        "the recurrence as a loop": partial(ternary_loop, n),
        "Sage's binomial": lambda: [SEQUENCES["ternary trees"](ZZ(n))],
    }
    compare("term 10^5, ternary trees", lambda: [afresh(trees.term, n)], peers)
