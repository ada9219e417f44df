"""`bootstrap`, and what it shares with the parametric one."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray
from ogive._distributions.sampler import new_key
from ogive._estimates.level import Level
from ogive._problems.design import Design, Draws
from ogive._problems.influence import Influence
from ogive._problems.problem import Problem
from ogive._resampling.binding import Calling, make_problem, warn_of_pooling
from ogive._resampling.ends import METHODS
from ogive._resampling.plan import Plan, make_plan
from ogive._resampling.result import BootstrapResult, Ingredients, summarise
from ogive._runtime.progress import progress_bar
from ogive._runtime.workers import BATCH_VALUES, in_batches

INNER_RESAMPLES = 100  # for the standard error of a quantile on each replicate


def _standard_error(
    problem: Problem, designs: Sequence[Design], key: int, number: int
) -> FloatArray:
    """Estimate it by the jackknife, or where that fails by a bootstrap with its own streams."""
    if not problem.is_quantile:
        return Influence.of(problem, designs).standard_error()
    first = number * INNER_RESAMPLES
    draws = [Draws(design, key ^ j, first, INNER_RESAMPLES) for j, design in enumerate(designs)]
    with np.errstate(all="ignore"):
        return np.asarray(problem.less_estimate(problem.replicates(draws)).std(axis=-1, ddof=1))


class Run:
    """The checked options of a bootstrap, and its course from replicates to result."""

    def __init__(
        self,
        n_resamples: object,
        method: object,
        level: Level,
        rng: object,
        workers: object,
        progress: object,
    ) -> None:
        self.count = limits.resamples(n_resamples, least=2)
        self.method = checks.choice(method, "method", METHODS)
        self.level = level
        self.workers = checks.workers(workers)
        self.progress = checks.flag(progress, "progress")
        self.rng = checks.generator(rng)

    def _gather(self, batch: int, make: Callable[[int, int], FloatArray]) -> FloatArray:
        step = self.count
        if self.progress:  # whole batches, so that the bar changes no bit
            step = batch * max(self.count // (50 * batch), self.workers)
        with progress_bar(self.count, "resamples", shown=self.progress) as advance:

            def make_and_show(first: int, count: int) -> FloatArray:
                values = make(first, count)
                advance(count)
                return values

            return in_batches(self.count, step, 1, make_and_show)

    def result(
        self,
        plan: Plan,
        resampled: Callable[[int, int], Sequence[Problem]],
        draws: Callable[[int, int, int], Sequence[Draws]] | None = None,
    ) -> BootstrapResult:
        """`resampled(first, count)` binds the statistic to each resample, which always works.

        `draws(first, count, threads)`, where resamples are rows of the data, allows quicker ways.
        """
        problem, designs = plan.problem, plan.designs
        limits.kept(f"n_resamples={self.count}", self.count, problem.estimate.size)
        batch = max(BATCH_VALUES // problem.n, 1)
        studentized = self.method == "studentized"
        key = new_key(self.rng) if studentized else 0

        def evaluate(first: int, count: int) -> FloatArray:
            if draws and (quick := problem.with_errors(draws(first, count, 1))) is not None:
                return quick
            values = []
            for number, one in enumerate(resampled(first, count), first + 1):
                errors = [_standard_error(one, designs, key, number)] if studentized else []
                values.append(np.stack([one.estimate, *errors]))
            return np.stack(values, axis=-1)

        def one_by_one(first: int, count: int) -> FloatArray:
            return in_batches(count, batch, self.workers, lambda at, n: evaluate(first + at, n))

        if draws is not None and not studentized:
            values = self._gather(
                batch, lambda at, n: problem.replicates(draws(at, n, self.workers))
            )
            parts = Ingredients(problem.estimate, values, problem.n, None)
        else:
            values, *errors = self._gather(batch, one_by_one)
            parts = Ingredients(problem.estimate, values, problem.n, None)
            if studentized:
                parts.standard_error = _standard_error(problem, designs, key, 0)
                parts.replicate_errors = errors[0]

        if self.method == "bca" or (problem.leaves_out_rows_quickly and designs[0].block_size == 1):
            parts.acceleration = Influence.of(problem, designs).acceleration()
        else:  # only if asked for, from a copy that the user cannot change meanwhile
            copy = problem.on_rows([np.arange(n) for n in problem.sizes])
            parts.acceleration = lambda: Influence.of(copy, designs).acceleration()
        parts.block_size, parts.doubts = plan.chosen_length, plan.doubts
        parts.follow_up = problem.follow_up
        if draws is not None:
            parts.tails = problem.tails()
            parts.strata = [] if plan.judged else [(one.sizes, one.block_size) for one in designs]
        return summarise(parts, self.method, self.level)


def bootstrap(
    data: Any,
    statistic: Callable[..., Any],
    *,
    n_resamples: int = 9999,
    method: str = "bca",
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    paired: bool = False,
    axis: int | None = None,
    vectorized: bool | None = None,
    batch: int | None = None,
    strata: Any = None,
    clusters: Any = None,
    block_size: int | str | None = None,
    block: str = "circular",
    simultaneous: bool = False,
    nan_policy: str = "raise",
    rng: Any = None,
    workers: int = 1,
    progress: bool = False,
) -> BootstrapResult:
    """Estimate a statistic's bias, standard error and confidence interval by resampling.

    Parameters
    ----------
    data : array_like, data frame, or tuple of them
        One sample whose rows are observations, or a tuple of samples.
    statistic : callable
        One of `ogive.stats`, or any function of one argument a sample that gives a number or an
        array. NumPy's `mean`, `median`, `var` and `std` run natively. A function with an `axis`
        parameter is called on batches of 1-D samples, with ``axis=-1``.
    n_resamples : int, default 9999
    method : {"bca", "percentile", "basic", "pivot", "normal", "studentized"}, default "bca"
    confidence_level : float, default 0.95
    alternative : {"two-sided", "less", "greater"}
        "less" makes the low end -inf, and "greater" the high end +inf.
    paired : bool, default False
        Whether the samples' rows go together. A native statistic of pairs implies it.
    axis : int, optional
        As in `scipy.stats.bootstrap`: the samples are arrays whose other axes broadcast, the
        observations lie along this one, and each slice gets its own result. A list of samples
        serves as a tuple. By default the statistic gets each sample whole.
    vectorized : bool, optional
        Whether to call the statistic on batches, with ``axis=-1``. By default it is so called if it
        has an `axis` parameter.
    batch : int, optional
        The most resamples in one such call. The default holds about 130,000 values. It does not
        change the result.
    strata : array_like, optional
        A label for each row; each stratum is resampled by itself. For independent samples, a tuple
        of such arrays.
    clusters : array_like, optional
        A label for each row, such as its user. Rows with one label may depend on one another, and
        are resampled together. It takes 20 or more clusters, each within one stratum; with too few
        there is a warning. For independent samples, a tuple of such arrays.
    block_size : int or "auto", optional
        Resample runs of this many rows, for a dependent series. "auto" chooses the length by
        Politis and White's rule, reports it as the result's `block_size`, and warns if the series
        is too short for its dependence.
    block : {"circular", "moving", "stationary", "nonoverlapping"}, default "circular"
        With "stationary", lengths are geometric with mean `block_size`.
    simultaneous : bool, default False
        Make a vector statistic's intervals hold together, by Bonferroni's correction.
    nan_policy : {"raise", "omit"}, default "raise"
        "omit" leaves out each row that holds a NaN or has no cluster.
    rng : None, int or numpy.random.Generator
    workers : int, default 1
        The number of threads, or -1 for all cores. It does not change the result.
    progress : bool, default False

    Returns
    -------
    BootstrapResult

    Notes
    -----
    The standard error is the replicates' standard deviation, and the bias is their mean less the
    estimate. BCa's ends are the replicates' quantiles at::

        Phi(z0 + (z0 + z) / (1 - a * (z0 + z)))

    Here Phi is the normal cdf, z the normal quantile for that end, Phi(z0) the share of replicates
    below the estimate, and a the acceleration, from the jackknife.

    The bootstrap fails for extremes, for an infinite variance, on very small samples, and on
    dependent rows without `clusters` or `block_size`. Many such cases warn, but a skewed sample
    that happens to lack its large values cannot.

    References
    ----------
    Davison and Hinkley (1997), "Bootstrap Methods and their Application".

    Politis and White (2004), "Automatic block-length selection for the dependent bootstrap", and
    its correction by Patton, Politis and White (2009).

    Examples
    --------
    >>> x = np.random.default_rng(0).exponential(size=1000)
    >>> result = og.bootstrap(x, og.stats.Median(), rng=1)
    >>> np.round(result.confidence_interval, 1)
    array([0.7, 0.8])
    """
    level = Level.checked(confidence_level, alternative, simultaneous)
    run = Run(n_resamples, method, level, rng, workers, progress)
    calling = Calling.checked(axis, vectorized, batch)
    problem, labels = make_problem(
        data, statistic, paired, nan_policy, strata, clusters, calling=calling
    )
    if axis is None and vectorized is None:
        warn_of_pooling(data, statistic, problem)
    if calling.batch is not None:
        values = sum(math.prod(table.shape) for sample in problem.samples for table in sample)
        limits.kept(f"batch={batch}", min(calling.batch, run.count), values)
    plan = make_plan(problem, labels, block_size, block)
    problem, designs = plan.problem, plan.designs
    keys = [new_key(run.rng) for _ in designs]

    def draws(first: int, count: int, threads: int) -> list[Draws]:
        return [Draws(*pair, first, count, threads) for pair in zip(designs, keys, strict=True)]

    def resampled(first: int, count: int) -> list[Problem]:
        rows = [some.rows() for some in draws(first, count, 1)]
        return [problem.on_rows(one) for one in zip(*rows, strict=True)]

    return run.result(plan, resampled, draws)
