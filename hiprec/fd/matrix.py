"""The paper's matrix 180h² (−D² + Q), and two ways to solve with it.

Its four one-sided rows make it unsymmetric, so it has no Cholesky factor. It is a symmetric positive definite
band plus a correction of rank four, which Woodbury's formula adds.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded, lapack

from hiprec.fd.arrays import Floats

Solve: TypeAlias = Callable[[Floats], Floats]  # Each row of its argument is a right-hand side.

# 180h² y'' from y_{i−3} … y_{i+3}, and at z_1 and z_2 from y_0 … y_7. The far end is the mirror image.
CENTRED = np.array([2.0, -27, 270, -490, 270, -27, 2])
SIDED = np.array([[126.0, -70, -486, 855, -670, 324, -90, 11], [-11, 214, -378, 130, 85, -54, 16, -2]])

_CORRECTION = np.array([[-490, 270, -27, 2, 0, 0, 0], [270, -490, 270, -27, 2, 0, 0]]) - SIDED[:, 1:]


def cholesky(diagonal: Floats) -> Solve:
    """Factor the matrix whose potential part, 180h²Q, is `diagonal`."""
    band = np.empty((4, len(diagonal)), order="F")
    band[:] = -CENTRED[3:, None]
    band[0] += diagonal
    factor = cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)

    def solve_band(sides: Floats) -> Floats:
        return cho_solve_banded((factor, True), sides.T, check_finite=False).T

    units = np.zeros((4, len(diagonal)))
    units[range(4), [0, 1, -1, -2]] = 1
    responses = solve_band(units)
    capacitance = np.eye(4) + _corrected(responses)

    def solve(sides: Floats) -> Floats:
        y = solve_band(sides)
        weights = np.linalg.solve(capacitance, _corrected(y))
        # Not a BLAS product, whose rounding may depend on the number of threads.
        y -= np.einsum("ks,kn->sn", weights, responses)
        return y

    return solve


def banded(diagonal: Floats) -> Solve:
    """Factor the same matrix by LU with pivoting."""
    storage = np.zeros((19, len(diagonal)), order="F")  # LAPACK wants six more rows for the fill-in.
    storage[6:] = general_band(diagonal)
    factor, pivots, _ = lapack.dgbtrf(storage, 6, 6, overwrite_ab=True)
    return lambda sides: lapack.dgbtrs(factor, 6, 6, sides.T, pivots)[0].T


def general_band(diagonal: Floats) -> Floats:
    """Return the matrix as `scipy.linalg.solve_banded` takes it, with six diagonals on each side."""
    band = np.zeros((13, len(diagonal)))
    band[3:10] = -CENTRED[:, None]
    band[6] += diagonal
    for (row, column), entry in np.ndenumerate(_CORRECTION):
        band[6 + row - column, column] += entry
        band[6 - row + column, -1 - column] += entry
    return band


def residual(y: Floats, diagonal: Floats) -> Floats:
    """Return 180h² (y'' − Qy) at the inner points, for y with its two boundary values.

    The stencils act on second differences, which floats form almost exactly.
    """
    bends = np.diff(y, 2)
    centred, sided = (weights.cumsum(-1).cumsum(-1)[..., :-2] for weights in (CENTRED, SIDED))
    size = len(bends) - 4
    inner = sum((weight * bends[k : k + size] for k, weight in enumerate(centred)), np.zeros(size))
    near, far = (sided * bends[:6]).sum(1), (sided * bends[:-7:-1]).sum(1)
    return np.concatenate([near, inner, far[::-1]]) - diagonal * y[1:-1]


def boundary_solutions(
    diagonal: Floats, ends: list[tuple[int, int]], factor: Callable[[Floats], Solve]
) -> Floats:
    """Return y_0 … y_{m+1} for each pair of boundary values."""
    y = np.zeros((len(ends), len(diagonal) + 2))
    y[:, [0, -1]] = ends
    solve = factor(diagonal)
    # The first residual is the paper's b. The second pass restores what 490 + 180h²Q rounded off Q.
    for _ in range(2):
        y[:, 1:-1] += solve(np.array([residual(row, diagonal) for row in y]))
    return y


def _corrected(y: Floats) -> Floats:
    """Apply the four rows of the correction to each row of y."""
    return np.concatenate([np.einsum("kn,sn->ks", _CORRECTION, end) for end in (y[:, :7], y[:, :-8:-1])])
