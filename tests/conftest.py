import pytest
from hypothesis import HealthCheck, Phase, settings

from hiprec.balls.precision import working_precision

# The two commands of docs/attacks.md. tests/test_attacks.py tests them.
collect_ignore = ["attacks", "mutate.py", "soak.py"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
# The mutation command asks only whether a test fails, not for its simplest failing example.
settings.register_profile("verdict", settings.get_profile("seeded"), phases=[Phase.explicit, Phase.generate])
settings.load_profile("seeded")


@pytest.fixture
def fine_precision():
    """So many bits that rounding is nothing beside a truncation error, or beside 100 digits."""
    with working_precision(512):
        yield
