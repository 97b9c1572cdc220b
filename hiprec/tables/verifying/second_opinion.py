"""The rows of a table by the independent route in mpmath."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from hiprec import crosscheck
from hiprec.crosscheck import OutOfReachError as OutOfReachError
from hiprec.tables.format.contents import Layout
from hiprec.tables.schema import cell_types
from hiprec.tables.schema.inputs import Point, powers_of


def estimates(layout: Layout, points: Sequence[Point]) -> list[Mapping[str, Any]]:
    """Return the estimates for rows that one call computes together, or raise OutOfReachError."""
    if "profile" in points[0]:
        raise OutOfReachError("it takes no profile")
    first, wall = points[0], powers_of(points[0])
    last = max(row.get("n", 0) for row in points)
    match layout.kind_name:
        case "green":
            basis = not {*layout.values}.isdisjoint(layout.kind.extras)
            return [crosscheck.green(wall, row["kappa"], row["z"], basis=basis) for row in points]
        case "stress":
            return [crosscheck.stress(wall, row["z"], row["beta"], mu=row["mu"]) for row in points]
        case "casimir":
            return [crosscheck.casimir(wall, row["gap"]) for row in points]
        case "spectrum":
            return [crosscheck.eigenvalue(wall, row["n"], boundary=row["boundary"]) for row in points]
        case "coefficients":
            orders = crosscheck.coefficients(wall, first["z"], last)
            return [orders[row["n"]] for row in points]
        case "wkb":
            terms = crosscheck.wkb(wall, first["kappa"], first["z"], last // 2 + 1)
            return [terms[row["n"] // 2] for row in points]
    raise OutOfReachError(f"there is no independent route for {layout.kind_name}")


def disagreement(cell: dict[str, str] | None, estimate: crosscheck.Estimate | None) -> str | None:
    """Say how a stored ball differs from its estimate, if it does."""
    if cell is None or estimate is None:
        agrees = cell is None and estimate is None
    else:
        agrees = cell["rad"] == "inf" or estimate.agrees(cell["mid"], cell["rad"])
    if agrees:
        return None
    return f"disagrees with mpmath: stored {cell_types.BALL.show(cell)}, mpmath {estimate or 'diverges'}"
