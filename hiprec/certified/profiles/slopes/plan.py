"""The accuracy that one κ needs, and the sizes of the slopes at κ = 0. No bound relies on this module."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.precision import LN2, bits_of, working_precision
from hiprec.certified.profiles.plan import Need
from hiprec.certified.profiles.slopes.sweep import Request, band_of, slopes
from hiprec.potentials.line import Line
from hiprec.solutions.transfer.plan import log_of
from hiprec.solutions.transfer.step import Band

# The pilot's κ. It is not 0, at which g is infinite for V = 0.
_PILOT_KAPPA = Fraction(1, 2**256)
_PILOT_NATS = (8, 20, 44, 92, 188)


class Scale(NamedTuple):
    """At κ = 0: log₂ of the largest of √|V|, |u| and |v|, and ln g."""

    log2_unit: int
    log_g: float


def one_kappa(kappa: Fraction, z: Fraction, V: arb, nats: float) -> tuple[tuple[Need], int]:
    """Return the need and the unit of slopes to a relative e^−nats, if they have the size that V suggests."""
    log_kappa = log_of(kappa) if kappa else -math.inf
    log2_unit = 2 * math.floor(max(log_kappa, rough_log(V) / 2, -log_of(1 + abs(z))) / (2 * LN2))
    return (Need(log_kappa, log_kappa + 1e-6, log2_unit * LN2 - nats),), log2_unit


def like_kappas(band: Band, length: Fraction, nats: float) -> tuple[tuple[Need], int]:
    """Do the same for a band of κ of like size, where V sets in over this length."""
    logs, log2_unit = [rough_log(square) / 2 for square in band.squares], round(-log_of(length) / LN2)
    return (Need(min(logs), max(logs) + 1e-6, max(min(logs), log2_unit * LN2) - nats),), log2_unit


def scale(line: Line, z: Fraction, V: arb) -> Scale:
    """Measure the slopes at κ = 0 roughly."""
    for nats in _PILOT_NATS:
        request = Request((band_of(_PILOT_KAPPA, 64),), *one_kappa(_PILOT_KAPPA, z, V, nats))
        ((u, v),) = slopes(line, z, request)
        with working_precision(bits_of(nats)):
            if (u + v).rel_accuracy_bits() > 1:
                break
    with working_precision(bits_of(nats)):
        largest = min(max(rough_log(V) / 2, rough_log(u), rough_log(v)), max(rough_log(V) / 2, 0) + 200)
        return Scale(math.floor(largest / LN2), -min(rough_log(u + v), largest + 1))
