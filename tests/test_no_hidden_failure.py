"""A bug, planted as a plain ``ValueError``, must reach the caller and never pass for "not known"."""

import pickle
import sys
from inspect import CO_GENERATOR

import pytest
from sage.all import ZZ, bell_number, binomial, catalan_number, exp, function, prod, tan, var

from sage_motzkin import (
    CombinatorialSequence,
    ContinuedFraction,
    JacobiFraction,
    NotKnown,
    StepWeights,
    WeightedMotzkinPaths,
    recognize,
)
from sage_motzkin.counting import shortcuts
from sage_motzkin.equations import derivation, fraction_series

n, x = var("n x")
CATALAN = [catalan_number(i) for i in range(14)]
TERNARY = [binomial(3 * i, i) // (2 * i + 1) for i in range(22)]
APERY = [sum((binomial(i, j) * binomial(i + j, j)) ** 2 for j in range(i + 1)) for i in range(20)]
BELL = [0, *(bell_number(i) for i in range(14))]
FLAGS = [prod(ZZ(2) ** j - 1 for j in range(1, i + 1)) for i in range(14)]
FIBONACCI = [1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144]
PASCAL = [[binomial(i, j) for j in range(i + 1)] for i in range(7)]
WARD = ContinuedFraction("k*z", "1 - k*z").terms(14)
FOUNTAINS = ContinuedFraction("z^k").terms(30)


def summary_of(terms):
    return lambda: recognize(terms)[0].summary()


JOBS = {
    "Catalan": summary_of(CATALAN),
    "ternary": summary_of(TERNARY),
    "Bell": summary_of(BELL),
    "flags": summary_of(FLAGS),
    "Fibonacci": summary_of(FIBONACCI),
    "Pascal": summary_of(PASCAL),
    "Ward": summary_of(WARD),
    "fountains": summary_of(FOUNTAINS),
    "open paths": lambda: WeightedMotzkinPaths().summary(None),
    "fraction": lambda: ContinuedFraction("k*z", "1 - z").summary(),
    "Apéry": lambda: CombinatorialSequence(APERY).summary(),
    "superfactorials": lambda: CombinatorialSequence(
        [prod(ZZ(j) ** (i - j) for j in range(1, i + 1)) for i in range(12)]
    ).summary(),
    "closure": lambda: CombinatorialSequence(ogf="exp(x)/sqrt(1 - 4x)").summary(),
    "shifted Bell": lambda: recognize(BELL[1:])[0].hankel_transform(2).summary(),
    "shifted Motzkin": lambda: WeightedMotzkinPaths().hankel_transform(1).summary(),
    "secondary structures": lambda: CombinatorialSequence(
        equation="A(x) = 1 + x*A(x) + x^2*A(x)*(A(x) - 1)"
    ).summary(),
    "ogf": lambda: recognize(ogf=tan(x)),
    "egf": lambda: recognize(egf=exp(exp(x) - 1)),
    "term": lambda: recognize(term=binomial(2 * n, n) / (n + 1)),
    "equation": lambda: recognize(equation=function("F")(x) == 1 + x * function("F")(x) ** 3),
}
#: The main routes, as a function of the package and a job that takes it.
ROUTES = [
    ("counting.totals.column", "Catalan"),
    ("engine.jacobi_data.jacobi_data", "Catalan"),
    ("engine.mobius.fraction_terms", "fountains"),
    ("equations.derivation.periodic_equation", "Catalan"),
    ("equations.derivation.ending_equation", "Fibonacci"),
    ("equations.derivation._affine_equation", "Bell"),
    ("equations.guessing.guesses", "ternary"),
    ("equations.tail_proof._interpolated", "fraction"),
    ("equations.row_series.periodic_rows", "open paths"),
    ("jacobi.conversions.stieltjes", "Catalan"),
    ("hankel.finished_products.finished_product", "Catalan"),
    ("hankel.by_fractions._christoffel_recurrence", "shifted Bell"),
    ("hankel.by_square_roots._fitted", "shifted Motzkin"),
    ("hankel.by_tails._periodic", "secondary structures"),
    ("hankel.product_guesses._product_from", "superfactorials"),
    ("series.closure.combinations.CombinationAlgebra.first_dependence", "closure"),
    ("series.least_order.guessed_operator", "Apéry"),
    ("kernel.exponential_series.exponential_column", "Bell"),
    ("definitions.elementary_series._over", "ogf"),
    ("definitions.function_algebra.is_identically_zero", "egf"),
    ("definitions.term_domain.first_gap", "term"),
    ("definitions.term_domain.regular_form", "term"),
    ("definitions.solutions.solution", "equation"),
    ("proofs.uniqueness.deciding_terms", "ogf"),
    ("guessing.patterns._exactly", "ternary"),
    ("guessing.splitting.split", "Catalan"),
    ("recognition.triangles._rule", "Pascal"),
    ("hankel.shifted_moments.MomentFraction.preceded", "Bell"),
    ("recognition.in_z.c_fractions.fitted_c_fraction", "fountains"),
    ("recognition.in_z.t_fractions.fitted_t_fraction", "Ward"),
    ("recognition.in_z.algebraic_series.fitted_rational", "Ward"),
    ("recognition.in_z.algebraic_series.fitted_quadratic", "Ward"),
    ("sequences.stated_fraction.stated", "Catalan"),
    ("sequences.generating_functions.ordinary_form", "Catalan"),
    ("sequences.generating_functions._antiderivative", "Bell"),
    ("sequences.generating_functions.algebraic_equation", "ternary"),
    ("series.least_order.shortest", "Catalan"),
    ("series.minimal_polynomial.proved_polynomial", "ternary"),
    ("series.growth.singularities.algebraic_growth", "Catalan"),
    ("series.terms.factorials.factorial_form", "Catalan"),
    ("series.terms.products.q_product", "flags"),
    ("series.terms.rational.power_sums", "Fibonacci"),
    ("series.terms.sums.hypergeometric_sum", "ternary"),
    ("spectral.affine_growth.affine_growth", "Bell"),
]


def traced(job, on_call):
    """Run a job with empty caches, and call ``on_call`` with each frame that it enters."""
    caches = derivation.equation_of, derivation.series_of, fraction_series.fraction_series
    for cached in (*caches, shortcuts._recurrence):
        cached.cache_clear()
    previous = sys.gettrace()
    sys.settrace(lambda frame, *_: on_call(frame))
    try:
        job()
    finally:
        sys.settrace(previous)


def reaches_the_caller(job, is_target):
    """Return whether a bug in the first frame that ``is_target`` accepts comes out of a job."""

    def plant(frame):
        if is_target(frame):
            raise ValueError("a planted bug")

    try:
        traced(job, plant)
    except ValueError as error:
        # An error in the text of a formula is raised again with that text, and keeps its cause.
        return not isinstance(error, NotKnown) and any(
            type(x) is ValueError and "a planted bug" in str(x) for x in (error, error.__cause__)
        )
    return False


@pytest.mark.parametrize(("route", "job"), ROUTES)
def test_a_bug_in_a_main_route_reaches_the_caller(route, job):
    def is_target(frame):
        return f"{frame.f_globals.get('__name__')}.{frame.f_code.co_qualname}" == name

    name = f"sage_motzkin.{route}"
    assert reaches_the_caller(JOBS[job], is_target)


def call_site(frame):
    """Return a call from one function of the package to another, or ``None`` for other calls."""
    modules = (str(f.f_globals.get("__name__")) for f in (frame, frame.f_back))
    # A comprehension is part of its function, and a generator is also entered as it is discarded.
    is_inline = frame.f_code.co_name.startswith("<") or frame.f_code.co_flags & CO_GENERATOR
    if is_inline or not all(name.startswith("sage_motzkin.") for name in modules):
        return None
    return frame.f_back.f_code.co_filename, frame.f_back.f_lineno, frame.f_code.co_qualname


@pytest.mark.long
def test_a_bug_at_any_call_reaches_the_caller():
    seen, hidden = {None}, []
    for job in JOBS.values():
        job()  # what is computed only once, such as an import, is no target
        sites = {}
        traced(job, lambda frame, sites=sites: sites.setdefault(call_site(frame)))
        for site in [site for site in sites if site not in seen]:
            if not reaches_the_caller(job, lambda frame, site=site: call_site(frame) == site):
                hidden.append(site)
        seen.update(sites)
    assert len(seen) > 1000 and not hidden, "\n".join(map(str, hidden))


@pytest.mark.parametrize(
    "question",
    [
        lambda: recognize(BELL)[0].recurrence(),
        lambda: recognize(BELL)[0].algebraic_equation(),
        lambda: recognize(BELL)[0].term_formula(),
        lambda: recognize(BELL)[0].ordinary_series(closed_form=True),
        lambda: recognize(FLAGS)[0].exponential_series(closed_form=True),
        lambda: recognize(FLAGS)[0].asymptotics().leading_term(),
        lambda: recognize(FOUNTAINS)[0].hankel_determinant(n),
        lambda: ContinuedFraction("z^k").functional_equation(),
        lambda: ContinuedFraction("z^(k^2)")(1),
        lambda: JacobiFraction(0, "k^5").family(),
        lambda: JacobiFraction(0, "k^5").measure(),
    ],
)
def test_a_fair_question_with_no_answer_is_not_known(question):
    with pytest.raises(NotKnown):
        question()


@pytest.mark.parametrize(
    "question",
    [
        lambda: StepWeights(1, 1, [3, 4]).down(7),
        lambda: WeightedMotzkinPaths().returns(-1),
        lambda: JacobiFraction.from_moments([1, 0, 0, 1, 1]),
        lambda: recognize(ogf=1 / x),
        lambda: recognize(term=1 / n),
    ],
)
def test_bad_input_prints_and_is_saved_as_a_plain_error(question):
    with pytest.raises(ValueError) as caught:
        question()
    assert not isinstance(caught.value, NotKnown) and caught.exconly().startswith("ValueError: ")
    assert type(pickle.loads(pickle.dumps(caught.value))) is ValueError
