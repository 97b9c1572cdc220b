"""The coefficients as the paper defines them: Bessel functions, and a recursion of integrals over them.

It is a slow check of `coefficients`. The lemmas are those of docs/proofs/perturbation.md.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise

from flint import arb

from hiprec import limits
from hiprec.balls.bounds import magnitude, widen
from hiprec.balls.exact import Number, ball, exact_text
from hiprec.balls.model import Model
from hiprec.balls.precision import LN2, ROUGH_BITS, refine, working_precision
from hiprec.errors import refuse
from hiprec.paper.perturbation import plan
from hiprec.paper.perturbation.coefficients import Coefficient
from hiprec.paper.perturbation.zeroth_order import Pair, panel_models, zeroth
from hiprec.potentials.walls import Wall, require_wall

ORDER = limits.Count("order", 0, 30)
DIGITS = limits.Count("digits", 1, 50)
MAX_ACTION = 100


def integral_coefficients(
    wall: Wall, z: Number, *, order: int = 3, digits: int = 30
) -> tuple[Coefficient, ...]:
    """Return what `coefficients` does, at z ≥ 0, from the paper's integrals with a proved tail.

    F₀ and G₀ are Bessel functions. A sum of powers has none, and takes them from the series about the foot.

    >>> from hiprec import PowerWall
    >>> print(integral_coefficients(PowerWall(6), "0.5", order=1, digits=10)[1].F.str(10, radius=False))
    -0.1346121427
    """
    require_wall(wall)
    x, order, digits = limits.Z(z), ORDER(order), DIGITS(digits)
    if x < 0:
        raise refuse("z", z, "must not be negative, for the paper's integrals hold inside the wall")
    with working_precision(ROUGH_BITS):
        if wall.action_bound(ball(x)) > MAX_ACTION:
            raise refuse("z", exact_text(x), f"the action up to it is past the limit of {MAX_ACTION}")
    pairs = refine(
        lambda bits: list(_recursion(wall, x, order, bits * LN2)),
        lambda found: (value for pair in found for value in pair),
        digits,
        guard=plan.recursion_guard(order),
        spare=512,
    )
    return tuple(Coefficient(wall=wall, digits=digits, z=x, n=n, **p._asdict()) for n, p in enumerate(pairs))


def _recursion(wall: Wall, z: Fraction, order: int, nats: float) -> Iterator[Pair]:
    """Yield the coefficients at z. F₀ and G₀ stand for k and i, which makes the Wronskian −1.

    F_n = −(k ∫₀^t i F_(n−1) + i ∫_t^∞ k F_(n−1)), and G_n = i ∫₀^t k G_(n−1) − k ∫₀^t i G_(n−1).
    """
    at_z = zeroth(wall, z)
    yield at_z
    if not order:
        return
    ends = sorted({Fraction(0), z, *(t for t in plan.panel_ends(wall, z, nats) if t > 0)})
    here, last, V = ends.index(z), zeroth(wall, ends[-1]), wall.potential(ball(ends[-1]))
    halves = [ball((upper - lower) / 2) for lower, upper in pairwise(ends)]
    k, i = map(list, zip(*(panel_models(wall, *panel, nats) for panel in pairwise(ends)), strict=True))

    def integrals(
        weights: list[Model], f: list[Model], start: arb, sign: int
    ) -> tuple[list[Model], list[arb]]:
        """∫ weight·f, plus `start`: from 0 for sign 1, and from the last end for sign −1."""
        one = arb(sign)
        parts = [(w * g).poly.integral() * (h * sign) for w, g, h in zip(weights, f, halves, strict=True)][
            ::sign
        ]
        totals = list(accumulate((part(one) - part(-one) for part in parts), initial=start))
        within = [Model(p - p(-one) + total, f[0].length) for p, total in zip(parts, totals, strict=False)]
        return within[::sign], totals[::sign]

    F, G, largest = k, i, magnitude(last.F)
    for _ in range(order):
        # Lemma “recursion tail”: `largest` bounds |F_(n−1)| beyond the last end.
        tail = widen(arb(0), largest * last.F / V.sqrt(), "recursion-tail")
        (iF, at_iF), (kF, at_kF) = integrals(i, F, arb(0), 1), integrals(k, F, tail, -1)
        (iG, at_iG), (kG, at_kG) = integrals(i, G, arb(0), 1), integrals(k, G, arb(0), 1)
        F = [-(a * b + c * d) for a, b, c, d in zip(k, iF, i, kF, strict=True)]
        G = [c * d - a * b for a, b, c, d in zip(k, iG, i, kG, strict=True)]
        largest = max(magnitude(last.F * at_iF[-1] + last.G * tail), magnitude(largest / V))
        yield Pair(
            -(at_z.F * at_iF[here] + at_z.G * at_kF[here]),
            -(at_z.F_z * at_iF[here] + at_z.G_z * at_kF[here]),
            at_z.G * at_kG[here] - at_z.F * at_iG[here],
            at_z.G_z * at_kG[here] - at_z.F_z * at_iG[here],
        )
