"""Congested assignment: order-encoded loads, agents counted by type, and runs kept as runs."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from envykit.models import Choice, CongestionInstance
from envykit.sat.cnf import FALSE, TRUE, Cnf
from envykit.sat.congestion_types import AgentType, agent_types, bound_loads, load_to_pass
from envykit.sat.encoding import Encoding, holdings, shuffled
from envykit.sat.unary import Unary, constant, require_sum, total, unknown


def encode_congestion(instance: CongestionInstance, cap: int, explicit: bool) -> Encoding:
    return _CongestionEncoder(instance, cap, explicit).encoding()


class _CongestionEncoder:
    def __init__(self, instance: CongestionInstance, cap: int, explicit: bool) -> None:
        self.instance, self.cap, self.explicit = instance, cap, explicit
        self.cnf = Cnf()
        self.types = agent_types(instance, cap, explicit)
        self.loads: list[Unary] = []
        #: Per type and post, how many members are there, satisfied and otherwise.
        self.satisfied: list[dict[int, Unary]] = []
        self.others: list[dict[int, Unary]] = []
        #: Per post, the unsatisfied agents whose type does not matter.
        self.anybody: list[Unary] = []
        self.holds: list[dict[int, int]] = []
        self.off_market: dict[tuple[int, int], int] = {}

    def encoding(self) -> Encoding:
        instance, cnf, cap = self.instance, self.cnf, self.cap
        n = len(instance.agents)
        low, high = bound_loads(instance, self.types, cap)
        if sum(low) > n or any(least > most for least, most in zip(low, high, strict=True)):
            cnf.add(FALSE)
            return Encoding(cnf, self._decode, self._meanings)
        by_type = self.explicit or instance.question == "unsatisfied-tg"
        if not by_type:
            # A post holds as many as a satisfied agent there accepts, or else only the unsatisfied.
            accepted = [cap] * len(high)
            for kind in self.types:
                for post, _, most in kind.options.values():
                    accepted[post] = max(accepted[post], most)
            high = [max(a, min(b, c)) for a, b, c in zip(low, high, accepted, strict=True)]
        self.loads = [unknown(cnf, range(a, b + 1)) for a, b in zip(low, high, strict=True)]
        self.anybody = [unknown(cnf, range(1 if by_type else min(cap, b) + 1)) for b in high]
        unsatisfied = []
        for kind in self.types:
            others = self._others(kind) if by_type and cap else {}
            left = unknown(cnf, range(min(cap, len(kind.members)) + 1))
            satisfied = self._satisfied(kind, left)
            require_sum(
                cnf,
                [left, *satisfied.values()] if cap else list(satisfied.values()),
                constant(len(kind.members)),
            )
            if by_type:
                require_sum(cnf, list(others.values()), left)
            self.satisfied.append(satisfied)
            self.others.append(others)
            unsatisfied.append(left)
        for post, load in enumerate(self.loads):
            groups = [row[post] for row in (*self.satisfied, *self.others) if post in row]
            require_sum(cnf, [self.anybody[post], *groups], load)
        require_sum(cnf, self.loads, constant(n))
        if self.explicit:
            self.holds = [
                {p: cnf.any_of(r[p].at_least(1) for r in rows if p in r) for p in rows[0] | rows[1]}
                for rows in zip(self.satisfied, self.others, strict=True)
            ]
        costs = [total(cnf, terms, cap + 1, down=False) for terms in (unsatisfied, self.anybody)]
        return Encoding(cnf, self._decode, self._meanings, costs)

    def _satisfied(self, kind: AgentType, left: Unary) -> dict[int, Unary]:
        cnf, question, size = self.cnf, self.instance.question, len(kind.members)
        most = {run.post: run.last for run in kind.options.values()}
        is_certain = len(most) == 1 and size > self.cap
        groups = {}
        for post, top in most.items():
            sizes = range(max(kind.smallest_group, size - self.cap if is_certain else 0), size + 1)
            possible = [count for count in sizes if count <= top] or [sizes[0]]
            groups[post] = unknown(cnf, possible if is_certain else [0, *possible])
            cnf.add(groups[post].at_most(0), self.loads[post].at_most(top))
        # `passed`: every pair so far is off the market, as holding a later pair requires.
        passed, remaining = TRUE, len(kind.options)
        for entry in kind.entries:
            for run in entry:
                if run.post in groups:
                    absent, load = groups[run.post].at_most(0), self.loads[run.post]
                    option = kind.options.get(run)
                    below = load.at_most(run.first - 1)
                    if option is None:
                        cnf.add(absent, below, load.at_least(run.last + 1))
                    else:
                        cnf.add(absent, below, passed)
                        remaining -= 1
            if question != "ns" and len(entry) == 1:
                # Her best pair on the market is the only place where she is satisfied.
                post, _, last = entry[0]
                there = groups[post].at_least(1) if post in groups else FALSE
                cnf.add(-passed, self._off_market(post, last), there, left.at_least(size))
            if not remaining:
                break
            passed = -cnf.any_of(
                [-passed, *(-self._off_market(post, last) for post, _, last in entry)]
            )
        return groups

    def _off_market(self, post: int, last: int) -> int:
        """None of the post's pairs up to congestion `last` tempts anybody."""
        if (post, last) not in self.off_market:
            question, load = self.instance.question, self.loads[post]
            is_empty = load.at_most(0) if question == "ef-tg" else FALSE
            is_full = load.at_least(load_to_pass(question, last))
            self.off_market[post, last] = self.cnf.any_of((is_full, is_empty))
        return self.off_market[post, last]

    def _others(self, kind: AgentType) -> dict[int, Unary]:
        posts, n = range(len(self.loads)), len(self.instance.agents)
        tops = dict.fromkeys(posts, n)
        if self.instance.question == "unsatisfied-tg":
            tops = {run.post: run.last for entry in kind.entries for run in entry}
        groups = {}
        for post, top in tops.items():
            if top >= self.loads[post].values[0]:
                groups[post] = unknown(self.cnf, range(min(self.cap, len(kind.members), top) + 1))
                self.cnf.add(groups[post].at_most(0), self.loads[post].at_most(top))
        return groups

    def _decode(self, true: set[int], rng: Random | None) -> Choice:
        def seats(groups: dict[int, Unary]) -> list[int]:
            return [post for post, group in groups.items() for _ in range(group.read(true))]

        held: dict[int, int] = {}
        for kind, satisfied, others in zip(self.types, self.satisfied, self.others, strict=True):
            held.update(
                zip(shuffled(kind.members, rng), seats(satisfied) + seats(others), strict=False)
            )
        spare = shuffled(seats(dict(enumerate(self.anybody))), rng)
        return Choice(
            [held[a] if a in held else spare.pop() for a in range(len(self.instance.agents))]
        )

    def _meanings(self) -> Iterator[tuple[int, str]]:
        agents, posts = self.instance.agents, self.instance.items
        if self.holds:
            yield from holdings(self.holds, agents, "is on", posts)
            return
        for kind, satisfied, others in zip(self.types, self.satisfied, self.others, strict=False):
            who = ", ".join(agents[a] for a in kind.members)
            for state, groups in (("satisfied", satisfied), ("otherwise", others)):
                for post, group in groups.items():
                    for count, x in list(group.steps())[1:]:
                        yield x, f"at least {count} of {{{who}}} {state} on {posts[post]}"
        for name, load in zip(posts, self.loads, strict=False):
            for count, x in list(load.steps())[1:]:
                yield x, f"{name} holds at least {count}"
