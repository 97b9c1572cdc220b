"""hiprec: the vacuum stress tensor of a soft wall, with proved error bounds.

The public interface is the list `__all__` and the submodules that docs/api.md names.
"""

from __future__ import annotations

from hiprec._version import __version__ as __version__
from hiprec.pickles import FormerModules as _FormerModules

_FormerModules.install()

TYPE_CHECKING = False  # Importing `typing` for this would slow `hiprec --version`.
if TYPE_CHECKING:
    from hiprec.certified.casimir.api import Casimir, casimir
    from hiprec.certified.green.api import Green, GreenBasis, green
    from hiprec.certified.spectrum.api import Eigenvalue, convergence_radius, spectrum
    from hiprec.certified.stress.api import Stress, stress
    from hiprec.checking import CheckReport, check
    from hiprec.codegen.api import export
    from hiprec.errors import AccuracyError, HiprecError, HiprecWarning, InputError
    from hiprec.fits.roots import Zero, zeros
    from hiprec.paper.appendix_b.pade import Pade, pade
    from hiprec.paper.appendix_b.two_parameter import TwoParameterSpline, two_parameter_spline
    from hiprec.paper.endpoints.api import Endpoints, endpoints
    from hiprec.paper.perturbation.coefficients import Coefficient, coefficients
    from hiprec.paper.perturbation.green import PerturbativeGreen, perturbative_green
    from hiprec.paper.perturbation.integral_recursion import integral_coefficients
    from hiprec.paper.piecewise.api import (
        PiecewiseGreen,
        PiecewiseStress,
        piecewise_green,
        piecewise_stress,
    )
    from hiprec.paper.wkb.api import WkbGreen, WkbTerm, wkb, wkb_green
    from hiprec.paper.wkb.symbolic import WkbFormula, wkb_formulas
    from hiprec.potentials.profile import Profile
    from hiprec.potentials.walls import PowerSumWall, PowerWall, Wall
    from hiprec.results import ResultArray
    from hiprec.tables.fits.api import Fit, fit, load_fit
    from hiprec.tables.format.read import load_table
    from hiprec.tables.reference import reference_names, reference_path, reference_table
    from hiprec.tables.run.tabulate import tabulate
    from hiprec.tables.table import Table
    from hiprec.tables.verifying.api import Verification, verify

__all__ = [
    "AccuracyError",
    "Casimir",
    "CheckReport",
    "Coefficient",
    "Eigenvalue",
    "Endpoints",
    "Fit",
    "Green",
    "GreenBasis",
    "HiprecError",
    "HiprecWarning",
    "InputError",
    "Pade",
    "PerturbativeGreen",
    "PiecewiseGreen",
    "PiecewiseStress",
    "PowerSumWall",
    "PowerWall",
    "Profile",
    "ResultArray",
    "Stress",
    "Table",
    "TwoParameterSpline",
    "Verification",
    "Wall",
    "WkbFormula",
    "WkbGreen",
    "WkbTerm",
    "Zero",
    "casimir",
    "check",
    "coefficients",
    "convergence_radius",
    "endpoints",
    "export",
    "fit",
    "green",
    "integral_coefficients",
    "load_fit",
    "load_table",
    "pade",
    "perturbative_green",
    "piecewise_green",
    "piecewise_stress",
    "reference_names",
    "reference_path",
    "reference_table",
    "spectrum",
    "stress",
    "tabulate",
    "two_parameter_spline",
    "verify",
    "wkb",
    "wkb_formulas",
    "wkb_green",
    "zeros",
]

# Each name is imported on first use, so that a program pays only for what it calls.
_HOMES = {
    "paper.perturbation.coefficients": ("Coefficient", "coefficients"),
    "paper.endpoints.api": ("Endpoints", "endpoints"),
    "paper.wkb.symbolic": ("WkbFormula", "wkb_formulas"),
    "paper.appendix_b.pade": ("Pade", "pade"),
    "paper.perturbation.green": ("PerturbativeGreen", "perturbative_green"),
    "paper.piecewise.api": ("PiecewiseGreen", "PiecewiseStress", "piecewise_green", "piecewise_stress"),
    "paper.perturbation.integral_recursion": ("integral_coefficients",),
    "paper.appendix_b.two_parameter": ("TwoParameterSpline", "two_parameter_spline"),
    "paper.wkb.api": ("WkbGreen", "WkbTerm", "wkb", "wkb_green"),
    "checking": ("CheckReport", "check"),
    "codegen.api": ("export",),
    "certified.casimir.api": ("Casimir", "casimir"),
    "certified.green.api": ("Green", "GreenBasis", "green"),
    "certified.spectrum.api": ("Eigenvalue", "convergence_radius", "spectrum"),
    "certified.stress.api": ("Stress", "stress"),
    "errors": ("AccuracyError", "HiprecError", "HiprecWarning", "InputError"),
    "fits.roots": ("Zero", "zeros"),
    "tables.fits.api": ("Fit", "fit", "load_fit"),
    "results": ("ResultArray",),
    "tables.run.tabulate": ("tabulate",),
    "tables.format.read": ("load_table",),
    "tables.reference": ("reference_names", "reference_path", "reference_table"),
    "tables.table": ("Table",),
    "tables.verifying.api": ("Verification", "verify"),
    "potentials.profile": ("Profile",),
    "potentials.walls": ("PowerSumWall", "PowerWall", "Wall"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"hiprec.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'hiprec' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
