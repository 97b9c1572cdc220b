"""Tasks on local processes: the one runner behind every `jobs`."""

from __future__ import annotations

import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import partial
from itertools import pairwise
from typing import Any, Generic, TypeVar

from hiprec import limits
from hiprec.errors import AccuracyError, HiprecError

T = TypeVar("T")
R = TypeVar("R")

JOBS = limits.Count("jobs", 1, 1024)


def run_locally(function: Callable[[T], R], tasks: Iterable[T], jobs: int) -> Generator[R, None, None]:
    """Yield `function` of each task, in any order."""
    return stream_locally(partial(_just, function), tasks, jobs)


def map_locally(function: Callable[[T], R], tasks: Iterable[T], jobs: int) -> Iterator[R]:
    """Yield `function` of each task, in the order of the tasks."""
    early: dict[int, R] = {}
    due = 0
    with closing(run_locally(partial(_numbered, function), enumerate(tasks), jobs)) as results:
        for number, result in results:
            early[number] = result
            while due in early:
                yield early.pop(due)
                due += 1


def stream_locally(
    function: Callable[[T], Iterable[R]], tasks: Iterable[T], jobs: int
) -> Generator[R, None, None]:
    """Yield all that `function` yields for each task, as it comes. Closing the generator ends the workers."""
    if jobs > 1:
        tasks = list(tasks)
        if len(tasks) > 1:
            yield from _in_processes(function, Shares(tasks, min(jobs, len(tasks))))
            return
    for task in tasks:
        yield from function(task)


def _just(function: Callable[[T], R], task: T) -> tuple[R]:
    return (function(task),)


def _numbered(function: Callable[[T], R], task: tuple[int, T]) -> tuple[int, R]:
    return task[0], function(task[1])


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


def _in_processes(function: Callable[[T], Iterable[R]], shares: Shares[T]) -> Iterator[R]:
    """loky's processes do not run the caller's main module again, as those of multiprocessing do.

    Its executor is not used: that cannot end a worker without psutil or pgrep, nor choose a task's worker.
    """
    from multiprocessing.connection import wait

    from joblib.externals.loky.backend import get_context
    from joblib.externals.loky.backend.reduction import dumps

    context = get_context("loky")
    processes = []
    busy: dict[Any, int] = {}

    def feed(pipe: Any) -> None:
        if any(shares.runs):
            message = dumps((function, shares.take(busy[pipe])))
            with _worker_alive():
                pipe.send_bytes(message)
        else:
            del busy[pipe]
            pipe.close()

    try:
        with _interrupts_deferred():
            for worker in range(len(shares.runs)):
                ours, theirs = context.Pipe()
                busy[ours] = worker
                with theirs:
                    process = context.Process(target=_serve, args=(theirs, os.getpid()), daemon=True)
                    process.start()
                processes.append(process)
        for pipe in list(busy):
            feed(pipe)
        while busy:
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                with _worker_alive():
                    event, content = pipe.recv()
                if event == "error":
                    raise content
                if event == "result":
                    yield content
                else:
                    feed(pipe)
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.join()
        for pipe in busy:
            pipe.close()


@contextmanager
def _worker_alive() -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError):
        raise AccuracyError("a worker process was killed, perhaps for lack of memory") from None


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
        with _handler_deferred():
            yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _handler_deferred() -> Iterator[None]:
    """A mask holds for one thread. If another takes Ctrl-C, Python still interrupts the main one."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if caught:
            signal.raise_signal(signal.SIGINT)


def _serve(pipe: Any, parent: int) -> None:
    """Be a worker. It leaves Ctrl-C to its parent, and ends if the parent is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            for event in _events(pipe.recv_bytes()):
                pipe.send(event)


def _events(message: bytes) -> Iterator[tuple[str, object]]:
    try:
        function, task = pickle.loads(message)
        yield from (("result", result) for result in function(task))
        yield "done", None
    except Exception as error:
        if not isinstance(error, HiprecError):
            from traceback import format_exc

            error.add_note(f"In a worker: {format_exc()}")
        yield "error", error
