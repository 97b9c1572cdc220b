"""Where the eigenvalues of a profile lie. No bound relies on this module."""

from __future__ import annotations

import heapq
import math
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import count as naturals
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import magnitude, rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, working_precision
from hiprec.certified.profiles.sturm.count import Count, Cover
from hiprec.certified.profiles.sturm.cover import RANGE_BITS, cover_below
from hiprec.errors import AccuracyError
from hiprec.potentials.line import Line
from hiprec.solutions.transfer.plan import log_of

# The tails are read from here on, and a level beyond 2^±_HUGE counts as infinite or as 0.
_FAR, _HUGE = Fraction(2**100), 4000
# Enough for a count, away from an eigenvalue.
_ROUGH_NATS = 10
# Towards the threshold each window is this much thinner. Its κ then spans a factor of 4.
_THINNING, _MAX_WINDOWS = 16, 40
# A resonance at the threshold leaves the count open there. It is then made this many bits lower.
_BELOW_THRESHOLD_BITS = 100
# The chance that an irrational threshold is taken for a fraction.
_COINCIDENCE = 1e-9
# Keeps the ends of windows off the round numbers that eigenvalues like.
_UNEVEN = Fraction(131, 128)
_MAX_HALVINGS = 4000
# A level is often this many bits smaller than its window is high.
WINDOW_BITS = 8
# The ends of a bracket lie this many bits above the accuracy of the steps.
_BRACKET_BITS = 6


class Window(NamedTuple):
    """Energies from bottom to top, with `stop` eigenvalues below the top."""

    bottom: Fraction
    top: Fraction
    stop: int

    @property
    def log2_unit(self) -> int:
        """The window is at most this power of four high."""
        return math.ceil(log_of(self.top - self.bottom) / (2 * LN2) + 1e-6)


class Ceiling(NamedTuple):
    """A level at which to bound the number of eigenvalues, with the scale and the accuracy for that."""

    level: Fraction
    log2_unit: int
    nats: float


def windows(line: Line, count: int) -> tuple[list[Window], Fraction, list[Ceiling]]:
    """Return rising windows for `count` eigenvalues, or for as many as there are.

    For the latter, also return the lowest value that V tends to, and where to prove that there are no more.
    """
    with working_precision(RANGE_BITS):
        threshold, (bottom, height) = _threshold(line), _lowest_point(line)
    if threshold is not None and bottom >= threshold:
        return [], threshold, [Ceiling(threshold, 0, _ROUGH_NATS)]
    highest = None if threshold is None else (threshold - bottom) * (1 - _UNEVEN / _THINNING)
    first = _first_window(line, count, bottom, height, highest)
    if threshold is None or first.stop >= count:
        return [first], first.top, []

    found, unit = [first], first.log2_unit
    ceilings = [
        Ceiling(threshold, unit, 3 * _ROUGH_NATS),
        Ceiling(
            threshold - Fraction(2) ** (2 * unit - _BELOW_THRESHOLD_BITS), unit, _BELOW_THRESHOLD_BITS * LN2
        ),
    ]
    usable, most = [], math.inf
    for level, _, nats in ceilings:
        with suppress(AccuracyError):
            cover = cover_below(line, level, unit, -math.inf, nats)
            usable.append(Ceiling(level, unit, nats))
            if (most := cover.most_below(arb(0)).number) == cover.fewest_up_to(arb(0)) and most <= first.stop:
                break
    gap = threshold - first.top
    for thinned in range(1, _MAX_WINDOWS):
        if found[-1].stop >= min(count, most):
            break
        gap /= _THINNING
        stop = _rough_count(line, threshold - gap, unit, _ROUGH_NATS + thinned * math.log(_THINNING))
        if stop is not None:
            found.append(Window(found[-1].top, threshold - gap, stop))
    fruitful = [w for w, before in zip(found, [0, *(w.stop for w in found)], strict=False) if w.stop > before]
    return fruitful, threshold, usable


def _first_window(
    line: Line, count: int, bottom: Fraction, height: Fraction, highest: Fraction | None
) -> Window:
    """Change the height above the bottom until it takes in about `count` eigenvalues, or is the highest."""
    rising = False
    for _ in range(_MAX_HALVINGS):
        height = height if highest is None else min(height, highest)
        window = Window(bottom - height / 64, bottom + height, 0)
        try:
            stop = _rough_count(line, window.top, window.log2_unit, _ROUGH_NATS)
        except AccuracyError:
            if rising or height < Fraction(1, 2**60) * (1 + abs(bottom)):
                raise
            stop = 3 * count + 8
        if stop is None:
            height, highest = height / _UNEVEN, highest and highest / _UNEVEN
        elif stop >= 3 * count + 8 and not rising:
            height /= 4
        elif stop >= count or height == highest:
            return window._replace(stop=stop)
        else:
            height, rising = height * (2 if 2 * stop < count else Fraction(3, 2)), True
    raise AccuracyError("the eigenvalues of V lie too far above its lowest value")


def _rough_count(line: Line, level: Fraction, log2_unit: int, nats: float) -> int | None:
    cover = cover_below(line, level, log2_unit, -math.inf, nats)
    fewest = cover.fewest_up_to(arb(0))
    return fewest if cover.most_below(arb(0)).number == fewest else None


def _threshold(line: Line) -> Fraction | None:
    """Return the lowest value that V tends to, or None if it grows on both sides."""
    level = min((line.tail(side * _FAR).level for side in (-1, 1)), key=arb.mid)
    if rough_log(level) > _HUGE * LN2:
        return None
    simple = _fraction(level).limit_denominator(10**30)
    # Any number lies within 1/q² of fractions p/q, so only a far closer one can be the level itself.
    if level.overlaps(ball(simple)) and level.rad() * simple.denominator**2 < _COINCIDENCE:
        return simple
    # V minus an irrational level has no sign within its rounding, and would look like an endless well.
    return _fraction(level.lower() - abs(level) * arb((1, -_BELOW_THRESHOLD_BITS)))


def _lowest_point(line: Line) -> tuple[Fraction, Fraction]:
    """Return a level just below inf V, and the height above it of about the lowest eigenvalue."""
    order = naturals()

    def entry(
        lower: Fraction | None, upper: Fraction | None
    ) -> tuple[arb, int, Fraction | None, Fraction | None]:
        # Of equal bounds the latest goes first, which ends the search soonest.
        return line.range(lower, upper).lower, -next(order), lower, upper

    heap = [entry(None, Fraction(0)), entry(Fraction(0), None)]
    heapq.heapify(heap)
    for _ in range(_MAX_HALVINGS):
        least, _, lower, upper = heapq.heappop(heap)
        if lower is None or upper is None:
            middle = 2 * (upper or Fraction(0)) - 1 if lower is None else 2 * lower + 1
            if abs(middle) > _FAR:
                break
        elif _is_flat(line, lower, upper, least):
            while (width := upper - lower) < _FAR and _is_flat(line, lower - width, upper + width, least):
                lower, upper = lower - width, upper + width
            return _fraction(least), 4 * _UNEVEN * Fraction(2) ** round(-2 * log_of(width) / LN2)
        else:
            middle = (lower + upper) / 2
        heapq.heappush(heap, entry(lower, middle) if lower is None else entry(middle, upper))
        heapq.heappush(heap, entry(middle, upper) if lower is None else entry(lower, middle))
    return _fraction(least), _UNEVEN


def _is_flat(line: Line, lower: Fraction, upper: Fraction, least: arb) -> bool:
    """Whether V rises by less than the energy of a wave that fits the interval."""
    return bool((line.range(lower, upper).upper - least) * ball((upper - lower) ** 2) <= 1)


def _fraction(value: arb) -> Fraction:
    """Return the midpoint, or a neighbour if that is absurdly large or small."""
    size = rough_log(value.mid())
    if abs(size) > _HUGE * LN2:
        return Fraction(0 if size < 0 else 2**_HUGE if value > 0 else -(2**_HUGE))
    mantissa, exponent = map(int, value.mid().man_exp())
    return mantissa * Fraction(2) ** exponent


def roots(cover: Cover, window: Window, indices: range, bits: int) -> Iterator[tuple[arb, arb]]:
    """Yield for each index the κ² at which top − κ² is that eigenvalue, and a radius for it."""
    span = ball(window.top - window.bottom).upper()
    radius = magnitude(span * arb((1, _BRACKET_BITS - bits)))
    probes: list[tuple[arb, Count]] = []  # By falling κ², so that the counts rise.

    def probe(square: arb) -> Count:
        found = cover.most_below(square)
        probes.insert(bisect_left(probes, -square, key=lambda known: -known[0]), (square, found))
        return found

    probe(span)
    probe(arb(0))
    for n in indices:
        guess = span
        for _ in range(2 * bits):
            place = min(
                max(1, bisect_left(probes, n + 0.5, key=lambda known: known[1].number)), len(probes) - 1
            )
            (high, below), (low, above) = probes[place - 1 : place + 1]
            last, guess = guess, ((high + low) / 2).mid()
            if not high - low > radius:
                break
            halfway = probe(guess)
            if (below.number, above.number) == (n, n + 1):
                # Ridders' step, which is blind to the exponential factor that the margins put on the miss.
                share = halfway.miss / (halfway.miss**2 + below.miss * above.miss).sqrt()
                if share.is_finite():
                    guess = (guess + (high - low) / 2 * (share if halfway.number > n else -share)).mid()
                    if abs(guess - last) < radius / 4:
                        break
                    probe(guess)
        yield guess, radius
