"""`hiprec check`: a dense file beside SciPy, growth with the rows, and what the shipped tables save.

Run `python -m benchmarks.check`.
"""

from __future__ import annotations

import json
import math
import tempfile
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from benchmarks.harness import cold, show
from benchmarks.scipy_methods import sextic_phi2
from hiprec import tabulate
from hiprec.checking import check
from hiprec.tables.reference import reference_table

SIZES = 5000, 50_000
DENSE_ROWS, MOST_ROWS = 10_000, 100_000
COLUMNS = "alpha", "kappa", "z", "g", "g_z", "g_zz"


def run_check(path: Path) -> None:
    """Check a file whose values are right."""
    assert check(path, rtol="1e-10")


def write(path: Path, rows: list[list[float]], count: int) -> Path:
    """Write `count` rows, going round `rows`, as CSV or JSON."""
    chosen = islice(cycle(rows), count)
    if path.suffix == ".json":
        path.write_text(json.dumps([dict(zip(COLUMNS, row, strict=True)) for row in chosen]))
    else:
        path.write_text("\n".join([",".join(COLUMNS), *(",".join(map(repr, row)) for row in chosen)]))
    return path


def run_scipy(rows: int) -> None:
    """Compute ⟨φ²⟩ at the points of a dense file, with all κ in one system."""
    sextic_phi2(np.linspace(0.02, 2, rows), per_kappa=False)


def write_dense(path: Path, rows: int) -> Path:
    """Write T00 of the sextic wall in float64."""
    table = tabulate("stress", alpha=6, z=list(map(repr, np.linspace(0.02, 2, rows).tolist())), digits=17)
    path.write_text("alpha,z,T00\n" + "".join(f"6,{float(r['z'])!r},{float(r['T00'])!r}\n" for r in table))
    return path


def dense() -> None:
    """Print the time of a dense file beside SciPy's, and the memory of a large one."""
    with tempfile.TemporaryDirectory() as name:
        path = Path(name, "dense.csv")
        ours = cold(run_check, write_dense(path, DENSE_ROWS), repeat=2)
        beside = cold(run_scipy, DENSE_ROWS, repeat=2)
        show(f"{DENSE_ROWS} rows of T00 beside SciPy on the same points", ours.seconds, beside.seconds, 5)
        large = cold(run_check, write_dense(path, MOST_ROWS))
        print(f"  {MOST_ROWS} rows: {large.seconds:.3g} s, {large.megabytes:.0f} MB (at most 500)")


def shipped_rows() -> None:
    """Print the ratios. The costs of a one-row check, which loads the table, are taken off."""
    shipped = [[float(row[name]) for name in COLUMNS] for row in reference_table("green")]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        base = cold(run_check, write(folder / "one.csv", shipped, 1), repeat=2)
        for suffix in ("csv", "json"):
            small, large = (cold(run_check, write(folder / f"t.{suffix}", shipped, size)) for size in SIZES)
            title = f"{suffix}, {SIZES[1]} shipped rows beside {SIZES[0]}"
            show(title, large.seconds - base.seconds, small.seconds - base.seconds, at_most=12)
            growth = [(cost.megabytes - base.megabytes) * 1024 for cost in (small, large)]
            print(f"  memory: {growth[0] / SIZES[0]:.2f} and {growth[1] / SIZES[1]:.2f} kB a row")

        moved = [[*row[:2], math.nextafter(row[2], 9), *row[3:]] for row in shipped if row[2] > 0]
        computed = cold(run_check, write(folder / "moved.csv", moved, len(moved)))
        looked_up = cold(run_check, write(folder / "same.csv", shipped, len(moved)))
        show(f"{len(moved)} shipped rows beside as many computed ones", looked_up.seconds, computed.seconds)


def main() -> None:
    """Run both parts."""
    dense()
    shipped_rows()


if __name__ == "__main__":
    main()
