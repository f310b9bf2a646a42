import signal

import pytest
from cysignals.pysignals import getossignal
from sage.all import AlarmInterrupt, alarm

from sage_motzkin import StepWeights, WeightedMotzkinPaths
from sage_motzkin._support.interrupts import safely_interruptible


def handlers():
    return [(signal.getsignal(s), getossignal(s)) for s in (signal.SIGINT, signal.SIGALRM)]


def test_many_interrupts_leave_the_heap_sound():
    M, before = WeightedMotzkinPaths(StepWeights("2k+3", "k+1", "3k+5")), handlers()
    expected = M.returns(200, "recurrence")
    for i in range(40):
        with pytest.raises(AlarmInterrupt):
            alarm(0.05 + i / 400)
            M.returns(9000)
        assert M.returns(200) == expected
    assert handlers() == before


def test_ctrl_c_goes_to_python_and_then_back_to_sage():
    before = handlers()
    with pytest.raises(KeyboardInterrupt), safely_interruptible():
        assert all(now[1] != then[1] for now, then in zip(handlers(), before))
        signal.raise_signal(signal.SIGINT)
    assert handlers() == before
