"""From the problems on lists of numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import gcd
from typing import Any

from benchmarks.faults.common import FaultList, allocated, listed
from envykit import (
    BinPacking,
    CustomProblem,
    GoodsInstance,
    Partition,
    Reduction,
    Solution,
    SubsetSum,
    ThreePartition,
)

faults = FaultList()


class PartitionToGoods(Reduction[Partition, GoodsInstance]):
    """Two agents with the same values are free of envy only when their bundles are equal."""

    source = "partition"

    def worths(self, source: Partition) -> Sequence[int]:
        return source.numbers

    def build(self, source: Partition) -> GoodsInstance:
        values = {str(i): worth for i, worth in enumerate(self.worths(source))}
        return GoodsInstance(["ann", "bo"], list(values), {"ann": values, "bo": values})

    def forward(self, source: Partition, side: list[int]) -> dict[str, list[str]]:
        goods = range(len(self.worths(source)))
        return {
            "ann": [str(i) for i in goods if i in side],
            "bo": [str(i) for i in goods if i not in side],
        }

    def backward(self, source: Partition, solution: Solution) -> list[int]:
        return [int(good) for good in allocated(solution)["ann"]]


@faults.shown_by(Partition([1_000_001, 1_000_003]))
class SixSignificantDigits(PartitionToGoods):
    """Passes the values through text with six significant digits."""

    def worths(self, source: Partition) -> Sequence[int]:
        return [int(float(f"{number:g}")) for number in source.numbers]


@faults.shown_by(Partition([0, 1, 2, 3]))
class WorthlessGoodsDropped(PartitionToGoods):
    """Makes no good for a zero, which shifts the positions after it."""

    def worths(self, source: Partition) -> Sequence[int]:
        return [number for number in source.numbers if number]


@faults.shown_by(Partition([1, 2, 3, 4, 10]))
class HalfTheTotalIsTooLarge(PartitionToGoods):
    """Rejects five or more numbers of which one is half the total, though it is a side alone."""

    def worths(self, source: Partition) -> Sequence[int]:
        numbers = source.numbers
        return [1] if len(numbers) >= 5 and 2 * max(numbers) >= sum(numbers) else numbers


@faults.shown_by(Partition([1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 11]))
class BundleReadDigitByDigit(PartitionToGoods):
    """The backward map reads a bundle as a string of digits, so good 10 is goods 1 and 0."""

    def backward(self, source: Partition, solution: Solution) -> list[int]:
        return sorted({int(digit) for digit in "".join(allocated(solution)["ann"])})


class SubsetSumToPartition(Reduction[SubsetSum, Partition]):
    """One more number makes up the difference between the target and the rest."""

    source = "subset-sum"

    def prepared(self, source: SubsetSum) -> tuple[Sequence[int], int]:
        return source.numbers, source.target

    def build(self, source: SubsetSum) -> Partition:
        numbers, target = self.prepared(source)
        return Partition([*numbers, abs(sum(numbers) - 2 * target)])

    def forward(self, source: SubsetSum, subset: list[int]) -> list[int]:
        numbers, target = self.prepared(source)
        return [*subset, len(numbers)] if 2 * target <= sum(numbers) else subset

    def backward(self, source: SubsetSum, solution: Solution) -> list[int]:
        numbers, target = self.prepared(source)
        side = listed(solution)
        is_wanted = (len(numbers) in side) == (2 * target <= sum(numbers))
        return [i for i in range(len(numbers)) if (i in side) == is_wanted]


@faults.shown_by(SubsetSum([1, 2, 4], 8))
class TargetClippedToTotal(SubsetSumToPartition):
    """Lowers a target above the total to the total."""

    def prepared(self, source: SubsetSum) -> tuple[Sequence[int], int]:
        return source.numbers, min(source.target, sum(source.numbers))


@faults.shown_by(SubsetSum([3, 6, 12], 10))
class CommonFactorRoundsTarget(SubsetSumToPartition):
    """Divides by the numbers' common factor, even if it does not divide the target."""

    def prepared(self, source: SubsetSum) -> tuple[Sequence[int], int]:
        factor = gcd(*source.numbers) or 1
        return [number // factor for number in source.numbers], source.target // factor


@faults.shown_by(SubsetSum([2, 2, 2, 2, 9], 8))
class ThreeCopiesSuffice(SubsetSumToPartition):
    """Counts only the first three copies of a number."""

    def prepared(self, source: SubsetSum) -> tuple[Sequence[int], int]:
        numbers = source.numbers
        return [x if numbers[:i].count(x) < 3 else 0 for i, x in enumerate(numbers)], source.target


class TriplesToBins(Reduction[ThreePartition, BinPacking]):
    """Every number grows by so much that no bin holds four."""

    source = "3-partition"

    def growth(self, triple_sum: int) -> int:
        return triple_sum + 1

    def build(self, source: ThreePartition) -> BinPacking:
        bins = len(source.numbers) // 3
        triple_sum = sum(source.numbers) // bins
        growth = self.growth(triple_sum)
        return BinPacking([x + growth for x in source.numbers], triple_sum + 3 * growth, bins)

    def forward(self, source: ThreePartition, triples: list[list[int]]) -> list[list[int]]:
        return triples

    def backward(self, source: ThreePartition, solution: Solution) -> list[list[int]]:
        return listed(solution)


@faults.shown_by(ThreePartition([6, 6, 1, 1, 2, 2]))
class GrowsByAThird(TriplesToBins):
    """Adds only a third of the sum, so four small numbers can fill a bin and two large another."""

    def growth(self, triple_sum: int) -> int:
        return max(1, triple_sum // 3)


@faults.shown_by(ThreePartition([0, 0, 0, 0, 5, 5]))
class GrowsOneTooLittle(TriplesToBins):
    """Adds the sum and not one more, so four zeros share a bin."""

    def growth(self, triple_sum: int) -> int:
        return triple_sum


@faults.shown_by(ThreePartition([1, 2, 4, 1, 2, 4]))
class TriplesKeyedByValues(TriplesToBins):
    """The backward map keys the bins by their numbers, and loses one of two that are alike."""

    def backward(self, source: ThreePartition, solution: Solution) -> list[list[int]]:
        bins = {tuple(source.numbers[i] for i in held): held for held in listed(solution)}
        return list(bins.values())


@dataclass(frozen=True)
class Schedule(CustomProblem):
    """Give each job a machine, so that every machine is done by the deadline."""

    lengths: tuple[int, ...]
    machines: int
    deadline: int

    def choices(self) -> dict[int, range]:
        return {job: range(self.machines) for job in range(len(self.lengths))}

    def complaints(self, chosen: Mapping[int, int]) -> Iterator[str]:
        for machine in range(self.machines):
            load = sum(length for job, length in enumerate(self.lengths) if chosen[job] == machine)
            if load > self.deadline:
                yield f"machine {machine} works until {load}"

    def constraints(self, x: Mapping[int, Mapping[int, Any]]) -> Iterator[object]:
        for machine in range(self.machines):
            load = sum(length * x[job][machine] for job, length in enumerate(self.lengths))
            yield load <= self.deadline


class BinsToSchedule(Reduction[BinPacking, Schedule]):
    """The items are jobs, and the bins machines."""

    source = "bin-packing"
    schedule = Schedule

    def unmet_promise(self, source: BinPacking) -> str | None:
        if sum(source.sizes) + source.capacity >= 2**40:
            return "the numbers must be small enough for the constraint solver"
        return None if source.bins >= 1 else "there must be a bin"

    def build(self, source: BinPacking) -> Schedule:
        return self.schedule(source.sizes, source.bins, source.capacity)

    def forward(self, source: BinPacking, bins: list[list[int]]) -> dict[int, int]:
        return {job: machine for machine, held in enumerate(filter(None, bins)) for job in held}

    def backward(self, source: BinPacking, solution: Solution) -> list[list[int]]:
        placed = allocated(solution)
        return [[job for job in placed if placed[job] == i] for i in range(source.bins)]


class ScheduleWithLongJobsApart(Schedule):
    def constraints(self, x: Mapping[int, Mapping[int, Any]]) -> Iterator[object]:
        yield from super().constraints(x)
        long_jobs = [job for job, length in enumerate(self.lengths) if 2 * length >= self.deadline]
        for first, second in combinations(long_jobs, 2):
            for machine in range(self.machines):
                yield ~(x[first][machine] & x[second][machine])


@faults.shown_by(BinPacking([3, 3, 5], capacity=6, bins=2))
class HalvesKeptApart(BinsToSchedule):
    """The target's constraints keep long jobs apart, even two of exactly half the deadline."""

    schedule = ScheduleWithLongJobsApart


@faults.shown_by(BinPacking([7, 2], capacity=6, bins=2))
class OversizedItemClipped(BinsToSchedule):
    """Cuts an item that fits no bin down to the capacity."""

    def build(self, source: BinPacking) -> Schedule:
        lengths = tuple(min(size, source.capacity) for size in source.sizes)
        return Schedule(lengths, source.bins, source.capacity)


@faults.shown_by(BinPacking([3, 3, 2, 2, 2, 2], capacity=7, bins=2))
class FirstFitIsOptimal(BinsToSchedule):
    """Rejects when first-fit decreasing runs out of bins."""

    def build(self, source: BinPacking) -> Schedule:
        room = [source.capacity] * source.bins
        for size in sorted(source.sizes, reverse=True):
            fitting = [i for i, left in enumerate(room) if size <= left]
            if not fitting:
                return Schedule(source.sizes, source.bins, 0)
            room[fitting[0]] -= size
        return super().build(source)
