"""Refusals of work that would not fit in the memory of this process."""

import os
import re
import resource
from contextlib import suppress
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


def _numbers(path: str) -> dict[str, int]:
    """Return the first number of each line of a system file by the word before it."""
    try:
        text = Path(path).read_text("ascii", "replace")
    except OSError:
        return {}
    return {
        name: int(n) for name, n in re.findall(r"^([A-Za-z_]*):?[ \t]*([0-9]+)", text, re.MULTILINE)
    }


def available_bytes() -> float:
    """
    Return the memory that this process can still take.

    It is the least that the machine, its container and the limits of the process allow.

    EXAMPLES::

        sage: from sage_motzkin._support.memory import available_bytes
        sage: 2^20 < available_bytes() < 2^50
        True
    """
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    status = _numbers("/proc/self/status")
    rooms = [1024 * _numbers("/proc/meminfo").get("MemAvailable", physical >> 10)]
    for limit, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if (most := resource.getrlimit(limit)[0]) != resource.RLIM_INFINITY:
            rooms.append(most - 1024 * status.get(used, 0))
    groups = {"", "/memory"}
    with suppress(OSError):
        lines = re.findall(
            r"^\d+:(memory)?:(.*)", Path("/proc/self/cgroup").read_text(), re.MULTILINE
        )
        groups |= {
            f"/{kind}{folder}" for kind, path in lines for folder in (path, *Path(path).parents)
        }
    for folder, name in product(groups, ("memory.max", "memory.limit_in_bytes")):
        if most := _numbers(f"/sys/fs/cgroup{folder}/{name}").get("", 0):
            stat = _numbers(f"/sys/fs/cgroup{folder}/memory.stat")
            rooms.append(most - stat.get("anon", stat.get("total_rss", 0)))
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
