"""Solutions of y'' = (κ² + V) y: Frobenius series at z = 0, Taylor steps elsewhere.

The series are summed in fixed point, in Python's integers, as mpmath sums its own. That is ten times as fast.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator
from operator import mul
from typing import NamedTuple

from hiprec.crosscheck.estimates import OutOfReachError, Real, mp
from hiprec.crosscheck.potential import Potential

GUARD_BITS = 48
STRIDE = 8  # The e-folds of y, or of V, in one step. The guard bits cover what cancels in it.
SHORT_STRIDE = 2  # Less than π, so that no step holds two zeros.
MAX_WORK = 10**8  # Products of machine words in the Taylor steps of one equation: some seconds.


class Point(NamedTuple):
    """A solution and its derivative at one z."""

    y: Real
    slope: Real


class Step(NamedTuple):
    """The interval from z to z + h. Deep in a wall h is lost in rounding z + h, so it is kept apart."""

    z: Real
    h: Real


class Equation:
    """The equation at one κ², which is negative for an eigenvalue."""

    def __init__(self, V: Potential, kappa2: Real, stride: int = STRIDE) -> None:
        self.V, self.kappa2, self.stride = V, kappa2, stride
        self.foot = V.length / max(1, V.length * mp.sqrt(abs(kappa2)) / stride)  # where the steps take over
        self._work = 0

    def decaying(self, z: Real) -> Point:
        """Return a multiple of F at z ≥ 0."""
        start = max(z, self.foot)
        steps = list(self.window(start, +1))
        point = self.carry(Point(mp.one, -self._root(sum(steps[-1]))), backwards(steps))
        if z >= start:
            return point
        with mp.extraprec(GUARD_BITS):
            return self.from_origin(self.to_origin(point), z)

    def growing(self, z: Real) -> Point:
        """Return a multiple of the solution that is e^{κz} outside, at z > 0."""
        outside = Point(mp.one, mp.sqrt(self.kappa2))
        if z <= self.V.length and outside.slope * z <= mp.prec:
            return self.from_origin(outside, z)
        steps = list(self.window(z, -1))
        start = sum(steps[-1]) if steps else z
        point = self.from_origin(outside, start) if start <= self.foot else Point(mp.one, self._root(start))
        return self.carry(point, backwards(steps))

    def window(self, z: Real, direction: int) -> Iterator[Step]:
        """Step away from z until a wrong start would die out on the way back, or the foot is reached."""
        action = 0.0
        for step in self.walk(z, direction):
            yield step
            action += float(abs(step.h) * self._root(min(step.z, step.z + step.h)))
            if action > 0.35 * mp.prec:  # e^{−2·action} < 2^{−prec}
                return

    def walk(self, z: Real, direction: int) -> Iterator[Step]:
        """Step outwards for ever, or inwards to the foot, so that each Taylor series converges fast."""
        share = min(0.25, self.stride / float(self.V.exponents[-1]))
        while direction > 0 or z > self.foot:
            self._spend(2000)
            with mp.workprec(53):
                rate = mp.sqrt(abs(self.kappa2 + self.V(z)))
                h = z * share / max(1, z * share * rate / self.stride)
                while h * h * max(abs(self.kappa2 + self.V(z + side)) for side in (h, -h)) > self.stride**2:
                    h *= 0.8
            if direction < 0 and z - h <= self.foot:
                yield Step(z, self.foot - z)
                return
            yield Step(z, direction * h)
            z += direction * h

    def carry(self, point: Point, steps: Iterable[Step]) -> Point:
        """Carry a solution over consecutive steps."""
        for step in steps:
            point = self._taylor(point, *step)
        return point

    def from_origin(self, point: Point, z: Real) -> Point:
        """Carry a solution from 0 to a small z."""
        if not z:
            return point
        C, G = self._frobenius(z, 0), self._frobenius(z, 1)
        return Point(point.y * C.y + point.slope * G.y, point.y * C.slope + point.slope * G.slope)

    def to_origin(self, point: Point) -> Point:
        """Carry a solution from the foot to 0, by its Wronskians with C and G."""
        C, G = self._frobenius(self.foot, 0), self._frobenius(self.foot, 1)
        return Point(point.y * G.slope - point.slope * G.y, point.slope * C.y - point.y * C.slope)

    def _root(self, z: Real) -> Real:
        with mp.workprec(53):
            return mp.sqrt(max(self.kappa2 + self.V(z), 0))

    def _frobenius(self, z: Real, power: int) -> Point:
        """Sum the solution that starts as z^power. Its term in z^e is z²Q × earlier ones / e(e − 1)."""
        parts = [z * z * part for part in (self.kappa2, *self.V.parts(z))]
        # The slope of C starts with these parts, however small they are.
        bits, unit = mp.prec + GUARD_BITS - min(0, max(map(mp.mag, parts))), self.V.unit
        factors = [fixed(part, bits) for part in parts]
        shifts = [2 * unit, *self.V.shifts]
        sources, queue = {power * unit: 0}, [power * unit]
        y = slope = 0
        while queue:
            e = heapq.heappop(queue)
            source = sources.pop(e)
            term = (source >> bits) * unit**2 // (e * (e - unit)) if e > unit else 1 << bits
            y, slope = y + term, slope + term * e
            if abs(term) <= 1:
                continue
            for shift, factor in zip(shifts, factors, strict=True):
                if e + shift not in sources:
                    heapq.heappush(queue, e + shift)
                sources[e + shift] = sources.get(e + shift, 0) + term * factor
        return Point(mp.ldexp(y, -bits) * z**power, mp.ldexp(slope, -bits) * z ** (power - 1) / unit)

    def _taylor(self, point: Point, z: Real, h: Real) -> Point:
        bits = mp.prec + GUARD_BITS
        q = self._scaled_q(z, h, bits)
        point, terms = taylor_step(point, q, h, bits)
        self._spend(terms * (len(q) + 20) * (1 + (bits // 400) ** 2))
        return point

    def _scaled_q(self, z: Real, h: Real, bits: int) -> list[int]:
        """Return the coefficients of h² Q(z + hx), by the binomial series."""
        q, ratio = [fixed(h * h * self.kappa2, bits)], fixed(h / z, bits)
        for part, alpha in zip(self.V.parts(z), self.V.exponents, strict=True):
            term, k = fixed(h * h * part, bits), 0
            top, bottom = alpha.as_integer_ratio()
            while abs(term) > 1:
                if k == len(q):
                    q.append(0)
                q[k] += term
                term = (term * ratio >> bits) * (top - k * bottom) // ((k + 1) * bottom)
                k += 1
        return q

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > MAX_WORK:
            raise OutOfReachError("the differential equation would take too many steps")


def taylor_step(point: Point, q: list[int], h: Real, bits: int, lull: int = 2) -> tuple[Point, int]:
    """Sum y(z + hx) = Σ c_n x^n at x = 1, where n(n − 1) c_n = Σ q_k c_{n−2−k}. Count the terms too.

    The sum ends after `lull` negligible terms in a row.
    """
    scale = bits - max(mp.mag(point.y), mp.mag(point.slope * h))
    c = [fixed(point.y, scale), fixed(point.slope * h, scale)]
    while len(c) < len(q) + 2 or abs(c[-1]) > 4 or sum(map(abs, c[-lull:])) > 2 * lull:
        n = len(c)
        c.append((sum(map(mul, q, c[-2::-1])) >> bits) // (n * (n - 1)))
    slope = mp.ldexp(sum(n * c_n for n, c_n in enumerate(c)), -scale) / h
    return Point(mp.ldexp(sum(c), -scale), slope), len(c)


def diagonal(F: Point, H: Point, Q: Real) -> tuple[Real, Real, Real]:
    """Return g = FH/W and two derivatives, where H = G + γF is the solution that decays outside."""
    W = F.y * H.slope - F.slope * H.y
    return F.y * H.y / W, (F.slope * H.y + F.y * H.slope) / W, 2 * (F.slope * H.slope + Q * F.y * H.y) / W


def backwards(steps: list[Step]) -> list[Step]:
    """Return the same path from its other end."""
    return [Step(z + h, -h) for z, h in reversed(steps)]


def fixed(x: Real, bits: int) -> int:
    """Return x in fixed point."""
    return int(mp.ldexp(x, bits))
