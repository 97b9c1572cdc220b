"""The kinds of table: the columns of each, its methods, and the function that computes its rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hiprec import limits
from hiprec.paper import options
from hiprec.tables.schema import cell_types as cells
from hiprec.tables.schema import joint_limits as reach
from hiprec.tables.schema import method_options as settings
from hiprec.tables.schema import solvers
from hiprec.tables.schema.inputs import BETA, GAP, KAPPA, MU, WALL, Choice, Input, Point, Z, groups
from hiprec.tables.schema.solvers import Batch, Values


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
    joint_checks: tuple[reach.JointCheck, ...] = ()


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
        return (*self.values, *self.extras) or ("kappa_L", "kappa_R", "error_bound")

    def method(self, name: object) -> Method:
        """Return the method of this name, or raise InputError."""
        methods = {method.name: method for method in self.methods}
        return methods[Choice("method", tuple(methods))(name)]

    def cells(self, method: Method) -> dict[str, cells.Cell]:
        """Return the type of each column that is not an input."""
        value = cells.BALL if method.certified else cells.PLAIN
        return dict.fromkeys((*self.values, *self.extras), value) | dict(method.details)

    def most_digits(self, point: Point) -> int:
        """Return how many digits `compute` may be asked for, at the wall of this point."""
        if reach.DIGITS_OF_A_SUM in self.methods[0].joint_checks:
            return reach.most_digits_of_integrals(point)
        return self.digits.largest

    def compute(self, points: Sequence[Point], digits: int, names: Sequence[str] = ()) -> list[Values]:
        """Return the true values at each point: at least `names`, which by default are `values`."""
        method = self.methods[0]
        results: dict[int, Values] = {}
        for group in groups(points, method.together):
            solved = method.solve(Batch([points[index] for index in group], digits, names or self.values))
            results.update(zip(group, solved, strict=True))
        return [results[index] for index in range(len(points))]


_ENDS_USED = dict.fromkeys(("kappa_L0", "kappa_R0", "kappa_L2", "kappa_R2"), cells.RATIONAL)
_PIECEWISE = Method(
    "piecewise",
    solvers.piecewise_green,
    settings.PIECEWISE,
    details=_ENDS_USED,
    neighbours=("kappa", "beta", "mu"),
    digits=options.DIGITS,
    expand=settings.split_pairs,
    joint_checks=(reach.ENDS_IN_ORDER, reach.SERIES),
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
        Method("certified", solvers.green, has_extras=True, joint_checks=(reach.BASIS,)),
        Method(
            "perturbative",
            solvers.perturbative_green,
            (settings.ORDER,),
            neighbours=("kappa",),
            digits=options.DIGITS,
            joint_checks=(reach.SERIES,),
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
        Method("certified", solvers.stress, neighbours=("beta",), joint_checks=(reach.DIGITS_OF_A_SUM,)),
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
            joint_checks=(reach.SERIES,),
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
            joint_checks=(reach.ENDS_IN_ORDER, reach.SERIES),
        ),
    ),
    unshown=("perturbation", "wkb"),
)
_CASIMIR = Kind(
    "casimir",
    (*WALL, GAP),
    ("pressure", "energy"),
    limits.STRESS_DIGITS,
    (Method("certified", solvers.casimir, joint_checks=(reach.DIGITS_OF_A_SUM,)),),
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
            joint_checks=(reach.SPECTRUM,),
        ),
    ),
)

KINDS = {kind.name: kind for kind in (_GREEN, _STRESS, _COEFFICIENTS, _WKB, _ENDPOINTS, _CASIMIR, _SPECTRUM)}
