"""The kinds of table: the columns of each, its methods, and the function that computes its rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hiprec import limits
from hiprec.paper import options
from hiprec.tables.schema import cell_types, joint_limits, method_options, solvers, whole_kinds
from hiprec.tables.schema.inputs import BETA, GAP, KAPPA, MU, WALL, Choice, Input, Point, Z, groups
from hiprec.tables.schema.solvers import Batch, Values


@dataclass(frozen=True)
class Method:
    """One way to compute the rows of a kind."""

    name: str
    solve: Callable[[Batch], Iterable[Values]]
    options: tuple[Input, ...] = ()  # Further input columns.
    details: Mapping[str, cell_types.Cell] = field(default_factory=dict)  # Further columns of output.
    together: tuple[str, ...] = ()  # The inputs along which one call serves all rows.
    along: tuple[str, ...] = ()  # Further inputs along which a call gains from seeing many rows.
    neighbours: tuple[str, ...] = ()  # The inputs along which calls share a cache.
    portion: int | None = None  # How many rows repay a set-up that each call repeats.
    certified: bool = True
    has_extras: bool = False
    takes_profile: bool = False
    digits: limits.Count | None = None  # A limit other than the kind's.
    expand: Callable[[dict[str, object]], dict[str, object]] = dict  # From a request's options to columns.
    joint_checks: tuple[joint_limits.JointCheck, ...] = ()

    def batches(self, points: Sequence[Point]) -> list[list[int]]:
        """Return the positions of the points, in the groups that `solve` takes."""
        return groups(points, (*self.together, *self.along))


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
    may_lack_rows: bool = False  # Whether a row with no value does not exist, as a level past the last.

    @property
    def comparable(self) -> bool:
        """Whether the rows hold true values, with which those of another program can be compared."""
        return bool(self.values)

    @property
    def drawn(self) -> tuple[str, ...]:
        """The columns that a plot shows."""
        return (*self.values, *self.extras) or ("kappa_L", "kappa_R", "error_bound")

    def method(self, name: object) -> Method:
        """Return the method of this name, or raise InputError."""
        methods = {method.name: method for method in self.methods}
        return methods[Choice("method", tuple(methods))(name)]

    def cells(self, method: Method) -> dict[str, cell_types.Cell]:
        """Return the type of each column that is not an input."""
        value = cell_types.BALL if method.certified else cell_types.PLAIN
        return dict.fromkeys((*self.values, *self.extras), value) | dict(method.details)

    def most_digits(self, point: Point) -> int:
        """Return how many digits `compute` may be asked for, at the wall of this point."""
        return (limits.PROFILE_DIGITS if "profile" in point else self.digits).largest

    def compute(self, points: Sequence[Point], digits: int, names: Sequence[str] = ()) -> list[Values]:
        """Return the true values at each point: at least `names`, which by default are `values`."""
        results = dict(self.stream(points, digits, names))
        return [results[index] for index in range(len(points))]

    def stream(
        self, points: Sequence[Point], digits: int, names: Sequence[str] = ()
    ) -> Iterator[tuple[int, Values]]:
        """Yield what `compute` returns as it comes, with the position of each point."""
        method = self.methods[0]
        for group in method.batches(points):
            solved = method.solve(Batch([points[index] for index in group], digits, names or self.values))
            yield from zip(group, solved, strict=True)


_ENDS_USED = dict.fromkeys(("kappa_L0", "kappa_R0", "kappa_L2", "kappa_R2"), cell_types.RATIONAL)
_PIECEWISE = Method(
    "piecewise",
    solvers.piecewise_green,
    method_options.PIECEWISE,
    details=_ENDS_USED,
    neighbours=("kappa", "beta", "mu"),
    digits=options.DIGITS,
    expand=method_options.split_pairs,
    joint_checks=(joint_limits.ENDS_IN_ORDER, joint_limits.SERIES),
)
_FD = Method(
    "fd",
    solvers.fd_green,
    method_options.GRID,
    together=("z",),
    certified=False,
    has_extras=True,
    joint_checks=(joint_limits.GREEN_GRID,),
)

_GREEN = Kind(
    "green",
    (*WALL, KAPPA, Z),
    ("g", "g_z", "g_zz"),
    limits.GREEN_DIGITS,
    (
        Method(
            "certified",
            solvers.green,
            takes_profile=True,
            along=("kappa", "z"),
            has_extras=True,
            joint_checks=(joint_limits.BASIS, joint_limits.PROFILE_SIZES, joint_limits.PROFILE_GREEN),
        ),
        Method(
            "perturbative",
            solvers.perturbative_green,
            (method_options.ORDER,),
            neighbours=("kappa",),
            digits=options.DIGITS,
            joint_checks=(joint_limits.SERIES,),
        ),
        Method("wkb", solvers.wkb_green, (method_options.TERMS,), digits=options.DIGITS),
        _PIECEWISE,
        _FD,
    ),
    extras=("F", "F_z", "G", "G_z", "gamma"),
)
_STRESS = Kind(
    "stress",
    (*WALL, Z, BETA, MU),
    ("phi2", "phi2_zz", "T00", "Txx", "Tzz"),
    limits.STRESS_DIGITS,
    (
        Method(
            "certified",
            solvers.stress,
            takes_profile=True,
            along=("z", "beta"),
            neighbours=("beta",),
            joint_checks=(joint_limits.PROFILE_SIZES, joint_limits.PROFILE_STRESS),
        ),
        replace(
            _PIECEWISE,
            solve=solvers.piecewise_stress,
            options=(*method_options.PIECEWISE, method_options.CUTOFF),
            certified=False,
        ),
        Method(
            "fd",
            solvers.fd_stress,
            (*method_options.GRID, method_options.CUTOFF),
            together=("beta",),
            along=("z",),
            portion=500,
            certified=False,
            joint_checks=(joint_limits.STRESS_GRID,),
        ),
    ),
)
_COEFFICIENTS = Kind(
    "coefficients",
    (*WALL, Z, Input("n", replace(limits.ORDER, argument="n"), cell=cell_types.INDEX)),
    ("F", "F_z", "G", "G_z"),
    options.DIGITS,
    (
        Method(
            "certified",
            solvers.coefficients,
            together=("n",),
            expand=method_options.row_for_each_n(method_options.ORDER, lambda order: range(order + 1)),
            joint_checks=(joint_limits.SERIES,),
        ),
    ),
)
_WKB = Kind(
    "wkb",
    (*WALL, KAPPA, Z, Input("n", method_options.even_index, cell=cell_types.INDEX)),
    ("q",),
    options.DIGITS,
    (
        Method(
            "certified",
            solvers.wkb,
            together=("n",),
            expand=method_options.row_for_each_n(method_options.TERMS, lambda terms: range(0, 2 * terms, 2)),
        ),
    ),
)
_ENDPOINTS = Kind(
    "endpoints",
    (*WALL, Z, method_options.QUANTITY),
    (),
    options.DIGITS,
    (
        Method(
            "piecewise",
            solvers.endpoints,
            (method_options.TOL, *method_options.FIXED_ORDERS, *method_options.ENDS),
            details={
                **dict.fromkeys(("kappa_L", "kappa_R"), cell_types.RATIONAL),
                **dict.fromkeys(("order", "terms", "spline_order"), cell_types.WHOLE),
                "error_bound": cell_types.BOUND,
                **dict.fromkeys(("coefficients", "knots"), cell_types.SEVERAL),
                "perturbation": cell_types.LABELLED,
                "wkb": cell_types.TRIPLES,
            },
            together=("quantity",),
            expand=method_options.fix_orders,
            joint_checks=(joint_limits.ENDS_IN_ORDER, joint_limits.SERIES),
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
    (
        *WALL,
        method_options.BOUNDARY,
        Input("n", limits.Count("n", 0, limits.MAX_ROWS), cell=cell_types.INDEX),
    ),
    ("E",),
    options.DIGITS,
    (
        Method(
            "certified",
            solvers.spectrum,
            takes_profile=True,
            together=("n",),
            expand=method_options.row_for_each_n(method_options.COUNT, range),
            joint_checks=(joint_limits.SPECTRUM, joint_limits.PROFILE_SIZES),
        ),
    ),
    may_lack_rows=True,
)

_FIT = Kind(
    "fit",
    whole_kinds.FIT,
    (),
    limits.STRESS_DIGITS,
    (Method("polynomial", solvers.made_whole, details=whole_kinds.CELL),),
)
_ZEROS = Kind(
    "zeros",
    whole_kinds.ZEROS,
    (),
    limits.STRESS_DIGITS,
    (Method("certified", solvers.made_whole, details={"z": cell_types.BALL}),),
)

TABULATED = {
    kind.name: kind for kind in (_GREEN, _STRESS, _COEFFICIENTS, _WKB, _ENDPOINTS, _CASIMIR, _SPECTRUM)
}
"""The kinds whose rows are computed one by one. The others are made whole, by the function of their name."""
KINDS = TABULATED | {kind.name: kind for kind in (_FIT, _ZEROS)}
