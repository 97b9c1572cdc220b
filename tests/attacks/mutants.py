"""A pytest plugin that weakens one error term at a time and looks for a test that notices.

The tests are collected once and run in forked workers. A first run records which tests reach which terms.
"""

import time
from collections import defaultdict
from typing import NamedTuple

from _pytest.runner import runtestprotocol

from attacks.values import clear_caches, hiprec_modules, import_solvers
from attacks.workers import run_isolated
from hiprec.balls import bounds

# What the error is multiplied by. An infinite one stays so: it stands for a hypothesis that failed.
MUTATIONS = {"shrunk": 0.001, "dropped": 0}
_FILE_SECONDS = 900


class Run(NamedTuple):
    """What one test did on the code as it is."""

    index: int
    passed: bool
    seconds: float
    reached: frozenset


class Mutants:
    """Give it to `pytest.main`. Afterwards, `survivors` lists the mutants that no test noticed."""

    def __init__(self, terms, jobs, seconds):
        self.terms, self.jobs, self.seconds = terms, jobs, seconds
        self.survivors = None
        self._items, self._reached, self._factors = [], set(), {}
        self._widen = bounds.widen

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            return True
        self._items = session.items
        self._intercept()
        runs = self._record()
        self.survivors = []
        for term, place in self.terms.items():
            reaching = [run for run in runs if run.passed and term in run.reached]
            # A test that reaches few terms was written for them.
            reaching.sort(key=lambda run: len(run.reached) ** 2 * (run.seconds + 0.05))
            verdicts = self._attack(term, [run.index for run in reaching])
            print(f"{term} ({place})", *verdicts, sep="\n    ", flush=True)
        return True

    def _intercept(self):
        def widen(value, error, term):
            self._reached.add(term)
            return self._widen(value, error * self._factors[term] if term in self._factors else error, term)

        import_solvers()
        for module in hiprec_modules():
            if vars(module).get("widen") is self._widen:
                module.widen = widen

    def _record(self):
        by_file = defaultdict(list)
        for index, item in enumerate(self._items):
            by_file[item.path].append(index)
        runs = []
        for outcome in run_isolated(self._run, by_file.values(), jobs=self.jobs, seconds=_FILE_SECONDS):
            runs += outcome.messages
            if outcome.death:
                print(f"{outcome.death} without a mutation: {self._items[outcome.task[0]].path}")
        for run in runs:
            if not run.passed:
                print(f"fails without a mutation, so it is not used: {self._items[run.index].nodeid}")
        return runs

    def _attack(self, term, candidates):
        for mutation, factor in MUTATIONS.items():
            self._factors = {term: factor}
            (outcome,) = run_isolated(self._run_until_failure, [candidates], seconds=self.seconds)
            failed = [run.index for run in outcome.messages if not run.passed]
            if failed:
                candidates = sorted(candidates, key=lambda index: index not in failed)
                yield f"{mutation}: caught by {self._items[failed[0]].nodeid}"
            else:
                self.survivors.append(f"{term} {mutation}")
                yield f"{mutation}: SURVIVED {len(outcome.messages)} of {len(candidates)} tests"

    def _run_until_failure(self, indices):
        for run in self._run(indices):
            yield run
            if not run.passed:
                return

    def _run(self, indices):
        clear_caches()  # Collecting the tests may have filled some, with the terms as they are.
        for index in indices:
            self._reached.clear()
            start = time.process_time()
            reports = runtestprotocol(self._items[index], log=False)
            passed = not any(report.failed for report in reports)
            yield Run(index, passed, time.process_time() - start, frozenset(self._reached))
