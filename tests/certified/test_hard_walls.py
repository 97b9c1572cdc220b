"""Steep walls, which come close to a Dirichlet plane at z = 1."""

from fractions import Fraction
from itertools import pairwise

import pytest
from flint import arb

from hiprec import PowerWall, stress

from support import assert_ball

pytestmark = pytest.mark.usefixtures("fine_precision")

# alpha and z, then phi2, phi2_zz, T00 and Tzz from hiprec.crosscheck.stress(PowerWall(alpha), z, digits=32)
CROSS_CHECKED = """
20  -0.5   -0.0020532956043539647146968195512450  -0.0040014710936110384234108856033813
           0.00033345592446758653528424046694844                                      0

20  1       -0.076290430108221629627955180587089      4.4192907193057649986049449342856
             -0.25031422884652969482431263913879    0.032273691799643171531851854762233

20  2          92052.463992656493684557768571088      10039824.612798069838668170227832
               23259862246.305452866295933100953     -23260643563.671354041331831753971

50  -0.5   -0.0023587065707107481744888755680087  -0.0052719899301742820828906061621757
           0.00043933249418119017357421718018130                                      0

50  1.02     -0.38209283667345677637449732585047      69.913654931201850465401266662412
              -3.8036315643051043315586068488369     0.42924487817908473080292872315746

50  1.5        81859052.498492919307383003176899      98018541035.665702122422450232924
               12726942731851151.368166566190217     -12726950526193915.774827596193585

100 0      -0.0054031935368022397479309650896298   -0.027662715554929359962571655602053
            0.0023052262962441133302143046335044                                      0

100 0.99     -0.74785717070839000186495460036209     -418.82044034687853357272133275668
               36.149289240125342891422989515812     0.11468795931472091749333088158790

100 1.2        9561867.7814051292694135928174696      72985486445.056621285567534450157
               192538528880098.28286687953685349     -192544307503126.08658431285564404

200 -0.5   -0.0026427928319526705273466603072967  -0.0066175639051968042536880977173241
           0.00055146365876640035447400814311034                                      0

200 1         -2.7827038154691815136243873586665     -5937.2260401511162522776587854529
               508.23203993948920014691145048581      1.1694058314273408625266362304116

200 1.1        22923781.533321672977131244484684      833333728435.37519165462249538329
               1059722544730086.5364507728682135     -1059788676308929.5548423623151656
"""
ROWS = [block.split() for block in CROSS_CHECKED.strip().split("\n\n")]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(row[:2]))
def test_thirty_digits_outside_at_the_rise_and_beyond(row):
    alpha, z, *expected = row
    result = stress(PowerWall(alpha), z)
    for name, listed in zip(("phi2", "phi2_zz", "T00", "Tzz"), expected, strict=True):
        assert_ball(getattr(result, name), listed, 30)


def misfit(alpha, plane):
    """The larger relative distance of ⟨φ²⟩ and T00 from their values before a Dirichlet plane."""
    result, distance = stress(PowerWall(alpha), Fraction(-1, 2)), plane + 0.5
    phi2, T00 = -1 / (4 * arb.pi() * distance) ** 2, 1 / (32 * arb.pi() ** 2 * distance**4)
    return abs(result.phi2 / phi2 - 1).max(abs(result.T00 / T00 - 1))


def test_outside_the_wall_tends_to_a_dirichlet_plane_at_one():
    misfits = {alpha: misfit(alpha, arb(1)) for alpha in (20, 50, 200)}
    assert all(soft > hard for soft, hard in pairwise(misfits.values()))
    assert all(value < 5 * arb(alpha).log() / alpha for alpha, value in misfits.items())


@pytest.mark.parametrize("alpha", [20, 50, 200])
def test_a_plane_at_the_scattering_length_fits_to_third_order(alpha):
    """At κ = 0, F continues straight into z < 0, and that line meets the axis at 1 + O(ln α/α)."""
    b = arb(1) / (alpha + 2)
    assert misfit(alpha, (1 + b).gamma() / ((1 - b).gamma() * b ** (2 * b))) < 100 * b**3
