import io
import multiprocessing
import os
import re
import signal
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from operator import itemgetter, methodcaller
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from public_objects import OBJECTS
from sage.all import ZZ, alarm, dumps, hypergeometric, loads, set_random_seed, var

from sage_motzkin import NotKnown, StepWeights, SweepFailure, WeightedMotzkinPaths, sweep

RULES = [StepWeights(f"k + {i}", 1, i - 3) for i in range(1, 9)]
EXPECTED = [WeightedMotzkinPaths(w).period(5) for w in RULES]


def test_a_function_from_the_prompt():
    assert sweep(lambda w: WeightedMotzkinPaths(w).period(5), iter(RULES)) == EXPECTED
    assert sweep(str, []) == []


def test_failures_lose_nothing_else():
    def job(w):
        if w == RULES[4]:
            os.kill(os.getpid(), signal.SIGKILL)
        return (lambda: "does not pickle") if w == RULES[6] else 1 / w.down(0)

    with pytest.warns(RuntimeWarning, match="3 of 8 rules failed"):
        results = sweep(job, RULES)
    failed = {i: r for i, r in enumerate(results) if isinstance(r, SweepFailure)}
    assert {i: r.rule for i, r in failed.items()} == {i: RULES[i] for i in (2, 4, 6)}
    assert isinstance(loads(dumps(failed[2])).error, ZeroDivisionError)
    assert [results[i] for i in (0, 1, 3, 5, 7)] == [1 / ZZ(d) for d in (-2, -1, 1, 3, 5)]


def test_a_call_may_exit_or_time_out():
    def job(i):
        if i:
            sys.exit() if i == 1 else (alarm(0.01), time.sleep(5))
        return i

    with pytest.warns(RuntimeWarning, match="2 of 4"):
        assert sweep(job, [0, 1, 2, 0])[::3] == [0, 0]


def test_random_draws_differ_and_obey_the_seed():
    runs = []
    for _ in range(2):
        set_random_seed(5)
        runs.append(sweep(lambda w: WeightedMotzkinPaths(w, 40).random_element(), RULES[:1] * 4))
    assert runs[0] == runs[1] and len(set(runs[0])) == 4


@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(3),
        lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
    ],
)
def test_other_executors(pool):
    with pool() as executor:
        models = [WeightedMotzkinPaths(w) for w in RULES]
        assert sweep(methodcaller("period", ZZ(5)), models, executor) == EXPECTED


def test_an_interrupt_stops_the_threads():
    def interrupted(_):
        raise KeyboardInterrupt

    with ThreadPoolExecutor(2) as executor, pytest.raises(KeyboardInterrupt):
        sweep(interrupted, RULES, executor)


@pytest.mark.long
def test_dask_with_a_killed_worker(tmp_path):
    mark, victim = tmp_path / "killed", RULES[3]

    def job(w):
        if w == victim and not mark.exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(0.05)
        return WeightedMotzkinPaths(w).period(5) if w else 1 / 0

    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "local_directory": str(tmp_path),
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
        pytest.warns(RuntimeWarning, match="1 of 9"),
    ):
        *results, failure = sweep(job, [*RULES, None], client)
    assert mark.exists() and results == EXPECTED and isinstance(failure.error, ZeroDivisionError)


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_only_on_a_terminal(monkeypatch, terminal):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr("sys.stderr", stream)
    sweep(str, RULES)
    assert ("/8 " in stream.getvalue()) == bool(stream.getvalue()) == terminal


def test_bad_arguments():
    with pytest.raises(TypeError, match="callable"):
        sweep(RULES, str)
    with pytest.raises(TypeError, match="executor"):
        sweep(str, RULES, 4)


def test_dask_threads_are_refused(tmp_path):
    options = {"dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with Client(processes=False, n_workers=1, **options) as client:
        for executor in (client, client.get_executor()):
            with pytest.raises(ValueError, match="processes=True"):
                sweep(lambda w: WeightedMotzkinPaths(w).period(5), RULES, executor)


def test_without_tqdm_there_is_no_bar(monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.setitem(sys.modules, "tqdm", None)
    assert sweep(str, RULES) == [*map(str, RULES)] and not stream.getvalue()


#: Results that are no objects of ours, among them expressions that Sage itself cannot load.
OTHERS = [
    WeightedMotzkinPaths(StepWeights("k+1", "2k+1", "k+1")).ordinary_series(closed_form=True),
    hypergeometric([1], [], hypergeometric([], [], var("x"))) + 1,
    WeightedMotzkinPaths(StepWeights("k+1", 1, "k+2").with_ceiling(4)).asymptotics().leading_term(),
]
ERRORS = [NotKnown("a message"), SweepFailure(RULES[0], NotKnown("a message"))]


def test_every_public_class_has_an_object():
    reference = (Path(__file__).parents[1] / "docs" / "reference.rst").read_text("utf-8")
    names = re.findall(r"auto(?:class|exception):: (?:[\w.]+\.)?(\w+)", reference)
    present = {base.__name__ for thing in OBJECTS + ERRORS for base in type(thing).__mro__}
    assert len(names) > 25 and set(names) <= present


@contextmanager
def dask_client(folder):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": folder}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster,
        Client(cluster) as c,
    ):
        yield c


@pytest.mark.parametrize(
    "executor",
    [
        lambda _: nullcontext(),
        dask_client,
        pytest.param(
            lambda _: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
            marks=pytest.mark.long,
        ),
    ],
    ids=["forks", "Dask", "spawned"],
)
@pytest.mark.filterwarnings("ignore:1 of .* rules failed")  # one of the objects is a failure
def test_every_kind_of_object_comes_back_whole(executor, tmp_path):
    things = [*OBJECTS, *OTHERS, *ERRORS]
    with executor(str(tmp_path)) as pool:
        results = sweep(itemgetter(0), [(thing,) for thing in things], pool)
    assert [*map(type, results)] == [*map(type, things)] and results[: len(OBJECTS)] == OBJECTS
    assert [*map(repr, results[len(OBJECTS) :])] == [*map(repr, OTHERS + ERRORS)]
    assert not multiprocessing.active_children()


def test_saved_errors_load():
    assert [repr(loads(dumps(error))) for error in ERRORS] == [*map(repr, ERRORS)]


def test_results_that_are_computed_in_the_worker():
    (recurrence,) = sweep(
        lambda w: WeightedMotzkinPaths(w).recurrence(), [StepWeights("k+1", 1, 1)]
    )
    assert repr(recurrence).startswith("a(n) = a(n-1) + (n-1)*a(n-2) for n >= 2")


def test_a_failure_keeps_its_kind_and_its_traceback():
    with pytest.warns(RuntimeWarning, match="NotKnown: no recurrence"):
        (failure,) = sweep(
            lambda w: WeightedMotzkinPaths(w).recurrence(), [StepWeights("k+1", "k", 1)]
        )
    assert isinstance(failure.error, NotKnown) and "in recurrence\n" in str(failure.error.__cause__)
