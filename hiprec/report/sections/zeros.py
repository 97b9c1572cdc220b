"""All the zeros of T00 inside the sextic wall."""

from __future__ import annotations

from fractions import Fraction

from hiprec.fits.roots import zeros
from hiprec.report.page import Section, Table
from hiprec.report.sampling import BETAS, SEXTIC, Sampling
from hiprec.report.values import DIGITS, beta_text, enclosure, exactly

_RANGE = Fraction(1, 50), Fraction(2)


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    rows = []
    for beta in sampling.some(list(BETAS)):
        found = [enclosure(zero.z, DIGITS) for zero in zeros(SEXTIC, z=_RANGE, beta=beta, digits=DIGITS)]
        rows.append([beta_text(beta), ", ".join(found) or "none"])
    text = f"""
        Each ball holds a zero of T00, at which it changes sign, and it is proved that there is no other from
        z = {exactly(_RANGE[0])} to {exactly(_RANGE[1])}. They come from `hiprec zeros`. They are those of the
        sextic wall at μ = 1, and move with μ.
    """
    return Section("The zeros of the energy density", [text, Table(["Coupling", "z"], rows)])
