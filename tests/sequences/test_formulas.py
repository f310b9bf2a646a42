"""What a match says of a sequence, against the definition of that sequence."""

import re
from functools import cache

import pytest
from sage.all import (
    QQ,
    SR,
    ZZ,
    ComplexField,
    RealField,
    bell_number,
    binomial,
    catalan_number,
    dumps,
    euler_number,
    factorial,
    fibonacci,
    function,
    latex,
    loads,
    pi,
    polygen,
    prod,
    sqrt,
    stirling_number2,
    var,
)
from series_check import expansion

from sage_motzkin import StepWeights, WeightedMotzkinPaths, recognize

n, t, z = var("n t z")
F = function("F")
SIZE = 44


def ternary(k):
    return binomial(3 * k, k) / (2 * k + 1)


def spread(f, gap):
    return lambda k: 0 if k % gap else f(k // gap)


def q_catalan(k):
    a = [1]
    for m in range(k):
        a.append(sum(5**i * a[i] * a[m - i] for i in range(m + 1)))
    return a[k]


#: Each sequence, with the least order of its recurrence, its degree, and whether it has a formula.
SEQUENCES = {
    "Catalan": (catalan_number, 1, 2, True),
    "Catalan after 7, times 3": (lambda k: 3 * catalan_number(k - 1) if k else 7, 1, 2, True),
    "Catalan without the first": (lambda k: catalan_number(k + 1), 1, 2, True),
    "Catalan, spread": (lambda k: spread(catalan_number, 3)(k + 2), 3, 2, True),
    "Catalan, alternating": (lambda k: (-1) ** k * catalan_number(k), 1, 2, True),
    "A001003": (lambda k: sum(binomial(k + j, 2 * j) * catalan_number(j) for j in range(k + 1)) / (2 if k else 1), 2, 2, False),
    "A001405": (lambda k: binomial(k, k // 2), 2, 2, True),
    "A001764": (ternary, 1, 3, True),
    "A188687": (lambda k: sum(binomial(k, j) * ternary(ZZ(j)) for j in range(k + 1)), 3, 3, False),
    "A004987": (lambda k: (-9) ** k * binomial(QQ(-1) / 3, k), 1, 3, True),
    "a seventh root": (lambda k: (-49) ** k * binomial(QQ(2) / 7, k), 1, 7, True),
    "1/(n + 1)": (lambda k: 1 / (k + 1), 1, None, True),
    "factorials": (factorial, 1, None, True),
    "A008544": (lambda k: prod(3 * j + 2 for j in range(k)), 1, None, True),
    "double factorials, spread": (spread(lambda k: prod(range(1, 2 * k, 2)), 2), 2, None, True),
    "derangements": (lambda k: sum((-1) ** j * factorial(k) / factorial(j) for j in range(k + 1)), 2, None, False),
    "Fibonacci": (fibonacci, 2, 1, True),
    "a column": (lambda k: binomial(k + 30, 30), 1, 1, True),
    "a row": (lambda k: binomial(20, k), 1, 1, True),
    "a cubic root sum": (lambda k: (QQ["x"]("x") ** k % QQ["x"]("x^3 - 2*x - 2"))[2], 3, 1, True),
    "(n^2 + 1)*2^n": (lambda k: (k**2 + 1) * 2**k, 1, 1, True),
    "Bell": (bell_number, None, None, False),
    "Bell without the first": (lambda k: bell_number(k + 1), None, None, False),
    "Bell, spread": (lambda k: spread(bell_number, 2)(k + 1) if k > 0 else 0, None, None, False),
    "secant": (lambda k: abs(euler_number(2 * k)), None, None, False),
    "A005329": (lambda k: prod(2**j - 1 for j in range(1, k + 1)), None, None, True),
    "A028362": (lambda k: prod(2**j + 1 for j in range(1, k)), None, None, True),
    "A015013": (lambda k: prod(((-2) ** j - 1) // -3 for j in range(1, k + 1)), None, None, True),
    "powers of -1/3": (lambda k: 2**k * QQ(-3) ** -binomial(k + 1, 2), None, None, True),
    "A006125, spread": (spread(lambda k: 2 ** binomial(k, 2), 2), None, None, True),
    "A015086": (q_catalan, None, None, False),
}  # fmt: skip
Q_SERIES = [*SEQUENCES][-6:]
CASES = pytest.mark.parametrize(
    ("name", "offset"), [(name, offset) for name in SEQUENCES for offset in (0, 1, -2)]
)


@cache
def case(name, offset):
    terms = [QQ(SEQUENCES[name][0](ZZ(k))) for k in range(SIZE)]
    return recognize(terms[: 36 if "spread" in name else 26], offset)[0], terms


def attempt(question):
    try:
        return question()
    except ValueError:
        return None


@CASES
@pytest.mark.sampled(2)
def test_terms_and_lazy_series(name, offset):
    match, terms = case(name, offset)
    series = match.ordinary_series()
    indices = range(offset, offset + SIZE)
    assert [*map(match.term, indices)] == terms == [series[k] for k in indices]
    assert series[offset - 1 if offset else 0] == (0 if offset else terms[0])
    assert loads(dumps(series))[offset + 9] == terms[9] and loads(dumps(match)) == match
    if terms[-1] in ZZ:
        assert [match.term(k, modulus=12) for k in indices[-4:]] == [ZZ(x) % 12 for x in terms[-4:]]
    if offset >= 0:
        assert [match.exponential_series()[k] * factorial(k) for k in indices[:9]] == terms[:9]


@CASES
def test_the_recurrence_has_the_least_order(name, offset):
    (match, terms), order = case(name, offset), SEQUENCES[name][1]
    found = attempt(match.recurrence)
    assert (found and len(found.coefficients()) - 1) == order
    for k in range(found.start(), offset + SIZE) if found else ():
        p = found.coefficients()
        assert offset + order <= found.start() <= offset + order + 3
        assert p[0](k) and not sum(f(k) * terms[k - i - offset] for i, f in enumerate(p))


def residual(equation, terms, offset):
    """Return the left side of an equation near 0, over what 12 right terms would leave."""
    field, small = ComplexField(8000), QQ(10) ** -100
    series = sum(c * z**k for k, c in enumerate(terms[:20], offset))
    left = equation.lhs().subs({F(z).diff(z): series.diff(z)})
    calls = left.find(F(SR.wild())) or [F(z)]
    values = {x: series.subs(z=field(x.operands()[0].subs(z=small).n(8000))) for x in calls}
    return abs(left.subs(values).subs(z=small).n(8000)) / small**12


@CASES
def test_the_equations(name, offset):
    (match, terms), degree = case(name, offset), SEQUENCES[name][2]
    algebraic = attempt(match.algebraic_equation)
    assert (None if algebraic is None else algebraic.lhs().subs({F(z): t}).degree(t)) == degree
    wrong = [x + (k == 3) for k, x in enumerate(terms)]
    for equation in [match.functional_equation(), *[algebraic] * bool(degree)]:
        assert residual(equation, terms, offset) < 1e-99 * residual(equation, wrong, offset)


@CASES
def test_the_term_formula(name, offset):
    match, terms = case(name, offset)
    found = attempt(match.term_formula)
    assert (found is not None) == SEQUENCES[name][3]
    for k in range(found.start(), offset + SIZE, 3) if found else ():
        value = found.expression().subs(n=k)
        value = value.unhold() if "product" in repr(value) else value
        assert found.start() <= offset + 2
        assert abs(value.n(2000) - terms[k - offset]) < 1e-50


def summed(x):
    """Return an expression with each function pFq as its first terms."""
    while calls := [y for y in x.find(SR.wild()) if str(y.operator()) == "hypergeometric"] or (
        [x] if str(x.operator()) == "hypergeometric" else []
    ):
        upper, lower, argument = calls[0].operands()
        total, term = 0, SR(1)
        for k in range(24):
            total += term * argument**k
            term *= (
                prod(a + k for a in upper.operands())
                / prod(b + k for b in lower.operands())
                / (k + 1)
            )
        x = x.subs({calls[0]: total})
    return x


@CASES
def test_the_closed_forms(name, offset):
    (match, terms), (_, order, degree, _) = case(name, offset), SEQUENCES[name]
    form = attempt(lambda: match.ordinary_series(closed_form=True))
    assert form is not None or (order != 1 and degree not in (1, 2))
    if form is not None:
        assert expansion(summed(form) / z**offset, "z", terms[:16]) < 1e-30
    form = attempt(lambda: match.exponential_series(closed_form=True))
    assert (form is None) if offset < 0 else (form is not None or (order != 1 and degree != 1))
    if form is not None:
        expected = [0] * offset + [x / factorial(k) for k, x in enumerate(terms[:14], offset)]
        assert expansion(summed(form), "t", expected) < 1e-30


@CASES
def test_the_growth(name, offset):
    match, _ = case(name, offset)
    term = attempt(lambda: match.asymptotics().leading_term())
    assert (term is None) == (name == "a row" or name in Q_SERIES)
    far = 30000 if name == "a column" else 600
    for k in range(far, far + 3) if term is not None else ():
        exact, value = match.term(k), term.subs(n=k).n(200)
        assert abs(value / RealField(200)(exact) - 1) < 0.03 if exact else not value


@pytest.mark.parametrize(
    ("name", "offset", "text"),
    [
        ("Catalan", 0, "a(n) = binomial(2*n, n)/(n+1)"),
        ("Catalan", 1, "n*a(n) = 2*(2*n-3)*a(n-1) for n >= 2, with a(1) = 1"),
        ("a row", 0, "n*a(n) = (21-n)*a(n-1) for n >= 1"),
        ("a row", 0, "a(n) = binomial(20, n)\n"),
        ("a column", 0, "a(n) = binomial(n+30, 30)\n"),
        ("A004987", 0, "F(z) = (1-9*z)^(-1/3)\n"),
        ("A001764", 0, "c(2*k-1) = 3*(3*k-1)*(6*k-5)/(2*(4*k-3)*(4*k-1))"),
        ("A001003", 1, "E''(t) = "),
        ("factorials", 1, "E(t) = -log(1-t)\n"),
        ("A005329", 0, "2*z*F(2*z) - (1+z)*F(z) + 1 = 0"),
        ("a cubic root sum", 0, "is a root of x^3-2*x-2"),
    ],
)
def test_lines_of_the_summary(name, offset, text):
    found = case(name, offset)[0].summary()
    assert text in repr(found) and loads(dumps(found)) == found
    typeset = latex(found)
    assert typeset.count("{") == typeset.count("}") and not re.search(r"\*|\}\{1\}", typeset)


@pytest.mark.parametrize(
    ("name", "radius"),
    [
        ("Catalan", QQ(1) / 4),
        ("Fibonacci", (sqrt(5) - 1) / 2),
        ("A008544", QQ(1) / 3),
        ("secant", 0),
    ],
)
def test_the_radius_is_that_of_the_series_that_converges(name, radius):
    assert bool(case(name, 1)[0].asymptotics().radius() == radius)


@pytest.mark.parametrize(
    ("terms", "offset", "published"),
    [
        pytest.param([1, 1, 4, 34, 496, 11056, 349504, 14873104, 819786496], 1, 2 ** (n + 1) * factorial(2 * n) / (n * pi ** (2 * n)), id="A002105"),
        pytest.param([1, 1, 2, 7, 38, 286, 2756, 32299, 444998, 7038898, 125620652], 0, 2**n * factorial(n - 1) / pi, id="A094664"),
    ],
)  # fmt: skip
def test_published_growth(terms, offset, published):
    term = recognize(terms, offset)[0].asymptotics().leading_term()
    assert abs((term / published).subs(n=RealField(200)(10**6)).n(200) - 1) < 1e-4


def test_the_offset():
    terms = [*map(catalan_number, range(9))]
    match = recognize(dict(enumerate(terms, 1)))[0]
    assert match == recognize(terms, 1)[0] != recognize(terms)[0] and match.offset == 1
    assert match.reading() == "a(n + 1) = W(2n)" and match.terms(3) == [1, 1, 2]
    assert recognize(terms, -3)[0].reading() == "a(n - 3) = W(2n)"
    far = recognize(terms, 10**9)[0]
    assert far.term(10**9 + 9) == 4862 and far.recurrence().start() == 10**9 + 1
    for question, message in [
        (lambda: recognize(dict(enumerate(terms, 1)), 2), "starts at index 1"),
        (lambda: recognize(terms, QQ(1) / 2), "offset must be an integer"),
        (lambda: match.term(0), "no term a"),
        (recognize(terms, -1)[0].exponential_series, "cannot start at n = -1"),
        (far.algebraic_equation, "over the limit"),
    ]:
        with pytest.raises(ValueError, match=message):
            question()


def test_a_term_has_a_residue_though_the_weights_have_none():
    assert case("A001764", 0)[0].term(2000, modulus=210) == ternary(ZZ(2000)) % 210
    with pytest.raises(ValueError, match="denominator"):
        case("1/(n + 1)", 0)[0].term(5, modulus=3)


q = polygen(ZZ, "q")
TRIANGLES = {
    "Pascal": lambda m: [binomial(m, k) for k in range(m + 1)],
    "Stirling": lambda m: [stirling_number2(m, k) for k in range(m + 1)],
    "Stirling, mirrored": lambda m: [stirling_number2(m, m - k) for k in range(m + 1)],
    "ballot": lambda m: [binomial(m + k, k) * (m - k + 1) // (m + 1) for k in range(m + 1)],
    "Narayana": lambda m: [binomial(m + 1, k) * binomial(m + 1, k + 1) // (m + 1) for k in range(m + 1)],
    "Motzkin": WeightedMotzkinPaths().row,
    "periodic, mirrored": lambda m: WeightedMotzkinPaths(StepWeights(2, 1, 3).with_floor(level=5)).row(m)[::-1],
    "no way down": WeightedMotzkinPaths(StepWeights(1, 2, 0).with_floor(level=1)).row,
    "derivatives": WeightedMotzkinPaths(StepWeights("k + 2", 0, "k + 1")).row,
}  # fmt: skip


@pytest.mark.parametrize("name", TRIANGLES)
@pytest.mark.parametrize("offset", [0, 1])
def test_a_triangle_speaks_of_its_row_polynomials(name, offset):
    rows = [TRIANGLES[name](ZZ(m)) for m in range(20)]
    match, terms = recognize(rows[:10], offset)[0], [*map(q.parent(), rows)]
    assert match.term(offset + 15) == terms[15] == match.ordinary_series()[offset + 15]
    at_two = match.functional_equation().subs(q=2)
    assert residual(at_two, [p(2) for p in terms], offset) < 1
    if form := attempt(lambda: [match.ordinary_series(closed_form=True)]):
        assert expansion(form[0] / z**offset, "z", terms[:12]) < 1e-30
    else:
        form = recognize(rows[:10])[0].exponential_series(closed_form=True)
        assert expansion(form, "t", [p / factorial(m) for m, p in enumerate(terms[:12])]) < 1e-30


def test_parameters():
    a, b = QQ["a, b"].gens()
    rising = recognize([b * prod(a + j for j in range(k)) for k in range(10)], 1)[0]
    formula = rising.term_formula().expression()
    assert SR(formula.subs(n=12) - SR(b * prod(a + j for j in range(11)))).expand() == 0
    flags = recognize(
        [prod((q**j - 1) // (q - 1) for j in range(1, k + 1)) + 0 * q for k in range(10)]
    )[0]
    assert repr(flags.term_formula()) == "a(n) = Product_{k=1..n} [k]_q"
    assert flags.term_formula().expression().subs(n=4, q=1 + SR(1)).unhold() == 315


@pytest.mark.long
def test_first_weights_change_only_the_constant_of_a_factorial_growth():
    for w in (StepWeights("k + 1", "2k + 1", "k + 2"), StepWeights("k + 1", 3, 2)):
        M = WeightedMotzkinPaths(w.with_floor(level=[-3, 2], up=[7, -1]))
        early, late = (
            abs(M.total_weight(k) / M.asymptotics().leading_term().subs(n=k).n(100) - 1)
            for k in (200, 3200)
        )
        assert late < min(0.2, early / 3)
    with pytest.raises(ValueError, match="not known"):  # its odd returns are of a lower order
        WeightedMotzkinPaths(
            StepWeights("k + 1", 0, 1).with_floor(level=1)
        ).asymptotics().leading_term()


def test_a_far_term_of_weights_past_the_range_of_floats():
    match = recognize([prod(7**j - 1 for j in range(1, k + 1)) for k in range(14)])[0]
    assert match.term(200) == prod(7**j - 1 for j in range(1, 201))
