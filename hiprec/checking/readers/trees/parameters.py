"""What the parts of a tree that have no results say of the inputs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hiprec.checking.readers.sheet import Reading
from hiprec.checking.readers.trees.arrays import Array, Unreadable, as_array, as_cell
from hiprec.checking.spelling.names import meanings, qualifiers
from hiprec.checking.spelling.numerals import is_numeral
from hiprec.checking.spelling.prose import mentions, parameter_named, statements_in
from hiprec.checking.spelling.statements import Statement, statement
from hiprec.wording import shown

FRAMING = ("index", "schema")  # Of pandas.


class Parameters:
    """Reads the parts that have no results, and keeps the names of those that it has no use for."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.skipped: dict[str, None] = {}

    def statements(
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
                if key not in (*columns, *FRAMING) and not isinstance(node, dict):
                    self.skipped[key] = None
                yield from self._remarks(key, node if cell is None else cell, axes)

    def _remarks(self, key: str, node: Any, axes: dict[str, Array]) -> Iterator[Statement]:
        yield from mentions(key, 0)
        if isinstance(node, Unreadable):
            self._reading.doubt(f"{shown(key)} {node.reason}. It may state inputs.")
        elif isinstance(node, str):
            yield from statements_in(f"{key.replace('_', ' ')}: {node}" if not is_numeral(node) else "")
        elif isinstance(node, dict):
            yield from self.statements(node, axes)
        elif isinstance(node, list):
            for item in node[:100]:
                yield from self._remarks("", item, axes)


def stated_in_key(key: str) -> Iterator[Statement]:
    """Yield what the key of a part says of its rows."""
    yield from (statement(name, value, 0, key) for name, value in qualifiers(f" {key}")[1])
    yield from mentions(key, 0)
    if is_numeral(key):
        yield from (Statement(name, None, 0, key, "mentioned") for name in ("beta", "mu", "coupling"))
