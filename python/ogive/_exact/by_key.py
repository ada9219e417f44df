"""`quantile_by`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import RealArray, as_real_array
from ogive._arguments.keys import (
    distinct,
    key_column,
    missing_label,
    named_keys,
    readable,
    require_shape,
)
from ogive._arguments.pairing import warn_of_indexes
from ogive._exact.reduction import Reduction
from ogive._runtime.warning import warn

_LACKS_VALUES, _LACKS_WEIGHT = 1, 2  # the core's Lack


def _numbered(
    keys: Any, shape: tuple[int, ...], size: int
) -> tuple[RealArray, RealArray | list[Hashable | None]]:
    keys = readable(keys)
    require_shape(keys, shape)
    codes, labels = distinct(keys)
    if len(codes) != size:
        raise ValueError(f"keys must have one label for each of {size} values, got {len(codes)}")
    return codes, labels


def _named(keys: RealArray) -> str:
    return named_keys(keys.item(0), len(keys))


def quantile_by(
    values: ArrayLike | Iterable[ArrayLike],
    keys: Any,
    p: ArrayLike,
    *,
    method: str | int | None = None,
    weights: ArrayLike | None = None,
    nan_policy: str = "raise",
    workers: int = 1,
) -> tuple[RealArray, RealArray]:
    """Compute the exact quantiles of each key's values, with the bits that `quantile` gives.

    A counting sort gathers a copy of the values by key, and the quantiles are selected from each
    key's part. For data that do not fit in memory, use `AgentGroup`.

    Parameters
    ----------
    values : array_like or iterable
        Real numbers. They are never changed.
    keys : array_like or data frame
        A label for each value: text, bytes, a number, a date or time, or a tuple of those. A
        frame's rows become tuples.
    p : float or array_like
        Probabilities from 0 to 1.
    method : str or int, optional
        As in `quantile`.
    weights : array_like, optional
        One for each value, finite and not negative. A key whose weights are all 0 is an error.
    nan_policy : {"raise", "omit", "propagate"}, default "raise"
        What a NaN, masked or null value does. Under "omit", a key with no other values gets NaN,
        with a warning. A missing label is an error except under "omit", which drops its value.
    workers : int, default 1
        The number of threads that share the keys, or -1 for all cores. It does not change the
        result.

    Returns
    -------
    keys : ndarray
        In order of first appearance: int64, float64 or bool if all are such, and otherwise objects.
    quantiles : ndarray
        Shaped ``(len(keys), *p.shape)``, with the dtype that `quantile` gives.

    Examples
    --------
    >>> keys, quantiles = og.quantile_by([9, 1, 7, 2, 6], ["b", "a", "b", "a", "a"], [0.5, 1])
    >>> keys
    array(['b', 'a'], dtype=object)
    >>> quantiles
    array([[8., 9.],
           [2., 6.]])
    """
    p = checks.probabilities(p)
    number = checks.quantile_method(method, weighted=weights is not None)
    picks = number in checks.PICKING_METHODS
    array = as_real_array(values, "values")
    reduction = Reduction(array.reshape(-1), None, nan_policy, workers)
    codes, labels = _numbered(keys, array.shape, array.size)
    warn_of_indexes(values=values, keys=keys, weights=weights)
    if array.size == 0:
        raise ValueError("no data: values is empty")

    lacks = np.zeros(len(labels), np.uint8)
    missing = len(labels)
    if isinstance(labels, list) and None in labels:
        missing = labels.index(None)
        if nan_policy.lower() != "omit" and missing in codes:
            raise missing_label()
        del labels[missing]
    if len(labels) == 0:
        raise ValueError("no data: every label in keys is missing")

    keyed = codes, lacks, missing
    if weights is None:
        result = _core.quantiles_by(reduction.job(picks=picks), keyed, p, number, picks)
    elif (w := as_real_array(weights, "weights")).shape == array.shape:
        result = _core.weighted_quantiles_by(*reduction.weighted_job(w.reshape(-1)), keyed, p)
    else:
        raise ValueError(f"weights must have the shape of values, {array.shape}, got {w.shape}")
    result = result.reshape(len(lacks), *p.shape)
    if missing < len(lacks):
        result, lacks = np.delete(result, missing, axis=0), np.delete(lacks, missing)

    found = key_column(labels)
    if len(weightless := found[lacks == _LACKS_WEIGHT]):
        raise ValueError(f"no data: weights are 0 for every value of {_named(weightless)}")
    if len(empty := found[lacks == _LACKS_VALUES]):
        warn(f"no data: the quantiles are NaN for {_named(empty)}")
    return found, reduction.restore(result) if picks else result
