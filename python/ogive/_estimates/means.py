"""Intervals for means, from the core's summary of a stream or of a table."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._estimates.dependence import Dependence, Found, core_options, dependence_of
from ogive._estimates.level import Level
from ogive._estimates.normality import Sums, warn_of_handful
from ogive._estimates.results import Estimate
from ogive._runtime.warning import warn

Summary: TypeAlias = "_core.Moments | _core.Columns"


def _of_core(summary: Summary, level: Level, how: Dependence) -> Found:
    dim = summary.dim
    return Found.of(*summary.intervals(core_options(level, dim, how)), (dim,) if dim else ())


def mean_intervals(summary: Summary, level: Level, how: Dependence, method: str = "t") -> Found:
    """The i.i.d. ends take SciPy's multiple, and so agree with SciPy's to the last bit."""
    found = _of_core(summary, level, how)
    mean, error = found.estimate, found.standard_error
    if method == "chebyshev":
        multiple = level.miss(mean.size) ** -0.5
    else:
        multiple = level.multiple(mean.size, found.n - 1 if method == "t" else None)
    if not np.count_nonzero(found.dependent):
        low, high = map(np.asarray, level.around(mean, error, multiple))
        return found._replace(low=low, high=high)
    plain = mean_intervals(summary, level, Dependence.IGNORE)
    return found._replace(low=np.fmin(plain.low, found.low), high=np.fmax(plain.high, found.high))


def _events(sums: Sums) -> FloatArray:
    """Count the 1s. Values are all 0 or 1 just if the mean of (x (1 - x))**2 is 0."""
    n, p = sums.count, sums.mean()
    with np.errstate(all="ignore"):
        s, q = sums.std() * np.sqrt(1 - 1 / n), 1 - p
        third, fourth = np.nan_to_num([sums.skewness() * s**3, (sums.kurtosis() + 3) * s**4])
        stray = (p * q) ** 2 + ((q - p) ** 2 - 2 * p * q) * s**2 - 2 * (q - p) * third + fourth
        binary = (abs(stray) <= 1e-11 * s**2 + 1e-15 * (s > 0)) & (abs(s**2 - p * q) <= 1e-11)
    if not binary.all():
        raise ValueError(
            "method='binomial' needs values that are all 0 or 1, or False or True; "
            "for other values leave method out"
        )
    return np.asarray(np.rint(n * p))


def _binomial(summary: Summary, level: Level, how: Dependence) -> Found:
    """Clopper and Pearson's interval, at Korn and Graubard's (1998) size under dependence."""
    from scipy.special import betaincinv

    found = _of_core(summary, level, how)
    n, mean, count = found.n, found.estimate, found.estimate.size
    k, tail = _events(summary.sums()).reshape(mean.shape), level.tail(count)

    def ends(share: FloatArray | float) -> tuple[FloatArray, FloatArray]:
        ones, zeros = k * share, (n - k) * share
        return (
            np.where(k > 0, betaincinv(np.where(k > 0, ones, 1), zeros + 1, tail), 0.0),
            np.where(k < n, betaincinv(ones + 1, np.where(k < n, zeros, 1), 1 - tail), 1.0),
        )

    low, high = ends(1.0)
    if np.count_nonzero(found.dependent):
        if how is Dependence.ASSUME and ((k == 0) | (k == n)).any():
            warn(
                "values that are all equal say nothing of their dependence, so the interval is "
                "that of independent ones and may be too narrow; run until events occur"
            )
        # The size shrinks as the square of what dependence does to Student's width.
        both = Level(max(1 - 2 * tail, 0.5), "two-sided", False)
        wide, plain = (_of_core(summary, both, one) for one in (how, Dependence.IGNORE))
        with np.errstate(invalid="ignore"):
            wider = ends(np.fmin(((plain.high - plain.low) / (wide.high - wide.low)) ** 2, 1))
        low, high = np.fmin(low, wider[0]), np.fmax(high, wider[1])
    low, high = map(np.asarray, level.interval(low, high))
    return found._replace(estimate=np.asarray(k / n), low=low, high=high)


def mean_estimate(
    summary: Summary, method: str, dependent: object, level: Level, *, stream: bool
) -> Estimate:
    """Give the interval with its warnings. No other thread may add to the summary meanwhile."""
    method = checks.choice(method, "method", ("t", "normal", "chebyshev", "binomial"))
    refused_by = None if method in ("t", "binomial") else f"method={method!r}"
    how = dependence_of(dependent, stream=stream, refused_by=refused_by)
    if method == "binomial":
        found = _binomial(summary, level, how)
    else:
        found = mean_intervals(summary, level, how, method)
    found.warn(refused_by=refused_by)
    if method != "binomial" and not found.worst:
        warn_of_handful(
            summary.sums(),
            "for 0s and 1s pass method='binomial', and otherwise take more values or estimate a "
            "quantile",
        )
    return found.result(level, method)
