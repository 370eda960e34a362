import pytest

from envykit import load
from envykit.formats.loading import read_file
from envykit.formats.options import Options


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")

    def write(content, name="input"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return write


@pytest.fixture(scope="module")
def read(write):
    return lambda content, name="input", **options: load(write(content, name), **options)


@pytest.fixture(scope="module")
def read_for(write):
    """Reads as a command does whose question needs a graph, a formula, goods or preferences."""

    def read_for(wanted, content, name="input", **options):
        return read_file(str(write(content, name)), Options(**options), wanted).problems[0]

    return read_for
