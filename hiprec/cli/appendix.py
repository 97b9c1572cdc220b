"""`hiprec appendix-b`."""

from __future__ import annotations

from typing import Annotated

from hiprec import limits
from hiprec.cli import options as o
from hiprec.paper.appendix_b import pade, two_parameter
from hiprec.tables.schema.inputs import WALL, Z, no_profile, powers_of, read_point

_PADE_ORDER = limits.Count("pade_order", pade.ORDER.smallest, pade.ORDER.largest)


def appendix_b(
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    profile: o.RefusedProfile = None,
    coupling: o.Coupling = None,
    z: Annotated[str | None, o.option("--z", help="The position.", metavar="X")] = None,
    quantity: Annotated[str, o.option("--quantity", help="g (the default) or g_zz.", metavar="NAME")] = "g",
    order: Annotated[
        str, o.option("--order", help="The splines' highest power of κ²; 2 by default.", metavar="N")
    ] = str(two_parameter.LOW_ORDER),
    terms: Annotated[
        str, o.option("--terms", help="The splines' number of WKB terms; 1 by default.", metavar="N")
    ] = str(two_parameter.FEW_TERMS),
    pade_order: Annotated[
        str, o.option("--pade-order", help="The n of the [n/n] approximant; 4 by default.", metavar="N")
    ] = str(pade.PAPER_ORDER),
) -> None:
    """The paper's earlier methods, two-parameter splines and Padé, with their measured errors."""
    if profile is not None:
        raise no_profile(profile, "appendix-b")
    point = read_point((*WALL, Z), {"alpha": alpha, "potential": potential, "coupling": coupling, "z": z})
    wall, x = powers_of(point), point["z"]
    low, few, n = limits.ORDER(order), two_parameter.TERMS(terms), _PADE_ORDER(pade_order)
    approximant = pade.pade(wall, x, quantity=quantity, order=n)
    for form in two_parameter.FORMS:
        print(two_parameter.two_parameter_spline(wall, x, form, quantity=quantity, order=low, terms=few))
    print(approximant)
