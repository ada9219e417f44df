"""`delta` and `ratio_ci`: intervals for functions of means."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, as_float_array, is_collection
from ogive._estimates.level import Level
from ogive._estimates.normality import warn_of_handful
from ogive._estimates.results import Estimate
from ogive._intervals.means import moments_of, moments_of_pairs
from ogive._intervals.slope import slope
from ogive._runtime.warning import warn

_MOST_BEND = 0.5  # of g over two standard errors, as a share of its rise there


def _at(function: Callable[..., Any], name: str, means: FloatArray) -> FloatArray:
    """Evaluate at the means, where the result must be finite."""
    try:
        with np.errstate(all="ignore"):
            value = as_float_array(function(*means), f"{name}'s result")
    except ZeroDivisionError:
        value = np.array(np.nan)
    if not np.isfinite(value).all():
        raise ValueError(
            f"{name} is not finite at the means {means.tolist()}: it has a zero denominator "
            "there, or they lie outside its domain"
        )
    return value.copy()


def _numerical_gradient(
    g: Callable[..., Any], means: FloatArray, errors: FloatArray, shape: tuple[int, ...]
) -> FloatArray:
    def along(i: int, x: float) -> FloatArray:
        return as_float_array(g(*means[:i], x, *means[i + 1 :]), "g's result").copy()

    slopes = np.zeros((*shape, len(means)))
    for i in np.flatnonzero(errors).tolist():
        slopes[..., i] = slope(functools.partial(along, i), means[i], errors[i])
    if np.isnan(slopes).any():
        raise ValueError(f"g has no finite gradient at the means {means.tolist()}")
    return slopes


def _linearised(
    value: FloatArray, terms: FloatArray, sums: _core.CentralSums, level: Level
) -> Estimate:
    """`terms` has, on its last axis, each slope times the standard error of its mean."""
    unit = abs(terms).max(axis=-1, initial=5e-324)  # so that no square overflows
    scaled = terms / unit[..., None]
    variance = np.einsum("...i,ij,...j", scaled, np.nan_to_num(sums.correlation()), scaled)
    used = (terms != 0).reshape(-1, terms.shape[-1]).any(axis=0)
    warn_of_handful(sums, "take more values", used)
    return level.estimate(value, unit * np.sqrt(np.maximum(variance, 0)), "delta", sums.count)


def _is_bent(
    g: Callable[..., Any], value: FloatArray, terms: FloatArray, sums: _core.CentralSums
) -> bool:
    """Move the means by two standard errors each way, in the direction that changes g most."""
    means, errors = sums.mean(), sums.std() / math.sqrt(sums.count)
    correlation = np.nan_to_num(sums.correlation())
    for i in np.ndindex(value.shape):
        unit = abs(terms[i]).max(initial=5e-324)
        pull = correlation @ (terms[i] / unit)
        spread = math.sqrt(max(pull @ (terms[i] / unit), 0))
        if spread < 1e-6 or spread * unit <= 2.0**-40 * abs(value[i]):  # lost in rounding
            continue
        step = 2 * errors * (pull / spread)
        try:
            below, above = (_at(g, "g", means + s)[i] - value[i] for s in (-step, step))
        except (ArithmeticError, ValueError):
            return True
        if abs(below / 2 + above / 2) > _MOST_BEND * 2 * spread * unit:
            return True
    return False


def delta(
    data: Any,
    g: Callable[..., Any],
    *,
    gradient: Callable[..., Any] | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    simultaneous: bool = False,
    nan_policy: str = "raise",
) -> Estimate:
    """Give a normal interval for a smooth function of means, by the delta method.

    The variance is grad(g)' S grad(g) / n, with S the sample covariance. It holds where `g` is
    about linear over a few standard errors of the means, and its gradient there is not 0. There
    is a warning where it is not, and where a handful of values make up a variance.

    Parameters
    ----------
    data : tuple of array_like, array_like or Moments
        Paired samples, the columns of a matrix or a data frame, one sample, or their `Moments`.
    g : callable
        ``g(mean_1, ..., mean_d)`` gives a number or an array.
    gradient : callable, optional
        Takes the same, and gives the d partial derivatives, on the last axis if `g` gives an array.
        The default is numerical, with steps that follow the standard errors.
    confidence_level, alternative, simultaneous, nan_policy
        As for `mean_ci`.

    Returns
    -------
    Estimate

    References
    ----------
    Asmussen and Glynn (2007), "Stochastic Simulation", chapter III.

    Examples
    --------
    >>> result = og.delta([1.0, 2.0, 3.0], np.log)
    >>> round(result.estimate, 4), round(result.standard_error, 4)
    (0.6931, 0.2887)
    """
    level = Level.checked(confidence_level, alternative, simultaneous)
    checks.function(g, "g")
    if isinstance(data, tuple) and any(map(is_collection, data)):
        moments = moments_of_pairs({f"data[{i}]": x for i, x in enumerate(data)}, nan_policy)
    else:
        moments = moments_of(data, nan_policy, "data")
    sums = moments._native.sums()
    errors, means = sums.std() / math.sqrt(sums.count), sums.mean()
    value = _at(g, "g", means)
    shape = (*value.shape, len(means))
    if gradient is None:
        slopes = _numerical_gradient(g, means, errors, value.shape)
    else:
        slopes = _at(checks.function(gradient, "gradient"), "gradient", means)
        if slopes.shape != shape and (len(means), slopes.shape) != (1, value.shape):
            raise ValueError(f"gradient must give shape {shape}, got {slopes.shape}")
    terms = slopes.reshape(shape) * errors
    if _is_bent(g, value, terms, sums):
        warn(
            "g is far from linear within two standard errors of the means, so the interval may not "
            "cover; take more values, or use bootstrap with method='percentile'"
        )
    return _linearised(value, terms, sums, level)


def ratio_ci(
    x: Any,
    y: Any,
    *,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    nan_policy: str = "raise",
) -> Estimate:
    """Give the delta method's interval for mean(x) / mean(y), in one pass.

    It fails where the mean of `y` cannot be told from 0, and then comes with a warning.

    Parameters
    ----------
    x, y : array_like
        Paired samples.
    confidence_level, alternative, nan_policy
        As for `mean_ci`.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> result = og.ratio_ci([20, 45, 55, 80], [2, 4, 6, 8])
    >>> result.estimate, round(result.standard_error, 3)
    (10.0, 0.408)
    """
    level = Level.checked(confidence_level, alternative, False)
    sums = moments_of_pairs({"x": x, "y": y}, nan_policy)._native.sums()
    errors, (top, bottom) = sums.std() / math.sqrt(sums.count), sums.mean()
    if abs(bottom) <= 2.0**-52 * sums.std()[1]:
        raise ValueError("the ratio has a zero denominator: the mean of y is 0, up to rounding")
    if abs(bottom) < level.multiple(1) * errors[1]:
        warn("the denominator, the mean of y, cannot be told from 0: the interval is unreliable")
    ratio = np.array(top / bottom)
    return _linearised(ratio, errors / bottom * [1, -ratio], sums, level)
