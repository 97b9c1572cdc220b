"""What rounding adds to the error of an approximation: to its stored decimals, and then to float64.

The lemmas are those of docs/proofs/endpoints.md.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball, power
from hiprec.paper.endpoints.plan import MAX_POLE_HALVINGS
from hiprec.paper.endpoints.spline import Piece
from hiprec.paper.endpoints.target import Target
from hiprec.paper.perturbation.formula import Perturbation

# Of float64: the relative error u of a rounding, the spacing η of subnormals, and a size far from overflow.
_U, _ETA, _LARGEST = arb((1, -53)), arb((1, -1074)), arb((1, 1000))
# No term of the perturbative formula meets more roundings, once its five series are summed.
_FORMULA_ROUNDINGS = 12

Stored = Mapping[str, Sequence[Decimal]]


def sum_rounding(coefficients: Sequence[arb], x: arb) -> arb:
    """Lemma “float64 sum”: bound the rounding of Σ c_n t^n in float64, for 0 ≤ t ≤ x."""
    N = len(coefficients) - 1
    sizes = [magnitude(c) for c in coefficients]
    W = arb_poly([1 + size for size in sizes])(x.max(1))
    if not W < _LARGEST:
        return INFINITE
    relative = arb_poly([_gamma(2 * n + N + 3) * size for n, size in enumerate(sizes)])(x)
    error = widen(arb(0), relative, "float-sum")
    return magnitude(widen(error, 2 * (3 * N + 3) * _ETA * W, "float-sum-underflow"))


def spline_rounding(piece: Piece) -> arb:
    """Bound the rounding of one piece in float64."""
    if not ball(piece.upper) ** len(piece.coefficients) < _LARGEST:
        return INFINITE
    return sum_rounding([arb(0), *_balls(piece.coefficients)], ball(1 / piece.lower))


def series_rounding(
    target: Target, series: Perturbation, stored: Stored, kappa: Fraction, *, in_float64: bool = False
) -> arb:
    """Lemma “stored series”: bound how far the perturbative formula moves on [0, κ] if it uses `stored`."""
    s, sizes, slips = ball(kappa**2), [], []
    for name, exact in series.kept._asdict().items():
        decimals = _balls(stored[name])
        slip = _majorant(exact - arb_poly(decimals), s)
        sizes.append(_majorant(exact, s))
        slips.append(slip + sum_rounding(decimals, s) if in_float64 else slip)
    d, slip_m = _least_gap(series.m, Fraction(0), kappa, MAX_POLE_HALVINGS), slips[-1]
    if not d > slip_m:
        return INFINITE
    Q = s + series.V
    before = [Q, *sizes[:-1], 1 / d]
    after = [Q, *(size + slip for size, slip in zip(sizes[:-1], slips, strict=False)), 1 / (d - slip_m)]
    error = widen(arb(0), _phi(target, *after) - _phi(target, *before), "stored-series")
    if in_float64:
        W = _phi(target, *(1 + size for size in after))
        rounded = _gamma(_FORMULA_ROUNDINGS) * _phi(target, *after) + 4 * _FORMULA_ROUNDINGS * _ETA * W
        error = widen(error, rounded if W < _LARGEST else INFINITE, "float-formula")
    return magnitude(error)


def wkb_in_range(target: Target, rows: Iterable[tuple[str, str, str]], kappa: Fraction) -> bool:
    """Whether each factor of the terms a z^e Q^n of the WKB sum is far inside float64's range at this κ."""
    z = ball(max(target.z, Fraction(0)))
    Q = ball(kappa**2) + target.wall.potential(z)
    for row in rows:
        a, e, n = map(Fraction, row)
        factors = [abs(ball(a)), power(Q, n), power(Q, -n), power(z, e) if z > 0 else arb(1)]
        if not all(factor < _LARGEST for factor in factors):
            return False
    return True


def _phi(target: Target, Q: arb, F: arb, F_z: arb, G: arb, G_z: arb, gamma: arb) -> arb:
    """Φ, the perturbative formula as a polynomial with positive coefficients."""
    g = F * (G + gamma * F)
    return 2 * (Q * g + F_z * (G_z + gamma * F_z)) if target.derivative else g


def _gamma(k: int) -> arb:
    """Higham's γ_k, which bounds the relative error of k roundings."""
    return k * _U / (1 - k * _U)


def _balls(decimals: Iterable[Decimal]) -> list[arb]:
    return [arb(f"{c:e}") for c in decimals]


def _majorant(series: arb_poly, s: arb) -> arb:
    return magnitude(arb_poly([magnitude(c) for c in series.coeffs()])(s))


def _least_gap(m: arb_poly, lower: Fraction, upper: Fraction, halvings: int) -> arb:
    """Bound |κ − m(κ²)| from below on an interval."""
    kappa, middle = ball(lower).union(ball(upper)), (lower + upper) / 2
    gap = (kappa - m(kappa * kappa)).abs_lower()
    if 4 * gap > abs(m[0]) or not halvings:
        return gap
    return min(_least_gap(m, *half, halvings - 1) for half in ((lower, middle), (middle, upper)))
