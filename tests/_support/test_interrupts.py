import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
import sage
from cysignals.pysignals import getossignal
from sage.all import QQ, AlarmInterrupt, alarm, cancel_alarm, prod

from sage_motzkin import StepWeights, WeightedMotzkinPaths, recognize
from sage_motzkin._support.interrupts import safely_interruptible


def handlers():
    with safely_interruptible():  # the first block installs a handler that stays
        pass
    return [(signal.getsignal(s), getossignal(s)) for s in (signal.SIGINT, signal.SIGALRM)]


@pytest.mark.parametrize("count", [5, pytest.param(40, marks=pytest.mark.long)])
def test_many_interrupts_leave_the_heap_sound(count):
    M, before = WeightedMotzkinPaths(StepWeights("2k+3", "k+1", "3k+5")), handlers()
    expected = M.returns(200, "recurrence")
    for i in range(count):
        with pytest.raises(AlarmInterrupt):
            alarm(0.05 + i / 400)
            M.returns(9000)
        assert M.returns(200) == expected
    assert handlers() == before


def test_interrupts_among_parameters_leave_singular_sound():
    a, b = QQ["a, b"].fraction_field().gens()
    moments = [prod(((a + i) / (b + i) for i in range(n)), a**0) for n in range(26)]
    interrupted = 0
    for i in range(20):
        try:
            alarm(0.02 + i / 100)
            recognize(moments)
        except AlarmInterrupt:
            interrupted += 1
        finally:
            cancel_alarm()
    assert interrupted and recognize(moments)[0].terms(5) == moments[:5]


def test_ctrl_c_goes_to_python_and_then_back_to_sage():
    before = handlers()
    with pytest.raises(KeyboardInterrupt), safely_interruptible():
        assert all(now[1] != then[1] for now, then in zip(handlers(), before))
        signal.raise_signal(signal.SIGINT)
    assert handlers() == before


def test_an_interrupt_waits_until_a_library_returns():
    class Expression:
        def __repr__(self):  # it stands for a callback from Pynac, in a file of Sage
            signal.raise_signal(signal.SIGINT)
            finished.append(True)
            return "x"

    finished, trace = [], sys.gettrace()
    code = Expression.__repr__.__code__
    Expression.__repr__.__code__ = code.replace(co_filename=sage.__path__[0] + "/library.py")
    with pytest.raises(KeyboardInterrupt), safely_interruptible():
        repr(Expression())
    assert finished and sys.gettrace() is trace


def test_an_interrupt_that_is_swallowed_still_arrives():
    with pytest.raises(KeyboardInterrupt), safely_interruptible(), suppress(BaseException):
        signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize("count", [12, pytest.param(500, marks=pytest.mark.long)])
def test_ctrl_c_at_random_moments_of_a_summary(count):
    script = Path(__file__).parents[1] / "interrupted_summaries.py"
    result = subprocess.run([sys.executable, script, str(count)], capture_output=True, text=True)
    assert (
        result.stdout
        == f"{count} and {10 * count} interrupts arrived, and the summaries are the same\n"
    ), result
