"""The input columns of a table: their checks, their lists and ranges, and the wall that they name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

from hiprec import limits
from hiprec.balls.exact import exact
from hiprec.errors import InputError, refuse
from hiprec.potentials.walls import PowerSumWall, PowerWall, Wall
from hiprec.tables.schema import cell_types
from hiprec.tables.schema.ranges import Range, read_range

if TYPE_CHECKING:
    from hiprec.potentials.profile import Profile

Exact: TypeAlias = Fraction | int | str
Point: TypeAlias = Mapping[str, Any]
"""The checked inputs of one row, by column name."""

SHAPES = ("alpha", "potential", "profile")
"""The inputs of which just one names the wall."""

_XI_LESS_BETA = Fraction(1, 4)


@dataclass(frozen=True)
class Input:
    """An input column. `check` returns a value in its exact form, or raises InputError.

    One with no default must be given, unless it is `optional`: then the table has no such column.
    Nor has a table of a profile one that is `at_foot`.
    """

    name: str
    check: Callable[[object], Exact]
    default: str | None = None
    optional: bool = False
    cell: cell_types.Cell = cell_types.RATIONAL
    at_foot: bool = False

    @property
    def numeric(self) -> bool:
        """Whether the input is a number, and not a word or a potential."""
        return not self.cell.is_text


@dataclass(frozen=True)
class Choice:
    """The check of an input that is one of a few words."""

    argument: str
    words: tuple[str, ...]

    def __call__(self, value: object) -> str:
        word = value.strip().lower() if isinstance(value, str) else None
        if word not in self.words:
            raise refuse(self.argument, value, f"must be one of {', '.join(self.words)}")
        return word


@dataclass(frozen=True)
class Axis:
    """The values of one input. They are counted at once, but a range is spelled out only on demand."""

    column: Input
    given: object
    parts: tuple[Exact | Range, ...]
    then: Callable[[Any], Exact] | None = None  # What turns each into a value of another column.

    def __len__(self) -> int:
        return sum(len(part) if isinstance(part, Range) else 1 for part in self.parts)

    def __iter__(self) -> Iterator[Exact]:
        for part in self.parts:
            values = map(self.column.check, part) if isinstance(part, Range) else [part]
            yield from values if self.then is None else map(self.then, values)


def read_axis(column: Input, given: object) -> Axis:
    """Read one value, a sequence of values, or text with commas and ranges.

    >>> [str(z) for z in read_axis(Z, "-1,0:1:4,2:200:3:log")]
    ['-1', '0', '1/3', '2/3', '1', '2', '20', '200']
    """
    if isinstance(given, Axis):
        return given
    items: Iterable[object]
    if isinstance(given, str):
        items = listed = _split(given)
        if len(listed) > 1 and not all(item.strip() for item in listed):
            raise refuse(column.name, given, "has an empty item")
    else:
        given = given[()] if getattr(given, "ndim", None) == 0 else given  # type: ignore[index]
        items = given if isinstance(given, Iterable) and not isinstance(given, bytes) else [given]
    parts: list[Exact | Range] = []
    for item in items:
        if len(parts) == limits.MAX_ROWS:
            raise refuse(column.name, "a sequence", f"is past the limit of {limits.MAX_ROWS} rows")
        is_range = column.numeric and isinstance(item, str) and ":" in item
        parts.append(read_range(column.name, str(item), column.check) if is_range else column.check(item))
    if not parts:
        raise refuse(column.name, given, "has no values")
    return Axis(column, given, tuple(parts))


def _split(text: str) -> list[str]:
    """Split a list at its commas, but not at those in brackets, as in max(z, 0)."""
    if "(" not in text and "{" not in text:
        return text.split(",")
    items: list[list[str]] = []
    depth = 0
    for part in text.split(","):
        if depth <= 0:
            items.append([])
        items[-1].append(part)
        depth += sum(map(part.count, "({")) - sum(map(part.count, ")}"))
    return [",".join(parts) for parts in items]


def as_beta(given: Mapping[str, object]) -> dict[str, object]:
    """Replace `xi`, if it is given, by the axis of β = ξ − 1/4, which `read_axis` takes.

    >>> [str(beta) for beta in read_axis(BETA, as_beta({"xi": "0,1/6"})["beta"])]
    ['-1/4', '-1/12']
    """
    others = {name: value for name, value in given.items() if name != "xi"}
    if given.get("xi") is None:
        return others
    if given.get("beta") is not None:
        raise refuse("xi", given["xi"], "cannot be given together with beta, which is xi − 1/4")
    return others | {"beta": replace(read_axis(XI, given["xi"]), then=lambda xi: xi - _XI_LESS_BETA)}


def _xi(value: object) -> Fraction:
    named = isinstance(value, str) and value.strip().lower() in limits.NAMED_BETAS
    xi = limits.beta_value(value) + _XI_LESS_BETA if named else exact(value, "xi")
    try:
        limits.BETA(xi - _XI_LESS_BETA)
    except InputError as error:
        raise refuse("xi", value, f"gives {error}") from None
    return xi


def chosen_columns(columns: Sequence[Input], given: Mapping[str, object]) -> list[Input]:
    """Return the columns that are given or have a default, or raise InputError if one is missing."""
    shapes = [name for name in SHAPES if name in given]
    if len(shapes) > 1:
        raise refuse(shapes[1], given[shapes[1]], f"cannot be given together with {shapes[0]}")
    if not shapes:
        raise InputError(
            "alpha is missing: name the wall by its exponent, its potential or its profile", "alpha"
        )
    for column in columns:
        if column.name not in given and column.default is None and not column.optional:
            raise InputError(f"{column.name} is missing", column.name)
        if column.name in given and column.at_foot and "profile" in given:
            raise refuse(
                column.name, given[column.name], "does not apply to a profile, which fills the whole line"
            )
    return [
        column
        for column in columns
        if column.name in given
        or (column.default is not None and not (column.at_foot and "profile" in given))
    ]


def read_point(columns: Sequence[Input], given: Mapping[str, object]) -> dict[str, Any]:
    """Check the inputs of one row, and fill in the defaults. None counts as not given."""
    given = {name: value for name, value in given.items() if value is not None}
    chosen = chosen_columns(columns, given)
    point = {column.name: column.check(given.get(column.name, column.default)) for column in chosen}
    wall_of(point)
    return point


def groups(points: Sequence[Point], together: Sequence[str]) -> list[list[int]]:
    """Return the positions of the points, in groups that differ only in the inputs `together`."""
    if not together:
        return [[index] for index in range(len(points))]
    found: dict[tuple[object, ...], list[int]] = {}
    last, group = None, list[int]()
    for index, point in enumerate(points):
        key = tuple([item for item in point.items() if item[0] not in together])
        if key != last:  # Fractions are slow to hash, and neighbours mostly hold the very same ones.
            last, group = key, found.setdefault(key, [])
        group.append(index)
    return list(found.values())


def wall_of(point: Point) -> Wall | Profile:
    """Return the wall that a row names, by one of the `SHAPES` and `coupling`."""
    return profile_of(point) if "profile" in point else powers_of(point)


def profile_of(point: Point) -> Profile:
    """Return the profile of a row that has one."""
    return _profile(point["profile"], point["coupling"])


def powers_of(point: Point) -> Wall:
    """Return the wall of a row, for what takes no profile."""
    if "profile" in point:
        raise no_profile(point["profile"], "this quantity")
    return _wall(point["potential"] if "potential" in point else point["alpha"], point["coupling"])


def no_profile(text: object, subject: str) -> InputError:
    """Build the error for what takes no profile."""
    others = "green and stress by the certified method, spectrum, check, verify, fit and zeros do"
    return refuse("profile", text, f"{subject} takes no profile, only alpha or potential; {others}")


@lru_cache(maxsize=256)
def _profile(text: str, coupling: Fraction) -> Profile:
    from hiprec.potentials.profile import Profile

    return Profile(text, coupling)


def _profile_text(value: object) -> str:
    from hiprec.potentials.profile import Profile

    if not isinstance(value, str | Profile):
        raise refuse("profile", value, "must be text such as '2*(1 + tanh(z))', or a Profile")
    return str(
        _profile(str(value).replace(";", ","), Fraction(1))
    )  # A semicolon is the comma of hiprec's CSV.


@lru_cache(maxsize=256)
def _wall(shape: Fraction | str, coupling: Fraction) -> Wall:
    return PowerSumWall(shape, coupling) if isinstance(shape, str) else PowerWall(shape, coupling)


def _potential(value: object) -> str:
    if not isinstance(value, str | Wall):
        raise refuse("potential", value, "must be text such as 'z^2 + 3*z^6', or a wall")
    return str(_wall(str(value), Fraction(1)))


ALPHA = Input("alpha", limits.ALPHA, optional=True)
POTENTIAL = Input("potential", _potential, optional=True, cell=cell_types.TEXT)
PROFILE = Input("profile", _profile_text, optional=True, cell=cell_types.FORMULA)
COUPLING = Input("coupling", limits.COUPLING, "1")
WALL = (ALPHA, POTENTIAL, PROFILE, COUPLING)
WALL_NAMES = tuple(column.name for column in WALL)

KAPPA = Input("kappa", limits.KAPPA)
Z = Input("z", limits.Z)
BETA = Input("beta", limits.beta_value, "0")
XI = Input("xi", _xi)
MU = Input("mu", limits.MU, "1")
GAP = Input("gap", limits.GAP)
