"""The logarithmic slopes u = −F'/F and v = H'/H, and the choice of the route to them.

F decays into the wall, and H continues e^(κz) from outside. Near the foot both come from the series
about z = 0. Where the action from the foot is large, each forgets its past within a short window.
The series of a sum of powers can be so wide that it pays to use it sparingly, and a window for the rest.
The lemmas are those of docs/proofs/green.md.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import arb

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import as_ball, ball
from hiprec.balls.precision import bits_of, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.summation import Solutions, solutions, solutions_work
from hiprec.solutions.at_foot.truncation import Growth
from hiprec.solutions.plan import distance, position
from hiprec.solutions.stepping.carry import carry

# Covers the powers of Q that the estimates from the action leave out.
_MARGIN = 6

Kappas: TypeAlias = Sequence[Fraction | arb]


class Basis(NamedTuple):
    """The solutions at one point, with F(0) = G'(0) = 1 and G(0) = 0, and m = F'(0)."""

    F: arb
    F_z: arb
    G: arb
    G_z: arb
    m: arb
    v: arb

    @classmethod
    def of(cls, kappa: arb, u_at_foot: arb, values: Solutions) -> Basis:
        """Combine C and G into F = C + mG."""
        (C, C_z, G, G_z), m = values, -u_at_foot
        return cls(C + m * G, C_z + m * G_z, G, G_z, m, _growing_slope(kappa, values))

    @property
    def u(self) -> arb:
        """−F'/F."""
        return -self.F_z / self.F


def slopes(wall: Wall, kappa: Fraction | arb, z: Fraction, nats: float) -> tuple[arb, arb]:
    """Enclose u and v at z > 0, aiming at a relative error e^−nats."""
    return many_slopes(wall, [kappa], z, nats)[0]


def many_slopes(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[tuple[arb, arb]]:
    """Do `slopes` for many κ of like size, which share the work."""
    least = _extremes(kappas)[0]
    if has_window(wall, least, z, nats):
        return window_slopes(wall, kappas, z, nats)
    if _is_wide(wall, kappas, z, nats) and 2 * z > _handover(wall, least, nats):
        return list(
            zip(_u_by_window(wall, kappas, z, nats), _v_by_itself(wall, kappas, z, nats), strict=True)
        )
    bases = series_bases(wall, kappas, z, nats)
    with working_precision(bits_of(nats)):
        return [(basis.u, basis.v) for basis in bases]


def has_window(wall: Wall, kappa: arb, z: Fraction, nats: float) -> bool:
    """Whether the action from the foot is so large that a window is cheaper than the series."""
    x = ball(z)
    return bool(x + distance(wall, kappa, x, -1.2 * (nats + 2 * _MARGIN)) > 0)


def _is_wide(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> bool:
    """Whether the series would cost more than a window in carrying the decay condition back to z."""
    if len(wall.terms) == 1:
        return False
    least, largest = _extremes(kappas)
    end = position(wall, least, z, nats / 2 + _MARGIN)
    action = Growth.of_solution(wall, largest, ball(z)).total if z else 0
    work = solutions_work(wall, largest, len(kappas), end, -nats / 2 - action)
    return work > 30 * (len(kappas) + 4) * nats * max(1, nats / 100)


def _handover(wall: Wall, kappa: arb, nats: float) -> Fraction:
    """Return a point up to which the series is cheap. Closer to the foot, Taylor steps are short."""
    return min(position(wall, arb(0), Fraction(0), 1), position(wall, kappa, Fraction(0), nats / 4))


def _v_by_itself(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[arb]:
    """Enclose v from any window that fits, or else from a series that is short, since nothing cancels."""
    x = ball(z)
    if x + 1.2 * distance(wall, _extremes(kappas)[0], x, -nats / 2 - _MARGIN) > 0:
        return _v_by_window(wall, kappas, z, nats)
    with working_precision(bits_of(nats + _MARGIN)):
        return list(map(_growing_slope, map(as_ball, kappas), solutions(wall, kappas, z, -nats - _MARGIN)))


def _growing_slope(kappa: arb, at: Solutions) -> arb:
    """Return v = H'/H, where H = C + κG."""
    return (at.C_z + kappa * at.G_z) / (at.C + kappa * at.G)


def series_bases(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[Basis]:
    """Enclose the basis at z > 0 from the series about the foot. F = C + mG cancels twice the action."""
    action = Growth.of_solution(wall, _extremes(kappas)[1], ball(z)).total
    with working_precision(bits_of(nats + 2 * action + _MARGIN)):
        at_foot = foot_slopes(wall, kappas, nats, reach=z)
        at_z = solutions(wall, kappas, z, -nats - action - _MARGIN)
        return list(map(Basis.of, map(as_ball, kappas), at_foot, at_z))


def foot_slope(wall: Wall, kappa: Fraction | arb, nats: float) -> arb:
    """Enclose u(0) = −m, aiming at a relative error e^−nats."""
    return foot_slopes(wall, [kappa], nats)[0]


def foot_slopes(wall: Wall, kappas: Kappas, nats: float, reach: Fraction = Fraction(0)) -> list[arb]:
    """Enclose u(0) for many κ of like size, so closely that F = C + mG is good to e^−nats up to z = reach."""
    least, largest = _extremes(kappas)
    action = Growth.of_solution(wall, largest, ball(reach)).total if reach else 0
    end = position(wall, least, reach, nats / 2 + _MARGIN)
    with working_precision(bits_of(nats + 2 * action + _MARGIN)):
        if _is_wide(wall, kappas, reach, nats):
            middle = max(reach, _handover(wall, least, nats))
            at_middle = solutions(wall, kappas, middle, -nats - action - _MARGIN)
            return list(map(_back_to_foot, at_middle, _u_by_window(wall, kappas, middle, nats)))
        b, at_end = ball(end), solutions(wall, kappas, end, -nats / 2 - action - _MARGIN, slopes=False)
        return [_bracket(C, G, b) for C, _, G, _ in at_end]


def _extremes(kappas: Kappas) -> tuple[arb, arb]:
    """Return about the least and the largest κ."""
    middles = [as_ball(kappa).mid() for kappa in kappas]
    return min(middles), max(middles)


def _bracket(C: arb, G: arb, b: arb) -> arb:
    """Lemma “decay condition”: C/G − b/G² ≤ u(0) ≤ C/G, from the values at any b > 0."""
    return widen(C / G, b / (G * G), "decay-bracket")


def _back_to_foot(at: Solutions, u: arb) -> arb:
    """Lemma “decay condition”: u(0) from the values and u at any b > 0."""
    return at.C / at.G - 1 / (at.G * (at.G_z + u * at.G))


def window_slopes(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[tuple[arb, arb]]:
    """Enclose u and v from crude brackets at the ends of a window about z (Lemma “slopes forget”)."""
    return list(zip(_u_by_window(wall, kappas, z, nats), _v_by_window(wall, kappas, z, nats), strict=True))


def _u_by_window(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[arb]:
    with working_precision(_window_bits(nats)):
        nodes, x = list(map(as_ball, kappas)), ball(z)
        right = distance(wall, _extremes(nodes)[0], x, nats / 2 + _MARGIN)
        if not right > 0:
            return [arb(0, INFINITE)] * len(nodes)
        far = wall.potential(x + 2 * right)
        starts = [widen(arb(0), (k * k + far).sqrt() + 1 / right, "window-start-u") for k in nodes]
        return [end.slope for end in carry(wall, nodes, x, right, arb(0), starts, nats + 3, slope_only=True)]


def _v_by_window(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[arb]:
    with working_precision(_window_bits(nats)):
        nodes, x = list(map(as_ball, kappas)), ball(z)
        left = distance(wall, _extremes(nodes)[0], x, -nats / 2 - _MARGIN)
        if not left < 0:
            return [arb(0, INFINITE)] * len(nodes)
        here = wall.potential(x)
        starts = [widen(arb(0), (k * k + here).sqrt(), "window-start-v") for k in nodes]
        return [end.slope for end in carry(wall, nodes, x, left, arb(0), starts, nats + 3, slope_only=True)]


def _window_bits(nats: float) -> int:
    """Towards the foot the Taylor terms alternate, and their radii grow faster than the solution."""
    return bits_of(2 * nats + _MARGIN)
