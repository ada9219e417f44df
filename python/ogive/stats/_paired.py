"""Functions of the means of paired samples."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, as_float_array
from ogive.stats._smooth import Form, Smooth, standardised, variance_from


def _of_means(columns: Sequence[FloatArray], function: Callable[[FloatArray], FloatArray]) -> Form:
    features, centers, scales = zip(*map(standardised, columns), strict=True)
    center, scale = np.array(centers)[:, None], np.array(scales)[:, None]
    return Form(features, lambda means, n: function(center + scale * means))


class Ratio(Smooth):
    """mean(x) / mean(y), over paired samples.

    Examples
    --------
    >>> og.stats.Ratio()([2, 4, 9], [1, 1, 4])
    2.5
    """

    _n_columns = 2

    def _form(self, *columns: FloatArray) -> Form:
        return _of_means(columns, lambda means: means[0] / means[1])


class Correlation(Smooth):
    """Pearson's correlation of two paired samples. It is undefined if either is constant.

    Examples
    --------
    >>> round(og.stats.Correlation()([1, 2, 3, 4], [2, 1, 4, 3]), 9)
    0.6
    """

    _n_columns = 2

    def _form(self, *columns: FloatArray) -> Form:
        def finish(means: FloatArray, n: object) -> FloatArray:
            x, y, xx, yy, xy = means
            spread = np.sqrt(variance_from(x, xx) * variance_from(y, yy))
            return np.where(spread > 0, (xy - x * y) / spread, np.nan).clip(-1, 1)

        u, v = (standardised(column)[0] for column in columns)
        return Form([u, v, u * u, v * v, u * v], finish)


class OfMeans(Smooth):
    """g(mean_1, ..., mean_d), over d paired samples.

    Parameters
    ----------
    g : callable
        Gives a number or an array. It is first tried on arrays of many means at once, and called
        on each set of means if that fails or disagrees.

    Examples
    --------
    >>> og.stats.OfMeans(lambda a, b: a * b)([1, 3], [4, 6])
    10.0
    """

    _n_columns = None

    def __init__(self, g: Callable[..., Any]) -> None:
        self._g = checks.function(g, "g")
        self._arguments = (g,)

    def _apply(self, means: FloatArray) -> FloatArray:
        def g(arguments: FloatArray) -> FloatArray:
            return as_float_array(self._g(*arguments), "g's result")

        count = means.shape[1]
        if count > 8:
            probes = [0, count // 2, -1]
            expected = np.stack([g(means[:, i]) for i in probes], axis=-1)
            with contextlib.suppress(Exception):  # a real error comes again below
                values = g(means.copy())
                if values.shape == (*expected.shape[:-1], count) and np.allclose(
                    values[..., probes], expected, rtol=1e-12, atol=0, equal_nan=True
                ):
                    return values
        return np.stack([g(column) for column in means.T], axis=-1)

    def _form(self, *columns: FloatArray) -> Form:
        return _of_means(columns, self._apply)
