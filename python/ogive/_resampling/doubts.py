"""Signs that a sample is too small, or too heavy in its tails, for a resampled interval.

The thresholds are about where a 95% interval comes down to 90% in bench/doubts_resampling.py.
"""

from __future__ import annotations

import math

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._estimates.normality import normal_coverage
from ogive._problems.problem import Tail

_LEAST_COVERAGE = 0.90  # by normal theory; it is that of 10 rows
_LEAST_COVERAGE_IN_STRATA = 0.92  # many strata of 5 rows, or two of 10
_LEAST_BEYOND = 4  # values beyond a quantile, for the intervals that follow its replicates' skew
_LEAST_BEYOND_BY_METHOD = {"normal": 10, "studentized": 10, "basic": 50, "pivot": 50}
_LEAST_AVERAGED = 20  # values in a tail mean
_LEAST_IN_A_SECTION = 5  # values beyond a quantile
_LEAST_FOR_JACKKNIFED_SECTIONS = 400  # in all; a quantile's pseudovalues are far from normal

BEYOND_FOLLOW_UP = (
    "the quantile lies beyond follow-up: survival never falls that low, so the estimate is "
    "infinite and only the bootstrap's low end is informative; take a lower p, or follow up longer"
)


def of_few_rows(sizes: RealArray, block_size: int, method: str) -> list[str]:
    """Judge the sizes of one sample's strata."""
    units, what = sizes / block_size, "rows" if block_size == 1 else "blocks"
    if len(sizes) > 1 and (alone := units[units <= 1].sum()) > 0.1 * units.sum():
        return [
            f"too few {what} in the strata: {alone:.0f} have only one, whose variation resampling "
            "cannot see, so the interval is too narrow; join similar strata"
        ]
    if method == "studentized":
        return []
    coverage = normal_coverage(np.array(1 / units.sum()), 1 - 1 / units, units)
    if len(sizes) > 1 and coverage < _LEAST_COVERAGE_IN_STRATA:
        return [
            f"too few {what} in the strata: with {units.mean():.2g} in each on average, a 95% "
            f"interval covers about {coverage:.0%}; join similar strata, or pass "
            "method='studentized'"
        ]
    if coverage < _LEAST_COVERAGE:
        return [
            f"too few {what}: with {units.sum():.0f}, the interval is too narrow; it takes at "
            "least 10, or for a mean method='studentized'"
        ]
    return []


def of_few_jackknifed(n: int) -> list[str]:
    """Judge the rows for a normal interval, which covers under 90% with 5 degrees of freedom."""
    if n > 6:
        return []
    return [
        f"too few rows: with {n}, a normal interval is too narrow; it takes at least 7, or "
        f"sectioning with sections={n}, which gives Student's"
    ]


def of_tail(tail: Tail, least: int, remedy: str = "") -> list[str]:
    """Judge the number of values beyond a quantile, of which there should be `least`."""
    p, n, averaged = tail
    share = 1 - p if averaged else min(p, 1 - p)
    least = max(least, _LEAST_AVERAGED) if averaged else least
    if n * share >= least - 1e-6:
        return []
    if share == 0:
        return [f"p={p:g} is an extreme of the sample, for which resampling fails at any n"]
    if not averaged:
        remedy += "; for one uncensored sample, og.quantile_ci's default method is exact"
    return [
        f"the sample is too small for p={p:g}: about {round(n * share, 1):g} of its {n:,} values "
        "lie in that tail, so the interval may miss; it takes "
        f"n >= {math.ceil(least / share - 1e-6):,}{remedy}"
    ]


def of_bootstrap_tail(tail: Tail, method: str) -> list[str]:
    """Give `of_tail` for one of the bootstrap's intervals."""
    if tail[2] or method not in _LEAST_BEYOND_BY_METHOD:
        return of_tail(tail, _LEAST_BEYOND)
    return of_tail(tail, _LEAST_BEYOND_BY_METHOD[method], " with this method")


def of_sectioned_tail(tail: Tail, sections: int, jackknife: bool) -> list[str]:
    """Give `of_tail` for sectioning."""
    if not jackknife:
        return of_tail(tail, _LEAST_IN_A_SECTION * sections, f" with {sections} sections")
    if tail[2]:
        return of_tail(tail, _LEAST_AVERAGED)
    return of_tail(tail, _LEAST_FOR_JACKKNIFED_SECTIONS, " with jackknifed sections")


def of_influence(acceleration: FloatArray, n: int) -> list[str]:
    """Judge how much of the variance lies in the most extreme rows.

    BCa's acceleration is 1 / (6 sqrt(k)) if k equal rows carry it all. In a small sample one row
    does so by chance, so the limit falls with n: from about one row to under three. Among many
    components some pass it by chance too.
    """
    limit = np.clip(0.125 * (100 / n) ** (1 / 3), 0.10, 0.14)
    passed = abs(np.nan_to_num(acceleration)) > limit
    if passed.sum() <= 0.1 * passed.size:
        return []
    return [
        f"a few of the {n:,} rows carry most of the statistic's error, as with heavy tails, rare "
        "events or an extreme, so the interval may miss; collect more rows, or use a statistic "
        "that rests on more of them, such as a median"
    ]


def of_bias(bias: float, error: float, count: int) -> list[str]:
    """Judge how far `count` replicates lie from the estimate. Under 50 say too little."""
    if count < 50 or not abs(bias) > 2 * error:
        return []
    return [
        "the estimate is far from the replicates, which lie on one side of it, so the interval is "
        "unreliable; if the samples' rows go together pass paired=True, and otherwise the "
        "statistic is upset by repeated rows or by their order"
    ]


def of_edge(ordered: FloatArray) -> list[str]:
    """Judge whether the sorted replicates pile up at an end, which no resample can pass."""
    ends = ordered[[0, -1]]
    piled = max((ordered == end).sum() for end in ends)
    if not np.isfinite(ends).all() or piled < 10 + 0.03 * len(ordered):
        return []
    return [
        "the sample is too small for this statistic: many replicates share the most extreme value "
        "that resampling can give, as with a maximum, a far quantile, few events or ties, so the "
        "interval may miss; collect more rows, or for a quantile use og.quantile_ci"
    ]


def of_sections(move: FloatArray, error: FloatArray, count: int) -> list[str]:
    """Judge how far the mean of `count` sections' values has moved from the estimate."""
    moved = (abs(move) > (1.25 + 6 / count**1.5) * error) & (error > 0)
    if moved.sum() <= 0.1 * moved.size:
        return []
    return [
        "the sections are too short: the statistic's bias on them moves the interval away from "
        "the estimate; pass fewer sections, or jackknife=True"
    ]
