"""The cross-check against listed values and closed forms."""

import mpmath
import pytest

from hiprec import PowerSumWall, PowerWall, crosscheck

mp = mpmath.MPContext()
mp.dps = 40


def assert_estimates(estimates, expected, digits=15):
    """The true error lies within the estimated one, which is as small as was asked."""
    for name, value in expected.items():
        estimate, value = estimates[name], mp.mpf(value)
        assert abs(value - estimate.value) <= estimate.error <= 1.1 * abs(value) * 10.0**-digits, name


def listed(names, values):
    return dict(zip(names.split(), values.split(), strict=True))


@pytest.mark.parametrize(
    ("alpha", "kappa", "z", "values"),
    [
        ("6", "0.5", "0.01", "0.763147038445132622 -0.236852961554865201 -0.23685296155334176"),
        ("6", "2", "0.5", "0.243279698781823684 -0.0264488665623422914 -0.0999697159918606763"),
        ("6", "20", "0.5", "0.0249994740150684395 -6.15625721724055016e-6 -0.0000603504228309862013"),
        ("6", "2", "2", "0.0609712596671777518 -0.0870617560540788932 0.153664652321136618"),
        ("6", "2", "-0.5", "0.249876259361119146 -0.000494962555523417722 -0.00197985022209367089"),
        ("1", "1", "1", "0.358279743249322678 -0.0892874968317616536 0.0486871685187750721"),
        ("2", "3", "0.5", "0.163973087271929366 -0.00873091082883512726 -0.0155463233323058924"),
        ("2.5", "1", "0.5", "0.42578333131117752 -0.130976794371340835 -0.152057253814732358"),
    ],
)
def test_green_matches_listed_values(alpha, kappa, z, values):
    assert_estimates(crosscheck.green(PowerWall(alpha), kappa, z), listed("g g_z g_zz", values))


@pytest.mark.parametrize(
    ("alpha", "z", "values"),
    [
        ("6", "-1", "-0.00105755440309179 -0.00107723170544854 8.97693087873784e-5 0"),
        ("6", "0", "-0.00308168015292923 -0.00998362268395887 0.000831968556996572 0"),
        ("6", "0.01", "-0.00312657628442749 -0.0103109657567216 0.00085924725193584 1.56005401810629e-15"),
        ("6", "0.5", "-0.00751833588101927 -0.0258270028730678 0.00278957113363416 5.12803320464538e-5"),
        ("6", "2", "1.68234424603397 19.323148029264 22.2671873771466 -23.575177019411"),
        ("1", "1", "0.000391839024681516 0.00524043541675133 -0.00100815385950351 0.00106009523981883"),
        ("2", "-0.25", "-0.00235263848466426 -0.00769977421555221 0.000641647851296018 0"),
        ("2.5", "0.5", "-0.00531781563680775 0.0221841462653626 -0.00111540849374472 0.000440194676754453"),
        ("20", "0.9", "-0.0502888216231842 -1.08404263871909 0.109193480955608 0.00253312289512594"),
    ],
)
def test_stress_matches_listed_values(alpha, z, values):
    estimates = crosscheck.stress(PowerWall(alpha), z, digits=12)
    assert_estimates(estimates, listed("phi2 phi2_zz T00 Tzz", values), 12)


@pytest.mark.parametrize(("kappa", "z"), [(0, 1), (1, 0.125), (3, 20), (40, 2)])
def test_the_linear_wall_has_airy_functions(kappa, z):
    x, t = mp.mpf(kappa) ** 2, mp.mpf(kappa) ** 2 + z
    ai, bi = mp.airyai, mp.airybi
    expected = {"gamma": 1 / (kappa - ai(x, 1) / ai(x))}
    for suffix, n in (("", 0), ("_z", 1)):
        expected["F" + suffix] = ai(t, n) / ai(x)
        expected["G" + suffix] = mp.pi * (ai(x) * bi(t, n) - bi(x) * ai(t, n))
    expected["g"] = expected["F"] * expected["G"] + expected["gamma"] * expected["F"] ** 2
    assert_estimates(crosscheck.green(PowerWall(1), kappa, z, basis=True, digits=25), expected, 25)


@pytest.mark.parametrize("alpha", ["0.5", "6", "200"])
def test_order_zero_has_bessel_functions_and_alpha_plus_2_where_the_paper_prints_3(alpha):
    b, z = 1 / (mp.mpf(alpha) + 2), mp.mpf("1.02")
    k, i = (mp.sqrt(z) * bessel(b, 2 * b * z ** (1 / (2 * b))) for bessel in (mp.besselk, mp.besseli))
    expected = {"F": 2 * b**b / mp.gamma(b) * k, "G": mp.gamma(b) * b / b**b * i}
    assert_estimates(crosscheck.coefficients(PowerWall(alpha), "1.02", 0)[0], expected)
    assert_estimates(crosscheck.green(PowerWall(alpha), 0, "1.02", basis=True), expected)


def test_coefficient_30_matches_its_listed_value():
    values = (
        "3.88738008534968026e-20 4.74060698933486056e-20 8.54412180174680960e-103 1.04238344239274351e-100"
    )
    assert_estimates(crosscheck.coefficients(PowerWall(6), "0.5", 30)[30], listed("F F_z G G_z", values))


@pytest.mark.parametrize("z", ["-0.5", "0", "0.8"])
def test_the_coefficients_sum_to_the_basis(z):
    wall = PowerSumWall("z^0.5 + 2*z^3")
    rows = crosscheck.coefficients(wall, z, 8)
    sums = {name: sum(mp.mpf(row[name].value) / 400**n for n, row in enumerate(rows)) for name in rows[0]}
    assert_estimates(crosscheck.green(wall, "0.05", z, basis=True), sums)


def test_fromans_terms_for_the_linear_wall():
    Q = mp.mpf(7)
    expected = [Q**0.5, -5 / (32 * Q**2.5), -1105 / (2048 * Q**5.5), -414125 / (65536 * Q**8.5)]
    for row, q in zip(crosscheck.wkb(PowerWall(1), 2, 3, 4), expected, strict=True):
        assert_estimates(row, {"q": q})


def test_fromans_terms_sum_to_the_green_function_at_large_kappa():
    wall = PowerSumWall("z^2.5 + z^6")
    q = sum(mp.mpf(row["q"].value) for row in crosscheck.wkb(wall, 40, 1, 8))
    assert_estimates(crosscheck.green(wall, 40, 1), {"g": 1 / (2 * q)})


def test_casimir_matches_its_listed_value():
    values = listed("pressure energy", "-8.93370285491764183e-5 -0.000115627977391554643")
    assert_estimates(crosscheck.casimir(PowerWall(6), 1, digits=12), values, 12)


def test_walls_that_touch_are_the_limit_of_walls_that_do_not():
    near = crosscheck.casimir(PowerWall(2), "1e-5", digits=4)
    touching = crosscheck.casimir(PowerWall(2), 0, digits=3)
    assert_estimates(touching, {name: estimate.value for name, estimate in near.items()}, 3)


@pytest.mark.parametrize(
    ("alpha", "n", "boundary", "value", "digits"),
    [
        (1, 0, "neumann", "1.018792971647471089", 15),
        (1, 7, "dirichlet", -mp.airyaizero(8), 15),
        (2, 20, "neumann", 81, 15),
        (4, 0, "dirichlet", "3.799673029801394168", 15),
        (3, 24, "dirichlet", "228.52088139", 10),  # Pryce, SLTSTPAK, problem 17
    ],
)
def test_eigenvalues_match_published_ones(alpha, n, boundary, value, digits):
    estimates = crosscheck.eigenvalue(PowerWall(alpha), n, boundary=boundary, digits=digits)
    assert_estimates(estimates, {"E": value}, digits)
