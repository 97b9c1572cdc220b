"""Tasks on a Dask cluster."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from typing import TYPE_CHECKING, Any

from hiprec.errors import refuse
from hiprec.tables.run.task import Finished, Task

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 10.0
WORKER_SECONDS = 30.0
_POLL_SECONDS = 1.0
_TASKS_AHEAD = 4


def run_on_cluster(address: str, tasks: Callable[[int], Iterator[Task]]) -> Generator[Finished, None, None]:
    """Yield the results of `tasks(workers)`, in any order. Dask runs the tasks of a dead worker again."""
    with _connected(address) as client:
        from distributed import KilledWorker

        try:
            yield from _results(client, address, tasks(_workers(client, address)))
        except KilledWorker:
            raise refuse(
                "scheduler", address, "one task has killed several workers; see their logs"
            ) from None
        except ModuleNotFoundError as error:
            raise refuse("scheduler", address, f"hiprec must be installed on every worker: {error}") from None
        except (OSError, CancelledError):
            raise refuse("scheduler", address, "the connection to the scheduler was lost") from None


def _results(client: Client, address: str, tasks: Iterator[Task]) -> Iterator[Finished]:
    """Keep only a few tasks ahead of the workers, so that the scheduler's memory does not grow."""
    from distributed import wait

    running: set[Any] = set()
    while True:
        room = max(0, _TASKS_AHEAD * _workers(client, address) - len(running))
        running.update(client.submit(Task.run, task, pure=False) for task in islice(tasks, room))
        if not running:
            return
        with suppress(TimeoutError):
            wait(running, _POLL_SECONDS, return_when="FIRST_COMPLETED")  # type: ignore[no-untyped-call]
        done = [future for future in running if future.done()]
        running.difference_update(done)
        yield from (future.result() for future in done)


def _workers(client: Client, address: str) -> int:
    """Count the workers, waiting a while if there is none."""
    deadline = time.monotonic() + WORKER_SECONDS
    while client.status == "running":
        if count := len(client.nthreads()):  # type: ignore[no-untyped-call]
            return count
        if time.monotonic() > deadline:
            raise refuse("scheduler", address, f"has had no worker for {WORKER_SECONDS:g} seconds")
        time.sleep(0.1)
    raise ConnectionError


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

    # Dask logs a traceback for each failure that is reported here in one line.
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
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
    finally:
        logger.setLevel(level)
