"""Spoil what every `plan` module of hiprec chooses, to show that no ball rests on a choice."""

import importlib
import math
import random
import re
from collections import Counter
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from functools import cache, partial
from inspect import isfunction, unwrap
from types import GeneratorType

from flint import arb, arb_poly

from attacks.terms import ROOT
from attacks.values import balls_by_name, clear_caches, hiprec_modules, import_solvers
from attacks.workers import run_isolated
from hiprec.balls import precision
from hiprec.solutions.transfer.step import Step

from support import is_narrow

# A poor constant spoils every call that reads it, so few are touched.
_CONSTANTS_SHARE = 0.2


def _is_plan(module_name):
    return "plan" in module_name.split(".")


@cache
def planners():
    """Return the public functions of every module or package `plan`. All who hold one are imported first."""
    import_solvers()
    paths = sorted(path.relative_to(ROOT).with_suffix("") for path in (ROOT / "hiprec").rglob("[!_]*.py"))
    names = (".".join(path.parts) for path in paths)
    modules = [importlib.import_module(name) for name in names if _is_plan(name)]
    return [
        function
        for module in modules
        for name, function in vars(module).items()
        if isfunction(unwrap(function)) and function.__module__ == module.__name__ and name[0] != "_"
    ]


class Spoiler(random.Random):
    """Changes a share of the choices: most by a fair factor, and a few to zero or to the wrong sign.

    An odd seed leaves most planners alone, since among hundreds of poor choices one makes any ball infinite.
    """

    def __init__(self, seed):
        super().__init__(seed)
        self.reach, self.share = (0.2, 0.5) if seed % 2 else (1, self.choice((0.05, 0.15, 0.5)))
        self.absurd = self.choice((0, 0, 0.2))

    def spoilt(self, choice):
        """Return a choice of the same shape."""
        if isinstance(choice, tuple | list):
            items = list(map(self.spoilt, choice))
            return choice._make(items) if hasattr(choice, "_make") else type(choice)(items)
        if isinstance(choice, GeneratorType):
            return map(self.spoilt, choice)
        if isinstance(choice, Step) or (is_dataclass(choice) and _is_plan(type(choice).__module__)):
            return replace(choice, **{f.name: self.spoilt(getattr(choice, f.name)) for f in fields(choice)})
        if self.random() >= self.share:
            return choice
        sixteenths = self.choice((0, -16, -1)) if self.random() < self.absurd else self.randint(3, 20)
        if isinstance(choice, bool):
            return not choice
        if isinstance(choice, int):
            return choice * sixteenths // 16
        if isinstance(choice, float | Fraction | arb):
            return choice * sixteenths / 16
        if isinstance(choice, arb_poly):
            return choice * (1 + math.ldexp(1, -self.randint(1, 40)))
        return choice


def spoil_plans(seed):
    """Spoil all plans for the rest of this process, and let `refine` hand out its first try."""
    spoiler, busy = Spoiler(seed), []

    def spoiling(planner):
        is_spoilt = random.Random(f"{seed} {planner.__module__} {planner.__name__}").random() < spoiler.reach

        def planned(*arguments, **options):
            busy.append(planner)
            try:
                choice = planner(*arguments, **options)
            finally:
                busy.pop()
            return spoiler.spoilt(choice) if is_spoilt and not busy else choice

        return planned

    def first_try(compute, balls, digits, *, guard=16, **_):
        bits = precision.bits_for(digits) + guard
        with precision.working_precision(bits):
            return compute(bits)

    stand_ins = {id(planner): spoiling(planner) for planner in planners()} | {id(precision.refine): first_try}
    clear_caches()
    for module in hiprec_modules():
        for name, value in list(vars(module).items()):
            if id(value) in stand_ins:
                setattr(module, name, stand_ins[id(value)])
            elif _is_plan(module.__name__) and re.fullmatch("[A-Z][A-Z_]+", name):
                setattr(module, name, spoiler.spoilt(value) if spoiler.random() < _CONSTANTS_SHARE else value)


def assert_poor_plans_never_miss(call, truth, seeds=range(20), seconds=0.1):
    """`call()` returns results or balls by name, and `truth` the same with far more digits.

    Each seed has a process of its own. It may raise, but some must give a finite ball. A poor plan can take
    for ever, so a seed gets `seconds` more than twice the unspoilt call. While none has given a ball, those
    that ran out of time get more, so a slow machine cannot change the verdict.
    """
    planners()
    truths, seen = balls_by_name(truth), Counter()
    (usual,) = run_isolated(partial(_unspoilt, call), [None])
    seconds += 2 * usual.seconds
    for patience in (1, 4, 16, 64):
        outcomes = run_isolated(partial(_verdicts, call, truths), seeds, seconds=patience * seconds)
        seeds = []
        for outcome in outcomes:
            assert not any("misses" in line for line in outcome.messages), (outcome.task, outcome.messages)
            seen.update(set(outcome.messages))
            seeds += [outcome.task] if outcome.death else []
        if seen["wide"] + seen["narrow"]:
            return seen
    raise AssertionError(f"no seed gave a finite ball: {seen}")


def _unspoilt(call, _):
    clear_caches()
    call()
    yield from ()


def _verdicts(call, truths, seed):
    spoil_plans(seed)
    try:
        found = balls_by_name(call())
    except Exception as error:
        yield type(error).__name__
        return
    for name, value in found.items():
        if value is None or not value.is_finite():
            yield "infinite"
        elif not value.overlaps(truths[name]):
            yield f"{name} = {value.mid()} ± {value.rad()} misses {truths[name]}"
        elif not value.is_zero():
            yield "narrow" if is_narrow(value, 8) else "wide"
