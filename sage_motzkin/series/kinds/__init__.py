"""
The kinds of equation that can define a series

Each kind is one subclass of ``ProvedSeries``. It tells which polynomial and which recurrence its
equation implies, and the base class derives everything else from those two.
"""
