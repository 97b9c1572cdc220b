"""g at complex z, for real κ (docs/proofs/fits.md)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise

from flint import acb, arb

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.fits import plan
from hiprec.fits.bounds.real_axis import highest, lowest, positive_part
from hiprec.fits.piecewise import Span
from hiprec.potentials.line import Line, Piece


@dataclass(frozen=True)
class Patch:
    """Says that the span's formula for V is analytic, with |V − level| ≤ spread, about an ellipse.

    That holds on the rectangle that just holds the ellipse of this `stretch`. `level` is exact.
    """

    line: Line
    span: Span
    stretch: Fraction
    level: arb
    spread: arb

    def stretched(self, stretch: Fraction) -> Span:
        """Return the real part of the ellipse of this stretch."""
        reach = stretch * self.span.radius
        return Span(self.span.middle - reach, self.span.middle + reach)

    def height(self, stretch: Fraction) -> arb:
        """Return the minor semi-axis of the ellipse of this stretch."""
        return ball(stretch**2 - 1).sqrt() * ball(self.span.radius)

    @cached_property
    def unbroken(self) -> Span:
        """The real part of the rectangle, up to the breaks on each side of the span."""
        breaks, whole = self.line.breaks(plan.BREAK_BITS), self.stretched(self.stretch)
        return Span(
            max([whole.lower, *(z for z in breaks if z <= self.span.lower)]),
            min([whole.upper, *(z for z in breaks if z >= self.span.upper)]),
        )


@lru_cache(maxsize=1024)
def patches(line: Line, span: Span) -> tuple[Patch, ...]:
    """Return the patches about a span that can be proved, of those that the plan suggests."""
    piece, breaks = line.piece(*span), line.breaks(plan.BREAK_BITS)
    # An irrational break is only known to lie between two of `breaks`, so `unbroken` would be false there.
    if piece is None or any(
        a < span.upper and span.lower < b and line.piece(a, b) is None for a, b in pairwise(breaks)
    ):
        return ()
    found = []
    with working_precision(ROUGH_BITS + plan.position_bits(span)):
        level = piece.taylor(ball(span.middle), 1)[0].mid()
        # Short enough to stay exact in the bounds, so that it can cancel.
        with working_precision(ROUGH_BITS // 2):
            level = (+level).mid()
        for stretch in plan.stretches(span, breaks):
            reach = ball(stretch * span.radius)
            height = ball(stretch**2 - 1).sqrt() * ball(span.radius)
            spread = spread_on(piece, level, ball(span.middle), reach, height)
            if not spread.is_finite():
                break
            if stretch > 1:
                found.append(Patch(line, span, stretch, level, spread))
    return tuple(found)


def spread_on(piece: Piece, level: arb, centre: arb, reach: arb, height: arb) -> arb:
    """Bound |V − level| on a rectangle about the real axis. V is real, so the upper half is enough."""
    columns, worst = max(1, plan.COLUMNS), arb(0)
    pending = [
        (centre + reach * (2 * k + 1 - columns) / columns, height / 2, reach / columns, height / 2, 0)
        for k in range(columns)
    ]
    while pending:
        x, y, dx, dy, depth = pending.pop()
        value = piece.on_box(acb(x + dx * arb(0, 1), y + dy * arb(0, 1)))
        if value.is_finite():
            worst = worst.max((value - level).abs_upper())
        elif depth == plan.BOX_SPLITS:
            return INFINITE
        else:
            dx, dy = dx / 2, dy / 2
            pending += [(x + i * dx, y + j * dy, dx, dy, depth + 1) for i in (-1, 1) for j in (1, -1)]
    return magnitude(widen(arb(0), worst, "fit-spread"))


def growth(patch: Patch, stretch: Fraction, least: arb, largest: arb) -> tuple[Span, tuple[arb, arb, arb]]:
    """Lemma “off the real axis”, on the ellipse of this stretch and for least ≤ κ ≤ largest.

    Return a real span, and the factors by which |g|, |g'| and |g''| may exceed the largest g on it.
    """
    whole = patch.stretched(stretch)
    real = Span(max(whole.lower, patch.unbroken.lower), min(whole.upper, patch.unbroken.upper))
    overshoot = ball(max(real.lower - whole.lower, whole.upper - real.upper))
    window = abs(plan.window(patch.level, patch.spread, patch.span))
    rate = ball(window**-2)
    slowest, fastest = (least * least + rate).sqrt(), (largest * largest + rate).sqrt()
    mismatch = patch.spread + abs(patch.level - rate)
    exponent = (patch.height(stretch) + overshoot) * mismatch / slowest + 2 * fastest * overshoot
    factor = (3 + 2 * highest(patch.line, real, window) / slowest**2) * exponent.exp()
    factor = magnitude(widen(arb(0), factor, "fit-growth"))
    return real, (factor, factor * fastest, factor * 2 * (fastest**2 + mismatch))


@dataclass(frozen=True)
class Diamond:
    """The setting of Lemma “reflection at complex z”: three nested ellipses, a margin apart.

    The innermost, `inner`, is the one for interpolation. g is bounded on the second, from the ends of the
    third. The margin is also what is left of the patch.
    """

    patch: Patch
    inner: Fraction

    @property
    def outer(self) -> Fraction:
        """The stretch of the ellipse on which g is bounded."""
        return self.inner + (self.patch.stretch - self.inner) / 3

    @property
    def margin(self) -> arb:
        """The distance that is kept for each of Cauchy's estimates, and for the slopes to forget."""
        return ball((self.outer - self.inner) * self.patch.span.radius)

    @property
    def cosine(self) -> arb:
        """The cosine of the steepest path from an end of the third ellipse to the second."""
        tangent = (2 * self.outer - self.inner) ** 2 - self.outer**2
        return ball(tangent / (tangent + self.outer**2 - 1)).sqrt()

    @property
    def least_square(self) -> arb:
        """The least k² = κ² + level that the lemma allows, exactly. It is infinite if there is none."""
        patch = self.patch
        if patch.unbroken != patch.stretched(patch.stretch):
            return INFINITE
        above_floor = patch.level + positive_part(-lowest(patch.line))
        return max(
            map(magnitude, (2 * patch.spread / self.cosine, self.margin**-2, patch.level, above_floor))
        )

    def defect(self, square: arb) -> arb:
        """Return ξ: |2kg − 1 + (V − level)/2k²| ≤ ξ (k₀/k)³ for k ≥ k₀, if k₀² = square ≥ least_square."""
        sigma, decay = self.patch.spread / (square * self.cosine), square.sqrt() * self.margin
        drift = 3 * (1 + sigma) / (5 * decay**3) + 3 * sigma**2 / 4 + sigma / (8 * decay)
        return 2 * drift + 6 * (7 / (50 * decay**2) + sigma) ** 2


def diamonds(line: Line, span: Span) -> list[Diamond]:
    """Return the diamonds about a span."""
    found = (Diamond(patch, inner) for patch in patches(line, span) for inner in plan.inner(patch.stretch))
    return [diamond for diamond in found if 1 < diamond.inner < diamond.patch.stretch]
