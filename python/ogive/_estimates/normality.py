"""When a mean is near enough to normal for its interval to cover, and the warnings otherwise.

n / (kurtosis + 3) is about the number of values that make up the variance. For a rare event it is
the number of events, and unlike the skewness it sees those of both signs.
"""

from __future__ import annotations

import math
from typing import TypeAlias

import numpy as np

from ogive import _core
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._estimates.results import Values
from ogive._runtime.warning import warn

Sums: TypeAlias = "_core.CentralSums | _core.Columns"

_HANDFUL = 8
_LEAST_EVENTS = 5  # with fewer, a normal interval for their probability reaches about 0
_LEAST_TRIALS = 20  # in fewer, two distinct values need not be events


def values_needed(sums: Sums) -> FloatArray:
    """Give the size that `normality` asks of each column: NaN for one without spread."""
    return np.asarray(np.maximum(28 + 25 * sums.skewness() ** 2, _HANDFUL * (sums.kurtosis() + 3)))


def is_near_normal(sums: Sums, margin: float = 1) -> RealArray:
    """Say for each column whether its mean is, even with `margin` times fewer values."""
    return sums.count / margin > values_needed(sums)


def _which(doubtful: RealArray) -> str:
    if doubtful.size == 1:
        return ""
    more = np.count_nonzero(doubtful) - 1
    return f" in column {doubtful.argmax()}" + (f" and {more:,} more" if more else "")


def warn_unless_near_normal(sums: Sums, size: Values, what: str, remedy: str) -> None:
    """Apply `normality`'s rule to means that are worth `size` independent values."""
    shortfall = values_needed(sums) / np.ravel(size)
    if (doubtful := shortfall >= 1).any():
        # A sample that has met little of its tail understates the need, hence the 2.
        times = math.ceil(2 * shortfall[doubtful].max())
        warn(
            f"too few {what} for the mean to be near normal{_which(doubtful)}, so its interval may "
            f"not cover; {remedy} about {times} times as long. If this persists, the tails are "
            "too heavy for a mean: estimate a quantile"
        )


def warn_of_handful(sums: Sums, remedy: str, where: RealArray | bool = True) -> None:
    """Warn only in plain cases: a few events, or a few values that make up all the variance.

    A small sample of an ordinary skewed distribution often has one such value, so the bar falls
    with the size.
    """
    n, fourth, skewness = sums.count, sums.kurtosis() + 3, sums.skewness()
    doubtful = n / fourth < min(2 * _HANDFUL, math.sqrt(n) / 8)
    if n >= _LEAST_TRIALS:
        two_valued = fourth < (1 + skewness**2) * (1 + 1e-9)  # the least that it can be
        rarer = n / 2 * (1 - abs(skewness) / np.sqrt(skewness**2 + 4))
        doubtful |= two_valued & (rarer < _LEAST_EVENTS - 0.5)
    if (doubtful := doubtful & where).any():
        warn(
            f"a handful of the {n:,} values make up the variance{_which(doubtful)}, as with rare "
            f"events or very heavy tails, so the interval may not cover; {remedy}"
        )


def normal_coverage(share: FloatArray, kept: FloatArray, count: FloatArray | int = 1) -> float:
    """Give the coverage of a 95% bootstrap interval for the mean of normal units.

    `count` units each have `share` of the variance, of which resampling keeps the part `kept`. The
    interval also treats that estimated variance as known.
    """
    from scipy.special import stdtr

    total = (count * share * kept).sum()
    freedom = total**2 / max((count * share**2 * kept).sum(), 1e-300)  # Satterthwaite
    return float(2 * stdtr(freedom, 1.96 * np.sqrt(total)) - 1) if total else 0.0
