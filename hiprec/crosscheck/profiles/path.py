"""V as polynomials on the way out from a point, and the solution that decays along that way."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, count

from hiprec.crosscheck.estimates import OutOfReachError, Real, mp
from hiprec.crosscheck.ode import GUARD_BITS, STRIDE, Point, fixed, taylor_step
from hiprec.crosscheck.profiles.series import Expansion, Series
from hiprec.potentials.text.tree import Node

MAX_PANELS = 1000
MAX_STEPS = 20_000
# The working digits that the panels' tolerance leaves for rounding.
SPARE_DIGITS = 12


@dataclass
class Panel:
    """h²V = Σ q_k x^k in fixed point on a step of length h, where x runs from its far end to its near one."""

    h: Real
    q: list[int]
    bits: int

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """Bounds of h²V, which are infinite past the range of floats."""
        changes = self.q[1:]
        sums = (sum(c for c in changes if c < 0), sum(c for c in changes if c > 0))
        lower, upper = (float(mp.ldexp(self.q[0] + change, -self.bits)) for change in sums)
        return lower, upper

    @cached_property
    def lull(self) -> int:
        """How many terms of a solution may be small before a late term of V, as in z⁶ at 0, revives them."""
        sizes = list(map(abs, self.q))
        return 2 + max(
            (k for k in range(1, len(sizes)) if sizes[k] > 4 * max(sizes[max(0, k - 3) : k])), default=0
        )

    def carry(self, point: Point, kappa2: Real, spared_bits: int) -> Point:
        """Carry a solution from the far end to the near one, with fewer bits than there are."""
        spared = max(0, min(spared_bits, self.bits - 2 * GUARD_BITS + min(0, mp.mag(self.h))))
        q = _trimmed([c >> spared for c in self.q])
        q[0] += fixed(kappa2 * self.h**2, self.bits - spared)
        return taylor_step(point, q, self.h, self.bits - spared, min(self.lull, len(q) + 1))[0]

    @cached_property
    def halves(self) -> tuple[Panel, Panel]:
        """The near half and the far half."""
        far = [c >> (k + 2) for k, c in enumerate(self.q)]
        return Panel(self.h / 2, _trimmed(_shifted(far)), self.bits), Panel(
            self.h / 2, _trimmed(far), self.bits
        )

    def steps(self, kappa2: Real, stride: int) -> Iterator[tuple[Panel, float]]:
        """Yield parts with h√|Q| ≤ stride from near to far, each with a lower bound of its action."""
        waiting = [self]
        while waiting:
            panel = waiting.pop()
            lower, upper = (end + float(kappa2) * float(panel.h) ** 2 for end in panel.extremes)
            if max(-lower, upper) > stride**2:
                waiting += reversed(panel.halves)
            else:
                yield panel, math.sqrt(max(lower, 0))


class Path:
    """The panels from z in one direction. They are made on demand, and serve every κ.

    It must be used at the precision in force when it is made.
    """

    def __init__(self, tree: Node, z: Real, direction: int) -> None:
        self._tree, self._direction = tree, direction
        self._tolerance = mp.mpf(10) ** (SPARE_DIGITS - mp.dps)
        self._length = int(1.2 * (mp.dps - SPARE_DIGITS)) + 4
        self._panels: list[Panel] = []
        self._starts = [z]
        self._rises: dict[int, bool] = {}
        self._level: Real | None = None  # V beyond the last panel, once it has settled
        self._hop()

    def first_step(self) -> Real:
        """Return a length over which V is smooth. It is infinite if V is constant all the way."""
        return self._panels[0].h if self._has(0) else mp.inf

    def decaying(self, kappa2: Real, stride: int = STRIDE, spared_bits: int = 0) -> tuple[Point, int] | None:
        """Return at z the solution that decays outwards, with its slope inwards, and its changes of sign.

        None means that V levels off below −κ².
        """
        steps, action = [], 0.0
        for step, gain in self._steps(kappa2, stride):
            steps.append((step, spared_bits + int(2.8 * action)))  # An error there fades by e^(−2·action).
            action += gain
            if len(steps) > MAX_STEPS:
                raise OutOfReachError("the differential equation would take too many steps")
            if action > 1.15 * (mp.dps - SPARE_DIGITS) + 2:
                level = mp.ldexp(step.q[0], -step.bits) / step.h**2
                break
        else:
            level = self._level
        if kappa2 + level < 0:
            return None
        point, zeros = Point(mp.one, mp.sqrt(kappa2 + level)), 0
        for step, spared in reversed(steps):
            point = step.carry(point, kappa2, spared)
            zeros += point.y * (-1) ** zeros < 0
        return point, zeros

    def _steps(self, kappa2: Real, stride: int) -> Iterator[tuple[Panel, float]]:
        for index in count():
            if not self._has(index):
                return
            for step, gain in self._panels[index].steps(kappa2, stride):
                # An eigenfunction may live behind a barrier, so only the last rise of V makes it decay.
                yield step, gain if stride == STRIDE or self._only_rises(index) else 0

    def _only_rises(self, index: int) -> bool:
        """Guess from samples whether V stays, for ever, above its value at the start of a panel."""
        if index not in self._rises:
            z, h = self._starts[index], self._panels[index].h
            here = self._expansion(z, 2)
            rises = here.next_break == here.caution == mp.inf
            for n in range(-16, 100 if rises else -16):
                V = self._expansion(z + self._direction * h * 2 ** (n / 4), 2).V[0]
                rises = here.V[0] <= V
                if not rises or 1e30 * (1 + abs(here.V[0])) < V:
                    break
            self._rises[index] = rises
        return self._rises[index]

    def _expansion(self, z: Real, length: int) -> Expansion:
        return Expansion(self._tree, z, self._direction, length)

    def _gap(self) -> Real:
        """Return the distance from a break at which panels stop and start."""
        return self._tolerance * (1 + abs(self._starts[-1]))

    def _hop(self) -> None:
        self._starts[-1] += 2 * self._direction * self._gap()

    def _has(self, index: int) -> bool:
        while index >= len(self._panels) and self._level is None:
            if len(self._panels) >= MAX_PANELS:
                raise OutOfReachError(f"V neither grows nor settles within {MAX_PANELS} steps")
            self._extend()
        return index < len(self._panels)

    def _extend(self) -> None:
        z = self._starts[-1]
        here = self._expansion(z, self._length)
        if here.next_break < 1.5 * self._gap():
            self._hop()
            return
        noise = self._tolerance * (1 + abs(here.V[0]))
        flat = all(abs(c) < noise / (1 + abs(z)) ** n for n, c in enumerate(here.V[:3]) if n)
        if flat and here.next_break == here.caution == mp.inf and self._stays_at(here.V[0], noise):
            self._level = here.V[0] if abs(here.V[0]) > 1000 * noise else mp.zero
            return
        h = min(1 + abs(z), here.caution, here.next_break - self._gap(), *self._convergent_steps(here.V))
        while not self._fits(here.V, z, h):
            h *= 0.7
        bits = GUARD_BITS - mp.mag(self._tolerance) - min(0, mp.mag(h))  # The slope is a difference over h.
        q = _shifted([fixed(c * h ** (k + 2), bits) for k, c in enumerate(here.V)])
        self._panels.append(Panel(h, _trimmed([-c if k % 2 else c for k, c in enumerate(q)]), bits))
        self._starts.append(z + self._direction * h)

    def _stays_at(self, level: Real, noise: Real) -> bool:
        z = self._starts[-1]
        ahead = (z + self._direction * (1 + abs(z)) * 2**n for n in range(-2, 21))
        return all(abs(self._expansion(x, 2).V[0] - level) < 100 * noise for x in ahead)

    def _convergent_steps(self, V: Series) -> Iterator[Real]:
        """Yield the steps at which each of the last two terms is as large as `_fits` allows."""
        for n in range(self._length - 2, len(V)):
            if V[n]:
                ratio = self._tolerance / abs(V[n])
                yield max((ratio * abs(V[0])) ** (1 / n), ratio ** (1 / (n + 1)))

    def _fits(self, V: Series, z: Real, h: Real) -> bool:
        """Say whether the series gives V at the end of the step, without much cancellation."""
        terms, size = [c * h**k for k, c in enumerate(V)], abs(V[0]) + 1 / h
        if mp.fsum(terms, absolute=True) > 1e4 * (size + 1 / h**2):
            return False
        return bool(
            abs(mp.fsum(terms) - self._expansion(z + self._direction * h, 2).V[0]) < self._tolerance * size
        )


def _shifted(q: list[int]) -> list[int]:
    """Return the coefficients of q(1 + x), by synthetic division."""
    rest, shifted = q[::-1], []
    while rest:
        rest = list(accumulate(rest))
        shifted.append(rest.pop())
    return shifted


def _trimmed(q: list[int]) -> list[int]:
    """Drop the last coefficients, where they are lost in the guard bits."""
    while len(q) > 1 and abs(q[-1]) >> (GUARD_BITS - 12) == 0:
        q.pop()
    return q
