"""g at many z from its jet at one, by the Taylor series of g''' = 4Qg' + 2V'g (Lemma “series in z”)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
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
        self._discs: list[tuple[Patch, arb]] = []
        with working_precision(ROUGH_BITS):
            offset = ball(abs(self.anchor - span.middle))
            for patch in patches(line, span):
                # The radius of a disc about the anchor that lies in the patch, in steps.
                if (ratio := (patch.height(patch.stretch) - offset) / ball(self._step)) > plan.LEAST_DISC:
                    self._discs.append((patch, ratio))

    def lost_nats(self, kappa: Fraction) -> float:
        """Guess how much of the jet's accuracy is lost on the way. It is infinite if there is no way."""
        with working_precision(ROUGH_BITS):
            if not any(self._affordable(kappa)):
                return float("inf")
            return float(2 * self._rate(patches(self._line, self._span)[0], kappa))

    def values(self, kappa: Fraction, jet: Sequence[arb], nats: float) -> list[list[arb]]:
        """Enclose g, g' and g'' at the points, from those at the anchor. It aims at an error e^−nats · g."""
        g, g_z, g_zz = jet
        with working_precision(ROUGH_BITS):
            cuts = (self._truncation(rate, ratio, jet, nats) for rate, ratio in self._affordable(kappa))
            length, tail = min(cuts, key=lambda found: found[0])
        with working_precision(bits_of(nats + self.lost_nats(kappa) + 20)):
            step = ball(self._step)
            q = _potential_series(self._line, self._span, self.anchor, self._step, length, ctx.prec)
            q = [q[0] + ball((kappa * self._step) ** 2), *q[1:]]
            weighted, terms = [2 * j * c for j, c in enumerate(q)], [g, g_z * step, g_zz * step**2 / 2]
            for n in range(length - 3):
                before = terms[n + 1 :: -1] if n + 1 < len(q) else terms[n + 1 : n + 1 - len(q) : -1]
                total = (4 * n + 4) * sum(map(mul, q, before)) - sum(map(mul, weighted, before))
                terms.append(arb(total) / ((n + 1) * (n + 2) * (n + 3)))
            allowance = g * arb(-nats).exp() * (step**2).min(arb(1))
            terms, error = _shortened(terms, widen(arb(0), tail, "fit-along-z"), allowance)
            series, rows = arb_poly(terms), []
            for order in range(3):
                scaled = (series + error) * (1 / step**order)
                rows.append(scaled.coeffs() + [arb(0)] * (len(terms) - scaled.length()))
                series = series.derivative()
            return (arb_mat(rows) * self._powers(len(terms))).tolist()

    def _powers(self, length: int) -> arb_mat:
        if (length, ctx.prec) not in self._tables:
            points = list(map(ball, self._points))
            rows = [[arb(1)] * len(points)]
            while len(rows) < length:
                rows.append(list(map(mul, rows[-1], points)))
            self._tables[length, ctx.prec] = arb_mat(rows)
        return self._tables[length, ctx.prec]

    def _affordable(self, kappa: Fraction) -> Iterator[tuple[arb, arb]]:
        """Yield the rate and the radius of each disc on which g's bound costs a fair number of terms."""
        for patch, ratio in self._discs:
            rate, place = self._rate(patch, kappa), (self._line, self._span, self.anchor, self._step)
            known = _potential_series(*place, plan.SHORT_SERIES, ROUGH_BITS)
            if plan.is_affordable(float(2 * rate * ratio / ratio.log()), len(known)):
                yield rate, ratio

    def _rate(self, patch: Patch, kappa: Fraction) -> arb:
        """The lemma's ω, times the step."""
        return ((ball(kappa) ** 2 + abs(patch.level) + patch.spread) * ball(self._step) ** 2 + 1).sqrt()

    def _truncation(self, rate: arb, ratio: arb, jet: Sequence[arb], nats: float) -> tuple[int, arb]:
        """Return a length, and a bound on the terms left out and on their first two derivatives."""
        g, g_z, _ = jet
        slope = (1 + abs(g_z)) / (2 * g) * ball(self._step)
        size = g * (1 + (slope / rate) ** 2) * (2 * rate * ratio).exp()
        length = max(3, plan.series_length(nats + rough_log(size / g), rough_log(ratio)))
        fall = (1 + arb(1) / length) ** 2 / ratio
        return length, magnitude(size * length**2 / (ratio**length * (1 - fall))) if fall < 1 else INFINITE


def _shortened(terms: list[arb], error: arb, allowance: arb) -> tuple[list[arb], arb]:
    """The bound of the tail asks for far more terms than matter. Drop the last, a block at a time."""
    with working_precision(ROUGH_BITS):
        dropped, block = arb(0), plan.SHORT_SERIES
        while len(terms) > block:
            more = dropped + len(terms) ** 2 * sum(map(abs, terms[-block:]))
            if not more < allowance:
                break
            terms, dropped = terms[:-block], more
        return terms, widen(error, dropped, "fit-along-z-terms")


@lru_cache(maxsize=64)
def _potential_series(
    line: Line, span: Span, z: Fraction, step: Fraction, length: int, bits: int
) -> list[arb]:
    """The Taylor coefficients in x of step² V(z + step·x), without the zeros at the end."""
    piece = line.piece(*span)
    assert piece is not None
    with working_precision(bits + plan.position_bits(span)):
        return (piece.taylor(ball(z), length, ball(step)) * ball(step**2)).coeffs() or [arb(0)]
