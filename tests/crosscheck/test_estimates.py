import ast
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

from hiprec import InputError, PowerWall, crosscheck
from hiprec.crosscheck.estimates import mp, settle

WALL = PowerWall(6)


def test_an_estimate_tells_a_wrong_digit_from_a_wide_ball():
    g = crosscheck.green(WALL, 2, "0.5")["g"]
    assert g.agrees("0.24327969878182368434608")
    assert g.agrees(Fraction(1, 4), "0.01")
    assert not g.agrees("0.24327969878182468434608", "1e-20")
    assert not g.agrees("nan")
    assert pickle.loads(pickle.dumps(g)) == g


def test_the_goal_rises_until_cancellation_is_overcome():
    estimate = settle(lambda goal: {"x": (1 + mp.mpf("1e-70")) - 1}, 10, 200)["x"]
    assert estimate.agrees("1e-70")
    assert estimate.error < 1e-79


def test_runs_that_never_agree_are_out_of_reach():
    with pytest.raises(crosscheck.OutOfReachError, match="do not agree to 10 digits"):
        settle(lambda goal: {"x": mp.mpf(goal)}, 10, 100)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: crosscheck.stress(PowerWall(200), "1e-30"), "working digits"),
        (lambda: crosscheck.green(WALL, "1e6", 1, basis=True), "too many steps"),
        (lambda: crosscheck.eigenvalue(WALL, 501), "n = 500"),
        (lambda: crosscheck.coefficients(WALL, 1000, 1), "working digits"),
        (lambda: crosscheck.wkb(WALL, 1, 0, 3), "smooth"),
    ],
)
def test_a_point_out_of_reach_names_the_cause(call, cause, monkeypatch):
    monkeypatch.setattr("hiprec.crosscheck.ode.MAX_WORK", 10**6)
    with pytest.raises(crosscheck.OutOfReachError, match=f"out of the cross-check's reach: .*{cause}"):
        call()


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: crosscheck.green(6, 1, 1), "wall"),
        (lambda: crosscheck.green(WALL, -1, 1), "kappa"),
        (lambda: crosscheck.stress(WALL, 1, mu=0), "mu"),
        (lambda: crosscheck.stress(WALL, 1, digits=51), "digits"),
        (lambda: crosscheck.casimir(WALL, -1), "gap"),
        (lambda: crosscheck.eigenvalue(WALL, 0, boundary="robin"), "boundary"),
    ],
)
def test_bad_input_is_refused(call, argument):
    with pytest.raises(InputError, match=f"^{argument} = "):
        call()


def test_what_diverges_at_the_foot_is_none():
    plain, conformal = (crosscheck.stress(PowerWall(2), 0, beta, digits=5) for beta in (0, "conformal"))
    assert [name for name, value in plain.items() if value is None] == ["phi2_zz", "T00", "Txx"]
    assert conformal["T00"] == crosscheck.Estimate(0, 0)


def test_threads_and_the_global_context_change_nothing():
    def run(digits):
        return crosscheck.green(WALL, 2, 1, digits=digits)

    requests = [3, 40, 10, 30] * 2
    serial = [run(digits) for digits in requests]
    with mpmath.workprec(11), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, requests)) == serial
        assert mpmath.mp.prec == 11


def test_only_inputs_and_errors_are_shared_with_the_rest_of_the_package():
    allowed = {
        "hiprec.limits",
        "hiprec.errors",
        "hiprec.pickles",
        "hiprec.potentials.walls",
        "hiprec.potentials.profile.Profile",
        "hiprec.potentials.text.parse.parse",
        "hiprec.potentials.text.tree",
        "hiprec.balls.exact.Number",
        "hiprec.crosscheck",
    }
    for path in Path(crosscheck.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in (
                    ".".join(filter(None, [getattr(node, "module", ""), a.name])) for a in node.names
                ):
                    assert not name.startswith(("hiprec", "flint")) or name.startswith(tuple(allowed)), name
            elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "wall":
                assert node.attr == "terms"
