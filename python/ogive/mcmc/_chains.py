"""Running several chains, and their result."""

from __future__ import annotations

import dataclasses
import reprlib
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, as_float_array, as_real_array
from ogive._arguments.samples import read_only
from ogive._distributions.sampler import new_key, spawned
from ogive._estimates.level import Level
from ogive._estimates.normality import warn_unless_near_normal
from ogive._estimates.results import Estimate, Result, Values, unwrap
from ogive._intervals.means import summary_of
from ogive._runtime.progress import progress_bar
from ogive._runtime.warning import warn
from ogive._runtime.workers import in_batches
from ogive.mcmc._diagnostics import (
    autocovariance,
    check_agreement,
    diagnose,
    effective_size,
    freedom,
    halves,
)
from ogive.mcmc._quantiles import quantile_estimate

BLOCK = 2048  # steps between two reports of progress

# Given its generator, a chain yields blocks of states, each with its number of moves: first those
# of the warm-up, and then the draws.
Chain: TypeAlias = Callable[[np.random.Generator], Iterator[tuple[FloatArray, int]]]


def _by_quantity(draws: FloatArray, function: Callable[[FloatArray], Any]) -> FloatArray:
    """Apply a function to each (chain, draw) matrix. Its result's axes come first."""
    columns = np.moveaxis(draws.reshape(*draws.shape[:2], -1), -1, 0)
    results = np.moveaxis(np.array([function(column) for column in columns]), 0, -1)
    return results.reshape(results.shape[:-1] + draws.shape[2:])


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ChainResult(Result):
    """The draws of several chains, with the diagnostics of Vehtari et al. (2021).

    Attributes
    ----------
    draws : ndarray
        Shaped (chain, draw, *start.shape), as ArviZ takes them. The warm-up is not among them.
    acceptance_rate : float
        The share of proposals accepted after the warm-up; 1 for `gibbs`.
    effective_sample_size, r_hat : float or ndarray
        In the shape of `start`: the bulk effective sample size of all chains together, and the
        rank-normalised split R-hat. Aim for over 400 and under 1.01. Above 1.05 there is a warning.

    Examples
    --------
    >>> result = og.mcmc.metropolis(lambda x: -x * x / 2, 0.0, 5000, rng=0)
    >>> result.draws.shape, round(result.r_hat, 2)
    ((4, 5000), 1.0)
    """

    draws: FloatArray = dataclasses.field(repr=False)
    acceptance_rate: float
    effective_sample_size: Values
    r_hat: Values

    def autocorrelation(self, lags: ArrayLike) -> Values:
        """Give the autocorrelation within chains at each lag, shaped (*lags.shape, *start.shape).

        Examples
        --------
        >>> result = og.mcmc.gibbs([lambda rng, x: rng.normal(x[0] / 2)], [0], 10_000, rng=0)
        >>> result.autocorrelation([0, 1]).round(1)
        array([[1. ],
               [0.5]])
        """
        at, n = as_real_array(lags, "lags"), self.draws.shape[1]
        if at.size and (at.dtype.kind not in "iu" or at.min() < 0 or at.max() >= n):
            raise ValueError(f"lags must be integers from 0 to {n - 1}, got {reprlib.repr(lags)}")
        covariance = _by_quantity(self.draws, autocovariance)
        with np.errstate(invalid="ignore"):
            return unwrap(covariance[at.astype(np.intp)] / covariance[0])

    def _values(self, h: Callable[[Any], Any] | None) -> FloatArray:
        """Give h of each draw, one chain after another."""
        values = self.draws.reshape(-1, *self.draws.shape[2:])
        if h is None:
            return values
        points = map(checks.function(h, "h"), read_only(values))
        return as_float_array(np.array(list(points)), "h's result")

    def interval(
        self,
        h: Callable[[Any], Any] | None = None,
        *,
        confidence_level: float = 0.95,
        alternative: str = "two-sided",
        simultaneous: bool = False,
    ) -> Estimate:
        """Estimate E h(X), with an interval that allows for autocorrelation.

        The standard error is that of a mean of as many independent values as h's own effective
        sample size, which the result reports. It measures the error of the simulation, not the
        spread of the target. There is a warning if that size fails the rule of `normality`, as
        it does for an event that the chains seldom meet.

        Parameters
        ----------
        h : callable, optional
            Takes one draw, and gives a number or an array. The default is the draw itself.
        confidence_level, alternative, simultaneous
            As for `mean_ci`.

        Examples
        --------
        >>> result = og.mcmc.metropolis(lambda x: -x * x / 2, 0.0, 20_000, rng=0)
        >>> round(result.interval(lambda x: x > 1.2816).estimate, 2)
        0.1
        """
        level = Level.checked(confidence_level, alternative, simultaneous)
        values = self._values(h)
        if not np.isfinite(values).all():
            raise ValueError("h must be finite on every draw, got NaN or infinity")
        n, *shape = values.shape
        sums = summary_of(values.reshape(n, -1), "raise").sums()
        chains = values.reshape(*self.draws.shape[:2], *shape)
        size = np.nan_to_num(_by_quantity(chains, lambda x: effective_size(halves(x))), nan=n)
        warn_unless_near_normal(sums, size, "effective draws", "run the chains")
        error = np.asarray(sums.std().reshape(shape) / np.sqrt(size))
        result = level.estimate(sums.mean().reshape(shape), error, "mcmc", n, freedom(size))
        return dataclasses.replace(result, effective_sample_size=unwrap(size))

    def quantile_interval(
        self,
        p: ArrayLike,
        h: Callable[[Any], Any] | None = None,
        *,
        confidence_level: float = 0.95,
        alternative: str = "two-sided",
        simultaneous: bool = False,
    ) -> Estimate:
        """Estimate quantiles of h(X), with intervals that allow for autocorrelation.

        An interval measures the error of the simulation in one quantile: it is not a credible
        interval. It is that of as many independent draws as the effective sample size of the
        event that h(X) is at most the quantile. There is a warning if the chains disagree, or if
        too few effective draws lie in the tail; an end that they cannot bound is infinite.

        Parameters
        ----------
        p : float or array_like
            Strictly between 0 and 1.
        h : callable, optional
            Takes one draw, and gives a number or an array. The default is the draw itself.
        confidence_level, alternative, simultaneous
            As for `mean_ci`.

        Returns
        -------
        Estimate
            Of the type 1 quantiles, shaped (*p.shape, *h(x).shape), with `effective_sample_size`.

        Examples
        --------
        >>> result = og.mcmc.metropolis(lambda x: -x * x / 2, 0.0, 20_000, rng=0)
        >>> low, high = result.quantile_interval(0.9).confidence_interval
        >>> low < 1.2816 < high, round(high - low, 2)
        (True, 0.05)
        """
        level = Level.checked(confidence_level, alternative, simultaneous)
        probabilities = checks.probabilities(p, strict=True)
        values = self._values(h)
        if np.isnan(values).any():
            raise ValueError("h must be a number on every draw, got NaN")
        chains = values.reshape(*self.draws.shape[:2], *values.shape[1:])
        return quantile_estimate(chains, probabilities, level)


class ChainRun:
    """The checked options that every kind of chain has."""

    def __init__(
        self,
        start: object,
        n: object,
        chains: object,
        warmup: object,
        rng: object,
        workers: object,
        progress: object,
    ) -> None:
        self.start = as_float_array(start, "start").copy()
        if self.start.size == 0 or not np.isfinite(self.start).all():
            raise ValueError(f"start must be one or more finite numbers, got {reprlib.repr(start)}")
        self.n = checks.integer(n, "n", 4)
        self.warmup = (
            max(self.n // 2, 1000) if warmup is None else checks.integer(warmup, "warmup", 0)
        )
        self._chains = limits.resamples(chains, "chains")
        limits.kept(f"chains={chains} of n={n}", self._chains, self.n, self.start.size)
        limits.kept(f"warmup={self.warmup}", self.warmup, self.start.size)
        self._workers = checks.workers(workers)
        self._progress = checks.flag(progress, "progress")
        self._rng = checks.generator(rng)

    def blocks(self, *, warm: bool = True) -> Iterator[int]:
        """Give the lengths of the blocks, none of which has both warm-up and draws."""
        for total in (self.warmup, self.n) if warm else (self.n,):
            yield from (min(BLOCK, left) for left in range(total, 0, -BLOCK))

    def result(self, chain: Chain) -> ChainResult:
        draws = np.empty((self._chains, self.n, *self.start.shape))
        key, steps = new_key(self._rng), self._chains * (self.warmup + self.n)
        with progress_bar(steps, "steps", shown=self._progress) as advance:

            def run(i: int, _: int) -> FloatArray:
                at, moved = -self.warmup, 0
                for states, moves in chain(spawned(key, i)):
                    if not np.isfinite(states).all():
                        raise ValueError(
                            "a chain reached a NaN or infinite state: a proposal or a conditional "
                            "gave one, or the density has no finite integral"
                        )
                    if at >= 0:
                        draws[i, at : at + len(states)], moved = states, moved + moves
                    at += len(states)
                    advance(len(states))
                return np.array([moved / self.n])

            rate = float(in_batches(self._chains, 1, self._workers, run).mean())

        size, r_hat = _by_quantity(draws, diagnose)
        if np.isnan(r_hat).any():
            warn("the chains never moved in some coordinate, so R-hat is undefined (NaN)")
        else:
            check_agreement(r_hat.max())
        return ChainResult(
            draws=draws,
            acceptance_rate=rate,
            effective_sample_size=unwrap(size),
            r_hat=unwrap(r_hat),
        )
