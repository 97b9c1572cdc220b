"""A request for a table: checked in full before any work, then cut into tasks."""

from __future__ import annotations

import hashlib
import itertools
import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from hiprec import limits
from hiprec.errors import InputError, refuse
from hiprec.tables.format.contents import Layout, versions
from hiprec.tables.run.plan import task_size
from hiprec.tables.run.task import Task
from hiprec.tables.schema.catalogue import TABULATED, Kind, Method
from hiprec.tables.schema.inputs import (
    BETA,
    WALL_NAMES,
    Choice,
    Exact,
    as_beta,
    chosen_columns,
    no_profile,
    read_axis,
    wall_of,
)

DEFAULT_DIGITS = 30


@dataclass(frozen=True)
class Request:
    """The rows are the product of the `axes`, one for each input, of which the last varies fastest."""

    layout: Layout
    digits: int | None
    axes: Mapping[str, tuple[Exact, ...]]

    def __len__(self) -> int:
        return math.prod(map(len, self.axes.values()))

    @property
    def versions(self) -> dict[str, str]:
        """The versions of what computes the rows."""
        return versions(self.layout.method_name)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that decides the rows."""
        return hashlib.sha256(repr((self, self.versions)).encode()).hexdigest()

    def tasks(self, workers: int, done: Container[int] = ()) -> Iterator[Task]:
        """Cut the rows that are not `done` into tasks, keeping together those that share work."""
        method = self.layout.method
        together, neighbours, along = (
            math.prod(len(axis) for name, axis in self.axes.items() if name in names)
            for names in (method.together, method.neighbours, method.along)
        )
        size = task_size(method, len(self), workers, together, neighbours, together * along)
        pending = (row for row in self._in_order_of_work() if row[0] not in done)
        while chunk := dict(itertools.islice(pending, size)):
            yield Task(self.layout, self.digits, chunk, self.versions)

    def _in_order_of_work(self) -> Iterator[tuple[int, dict[str, Exact]]]:
        """Yield the position and the inputs of each row."""
        method = self.layout.method
        fastest = method.together, method.neighbours, method.along
        names = sorted(self.axes, key=lambda name: [name in some for some in fastest])
        offsets, stride = {}, len(self)
        for name, axis in self.axes.items():
            offsets[name] = range(0, stride, stride // len(axis))
            stride //= len(axis)
        positions = map(sum, itertools.product(*(offsets[name] for name in names)))
        points = itertools.product(*(self.axes[name] for name in names))
        return zip(positions, (dict(zip(names, point, strict=True)) for point in points), strict=True)


def read_request(
    kind_name: object, method_name: object, digits: object, given: Mapping[str, object]
) -> Request:
    """Check a request. What is None counts as not given."""
    kind = TABULATED[Choice("kind", tuple(TABULATED))(kind_name)]
    method = kind.methods[0] if method_name is None else kind.method(method_name)
    given = {name: value for name, value in given.items() if value is not None}
    if "profile" in given and not method.takes_profile:
        raise no_profile(given["profile"], _subject(kind, method))
    with_extras = given.pop("basis", False)
    if with_extras and "profile" in given:
        raise InputError("basis does not apply to a profile: F and G start at the foot of a wall", "basis")
    if with_extras and not method.has_extras:
        raise InputError(f"basis does not apply to {_subject(kind, method)}", "basis")
    checked_digits = _digits(kind, method, digits)

    given = method.expand(as_beta(given) if BETA in kind.inputs else given)
    known = (*kind.inputs, *method.options)
    for name in sorted(given.keys() - {column.name for column in known}):
        raise refuse(name, given[name], f"does not apply to {_subject(kind, method)}")
    axes = {
        column.name: read_axis(column, given.get(column.name, column.default))
        for column in chosen_columns(known, given)
    }
    rows = math.prod(map(len, axes.values()))
    if rows > limits.MAX_ROWS:
        longest = max(axes.values(), key=len)
        reason = f"makes {rows} rows with the other inputs, which is past the limit of {limits.MAX_ROWS}"
        raise refuse(longest.column.name, longest.given, reason)

    values = tuple(name for name in kind.cells(method) if with_extras or name not in kind.extras)
    layout = Layout(kind.name, method.name, tuple(axes), values)
    request = Request(layout, checked_digits, {name: tuple(axis) for name, axis in axes.items()})
    _require_joint_limits(request, bool(with_extras))
    return request


def _require_joint_limits(request: Request, with_extras: bool) -> None:
    axes, method = request.axes, request.layout.method
    for point in _product(axes, WALL_NAMES):
        wall_of(point)
    whole = {
        "digits": request.digits,
        "basis": with_extras,
        "count": len(axes.get("n", ())),
        "is_profile": "profile" in axes,
        "all_z": axes.get("z"),
    }
    for names, check, applies in method.joint_checks:
        for point in _product(axes, (*WALL_NAMES, *names)) if applies(whole) else ():
            check(point | whole)


def _digits(kind: Kind, method: Method, digits: object) -> int | None:
    if method.certified:
        return (method.digits or kind.digits)(DEFAULT_DIGITS if digits is None else digits)
    if digits is not None:
        raise refuse("digits", digits, f"does not apply to {_subject(kind, method)}, which is not certified")
    return None


def _subject(kind: Kind, method: Method) -> str:
    return f"the {method.name} method" if len(kind.methods) > 1 else kind.name


def _product(axes: Mapping[str, tuple[Exact, ...]], names: Container[str]) -> Iterator[dict[str, Exact]]:
    chosen = {name: axis for name, axis in axes.items() if name in names}
    return (dict(zip(chosen, point, strict=True)) for point in itertools.product(*chosen.values()))
