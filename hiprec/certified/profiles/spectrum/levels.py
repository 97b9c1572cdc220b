"""Eigenvalues between two counts, and the proof that there are no more (Lemma “bracketed count”)."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import ball, exact_text
from hiprec.balls.precision import LN2, working_precision
from hiprec.balls.text import decimal_bound
from hiprec.certified.profiles.settle import settle
from hiprec.certified.profiles.spectrum import plan
from hiprec.certified.profiles.sturm.cover import cover_below
from hiprec.errors import AccuracyError
from hiprec.potentials.line import Line


class Levels(NamedTuple):
    """The lowest eigenvalues, and what is proved of others if there are fewer than were asked for."""

    values: tuple[arb, ...]
    shortage: str | None


@lru_cache(maxsize=32)
def line_levels(line: Line, count: int, digits: int) -> Levels:
    """Enclose the lowest `count` eigenvalues, or all that lie below the tails of V."""
    values: list[arb] = []
    windows, threshold, ceilings = plan.windows(line, count)
    for window in windows:
        indices = range(len(values), min(window.stop, count))
        values += settle(partial(_enclose, line, window, indices), lambda found: ([E] for E in found), digits)
    if len(values) == count:
        return Levels(tuple(values), None)
    for level, log2_unit, nats in ceilings:
        if cover_below(line, level, log2_unit, -math.inf, nats).most_below(arb(0)).number <= len(values):
            return Levels(tuple(values), _no_other(level, threshold))
    raise AccuracyError(
        f"{len(values)} eigenvalues were found, but the tail of V leaves open if there are more"
    )


def _no_other(level: Fraction, threshold: Fraction) -> str:
    """Word the proof that no other eigenvalue lies below the level. The threshold is a guess."""
    shown = ball(threshold).str(12, radius=False) if threshold.denominator > 1000 else exact_text(threshold)
    slack = threshold - level + (abs(threshold) / 10**11 if threshold.denominator > 1000 else 0)
    margin = f"more than {decimal_bound(ball(slack))} " if slack else ""
    return f"no other eigenvalue lies {margin}below {shown}, where the tails of V begin"


def _enclose(line: Line, window: plan.Window, indices: range, bits: int) -> list[arb]:
    """Enclose the eigenvalues of these indices, each as top − κ² between two proved counts."""
    bits += plan.WINDOW_BITS
    cover = cover_below(line, window.top, window.log2_unit, window.log2_unit * LN2, bits * LN2)
    found = []
    with working_precision(cover.bits):
        # Below a level with a finite count, a min-max value is an eigenvalue.
        discrete = cover.most_below(arb(0)).number < math.inf
        for n, (square, radius) in zip(indices, plan.roots(cover, window, indices, bits), strict=True):
            proved = cover.most_below(square + radius).number <= n < cover.fewest_up_to(square - radius)
            proved = proved and discrete and square > abs(radius)
            found.append(widen(ball(window.top) - square, radius if proved else INFINITE, "level-bracket"))
    return found
