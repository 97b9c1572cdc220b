import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hiprec import AccuracyError
from hiprec.workers import Shares, map_locally, run_locally, stream_locally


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


def test_results_come_before_their_task_ends_and_closing_ends_the_workers():
    def endless(_):
        yield os.getpid()
        time.sleep(600)

    with closing(stream_locally(endless, [1, 2], 2)) as results:
        workers = {next(results), next(results)}
    assert len(workers) == 2
    assert not any(map(psutil.pid_exists, workers))


def test_a_map_keeps_the_order():
    assert list(map_locally(lambda pause: time.sleep(pause) or pause, [0.3, 0, 0.01], 2)) == [0.3, 0, 0.01]


def test_an_error_in_a_worker_reaches_the_caller():
    with pytest.raises(ValueError, match="invalid literal"):
        list(run_locally(int, ["1", "x", "3"], 2))


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_waits_for_the_workers_to_start_even_if_another_thread_takes_it():
    """NumPy has such threads. A worker whose start is cut short prints a traceback."""
    script = """if True:
        import signal
        from concurrent.futures import ThreadPoolExecutor
        from hiprec.workers import _interrupts_deferred

        signal.signal(signal.SIGINT, signal.default_int_handler)
        with ThreadPoolExecutor(1) as other:
            other.submit(int).result()
            try:
                with _interrupts_deferred():
                    other.submit(signal.raise_signal, signal.SIGINT).result()
                    print("started")
            except KeyboardInterrupt:
                print("interrupted")
        print(signal.getsignal(signal.SIGINT).__name__)
    """
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["started", "interrupted", "default_int_handler"]


def test_workers_can_be_started_from_any_thread():
    with ThreadPoolExecutor(1) as other:
        assert other.submit(list, map_locally(abs, [-1, -2], 2)).result() == [1, 2]
