"""
Formulas as text: from a string to its values and its normal form, and back to an expression

A new function in the notation gets its arity in ``notation.FUNCTIONS``, its value in
``evaluation``, and its symbolic function in ``symbolic_conversion``. If it keeps normal forms
normal, it also gets a method in ``normalizing``.
"""
