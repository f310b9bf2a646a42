import signal

import pytest
from cysignals.pysignals import getossignal
from sage.all import QQ, AlarmInterrupt, alarm, cancel_alarm, prod

from sage_motzkin import StepWeights, WeightedMotzkinPaths, recognize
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
