"""g at many z from its jet at one, by the Taylor series of g''' = 4Qg' + 2V'g (Lemma “series in z”)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from operator import mul

from flint import arb, arb_mat, arb_poly, ctx

from hiprec.balls.bounds import INFINITE, magnitude, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, bits_of, working_precision
from hiprec.fits import plan
from hiprec.fits.bounds.complex_z import Patch, patches
from hiprec.fits.piecewise import Span
from hiprec.potentials.line import Line


class AlongZ:
    """The way from the anchor of a span to some points of it."""

    def __init__(self, line: Line, span: Span, points: Sequence[Fraction]) -> None:
        self.anchor = span.anchor
        self._line, self._span = line, span
        self._step = max(self.anchor - span.lower, span.upper - self.anchor)
        self._points = [(z - self.anchor) / self._step for z in points]
        self._tables: dict[tuple[int, int], arb_mat] = {}

    def lost_nats(self, kappa: Fraction) -> float:
        """Guess how much of the jet's accuracy is lost on the way. It is infinite if there is no way."""
        with working_precision(ROUGH_BITS):
            found = patches(self._line, self._span)
            if not any(self._serves(patch, kappa) for patch in found):
                return float("inf")
            return float(2 * self._rate(found[0], kappa) * ball(self._step))

    def values(self, kappa: Fraction, jet: Sequence[arb], nats: float) -> list[list[arb]]:
        """Enclose g, g' and g'' at the points, from those at the anchor. It aims at an error e^−nats · g."""
        g, g_z, g_zz = jet
        with working_precision(ROUGH_BITS):
            length, tail = min(
                (self._truncation(patch, kappa, jet, nats) for patch in patches(self._line, self._span)),
                key=lambda found: found[0],
            )
        with working_precision(bits_of(nats + self.lost_nats(kappa) + 20)):
            step = ball(self._step)
            q = _potential_series(self._line, self._span, self.anchor, self._step, length, ctx.prec)
            q = [q[0] + ball((kappa * self._step) ** 2), *q[1:]]
            weighted, terms = [2 * j * c for j, c in enumerate(q)], [g, g_z * step, g_zz * step**2 / 2]
            for n in range(length - 3):
                before = terms[n + 1 :: -1] if n + 1 < len(q) else terms[n + 1 : n + 1 - len(q) : -1]
                total = (4 * n + 4) * sum(map(mul, q, before)) - sum(map(mul, weighted, before))
                terms.append(arb(total) / ((n + 1) * (n + 2) * (n + 3)))
            series, rows = arb_poly(terms), []
            for order in range(3):
                scaled = (series + widen(arb(0), tail, "fit-along-z")) * (1 / step**order)
                rows.append(scaled.coeffs() + [arb(0)] * (length - scaled.length()))
                series = series.derivative()
            return (arb_mat(rows) * self._powers(length)).tolist()

    def _powers(self, length: int) -> arb_mat:
        if (length, ctx.prec) not in self._tables:
            points = list(map(ball, self._points))
            rows = [[arb(1)] * len(points)]
            while len(rows) < length:
                rows.append(list(map(mul, rows[-1], points)))
            self._tables[length, ctx.prec] = arb_mat(rows)
        return self._tables[length, ctx.prec]

    def _serves(self, patch: Patch, kappa: Fraction) -> bool:
        """Whether the disc is wide enough, and g's bound on it costs no more than a fair number of terms."""
        ratio = self._ratio(patch)
        growth = 2 * self._rate(patch, kappa) * ratio * ball(self._step)
        return bool(ratio > plan.LEAST_DISC and growth < plan.MOST_SPARE_TERMS * ratio.log())

    def _ratio(self, patch: Patch) -> arb:
        """The radius of a disc about the anchor that lies in the patch, in steps."""
        return (patch.height(patch.stretch) - ball(abs(self.anchor - self._span.middle))) / ball(self._step)

    def _rate(self, patch: Patch, kappa: Fraction) -> arb:
        return (ball(kappa**2 + self._step**-2) + abs(patch.level) + patch.spread).sqrt()

    def _truncation(self, patch: Patch, kappa: Fraction, jet: Sequence[arb], nats: float) -> tuple[int, arb]:
        """Return a length, and a bound on the terms left out and on their first two derivatives."""
        ratio, omega = self._ratio(patch), self._rate(patch, kappa)
        if not self._serves(patch, kappa):
            return 1 << 60, INFINITE
        g, g_z, _ = jet
        slope = (1 + abs(g_z)) / (2 * g)
        size = g * (1 + (slope / omega) ** 2) * (2 * omega * ratio * ball(self._step)).exp()
        length = plan.series_length(nats + rough_log(size / g), rough_log(ratio))
        fall = (1 + arb(1) / length) ** 2 / ratio
        return length, magnitude(size * length**2 / (ratio**length * (1 - fall))) if fall < 1 else INFINITE


@lru_cache(maxsize=64)
def _potential_series(
    line: Line, span: Span, z: Fraction, step: Fraction, length: int, bits: int
) -> list[arb]:
    """The Taylor coefficients in x of step² V(z + step·x), without the zeros at the end."""
    piece = line.piece(*span)
    assert piece is not None
    with working_precision(bits + plan.position_bits(span)):
        return (piece.taylor(ball(z), length, ball(step)) * ball(step**2)).coeffs() or [arb(0)]
