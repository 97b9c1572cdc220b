"""Tasks on a Dask cluster."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from hiprec.errors import HiprecError, InputError, refuse
from hiprec.tables.run.task import Finished, Task

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 10.0
WORKER_SECONDS = 30.0
FETCH_SECONDS = 10.0
_POLL_SECONDS = 1.0
_TASKS_AHEAD = 4
# Dask gives each of these a level and a handler of its own.
_LOGGERS = ("distributed", "distributed.client", "tornado.application")


def run_on_cluster(address: str, tasks: Callable[[int], Iterator[Task]]) -> Generator[Finished, None, None]:
    """Yield the results of `tasks(workers)`, in any order. Dask runs the tasks of a dead worker again."""
    with _connected(address) as client:
        yield from _Cluster(client, address).results(tasks)


def _whole(task: Task) -> list[Finished]:
    return list(task.run())


class _Cluster:
    """A connected client, none of whose calls waits for ever."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._equipped: set[str] = set()

    def results(self, tasks: Callable[[int], Iterator[Task]]) -> Iterator[Finished]:
        """Keep only a few tasks ahead of the workers, so that the scheduler's memory does not grow."""
        with self._explained():
            self._require_hiprec("the scheduler", self._client.run_on_scheduler(_probe()))
            waiting = tasks(self._workers())
        running: set[Any] = set()
        while True:
            with self._explained():
                room = max(0, _TASKS_AHEAD * self._workers() - len(running))
                running.update(
                    self._client.submit(_whole, task, pure=False) for task in islice(waiting, room)
                )
                if not running:
                    return
                finished = self._collect(running)
            yield from finished

    def _collect(self, running: set[Any]) -> list[Finished]:
        """Take out the tasks that end soon. One whose result has died with its worker stays in."""
        from distributed import wait

        finished: list[Finished] = []
        with suppress(TimeoutError):
            wait(running, _POLL_SECONDS, return_when="FIRST_COMPLETED")  # type: ignore[no-untyped-call]
        for future in [future for future in running if future.done()]:
            # The timeout of `result` covers the wait for a task, but not that for a result that was lost.
            fetch = partial(self._client.gather, future, asynchronous=True)
            try:
                finished += self._client.sync(fetch, callback_timeout=FETCH_SECONDS)
            except TimeoutError:
                break
            running.remove(future)
        return finished

    def _workers(self) -> int:
        """Count the workers, waiting a while if there is none. Each new one must have hiprec."""
        deadline = time.monotonic() + WORKER_SECONDS
        while self._client.status == "running":
            workers = self._client.nthreads()
            if new := sorted(workers.keys() - self._equipped):
                for worker, fault in self._client.run(_probe(), workers=new, on_error="ignore").items():
                    self._require_hiprec(f"the worker {worker}", fault)
                self._equipped.update(new)
            if workers:
                return len(workers)
            if time.monotonic() > deadline:
                raise self._error(f"has had no worker for {WORKER_SECONDS:g} seconds")
            time.sleep(0.1)
        raise ConnectionError

    def _require_hiprec(self, place: str, fault: str | None) -> None:
        if fault is not None:
            raise self._error(f"this version of hiprec must be installed on {place}: {fault}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker:
            raise self._error("one task has killed several workers; see their logs") from None
        except Exception as error:
            # A closed client fails in many ways, some of them a bare Exception or an AttributeError.
            closed = self._client.status != "running" or self._client.scheduler_comm.closed()
            if isinstance(error, OSError | CancelledError) or (closed and not isinstance(error, HiprecError)):
                raise self._error("the connection to the scheduler was lost") from None
            raise

    def _error(self, reason: str) -> InputError:
        return refuse("scheduler", self._address, reason)


def _probe() -> Callable[[], str | None]:
    """Return a function that says why this module cannot be imported. Being local, it travels as code."""
    module = __name__

    def probe():  # type: ignore[no-untyped-def]
        try:
            __import__(module)
        except ImportError as error:
            return str(error)
        return None

    return probe


@contextmanager
def _connected(address: str) -> Iterator[Client]:
    try:
        from distributed import Client
    except ImportError:
        raise refuse("scheduler", address, "needs Dask, which hiprec's extra [cluster] installs") from None
    if not isinstance(address, str) or not address.strip():  # Dask would start a cluster of its own.
        raise refuse("scheduler", address, "is not an address such as tcp://127.0.0.1:8786")

    class TidyClient(Client):
        """Closes if it cannot connect. Left to the garbage collector, it can block the next client."""

        def start(self, **options: Any) -> None:
            try:
                super().start(**options)  # type: ignore[no-untyped-call]
            except Exception:
                self.close()  # type: ignore[no-untyped-call]
                raise

    with _quiet_dask():
        try:
            client = TidyClient(address, timeout=CONNECT_SECONDS)  # type: ignore[no-untyped-call]
        except (ValueError, OverflowError, TypeError):
            raise refuse("scheduler", address, "is not an address such as tcp://127.0.0.1:8786") from None
        except OSError:
            raise refuse(
                "scheduler", address, f"no scheduler answered in {CONNECT_SECONDS:g} seconds"
            ) from None
        with client:
            yield client


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs a traceback for each failure that is reported here in one line."""
    with ExitStack() as restore:
        for logger in map(logging.getLogger, _LOGGERS):
            restore.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        yield
