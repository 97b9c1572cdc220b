"""The integrals over the low panels, as one series in z (Lemma “moment series”).

g = γ (C² + κ²G²) + r CG − κ G² is linear in three series whose terms are powers of κ and z.
So the quadrature is done once, on the powers of κ, and a point then costs a few polynomials.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, chain, count, pairwise, repeat
from operator import add, mul, truediv
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, fmpq

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball, power, rational
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.balls.quadrature import Panel, doubling_panels
from hiprec.certified.asymptotics.finite_part import Integrals
from hiprec.certified.green.slopes import foot_slopes
from hiprec.certified.stress import plan
from hiprec.certified.stress.panels import QuadratureError, first_edge, green_bound
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.double_series import Series, columns
from hiprec.solutions.at_foot.truncation import Cut, Growth

# About the root of the number of terms in a polynomial.
_STRIDE = 24
_PRODUCTS = (Series.EVEN_SQUARES, Series.CG, Series.GG)


class _Moments(NamedTuple):
    """For each of the three products, the rule's sums of κ² (fκ²)^j times its factor in g."""

    sums: list[list[arb]]
    quadrature: QuadratureError
    bits: int


class _PowerSum:
    """factor · Σ z^e p_e(z²): the powers of z that differ by even numbers share one polynomial.

    Each polynomial is cut into pieces of _STRIDE terms, so that one product of matrices evaluates them all.
    """

    def __init__(self, parts: list[tuple[Fraction, list[arb]]], factor: fmpq) -> None:
        self._factor = factor
        self._exponents, self._ends, entries = [exponent for exponent, _ in parts], [0], []
        for _, row in parts:
            entries += row + [arb(0)] * (-len(row) % _STRIDE)
            self._ends.append(len(entries) // _STRIDE)
        self._pieces = arb_mat(self._ends[-1], _STRIDE, entries)

    def __call__(self, z: arb, low: arb_mat, high: arb) -> arb:
        """`low` is the column of z^(2j) for j < _STRIDE, and `high` is the next power."""
        pieces = (self._pieces * low).entries()
        parts = zip(self._exponents, pairwise(self._ends), strict=True)
        return sum((power(z, e) * arb_poly(pieces[a:b])(high) for e, (a, b) in parts), arb(0)) * self._factor


@dataclass(frozen=True)
class MomentSeries:
    """The integrals over 0 ≤ κ ≤ cutoff, for 0 < z ≤ reach."""

    wall: Wall
    cutoff: Fraction
    reach: Fraction
    bits: int
    phi2: _PowerSum
    phi2_zz: _PowerSum
    # For each term of V, ∫₀^z t^(α−1) phi2(t) dt / z^α.
    averages: list[_PowerSum]
    truncation: arb
    quadrature: QuadratureError

    def at(self, z: Fraction) -> Integrals:
        """Enclose the integrals at z."""
        if not 0 < z <= self.reach:
            raise ValueError(f"the series holds up to {self.reach}, not at {z}")
        with working_precision(self.bits):
            x = ball(z)
            *low, high = accumulate(repeat(x * x, _STRIDE), mul, initial=arb(1))
            point, parts = (x, arb_mat(_STRIDE, 1, low), high), self.wall.parts(x)
            V = sum(parts, arb(0))
            pushes = zip(self.wall.terms, parts, self.averages, strict=True)
            pressure = (
                -sum(
                    (part * average(*point) * rational(term.exponent) for term, part, average in pushes),
                    arb(0),
                )
                / 2
            )
            truncated = Integrals(
                widen(self.phi2(*point), self.truncation, "moment-tail"),
                widen(
                    self.phi2_zz(*point), 4 * (ball(self.cutoff**2) + V) * self.truncation, "moment-tail-zz"
                ),
                widen(pressure, V * self.truncation / 2, "moment-tail-pressure"),
            )
            return self.quadrature.added_to(truncated, V)


@lru_cache(maxsize=32)
def moment_series(wall: Wall, extent: plan.Extent, bits: int) -> MomentSeries:
    """Return the series for the panels and the z of this extent, aiming at 2^−bits."""
    cutoff, reach = extent.cutoff, extent.reach
    panels = doubling_panels(first_edge(wall.length), cutoff)
    split = max(1, plan.low_panels(wall, panels, extent, bits))
    runs = [tuple(panels[:split]), *((panel,) for panel in panels[split:])]
    reaches = [max(reach, plan.panel_reach(wall, run[-1], extent, bits)) for run in runs]
    # The longest series come first, so that their tables need not grow again and again.
    moments = [_moments(wall, *pair, bits) for pair in zip(runs[::-1], reaches[::-1], strict=True)][::-1]
    lengths = [len(part.sums[0]) for part, run in zip(moments, runs, strict=True) for _ in run]
    precision = max(part.bits for part in moments)
    with working_precision(precision):
        z = ball(reach)
        cut = plan.series_cut(wall, panels[-1], reach, bits)
        truncation = _truncation(wall, panels, lengths, z, cut)
        quadrature = QuadratureError.total(part.quadrature for part in moments)
        terms = _contract(wall, [_added([part.sums[i] for part in moments]) for i in range(3)], cut)
        q = wall.denominator
        phi2 = _PowerSum([(Fraction(first, q), row) for first, row in terms], fmpq(1))
        return MomentSeries(
            wall,
            cutoff,
            reach,
            precision,
            phi2,
            _second_derivative(terms, q),
            [_average(terms, q, step - 2 * q) for step in wall.steps],
            truncation,
            quadrature,
        )


def _added(rows: Sequence[list[arb]]) -> list[arb]:
    total: list[arb] = []
    for row in sorted(rows, key=len):
        total = [*map(add, total, row), *row[len(total) :]]
    return total


def _truncation(wall: Wall, panels: list[Panel], lengths: list[int], b: arb, cut: Cut) -> arb:
    """Return ε = Σ (x' − x) x'² (M + b + x'b²) τ. A panel loses what `cut` omits and moments it lacks."""
    with working_precision(ROUGH_BITS):
        last = Growth.of_solution(wall, ball(panels[-1].upper), b).squared()
        total, past_cut = arb(0), last.tail(cut)
        for panel, length in zip(panels, lengths, strict=True):
            top = ball(panel.upper)
            own = last._replace(kappa=(2 * top * b).upper())
            tail = past_cut + own.corner(length, 1) if length < cut.kappa else past_cut
            weight = ball(panel.upper - panel.lower) * top * top
            total += weight * (green_bound(wall, panel) + b + top * b * b) * tail
        return total


@lru_cache(maxsize=256)
def _moments(wall: Wall, panels: tuple[Panel, ...], reach: Fraction, bits: int) -> _Moments:
    nodes = [plan.moment_nodes(wall, panel, reach, bits) for panel in panels]
    length, nats, precision = plan.moments(wall, panels[-1], reach, bits)
    with working_precision(precision):
        kappas, weights = map(list, zip(*chain(*map(Panel.rule, panels, nodes)), strict=True))
        factors: list[list[arb]] = [[], [], []]
        for kappa, weight, u in zip(kappas, weights, foot_slopes(wall, kappas, nats, reach), strict=True):
            measure = weight * kappa * kappa
            gamma = measure / (kappa + u)
            for row, factor in zip(factors, (gamma, (kappa - u) * gamma, -kappa * measure), strict=True):
                row.append(factor)
        stretch = Series.CG.stretch(wall)
        sums = _power_sums(factors, [kappa * kappa * stretch for kappa in kappas], length)
        errors = (QuadratureError.of(wall, *pair, reach) for pair in zip(panels, nodes, strict=True))
        return _Moments(sums, QuadratureError.total(errors), precision)


def _power_sums(weights: list[list[arb]], points: list[arb], length: int) -> list[list[arb]]:
    """Return Σ weight · point^j for j < length and each row of weights, as one product of small matrices."""
    stride = math.isqrt(len(weights) * length) + 1
    low = [list(accumulate(repeat(point, stride), mul, initial=arb(1))) for point in points]
    strides = [powers.pop() for powers in low]
    blocks = -(-length // stride)
    high = []
    for row in weights:
        for _ in range(blocks):
            high.append(row)
            row = list(map(mul, row, strides))
    sums = (arb_mat(high) * arb_mat(low)).entries()
    return [sums[start : start + length] for start in range(0, len(sums), blocks * stride)]


def _contract(wall: Wall, sums: list[list[arb]], cut: Cut) -> list[tuple[int, list[arb]]]:
    """Return ∫κ² g as rows (e, c) that stand for Σ c[j] z^(e + 2j), with e in units of 1/wall.denominator.

    Each product Y of Lemma “moment series” is z^s Σ c_Y[e][j] (κz)^(2j) z^e, and `sums` holds its moments
    M_Y[j] = Σ weight · κ^(2j+2) · (γ, r or −κ) over the nodes. So the rule's sum of κ²g is

        Σ_Y Σ_e Σ_j c_Y[e][j] M_Y[j] z^(s + e + 2j).

    Columns whose s + e differ by an even number are added into one row, which starts at the least of them.
    """
    period, derivatives = 2 * wall.denominator, wall.denominator == 1
    rows: dict[int, tuple[int, list[arb]]] = {}
    for series, moments in zip(_PRODUCTS, sums, strict=True):
        own = cut._replace(kappa=min(cut.kappa, len(moments)))
        for e, column in columns(wall, series, own, derivatives=derivatives):
            exponent = e + series.start * wall.denominator
            first, row = rows.setdefault(exponent % period, (exponent, []))
            if exponent < first:
                row[:0] = [arb(0)] * ((first - exponent) // period)
                first, _ = rows[exponent % period] = exponent, row
            begin = (exponent - first) // period
            end = begin + len(column)
            row.extend([arb(0)] * (end - len(row)))
            row[begin:end] = map(add, row[begin:end], map(mul, column, moments))
    return [(first, _over_factorials(first, row) if derivatives else row) for first, row in rows.values()]


def _over_factorials(first: int, row: list[arb]) -> list[arb]:
    """Turn the derivatives of the orders first, first + 2, … into Taylor coefficients."""
    factors = map(mul, count(first + 1, 2), count(first + 2, 2))
    return list(map(truediv, row, accumulate(factors, mul, initial=arb.fac_ui(first))))


def _second_derivative(terms: list[tuple[int, list[arb]]], q: int) -> _PowerSum:
    """Take c z^E to c E(E − 1) z^(E − 2), where E = n/q."""
    return _PowerSum(
        [
            (Fraction(first, q) - 2, [c * (n * (n - q)) for c, n in zip(row, count(first, 2 * q))])
            for first, row in terms
        ],
        fmpq(1, q * q),
    )


def _average(terms: list[tuple[int, list[arb]]], q: int, alpha: int) -> _PowerSum:
    """Take c z^E to c z^E/(E + α), which is ∫₀^z t^(α−1) c t^E dt over z^α. `alpha` is qα."""
    return _PowerSum(
        [(Fraction(first, q), list(map(truediv, row, count(first + alpha, 2 * q)))) for first, row in terms],
        fmpq(q),
    )
