"""
Press Ctrl-C at random moments of some summaries, as many times as the argument says

This runs as a process of its own, since a failure may be a crash.
"""

import gc
import subprocess
import sys
from functools import partial
from itertools import cycle, islice
from random import Random
from time import perf_counter

from sage.all import bell_number, latex, var

from sage_motzkin import recognize
from sage_motzkin._support.isolation import isolation
from sage_motzkin.equations.derivation import equation_of, series_of

#: For each line of its input, this program waits so many seconds and then interrupts its parent.
SENDER = """
import os, signal, sys, time
for line in sys.stdin:
    time.sleep(float(line))
    os.kill(os.getppid(), signal.SIGINT)
"""
#: An interrupt that has not arrived after so many seconds is lost.
PATIENCE = 60
MAPS = [1, 1, 3, 12, 56, 288, 1584, 9152, 54912, 339456, 2149888, 13891584, 91287552]
#: The second and the third call Maxima, and the third calls Singular too.
SOURCES = [
    {"terms": MAPS},
    {"terms": [0, *map(bell_number, range(14))]},
    {"ogf": (1 + var("x")) ** var("a")},
]


def summary(source):
    equation_of.cache_clear()
    series_of.cache_clear()
    found = recognize(**source)[0].summary()
    return repr(found), latex(found)


def seconds(source):
    start = perf_counter()
    summary(source)
    return perf_counter() - start


def arrives(sender, delay, job):
    """Return whether an interrupt after ``delay`` seconds ends the repetition of a job."""
    start = perf_counter()
    try:
        print(delay, file=sender.stdin)
        while perf_counter() < start + PATIENCE:
            job()
    except KeyboardInterrupt:
        return True
    return False


def main(count):
    jobs, rng = [partial(summary, source) for source in SOURCES], Random(0)
    expected, durations = [job() for job in jobs], [*map(seconds, SOURCES)]
    turns = islice(cycle(zip(jobs, durations)), count)
    nothing = isolation()(dict)  # here nearly every signal meets the border of a block
    command = [sys.executable, "-c", SENDER]
    with subprocess.Popen(command, stdin=subprocess.PIPE, text=True, bufsize=1) as sender:
        inside = sum(arrives(sender, rng.uniform(0.01, length), job) for job, length in turns)
        border = sum(arrives(sender, rng.uniform(0.001, 0.003), nothing) for _ in range(10 * count))
    is_sound = [job() for job in jobs] == expected and gc.isenabled() and sys.gettrace() is None
    verdict = "the same" if is_sound else "wrong"
    print(f"{inside} and {border} interrupts arrived, and the summaries are {verdict}")


if __name__ == "__main__":
    main(int(sys.argv[1]))
