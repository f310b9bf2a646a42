"""Every answer of a release is still given, also by the object that it saved."""

import gzip
import json
from base64 import b64decode
from collections import defaultdict
from itertools import chain
from pathlib import Path

import pytest
from release_answers import evaluated
from sage.all import loads

RELEASES = {
    path.name[:3]: json.loads(gzip.decompress(path.read_bytes()))
    for path in sorted((Path(__file__).parent / "fixtures").glob("*-answers.json.gz"))
}
#: The records of all releases, by the object and the question.
RECORDS = defaultdict(list)
for record in chain(*RELEASES.values()):
    RECORDS[record["object"], record["question"]].append(record)
#: The right answers where a release gave a wrong one, by the objects.
CORRECTED = {
    # 0.2 took the wrong branch at "is None".
    "AffineWeights(up=(lambda h, extra=None: h + 1 if extra is None else 5), down=1)": (
        "{'A': 1, 'alpha0': 1, 'B': 0, 'gamma0': 0, 'C': 0, 'beta0': 1}"
    ),
}
#: The answers where a release knew none, by the object and the question.
NOW_KNOWN = {
    ('ContinuedFraction("k*z", "1 - z")', "x.asymptotics()"): (
        "a(n) ~ 1.533626293*2^n*n!/sqrt(n), and the exponential series has radius of convergence "
        "1/2 (the constant is a numerical estimate)"
    ),
}


def test_each_release_has_its_answers():
    sizes = {release: len(records) for release, records in RELEASES.items()}
    assert sizes == {"0.1": 236, "0.2": 278, "0.3": 458}


@pytest.mark.parametrize(("source", "question"), RECORDS)
def test_the_answer_is_the_same(source, question):
    records = RECORDS[source, question]
    expected = {CORRECTED.get(source, record["answer"]) for record in records}
    expected = {NOW_KNOWN.get((source, question), answer) for answer in expected}
    files = {record["saved"] for record in records if "saved" in record}
    for x in [evaluated(source), *(loads(b64decode(file)) for file in files)]:
        assert {repr(evaluated(question, x))} == expected
