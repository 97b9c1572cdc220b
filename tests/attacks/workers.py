"""Run each task in a forked process of its own, under limits of time and memory."""

import gc
import multiprocessing
import os
import resource
import signal
import sys
import traceback
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from multiprocessing.connection import wait

MEMORY = 2 * 2**30
# A deadlock uses no CPU, so the clock has a limit too. It is long, for the sake of a busy machine.
_CLOCK_FACTOR = 20
_DEATHS = {signal.SIGPROF: "out of time", signal.SIGALRM: "hung"}


@dataclass
class Outcome:
    """What a task yielded, and why it stopped if it did not finish."""

    task: object
    messages: list = field(default_factory=list)
    death: str | None = None
    seconds: float = 0.0
    peak_bytes: int = 0


def run_isolated(generator, tasks, *, jobs=1, seconds=60, memory=MEMORY):
    """Yield the Outcome of `generator(task)` for each task. No task sees the caches of another."""
    waiting, running = iter(tasks), {}
    try:
        while True:
            for task in islice(waiting, jobs - len(running)):
                pipe, pid = _start(generator, task, seconds, memory)
                running[pipe] = pid, Outcome(task)
            if not running:
                return
            for pipe in wait(running):
                try:
                    running[pipe][1].messages.append(pipe.recv())
                except (EOFError, OSError):
                    pipe.close()
                    yield _finish(*running.pop(pipe))
    finally:
        for pid, _ in running.values():
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def peak_bytes(usage):
    """Return the peak memory in a process's resource usage."""
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _start(generator, task, seconds, memory):
    receiver, sender = multiprocessing.Pipe(duplex=False)
    sys.stdout.flush()
    if pid := os.fork():
        sender.close()
        return receiver, pid
    gc.freeze()  # Or the collector would copy all the pages that this process shares with its parent.
    status = 1
    try:
        with suppress(ValueError):  # macOS has no such limit. The peak is reported there too.
            resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
        # With their default actions, these signals also end a long call into FLINT.
        for number in _DEATHS:
            signal.signal(number, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, seconds)
        signal.setitimer(signal.ITIMER_REAL, _CLOCK_FACTOR * seconds)
        for message in generator(task):
            sender.send(message)
        status = 0
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(status)


def _finish(pid, outcome):
    _, status, usage = os.wait4(pid, 0)
    outcome.seconds = usage.ru_utime + usage.ru_stime
    outcome.peak_bytes = peak_bytes(usage)
    code = os.waitstatus_to_exitcode(status)
    if code < 0:
        outcome.death = _DEATHS.get(-code, f"killed by {signal.Signals(-code).name}")
    elif code:
        outcome.death = "crashed"
    return outcome
