"""Tasks on local processes."""

from __future__ import annotations

import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from itertools import pairwise
from typing import Generic, TypeVar

from hiprec import limits
from hiprec.errors import AccuracyError

T = TypeVar("T")
R = TypeVar("R")

JOBS = limits.Count("jobs", 1, 1024)


def run_locally(function: Callable[[T], R], tasks: Iterable[T], jobs: int) -> Generator[R, None, None]:
    """Yield `function` of each task, in any order."""
    if jobs > 1:
        tasks = list(tasks)
        if len(tasks) > 1:
            yield from _in_processes(function, Shares(tasks, min(jobs, len(tasks))))
            return
    yield from map(function, tasks)


class Shares(Generic[T]):
    """A run of neighbouring tasks for each worker, since neighbours share the costly set-up of a wall.

    >>> shares = Shares("abcdefgh", 2)
    >>> "".join(shares.take(1) for _ in range(6)), shares.take(0)
    ('efghcd', 'a')
    """

    def __init__(self, tasks: Sequence[T], workers: int) -> None:
        edges = [len(tasks) * worker // workers for worker in range(workers + 1)]
        self.runs = [deque(tasks[start:end]) for start, end in pairwise(edges)]

    def take(self, worker: int) -> T:
        """Return the worker's next task. One that has none takes over the far half of the longest run."""
        own = self.runs[worker]
        if not own:
            longest = max(self.runs, key=len)
            own.extendleft([longest.pop() for _ in range((len(longest) + 1) // 2)])
        return own.popleft()


def _in_processes(function: Callable[[T], R], shares: Shares[T]) -> Iterator[R]:
    """Each worker is a pool of its own, since one pool hands a task to whichever worker is free."""
    from joblib.externals.loky import ProcessPoolExecutor

    # loky takes caches that pass 300 MB for a leak, and replaces the worker. No result is lost.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs")
    pools = [ProcessPoolExecutor(1, initializer=_follow, initargs=(os.getpid(),)) for _ in shares.runs]
    running: dict[Future[R], int] = {}

    def feed(worker: int) -> None:
        if any(shares.runs):
            running[pools[worker].submit(function, shares.take(worker))] = worker

    try:
        with _interrupts_deferred():
            for worker in range(len(pools)):
                feed(worker)
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                result = future.result()
                feed(running.pop(future))
                yield result
    except BrokenExecutor:
        raise AccuracyError("a worker process was killed, perhaps for lack of memory") from None
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=True)


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Workers started in this block inherit its mask, so Ctrl-C cannot make them print tracebacks."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    # The first worker would start this tracker, and starting it unblocks Ctrl-C.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow(parent: int) -> None:
    """Make a worker leave Ctrl-C to its parent, and end if the parent is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
