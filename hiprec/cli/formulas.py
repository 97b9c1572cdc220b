"""`hiprec wkb --symbolic`."""

from __future__ import annotations

import csv
import io
import json
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from hiprec import limits
from hiprec.errors import refuse
from hiprec.files.atomic import atomic_file, writable
from hiprec.paper.options import PAPER_TERMS
from hiprec.paper.wkb.symbolic import WkbFormula, wkb_formulas
from hiprec.potentials.walls import Wall
from hiprec.tables.schema.inputs import WALL, WALL_NAMES, Choice, no_profile, powers_of, read_point

_FORMAT = Choice("format", ("table", "text", "latex", "json", "csv"))
_EXTENSIONS = {".tex": "latex", ".json": "json", ".csv": "csv"}


def write_formulas(
    others: Mapping[str, object], *, terms: str | None, format: str | None, output: str | None
) -> None:
    """Write the formulas for the wall that the other options name, or for a general V if they name none."""
    given = {name: value for name, value in others.items() if value is not None}
    if "profile" in given:
        raise no_profile(given["profile"], "wkb")
    for name in sorted(given.keys() - {*WALL_NAMES}):
        raise refuse(name, given[name], "does not apply together with --symbolic")
    format = (
        _EXTENSIONS.get(Path(output or "").suffix.lower(), "table") if format is None else _FORMAT(format)
    )
    if output is not None:
        writable(output, "output")
    wall = powers_of(read_point(WALL, given)) if given else None

    formulas = wkb_formulas(wall, terms=limits.WKB_TERMS(PAPER_TERMS if terms is None else terms))
    text = _text(formulas, wall, format)
    if output is None:
        sys.stdout.write(text)
    else:
        with atomic_file(output, "output") as file:
            file.write(text.encode())


def _text(formulas: Sequence[WkbFormula], wall: Wall | None, format: str) -> str:
    plain = "".join(f"{formula}\n" for formula in formulas)
    latex = "".join(f"q_{{{formula.n}}} = {formula.latex}\n" for formula in formulas)
    rows = [{"n": str(formula.n), "q": formula.text, "latex": formula.latex} for formula in formulas]
    match format:
        case "text":
            return plain
        case "latex":
            return latex
        case "json":
            potential = None if wall is None else str(wall)
            document = {"format": "hiprec-formulas", "version": 1, "potential": potential, "rows": rows}
            return json.dumps(document, indent=1) + "\n"
        case "csv":
            # A spreadsheet would evaluate a cell that starts with a minus sign.
            cells = [(formula.n, str(formula), f"${formula.latex}$") for formula in formulas]
            csv.writer(file := io.StringIO(), lineterminator="\n").writerows([("n", "q", "latex"), *cells])
            return file.getvalue()
    symbols = "Vk is the k-th derivative of V" if wall is None else f"V = {wall}"
    return f"wkb: Q = kappa^2 + V, {symbols}\n{plain}\nIn LaTeX:\n{latex}"
