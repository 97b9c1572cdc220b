"""One case of a soak: a call, and other routes to its values."""

from collections.abc import Callable
from dataclasses import dataclass, field

from closed_forms import real
from flint import ctx

# The power of length in each value.
DIMENSIONS = {"g": 1, "g_z": 0, "g_zz": -1, "E": -2, "phi2": -2}
DIMENSIONS |= dict.fromkeys(("phi2_zz", "T00", "Txx", "Tzz"), -4)


@dataclass
class Case:
    """A call, and routes by name. `route(digits)` returns values by name, or a list of such."""

    function: Callable
    arguments: tuple
    options: dict
    routes: dict = field(default_factory=dict)
    # An approximation's radius is its error, so it need be neither narrow nor finite.
    approximate: bool = False
    # A value of a profile that cannot be told from 0 is a ball about 0, far smaller than the others.
    may_hold_zero: bool = False
    # Exceptions that are no fault, however late they come.
    allowed: tuple = ()
    # CPU seconds after which a route is skipped. That mpmath is slow at a point is no fault of the engine.
    patience: dict = field(default_factory=dict)
    # Whether the call returns proved balls only. A midpoint may rest on a planner.
    is_proved: bool = True
    # The seed with which to spoil the planners and call again, if any.
    poor_plans: int | None = None

    def __call__(self, **changes):
        return self.function(*self.arguments, **self.options | changes)

    def __str__(self):
        parts = [*map(repr, self.arguments), *(f"{name}={value!r}" for name, value in self.options.items())]
        return f"{self.function.__name__}({', '.join(parts)})"

    def with_more_digits(self):
        self.routes["more digits"] = lambda digits: self(digits=digits)
        return self

    def with_poor_plans(self, draw):
        self.poor_plans = draw.getrandbits(32) if self.is_proved and draw.random() < 0.25 else None
        return self

    def with_crosscheck(self, chosen, estimate, most, seconds):
        if chosen:
            self.routes["cross-check"] = lambda digits: estimate(digits=min(digits, most))
            self.patience["cross-check"] = seconds
        return self


def rescaled(result, unit, digits):
    """From the values for unit² V(unit · z) to those for V. A negative unit is a mirror as well."""
    factors = {name: abs(unit) ** power for name, power in DIMENSIONS.items()} | {"g_z": unit / abs(unit)}
    with ctx.workprec(4 * digits + 64):
        return {name: None if x is None else x * real(factors[name]) for name, x in result.values().items()}
