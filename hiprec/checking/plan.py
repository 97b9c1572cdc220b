"""From the names of the columns to the kind of table, and the role of each column in it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from hiprec.checking.names import COMPARABLE, EQUAL_TO, meanings
from hiprec.checking.sheet import NAMING_HINT
from hiprec.errors import InputError
from hiprec.tables.schema.catalogue import Kind
from hiprec.wording import listing, shown


@dataclass(frozen=True)
class Plan:
    """The position of each column that means something for one kind of table, by its standard name."""

    kind: Kind
    columns: dict[str, int]
    quantities: tuple[str, ...]
    as_written: int  # How many quantities have the letter case of their column.
    twice: tuple[int, int] | None

    def missing(self, options: Collection[str]) -> list[str]:
        """Return the inputs that have no column, no option and no default."""
        given = {*options, *(name.removesuffix("_exact") for name in self.columns)}
        needed = [
            column.name for column in self.kind.inputs if column.default is None and not column.optional
        ]
        return [name for name in ["alpha"] * ("potential" not in given) + needed if name not in given]


def make_plan(names: Sequence[str], options: Collection[str]) -> Plan:
    """Choose the kind that has all its inputs and the most quantities, or say why there is none."""
    plans = [plan for kind in COMPARABLE.values() if (plan := _plan(kind, names)).quantities]
    if not plans:
        raise nothing_to_compare(names)
    plans.sort(key=lambda plan: (len(plan.missing(options)), -len(plan.quantities), -plan.as_written))
    best = plans[0]
    if missing := best.missing(options):
        supply = " and ".join(f"--{name}{' (or --potential)' * (name == 'alpha')}" for name in missing)
        raise InputError(f"no column gives {listing(missing)} (there are {listing(names)}); supply {supply}")
    if best.twice:
        first, second = (f"{index + 1} ({shown(names[index])})" for index in best.twice)
        raise InputError(f"columns {first} and {second} name the same thing; rename one with --columns")
    for other in plans[1:]:
        if not other.missing(options) and _competes(other, best):
            raise InputError(
                f"the columns fit both {best.kind.name} ({listing(best.quantities)}) and {other.kind.name} "
                f"({listing(other.quantities)}); name them with --columns, with - for one to ignore"
            )
    return best


def nothing_to_compare(names: Sequence[str]) -> InputError:
    """Build the error for a table with no quantity among its names."""
    if "kappa_L" in names:
        return InputError(
            "endpoints are a choice and have no true value; `hiprec verify` proves their bounds"
        )
    return InputError(f"none of these names is a quantity: {listing(names)}; {NAMING_HINT}")


def _competes(other: Plan, best: Plan) -> bool:
    theirs, ours = ({plan.columns[name] for name in plan.quantities} for plan in (other, best))
    return not theirs <= ours or (theirs == ours and other.as_written == best.as_written)


def _plan(kind: Kind, names: Sequence[str]) -> Plan:
    quantities = {*kind.values, *kind.extras}
    quantities |= {name for name, equal in EQUAL_TO.items() if equal in quantities}
    inputs = {column.name for column in kind.inputs}
    known = {*inputs, *quantities, *(f"{n}_exact" for n in inputs), *(f"{n}_rad" for n in quantities)}
    columns: dict[str, int] = {}
    twice = None
    for index, name in enumerate(names):
        meaning = next((meaning for meaning in meanings(name) if meaning in known), None)
        if meaning in columns:
            twice = twice or (columns[meaning], index)
        elif meaning is not None:
            columns[meaning] = index
    found = tuple(name for name in columns if name in quantities)
    as_written = sum(meanings(names[columns[name]])[0] == name for name in found)
    return Plan(kind, columns, found, as_written, twice)
