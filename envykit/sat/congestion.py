"""Congested assignment: order-encoded loads, agents counted by type, and runs kept as runs."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from envykit.problems import Choice, CongestionInstance
from envykit.sat.cnf import FALSE, TRUE, Cnf
from envykit.sat.congestion_types import AgentType, agent_types, bound_loads, load_to_pass
from envykit.sat.encoding import Encoding, holdings, shuffled
from envykit.sat.unary import Unary, constant, require_sum, total, unknown


def encode_congestion(instance: CongestionInstance, cap: int, explicit: bool) -> Encoding:
    return _CongestionEncoder(instance, cap, explicit).encoding()


class _CongestionEncoder:
    def __init__(self, instance: CongestionInstance, cap: int, explicit: bool) -> None:
        self.instance, self.cap, self.explicit = instance, cap, explicit
        # Where the unsatisfied may go anywhere, it does not matter who they are. Agents then only
        # claim their best post, and the cost is how far the claims differ from the loads.
        self.by_claims = cap > 0 and instance.question == "unsatisfied" and not explicit
        self.cnf = Cnf()
        self.types = agent_types(instance, cap, explicit)
        self.loads: list[Unary] = []
        #: Per type and post, how many members are (or claim to be) there satisfied, and otherwise.
        self.satisfied: list[dict[int, Unary]] = []
        self.others: list[dict[int, Unary]] = []
        self.holds: list[dict[int, int]] = []
        self.off_market: dict[tuple[int, int], int] = {}

    def encoding(self) -> Encoding:
        cnf, cap, n = self.cnf, self.cap, len(self.instance.agents)
        low, high = bound_loads(self.instance, self.types, cap)
        if sum(low) > n or any(least > most for least, most in zip(low, high, strict=True)):
            cnf.add(FALSE)
            return Encoding(cnf, self._decode, self._meanings)
        # A post holds as many as a satisfied agent there accepts, or else only the unsatisfied.
        accepted = [cap] * len(high)
        for kind in self.types:
            for post, _, most in kind.options.values():
                accepted[post] = max(accepted[post], most)
        self.loads = [
            unknown(cnf, range(least, max(least, min(most, welcome)) + 1))
            for least, most, welcome in zip(low, high, accepted, strict=True)
        ]
        require_sum(cnf, self.loads, constant(n))
        unsatisfied = [self._place(kind) for kind in self.types]
        unclaimed = []
        for post, load in enumerate(self.loads):
            groups = [row[post] for row in (*self.satisfied, *self.others) if post in row]
            if self.by_claims:
                excess, lack = (unknown(cnf, range(cap + 1)) for _ in range(2))
                cnf.add(excess.at_most(0), lack.at_most(0))
                require_sum(cnf, [lack, *groups], total(cnf, [load, excess], n + cap))
                unsatisfied.append(excess)
                unclaimed.append(lack)
            else:
                require_sum(cnf, groups, load)
        if self.explicit:
            self.holds = [
                {p: cnf.any_of(r[p].at_least(1) for r in rows if p in r) for p in rows[0] | rows[1]}
                for rows in zip(self.satisfied, self.others, strict=True)
            ]
        costs = [total(cnf, terms, cap + 1, down=False) for terms in (unsatisfied, unclaimed)]
        return Encoding(cnf, self._decode, self._meanings, costs, self.holds)

    def _place(self, kind: AgentType) -> Unary:
        """Distributes the type's members, and returns how many are left unsatisfied."""
        cnf, size = self.cnf, len(kind.members)
        counts = range(min(self.cap, size) + 1)
        left = unknown(cnf, counts[::size] if self.by_claims and kind.is_strict else counts)
        satisfied = self._groups(kind)
        if kind.is_strict:
            self._require_only_best(kind, satisfied, left)
        else:
            self._require_best(kind, satisfied)
        parts = [left, *satisfied.values()] if self.cap else list(satisfied.values())
        require_sum(cnf, parts, constant(size))
        others = self._others(kind) if self.cap and not self.by_claims else {}
        if not self.by_claims:
            require_sum(cnf, list(others.values()), left)
        self.satisfied.append(satisfied)
        self.others.append(others)
        return left

    def _groups(self, kind: AgentType) -> dict[int, Unary]:
        size = len(kind.members)
        most = {run.post: run.last for run in kind.options.values()}
        is_certain = len(most) == 1 and size > self.cap
        groups = {}
        for post, top in most.items():
            least = size - self.cap if is_certain else kind.smallest_group
            counts = list(range(least, max(least, min(size, top)) + 1))
            if self.by_claims and kind.is_strict:
                counts = [size]
            groups[post] = unknown(self.cnf, counts if is_certain else [0, *counts])
            self.cnf.add(groups[post].at_most(0), self.loads[post].at_most(top))
            self.cnf.add(groups[post].at_most(0), self.loads[post].at_least(1))
        return groups

    def _require_best(self, kind: AgentType, groups: dict[int, Unary]) -> None:
        cnf = self.cnf
        # `passed`: every pair so far is off the market, as holding a later pair requires.
        passed, remaining = TRUE, len(kind.options)
        for entry in kind.entries:
            if not remaining:
                break
            for run in entry:
                if run.post in groups:
                    absent, load = groups[run.post].at_most(0), self.loads[run.post]
                    is_option = run in kind.options
                    remaining -= is_option
                    beyond = passed if is_option else load.at_least(run.last + 1)
                    cnf.add(absent, load.at_most(run.first - 1), beyond)
            gone = [self._off_market(post, last) for post, _, last in entry]
            passed = -cnf.any_of(-x for x in (passed, *gone))

    def _require_only_best(self, kind: AgentType, groups: dict[int, Unary], left: Unary) -> None:
        """Without ties, her best pair on the market is the one place where she can be satisfied."""
        cnf, loads, options = self.cnf, self.loads, kind.options
        there = {post: group.at_least(1) for post, group in groups.items()}
        all_left = left.at_least(len(kind.members))
        passed, remaining = TRUE, len(options)
        for (run,) in kind.entries:
            if not remaining:
                break
            post, first, last = run
            here, gone, away = there.get(post, FALSE), self._off_market(post, last), all_left
            if run in options:
                remaining -= 1
                cnf.add(-here, loads[post].at_most(first - 1), passed)
                if self.by_claims:
                    away = loads[post].at_most(0)
            else:
                cnf.add(-here, loads[post].at_most(first - 1), loads[post].at_least(last + 1))
            cnf.add(-passed, gone, here, away)
            passed = -cnf.either(-passed, -gone)

    def _off_market(self, post: int, last: int) -> int:
        """None of the post's pairs up to congestion `last` tempts anybody."""
        if (post, last) not in self.off_market:
            question, load = self.instance.question, self.loads[post]
            is_empty = load.at_most(0) if question == "ef-tg" else FALSE
            is_full = load.at_least(load_to_pass(question, last))
            self.off_market[post, last] = self.cnf.either(is_full, is_empty)
        return self.off_market[post, last]

    def _others(self, kind: AgentType) -> dict[int, Unary]:
        tops = dict.fromkeys(range(len(self.loads)), len(self.instance.agents))
        if self.instance.question == "unsatisfied-tg":
            tops = {run.post: run.last for entry in kind.entries for run in entry}
        groups = {}
        for post, top in tops.items():
            if top >= self.loads[post].values[0]:
                groups[post] = unknown(self.cnf, range(min(self.cap, len(kind.members), top) + 1))
                self.cnf.add(groups[post].at_most(0), self.loads[post].at_most(top))
        return groups

    def _decode(self, true: set[int], rng: Random | None) -> Choice:
        room = [load.read(true) for load in self.loads]
        held: dict[int, int] = {}
        for t in shuffled(range(len(self.types)), rng):
            groups = (*self.satisfied[t].items(), *self.others[t].items())
            posts = (post for post, group in groups for _ in range(group.read(true)))
            for agent, post in zip(shuffled(self.types[t].members, rng), posts, strict=False):
                if room[post]:
                    held[agent] = post
                    room[post] -= 1
        spare = shuffled((post for post, seats in enumerate(room) for _ in range(seats)), rng)
        everyone = range(len(self.instance.agents))
        return Choice([held[a] if a in held else spare.pop() for a in everyone])

    def _meanings(self) -> Iterator[tuple[int, str]]:
        agents, posts = self.instance.agents, self.instance.items
        if self.holds:
            yield from holdings(self.holds, agents, "is on", posts)
            return
        content = "claim" if self.by_claims else "are satisfied on"
        for kind, satisfied, others in zip(self.types, self.satisfied, self.others, strict=False):
            who = ", ".join(agents[a] for a in kind.members)
            for verb, groups in ((content, satisfied), ("are otherwise on", others)):
                for post, group in groups.items():
                    for count, x in list(group.steps())[1:]:
                        yield x, f"at least {count} of {{{who}}} {verb} {posts[post]}"
        for name, load in zip(posts, self.loads, strict=False):
            for count, x in list(load.steps())[1:]:
                yield x, f"{name} holds at least {count}"
