"""NumPy's arithmetic on the order statistics that the core selects.

The core's own rank rule forgives rounding and its interpolation treats infinities as values. NumPy
does neither, so to give NumPy's numbers both steps are done here, on the few values selected.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._exact.selection import select

Array = NDArray[Any]
Pick = Callable[[Any], Array]  # gives the values at some ranks, on the first axis
Rule = Callable[[Pick, int], Array]  # gives the result for slices of so many values

# Hyndman and Fan's continuous types put x(k) at p = (k - a) / (n + 1 - a - b).
_CONTINUOUS = {
    "interpolated_inverted_cdf": (0, 1),
    "hazen": (0.5, 0.5),
    "weibull": (0, 0),
    "median_unbiased": (1 / 3, 1 / 3),
    "normal_unbiased": (3 / 8, 3 / 8),
}
_POSITIONS: dict[str, Callable[[int, FloatArray], Array]] = {
    "linear": lambda n, p: (n - 1) * p,
    "lower": lambda n, p: np.floor((n - 1) * p),
    "higher": lambda n, p: np.ceil((n - 1) * p),
    "nearest": lambda n, p: np.rint((n - 1) * p),
    "midpoint": lambda n, p: (np.floor((n - 1) * p) + np.ceil((n - 1) * p)) / 2,
    "inverted_cdf": lambda n, p: np.ceil(n * p - 1),
    "averaged_inverted_cdf": lambda n, p: n * p - 1,
    "closest_observation": lambda n, p: np.rint(n * p) - 1,
}
_numpy_quantile = np.quantile  # a program may put ours in its place
# Older releases of NumPy break this method's ties towards the odd rank.
_TIES_GO_TO_EVEN = _numpy_quantile([1, 2], 0.75, method="closest_observation") == 2


class LeftToNumPyError(ValueError):
    """The core cannot give what NumPy would."""


def require(condition: object) -> None:
    if not condition:
        raise LeftToNumPyError


def plain(value: object) -> Array:
    """Convert as NumPy does, unless the type has ways of its own, as masked and Dask arrays do."""
    require(type(value) in (np.ndarray, np.memmap) or not hasattr(value, "__array_function__"))
    array = np.asanyarray(value)
    require(type(array) in (np.ndarray, np.memmap))
    require(array.dtype.kind in "fiu" and array.itemsize <= 8 and array.dtype.isnative)
    require(array.size)
    return np.asarray(array)


def median_rule(pick: Pick, n: int) -> Array:
    return np.asarray(pick(np.arange((n - 1) // 2, n // 2 + 1)).mean(axis=0))


@functools.lru_cache(maxsize=256)
def _result_dtype(dtype: np.dtype[Any], weak: bool, ndim: int, method: Any) -> np.dtype[Any]:
    """Ask NumPy, whose answer depends on its release. `weak` says that q is a Python number."""
    q: Any = 0.5 if weak else np.full((1,) * ndim, 0.5)
    return np.asarray(_numpy_quantile(np.zeros((2, 1), dtype), q, axis=0, method=method)).dtype


def _position(n: int, p: FloatArray, method: str) -> Array:
    """Give the place in the sorted values, from 0, with NumPy's roundings."""
    if method in _CONTINUOUS:
        a, b = _CONTINUOUS[method]
        return np.asarray(n * p + (a + p * (1 - a - b)) - 1)
    return _POSITIONS[method](n, p)


def _interpolate(low: Array, high: Array, share: FloatArray, dtype: np.dtype[Any]) -> Array:
    """Step from the nearer end."""
    width = high - low
    if width.dtype.kind == "i":  # a difference that wrapped round is right as an unsigned one
        width = width.view(f"u{width.itemsize}")
    share = share.reshape((-1,) + (1,) * (low.ndim - 1))
    up, down = width * share.astype(dtype), width * (1 - share).astype(dtype)
    return np.asarray(np.where(share < 0.5, low + up, high - down))


def quantile_rule(dtype: np.dtype[Any], q: object, whole: int, method: str) -> Rule:
    """`whole` is the `q` of the greatest value: 1 or 100."""
    given = plain(q)
    p = given / whole
    require(given.dtype == np.float64 or given.dtype.kind != "f")
    require(p.ndim <= 1 and p.min() >= 0 and p.max() <= 1)
    require(method in checks.QUANTILE_METHODS)
    require(method != "closest_observation" or _TIES_GO_TO_EVEN)
    picks = checks.QUANTILE_METHODS.index(method) + 1 in checks.PICKING_METHODS
    if whole == 1 and given.dtype.kind != "f":  # an integer q keeps NumPy's ranks integers
        require(picks or method == "linear")
        picks = True
    result_dtype = _result_dtype(dtype, type(q) in (int, float), p.ndim, method)

    def rule(pick: Pick, n: int) -> Array:
        position = _position(n, p.reshape(-1), method)
        below = np.floor(position)
        ranks = below if picks else np.concatenate([below, below + 1])
        values = pick(np.minimum(np.maximum(ranks, 0), n - 1).astype(np.int64))
        if not picks:
            share = position - below
            if method == "averaged_inverted_cdf":
                share = np.where(share == 0, 0.5, 1)
            values = _interpolate(values[: p.size], values[p.size :], share, result_dtype)
        return values.reshape(p.shape + values.shape[1:])

    return rule


def reduce(a: Array, axes: tuple[int, ...], rule: Rule, omit_nan: bool) -> tuple[Array, int]:
    """Apply a rule to each slice. Also give the number of slices that omitting NaN left empty."""
    n = math.prod(a.shape[i] for i in axes)

    def apply(slices: Array, along: tuple[int, ...], count: int) -> Array:
        policy = "omit" if count < n else "propagate"
        return rule(
            lambda ranks: np.asarray(select(slices, ranks, along, nan_policy=policy)), count
        )

    if not (omit_nan and a.dtype.kind == "f" and (missing := np.isnan(a)).any()):
        return apply(a, axes, n), 0
    counts = np.asarray(n - np.count_nonzero(missing, axis=None if n == a.size else axes))
    counts = counts.reshape([length for i, length in enumerate(a.shape) if i not in axes])
    distinct = np.unique(counts).tolist()
    if len(distinct) == 1 and distinct[0]:
        return apply(a, axes, distinct[0]), 0

    # Slices with as many numbers need the same ranks, so they go to the core together.
    like = rule(lambda ranks: np.zeros(len(ranks), a.dtype), 1)
    result = np.full(like.shape + counts.shape, np.nan, like.dtype)
    along = tuple(range(-len(axes), 0))
    slices = np.moveaxis(a, axes, along)
    for count in filter(None, distinct):
        these = counts == count
        result[..., these] = apply(slices[these], along, count)
    return result, int(np.count_nonzero(counts == 0))
