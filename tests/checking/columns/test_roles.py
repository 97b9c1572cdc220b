"""Each column is judged, is listed as skipped, or stops the check."""

import pytest
from checking.samples import read, values

from hiprec import InputError


@pytest.mark.parametrize(
    ("header", "kind", "quantities"),
    [
        ("κ,z,g,G", "green", ("g", "G")),
        ("KAPPA,Z,g',G_ZZ", "green", ("g_z", "g_zz")),
        ("n,kappa,z,g", "green", ("g",)),
        ("z,n,f,g", "coefficients", ("F", "G")),
        ("z,beta,<phi^2>,Tyy", "stress", ("phi2", "Tyy")),
        ("z,T00,E,energy", "stress", ("T00",)),
    ],
)
def test_the_names_decide_the_kind(header, kind, quantities):
    plan = read(f"{header}\n2,2,2,2\n")
    assert (plan.kind.name, plan.quantities) == (kind, quantities)


@pytest.mark.parametrize(
    ("name", "quantity"),
    [
        ("dg.dz", "g_z"),
        ("gprime", "g_z"),
        ("g_pp", "g_zz"),
        ("∂g/∂z", "g_z"),
        ("g.1", "g"),
        ("g_x", "g"),
        ("g", "g"),
    ],
)
def test_a_quantity_is_judged_under_any_of_its_names(name, quantity):
    assert values(read(f"kappa,z,g,{name}\n1,1,0.25,0.5\n")) == [("g", 0.25), (quantity, 0.5)]


@pytest.mark.parametrize(
    "name", ["-T00", "T00_wkb", "rho", "energy", "EnergyDensity", "g", "T11", "<phi>", "my_beta"]
)
def test_what_may_be_a_result_or_an_input_stops_the_check_until_it_is_skipped(name):
    text = f"z,Tzz,{name}\n1,0.25,0.5\n"
    with pytest.raises(InputError, match=r"column 3 .* skip it with --columns z,Tzz,-$"):
        read(text)
    assert values(read(text, ["z", "Tzz", ""])) == [("Tzz", 0.25)]


@pytest.mark.parametrize("name", ["time", "iterations", "T00_err", "relErrTzz", "V", "Q", "residual"])
def test_what_is_something_else_is_listed(name):
    assert read(f"z,Tzz,{name}\n1,0.25,0.5\n").reading.notes == [f"Ignored columns: {name}."]
