"""House envy is checked from the tiers above an agent's own. Here all pairs are compared."""

from random import Random

from envykit.definitions.ranked import house_envy
from envykit.problems import Choice
from envykit.problems.house import small_house
from tests.support import INSTANCES


def test_an_agent_envies_exactly_those_whose_items_she_ranks_higher():
    for seed in range(5 * INSTANCES):
        rng = Random(seed)
        instance = small_house(rng, 7)
        names = instance.agents
        held = rng.sample(range(len(instance.items)), len(names))
        expected = []
        for name, own, rank in zip(names, held, instance.ranks, strict=True):
            envied = tuple(
                names[other] for other, item in enumerate(held) if rank[item] < rank[own]
            )
            if envied:
                expected.append((name, envied, len(envied)))
        actual = [(c.agent, c.envied, c.amount) for c in house_envy(instance, Choice(held))]
        assert actual == expected, instance
