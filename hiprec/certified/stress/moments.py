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
from itertools import accumulate, count, repeat, zip_longest
from operator import add, mul
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball, power, rational
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, working_precision
from hiprec.balls.quadrature import Panel, doubling_panels
from hiprec.certified.asymptotics.finite_part import Integrals
from hiprec.certified.green.slopes import foot_slopes
from hiprec.certified.stress.panels import (
    QuadratureError,
    first_edge,
    green_bound,
    node_count,
    panel_nats,
)
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.double_series import Series, columns, width
from hiprec.solutions.at_foot.truncation import Cut, Growth
from hiprec.solutions.plan import position

# Past this, a series costs so much that it pays to fit it closely to z, and to share it less.
_COSTLY_NATS = 120
_PRODUCTS = (Series.EVEN_SQUARES, Series.CG, Series.GG)


class _Moments(NamedTuple):
    """For each of the three products, the rule's sums of κ² (fκ²)^j times its factor in g."""

    sums: list[list[arb]]
    quadrature: QuadratureError
    bits: int


class _PowerSum(NamedTuple):
    """Σ z^e p_e(z²): the powers of z that differ by even numbers share one polynomial."""

    parts: list[tuple[Fraction, arb_poly]]

    def __call__(self, z: arb) -> arb:
        square = z * z
        return sum((power(z, exponent) * part(square) for exponent, part in self.parts), arb(0))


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
            parts = self.wall.parts(x)
            V = sum(parts, arb(0))
            pushes = zip(self.wall.terms, parts, self.averages, strict=True)
            pressure = (
                -sum((part * average(x) * rational(term.exponent) for term, part, average in pushes), arb(0))
                / 2
            )
            truncated = Integrals(
                widen(self.phi2(x), self.truncation, "moment-tail"),
                widen(self.phi2_zz(x), 4 * (ball(self.cutoff**2) + V) * self.truncation, "moment-tail-zz"),
                widen(pressure, V * self.truncation / 2, "moment-tail-pressure"),
            )
            return self.quadrature.added_to(truncated, V)


def moment_series(wall: Wall, z: Fraction, cutoff: Fraction, bits: int) -> MomentSeries | None:
    """Return the series over as much of [0, cutoff] as it is worth its cost at this z, if any."""
    nats = bits * LN2
    limit = _reach(wall, Fraction(0), z, nats)
    while limit is not None and cutoff >= first_edge(wall.length):
        reach = _reach(wall, cutoff, z, nats)
        if reach is not None and _is_affordable(wall, cutoff, min(reach, limit), bits):
            return _series(wall, cutoff, min(reach, limit), limit, bits)
        cutoff /= 2
    return None


def _reach(wall: Wall, kappa: Fraction, z: Fraction, nats: float) -> Fraction | None:
    """Round z up to where the action has one of a few values, so that many z share one series."""
    return next((reach for reach in _ladder(wall, kappa, nats) if reach >= z), None)


@lru_cache(maxsize=1024)
def _ladder(wall: Wall, kappa: Fraction, nats: float) -> list[Fraction]:
    unit = max(nats, 50)
    if kappa:
        # A steep wall needs large κ already close to the foot, where V is small and the series is cheap.
        shares = (0.075, 0.3, 0.6, 0.85, 1.2, 1.7) if nats > _COSTLY_NATS else (1.2, 2)
        actions = [share * unit for share in shares]
        highest, ratio = 2.6 * unit + 5 * float(wall.steepest), 1.3
    else:
        actions, highest, ratio = [4.5], 0.6 * unit, 1.6
    while actions[-1] < highest:
        actions.append(ratio * actions[-1])
    with working_precision(ROUGH_BITS):
        return [position(wall, ball(kappa), Fraction(0), action) for action in actions]


@lru_cache(maxsize=1024)
def _is_affordable(wall: Wall, cutoff: Fraction, reach: Fraction, bits: int) -> bool:
    """Compare the size of the series with the work of solving at each node."""
    nats = bits * LN2
    with working_precision(ROUGH_BITS):
        end = position(wall, ball(cutoff / 2), reach, nats / 2)
        products = Growth.of_solution(wall, ball(cutoff), ball(reach)).squared().choose(-nats)
        bracket = Growth.of_solution(wall, ball(cutoff), ball(end)).choose(-nats)
    # A sum of powers makes the series wider, and the work at each node longer too.
    size = products.kappa * width(wall, products.wall) / (1 if len(wall.terms) == 1 else 4)
    return max(size, bracket.size) <= 12 * max(nats, 50) ** 2


@lru_cache(maxsize=32)
def _series(wall: Wall, cutoff: Fraction, reach: Fraction, limit: Fraction, bits: int) -> MomentSeries:
    nats = bits * LN2
    panels = doubling_panels(first_edge(wall.length), cutoff)
    moments = [
        _moments(wall, panel, min(_reach(wall, panel.upper, reach, nats) or reach, limit), bits)
        for panel in panels
    ]
    precision = max(part.bits for part in moments)
    with working_precision(precision):
        z = ball(reach)
        growths = [Growth.of_solution(wall, ball(panel.upper), z).squared() for panel in panels]
        cut = growths[-1].choose_tapered(_log_error(wall, panels[-1], reach, nats))
        truncation = sum(
            (
                _total_weight(wall, panel, z) * growth.tail(cut._replace(kappa=len(part.sums[0])))
                for panel, growth, part in zip(panels, growths, moments, strict=True)
            ),
            arb(0),
        )
        quadrature = QuadratureError(
            *(sum(errors, arb(0)) for errors in zip(*(part.quadrature for part in moments), strict=True))
        )
        terms = _contract(wall, [_added([part.sums[i] for part in moments]) for i in range(3)], cut)
        q = wall.denominator
        phi2 = _PowerSum([(Fraction(first, q), arb_poly(row)) for first, row in terms])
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
    return [sum(column, arb(0)) for column in zip_longest(*rows, fillvalue=arb(0))]


def _total_weight(wall: Wall, panel: Panel, z: arb) -> arb:
    """Bound the rule's sum of κ² (γ + |r| z + κ z²)."""
    top = ball(panel.upper)
    return ball(panel.upper - panel.lower) * top * top * (green_bound(wall, panel) + z + top * z * z)


def _log_error(wall: Wall, panel: Panel, reach: Fraction, nats: float) -> float:
    return -panel_nats(panel, wall.length, nats) - 2 * math.log(2 + panel.upper * reach) - 4


@lru_cache(maxsize=256)
def _moments(wall: Wall, panel: Panel, reach: Fraction, bits: int) -> _Moments:
    nats = panel_nats(panel, wall.length, bits * LN2)
    with working_precision(ROUGH_BITS):
        growth = Growth.of_solution(wall, ball(panel.upper), ball(reach)).squared()
    length = growth.choose(_log_error(wall, panel, reach, bits * LN2)).kappa
    nodes = node_count(panel, nats)
    precision = bits_of(nats + growth.total + 8)
    with working_precision(precision):
        kappas, weights = map(list, zip(*panel.rule(nodes), strict=True))
        factors: list[list[arb]] = [[], [], []]
        for kappa, weight, u in zip(kappas, weights, foot_slopes(wall, kappas, nats + 4, reach), strict=True):
            measure = weight * kappa * kappa
            gamma = measure / (kappa + u)
            for row, factor in zip(factors, (gamma, (kappa - u) * gamma, -kappa * measure), strict=True):
                row.append(factor)
        stretch = Series.CG.stretch(wall)
        sums = _power_sums(factors, [kappa * kappa * stretch for kappa in kappas], length)
        return _Moments(sums, QuadratureError.of(wall, panel, nodes), precision)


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
    """Return ∫κ² g as rows (e, c) that stand for Σ c[j] z^(e + 2j), with e in units of 1/wall.denominator."""
    period = 2 * wall.denominator
    rows: dict[int, tuple[int, list[arb]]] = {}
    for series, moments in zip(_PRODUCTS, sums, strict=True):
        for e, column in columns(wall, series, cut._replace(kappa=len(moments))):
            exponent = e + series.start * wall.denominator
            first, row = rows.setdefault(exponent % period, (exponent, []))
            if exponent < first:
                row[:0] = [arb(0)] * ((first - exponent) // period)
                first, _ = rows[exponent % period] = exponent, row
            begin = (exponent - first) // period
            end = begin + len(column)
            row.extend([arb(0)] * (end - len(row)))
            row[begin:end] = map(add, row[begin:end], map(mul, column, moments))
    return list(rows.values())


def _second_derivative(terms: list[tuple[int, list[arb]]], q: int) -> _PowerSum:
    return _PowerSum(
        [
            (
                Fraction(first, q) - 2,
                arb_poly([c * (n * (n - q)) for c, n in zip(row, count(first, 2 * q))])
                * ball(Fraction(1, q * q)),
            )
            for first, row in terms
        ]
    )


def _average(terms: list[tuple[int, list[arb]]], q: int, alpha: int) -> _PowerSum:
    return _PowerSum(
        [
            (Fraction(first, q), arb_poly([c / n for c, n in zip(row, count(first + alpha, 2 * q))]) * arb(q))
            for first, row in terms
        ]
    )
