"""What only a real process shows: imports, pipes, terminals, signals and kills."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from hiprec import __version__

HIPREC = [sys.executable, "-m", "hiprec"]
LONG_RUN = ["green", "--alpha", "6", "--kappa", "1:2:1000", "--z", "0.1:1:100", "-o", "t.csv"]

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def imported(*arguments):
    command = [sys.executable, "-X", "importtime", *HIPREC[1:], *arguments]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    return run.stdout, {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextlib.contextmanager
def started(arguments, folder):
    with subprocess.Popen(
        [*HIPREC, *arguments],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job ignores it.
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def test_the_version_needs_no_library():
    out, modules = imported("--version")
    assert out == f"hiprec {__version__}\n"
    assert not modules & {"flint", "typer", "rich"}


def test_a_plain_table_imports_little():
    _, modules = imported("stress", "--alpha", "6", "--z", "-1", "--digits", "3")
    assert "flint" in modules
    assert not modules & {"numpy", "scipy", "mpmath", "matplotlib", "joblib", "dask", "rich"}


@posix
def test_a_closed_pipe_is_quiet(tmp_path):
    with started(["green", "--alpha", "6", "--kappa", "1", "--z", "-1:0:100"], tmp_path) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
def test_progress_shows_on_a_terminal():
    ours, theirs = os.openpty()
    command = [*HIPREC, "green", "--alpha", "6", "--kappa", "1", "--z", "0:1:7", "--format", "csv"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as run:
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError), open(ours, "rb", buffering=0) as terminal:
            while chunk := terminal.read(4096):
                shown += chunk
        assert run.stdout.read().count(b"\n") == 8
    assert b"7/7" in shown


@posix
def test_ctrl_c_stops_all_processes_without_a_traceback(tmp_path):
    (tmp_path / "t.csv").write_text("old")
    with started([*LONG_RUN, "--jobs", "2"], tmp_path) as process:
        wait_until(
            lambda: (
                sum("Loky" in str(child.cmdline()) for child in psutil.Process(process.pid).children()) == 2
            )
        )
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=120) == (b"", b"error: interrupted\n")
    assert process.returncode == 130
    assert (tmp_path / "t.csv").read_text() == "old"


@posix
def test_workers_are_born_with_ctrl_c_blocked():
    # In a new process, where no resource tracker runs yet.
    script = """
from signal import SIG_BLOCK, SIGINT, pthread_sigmask
from hiprec.workers import run_locally
print(*run_locally(lambda _: SIGINT in pthread_sigmask(SIG_BLOCK, []), range(2), jobs=2))
print(SIGINT in pthread_sigmask(SIG_BLOCK, []))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout == "True True\nFalse\n"


@posix
def test_a_killed_run_leaves_no_worker_and_goes_on_from_its_journal(hiprec, tmp_path, monkeypatch):
    with started([*LONG_RUN, "--jobs", "2"], tmp_path) as process:
        wait_until(
            lambda: Path("t.csv.partial").exists() and Path("t.csv.partial").read_text().count("\n") > 2
        )
        process.kill()
        process.communicate(timeout=120)  # The pipes close only when the workers are gone too.
    assert not Path("t.csv").exists()

    def stop(task):
        raise KeyboardInterrupt

    monkeypatch.setattr("hiprec.tables.run.task.Task.run", stop)
    assert hiprec(" ".join(LONG_RUN)).err.startswith("note: resuming: ")
