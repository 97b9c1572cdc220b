"""Timing and printing for all benchmarks. Times are CPU times, so other load matters little."""

from __future__ import annotations

import multiprocessing
import resource
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple


class Cost(NamedTuple):
    """The CPU time of a call, and the peak memory of its process."""

    seconds: float
    megabytes: float


def seconds(work: Callable[[], object], repeat: int = 3) -> float:
    """Return the least CPU time of several calls in this process, whose caches stay warm."""
    return min(_measure(work).seconds for _ in range(repeat))


def cold(work: Callable[..., object], *arguments: object, repeat: int = 1) -> Cost:
    """Return the least cost of `work(*arguments)`, each time in a new process that has only imported it."""
    costs = []
    for _ in range(repeat):
        with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
            costs.append(pool.submit(_measure, work, *arguments).result())
    return min(costs)


def show(name: str, ours: float, beside: float, at_most: float | None = None) -> None:
    """Print two times, their ratio, and whether it meets its target."""
    ratio = ours / beside
    verdict = "" if at_most is None else f"  (at most {at_most:g}: {'met' if ratio <= at_most else 'MISSED'})"
    print(f"{name:<58} {ours:9.4g} s / {beside:9.4g} s = {ratio:8.3g}{verdict}", flush=True)


def show_costs(cases: Iterable[tuple]) -> None:
    """Print the cold cost of each case, which is a name, a function and its arguments."""
    for name, *call in cases:
        cost = cold(*call)
        print(f"{name:<36} {cost.seconds:9.3g} s {cost.megabytes:6.0f} MB", flush=True)


def _measure(work: Callable[..., object], *arguments: object) -> Cost:
    start = time.process_time()
    work(*arguments)
    return Cost(time.process_time() - start, _peak_megabytes())


def _peak_megabytes() -> float:
    """On Linux, ru_maxrss starts from the parent's peak, so read the process's own."""
    try:
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2
