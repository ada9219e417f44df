"""The distribution-free interval for a quantile, between two order statistics."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ogive._input import FloatArray, RealArray
from ogive._results import Interval, unwrap, warn


def _end_rank(n: int, p: FloatArray, tail: float, *, upper: bool) -> FloatArray:
    """Start from the Cornish-Fisher expansion, and step to the exact binomial quantile."""
    from scipy.special import betainc, betaincc, ndtri  # scipy.stats is far slower to import

    count = float(n)
    rare = np.minimum(p, 1 - p)
    from_top = p > 0.5
    z = ndtri(tail) * np.where(from_top == upper, 1, -1)
    events = count * rare + z * np.sqrt(count * p * (1 - p)) + (z * z - 1) * (1 - 2 * rare) / 6
    events = np.where(z > 0, np.ceil(events), np.floor(events)).clip(0, count)
    below = np.where(from_top, count - events, events)

    def reaches(k: FloatArray) -> RealArray:
        inner = k.clip(0, count - 1)
        shapes = inner + 1, count - inner
        far = betainc(*shapes, p) <= tail if upper else betaincc(*shapes, p) >= tail
        return np.asarray((k >= count) | (far & (k >= 0)))

    while count <= 2.0**40:  # beyond, the expansion is as good
        before, here = reaches(np.stack([below - 1, below]))
        if not (step := np.where(here, -1.0 * before, 1.0)).any():
            break
        below = below + step
    return np.asarray(below + upper, dtype=np.float64)


def order_interval(
    n: int,
    p: FloatArray,
    tail: float,
    alternative: str,
    value_at: Callable[[FloatArray, bool], FloatArray],
) -> Interval:
    """Give the interval whose ends each miss the population quantile with chance at most `tail`.

    The number of values below that quantile is Binomial(n, p), whose tails give the two ranks.
    ``value_at(ranks, upper)`` reads them off the sample, counting from 1. An end that the sample
    cannot bound is infinite, with a warning.
    """
    ends = []
    for upper, unwanted, infinity in (False, "less", -np.inf), (True, "greater", np.inf):
        if alternative == unwanted or p.size == 0:
            ends.append(np.full(p.shape, infinity))
            continue
        rank = _end_rank(n, p, tail, upper=upper)
        unbounded = (rank < 1) | (rank > n)
        if unbounded.any():
            worst = float(p[unbounded].max() if upper else p[unbounded].min())
            needed = math.log(tail) / (math.log(worst) if upper else math.log1p(-worst))
            warn(
                f"too few values in the tail: {n} values cannot bound the {worst:.15g} quantile "
                f"from {'above' if upper else 'below'}, so that end of the interval is infinite; "
                f"it takes n >= {np.ceil(needed):.15g}"
            )
        ends.append(np.where(unbounded, infinity, value_at(np.clip(rank, 1, n), upper)))
    return Interval(unwrap(ends[0]), unwrap(ends[1]))
