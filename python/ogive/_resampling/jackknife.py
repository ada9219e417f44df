"""`jackknife` and `sectioning`: error bars from leaving parts of the data out."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, unwrap
from ogive._problems.design import Design
from ogive._problems.influence import Influence
from ogive._problems.problem import Problem
from ogive._resampling import doubts
from ogive._resampling.binding import make_problem
from ogive._runtime.warning import warn


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class JackknifeResult(Estimate):
    """An `Estimate` whose interval is centred on `bias_corrected`.

    Attributes
    ----------
    pseudovalues : ndarray
        n * estimate - (n - 1) * (the statistic without row i), on the last axis. Independent
        samples follow one another, each with its own n.

    Examples
    --------
    >>> og.jackknife([1, 2, 6, 4, 3, 5, 7], np.mean).pseudovalues
    array([1., 2., 6., 4., 3., 5., 7.])
    """

    pseudovalues: FloatArray = dataclasses.field(repr=False)


def _warn_of_first(problem: Problem, found: list[str]) -> None:
    if problem.follow_up is not None and np.isinf(problem.estimate).any():
        found = [doubts.BEYOND_FOLLOW_UP]
    if found:
        warn(found[0])


def jackknife(
    data: Any,
    statistic: Callable[..., Any],
    *,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    paired: bool = False,
    simultaneous: bool = False,
    nan_policy: str = "raise",
) -> JackknifeResult:
    """Estimate a statistic's bias and standard error by leaving out one row at a time.

    A native statistic takes O(n) or one sort; a Python function is called on n samples. The method
    needs a smooth statistic: it fails for quantiles and extremes, for which `sectioning` or
    `bootstrap` serves.

    Parameters
    ----------
    data, statistic, confidence_level, alternative, paired, simultaneous, nan_policy
        As for `bootstrap`.

    Returns
    -------
    JackknifeResult

    Notes
    -----
    With t[i] the statistic without row i, and m the mean of those::

        bias = (n - 1) * (m - estimate)
        standard_error = sqrt((n - 1) / n * sum((t - m)**2))

    The interval is normal, and centred on the estimate less its bias.

    References
    ----------
    Efron (1982), "The Jackknife, the Bootstrap and Other Resampling Plans".

    Examples
    --------
    >>> result = og.jackknife([1, 2, 6, 4, 3, 5, 7], np.var)
    >>> round(result.estimate, 2), round(result.bias_corrected, 2)
    (4.0, 4.67)
    """
    level = Level.checked(confidence_level, alternative, simultaneous)
    problem, _ = make_problem(data, statistic, paired, nan_policy)
    if problem.is_quantile:
        warn("the delete-one jackknife of a quantile is inconsistent: use sectioning or bootstrap")
    influence = Influence.of(problem, [Design.checked(n) for n in problem.sizes], pooled=False)
    estimate, bias, error = problem.estimate, influence.bias(), influence.standard_error()
    if not problem.is_quantile:
        found = [doubt for tail in problem.tails() for doubt in doubts.of_tail(tail, 0)]
        if not problem.tails():
            found = doubts.of_influence(influence.acceleration(), problem.n)
        _warn_of_first(problem, doubts.of_few_jackknifed(min(problem.sizes)) + found)
    with np.errstate(all="ignore"):
        corrected = estimate - bias
        pseudovalues = [estimate[..., None] - (s.shape[-1] - 1) * s for s in influence.shifts]
    return JackknifeResult(
        estimate=unwrap(estimate),
        standard_error=unwrap(error),
        bias=unwrap(bias),
        bias_corrected=unwrap(corrected),
        confidence_interval=level.around(corrected, error, level.multiple(estimate.size)),
        confidence_level=level.confidence,
        method="jackknife",
        n=sum(problem.sizes),
        pseudovalues=np.concatenate(pseudovalues, axis=-1),
    )


def sectioning(
    data: Any,
    statistic: Callable[..., Any],
    *,
    sections: int = 10,
    jackknife: bool = True,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    paired: bool = False,
    simultaneous: bool = False,
    nan_policy: str = "raise",
) -> Estimate:
    """Give a Student interval from consecutive sections of the data. It suits any statistic.

    The rows must be in random order, or form a stationary series: shuffle sorted data first.

    Parameters
    ----------
    sections : int, default 10
        Their sizes differ by at most one row, and no row is dropped.
    jackknife : bool, default True
        Leave each section out in turn, and centre the interval on `bias_corrected`. With False the
        statistic is computed on each section and the centre is their mean, which has `sections`
        times the bias of the estimate.
    data, statistic, confidence_level, alternative, paired, simultaneous, nan_policy
        As for `bootstrap`.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> x = np.random.default_rng(0).exponential(size=100_000)
    >>> np.round(og.sectioning(x, og.stats.Quantile(0.9)).confidence_interval, 1)
    array([2.3, 2.3])
    """
    level = Level.checked(confidence_level, alternative, simultaneous)
    jackknife = checks.flag(jackknife, "jackknife")
    problem, _ = make_problem(data, statistic, paired, nan_policy)
    m = checks.integer(sections, "sections", 2, min(*problem.sizes, limits.MOST_RESAMPLES))
    limits.kept(f"sections={m}", m, problem.estimate.size)

    def rows(n: int, i: int) -> RealArray:
        start, end = (k * (n // m) + min(k, n % m) for k in (i, i + 1))
        return np.r_[:start, end:n] if jackknife else np.arange(start, end)

    values = [
        problem.of_own_shape(problem.on_rows([rows(n, i) for n in problem.sizes]).estimate)
        for i in range(m)
    ]
    estimate = problem.estimate
    with np.errstate(all="ignore"):
        shifts = problem.less_estimate(np.stack(values, axis=-1)) * (1 - m if jackknife else 1)
        move, error = shifts.mean(axis=-1), shifts.std(axis=-1, ddof=1) / np.sqrt(m)
        center = estimate + move
    found = [
        doubt for tail in problem.tails() for doubt in doubts.of_sectioned_tail(tail, m, jackknife)
    ]
    _warn_of_first(problem, found + ([] if jackknife else doubts.of_sections(move, error, m)))
    return Estimate(
        estimate=unwrap(estimate),
        standard_error=unwrap(error),
        bias=unwrap(-move) if jackknife else None,
        bias_corrected=unwrap(center) if jackknife else None,
        confidence_interval=level.around(center, error, level.multiple(estimate.size, m - 1)),
        confidence_level=level.confidence,
        method="jackknife" if jackknife else "sectioning",
        n=sum(problem.sizes),
    )
