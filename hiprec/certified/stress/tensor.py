"""The tensor at one precision, from the three finite parts (docs/proofs/stress.md, What is computed)."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from flint import arb

from hiprec.balls.exact import ball, rational
from hiprec.balls.precision import working_precision
from hiprec.certified.stress.inside import inside_integrals
from hiprec.certified.stress.outside import converges, reflected_integral
from hiprec.potentials.profile import Profile, line_of
from hiprec.potentials.walls import Wall

_CONFORMAL = Fraction(-1, 12)
# So that these few operations add nothing to the radii.
_ROUNDING_BITS = 16


def tensor(
    wall: Wall | Profile, z: Fraction, beta: Fraction, mu: Fraction, bits: int
) -> tuple[arb, arb | None, arb | None, arb | None, arb]:
    """Enclose ⟨φ²⟩, ⟨φ²⟩'', T00, Txx and Tzz, aiming at 2^−bits of their usual sizes. None is divergent."""
    phi2, phi2_zz, Tzz, T00 = _conformal_tensor(wall, z, mu, bits)
    with working_precision(bits + _ROUNDING_BITS):
        if beta != _CONFORMAL:
            if phi2_zz is None:
                return phi2, None, None, None, Tzz
            T00 = T00 - phi2_zz * rational(beta - _CONFORMAL)
        return phi2, phi2_zz, T00, -T00, Tzz


@lru_cache(maxsize=4096)
def _conformal_tensor(
    wall: Wall | Profile, z: Fraction, mu: Fraction, bits: int
) -> tuple[arb, arb | None, arb, arb]:
    """Return ⟨φ²⟩, ⟨φ²⟩'', Tzz and the conformal T00, from which every β follows."""
    with working_precision(bits + _ROUNDING_BITS):
        scale = 1 / (2 * arb.pi() ** 2)
        if isinstance(wall, Profile):
            # Imported late, as a wall seldom needs these many modules.
            from hiprec.certified.profiles.stress.integrals import line_integrals, taylor_at

            integrals, taylor = line_integrals(line_of(wall), z, mu, bits), taylor_at(line_of(wall), z, bits)
        elif z > 0:
            integrals, taylor = inside_integrals(wall, z, mu, bits), wall.taylor(ball(z), 3)
        else:
            phi2_zz = 2 * reflected_integral(wall, z, 3, bits) * scale if converges(wall, z, 3) else None
            return reflected_integral(wall, z, 1, bits) * scale / 2, phi2_zz, arb(0), arb(0)
        phi2, phi2_zz, Tzz = (integral * scale for integral in integrals)
        V, V_zz = taylor[0], 2 * taylor[2]
        return phi2, phi2_zz, Tzz, (V * phi2 + Tzz) / 3 - (V * V - V_zz / 3) * scale / 48
