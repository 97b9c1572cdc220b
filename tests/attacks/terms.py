"""The error terms of hiprec, read from its source."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[2]


def calls():
    """Yield each call in the package, with its file and the last name of what it calls."""
    for path in sorted((ROOT / "hiprec").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call):
                name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
                yield path.relative_to(ROOT).as_posix(), name, node


def error_terms():
    """Return the file and line of each `widen` by its term, which must be a literal that stands once."""
    places = {}
    for path, name, node in calls():
        if name == "widen":
            place, term = f"{path}:{node.lineno}", node.args[-1]
            if not (isinstance(term, ast.Constant) and isinstance(term.value, str)):
                raise ValueError(f"{place}: the name of an error term must be a literal")
            if places.setdefault(term.value, place) != place:
                raise ValueError(f"{place}: {term.value} is also the name at {places[term.value]}")
    return places
