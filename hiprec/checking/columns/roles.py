"""From the names of the columns to the kind of table, and the role of each column in it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hiprec.checking.readers.sheet import nothing_to_compare
from hiprec.checking.spelling.names import COMPARABLE, EQUAL_TO, read_name
from hiprec.errors import InputError
from hiprec.tables.schema.catalogue import Kind
from hiprec.tables.schema.inputs import SHAPES
from hiprec.wording import listing, shown


class ValueColumn(NamedTuple):
    """A column to be judged, and the inputs that its name fixes."""

    position: int
    quantity: str
    inputs: tuple[tuple[str, str], ...]


@dataclass
class Roles:
    """What the columns are to one kind of table. Each is a value, an input, a radius or other."""

    kind: Kind
    values: list[ValueColumn] = field(default_factory=list)
    # The columns of each input, the most exact last, with their meanings: beta, beta_exact or xi.
    inputs: dict[str, list[tuple[int, str]]] = field(default_factory=dict)
    radii: dict[str, int] = field(default_factory=dict)
    others: list[int] = field(default_factory=list)
    as_written: int = 0  # How many quantities have the letter case of their column.
    twice: tuple[int, int] | None = None

    @property
    def quantities(self) -> tuple[str, ...]:
        """The quantities, each once."""
        return tuple(dict.fromkeys(column.quantity for column in self.values))

    def missing(self, supplied: Collection[str]) -> list[str]:
        """Return the inputs that some value lacks: they have no column and no default, nor are `supplied`."""
        in_names = [{name for name, _ in column.inputs} for column in self.values]
        given = {*supplied, *self.inputs, *set.intersection(*in_names)}
        needed = [
            column.name for column in self.kind.inputs if column.default is None and not column.optional
        ]
        return [name for name in ["alpha"] * given.isdisjoint(SHAPES) + needed if name not in given]


def assign_roles(names: Sequence[str], options: Collection[str], stated: Collection[str]) -> Roles:
    """Choose the kind that has all its inputs and the most quantities, or say why there is none.

    The inputs that the file has `stated` count only if no kind is complete without them.
    """
    found = [roles for kind in COMPARABLE.values() if (roles := _roles(kind, names)).values]
    if not found:
        raise InputError(nothing_to_compare(names))
    supplied = {*options, *(name for name in stated if name in SHAPES)}
    if all(roles.missing(supplied) for roles in found):
        supplied |= {*stated}
    found.sort(key=lambda roles: (len(roles.missing(supplied)), -len(roles.values), -roles.as_written))
    best = found[0]
    if missing := best.missing(supplied):
        supply = " and ".join(
            f"--{name}{' (or --potential, or --profile)' * (name == 'alpha')}" for name in missing
        )
        raise InputError(f"no column gives {listing(missing)} (there are {listing(names)}); supply {supply}")
    if best.twice:
        first, second = (f"{index + 1} ({shown(names[index])})" for index in best.twice)
        raise InputError(f"columns {first} and {second} name the same thing; {way_out(names, best.twice[1])}")
    for other in found[1:]:
        if not other.missing(supplied) and _competes(other, best):
            raise InputError(
                f"the columns fit both {best.kind.name} ({listing(best.quantities)}) and {other.kind.name} "
                f"({listing(other.quantities)}); name them with --columns, with - for one to ignore"
            )
    return best


def way_out(names: Sequence[str], position: int) -> str:
    """Say how to name or skip a column."""
    kept = [read_name(name) for name in names]
    written = [
        "-" if index == position or not name.meanings else names[index] if name.inputs else name.meanings[0]
        for index, name in enumerate(kept)
    ]
    return f"name it with --columns, or skip it with --columns {shown(','.join(written), 200)}"


def _competes(other: Roles, best: Roles) -> bool:
    theirs, ours = ({column.position for column in roles.values} for roles in (other, best))
    return not theirs <= ours or (theirs == ours and other.as_written == best.as_written)


def _roles(kind: Kind, names: Sequence[str]) -> Roles:
    quantities = {*kind.values, *kind.extras}
    quantities |= {name for name, equal in EQUAL_TO.items() if equal in quantities}
    inputs = {column.name: column.name for column in kind.inputs}
    inputs |= {"xi": "beta"} if "beta" in inputs else {}
    inputs |= {f"{name}_exact": target for name, target in inputs.items()}
    known = {*inputs, *quantities, *(f"{name}_rad" for name in quantities)}
    roles = Roles(kind)
    first: dict[object, int] = {}
    for index, name in enumerate(map(read_name, names)):
        meaning = next((meaning for meaning in name.meanings if meaning in known), None)
        if meaning is None:
            roles.others.append(index)
            continue
        # Two columns of one meaning are both read, if their names say that they are meant so.
        earlier = index if name.is_copy else first.setdefault((meaning, name.inputs), index)
        if names[earlier] != names[index]:
            roles.twice = roles.twice or (earlier, index)
        if meaning in quantities:
            fixed = tuple(("beta" if n == "xi" else n, f"{n}={v}") for n, v in name.inputs if n in inputs)
            roles.values.append(ValueColumn(index, meaning, fixed))
            roles.as_written += name.meanings[0] == meaning
        elif meaning in inputs:
            roles.inputs.setdefault(inputs[meaning], []).append((index, meaning))
        else:
            roles.radii[meaning] = index
    for sources in roles.inputs.values():
        sources.sort(key=lambda source: source[1].endswith("_exact"))
    return roles
