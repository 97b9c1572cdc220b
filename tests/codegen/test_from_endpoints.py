"""Code from endpoints, compiled and run against certified values, also where the stored numbers fail."""

import math
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from compiled import around, language_of, load
from flint import arb

from hiprec import InputError, PowerWall, endpoints, green, tabulate
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.codegen.from_endpoints import source_of, source_of_table
from hiprec.codegen.text import source_text


@cache
def _any_endpoints():
    return endpoints(PowerWall(2), "0.5", kappa_left=1, kappa_right=6)


def with_bound(alpha, z, bound):
    """Only the wall, z and the bound are read, and finding tight endpoints takes seconds."""
    changes = {"wall": PowerWall(alpha), "z": Fraction(z), "error_bound": Decimal(bound)}
    return [replace(found, **changes) for found in _any_endpoints()]


def assert_within_bounds(source, wall, z, bounds, build, folder):
    functions = load(source_text(source, "wall", language_of(build)), build, folder)
    for function, bound in zip(source.functions, bounds, strict=True):
        code, end = functions[f"wall_{function.quantity}"], function.tail.start
        edges = around(piece.box[0][1] for piece in function.pieces[::3] + function.pieces[-1:])
        kappas = [*edges, *np.geomspace(1e-7, min(30 * float(end), 1e9), 25).tolist()]
        # The limits of `green` end there. Beyond, g is at its value at 0, or at 1/2κ, to far below an ULP.
        truths = dict(zip(kappas, getattr(green(wall, kappas, z, digits=25), function.quantity), strict=True))
        at_zero = getattr(green(wall, 0, z, digits=25), function.quantity)
        truths |= dict.fromkeys([5e-324, 1e-310, sys.float_info.min, 1e-150], at_zero)
        for kappa in (1e100, 1e155, 1e308, sys.float_info.max):
            truths[kappa] = arb(0.5 / kappa if function.quantity == "g" else 0)
        largest = max(abs(float(true)) for true in truths.values())
        assert function.atol <= max(2 * Fraction(bound), 8 * Fraction(math.ulp(largest)))
        with working_precision(200):
            for kappa, true in truths.items():
                assert abs(arb(float(code(kappa))) - true) <= ball(function.atol), kappa
        assert np.isnan(code(np.array([0.0, -1.0, math.nan]))).all()
    assert functions["wall_g"](1e300) == pytest.approx(5e-301, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("alpha", "z", "bound", "build"),
    [
        (20, 2, "4.8e-15", "c"),
        (20, 3, "1e-30", "c fused"),
        (6, 3, "3.5e-13", "fortran"),
        (4, 4, "1e-25", "numpy"),
        ("3/2", 0, "1e-12", "c"),
        (3, -20, "inf", "c fused"),
    ],
)
def test_the_code_keeps_its_bound_at_every_scale(alpha, z, bound, build, tmp_path):
    source = source_of(with_bound(alpha, z, bound))
    assert_within_bounds(source, PowerWall(alpha), z, [min(Decimal(bound), 1)] * 2, build, tmp_path)


def test_a_table_gives_twice_its_bounds(tmp_path):
    table = tabulate("endpoints", alpha=6, z="0.5")
    source, bounds = source_of_table(table), [row["error_bound"] for row in table]
    assert [function.atol for function in source.functions] == [2 * Fraction(bound) for bound in bounds]
    assert_within_bounds(source, PowerWall(6), "0.5", bounds, "c", tmp_path)


@pytest.mark.parametrize("z", ["0.5", 1])
def test_several_rows_of_one_quantity_are_refused(z):
    with pytest.raises(InputError, match=r"one wall at one z.* 4 rows"):
        source_of([*_any_endpoints(), *with_bound(2, z, "1e-3")])
