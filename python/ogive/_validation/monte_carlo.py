"""`monte_carlo_test`, and what every simulated test shares."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._distributions.reading import read
from ogive._distributions.sampler import as_sampler, draw, new_key, spawned
from ogive._estimates.results import Result, Values, unwrap
from ogive._resampling.binding import make_problem
from ogive._resampling.callables import CallableProblem, takes_axis
from ogive._runtime.progress import progress_bar
from ogive._runtime.warning import warn
from ogive._runtime.workers import BATCH_VALUES, in_batches
from ogive.stats._base import Statistic

_TIE = 2.0**-44  # a relative difference that is only rounding


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MonteCarloTestResult(Result):
    """What `monte_carlo_test` and `ks_test` give.

    Attributes
    ----------
    statistic : float or ndarray
        On the data.
    pvalue, standard_error : float or ndarray
        (1 + the replicates at least as extreme) / (1 + all replicates), and its Monte Carlo error.
    null_distribution : ndarray
        The replicates, on the last axis.
    params : dict or None
        The parameters of a family that was fitted.

    Examples
    --------
    >>> from scipy import stats
    >>> og.monte_carlo_test([8, 9], stats.norm(), np.mean, n_resamples=99)
    MonteCarloTestResult(statistic=8.5, pvalue=0.01, standard_error=0.01)
    """

    statistic: Values
    pvalue: Values
    standard_error: Values
    null_distribution: FloatArray = dataclasses.field(repr=False)
    params: dict[str, float] | None = None


class NullRun:
    """The checked options of a simulated test, and its course from replicates to result."""

    def __init__(self, n_resamples: object, rng: object, workers: object, progress: object) -> None:
        self._count = limits.resamples(n_resamples)
        self._workers = checks.workers(workers)
        self._progress = checks.flag(progress, "progress")
        self._rng = checks.generator(rng)

    def result(
        self,
        observed: FloatArray,
        n: int,
        replicates: Callable[[np.random.Generator, int], FloatArray],
        alternative: str,
    ) -> MonteCarloTestResult:
        """`replicates(rng, count)` gives the statistic on so many samples of n under the null."""
        limits.kept(f"n_resamples={self._count}", self._count, observed.size)
        key = new_key(self._rng)
        with progress_bar(self._count, "replicates", shown=self._progress) as advance:

            def make(first: int, count: int) -> FloatArray:
                values = replicates(spawned(key, first), count)
                advance(count)
                return values

            batch = max(min(BATCH_VALUES // n, max(self._count // 8, 16)), 1)
            null = in_batches(self._count, batch, self._workers, make)

        defined = (~np.isnan(null)).sum(axis=-1)
        if not defined.all():
            raise ValueError("statistic is undefined (NaN) on every sample from the null")
        if (defined < self._count).any():
            warn(f"{self._count - defined.min()} undefined (NaN) replicates were left out")
        mark = observed[..., None]
        size = np.maximum(abs(mark), np.median(np.nan_to_num(abs(null), posinf=0), -1)[..., None])
        tie = _TIE * np.nan_to_num(size, posinf=0)
        above, below = (null >= mark - tie).sum(axis=-1), (null <= mark + tie).sum(axis=-1)
        sides = 2 if alternative == "two-sided" else 1
        extreme = {"greater": above, "less": below}.get(alternative, np.minimum(above, below))
        share = (1 + extreme) / (1 + defined)
        return MonteCarloTestResult(
            statistic=unwrap(observed),
            pvalue=unwrap(np.minimum(sides * share, 1)),
            standard_error=unwrap(sides * np.sqrt(share * (1 - share) / defined)),
            null_distribution=null,
        )


def samples_from(source: Any, rng: np.random.Generator, count: int, like: Any) -> RealArray:
    """Stack samples of a table's shape. Draws from `rvs` are independent, so one call gives all."""
    sampler, (n, *row) = as_sampler(source), like.shape
    if read(source, "sampler").has_rvs:
        return np.array(draw(sampler, rng, count * n, tuple(row))).reshape(count, n, *row)
    return np.array([draw(sampler, rng, n, tuple(row)).copy() for _ in range(count)])


def monte_carlo_test(
    data: Any,
    sampler: Any,
    statistic: Callable[..., Any],
    *,
    n_resamples: int = 9999,
    alternative: str = "greater",
    nan_policy: str = "raise",
    rng: Any = None,
    workers: int = 1,
    progress: bool = False,
) -> MonteCarloTestResult:
    """Test whether the data could have come from a sampler, by simulating the statistic.

    Parameters
    ----------
    data : array_like, or tuple of them
        One sample whose rows are observations, or several independent ones.
    sampler : callable or distribution, or a tuple with one for each sample
        Draws under the null hypothesis. A function is called once for each simulated sample, so its
        rows may depend on one another.
    statistic : callable
        As for `bootstrap`. It is much quicker if it has an `axis` argument.
    n_resamples : int, default 9999
    alternative : {"greater", "less", "two-sided"}, default "greater"
        Which values of the statistic count against the null. "two-sided" doubles the lesser
        p-value.
    nan_policy, rng, workers, progress
        As for `bootstrap`.

    Returns
    -------
    MonteCarloTestResult

    Examples
    --------
    >>> from scipy import stats
    >>> round(og.monte_carlo_test([0, 0, 1, 9], stats.poisson(2.5), np.var, rng=0).pvalue, 2)
    0.0
    """
    alternative = checks.alternative(alternative)
    run = NullRun(n_resamples, rng, workers, progress)
    problem, _ = make_problem(data, statistic, False, nan_policy, least=1)
    tables = [table for sample in problem.samples for table in sample]
    sources = sampler if isinstance(sampler, tuple | list) else [sampler] * len(tables)
    if len(sources) != len(tables):
        raise ValueError(
            f"sampler must be one for each of {len(tables)} samples, got {len(sources)}"
        )
    for source in sources:
        as_sampler(source)
    if not isinstance(statistic, Statistic):  # NumPy's own take a whole batch at once
        problem = CallableProblem(statistic, takes_axis(statistic), problem.samples)

    def replicates(rng: np.random.Generator, count: int) -> FloatArray:
        pairs = zip(sources, tables, strict=True)
        return problem.on_stacks([samples_from(source, rng, count, like) for source, like in pairs])

    return run.result(problem.estimate, sum(problem.sizes), replicates, alternative)
