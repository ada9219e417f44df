"""Sample quantiles."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray
from ogive.stats._ranked import Order, Ranked


class Quantile(Ranked):
    """Sample quantiles, with `p` and `method` as for `ogive.quantile`.

    Examples
    --------
    >>> og.stats.Quantile(0.5, method="inverted_cdf")([6, 8, 4, 2])
    4.0
    """

    def __init__(self, p: ArrayLike, method: str | int | None = None) -> None:
        self._p = checks.probabilities(p).copy()
        self._method = checks.quantile_method(method, weighted=False)
        self._arguments = (self._p.tolist(),) + (() if method is None else (method,))

    def _ranks(self, n: int) -> RealArray:
        index, share = _core.quantile_positions(n, self._p, self._method)
        return np.array([index, index + (share > 0)])

    def _finish(self, order: Order, n: int) -> FloatArray:
        share = _core.quantile_positions(n, self._p, self._method)[1]
        return _core.interpolate(order.value[0], order.value[1], share[..., None])


class Median(Quantile):
    """The median.

    Examples
    --------
    >>> og.stats.Median()([6, 8, 4, 2])
    5.0
    """

    def __init__(self) -> None:
        super().__init__(0.5)
        self._arguments = ()


class IQR(Quantile):
    """The interquartile range, of type 7 quantiles.

    Examples
    --------
    >>> og.stats.IQR()([1, 2, 3, 4, 5])
    2.0
    """

    def __init__(self) -> None:
        super().__init__([0.25, 0.75])
        self._arguments = ()

    def _finish(self, order: Order, n: int) -> FloatArray:
        low, high = super()._finish(order, n)
        return np.where(low == high, 0, high - low)
