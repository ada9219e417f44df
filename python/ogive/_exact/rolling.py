"""`rolling_quantile`."""

from __future__ import annotations

import math
import numbers
import reprlib
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array, as_real_array, refuse_set
from ogive._arguments.pairing import warn_of_indexes
from ogive._arguments.times import as_times, span_in_nanoseconds

# The times, how far a window reaches behind and ahead (inclusive), and whether it is centered.
_Window: TypeAlias = tuple[RealArray | None, float, float, bool]


def _by_count(window: int, n: int, center: bool) -> _Window:
    ahead = (window - 1) // 2 if center else 0
    return None, min(window - 1 - ahead, n), min(ahead, n), center


def _ordered_times(times: object, n: int, dated: bool) -> RealArray:
    refuse_set(times, "times")
    t = as_times(times, dated, "window")
    if t.shape != (n,):
        raise ValueError(
            f"times must have one entry for each value along the axis, shape {(n,)}; got {t.shape}"
        )
    if (falls := t[1:] < t[:-1]).any():
        i = int(falls.argmax())
        raise ValueError(
            f"times must be in order, but times[{i + 1}] is earlier than times[{i}]; "
            "sort the values by time first"
        )
    if n and np.isinf(t[[0, -1]]).any():
        raise ValueError("times must be finite, but holds an infinity")
    return t


def _by_time(window: Any, times: object, n: int, center: bool) -> _Window:
    span = span_in_nanoseconds(window, "window")
    t = _ordered_times(times, n, dated=span is not None)
    length = checks.positive(window, "window") if span is None else span
    if t.dtype.kind == "f":
        reach = length / 2 if center else length
        return as_float_array(t, "times"), math.nextafter(reach, 0), reach, center
    # Differences of whole times are exact in unsigned arithmetic.
    whole = span is None and isinstance(window, numbers.Integral)
    exact = Fraction(int(window) if whole else length) / (2 if center else 1)
    behind, ahead = (min(each, 2**64 - 1) for each in (math.ceil(exact) - 1, math.floor(exact)))
    return np.require(t, np.int64, ["C", "A"]).view(np.uint64), behind, ahead, center


def rolling_quantile(
    a: ArrayLike | Iterable[ArrayLike],
    p: ArrayLike,
    window: Any,
    *,
    axis: int = -1,
    times: Any = None,
    min_periods: int | None = None,
    center: bool = False,
    method: str | int | None = None,
    nan_policy: str = "raise",
    workers: int = 1,
) -> FloatArray:
    """Compute the exact quantiles of a window that moves along an axis.

    Each result is what `quantile` gives for that window. The windows are pandas'. One sort ranks
    the values under many windows, so a value costs O(log window) in any order.

    Parameters
    ----------
    a : array_like or iterable
        Real numbers.
    p : float or array_like
        Probabilities from 0 to 1.
    window : int, float or timedelta
        The number of values in a window, which ends at its own value. With `times` it is a
        duration, and the window at time t holds the values so far whose time is after t - window.
    axis : int, default -1
        The axis to move along. Pass 0 for the columns of a data frame.
    times : array_like, optional
        A time for each position along the axis, never decreasing: numbers, or datetimes if
        `window` is a timedelta. Fractions are rounded, so that 0.2 lies within a window of 0.1
        before 0.3. Whole numbers and datetimes are exact.
    min_periods : int, optional
        A window with fewer values, not counting NaN, gives NaN. The default is `window`, or 1
        with `times`.
    center : bool, default False
        Put each value in the middle of its window. An even count has one more value before it
        than after, and a duration covers (t - window / 2, t + window / 2].
    method : str or int, optional
        As in `quantile`. The default is "linear".
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        What a NaN, masked or null entry does. "omit" is pandas' rule, and "propagate" gives NaN
        for each window that holds one. Infinite values are ordinary ones, though pandas drops them.
    workers : int, default 1
        The number of threads, or -1 for all cores. It does not change the result.

    Returns
    -------
    ndarray of float64
        With the axes of `p` first, and then those of `a`.

    Examples
    --------
    A rolling median ignores a spike, and follows a step:

    >>> og.rolling_quantile([1, 1, 90, 1, 1, 5, 5, 5], 0.5, 3)
    array([nan, nan,  1.,  1.,  1.,  1.,  5.,  5.])

    The greatest value of the last 10 seconds:

    >>> og.rolling_quantile([7, 3, 4, 2], 1, 10, times=[0, 4, 10, 60])
    array([7., 7., 4., 2.])
    """
    p = checks.probabilities(p)
    number = checks.quantile_method(method, weighted=False)
    policy = checks.nan_policy(nan_policy)
    center, workers = checks.flag(center, "center"), checks.workers(workers)
    refuse_set(a, "a")
    array = as_real_array(a, "a")
    if array.ndim == 0:
        raise ValueError(f"a must have an axis to move along, got {reprlib.repr(a)}")
    axis = checks.integer(axis, "axis", -array.ndim, array.ndim - 1) % array.ndim
    n = array.shape[axis]
    if n == 0:
        raise ValueError(f"no data: a has shape {array.shape}")
    limits.kept(f"p of shape {p.shape} with a of shape {array.shape}", p.size, array.size)

    if isinstance(window, str):
        raise TypeError(
            f"window must be a number or a timedelta, got {reprlib.repr(window)}; for a duration, "
            "pass times, and a window such as numpy.timedelta64(5, 'm') or pandas.Timedelta('5min')"
        )
    if times is not None:
        most, windows = None, _by_time(window, times, n, center)
        if axis == 0:
            warn_of_indexes(a=a, times=times)
    elif span_in_nanoseconds(window, "window") is not None:
        raise TypeError(f"window is a duration, {window!r}, so pass times as well")
    else:
        most = checks.integer(window, "window", 1)
        windows = _by_count(most, n, center)
    if min_periods is None:
        min_periods = most or 1
    least = min(checks.integer(min_periods, "min_periods", 0, most), n + 1)

    rows = np.moveaxis(as_float_array(array, "a") if array.itemsize > 8 else array, axis, -1)
    result = _core.rolling_quantiles(rows, p, windows, least, number, policy, workers)
    return np.moveaxis(result.reshape(p.shape + rows.shape), -1, p.ndim + axis)
