"""Risk measures of insurance and finance."""

from __future__ import annotations

import reprlib

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array
from ogive.stats._ranked import Order, Ranked
from ogive.stats._smooth import Form, Smooth


class _TailMean(Ranked):
    _needs_tail = True

    def __init__(self, p: ArrayLike) -> None:
        self._p = checks.probabilities(p).copy()
        self._arguments = (self._p.tolist(),)


class TVaR(_TailMean):
    """The mean of the values strictly above the type 7 quantile at `p`; undefined if there is none.

    Examples
    --------
    >>> og.stats.TVaR(0.5)([1, 2, 2, 2, 10])
    10.0
    """

    def _ranks(self, n: int) -> RealArray:
        return _core.quantile_positions(n, self._p, checks.LINEAR)[0]

    def _finish(self, order: Order, n: int) -> FloatArray:
        return order.sum_above / order.n_above


class ExpectedShortfall(_TailMean):
    """The mean of the type 1 quantile function over (`p`, 1). It differs from `TVaR` under ties.

    Examples
    --------
    >>> og.stats.ExpectedShortfall(0.5)([1, 2, 2, 2, 10])
    5.2
    """

    def _ranks(self, n: int) -> RealArray:
        return _core.quantile_positions(n, self._p, checks.INVERTED_CDF)[0]

    def _finish(self, order: Order, n: int) -> FloatArray:
        tail = n - np.asarray(_core.snap_rank(n * self._p, n))[..., None]
        tied = np.where(tail > order.n_above, (tail - order.n_above) * order.value, 0)
        return np.where(order.n_above > 0, (order.sum_above + tied) / tail, order.value)


class LossEliminationRatio(Smooth):
    """sum(min(x, d)) / sum(x): the share of losses that a deductible `d` removes.

    Examples
    --------
    >>> og.stats.LossEliminationRatio([1, 5])([1, 3, 6])
    array([0.3, 0.9])
    """

    def __init__(self, d: ArrayLike) -> None:
        self._d = as_float_array(d, "d").copy()
        if not (self._d >= 0).all():
            raise ValueError(f"d must be 0 or more, got {reprlib.repr(d)}")
        self._arguments = (self._d.tolist(),)

    def _form(self, *columns: FloatArray) -> Form:
        x = columns[0]
        exponent = np.frexp(abs(x).max())[1]  # so that no sum overflows
        features = [np.ldexp(np.minimum(x, d), -exponent) for d in (np.inf, *self._d.flat)]
        return Form(
            features,
            lambda means, n: (means[1:] / means[0]).reshape(*self._d.shape, means.shape[1]),
        )
