"""The WKB series and the piecewise scheme: their cost, their errors, and the sharpness of their bounds.

python -m benchmarks.approx [speed | sharpness | endpoints | range | tolerance | stress]
"""

from __future__ import annotations

import statistics
import sys
import warnings
from fractions import Fraction
from itertools import product

import numpy as np

import hiprec
from benchmarks.harness import cold, seconds, show
from benchmarks.scipy_methods import sextic_green
from hiprec import PowerWall
from hiprec.paper.endpoints.choosing.matching import Plan, exact_pieces, ideal_spline
from hiprec.paper.endpoints.choosing.sampling import sampled_error
from hiprec.paper.endpoints.error_bound import spline_error
from hiprec.paper.endpoints.target import QUANTITIES, Target
from hiprec.paper.options import Orders

SEXTIC = PowerWall(6)
SEXTIC_ZS = ["0.01", "0.5", "1"]


def choose_endpoints(z: str, tol: str | None = None) -> None:
    warnings.simplefilter("ignore", hiprec.HiprecWarning)
    hiprec.endpoints(SEXTIC, z, tol=tol)


def scipy_grid(z: str) -> None:
    for kappa in np.linspace(0.1, 20, 200):
        sextic_green(kappa, float(z))


def speed() -> None:
    for z in [*SEXTIC_ZS, "3"]:
        beside = cold(scipy_grid, z).seconds
        show(f"endpoints at z = {z} / SciPy at 200 κ", cold(choose_endpoints, z).seconds, beside, at_most=10)
        show("  with tol = 1e-12", cold(choose_endpoints, z, "1e-12").seconds, beside)
    for function in (hiprec.wkb, hiprec.wkb_green):
        times = {n: seconds(lambda f=function, n=n: f(SEXTIC, 40, 1, terms=n), 2) for n in (5, 10, 20, 50)}
        for terms in (10, 20, 50):
            show(f"{function.__name__}: {terms} terms / 5 terms", times[terms], times[5])


def sharpness() -> None:
    """The radius of the WKB formula over its true error: the largest median over z, for g and for g''."""
    kappas = [4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 40, 50, 64, 80, 100]
    for alpha, terms in product([1, 2, 6, 12, 20, "3/2", "5/2"], [5, 10]):
        wall, curves = PowerWall(alpha), {name: [] for name in QUANTITIES}
        for z in ["0.01", "0.5", "1", "2"]:
            found = hiprec.wkb_green(wall, kappas, z, terms=terms, digits=75)
            true = hiprec.green(wall, kappas, z, digits=85)
            for name in QUANTITIES:
                pairs = zip(getattr(found, name), getattr(true, name), strict=True)
                curves[name].append([float(a.rad() / abs(a.mid() - b)) for a, b in pairs])
        cells = []
        for last in (100, 25):
            count = kappas.index(last) + 1
            medians = (max(statistics.median(c[:count]) for c in curves[name]) for name in QUANTITIES)
            cells.append(f"κ up to {last}: " + ", ".join(f"{median:.1f}" for median in medians))
        print(f"α = {alpha}, {terms} terms", *cells, sep=" | ", flush=True)


def largest_error(found: hiprec.Endpoints) -> float:
    """Sample the error of a matched spline and of the series on either side."""
    left, right = float(found.kappa_L), float(found.kappa_R)
    kappas = [*np.geomspace(left, right, 120), 0.999999 * left, *np.geomspace(1.000001 * right, 2 * right, 6)]
    ends = {"kappa_left": found.kappa_L, "kappa_right": found.kappa_R}
    ours = hiprec.piecewise_green(found.wall, kappas, found.z, digits=15, **ends).to_float()
    true = hiprec.green(found.wall, kappas, found.z, digits=15).to_float()
    return float(abs(ours[found.quantity] - true[found.quantity]).max())


def endpoints() -> None:
    """The paper's endpoints beside the automatic ones."""
    for alpha, z in [*product([6], SEXTIC_ZS), (2, "0.5")]:
        wall = PowerWall(alpha)
        papers = hiprec.endpoints(wall, z, kappa_left=2 if alpha == 6 else 1, kappa_right=(6, 8))
        for paper, ours in zip(papers, hiprec.endpoints(wall, z), strict=True):
            columns = (
                f"{float(found.kappa_L):g}, {float(found.kappa_R):g}: "
                f"error {largest_error(found):.2e}, bound {found.error_bound:.1e}"
                for found in (paper, ours)
            )
            print(f"α = {alpha}, z = {z}, {ours.quantity}", *columns, sep=" | ", flush=True)


def range_() -> None:
    """The bounds of g and g'' at the paper's orders."""
    for alpha in [1, "3/2", 3, 6, 12, 20]:
        bounds = (hiprec.endpoints(PowerWall(alpha), z) for z in ["0.01", "1", "1.3", "3"])
        cells = (", ".join(f"{found.error_bound:.0e}" for found in both) for both in bounds)
        print(f"α = {alpha}", *cells, sep=" | ", flush=True)


def tolerance() -> None:
    """How far the matched spline gets between very good series, and the fitted splines that meet 1e-12."""
    for z, quantity in product(SEXTIC_ZS, QUANTITIES):
        target, left = Target(SEXTIC, Fraction(z), quantity, 48), Fraction(7, 4)
        for n in (8, 24, 48):
            orders, matched, ideal = Orders(500, 8, n), [], []
            for right in map(Fraction, (9, 12, 20, 40)):
                piece = exact_pieces(Plan(target, orders, (left, right)), 1)[0]
                matched.append(f"{float(spline_error(target, piece)):.0e}")
                spline = ideal_spline(target, orders, left, right)
                ideal.append(f"{float(sampled_error(target, spline, left, right)):.0e}")
            heading = f"z = {z}, {quantity}, spline order {n}, κ_R = 9, 12, 20, 40:"
            print(heading, *matched, "| on exact derivatives:", *ideal, flush=True)
    for z, n in product(SEXTIC_ZS, (None, 8)):
        for found in hiprec.endpoints(SEXTIC, z, tol="1e-12", spline_order=n):
            pieces = zip(found.knots, found.pieces, strict=False)
            size = max(sum(abs(float(A)) / float(k) ** i for i, A in enumerate(p, 1)) for k, p in pieces)
            print(
                f"z = {z}, {found.quantity}: {len(found.pieces)} of order {found.spline_order} on "
                f"{float(found.kappa_L):g} to {float(found.kappa_R):g}, bound {found.error_bound:.1e}, "
                f"Σ|A|/κ^i = {size:.0e}"
            )


def stress() -> None:
    """The absolute errors of the piecewise stress tensor."""
    for z in SEXTIC_ZS:
        true = hiprec.stress(SEXTIC, z, "1/20", digits=15).to_float()
        found = hiprec.piecewise_stress(SEXTIC, z, "1/20").to_float()
        print(
            f"z = {z}",
            *(f"{k} = {true[k]:.1e}, error {abs(found[k] - true[k]):.0e}" for k in true),
            sep=" | ",
        )


PARTS = {part.__name__.rstrip("_"): part for part in (speed, sharpness, endpoints, range_, tolerance, stress)}

if __name__ == "__main__":
    warnings.simplefilter("ignore", hiprec.HiprecWarning)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
