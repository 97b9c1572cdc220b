"""Try random cases over the whole domain against more digits and the independent routes."""

import argparse
import re
import sys
from collections import Counter, defaultdict
from functools import partial
from itertools import count, islice

from attacks.cases import KINDS, make
from attacks.poor_plans import planners
from attacks.trial import trial
from attacks.workers import MEMORY, run_isolated


def main(arguments=None):
    options = _parser().parse_args(arguments)
    chosen = (n for n in count() if not options.kind or make(options.seed, n)[0] in options.kind)
    indices = options.index or islice(chosen, options.cases)
    planners()  # This imports the solvers, once for all workers.
    report = Report(options.seed, verbose=bool(options.index))
    for outcome in run_isolated(
        partial(trial, options.seed), indices, jobs=options.jobs, seconds=options.seconds
    ):
        report.add(outcome)
    print(report)
    return 1 if report.faults else 0


def _parser():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", type=int, default=10_000, help="how many cases to try (%(default)s)")
    parser.add_argument("--index", type=int, nargs="+", help="try only these cases, and show each step")
    parser.add_argument("--kind", choices=KINDS, nargs="+", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--seconds", type=float, default=120, help="CPU limit of a case (%(default)s)")
    parser.add_argument("--jobs", type=int, default=1, help="how many cases to run at once")
    return parser


class Report:
    """Prints each fault at once, and sums up by kind."""

    def __init__(self, seed, verbose):
        self.seed, self.verbose = seed, verbose
        self.counts = defaultdict(Counter)
        self.agreements = Counter()
        self.refusals = Counter()
        self.calls = []
        self.peak_bytes = 0

    @property
    def faults(self):
        return sum(counts["fault"] for counts in self.counts.values())

    def add(self, outcome):
        kind, events = make(self.seed, outcome.task)[0], dict(outcome.messages)
        title = f"--seed {self.seed} --index {outcome.task}: {events.get('case', kind)}"
        faults = [detail for name, detail in outcome.messages if name == "fault"]
        if "spoilt" in events:  # A spoilt planner may ask for any time and memory.
            outcome.death, outcome.peak_bytes = None, events["spoilt"]
        if outcome.death:
            faults.append(f"{outcome.death} in {events.get('trying', 'the call')}")
        if outcome.peak_bytes > MEMORY:
            faults.append("out of memory")
        self.counts[kind].update(
            case=1,
            fault=bool(faults),
            refused="refused" in events,
            compared="agrees" in events,
            seconds=outcome.seconds,
        )
        self.agreements.update(detail for name, detail in outcome.messages if name == "agrees")
        if "refused" in events:
            self.refusals[re.sub(r"\d[\d.e+-]*", "#", events["refused"].partition(": ")[2])] += 1
        self.calls.append((events.get("computed", 0), title))
        self.peak_bytes = max(self.peak_bytes, outcome.peak_bytes)
        steps = [
            f"{name}: {detail}" for name, detail in outcome.messages[1:] if self.verbose and name != "fault"
        ]
        if faults or steps:
            print(title, *steps, *(f"FAULT {fault}" for fault in faults), sep="\n    ", flush=True)

    def __str__(self):
        rows = {kind: self.counts[kind] for kind in KINDS if kind in self.counts}
        rows["all"] = sum(rows.values(), Counter())
        columns = {
            "case": "cases",
            "compared": "compared",
            "refused": "refused",
            "fault": "faults",
            "seconds": "CPU s",
        }
        lines = [f"{'kind':<24}" + "".join(f"{title:>10}" for title in columns.values())]
        lines += [
            f"{kind:<24}" + "".join(f"{row[name]:>10.0f}" for name in columns) for kind, row in rows.items()
        ]
        lines.append("agreements: " + ", ".join(f"{route} {n}" for route, n in self.agreements.most_common()))
        lines += [f"refused {n} times: {reason}" for reason, n in self.refusals.most_common()]
        lines.append(f"peak memory of a case: {self.peak_bytes / 2**20:.0f} MiB")
        lines += [f"slow call, {seconds:.1f} s: {title}" for seconds, title in sorted(self.calls)[:-6:-1]]
        return "\n".join(lines)


if __name__ == "__main__":
    sys.exit(main())
