"""How evenly the error of a statistic is spread over blocks or clusters of rows."""

from __future__ import annotations

import math

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._problems.design import Design
from ogive._problems.problem import Problem


def centred(x: FloatArray, strata: Design) -> FloatArray | None:
    """Put a series in the order of its strata, and take out their means. None if nothing is left.

    It is scaled so that no square overflows, and an infinite value counts as the nearest finite.
    """
    finite, sizes = x[np.isfinite(x)], strata.sizes
    if finite.size == 0 or (low := finite.min() / 2) == (high := finite.max() / 2):
        return None
    z = np.nan_to_num(strata.arranged(x) / 2, nan=low, neginf=low, posinf=high)
    z = (z - low) / (high - low)
    z -= (np.add.reduceat(z, sizes.cumsum() - sizes) / sizes).repeat(sizes)
    return z if abs(z).max() > 1e-9 else None


def influences(problem: Problem, j: int, strata: Design) -> list[FloatArray]:
    """Give the `centred` influence of sample j's rows on each component, or none if it is costly.

    To first order a statistic is the mean of these. For a quantile they tell which rows lie beyond.
    """
    if not problem.leaves_out_rows_quickly:
        return []
    found = (centred(x, strata) for x in problem.shifts(j, None).reshape(-1, problem.sizes[j]))
    return [x for x in found if x is not None]


def carriers(series: list[FloatArray], units: RealArray) -> float:
    """Give the number of equal units that would share the variance as evenly, at the worst.

    Normal totals of k units give about k / 3, and a tail that only k units reach gives at most k.
    """
    squares = (np.bincount(units, x) ** 2 for x in series)
    return min(
        (s.sum() ** 2 / total for s in squares if (total := (s * s).sum())), default=math.inf
    )
