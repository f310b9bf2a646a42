import pickle
import pickletools
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from oracle import first
from public_objects import OBJECTS
from sage.all import RBF, dumps, load, loads, save
from sage.misc.persist import register_unpickle_override
from saved_series import lazy_series

from sage_motzkin import (
    StepWeights,
)


@pytest.mark.parametrize("thing", OBJECTS, ids=lambda x: type(x).__name__)
def test_round_trip_through_public_names_only(thing):
    copy = loads(dumps(thing))
    assert copy == thing and type(copy) is type(thing) and repr(copy) == repr(thing)
    words = [word for _, word, _ in pickletools.genops(pickle.dumps(thing))]
    assert not [word for word in words if str(word).startswith("sage_motzkin.")]


def test_load_in_another_process(tmp_path):
    save(OBJECTS, str(tmp_path / "objects.sobj"))
    repr(OBJECTS)  # a lazy series prints more terms once it knows its valuation
    script = "import sys; from sage.all import load; x = load(sys.argv[1]); repr(x); print(x)"
    result = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "objects.sobj"], capture_output=True, text=True
    )
    assert result.stdout.strip() == repr(OBJECTS), result.stderr


@pytest.mark.parametrize(("version", "size"), [("0.1", 39), ("0.2", 53), ("0.3", 65)])
def test_files_of_every_version_open(version, size):
    # The files come from passagemath 10.8, which has a class of its own for real ball polynomials.
    if not find_spec(module := "sage.rings.polynomial.polynomial_real_arb"):
        register_unpickle_override(module, "Polynomial_real_arb", type(RBF["k"].gen()))
    saved = load(str(Path(__file__).parents[1] / "fixtures" / f"{version}.sobj"))
    assert len(saved) == size
    for old, new in zip(saved, OBJECTS):
        if isinstance(old, StepWeights) and old.base_ring().is_finite() and old != new:
            # Sage takes the GF(p) of another of its versions for a different field.
            assert old.base_ring() != new.base_ring() and repr(old) == repr(new)
            assert all(int(old.up(k)) == int(new.up(k)) for k in range(9))
        else:
            assert old == new and getattr(old, "proved", None) == getattr(new, "proved", None)


def test_lazy_series_of_earlier_versions_open():
    saved = load(str(Path(__file__).parents[1] / "fixtures" / "0.1-series.sobj"))
    assert len(saved) == 24
    for old, new in zip(saved, lazy_series()):
        assert old.parent() is new.parent() and first(old, 12) == first(new, 12)


@pytest.mark.parametrize("i", range(len(lazy_series())))
def test_lazy_series_are_saved_through_our_names(i):
    series = lazy_series()[i]
    copy = loads(dumps(series))
    assert copy == series and first(copy, 9) == first(series, 9)
    words = " ".join(str(word) for _, word, _ in pickletools.genops(pickle.dumps(series)))
    assert "_coeff_stream." not in words
    assert ("stream" in words) == (i in (22, 23))  # these two are Sage's own products
