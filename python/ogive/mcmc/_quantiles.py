"""Intervals for the quantiles of a chain's target.

The share of draws at or below a quantile is a mean, with an effective sample size m. Clopper and
Pearson's interval for a share of m values (Korn and Graubard 1998) gives two probabilities, and
the sample quantiles at those are the ends (Woodruff 1952). No density is needed.
"""

from __future__ import annotations

import math

import numpy as np

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, unwrap
from ogive._runtime.warning import warn
from ogive.mcmc._diagnostics import check_agreement, diagnose, effective_size, freedom, halves

_LEAST_IN_TAIL = 20  # effective draws beyond the quantile; with fewer, m itself is a guess
_LEAST_IN_BULK = 200  # with fewer, the slow swings that make a tail may not have come yet


def _at(ordered: FloatArray, p: float) -> float:
    index, _ = _core.quantile_positions(len(ordered), np.array([p]), checks.INVERTED_CDF)
    return float(ordered[index[0]])


def _size_at(split: FloatArray, value: float) -> float:
    """Give the effective size of the cdf on the worse side of a value. NaN for constant draws."""
    through, below = (side.astype(np.float64) for side in (split <= value, split < value))
    return float(np.fmin(effective_size(through), effective_size(below)))


def _ends(ordered: FloatArray, p: float, size: float, tail: float) -> tuple[float, float]:
    from scipy.special import betaincinv, ndtri, stdtrit

    # The size is itself estimated, from the stretches that reach the tail.
    stretches = freedom(4 * size * p * (1 - p))
    m = size if tail >= 0.5 else size * (ndtri(tail) / stdtrit(stretches, tail)) ** 2
    low = betaincinv(m * p, m * (1 - p) + 1, tail)
    high = 1 - betaincinv(m * (1 - p), m * p + 1, tail)
    return (
        _at(ordered, float(low)) if (1 - p) ** size <= tail else -math.inf,
        _at(ordered, float(high)) if p**size <= tail else math.inf,
    )


def quantile_estimate(chains: FloatArray, p: FloatArray, level: Level) -> Estimate:
    """Take values shaped (chain, draw, ...), and give results shaped (*p.shape, ...)."""
    n, shape = math.prod(chains.shape[:2]), p.shape + chains.shape[2:]
    estimate, low, high, size = (np.empty(shape) for _ in range(4))
    tail, r_hat, bulk, constant = level.tail(estimate.size), 1.0, math.inf, False
    for quantity in np.ndindex(chains.shape[2:]):
        x = chains[(..., *quantity)]
        ordered, split = np.sort(x, axis=None), halves(x)
        constant |= ordered[0] == ordered[-1]
        its_bulk, its_r_hat = diagnose(np.nan_to_num(x))
        bulk, r_hat = np.fmin(bulk, its_bulk), np.fmax(r_hat, its_r_hat)
        for which, one in np.ndenumerate(p):
            at = which + quantity
            estimate[at] = value = _at(ordered, one)
            size[at] = np.fmin(_size_at(split, value), n)
            low[at], high[at] = _ends(ordered, one, float(size[at]), tail)

    if constant:
        warn("the result is degenerate: a quantity never changed, so its interval has no width")
    check_agreement(r_hat)
    each_p = np.broadcast_to(p.reshape(p.shape + (1,) * (chains.ndim - 2)), shape)
    in_tail = size * np.minimum(each_p, 1 - each_p)
    needed = max(_LEAST_IN_TAIL, -math.log(tail))  # the second makes both ends finite
    if (in_tail < needed).any():
        worst = in_tail.argmin()
        warn(
            f"too few effective draws in the tail: about {in_tail.flat[worst]:.2g} lie beyond the "
            f"{each_p.flat[worst]:.15g} quantile, so its interval is unreliable; run the chains "
            f"about {np.ceil(1.5 * needed / in_tail.flat[worst]):.15g} times as long"
        )
    elif bulk < _LEAST_IN_BULK:
        warn(
            f"too few effective draws: about {bulk:.0f} in all, so the interval may be too narrow; "
            f"run the chains about {math.ceil(1.5 * _LEAST_IN_BULK / bulk)} times as long"
        )
    return Estimate(
        estimate=unwrap(estimate),
        confidence_interval=level.interval(low, high),
        confidence_level=level.confidence,
        method="mcmc",
        n=n,
        effective_sample_size=unwrap(size),
    )
