"""Each truncation of a model is tested by itself, with so few coefficients that it dominates."""

import pytest
from flint import arb, arb_poly, arb_series, fmpz_poly

from hiprec.balls.model import Model, chebyshev_nodes, polynomial
from hiprec.balls.precision import working_precision


@pytest.fixture(autouse=True)
def precision():
    with working_precision(128):
        yield


def assert_encloses(model, function, width):
    for step in range(-8, 9):
        x = arb(step) / 8
        value = model.poly(x)
        assert value.rad() < width
        assert value.contains(function(x)), x


@pytest.mark.parametrize(("length", "width"), [(3, 0.3), (40, 1e-14)])
def test_arithmetic(length, width):
    x = Model(arb_poly([0, 0.25]), length)
    assert_encloses((1 + x) * (-x + 2) * (x + 3), lambda t: (1 + t / 4) * (2 - t / 4) * (t / 4 + 3), width)
    assert_encloses(3 / (x + 1), lambda t: 3 / (t / 4 + 1), width)
    assert_encloses((x - 1).exp(), lambda t: (t / 4 - 1).exp(), width)


def test_the_inverse_of_a_function_with_a_zero_is_infinite():
    assert not (1 / Model(arb_poly([0.5, 1]), 20)).bound().is_finite()
    assert not (1 / Model(arb_poly([0, 1]), 20)).bound().is_finite()


@pytest.mark.parametrize(("count", "width"), [(4, 0.01), (30, 1e-21)])
def test_interpolation(count, width):
    model = Model.through([1 / (4 - x) for x in chebyshev_nodes(count)], arb(1), arb(3))
    assert_encloses(model, lambda x: 1 / (4 - x), width)
    assert_encloses(model.between(arb(0), arb(1)), lambda x: 1 / (4 - (x + 1) / 2), width)


def test_interpolation_keeps_the_radii_of_the_samples():
    samples = [arb(1e-3 * (-1) ** k, 1.01e-3) for k in range(6)]
    assert_encloses(Model.through(samples, arb(0), arb(3)), lambda x: arb(0), 0.02)


def test_a_series_that_was_cut_short_does_not_read_as_zeros():
    assert not polynomial(arb_series([1, 2], prec=2), 3)[2].is_finite()


def test_the_maximum_of_an_oscillating_model_is_sharp():
    wave = Model(arb_poly(fmpz_poly.chebyshev_t(10)) + arb(0, 0.5), 11)
    assert wave.bound() > 3000
    assert 1.5 <= wave.maximum() < 1.54
    assert not Model(arb_poly([arb.nan(), 1]), 2).maximum().is_finite()
