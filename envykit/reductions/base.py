"""What a reduction is. Subclass `Reduction`, name the source problem, and write `build`."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from random import Random
from typing import Any, NamedTuple

from envykit.problems import Instance, Problem, Solution, Source, Witness
from envykit.problems.questions import CLASSES
from envykit.reductions.erratum import Erratum


def gadget(role: str, *parts: object) -> str:
    """The name of an agent or item, such as a[3]. Different arguments give different names.

    To find an element again, call this again; never parse a name.
    """

    def written(part: object) -> str:
        if isinstance(part, tuple):
            return f"({','.join(map(written, part))})"
        text = str(part)
        is_plain = text.replace("-", "").replace("_", "").isalnum()
        return text if is_plain else json.dumps(text, ensure_ascii=False)

    return f"{role}[{','.join(map(written, parts))}]" if parts else role


class Padding(NamedTuple):
    """A source with the same answer, and the maps between the two sources' witnesses."""

    source: Any
    forward: Callable[[Witness], Witness] = list
    backward: Callable[[Witness], Witness] = list


class Reduction:
    """A construction, run in the order `unmet_promise`, `pad`, `build`.

    `build`, `forward`, `backward`, `broken_structure` and `measures` see the padded source.
    Only `source` and `build` are required; what is left out goes unchecked.
    """

    name: str = ""
    citation: str = ""
    #: The source's question: clique, independent-set, multicolored-is, biclique, sat or x3c.
    source: str = ""
    #: The target's model and question, as in ("sharing", "pef").
    target: tuple[str, str] | None = None
    #: In words: what `unmet_promise` and `broken_structure` test.
    promise: str = ""
    structure: str = ""
    #: sympy expressions, or their text, in the symbols of `measures`. The keys are "agents",
    #: "items", "bound" and, for a parameterised reduction, "parameter" (which may use k alone).
    sizes: Mapping[str, Any] = {}
    errata: tuple[Erratum, ...] = ()
    #: Whole-number options and their defaults, as in {"d": 3}.
    defaults: Mapping[str, int] = {}
    #: The `size` that `sample` gets: small enough to solve in well under a second.
    sample_size: int = 6
    #: How many random sources a default run tries.
    trials: int = 24

    def __init__(self, *, seed: int = 0, as_printed: Iterable[str] = (), **options: int) -> None:
        self.seed = seed
        #: The names of the errata to leave uncorrected.
        self.as_printed = frozenset(as_printed)
        self.options = {**self.defaults, **options}
        self.name = self.name or type(self).__name__

    def provides(self, step: str) -> bool:
        """Whether the optional method of that name is written."""
        return getattr(type(self), step) is not getattr(Reduction, step)

    def any_order(self, values: Iterable[Any], *label: object) -> list[Any]:
        """Where a paper says "in any order": an order fixed by the seed and by `label`."""
        order = list(values)
        Random(repr((self.seed, label))).shuffle(order)
        return order

    def unmet_promise(self, source: Any) -> str | None:
        """The condition that `source` misses and that padding cannot supply, if any."""
        return None

    def pad(self, source: Any) -> Padding:
        return Padding(source)

    def build(self, source: Any) -> Instance:
        """The target instance, with its `question` and `bound`."""
        raise NotImplementedError

    def forward(self, source: Any, witness: Witness) -> Mapping[str, str] | Solution:
        """The allocation that a witness gives. Vertex witnesses have exactly k vertices."""
        raise NotImplementedError

    def backward(self, source: Any, solution: Solution) -> Witness:
        """The witness that *any* valid solution of the target gives."""
        raise NotImplementedError

    def broken_structure(self, source: Any, target: Any) -> str | None:
        """How the target misses its promised structure, if it does."""
        raise NotImplementedError

    def measures(self, source: Any) -> Mapping[str, int]:
        """Symbols for `sizes`, beside V, E, k (graph); n, m (variables or elements; clauses or
        sets); and the options."""
        return {}

    def guarantee(self, source: Any) -> Source:
        """The source problem that a solved target solves. A gap reduction weakens it."""
        same: Source = source
        return same

    def sample(self, rng: Random, size: int) -> Problem:
        """A random source. Override it where the general sampler rarely meets the promise."""
        return next(CLASSES[q] for q in CLASSES if q.name == self.source).sample(
            rng, size, self.source
        )

    def neighbours(self, source: Any) -> Iterator[Source]:
        """Sources one small change away, among which near misses are sought."""
        yield from source.nearby()

    def smaller(self, source: Any) -> Iterator[Source]:
        """Strictly smaller sources, which shrinking tries in order."""
        yield from source.smaller()
