"""The three finite parts at a z that is no break: by one expansion for all κ, or by quadrature up to Λ."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import chain, groupby, islice, pairwise

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, bits_of, working_precision
from hiprec.certified.asymptotics.finite_part import Integrals, deep_integrals, tail_integrals
from hiprec.certified.profiles.slopes.plan import Scale, scale
from hiprec.certified.profiles.slopes.sweep import Request, slopes
from hiprec.certified.profiles.stress import plan
from hiprec.certified.profiles.stress.large_kappa import majorant_expansion, true_terms
from hiprec.certified.profiles.stress.quadrature import Rule, rule
from hiprec.certified.profiles.sturm.vacuum import vacuum_of
from hiprec.potentials.line import Line, Piece
from hiprec.solutions.transfer.plan import log_of
from hiprec.solutions.transfer.step import Band

_UNPROVED = Integrals(*[arb(0, INFINITE)] * 3)
_MAX_WINDOWS = 40
# The caches count bands, so this bounds their memory.
_MAX_BAND = 48


def line_integrals(line: Line, z: Fraction, mu: Fraction, bits: int) -> Integrals:
    """Enclose the finite parts, aiming at 2^−bits of their usual sizes. The vacuum must be stable."""
    vacuum_of(line)
    if (piece := line.piece(z, z)) is None:
        return _UNPROVED
    integrals = _integrals(line, piece, z, mu, bits)
    # Where V = 0 all the way out, v or u is κ, and Z vanishes for each κ.
    free = any(all(end.is_zero() for end in ends) for ends in (line.range(None, z), line.range(z, None)))
    return integrals._replace(pressure=arb(0)) if free else integrals


def taylor_at(line: Line, z: Fraction, bits: int) -> arb_poly:
    """Return V, V' and V''/2 at a z that is no break, with room for cancellation in V's formula."""
    piece = line.piece(z, z)
    with working_precision(2 * bits):
        return arb_poly([arb(0, INFINITE)] * 3) if piece is None else piece.taylor(ball(z), 3)


def _integrals(line: Line, piece: Piece, z: Fraction, mu: Fraction, bits: int) -> Integrals:
    taylor, nats = taylor_at(line, z, bits), bits * LN2
    V = taylor[0]
    if deep := _deep(line, piece, z, mu, taylor, nats):
        return deep
    measured = scale(line, z, V)
    sizes, aim = plan.level(measured, nats + plan.cancellation(taylor, measured.log2_unit * LN2, nats))
    for cutoff, window in islice(plan.cutoffs(line, z, sizes.log2_unit, aim), _MAX_WINDOWS):
        finer = aim + 4 * (log_of(cutoff) - sizes.log2_unit * LN2)
        with working_precision(bits_of(finer + 10)):
            bounds = majorant_expansion(line, z, z, ball(cutoff), window)
            if rough_log(defect := bounds.defect()) < -finer:
                V = piece.taylor(ball(z), 1)[0]
                expansion = replace(bounds, W=V, terms=true_terms(piece, z, window.order, shifted=False))
                return tail_integrals(expansion, defect, ball(mu)).plus(
                    _below(line, z, V, cutoff, sizes, aim)
                )
    return _UNPROVED


def _deep(
    line: Line, piece: Piece, z: Fraction, mu: Fraction, taylor: arb_poly, aim: float
) -> Integrals | None:
    """Expand about V(z) for all κ at once, if that is good to e^−aim."""
    V = taylor[0]
    for nats, window in plan.deep_windows(line, z, taylor, aim):
        if not vacuum_of(line).is_clear(z - window.margin, z + window.margin):
            return None
        with working_precision(bits_of(nats + max(0, rough_log(V) / 2 + log_of(1 + abs(z))))):
            V = piece.taylor(ball(z), 1)[0]
            bounds = majorant_expansion(line, z, z, V.sqrt(), window, V)
            if rough_log(defect := bounds.defect()) < -nats:
                expansion = replace(bounds, W=arb(0), terms=true_terms(piece, z, window.order, shifted=True))
                return deep_integrals(expansion, defect, ball(mu))
    return None


def _below(line: Line, z: Fraction, V: arb, cutoff: Fraction, sizes: Scale, nats: int) -> Integrals:
    """Enclose the integrals from 0 to the cut-off, with g'' = 2g(Q − uv) and Z = (κ − g(Q + uv))/2."""
    rules, requests = _nodes(cutoff, sizes, nats)
    found = chain.from_iterable(slopes(line, z, request) for request in requests)
    by_panel = [list(islice(found, len(panel.squares))) for panel in rules]
    parts = [rules[0].head(*by_panel[0][0]), *map(Rule.moments, rules, by_panel)]
    second, fourth, crossed = (sum(column, arb(0)) for column in zip(*parts, strict=True))
    weighted = fourth + V * second
    return Integrals(second, 2 * (weighted - crossed), ball(cutoff**4 / 8) - (weighted + crossed) / 2)


@lru_cache(maxsize=128)
def _nodes(cutoff: Fraction, sizes: Scale, nats: int) -> tuple[list[Rule], list[Request]]:
    """Return rules whose panels rise and join up to the cut-off, and all their nodes in that order."""
    panels = {panel.lower: panel for panel in plan.panels(cutoff, sizes, nats) if 0 < panel.lower < cutoff}
    edges = [*sorted(panels), cutoff]
    rules = [rule(low, high, panels[low].nodes, panels[low].bits) for low, high in pairwise(edges)]
    bands = [
        band
        for _, group in groupby(rules, lambda panel: plan.company(panel, sizes.log2_unit))
        for band in _bands(tuple(group), sizes.log2_unit)
    ]
    convoys = [tuple(run) for _, run in groupby(bands, lambda band: plan.convoy(band, sizes.log2_unit))]
    return rules, [
        Request(convoy, tuple(plan.need(band, sizes, nats) for band in convoy), sizes.log2_unit)
        for convoy in convoys
    ]


@lru_cache(maxsize=1024)
def _bands(rules: tuple[Rule, ...], log2_unit: int) -> list[Band]:
    nodes = (square for panel in rules for square in panel.squares)
    runs = (list(run) for _, run in groupby(nodes, lambda square: plan.octave(square, log2_unit)))
    return [Band(run[at : at + _MAX_BAND]) for run in runs for at in range(0, len(run), _MAX_BAND)]
