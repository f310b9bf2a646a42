"""
Arguments that a user can read: for a fraction, for a recurrence, and for a claim

``sources`` holds the formulas that can define a sequence, and what can be proved of each. ``claims`` decides
a relation between terms. ``proof`` and ``recurrence_proof`` write the arguments, in the ``paragraphs`` that print them.
"""
