"""Made-up functions whose truth is a polynomial in exact arithmetic, written out, compiled and run."""

import math
import random
import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F
from functools import cache

import numpy as np
import pytest
from compiled import BUILDS, around, language_of, load
from flint import arb

from hiprec import InputError
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.codegen.form import Function, Piece, Source, Tail
from hiprec.codegen.reach import LEAST_RTOL
from hiprec.codegen.routine import routines_of
from hiprec.codegen.text import identifier, source_text

HOSTILE = "z */ #error /* ??/\n\"\"\"''' $omp κ \\"
EXP = [[F(2**n, math.factorial(n))] for n in range(26)]
WAVE = [
    [F((-1) ** (i // 2), math.factorial(i) * math.factorial(j) * (1 + i * j)) for j in range(12)]
    for i in range(12)
]
TAIL = [F(0), F(1, 3), F(0), F(-1, 7)]
# For each quantity: its variables, the boxes with their power series, rtol and atol.
MADE_UP = {
    "jumps": (
        ("z",),
        {((F(-3, 10), F(0)),): EXP, ((F(0), F(1, 3)),): [[F(5)]], ((F(1, 3), F(1)),): EXP[::-1][18:]},
        F("1e-14"),
        F("1e-16"),
    ),
    "tight": (("z",), {((F(1, 10**30), F(3, 10**30)),): EXP}, LEAST_RTOL, F(0)),
    "zero": (("z",), {((F(1), F(2)),): [[F(1, 10)], [F(1)], [F(1, 3)]]}, F("1e-15"), F("1e-40")),
    "plane": (
        ("kappa", "z"),
        {
            ((F(0), F(1)), (F(-1), F(2))): WAVE,
            ((F(1), F(50)), (F(-1), F(1, 10))): WAVE[1:],
            ((F(1), F(50)), (F(1, 10), F(2))): [[F(1), F(1, 3)]],
        },
        F("1e-11"),
        F("1e-13"),
    ),
    "nothing": (("z",), {((F(-2), F(-1)),): [[F(0)]]}, F("1e-12"), F(0)),
    "flat": (("kappa", "z"), {((F(0), F(1)), (F(0), F(1))): [[F(1, 3)]]}, F("1e-12"), F(0)),
    "open": (("kappa",), {((F(0), F(1, 7)),): EXP, ((F(1, 7), F(100, 3)),): EXP[:3]}, F(0), F("1e-13")),
}


def routine_of(function):
    return routines_of([function])[0]


def made_up(quantity):
    variables, series, rtol, atol = MADE_UP[quantity]
    with working_precision(300):
        pieces = [Piece(box, [list(map(ball, row)) for row in rows], arb(0)) for box, rows in series.items()]
        tail = Tail(F(100, 3), list(map(ball, TAIL)), arb(0)) if quantity == "open" else None
    return Function(quantity, variables, pieces, rtol, atol, tail, open_below=bool(tail))


def truth(quantity, point):
    """None outside the range. A seam belongs to the piece above it."""
    point = list(map(F, point))
    if quantity == "open" and not 0 < point[0] <= F(100, 3):
        return sum(c * (F(100, 3) / point[0]) ** n for n, c in enumerate(TAIL)) if point[0] > 0 else None
    for box, rows in sorted(MADE_UP[quantity][1].items(), reverse=True):
        if all(a <= x <= b for x, (a, b) in zip(point, box, strict=True)):
            t = [(2 * x - a - b) / (b - a) for x, (a, b) in zip(point, box, strict=True)]
            return sum(
                t[0] ** i * sum(c * t[-1] ** j for j, c in enumerate(row)) for i, row in enumerate(rows)
            )
    return None


@cache
def trials(quantity):
    """Points at and next to every edge of a cell, and at random, with the truth at each."""
    draw, axes = random.Random(1), []
    for strips in routine_of(made_up(quantity)).strips:
        edges = around([*strips.firsts, strips.last])
        axes.append(edges + [draw.uniform(edges[0], edges[-1]) for _ in range(100)])
    if quantity == "open":
        axes[0] += [1e-310, 40.0, 1e10, 1e300, sys.float_info.max]
    points = [
        tuple(x if other is axis else draw.choice(other) for other in axes) for axis in axes for x in axis
    ]
    return [(point, truth(quantity, point)) for point in points]


@cache
def text_in(language):
    source = Source([("wall", HOSTILE), ("long", "z+" * 200)], list(map(made_up, MADE_UP)))
    return source_text(source, "w" * 50, language)


@pytest.mark.parametrize("build", BUILDS)
def test_the_code_meets_its_bound_at_every_edge_and_is_nan_outside(build, tmp_path):
    functions = load(text_in(language_of(build)), build, tmp_path)
    for quantity, (variables, _, rtol, atol) in MADE_UP.items():
        function = functions[f"{'w' * 50}_{quantity}"]
        points, truths = zip(*trials(quantity), strict=True)
        assert None in truths
        for point, value, exact in zip(points, function(*np.array(points).T), truths, strict=True):
            assert (
                math.isnan(value) if exact is None else abs(F(value) - exact) <= atol + rtol * abs(exact)
            ), point
        for axis in range(len(variables)):
            for bad in (math.nan, math.inf, -math.inf):
                assert math.isnan(function(*(bad if n == axis else 0.5 for n in range(len(variables)))))
    assert functions[f"{'w' * 50}_jumps"](-0.0) == 5


def test_numpy_broadcasts_and_raises_no_warning(tmp_path):
    functions = load(text_in("numpy"), "numpy", tmp_path)
    with np.errstate(all="raise"):
        values = functions[f"{'w' * 50}_plane"]([[0], [2], [99]], np.float32([0.5, np.nan]))
        assert isinstance(functions[f"{'w' * 50}_open"](1e308), float)
    assert np.isnan(values).tolist() == [[False, True], [False, True], [True, True]]


@pytest.mark.parametrize("language", ["c", "fortran", "numpy"])
def test_the_header_states_the_wall_the_range_and_the_bound(language):
    text = text_in(language)
    for fact in [
        "wall: z * / #error",
        "range: 0.0 < kappa <= 1.797",
        "<= 1e-16 + 1e-14 * |jumps|",
        "-ffast-math",
    ]:
        assert fact in text
    assert language == "numpy" or max(map(len, text.splitlines())) <= 132


@pytest.mark.parametrize(
    "flag", ["-ffast-math", "-Ofast", "-ffinite-math-only", "-fsingle-precision-constant", "-mfpmath=387"]
)
def test_c_does_not_compile_with_a_flag_that_voids_the_bound(flag):
    command = ["gcc", "-fsyntax-only", flag, "-x", "c", "-"]
    run = subprocess.run(command, input=text_in(language_of("c")), capture_output=True, text=True)
    assert re.search("does not hold|needs_double_constants|unrecognized", run.stderr)
    assert run.returncode


@pytest.mark.parametrize("name", ["", "1a", "_a", "a-b", "a b", "a\n", "κ", "f(){}", "w" * 51, None])
def test_a_name_must_be_an_identifier(name):
    with pytest.raises(InputError, match=r"must be an identifier|limit of 50"):
        identifier(name)


@pytest.mark.parametrize("name", ["Z", "real64", "P1", "transfer", "cells_1"])
def test_a_name_that_fortran_would_confuse_is_refused(name):
    with pytest.raises(InputError, match="Fortran code itself uses"):
        source_text(Source([], [made_up("tight")]), name, "fortran")


def test_a_tolerance_past_float64_is_refused_with_ones_that_work():
    function = replace(made_up("tight"), rtol=F("1e-20"))
    with pytest.raises(InputError, match="float64 cannot give tight to rtol = 1e-20") as caught:
        routine_of(function)
    rtol, atol = map(F, re.search(r"is rtol = (\S+), or else atol = (\S+)", str(caught.value)).groups())
    assert routine_of(replace(function, rtol=rtol)).records
    assert routine_of(replace(function, atol=atol)).records


def test_the_atol_of_a_refusal_serves_every_function():
    small, large = line(1, atol="1e-20"), line(1000, atol="1e-20")
    with pytest.raises(InputError) as caught:
        routines_of([small, large])
    atol = F(str(caught.value).split()[-1])
    assert len(routines_of([replace(small, atol=atol), replace(large, atol=atol)])) == 2


def test_a_curve_of_zeros_is_refused_with_about_the_least_atol(monkeypatch):
    monkeypatch.setattr("hiprec.codegen.routine.MAX_TABLE", 3000)
    piece = Piece(((F(0), F(1)),) * 2, [[arb(0.1), arb(1)], [arb(0.7)]], arb(0))
    function = Function("f", ("kappa", "z"), [piece], F("1e-9"), F("1e-25"))
    with pytest.raises(InputError, match="not near kappa = ") as caught:
        routine_of(function)
    atol = F(str(caught.value).split()[-1])
    assert routine_of(replace(function, atol=atol)).records
    with pytest.raises(InputError, match="not near"):
        routine_of(replace(function, atol=atol / 10))


def line(*coefficients, error=0, rtol=0, atol=0, **more):
    piece = Piece(((F(1), F(2)),), [[arb(c)] for c in coefficients], arb(error), chebyshev=True)
    return Function("f", ("z",), [piece], F(rtol), F(atol), **more)


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (line("1e400", rtol="1e-9"), "too large"),
        (line("1e-400", rtol="1e-9"), "underflow.*atol = 1e-300"),
        (line(1, error=2e-9, atol="1e-9"), "not near z = 1"),
        (line(arb(1, 2e-9), atol="1e-9"), "not near z = 1"),
        (line(1, error=math.inf, atol="1e-9"), "not near z = 1"),
        (line(1, atol="1e-9", tail=Tail(F(2), [arb(1)], arb(2e-9))), "not near z = 2"),
        (line(1, atol="1e-9", tail=Tail(F(2), [arb(1e9), arb(-1e9)], arb(0))), "not near z = 2"),
        # The error is within rtol of the value at the centre, but not of that at the lower end.
        (line(1, 0.75, error=5e-4, rtol="1e-3"), "not near z = 1"),
    ],
)
def test_what_cannot_be_proved_is_refused(function, reason):
    with pytest.raises(InputError, match=reason):
        routine_of(function)


def test_pieces_must_tile_their_box():
    function = made_up("jumps")
    with pytest.raises(ValueError, match="gap"):
        routine_of(replace(function, pieces=function.pieces[::2]))
    with pytest.raises(ValueError, match="overlap"):
        routine_of(replace(function, pieces=[*function.pieces, function.pieces[1]]))
