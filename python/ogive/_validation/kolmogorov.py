"""`ks_test`."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, as_float_array
from ogive._arguments.samples import read_samples
from ogive._distributions.families import Family
from ogive._distributions.reading import is_family
from ogive._distributions.sampler import new_key
from ogive._distributions.univariate import Univariate
from ogive._runtime.warning import warn
from ogive._validation.monte_carlo import MonteCarloTestResult, NullRun, samples_from
from ogive.random._inverse import inverse_transform


def _sides(cdf: FloatArray) -> FloatArray:
    """Give how far each row's own cdf gets above and below another, given that at its values."""
    return _core.kolmogorov(np.ascontiguousarray(cdf))


def _warn_of_ties(x: FloatArray, dist: Univariate) -> None:
    """Warn of a tie off the atoms whose step is a noticeable part of the distance, 1 / sqrt(n)."""
    values, counts = np.unique(x, return_counts=True)
    large = counts > 4 + 0.5 * np.sqrt(len(x))
    if dist.reading.logpmf or not large.any():
        return
    values, counts = values[large], counts[large]
    if not dist.reading.is_rv_continuous:
        smooth = dist.cdf(values) - dist.cdf(np.nextafter(values, -np.inf)) < 1e-12
        values, counts = values[smooth], counts[smooth]
    if len(values):
        warn(
            f"the data have ties where the distribution has no atom ({values[counts.argmax()]:g} "
            f"occurs {counts.max()} times), so the p-value is too small; if they were rounded to "
            "a step h, add uniform noise from -h/2 to h/2, or test against a discrete distribution"
        )


def ks_test(
    data: Any,
    distribution: Any,
    *,
    known_params: Mapping[str, float] | None = None,
    n_resamples: int = 9999,
    alternative: str = "two-sided",
    nan_policy: str = "raise",
    rng: Any = None,
    workers: int = 1,
    progress: bool = False,
) -> MonteCarloTestResult:
    """Test a sample against a distribution or a family, by the Kolmogorov-Smirnov distance.

    The p-value is simulated, so it also holds where the tables do not: with atoms, and
    for fitted parameters, which are fitted again to each replicate. Ties where the distribution
    has no atom make it too small, and get a warning.

    Parameters
    ----------
    data : array_like
        One sample.
    distribution : distribution or SciPy family
        A distribution as `random.inverse_transform` takes, or a continuous family such as
        `scipy.stats.gamma`, which is fitted by maximum likelihood.
    known_params : dict, optional
        The family's parameters that are not to be fitted, such as ``{"loc": 0}``.
    n_resamples : int, default 9999
    alternative : {"two-sided", "less", "greater"}
        With "greater" only an excess of the data's cdf over the distribution's counts, as in SciPy.
    nan_policy, rng, workers, progress
        As for `bootstrap`.

    Returns
    -------
    MonteCarloTestResult

    Examples
    --------
    >>> from scipy import stats
    >>> x = np.random.default_rng(0).exponential(size=200)
    >>> og.ks_test(x, stats.norm, n_resamples=999, rng=1).pvalue
    0.001
    """
    alternative = checks.alternative(alternative)
    run = NullRun(n_resamples, rng, workers, progress)
    x = as_float_array(data, "data")
    if x.ndim != 1:
        raise ValueError(f"data must be one sample of one dimension, got shape {x.shape}")
    (((x,),), _) = read_samples(x, paired=False, omit_nan=checks.omits_nan(nan_policy), least=1)
    family = fit = None
    if is_family(distribution, known_params, "distribution"):
        family = Family(distribution, known_params)
        distribution = distribution(**(fit := family.fit(x)))
    dist = Univariate(distribution, "distribution")
    continuous = dist.reading.is_rv_continuous
    _warn_of_ties(x, dist)

    def distance(above: FloatArray, below: FloatArray) -> FloatArray:
        return {"greater": above, "less": below}.get(alternative, np.maximum(above, below))

    def on(rows: FloatArray) -> FloatArray:
        above, below = _sides(dist.cdf(rows))
        if not continuous:
            below = _sides(dist.cdf(np.nextafter(rows, -np.inf)))[1]
        return distance(above, below)

    def replicates(rng: np.random.Generator, count: int) -> FloatArray:
        if continuous and (family is None or family.is_known):
            return distance(*_core.kolmogorov_null(new_key(rng), count, len(x)))
        if not dist.reading.has_rvs:
            return on(inverse_transform(distribution, (count, len(x)), rng=rng))
        rows = as_float_array(samples_from(distribution, rng, count, x), "the distribution's draws")
        if family is None:
            return on(rows)
        with np.errstate(all="ignore"):
            return distance(*_sides(family.scipy.cdf(rows, **family.fit_rows(rows, fit))))

    result = run.result(on(x[None]).reshape(()), len(x), replicates, "greater")
    return dataclasses.replace(result, params=fit)
