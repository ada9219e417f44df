"""`root_ci`: an interval for the solution of an estimating equation."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, as_float_array
from ogive._arguments.samples import read_only, read_samples
from ogive._estimates.level import Level
from ogive._estimates.normality import warn_of_handful
from ogive._estimates.results import Estimate
from ogive._intervals.means import summary_of
from ogive._intervals.slope import secant, slope


def _checked_bracket(bracket: object) -> tuple[float, float]:
    ends = as_float_array(bracket, "bracket")
    if ends.shape != (2,) or not np.isfinite(ends).all() or ends[0] == ends[1]:
        raise ValueError(
            f"bracket must be two different finite numbers, got {reprlib.repr(bracket)}"
        )
    return float(ends.min()), float(ends.max())


def _root(mean_g: Callable[[float], FloatArray], low: float, high: float) -> float:
    from scipy.optimize import brentq

    def defined(theta: float) -> float:
        if math.isnan(value := float(mean_g(theta))):
            raise ValueError(f"g is undefined (NaN) at theta = {theta!r}, within the bracket")
        return value

    at_low, at_high = defined(low), defined(high)
    if np.sign(at_low) == np.sign(at_high):
        raise ValueError(
            f"the bracket ({low:g}, {high:g}) holds no root, or more than one: the mean of g has "
            f"the same sign at both ends, {at_low:.6g} and {at_high:.6g}"
        )
    tolerance = max(1e-30 * high - 1e-30 * low, 5e-324)
    theta = float(brentq(defined, low, high, xtol=tolerance, maxiter=10_000))
    if not abs(float(mean_g(theta))) <= max(abs(at_low), abs(at_high)):
        raise ValueError(
            f"the bracket ({low:g}, {high:g}) holds no root: the mean of g changes sign at a pole "
            f"near {theta:.6g}"
        )
    return theta


def _reach(mean_g: Callable[[float], FloatArray], theta: float, most: float, rise: float) -> float:
    """Find about the step over which the mean of g changes by `rise`.

    The search goes outward, since far from the root g may do anything.
    """
    h = max(abs(theta) * 2.0**-30, most * 2.0**-100)
    while (change := float(abs(secant(mean_g, theta, h)[0])) * h) < rise and h < most:
        h *= 4
    return h * rise / change if change > rise else h / 4


def root_ci(
    data: Any,
    g: Callable[[Any, float], Any],
    bracket: tuple[float, float],
    *,
    derivative: Callable[[Any, float], Any] | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    nan_policy: str = "raise",
) -> Estimate:
    """Give a normal interval for the theta at which E g(X, theta) = 0.

    The estimate solves mean g = 0. Its variance is mean(g**2) / (n c**2), where c is the mean
    derivative of `g` in theta.

    Parameters
    ----------
    data : array_like, data frame or tuple of paired samples
        Rows are observations.
    g : callable
        ``g(data, theta)`` gets all the data, as given, and gives one number for each row.
    bracket : (float, float)
        Two values of theta at which the mean of `g` differs in sign.
    derivative : callable, optional
        Takes the same, and gives each row's derivative in theta, or one for all. The default is
        numerical, over two standard errors where `g` has steps.
    confidence_level, alternative, nan_policy
        As for `mean_ci`.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> waits = np.random.default_rng(0).exponential(1 / 4, size=10_000)
    >>> rate = og.root_ci(waits, lambda x, rate: 1 / rate - x, (0.01, 100))
    >>> np.round(rate.confidence_interval, 1)
    array([3.9, 4.1])
    """
    level = Level.checked(confidence_level, alternative, False)
    low, high = _checked_bracket(bracket)
    (sample,), _ = read_samples(data, paired=True, omit_nan=checks.omits_nan(nan_policy))
    n, tables = len(sample[0]), tuple(map(read_only, sample))

    def by_row(function: Any, name: str, theta: float) -> FloatArray:
        with np.errstate(all="ignore"):
            result = function(tables if isinstance(data, tuple) else tables[0], np.float64(theta))
        values = as_float_array(result, f"{name}'s result")
        if values.shape != (n,) and (name, values.shape) != ("derivative", ()):
            raise ValueError(
                f"{name} must give one number for each of {n} rows, got {values.shape}"
            )
        return values

    def mean_g(theta: float) -> FloatArray:
        with np.errstate(all="ignore"):
            return np.array(by_row(checks.function(g, "g"), "g", theta).mean())

    theta = _root(mean_g, low, high)
    values = by_row(g, "g", theta)
    unit = abs(values).max(initial=5e-324)
    noise = unit * math.sqrt(np.square(values / unit).mean() / n)
    if derivative is None:
        c = slope(mean_g, theta, _reach(mean_g, theta, high / 2 - low / 2, 2 * noise))
    else:
        c = by_row(checks.function(derivative, "derivative"), "derivative", theta).mean()
    if c == 0 or not np.isfinite(c):
        raise ValueError(
            f"the mean derivative of g at the root {theta:.6g} is {c}, so the standard error has a "
            "zero denominator or is undefined"
        )
    if np.isfinite(values).all():
        warn_of_handful(summary_of(values, "raise").sums(), "take more values")
    return level.estimate(np.array(theta), np.asarray(noise / abs(c)), "root", n)
