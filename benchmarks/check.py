"""`hiprec check`: how time and memory grow with the rows, and what the shipped tables save.

Run `python -m benchmarks.check`.
"""

from __future__ import annotations

import json
import math
import tempfile
from itertools import cycle, islice
from pathlib import Path

from benchmarks.harness import cold, show
from hiprec.checking import check
from hiprec.tables.reference import reference_table

SIZES = 5000, 50_000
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


def main() -> None:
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


if __name__ == "__main__":
    main()
