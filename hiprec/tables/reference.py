"""The tables that ship with hiprec, and the requests that make them."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from hiprec.tables.format.read import load_table
from hiprec.tables.run.tabulate import tabulate
from hiprec.tables.schema.inputs import Choice
from hiprec.tables.table import Table

DIGITS = 50
_WALLS = {"alpha": "1,2,3,4,6,8,12"}
_BETAS = "0,-1/12,-1/4,1/20"
# A smooth step, a barrier, the paper's wall with a mass, and a double well.
_PROFILES = {"profile": "2*(1 + tanh(z)), 3*sech(z)^2, 1 + max(z, 0)^6, (z^2 - 1)^2"}
_PROFILE_PREFIX = "profile_"

REQUESTS: dict[str, dict[str, Any]] = {
    "green": {
        **_WALLS,
        "kappa": "0,0.1,0.5,1,2,5,10,25",
        "z": "-1,-0.1,0,0.01,0.1,0.25,0.5,0.75,1,1.5,2",
        "basis": True,
    },
    "stress": {**_WALLS, "z": "-2,-1,-0.5,-0.1,0,0.01,0.05,0.1:2:20", "beta": _BETAS},
    "coefficients": {**_WALLS, "z": "-0.5,0,0.01,0.5,1,2", "order": "30"},
    "endpoints": {**_WALLS, "z": "-0.5,0.01,0.5,1"},
    "profile_green": {**_PROFILES, "kappa": "0,0.1,0.5,1,2,5,10,25", "z": "-2:2:9"},
    "profile_stress": {**_PROFILES, "z": "-2:-0.25:8,0.25:2:8", "beta": _BETAS},
    "profile_spectrum": {"profile": "(z^2 - 1)^2, z^4 - 8*z^2", "count": "10"},
}


def reference_names(*, profiles: bool = False) -> tuple[str, ...]:
    """Return names that `reference_table` takes.

    Those of the power walls are also the kinds of their tables. With `profiles`, they start with `profile_`.
    """
    return tuple(name for name in REQUESTS if name.startswith(_PROFILE_PREFIX) == profiles)


def kind_of(name: str) -> str:
    """Return the kind of a shipped table."""
    return name.removeprefix(_PROFILE_PREFIX)


def reference_path(name: str, *, format: str = "json") -> Path:
    """Return the file of a shipped table, in `json` or `csv`."""
    package = Path(__file__).parents[1]
    # A wheel has the folder inside the package, and a checkout has it beside the package.
    home = package if (package / "reference_data").is_dir() else package.parent
    name, format = Choice("name", tuple(REQUESTS))(name), Choice("format", ("json", "csv"))(format)
    return home / "reference_data" / f"{name}.{format}"


def reference_table(name: str) -> Table:
    """Return a shipped table of 50 digits."""
    return _load(reference_path(name))


_load = cache(load_table)


def regenerate(names: Iterable[str] = REQUESTS) -> None:
    """Compute shipped tables again, and replace their files."""
    for name in map(Choice("name", tuple(REQUESTS)), names):
        table = tabulate(kind_of(name), digits=DIGITS, jobs=os.cpu_count(), **REQUESTS[name])
        for format in "json", "csv":
            table.save(reference_path(name, format=format))
        print(f"{name}: {len(table)} rows")


if __name__ == "__main__":
    regenerate(sys.argv[1:] or REQUESTS)
