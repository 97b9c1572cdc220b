"""Compile exported source as strictly as its users may, and call it on arrays."""

import ctypes
import math
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

_WARNINGS = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
_C_WARNINGS = [*_WARNINGS, "-Wconversion", "-Wshadow", "-Wdouble-promotion"]
_F_WARNINGS = [*_WARNINGS, "-Wconversion-extra", "-Wimplicit-interface", "-Wuse-without-only"]
_CPU = Path("/proc/cpuinfo")
_FUSED = ["-mfma"] if _CPU.exists() and " fma " in _CPU.read_text() else []

# Each build has a language of `export`, an extension and a command.
BUILDS = {
    "c": ("c", ".c", ["gcc", "-std=c99", "-O2", "-ffp-contract=off", "-Wmissing-prototypes", *_C_WARNINGS]),
    "c fused": ("c", ".c", ["gcc", "-std=c99", "-O3", "-ffp-contract=fast", *_FUSED, *_C_WARNINGS]),
    "c checked": ("c", ".c", ["gcc", "-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]),
    "c++": ("c", ".cpp", ["g++", "-std=c++17", "-O1", *_C_WARNINGS]),
    "fortran": ("fortran", ".f90", ["gfortran", "-std=f2008", "-O2", "-fcheck=bounds", *_F_WARNINGS]),
    "fortran fused": ("fortran", ".F90", ["gfortran", "-std=f2008", "-O3", *_FUSED, *_F_WARNINGS]),
    "numpy": ("numpy", ".py", []),
}


def language_of(build):
    """Skip the test if the compiler is missing."""
    language, _, command = BUILDS[build]
    if command and not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return language


def load(text, build, folder):
    """Return the functions that the header of `text` lists, by name. Each broadcasts its arguments."""
    language, extension, command = BUILDS[build]
    signatures = dict(re.findall(r"^(?: \*|!|#) (\w+)\(((?:kappa|z|, )+)\)$", text, re.MULTILINE))
    # A library is loaded once for each path.
    path = Path(folder) / f"exported{len(list(Path(folder).iterdir()))}{extension}"
    path.write_text(text, encoding="ascii")
    if language == "numpy":
        module = runpy.run_path(str(path))
        return {name: module[name] for name in signatures}
    files = [path.name]
    if language == "fortran":
        module = re.search(r"^module (\w+)", text, re.MULTILINE)[1]
        bindings = path.with_name("bindings.f90")
        bindings.write_text("".join(_binding(module, *item) for item in enumerate(signatures.items())))
        files.append(bindings.name)
    library = path.with_suffix(".so")
    run = subprocess.run(
        [*command, "-shared", "-fPIC", *files, "-o", library], cwd=folder, capture_output=True, text=True
    )
    assert (run.returncode, run.stderr) == (0, ""), run.stderr
    loaded, functions = ctypes.CDLL(str(library)), {}
    for name, variables in signatures.items():
        function = loaded[name]
        function.restype, function.argtypes = ctypes.c_double, [ctypes.c_double] * len(variables.split(","))
        functions[name] = np.errstate(all="ignore")(np.vectorize(function, otypes=[float]))
    return functions


def around(points):
    """Return the doubles nearest to these points, and their neighbours on both sides."""
    nearest = {float(x) for x in points}
    return sorted(nearest | {math.nextafter(x, way) for x in nearest for way in (-math.inf, math.inf)})


def _binding(module, number, signature):
    name, variables = signature
    return f"""function bound{number}({variables}) bind(c, name="{name}")
  use, intrinsic :: iso_c_binding, only: c_double
  use {module}, only: &
    exported => {name}
  implicit none
  real(c_double), value :: {variables}
  real(c_double) :: bound{number}
  bound{number} = exported({variables})
end function
"""
