"""The paper's figures 10 and 11: the trace identity and the conservation law."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.certified.stress.api import stress
from hiprec.report.chart import BLACK, BLUE, RED, Chart, Curve, Pen, Plot
from hiprec.report.page import Section, Table
from hiprec.report.residuals import Sides, conservation_law, trace, trace_identity
from hiprec.report.sampling import BETAS, SEXTIC, Sampling
from hiprec.report.values import DIGITS, beta_text, enclosure, exactly

# With these, the errors of the quotients and of their rounding are all below 1e-30.
_SECOND_STEP, _FIRST_STEP, _DIGITS = Fraction(1, 10**25), Fraction(1, 10**53), 84
_CONFORMAL = Fraction(-1, 12)
_RINGS = Pen(BLACK, marker="o")


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    places, dense = sampling.linear("0.25", "1.25", "0.25"), sampling.linear("0.02", "1.26", "0.02")
    traces = {beta: [trace_identity(z, beta, _SECOND_STEP, _DIGITS) for z in places] for beta in BETAS}
    tested = {beta: row for beta, row in traces.items() if beta != _CONFORMAL}
    laws = [conservation_law(z, _FIRST_STEP, _DIGITS) for z in places]
    every = [sides.residual for row in (*tested.values(), laws) for sides in row]
    holding = sum(residual.is_finite() and 0 in residual for residual in every)
    text = f"""
        The renormalised tensor should obey

        > trace = 3(β + 1/12)⟨φ²⟩'' − V⟨φ²⟩ + (V² − V''/3)/32π²

        > Tzz' = −V'⟨φ²⟩/2

        With hiprec's own ⟨φ²⟩'', an integral of g'', the first would hold by algebra. So would the second
        with its usual Tzz, whose part at small κ comes from that law; here Tzz is instead integrated from the
        solutions at each κ. Each derivative is a difference quotient of values certified to about {_DIGITS}
        digits at neighbouring z. The step is {exactly(_SECOND_STEP)} for ⟨φ²⟩'' and {exactly(_FIRST_STEP)}
        for Tzz'. The radius covers the quotient's error, by bounds on the higher derivatives whose proof
        (`docs/proofs/identities.md`) uses neither identity. Of the {len(every)} residuals in the table,
        {holding} contain 0. For the conformal β the derivative drops out of the trace identity, so it has no
        column.
    """
    header = ["z", *(f"trace, {beta_text(beta)}" for beta in tested), "conservation law"]
    rows = [
        [exactly(z), *(enclosure(sides.residual, 3) for sides in row)]
        for z, *row in zip(places, *tested.values(), laws, strict=True)
    ]
    charts = _trace_chart(dense, places, traces), _conservation_chart(dense, places, laws)
    return Section("The trace identity and the conservation law", [text, Table(header, rows), *charts])


def _trace_chart(dense: list[Fraction], places: list[Fraction], traces: dict[Fraction, list[Sides]]) -> Chart:
    lines, rings, residuals = [], [], []
    for n, (beta, row) in enumerate(traces.items()):
        name, legend = beta_text(beta), "right side, by differences"
        with working_precision(ROUGH_BITS):
            lines.append(
                Curve(name, dense, map(trace, stress(SEXTIC, dense, beta, digits=DIGITS)), Pen.nth(n))
            )
        rings.append(Curve(f"{legend}, {name}", places, (sides.right for sides in row), _RINGS, legend))
        if beta != _CONFORMAL:
            residuals.append(Curve(name, places, _relative_residuals(row), Pen.nth(n)))
    return Chart(
        "trace",
        "The trace identity",
        "Lines are the trace, and rings the other side. The right panel bounds their relative difference.",
        [Plot("z", "trace", lines + rings), Plot("z", "bound of |residual / trace|", residuals, "y")],
    )


def _conservation_chart(dense: list[Fraction], places: list[Fraction], laws: list[Sides]) -> Chart:
    with working_precision(ROUGH_BITS):
        force = [-SEXTIC.taylor(ball(z), 2)[1] * stress(SEXTIC, z, digits=DIGITS).phi2 / 2 for z in dense]
    sides = [
        Curve("−V'⟨φ²⟩/2", dense, force, Pen(BLUE, "-")),
        Curve("Tzz', by differences", places, (law.left for law in laws), _RINGS),
    ]
    residual = Curve("residual", places, _relative_residuals(laws), Pen(RED, "--", "s"))
    return Chart(
        "conservation",
        "The conservation law",
        "The right panel bounds the relative difference of the two sides.",
        [Plot("z", "Tzz'", sides), Plot("z", "bound of |residual / Tzz'|", [residual], "y")],
    )


def _relative_residuals(row: Sequence[Sides]) -> list[float]:
    with working_precision(ROUGH_BITS):
        return [float((sides.residual / sides.left).abs_upper()) for sides in row]
