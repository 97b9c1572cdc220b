"""The contracts of pyproject.toml, which docs/development.md explains."""

import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_imports_point_down():
    script = "import sys, importlinter.cli; sys.exit(importlinter.cli.lint_imports(no_cache=True))"
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout + run.stderr


def test_every_package_has_its_layer():
    contract = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"][0]
    listed = {name.strip(" ()") for layer in contract["layers"] for name in layer.split("|")}
    sources = (ROOT / "hiprec").rglob("[!_]*.py")
    assert {path.relative_to(ROOT / "hiprec").parts[0].removesuffix(".py") for path in sources} <= listed
