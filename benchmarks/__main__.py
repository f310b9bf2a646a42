"""Run the sections named on the command line, or all of them."""

import sys
from importlib import import_module

SECTIONS = [
    "counting",
    "formulas",
    "recurrences",
    "sequences",
    "parameters",
    "crossovers",
    "kernel",
    "jacobi",
    "fractions_in_z",
    "paths",
    "queues",
    "recognition",
    "summaries",
    "theorems",
    "sweeps",
    "sizes",
    "memory",
]

if __name__ == "__main__":
    for section in sys.argv[1:] or SECTIONS:
        if section not in SECTIONS:
            sys.exit(f"no benchmark {section!r}; choose from {', '.join(SECTIONS)}")
        print(f"\n== {section} ==")
        import_module(f"benchmarks.{section}").main()
