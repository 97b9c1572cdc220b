import math

import numpy as np
import pytest

from hiprec.fd import matrix
from hiprec.fd.solvers import interpolate


def papers_second_derivative(m):
    """180h² D² on y_0 … y_{m+1}, as the paper prints it."""
    rows = np.zeros((m, m + 2))
    for i in range(2, m - 2):
        rows[i, i - 2 : i + 5] = 2, -27, 270, -490, 270, -27, 2
    rows[0, :8] = 126, -70, -486, 855, -670, 324, -90, 11
    rows[1, :8] = -11, 214, -378, 130, 85, -54, 16, -2
    rows[-2, -8:] = -2, 16, -54, 85, 130, -378, 214, -11
    rows[-1, -8:] = 11, -90, 324, -670, 855, -486, -70, 126
    return rows


@pytest.mark.parametrize("degree", range(2, 8))
def test_every_row_is_exact_up_to_degree_seven(degree):
    x = np.arange(-8.0, 9)
    expected = 180 * math.perm(degree, 2) * x[1:-1] ** (degree - 2)
    assert (matrix.residual(x**degree, np.zeros(15)) == expected).all()


@pytest.mark.parametrize("factor", [matrix.cholesky, matrix.banded])
@pytest.mark.parametrize("m", [15, 200])
def test_each_solver_inverts_the_papers_unsymmetric_matrix(factor, m):
    random = np.random.default_rng(m)
    diagonal, sides, D2 = random.random(m), random.normal(size=(3, m)), papers_second_derivative(m)
    A = np.diag(diagonal) - D2[:, 1:-1]
    assert not np.allclose(A, A.T)
    np.testing.assert_allclose(factor(diagonal)(sides), np.linalg.solve(A, sides.T).T, rtol=0, atol=1e-11)
    y = matrix.boundary_solutions(diagonal, [(1, 2)], factor)[0]
    np.testing.assert_allclose(y[1:-1], np.linalg.solve(A, D2[:, 0] + 2 * D2[:, -1]), rtol=1e-11)


def test_interpolation_is_exact_up_to_degree_seven_also_at_the_ends():
    p, x = np.polynomial.Polynomial([3, 1, 4, 1, 5, 9, 2, 6]), np.array([0, 0.3, 7, 9.5, 18.9, 19])
    np.testing.assert_allclose(interpolate(p(np.arange(20.0)), x), [p(x), p.deriv()(x)], rtol=1e-11)
