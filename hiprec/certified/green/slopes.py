"""The logarithmic slopes u = −F'/F and v = H'/H.

F decays into the wall, and H continues e^(κz) from outside. Near the foot both come from the series
about z = 0. Where the action from the foot is large, each forgets its past within a short window.
The series of a sum of powers can be so wide that it pays to use it sparingly, and a window for the rest.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import as_ball, ball
from hiprec.balls.precision import bits_of, working_precision
from hiprec.certified.green import plan
from hiprec.certified.green.plan import Kappas
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.summation import Solutions, solutions, solutions_at_phase
from hiprec.solutions.stepping.carry import carry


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
    if plan.has_window(wall, kappas, z, nats):
        return window_slopes(wall, kappas, z, nats)
    if plan.is_wide(wall, kappas, z, nats) and 2 * z > plan.handover(wall, kappas, nats):
        return list(
            zip(_u_by_window(wall, kappas, z, nats), _v_by_itself(wall, kappas, z, nats), strict=True)
        )
    bases = series_bases(wall, kappas, z, nats)
    with working_precision(bits_of(nats)):
        return [(basis.u, basis.v) for basis in bases]


def _v_by_itself(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[arb]:
    """Enclose v from any window that fits, or else from a series that is short, since nothing cancels."""
    if ball(z) + plan.ROOM * plan.window_end(wall, kappas, z, nats, -1) > 0:
        return _v_by_window(wall, kappas, z, nats)
    aim = plan.series_aim(wall, kappas, Fraction(0), nats)
    with working_precision(aim.bits):
        return list(map(_growing_slope, map(as_ball, kappas), solutions(wall, kappas, z, aim.log_error)))


def _growing_slope(kappa: arb, at: Solutions) -> arb:
    """Return v = H'/H, where H = C + κG."""
    return (at.C_z + kappa * at.G_z) / (at.C + kappa * at.G)


def series_bases(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[Basis]:
    """Enclose the basis at z > 0 from the series about the foot. F = C + mG cancels twice the action."""
    aim = plan.series_aim(wall, kappas, z, nats)
    with working_precision(aim.bits):
        at_foot = foot_slopes(wall, kappas, nats, reach=z)
        at_z = solutions(wall, kappas, z, aim.log_error)
        return list(map(Basis.of, map(as_ball, kappas), at_foot, at_z))


def foot_slope(wall: Wall, kappa: Fraction | arb, nats: float) -> arb:
    """Enclose u(0) = −m, aiming at a relative error e^−nats."""
    return foot_slopes(wall, [kappa], nats)[0]


def foot_slopes(wall: Wall, kappas: Kappas, nats: float, reach: Fraction = Fraction(0)) -> list[arb]:
    """Enclose u(0) for many κ of like size, so closely that F = C + mG is good to e^−nats up to z = reach."""
    aim = plan.series_aim(wall, kappas, reach, nats)
    with working_precision(aim.bits):
        if plan.is_wide(wall, kappas, reach, nats):
            middle = max(reach, plan.handover(wall, kappas, nats))
            at_middle = solutions(wall, kappas, middle, aim.log_error)
            return list(map(_back_to_foot, at_middle, _u_by_window(wall, kappas, middle, nats)))
        if phase := plan.decay_phase(wall, kappas, reach, nats):
            nodes = list(map(as_ball, kappas))
            # G is larger there than at `reach` by half the nats, so its error may be too.
            at_ends = solutions_at_phase(wall, nodes, phase, aim.log_error + nats / 2)
            return [_bracket(at, phase / kappa) for at, kappa in zip(at_ends, nodes, strict=True)]
        b = plan.decay_point(wall, kappas, reach, nats)
        end, log_error = ball(b), plan.decay_error(wall, kappas, reach, b, nats)
        return [_bracket(at, end) for at in solutions(wall, kappas, b, log_error, slopes=False)]


def _bracket(at: Solutions, b: arb) -> arb:
    """Lemma “decay condition”: C/G − b/G² ≤ u(0) ≤ C/G, from the values at any b > 0."""
    return widen(at.C / at.G, b / (at.G * at.G), "decay-bracket")


def _back_to_foot(at: Solutions, u: arb) -> arb:
    """Lemma “decay condition”: u(0) from the values and u at any b > 0."""
    return at.C / at.G - 1 / (at.G * (at.G_z + u * at.G))


def window_slopes(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[tuple[arb, arb]]:
    """Enclose u and v from crude brackets at the ends of a window about z (Lemma “slopes forget”)."""
    return list(zip(_u_by_window(wall, kappas, z, nats), _v_by_window(wall, kappas, z, nats), strict=True))


def _u_by_window(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[arb]:
    """Lemma “crude brackets”: 0 ≤ u(z + h) ≤ √Q(z + 2h) + 1/h, for h > 0."""
    with working_precision(plan.window_bits(nats)):
        nodes, x, h = list(map(as_ball, kappas)), ball(z), plan.window_end(wall, kappas, z, nats, 1)
        if not h > 0:
            return [arb(0, INFINITE)] * len(nodes)
        far = wall.potential(x + 2 * h)
        starts = [widen(arb(0), (k * k + far).sqrt() + 1 / h, "window-start-u") for k in nodes]
        return _carried_to(wall, nodes, x, h, starts, nats)


def _v_by_window(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> list[arb]:
    """Lemma “crude brackets”: 0 ≤ v(z + h) ≤ √Q(z), for h < 0."""
    with working_precision(plan.window_bits(nats)):
        nodes, x, h = list(map(as_ball, kappas)), ball(z), plan.window_end(wall, kappas, z, nats, -1)
        if not h < 0:
            return [arb(0, INFINITE)] * len(nodes)
        here = wall.potential(x)
        starts = [widen(arb(0), (k * k + here).sqrt(), "window-start-v") for k in nodes]
        return _carried_to(wall, nodes, x, h, starts, nats)


def _carried_to(wall: Wall, kappas: list[arb], z: arb, h: arb, slopes: list[arb], nats: float) -> list[arb]:
    ends = carry(wall, kappas, z, h, arb(0), slopes, nats + plan.STEP_NATS, slope_only=True)
    return [end.slope for end in ends]
