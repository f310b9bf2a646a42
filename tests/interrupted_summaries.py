"""
Press Ctrl-C at random moments of some summaries, as many times as the argument says

This runs as a process of its own, since a failure may be a crash.
"""

import gc
import subprocess
import sys
from random import Random
from time import perf_counter

from sage.all import bell_number, latex, var

from sage_motzkin import recognize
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


def main(count):
    expected, rng, arrived = [*map(summary, SOURCES)], Random(0), 0
    durations = [*map(seconds, SOURCES)]
    command = [sys.executable, "-c", SENDER]
    with subprocess.Popen(command, stdin=subprocess.PIPE, text=True, bufsize=1) as sender:
        for i in range(count):
            start, job = perf_counter(), i % len(SOURCES)
            try:
                print(rng.uniform(0.01, durations[job]), file=sender.stdin)
                while perf_counter() < start + PATIENCE:
                    summary(SOURCES[job])
            except KeyboardInterrupt:
                arrived += 1
    is_sound = [*map(summary, SOURCES)] == expected and gc.isenabled() and sys.gettrace() is None
    print(
        f"{arrived} interrupts arrived, and the summaries are {'the same' if is_sound else 'wrong'}"
    )


if __name__ == "__main__":
    main(int(sys.argv[1]))
