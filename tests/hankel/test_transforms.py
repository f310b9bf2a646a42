"""Formulas and recurrences for Hankel determinants, against the determinants that Sage computes."""

from random import Random

import pytest
from sage.all import (
    QQ,
    SR,
    ZZ,
    PolynomialRing,
    binomial,
    catalan_number,
    factorial,
    fibonacci,
    latex,
    matrix,
    prod,
    var,
)
from sage.symbolic.function_factory import function

from sage_motzkin import (
    CombinatorialSequence,
    JacobiFraction,
    NotKnown,
    WeightedMotzkinPaths,
    recognize,
)
from sage_motzkin.hankel import routes
from sage_motzkin.hankel.by_tails import somos_coefficients
from sage_motzkin.series.terms.products import held_product

n, a, q = var("n a q")
CATALAN, MOTZKIN = {"term": "Catalan(n)"}, {"term": "Motzkin(n)"}
BELL = {"egf": "exp(exp(x) - 1)"}
BICUBIC = {"ogf": "((1-8x)^(3/2) + 8x^2 + 12x - 1)/(32x^2)"}
SECONDARY = {"ogf": "(1 - x + x^2 - sqrt(1 - 2x - x^2 - 2x^3 + x^4))/(2x^2)"}
SOMOS = {"equation": "A(x) = 1 - x + 2x*A(x) + x^2*A(x)^2"}


@pytest.fixture
def rows_used(monkeypatch):
    """The numbers of determinants that are computed as such, after the 24 that a fitted fraction may read."""
    counts, compute = [24], routes.first_determinants

    def counted(sequence, count, shift):
        counts.append(count)
        return compute(sequence, count, shift)

    monkeypatch.setattr(routes, "first_determinants", counted)
    return counts


def superfactorial(m):
    return prod(ZZ(k).factorial() for k in range(m + 1))


def repeated(*values):
    return lambda m: values[m % len(values)]


def determinant(terms, rows, shift):
    return matrix(rows, rows, lambda i, j: terms[i + j + shift]).det()


def check_forms(H, known):
    """Compare the formula and the recurrence of ``H`` with the ``known`` values, and count those forms."""
    count = 0
    try:
        formula = H.term_formula()
    except NotKnown:
        pass
    else:
        count += 1
        for m in [m for m in known if m >= formula.start()]:
            assert SR(formula.expression().subs(n=m).unhold() - known[m]).expand() == 0
    try:
        recurrence = H.recurrence()
    except NotKnown:
        return count
    relation, terms = recurrence.relation(), H.terms(max(known) + 1)
    for m in range(recurrence.start(), len(terms)):
        difference = (relation.lhs() - relation.rhs()).subs(n=m)
        assert difference.substitute_function(function("a"), lambda i: SR(terms[int(i)])) == 0
    return count + 1


@pytest.mark.parametrize(
    ("source", "shift", "published"),
    [
        (CATALAN, 2, lambda m: m + 2),
        (CATALAN, 3, lambda m: (m + 2) * (m + 3) * (2 * m + 5) / 6),
        (CATALAN, 4, lambda m: (m + 2) * (m + 3) ** 2 * (m + 4) * (2 * m + 5) * (2 * m + 7) / 180),
        ({"term": "binomial(2n, n)"}, 2, lambda m: 2 ** (m + 1) * (2 * m + 3)),
        (BICUBIC, 0, lambda m: 2 ** (m**2 - m - 3) * (m**2 + 7 * m + 8)),
        (BICUBIC, 1, lambda m: 2 ** (m**2 - 1) * (m + 2)),
        ({"term": "2*3^n*(2n)!/(n!*(n+2)!)"}, 0, lambda m: 3 ** (m**2 - 1) * (2 * m + 3)),
        ({"ogf": "1/sqrt(1 - 6x + x^2)"}, 0, lambda m: 2 ** (m * (m + 3) // 2)),
        (BELL, 0, superfactorial),
        ({"term": "n!"}, 0, lambda m: superfactorial(m) ** 2),
        ({"term": "n!"}, 2, lambda m: superfactorial(m) * superfactorial(m + 2)),
        ({"egf": "1/(2 - exp(x))"}, 0, lambda m: 2 ** (m * (m + 1) // 2) * superfactorial(m) ** 2),
        ({"term": "1/(n + 1)"}, 0, lambda m: superfactorial(m) ** 4 / superfactorial(2 * m + 1)),
        ({"term": "Catalan(n) + Catalan(n+1)"}, 0, lambda m: fibonacci(2 * m + 3)),
        (MOTZKIN, 1, repeated(1, 0, -1, -1, 0, 1)),
        (MOTZKIN, 2, lambda m: 2 * (m // 3) + 2 + (m % 3 == 2)),
        ({"ogf": "c(x)^3, c(x) the g.f. of A000108"}, 0, repeated(1, 0, -1, -1, 0, 1)),
        (SECONDARY, 0, repeated(1, 0, -1, -1, -1, 0, 1, 1)),
        ({"ogf": "c(x)^5, c(x) the g.f. of A000108"}, 0, None),
        ({"term": "binomial(3n, n)/(2n + 1)"}, 0, None),
        ({"ogf": "1/sqrt(1 - 2x - 7x^2)"}, 1, None),
        ({"ogf": "1/sqrt(1 - 2x - 3x^2)"}, 1, lambda m: (-8) ** (m // 3) * (1, -2, -8)[m % 3]),
        ({"egf": "exp(x + x^2/2)"}, 1, None),
        ({"term": "Fibonacci(n)"}, 0, None),
        (BELL, 2, None),
        (BELL, 3, None),
        (SOMOS, 0, None),
    ],
    ids=lambda x: "" if callable(x) else str(x),
)
def test_a_proved_transform_against_sage(source, shift, published, rows_used):
    S = CombinatorialSequence(**source)
    H = S.hankel_transform(shift)
    assert H.proved
    rows = max(rows_used) + 12
    terms = S.terms(2 * rows + shift)
    known = {m: determinant(terms, m + 1, shift) for m in (0, 1, 2, 3, 4, 13, rows - 2, rows - 1)}
    assert all(H.terms(rows)[m] == h for m, h in known.items())
    assert published is None or all(published(ZZ(m)) == h for m, h in known.items())
    assert check_forms(H, known) >= 1
    assert "Proof." in str(H.proof()) and r"\det" in latex(H.proof())


@pytest.mark.parametrize(
    ("source", "shift", "text"),
    [
        (BICUBIC, 0, "2^(n^2-n-3)*(n^2+7*n+8)"),
        (BELL, 0, "Product_{k=0..n} k!"),
        ({"term": "1/(n + 1)"}, 0, "Product_{k=0..n} k!^4/((2*k)!*(2*k+1)!)"),
        (MOTZKIN, 1, "1, 0, -1, -1, 0, 1, repeated"),
        ({"term": "Motzkin(n + 1)"}, 0, "1, 0, -1, -1, 0, 1, repeated"),
    ],
)
def test_the_theorem_is_stated_briefly(source, shift, text):
    proof = CombinatorialSequence(**source).hankel_transform(shift).proof()
    assert f"    h(n) = {text}\n" in str(proof)


@pytest.mark.parametrize(
    "coupling",
    ["[k]_q", "q^k", "k^2 + 1", "cycle(2, 3, 5)", "floor(k/2) + 1", "[k]_q*[k+1]_q*q^k", "k*(k + a)",
     "(1 - a*q^k)/(1 - a*q^(k+1))", "7 for k < 4; cycle(k, 2) otherwise", "-k^4/(4(4k^2 - 1))", "sqrt(2)*k"],
)  # fmt: skip
def test_a_finished_product_has_no_size_in_its_factors(coupling):
    J = JacobiFraction(1, coupling, mass=3)
    formula, point = J.hankel_determinant(n), {a: QQ((3, 7)), q: QQ((5, 2))}
    terms = [SR(x).subs(point).expand() for x in J.moments(11)]
    for m in range(6):
        error = formula.subs(n=m).subs(point).unhold() / determinant(terms, m + 1, 0) - 1
        assert abs(error.n(2000)) < 1e-100
    products = formula.find(held_product(*map(SR.wild, range(4))))
    assert not any(product.operands()[0].has(n) for product in products)


@pytest.mark.parametrize(
    "coupling", ["k*(900 - k)", "2 for k < 900; 3 otherwise", "k % 50 + 1", "k + sqrt(a)"]
)
def test_couplings_whose_product_is_left_as_it_stands(coupling):
    J = JacobiFraction(0, coupling)
    terms = [SR(x).subs(a=9) for x in J.moments(11)]
    assert J.hankel_determinant(n).subs(n=5, a=9).unhold() == determinant(terms, 6, 0)


def test_a_float_stands_for_its_binary_value():
    assert JacobiFraction(0, 0.5).hankel_determinant(n).subs(n=5) == QQ((1, 2**15))


@pytest.mark.parametrize("seed", range(12))
def test_a_random_series_with_a_root_of_degree_two(seed, rows_used):
    """The proof rests on a bound for the order, so a bound that is too low would show here."""
    draw = Random(seed).choice
    p, q, r, level, coupling = (draw([-2, -1, 1, 2, 3]) for _ in range(5))
    root = f"sqrt((1 - ({level})*x)^2 - 4*({coupling})*x^2)"
    S = CombinatorialSequence(ogf=f"(({p})*x + (1 + ({q})*x)*{root})/(1 - ({r})*x)^{seed % 3}")
    H = S.hankel_transform(seed % 2)
    assert H.proved
    rows = max(rows_used) + 12
    terms = S.terms(2 * rows + 1)
    assert H.terms(rows)[-3:] == [determinant(terms, rows - i, seed % 2) for i in (2, 1, 0)]


def test_a_parameter_under_the_root():
    S = CombinatorialSequence(ogf="1/sqrt(1 - 2a*x + x^2)")
    formula, terms = S.hankel_determinant(n, 1), S.terms(12)
    for m in range(5):
        assert (formula.subs(n=m) - determinant(terms, m + 1, 1)).expand().is_trivial_zero()


def test_the_coefficients_of_somos_hold_for_every_series_of_their_shape():
    """The step between two tails keeps the coefficients, and they give the recurrence at its first index."""
    field = PolynomialRing(QQ, "a, b, c, d, e, f").fraction_field()
    (a, b, c, d, e, f), z = field.gens(), field["z"].gen()
    A, B, C = -(a + b * z), 1 + c * z + d * z**2, z**2 * (e + f * z)
    invariants, leading = somos_coefficients(a, b, c, d, e, f), [a]
    for _ in range(3):
        # The series is v/(D - z^2*G), and these are the coefficients of the equation of G.
        v, D = -A[0], 1 + (B[1] - A[1] / A[0]) * z
        following = A * D**2 + v * B * D + v**2 * C, -(2 * A * D + v * B) * z**2, A * z**4
        assert all(p.valuation() >= 2 for p in following)
        A, B, C = ((p >> 2) / following[1][2] for p in following)
        assert A.degree() <= 1 and B.degree() <= 2 and C.degree() <= 3 and C.valuation() == 2
        leading.append(-A[0])
        if len(leading) == 2:
            assert somos_coefficients(-A[0], -A[1], B[1], B[2], C[2], C[3]) == invariants
    # This is h(3)*h(-1) = alpha*h(2)*h(0) + beta*h(1)^2 over h(1)^2, by Heilermann's formula.
    _, first, second, third = leading
    assert first * second**2 * third == invariants[0] * second + invariants[1]


def test_somos_and_what_is_only_guessed():
    H = CombinatorialSequence(**SOMOS).hankel_transform()
    assert H.terms(6) == [1, 2, 3, 7, 23, 59]
    guessed = recognize([catalan_number(i) for i in range(12)])[0].hankel_transform(2)
    assert not guessed.proved and "guess" in repr(guessed.term_formula())
    assert guessed.term_formula().expression() == n + 2
    franel = CombinatorialSequence(term="Sum_{k=0..n} C(n,k)^3").hankel_transform()
    assert not franel.proved and franel.terms(3) == [1, 6, 180]
    with pytest.raises(NotKnown):
        franel.term_formula()


@pytest.mark.parametrize(
    "count",
    [
        superfactorial,
        lambda m: prod(factorial(ZZ(3 * k + 1)) / factorial(m + k) for k in range(m)),  # A005130
        lambda m: prod(binomial(2 * m + k, m) / binomial(m + k, m) for k in range(m)),  # A008793
    ],
)
def test_a_product_formula_from_terms(count):
    S = CombinatorialSequence([ZZ(count(ZZ(m))) for m in range(20)])
    assert not S.proved and S.terms(33) == [count(ZZ(m)) for m in range(33)]
    assert S.term_formula().expression().subs(n=32).unhold() == count(ZZ(32))


def test_a_transform_is_compared_with_other_sequences():
    H = CombinatorialSequence(term="Catalan(n) + Catalan(n+1)").hankel_transform()
    assert H.verify(CombinatorialSequence(term="Fibonacci(2n + 3)"))
    assert H.verify(CombinatorialSequence(term="Fibonacci(2n + 2) + 1")).counterexample == 1
    H = CombinatorialSequence(**BELL).hankel_transform()
    assert H.verify(CombinatorialSequence(term="Product_{k=0..n} k!"))
    assert H.verify("a(n) = n!*a(n-1)") and not H.verify("a(n) = (n-1)!*a(n-1)")
    assert WeightedMotzkinPaths().hankel_transform(1).verify("a(n) = -a(n-3)")
