import pytest

from hiprec.tables.run.tabulate import tabulate
from hiprec.tables.show.plot import draw
from hiprec.tables.table import stored_form


def test_a_plot_has_a_labelled_panel_for_each_value_and_a_curve_for_each_setting():
    table = tabulate("green", alpha=6, kappa="1,2", z="1,0,0.5", digits=5)
    figure = draw(stored_form(table))
    assert [(axes.get_xlabel(), axes.get_ylabel()) for axes in figure.axes] == [
        ("$z$", label) for label in ("$g$", "$g'$", "$g''$")
    ]
    assert [text.get_text() for text in figure.legends[0].texts] == [r"$\kappa$ = 1", r"$\kappa$ = 2"]
    assert figure.axes[0].lines[1].get_xydata()[1] == pytest.approx([0.5, 0.2432797])
