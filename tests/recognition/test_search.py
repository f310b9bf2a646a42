from random import Random

import pytest
from oracle import plain_triangle, returns
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    Partitions,
    binomial,
    dumps,
    fibonacci,
    loads,
    primes_first_n,
    var,
)
from sage.combinat.combinat import eulerian_number

from sage_motzkin import (
    AffineWeights,
    ContinuedFraction,
    StepWeights,
    WeightedMotzkinPaths,
    recognize,
)

k = ZZ["k"].gen()


def seeded_rule(seed):
    rng = Random(seed)

    def weight(degree):
        return sum(rng.randint(-3, 4) * k**i for i in range(degree + 1))

    w = StepWeights(*(weight(1 + (seed % 5 == 0)) for _ in range(3)))
    return w.with_floor(level=weight(0), up=weight(0)) if seed % 3 == 0 else w


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sampled(7)
def test_rules_come_back(seed):
    w, rng = seeded_rule(seed), Random(seed)
    dropped, scale = (
        [rng.randint(0, 9) for _ in range(seed % 7 % 3)],
        rng.choice([1, 1, -3, QQ((1, 2))]),
    )
    truth = dropped + [scale * W for W in returns(w, 40)]
    matches = recognize(truth[:25])
    assert matches and all(m.terms(len(truth)) == truth and m.confirmed > 0 for m in matches)
    plain = [
        m for m in matches if (len(m.dropped), m.step, m.layout) == (len(dropped), 1, "returns")
    ]
    assert returns(plain[0].weights, 30) == returns(w, 30)
    assert recognize([*truth[:24], truth[24] + 1]) == []


@pytest.mark.parametrize("seed", range(20))
def test_noise_is_refused(seed):
    rng = Random(seed)
    assert recognize([rng.randint(0, 10 ** (seed % 5)) for _ in range(25)]) == []


def test_sequences_with_no_rule():
    assert recognize(primes_first_n(25)) == recognize([0] * 20) == []
    assert recognize([Partitions(n).cardinality() for n in range(25)]) == []


def test_no_prefix_is_continued_wrongly():
    truth = returns(StepWeights("k + 1", 0, 1), 30)
    for N in range(7):
        with pytest.raises(ValueError, match=r"too few terms.* 9 are needed"):
            recognize(truth[:N])
    for N in range(7, 20):
        assert {tuple(m.terms(30)) for m in recognize(truth[:N])} == {tuple(truth)}


@pytest.mark.parametrize(
    ("terms", "reading", "rule"),
    [
        pytest.param([0, 1, 1, 2, 4, 9, 21, 51], "a(n + 1) = W(n)", (1, 1, 1), id="A001006"),
        pytest.param([1, 1, 5, 61, 1385, 50521], "a(n) = W(2n)", ("k+1", 0, "k+1"), id="A000364"),
        pytest.param(
            [1, 1, 1, 3, 13, 71, 461, 3447, 29093, 273343, 2829325, 31998903],
            "a(n + 2) = W(n)",
            ("k+2", "2k+3", "k+2"),
            id="A003319",
        ),
        pytest.param(
            [1, 1, 1, 2, 5, 16, 61, 272, 1385, 7936],
            "a(n + 1) = W(n)",
            ("k+1", "k+1", "k/2+1"),
            id="A000111",
        ),
    ],
)
def test_published_sequences(terms, reading, rule):
    best = recognize(terms)[0]
    assert (best.reading(), best.weights) == (reading, StepWeights(*rule))


def test_the_confirmation_is_counted():
    W = returns(StepWeights("k + 1", "k", "k + 5"), 12)
    assert [recognize(W[:N])[0].confirmed for N in (9, 12)] == [3, 6]


@pytest.mark.parametrize(
    ("product", "up", "down"),
    [
        ("6", 1, 6),
        ("-(k + 1)(k - 20)", "k + 1", "20 - k"),
        ("(2k + 3)(3k + 5)", "2k + 3", "3k + 5"),
        ("4(k + 1)^2", "k + 1", "4k + 4"),
        ("(k^2 + 1)(k + 1)", "k^2 + 1", "k + 1"),
    ],
)
def test_the_simplest_split(product, up, down):
    assert recognize(returns(StepWeights(product, 7, 1), 20))[0].weights == StepWeights(up, 7, down)


def test_a_root_is_adjoined_where_the_product_does_not_factor():
    truth = returns(StepWeights("3k^2 + k + 1", "k", 1), 30)
    best = recognize(truth[:15])[0]
    assert isinstance(best.weights, AffineWeights) and best.weights.base_ring().degree() == 2
    assert best.terms(30) == truth and best.terms(30)[-1].parent() is ZZ


def test_a_linear_recurrence_is_a_strip():
    assert recognize([*map(fibonacci, range(12))])[0].terms(50) == [*map(fibonacci, range(50))]


@pytest.mark.parametrize(
    "w",
    [
        StepWeights("k + 1", "k + q", "q"),
        StepWeights("k + 1", "(1 + q)k + p", "q*k + p"),
        AffineWeights.generic(),
    ],
    ids=str,
)
def test_terms_with_parameters(w):
    truth = returns(w, 13)
    best = recognize(truth[:11])[0]
    assert isinstance(best.weights, AffineWeights) and best.weights.base_ring() is w.base_ring()
    assert best.terms(13) == truth
    assert recognize([*truth[:12], truth[12] + 1]) == []


def test_symbolic_terms():
    q = var("q")
    terms = [SR(W).factor() for W in returns(StepWeights("k + 1", "k + q", "q"), 10)]
    assert recognize(terms)[0].weights.level(0) == q


def test_every_term_of_a_long_sequence_counts():
    terms = [ZZ(n).factorial() for n in range(300)]
    matches = recognize(terms)
    assert len(matches) >= 3 and {m.terms(301)[-1] for m in matches} == {ZZ(300).factorial()}
    assert len({m.reading() for m in matches}) == len(matches)
    assert recognize([*terms[:-1], terms[-1] + 2**61 - 1]) == []


@pytest.mark.parametrize("seed", range(20))
def test_triangles(seed):
    w = seeded_rule(seed)
    rows = plain_triangle(w, 14)
    (match,) = recognize(rows[:8])
    assert match.terms(14) == rows
    if all(row[-1] for row in rows):
        assert match.weights == w
    flat = [x for row in rows for x in row]
    assert recognize(flat[:40])[-1].terms(len(flat)) == flat
    rows[7][1] += 1
    assert recognize(rows[:8]) == []


def test_bad_input():
    with pytest.raises(ValueError, match="too few rows"):
        recognize([[1], [1, 1]])
    with pytest.raises(ValueError, match="row 0 has 2 entries"):
        recognize([[1, 1], [2, 2, 1]])
    for terms in ([1.0] * 12, [GF(5)(1)] * 12):
        with pytest.raises(ValueError, match="cannot confirm"):
            recognize(terms)
    for terms in ("1, 1, 2", {1, 2}, 5):
        with pytest.raises(TypeError):
            recognize(terms)


FORMULAS = [
    ("(k+1)(k+4)/((k+2)(k+3))", 0, 2),
    ("cycle(3(3k+4)(3k+1), 3(3k+5)(3k+2))/(4(2k+1)(2k+3))", 0, 2),
    ("(k+1)^2/((2k+1)(2k+3))", "1/(k+1)", 1),
    ("cycle(1, 1, 3, 3)", 0, 2),
    ("cycle(1, -2, 2)", "cycle(0, 3)", 1),
    (
        "7 for k = 0; 2 for k = 1; 5 for k = 2; 1 for k > 2",
        "4 for k = 0; 0 for k = 1; 1 for k > 1",
        1,
    ),
    ("cycle(k + 1, -k, 2)", 0, 2),
    ("7^k", 0, 2),
    ("[k+1]_5", "5^k", 1),
    ("3^(k//2) + k", 0, 2),
    ("(1/2)^k", 0, 2),
    ("2^k/(2^k + 1)", 0, 2),
    ("q^k", 0, 2),
    ("[k+1]_q", 0, 2),
    ("[k+1]_q^2", "2[k+1]_q", 1),
    ("[k+1]_{p,q}", 0, 2),
    ("cycle(q^(k//2), y q^(k//2))", 0, 2),
    ("(k + 1)/(k + a)", 0, 2),
]


@pytest.mark.parametrize(("coupling", "level", "step"), FORMULAS)
def test_every_normal_form(coupling, level, step):
    w = StepWeights(coupling, level, 1)
    N = 32 if w.base_ring() in (ZZ, QQ) else 13 if step == 2 else 15
    truth = WeightedMotzkinPaths(w).returns(step * (N + 2))[::step]
    best = recognize(truth[:N])[0]
    assert best.terms(N + 2) == truth and best.step == step and best.weights.is_return_equivalent(w)
    assert loads(dumps(best)) == best and "from 1/(1 - " in repr(best)
    assert recognize([*truth[: N - 1], truth[N - 1] + 1]) == []


def test_a_long_formula_needs_more_to_spare():
    (best, *_) = recognize([1, 1, 2, 7, 38, 250, 1748, 12463, 89606, 647710, 4702844])  # A168492
    assert best.weights == StepWeights(
        "cycle(1, 1, 3, 3)", 0, 1
    ) and "1, 1, 3, 3 repeating" in repr(best)
    W = returns(StepWeights("k^8 + 1", 0, 1), 30)[::2]
    assert recognize(W[:11]) == [] and recognize(W[:14])[0].confirmed == 4


def test_a_recurrence_is_a_short_fraction():
    terms = [ZZ(n) ** 3 + 2**n for n in range(40)]
    best = recognize(terms[:25])[0]
    assert best.terms(40) == terms and "which ends" in repr(best) and len(repr(best)) < 600
    low = returns(StepWeights("k + 1", 1, 1).with_ceiling(7), 40)
    assert recognize(low[:25])[0].weights == StepWeights("k + 1", 1, 1).with_ceiling(7)


def test_zeros_between_and_a_missing_first_term():
    bell = returns(StepWeights("k + 1", "k + 1", 1), 20)
    spaced = [5, *(x for b in bell for x in (b, 0, 0))]
    best = recognize(spaced[:40])[0]
    assert (best.reading(), best.terms(60), best.confirmed) == ("a(3n + 1) = W(n)", spaced[:60], 8)
    late = returns(StepWeights("(k+2)^3", "k^2 + 3", 1), 20)[1:]
    best = recognize(late[:15])[0]
    assert (best.reading(), best.terms(19)) == ("a(n) = W(n + 1)", late)


NARAYANA = [[binomial(n, j) * binomial(n, j + 1) // n for j in range(n)] for n in range(1, 13)]
EULERIAN = [[eulerian_number(n, j) for j in range(n)] for n in range(1, 13)]
MIRRORED = [row[::-1] for row in plain_triangle(StepWeights(1, 1, 1), 12)]


@pytest.mark.parametrize(
    "rows", [NARAYANA, EULERIAN, MIRRORED], ids=["Narayana", "Eulerian", "mirrored"]
)
def test_rows_continue_in_their_shape(rows):
    flat = [x for row in rows for x in row]
    assert recognize(rows[:8])[0].terms(12) == rows
    assert recognize(flat[:40])[0].terms(len(flat)) == flat
    assert recognize([*flat[:39], flat[39] + 1]) == []


def test_rows_of_other_lengths():
    assert recognize(NARAYANA[:7])[0].weights.is_return_equivalent(StepWeights("q", "1 + q", 1))
    for w, step in [(StepWeights("q^k", 0, 1), 2), (StepWeights(1, "1 + q^2", "q"), 1)]:
        rows = [W.list() for W in returns(w, 12 * step)[::step]]
        assert recognize(rows[:9])[0].terms(12) == rows


EXCLUSION = StepWeights(
    "y*[k+1]_q", "y*([k]_q+b*q^k)+[k]_q+a*q^k", "(1-((1-q)*a-1)*((1-q)*b-1)*q^k)/(1-q)"
)
SIX_STATISTICS = "cycle(p^(k-1)*y+q*v*[k-1]_{p,q}, p^(k-1)*x+q*u*[k-1]_{p,q})*z"


@pytest.mark.parametrize(
    ("first_terms", "count", "is_found"),
    [
        (WeightedMotzkinPaths(EXCLUSION).returns, 9, False),
        (WeightedMotzkinPaths(EXCLUSION).returns, 10, True),
        (ContinuedFraction(SIX_STATISTICS).terms, 9, False),
        (ContinuedFraction(0, "1-a*z-b*z^2-c*z^3-d*z^4", mass="1+e*z+f*z^2").terms, 18, True),
        pytest.param(ContinuedFraction(SIX_STATISTICS).terms, 11, True, marks=pytest.mark.long),
        pytest.param(
            ContinuedFraction("(a*k+b)*z", "1-(c*k+d)*z").terms, 12, True, marks=pytest.mark.long
        ),
    ],
)
def test_polynomials_in_several_variables_end_the_search(first_terms, count, is_found):
    assert bool(recognize(first_terms(count))) == is_found


def test_residues_that_agree_by_chance_give_no_match():
    p, q = 2147483629, QQ((1, 8388593))  # these are the primes of the search
    assert recognize([q, q, 0, QQ((1, 2)), 1 / q, q, p, q, 0]) == []
