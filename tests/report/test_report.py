"""The whole report, by its command, on grids that keep only their ends."""

import base64
import csv
import re
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hiprec import AccuracyError, crosscheck
from hiprec.cli import main
from hiprec.report import build, page, write_report
from hiprec.report.chart import BLUE, Chart, Curve, Pen, Plot
from hiprec.report.drawing import picture
from hiprec.report.page import Section, Table, files
from hiprec.report.sampling import SEXTIC, Sampling
from hiprec.report.sections import zeros

COMMITTED = Path(__file__).parents[2] / "reports"
# Drawing costs more than computing. These have every symbol and every kind of axis.
DRAWN = ("series-g_zz", "energy-small-z", "conservation", "endpoints", "small-pressure")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("report") / "new"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build, "SAMPLING", Sampling(stride=1000))
        patch.setattr(page, "picture", lambda chart: picture(chart) if chart.name in DRAWN else b"<svg/>")
        assert main(["report", "-o", str(made)]) == 0
    return made


def points(folder, name):
    with (folder / "figures" / f"{name}.csv").open(encoding="utf-8") as file:
        return {(r["panel"], r["curve"], float(r["x"])): float(r["y"]) for r in csv.DictReader(file)}


class Attributes(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags = []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))


def test_the_coarse_report(folder):
    """One test, so that parallel workers do not each compute the report."""
    text = (folder / "report.md").read_text(encoding="utf-8")
    linked = set(re.findall(r"\]\((figures/[^)]+)\)", text))
    assert linked == {f"figures/{path.name}" for path in (folder / "figures").iterdir()}
    assert linked == {f"figures/{path.name}" for path in (COMMITTED / "figures").iterdir()}
    assert "**Figure 13. The relative errors of the energy density inside the quadratic wall." in text
    assert "Of the 8 residuals in the table, 8 contain 0." in text
    assert float(re.search(r"closed form by at most (\S+)", text)[1].replace("−", "-")) < 1e-50
    assert not re.search(r"\b(nan|inf|None)\b|[{}]", text)

    tags = Attributes((folder / "report.html").read_text(encoding="utf-8")).tags
    pictures = [tag["src"].partition("base64,")[2] for name, tag in tags if name == "img"]
    assert len(pictures) == len(linked) // 2
    assert all(ElementTree.fromstring(base64.b64decode(data)).tag.endswith("svg") for data in pictures)
    anchors = {f"#{tag['id']}" for _, tag in tags if "id" in tag}
    for link in (tag["href"] for name, tag in tags if name == "a"):
        assert link in anchors or link.startswith(("data:text/csv", "https://arxiv.org/"))

    assert points(folder, "small-pressure")["1", "certified", 0.001] == pytest.approx(
        1.5427444e-21, abs=1e-28
    )
    assert max(y for (panel, _, _), y in points(folder, "differences-g").items() if panel == "2") < 1e-9
    closed = points(folder, "quadratic-errors")
    assert max(y for (panel, _, _), y in closed.items() if "closed form" in panel) < 1e-8
    remainders = points(folder, "remainders")
    for (panel, curve, kappa), error in remainders.items():
        assert error <= remainders[panel, curve.replace("true error", "bound"), kappa] * (1 + 1e-9)
    # The committed report is that of today's code, as far as its certified curves go.
    for name in ("energy-small-z", "trace", "conservation", "hard-walls", "hard-wall-limit"):
        fresh, committed = points(folder, name), points(COMMITTED, name)
        shared = [key for key in fresh if key[0] == "1" and not key[1].startswith(("spline", "finite"))]
        assert shared
        assert [fresh[key] for key in shared] == pytest.approx([committed[key] for key in shared], rel=1e-5)


def test_the_zeros_are_those_of_the_papers_formula_too():
    (_, found), _ = zeros.section(Sampling(stride=10)).blocks[-1].rows
    first, _ = (Fraction(ball.split()[0]) for ball in found.split(", "))
    near = (first + Fraction(side, 10**4) for side in (-1, 1))
    left, right = (crosscheck.stress(SEXTIC, z, "1/20", digits=2)["T00"].value for z in near)
    assert left > 0 > right
    assert abs(left + right) < 1e-3 * left


def test_pages_are_reproducible_and_text_stays_text():
    chart = Chart(
        "c", "C", "A caption.", [Plot("z", "g", [Curve("a, b", [1, 2], [3, "nan"], Pen(BLUE, "-"))])]
    )
    sections = [Section("S", ["<script>x</script>", Table(["|h|"], [["1"]]), chart])]
    made = files(sections)
    assert made == files(sections)
    assert made["figures/c.csv"] == b'panel,curve,x_name,x,y_name,y\n1,"a, b",z,1.0,g,3.0\n'
    assert b"<script>" not in made["report.html"]
    assert b"<th>|h|</th>" in made["report.html"]


def failing(sampling):
    raise AccuracyError("a section failed")


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("missing/new", "does not exist"),
        ("file", "is not a folder"),
        ("", "is not a folder name"),
        ("blocked", "is not a folder"),
        ("taken", "is a folder, not a file"),
    ],
)
def test_a_bad_folder_is_refused_before_any_work(output, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(build, "SECTIONS", (failing,))
    Path("taken/report.md").mkdir(parents=True)
    Path("blocked").mkdir()
    for name in ("file", "blocked/figures"):
        Path(name).touch()
    assert main(["report", "-o", output]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("error: -o")
    assert cause in line


def test_a_failed_run_leaves_the_folder_as_it_was(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "SECTIONS", (lambda _: Section("S", []), failing))
    (tmp_path / "report.md").write_text("old")
    steps = []
    with pytest.raises(AccuracyError):
        write_report(tmp_path, progress=lambda *step: steps.append(step))
    assert steps == [(1, 2)]
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report.md", "old")]
