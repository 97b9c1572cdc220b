"""The assertion, and what it reports."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from hiprec import limits
from hiprec.balls.exact import Number, exact_text
from hiprec.balls.precision import working_precision
from hiprec.balls.text import decimal_ball
from hiprec.checking.verdicts.tolerance import DEFAULT_RTOL, Tolerance, measure
from hiprec.errors import InputError, refuse
from hiprec.files.atomic import FileName
from hiprec.pickles import portable
from hiprec.tables.show.style import figure_format
from hiprec.testing.hunting import plan
from hiprec.testing.hunting.calling import Subject
from hiprec.testing.hunting.plan import Floats
from hiprec.testing.hunting.truth import DOMAINS, Guide, Question, in_floats

_KINDS = dict.fromkeys(("g", "g_z", "g_zz"), "green")
_KINDS |= dict.fromkeys(("phi2", "phi2_zz", "T00", "Txx", "Tzz"), "stress")
_RANGED = {"green": ("kappa", "z"), "stress": ("z",)}
_OPTIONAL = {"green": (), "stress": ("beta", "mu")}
_CHECKS: dict[str, Callable[[object], Fraction]] = {**DOMAINS, "beta": limits.beta_value, "mu": limits.MU}
_STEPS = {1: limits.Count("steps", 10, 1_000_000), 2: limits.Count("steps", 10, 1000)}
_SEED = limits.Count("seed", 0, 2**64)


@portable
@dataclass(frozen=True, kw_only=True)
class Accuracy:
    """What `assert_accurate` found at the `tried` points. It proves nothing about any other point.

    `worst` has the inputs at which the error was largest beside the tolerance. The other fields describe
    that point: `excess` is its error in units of the tolerance.
    """

    quantity: str
    tried: int
    failed: int
    seed: int
    worst: Mapping[str, float] = field(hash=False)
    value: float
    truth: str
    absolute_error: float
    ulps: float | None
    excess: float

    def __str__(self) -> str:
        verdict = f"fails at {self.failed} of" if self.failed else "passes at all"
        place = ", ".join(f"{name} = {x!r}" for name, x in self.worst.items())
        ulps = "" if self.ulps is None else f" ({self.ulps:.3g} ULPs)"
        size = f"\nIts error is {self.absolute_error:.3g}{ulps}, or {self.excess:.3g} times the tolerance"
        return (
            f"{self.quantity} {verdict} {self.tried} points tried, with seed {self.seed}\n"
            f"The worst is at {place}: {self.value!r}, true {self.truth}"
        ) + (size if math.isfinite(self.value) else "")


def assert_accurate(
    function: Callable[..., object],
    wall: Any,
    quantity: str,
    *,
    rtol: Number = DEFAULT_RTOL,
    atol: Number = 0,
    seed: int = 0,
    steps: int | None = None,
    vectorized: bool | None = None,
    plot: FileName | None = None,
    **inputs: object,
) -> Accuracy:
    """Search for the worst input of `function`, and assert |error| ≤ atol + rtol · |truth| on the way.

    Give z, or for the Green function κ, z or both, as a range (low, high), and the other inputs as numbers.
    Each verdict is proved, but the search is a search: the result says how many points were tried. `plot`
    names a figure of the error in ULPs, which is drawn also if the assertion fails.
    """
    __tracebackhide__ = True
    tolerance, seed = Tolerance.of(rtol, atol), _SEED(seed)
    ranges, fixed = _inputs(quantity, inputs)
    steps = plan.STEPS[len(ranges)] if steps is None else _STEPS[len(ranges)](steps)
    if plot is not None:
        figure_format(plot, "plot")
    subject = Subject(function, list(ranges), fixed, vectorized)
    question = Question(_KINDS[quantity], wall, quantity, (*ranges.items(),), (*subject.fixed.items(),))
    guide = Guide.of(question, tolerance, sharp=plot is not None)
    batches = []

    def probe(points: Floats) -> Floats:
        __tracebackhide__ = True
        points = question.with_values(points)
        values = subject(points)
        batches.append(np.column_stack([points, values]))
        return guide.screen(points, values, tolerance)[0]

    plan.hunt(probe, list(ranges.values()), steps, seed)
    trials = np.concatenate(batches)
    # By their bits, so that NaN equals NaN, and a second answer at the same point is kept.
    trials = np.unique(trials.view(np.int64), axis=0).view(np.float64)
    points, values = trials[:, :-1], trials[:, -1]
    excess, passed, failed = guide.screen(points, values, tolerance)
    unsettled = np.flatnonzero(~passed & ~failed)
    if len(unsettled) > plan.POINTS_WORTH_A_FIT[len(ranges)]:
        guide = Guide.of(question, tolerance, sharp=True)
    for index in unsettled:
        failed[index] = not guide.admits(tuple(points[index].tolist()), float(values[index]), tolerance)
    worst = int(np.lexsort((abs(excess), failed))[-1])
    found = Accuracy(
        quantity=quantity,
        tried=len(values),
        failed=int(failed.sum()),
        seed=seed,
        worst=dict(zip(ranges, points[worst].tolist(), strict=True)),
        **_measured(question, tuple(points[worst].tolist()), float(values[worst]), tolerance),
    )
    if plot is not None:
        from hiprec.testing.hunting.figure import save_ulps

        save_ulps(plot, guide, tolerance, points, values, worst)
    if found.failed:
        raise AssertionError(_message(found, question, tolerance))
    return found


def _inputs(
    quantity: str, inputs: Mapping[str, object]
) -> tuple[dict[str, tuple[float, float]], dict[str, Fraction]]:
    """Return the ranges, between the doubles nearest to their ends, and the inputs that have one value."""
    if quantity not in _KINDS:
        raise refuse("quantity", quantity, f"must be one of {', '.join(_KINDS)}")
    needed, optional = _RANGED[_KINDS[quantity]], _OPTIONAL[_KINDS[quantity]]
    if not set(needed) <= inputs.keys() <= {*needed, *optional}:
        takes = ", ".join([*needed, *(f"[{name}]" for name in optional)])
        raise InputError(f"{quantity} takes the inputs {takes}, and not {', '.join(inputs) or 'none'}")
    ranges, fixed = {}, {}
    for name in (name for name in _CHECKS if name in inputs):
        given = inputs[name]
        ends = given.split(":") if isinstance(given, str) and ":" in given else given
        if not (isinstance(ends, tuple | list) or np.ndim(ends)):  # type: ignore[arg-type]
            fixed[name] = _CHECKS[name](given)
            continue
        if name not in needed:
            raise refuse(name, given, "must be one number")
        doubles = [float(_CHECKS[name](end)) for end in ends]  # type: ignore[attr-defined]
        if len(doubles) != 2 or doubles[0] >= doubles[1]:
            raise refuse(name, given, "must be one number, or a range (low, high) with low < high")
        ranges[name] = doubles[0], doubles[1]
    if not ranges:
        raise InputError(f"give {' or '.join(needed)} as a range (low, high); `assert_function` takes points")
    return ranges, fixed


def _measured(
    question: Question, point: tuple[float, ...], value: float, tolerance: Tolerance
) -> dict[str, Any]:
    truth = question.certified(point, 25)
    text = "diverges" if truth is None else decimal_ball(truth, 17)[0]
    if truth is None or not math.isfinite(value):
        return {"value": value, "truth": text, "absolute_error": math.inf, "ulps": None, "excess": math.inf}
    with working_precision(128):
        absolute, _, ulps, excess = measure(value, truth, tolerance)
    return {"value": value, "truth": text, "absolute_error": absolute, "ulps": ulps, "excess": excess}


def _message(found: Accuracy, question: Question, tolerance: Tolerance) -> str:
    setting = [f"V = {question.wall}", *(f"{name} = {exact_text(value)}" for name, value in question.fixed)]
    setting += [f"{low!r} <= {name} <= {high!r}" for name, (low, high) in question.ranges]
    bound = "rtol={:g}, atol={:g}".format(*in_floats(tolerance))
    return f"\n{found.quantity} is not within {bound} of the certified value\n{', '.join(setting)}\n\n{found}"
