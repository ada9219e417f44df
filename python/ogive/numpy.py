"""NumPy's quantile functions on ogive's core: ``from ogive.numpy import nanquantile``.

The signatures, values, dtypes, NaN rules, warnings and errors are NumPy's. A call that the core
cannot serve, such as one with weights, dates or a masked array, goes to NumPy as it was made.
"""

from __future__ import annotations

import functools
import warnings
from collections.abc import Callable
from typing import Any, ParamSpec

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks
from ogive._exact import like_numpy as _like
from ogive._exact import selection as _selection

__all__ = [
    "median",
    "nanmedian",
    "nanpercentile",
    "nanquantile",
    "partition",
    "percentile",
    "quantile",
]

_P = ParamSpec("_P")
_LEAST_TO_PARTITION = 8192  # on fewer values NumPy has finished before our checks have


def _or_numpy(native: Callable[_P, Any]) -> Callable[_P, Any]:
    """Hand a call that is refused to NumPy's function, which serves it or raises its own error."""
    numpy_s = getattr(np, native.__name__)

    @functools.wraps(native)
    def either(*args: _P.args, **kwargs: _P.kwargs) -> Any:
        try:
            return native(*args, **kwargs)
        except (TypeError, ValueError):
            pass  # so that NumPy's error is not chained to this one
        return numpy_s(*args, **kwargs)

    return either


def _reduced(
    a: _like.Array, rule: _like.Rule, axis: object, out: Any, keepdims: object, *, omit_nan: bool
) -> Any:
    axes = checks.axes(axis, a.ndim)
    _like.require(axes and (out is None or type(out) is np.ndarray))
    keep = checks.flag(keepdims, "keepdims")
    result, empty = _like.reduce(a, axes, rule, omit_nan)
    if keep:
        result = np.expand_dims(result, tuple(i - a.ndim for i in axes))
    if out is not None:
        _like.require(out.shape == result.shape and out.dtype == result.dtype)
        out[...] = result
    for _ in range(empty):
        warnings.warn("All-NaN slice encountered", RuntimeWarning, stacklevel=4)
    return result[()] if out is None else out


@_or_numpy
def quantile(
    a: ArrayLike,
    q: ArrayLike,
    axis: Any = None,
    out: Any = None,
    overwrite_input: bool = False,
    method: str = "linear",
    keepdims: bool = False,
    *,
    weights: ArrayLike | None = None,
) -> Any:
    """Compute quantiles as `numpy.quantile` does. A slice that holds a NaN gives NaN.

    Examples
    --------
    >>> from ogive.numpy import quantile
    >>> quantile([[1, 2, 6], [1, np.nan, 6]], 0.75, axis=1)
    array([ 4., nan])
    """
    _like.require(weights is None)
    a = _like.plain(a)
    rule = _like.quantile_rule(a.dtype, q, 1, method)
    return _reduced(a, rule, axis, out, keepdims, omit_nan=False)


@_or_numpy
def percentile(
    a: ArrayLike,
    q: ArrayLike,
    axis: Any = None,
    out: Any = None,
    overwrite_input: bool = False,
    method: str = "linear",
    keepdims: bool = False,
    *,
    weights: ArrayLike | None = None,
) -> Any:
    """Compute percentiles as `numpy.percentile` does. A slice that holds a NaN gives NaN.

    Examples
    --------
    >>> from ogive.numpy import percentile
    >>> percentile([[1, 2, 6], [1, np.nan, 6]], 75, axis=1)
    array([ 4., nan])
    """
    _like.require(weights is None)
    a = _like.plain(a)
    rule = _like.quantile_rule(a.dtype, q, 100, method)
    return _reduced(a, rule, axis, out, keepdims, omit_nan=False)


@_or_numpy
def median(
    a: ArrayLike,
    axis: Any = None,
    out: Any = None,
    overwrite_input: bool = False,
    keepdims: bool = False,
) -> Any:
    """Compute the median as `numpy.median` does. A slice that holds a NaN gives NaN.

    Examples
    --------
    >>> from ogive.numpy import median
    >>> median([[1, 2, 6], [1, np.nan, 6]], axis=1)
    array([ 2., nan])
    """
    return _reduced(_like.plain(a), _like.median_rule, axis, out, keepdims, omit_nan=False)


@_or_numpy
def nanquantile(
    a: ArrayLike,
    q: ArrayLike,
    axis: Any = None,
    out: Any = None,
    overwrite_input: bool = False,
    method: str = "linear",
    keepdims: bool = False,
    *,
    weights: ArrayLike | None = None,
) -> Any:
    """Compute quantiles of the values that are not NaN, as `numpy.nanquantile` does.

    A slice of only NaN gives NaN, with a `RuntimeWarning`.

    Examples
    --------
    >>> from ogive.numpy import nanquantile
    >>> nanquantile([[1, 2, 6], [1, np.nan, 6]], 0.75, axis=1)
    array([4.  , 4.75])
    """
    _like.require(weights is None)
    a = _like.plain(a)
    rule = _like.quantile_rule(a.dtype, q, 1, method)
    return _reduced(a, rule, axis, out, keepdims, omit_nan=True)


@_or_numpy
def nanpercentile(
    a: ArrayLike,
    q: ArrayLike,
    axis: Any = None,
    out: Any = None,
    overwrite_input: bool = False,
    method: str = "linear",
    keepdims: bool = False,
    *,
    weights: ArrayLike | None = None,
) -> Any:
    """Compute percentiles of the values that are not NaN, as `numpy.nanpercentile` does.

    A slice of only NaN gives NaN, with a `RuntimeWarning`.

    Examples
    --------
    >>> from ogive.numpy import nanpercentile
    >>> nanpercentile([[1, 2, 6], [1, np.nan, 6]], 75, axis=1)
    array([4.  , 4.75])
    """
    _like.require(weights is None)
    a = _like.plain(a)
    rule = _like.quantile_rule(a.dtype, q, 100, method)
    return _reduced(a, rule, axis, out, keepdims, omit_nan=True)


@_or_numpy
def nanmedian(
    a: ArrayLike,
    axis: Any = None,
    out: Any = None,
    overwrite_input: bool = False,
    keepdims: bool = False,
) -> Any:
    """Compute the median of the values that are not NaN, as `numpy.nanmedian` does.

    A slice of only NaN gives NaN, with a `RuntimeWarning`.

    Examples
    --------
    >>> from ogive.numpy import nanmedian
    >>> nanmedian([[1, 2, 6], [1, np.nan, 6]], axis=1)
    array([2. , 3.5])
    """
    return _reduced(_like.plain(a), _like.median_rule, axis, out, keepdims, omit_nan=True)


@_or_numpy
def partition(
    a: ArrayLike,
    kth: ArrayLike,
    axis: int | None = -1,
    kind: str = "introselect",
    order: Any = None,
) -> Any:
    """Copy `a` with the `kth` smallest in place, as `numpy.partition` does. NaN is the greatest.

    The order within each side is unspecified, and need not be NumPy's.

    Examples
    --------
    >>> from ogive.numpy import partition
    >>> partition([np.nan, 8, 4], 1)
    array([ 4.,  8., nan])
    """
    _like.require(kind == "introselect" and order is None and not isinstance(a, np.memmap))
    a, kth = _like.plain(a), _like.plain(kth)
    _like.require(a.size >= _LEAST_TO_PARTITION and kth.ndim <= 1)
    # NumPy's copy has the layout of `a`, and the core writes whole rows.
    _like.require(axis is None or (axis in (-1, a.ndim - 1) and a.flags.c_contiguous))
    return _selection.partition(a, kth, axis, nan_policy="propagate")
