"""From a problem of your own to a shipped one: partition to envy-free division of goods."""

from dataclasses import dataclass

from envykit import CustomProblem, GoodsInstance, Reduction, gadget


@dataclass(frozen=True)
class Partition(CustomProblem):
    """Can the numbers be split into two sides of equal sum?"""

    numbers: tuple[int, ...]

    def choices(self):
        return {i: ("left", "right") for i in range(len(self.numbers))}

    def complaints(self, chosen):
        left = sum(x for i, x in enumerate(self.numbers) if chosen[i] == "left")
        if 2 * left != sum(self.numbers):
            yield f"the left side has {left} of {sum(self.numbers)}"

    @classmethod
    def sample(cls, rng, size):
        return cls(tuple(rng.randint(1, 9) for _ in range(rng.randint(1, size))))


class Proof(Reduction):
    """Two agents with the same values envy each other unless their bundles are worth the same."""

    source = Partition
    sizes = {"agents": "2", "items": "numbers"}

    def build(self, partition):
        worth = {gadget("good", i): x for i, x in enumerate(partition.numbers)}
        values = {"left": worth, "right": worth}
        return GoodsInstance(list(values), list(worth), values, question="ef")

    def forward(self, partition, chosen):
        sides = ("left", "right")
        return {side: [gadget("good", i) for i in chosen if chosen[i] == side] for side in sides}

    def backward(self, partition, solution):
        left = solution.allocation["left"]
        positions = range(len(partition.numbers))
        return {i: "left" if gadget("good", i) in left else "right" for i in positions}
