"""A stored approximation below κ_R, summed in float64 in the ways that docs/approximations.md allows."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np

from hiprec import green


def horner(coefficients, x):
    total = 0.0
    for c in reversed(coefficients):
        total = total * x + c
    return total


def term_by_term(coefficients, x):
    return np.cumsum([c * np.float64(x) ** n for n, c in enumerate(coefficients)])[-1].item()


WAYS = (horner, term_by_term)


def perturbative(series, quantity, V, kappa, way):
    F, F_z, G, G_z, m = (way([*map(float, series[name])], kappa * kappa) for name in series)
    gamma = 1 / (kappa - m)
    g = F * G + gamma * F * F
    return g if quantity == "g" else 2 * ((kappa * kappa + V) * g + F_z * G_z + gamma * F_z * F_z)


def excess_in_float64(found, count=12):
    """The largest error over `error_bound`, at `count` values of κ in each part."""
    V = float(sum(c * max(found.z, 0) ** alpha for c, alpha in found.wall.terms))
    worst = 0
    for index, (lower, upper) in enumerate(pairwise((0, *found.knots)), -1):
        for angle in np.linspace(0.001, math.pi - 0.001, count):
            kappa = float(lower + (upper - lower) * math.sin(angle / 2) ** 2)
            true = getattr(green(found.wall, kappa, found.z, digits=35), found.quantity)
            mantissa, exponent = map(int, true.mid().man_exp())
            for way in WAYS:
                with np.errstate(all="ignore"):
                    if index < 0:
                        value = perturbative(found.perturbation, found.quantity, V, kappa, way)
                    else:
                        value = way([0, *map(float, found.pieces[index])], 1 / kappa)
                if not math.isfinite(value):
                    return math.inf
                worst = max(worst, abs(Fraction(value) - mantissa * Fraction(2) ** exponent))
    return float(min(worst / Fraction(found.error_bound), 10**300))
