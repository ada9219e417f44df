"""`select` and `partition`."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._estimates.results import Values
from ogive._exact.reduction import Reduction


def select(
    a: ArrayLike | Iterable[ArrayLike],
    k: ArrayLike,
    axis: int | tuple[int, ...] | None = None,
    *,
    nan_policy: str = "raise",
    keepdims: bool = False,
    workers: int = 1,
) -> Values:
    """Find the k-th smallest value, in the dtype of `a`.

    Parameters
    ----------
    a, axis, nan_policy, keepdims, workers
        As for `quantile`.
    k : int or array_like of int
        Ranks from 0; negative ones count from the top. Omitted NaNs have no rank.

    Returns
    -------
    scalar or ndarray
        With the axes of `k` first, and then those left of `a`.

    Examples
    --------
    >>> og.select([6, 8, 4, 2], [0, 1, -1])
    array([2, 4, 8])
    """
    ranks = checks.ranks(k)
    reduction = Reduction(a, axis, nan_policy, workers)
    picked = _core.order_statistics(reduction.job(picks=True), ranks)
    return reduction.shaped(reduction.restore(picked), ranks.shape, keepdims)


def partition(
    a: ArrayLike | Iterable[ArrayLike],
    k: ArrayLike,
    axis: int | None = -1,
    *,
    nan_policy: str = "raise",
    workers: int = 1,
) -> Values:
    """Copy `a` with the k-th smallest in place: nothing greater before it, nothing less after.

    Parameters
    ----------
    a, workers
        As for `quantile`.
    k : int or array_like of int
        As for `select`.
    axis : int or None, default -1
        The axis to partition along. None flattens the array first.
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        The last two both put NaNs at the end. With "propagate" they rank as the greatest values, as
        in NumPy; with "omit" they have no rank, so that ``k=-1`` is the greatest number.

    Returns
    -------
    ndarray
        Of the dtype of `a`. The order within each side is unspecified, but reproducible.

    Examples
    --------
    >>> og.partition([6, 8, 4, 2, 5], 2)
    array([4, 2, 5, 6, 8])
    """
    if isinstance(axis, tuple | list):
        raise TypeError(f"axis must be one integer or None, got {reprlib.repr(axis)}")
    ranks = checks.ranks(k)
    reduction = Reduction(a, axis, nan_policy, workers)
    rows = reduction.restore(_core.partition(reduction.job(picks=True), ranks))
    if axis is None:
        return rows.reshape(-1)
    length = reduction.shape[axis]
    return np.moveaxis(rows.reshape(*reduction.kept_shape, length), -1, axis)
