"""
From the definition of a sequence to its terms, and to an equation that is proved to follow

A definition is a symbolic expression. The folder ``reading`` makes one from text, and
``named_numbers`` lists the sequences that a formula may call.

The terms come from ``term_values`` for a formula in `n`, from ``elementary_series`` for a series, and from
``solutions`` and ``general_equations`` for an equation. ``term_closure`` and ``series_closure`` derive
linear equations. ``function_algebra`` decides identities, and ``term_domain`` finds where a formula has no value.
"""
