import gzip
import io
import json
import subprocess
import sys
import time
from importlib.metadata import version

import pytest

import sage_motzkin
from sage_motzkin._support.progress import stopwatch
from sage_motzkin.cli import main

BELL = ["--up", "k+1", "--level", "k+1", "--down", "1"]


@pytest.mark.parametrize(
    ("arguments", "output"),
    [
        (["returns", "-n", "5"], "1, 1, 2, 4, 9\n"),
        (["returns", *BELL, "-n", "5", "--modulus", "10"], "1, 1, 2, 5, 5\n"),
        (
            ["returns", "--up", "-k-1", "--down", "1", "-n", "3", "--format", "bfile"],
            "0 1\n1 0\n2 -1\n",
        ),
        (["returns", "--level", "q/2", "-n", "2", "--format", "json"], '[1, "1/2*q"]\n'),
        (["triangle", "-n", "3"], "1\n1, 1\n2, 2, 1\n"),
        (["triangle", "-n", "2", "--format", "bfile"], "0 1\n1 1\n2 1\n"),
    ],
)
def test_counts(capsys, arguments, output):
    assert main(arguments) == 0
    assert capsys.readouterr() == (output, "")


def test_json_rows(capsys):
    main(["triangle", "-n", "3", "--format", "json", "--modulus", "2"])
    assert json.loads(capsys.readouterr().out) == [[1], [1, 1], [0, 0, 1]]


def test_info(capsys):
    assert main(["info", "--up", "k+1", "--down", "k+3"]) == 0
    page = capsys.readouterr().out
    for fact in (
        "boundary index  2",
        "Meixner-Pollaczek",
        "sec(t)^3",
        "radius of convergence 1/2*pi",
    ):
        assert fact in page
    for rule in (
        ["--up", "q^k", "--down", "1"],
        ["--level", "2"],
        ["--up", "k+a", "--down", "k+p"],
        BELL,
    ):
        assert main(["info", *rule]) == 0


CATALAN = "1,1,2,5,14,42,132,429,1430"


def test_info_of_typed_terms(capsys):
    assert main(["info", CATALAN]) == 0
    page = capsys.readouterr().out
    for fact in (
        "(n+1)*a(n) = 2*(2*n-1)*a(n-1)",
        "a(n) = binomial(2*n, n)/(n+1)",
        "(1 - sqrt(1-4*z))/(2*z)",
        "a(n) ~ 4^n/(sqrt(pi)*n^(3/2))",
        "guessed fraction, which 7 terms confirm",
    ):
        assert fact in page
    for words in (CATALAN.replace(",", ", ").split(), CATALAN.split(","), [f"[{CATALAN}]"]):
        assert main(["info", *words]) == 0 and capsys.readouterr().out == page
    assert main(["info", "-1,-1,-2,-5,-14,-42,-132,-429,-1430", "--offset", "-1"]) == 0
    assert "a(n) = -binomial(2*n+2, n+1)/(n+2)" in capsys.readouterr().out
    assert main(["info", CATALAN, "--format", "latex"]) == 0
    assert r"\frac{\binom{2 n}{n}}{n+1}" in capsys.readouterr().out
    assert main(["recognize", CATALAN]) == 0 and "W(2n)" in capsys.readouterr().out
    assert main(["info", "2,3,5,7,11,13,17,19,23,29,31"]) == 1 and not capsys.readouterr().out


def test_info_takes_the_offset_of_a_file(capsys, monkeypatch, tmp_path):
    text = "".join(f"{n} {x}\n" for n, x in enumerate(CATALAN.split(","), 1))
    (tmp_path / "b.txt").write_text(text)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    for source, flags, offset, formula in [
        (tmp_path / "b.txt", [], 1, "a(n) = binomial(2*n-2, n-1)/n"),
        ("-", [], 1, "a(n) = binomial(2*n-2, n-1)/n"),
        (tmp_path / "b.txt", ["--offset", "0"], 0, "a(n) = binomial(2*n, n)/(n+1)"),
    ]:
        assert main(["info", str(source), "--format", "json", *flags]) == 0
        facts = json.loads(capsys.readouterr().out)
        assert (facts["offset"], facts["formula"], facts["confirmed"]) == (offset, formula, 7)


def test_recognize(capsys, monkeypatch, tmp_path):
    main(["returns", *BELL, "--format", "bfile"])
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(capsys.readouterr().out.encode())))
    assert main(["recognize", "-"]) == 0
    assert capsys.readouterr().out.startswith("a(n) = W(n) with up(k) = k + 1, level(k) = k + 1")
    (tmp_path / "primes").write_text("2 3 5 7 11 13 17 19 23 29 31 37")
    assert main(["recognize", str(tmp_path / "primes")]) == 1
    assert capsys.readouterr().out == ""


def test_plot(tmp_path):
    assert main(["plot", *BELL, "-n", "2", "-o", str(tmp_path / "t.png")]) == 0
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["count"],
        ["returns", "-n", "x"],
        ["returns", "-n", "-1"],
        ["returns", "-n", "1000000000"],
        ["returns", "--up"],
        ["returns", "--up", "__import__('os')"],
        ["returns", "--modulus", "0"],
        ["returns", "--level", "1/2", "--format", "bfile"],
        ["recognize", "no such file"],
        ["info", "no such file"],
        ["info", "1,2,3,7"],
        ["info", "1,1,two,5"],
        ["info", "1,1,2,4,9,21,51", "--up", "1"],
        ["info", "--offset", "1"],
        ["plot", "-o", "picture"],
        ["plot", "-o", "no such folder/picture.png"],
    ],
    ids=str,
)
def test_errors_are_one_line(capsys, arguments):
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.startswith("sage-motzkin: ") and err.count("\n") == 1


def test_a_closed_pipe_is_quiet():
    command = [sys.executable, "-m", "sage_motzkin", "returns", "-n", "3000", "--format", "bfile"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"0 1\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_long_work_shows_on_a_terminal(monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", stream)
    with stopwatch("returns"):
        while not stream.getvalue():
            time.sleep(0.05)
    assert stream.getvalue().startswith("\rreturns: ") and stream.getvalue().endswith(" \r")


def test_the_notation_of_the_papers(capsys):
    assert main(["returns", "--up", "floor(k/2)+1", "--down", "1", "-n", "9"]) == 0
    assert capsys.readouterr().out == "1, 0, 1, 0, 2, 0, 6, 0, 24\n"


def test_info_leaves_out_what_does_not_apply(capsys):
    assert main(["info", "--format", "json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert "sqrt" in facts["F(z)"] and facts["recurrence"].startswith("(n+2)*a(n) =")
    assert {"equation", "W(t)", "growth"} <= set(facts) and "boundary index" not in facts


DUMP = b"""# OEIS
A000108 ,1,1,2,5,14,42,132,429,1430,4862,
A000040 ,2,3,5,7,11,13,17,19,23,29,31,37,
A999999 ,1,x,3,

A000007 ,1,0,
1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880
"""


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_many_sequences(capsys, tmp_path, pack):
    (tmp_path / "stripped").write_bytes(pack(DUMP * 5))
    assert main(["recognize", "--each", str(tmp_path / "stripped")]) == 2
    lines = capsys.readouterr().out.splitlines()
    assert (
        len(lines) == 25 and lines[0].startswith("A000108\ta(n) = W(2n)") and lines[20] == lines[0]
    )
    assert lines[1] == "A000040\tno match" and lines[2].startswith("A999999\terror in line 4:")
    main(["recognize", "--each", "--format", "json", str(tmp_path / "stripped")])
    results = [*map(json.loads, capsys.readouterr().out.splitlines())]
    assert [r["line"] for r in results[:6]] == [2, 3, 4, 6, 7, 9] and results[3]["match"] is None
    assert results[4]["match"]["level"] == "2*k + 1" and "error" in results[2]


def test_a_dump_that_is_cut_short(capsys, tmp_path):
    (tmp_path / "stripped.gz").write_bytes(gzip.compress(DUMP[:49] * 3)[:-6])
    assert main(["recognize", "--each", str(tmp_path / "stripped.gz")]) == 2
    *good, bad = capsys.readouterr().out.splitlines()
    assert len(good) == 3 and "cut short" in bad


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"sage-motzkin {sage_motzkin.__version__}\n"
    assert sage_motzkin.__version__ == version("sage-motzkin")


@pytest.mark.parametrize(
    ("up", "hint"), [("n+1", True), ("2h", True), ("k+n", False), ("q", False)]
)
def test_a_hint_at_the_name_of_the_height(capsys, up, hint):
    assert main(["returns", "--up", up, "--down", "1", "-n", "3"]) == 0
    assert ("is read as a parameter" in capsys.readouterr().err) == hint


def test_names_reach_the_terminal_as_text(capsys, tmp_path):
    (tmp_path / "dump").write_text("Motzkín 1,1,2,4,9,21,51,127,323\n", encoding="utf-8")
    assert main(["recognize", "--each", str(tmp_path / "dump")]) == 0
    assert capsys.readouterr().out.startswith("Motzkín\ta(n) = W(n)")
    assert main(["recognize", "\x1b[2Jfile"]) == 2
    assert "no file \\x1b[2Jfile" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["info", "recognize"])
def test_no_match_shows_what_was_seen(command, capsys):
    assert main([command, "0,2,3,5,7,11,13,17,19,23,29,31"]) == 1
    out, err = capsys.readouterr()
    assert (
        not out and "Hankel determinants: 2, 1, -2, 0, 288, -1728" in err and "3/2, -5/2, 3" in err
    )


@pytest.mark.parametrize("proof", [[], ["--proof"]], ids=["summary", "proof"])
@pytest.mark.parametrize(
    "source",
    [
        ["--ogf", "(1 + 4*x)/sqrt(1 - 4*x)"],
        ["--term", "k^n*n!"],
        ["1,1,1,2,3,5,9,15,26,45,78,135,234,406,704,1222,2120,3679,6385,11081,19232"],
        ["1,1,1,1,2,1,1,3,3,1,1,4,6,4,1,1,5,10,10,5,1"],
    ],
    ids=["quadratic", "parameter", "C-fraction", "triangle"],
)
def test_every_format_for_every_kind_of_match(capsys, source, proof):
    outputs = {}
    for name in ("text", "latex", "json"):
        assert main(["info", *source, *proof, "--format", name]) == 0
        outputs[name] = capsys.readouterr().out
    record = json.loads(outputs["json"])
    assert type(record["confirmed"]) is int and r"\end{array}" in outputs["latex"]
    assert record["proof" if proof else "terms"] in outputs["text"]


@pytest.mark.parametrize("name", ["text", "latex", "json"])
def test_the_formula_is_printed_as_it_was_read(capsys, name):
    assert main(["info", "--ogf", "x(1+x)/(1-k x)", "--format", name]) == 0
    assert "F(x) = x*(1+x)/(1-k*x)" in capsys.readouterr().out


def test_a_formula_with_no_match_is_printed_too(capsys):
    assert main(["info", "--term", "n^n"]) == 1
    assert "read as a(n) = n^n" in capsys.readouterr().err


def test_a_terminal_shows_the_weights_as_they_were_read(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["returns", "--up", "1/2k+1", "--down", "1", "-n", "3"]) == 0
    output, errors = capsys.readouterr()
    assert output == "1, 0, 1\n" and "read as up(k) = 1/2*k + 1" in errors and "1/(2*k)" in errors


def test_two_readings_are_an_error(capsys):
    assert main(["info", "--ogf", "(1-sqrt(1-4x))/2x"]) == 2
    assert "/(2*x)" in capsys.readouterr().err


def test_the_index_of_the_growth_has_one_name(capsys):
    assert main(["info", "--up", "n+1", "--down", "1"]) == 0
    assert "W_n0 ~ " in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "terms"),
    [
        (["--equation", "A(x)^2 = 1 - 4x", "1"], "1, -2, -2, -4, -10"),
        (["--recurrence", "a(n) = a(n-1) + a(n-2)", "2,1"], "2, 1, 3, 4, 7"),
        (["--recurrence", "a(n) = n*a(n-1) + 1, a(0) = 1"], "1, 2, 5, 16, 65"),
    ],
)
def test_info_on_an_equation_with_first_values(arguments, terms, capsys):
    assert main(["info", *arguments, "--format", "json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["proved"] and answer["terms"].startswith(f"a(n) = {terms}")
