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


def shell(line, folder):
    command = f'hiprec() {{ "$0" -m hiprec "$@"; }}; {line}'
    return subprocess.run(["sh", "-c", command, sys.executable], cwd=folder, capture_output=True, text=True)


FULL = pytest.param(">/dev/full", marks=pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full"))


@posix
@pytest.mark.parametrize("fault", [">&-", FULL])
@pytest.mark.parametrize("line", ["--version", "--help", "green --alpha 2 --kappa 1 --z -1"])
def test_a_closed_or_full_stdout_is_one_line_and_status_2(line, fault, tmp_path):
    run = shell(f"hiprec {line} {fault}", tmp_path)
    assert (run.returncode, run.stderr.count("\n")) == (2, 1)
    assert run.stderr.startswith("error: the output cannot be written: ")


@posix
@pytest.mark.parametrize("fault", [">&-", FULL])
def test_a_closed_or_full_stderr_loses_only_the_notes(fault, tmp_path):
    run = shell(f"hiprec stress --alpha 2 --z 0 --digits 3 2{fault}; echo $?; hiprec x 2{fault}", tmp_path)
    assert (run.stdout[:8], run.stdout[-3:], run.returncode) == ("stress (", "\n0\n", 2)


@posix
def test_a_closed_stdout_does_not_matter_to_a_file(tmp_path):
    run = shell("hiprec green --alpha 2 --kappa 1,2 --z -1 --jobs 2 -o t.csv >&- <&-", tmp_path)
    assert (run.returncode, run.stderr, (tmp_path / "t.csv").read_text().count("\n")) == (0, "", 3)


@posix
def test_dev_stdout_appends(tmp_path):
    shell("echo old > log; hiprec green --alpha 2 --kappa 1 --z -1 -o /dev/stdout >> log", tmp_path)
    assert (tmp_path / "log").read_text().startswith("old\ngreen (")
    assert len(list(tmp_path.iterdir())) == 1


@posix
def test_help_into_a_closed_pipe_is_quiet(tmp_path):
    with started(["--help"], tmp_path) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_jobs_need_neither_psutil_nor_pgrep():
    script = "import sys; sys.modules['psutil'] = None; from hiprec.cli import main; sys.exit(main())"
    line = ["green", "--alpha", "2", "--kappa", "1,2", "--z", "-1", "--jobs", "2"]
    run = subprocess.run(
        [sys.executable, "-c", script, *line], env=os.environ | {"PATH": ""}, capture_output=True, timeout=120
    )
    assert (run.returncode, run.stderr) == (0, b"")


@posix
def test_sigterm_ends_all_processes_in_silence(tmp_path):
    with started([*LONG_RUN, "--method", "fd", "--jobs", "2"], tmp_path) as process:
        wait_until((tmp_path / "t.csv.partial").exists)
        process.terminate()
        assert process.communicate(timeout=120) == (b"", b"")  # The pipes close when the workers are gone.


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
