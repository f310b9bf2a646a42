"""
The names of Sage's prompt, for the doctests

Each file is tested in a fork of one process. The package and Maxima are loaded here, before the
forks, so that no file spends time on that. The doctests must still import the names that they use.
"""

from sage.repl.ipython_kernel.all_jupyter import *  # noqa: F403

__import__("sage_motzkin")
__import__("sage.interfaces.maxima_lib")
