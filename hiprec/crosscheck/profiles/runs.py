"""One run of each quantity on a profile, to a goal in digits."""

from __future__ import annotations

from fractions import Fraction
from functools import cache, lru_cache

from hiprec.crosscheck import quadrature
from hiprec.crosscheck.estimates import OutOfReachError, Real, decades, mp, precision, real
from hiprec.crosscheck.ode import SHORT_STRIDE, Point, diagonal
from hiprec.crosscheck.potential import first_where
from hiprec.crosscheck.profiles.path import SPARE_DIGITS, Path
from hiprec.crosscheck.profiles.series import Expansion
from hiprec.crosscheck.subtraction import Integrals, Sample, subtracted_integrals
from hiprec.potentials.text.parse import parse
from hiprec.potentials.text.tree import Node

# The first rule over κ is shortened by this factor until it has converged.
_KNEE_FACTOR = 30


class _Site:
    """A point that is no break, with its two paths, at the precision in force when it is made."""

    def __init__(self, text: str, z: Fraction) -> None:
        self.tree, self.z = parse(text), real(z)
        self.right, self.left = (Path(self.tree, self.z, direction) for direction in (1, -1))
        nudge = mp.mpf(10) ** (SPARE_DIGITS - mp.dps) * (1 + abs(self.z))
        self.at_break = Expansion(self.tree, self.z - nudge, 1, 2).next_break < 2 * nudge
        self.V = _value(self.tree, self.z + nudge)
        if self.at_break and abs(self.V - _value(self.tree, self.z - nudge)) > 1e3 * nudge * (
            1 + abs(self.V)
        ):
            raise OutOfReachError("V jumps at this point, or has an infinite slope")

    def green(self, kappa: Real, spared_bits: int = 0) -> tuple[Real, Real, Real]:
        right, left = (path.decaying(kappa**2, spared_bits=spared_bits) for path in (self.right, self.left))
        if right is None or left is None or right[1] or left[1]:
            raise OutOfReachError("the vacuum seems to be unstable")
        F, H = Point(right[0].y, -right[0].slope), left[0]
        if not F.y * H.slope > F.slope * H.y:
            raise OutOfReachError("the vacuum seems to be unstable, or to have a zero mode")
        return diagonal(F, H, kappa**2 + self.V)

    def sample(self, rule: quadrature.Rule, farthest: Real) -> list[Sample]:
        """The precision suits the farthest node, whose terms are largest: they go as κ⁴."""
        least = 1 + mp.sqrt(abs(self.V))
        spared = (max(0, 4 * mp.mag(farthest / (least + kappa)) - 8) for kappa, _ in rule)
        return [(*node, *self.green(node[0], bits)[::2]) for node, bits in zip(rule, spared, strict=True)]


@lru_cache(maxsize=8)
def _site(text: str, z: Fraction, digits: int) -> _Site:
    return _Site(text, z)


def green(text: str, kappa: Fraction, z: Fraction, goal: int) -> dict[str, Real]:
    """Return g and its two derivatives."""
    with precision(goal + SPARE_DIGITS + 4 + 2 * decades(1 + real(kappa))):
        return dict(zip(("g", "g_z", "g_zz"), _site(text, z, mp.dps).green(real(kappa)), strict=True))


@lru_cache(maxsize=256)
def integrals(text: str, z: Fraction, goal: int) -> Integrals:
    """Return the paper's integrals of g − g̃."""
    with precision(goal + SPARE_DIGITS):
        cutoff = _cutoff(_Site(text, z), goal)
    farthest = cutoff * goal
    digits = goal + decades(1 + farthest**4)
    with precision(digits + SPARE_DIGITS):
        site = _Site(text, z)
        knee, low = _first_stretch(site, min(cutoff / goal / 4, 1 / (1 + abs(site.z))), farthest, goal)
        middle = site.sample(quadrature.logarithmic(knee, cutoff, goal + decades(1 + cutoff**4)), farthest)
        high = site.sample(quadrature.to_infinity(cutoff, goal), farthest)
        series = Expansion(site.tree, site.z, 1, 5).V + [mp.zero] * 4
        V = [series[n] * mp.factorial(n) for n in range(5)]
        # The printed terms have poles at V = 0, up to V⁻⁴, which cancel in their sum.
        V[0] = V[0] if abs(V[0]) > mp.eps else +mp.eps
        largest = max(cutoff**2, *map(abs, V))
    with precision(digits + SPARE_DIGITS + 5 * decades(largest / abs(V[0]))):
        return subtracted_integrals(V, low + middle, [], high, knee, cutoff)


def eigenvalue(text: str, n: int, goal: int) -> Real:
    """Return the E at which the Prüfer angles of the two decaying solutions add up to (n + 1)π."""
    with precision(goal + SPARE_DIGITS + 2):
        paths = [Path(parse(text), mp.zero, direction) for direction in (1, -1)]

        @cache
        def mismatch(energy: Real) -> Real:
            total = -mp.one * (n + 1)
            for path in paths:
                if (found := path.decaying(-energy, SHORT_STRIDE)) is None:
                    return mp.one * (n + 1)
                (y, slope), zeros = found
                total += zeros + mp.atan2(abs(y), slope * (-1) ** zeros / mp.sqrt(1 + abs(energy))) / mp.pi
            return total

        low, high = -mp.one, mp.one
        while mismatch(low) > 0:
            low, high = 4 * low, low
        while mismatch(high) < 0:
            low, high = high, 4 * high
        tolerance = mp.mpf(10) ** -(goal + 2)
        # Above a tail of V the mismatch is no angle, and would mislead the root finder.
        while mismatch(high) == n + 1 and high - low > tolerance * (1 + abs(high)):
            middle = (low + high) / 2
            low, high = (middle, high) if mismatch(middle) < 0 else (low, middle)
        energy = mp.findroot(
            mismatch, (low, high), solver="ridder", tol=tolerance, maxsteps=400, verify=False
        )
        margin = (1 + abs(energy)) * mp.mpf(10) ** -goal
        if not mismatch(energy - margin) < 0 < mismatch(energy + margin) < n + 1:
            raise OutOfReachError(f"shooting finds no bound state with n = {n}")
        return energy


def _value(tree: Node, z: Real) -> Real:
    return Expansion(tree, z, 1, 2).V[0]


def _cutoff(site: _Site, goal: int) -> Real:
    """Return a κ at which g feels only a stretch on which V is smooth, and small beside κ²."""
    if site.at_break:
        raise OutOfReachError("the stress tensor needs V to be smooth at the point")
    reach = 1.15 * goal + 4
    width = min(site.left.first_step(), site.right.first_step(), 1 + abs(site.z)) / 1.001

    def is_large(kappa: Real) -> bool:
        return all(kappa**2 >= 4 * abs(_value(site.tree, site.z + t * reach / kappa)) for t in (-1, 0, 1))

    return first_where(is_large, reach / width)


def _first_stretch(site: _Site, knee: Real, farthest: Real, goal: int) -> tuple[Real, list[Sample]]:
    """Return a κ up to which one rule from 0 has converged, and its samples."""
    while True:
        coarse, fine = (site.sample(quadrature.from_zero(knee, goal + more), farthest) for more in (0, 4))
        sums = [
            [mp.fsum(row[1] * row[0] ** 2 * row[i] for row in rows) for rows in (coarse, fine)]
            for i in (2, 3)
        ]
        if all(abs(first - second) < mp.mpf(10) ** -goal for first, second in sums):
            return knee, fine
        knee /= _KNEE_FACTOR
