"""The terms of the paper's two expansions: F_n and G_n, and Fröman's q_n."""

from __future__ import annotations

import heapq
from collections import defaultdict
from fractions import Fraction
from typing import TypeAlias

from hiprec import limits
from hiprec.balls.exact import Number
from hiprec.crosscheck.estimates import Estimate, OutOfReachError, Real, mp, precision, real, settle
from hiprec.crosscheck.potential import Potential, first_where
from hiprec.potentials.walls import Wall, require_wall

Series: TypeAlias = list[Real]
Terms: TypeAlias = dict[tuple[int, str], Real]  # by order and name

MAX_TERMS = 300_000
_MOST_DIGITS = 600


def coefficients(wall: Wall, z: Number, order: int, *, digits: int = 15) -> list[dict[str, Estimate]]:
    """Estimate the coefficients of κ^{2n} in F, F_z, G and G_z, for n from 0 to `order`."""
    require_wall(wall)
    z, length = limits.Z(z), limits.ORDER(order) + 1
    return _by_order(settle(lambda goal: _perturbation(wall, z, length, goal), digits, _MOST_DIGITS))


def wkb(wall: Wall, kappa: Number, z: Number, terms: int, *, digits: int = 15) -> list[dict[str, Estimate]]:
    """Estimate q for n = 0, 2, 4 and so on: `terms` of them."""
    require_wall(wall)
    kappa, z, terms = limits.KAPPA(kappa), limits.Z(z), limits.WKB_TERMS(terms)
    if z == 0 or (z < 0 and kappa == 0):
        raise OutOfReachError("q_n needs V to be smooth and κ² + V to be positive")
    return _by_order(settle(lambda goal: _froman(wall, kappa, z, terms, goal), digits, _MOST_DIGITS))


def _perturbation(wall: Wall, exact_z: Fraction, length: int, goal: int) -> Terms:
    """F = C + mG, where m = −C/G at a point so deep that F has died out."""
    V = Potential(wall)
    depth = V.action(real(max(exact_z, 0)))
    with precision(goal + 10 + float(depth) + length // 8):
        V, z = Potential(wall), real(exact_z)
        far = first_where(lambda t: V.action(t) > depth + 1.2 * goal + 10, V.length)
        m = _quotient([-c for c in _solutions(V, far, 0, length)[0]], _solutions(V, far, 1, length)[0])
        (C, C_z), (G, G_z) = _solutions(V, z, 0, length), _solutions(V, z, 1, length)
        F = [c + term for c, term in zip(C, _product(m, G), strict=True)] if z else C
        F_z = [c + term for c, term in zip(C_z, _product(m, G_z), strict=True)]
        columns = {"F": F, "F_z": F_z, "G": G, "G_z": G_z}
        return {(n, name): column[n] for n in range(length) for name, column in columns.items()}


def _solutions(V: Potential, z: Real, power: int, length: int) -> tuple[Series, Series]:
    """Return y_n and y_n' at z, where y_n'' = V y_n + y_{n−1} and y_0 starts as z^power."""
    if not z:
        one, zero = [mp.one] + [0] * (length - 1), [0] * length
        return (zero, one) if power else (one, zero)
    unit, values, slopes, count = V.unit, [], [], 0
    factors = list(zip(V.shifts, (z * z * part for part in V.parts(z)), strict=True)) if z > 0 else []
    sources: dict[int, Real] = {power * unit: 0}
    for _ in range(length):
        queue, terms, largest = sorted(sources), {}, mp.zero
        while queue:
            e = heapq.heappop(queue)
            terms[e] = sources[e] * unit**2 / (e * (e - unit)) if e > unit else z**power
            if e:  # The constant term adds nothing to the slope, so it must not hide the next one.
                largest = max(largest, abs(terms[e]))
            if abs(terms[e]) > largest * mp.eps:
                for shift, factor in factors:
                    if e + shift not in sources:
                        heapq.heappush(queue, e + shift)
                    sources[e + shift] = sources.get(e + shift, 0) + terms[e] * factor
            if (count := count + 1) > MAX_TERMS:
                raise OutOfReachError(f"the series would take more than {MAX_TERMS} terms")
        values.append(mp.fsum(terms.values()))
        slopes.append(mp.fdot(terms.items()) / (unit * z))
        sources = {e + 2 * unit: z * z * term for e, term in terms.items() if abs(term) > largest * mp.eps}
    return values, slopes


def _froman(wall: Wall, kappa: Fraction, z: Fraction, terms: int, goal: int) -> Terms:
    """Solve 4Qg² = 1 + 2gg'' − g'² order by order, in Taylor series about z. Then Σ q = 1/(2 Σ g)."""
    if z < 0:
        return {(j, "q"): 0 if j else real(kappa) for j in range(terms)}
    with precision(goal + 10 + 2 * terms):
        Q = [d / mp.factorial(n) for n, d in enumerate(Potential(wall).derivatives(real(z), 2 * terms - 1))]
        Q[0] += real(kappa) ** 2
        root = [mp.sqrt(Q[0])]
        for n in range(1, len(Q)):
            root.append((Q[n] - mp.fdot(root[1:], root[:0:-1])) / (2 * root[0]))
        g = [_quotient([mp.mpf(0.5)] + [0] * (len(Q) - 1), root)]
        slopes, bends = [], []
        for _ in range(1, terms):
            slopes.append(_derivative(g[-1]))
            bends.append(_derivative(slopes[-1]))
            size = len(bends[-1])
            bent, sloped = _convolved(g, bends, size), _convolved(slopes, slopes, size)
            known = _product(Q[:size], _convolved(g[1:], g[1:], size))
            rest = [(2 * a - b) / 4 - c for a, b, c in zip(bent, sloped, known, strict=True)]
            g.append(_quotient(rest, root))  # 2Q g_0 = √Q
        q = _quotient([mp.mpf(0.5)] + [0] * (terms - 1), [series[0] for series in g])
        return {(j, "q"): q[j] for j in range(terms)}


def _convolved(left: list[Series], right: list[Series], size: int) -> Series:
    """Return Σ left_i · right_{last − i}, to `size` coefficients."""
    pairs = list(zip(left, reversed(right), strict=True))
    return [mp.fdot((a[k], b[n - k]) for a, b in pairs for k in range(n + 1)) for n in range(size)]


def _product(a: Series, b: Series) -> Series:
    return _convolved([a], [b], len(a))


def _quotient(top: Series, bottom: Series) -> Series:
    result: Series = []
    for n, term in enumerate(top):
        result.append((term - mp.fdot(result, bottom[n:0:-1])) / bottom[0])
    return result


def _derivative(series: Series) -> Series:
    return [n * term for n, term in enumerate(series)][1:]


def _by_order(estimates: dict[tuple[int, str], Estimate]) -> list[dict[str, Estimate]]:
    rows: dict[int, dict[str, Estimate]] = defaultdict(dict)
    for (n, name), estimate in estimates.items():
        rows[n][name] = estimate
    return list(rows.values())
