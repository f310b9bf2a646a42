import pytest
from sage.all import QQ, ZZ, Zmod

from sage_motzkin import WeightedMotzkinPaths, read_sequence, write_bfile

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
