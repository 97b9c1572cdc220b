"""The rows of a table by the independent route in mpmath."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from hiprec import crosscheck
from hiprec.balls.text import EXTRA_FIGURES, figures_of, leading_exponent
from hiprec.crosscheck import Estimate, OutOfReachError
from hiprec.tables.format.contents import Layout
from hiprec.tables.schema import cell_types
from hiprec.tables.schema.inputs import Point, powers_of, wall_of
from hiprec.tables.verifying.balls import Entry

MOST_DIGITS = 30
# What is tried where more digits are out of reach.
_FEWER_DIGITS = 15


@dataclass
class Opinion:
    """How many values agree, which do not and why, and the rows that are left out wholly or in part."""

    agreed: int = 0
    failures: list[tuple[Entry, str, str]] = field(default_factory=list)
    left_out: list[tuple[int, str]] = field(default_factory=list)
    partly: list[tuple[int, str]] = field(default_factory=list)


def opinion(layout: Layout, entries: Sequence[Entry]) -> Opinion:
    """Compare rows that one call computes together with their estimates, to the digits that they claim."""
    claimed = [max((_digits(entry.row[name]) for name in entry.claims), default=0) for entry in entries]
    try:
        digits, rows = _best_estimates(layout, [entry.point for entry in entries], max(claimed))
    except OutOfReachError as error:
        return Opinion(left_out=[(entry.number, str(error)) for entry in entries])
    found = Opinion()
    for entry, values, wanted in zip(entries, rows, claimed, strict=True):
        gaps = [f"only the first {digits} digits are compared"] if wanted > digits else []
        for name in entry.claims:
            cell, estimate = entry.row[name], values[name]
            if reason := _disagreement(cell, estimate):
                found.failures.append((entry, name, reason))
            elif _digits(cell) and estimate is not None and abs(estimate.value) < estimate.error:
                gaps.append(f"{name} is too small for mpmath to tell from 0")
            else:
                found.agreed += 1
        if gaps:
            found.partly.append((entry.number, "; ".join(gaps)))
    return found


def _digits(cell: Mapping[str, str] | None) -> int:
    """Return the digits that a ball claims, whatever the provenance says. A ball about 0 claims none."""
    if cell is None or not (figures := len(figures_of(cell["mid"])[0])):
        return 0
    if figures_of(cell["rad"])[0]:
        figures = min(figures, leading_exponent(cell["mid"]) - leading_exponent(cell["rad"]))
    return max(1, figures - EXTRA_FIGURES)


def _best_estimates(
    layout: Layout, points: Sequence[Point], claimed: int
) -> tuple[int, Sequence[Mapping[str, Estimate | None]]]:
    digits = min(claimed, MOST_DIGITS)
    if digits > _FEWER_DIGITS:
        with suppress(OutOfReachError):
            return digits, _estimates(layout, points, digits)
    return _FEWER_DIGITS, _estimates(layout, points, _FEWER_DIGITS)


def _estimates(
    layout: Layout, points: Sequence[Point], digits: int
) -> Sequence[Mapping[str, Estimate | None]]:
    first, wall = points[0], wall_of(points[0])
    last = max(row.get("n", 0) for row in points)
    match layout.kind_name:
        case "green":
            basis = not {*layout.values}.isdisjoint(layout.kind.extras)
            return [
                crosscheck.green(wall, row["kappa"], row["z"], basis=basis, digits=digits) for row in points
            ]
        case "stress":
            return [
                crosscheck.stress(wall, row["z"], row["beta"], mu=row["mu"], digits=digits) for row in points
            ]
        case "casimir":
            return [crosscheck.casimir(powers_of(first), row["gap"], digits=digits) for row in points]
        case "spectrum":
            boundaries = (row.get("boundary", "dirichlet") for row in points)  # A profile has none.
            return [
                crosscheck.eigenvalue(wall, row["n"], boundary=boundary, digits=digits)
                for row, boundary in zip(points, boundaries, strict=True)
            ]
        case "coefficients":
            orders = crosscheck.coefficients(powers_of(first), first["z"], last, digits=digits)
            return [orders[row["n"]] for row in points]
        case "wkb":
            terms = crosscheck.wkb(powers_of(first), first["kappa"], first["z"], last // 2 + 1, digits=digits)
            return [terms[row["n"] // 2] for row in points]
    raise OutOfReachError(f"there is no independent route for {layout.kind_name}")


def _disagreement(cell: dict[str, str] | None, estimate: Estimate | None) -> str | None:
    """Say how a stored ball differs from its estimate, if it does."""
    if cell is None or estimate is None:
        agrees = cell is None and estimate is None
    else:
        agrees = estimate.agrees(cell["mid"], cell["rad"])
    if agrees:
        return None
    return f"disagrees with mpmath: stored {cell_types.BALL.show(cell)}, mpmath {estimate or 'diverges'}"
