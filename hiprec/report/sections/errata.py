"""The places where the paper cannot be followed to the letter."""

from __future__ import annotations

import math
from fractions import Fraction

from hiprec.certified.spectrum.api import convergence_radius
from hiprec.report import evidence
from hiprec.report.page import Section, Table
from hiprec.report.sampling import NEAR_FOOT, PAPER_ENDPOINTS, SEXTIC, Sampling
from hiprec.report.values import enclosure, exactly, rough

_SAFE_LEFT = Fraction(3, 2)


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    text = """
        The paper's general formula for the stress tensor and its formulas for the sextic wall agree with the
        certified values (`hiprec verify --cross-check` compares them). The points below leave that theory as
        it is, and matter to someone who programs the paper from its text. Each is measured here, and again by
        a test in `tests/test_errata.py`.
    """
    return Section(
        "Errata and gaps",
        [
            text,
            *_normalisation(),
            *_reference(),
            *_endpoint(sampling),
            *_cholesky(),
            *_intervals(),
            *_conventions(),
        ],
    )


def _normalisation() -> list[str]:
    ratios = (f"{rough(evidence.printed_over_true_G0(alpha), 7)} for α = {alpha}" for alpha in (1, 2, 6))
    return [
        "### A misprint in G₀",
        f"""
        The section on perturbation theory has G₀ = Γ(b) i(z)/(3b^b), with b = 1/(α + 2). The 3 should be
        α + 2, so that G₀'(0) = 1. The printed G₀ over the certified one is {", ".join(ratios)}.
        """,
    ]


def _reference() -> list[str]:
    referenced, true = evidence.quadratic_energy_as_referenced()
    return [
        "### A reference in the section on the quadratic wall",
        f"""
        That section says that it computes T00 from the two equations of the sextic section. The first of them
        has α = 6 built into its local terms, and the general tensor must be meant. At β = 0 and
        z = {exactly(evidence.Z)}, the sextic local terms would give {rough(referenced, 5)} for the quadratic
        wall, whose T00 is {rough(true, 5)}.
        """,
    ]


def _endpoint(sampling: Sampling) -> list[str | Table]:
    left = Fraction(PAPER_ENDPOINTS[SEXTIC]["kappa_left"])
    share = 100 * float(left) / float(convergence_radius(SEXTIC))
    rows = [
        [exactly(z), *(rough(e) for end in (left, _SAFE_LEFT) for e in evidence.spline_errors(z, end, 24))]
        for z in sampling.some([NEAR_FOOT, Fraction(1, 2), Fraction(1)])
    ]
    header = ["z", *(f"{q}, κ_L = {exactly(end)}" for end in (left, _SAFE_LEFT) for q in ("g", "g''"))]
    return [
        "### The left endpoint for the sextic wall",
        f"""
        The paper's κ_L = {exactly(left)} lies at {rough(share)}% of the radius of convergence of its
        perturbation series. With exact coefficients, the truncated series and its derivatives are poor
        there, and the spline that matches them is far off. With κ_L = {exactly(_SAFE_LEFT)} and nothing else
        changed, the scheme works well. The table has the largest absolute errors that were found.

        The paper reports good agreement with its numerical solution, which we cannot reproduce with its
        endpoints. Its coefficients were numerical, and may behave differently near the radius. Without its
        data we cannot tell, and this is no claim that its curves are wrong.
        """,
        Table(header, rows),
    ]


def _cholesky() -> list[str]:
    found = evidence.cholesky_solves()
    return [
        "### The Cholesky factorisation",
        f"""
        Appendix A solves its finite differences by a Cholesky factorisation, and leaves the details to a
        thesis. The printed matrix has no such factor, because its four one-sided rows make it unsymmetric:
        the entries (1, 2) and (2, 1) of 180h²D² are {rough(found.above_diagonal, 3)} and
        {rough(found.below_diagonal, 3)}. One can factor the normal equations, but that squares the condition
        number. On {found.size} points at κ = {evidence.KAPPA} they give F'(0) with a relative error of
        {rough(found.normal_equations)}. hiprec factors the symmetric band and adds the four rows as a
        correction of low rank, which gives {rough(found.corrected_band)}.
        """,
    ]


def _intervals() -> list[str | Table]:
    rows = [
        [
            str(alpha),
            *(rough(e) if math.isfinite(e) else "no result" for e in evidence.interval_errors(alpha)),
        ]
        for alpha in (1, 6, 20, 30, 100)
    ]
    return [
        "### The intervals of the numerical solution",
        f"""
        Appendix A solves for G̃ on [0, {evidence.G_END}] and for F on [0, {evidence.F_END}]. That serves the
        paper's walls well. It gives nothing beyond z = {evidence.G_END}, however, and for a hard wall G̃'(0)
        underflows. hiprec chooses the intervals from the action. The table has the relative errors of g at
        κ = {evidence.KAPPA} and z = {exactly(evidence.Z)}.
        """,
        Table(["α", f"The paper's intervals, h = {evidence.STEP}", "Intervals from the action"], rows),
    ]


def _conventions() -> list[str]:
    flipped, mixed, consistent = (
        evidence.trace_residual(mu=mu, field_mu=field_mu, signature=signature)
        for mu, field_mu, signature in ((1, 1, -1), (3, 1, 1), (3, 3, 1))
    )
    return [
        "### Two conventions",
        f"""
        Neither is an error. The metric is diag(−1, 1, 1, 1), as the Lagrangian implies but the text does not
        say. With the other sign, the residual of the trace identity at z = {exactly(evidence.Z)} and β = 0
        is {rough(flipped)}.

        The tensor is given for any μ, but ⟨φ²⟩ only for μ = 1. For another μ, its V ln V must be read as
        V ln(V/μ²). At μ = 3 the same residual is then {enclosure(consistent, 3)}, and otherwise
        {rough(mixed)}.
        """,
    ]
