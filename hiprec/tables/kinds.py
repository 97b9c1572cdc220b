"""The kinds of table: the columns of each, its methods, and the function that computes its rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from hiprec import limits
from hiprec.approx import options
from hiprec.errors import InputError, refuse
from hiprec.tables import cells, settings, solvers
from hiprec.tables.inputs import BETA, GAP, KAPPA, MU, WALL, Choice, Input, Point, Z, wall_of
from hiprec.tables.solvers import Batch, Values


@dataclass(frozen=True)
class Method:
    """One way to compute the rows of a kind."""

    name: str
    solve: Callable[[Batch], Iterable[Values]]
    options: tuple[Input, ...] = ()  # Further input columns.
    details: Mapping[str, cells.Cell] = field(default_factory=dict)  # Further columns of output.
    together: tuple[str, ...] = ()  # The inputs along which one call serves all rows.
    neighbours: tuple[str, ...] = ()  # The inputs along which calls share a cache.
    parallel: bool = False  # Whether `solve` spreads its own work over processes.
    certified: bool = True
    has_extras: bool = False
    digits: limits.Count | None = None  # A limit other than the kind's.
    expand: Callable[[dict[str, object]], dict[str, object]] = dict  # From a request's options to columns.
    # Checks of the wall and the named inputs together, which also get the `digits` and `basis` asked for.
    joint_checks: tuple[tuple[tuple[str, ...], Callable[[Point], object]], ...] = ()


@dataclass(frozen=True)
class Kind:
    """A kind of table. Its first method gives the true values; `extras` are values given on request."""

    name: str
    inputs: tuple[Input, ...]
    values: tuple[str, ...]
    digits: limits.Count
    methods: tuple[Method, ...]
    extras: tuple[str, ...] = ()
    unshown: tuple[str, ...] = ()  # Columns too long for the screen.

    @property
    def comparable(self) -> bool:
        """Whether the rows hold true values, with which those of another program can be compared."""
        return bool(self.values)

    @property
    def drawn(self) -> tuple[str, ...]:
        """The columns that a plot shows."""
        return (*self.values, *self.extras) or ("kappa_L", "kappa_R", "error_bound", "error")

    def method(self, name: object) -> Method:
        """Return the method of this name, or raise InputError."""
        methods = {method.name: method for method in self.methods}
        return methods[Choice("method", tuple(methods))(name)]

    def cells(self, method: Method) -> dict[str, cells.Cell]:
        """Return the type of each column that is not an input."""
        value = cells.BALL if method.certified else cells.PLAIN
        return dict.fromkeys((*self.values, *self.extras), value) | dict(method.details)

    def point(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Check the inputs of one row, and fill in the defaults. Other names are ignored."""
        point = {
            column.name: column.check(given.get(column.name, column.default))
            for column in chosen_columns(self.inputs, given)
        }
        wall_of(point)
        return point

    def compute(self, points: Sequence[Point], digits: int, names: Sequence[str] = ()) -> list[Values]:
        """Return the true values at each point: at least `names`, which by default are `values`."""
        method = self.methods[0]
        results: dict[int, Values] = {}
        for group in groups(points, method.together):
            solved = method.solve(Batch([points[index] for index in group], digits, names or self.values))
            results.update(zip(group, solved, strict=True))
        return [results[index] for index in range(len(points))]


def chosen_columns(columns: Sequence[Input], given: Mapping[str, object]) -> list[Input]:
    """Return the columns that are given or have a default, or raise InputError if one is missing."""
    if "alpha" in given and "potential" in given:
        raise refuse("potential", given["potential"], "cannot be given together with alpha")
    if "alpha" not in given and "potential" not in given:
        raise InputError("alpha is missing: name the wall by its exponent or by its potential", "alpha")
    for column in columns:
        if column.name not in given and column.default is None and not column.optional:
            raise InputError(f"{column.name} is missing", column.name)
    return [column for column in columns if column.name in given or column.default is not None]


def groups(points: Sequence[Point], together: Sequence[str]) -> list[list[int]]:
    """Return the positions of the points, in groups that differ only in the inputs `together`."""
    if not together:
        return [[index] for index in range(len(points))]
    found: dict[tuple[object, ...], list[int]] = {}
    for index, point in enumerate(points):
        key = tuple(item for item in point.items() if item[0] not in together)
        found.setdefault(key, []).append(index)
    return list(found.values())


_ENDS_USED = dict.fromkeys(("kappa_L0", "kappa_R0", "kappa_L2", "kappa_R2"), cells.RATIONAL)
_PIECEWISE = Method(
    "piecewise",
    solvers.piecewise_green,
    settings.PIECEWISE,
    details=_ENDS_USED,
    neighbours=("kappa", "beta", "mu"),
    digits=options.DIGITS,
    expand=settings.split_pairs,
    joint_checks=(settings.ENDS_IN_ORDER,),
)
_FD = Method(
    "fd", solvers.fd_green, settings.GRID, together=("kappa", "z", "beta"), parallel=True, certified=False
)

_GREEN = Kind(
    "green",
    (*WALL, KAPPA, Z),
    ("g", "g_z", "g_zz"),
    limits.GREEN_DIGITS,
    (
        Method(
            "certified", solvers.green, has_extras=True, joint_checks=((("kappa", "z"), solvers.check_basis),)
        ),
        Method(
            "perturbative",
            solvers.perturbative_green,
            (settings.ORDER,),
            neighbours=("kappa",),
            digits=options.DIGITS,
        ),
        Method("wkb", solvers.wkb_green, (settings.TERMS,), digits=options.DIGITS),
        _PIECEWISE,
        replace(_FD, has_extras=True),
    ),
    extras=("F", "F_z", "G", "G_z", "gamma"),
)
_STRESS = Kind(
    "stress",
    (*WALL, Z, BETA, MU),
    ("phi2", "phi2_zz", "T00", "Txx", "Tzz"),
    limits.STRESS_DIGITS,
    (
        Method("certified", solvers.stress, neighbours=("beta",)),
        replace(
            _PIECEWISE,
            solve=solvers.piecewise_stress,
            options=(*settings.PIECEWISE, settings.CUTOFF),
            certified=False,
        ),
        replace(_FD, solve=solvers.fd_stress, options=(*settings.GRID, settings.CUTOFF)),
    ),
)
_COEFFICIENTS = Kind(
    "coefficients",
    (*WALL, Z, Input("n", replace(limits.ORDER, argument="n"), cell=cells.INDEX)),
    ("F", "F_z", "G", "G_z"),
    options.DIGITS,
    (
        Method(
            "certified",
            solvers.coefficients,
            together=("n",),
            expand=settings.row_for_each_n(settings.ORDER, lambda order: range(order + 1)),
        ),
    ),
)
_WKB = Kind(
    "wkb",
    (*WALL, KAPPA, Z, Input("n", settings.even_index, cell=cells.INDEX)),
    ("q",),
    options.DIGITS,
    (
        Method(
            "certified",
            solvers.wkb,
            together=("n",),
            expand=settings.row_for_each_n(settings.TERMS, lambda terms: range(0, 2 * terms, 2)),
        ),
    ),
)
_ENDPOINTS = Kind(
    "endpoints",
    (*WALL, Z, settings.QUANTITY),
    (),
    options.DIGITS,
    (
        Method(
            "piecewise",
            solvers.endpoints,
            (settings.TOL, *settings.FIXED_ORDERS, *settings.ENDS),
            details={
                **dict.fromkeys(("kappa_L", "kappa_R"), cells.RATIONAL),
                **dict.fromkeys(("order", "terms", "spline_order"), cells.WHOLE),
                "error_bound": cells.BOUND,
                **dict.fromkeys(("coefficients", "knots"), cells.SEVERAL),
                "perturbation": cells.LABELLED,
                "wkb": cells.TRIPLES,
            },
            together=("quantity",),
            expand=settings.fix_orders,
            joint_checks=(settings.ENDS_IN_ORDER,),
        ),
    ),
    unshown=("perturbation", "wkb"),
)
_CASIMIR = Kind(
    "casimir",
    (*WALL, GAP),
    ("pressure", "energy"),
    limits.STRESS_DIGITS,
    (Method("certified", solvers.casimir),),
)
_SPECTRUM = Kind(
    "spectrum",
    (*WALL, settings.BOUNDARY, Input("n", limits.Count("n", 0, limits.MAX_ROWS), cell=cells.INDEX)),
    ("E",),
    options.DIGITS,
    (
        Method(
            "certified",
            solvers.spectrum,
            together=("n",),
            expand=settings.row_for_each_n(settings.COUNT, range),
        ),
    ),
)

KINDS = {kind.name: kind for kind in (_GREEN, _STRESS, _COEFFICIENTS, _WKB, _ENDPOINTS, _CASIMIR, _SPECTRUM)}
