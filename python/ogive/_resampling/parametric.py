"""`parametric_bootstrap`: resamples drawn from a model."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ogive import _core
from ogive._families import Family, is_family
from ogive._input import FloatArray, as_float_array
from ogive._level import Level
from ogive._resampling.binding import make_problem
from ogive._resampling.bootstrap import Run
from ogive._resampling.design import Design
from ogive._resampling.plan import Plan
from ogive._resampling.problem import Problem
from ogive._resampling.result import BootstrapResult
from ogive._results import warn
from ogive._sampler import Sampler, as_sampler, draw, new_key, spawned


def _fitted(family: Any, x: FloatArray, known_params: Mapping[str, float] | None) -> Any:
    """Fit one of SciPy's families by maximum likelihood, and warn if the fit is plainly bad."""
    fitter = Family(family, known_params)
    law = family(**fitter.fit(x))
    with np.errstate(all="ignore"):
        distance = _core.kolmogorov(law.cdf(x[None])).max()
    if not distance <= max(1.63 / np.sqrt(len(x)), 0.05):  # beyond Kolmogorov's 1% point, and large
        hint = (
            ""
            if "loc" in fitter.known
            else "; a free loc often causes this: try known_params={'loc': 0}"
        )
        warn(f"the fitted {family.name} is a bad fit: its cdf is off by {distance:.2f}{hint}")
    return law


def _sampler(model: Any, table: Any, known_params: Mapping[str, float] | None) -> Sampler:
    if is_family(model, known_params, "model"):
        model = _fitted(model, as_float_array(table, "data"), known_params)
    return as_sampler(model, "model")


def parametric_bootstrap(
    data: Any,
    statistic: Callable[..., Any],
    model: Any,
    *,
    known_params: Mapping[str, float] | None = None,
    n_resamples: int = 9999,
    method: str = "percentile",
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    simultaneous: bool = False,
    nan_policy: str = "raise",
    rng: Any = None,
    workers: int = 1,
    progress: bool = False,
) -> BootstrapResult:
    """Bootstrap with samples drawn from a model rather than from the data.

    Parameters
    ----------
    data : array_like
        One sample, whose rows are observations.
    model : SciPy family, frozen distribution or callable
        A family such as `scipy.stats.lognorm` is fitted to the data by maximum likelihood, with a
        warning if the fit is plainly bad. A callable ``sampler(rng, size)`` gives `size` rows, and
        is called once for each resample.
    known_params : dict, optional
        The family's parameters that are not to be fitted, such as ``{"loc": 0}``.
    statistic, n_resamples, method, confidence_level, alternative, simultaneous
        As for `bootstrap`, but the default method is "percentile".
    nan_policy, rng, workers, progress
        As for `bootstrap`.

    Returns
    -------
    BootstrapResult

    Examples
    --------
    >>> from scipy import stats
    >>> x = np.random.default_rng(0).lognormal(size=50)
    >>> result = og.parametric_bootstrap(
    ...     x, np.mean, stats.lognorm, known_params={"loc": 0}, n_resamples=999, rng=1
    ... )
    >>> round(result.standard_error, 1)
    0.3
    """
    level = Level.checked(confidence_level, alternative, simultaneous)
    run = Run(n_resamples, method, level, rng, workers, progress)
    problem, _ = make_problem(data, statistic, False, nan_policy)
    if len(problem.samples) != 1 or len(problem.samples[0]) != 1:
        raise ValueError("data must be one sample; put paired values in the columns of an array")
    table = problem.samples[0][0]
    sampler = _sampler(model, table, known_params)
    key = new_key(run.rng)

    def resampled(first: int, count: int) -> list[Problem]:
        generator = spawned(key, first)
        return [
            problem.bind([(draw(sampler, generator, len(table), table.shape[1:], "model").copy(),)])
            for _ in range(count)
        ]

    return run.result(Plan(problem, [Design.checked(len(table))]), resampled)
