"""What keeps a test's result from depending on the machine, or on the tests before it."""

from hypothesis import HealthCheck, settings

from ifctp_xl.engine.compiling.loader import LOADER, warm_up

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")


def pytest_sessionstart():
    """With xdist, this fills the cache before the workers start."""
    warm_up()
    LOADER.begin().result()
