"""The example of docs/examples, run as its own project, and what the plugin costs other projects."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from xml.etree import ElementTree

import pytest

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples"
STEPS = [
    step
    for step in re.findall(r"- run: (.*)", (EXAMPLE / "ci.yml").read_text(encoding="utf-8"))
    if "pip install" not in step
]


def run_job(folder):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    environment["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    return [
        subprocess.run(step, shell=True, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
        for step in STEPS
    ]


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(EXAMPLE, tmp_path / "project", ignore=shutil.ignore_patterns("__pycache__"))


def test_the_job_passes(project):
    runs = run_job(project)
    assert [run.returncode for run in runs] == [0, 0, 0], [run.stdout + run.stderr for run in runs]
    assert "PASS: 63 values" in runs[1].stdout
    assert "3 passed" in runs[2].stdout
    assert ElementTree.parse(project / "accuracy.xml").getroot().get("failures") == "0"


def test_the_job_catches_a_pi_of_ten_digits(project):
    code = project / "linear_wall.py"
    code.write_text(code.read_text().replace("np.pi", "3.141592654"))
    runs = run_job(project)
    assert [run.returncode for run in runs] == [0, 1, 1]
    assert "3 failed" in runs[2].stdout
    assert "Max relative difference: 1.3e-10" in runs[2].stdout
    assert "assertions.py" not in runs[2].stdout  # The traceback ends in the user's test.
    assert ElementTree.parse(project / "accuracy.xml").getroot().get("failures") == "1"


def test_the_plugin_loads_nothing_until_a_fixture_is_used():
    code = (
        "import sys, pytest; old = {*sys.modules}; import hiprec.testing.plugin; print(*{*sys.modules} - old)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert set(loaded.split()) == {
        "hiprec",
        "hiprec._version",
        "hiprec.pickles",
        "hiprec.testing",
        "hiprec.testing.plugin",
    }
