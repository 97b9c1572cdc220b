"""A real scheduler, and workers in processes of their own, all on the loopback address."""

import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager

import pytest

from hiprec import InputError
from hiprec.cli import main
from hiprec.tables.run import cluster
from hiprec.tables.run.tabulate import tabulate

distributed = pytest.importorskip("distributed")

REQUEST = {"alpha": 6, "kappa": "0:3:20", "z": "-1:1:10", "digits": 10}
WORKER = """
import asyncio, sys, distributed

async def serve():
    options = {"host": "127.0.0.1", "nthreads": 2, "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Worker(sys.argv[1], local_directory=sys.argv[2], **options) as worker:
        await worker.finished()

asyncio.run(serve())
"""


SCHEDULER = """
import asyncio, distributed

async def serve():
    options = {"host": "127.0.0.1", "port": 0, "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Scheduler(**options) as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()

asyncio.run(serve())
"""
KILLING_CLIENT = """
import os, sys
from hiprec.cli import main
from hiprec.tables.run import cluster

cluster.CONNECT_SECONDS, collect = 3, cluster._Cluster._collect
cluster._Cluster._collect = lambda *given: os.kill(int(sys.argv[1]), 9) or collect(*given)
sys.exit(main(sys.argv[2:]))
"""
NO_HIPREC = "import sys; sys.modules['hiprec'] = None"


@contextmanager
def scheduler_process(preamble=""):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([sys.executable, "-c", preamble + SCHEDULER], **pipes) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.kill()


@pytest.fixture
def scheduler():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **options) as local:
        yield local


@contextmanager
def worker(address, folder, preamble=""):
    with subprocess.Popen(
        [sys.executable, "-c", preamble + WORKER, address, folder], stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def test_the_same_table_as_a_serial_run_although_a_worker_dies(scheduler, tmp_path):
    address = scheduler.scheduler_address
    with ExitStack() as stack:
        victim, _ = (stack.enter_context(worker(address, tmp_path)) for _ in range(2))
        scheduler.wait_for_workers(2, timeout=120)
        table = tabulate(
            "green", scheduler=address, progress=lambda done, _: done > 50 and victim.kill(), **REQUEST
        )
        assert victim.wait(timeout=10) != 0
    table.save(tmp_path / "cluster.json")
    tabulate("green", **REQUEST).save(tmp_path / "serial.json")
    assert (tmp_path / "cluster.json").read_bytes() == (tmp_path / "serial.json").read_bytes()


def test_a_scheduler_that_goes_away(scheduler, tmp_path):
    address = scheduler.scheduler_address
    with worker(address, tmp_path), pytest.raises(InputError, match="connection to the scheduler was lost"):
        tabulate("green", scheduler=address, progress=lambda done, _: done and scheduler.close(), **REQUEST)


def test_a_scheduler_that_is_killed(tmp_path):
    # In a process of its own, since pytest would not see what Dask logs to the stderr that it met first.
    with scheduler_process() as (process, address), worker(address, tmp_path):
        line = f"green --alpha 6 --kappa 1:2:1000 --z 0:1:100 --scheduler {address}"
        run = subprocess.run(
            [sys.executable, "-c", KILLING_CLIENT, str(process.pid), *line.split()],
            capture_output=True,
            text=True,
            timeout=120,
        )
    assert run.stderr == f"error: --scheduler {address}: the connection to the scheduler was lost\n"
    assert run.returncode == 2


def test_the_last_worker_dies_with_finished_results(scheduler, tmp_path, monkeypatch):
    address, wait = scheduler.scheduler_address, distributed.wait

    def wait_and_kill(futures, *arguments, **options):
        if process.poll() is None:
            wait(futures)
            process.kill()
            process.wait()

    with worker(address, tmp_path) as process:
        scheduler.wait_for_workers(1, timeout=120)
        monkeypatch.setattr(distributed, "wait", wait_and_kill)
        monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.5)
        monkeypatch.setattr(cluster, "FETCH_SECONDS", 0.5)
        with pytest.raises(InputError, match="has had no worker"):
            tabulate("green", scheduler=address, **REQUEST)


def test_a_scheduler_without_hiprec():
    with scheduler_process(NO_HIPREC) as (_, address), pytest.raises(InputError) as caught:
        tabulate("green", scheduler=address, **REQUEST)
    assert "hiprec must be installed on the scheduler" in str(caught.value)


def test_a_worker_without_hiprec(scheduler, tmp_path):
    address = scheduler.scheduler_address
    with worker(address, tmp_path, NO_HIPREC), pytest.raises(InputError) as caught:
        tabulate("green", scheduler=address, **REQUEST)
    assert "hiprec must be installed on the worker tcp://127.0.0.1" in str(caught.value)


def test_a_scheduler_with_no_worker(scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.2)
    with pytest.raises(InputError, match="has had no worker"):
        tabulate("green", scheduler=scheduler.scheduler_address, **REQUEST)


def test_a_scheduler_that_does_not_answer(monkeypatch, capfd):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # Held, so that nothing else takes the port, but not listening.
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert main(["stress", "--alpha", "6", "--z", "1", "--scheduler", address]) == 2
    assert capfd.readouterr() == ("", f"error: --scheduler {address}: no scheduler answered in 0.3 seconds\n")


@pytest.mark.parametrize("address", ["", "nonsense://127.0.0.1:0", "127.0.0.1:port"])
def test_what_is_no_address(address):
    threads = set(threading.enumerate())
    with pytest.raises(InputError, match="is not an address"):
        tabulate("green", scheduler=address, **REQUEST)
    assert "IO loop" not in {thread.name for thread in set(threading.enumerate()) - threads}
