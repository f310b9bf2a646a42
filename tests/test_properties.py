"""Seeded properties across routes and rings, and fuzzing of everything that reads text."""

import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import entry, enumerated_row, first, plain_triangle
from sage.all import GF, QQ, RBF, ZZ, QuadraticField, Zmod, dumps, factorial, latex, loads

from sage_motzkin import (
    AffineWeights,
    JacobiFraction,
    StepWeights,
    WeightedMotzkinPaths,
    read_sequence,
    recognize,
    write_bfile,
)
from sage_motzkin.bfile.sequence_file import read_stream

RINGS = [ZZ, QQ, GF(2), GF(101), GF(9, "a"), Zmod(12), Zmod(2**64), ZZ["q"], QuadraticField(2, "r")]
NAMES = ["A", "alpha0", "B", "gamma0", "C", "beta0"]
small = st.integers(-4, 4)


def seeded(examples):
    return settings(derandomize=True, database=None, deadline=None, max_examples=examples)


@st.composite
def affine_rules(draw, rings=RINGS):
    ring = draw(st.sampled_from(rings))
    unit = QQ((1, 2)) if ring is QQ else ring.gen()
    return AffineWeights(
        **{name: ring(draw(small) + unit * draw(st.integers(0, 1))) for name in NAMES}
    )


@st.composite
def rules(draw):
    w = draw(affine_rules())
    floor = {step: draw(st.none() | small) for step in ("up", "level", "down")}
    return w.with_floor(**floor).shift(draw(st.sampled_from([0, 0, 1])))


@seeded(120)
@given(rules(), st.integers(0, 6), st.integers(0, 3), st.integers(0, 3))
def test_every_count_is_the_sum_over_the_paths(w, n, end, start):
    M, P = WeightedMotzkinPaths(w), WeightedMotzkinPaths(w, n, end, start)
    expected = entry(enumerated_row(w, n, start), end)
    assert M.total_weight(n, end, start) == sum(p.weight() for p in P) == expected
    assert P.generating_polynomial("area")(1) == expected
    assert WeightedMotzkinPaths(w.reverse()).total_weight(n, start, end) == expected
    assert loads(dumps(P)) is P


@seeded(120)
@given(rules(), st.integers(0, 20), st.integers(0, 3))
def test_the_routes_of_any_ring_agree(w, N, k):
    M, rows = WeightedMotzkinPaths(w), plain_triangle(w, N)
    W = [row[0] for row in rows]
    assert M.returns(N, "recurrence") == M.returns(N, "product_tree") == W
    assert first(M.jacobi_fraction().series(), N) == W and M.triangle(N) == rows
    assert M.column(k, N) == first(M.ordinary_series(k), N) == [entry(row, k) for row in rows]


@seeded(30)
@given(affine_rules([ZZ, QQ, RINGS[-1]]), st.integers(0, 2))
def test_the_routes_of_characteristic_zero_agree(w, k):
    M, rows = WeightedMotzkinPaths(w), plain_triangle(w, 7)
    W, p = [row[0] for row in rows], w.parameters()
    assert first(M.hypergeometric_quotient(k).series(), 8)[1:] == [entry(row, k) for row in rows]
    assert first(JacobiFraction.from_moments(W).series(), 7) == W
    if p["A"] or p["C"]:
        assert M.returns(7, "kernel") == M.kernel().returns(7, "beta") == W
        rebuilt = M.kernel().reconstruct()
        assert [(rebuilt[n] * factorial(n)).padded_list(n + 1) for n in range(5)] == rows[:5]


@seeded(60)
@given(affine_rules([ZZ]), st.integers(1, 50))
def test_residues_balls_and_recognition(w, m):
    W = WeightedMotzkinPaths(w).returns(24)
    assert WeightedMotzkinPaths(w).returns(24, modulus=m) == [x % m for x in W]
    balls = WeightedMotzkinPaths(w.change_ring(RBF)).returns(24)
    assert all(ball.contains_exact(x) for ball, x in zip(balls, W))
    assert recognize(W[:16])[0].terms(24) == W


@seeded(400)
@given(st.text(max_size=12) | st.text("kq19e.+-*/^() _$\\{", max_size=14))
def test_any_string_is_a_weight_or_a_value_error(text):
    try:
        w = StepWeights(text, 1, 1)
        terms = WeightedMotzkinPaths(w).returns(3)
    except ValueError:
        return
    assert terms[2] == 1 + w.up(0) and str(latex(w)).count("{") == str(latex(w)).count("}")


PIECES = [
    *'0123456789,;-+ \t\n\n\r#/."(){}[]\\eE:=',
    "%S ",
    "A000001",
    "\ufeff",
    "…",
    "−",
    "²",
    "n",
]


@seeded(1500)
@given(
    st.binary(max_size=30)
    | st.builds(
        str.encode,
        st.lists(st.sampled_from(PIECES), max_size=25).map("".join),
        st.sampled_from(["utf-8", "utf-16"]),
    )
)
@pytest.mark.filterwarnings("ignore:.*these are read as the terms")
def test_any_bytes_are_terms_or_a_value_error(data):
    try:
        terms = read_stream(io.BytesIO(data))
    except ValueError as error:
        assert re.match(r"line \d+: |the file ", str(error))
    else:
        assert terms and all(term in QQ for term in terms)


@seeded(100)
@given(terms=st.lists(st.integers(), min_size=1, max_size=9), offset=st.integers(-5, 5))
def test_what_is_written_is_read(tmp_path_factory, terms, offset):
    path = tmp_path_factory.getbasetemp() / "b.txt"
    write_bfile(path, terms, offset)
    assert read_sequence(path) == terms


@seeded(60)
@given(
    st.sampled_from(["input", "write18", "x", "t", "s", "z", "e", "I", "pi", "a__b_"])
    | st.from_regex(r"[a-jA-Z][a-z_0-9]{2,7}", fullmatch=True)
)
def test_the_name_of_a_parameter_stays_text(name):
    try:
        w = AffineWeights(up="k + 1", level=name, down=1)
    except ValueError as error:
        assert "keyword" in str(error)
        return
    M = WeightedMotzkinPaths(w)
    closed = M.factorization().return_series(closed_form=True)
    assert name in map(str, closed.variables()) and len(closed.variables()) == 2
    for thing in (w, M.jacobi_fraction(), closed):
        code = str(latex(thing))
        assert (
            code.count("{") == code.count("}") and "\\input" not in code and "\\write" not in code
        )
    assert name in [part.string for part in M("H").plot() if hasattr(part, "string")]
