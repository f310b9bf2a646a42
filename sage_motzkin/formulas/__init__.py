"""
One weight as a function of the height

``HeightFunction`` is what the other parts use, and ``weight_input`` makes one from whatever a
user gives. Below them, ``text`` reads and writes formulas, and ``normal`` decides questions
about all heights at once.
"""
