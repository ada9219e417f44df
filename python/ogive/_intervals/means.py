"""`mean_ci` and `normality`."""

from __future__ import annotations

import copy
import dataclasses
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import as_float_array, as_real_array, is_frame
from ogive._arguments.blocks import BLOCK
from ogive._arguments.pairing import warn_of_indexes
from ogive._estimates.level import Level
from ogive._estimates.means import Summary, mean_estimate
from ogive._estimates.normality import is_near_normal
from ogive._estimates.results import Estimate, Result, Values, unwrap
from ogive._runtime.warning import warn
from ogive._streams.moments import Moments

_WIDE = 16  # columns, past which their covariances cost more than all else


def moments_of(data: Any, nan_policy: str, name: str = "a") -> Moments:
    """Summarise a sample whose rows are observations, or copy a summary."""
    if isinstance(data, Moments):
        checks.omits_nan(nan_policy)
        return copy.copy(data)
    table = data if is_frame(data) else as_real_array(data, name)
    if len(table.shape) not in (1, 2) or 0 in table.shape[1:]:
        raise ValueError(f"{name} must have shape (n,) or (n, columns), got {table.shape}")
    moments = Moments(*table.shape[1:], nan_policy=nan_policy)
    moments.add(table)
    return moments


def summary_of(data: Any, nan_policy: str, name: str = "a", *, ordered: bool = False) -> Summary:
    """Summarise as `moments_of` does, but any number of columns and not their covariances.

    Only an `ordered` summary is sure to keep what an interval needs to see dependence.
    """
    if not isinstance(data, Moments) and not is_frame(data):
        data = as_real_array(data, name)
    if isinstance(data, Moments) or len(data.shape) != 2 or data.shape[1] <= _WIDE:
        return moments_of(data, nan_policy, name)._native
    omit_nan, table = checks.omits_nan(nan_policy), as_real_array(data, name)
    if table.dtype != np.float64 or not table.flags.aligned:
        table = as_float_array(table, name)
    while (columns := _core.Columns.of(table, ordered)) is None:
        missing = np.isnan(table).any(axis=1)
        if not (omit_nan and missing.any()):
            Moments().add(table[~np.isfinite(table)])  # raises, in the words for a narrow table
        table = table[~missing]
    return columns


def moments_of_pairs(samples: dict[str, Any], nan_policy: str) -> Moments:
    """Summarise paired samples, given by name, as the columns of one."""
    columns = [as_real_array(sample, name) for name, sample in samples.items()]
    shapes = [column.shape for column in columns]
    if len(set(shapes)) != 1 or len(shapes[0]) != 1:
        raise ValueError(
            f"paired samples must have one dimension and the same length, got shapes {shapes}"
        )
    warn_of_indexes(**samples)
    moments = Moments(len(columns), nan_policy=nan_policy)
    for start in range(0, len(columns[0]), BLOCK):
        moments.add(np.column_stack([column[start : start + BLOCK] for column in columns]))
    return moments


def mean_ci(
    a: Any,
    *,
    method: str = "t",
    dependent: bool | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    simultaneous: bool = False,
    nan_policy: str = "raise",
) -> Estimate:
    """Give a confidence interval for the mean of the population behind the values.

    Parameters
    ----------
    a : array_like or Moments
        Rows are observations: a matrix or a data frame gives an interval for each column.
    method : {"t", "normal", "chebyshev", "binomial"}, default "t"
        The half-width is s / sqrt(n) times Student's or the normal quantile, or times
        1 / sqrt(1 - confidence_level). `normality` says whether the first two will cover. All
        three warn where a handful of values make up the variance. "binomial" is Clopper and
        Pearson's interval for a probability, from 0s and 1s: it covers however few the events.
    dependent : bool, optional
        True allows for serial dependence between rows, from the means of consecutive batches, and
        goes only with "t" and "binomial". False takes the rows as i.i.d. So does the default,
        since an array's order often means nothing, but it warns where dependence shows. For
        `Moments` the default is that of `Moments.interval`.
    confidence_level : float, default 0.95
    alternative : {"two-sided", "less", "greater"}
        "less" makes the low end -inf, and "greater" the high end +inf.
    simultaneous : bool, default False
        Make all the intervals hold together at that level, by Bonferroni's correction.
    nan_policy : {"raise", "omit"}, default "raise"
        "omit" leaves out each row that holds a NaN.

    Returns
    -------
    Estimate

    Notes
    -----
    With s the sample standard deviation, and t the quantile of Student's distribution with n - 1
    degrees of freedom, the default interval is::

        mean +- t * s / sqrt(n)

    It covers too seldom on small skewed samples, and where the variance is infinite. A sample that
    has met none of its tail's large values looks ordinary, so nothing warns of it.

    References
    ----------
    Student (1908), "The probable error of a mean".

    Clopper and Pearson (1934), "The use of confidence or fiducial limits illustrated in the case of
    the binomial".

    Examples
    --------
    >>> np.round(og.mean_ci([4, 5, 6]).confidence_interval, 2)
    array([2.52, 7.48])
    >>> np.round(og.mean_ci([0] * 100, method="binomial").confidence_interval, 3)
    array([0.   , 0.036])
    """
    level = Level.checked(confidence_level, alternative, simultaneous)
    stream = isinstance(a, Moments)
    summary = summary_of(a, nan_policy, ordered=dependent is not False)
    return mean_estimate(summary, method, dependent, level, stream=stream)


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class NormalityResult(Result):
    """What `normality` gives. For several columns the first three fields are arrays.

    Attributes
    ----------
    skewness, kurtosis : float
        As in `Moments`; NaN for values without spread.
    trustworthy : bool
        Whether a normal interval for the mean is likely to cover at about its level.
    n : int

    Examples
    --------
    >>> og.normality([1, 2, 3])
    NormalityResult(skewness=0, kurtosis=-1.5, trustworthy=False, n=3)
    """

    skewness: Values
    kurtosis: Values
    trustworthy: Values
    n: int


def normality(a: Any, *, nan_policy: str = "raise") -> NormalityResult:
    """Say whether a sample is large enough for a normal interval for its mean to cover.

    That takes n > 28 + 25 skewness**2, which is Cochran's rule as amended by Sugden, Smith and
    Jones (2000), and n > 8 (kurtosis + 3), so that no handful of values makes up the variance. A
    sample cannot show a tail that it has not met: False is reliable, and True is evidence.

    Parameters
    ----------
    a, nan_policy
        As for `mean_ci`.

    Returns
    -------
    NormalityResult

    Examples
    --------
    >>> x = np.random.default_rng(0).lognormal(size=100_000)
    >>> og.normality(x[:50]).trustworthy, og.normality(x).trustworthy
    (False, True)
    """
    summary = summary_of(a, nan_policy)
    sums, shape = summary.sums(), (summary.dim,) if summary.dim else ()
    if np.isnan(skewness := sums.skewness()).any():
        warn("the skewness of values without spread is undefined (NaN)")
    return NormalityResult(
        skewness=unwrap(skewness.reshape(shape)),
        kurtosis=unwrap(sums.kurtosis().reshape(shape)),
        trustworthy=unwrap(is_near_normal(sums).reshape(shape)),
        n=sums.count,
    )
