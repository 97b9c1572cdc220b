"""Start-up, the cost of a table as its rows grow, and two jobs beside one.

The last needs two idle cores, since it alone compares elapsed times.
"""

from __future__ import annotations

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import cold, show
from hiprec.tables.format.read import load_table
from hiprec.tables.run.tabulate import tabulate

HIPREC = [sys.executable, "-m", "hiprec"]


def run(command: list[str]) -> tuple[float, float]:
    """Return the CPU time and the elapsed time of a command."""
    before, start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, time.perf_counter() - start


def start_up() -> None:
    commands = [*HIPREC, "--version"], [sys.executable, "-c", "import flint"]
    ours, flint = (min(run(command)[0] for _ in range(10)) for command in commands)
    show("hiprec --version / import flint", ours, flint, at_most=2)


def overhead() -> None:
    calls = (
        "import hiprec, fractions; wall = hiprec.PowerWall(6)\n"
        "for i in range(1, 101): print(hiprec.stress(wall, fractions.Fraction(i, 50)))"
    )
    commands = [*HIPREC, "stress", "--alpha=6", "--z=0.02:2:100"], [sys.executable, "-c", calls]
    ours, library = (min(run(command)[0] for _ in range(3)) for command in commands)
    show("the 100-point table / a script of the same calls", ours, library)


def round_trip(rows: int) -> None:
    """Many β at one z cost almost nothing to compute, which leaves the cost of the table itself."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        tabulate("stress", alpha=6, z=1, beta=f"0:1:{rows}").save(path)
        load_table(path)


def growth() -> None:
    small, large = cold(round_trip, 3000), cold(round_trip, 30_000)
    show("make, save and load 30 000 rows / 3 000 rows", large.seconds, small.seconds, at_most=11)
    print(f"  peak memory: {large.megabytes:.0f} MB / {small.megabytes:.0f} MB")


def two_jobs(seconds: float = 60) -> None:
    def table(rows: int, jobs: int) -> float:
        return run([*HIPREC, "stress", "--alpha=6", f"--z=0.02:2:{rows}", f"--jobs={jobs}"])[1]

    rows = round(seconds * 1000 / (table(1500, 1) - table(500, 1)))
    show(f"--jobs 2 / --jobs 1, {rows} rows", table(rows, 2), table(rows, 1), at_most=1 / 1.7)


if __name__ == "__main__":
    start_up()
    overhead()
    growth()
    two_jobs()
