"""Every method for g and g'' in one table of error and cost."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from flint import arb

from hiprec import fd
from hiprec.certified.green.api import green
from hiprec.errors import AccuracyError
from hiprec.paper.appendix_b.pade import pade
from hiprec.paper.appendix_b.two_parameter import FORMS, two_parameter_spline
from hiprec.paper.perturbation.green import perturbative_green
from hiprec.paper.piecewise.api import piecewise_green
from hiprec.paper.wkb.api import wkb_green
from hiprec.report.page import Section, Table
from hiprec.report.pens import AUTOMATIC_SPLINE, CERTIFIED, DIFFERENCES, PAPER_SPLINE, PERTURBATIVE, WKB
from hiprec.report.sampling import PAPER_ENDPOINTS, QUANTITIES, SEXTIC, Sampling
from hiprec.report.values import errors, exactly, largest, rough

# No earlier section has this z, so no method finds its work in a cache.
_Z = Fraction(11, 20)
_DIGITS = 30


class _Entry(NamedTuple):
    """A method as a function of κ and the quantity's name, and the range of κ that it is meant for."""

    name: str
    value: Callable[[Fraction, str], arb | float]
    least: float = 0
    most: float = math.inf


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    kappas = sampling.geometric(0.25, 25, 41)
    start = time.process_time()
    true = green(SEXTIC, kappas, _Z, digits=_DIGITS)
    unit = max(time.process_time() - start, 1e-6) / len(kappas)
    radii = (rough(largest(float(value.rad()) for value in getattr(true, name))) for name in QUANTITIES)
    rows = [[f"{CERTIFIED.name}, {_DIGITS} digits", *radii, "yes", "–", "1"]]
    rows += [_row(entry, list(true), unit) for entry in _entries()]
    text = f"""
        The table has the largest absolute errors for α = {SEXTIC.alpha} and z = {exactly(_Z)}, over
        {len(kappas)} values of κ from {exactly(kappas[0])} to {exactly(kappas[-1])}. For the certified values
        it has the radii. The two-parameter splines and the Padé approximants are those of the paper's
        appendix B, and the splines join the two series at low orders, as there.

        Costs are processor times in units of one certified g with its derivatives, so they vary from
        run to run. They are the costs of hiprec's calls: a method with a proved radius pays for its proof,
        and the set-up of the appendix's methods includes measuring their error.
    """
    header = ["Method", "Error of g", "Error of g''", "Proved radius", "Set-up and first κ", "Each further κ"]
    return Section("All methods", [text, Table(header, rows)])


def _entries() -> Iterator[_Entry]:
    def of(function: Callable[..., Any], **options: Any) -> Callable[[Fraction, str], Any]:
        result = cache(lambda kappa: function(SEXTIC, kappa, _Z, **options))
        return lambda kappa, name: getattr(result(kappa), name)

    def fitted(function: Callable[..., Any], **options: Any) -> Callable[[Fraction, str], Any]:
        fit = cache(partial(function, SEXTIC, _Z, **options))
        return lambda kappa, name: fit(quantity=name)(kappa)

    yield _Entry(f"{PERTURBATIVE.name}, κ ≤ 1.5", of(perturbative_green), most=1.5)
    yield _Entry(f"{WKB.name}, κ ≥ 6", of(wkb_green), least=6)
    yield _Entry(PAPER_SPLINE.name, of(piecewise_green, **PAPER_ENDPOINTS[SEXTIC]))
    yield _Entry(AUTOMATIC_SPLINE.name, of(piecewise_green))
    yield _Entry(DIFFERENCES.name, of(fd.green))
    yield _Entry("SciPy's `solve_ivp`, for NDSolve", of(fd.green, solver="ivp", g_end=1))
    for form in FORMS:
        yield _Entry(f"{form} spline", fitted(two_parameter_spline, form=form))
    for order in (4, 8, 16):
        yield _Entry(f"Padé [{order}/{order}]", fitted(pade, order=order))


def _row(entry: _Entry, true: list[Any], unit: float) -> list[str]:
    true = [result for result in true if entry.least <= result.kappa <= entry.most]
    values: dict[str, list[arb | float]] = {name: [] for name in QUANTITIES}
    costs = []
    for result in true:
        start = time.process_time()
        for name in list(values):
            try:
                values[name].append(entry.value(result.kappa, name))
            except AccuracyError:
                del values[name]
        costs.append((time.process_time() - start) / unit)
    misses = [
        rough(largest(errors(values[name], [getattr(result, name) for result in true])))
        if name in values
        else "Newton fails"
        for name in QUANTITIES
    ]
    proved = any(isinstance(row[0], arb) for row in values.values())
    further = rough(sum(costs[1:]) / len(costs[1:])) if values and costs[1:] else "–"
    return [entry.name, *misses, "yes" if proved else "no", rough(costs[0]), further]
