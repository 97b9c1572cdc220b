"""What all attacks need of hiprec: the balls in a result, its modules, and empty caches."""

import importlib
import pkgutil
import sys

from flint import arb, ctx

from attacks.terms import ROOT
from hiprec.crosscheck import Estimate
from hiprec.results import Result, ResultArray


def balls_by_name(result):
    """Flatten a result, a dict of values, or a list of either, into balls and None."""
    if isinstance(result, list | tuple | ResultArray):
        return {f"{name}[{n}]": x for n, row in enumerate(result) for name, x in balls_by_name(row).items()}
    values = result.values() if isinstance(result, Result) else result
    return {name: _ball(x) if isinstance(x, Estimate) else x for name, x in values.items()}


def _ball(estimate):
    with ctx.workprec(4000):
        return arb(estimate.value) + arb(0, arb(estimate.error))


def import_solvers():
    """hiprec imports its parts on first use, which each forked process would do anew."""
    for package in ("potentials", "certified", "crosscheck", "paper", "fits", "codegen"):
        for module in pkgutil.walk_packages([str(ROOT / "hiprec" / package)], f"hiprec.{package}."):
            importlib.import_module(module.name)


def hiprec_modules():
    return [module for name, module in sys.modules.items() if name.partition(".")[0] == "hiprec"]


def clear_caches():
    for module in hiprec_modules():
        for value in vars(module).values():
            if hasattr(value, "cache_clear"):
                value.cache_clear()
