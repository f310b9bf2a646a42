"""The best explanation of some terms: a fraction, a linear recurrence or a polynomial equation."""

from dataclasses import replace
from functools import partial

from sage.structure.element import RingElement

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.letter_swap import LetterSwap
from sage_motzkin._support.relations import prefixes
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.typesetting import written_equation
from sage_motzkin.guessing.equation_search import Fitted, fitted_equations
from sage_motzkin.hankel.evaluated_sequence import EvaluatedSequence
from sage_motzkin.hankel.product_guesses import guessed_product
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.sources.source import display
from sage_motzkin.recognition.match import RuleMatch
from sage_motzkin.recognition.search import flat_matches
from sage_motzkin.sequence_object.explanation import BareTerms, Explained
from sage_motzkin.sequences.evidence import Guess

#: Two explanations count as the same if they predict so many further terms alike: numbers, and polynomials.
COMPARED_NUMBERS, COMPARED_POLYNOMIALS = 40, 3


def has_recurrence(match: RuleMatch) -> bool:
    """Return whether a linear recurrence follows from the fraction of a match."""
    try:
        return match._sequence.series()[0].derived_recurrence is not None
    except NotKnown:
        return False


def _outweighs(match: RuleMatch, fitted: Fitted, count: int) -> bool:
    """Return whether a fraction has as much evidence as an equation, or continues ``count`` terms like it."""
    count += COMPARED_POLYNOMIALS if split_ring(match._sequence.ring)[1] else COMPARED_NUMBERS
    if match._sequence.terms(count) == fitted.sequence.terms(count):
        return has_recurrence(match)
    return match.confirmed >= fitted.evidence.confirmed


def _as_triangle(match: RuleMatch, terms: list[RingElement]) -> Explained:
    """Return the explanation of terms that are a triangle, read by rows."""
    reason = (
        "these terms are a triangle read by rows, and not a sequence with an equation; "
        "recognize(terms)[0] answers for the polynomials of its rows"
    )
    flat = replace(match, renamed="")
    sequence = BareTerms(flat.terms, terms[0].parent(), match.offset, reason)
    sequence.letters = LetterSwap(match.renamed)
    return Explained(
        sequence,
        Guess(match.confirmed, f"triangle, {match.reading()} with {match.weights}"),
        match._argument,
    )


def _as_product(terms: list[RingElement], offset: int, letters: LetterSwap) -> Explained | None:
    """Return the explanation of terms by a product formula or a recurrence of Somos, if one is found."""
    ring = terms[0].parent()
    found = guessed_product(terms, offset, BareTerms(prefixes(terms), ring, offset, "").symbol)
    if found is None or found.guess is None or found.terms is None or found.relation is None:
        return None
    sequence = EvaluatedSequence(found.terms, lambda: found, ring, offset)
    sequence.letters, relation, guess = letters, found.relation[0], found.guess

    def argument() -> list[Paragraph]:
        paragraphs: list[Paragraph] = [
            "Assume that",
            display(sequence, "{}", partial(written_equation, relation)),
            guess.sentence(),
        ]
        if found.formula is not None:
            paragraphs += [
                "The following expression obeys the same relation and has the same first values, so",
                display(
                    sequence,
                    f"{sequence.fresh('a')}({sequence.fresh('n')}) = {{}}",
                    found.formula[0].text,
                ),
            ]
        return paragraphs

    return Explained(sequence, guess, argument)


def best_explanation(
    terms: list[RingElement], offset: int, letters: LetterSwap, with_products: bool = True
) -> SequenceQuestions | None:
    """
    Return the explanation with the most evidence for some terms in one exact ring, or ``None``.

    A fraction answers more questions than an equation, so it is kept if both give the same sequence. A product
    formula or a recurrence of Somos is tried only ``with_products``, and if nothing else is found.
    """
    found = flat_matches(terms, terms[0].parent())
    matches = [replace(match, offset=offset, renamed=letters.letter) for match in found]
    match = next((m for m in matches if m.layout in ("returns", "series")), None)
    fitted = next(iter(fitted_equations(terms, offset)), None)
    if fitted is not None and not (match and _outweighs(match, fitted, len(terms))):
        fitted.sequence.letters = letters
        return Explained(*fitted)
    if matches:
        return match or _as_triangle(matches[0], terms)
    return _as_product(terms, offset, letters) if with_products else None
