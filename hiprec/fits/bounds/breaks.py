"""How V leaves its value at a break point."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import acb, arb

from hiprec.balls.bounds import INFINITE, magnitude
from hiprec.balls.exact import ball, power
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.fits import plan
from hiprec.potentials.formulas import boxes
from hiprec.potentials.formulas.algebra import ZERO, Formula, Z, total
from hiprec.potentials.formulas.calculus import derivative, substitute
from hiprec.potentials.line import Line

# A formula that vanishes to a higher order than this is treated as if it did not.
_MOST_DERIVATIVES = 6


class _Germ(NamedTuple):
    """V at the distance t from a break: level + Σ t^exponent · cofactor + rest, where rest = O(t^order)."""

    level: Formula
    powers: list[tuple[Fraction, Formula]]
    rest: Formula
    order: int

    @property
    def exponents(self) -> list[Fraction]:
        return [p for p, _ in self.powers] + ([] if self.rest is ZERO else [Fraction(self.order)])

    def spread(self, reach: Fraction) -> arb:
        """Bound the sum of the terms' sizes on |t| ≤ reach. It is infinite unless they are analytic there."""
        side = ball(reach) * arb(0, 1)
        sizes = [(Fraction(0), self.rest), *self.powers]
        found = sum(power(ball(reach), p) * abs(boxes.on_box(part, acb(side, side))) for p, part in sizes)
        return magnitude(arb(found))


@dataclass(frozen=True)
class Envelope:
    """Says that |V − level| ≤ spread · (|t|/reach)^exponent at distances |t| ≤ reach from a break.

    `own` is the spread on the side in question, where the bound holds for complex t with Re t ≥ 0 too. If
    `regular`, that side's formula is analytic on the whole disc. `both` is the larger of the two spreads.
    The exponent is 0 where V jumps, and then the spreads count from each side's own level.
    """

    level: arb
    exponent: Fraction
    reach: Fraction
    own: arb
    both: arb
    regular: bool

    def shrunk(self, distance: arb) -> arb:
        """Return the factor of the spreads at this distance."""
        return power(distance / ball(self.reach), self.exponent)


@lru_cache(maxsize=64)
def envelope(line: Line, point: Fraction, side: int) -> Envelope | None:
    """Return the envelope at a break, for the cells on one side, if the formulas give one."""
    germs = [_germ(line, point, way) for way in (side, -side)]
    own, other = germs
    if own is None or other is None:
        return None
    jumps = own.level is not other.level
    exponent = Fraction(0) if jumps else min(own.exponents + other.exponents, default=Fraction(1))
    regular = all(p.denominator == 1 for p, _ in own.powers)
    with working_precision(ROUGH_BITS):
        for reach in plan.envelope_reaches():
            if line.piece(point - reach, point) and line.piece(point, point + reach):
                spreads = own.spread(reach), other.spread(reach)
                if max(spreads) * ball(reach**2) <= 1:
                    return Envelope(
                        boxes.value(own.level), exponent, reach, spreads[0], max(spreads), regular
                    )
    return None


def roughness(line: Line, point: Fraction) -> float:
    """Return the lowest power of the distance in which the two sides of a break differ. For messages."""
    right, left = _germ(line, point, 1), _germ(line, point, -1)
    if right is None or left is None:
        return float(INFINITE)
    fractional = [float(p) for germ in (right, left) for p, _ in germ.powers if p.denominator > 1]
    wholes = [
        total(
            [(germ.level, 1), (germ.rest, 1), *((Z**p * c, 1) for p, c in germ.powers if p.denominator == 1)]
        )
        for germ in (right, left)
    ]
    return min([_order(wholes[0] - substitute(wholes[1], -Z)), *fractional])


def _germ(line: Line, point: Fraction, side: int) -> _Germ | None:
    piece = line.piece(*sorted((point, point + side * plan.NARROWEST**2)))
    if piece is None or line.piece(point, point) is not None:
        return None
    local = substitute(piece.formula, side * Z + point)
    powers, smooth = [], []
    for term, weight in zip(local.args, local.weights, strict=True) if local.op == "sum" else [(local, 1)]:
        exponent = dict(zip(term.args, term.weights, strict=True)).get(Z, 0) if term.op == "product" else 0
        if exponent > 0:
            powers.append((Fraction(exponent), term / Z**exponent * weight))
        else:
            smooth.append((term, weight))
    rest = total(smooth)
    with working_precision(plan.RANGE_BITS):
        if not all(boxes.on_box(part, acb(0)).is_finite() for part in (rest, *(c for _, c in powers))):
            return None
    level = substitute(rest, ZERO)
    return _Germ(level, powers, rest - level, _order(rest - level))


def _order(formula: Formula) -> int:
    """Count the leading Taylor coefficients at 0 that cancel exactly."""
    for order in range(_MOST_DERIVATIVES):
        if substitute(formula, ZERO) is not ZERO:
            return order
        formula = derivative(formula)
    return _MOST_DERIVATIVES
