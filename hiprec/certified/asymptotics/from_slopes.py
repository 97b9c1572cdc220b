"""g and its derivatives from the two logarithmic slopes."""

from __future__ import annotations

from flint import arb


def from_slopes(Q: arb, u: arb, v: arb) -> dict[str, arb]:
    """Return g, g' and g'' from u = −F'/F and v = H'/H."""
    g = 1 / (u + v)
    return {"g": g, "g_z": g * (v - u), "g_zz": 2 * g * (Q - u * v)}
