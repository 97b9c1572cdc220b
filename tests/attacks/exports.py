"""A kind of case in the soak: exported C at the edges of its cells, against certified values."""

import math
import random
import re
import tempfile

from compiled import around, load
from flint import arb

import hiprec
from attacks.draws import log_depth

_POINTS = 12


def exported_case(draw, case):
    """Draw a small fit, in the wall's own unit of length. `case` is the class of a case."""
    wall = hiprec.PowerWall(draw.among((3, ("1", "2", "6")), (2, ("1/2", "5/2", "3", "10"))), draw.coupling())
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
    options = {"build": draw.choice(("c", "c fused")), "seed": draw.getrandbits(32), "digits": 20}
    found = case(at_edges, (kind, wall, quantity, inputs, tolerance), options, approximate=True)

    def certified(digits):
        rows = (getattr(hiprec, kind)(wall, **inputs | point, digits=digits) for point in _tried)
        return [{quantity: getattr(row, quantity)} for row in rows]

    found.routes["certified"] = certified
    return found


# The points of the last call, for its route. Each case has a process of its own.
_tried = []


def at_edges(kind, wall, quantity, inputs, tolerance, *, build, seed, digits):
    """Return the compiled values at the ends and next to some edges, with the radii that are claimed."""
    fit = hiprec.fit(kind, wall, **inputs, quantity=quantity, **tolerance)
    text, draw, axes = hiprec.export(fit), random.Random(seed), []
    for number, (low, high) in enumerate(fit.ranges, 1):
        ends = [float(low), float(high)]
        table = re.search(rf"edges{number}\[\d+\] = {{(.*?)}}", text, re.DOTALL)
        edges = (
            map(float.fromhex, table[1].split(",")) if table else map(float, fit.pieces[0].edges[number - 1])
        )
        inside = [x for x in around(edges) if ends[0] <= x <= ends[1] and not 0 < abs(x) < 1e-30]
        axes.append(ends + draw.choices(inside, k=_POINTS))
    _tried[:] = [dict(zip(fit.inputs, point, strict=True)) for point in zip(*axes, strict=True)]
    with tempfile.TemporaryDirectory() as folder:
        values = load(text, build, folder)[f"wall_{quantity}"](*axes).tolist()
    rtol, atol = arb(tolerance["rtol"]), arb(tolerance["atol"])
    assert all(map(math.isfinite, values)), "NaN inside the range"
    return [{quantity: arb(value, (atol + rtol * abs(value)) / (1 - rtol))} for value in values]
