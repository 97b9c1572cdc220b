"""Tasks on local processes."""

from __future__ import annotations

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import TypeVar

from hiprec import limits
from hiprec.errors import AccuracyError

T = TypeVar("T")
R = TypeVar("R")

JOBS = limits.Count("jobs", 1, 1024)


def run_locally(function: Callable[[T], R], tasks: Iterable[T], jobs: int) -> Generator[R, None, None]:
    """Yield `function` of each task, in any order."""
    if jobs == 1:
        yield from map(function, tasks)
        return

    from joblib import Parallel, delayed

    pool = Parallel(
        jobs, backend="loky", return_as="generator_unordered", initializer=_follow, initargs=(os.getpid(),)
    )
    results = None
    try:
        with _interrupts_deferred():
            results = pool(map(delayed(function), tasks))
        for result in results:  # noqa: UP028  (`yield from` would close it outside the filter below)
            yield result
    except BrokenExecutor:
        raise AccuracyError("a worker process was killed, perhaps for lack of memory") from None
    finally:
        if results is not None:
            with warnings.catch_warnings(action="ignore"):  # joblib warns of the tasks that it cancels.
                results.close()


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Workers started in this block inherit its mask, so Ctrl-C cannot make them print tracebacks."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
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
