import gc
import os

from hypothesis import HealthCheck, settings

# pytest-xdist runs a thread, which would rule out forking; and only a fork sees a monkeypatch.
os.environ.setdefault("ENVYKIT_START_METHOD", "fork")
# Idle threads of NumPy would spin in each of the hundreds of processes that the tests start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Most tests make many short-lived objects without cycles.
gc.set_threshold(20_000)

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=int(os.environ.get("ENVYKIT_INSTANCES", "25")),
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_runtest_teardown():
    """The garbage collector would scan every library and every finished test again and again."""
    gc.collect(1)
    gc.freeze()
