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
from ogive._problems.problem import Problem
from ogive._resampling.binding import Calling, make_problem
from ogive._resampling.callables import CallableProblem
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
        The replicates, on the last axis. With `axis`, all slices share them.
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
        """`replicates(rng, count)` gives the statistic on so many samples of n under the null.

        `observed` may have further axes after the statistic's own, for slices with the same null.
        """
        limits.kept(f"n_resamples={self._count}", self._count, observed.size)
        key = new_key(self._rng)
        with progress_bar(self._count, "replicates", shown=self._progress) as advance:

            def make(first: int, count: int) -> FloatArray:
                values = replicates(spawned(key, first), count)
                advance(count)
                return values

            batch = max(min(BATCH_VALUES // n, max(self._count // 8, 16)), 1)
            null = in_batches(self._count, batch, self._workers, make)

        shared = np.expand_dims(null, tuple(range(null.ndim - 1, observed.ndim)))
        defined = (~np.isnan(shared)).sum(axis=-1)
        if not defined.all():
            raise ValueError("statistic is undefined (NaN) on every sample from the null")
        if (defined < self._count).any():
            warn(f"{self._count - defined.min()} undefined (NaN) replicates were left out")
        mark = observed[..., None]
        typical = np.median(np.nan_to_num(abs(shared), posinf=0), -1)
        size = np.maximum(abs(mark), typical[..., None])
        tie = _TIE * np.nan_to_num(size, posinf=0)
        above, below = (shared >= mark - tie).sum(axis=-1), (shared <= mark + tie).sum(axis=-1)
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


def _under_null(problem: Problem, statistic: Any, calling: Calling) -> Problem:
    """Bind the statistic to data like that simulated: with an axis, the first slice."""
    samples, slices = problem.samples, ()
    if calling.axis is not None:
        slices = samples[0][0].shape[1:]
        first = (slice(None),) + (0,) * len(slices)
        samples = [tuple(table[first].copy() for table in sample) for sample in samples]
    if isinstance(statistic, Statistic):
        return statistic._bind(samples) if slices else problem
    # NumPy's own functions are not made native here, since they take a whole batch at once.
    one = CallableProblem(statistic, calling.has_axis(statistic), samples)
    if slices and problem.estimate.shape != (shape := (*one.estimate.shape, *slices)):
        raise ValueError(
            f"statistic must reduce the axis that it is given, to shape {shape}; got "
            f"{problem.estimate.shape}. For a function of 1-D samples pass vectorized=False"
        )
    return one


def monte_carlo_test(
    data: Any,
    sampler: Any,
    statistic: Callable[..., Any],
    *,
    n_resamples: int = 9999,
    alternative: str = "greater",
    axis: int | None = None,
    vectorized: bool | None = None,
    batch: int | None = None,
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
    axis : int, optional
        As in `scipy.stats.monte_carlo_test`: the samples are arrays whose other axes broadcast, the
        observations lie along this one, and each slice gets its own p-value. The samplers draw 1-D
        samples, so one null distribution serves all slices. By default the statistic gets each
        sample whole.
    vectorized, batch, nan_policy, rng, workers, progress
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
    calling = Calling.checked(axis, vectorized, batch)
    observed, _ = make_problem(data, statistic, False, nan_policy, least=1, calling=calling)
    problem = _under_null(observed, statistic, calling)
    tables = [table for sample in problem.samples for table in sample]
    sources = sampler if isinstance(sampler, tuple | list) else [sampler] * len(tables)
    if len(sources) != len(tables):
        raise ValueError(
            f"sampler must be one for each of {len(tables)} samples, got {len(sources)}"
        )
    for source in sources:
        as_sampler(source)

    def replicates(rng: np.random.Generator, count: int) -> FloatArray:
        pairs = zip(sources, tables, strict=True)
        stacks = [samples_from(source, rng, count, like) for source, like in pairs]
        return in_batches(  # after the draws, so that `batch` changes none of them
            count,
            calling.batch or count,
            1,
            lambda start, length: problem.on_stacks([s[start : start + length] for s in stacks]),
        )

    estimate = (problem if axis is None else observed).estimate
    return run.result(estimate, sum(problem.sizes), replicates, alternative)
