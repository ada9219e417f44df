"""`unbiased`: a function of means without the plug-in estimate's bias."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray
from ogive._distributions.sampler import (
    Sampler,
    as_sampler,
    draw_outputs,
    new_key,
    refuse_nan,
    spawned,
)
from ogive._estimates.level import Level
from ogive._estimates.normality import warn_of_handful
from ogive._estimates.results import Estimate
from ogive._intervals.means import summary_of
from ogive._runtime.progress import progress_bar
from ogive._runtime.workers import BATCH_VALUES, in_batches
from ogive.stats import OfMeans

_RATE = 1 - 2**-1.5  # gives both a finite variance and a finite expected cost
_REPLICATES = 1024  # from one random stream


def _means(
    sampler: Sampler, rng: np.random.Generator, count: int, length: int, head: int
) -> FloatArray:
    """Give the means of the odd, the even and the first `head` of `length` draws, `count` times."""
    step = min(length, BATCH_VALUES)
    sums: Any = 0
    row = None
    for start in range(0, length, step):
        draws = refuse_nan(draw_outputs(sampler, rng, count * step, row))
        row = draws.shape[1:]
        x = np.ascontiguousarray(draws.reshape(count, step, -1).transpose(2, 0, 1))
        parts = x[..., ::2], x[..., 1::2], x[..., : max(head - start, 0)]
        sums = sums + np.array([part.sum(axis=-1) for part in parts])
    return np.asarray(sums / np.array([length / 2, length / 2, head])[:, None, None])


def _replicates(
    sampler: Sampler, g: OfMeans, rng: np.random.Generator, count: int, n0: int
) -> FloatArray:
    parts = []
    for extra, number in enumerate(np.bincount(rng.geometric(_RATE, count) - 1).tolist()):
        length = 2 ** (n0 + extra + 1)
        at_once = max(BATCH_VALUES // length, 1)
        for done in range(0, number, at_once):
            with np.errstate(all="ignore"):
                odd, even, head = _means(sampler, rng, min(at_once, number - done), length, 2**n0)
                gain = g._apply((odd + even) / 2) - (g._apply(odd) + g._apply(even)) / 2
                parts.append(gain / (_RATE * (1 - _RATE) ** extra) + g._apply(head))
            if not np.isfinite(parts[-1]).all():
                raise ValueError(
                    f"g is not finite at a mean of {2**n0} or more draws: it has a zero "
                    "denominator there, or a draw is infinite; a larger n0 may help"
                )
    return np.concatenate(parts, axis=-1)


def unbiased(
    sampler: Any,
    g: Callable[..., Any],
    *,
    n: int,
    n0: int = 10,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    simultaneous: bool = False,
    rng: Any = None,
    workers: int = 1,
    progress: bool = False,
) -> Estimate:
    """Estimate a smooth function of means without bias, by Blanchet and Glynn's (2015) method.

    Each replicate draws 2**(N + 1) rows, with N - n0 geometric. It is `g` at the mean of the first
    2**n0, plus [g(all) - (g(odd) + g(even)) / 2] / P(N). The replicates are i.i.d. with the wanted
    mean, so that they can be averaged over any number of machines.

    Parameters
    ----------
    sampler : callable or distribution
        As for `simulate`.
    g : callable
        ``g(mean_1, ..., mean_d)`` gives a number or an array.
    n : int
        The number of replicates. Each costs 4.4 * 2**n0 draws on average.
    n0 : int, default 10
        Lower is cheaper, but `g` must be tame at the mean of 2**n0 draws.
    confidence_level, alternative, simultaneous
        As for `mean_ci`.
    rng, workers, progress
        As for `bootstrap`.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> from scipy import stats
    >>> result = og.unbiased(stats.expon(scale=3), np.square, n=1000, rng=0)
    >>> round(result.estimate)
    9
    """
    level = Level.checked(confidence_level, alternative, simultaneous)
    source, function = as_sampler(sampler), OfMeans(g)
    n, n0 = checks.integer(n, "n", 2), checks.integer(n0, "n0", 0, 40)
    limits.kept(f"n={n}", n)
    limits.draws(n << (n0 + 1), "n * 2**(n0 + 1), the least number of draws,", 2)
    workers, progress = checks.workers(workers), checks.flag(progress, "progress")
    key = new_key(checks.generator(rng))
    with progress_bar(n, "replicates", shown=progress) as advance:

        def make(first: int, count: int) -> FloatArray:
            values = _replicates(source, function, spawned(key, first), count, n0)
            advance(count)
            return values

        replicates = in_batches(n, min(_REPLICATES, -(-n // 8)), workers, make)
    shape = replicates.shape[:-1]
    sums = summary_of(replicates.reshape(-1, n).T, "raise").sums()
    warn_of_handful(sums, "raise n0, so that g is tame at the mean of 2**n0 draws")
    error = sums.std().reshape(shape) / np.sqrt(n)
    return level.estimate(sums.mean().reshape(shape), np.asarray(error), "unbiased", n)
