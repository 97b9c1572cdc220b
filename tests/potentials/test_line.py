"""Every enclosure of a Line against mpmath."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest
from flint import acb, arb, ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from random_profiles import any_expression, exactly, in_mpmath, mp, stable_profile

from hiprec import InputError, PowerSumWall, PowerWall, Profile
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.potentials.profile import line_of

BITS = 96
# What mpmath's own rounding may come to.
SLACK = mp.mpf(10) ** -70
# The limits at −∞ and +∞. A sign says from which side 0 is approached.
TAILS = {
    "2*(1 + tanh(z))": ("+0", 4),
    "exp(-2*z) - 2*exp(-z)": (mp.inf, "-0"),
    "z^2*exp(-z^2)": ("+0", "+0"),
    "1/(1 + exp(-z))": ("+0", 1),
    "exp(z)/(3 + exp(z))": ("+0", 1),
    "1 - tanh(z)^2": ("+0", "+0"),
    "4 - (1 + tanh(z))^2": (4, "+0"),
    "tanh(z/sqrt(2))^2": (1, 1),
    "1 + erf(z)": ("+0", 2),
    "erf(z + 1) - erf(z - 1)": ("+0", "+0"),
    "tanh(z + 2) - tanh(z - 2)": ("+0", "+0"),
    "sech(z)*tanh(z)": ("-0", "+0"),
    "4 - 6*sech(z)^2": (4, 4),
    "sech(z - 3)^2 + sech(z + 3)^2": ("+0", "+0"),
    "1 - 50*exp(-100*(z - 1000)^2)": (1, 1),
    "z*exp(-cosh(z))": ("-0", "+0"),
    "z^3*exp(-sqrt(1 + z^2))": ("-0", "+0"),
    "log(cosh(z)) - abs(z)": (-mp.log(2), -mp.log(2)),
    "sinh(z)^2/cosh(z)^2": (1, 1),
    "z^2/(1 + z^2)": (1, 1),
    "pi/2 + atan(z)": ("+0", mp.pi),
    "sqrt(1 + z^2) - abs(z)": ("+0", "+0"),
    **dict.fromkeys(
        ["cosh(z) - z^2", "z^4 - 8*z^2", "log(1 + z^2)", "log(cosh(z))", "sqrt(1 + z^2)", "z^2 + sin(5*z)"],
        (mp.inf, mp.inf),
    ),
    "z^2 - log(1 + z^2)": (mp.inf, mp.inf),
}
POWER_LAWS = ["z^2/(1 + z^2)", "pi/2 + atan(z)", "sqrt(1 + z^2) - abs(z)"]


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(BITS):
        yield


def line(text):
    return line_of(Profile(text))


def holds(enclosure, truth, slack=SLACK):
    return abs(exactly(enclosure.mid()) - truth) <= exactly(enclosure.rad()) + slack * (1 + abs(truth))


def check_range(text, lower, upper, rng):
    found, V = line(text).range(lower, upper), in_mpmath(text)
    low, high = map(exactly, found)
    assert all(end.is_exact() for end in found)
    start = lower if lower is not None else upper if upper is not None else 0
    for share in [1e-9, 1 - 1e-9, *(rng.random() for _ in range(6))]:
        if lower is not None and upper is not None:
            z = lower + (upper - lower) * Fraction(share)
        else:
            side = 1 if lower is not None else -1 if upper is not None else rng.choice([1, -1])
            z = start + side * Fraction(30 * share**3)
        truth = V(exactly(z))
        assert mp.im(truth) == 0
        assert low <= truth + SLACK * (1 + abs(truth)), (lower, upper, float(z))
        assert high >= truth - SLACK * (1 + abs(truth)), (lower, upper, float(z))


def check_tail(text, start, rng):
    level, deficit = line(text).tail(start)
    assert deficit >= 0
    for share in (1e-9, rng.random(), 5 * rng.random()):
        z = exactly(start) * (1 + mp.mpf(share))
        truth = in_mpmath(text)(z)
        assert truth + SLACK * (1 + abs(truth)) >= exactly(level.lower()) - exactly(deficit) / z**2


def check_series(text, z):
    series = line(text).piece(z, z).taylor(ball(z), 4, arb(1) / 4)
    truths = mp.taylor(in_mpmath(text), exactly(z), 3)
    for n, truth in enumerate(truths):
        assert series[n].is_finite()
        assert holds(series[n], truth / 4**n), n
    return series


def check_box(text, z, radius, rng):
    """Only for a text without a switch, which mpmath can continue."""
    found = line(text).piece(z, z).on_box(acb(ball(z) + arb(0, radius), arb(0, radius)))
    if found.is_finite():
        for x, y in [(1, 1), (-1, 1), (0, -1), (rng.uniform(-1, 1), rng.uniform(-1, 1))]:
            truth = in_mpmath(text)(exactly(z) + radius * mp.mpc(x, y))
            assert holds(found.real, mp.re(truth))
            assert holds(found.imag, mp.im(truth))
    return found


def check_everything(text, rng):
    def point():
        return Fraction(rng.randint(-4000, 4000), 1009) + Fraction(1, 10007)

    for width in (Fraction(1, 100), Fraction(1), Fraction(7)):
        z = point()
        check_range(text, z, z + width, rng)
    for lower, upper in ((point(), None), (None, point()), (None, None), (9, None), (None, -9)):
        check_range(text, lower, upper, rng)
    for start in (point(), Fraction(8), Fraction(-8)):
        check_tail(text, start, rng)
    check_series(text, point())
    if not any(name in text for name in ("abs", "step", "max", "min")):
        for radius in (0.0625, 0.5, 2):
            check_box(text, point(), radius, rng)
    if line(text).is_even():
        z = exactly(point())
        assert mp.almosteq(in_mpmath(text)(z), in_mpmath(text)(-z), SLACK, SLACK)


@pytest.mark.parametrize("text", TAILS)
def test_listed_profiles_are_enclosed(text):
    if text != "z*exp(-cosh(z))":  # Its tails are too small for mpmath.
        check_everything(text, random.Random(text))
    assert all(c.rad() < 1e-20 for c in check_series(text, Fraction(7, 10)).coeffs())


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_random_expressions_are_refused_or_enclosed(seed):
    rng = random.Random(seed)
    text = any_expression(rng) if seed % 4 else stable_profile(rng)
    try:
        check_everything(text, rng)
    except (InputError, OverflowError, ZeroDivisionError):  # The last two are mpmath's.
        assert seed % 4 or line(text)
        assume(False)


@pytest.mark.parametrize("text", TAILS)
@pytest.mark.parametrize("side", [-1, 1])
def test_a_tail_closes_in_on_its_limit(text, side):
    limit, start = TAILS[text][side > 0], Fraction(side * (10**9 if text in POWER_LAWS else 2000))
    lower, upper = map(exactly, line(text).range(*((start, None) if side > 0 else (None, start))))
    level, deficit = line(text).tail(start)
    if limit == mp.inf:
        assert lower == exactly(level) > 15
        return
    if isinstance(limit, str):
        assert level.is_zero()
        assert (lower if limit == "+0" else upper) == 0
    assert mp.mpf(limit) - 1e-8 < lower <= mp.mpf(limit) <= upper < mp.mpf(limit) + 1e-8
    assert level.rad() < 1e-25
    assert holds(level, mp.mpf(limit))
    assert deficit < 1e-100 or text in POWER_LAWS


@pytest.mark.parametrize("text", [*TAILS, "2 + sin(z)"])
def test_the_whole_line_has_a_finite_lower_bound(text):
    assert line(text).range(None, None).lower.is_finite()


def test_a_narrow_well_far_away_is_in_the_range_and_the_tail():
    well = line("1 - 50*exp(-100*(z - 1000)^2)")
    assert well.range(Fraction(0), None).lower <= -49
    assert well.tail(Fraction(5)).deficit >= 50 * 1000**2
    assert line("1 - 50*step(1 - abs(z + 1000))").tail(Fraction(-5)).deficit >= 50 * 1001**2


@pytest.mark.parametrize(
    "text",
    ["1 + tanh(z)", "(z^2 - 1)^2", "2*max(z - 1/3, 0)^3", "abs(z - pi/2)", "1 - tanh(z)^2", "sin(z)^2"],
)
def test_a_least_value_of_zero_is_exact(text):
    assert line(text).range(None, None).lower.is_zero()


@pytest.mark.parametrize("inner", ["z/sinh(z)", "sinh(z)/z", "z*(3/z - z)", "z*(z^-1.1 + 1)"])
@pytest.mark.parametrize("outer", ["tanh", "-atan"])
def test_zero_times_infinity_at_a_break_is_not_taken_for_zero(inner, outer):
    text = f"{outer}({inner})*step(z)*step(1 - z)"
    check_range(text, Fraction(0), Fraction(1, 2), random.Random(0))
    lower, upper = map(exactly, line(text).range(Fraction(0), Fraction(0)))
    assert lower <= in_mpmath(text)(mp.mpf("1e-80")) <= upper


@pytest.mark.parametrize(
    ("text", "end", "limit"),
    [
        ("abs(z)*log(abs(z))", 0, 0),
        ("sqrt(abs(z - 1/3))*log(abs(z - 1/3))^2", Fraction(1, 3), 0),
        ("abs(z + 2)/(exp(3*abs(z + 2)) - 1)", -2, Fraction(1, 3)),
        ("atan(2*abs(z))/abs(z)", 0, 2),
    ],
)
@pytest.mark.parametrize("side", [-1, 1])
def test_a_range_closes_in_on_the_limit_of_zero_times_infinity(text, end, limit, side):
    for width in (Fraction(1, 2), Fraction(1, 1000), Fraction(1, 10**20)):
        check_range(text, *sorted([end, end + side * width]), random.Random(0))
    found = line(text).range(*sorted([end, end + side * width]))
    assert all(abs(exactly(bound) - exactly(limit)) < 1e-5 for bound in found)


def test_mean_values_tighten_a_range_where_terms_cancel():
    lower, upper = line("z^4 - 8*z^2").range(Fraction(199, 100), Fraction(201, 100))
    assert -16.03 < lower <= -16 < upper < -15.97


@pytest.mark.parametrize("text", ["1 + tanh(z)", "sech(z)^2", "1 + erf(z)", "exp(2*z)", "exp(-z^2)"])
@pytest.mark.parametrize("z", [-1000, -(10**6)])
def test_small_values_keep_their_relative_accuracy(text, z):
    piece = line(text).piece(Fraction(z), Fraction(z))
    assert all(c.rel_accuracy_bits() > BITS - 24 for c in piece.taylor(arb(z), 6).coeffs())
    assert piece.on_box(acb(z)).real.rel_accuracy_bits() > BITS - 24
    assert piece.on_box(acb(arb(z, 300), arb(0, 300))).abs_upper() < 1e-100


@pytest.mark.parametrize(
    ("text", "x", "y"),
    [
        *(
            (text, 0, 1.5)
            for text in ("tanh(z)", "sech(z)^2", "1/cosh(z)", "log(cosh(z))", "1/(1 + exp(2*z))")
        ),
        *(
            (text, 0, 1)
            for text in ("atan(z)", "log(1 + z^2)", "sqrt(1 + z^2)", "1/(1 + z^2)", "sin(1/(1 + z^2))")
        ),
        ("atan(z)", 0, 3),
        ("sqrt(1 + z^2)", 0, -3),
        ("max(z, 0)^1.5", -3, 0),
    ],
)
def test_a_box_on_a_pole_or_a_cut_is_not_finite(text, x, y):
    piece = line(text).piece(Fraction(1), Fraction(1))
    assert not piece.on_box(acb(arb(x, 0.125), arb(y, 0.125))).is_finite()


@pytest.mark.parametrize("text", ["tanh(z)", "1/cosh(z)^2", "1/(1 + exp(-z))", "z^2/(1 + z^2)", "erf(z)"])
def test_a_large_box_clear_of_the_poles_is_finite(text):
    rng = random.Random(0)
    for z in (-1000, 1000):
        assert check_box(text, Fraction(z), 400, rng).abs_upper() < 1000
    assert line(text).piece(0, 0).on_box(acb(arb(0, 3), arb(0, 0.5))).abs_upper() < 100


def test_a_series_is_long_and_leaves_the_context_alone():
    cap = ctx.cap
    series = line("1/(1 + z^2)").piece(0, 0).taylor(arb(0), 301)
    assert all(series[n].rad() < 1e-20 and series[n].contains((1, 0, -1, 0)[n % 4]) for n in range(301))
    assert line("z^4 - 8*z^2").piece(0, 0).taylor(arb(1) / 3, 50).degree() == 4
    assert not line("abs(z)^1.5").piece(1, 1).taylor(arb(0, 1), 5)[0].is_finite()
    assert ctx.cap == cap


@pytest.mark.parametrize(
    ("text", "breaks"),
    [
        ("step(1 - abs(z))", [-1, 1]),
        ("abs(z)^2 + step(z) + step(-z)", []),
        ("exp(-1/abs(z)^2)", [0]),
        ("min(abs(3*z - 1), 2, z + 9) + z^2", [-7, Fraction(-1, 3), Fraction(1, 3), 1]),
    ],
)
def test_breaks_are_where_the_formula_changes(text, breaks):
    assert list(line(text).breaks(50)) == breaks
    for a, b in pairwise([Fraction(-99), *breaks, Fraction(99)]):
        assert line(text).piece(a, b) is line(text).piece((a + b) / 2, (a + b) / 2) is not None
    for point in breaks:
        assert line(text).piece(point, point) is line(text).piece(point - 1, point + 1) is None


@pytest.mark.parametrize("bits", [20, 300])
def test_an_irrational_break_lies_between_two_fractions(bits):
    kink = line("abs(z - pi/2) + step(2*z - pi)")
    below, above = kink.breaks(bits)
    assert exactly(below) < mp.pi / 2 < exactly(above) < exactly(below) * (1 + mp.mpf(2) ** -bits)
    assert kink.piece(below, above) is None
    assert None is not kink.piece(0, below) is not kink.piece(above, 9) is not None


def test_a_point_that_cannot_be_told_from_a_break_is_in_no_piece():
    assert line("step(z - tanh(20000))").piece(Fraction(0), Fraction(1)) is None


def test_symmetry_is_proved_from_the_formula():
    even = ["z^2", "sech(z - 3)^2 + sech(z + 3)^2", "tanh(z + 2) - tanh(z - 2)", "step(z + 1)*step(1 - z)"]
    even += ["max(z - 1/2, 0)^6 + max(-z - 1/2, 0)^6", "(z - 1)^2*(z + 1)^2", "z*atan(z)", "exp(z) + exp(-z)"]
    assert all(line(text).is_even() for text in even)
    assert not any(line(text).is_even() for text in ("tanh(z)", "step(z + 1)*step(2 - z)", "max(z, 0)^2"))


@pytest.mark.parametrize("wall", [PowerWall("1e-12", "1e-30"), PowerWall(200), PowerSumWall("z^1.5 + 3*z^6")])
def test_a_wall_is_a_line(wall):
    V, z = line_of(wall), ball(Fraction(3, 4))
    assert V.breaks(10) == (0,)
    assert all(end.is_zero() for end in (*V.range(None, Fraction(0)), V.range(None, None).lower))
    found, expected = V.piece(0, 1).taylor(z, 8), wall.taylor(z, 8)
    assert all(found[n].overlaps(expected[n]) and found[n].rel_accuracy_bits() > 40 for n in range(8))
    assert V.tail(Fraction(1)).level > 0
