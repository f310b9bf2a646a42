"""Every answer of a release is still given, also by the object that it saved."""

import gzip
import json
from base64 import b64decode
from pathlib import Path

import pytest
from release_answers import evaluated
from sage.all import loads

RECORDS = [
    pytest.param(record, id=f"{path.name[:3]} {record['object']}: {record['question']}")
    for path in sorted((Path(__file__).parent / "fixtures").glob("*-answers.json.gz"))
    for record in json.loads(gzip.decompress(path.read_bytes()))
]
#: The right answers where a release gave a wrong one, by the objects.
CORRECTED = {
    # 0.2 took the wrong branch at "is None".
    "AffineWeights(up=(lambda h, extra=None: h + 1 if extra is None else 5), down=1)": (
        "{'A': 1, 'alpha0': 1, 'B': 0, 'gamma0': 0, 'C': 0, 'beta0': 1}"
    ),
}


def test_each_release_has_its_answers():
    assert {record.id[:3] for record in RECORDS} == {"0.1", "0.2"} and len(RECORDS) > 500


@pytest.mark.parametrize("record", RECORDS)
def test_the_answer_is_the_same(record):
    objects = [evaluated(record["object"])]
    if "saved" in record:
        objects.append(loads(b64decode(record["saved"])))
    for x in objects:
        assert repr(evaluated(record["question"], x)) == CORRECTED.get(
            record["object"], record["answer"]
        )
