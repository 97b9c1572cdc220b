"""The choice of cells and of their recipes. No bound relies on this module.

Cells end at multiples of a power of two, or at breaks, so that ways from different z share their steps.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, bits_of, round_up, working_precision
from hiprec.errors import AccuracyError
from hiprec.potentials.line import Line
from hiprec.solutions.transfer.cell import Recipe, variation
from hiprec.solutions.transfer.step import Step, position_bits

# A half-cell has an action of about nats over this. Timed on the tanh step at 30 digits.
_CELLS_PER_WINDOW = 14
# The most Taylor terms of V for each nat. Beyond it two cells cost less than one, as the work is quadratic.
_TERMS_PER_NAT = 0.8
# The discs on which V is tried, in half-widths. The first measures V on the cell; the last suit polynomials.
_RADII = tuple(map(Fraction, (1.25, 2.75, 4, 5.5, 8, 12, 20, 48, 2**8, 2**16, 2**48, 2**200)))
# The rounding of a series of N terms is about N⁴/3 units.
_ROUNDING_BITS = 24
# The bounds of a step lose one action, and a solution that decays from the centre another.
_LOST_ACTIONS = 2
# A step's nats are rounded up to a multiple of the first, which doubles when there are so many classes.
_NATS_CLASS, _CLASSES = 11, 15
# How far below the largest h²κ² a step's reach may lie, in bits. Few values, so that steps are shared.
_REACH_DROPS = (0, 8, 16, 32, 64, 128, 256, 512, 1024)
# A spread of V that is smaller than this may be only the rounding of a rough look at it.
_ROUGH_NATS = 20
# A cell that is halved this often has met a feature that no cell can resolve.
_MAX_HALVINGS = 20_000


class Demand(NamedTuple):
    """Slopes to e^−nats in units of 2^log2_unit, for κ² ≤ 2^log2_square.

    For `counting`, no cell may hold two zeros.
    """

    nats: int
    log2_unit: int
    log2_square: int
    counting: bool = False


class Extent(NamedTuple):
    """V on a cell, roughly: ln h, the least h²V, and ln of the largest h²|V| and of its spread."""

    log_half: float
    least: float
    log_size: float
    log_spread: float


def log_of(number: Fraction) -> float:
    """Return ln of a positive fraction, also far outside the range of floats."""
    return math.log(number.numerator) - math.log(number.denominator)


@lru_cache(maxsize=16384)
def step_from(line: Line, edge: Fraction, side: int, demand: Demand, log2_last: int) -> Step:
    """Choose the longest step from `edge` towards `side`, where the last one was about 2^log2_last long."""

    def cell(width: Fraction) -> tuple[Fraction, Fraction]:
        far = (side * edge // width + 1) * width * side
        return (edge, min(far, above)) if side > 0 else (max(far, below), edge)

    below, above = _between_breaks(line, edge, side, demand)
    return _longest(line, cell, demand, log2_last, max(log2_last + 1, _log2_size(edge)))


def step_around(line: Line, z: Fraction, demand: Demand) -> Step:
    """Choose the longest step that holds z."""

    def cell(width: Fraction) -> tuple[Fraction, Fraction]:
        return max(z // width * width, below), min((z // width + 1) * width, above)

    below, above = _between_breaks(line, z, 1, demand)
    guess = min(_log2_size(z), _top_reach(demand.nats) // 2 + 1 - demand.log2_unit)
    return _longest(line, cell, demand, guess, max(guess, _log2_size(z)))


def extent(step: Step) -> Extent:
    """Describe V on a step."""
    return _extent(step.line, step.lower, step.upper, 0)


def _log2_size(z: Fraction) -> int:
    return math.floor(abs(z)).bit_length()


def _between_breaks(line: Line, z: Fraction, side: int, demand: Demand) -> tuple[Fraction, Fraction]:
    """Return the breaks about z, or far points. From a break, look towards `side`."""
    breaks = line.breaks(round_up(2 * demand.nats + 64, 256))
    index, far = (bisect_right if side > 0 else bisect_left)(breaks, z), 2**64 * (1 + math.floor(abs(z)))
    return breaks[index - 1] if index else Fraction(-far), breaks[index] if breaks[index:] else Fraction(far)


def _longest(
    line: Line, cell: Callable[[Fraction], tuple[Fraction, Fraction]], demand: Demand, guess: int, most: int
) -> Step:
    """Double the width from 2^guess while that serves, or halve it until it does."""

    def tried(log2_width: int) -> Step | None:
        return _step(line, *cell(Fraction(2) ** log2_width), demand)

    if found := tried(guess):
        while guess < most and (longer := tried(guess := guess + 1)):
            found = longer
        return found
    for log2_width in range(guess - 1, guess - _MAX_HALVINGS, -1):
        if found := tried(log2_width):
            return found
    raise AccuracyError(f"V cannot be resolved near z = {float(cell(Fraction(2) ** (guess - 64))[0]):.6g}")


def _top_reach(nats: int) -> int:
    """Return the even log₂ of the largest h²Q. It bounds how much the solutions of a cell can cancel."""
    return 2 * round(math.log2(max(nats, 48) / _CELLS_PER_WINDOW))


@lru_cache(maxsize=32768)
def _step(line: Line, lower: Fraction, upper: Fraction, demand: Demand) -> Step | None:
    """Return the step on this cell, or None if the cell is too long."""
    top, log_half = _top_reach(demand.nats), log_of((upper - lower) / 2)
    needed = demand.log2_square + 2 * log_half / LN2 - 1e-9
    if needed > top:
        return None
    V = _extent(line, lower, upper, 0)
    if not V.log_size - _ROUGH_NATS < V.log_spread < math.inf or V.log_spread < -_ROUGH_NATS:
        V = _extent(line, lower, upper, demand.nats)
    if V.log_size > top * LN2 or (demand.counting and 4 * V.least < -8.9):
        return None
    # One more bit of reach than is needed, since κ² is a ball.
    reach = top - max(drop for drop in _REACH_DROPS if top - drop >= needed)
    action = math.sqrt(math.exp(reach * LN2) + math.exp(V.log_size))
    # In a short cell, an error of y' counts for more by 1/h.
    nats = demand.nats + max(0, -log_half - demand.log2_unit * LN2) + _LOST_ACTIONS * action
    nats = round_up(nats, _NATS_CLASS << math.floor(nats / _NATS_CLASS / _CLASSES).bit_length())
    bits = round_up(nats / LN2 + _ROUNDING_BITS, 4)
    shape = (0, Fraction(0)) if V.log_spread < -nats else _taylor_shape(line, lower, upper, nats, top)
    return shape and _shared_step(line, lower, upper, Recipe(*shape, max(reach, -bits), bits))


_shared_step = lru_cache(maxsize=2048)(Step)


@lru_cache(maxsize=16384)
def _extent(line: Line, lower: Fraction, upper: Fraction, nats: int) -> Extent:
    with working_precision(bits_of(nats + 40) + position_bits(lower, upper)):
        (least, most), square = line.range(lower, upper), ball((upper - lower) ** 2 / 4)
        if not (least.is_finite() and most.is_finite()):
            return Extent(0, -math.inf, math.inf, math.inf)
        size = rough_log(abs(least).max(abs(most)) * square)
        scaled = float(least * square) if size < 700 else -math.inf
        return Extent(log_of((upper - lower) / 2), scaled, size, rough_log((most - least) * square))


@lru_cache(maxsize=16384)
def _taylor_shape(
    line: Line, lower: Fraction, upper: Fraction, nats: int, top: int
) -> tuple[int, Fraction] | None:
    """Choose the length and the disc of V's Taylor polynomial, or None if it would be long or large."""
    piece, best = line.piece(lower, upper), (math.inf, Fraction(0))
    if piece is None:
        return None
    with working_precision(bits_of(nats) + position_bits(lower, upper)):
        centre, half = ball((lower + upper) / 2), ball((upper - lower) / 2)
        for radius in _RADII:
            size = rough_log(variation(piece, centre, half * ball(radius)) * half * half)
            if radius == _RADII[0] and size > top * LN2:
                return None
            length = max(1, (size + nats + 2) / math.log(radius))
            if not length < best[0]:
                break
            best = length, radius
    return (math.ceil(best[0]), best[1]) if best[0] <= _TERMS_PER_NAT * nats + 4 else None
