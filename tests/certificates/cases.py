"""Instances for the tests of certificates."""


def with_constraints(rng, instance):
    agents, items = instance.agents, instance.items
    fixed = {agent: rng.choice(items) for agent in agents if rng.random() < 0.2}
    forbidden = {agent: [item for item in items if rng.random() < 0.25] for agent in agents}
    return instance.replace(fixed=fixed, forbidden=forbidden)
