"""hiprec: the vacuum stress tensor of a soft wall, with proved error bounds.

The public interface is the list `__all__` and the submodules that docs/api.md names.
"""

from __future__ import annotations

from hiprec._version import __version__ as __version__

TYPE_CHECKING = False  # Importing `typing` for this would slow `hiprec --version`.
if TYPE_CHECKING:
    from hiprec.approx.coefficients import Coefficient, coefficients
    from hiprec.approx.endpoints import Endpoints, endpoints
    from hiprec.approx.formulas import WkbFormula, wkb_formulas
    from hiprec.approx.pade import Pade, pade
    from hiprec.approx.perturbative import PerturbativeGreen, perturbative_green
    from hiprec.approx.piecewise import PiecewiseGreen, PiecewiseStress, piecewise_green, piecewise_stress
    from hiprec.approx.recursion import integral_coefficients
    from hiprec.approx.two_parameter import TwoParameterSpline, two_parameter_spline
    from hiprec.approx.wkb import WkbGreen, WkbTerm, wkb, wkb_green
    from hiprec.checking import CheckReport, check
    from hiprec.core.casimir import Casimir, casimir
    from hiprec.core.green import Green, GreenBasis, green
    from hiprec.core.spectrum import Eigenvalue, convergence_radius, spectrum
    from hiprec.core.stress import Stress, stress
    from hiprec.errors import AccuracyError, HiprecError, HiprecWarning, InputError
    from hiprec.results import ResultArray
    from hiprec.tables.compute import tabulate
    from hiprec.tables.load import load_table
    from hiprec.tables.reference import reference_names, reference_path, reference_table
    from hiprec.tables.table import Table
    from hiprec.tables.verify import Verification, verify
    from hiprec.walls import PowerSumWall, PowerWall, Wall

__all__ = [
    "AccuracyError",
    "Casimir",
    "CheckReport",
    "Coefficient",
    "Eigenvalue",
    "Endpoints",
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
    "ResultArray",
    "Stress",
    "Table",
    "TwoParameterSpline",
    "Verification",
    "Wall",
    "WkbFormula",
    "WkbGreen",
    "WkbTerm",
    "casimir",
    "check",
    "coefficients",
    "convergence_radius",
    "endpoints",
    "green",
    "integral_coefficients",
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
]

# Each name is imported on first use, so that a program pays only for what it calls.
_HOMES = {
    "approx.coefficients": ("Coefficient", "coefficients"),
    "approx.endpoints": ("Endpoints", "endpoints"),
    "approx.formulas": ("WkbFormula", "wkb_formulas"),
    "approx.pade": ("Pade", "pade"),
    "approx.perturbative": ("PerturbativeGreen", "perturbative_green"),
    "approx.piecewise": ("PiecewiseGreen", "PiecewiseStress", "piecewise_green", "piecewise_stress"),
    "approx.recursion": ("integral_coefficients",),
    "approx.two_parameter": ("TwoParameterSpline", "two_parameter_spline"),
    "approx.wkb": ("WkbGreen", "WkbTerm", "wkb", "wkb_green"),
    "checking": ("CheckReport", "check"),
    "core.casimir": ("Casimir", "casimir"),
    "core.green": ("Green", "GreenBasis", "green"),
    "core.spectrum": ("Eigenvalue", "convergence_radius", "spectrum"),
    "core.stress": ("Stress", "stress"),
    "errors": ("AccuracyError", "HiprecError", "HiprecWarning", "InputError"),
    "results": ("ResultArray",),
    "tables.compute": ("tabulate",),
    "tables.load": ("load_table",),
    "tables.reference": ("reference_names", "reference_path", "reference_table"),
    "tables.table": ("Table",),
    "tables.verify": ("Verification", "verify"),
    "walls": ("PowerSumWall", "PowerWall", "Wall"),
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
