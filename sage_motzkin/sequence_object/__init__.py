"""
The class ``CombinatorialSequence``, and the searches that explain its terms

The class itself only reads its arguments. It hands each question to an *explanation*: one of the four other
sequence objects, or a private one from ``from_terms``, ``from_definitions`` or ``from_determinants``.
``diagnosis`` reports on terms that nothing explains.
"""
