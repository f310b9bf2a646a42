"""
One function over many rules, in parallel

PARI, on which Sage relies, crashes outside the main thread of a process. So
wherever a call runs, it runs in a main thread. Executors pickle and unpickle in
threads of their own, and our objects compute as they are saved and loaded. So arguments
and results travel as bytes, which are made and read in a main thread.
"""

import gc
import io
import multiprocessing
import os
import pickle
import threading
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from functools import partial
from importlib import import_module
from itertools import islice
from queue import SimpleQueue
from typing import Any, NamedTuple, cast

from sage.misc.prandom import getrandbits
from sage.misc.randstate import set_random_seed
from sage.structure.element import Expression

from sage_motzkin._support.aliases import Reduction
from sage_motzkin._support.pickling import Public, reduce_expression, storable
from sage_motzkin._support.progress import progress_bar

Job = Callable[[Any], Any]
#: The items that a stream holds at once; the workers are forked anew for each such batch.
BATCH = 1000
#: In a forked worker: the function, the rules and the first seed, which need no pickling.
_inherited: list[Any] = []


class SweepFailure(Exception):
    """
    What stands in the results of :func:`sweep` for a ``rule`` whose call raised ``error``.

    INPUT:

    - ``rule`` -- the argument of the call
    - ``error`` -- the exception; both are kept as attributes

    EXAMPLES::

        sage: from sage_motzkin import SweepFailure
        sage: SweepFailure(0, ZeroDivisionError("no inverse")).error
        ZeroDivisionError('no inverse')
    """

    def __init__(self, rule: Any, error: BaseException) -> None:
        super().__init__(f"{rule}: {type(error).__name__}: {error}")
        self.rule, self.error, self.__cause__ = rule, error, error

    def __reduce__(self) -> Reduction:
        return Public("SweepFailure"), (storable(self.rule), self.error)


def _cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _inherit(*job: Any) -> None:
    """Keep the job in a forked worker, which gets it without pickling."""
    _inherited[:] = job
    gc.freeze()  # a collection would touch, and so copy, every page of the parent


class _Parcel:
    """
    A value on its way to another process, as bytes that any thread may copy.

    With ``cloud``, it is pickled by cloudpickle, which Dask requires and which can send a lambda.
    """

    def __init__(self, value: Any, cloud: bool = False) -> None:
        base: Any = import_module("cloudpickle").Pickler if cloud else pickle.Pickler

        class Pickler(base):
            def reducer_override(self, thing: Any) -> Any:
                if isinstance(thing, Expression):
                    return reduce_expression(thing)
                return super().reducer_override(thing) if cloud else NotImplemented

        stream = io.BytesIO()
        Pickler(stream).dump(value)
        self.data = stream.getvalue()

    def open(self) -> Any:
        """Return the value."""
        return pickle.loads(self.data)


class _Raised(NamedTuple):
    """The ``error`` of a call in a worker, with its ``traceback`` as text."""

    error: BaseException
    traceback: str


def _sent_back(function: Job, rule: Any, cloud: bool = False) -> _Parcel:
    """Return the parcel of ``function(rule)``, or of the error that the call raised."""
    try:
        return _Parcel(function(rule), cloud)
    except Exception as error:
        return _Parcel(_Raised(error, traceback.format_exc()), cloud)


def _call_inherited(i: int) -> _Parcel:
    """Return the result for argument ``i`` of the inherited job, under a seed of its own."""
    function, rules, seed = _inherited
    set_random_seed(seed + i)
    return _sent_back(function, rules[i])


def _call_parcel(job: _Parcel) -> _Parcel:
    """Return the result of a parcel with a function and its argument."""
    return _sent_back(*job.open())


def _call(function: Job, rule: Any) -> Any:
    """Return ``function(rule)`` on an executor of unknown kind, which may stay in this process."""
    result = function(rule)
    try:
        return _Parcel(result)
    except (pickle.PicklingError, AttributeError, TypeError):  # the executor may do better
        return result


async def _is_main_thread() -> bool:
    """Return whether a Dask worker has the main thread of a process."""
    return threading.current_thread() is threading.main_thread()


async def _call_on_loop(job: _Parcel) -> _Parcel:
    """Return the result of a parcel on a Dask worker, which runs a coroutine in its main thread."""
    function, rule = job.open()
    return _sent_back(function, rule, cloud=True)


def _failed(error: BaseException) -> Future[Any]:
    """Return a future that has ended with ``error``."""
    future: Future[Any] = Future()
    future.set_exception(error)
    return future


class _Sweep:
    """The results so far, and the ways to get more."""

    def __init__(
        self, function: Job, rules: Sequence[Any], advance: Callable[[int], object]
    ) -> None:
        self.function, self.rules, self.advance = function, rules, advance
        self.results: dict[int, Any] = {}
        #: Work for the calling thread, from any other.
        self.inbox: SimpleQueue[Callable[[], None]] = SimpleQueue()
        #: Set at the end, so that no thread waits for work that will not be done.
        self.over: Future[None] = Future()

    def record(self, i: int, result: Any) -> None:
        self.results[i] = result
        self.advance(1)

    def opened(self, i: int, reply: Any) -> Any:
        """Return the result of call ``i`` from what its worker sent back."""
        try:
            result = reply.open() if isinstance(reply, _Parcel) else reply
        except Exception as error:
            return SweepFailure(self.rules[i], error)
        if not isinstance(result, _Raised):
            return result
        result.error.__cause__ = RuntimeError(f"in the worker:\n{result.traceback}")
        return SweepFailure(self.rules[i], result.error)

    def gather(
        self, submit: Callable[[int], Future[Any]], indices: Sequence[int]
    ) -> dict[int, BaseException]:
        """Record the results at ``indices``, and return the errors of those whose worker died."""
        futures: list[Future[Any]] = []
        crashed: dict[int, BaseException] = {}
        open_indices = set(indices)

        def finish(i: int, future: Future[Any]) -> None:
            open_indices.remove(i)
            error = CancelledError() if future.cancelled() else future.exception()
            if error is None:
                self.record(i, self.opened(i, future.result()))
            elif type(error) is KeyboardInterrupt:  # Sage's alarm is a subclass, and one rule's own
                raise error
            elif isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
                crashed[i] = error
            else:
                self.record(i, SweepFailure(self.rules[i], error))

        def notify(i: int, future: Future[Any]) -> None:
            self.inbox.put(partial(finish, i, future))

        try:
            for i in indices:
                try:
                    futures.append(submit(i))
                except BrokenExecutor as error:
                    futures.append(_failed(error))
                futures[-1].add_done_callback(partial(notify, i))
            while open_indices:
                self.inbox.get()()
        finally:
            for future in futures:
                future.cancel()
        return crashed

    def alone(
        self, run: Callable[[Sequence[int]], dict[int, BaseException]], suspects: Iterable[int]
    ) -> None:
        """Run each suspect with nothing beside it, so that a crash is its own."""
        for i in suspects:
            for error in run([i]).values():
                self.record(i, SweepFailure(self.rules[i], error))

    def on_cores(self) -> None:
        """Run in forked processes, which inherit a function typed at the prompt."""
        cores, job = _cores(), (self.function, self.rules, getrandbits(64))

        def run(indices: Sequence[int]) -> dict[int, BaseException]:
            others, fork = multiprocessing.active_children(), multiprocessing.get_context("fork")
            with ProcessPoolExecutor(min(cores, len(indices)), fork, _inherit, job) as pool:
                try:
                    return self.gather(lambda i: pool.submit(_call_inherited, i), indices)
                except BaseException:
                    for worker in set(multiprocessing.active_children()) - set(others):
                        worker.kill()
                    raise

        waiting = list(range(len(self.rules)))
        while waiting:
            waiting = sorted(run(waiting))
            self.alone(run, waiting[:cores])  # the others had not started
            del waiting[:cores]

    def on(self, executor: Any) -> None:
        """Run on an executor or a Dask client."""
        if hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        if not isinstance(executor, Executor):
            raise TypeError(
                f"executor must be a concurrent.futures executor or a Dask client, not {executor!r}"
            )
        submit = partial(self._submit, executor, _call)
        if type(executor).__module__.startswith("distributed"):
            submit = partial(self._submit_parcel, executor, _call_on_loop, True)
            # Even unpickling a rule may call PARI, so the workers are asked first.
            if not all(cast(Any, executor)._client.run(_is_main_thread).values()):
                raise ValueError(
                    "the workers of this Dask client are threads, in which Sage crashes; "
                    "use Client(processes=True), or leave out the executor"
                )
        elif isinstance(executor, ThreadPoolExecutor):
            submit = partial(self._submit, executor, self._relay)
        elif type(executor) is ProcessPoolExecutor:
            submit = partial(self._submit_parcel, executor, _call_parcel, False)
        run = partial(self.gather, submit)
        self.alone(run, sorted(run(range(len(self.rules)))))

    def _submit(self, executor: Executor, call: Callable[..., Any], i: int) -> Future[Any]:
        """Submit call ``i``, and leave any pickling of its argument to the executor."""
        return executor.submit(call, self.function, self.rules[i])

    def _submit_parcel(
        self, executor: Executor, call: Callable[..., Any], cloud: bool, i: int
    ) -> Future[Any]:
        """Submit call ``i`` as a parcel; if it cannot be pickled, that is its failure."""
        try:
            job = _Parcel((self.function, self.rules[i]), cloud)
        except Exception as error:
            return _failed(error)
        return executor.submit(call, job)

    def _relay(self, function: Job, rule: Any) -> Any:
        """Have the calling thread make a call, and wait for it."""
        reply: Future[Any] = Future()

        def work() -> None:
            try:
                reply.set_result(function(rule))
            except BaseException as error:
                reply.set_exception(error)

        self.inbox.put(work)
        wait([reply, self.over], return_when=FIRST_COMPLETED)
        return reply.result(timeout=0)


def sweep(function: Job, rules: Iterable[Any], executor: Any = None) -> list[Any]:
    """
    Return ``[function(rule) for rule in rules]``, computed in parallel, with a bar on a terminal.

    A call that raises or crashes leaves a :class:`SweepFailure` in its place, and
    one warning tells of them all.

    INPUT:

    - ``function`` -- a function of one argument
    - ``rules`` -- its arguments, which need not be rules
    - ``executor`` -- by default, one process for each core; or any
      ``concurrent.futures`` executor, or a Dask ``Client``

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths, sweep
        sage: rules = [AffineWeights(up="k + 1", level=f"k + {c}", down=1) for c in range(3)]
        sage: sweep(lambda w: WeightedMotzkinPaths(w).returns(6), rules)
        [[1, 0, 1, 1, 4, 11], [1, 1, 2, 5, 15, 52], [1, 2, 5, 15, 52, 203]]
    """
    if not callable(function):
        raise TypeError(f"function must be callable, not {function!r}; it comes before the rules")
    if not isinstance(rules, Iterable):
        raise TypeError(f"rules must be a list of rules, not {rules!r}; put a single one in a list")
    rules = list(rules)
    with progress_bar(len(rules), unit="rule") as advance:
        job = _Sweep(function, rules, advance)
        try:
            job.on_cores() if executor is None else job.on(executor)
        finally:
            job.over.set_result(None)
    results = [job.results[i] for i in range(len(job.rules))]
    failures = [result for result in results if isinstance(result, SweepFailure)]
    if failures:
        message = f"{len(failures)} of {len(results)} rules failed; the first was {failures[0]}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return results


def sweep_in_order(function: Job, items: Iterable[Any], emit: Callable[[Any], None]) -> None:
    """
    Pass each result to ``emit`` once those before it are done, holding only a batch of ``items``.

    EXAMPLES::

        sage: from sage_motzkin.sweeps import sweep_in_order
        sage: sweep_in_order(factorial, iter([3, 4]), print)
        6
        24
    """
    items, size = iter(items), 8

    def flush(_: int) -> None:
        while waiting and waiting[0] in job.results:
            emit(job.results[waiting.popleft()])

    while batch := [*islice(items, size)]:
        job, waiting = _Sweep(function, batch, flush), deque(range(len(batch)))
        job.on_cores()
        size = min(4 * size, BATCH)
