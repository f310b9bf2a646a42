"""Matches for a formula: as many terms as the search can use, and then a proof."""

from collections.abc import Callable
from dataclasses import replace

from sage.structure.element import RingElement

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import LARGEST_EXPANDED_TERM
from sage_motzkin._support.scalars import predicted_size
from sage_motzkin.proofs.sources.source_input import Given, source_of, without_parameter_k
from sage_motzkin.recognition.match import RuleMatch

#: The numbers of terms that are tried in turn, until a match is proved: quick ones, and slow ones.
QUICK_SIZES, SLOW_SIZES = (64, 200), (12, 18, 26, 36)
#: The terms that are expanded first, to see how fast the terms grow.
FIRST_SIZE = 4


def affordable_terms(
    first: Callable[[int], list[RingElement]], wanted: int, most: int = LARGEST_EXPANDED_TERM
) -> list[RingElement]:
    """
    Return ``wanted`` terms from the function ``first``, or fewer if one would have over ``most`` machine words.

    The number of terms is at most doubled in each step. Before a step, the size of its last term is
    predicted from the terms so far.
    """
    terms = first(min(wanted, FIRST_SIZE))
    while len(terms) < wanted:
        count = min(wanted, 2 * len(terms))
        if predicted_size(terms, count) > most:
            break
        terms = first(count)
    return terms


def source_matches(
    given: Given, offset: int, search: Callable[[list[RingElement]], list[RuleMatch]]
) -> list[RuleMatch]:
    """Return the matches that ``search`` finds for the terms of a source, with a proved one first."""
    given, swap = without_parameter_k(given)
    source, matches, searched = source_of(given, offset), list[RuleMatch](), 0
    sizes = SLOW_SIZES if source.is_slow() else QUICK_SIZES
    for size in sizes:
        if len(terms := affordable_terms(source.terms, size)) <= searched:
            break
        searched = len(terms)
        matches = [
            replace(m, offset=offset, source=given, renamed=swap.letter) for m in search(terms)
        ]
        for i, match in enumerate(matches):
            if match.proved:
                return [matches.pop(i), *matches]
    if not matches and searched < SLOW_SIZES[0]:
        raise NotKnown(
            f"the terms of this formula grow too fast: after {searched} of them, the next would pass "
            f"the limit of {LARGEST_EXPANDED_TERM} machine words; put numbers for some parameters, "
            "or give the terms as a list"
        )
    return matches
