"""The way through a tree: which of its parts hold results, and what each inherits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hiprec.checking.readers.sheet import (
    NAMING_HINT,
    NoTable,
    Reading,
    Row,
    Sheet,
    nothing_to_compare,
    renamed,
    require_size,
)
from hiprec.checking.readers.trees.arrays import Array, Unreadable, as_array, as_cell
from hiprec.checking.readers.trees.broadcasting import Scope, add_columns, add_rows, is_plain
from hiprec.checking.readers.trees.forms import (
    as_pivot,
    flattened,
    is_record,
    leaves_of,
    names_in,
    row_length,
    with_series,
)
from hiprec.checking.readers.trees.parameters import FRAMING, Parameters, stated_in_key
from hiprec.checking.spelling.names import (
    input_named,
    is_diagnostic,
    is_quantity,
    meanings,
    qualifiers,
    resembles_quantity,
)
from hiprec.checking.spelling.numerals import Cell, is_numeral
from hiprec.checking.spelling.statements import Stated, Statement
from hiprec.errors import InputError
from hiprec.wording import listing, shown

_LISTS_OF_ROWS = ("data", "rows", "table", "output")
_LISTS_OF_NAMES = ("columns", "names", "header", "headers", "colnames", "fields", "labels")


def read_tree(
    tree: Any, reading: Reading, stated: Stated | None = None, header: Sequence[str] | None = None
) -> None:
    """Add the sheets of a tree. `stated` and `header` come from the text around it."""
    walk, before = _Walk(reading), len(reading.sheets)
    try:
        walk.node(tree, Scope(stated or Stated(), reading.columns or header))
    except RecursionError:
        raise InputError("it is nested too deeply") from None
    if len(reading.sheets) == before:
        raise NoTable(
            nothing_to_compare([*walk.parameters.skipped]) if walk.parameters.skipped else "it has no rows"
        )
    if walk.parameters.skipped:
        reading.notes.append(f"Ignored beside the table: {listing([*walk.parameters.skipped], 100)}.")


class _Walk:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.parameters = Parameters(reading)

    def node(self, node: Any, scope: Scope) -> None:
        if isinstance(node, Unreadable):
            raise InputError(f"{shown(scope.path or 'it')} {node.reason}")
        if isinstance(node, dict):
            self._object(node, scope)
        elif (array := as_array(node)) is not None:
            self._matrix(array, scope)
        else:
            self._list(node, scope)

    def _list(self, items: list[Any], scope: Scope) -> None:
        leaves = list(leaves_of(items, len(scope.names or ())))
        if all(isinstance(leaf, Array) for leaf in leaves):
            self._rows([row for leaf in leaves if leaf.cells for row in leaf.rows(row_length(leaf))], scope)
            return
        loose = [leaf.cells[0] for leaf in leaves if isinstance(leaf, Array) and len(leaf.cells) == 1]
        if loose := [cell for cell in loose if not is_plain(cell)]:
            raise InputError(f"numbers that have no name stand between its objects: {listing(loose)}")
        records = [flattened(leaf) if isinstance(leaf, dict) else None for leaf in leaves]
        if all(record is not None for record in records):
            self._records([record for record in records if record is not None], scope)
        else:
            self._object({f"result {index}": leaf for index, leaf in enumerate(leaves, 1)}, scope)

    def _matrix(self, array: Array, scope: Scope) -> None:
        """Read an array that has no name to go by."""
        names, shape = scope.names or (), array.extents
        require_size(len(array.cells) // max(len(names), row_length(array), 1), 0)
        if not array.cells:
            return
        if len(names) == 1 and len(shape) != 2:
            add_columns(self._reading, {names[0]: array}, scope)
        elif len(shape) > 2 and shape[-1] != len(names) == shape[0]:
            self._rows(array.rows(len(array.cells) // len(names)), scope)
        elif len(shape) > 2 and shape[-2] * shape[-1] == len(names):
            self._rows(array.rows(len(names)), scope)
        else:
            self._rows(array.rows(row_length(array)), scope)
            if shape == (len(names),) * 2:
                self._reading.doubt("The array is square; each of its rows was taken as one point.")

    def _rows(self, rows: list[Row], scope: Scope) -> None:
        """Read rows, of which the first may be a header."""
        if self._reading.unit == "row":
            rows = [(number, cells) for number, (_, cells) in enumerate(rows, 1)]
        names = scope.names
        if rows and all(isinstance(cell, str) and cell and not is_numeral(cell) for cell in rows[0][1]):
            number, header = rows[0][0], [str(cell) for cell in rows.pop(0)[1]]
            names = renamed(header, self._reading.columns)
            if list(names) != header:
                unit = self._reading.unit.title()
                self._reading.notes.append(f"{unit} {number} was taken as a header: {listing(header)}.")
        if names is None:
            raise NoTable(
                f"the rows{f' of {shown(scope.path)}' * bool(scope.path)} have no names; {NAMING_HINT}"
            )
        if rows and len(names) == 1 and scope.axes:
            add_columns(
                self._reading, {names[0]: as_array([list(c) for _, c in rows]) or Array((0,), [])}, scope
            )
        elif rows:
            self._reading.add_nameless(rows, names, scope.stated)
            add_rows(self._reading, self._reading.sheets.pop(), scope)

    def _records(self, records: Sequence[Mapping[str, Cell]], scope: Scope) -> None:
        """Read a list of objects. One with no result, such as a first line of parameters, states inputs."""
        is_result = resembles_quantity if self._reading.columns is None else _is_no_input
        with_results = {keys: any(map(is_result, keys)) for keys in {tuple(record) for record in records}}
        needed = [key for keys, is_row in with_results.items() if is_row for key in keys if meanings(key)]
        rows: dict[tuple[str, ...], list[Row]] = {}
        said: list[Statement] = []
        for count, record in enumerate(records, 1):
            number = getattr(next(iter(record.values()), None), "line", count)
            if with_results[tuple(record)]:
                rows.setdefault(tuple(record), []).append((number, list(record.values())))
            elif record and record.keys() <= {*needed} and any(map(_is_position, record)):
                missing = listing([key for key in dict.fromkeys(needed) if key not in record])
                raise InputError(f"{self._reading.unit} {number} is cut short: it has no {missing}")
            else:
                said += (s._replace(line=number) for s in self.parameters.statements(record, {}))
        stated = Stated(said, sorted(row[0] for same in rows.values() for row in same), scope.stated)
        for keys, same in rows.items():
            names = renamed(keys, self._reading.columns)
            add_rows(self._reading, Sheet(names, same, stated, place=scope.path), scope)

    def _object(self, members: Mapping[str, Any], scope: Scope) -> None:
        if len(scope.names or ()) == 1 and (grid := as_pivot(members)):
            self._reading.add_nameless(grid, scope.names or (), scope.stated)
            return
        members = with_series(members)
        if members and all(isinstance(value, dict) and is_record(value) for value in members.values()):
            records = [{"": key, **(flattened(value) or {})} for key, value in members.items()]
            if not any(qualifiers(f" {key}")[1] for key in members) and self._reading.columns is None:
                self._records(records, scope)
                return
        names = next(filter(None, (names_in(members.get(key)) for key in _LISTS_OF_NAMES)), None)
        if names:
            framing = (*_LISTS_OF_NAMES, *FRAMING)
            members = {key: value for key, value in members.items() if key not in framing}
            scope = replace(scope, names=self._reading.columns or names)
        arrays = {key: array for key, value in members.items() if (array := as_array(value)) is not None}
        columns = self._named_columns(arrays)
        width = sum(bool(meanings(name)) for name in (columns or {}).values())
        parts = {
            key: value
            for key, value in members.items()
            if key not in (columns or ()) and self._has_results(key, value, scope, width)
        }
        rest = {key: value for key, value in members.items() if key not in parts}
        axes = dict(scope.axes)
        said = list(self.parameters.statements(rest, axes, columns or ()))
        scope = replace(scope, stated=Stated(said, outer=scope.stated), axes=axes)
        if columns:
            add_columns(self._reading, {key: arrays[key] for key in columns}, scope, list(columns.values()))
        for key, part in parts.items():
            path = f"{scope.path}/{key}".lstrip("/")
            self.node(part, replace(scope, stated=Stated(stated_in_key(key), outer=scope.stated), path=path))

    def _named_columns(self, arrays: Mapping[str, Array]) -> dict[str, str] | None:
        """Return the name of each array, by its key, if together they are the columns of a table."""
        given = self._reading.columns
        several = [key for key, array in arrays.items() if array.extents]
        if given is None:
            if not any(map(is_quantity, arrays)):
                return None
            return {key: key for key in arrays if meanings(key) or not _is_nameless_table(key, arrays)}
        is_one_matrix = len(several) == 1 and len(arrays[several[0]].extents) > 1
        unnamed = [key for key in several if not input_named(key)]
        for keys in (list(arrays), several, unnamed):
            is_astray = any(input_named(k) and is_quantity(n) for k, n in zip(keys, given, strict=False))
            if is_astray and len({arrays[key].extents for key in several}) > 1:
                continue
            if len(keys) == len(given) and not is_one_matrix and (len(keys) > 1 or keys == unnamed):
                return {key: key for key in arrays if input_named(key)} | dict(zip(keys, given, strict=True))
        if any(map(is_quantity, arrays)) and len(given) > 1 and not is_one_matrix:
            renamed(list(arrays), given)
        return None

    def _has_results(self, key: str, node: Any, scope: Scope, width: int = 0) -> bool:
        """Say whether a part may hold results. Beside a table of this `width`, it must look like one."""
        if isinstance(node, Unreadable):
            return resembles_quantity(key) or bool(meanings(key)) or key.startswith("arr_")
        if isinstance(node, dict) and as_cell(node) is None:
            return is_quantity(key) or any(self._has_results(k, v, scope) for k, v in node.items())
        array = as_array(node)
        if array is None:
            return is_quantity(key) or any(self._has_results(key, item, scope) for item in node)
        if is_quantity(key):
            return True
        if input_named(key) or is_diagnostic(key) or key in FRAMING or not array.extents:
            return False
        has_header = names_in(list(array.rows(row_length(array))[0][1])) if len(array.cells) > 0 else None
        if has_header and len(array.extents) > 1:
            return True
        if width:
            could_be = len(array.extents) > 1 and (key in _LISTS_OF_ROWS or row_length(array) == width)
        else:
            could_be = len(array.extents) > 1 or scope.names is not None
        return (could_be or resembles_quantity(key)) and not all(map(is_plain, array.cells))


def _is_no_input(key: str) -> bool:
    return input_named(key) is None


def _is_position(key: str) -> bool:
    return input_named(key) in ("z", "n", "gap")


def _is_nameless_table(key: str, arrays: Mapping[str, Array]) -> bool:
    sizes = {len(array.cells) for name, array in arrays.items() if meanings(name)}
    return len(arrays[key].extents) > 1 and len(arrays[key].cells) not in sizes
