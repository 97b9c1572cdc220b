"""One formula between two neighbouring breaks."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

from flint import acb, arb, arb_poly

from hiprec.balls.bounds import INFINITE
from hiprec.balls.exact import ball
from hiprec.potentials.formulas import boxes, series
from hiprec.potentials.formulas.algebra import Formula, Z
from hiprec.potentials.formulas.calculus import derivative, substitute
from hiprec.potentials.formulas.far import FarForm
from hiprec.potentials.formulas.intervals import (
    EVERYTHING,
    Range,
    between,
    enclose,
    is_continuous,
    plus,
    ranges,
    times,
)

# The starts at which a tail is tried: 2, 4, 8 and on, ever more sparsely, to past the numbers of a text.
TAIL_STARTS = tuple(Fraction(2) ** bits for bits in sorted({int(1.2**n) for n in range(46)}))


class Piece:
    """The formula of V on the open interval between two constants, of which None is infinite.

    `signs` holds the parts that are proved to keep one sign there.
    """

    def __init__(
        self, formula: Formula, lower: Formula | None, upper: Formula | None, signs: dict[Formula, int]
    ) -> None:
        self.formula, self.lower, self.upper, self.signs = formula, lower, upper, signs
        self._far: dict[int, FarForm] = {}
        self._near: dict[int, FarForm] = {}

    def taylor(self, z: arb, length: int, step: arb | int = 1) -> arb_poly:
        """Return the first `length` Taylor coefficients in x of V(z + step·x), for each z in the ball.

        Some are not finite if the formula is not analytic there. Past a polynomial's degree they are 0.
        """
        return series.taylor(self.formula, z, length, step)

    def on_box(self, box: acb) -> acb:
        """Enclose the formula's continuation on a box: not finite unless it is analytic on all of it."""
        return boxes.on_box(self.formula, box)

    def far(self, side: int) -> FarForm:
        """Return the form of V(side·t) for large t."""
        if side not in self._far:
            self._far[side] = FarForm(substitute(self.formula, side * Z))
        return self._far[side]

    def starts(self, side: int) -> list[Fraction]:
        """Return those of TAIL_STARTS that, times `side`, lie in this piece, which is endless there."""
        end = self.lower if side > 0 else self.upper
        return [t for t in TAIL_STARTS if end is None or ball(t) > side * boxes.value(end)]

    def range(self, a: arb, b: arb) -> Range:
        """Bound V between two points of the closed piece, which the balls hold. Each may be infinite."""
        z = between(a, b)
        if z.lower == z.upper:
            return self._limits(a)
        known = ranges(self.formula, z, self.signs)
        result = known[self.formula]
        if self._has_one_z and z.is_finite():
            return result
        if z.is_finite() and not is_continuous(known):
            result = result.meet(self._beside(-1, a, b)).meet(self._beside(1, b, a))
        if z.is_finite():
            slope = enclose(derivative(self.formula), z, self.signs)
            result = result.meet(self._from_ends(a, b, slope))
            if slope.lower >= 0 or slope.upper <= 0:
                return result
        for side, end, t in ((1, self.upper, z), (-1, self.lower, between(-b, -a))):
            if end is None and t.lower > 0 and 8 * t.upper > 9 * t.lower:
                result = result.meet(self.far(side).enclose(self.far(side).whole, t))
        return result

    def _beside(self, side: int, close: arb, distant: arb) -> Range:
        """Bound V up to an end e, as the tail of V(e − side/t). That settles z·log z."""
        end = self.upper if side > 0 else self.lower
        if end is None or not close.overlaps(boxes.value(end)):
            return EVERYTHING
        if side not in self._near:
            try:
                self._near[side] = FarForm(substitute(self.formula, end - side * Z**-1))
            except OverflowError:
                return EVERYTHING
        near, width = self._near[side], side * (boxes.value(end) - distant)
        return near.enclose(near.whole, between(1 / width.upper(), INFINITE))

    def _from_ends(self, a: arb, b: arb, slope: Range) -> Range:
        """The lemma "Mean values from both ends"."""
        forwards = plus(self._limits(a), times(slope, between(arb(0), b - a)))
        return forwards.meet(plus(self._limits(b), times(slope, between(a - b, arb(0)))))

    def _limits(self, point: arb) -> Range:
        """Enclose the limits of V at a point of the closed piece."""
        known = ranges(self.formula, between(point, point), self.signs)
        return known[self.formula] if is_continuous(known) else EVERYTHING

    @cached_property
    def _has_one_z(self) -> bool:
        """Whether z occurs at most once, so that plain intervals give the true range."""
        return all(sum(not arg.constant for arg in part.args) <= 1 for part in self.formula.parts)


def end_ball(end: Formula | None, side: int) -> arb:
    """Return a ball about the end of a piece on that side."""
    return side * INFINITE if end is None else boxes.value(end)
