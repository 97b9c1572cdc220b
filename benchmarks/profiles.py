"""Any potential beside SciPy and pyslise: python -m benchmarks.profiles [targets] [routes] [growth]."""

from __future__ import annotations

import sys
from importlib.util import find_spec

from benchmarks.core import scipy_table
from benchmarks.harness import cold, seconds, show, show_costs
from hiprec import PowerSumWall, Profile, spectrum, stress, tabulate
from hiprec.certified.stress import plan

STEP, SUM, DOUBLE_WELL = "2*(1 + tanh(z))", "z^1.5 + 3*z^6", "z^4 - 8*z^2"


def table(option: str, text: str, places: str) -> None:
    tabulate("stress", z=places, **{option: text})


def levels(text: str, count: int) -> None:
    spectrum(Profile(text), count=count)


def point(text: str, z: str, digits: int) -> None:
    stress(Profile(text), z, digits=digits)


def sum_point(text: str, z: str, digits: int, by_steps: bool) -> None:
    plan.goes_by_steps = lambda *_: by_steps
    stress(PowerSumWall(text), z, digits=digits)


def pyslise_levels() -> None:
    from pyslise import Pyslise

    Pyslise(lambda z: z**4 - 8 * z * z, -6, 6, tolerance=1e-12).eigenvaluesByIndex(0, 6, (0, 1), (0, 1))


def targets() -> None:
    per_kappa = cold(scipy_table, True).seconds
    for option, text, places in ("profile", STEP, "-2:2:100"), ("potential", SUM, "0.02:2:100"):
        cost = cold(table, option, text, places)
        show(f"100 rows of {text} / SciPy, one κ at a time", cost.seconds, per_kappa, 1)
        print(f"  peak memory: {cost.megabytes:.0f} MB (at most 500)")
    if find_spec("pyslise") is None:
        print("pyslise is not installed: pip install pyslise")
    else:
        ours = cold(levels, DOUBLE_WELL, 6, repeat=3).seconds
        show(f"6 levels of {DOUBLE_WELL} / pyslise at 12 digits", ours, seconds(pyslise_levels, repeat=20))


def routes() -> None:
    """Show where the series about the foot earns its lines."""
    for case in (SUM, "1", 30), (SUM, "0.001", 30), (SUM, "-0.01", 30), ("z^2 + 3*z^6", "1", 150):
        steps, series = (cold(sum_point, *case, by_steps).seconds for by_steps in (True, False))
        show("{} at z = {}, {} digits: steps / series".format(*case), steps, series)


def growth() -> None:
    cases = [
        *((f"the step at z = 0.5, {digits} digits", point, STEP, "0.5", digits) for digits in (3, 30, 100)),
        *((f"max(z, 0)^1.5 at z = {z}", point, "max(z, 0)^1.5", z, 30) for z in ("1", "1e-3", "1e-9")),
        *((f"{count} levels of z^2", levels, "z^2", count) for count in (10, 50)),
    ]
    show_costs(cases)


if __name__ == "__main__":
    parts = {"targets": targets, "routes": routes, "growth": growth}
    for part in sys.argv[1:] or parts:
        parts[part]()
