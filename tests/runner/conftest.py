import json
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest

from envykit.runner.children import START_METHODS, START_VARIABLE
from tests.support import wait_until


@pytest.fixture(autouse=True)
def no_start_method_chosen(monkeypatch):
    monkeypatch.delenv(START_VARIABLE, raising=False)


@pytest.fixture(params=START_METHODS)
def start_method(request, monkeypatch):
    monkeypatch.setenv(START_VARIABLE, request.param)
    return request.param


@contextmanager
def dask_process(*arguments, folder):
    command = [sys.executable, "-m", "dask", *arguments, "--host=127.0.0.1", "--no-dashboard"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def cluster(tmp_path_factory):
    """A real scheduler and two workers on loopback. They start away from the tests' own files."""
    from distributed import Client

    folder = tmp_path_factory.mktemp("cluster")
    note, quiet = folder / "scheduler.json", "--dashboard-address=127.0.0.1:0"
    with ExitStack() as stack:

        def start(*arguments):
            return stack.enter_context(dask_process(*arguments, quiet, folder=folder))

        scheduler = start("scheduler", "--port=0", f"--scheduler-file={note}")
        wait_until(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        address = json.loads(note.read_text())["address"]
        workers = [start("worker", address, "--nthreads=1", "--no-nanny") for _ in range(2)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=workers)
