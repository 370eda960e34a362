import re
from pathlib import Path

LAYERS = [
    "errors version _lazy _moved",
    "problems",
    "definitions",
    "formats",
    "runner",
    "sat integer",
    "algorithms",
    "solving",
    "certificates",
    "reductions",
    "generators drawing",
    "verify",
    "search",
    "papers",
    "__init__",
    "cli",
    "__main__",
]
DEPTH = {part: depth for depth, parts in enumerate(LAYERS) for part in parts.split()}


def test_a_part_imports_only_from_those_above_it():
    for path in Path("envykit").rglob("*.py"):
        part = path.parts[1].removesuffix(".py")
        for used in re.findall(r"^\s*(?:from|import) envykit\.(\w+)", path.read_text(), re.M):
            assert used == part or DEPTH[used] < DEPTH[part], f"{path} imports {used}"
