import signal
import sys
import threading
import time

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm

from sage_motzkin._support.deadlines import OutOfTime, time_limit


def test_an_error_that_is_swallowed_comes_again():
    with pytest.raises(OutOfTime), time_limit(0.05):
        try:
            time.sleep(100)
        except OutOfTime:
            time.sleep(100)


def test_an_import_is_never_cut_short(tmp_path, monkeypatch):
    (tmp_path / "slow_library.py").write_text("import time\ntime.sleep(0.3)\nloaded = True\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(OutOfTime), time_limit(0.05):
        __import__("slow_library")
        time.sleep(100)
    assert sys.modules.pop("slow_library").loaded


def test_the_alarm_of_the_user_is_kept():
    try:
        alarm(500)
        with time_limit(100):
            pass
        assert 400 < signal.getitimer(signal.ITIMER_REAL)[0] <= 500
        with pytest.raises(AlarmInterrupt):
            alarm(0.1)
            with time_limit(100):
                time.sleep(100)
    finally:
        cancel_alarm()


def test_another_thread_has_no_limit():
    finished = []

    def work():
        with time_limit(0.01):
            finished.append(time.sleep(0.1))

    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    assert finished == [None]
