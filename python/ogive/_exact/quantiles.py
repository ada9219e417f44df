"""`quantile`, `median` and `iqr`."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._estimates.results import Values
from ogive._exact.reduction import Reduction


def quantile(
    a: ArrayLike | Iterable[ArrayLike],
    p: ArrayLike,
    axis: int | tuple[int, ...] | None = None,
    *,
    method: str | int | None = None,
    weights: ArrayLike | None = None,
    nan_policy: str = "raise",
    keepdims: bool = False,
    workers: int = 1,
) -> Values:
    """Compute exact sample quantiles, as `numpy.quantile` does but sooner.

    Parameters
    ----------
    a : array_like or iterable
        Real numbers. They are never changed, and a large array is not copied for a few quantiles.
    p : float or array_like
        Probabilities from 0 to 1.
    axis : int or tuple of int, optional
        The axes to reduce. The default is all of them.
    method : str or int, optional
        One of NumPy's 13 names, or R's type from 1 to 9. The default is "linear" (type 7). With
        weights, the default and the only choice is "inverted_cdf" (type 1).
    weights : array_like, optional
        Finite and not negative, in the shape of `a` or of its reduced axes.
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        What a NaN, masked or null entry does. Infinite values are ordinary ones.
    keepdims : bool, default False
        Keep the reduced axes, with length 1.
    workers : int, default 1
        The number of threads, or -1 for all cores. It does not change the result.

    Returns
    -------
    scalar or ndarray
        With the axes of `p` first, and then those left of `a`. The methods that pick one value
        ("inverted_cdf", "closest_observation", "lower", "higher", "nearest") keep the dtype of `a`.
        The others give float64.

    Notes
    -----
    With the n values sorted and numbered from 0, the default method gives::

        h = (n - 1) * p
        x[floor(h)] + (h - floor(h)) * (x[ceil(h)] - x[floor(h)])

    This describes the sample. With few values beyond it, it is a poor estimate of the population's
    quantile, and `quantile_ci` says how poor.

    References
    ----------
    Hyndman and Fan (1996), "Sample quantiles in statistical packages".

    Examples
    --------
    >>> og.quantile([6, 8, 4, 2], [0.25, 0.5])
    array([3.5, 5. ])
    >>> og.quantile([[1, 5, 9], [2, 4, 6]], 0.5, axis=1, weights=[3, 1, 1])
    array([1, 2])
    """
    p = checks.probabilities(p)
    number = checks.quantile_method(method, weighted=weights is not None)
    picks = number in checks.PICKING_METHODS
    reduction = Reduction(a, axis, nan_policy, workers)
    if weights is None:
        result = _core.quantiles(reduction.job(picks=picks), p, number, picks)
    else:
        result = _core.weighted_quantiles(*reduction.weighted_job(weights), p)
    return reduction.shaped(reduction.restore(result) if picks else result, p.shape, keepdims)


def median(
    a: ArrayLike | Iterable[ArrayLike],
    axis: int | tuple[int, ...] | None = None,
    *,
    method: str | int | None = None,
    weights: ArrayLike | None = None,
    nan_policy: str = "raise",
    keepdims: bool = False,
    workers: int = 1,
) -> Values:
    """Compute the exact median. This is `quantile` at 0.5, and takes its arguments.

    Examples
    --------
    >>> og.median([[6, 8], [4, 2]], axis=0)
    array([5., 5.])
    """
    return quantile(
        a,
        0.5,
        axis,
        method=method,
        weights=weights,
        nan_policy=nan_policy,
        keepdims=keepdims,
        workers=workers,
    )


def iqr(
    a: ArrayLike | Iterable[ArrayLike],
    axis: int | tuple[int, ...] | None = None,
    *,
    method: str | int | None = None,
    weights: ArrayLike | None = None,
    nan_policy: str = "raise",
    keepdims: bool = False,
    workers: int = 1,
) -> Values:
    """Compute the exact interquartile range, as float64. It takes the arguments of `quantile`.

    Equal quartiles give 0, even infinite ones.

    Examples
    --------
    >>> float(og.iqr([1, 2, 3, 4, 5]))
    2.0
    """
    quartiles = quantile(
        a,
        [0.25, 0.75],
        axis,
        method=method,
        weights=weights,
        nan_policy=nan_policy,
        keepdims=keepdims,
        workers=workers,
    )
    # Integers are subtracted exactly: their unsigned difference wraps round to the true one.
    exact = np.uint64 if quartiles.dtype.kind in "iub" else np.promote_types(quartiles.dtype, float)
    low, high = quartiles.astype(exact)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(low == high, 0, high - low).astype(np.float64)[()]
