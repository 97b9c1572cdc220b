"""Try one case of a soak, and say what was found."""

import math
import resource
import signal
import time
import traceback
import warnings
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from flint import arb

from attacks.cases import make
from attacks.poor_plans import spoil_plans
from attacks.values import balls_by_name
from attacks.workers import peak_bytes
from hiprec import HiprecWarning, InputError
from hiprec.crosscheck import OutOfReachError

from support import is_narrow

# An input past a limit must be refused within this many CPU seconds.
AT_ONCE = 1
# Another route is asked for this many digits more than the ball has, so that it can show a miss.
_SHARPER = 4
_POOR_SECONDS = 0.5


class Event(NamedTuple):
    """One step of a trial: case, computed, refused, trying, spoilt, agrees, skipped or fault."""

    name: str
    detail: object


def trial(seed, index):
    """Yield the events of one case as they happen, so that they are known if the process is killed."""
    warnings.simplefilter("ignore", HiprecWarning)
    try:
        case = make(seed, index)[1]()
        yield Event("case", str(case))
        yield from _try(case)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        yield Event("fault", f"{type(error).__name__}: {error} ({Path(place.filename).name}:{place.lineno})")


def _try(case):
    start, digits = time.process_time(), case.options["digits"]
    try:
        values = balls_by_name(case())
    except case.allowed as error:
        yield Event("refused", f"{type(error).__name__}: not a stable profile within reach")
        return
    except InputError as error:
        late = time.process_time() - start > AT_ONCE
        yield Event("fault", f"refused late: {error}") if late else Event("refused", str(error))
        return
    yield Event("computed", time.process_time() - start)
    balls = {name: value for name, value in values.items() if value is not None}
    if wide := [] if case.approximate else _wide(balls, digits, case):
        yield Event("fault", f"too wide: {wide[0]} = {balls[wide[0]].str(digits + 5)}")
    reached = min((value.rel_accuracy_bits() for value in balls.values()), default=0) * math.log10(2)
    sharper = int(max(digits, min(reached, digits + 10))) + _SHARPER
    for route, compute in case.routes.items():
        yield Event("trying", route)
        try:
            with _patience(case.patience.get(route, 0)):
                others = balls_by_name(compute(sharper))
        except (OutOfReachError, InputError, TimeoutError, *case.allowed):
            yield Event("skipped", route)
        else:
            yield _compare(values, others, route, case)
    if case.poor_plans is not None:
        yield Event("spoilt", peak_bytes(resource.getrusage(resource.RUSAGE_SELF)))
        yield _with_poor_plans(case, values)


def _with_poor_plans(case, values):
    """This comes last, for it spoils the process. Any error is allowed, and any width."""
    spoil_plans(case.poor_plans)
    try:
        with _patience(_POOR_SECONDS):
            others = balls_by_name(case())
    except Exception:
        return Event("skipped", "poor plans")
    finite = {name: x for name, x in others.items() if x is not None and x.is_finite()}
    return _compare(values, finite, "poor plans", case)


def _compare(values, others, route, case):
    digits = case.options["digits"]
    shared = [name for name in values if name in others]
    for name in shared:
        mine, other = values[name], others[name]
        if mine is None and case.approximate:
            continue
        if (mine is None) != (other is None) or (mine is not None and not mine.overlaps(other)):
            mine, other = ("diverges" if x is None else x.str(digits + 25) for x in (mine, other))
            return Event("fault", f"MISS: {name} = {mine}, but {other} by {route}")
    # A wide ball agrees with anything, so it does not count.
    wide = _wide({name: others[name] for name in shared if others[name] is not None}, min(digits, 5), case)
    return Event("agrees" if shared and not wide else "skipped", route)


def _wide(balls, digits, case):
    """Return the names of the balls that lack these digits."""
    largest = max((x.abs_lower() for x in balls.values() if abs(x) > 0), default=arb(1))
    bar = largest * arb(10) ** (-2 * digits) if case.may_hold_zero else 0
    return [
        name for name, x in balls.items() if not (is_narrow(x, digits) or (x.contains(0) and x.rad() < bar))
    ]


@contextmanager
def _patience(seconds):
    def give_up(*_):
        raise TimeoutError

    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
