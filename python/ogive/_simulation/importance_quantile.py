"""`importance_quantile`."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, unwrap
from ogive._runtime.progress import progress_bar
from ogive._runtime.warning import warn
from ogive._simulation.importance_tails import Tail, WeightedBins
from ogive._simulation.importance_weights import (
    WeightedDraws,
    doubt_of_total,
    outputs_of,
    reaches_all_of,
    refuse_no_weight,
)

_LEAST_CARRIERS = 20  # effective draws in a tail's probability
_LEAST_VARIANCE_CARRIERS = 8  # and in its variance
_PROBES = 4096  # points at which a target of several variables is searched for a missed tail


def _in_tails(values: Any, p: FloatArray, found: Tail) -> RealArray:
    """Say for each point, p and output whether the value lies beyond the quantile."""
    values = as_float_array(values, "h's result")
    values = values.reshape(len(values), 1, -1)
    return np.asarray(np.where(p >= 0.5, values > found.estimate, values < found.estimate))


def _missed_beyond(
    h: Callable[..., Any], draws: WeightedDraws, p: FloatArray, found: Tail
) -> FloatArray:
    """Give the probability of each tail that lies outside the range of one variable's draws."""
    least = max(1e-4 * float(np.minimum(p, 1 - p).min()), 1e-300)
    step = -math.log(least) / 256

    def mean(x: RealArray, shares: FloatArray) -> FloatArray:
        return np.tensordot(step * shares, _in_tails(h(x), p, found), 1)

    return draws.beyond(np.exp(-step * (np.arange(256) + 0.5)), mean)


def _missed_elsewhere(
    h: Callable[..., Any], draws: WeightedDraws, p: FloatArray, found: Tail, n: int
) -> FloatArray:
    """Estimate the probability of each tail where the weights are larger than any met there.

    This is importance sampling again, from the target stretched about its centre.
    """
    f, q = draws.target, draws.proposal
    # The densities and h need not be defined at the stretched points.
    with contextlib.suppress(Exception), np.errstate(all="ignore"):
        if f.sample and f.logpdf and q.logpdf:
            y = f.sample(draws.generator, count := min(n, _PROBES))
            centre, dim = np.median(y, axis=0), y[0].size
            stretch = math.sqrt(1 - 2 * math.log(np.minimum(p, 1 - p).min()) / dim)
            x = centre + stretch * (y - centre)
            log_f = f.logpdf(x)
            w = np.exp(log_f - f.logpdf(y) + dim * math.log(stretch))
            x, log_f, w = x[w > 0], log_f[w > 0], w[w > 0]
            unmet = (log_f - q.logpdf(x))[:, None, None] > found.log_heaviest
            return np.tensordot(w / count, unmet & _in_tails(h(x), p, found), 1)
    return np.array(0.0)


def _doubt_of_tail(p: float, tail: Tail, missed: float, n: int, level: Level) -> str | None:
    what, share = f"the {p:.15g} quantile", min(p, 1 - p)
    if not tail.reached:
        return (
            f"{what} lies short of all the draws, whose weights do not amount to its tail; use a "
            "proposal that draws on both sides of it"
        )
    if tail.carriers < _LEAST_CARRIERS or (
        tail.variance_carriers < _LEAST_VARIANCE_CARRIERS or tail.error > _LEAST_CARRIERS**-0.5
    ):
        return (
            f"a few weights carry the tail beyond {what}, about {tail.variance_carriers:.0f} of "
            f"{n:,}: it and its interval are unreliable; take more draws, or a proposal centred "
            "near that quantile, with tails as heavy as the target's"
        )
    if missed > 0.5 * share * max(tail.error, 10 / n):
        return (
            f"the draws miss a part of the tail beyond {what}, with probability about "
            f"{missed:.2g} against the {share:.2g} sought; use a proposal that reaches every "
            "region where the values are that extreme"
        )
    if (tail.low == -math.inf and level.alternative != "less") or (
        tail.high == math.inf and level.alternative != "greater"
    ):
        return (
            f"the draws cannot bound {what}, so an end of its interval is infinite; use a proposal "
            "that draws more on both sides of it"
        )
    if tail.resolution > (tail.high - tail.low) / 10:
        return (
            f"{what} moved during the run, to where draws had been pooled, so it is known only to "
            f"{tail.resolution:.2g}; the weights are too uneven, or the draws are not i.i.d."
        )
    return None


def _doubt_of_density(draws: WeightedDraws, bins: WeightedBins, n: int) -> str | None:
    """Check that the target is normalised, without which every tail is off by a factor."""
    f, (first, second, fourth) = draws.target, bins.total().tolist()
    carriers = math.exp(2 * first - second)
    error = math.sqrt(max(1 / carriers - 1 / n, 0))
    steady = carriers > min(n / 10, 1000) and 2 * second - fourth > math.log(_LEAST_CARRIERS)
    whole = steady and reaches_all_of(f, draws.proposal)
    shift = first - math.log(n)
    doubt = doubt_of_total(1.0, error, shift, n, whole, "divide it by its integral")
    if doubt is None and not (f.logpdf or f.logpmf or (steady and abs(shift) < 4 * error + 1e-6)):
        return (
            "the target is a bare function, and the draws cannot confirm that it is normalised, as "
            "it must be; if it is, pass types.SimpleNamespace(logpdf=target), or logpmf"
        )
    return doubt


def importance_quantile(
    target: Any,
    proposal: Any,
    p: ArrayLike,
    *,
    n: int,
    h: Callable[..., Any] | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    simultaneous: bool = False,
    rng: Any = None,
    progress: bool = False,
) -> Estimate:
    """Estimate far quantiles of X or h(X) under the target, from draws of the proposal.

    For p >= 0.5 the estimate is the least x at which sum(w [h(X) > x]) / n is at most 1 - p, where
    the weight w is the ratio of the densities (Glynn 1996). For lower p it is the lower tail that
    is summed. The interval inverts the normal interval for that sum (Woodruff 1952). It takes one
    pass, in memory that grows as log n.

    It fails where the proposal seldom reaches a part of the tail. There is a warning where a few
    weights carry the tail, or a search of the target finds such a part. For that search, h is also
    called on up to 4,096 other points. It can overlook a part in many dimensions.

    Parameters
    ----------
    target : distribution or callable
        Has `logpdf` or `logpmf`, or is the log density itself. It must be normalised.
    proposal : distribution
        Has that, and `rvs` or `sample`. Centre it near the quantile, with tails at least as heavy
        as the target's.
    p : float or array_like
        Strictly between 0 and 1.
    n : int
        The number of draws.
    h : callable, optional
        Takes an array of draws, and gives a number or a row for each. By default, the draws.
    confidence_level, alternative, simultaneous
        As for `mean_ci`.
    rng, progress
        As for `bootstrap`.

    Returns
    -------
    Estimate
        In the shape of `p`, and then that of a row. An end that the draws cannot bound is infinite.

    References
    ----------
    Glynn (1996), Importance sampling for Monte Carlo estimation of quantiles.
    Woodruff (1952), Confidence intervals for medians and other position measures, JASA 47.

    Examples
    --------
    >>> from scipy import stats
    >>> result = og.importance_quantile(stats.norm(), stats.norm(6), 1 - 1e-9, n=10**5, rng=1)
    >>> np.round(result.confidence_interval, 3)  # the truth is 5.998
    array([5.995, 6.   ])
    """
    level = Level.checked(confidence_level, alternative, simultaneous)
    p, n = checks.probabilities(p, strict=True), limits.draws(n, "n", 2)
    if not p.size:
        raise ValueError("p must hold one or more probabilities, got none")
    h = np.asarray if h is None else checks.function(h, "h")
    draws = WeightedDraws(target, proposal, rng)
    outputs: list[WeightedBins] = []
    with progress_bar(n, "draws", shown=checks.flag(progress, "progress")) as advance:
        for done, x, log_w in draws.chunks(n):
            values, weighty = outputs_of(h, x, log_w), log_w > -1e300
            if not outputs:
                row, outputs = values.shape[1:], [WeightedBins(p) for _ in range(values[0].size)]
            if values.shape[1:] != row:
                raise ValueError(f"h must keep to rows of shape {row}, got {values.shape[1:]}")
            for bins, column in zip(outputs, values.reshape(len(x), -1).T, strict=True):
                bins.add(column[weighty], log_w[weighty], done)
            advance(len(x))
    refuse_no_weight(len(outputs[0]))

    multiple = float(level.multiple(p.size * len(outputs)))
    table = np.array([bins.tails(n, multiple) for bins in outputs]).T  # field, p, output
    found, each_p = Tail(*table), p.reshape(-1, 1)
    if draws.row:
        missed = _missed_elsewhere(h, draws, each_p, found, n)
    else:
        missed = _missed_beyond(h, draws, each_p, found)
    missed = np.broadcast_to(missed, table.shape[1:])
    estimate, low, high = table[:3].reshape(3, *p.shape, *row)
    doubts = [
        _doubt_of_tail(
            float(p.flat[i]), Tail(*table[:, i, j].tolist()), missed.item(i, j), n, level
        )
        for i, j in np.ndindex(missed.shape)
    ]
    for doubt in next(filter(None, doubts), None), _doubt_of_density(draws, outputs[0], n):
        if doubt:
            warn(doubt)
    return Estimate(
        estimate=unwrap(estimate),
        confidence_interval=level.interval(low, high),
        confidence_level=level.confidence,
        method="importance",
        n=n,
    )
