"""The tables that ship with hiprec, and the requests that make them."""

from __future__ import annotations

import os
from functools import cache
from pathlib import Path
from typing import Any

from hiprec.tables.format.read import load_table
from hiprec.tables.run.tabulate import tabulate
from hiprec.tables.schema.inputs import Choice
from hiprec.tables.table import Table

DIGITS = 50
_ALPHAS = "1,2,3,4,6,8,12"

REQUESTS: dict[str, dict[str, Any]] = {
    "green": {
        "kappa": "0,0.1,0.5,1,2,5,10,25",
        "z": "-1,-0.1,0,0.01,0.1,0.25,0.5,0.75,1,1.5,2",
        "basis": True,
    },
    "stress": {"z": "-2,-1,-0.5,-0.1,0,0.01,0.05,0.1:2:20", "beta": "0,-1/12,-1/4,1/20"},
    "coefficients": {"z": "-0.5,0,0.01,0.5,1,2", "order": "30"},
    "endpoints": {"z": "-0.5,0.01,0.5,1"},
}


def reference_names() -> tuple[str, ...]:
    """Return the names that `reference_table` takes. Each is also the kind of its table."""
    return tuple(REQUESTS)


def reference_path(name: str, *, format: str = "json") -> Path:
    """Return the file of a shipped table, in `json` or `csv`."""
    package = Path(__file__).parents[1]
    # A wheel has the folder inside the package, and a checkout has it beside the package.
    home = package if (package / "reference_data").is_dir() else package.parent
    name, format = Choice("name", reference_names())(name), Choice("format", ("json", "csv"))(format)
    return home / "reference_data" / f"{name}.{format}"


def reference_table(name: str) -> Table:
    """Return a shipped table of 50 digits."""
    return _load(reference_path(name))


_load = cache(load_table)


def regenerate() -> None:
    """Compute the shipped tables again, and replace their files."""
    for name, request in REQUESTS.items():
        table = tabulate(name, alpha=_ALPHAS, digits=DIGITS, jobs=os.cpu_count(), **request)
        for format in "json", "csv":
            table.save(reference_path(name, format=format))
        print(f"{name}: {len(table)} rows")


if __name__ == "__main__":
    regenerate()
