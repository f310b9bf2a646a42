"""A count reads the weights that it needs and no others."""

import pytest
from oracle import walks

from sage_motzkin import StepWeights, WeightedMotzkinPaths
from sage_motzkin.counting import totals
from sage_motzkin.weights.step import modulo


def spied_rule():
    read = set()

    def spy(step):
        return lambda k: read.add((step, k)) or 1

    w = StepWeights(spy(1), spy(0), spy(-1))
    read.clear()
    return w, read


@pytest.mark.parametrize("start", range(4))
@pytest.mark.parametrize("end", range(4))
def test_a_column_reads_only_the_steps_of_its_paths(start, end):
    used = set()
    for n in range(7):
        for steps, heights in walks(n, start):
            if heights[-1] == end:
                used |= {(s, h - (s < 0)) for s, h in zip(steps, heights)}
        w, read = spied_rule()
        totals.column(w, n + 1, end, start)
        assert read == used


def test_a_row_reads_only_the_steps_of_its_paths():
    for n in range(6):
        w, read = spied_rule()
        M = WeightedMotzkinPaths(w)
        read.clear()  # the category of the set depends on the floor
        M.row(n)
        assert read == {(s, h - (s < 0)) for path in walks(n) for s, h in zip(*path)}


def test_nothing_is_read_above_a_zero_up_step():
    M = WeightedMotzkinPaths(StepWeights([1, 0], [1, 0], [1]))
    assert M.returns(8) == [1, 1, 2, 3, 5, 8, 13, 21]
    assert M.row(6) == [13, 8, 0, 0, 0, 0, 0]
    assert M.column(3, 6) == [0] * 6


def test_a_down_function_that_is_always_zero():
    M = WeightedMotzkinPaths(StepWeights(1, 1, lambda k: 0))
    assert M.returns(1000) == [1] * 1000
    assert M.total_weight(10**30) == 1


def test_zero_divisors_close_the_window():
    w = modulo(StepWeights(2, 1, 1), 2**10)
    assert len(totals.window(w, 0, 0, 10**18).levels) == 10
