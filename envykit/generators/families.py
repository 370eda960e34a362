"""Every family of instances, with its parameters and their defaults."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, partial
from random import Random
from typing import Any, NamedTuple

from envykit.errors import InputError
from envykit.formats.limits import require_instance_within
from envykit.generators import random_instances
from envykit.generators.deciding import Decision
from envykit.generators.hard_families import HARD_FAMILIES
from envykit.generators.labelled_sources import KINDS, SMALLEST_SIZE
from envykit.generators.networks import CULTURES, GRAPHS
from envykit.generators.reduced import labelled_instance, reduced_instance, size_reaching
from envykit.generators.shuffling import shuffled
from envykit.generators.thresholds import THRESHOLDS
from envykit.generators.witnessed import witnessed_instance
from envykit.problems import Instance
from envykit.problems.validation import as_integer, as_number, shown, suggestion
from envykit.reductions.registry import shipped

#: A shuffled instance with its question, and its answer if the construction has established it.
Drawn = tuple[Instance, Decision | None]

_CHOICES = {"culture": CULTURES, "graph": GRAPHS, "source": KINDS}
_LEAST = {"agents": 1, "items": 1, "types": 1, "size": 3, "bound": 0}


class Family(NamedTuple):
    name: str
    summary: str
    #: A callable default is worked out from the parameters before it; None means "not set".
    defaults: Mapping[str, Any]
    #: Takes a `Random` and the settings as keywords, and `is_yes` too where it `builds_answer`.
    draw: Callable[..., Drawn]

    def builds_answer(self, settings: Mapping[str, Any]) -> bool:
        """Whether the answer is chosen first, and the instance is built to have it."""
        return self.name in HARD_FAMILIES or "source" in settings

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given parameters, checked, and the defaults of the others."""
        for key, value in given.items():
            if key not in self.defaults:
                raise InputError(f"{self.name} takes only {', '.join(self.defaults)}", key)
            if key in _CHOICES and value not in _CHOICES[key]:
                expected = ", ".join(_CHOICES[key])
                raise InputError(f"expected one of {expected}, found {shown(value)}", key)
        if {"agents", "size"} <= set(given):
            raise InputError("give the target's agents or the source's size, not both", "size")
        if "degree" in given and given.get("graph", "regular") != "regular":
            raise InputError("only regular graphs take a degree", "degree")
        settings: dict[str, Any] = {}
        for key, default in self.defaults.items():
            if key not in given:
                settings[key] = default(settings) if callable(default) else default
            elif key in _LEAST:
                settings[key] = as_integer(given[key], key, least=_LEAST[key])
            elif key in ("degree", "density"):
                settings[key] = float(as_number(given[key], key))
            else:
                settings[key] = given[key]
            # Checked at each step, since a later default may be worked out by building a sample.
            size = settings.get("agents") or settings.get("size") or 0
            require_instance_within(size, settings.get("items", size), key)
        return {key: value for key, value in settings.items() if value is not None}


def _random(
    make: Callable[..., Instance],
    rng: Random,
    question: str | None = None,
    bound: int | None = None,
    **parameters: Any,
) -> Drawn:
    instance = make(rng, **parameters).asking(question, bound)
    if instance.is_cost and instance.bound is None:
        raise InputError(f"{instance.question} needs a bound to be a yes/no question", "bound")
    return shuffled(instance, rng)[0], None


def _at_threshold(name: str, rng: Random, agents: int, density: float) -> Drawn:
    return shuffled(THRESHOLDS[name].draw(rng, agents, density), rng)[0], None


def _threshold_density(name: str, settings: Mapping[str, Any]) -> float:
    return THRESHOLDS[name].density(settings["agents"])


def _source_size(name: str, settings: Mapping[str, Any]) -> int:
    if settings["agents"] is not None:
        return size_reaching(name, settings["agents"], settings["source"])
    return 6 if settings["source"] is None else SMALLEST_SIZE


def _reduced(
    name: str,
    rng: Random,
    size: int,
    agents: int | None = None,
    source: str | None = None,
    is_yes: bool = True,
) -> Drawn:
    """`agents` has already chosen `size`."""
    if source is None:
        return reduced_instance(name, rng, size)
    return labelled_instance(name, rng, size, source, is_yes)


def _random_family(name: str, summary: str, make: Any, **defaults: Any) -> Family:
    parameters = {"agents": 12, **defaults, "question": None, "bound": None}
    return Family(name, summary, parameters, partial(_random, make))


def _sparse(settings: Mapping[str, Any]) -> int | None:
    return min(3, settings["agents"] - 1) if settings.get("graph") in (None, "regular") else None


@cache
def families() -> dict[str, Family]:
    listed = [
        _random_family(
            "house",
            "strict rankings of twice as many houses as agents",
            random_instances.ranked_house,
            items=lambda s: 2 * s["agents"],
            culture="impartial",
        ),
        _random_family(
            "house-approval",
            "each type of agent approves each house with probability 1/2",
            random_instances.approval_house,
            items=lambda s: s["agents"],
            types=lambda s: s["agents"],
        ),
        _random_family(
            "network",
            "strict rankings from a culture, on a random graph",
            random_instances.random_network,
            graph="regular",
            degree=_sparse,
            culture="impartial",
        ),
        _random_family(
            "sharing",
            "equal resources worth 0 to 2, and random mutual friends",
            partial(random_instances.random_sharing, top_value=2),
            items=lambda s: min(3, s["agents"]),
            degree=_sparse,
        ),
        _random_family(
            "congestion",
            "random congestion-averse lists",
            random_instances.random_congestion,
            items=3,
        ),
    ]
    for name, threshold in THRESHOLDS.items():
        defaults = {"agents": 18, "density": partial(_threshold_density, name)}
        summary = f"{threshold.summary}; half are yes (density: {threshold.knob})"
        listed.append(Family(name, summary, defaults, partial(_at_threshold, name)))
    for name, hard in HARD_FAMILIES.items():
        summary = f"{hard.summary}: a hidden exact cover, or a proof that there is none"
        listed.append(Family(name, summary, {"agents": 16}, partial(witnessed_instance, name)))
    for name, reduction in shipped().items():
        sizes = {"agents": None, "source": None, "size": partial(_source_size, name)}
        summary = f"{reduction.citation}, applied to hard {reduction.source} instances"
        listed.append(Family(name, summary, sizes, partial(_reduced, name)))
    return {family.name: family for family in listed}


def find_family(name: str) -> Family:
    if name not in families():
        hint = suggestion(name, families())
        raise InputError(f"unknown family {name!r}{hint}; see `envykit list families`")
    return families()[name]
