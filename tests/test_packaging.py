"""hiprec is installed from a wheel and from a git URL, and run outside the checkout.

The dependencies and the build backend are those of this environment, so nothing is downloaded.
"""

import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check", "--no-cache-dir"]

pytest.importorskip("pip")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(command, *arguments):
    run(sys.executable, "-m", "pip", command, *OFFLINE, *arguments)


def wheel(folder):
    pip("wheel", "--wheel-dir", folder, ROOT)
    (built,) = folder.glob("hiprec-*-py3-none-any.whl")
    return built


def git_url(folder):
    """A repository of its own, so that the files on disk are tested, and not the last commit."""
    if not shutil.which("git"):
        pytest.skip("needs git")
    for name in ("hiprec", "reference_data"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        run(*git, *step, cwd=folder, env=environment)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_is_whole_and_runs_anywhere(source, tmp_path):
    site = tmp_path / "site"
    pip("install", "--no-compile", "--target", site, source(tmp_path / "source"))
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}

    program = shutil.which("hiprec", path=os.pathsep.join([str(site / "bin"), str(site / "Scripts")]))
    run(program, "green", "--alpha", "6", "--kappa", "2", "--z", "0.5", "-o", "g.json", **elsewhere)
    (row,) = json.loads((tmp_path / "g.json").read_text())["rows"]
    assert row["g"]["mid"].startswith("0.243279698781823684346084024203")

    code = "import hiprec; hiprec.reference_table('green'); print(hiprec.reference_path('green'))"
    shipped = Path(run(sys.executable, "-c", code, **elsewhere).strip()).parent
    assert shipped == site / "hiprec" / "reference_data"
    assert {*os.listdir(shipped)} == {*os.listdir(ROOT / "reference_data")}
    assert (site / "hiprec" / "py.typed").is_file()

    (installed,) = distributions(path=[str(site)])
    assert installed.metadata["License-Expression"] == "MIT"
    assert [point.value for point in installed.entry_points.select(group="pytest11")] == [
        "hiprec.testing.plugin"
    ]
