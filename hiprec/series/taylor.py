"""Carry a solution along z > 0 by its Taylor series (Lemma L, docs/proofs/green.md)."""

from __future__ import annotations

import math
from operator import add, mul

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, rough_log, widen
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.walls import Wall

_BLOCK = 8


def carry(
    wall: Wall, kappa: arb, z: arb, start: arb, end: arb, y: arb, slope: arb, nats: float
) -> tuple[arb, arb]:
    """Carry (y, slope) from z + start to z + end, with a relative error of about e^−nats.

    The ends are offsets, so that a window far shorter than z keeps its length. The slope is taken along
    the way, which may lead towards the foot. Hypothesis: y ≥ 0 and slope ≥ 0.
    """
    if not (z + start > 0 and z + end > 0):
        return arb(0, INFINITE), arb(0, INFINITE)
    while start is not end:
        stop = _next_stop(wall, kappa, z, start, end, nats)
        step = stop - start
        y, scaled_slope = _step(wall, kappa, z + start, step, y, slope * abs(step), nats)
        start, slope = stop, scaled_slope / abs(step)
    return y, slope


def scaled_potential(wall: Wall, kappa: arb, t: arb, step: arb, log_error: float) -> tuple[arb_poly, arb]:
    """Return a polynomial in x and a bound of its distance from step²·Q(t + step·x) on 0 ≤ x ≤ 1."""
    length = wall.taylor_length(t, step, log_error - 2 * rough_log(step))
    with working_precision(ROUGH_BITS):
        rest = wall.taylor_remainder(t, length, step) * step * step
    return (wall.taylor(t, length, step) + kappa * kappa) * (step * step), rest


def _next_stop(wall: Wall, kappa: arb, z: arb, start: arb, end: arb, nats: float) -> arb:
    """Choose a step over which V changes mildly, for a steep V makes the series long."""
    with working_precision(ROUGH_BITS):
        t, rest = z + start, end - start
        longest = t * min(1 / 3 if wall.denominator > 1 else 3 / 4, 8 / float(wall.steepest))
        steps = math.ceil(float(abs(rest) / longest)) or 1
        root = (kappa * kappa + wall.potential(t)).sqrt()
        while True:
            step = abs(rest) / steps
            excess = step * ((kappa * kappa + wall.potential(t + step)).sqrt() - root)
            if not excess > nats / 2 + step * root / 2:
                return end if steps == 1 else (start + rest / steps).mid()
            steps += 1 + steps // 2


def _step(wall: Wall, kappa: arb, t: arb, step: arb, y: arb, slope: arb, nats: float) -> tuple[arb, arb]:
    """Solve y'' = step²·Q(t + step·x) y from x = 0 to 1."""
    least = (kappa * kappa + wall.potential(t if step > 0 else t + step)) * step * step
    potential, rest = scaled_potential(wall, kappa, t, step, min(rough_log(least), 0) - nats)
    if not 2 * rest <= least:
        return arb(0, INFINITE), arb(0, INFINITE)
    q = potential.coeffs()
    # The solution rises with Q, so the constant potentials ± rest enclose the effect of the rest.
    q[0] = widen(q[0], rest, "taylor-potential")

    series = _Recurrence(q, y, slope)
    action = float(least.sqrt())
    goal = rough_log(y + slope / (1 + action)) + action - nats
    series.extend(int(action + math.sqrt(2 * action * nats) + nats / 4))
    while (tail := series.tail_over(goal)) is None:
        series.extend(max(_BLOCK, len(series.terms) // 8))
    total, one = arb_poly(series.terms), arb(1)
    value_tail, slope_tail = tail
    return widen(total(one), value_tail, "taylor-tail"), widen(
        total.derivative()(one), slope_tail, "taylor-slope-tail"
    )


class _Recurrence:
    """The terms of (n + 1)(n + 2) t[n + 2] = Σ q[m] t[n − m]."""

    def __init__(self, q: list[arb], value: arb, slope: arb) -> None:
        self.q = q
        self.terms = [value, slope]
        self._pending: list[arb] = []

    def extend(self, count: int) -> None:
        """Append `count` terms."""
        q, terms, pending = self.q, self.terms, self._pending
        first = len(terms) - 2
        if len(q) <= 2 * _BLOCK:
            lead, rest = q[0], q[1:]
            for n in range(first, first + count):
                total = sum(map(mul, rest, reversed(terms[max(0, n - len(rest)) : n])), lead * terms[n])
                terms.append(total / ((n + 1) * (n + 2)))
            return
        for n in range(first, first + count):
            inside = n % _BLOCK
            if not inside:
                self._spread(n)
            total = sum(map(mul, q, reversed(terms[n - inside : n + 1])), pending[n])
            terms.append(total / ((n + 1) * (n + 2)))

    def _spread(self, n: int) -> None:
        """Add what the terms before n give to the sums from n on: a relaxed product, done inside FLINT."""
        pending = self._pending
        size = min(n & -n, len(self.q))
        pending.extend([arb(0)] * (n + max(size, _BLOCK) - len(pending)))
        if size:
            product = arb_poly(self.terms[n - size : n]) * arb_poly(self.q[: 2 * size])
            parts = product.right_shift(size).truncate(size).coeffs()
            pending[n : n + len(parts)] = map(add, pending[n : n + size], parts)

    def tail_over(self, goal: float) -> tuple[arb, arb] | None:
        """Bound Σ|t[n]| and Σ n|t[n]| over the terms to come; None while more terms would be worth it."""
        count = len(self.terms)
        if not self.terms[-1].is_finite():
            return INFINITE, INFINITE
        if rough_log(self.terms[-1]) > goal or rough_log(self.terms[-2]) > goal:
            return None
        with working_precision(ROUGH_BITS):
            last, total, fed = magnitude(self.terms[-1]), arb(0), arb(0)
            for lag, coefficient in enumerate(self.q, 2):
                if lag <= count:
                    last += magnitude(self.terms[-lag])
                total += abs(coefficient)
                fed += abs(coefficient) * last
            room = count * (count - 1) - total
            if not room > 0:
                return None
            tail = fed / room
            return (tail, count * tail) if rough_log(count * tail) <= goal else None
