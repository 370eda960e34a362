"""Independent set to max-envy: a flawed attempt and its repair. See docs/tutorial.md."""

from envykit import HouseInstance, Reduction, gadget


class Attempt(Reduction):
    """Too few dull houses force k vertex houses into use; guards object to adjacent ones."""

    source = "independent-set"
    guards = 2

    def unmet_promise(self, graph):
        return None if 1 <= graph.k <= len(graph.vertices) else "k must be from 1 to V"

    def build(self, graph):
        wishes = {gadget("owner", v): [gadget("house", v)] for v in graph.vertices}
        for u, v in graph.edges:
            for i in range(self.guards):
                wishes[gadget("guard", u, v, i)] = [[gadget("house", u), gadget("house", v)]]
        houses = [gadget("house", v) for v in graph.vertices]
        houses += [gadget("dull", i) for i in range(len(wishes) - graph.k)]
        return HouseInstance(list(wishes), houses, wishes, question="max-envy", bound=1)


class Repaired(Attempt):
    """Two guards can move into the two houses themselves. A third is left to envy both."""

    guards = 3
    sizes = {"agents": "V + 3*E", "items": "2*V + 3*E - k", "bound": "1"}

    def forward(self, graph, chosen):
        held = {gadget("owner", v): gadget("house", v) for v in chosen}
        others = [agent for agent in self.build(graph).agents if agent not in held]
        return held | {agent: gadget("dull", i) for i, agent in enumerate(others)}

    def backward(self, graph, solution):
        return [v for v in graph.vertices if gadget("house", v) in solution.allocation.values()]
