"""A fit, in the form from which code is written."""

from __future__ import annotations

from fractions import Fraction

from flint import arb_mat, fmpq_mat, fmpq_poly

from hiprec.balls.exact import ball, exact_text, rational
from hiprec.balls.precision import working_precision
from hiprec.codegen.form import Box, Function, Piece, Source, wall_fact
from hiprec.fits.approximation import Approximation
from hiprec.fits.piecewise import Cell
from hiprec.potentials.profile import line_of
from hiprec.potentials.walls import Wall

_BITS = 256


def source_of(fit: Approximation) -> Source:
    """Return a function for each quantity, with the fit's tolerance."""
    facts = [wall_fact(fit.wall), *((name, exact_text(value)) for name, value in fit.fixed)]
    # At the foot of a wall g'' is continuous, but the conformal T00 of z² jumps.
    may_jump = fit.kind == "stress" or not isinstance(fit.wall, Wall)
    z = dict(zip(fit.inputs, fit.ranges, strict=True)).get("z")
    if may_jump and z and any(z.lower <= point <= z.upper for point in line_of(fit.wall).breaks(_BITS)):
        facts.append(("at a break of V", "the limit from above, but from below at the top of the range"))
    # The double nearest to an end is what a user's 0.3 means, so it counts if the cells reach it.
    box = tuple(
        (min(low, Fraction(float(low))), max(high, Fraction(float(high)))) for low, high in fit.ranges
    )
    with working_precision(_BITS):
        functions = [
            Function(
                quantity,
                fit.inputs,
                [piece for cell in piecewise.cells if (piece := _piece(cell, box))],
                fit.rtol,
                fit.atol,
            )
            for quantity, piecewise in zip(fit.quantities, fit.pieces, strict=True)
        ]
    return Source(facts, functions)


def _piece(cell: Cell, within: Box) -> Piece | None:
    """Stretch the part of a cell that lies in a box to [−1, 1] in each variable, exactly."""
    width = max(map(len, cell.coefficients))
    matrix = fmpq_mat([[*map(rational, row), *[0] * (width - len(row))] for row in cell.coefficients])
    if len(cell.sides) == 1:
        matrix = matrix.transpose()
    box = []
    for axis, (side, (first, last)) in enumerate(zip(cell.sides, within, strict=True)):
        low, high = max(side.lower, first), min(side.upper, last)
        if low >= high:
            return None
        box.append((low, high))
        t = fmpq_poly([rational(x / side.scale) for x in ((low + high) / 2 - side.centre, (high - low) / 2)])
        count = matrix.ncols() if axis else matrix.nrows()
        change = fmpq_mat([[power[n] for n in range(count)] for power in (t**n for n in range(count))])
        matrix = matrix * change if axis else change.transpose() * matrix
    return Piece(tuple(box), arb_mat(matrix).tolist(), ball(cell.error))
