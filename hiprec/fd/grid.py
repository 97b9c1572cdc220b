"""The intervals and the step. They follow from the wall and κ alone, so no value depends on other rows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from hiprec.errors import InputError, refuse
from hiprec.fd.equation import Equation
from hiprec.limits import Domain

MAX_ACTION = 300  # G² is then e^600, and floats end at e^709.
MAX_POINTS = 5_000_000
# Of all the solves for one value, with a step that the caller chose. Either is about half a minute.
MAX_STEPS = 100_000_000
MAX_IVP_STEPS = 100_000
SOLVERS = ("cholesky", "banded", "ivp")

_MARGIN = 20  # F = 0 this much action past z changes F(z) by e^−40 of itself.
_FEWEST_POINTS = 16


class Options(NamedTuple):
    """What the caller has chosen. None leaves the choice to `plan`."""

    solver: str
    step: float | None
    f_end: float | None
    g_end: float | None


class Grid(NamedTuple):
    """F is solved for on [start, f_end] and G̃ on [start, g_end], with the same step."""

    start: float
    step: float
    f_end: float
    g_end: float

    def intervals(self, end: float) -> int:
        """Return how many steps reach `end`."""
        return math.ceil((end - self.start) / self.step - 1e-6)


def checked_options(solver: str, step: object, f_end: object, g_end: object) -> Options:
    """Return the options as floats, or raise InputError."""
    if not isinstance(solver, str) or solver not in SOLVERS:
        raise refuse("solver", solver, f"must be one of {', '.join(SOLVERS)}")
    lengths = {"step": step, "f_end": f_end, "g_end": g_end}
    checked = (x if x is None else float(Domain(name, "1e-30", "1e30")(x)) for name, x in lengths.items())
    return Options(solver, *checked)


def plan(equation: Equation, options: Options) -> Grid:
    """Return the grid for one κ, or raise InputError if the options make none."""
    rate = equation.kappa + equation.mass
    # A fractional power has a kink at 0 that would spoil the order, so its series covers the first stretch.
    start = 0.0 if equation.wall.denominator == 1 else 0.5 / rate
    limit = equation.depth(MAX_ACTION + _MARGIN)
    g_end = min(options.g_end or options.f_end or limit, limit)
    f_end = options.f_end or limit
    if options.g_end and not options.f_end:
        f_end = min(limit, equation.depth(equation.action(g_end) + _MARGIN))
    # The first bound is for g anywhere; the second is for the stress tensor, in which κ⁴g cancels.
    step = options.step or min(0.06 / math.sqrt(equation.Q(g_end)), 0.01 / rate)
    grid = Grid(start, step, f_end, g_end)
    _require_usable(equation, grid, options)
    require_few_steps([grid], options)
    return grid


def require_few_steps(grids: Sequence[Grid], options: Options) -> None:
    """Refuse a step so small that the solves for one value would take many minutes."""
    steps = sum(grid.intervals(grid.f_end) + grid.intervals(grid.g_end) for grid in grids)
    limit = MAX_IVP_STEPS if options.solver == "ivp" else MAX_STEPS
    if options.step and steps > limit:
        reason = f"makes {steps} steps for one value; the limit for the {options.solver} solver is {limit}"
        raise refuse("step", options.step, reason)


def require_in_range(equation: Equation, options: Options, z: float) -> None:
    """Raise InputError if z ≥ 0 lies too deep."""
    if not equation.action(z) <= MAX_ACTION * (1 + 1e-5):
        end = f"z = {equation.depth(MAX_ACTION):.4g} for kappa = {equation.kappa:.6g}"
        raise refuse("z", z, f"is past the float64 solvers' limit of {MAX_ACTION} in the action, at {end}")
    if options.g_end and z > options.g_end:
        raise refuse("z", z, f"lies past g_end = {options.g_end:g}")
    if options.f_end and z >= options.f_end:
        raise refuse("z", z, f"must lie below f_end = {options.f_end:g}")


def feels_the_end(equation: Equation, options: Options, z: float) -> bool:
    """Say whether the caller's f_end lies so close behind z ≥ 0 that it costs g its eighth digit."""
    return options.f_end is not None and equation.action(options.f_end) < equation.action(z) + _MARGIN / 2


def _require_usable(equation: Equation, grid: Grid, options: Options) -> None:
    where = f"at kappa = {equation.kappa:.6g}"
    if not equation.action(grid.f_end) < 1e5:
        raise refuse("f_end", grid.f_end, f"lies too deep: {where} the action there is past the limit of 1e5")
    fewest, most = sorted(map(grid.intervals, (grid.f_end, grid.g_end)))
    if not _FEWEST_POINTS <= fewest <= most <= MAX_POINTS:
        chosen = [name for name in ("step", "f_end", "g_end") if getattr(options, name)]
        count = max(fewest, 0) if fewest < _FEWEST_POINTS else most
        reason = f"makes a grid of {count} points {where}; the limits are {_FEWEST_POINTS} and {MAX_POINTS}"
        raise (
            refuse(chosen[0], getattr(options, chosen[0]), reason)
            if chosen
            else InputError(f"the wall {reason}")
        )
