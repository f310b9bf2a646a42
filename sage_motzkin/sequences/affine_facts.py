"""The lines that the theory of [Ome]_ adds to the summary of an affine rule."""

from sage.misc.latex import latex

from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.scalars import as_integer
from sage_motzkin._support.typesetting import written
from sage_motzkin.kernel.shifted_floor import ShiftedFloorModel
from sage_motzkin.sequences.known_sequence import KnownSequence, Writer
from sage_motzkin.sequences.stated_fraction import Style
from sage_motzkin.sequences.summary import Fact, Finder, escaped
from sage_motzkin.sequences.workload import has_small_fraction
from sage_motzkin.spectral.families import named_family
from sage_motzkin.spectral.quotient import HypergeometricQuotient
from sage_motzkin.weights.affine import AffineWeights
from sage_motzkin.weights.step import StepWeights, triple


def _quotient(rule: AffineWeights, sequence: KnownSequence) -> Writer:
    """Return the writer of the hypergeometric quotient."""
    expression, (a, n, s) = HypergeometricQuotient(rule).expression(), map(sequence.fresh, "ans")

    def write(typeset: bool) -> str:
        left = (
            rf"\sum_{{{n}}} {a}_{{{n}}}/{s}^{{{n}+1}}"
            if typeset
            else f"Sum_{{{n}>=0}} {a}({n})/{s}^({n}+1)"
        )
        return f"{left} = {written(expression, typeset)}"

    return write


def _shifted_floor(rule: AffineWeights) -> Writer:
    """Return the writer of the depth of the shifted floor and of the lifted rule."""
    if rule.base_ring().characteristic() or (as_integer(rule.boundary_index()) or 0) < 1:
        raise DoesNotExist("the boundary index is not a positive integer")
    model = ShiftedFloorModel(rule)
    lifted = model.auxiliary_weights()

    def write(typeset: bool) -> str:
        words = Style(typeset=typeset).words(f"depth {model.depth()}, with the lifted rule ")
        return words + (str(latex(lifted)) if typeset else triple(lifted).text())

    return write


def _family(rule: AffineWeights, origin: Call) -> Writer:
    """Return the writer of the name of the orthogonal polynomials."""
    text = repr(named_family(rule, origin))
    return lambda typeset: Style(typeset=typeset).words(escaped(text) if typeset else text)


def affine_facts(rule: StepWeights) -> dict[str, Fact]:
    """Return the further facts about the returns of a rule by their keys; there are none unless it is affine."""
    if not isinstance(rule, AffineWeights):
        return {}
    finders: dict[str, tuple[str, str, Finder]] = {
        "quotient": (
            "Quotient",
            "hypergeometric_quotient()",
            lambda sequence, _: _quotient(rule, sequence),
        ),
        "floor": ("Shifted floor", "shifted_floor()", lambda *_: _shifted_floor(rule)),
        "family": ("Family", "family()", lambda _, origin: _family(rule, origin)),
    }
    return {key: Fact(*entry, has_small_fraction) for key, entry in finders.items()}
