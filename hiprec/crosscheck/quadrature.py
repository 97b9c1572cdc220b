"""Gauss–Legendre rules for integrals over κ, as lists of nodes and weights."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TypeAlias

from hiprec.crosscheck.estimates import OutOfReachError, Real, mp

Rule: TypeAlias = list[tuple[Real, Real]]

MAX_NODES = 1500
_PANEL = 4  # in ln κ


def from_zero(end: Real, goal: int) -> Rule:
    """Return a rule on [0, end], for an integrand with no singularity nearer to 0 than `end` or so."""
    return [(end * x, end * w) for x, w in _exact_rule(int(0.8 * goal) + 2)]


def logarithmic(start: Real, end: Real, goal: int) -> Rule:
    """Return a rule on [start, end], in the variable ln κ, for an integrand analytic in Re κ > 0."""
    span = mp.log(end / start)
    panels = math.ceil(span / _PANEL)
    count = math.ceil(1.15 * (goal + 2) / math.asinh(math.pi * panels / span)) + 2
    if panels * count > MAX_NODES:
        raise OutOfReachError(f"the integral over κ would take more than {MAX_NODES} nodes")
    rule = []
    for panel in range(panels):
        for x, w in _unit_rule(count, goal + 10):
            kappa = start * mp.exp(span * (panel + x) / panels)
            rule.append((kappa, kappa * w * span / panels))
    return rule


def to_infinity(start: Real, goal: int) -> Rule:
    """Return a rule on [start, ∞), in the variable 1/κ², for an integrand κ⁻³ (a + b/κ² + …)."""
    return [(start / mp.sqrt(x), start * w / (2 * x**1.5)) for x, w in _exact_rule(goal // 2 + 1)]


def _exact_rule(count: int) -> Rule:
    """Return a rule good to the working precision, for an integrand whose polynomial part cancels later."""
    return _unit_rule(count, 1 << mp.dps.bit_length())


@lru_cache(maxsize=256)
def _unit_rule(count: int, digits: int) -> Rule:
    with mp.workdps(digits):
        return list(zip(*mp.gauss_quadrature(count, "legendre01"), strict=True))
