"""Whether a skipped column is a result after all, by its numbers."""

from __future__ import annotations

from fractions import Fraction

from hiprec.balls.precision import working_precision
from hiprec.checking.columns.entries import Entries, UnknownColumn
from hiprec.checking.spelling.numerals import is_finite
from hiprec.checking.verdicts.shipped import shipped_values
from hiprec.checking.verdicts.tolerance import Tolerance
from hiprec.errors import AccuracyError, InputError
from hiprec.tables.schema.inputs import Point
from hiprec.tables.schema.solvers import Values

_NEAR = Tolerance(Fraction(1, 1000), Fraction(0))
_DIGITS = 6
_MOST_POINTS = 30


def require_no_unnamed_result(entries: Entries) -> None:
    """Raise InputError if most samples of a skipped column lie near one quantity."""
    kind = entries.kind
    names = (*kind.values, *(kind.extras if {*kind.extras} & {*entries.quantities} else ()))
    truths: dict[tuple[object, ...], Values] = {}

    def truth_at(point: Point) -> Values:
        key = tuple(point.items())
        if key not in truths and len(truths) < _MOST_POINTS:
            try:
                [shipped] = shipped_values(kind, [point], names)
                truths[key] = shipped or kind.compute([point], _DIGITS, names)[0]
            except (AccuracyError, InputError):  # Judging the row will say why.
                truths[key] = {}
        return truths.get(key, {})

    def is_near(column: UnknownColumn, name: str) -> bool:
        pairs = [(value, truth_at(point).get(name)) for point, value in column.samples if is_finite(value)]
        with working_precision(64):
            near = sum(v is not None and t is not None and bool(_NEAR.admits(v, t)) for v, t in pairs)
        return near > 0 and 2 * near >= len(pairs)

    for column in entries.unknown:
        if name := next((name for name in names if is_near(column, name)), None):
            raise InputError(f"{column.title} holds numbers close to {name}; {column.way_out}")
