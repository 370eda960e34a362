"""Estimates with 95% intervals, and their comparison with a published figure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev

_Z = 1.96


@dataclass(frozen=True)
class Published:
    text: str
    #: The values that the text may stand for, given its rounding.
    low: float
    high: float
    #: How many instances the paper drew.
    trials: int


def printed(text: str, trials: int) -> Published:
    """Reads "0.72", "<0.01", or "~0.3" for a figure given only to the nearest tenth."""
    value = float(text.lstrip("<~"))
    if text.startswith("<"):
        return Published(text, 0, value, trials)
    slack = 0.05 if text.startswith("~") else 0.005
    return Published(text, value - slack, value + slack, trials)


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """One cell of a table. `mean` is None where no instance gave a value."""

    measure: str
    setting: str
    samples: int
    #: Instances that the time limit cut off. They are not in the mean.
    undecided: int
    mean: float | None = None
    low: float | None = None
    high: float | None = None
    published: str | None = None
    #: None without a published figure, with too few or all-equal samples, or with any undecided.
    agrees: bool | None = None


def estimate(
    measure: str,
    setting: str,
    values: Sequence[float | None],
    published: Published | None = None,
    *,
    share_counted: float = 1,
) -> Estimate:
    """Wilson's interval for booleans, Student's otherwise.

    The paper's figure is a sample mean too, so agreement allows for its error as well as ours.
    `share_counted` is the share of instances that have a value for this measure.
    """
    from scipy.stats import t

    known = [value for value in values if value is not None]
    n, undecided = len(known), len(values) - len(known)
    mean = fmean(known) if known else None
    low = high = agrees = None
    if mean is not None and n > 1:
        if all(isinstance(value, bool) for value in known):
            centre = (n * mean + _Z**2 / 2) / (n + _Z**2)
            half = _Z * sqrt(n * mean * (1 - mean) + _Z**2 / 4) / (n + _Z**2)
            low, high = min(mean, centre - half), min(1, max(mean, centre + half))
        else:
            half = float(t.ppf(0.975, n - 1)) * stdev(known) / sqrt(n)
            low, high = mean - half, mean + half
        if published is not None and not undecided:
            widening = sqrt(1 + n / (published.trials * share_counted))
            reach = mean - (mean - low) * widening, mean + (high - mean) * widening
            agrees = reach[0] <= published.high and published.low <= reach[1]
            if low == high and not agrees:
                agrees = None  # equal samples say nothing of how rare another value is
        low = max(0, low)
    return Estimate(
        measure=measure,
        setting=setting,
        samples=n,
        undecided=undecided,
        mean=mean,
        low=low,
        high=high,
        published=None if published is None else published.text,
        agrees=agrees,
    )
