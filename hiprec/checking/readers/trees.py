"""Named things within named things, as JSON, literals, .npz, HDF5 and .mat hold them, made into sheets.

A tree is made of dictionaries, lists, arrays and cells. Each part that has results becomes a sheet. The
inputs beside it, above it, or in a neighbouring part that has no results, hold for all its rows.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from hiprec.checking.readers.arrays import Array, Unreadable, along, as_array, as_cell, match_axes, numbered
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
from hiprec.checking.spelling.names import (
    axis_label,
    input_named,
    is_diagnostic,
    is_quantity,
    meanings,
    qualifiers,
    resembles_quantity,
)
from hiprec.checking.spelling.numerals import Cell, is_numeral, is_whole
from hiprec.checking.spelling.statements import (
    Stated,
    Statement,
    mentions,
    parameter_named,
    statement,
    statements_in,
)
from hiprec.errors import InputError
from hiprec.wording import listing, shown

_LISTS_OF_NAMES = ("columns", "names", "header", "headers", "colnames", "fields", "labels")
_FRAMING = ("index", "schema")  # Of pandas.
_AXES_IN_ORDER = ("alpha", "coupling", "kappa", "z", "beta", "xi", "mu", "gap", "n")


@dataclass(frozen=True)
class _Scope:
    """What a part of the tree inherits."""

    stated: Stated
    names: Sequence[str] | None  # For rows that have none.
    path: str = ""
    axes: Mapping[str, Array] = field(default_factory=dict)


def read_tree(
    tree: Any, reading: Reading, stated: Stated | None = None, header: Sequence[str] | None = None
) -> None:
    """Add the sheets of a tree. `stated` and `header` come from the text around it."""
    walk, before = _Walk(reading), len(reading.sheets)
    try:
        walk.node(tree, _Scope(stated or Stated(), reading.columns or header))
    except RecursionError:
        raise InputError("it is nested too deeply") from None
    if len(reading.sheets) == before:
        raise NoTable(nothing_to_compare([*walk.skipped]) if walk.skipped else "it has no rows")
    if walk.skipped:
        reading.notes.append(f"Ignored beside the table: {listing([*walk.skipped], 100)}.")


class _Walk:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.skipped: dict[str, None] = {}

    def node(self, node: Any, scope: _Scope) -> None:
        if isinstance(node, Unreadable):
            raise InputError(f"{shown(scope.path or 'it')} {node.reason}")
        if isinstance(node, dict):
            self._object(node, scope)
        elif (array := as_array(node)) is not None:
            self._matrix(array, scope)
        else:
            self._list(node, scope)

    def _list(self, items: list[Any], scope: _Scope) -> None:
        leaves = list(_leaves(items))
        if all(isinstance(leaf, Array) for leaf in leaves):
            self._rows([row for leaf in leaves if leaf.cells for row in leaf.rows(_width(leaf))], scope)
            return
        records = [_flattened(leaf) if isinstance(leaf, dict) else None for leaf in leaves]
        if all(record is not None for record in records):
            self._records([record for record in records if record is not None], scope)
        else:
            self._object({f"result {index}": leaf for index, leaf in enumerate(leaves, 1)}, scope)

    def _matrix(self, array: Array, scope: _Scope) -> None:
        """Read an array that has no name to go by."""
        names, shape = scope.names or (), array.extents
        require_size(len(array.cells) // max(len(names), _width(array), 1), 0)
        if not array.cells:
            return
        if len(names) == 1 and len(shape) != 2:
            self._columns({names[0]: array}, scope)
        elif len(shape) > 2 and shape[-1] != len(names) == shape[0]:
            self._rows(array.rows(len(array.cells) // len(names)), scope)
        else:
            self._rows(array.rows(_width(array)), scope)
            if shape == (len(names),) * 2:
                self._reading.doubt("The array is square; each of its rows was taken as one point.")

    def _rows(self, rows: list[Row], scope: _Scope) -> None:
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
            self._columns({names[0]: as_array([list(c) for _, c in rows]) or Array((0,), [])}, scope)
        elif rows:
            self._reading.add_nameless(rows, names, scope.stated)

    def _records(self, records: Sequence[Mapping[str, Cell]], scope: _Scope) -> None:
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
                said += (s._replace(line=number) for s in self._parameters(record, {}))
        stated = Stated(said, sorted(row[0] for same in rows.values() for row in same), scope.stated)
        for keys, same in rows.items():
            names = renamed(keys, self._reading.columns)
            self._add(Sheet(names, same, stated, place=scope.path), scope)

    def _object(self, members: Mapping[str, Any], scope: _Scope) -> None:
        members = _with_series(members)
        if members and all(isinstance(value, dict) and _is_record(value) for value in members.values()):
            records = [{"": key, **(_flattened(value) or {})} for key, value in members.items()]
            if not any(qualifiers(f" {key}")[1] for key in members) and self._reading.columns is None:
                self._records(records, scope)
                return
        names = next(filter(None, (_names_in(members.get(key)) for key in _LISTS_OF_NAMES)), None)
        if names:
            framing = (*_LISTS_OF_NAMES, *_FRAMING)
            members = {key: value for key, value in members.items() if key not in framing}
            scope = replace(scope, names=self._reading.columns or names)
        arrays = {key: array for key, value in members.items() if (array := as_array(value)) is not None}
        if len(arrays) == len(members) and (grid := _as_grid(arrays)) and len(scope.names or ()) == 1:
            self._reading.add_nameless(grid, scope.names or (), scope.stated)
            return
        columns = self._named_columns(arrays)
        parts = {
            key: value
            for key, value in members.items()
            if key not in (columns or ()) and self._has_results(key, value, scope, bool(columns))
        }
        rest = {key: value for key, value in members.items() if key not in parts}
        axes = dict(scope.axes)
        said = list(self._parameters(rest, axes, columns or ()))
        scope = replace(scope, stated=Stated(said, outer=scope.stated), axes=axes)
        if columns:
            self._columns({key: arrays[key] for key in columns}, scope, list(columns.values()))
        for key, part in parts.items():
            path = f"{scope.path}/{key}".lstrip("/")
            self.node(part, replace(scope, stated=Stated(_in_key(key), outer=scope.stated), path=path))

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
            if len(keys) == len(given) and not is_one_matrix and (len(keys) > 1 or keys == unnamed):
                return {key: key for key in arrays if input_named(key)} | dict(zip(keys, given, strict=True))
        if any(map(is_quantity, arrays)) and len(given) > 1:
            renamed(list(arrays), given)
        return None

    def _has_results(self, key: str, node: Any, scope: _Scope, beside_columns: bool = False) -> bool:
        if isinstance(node, Unreadable):
            return resembles_quantity(key) or bool(meanings(key)) or key.startswith("arr_")
        if isinstance(node, dict) and as_cell(node) is None:
            return is_quantity(key) or any(self._has_results(k, v, scope) for k, v in node.items())
        array = as_array(node)
        if array is None:
            return is_quantity(key) or any(self._has_results(key, item, scope) for item in node)
        if is_quantity(key):
            return True
        if input_named(key) or is_diagnostic(key) or key in _FRAMING or not array.extents:
            return False
        has_header = _names_in(list(array.rows(_width(array))[0][1])) if len(array.cells) > 0 else None
        if has_header and len(array.extents) > 1:
            return True
        could_be = len(array.extents) > 1 or (scope.names is not None and not beside_columns)
        return (could_be or resembles_quantity(key)) and not all(map(_is_plain, array.cells))

    def _parameters(
        self,
        members: Mapping[str, Any],
        axes: dict[str, Array],
        columns: Sequence[str] | Mapping[str, str] = (),
    ) -> Iterator[Statement]:
        """Yield what parts without results state. Their arrays of inputs go to `axes`."""
        for key, node in members.items():
            name, cell, array = parameter_named(key), as_cell(node), as_array(node)
            if key in columns and meanings(key) and not name:
                continue
            if array is not None and len(array.cells) == 1:
                cell = array.cells[0]
            if name and node is None:
                yield from mentions(key, 0)
            elif name and cell is not None:
                yield statement(name, cell, 0, f"{key} = {cell}")
            elif name and array is not None:
                axes[key] = array
                yield statement(name, None, 0, f"{key} has several values")
            elif name and not isinstance(node, dict):
                yield statement(name, None, 0, key)
            else:
                if key not in (*columns, *_FRAMING) and not isinstance(node, dict):
                    self.skipped[key] = None
                yield from self._remarks(key, node if cell is None else cell, axes)

    def _remarks(self, key: str, node: Any, axes: dict[str, Array]) -> Iterator[Statement]:
        yield from mentions(key, 0)
        if isinstance(node, Unreadable):
            self._reading.doubt(f"{shown(key)} {node.reason}. It may state inputs.")
        elif isinstance(node, str):
            yield from statements_in(f"{key.replace('_', ' ')}: {node}" if not is_numeral(node) else "")
        elif isinstance(node, dict):
            yield from self._parameters(node, axes)
        elif isinstance(node, list):
            for item in node[:100]:
                yield from self._remarks("", item, axes)

    def _columns(self, arrays: Mapping[str, Array], scope: _Scope, names: Sequence[str] = ()) -> None:
        """Read arrays as the columns of a table. Those with fewer axes are repeated along the others."""
        named = list(zip(names or arrays, arrays.values(), strict=True))
        values = max((array for name, array in named if is_quantity(name)), key=lambda a: len(a.cells))
        shape, count = values.extents, len(values.cells)
        require_size(count, len(named))
        present = {input_named(name) for name, _ in named}
        named += [
            (key, axis)
            for key, axis in scope.axes.items()
            if input_named(key) not in present and len(axis.cells) in (count, *shape)
        ]
        columns: list[Sequence[Cell]] = [[""] * count] * len(named)
        free = list(range(len(shape)))
        for index in sorted(range(len(named)), key=lambda index: _rank(named[index][0])):
            name, array = named[index]
            cells = self._spread(name, array, values, free)
            if cells is not None:
                columns[index] = cells
            elif meanings(name) or (resembles_quantity(name) and not all(map(_is_plain, array.cells))):
                found = listing([f"{name} {array.shape}" for name, array in named if array.shape])
                raise InputError(f"the arrays differ in shape: {found}")
        if any(input_named(name) and len(array.cells) == count > 1 for name, array in named):
            free = []
        by = next(index for index, (_, array) in enumerate(named) if array is values)
        rows = numbered(zip(*columns, strict=True), by)
        sheet = Sheet([name for name, _ in named], rows, scope.stated, False, shape, tuple(free), scope.path)
        self._reading.sheets.append(sheet)

    def _spread(self, name: str, array: Array, values: Array, free: list[int]) -> Sequence[Cell] | None:
        """Return the cell of `array` at each of the values. An input takes its axis out of `free`."""
        shape, count = values.extents, len(values.cells)
        if len(array.cells) == 1 and (array.shape != (1,) or count == 1 or not is_quantity(name)):
            return [array.cells[0]] * count
        if array.extents == shape or (len(array.cells) == count and 1 in (len(shape), len(array.extents))):
            return array.cells
        is_input = input_named(name) is not None
        if len(array.extents) != 1 or not meanings(name):
            return None
        axes = match_axes(shape, free if is_input else range(len(shape)), array.extents)
        if axes is None:
            return None
        if is_input:
            if sum(shape[axis] == len(array.cells) for axis in free) > 1:
                self._reading.doubt(
                    f"The grid is square; {shown(name)} was taken to run along its first axis; "
                    "if it does not, save the grid transposed."
                )
            free.remove(axes[0])
        return [array.cells[index] for index in along(shape, axes[0])]

    def _add(self, sheet: Sheet, scope: _Scope) -> None:
        """Add rows, with the inputs that stand beside them and have a value for each."""
        present = set(map(input_named, sheet.names))
        for key, axis in scope.axes.items():
            if input_named(key) not in present and len(axis.cells) == len(sheet.rows):
                sheet.names = [*sheet.names, key]
                sheet.rows = [(n, [*c, x]) for (n, c), x in zip(sheet.rows, axis.cells, strict=True)]
        self._reading.sheets.append(sheet)


def _width(array: Array) -> int:
    return array.shape[-1] if len(array.shape) > 1 else len(array.cells)


def _as_grid(arrays: Mapping[str, Array]) -> list[Row]:
    """Return the rows of a pivot table: a column of one input, and others whose keys are values of another."""
    side = [key for key in arrays if input_named(key)]
    keys = side + [key for key in arrays if axis_label(key)]
    if len(side) != 1 or not 1 < len(keys) == len(arrays) or len({a.shape for a in arrays.values()}) > 1:
        return []
    return [(0, keys), *numbered(zip(*(arrays[key].cells for key in keys), strict=True))]


def _rank(name: str) -> int:
    found = input_named(name)
    return _AXES_IN_ORDER.index(found) if found in _AXES_IN_ORDER else len(_AXES_IN_ORDER)


def _is_plain(cell: Cell) -> bool:
    """Say whether a cell is a word or a count."""
    return is_whole(cell) or (isinstance(cell, str) and not is_numeral(cell))


def _is_no_input(key: str) -> bool:
    return input_named(key) is None


def _is_position(key: str) -> bool:
    return input_named(key) in ("z", "n", "gap")


def _is_nameless_table(key: str, arrays: Mapping[str, Array]) -> bool:
    shape = arrays[key].extents
    return len(shape) > 1 and all(array.extents != shape for k, array in arrays.items() if meanings(k))


def _is_record(node: dict[str, Any]) -> bool:
    return any(map(is_quantity, _flattened(node) or ()))


def _leaves(items: list[Any]) -> Iterator[Any]:
    """Yield the arrays and objects of nested lists."""
    for item in items:
        if (array := as_array(item)) is not None:
            yield array
        elif isinstance(item, list):
            yield from _leaves(item)
        else:
            yield item


def _flattened(record: Mapping[str, Any]) -> dict[str, Cell] | None:
    """Return the cells of an object and of those within it, unless it may hold more than one row."""
    cells: dict[str, Cell] = {}
    for key, node in record.items():
        if (cell := as_cell(node)) is not None:
            found: dict[str, Cell] | None = {key: cell}
            if isinstance(node, dict) and "rad" in node:
                found = {key: cell, f"{key}_rad": ""}
        elif isinstance(node, dict) and not meanings(key) and not qualifiers(f" {key}")[1]:
            found = _flattened(node)
            if found and is_diagnostic(key):
                found = {f"{key}.{name}": cell for name, cell in found.items()}
        else:
            array = as_array(node)
            is_aside = array and len(array.extents) < 2 and not (meanings(key) or resembles_quantity(key))
            found = {key: "[…]"} if is_aside else None
        if found is None or not cells.keys().isdisjoint(found):
            return None
        cells |= found
    return cells


def _with_series(members: Mapping[str, Any]) -> Mapping[str, Any]:
    """Make lists of columns that are objects by the labels of their rows, as pandas writes them."""
    series = {
        key: node
        for key, node in members.items()
        if isinstance(node, dict) and node and as_cell(node) is None and not any(map(meanings, node))
    }
    labels = next((list(node) for key, node in series.items() if meanings(key)), None)
    labels = labels or next((list(node) for node in series.values() if all(map(is_numeral, node))), None)
    if labels is None:
        return members
    same = {key: node for key, node in series.items() if node.keys() == {*labels}}
    if odd := [key for key in series if meanings(key) and key not in same]:
        raise InputError(f"its columns do not have the same rows: {listing(odd)} has others")
    if any(as_cell(cell) is None for node in same.values() for cell in node.values()):
        return members
    return {key: [node[label] for label in labels] if key in same else node for key, node in members.items()}


def _names_in(node: Any) -> list[str] | None:
    """Return the names in a list of them, or in one text, if a quantity is among them."""
    array = as_array(node)
    if array is None or len(array.cells) > 10_000 or not all(isinstance(c, str) for c in array.cells):
        return None
    names = [str(cell) for cell in array.cells]
    names = names[0].replace(",", " ").split() if len(names) == 1 else names
    return names if any(map(is_quantity, names)) else None


def _in_key(key: str) -> Iterator[Statement]:
    """Yield what the key of a part says of its rows."""
    yield from (statement(name, value, 0, key) for name, value in qualifiers(f" {key}")[1])
    yield from mentions(key, 0)
    if is_numeral(key):
        yield from (Statement(name, None, 0, key, "mentioned") for name in ("beta", "mu", "coupling"))
