"""Kinds of case in the soak: fits, zeros and dense rows, each against values that were certified alone."""

import random
from fractions import Fraction
from itertools import pairwise, product

from closed_forms import real
from flint import arb
from random_profiles import stable_profile

import hiprec
from attacks.case import DIMENSIONS, Case
from attacks.draws import log_depth
from hiprec.fits.dense import green_rows, stress_rows
from hiprec.fits.subject import QUANTITIES
from hiprec.potentials.profile import line_of

from support import as_fractions


def _setting(draw, kind, smooth=False):
    """Return a wall or a profile, its unit of length, a range of z, and whether that is free of breaks."""
    wall = draw.among(
        (4, lambda: hiprec.PowerWall(draw.choice((1, 2, 3, 4, 6, 10, "5/2", "7/2", "3/2")), draw.coupling())),
        (1, draw.simple_sum),
        (3, lambda: hiprec.Profile(stable_profile(draw, smooth=smooth or kind == "stress"))),
    )
    is_profile = isinstance(wall, hiprec.Profile)
    unit = 1 if is_profile else Fraction(f"{10 ** log_depth(wall, 0):.0e}")
    start = (
        Fraction(draw.randint(-100, 100), 97)
        if is_profile
        else draw.among(
            (5, lambda: Fraction(draw.randint(1, 100), 97)),
            (1, lambda: Fraction(1, 10 ** draw.randint(2, 3))),
            (1, Fraction(-2)),
            (0 if smooth else 2, (Fraction(0), Fraction(-1, 20))),
        )
    )
    z = start * unit, (start + Fraction(draw.randint(6, 60), 61)) * unit
    return wall, unit, z, not any(z[0] <= x <= z[1] for x in line_of(wall).breaks(64))


def _fit_case(draw):
    kind = draw.among((3, "green"), (2, "stress"))
    wall, unit, z, unbroken = _setting(draw, kind)
    quantity = draw.choice(QUANTITIES[kind][: None if unbroken or kind == "stress" else 2])
    if kind == "stress":
        inputs, digits = {"z": z, "beta": draw.choice((0, "conformal", "minimal"))}, draw.randint(3, 16)
        digits = digits if unbroken else min(digits, 6)
    else:
        low = draw.among((1, 0), (2, lambda: Fraction(f"{10 ** draw.uniform(-2, 2):.1e}")))
        kappa = low / unit, (low + draw.randint(1, 4)) / unit
        inputs = draw.choice(
            ({"kappa": kappa, "z": z[1]}, {"kappa": kappa[0], "z": z}, {"kappa": kappa, "z": z})
        )
        digits = draw.randint(3, 7 if inputs == {"kappa": kappa, "z": z} or not (unbroken and low) else 25)
    tolerance = {
        "rtol": f"1e-{digits}",
        "atol": f"{float(unit) ** DIMENSIONS[quantity] / 10 ** (digits + 1):.0e}",
    }
    options = {"seed": draw.getrandbits(32), "digits": digits + 8}
    found = Case(at_worst_inputs, (kind, wall, quantity, inputs, tolerance), options, approximate=True)

    def certified(digits):
        solve = getattr(hiprec, kind)
        return {
            name: getattr(solve(wall, **inputs | at, digits=digits), quantity) for name, at in _tried.items()
        }

    found.routes["certified"] = certified
    # Beside a fractional power, a value can be too steep for the narrowest cell.
    if not unbroken and (isinstance(wall, hiprec.Profile) or wall.denominator > 1):
        found.allowed = (hiprec.AccuracyError,)
    return found


# The points of the last call by name, for its route. Each case has a process of its own.
_tried = {}


def at_worst_inputs(kind, wall, quantity, inputs, tolerance, *, seed, digits):
    """Return a fit's balls at random points and at corners of cells, where a polynomial is at its worst."""
    fit, draw = hiprec.fit(kind, wall, **inputs, quantity=quantity, **tolerance), random.Random(seed)
    points = [[a + (b - a) * Fraction(draw.randint(1, 999), 1000) for a, b in fit.ranges] for _ in range(4)]
    points += product(*fit.ranges)
    for cell in draw.choices(fit.pieces[0].cells, k=6):
        ends = (draw.choice((s.lower, s.upper - (s.upper - s.lower) / 2**12)) for s in cell.sides)
        points.append([min(max(x, a), b) for x, (a, b) in zip(ends, fit.ranges, strict=True)])
    _tried.clear()
    for point in points:
        if all(not 0 < abs(x) < 1e-30 for x in point):
            _tried[f"{quantity}({', '.join(map(str, point))})"] = dict(zip(fit.inputs, point, strict=True))
    values = {name: fit(**at) for name, at in _tried.items()}
    for name, value in values.items():
        assert value.rad() <= real(fit.atol) + real(fit.rtol) * value.abs_lower(), f"{name} is too wide"
    return values


def _zeros_case(draw):
    wall, unit, z, _ = _setting(draw, "stress", smooth=True)
    quantity = draw.choice(("T00", "phi2", "phi2_zz", "g_z", "g_zz"))
    inputs = {"kappa": draw.randint(1, 8) / (4 * Fraction(unit))} if quantity[0] == "g" else {}
    return Case(
        checked_zeros, (wall, quantity, z, inputs), {"digits": draw.randint(5, 20)}
    ).with_more_digits()


def checked_zeros(wall, quantity, z, inputs, *, digits):
    """Return the zeros, after making sure that the sign changes across them, and nowhere else on a grid."""
    found = hiprec.zeros(wall, quantity, z=z, digits=digits, **inputs)
    solve, step = hiprec.green if inputs else hiprec.stress, (z[1] - z[0]) / 10**4
    places = [as_fractions(zero.z)[0] for zero in found]
    grid = [z[0] + (z[1] - z[0]) * Fraction(n, 13) for n in range(14)]
    grid += [x + side for x in places for side in (-step, step) if z[0] < x + side < z[1]]
    values = [(x, getattr(solve(wall, z=x, digits=2, **inputs), quantity)) for x in sorted(grid)]
    for (a, left), (b, right) in pairwise(pair for pair in values if not pair[1].contains(0)):
        assert (left * right < 0) == sum(a < x < b for x in places) % 2, f"MISS: a zero in {a}:{b}"
    return {f"z[{n}]": zero.z for n, zero in enumerate(found) if not zero.z.contains(0)} | {
        "count": arb(len(found))
    }


def _dense_case(draw):
    kind = draw.choice(("green", "stress"))
    wall, unit, (lower, upper), _ = _setting(draw, kind)
    other = (
        draw.choice((0, Fraction(1, 20))) if kind == "stress" else draw.randint(1, 40) / (4 * Fraction(unit))
    )
    grids = ((lower, upper), (other, other))
    if kind == "green" and draw.random() < 0.4:
        grids = ((upper, upper), (other / 9, other))
    count = draw.choice((600, 1500))
    chosen = sorted(draw.sample(range(count), 6))
    options = {"digits": draw.digits(20 if kind == "stress" else 40)}
    found = Case(dense_rows, (kind, wall, grids, count, chosen), options)

    def alone(digits):
        zs, others = _columns(grids, count)
        name = "kappa" if kind == "green" else "beta"
        rows = (getattr(hiprec, kind)(wall, z=zs[n], digits=digits, **{name: others[n]}) for n in chosen)
        return list(rows)

    found.routes["alone"] = alone
    return found


def _columns(grids, count):
    return [[a + (b - a) * Fraction(n, count - 1) for n in range(count)] for a, b in grids]


def dense_rows(kind, wall, grids, count, chosen, *, digits):
    """Return some rows of a table from models. `grids` has the ends of z, and those of κ or β."""
    zs, others = _columns(grids, count)
    if kind == "green":
        rows = list(green_rows(wall, others, zs, digits, QUANTITIES[kind]))
    else:
        rows = list(stress_rows(wall, zs, others, Fraction(1), digits, QUANTITIES[kind]))
    return [rows[n] or {} for n in chosen]


# About how many of 1 000 cases are of each kind, and its builder.
FIT_KINDS = {"fit": (3, _fit_case), "zeros": (1, _zeros_case), "dense rows": (2, _dense_case)}
