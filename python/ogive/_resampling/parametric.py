"""`parametric_bootstrap`: resamples drawn from a model."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments.arrays import FloatArray, as_float_array
from ogive._distributions.families import Family
from ogive._distributions.reading import is_family
from ogive._distributions.sampler import Sampler, as_sampler, draw, new_key, spawned
from ogive._estimates.level import Level
from ogive._estimates.results import Interval, unwrap
from ogive._problems.design import Design
from ogive._problems.problem import Problem
from ogive._resampling.binding import make_problem
from ogive._resampling.bootstrap import Run
from ogive._resampling.plan import Plan
from ogive._resampling.result import BootstrapResult, summarise
from ogive._runtime.warning import warn

_PIVOTING = ("basic", "pivot", "normal", "studentized")
_FEWEST = 10  # with fewer, even a normal mean's 95% interval covers under 90%


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ParametricBootstrapResult(BootstrapResult):
    """The `BootstrapResult` that `parametric_bootstrap` gives.

    Its `bias` and `mse` measure the replicates against the statistic's value under the model.

    Attributes
    ----------
    params : dict or None
        The parameters of a family that was fitted.

    Examples
    --------
    >>> from scipy import stats
    >>> og.parametric_bootstrap([1, 3] * 5, np.mean, stats.norm, rng=0).params
    {'loc': 2.0, 'scale': 1.0}
    """

    params: dict[str, float] | None = None
    _is_fitted: bool = dataclasses.field(default=False, repr=False, compare=False)

    def interval(
        self,
        method: str | None = None,
        *,
        confidence_level: float | None = None,
        alternative: str | None = None,
        simultaneous: bool | None = None,
    ) -> ParametricBootstrapResult:
        """Give the result with another interval, as `BootstrapResult.interval` does.

        Examples
        --------
        >>> from scipy import stats
        >>> result = og.parametric_bootstrap([1, 3] * 20, np.mean, stats.uniform(1, 2), rng=0)
        >>> result.interval("basic").method
        'basic'
        """
        about_model = super().interval(
            method,
            confidence_level=confidence_level,
            alternative=alternative,
            simultaneous=simultaneous,
        )
        return _about_data(about_model, self.estimate, self.params, self._is_fitted)


def _chance_of_missing(replicates: FloatArray, value: Any, ends: FloatArray, n: int) -> float:
    """Predict how often an interval about a fitted value misses, by BCa's model read backwards."""
    from scipy.special import ndtri, stdtr

    x = replicates[np.isfinite(replicates)]
    if len(x) < 200 or not x.std() > 0:
        return 0.0
    below = np.array([np.mean(x < at) + np.mean(x == at) / 2 for at in (value, *ends)])
    scores = ndtri(np.clip(below, 0.5 / len(x), 1 - 0.5 / len(x)))
    noise = 1.25 / math.sqrt(len(x))  # of a median's score
    bias = scores[0] - np.clip(scores[0], -noise, noise)
    acceleration = np.clip(np.mean(((x - x.mean()) / x.std()) ** 3) / 6, -0.15, 0.15)
    w = scores[1:] - bias
    z = w / np.maximum(1 + acceleration * w, 1e-3) - bias
    return float(stdtr(n - 1, z * [1, -1] * math.sqrt(1 - 1 / n))[np.isfinite(ends)].sum())


def _warn_of_fit(about_model: BootstrapResult, estimate: Any) -> None:
    """Warn where the replicates' spread hangs so much on the fit that the interval falls short."""
    method, n = about_model.method, about_model.n
    ends: Any = about_model.confidence_interval
    values, low, high = map(np.asarray, (about_model.estimate, *ends))
    if n < _FEWEST and method != "studentized":
        warn(
            f"a fit to {n} values is too rough for a {method} interval, which is too short; "
            f"use method='studentized', or at least {_FEWEST} values"
        )
    elif method not in ("studentized", "bca"):
        # Percentiles of a statistic that is noisier than the fit are wide enough.
        judged = (values == estimate) | (method in _PIVOTING)
        replicates = about_model.bootstrap_distribution
        chances = [
            _chance_of_missing(replicates[at], values[at], np.array([low[at], high[at]]), n)
            for at in np.ndindex(values.shape)
            if judged[at]
        ]
        allowed = 2 * (1 - about_model._level.confidence) + 0.005
        if (worst := max(chances, default=0)) > allowed:
            warn(
                f"the replicates are so biased or skewed that the {method} interval may cover only "
                f"about {1 - worst:.0%}; use method='studentized', or more data"
            )


def _about_data(
    about_model: BootstrapResult, estimate: Any, params: dict[str, float] | None, is_fitted: bool
) -> ParametricBootstrapResult:
    """Carry the replicates' errors about the model's value over to the data's estimate."""
    if is_fitted:
        _warn_of_fit(about_model, estimate)
    own = {"estimate": estimate, "params": params, "_is_fitted": is_fitted}
    fields: dict[str, Any] = vars(about_model) | own
    with np.errstate(invalid="ignore"):
        gap = np.where(estimate == about_model.estimate, 0, estimate - about_model.estimate)
    fields["bias_corrected"] = unwrap(np.asarray(fields["bias_corrected"] + gap))
    if about_model.method in _PIVOTING:
        ends = fields["confidence_interval"]
        fields["confidence_interval"] = Interval(*(unwrap(np.asarray(end + gap)) for end in ends))
    return ParametricBootstrapResult(**fields)


def _model_value(
    problem: Problem, sampler: Sampler, rng: np.random.Generator, plain: BootstrapResult
) -> FloatArray:
    """Give the statistic's value under the model: its mean over samples much larger than the data.

    The estimate stands in where it is that value as far as they can tell, as after a fit by maximum
    likelihood it often is; and where there is none, as for a sum, which grows with the sample.
    """
    table, estimate = problem.samples[0][0], problem.estimate
    size = max(4 * len(table), min(32 * len(table), 2048))
    budget = max(plain.bootstrap_distribution.shape[-1] // 8, 256)  # in resamples
    count = min(math.ceil(budget * len(table) / size), 512)
    try:
        samples = (draw(sampler, rng, size, table.shape[1:]).copy() for _ in range(max(count, 16)))
        values = np.array([problem.of_own_shape(problem.bind([(x,)]).estimate) for x in samples])
    except Exception:  # the sampler or the statistic is written for the data's length alone
        return estimate
    with np.errstate(all="ignore"):
        value, spread = values.mean(axis=0), values.std(axis=0, ddof=1)
        error = np.asarray(plain.standard_error)
        settles = (spread < 0.7 * error) & (
            abs(estimate + np.asarray(plain.bias) - value) < 2.5 * error
        )
        differs = abs(value - estimate) > 4 * spread / math.sqrt(len(values))
    return np.where(settles & differs, value, estimate)


def _fitted(
    family: Any, x: FloatArray, known_params: Mapping[str, float] | None
) -> dict[str, float]:
    """Fit one of SciPy's families by maximum likelihood, and warn if the fit is plainly bad."""
    fitter = Family(family, known_params)
    fitted = family(**(params := fitter.fit(x)))
    with np.errstate(all="ignore"):
        distance = _core.kolmogorov(fitted.cdf(x[None])).max()
    point = 1.63 if len(fitter.names) - len(fitter.known) < 2 else 1.3  # of 1%, which fits lower
    if not distance <= max(point / np.sqrt(len(x)), 0.05):
        hint = (
            ""
            if "loc" in fitter.known
            else "; a free loc often causes this: try known_params={'loc': 0}"
        )
        warn(f"the fitted {family.name} is a bad fit: its cdf is off by {distance:.2f}{hint}")
    return params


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
) -> ParametricBootstrapResult:
    """Bootstrap with samples drawn from a model rather than from the data.

    The replicates' errors are measured from the statistic's value under the model, which for a
    sample quantile, say, is not the estimate. It is found from a few larger samples. For a fitted
    family there is a warning where the replicates show that the interval will fall short.

    Parameters
    ----------
    data : array_like
        One sample, whose rows are observations.
    model : SciPy family, frozen distribution or callable
        A family such as `scipy.stats.lognorm` is fitted to the data by maximum likelihood, with a
        warning if the fit is plainly bad. A callable ``sampler(rng, size)`` gives `size` rows, and
        is called once for each resample and for each of those larger samples.
    known_params : dict, optional
        The family's parameters that are not to be fitted, such as ``{"loc": 0}``.
    statistic, n_resamples, method, confidence_level, alternative, simultaneous
        As for `bootstrap`, but the default method is "percentile".
    nan_policy, rng, workers, progress
        As for `bootstrap`.

    Returns
    -------
    ParametricBootstrapResult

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
    params = None
    if is_family(model, known_params, "model"):
        model = model(**(params := _fitted(model, as_float_array(table, "data"), known_params)))
    sampler = as_sampler(model, "model")
    key = new_key(run.rng)

    def resampled(first: int, count: int) -> list[Problem]:
        generator = spawned(key, first)
        return [
            problem.bind([(draw(sampler, generator, len(table), table.shape[1:], "model").copy(),)])
            for _ in range(count)
        ]

    result = run.result(Plan(problem, [Design.checked(len(table))]), resampled)
    estimate = result.estimate
    value = _model_value(problem, sampler, spawned(key, run.count), result)
    if not np.array_equal(value, problem.estimate):
        parts = dataclasses.replace(result._ingredients, estimate=value)
        result = summarise(parts, run.method, level)
    has_free = params is not None and len(params) > len(known_params or ())
    return _about_data(result, estimate, params, has_free)
