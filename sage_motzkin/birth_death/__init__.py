"""
Birth-death processes: their rates, their long run, and their law at a given time

``process`` holds the methods that users call, which only check arguments and delegate. A new
quantity is computed in ``long_run`` if it has no time in it, and otherwise in ``transient``.
"""
