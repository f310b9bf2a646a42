"""The command, as ``python -m sage_motzkin``."""

import sys

from sage_motzkin.cli import main

if __name__ == "__main__":
    sys.exit(main())
