import gzip
from io import BufferedReader, BytesIO

import pytest
from sage.all import QQ, ZZ, Zmod

from sage_motzkin import WeightedMotzkinPaths, read_sequence, write_bfile
from sage_motzkin.bfile.dump import entries
from sage_motzkin.bfile.long_files import terms_by_analogy
from sage_motzkin.bfile.sequence_file import terms_of_any_form

TERMS = [1, -1, 2, 1430, -12]
TABLE = "# café\n3 1\n4 -1\n\n5 2 # note\n6 1430\n7 -12"


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "terms.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_sequence(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        *(
            TABLE.encode(e)
            for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        *(TABLE.replace("\n", end) for end in ("\r\n", "\r")),
        *(TABLE.replace(" ", gap) for gap in ("\t", ",", ";", " ; ", "\u00a0")),
        TABLE.replace("-", "−"),
        'Table of A000001, 2024\nn,a(n)\n"-1","1"\n"0","-1"\n1,+2,\n2,01430\n3,-12\n,\n',
        "%I A000001 M1459\n%S A000001 1,-1,2,\n%T A000001 1430,-12\n%N A000001 In 3, 4, 5 ways.\n%O A000001 0,3",
        "%S A000001 1,1,2,1430,12\n%V A000001 1,-1,2,1430,-12",
        "A000001 ,1,-1,2,1430,-12,",
        "A000001: 1, -1, 2, 1430, -12.",
        "a = [1, -1, 2,\n 1430, -12]",
        "{1, -1, 2, 14\\\n30, -12, …}",
        "1 -1 2 1430 -12 ...",
        "terms\n1\n-1\n2\n1430\n-12\n",
        "1; -1, 2;\n1430, -12",
        "```csv\n0.0,1.0\n1.0,-1.0\n2.0,2.0\n3.0,1430.0\n4.0,-12.0\n```",
    ],
)
def test_as_people_save_them(read, content):
    terms = read(content)
    assert terms == TERMS and {term.parent() for term in terms} == {ZZ}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# c\n0 1\n1 1\n3 5\n", "line 4: index 3 follows 1"),
        ("0 1\n0 1\n", "line 2: index 0 follows 0"),
        ("n,a\r\n0,1\r\n1,1.2E+17\r\n", "line 3: '1.2E.17' .* spreadsheet"),
        ("1.2E+17\n5\n", "line 1"),
        ("0;1\n1;1,2E+17\n", "line 2"),
        ("0 1\n1 1\n2", "line 3"),
        ('0,1\n1,"1,430"', "line 2: .* thousands"),
        ("1\n2\n1,430\n", "line 3: .* thousands"),
        ("1, 5, 1,430, 7", "line 1: .* group digits"),
        ("0 1 9\n1 1 9\n2 2 9", "wide table"),
        ("0,1,2,3\n1,1,2,5", "wide table"),
        ("n,a\n0,1\n1,(5)\n", "line 3: .* parentheses"),
        ("n,a\nn/a,1\n1,1\n2,2", "line 2"),
        ("n,a\n,1\n1,1\n2,2", "line 2"),
        ("1\n#REF!\n3", "line 2: .* spreadsheet error"),
        ("0,1\n1,1.430", "line 2"),
        ("O 1\n1 1\n2 2", "line 1"),
        ("Catalan 1, 1, 2,\n5, 14, 42", "line 1"),
        ("1, 2, ..., 9", "line 1"),
        ("1, 2, 1/0", "line 1"),
        ("A000001 ,1,2,3,\nA000002 ,4,5,6,", "line 2: a second sequence"),
        ("# nothing\n", "no terms"),
        (b"\x1f\x8b\x08\x00\x00", "not text"),
    ],
)
def test_what_could_be_misread(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


MOTZKIN = [1, 1, 2, 4, 9]


def rows(form, between="\n"):
    return between.join(form.format(n=n, a=a, m=n + 1) for n, a in enumerate(MOTZKIN))


@pytest.mark.parametrize(
    "content",
    [
        # pairs
        "{" + rows("{{{n},{a}}}", ",") + "}",
        *("[" + rows("({n}, {a})", gap) + "]" for gap in (",", ",\n ")),
        "[ [ 0, 1 ], [ 1,\n 1 ], [ 2, 2 ], [ 3, 4 ],\n [ 4, 9 ] ]",
        "[\n" + rows("[\n{n},\n{a}\n]", ",\n") + "\n]",
        "[ " + rows("<{n}, {a}>", ", ") + " ]",
        "%3 = [" + rows("{n}, {a}", "; ") + "]",
        "Out[2]= <|" + rows("{n} -> {a}", ", ") + "|>",
        "d = {" + rows("{n}: {a}", ", ") + "}",
        "{" + rows('"{n}": "{a}"', ",\n") + "}",
        rows("{n} {a}", ", "),
        rows("{n},{a}", " "),
        *map(rows, ["[{n} {a}]", "[{n}] {a}", "{n}: {a}", "a[{n}] := {a};", "a_{n} = {a}"]),
        "Motzkin numbers\n" + rows("a({n}) = {a}"),
        rows("c({n})={a}", ", ") + ".",
        # sessions
        "> motzkin(0:4)\n [1] 1 1 2\n [4] 4 9\n> ",
        '[1] "1" "1"\n[3] "2" "4"\n[5] "9"',
        rows("[1] {a}"),
        "x <- c(1, 1, 2, 4, 9)",
        "%1 = [1, 1, 2, 4, 9]~",
        "? a(n) = f(n, 2)\n%1 = (n)->f(n,2)\n? vector(5, n, a(n-1))\n%2 = [1, 1, 2, 4, 9]",
        "(%i1) makelist(a(n), n, 0, 4);\n(%o1)    [1,1,2,4,9]",
        "In[1]:= Table[a[n], {n, 0, 4}]\n\nOut[1]= {1, 1, 2,\n\n>    4, 9}",
        "In [1]: a\nOut[1]: array([1, 1, 2,\n 4, 9], dtype=object)",
        ">>> for n in range(5):\n...     print(n, a(n))\n...\n" + rows("{n} {a}"),
        "sage: W = paths(1, 2, 3)\nsage: W.returns(5)\n[1, 1, 2, 4, 9]",
        "sage: a = [1, 1,\n....: 2, 4, 9]",
        "sage: 1, 1, 2,\n4, 9",
        "> L := [1, 1, 2, 4, 9];\n     L := [1, 1, 2, 4, 9]",
        "> seq(a(n), n = 0 .. 4);\n     1, 1, 2, 4, 9",
        "gap> List([0..4], a);\n[ 1, 1, 2, 4, 9 ]",
        "> [a(n): n in [0..4]];\n[* 1, 1, 2, 4, 9 *]",
        "> 1, 1, 2,\n> 4, 9",
        "a = [1, 1,\n2, 4, 9]",
        "[[1], [1, 2, 4, 9]]",
        # headers
        "a(n),n\n" + rows("{a},{n}"),
        "Motzkin numbers, 2024\nn,a(n),notes\n" + rows('{n},{a},"see #3, 4,\n5"'),
        "note;value;index\n" + rows("row {n};{a};{n}"),
        "note\tn\ta(n)\n" + rows("\t{n}\t{a}"),
        "n a(n) comment\n" + rows("{n} {a} found in 1948, or so"),
        "| a(n) | n |\n|:--|--:|\n" + rows("| {a} | {n} |"),
        ",n,paths\n" + rows("{n},{m},{a}"),
        "   n  paths\n" + rows("{n}  {m}  {a}"),
        "n,b(n),a(n)\n" + rows("{n},7,{a}"),
        "length,paths,who\n" + rows("{n},{a},Euler"),
        "a(n),notes\n" + rows("{a},"),
        "n,k,T(n,k)\n0,0,1\n1,0,1\n1,1,2\n2,0,4\n2,1,9",
        "n,0,1,2,3,4\na(n),1,1,2,4,9",
        # titles that are not headers
        *(
            f"{title}\n{rows(form)}"
            for title in (
                "A001006 Motzkin",
                "A001006, Motzkin",
                "n a(n)",
                "n Motzkin number",
                "% comment",
            )
            for form in ("{n} {a}", "{n},{a}", "{n}\t\t{a}", "| {n} | {a} |")
        ),
        "a(0) = 1, a(1) = 1\n1, 1, 2, 4, 9",
        "Motzkin numbers, from the OEIS\n1, 1, 2,\n4, 9",
        "\x1b[32m" + rows("{n} {a}\x1b[0m"),
        # JSON
        '```json\n[{"data": "1,1,2,4,9"}]\n```',
        '{"greeting": "#1", "results": [{"number": 1006,\n"data": "1,1,2,4,9", "offset": "0,3"}]}',
        '[\n\t{\n"name": "the \\"data\\": \\"7\\"",\n"data": "1,1,2,4,9"}]',
    ],
)
def test_as_programs_print_them(read, content):
    assert read(content) == MOTZKIN


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,000\n2,000\n3,000", "line 1: .* one term 1000, or the index 1 and the term 0"),
        ("1 500\n2 048\n", "line 2: .* one term 2048, or the index 2 and the term 48"),
        ('"1,100"\n"2,200"', "line 1: .* one term 1100, or the index 1"),
        ("1,000,000", "line 1: .* one term 1000000, or the terms 1, 0, 0"),
        ("n,a(n)\n0,\n1,\n2,\n", "line 2: .* missing"),
        ("x,y\n0,\n1,\n2,\n", "line 2: .* missing"),
        ("0,\n1,\n2,\n", "line 1: .* the terms, or indices"),
        ("n\n0\n1\n2\n", "line 2: .* the terms, or indices"),
        ("0 1\n1 1\n2 #N/A", "line 3: .* spreadsheet error"),
        ("a(n)\n1,100\n2,200", "line 2: .* one term 1100, or the index 1 and the term 100"),
        ("a(0) = 1\n2\n4\n9", "line 2: expected an index"),
        ("n a(n)\n0\n1\n2\n", "line 2: .* missing"),
        ("n,a(n),notes\n0,1,\n1,,5", "line 3: .* missing"),
        ("n,a(n),notes\n0,1,\n1,1,430", "line 3: .* one term, or the term 1 and a note"),
        ("n,a(n)\n0,1\n1,1,430", "line 3: .* thousands"),
        ("a(n),n\n1,0\n2,2", "line 3: index 2 follows 0"),
        ("n,up,down\n0,1,2\n1,3,4", "line 1: .* 'up' or the column 'down'"),
        ("n,k,T(n,k)\n0,0,1\n1,0,1\n1,2,1", "line 4"),
        ("[(0,1),\n(1,1),(3,4)]", "line 2: index 3 follows 1"),
        ("{{0,1},{1,1},{2}}", "line 1: expected 2 fields"),
        ("[(0,1,5),(1,1,6),(2,2,7)]", "wide table"),
        ("[1] 1 1 2\n[6] 21 51", "line 2: index 6 follows 3"),
        ("[1] 1 1 2\n4 9 21", "line 2"),
        ("[,1] [,2] [,3]\n[1,] 1 1 2", "line 1: .* matrix"),
        ("%1 = [1, 1, 2]\n%2 = [4, 9, 21]", "line 2: a second sequence"),
        ("sage: a = [1, 1, 2]\nsage: len(a)\n3", "line 3: a second sequence"),
        ("Out[1]= {1, 1, <<5>>, 127}", "line 1"),
        ("Out[1]= {1, 1, 2, 12", "line 1: a bracket"),
        ("range(1, 10, 2)", "line 1"),
        ("a(0) = ?\na(1) = 1\na(2) = 2", "line 1"),
        ("a(0) = 1\na(1) = 1,430", "line 2"),
        ("a(0) = 1\nb(1) = 1", "line 2: a second sequence"),
        ("a(0) = 1\na(2) = 2", "line 2: index 2 follows 0"),
        ("The first are 1, 1,\n2, 4, 9", "line 1"),
        ('[{"data": "1,2"},\n{"data": "3,4"}]', "line 2: a second sequence"),
        ('{"results": null}', "no terms"),
        ("%S A000001 x", "line 1: 'x' is not an integer"),
        pytest.param("[" * 10**5, "no terms", id="deep"),
    ],
)
def test_what_is_in_doubt(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_three_digits_that_are_not_in_doubt(read):
    assert (
        read("1,100\n2,200") == read("n a(n)\n1,100\n2,200") == read("1 100\n2 200") == [100, 200]
    )
    assert read("n,a(n)\n1,000\n2,007") == read("0 000\n1 007") == [0, 7]


def test_fractions_and_very_short_files(read):
    assert read("1, 1/2, -1/3") == [1, QQ((1, 2)), QQ((-1, 3))]
    assert read("1, 1,\n2, 5\n") == read("1,1,\n2,5") == [1, 1, 2, 5]
    assert (read("7"), read("0 7\n"), read("0, 7")) == ([7], [7], [0, 7])


def test_the_format_and_long_terms(tmp_path):
    path = tmp_path / "b.txt"
    write_bfile(path, iter([5, -1, Zmod(7)(10)]), offset=-1)
    assert path.read_bytes() == b"-1 5\n0 -1\n1 3\n"
    big = WeightedMotzkinPaths().total_weight(10000)
    write_bfile(str(path), [int(big), big])
    assert read_sequence(path) == [big, big] and path.read_text().endswith("322036227\n")


def test_a_failure_keeps_the_old_file(tmp_path):
    def interrupted():
        yield from range(10**4)
        raise KeyboardInterrupt

    path = tmp_path / "b.txt"
    write_bfile(path, [1, 2])
    for terms, error in [
        ([1, QQ((1, 2))], ValueError),
        ([1, "2"], TypeError),
        (interrupted(), KeyboardInterrupt),
    ]:
        with pytest.raises(error):
            write_bfile(path, terms)
        assert path.read_bytes() == b"0 1\n1 2\n" and list(tmp_path.iterdir()) == [path]


def test_links_and_permissions_stay(tmp_path):
    path, link = tmp_path / "b.txt", tmp_path / "link"
    path.touch(0o600)
    link.symlink_to(path)
    write_bfile(link, [4])
    assert (
        link.is_symlink() and path.read_text() == "0 4\n" and path.stat().st_mode & 0o777 == 0o600
    )
    with pytest.raises(ValueError, match="not a file"):
        write_bfile(tmp_path, [1])


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("3 1\n4 2\n5 6\n", 3),
        ("# title\n-2 1\r\n-1 2\r\n0 6", -2),
        ("a(n),n\n1,7\n2,8\n6,9\n", 7),
        ("a(1) = 1\na(2) = 2\na(3) = 6\n", 1),
        ("[(2, 1), (3, 2), (4, 6)]", 2),
        ("n,k,T(n,k)\n1,1,1\n2,1,2\n2,2,6\n", 1),
        ("%S A000142 1,2,6\n%O A000142 1,2\n", 1),
        ('{"data": "1,2,6", "offset": "-1,2"}', -1),
        ("1, 2, 6", 0),
    ],
)
def test_the_indices_of_a_file(tmp_path, text, offset):
    (tmp_path / "b.txt").write_text(text)
    assert read_sequence(tmp_path / "b.txt", indices=True) == dict(enumerate([1, 2, 6], offset))


LONGER = [1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798]


def joined(terms, between=" "):
    return between.join(map(str, terms))


def numbered(form):
    return joined((form.format(n=n, a=a) for n, a in enumerate(LONGER)), "\n")


@pytest.mark.parametrize(
    "content",
    [
        f'{{"sequence":\n{LONGER}}}',
        "a(n), n\n" + numbered("{n} {a}"),
        "n,a(n)\n" + numbered("{a}"),
        "paths,length\n" + numbered("{a},{n}"),
        *(f"%S A001006 {joined(LONGER, ',')}\n%F A001006 f(n) {end}" for end in ("\\", "\\\\")),
        joined(LONGER, ", ") + "[3]",
        f"$a(n)$ & {joined(LONGER, ' & ')} \\\\ \\hline",
        f"$n$ & {joined(range(12), ' & ')} \\\\\n$a(n)$ & {joined(LONGER, ' & ')} \\\\",
        "\\begin{tabular}{rr}\n$n$ & $a(n)$ \\\\ \\midrule\n" + numbered("{n} & {a} \\\\") + "\n\\end{tabular}",
        joined((f"{a}*x^{n}" for n, a in enumerate(LONGER)), " +\n") + " + O(x^12)",
        "%1 = 1 + t + 2 t^2 + " + joined((f"{a}*t**{n}" for n, a in enumerate(LONGER) if n > 2), " + ") + " + O(t**12)",
        joined(LONGER, ", ") + " (list; graph; refs; listen; history; text; internal format)",
        f"? vector(12, n, a(n-1))\ntime = 4 ms.\n%1 = {LONGER}",
        f"> seq(a(n), n = 0..11);\n    {joined(LONGER, ', ')}     (1)",
        numbered("{n}   {a}") + "\nName: paths, dtype: int64",
    ],
)  # fmt: skip
def test_what_stands_around_the_terms(read, content):
    assert read(content) == LONGER


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *(
            (text, "one list, or .* indices")
            for text in (
                joined(range(11)) + "\n" + joined(LONGER),
                joined(LONGER) + "\n" + joined(range(12)),
                joined(map(joined, [range(12), LONGER[:8], LONGER[8:]]), "\n"),
                joined(map(joined, [range(6), LONGER[:6], range(6, 12), LONGER[6:]]), "\n"),
                f",{joined(range(12), ',')}\n0,{joined(LONGER, ',')}",
            )
        ),
        ("578\n" + joined(LONGER, ", "), "line 1: 578 may be the first term, or a count"),
        ("1 1 2 4 9 21\\\n 51 127", "line 2: .* one term 2151, or the terms 21 and 51"),
        ("1, 1, 2, 835,\n2\u00a0188", "line 2: .* one term 2188, or the terms 2, 188"),
        ("0  1\n1  (5)\n2  7", "line 2: .* parentheses"),
        ("1 + 2*x^2 + x + O(x^3)", "rising exponents"),
        ("1 + y + O(x^3)", "power of x"),
        ("1 + 2 3*x + O(x^3)", "cannot read the series"),
    ],
)
def test_both_readings_are_named(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "terms"), [("1,\n2,\n3,\n4,\n", [1, 2, 3, 4]), ("1, 1; 2, 4; 9, 21", LONGER[:6])]
)
def test_a_list_that_might_be_a_table(read, content, terms):
    with pytest.warns(UserWarning, match="read as the terms, and not as"):
        assert read(content) == terms


def test_rows_that_only_look_like_indices(read):
    triangle = [range(1, n + 1) for n in range(1, 7)]
    assert read(joined(map(joined, triangle), "\n")) == [k for row in triangle for k in row]
    assert read("1 1 1 1\n1 2 3 4\n1 3 6 10") == [1, 1, 1, 1, 1, 2, 3, 4, 1, 3, 6, 10]
    assert read("0, 1, 2, 3, 4,\n1, 2, 3") == [0, 1, 2, 3, 4, 1, 2, 3]


def test_a_file_with_no_room_is_refused(read, monkeypatch):
    monkeypatch.setattr("sage_motzkin._support.memory.MOST_BYTES", 10**4)
    with pytest.raises(ValueError, match="memory limit"):
        read("".join(f"{n} 1\n" for n in range(200)))


LONG_FORMS = [
    ("", "{n} {a}"),
    ("", "{a}"),
    ("", "a({n}) = {a}"),
    ("n,a(n),notes\n", "{n},{a},"),
    ("n\ta(n)\tnotes\n", "{n}\t{a}\tsee row {n}"),
    ("a(n);n\n", '"{a}";"{n}"'),
    ("     n   paths\n", "{n:6} {a:7}  # checked"),
]


@pytest.mark.parametrize(("header", "form"), LONG_FORMS)
def test_a_long_file_is_read_from_its_first_lines(header, form):
    terms = [n * n - 90 for n in range(500)]
    text = header + joined((form.format(n=n + 3, a=a) for n, a in enumerate(terms)), "\n")
    assert terms_by_analogy(text, terms_of_any_form) == terms_of_any_form(text)
    assert terms_of_any_form(text).terms == terms


@pytest.mark.parametrize("fault", ["401 7", "400 1,430", "400 #N/A", "400 1.2E+17", "400"])
def test_a_late_fault_in_a_long_file(read, fault):
    with pytest.raises(ValueError, match="line 401"):
        read(joined([*(f"{n} 7" for n in range(400)), fault, "401 7"], "\n"))


def test_terms_that_equal_their_indices_at_first(read):
    terms = [min(n, 300) for n in range(400)]
    for header, form in LONG_FORMS:
        lines = (form.format(n=n, a=a) for n, a in enumerate(terms))
        assert read(header + joined(lines, "\n")) == terms


def test_a_title_may_state_the_first_term_of_the_list_under_it(read):
    assert read("Catalan numbers, with\na(0) = 1\n[\n1, 1, 2, 5, 14]\n") == [1, 1, 2, 5, 14]
    with pytest.raises(ValueError, match="like the other lines"):
        read("a(0) = 7\n1, 1, 2, 5, 14\n")


def test_a_dictionary_is_written_with_its_own_indices(tmp_path):
    terms, path = {2: 30, 1: 10, 3: 70}, tmp_path / "b.txt"
    write_bfile(path, terms)
    assert read_sequence(path, indices=True) == terms
    with pytest.raises(ValueError, match="starts at index 1"):
        write_bfile(path, terms, offset=5)


def test_the_shortcut_for_long_files_does_not_hide_a_bug():
    def faulty_reader(text):
        raise ValueError("a bug")

    with pytest.raises(ValueError, match="a bug"):
        terms_by_analogy("7\n" * 500, faulty_reader)


@pytest.mark.parametrize(("start", "end"), [('{"data": [', "]}"), ("Out[1]= {", "}")])
def test_a_long_list_whose_bracket_closes_at_the_end(read, start, end):
    assert read(start + "\n" + "7,\n" * 500 + "7" + end) == [7] * 501


LFS_POINTER = f"version https://git-lfs.github.com/spec/v1\noid sha256:{'4d7a' * 16}\nsize 12345\n"


@pytest.mark.parametrize(
    "content",
    [
        LFS_POINTER,
        LFS_POINTER.replace("\n", "\r\n"),
        LFS_POINTER.encode("utf-8-sig"),
        LFS_POINTER.encode("utf-16"),
        LFS_POINTER.replace("git-lfs", "hawser"),
        "# A001006\n\n" + LFS_POINTER,
    ],
)
def test_a_pointer_of_git_lfs(read, content):
    with pytest.raises(ValueError, match=r"is a Git LFS pointer.*git lfs pull"):
        read(content)


@pytest.mark.parametrize("folder", ["/annex/objects", "../.git/annex/objects/Xk/3f"])
def test_a_pointer_of_git_annex(read, folder):
    with pytest.raises(ValueError, match=r"is a git-annex pointer.*git annex get"):
        read(f"{folder}/SHA256E-s12345--4d7a.txt\n")


def test_a_pointer_in_place_of_a_dump():
    with pytest.raises(ValueError, match="is a Git LFS pointer"):
        list(entries(BufferedReader(BytesIO(LFS_POINTER.encode()))))


def test_a_compressed_dump_that_ends_before_its_first_line():
    (entry,) = entries(BufferedReader(BytesIO(gzip.compress(b"A000045 ,0,1,1,2,\n")[:10])))
    assert "cut short" in entry.fault


@pytest.mark.parametrize("end", ["\n", "\r\n", "\n\n"])
@pytest.mark.parametrize("start", [0, 1, 8, -2])
@pytest.mark.parametrize(
    "form",
    [
        *("{n}. {a}", "  {n}.\t{a}", "{n}. {a},", "{n}.) {a}", "{n}) {a}", "({n}) {a}"),
        *("motzkin_rec({n}) = {a}", "motzkin_rec[{n}] := {a};", "motzkin_rec_{n} = {a}"),
        *("_m({n})={a}", "Paths.count({n}) -> {a}", "Seq::motzkin<{n}> = {a}", "μ({n}): {a}"),
        *("motzkin ({n}) = {a}", "motzkin_2(n={n}) = {a}", "m[[{n}]] = {a}", "$m[{n}] = {a}"),
        *("motzkin-rec({n}) => {a}", "motzkin2[{n}] = {a}", "1. a({n}) = {a}"),
    ],
)
def test_numbered_lists_and_named_terms(tmp_path, form, start, end):
    terms = dict(enumerate([1, 1, -2, 4, 0], start))
    lines = [form.format(n=n, a=a) for n, a in terms.items()]
    path = tmp_path / "terms.txt"
    for title in ([], ["Output of the program:"]):
        path.write_bytes(end.join(title + lines).encode())
        assert read_sequence(path, indices=True) == terms


@pytest.mark.parametrize(
    "content",
    [
        rows("{n}. {a}") + "\n...",
        rows("• {a}"),
        "n a(n)\n" + rows("{n}. {a}"),
        "sage: show_terms(5)\n" + rows("motzkin_rec({n}) = {a}"),
        rows("motzkin_rec({n}) = {a}", ", "),
        "run_time(20) = 5\n" + rows("{n} {a}"),
        "run_time(20) = 5\n" + rows("a({n}) = {a}"),
        "Table (1): 20\n" + rows("{n} {a}"),
        "max_n(3) = 5\nrun_time(20) = 5\n" + rows("{n}: {a}"),
        "run_time(20) = 5 seconds\n" + rows("a({n}) = {a}"),
        "motzkin_rec(0) = 1\nmotzkin_rec(1) = 1\n1, 1, 2, 4, 9",
    ],
)
def test_what_stands_around_numbered_and_named_terms(read, content):
    assert read(content) == MOTZKIN


@pytest.mark.parametrize("form", ["{n}. {a}", "({n}) {a}", "motzkin_rec({n}) = {a}"])
def test_long_numbered_lists_and_outputs(read, form):
    lines = [form.format(n=n, a=n * n - 90) for n in range(500)]
    assert read(joined(lines, "\n")) == [n * n - 90 for n in range(500)]
    with pytest.raises(ValueError, match="line 401: index 401 follows 399"):
        read(joined(lines[:400] + lines[401:], "\n"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *(
            (decimals, "line 1: .* not written as an integer")
            for decimals in (
                "1.5\n2.0",
                "0.1\n1.1\n2.2",
                "0. 5",
                "0. 5\n0. 25\n0. 125",
                "1. 05\n2. 25\n3. 07",
                "1. 000\n2. 000",
                "0. 1.\n1. 1.\n2. 2.",
                "[1. 2. 3.]",
            )
        ),
        ("0. 1\n1. 1\n3. 4", "line 3: index 3 follows 1"),
        ("0. 1\n1. 1\n2.5", "line 3: expected an index and its term, as in 3. 4,"),
        ("0. 1\n1. 1\n2. 1,430", "line 3: expected an index"),
        ("0. 1\n1. 1\n2.", "line 3: expected an index"),
        ("0. ?\n1. 1\n2. 2", "line 1: expected an index"),
        ("0. 1\n1. 1.2E+17\n2. 2", "line 2: .* spreadsheet"),
        ("1. 5\n2. 0", "line 1: .* a numbered list, or two decimals"),
        ("- 1\n- 1\n- 2", "line 1: '-' is not an integer"),
        ("m_rec(0) = 1\nm_rec(2) = 2", "line 2: index 2 follows 0"),
        ("m_rec(0) = 1\nm_iter(1) = 1", "line 2: a second sequence"),
        ("m_rec(0) = 1\nm_rec(1) = 1\nc(0) = 1\nc(1) = 1", "line 3: a second sequence"),
        ("m_rec(0) = ?\nm_rec(1) = 1\nm_rec(2) = 2", "line 1: expected an index"),
        ("Result: m_rec(0) = 1\nm_rec(1) = 1\nm_rec(2) = 2", "line 1: expected an index"),
        ("m_rec(0) = 1\n2\n4\n9", "line 2: expected an index"),
        ("m_rec(0) = 1\nm_rec(1) = 1\n1", "line 3: expected an index"),
        ("m_rec(0) = 1\nm_rec(1) = 1.5", "line 2: '1.5'"),
    ],
)
def test_what_is_not_a_whole_numbered_list_or_output(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


COLUMNS = {"motzkin": MOTZKIN, "catalan": [1, 1, 2, 5, 14], "bell": [1, 1, 2, 5, 15]}


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("gap", [",", ", ", ";", "\t", " | ", " ", "   "])
@pytest.mark.parametrize("length", [4, 5])
@pytest.mark.parametrize(
    ("width", "message"),
    [
        (2, "two columns of terms, 'motzkin' and 'catalan'"),
        (3, "three columns of terms, 'motzkin', 'catalan' and 'bell'"),
    ],
)
def test_several_columns_of_terms(read, width, message, length, gap, end):
    table = [list(COLUMNS), *zip(*COLUMNS.values())][: length + 1]
    with pytest.raises(ValueError, match=f"line 1: there are {message}; keep only one"):
        read(joined((joined(row[:width], gap) for row in table), end))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("motzkin,catalan\n1,1\n1,1\n2,2", "two columns of terms, 'motzkin' and 'catalan'"),
        ("motzkin,catalan\n1,1\n1,1\n2,2\n4,5\n9,", "two columns of terms"),
        ("a(n),b(n),notes\n" + rows("{a},{a},new"), r"terms, 'a\(n\)' and 'b\(n\)';"),
        (",up,down\n" + rows("{n},{a},{a}"), "two columns of terms, 'up' and 'down'"),
        ("   up  down\n" + rows("{n}  {a}  {a}"), "two columns of terms, 'up' and 'down'"),
        ("n,p,q,r\n" + rows("{n},{a},{a},{a}"), "three columns of terms, 'p', 'q' and 'r'"),
        ("Dyck paths  All paths\n" + rows("{a}  {a}"), "'Dyck paths' and 'All paths'"),
        (joined("opqrstuvwxyz", ",") + "\n" + rows("{a}," * 12), "12 columns .* 'x' and 2 more"),
        ("motzkin,catalan,\n" + rows("{a},{a},"), "two columns of terms"),
        ("motzkin catalan bell\n1 1 1\n1 1 1\n2 2 2", "three columns of terms"),
        # A gap in the indices is still reported as a gap.
        ("x,y\n0,1\n1,1\n3,4", "line 4: index 3 follows 1"),
        ("year,count\n2000,1\n2001,1\n2003,4", "line 4: index 2003 follows 2001"),
        ("length,paths\n0,1\n2,1\n4,2", "line 3: index 2 follows 0"),
        ("step,paths\n" + rows("{n},{a}") + "\n6,51", "line 7: index 6 follows 4"),
        ("Motzkin numbers\n0 1\n2 2\n4 9", "line 3: index 2 follows 0"),
    ],
)
def test_columns_of_terms_are_told_from_indices_with_gaps(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_the_advice_for_several_columns_works(read):
    assert read("motzkin\n" + rows("{a}")) == MOTZKIN
    assert read("n,a(n),catalan\n" + rows("{n},{a},7")) == MOTZKIN


def test_a_title_with_as_many_words_as_there_are_columns(read):
    assert read("Unary binary trees\n1 1 2\n4 9 21\n51 127 323") == LONGER[:9]
    assert read("Pascal square array\n1 1 1\n1 2 3\n1 3 6") == [1, 1, 1, 1, 2, 3, 1, 3, 6]
