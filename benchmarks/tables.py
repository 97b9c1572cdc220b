"""Start-up, a dense table beside SciPy, the cost of a table as its rows grow, and two jobs beside one.

The last needs two idle cores, since it alone compares elapsed times.
"""

from __future__ import annotations

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.harness import cold, seconds, show
from benchmarks.scipy_methods import sextic_phi2
from hiprec.cli import main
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


def sextic_table(rows: int, folder: str) -> list[str]:
    return [*HIPREC, "stress", "--alpha=6", f"--z=0.02:2:{rows}", f"--output={Path(folder, 'table.json')}"]


def dense(rows: int = 10_000) -> None:
    with tempfile.TemporaryDirectory() as folder:
        commands = sextic_table(rows, folder), [sys.executable, "-c", "import hiprec.cli.quantities"]
        whole, start = (min(run(command)[0] for _ in range(3)) for command in commands)
    scipy = seconds(lambda: sextic_phi2(np.linspace(0.02, 2, rows), per_kappa=False))
    show(f"{rows} rows as JSON, less start-up / SciPy, one system", whole - start, scipy, at_most=8)


def dense_memory(rows: int = 100_000) -> None:
    with tempfile.TemporaryDirectory() as folder:
        cost = cold(main, sextic_table(rows, folder)[len(HIPREC) :])
    verdict = "met" if cost.megabytes < 500 else "MISSED"
    print(f"{rows} rows as JSON: {cost.seconds:.3g} s, {cost.megabytes:.0f} MB  (under 500 MB: {verdict})")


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


def two_jobs(duration: float = 30) -> None:
    """Many walls, since a dense table of one wall is over too soon."""

    def table(walls: int, jobs: int) -> float:
        inputs = "--alpha=6", f"--coupling=1:2:{walls}", "--z=0.1:2:20"
        return run([*HIPREC, "stress", *inputs, f"--jobs={jobs}"])[1]

    walls = max(2, round(duration * 4 / table(4, 1)))
    show(f"--jobs 2 / --jobs 1, {walls} walls", table(walls, 2), table(walls, 1), at_most=1 / 1.7)


if __name__ == "__main__":
    start_up()
    overhead()
    dense()
    dense_memory()
    growth()
    two_jobs()
