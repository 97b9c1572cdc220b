"""The force between two walls, and each of its bounds against the linear wall's Airy functions."""

import pickle
from fractions import Fraction

import mpmath
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from hiprec import InputError, PowerSumWall, PowerWall, crosscheck, green
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.casimir.api import casimir
from hiprec.certified.casimir.integrals import panel_integrals
from hiprec.certified.casimir.round_trip import RoundTrip

from support import assert_ball, assert_narrow

# From a separate, uncertified program: alpha, gap, pressure, energy.
LISTED = [
    ("6", "1", "-8.9337028549176418307603884739070818e-5", "-0.00011562797739155464304433129523317230"),
    ("2", "0.5", "-0.00016230549460471518519090453179037502", "-0.00017578109534273561400440266010630826"),
]


@pytest.mark.parametrize("digits", [3, 10, 30])
@pytest.mark.parametrize(("alpha", "gap", "pressure", "energy"), LISTED)
def test_listed_values(alpha, gap, pressure, energy, digits):
    result = casimir(PowerWall(alpha), gap, digits=digits)
    assert_ball(result.pressure, pressure, digits)
    assert_ball(result.energy, energy, digits)


@pytest.mark.parametrize(("wall", "gap"), [(PowerWall("5/2"), 0), (PowerSumWall("z + 2*z^4"), "0.3")])
def test_agrees_with_mpmath(wall, gap):
    estimates = crosscheck.casimir(wall, gap, digits=6)
    for name, value in casimir(wall, gap, digits=12).to_mpmath().items():
        assert estimates[name].agrees(value)


@pytest.mark.parametrize("wall", [PowerWall(6), PowerSumWall("z^2 + 3*z^6")])
def test_virtual_work(wall):
    step = Fraction(1, 10**14)  # The central difference is off by about step².
    near, middle, far = casimir(wall, [1 - step, 1, 1 + step], digits=42)
    with working_precision(200):
        assert abs((near.energy - far.energy) / ball(2 * step) / middle.pressure - 1) < arb("1e-25")


def test_hard_walls_approach_casimirs_pressure():
    def excess(alpha, width):
        return float(casimir(PowerWall(alpha), 1).pressure * -480 * width**4 / arb.pi() ** 2 - 1)

    shortfalls = [-excess(alpha, 3) for alpha in (20, 50, 100, 200)]
    assert shortfalls == sorted(shortfalls, reverse=True)
    assert 0 < shortfalls[-1] < 0.12
    # Nearly all of the rest is the depth at which a long wave is reflected.
    depth = green(PowerWall(200), kappa=0, z=0).g
    assert abs(excess(200, 1 + 2 * depth)) < 1e-5


def test_wide_gap_gives_casimirs_values():
    result, depth = casimir(PowerWall(3), 10**6), green(PowerWall(3), kappa=0, z=0).g
    with working_precision(200):
        width, slack = 10**6 + 2 * depth, arb(1, "1e-16")  # The next term falls like gap⁻³.
        assert_ball(result.pressure, -(arb.pi() ** 2) / (480 * width**4) * slack, 15)
        assert_ball(result.energy, -(arb.pi() ** 2) / (1440 * width**3) * slack, 15)


def test_tiny_gap_changes_the_energy_by_the_pressure():
    touching, apart = casimir(PowerWall(4), [0, "1e-30"], digits=45)
    with working_precision(200):
        assert_ball((touching.energy - apart.energy) * 10**30, touching.pressure, 14)


def test_coupling_sets_the_scale():
    scaled, unit = casimir(PowerWall(2, coupling=10**28), "1e-7"), casimir(PowerWall(2), 1)
    with working_precision(200):
        assert_ball(scaled.pressure, unit.pressure * 10**28, 29)
        assert_ball(scaled.energy, unit.energy * 10**21, 29)


@settings(max_examples=10)
@given(
    alpha=st.sampled_from(["1e-12", "1/3", "1", "7/2", "12", "200"]),
    coupling=st.sampled_from(["1e-30", "0.3", "1", "1e30"]),
    gap=st.sampled_from(["0", "1e-30", "1e-3", "0.7", "40", "1e6"]),
    digits=st.integers(1, 5),
)
def test_few_digits_contain_many(alpha, coupling, gap, digits):
    rough, fine = (casimir(PowerWall(alpha, coupling), gap, digits=d) for d in (digits, 18))
    for name, value in fine.values().items():
        assert_narrow(value, 18)
        assert_narrow(rough.values()[name], digits)
        assert rough.values()[name].contains(value)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"gap": -1}, "gap.*negative"),
        ({"gap": "1e7"}, "gap.*limit"),
        ({"gap": [1, "nan"]}, "gap"),
        ({"gap": 1, "digits": 301}, "digits.*limit"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises(InputError, match=cause):
        casimir(PowerWall(6), **arguments)


def test_result_pickles():
    result = casimir(PowerWall(6), 1, digits=5)
    assert pickle.loads(pickle.dumps(result)) == result


def real(number):
    return mpmath.mpf(number.numerator) / number.denominator


def linear_round_trip(kappa, gap):
    u = -mpmath.airyai(kappa**2, derivative=1) / mpmath.airyai(kappa**2)
    return ((kappa - u) / (kappa + u)) ** 2 * mpmath.exp(-2 * kappa * real(gap))


def linear_integrands(kappa, gap):
    rho = linear_round_trip(kappa, gap)
    return kappa**3 * rho / (1 - rho), -(kappa**2) * mpmath.log1p(-rho)


@pytest.mark.parametrize(
    ("gap", "lower", "upper"),
    [(0, 0, "3/128"), (1, 0, "3/128"), (0, "1/8", "1/4"), (4, "1/2", 1), (0, 16, 32)],
)
def test_two_nodes_enclose_a_panel(gap, lower, upper):
    gap, panel = Fraction(gap), Panel(Fraction(lower), Fraction(upper))
    trip, ends = RoundTrip(PowerWall(1), gap), [real(panel.lower), real(panel.upper)]
    edge = [
        sum(ends) / 2 + (ends[1] - ends[0]) / 4 * (w + 1 / w)
        for w in (5.5 * mpmath.expjpi(k / 12) for k in range(13))
    ]
    on_edge = [linear_integrands(kappa, gap) for kappa in edge]
    if not panel.lower:
        on_edge = [
            (pressure, kappa**2 * mpmath.log((1 - linear_round_trip(kappa, gap)) / kappa))
            for kappa, (pressure, _) in zip(edge, on_edge, strict=True)
        ]
    with working_precision(128):
        for n, part in enumerate(panel_integrals(trip, panel, 2, 64)):
            truth = mpmath.quad(lambda kappa, n=n: linear_integrands(kappa, gap)[n], ends, maxdegree=3)
            assert part.is_finite()
            assert part.contains(float(truth))
            assert part.rad() >= panel.error(2, arb(float(max(abs(pair[n]) for pair in on_edge))))


@pytest.mark.parametrize(("gap", "cutoff"), [("20", "1/8"), ("0", "1"), ("0", "4"), ("1/4", "2")])
def test_tail_is_enclosed_and_sharp(gap, cutoff):
    gap, cutoff = Fraction(gap), Fraction(cutoff)
    for n, degree in enumerate((3, 2)):
        # Beyond κ = 100, r = −1/8κ³ is close enough.
        rest = 0 if gap else 100.0 ** (degree - 5) / (64 * (5 - degree))
        with mpmath.workdps(25):
            edges = [real(cutoff) * (100 / real(cutoff)) ** (k / 4) for k in range(5)]
            truth = rest + mpmath.quad(
                lambda kappa, n=n: linear_integrands(kappa, gap)[n],
                edges,
                method="gauss-legendre",
                maxdegree=3,
            )
        with working_precision(128):
            tail = RoundTrip(PowerWall(1), gap).tail(degree, cutoff)
            assert tail.contains(float(truth))
            assert tail.rad() < 30 * abs(tail.mid() - float(truth))


def test_bounds_are_infinite_without_their_hypotheses():
    trip = RoundTrip(PowerWall(1), Fraction(0))
    assert not trip.tail(3, Fraction(1, 4)).is_finite()
    for panel in (Panel(Fraction(0), Fraction(1)), Panel(Fraction(1), Fraction(4))):
        assert not any(bound.is_finite() for bound in trip.integrand_bounds(panel))
