import os

from hypothesis import HealthCheck, settings

# pytest-xdist runs a thread, which would rule out forking; and only a fork sees a monkeypatch.
os.environ.setdefault("ENVYKIT_START_METHOD", "fork")

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=40,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
