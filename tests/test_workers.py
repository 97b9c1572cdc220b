import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hiprec import AccuracyError
from hiprec.workers import Shares, run_locally


@given(st.lists(st.integers(0, 3), max_size=40))
def test_each_task_is_taken_once_in_whatever_order_the_workers_ask(workers):
    shares = Shares(range(len(workers)), 4)
    assert sorted(shares.take(worker) for worker in workers) == list(range(len(workers)))


def test_workers_of_equal_speed_keep_to_their_own_runs():
    shares = Shares("aaabbb", 2)
    assert "".join(shares.take(worker) for worker in [0, 1] * 3) == "ababab"


def test_a_worker_that_dies_is_a_clear_error():
    with pytest.raises(AccuracyError, match="a worker process was killed"):
        list(run_locally(os._exit, [1, 1], 2))


def test_an_error_in_a_worker_reaches_the_caller():
    with pytest.raises(ValueError, match="invalid literal"):
        list(run_locally(int, ["1", "x", "3"], 2))
