"""Refusals of work that would not fit in the memory of this process."""

import os
import re
import resource
from functools import cache
from itertools import product
from pathlib import Path
from typing import NoReturn

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from sage_motzkin._support.limits import MOST_BYTES
from sage_motzkin._support.rings import split_ring

#: Smaller needs are not looked into.
NEGLIGIBLE = 2**24
#: The bytes of a small ring element in a list, from which all estimates start.
ELEMENT_BYTES = 100
#: The bytes that one more place in two copies of a list takes.
POINTER_BYTES = 16


def _text(path: str) -> str:
    """Return the text of a system file, which is empty if the file cannot be read."""
    try:
        with open(path, "rb", buffering=0) as file:
            return file.read().decode("ascii", "replace")
    except OSError:
        return ""


def _number(text: str, word: str) -> int | None:
    """Return the number after ``word`` at the start of a line of a system file, if there is one."""
    found = re.search(rf"^{word}:?[ \t]*([0-9]+)", text, re.MULTILINE)
    return None if found is None else int(found[1])


@cache
def _container_limits() -> list[tuple[str, int]]:
    """Return the folders of the control groups that limit the memory of this process, and their limits."""
    lines = re.findall(r"^\d+:(memory)?:(.*)", _text("/proc/self/cgroup"), re.MULTILINE)
    groups = {"", "/memory"} | {
        f"/{kind}{folder}" for kind, path in lines for folder in (path, *Path(path).parents)
    }
    folders = {os.path.normpath(f"/sys/fs/cgroup{group}") for group in groups}
    files = product(sorted(folders), ("memory.max", "memory.limit_in_bytes"))
    limits = ((folder, _number(_text(f"{folder}/{name}"), "")) for folder, name in files)
    return [(folder, most) for folder, most in limits if most and most < _physical_bytes()]


def _physical_bytes() -> int:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def available_bytes() -> float:
    """
    Return the memory that this process can still take.

    It is the least that the machine, its container and the limits of the process allow.

    EXAMPLES::

        sage: from sage_motzkin._support.memory import available_bytes
        sage: 2^20 < available_bytes() < 2^50
        True
    """
    free = _number(_text("/proc/meminfo"), "MemAvailable")
    rooms = [_physical_bytes() if free is None else 1024 * free]
    for limit, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if (most := resource.getrlimit(limit)[0]) != resource.RLIM_INFINITY:
            rooms.append(most - 1024 * (_number(_text("/proc/self/status"), used) or 0))
    for folder, most in _container_limits():
        statistics = _text(f"{folder}/memory.stat")
        rooms.append(most - (_number(statistics, "anon") or _number(statistics, "total_rss") or 0))
    return max(min(rooms), 0)


def _refuse(size: float, limit: str, what: str, advice: str) -> NoReturn:
    estimate = f"about {float(size) / 2**30:.3g} GB" if size < 1e30 else "more than 1e+20 GB"
    raise ValueError(f"{what} would take {estimate}, over the memory limit of {limit}; {advice}")


def check_work(size: float, what: str, advice: str) -> None:
    """Raise if ``what``, whose peak is estimated at ``size`` bytes, is more than there is room for."""
    if size > NEGLIGIBLE and size > (room := available_bytes()):
        _refuse(size, f"{room / 2**30:.3g} GB that this process has left", what, advice)


def check_memory(size: float, what: str, advice: str) -> None:
    """
    Raise if the result ``what``, estimated at ``size`` bytes, is over the limit or has no room.

    EXAMPLES::

        sage: from sage_motzkin._support.memory import check_memory
        sage: check_memory(10^12, "this table", "ask for less")
        Traceback (most recent call last):
        ...
        ValueError: this table would take about 931 GB, over the memory limit of 8 GB; ask for less
    """
    if size > MOST_BYTES:
        _refuse(size, f"{MOST_BYTES >> 30} GB", what, advice)
    check_work(size, what, advice)


def fewer(ring: Parent) -> str:
    """Return the advice for a count over ``ring`` that is too large."""
    if ring in (ZZ, QQ):
        return "ask for fewer, or work modulo an integer"
    return "ask for fewer" + ", or put numbers for the parameters" * bool(split_ring(ring)[1])
