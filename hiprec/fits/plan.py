"""The guesses behind a model: ellipses, cuts, counts and degrees. They affect cost, and never truth.

The constants were chosen on the two fits of benchmarks/fits.py, unless a line says otherwise.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.precision import LN2, bits_for, round_up
from hiprec.fits.chebyshev import Smoothness
from hiprec.fits.dyadic import power_of_two_above, simplest
from hiprec.fits.piecewise import Span

# No model is narrower. Its nodes then stay within the limit on z.
NARROWEST = Fraction(1, 2**84)
# An irrational break is known to this many bits, and V on a narrow cell to RANGE_BITS.
BREAK_BITS = 128
RANGE_BITS = 384
# Enough for a value that only enters a bound.
ROUGH_DIGITS = 4
FIRST_WINDOW, WINDOW_STEP = Fraction(64), 4
# A rectangle is covered by this many boxes, each of which may be quartered this often.
COLUMNS, BOX_SPLITS = 4, 2
FLAT_STRETCHES = (Fraction(3), Fraction(8), Fraction(20))
# The bound from the values at κ = 0 is tried if κ is this many times smaller than the slopes.
SMALL_KAPPA = 32
# Past this many nodes in one input, a cell is cut.
MOST_NODES = 240
# Nor is a cut tried below this many. It is made if the halves need fewer than this share of the nodes.
FEW_NODES, WORTH_A_CUT = 24, 1.0
# A model is made again if its error is this many times what its own samples call for.
GOAL_SLACK = 2
SAMPLE_TRIES = 3
# g is carried along z by its series if that has a disc of this many steps, and loses no more than these nats.
LEAST_DISC, MOST_LOST_NATS = 1.5, 150
# V counts as a polynomial if its series ends before this. The bound on the disc may cost so many products.
SHORT_SERIES, _MOST_PRODUCTS = 16, 400**2
# A cell is cut if the tolerance varies by more nats than this across it.
WIDEST_SCALES = 25
# Where on a span the values are looked at before it is sampled. The middle is often an exact zero.
SCOUTS = (Fraction(1, 32), Fraction(15, 32), Fraction(31, 32))

# With one input and with two: how often a cell may be cut for the sake of rounding alone.
ROUNDING_CUTS = {1: 48, 2: 6}
# A model may be shortened about this often before that adds as much to its error as it started with.
SHORTENINGS = 64
# The factor by which a model that is made again aims lower.
REMAKE_GAIN = 256
# Coefficients are rounded this many decimal places below the tolerance, which suits 100 of them.
SPARE_DECIMALS = 4
# `verify` aims this far below the errors that the cells state, halves a cell this often before it fails it,
# and does not follow a stated error below this share of the tolerance.
RECHECK_GAIN, RECHECK_CUTS, LEAST_SHARE = 16, 6, Fraction(1, 10**40)
# A part whose zeros are open is modelled again this often. A value that guides the search has these digits.
ZERO_REMAKES, ZERO_DIGITS = 5, 6
# The digits of the first models in that search.
SEARCH_DIGITS = 8
# A sample of a model costs about this many rows.
ROWS_PER_SAMPLE = 1.2
# A model is expanded again about each run of so many rows, where far fewer terms serve.
RUN_ROWS = 200
# The series along z is worth this many rows, takes at most that many at once, and may lose these nats.
ALONG_ROWS, MOST_ALONG_ROWS, ALONG_NATS = 8, 400, 40
ALONG_SPARE_NATS = 12
MOST_DENSE_DIGITS = 110

_STRETCHES = tuple(map(Fraction, ("9/8", "3/2", "2", "11/4", "4", "8", "32")))
_LN10 = math.log(10)
# The samples of the sextic wall need up to this many digits more than its models give. The rest go in steps.
_SAMPLE_SPARE, _SAMPLE_STEP = 3, 6
# The bound of the tensor in an ellipse is about this many nats above its values.
_BOUND_NATS = 35
_OF_THE_GAP = Fraction(31, 32)


def position_bits(span: Span) -> int:
    """Return the bits that it takes to tell the ends of a span apart."""
    return int(abs(span.middle) / span.radius).bit_length()


def stretches(span: Span, breaks: Sequence[Fraction]) -> list[Fraction]:
    """Return the sizes of ellipse to try about a span of z, rising."""
    gap = min((abs(z - span.middle) / span.radius for z in breaks), default=Fraction(1))
    fitting = [1 + (_short(gap - 1) * _OF_THE_GAP)] if 1 < gap < _STRETCHES[-1] else []
    return sorted({*_STRETCHES, *fitting})


def inner(stretch: Fraction) -> list[Fraction]:
    """Return the stretches to try for interpolation inside a patch: a wide margin suits a deep wall."""
    return [1 + (stretch - 1) * share for share in (Fraction(1, 2), Fraction(7, 8))]


def kappa_stretches(span: Span) -> list[Fraction]:
    """Return the sizes of ellipse to try about a span of κ. Each stays in Re κ > 0."""
    return [1 + _short(span.lower / span.radius) * Fraction(15, 16)] if span.lower else []


def _short(number: Fraction) -> Fraction:
    """Round down to a few bits."""
    unit = power_of_two_above(number) / 256
    return number // unit * unit


def window(level: arb, spread: arb, span: Span) -> Fraction:
    """Return about the shortest of the lengths 1/√level, 1/√spread and the span's radius."""
    nats = max(rough_log(spread), rough_log(level) if level > 0 else -math.inf)
    if nats < -2 * _log(span.radius):
        return span.radius
    exponent = math.floor(-nats / 2 / LN2)
    return Fraction(math.exp(-nats / 2 - exponent * LN2)) * Fraction(2) ** exponent


def envelope_reaches() -> Iterator[Fraction]:
    """Yield the radii to try about a break, falling."""
    return (Fraction(2) ** exponent for exponent in range(52, -80, -1))


def digits_of_difference(share: arb) -> int:
    """Return the digits at which two values that differ by about share² of their size can be subtracted."""
    return ROUGH_DIGITS + 4 * math.ceil(max(0, -rough_log(share)) / 4.6)


def node_count(smoothness: Smoothness, goal: arb) -> float:
    """Return an even number of nodes at which the error is about `goal`. It may be infinite."""
    if not (smoothness.size.is_finite() and 12 * smoothness.rest <= goal):
        return math.inf
    if smoothness.size.is_zero():
        return 2
    log_rho = math.log(smoothness.stretch) + math.log1p(math.sqrt(1 - float(smoothness.stretch**-2)))
    nats = (
        rough_log(smoothness.size) - rough_log(goal) + math.log(20) - math.log(-math.expm1(-log_rho) + 1e-99)
    )
    count = nats / max(log_rho, 1e-99)
    return 2 * math.ceil(max(count, 1) / 2) if count < 1e6 else math.inf


def node_bits(smoothness: Smoothness, goal: arb, count: int) -> int:
    """Return how closely the nodes must be placed."""
    excess = rough_log(smoothness.size) - rough_log(goal) if not smoothness.size.is_zero() else 0
    return 16 * math.ceil((max(excess, 0) / LN2 + 2 * math.log2(count) + 12) / 16)


def sample_digits(nats: float) -> int:
    """Return the digits to ask for a relative error of e^−nats. The solvers give two more as a rule."""
    return max(ROUGH_DIGITS, 2 * math.ceil((nats / _LN10 - 2) / 2))


def tolerance_digits(rtol: Fraction, atol: Fraction) -> float:
    """Guess the digits of a fit, whose values are not yet known."""
    return min(max(-_log(max(rtol, atol)) / _LN10, 1), 50) + 1


def usual_digits(digits: float) -> int:
    """Return the digits that suit nearly all samples of models that are to have `digits`."""
    return math.ceil(digits) + _SAMPLE_SPARE


def sample_bits(digits: int, usual: int) -> int:
    """Return the precision of a sample: the usual one, or one of a few above it."""
    return round_up(bits_for(usual + round_up(max(digits - usual, 0), _SAMPLE_STEP)) + 8, 8)


def more_digits(nats: float) -> int:
    """Return the digits to add to a sample that is too wide by these nats."""
    return 2 * math.ceil(nats / _LN10 / 2)


def series_length(nats: float, gain: float) -> int:
    """Return a number of terms that gains `nats`, at `gain` each, in the second derivative too."""
    return 16 * math.ceil(min(nats + 14, 1e9) / gain / 16)


def is_affordable(terms: float, terms_of_v: int) -> bool:
    """Whether so many more terms along z cost less than the values one by one. V's go up to SHORT_SERIES."""
    return terms * (4 * SHORT_SERIES if terms_of_v < SHORT_SERIES - 1 else terms) < _MOST_PRODUCTS


def cut(span: Span, singular: Sequence[Fraction]) -> Fraction:
    """Return where to cut a span: near its middle, or geometrically towards a singular point beside it."""
    width = 2 * span.radius
    gaps = [(span.lower - z, 1) if z <= span.lower else (z - span.upper, -1) for z in singular]
    near, side = min(gaps, default=(width, 1))
    offset = max(width / 4, Fraction(math.sqrt(near / width * (near / width + 1))) * width - near)
    if near >= width:
        offset = width / 2
    return simplest(span.lower + offset if side > 0 else span.upper - offset, offset / 4)


def rounding(constant: arb, variation: arb) -> arb:
    """Guess the error of Horner's rule in float64, from the sizes of the first term and of the rest."""
    return (2 * constant + 6 * variation) / 2**53


def degree(digits: float, inputs: int) -> int:
    """Return the highest total degree of a fit's cell. In float64 it costs about 1 or 4 calls of pow."""
    return max(8, round(digits * 0.55)) if inputs == 1 else max(11, round(digits * 0.85))


def zero_accuracy(remakes: int) -> arb:
    """Return the error of a model for the search for zeros, as a share of its largest value."""
    return arb(2) ** -(26 + 8 * remakes)


def secant_steps(bits: int) -> int:
    """Return how many points to try for one zero."""
    return 60 + 2 * bits.bit_length()


def secant(tried: Sequence[tuple[Fraction, Fraction]], bracket: Span, bits: int) -> Fraction:
    """Return the next point to try, inside a bracket of the zero."""
    (a, at_a), (b, at_b) = tried[-2:]
    z = b - at_b * (b - a) / (at_b - at_a) if at_a != at_b else bracket.middle
    if not bracket.lower < z < bracket.upper:
        z = bracket.middle
    # A short point is cheap, and finds a zero that is itself short.
    size = abs(z) or Fraction(1)
    slack = max(size / (1 << bits + 12), (z - b) ** 2 / size / 2**20)
    return simplest(z, min(slack, min(z - bracket.lower, bracket.upper - z, size) / 4))


def least_rows(digits: int) -> int:
    """Return the fewest rows for which a model of these digits may be worth planning."""
    return 40 + 3 * digits


def samples_of(span: Span, singular: Sequence[Fraction], digits: int) -> float:
    """Guess the samples that a span takes, before any is seen. A cell [a, 4a] gains a nat for each."""
    gaps = [max(span.lower - z, z - span.upper) for z in singular]
    ratio = math.log1p(2 * span.radius / min(gaps)) if gaps else 1
    return (digits * _LN10 + _BOUND_NATS) * max(ratio / math.log(4), 0.4)


def dense_goal(values: Sequence[arb], digits: int, rows: int) -> arb:
    """Return the error at which a model gives `digits` digits in nearly all rows.

    One row that is left over costs as much as a hundred samples, since it needs a precision of its own.
    """
    sizes = sorted(value.abs_upper() for value in values)
    one_sign = all(value > 0 for value in values) or all(value < 0 for value in values)
    return (sizes[0] if one_sign else sizes[len(sizes) // 2] / 16) / (rows << bits_for(digits))


def _log(number: Fraction) -> float:
    return math.log(number.numerator) - math.log(number.denominator)
