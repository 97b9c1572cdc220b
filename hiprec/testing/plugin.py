"""The pytest plugin. FLINT, numpy and the tables are loaded only when a test asks for a fixture."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pytest

from hiprec import testing

if TYPE_CHECKING:
    from hiprec.testing.reference import Reference


@pytest.fixture(scope="session")
def hiprec_green() -> Reference:
    """The shipped table of the Green function."""
    return testing.Reference("green")


@pytest.fixture(scope="session")
def hiprec_stress() -> Reference:
    """The shipped table of the stress tensor."""
    return testing.Reference("stress")


@pytest.fixture(scope="session")
def hiprec_coefficients() -> Reference:
    """The shipped table of the coefficients of the perturbation series."""
    return testing.Reference("coefficients")
