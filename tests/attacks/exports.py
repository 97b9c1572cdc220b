"""A kind of case in the soak: exported C at the edges of its cells, against certified values."""

import math
import tempfile
from functools import cache

from closed_forms import real
from compiled import around, load
from flint import arb

import hiprec
from attacks.draws import log_depth
from hiprec.codegen.from_fit import source_of
from hiprec.codegen.routine import routines_of

_POINTS = 12


def exported_case(draw, case):
    """Draw a small fit, in the wall's own unit of length. `case` is the class of a case."""
    alpha = draw.among((3, ("1", "2", "6")), (2, ("1/2", "5/2", "3", "10")))
    wall = hiprec.PowerWall(alpha, draw.choice(("1", "1", "1e-12", "7/3", "1e15")))
    unit = 10 ** log_depth(wall, 0)

    def span(scale, low, high):
        start = draw.uniform(low, high)
        return f"{start * scale:.2e}:{(start + draw.uniform(0.05, 1)) * scale:.3e}"

    z, kappa = span(unit, 0.02, 1.5), span(1 / unit, 0, 10)
    kind, quantity, power, inputs = draw.choice(
        [
            ("stress", "T00", -4, {"z": z, "beta": draw.choice(("0", "conformal"))}),
            ("green", "g", 1, {"z": span(unit, -1, 1), "kappa": kappa.partition(":")[2]}),
            ("green", "g_z", 0, {"z": z.partition(":")[0], "kappa": "0:" + kappa.partition(":")[2]}),
            ("green", "g", 1, {"z": z, "kappa": kappa}),
        ]
    )
    rtol = draw.choice((4e-16, 1e-15, 1e-13, 1e-8, 1e-3))
    tolerance = {"rtol": repr(rtol), "atol": f"{rtol * unit**power / 1e3:.0e}"}
    request = kind, wall, ("quantity", quantity), *inputs.items(), *tolerance.items()
    points = _edges(_fit(*request), draw)

    def certified(digits):
        rows = (getattr(hiprec, kind)(wall, **inputs | point, digits=digits) for point in points)
        return [{quantity: getattr(row, quantity)} for row in rows]

    options = {"build": draw.choice(("c", "c fused")), "digits": 20}
    return case(compiled_values, (request, points), options, {"certified": certified}, approximate=True)


def compiled_values(request, points, *, build, digits):
    """Return the values of the compiled fit, with the radii that its header claims."""
    fit = _fit(*request)
    [quantity] = fit.quantities
    with tempfile.TemporaryDirectory() as folder:
        function = load(hiprec.export(fit), build, folder)[f"wall_{quantity}"]
        values = [float(function(*point.values())) for point in points]
    assert all(map(math.isfinite, values)), "NaN inside the range"
    rtol, atol = real(fit.rtol), real(fit.atol)
    return [{quantity: arb(value, (atol + rtol * abs(value)) / (1 - rtol))} for value in values]


@cache
def _fit(kind, wall, *options):
    return hiprec.fit(kind, wall, **dict(options))


def _edges(fit, draw):
    """The two ends, and doubles at or next to the edges of the cells."""
    axes = []
    for strips in routines_of(source_of(fit).functions)[0].strips:
        low, high = strips.firsts[0], strips.last
        inside = [x for x in around(strips.firsts) if low <= x <= high and not 0 < abs(x) < 1e-30]
        axes.append([low, high, *draw.choices(inside, k=_POINTS)])
    return [dict(zip(fit.inputs, point, strict=True)) for point in zip(*axes, strict=True)]
