"""The mean, and the statistics of central moments."""

from __future__ import annotations

import numpy as np

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray
from ogive.stats._smooth import Form, Smooth, standardised, variance_from


def _variance(means: FloatArray, n: int | RealArray, ddof: int) -> FloatArray:
    freedom = np.where(n > ddof, n - ddof, np.nan)
    return variance_from(means[0], means[1]) * n / freedom


def _std(means: FloatArray, n: int | RealArray, ddof: int) -> FloatArray:
    return np.sqrt(_variance(means, n, ddof))


class Mean(Smooth):
    """The arithmetic mean.

    Examples
    --------
    >>> og.stats.Mean()([1, 2, 6])
    3.0
    """

    def _form(self, *columns: FloatArray) -> Form:
        z, center, scale = standardised(columns[0])
        return Form([z], lambda means, n: scale * means[0], center)


class _Spread(Smooth):
    def __init__(self, ddof: int = 1) -> None:
        self._ddof = checks.integer(ddof, "ddof", 0, 2**31)
        self._arguments = (self._ddof,)


class Variance(_Spread):
    """The variance, dividing by n - `ddof`.

    Examples
    --------
    >>> og.stats.Variance()([1, 2, 6])
    7.0
    """

    def _form(self, *columns: FloatArray) -> Form:
        z, _, scale = standardised(columns[0])
        return Form([z, z * z], lambda means, n: scale * (scale * _variance(means, n, self._ddof)))


class Std(_Spread):
    """The standard deviation, whose square divides by n - `ddof`.

    Examples
    --------
    >>> og.stats.Std(ddof=0)([1, 5])
    2.0
    """

    def _form(self, *columns: FloatArray) -> Form:
        z, _, scale = standardised(columns[0])
        return Form([z, z * z], lambda means, n: scale * _std(means, n, self._ddof))


class CV(Smooth):
    """The coefficient of variation: the standard deviation, with n - 1, over the mean.

    Examples
    --------
    >>> og.stats.CV()([1, 2, 3])
    0.5
    """

    def _form(self, *columns: FloatArray) -> Form:
        z, center, scale = standardised(columns[0])
        return Form([z, z * z], lambda means, n: _std(means, n, 1) / (center / scale + means[0]))


def _spread_or_nan(means: FloatArray) -> FloatArray:
    variance = variance_from(means[0], means[1])
    return np.where(variance > 0, variance, np.nan)


class Skewness(Smooth):
    """m3 / m2^1.5, with central moments that divide by n.

    Examples
    --------
    >>> round(og.stats.Skewness()([0, 0, 3]), 4)
    0.7071
    """

    def _form(self, *columns: FloatArray) -> Form:
        def finish(means: FloatArray, n: object) -> FloatArray:
            a, b, c = means
            variance = _spread_or_nan(means)
            return np.asarray((c - a * (3 * b - 2 * a * a)) / (variance * np.sqrt(variance)))

        z = standardised(columns[0])[0]
        return Form([z, square := z * z, square * z], finish)


class Kurtosis(Smooth):
    """m4 / m2^2 - 3, with central moments that divide by n.

    Examples
    --------
    >>> og.stats.Kurtosis()([0, 0, 2, 2])
    -2.0
    """

    def _form(self, *columns: FloatArray) -> Form:
        def finish(means: FloatArray, n: object) -> FloatArray:
            a, b, c, d = means
            return np.asarray(
                (d - a * (4 * c - a * (6 * b - 3 * a * a))) / _spread_or_nan(means) ** 2 - 3
            )

        z = standardised(columns[0])[0]
        return Form([z, square := z * z, square * z, square * square], finish)
