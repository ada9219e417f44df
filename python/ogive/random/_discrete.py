"""`Discrete`: a distribution on finitely many values."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array, as_real_array
from ogive._arguments.pairing import warn_of_indexes
from ogive._distributions.sampler import Drawable
from ogive._distributions.univariate import slack
from ogive._estimates.results import Values, unwrap
from ogive.random._labels import numbers_or_labels


def checked_shares(given: object, name: str, n: int) -> FloatArray:
    """Check `n` probabilities that sum to 1, up to their rounding."""
    array = as_real_array(given, name)
    if array.shape != (n,) or n == 0:
        raise ValueError(f"{name} must be {n or 'one or more'} numbers, got shape {array.shape}")
    shares = as_float_array(array, name)
    if not (shares >= 0).all():
        raise ValueError(f"{name} must not be negative or NaN, got {float(shares.min())!r}")
    if not abs((total := float(shares.sum())) - 1) <= (1e-6 if array.itemsize < 8 else 1e-9):
        raise ValueError(f"{name} must sum to 1, got {total:.12g}; divide them by their sum")
    return shares / total if abs(total - 1) > 1e-9 else shares.copy()


class Discrete(Drawable):
    """A distribution on given values, with SciPy's methods. A draw takes O(1) time.

    Parameters
    ----------
    values : array_like
        Numbers, in any order; draws keep their dtype. Or labels, such as text, dates, tuples or
        other objects, which `cdf`, `sf` and `ppf` take in the order given.
    probabilities : array_like
        One for each value. They must sum to 1.

    Examples
    --------
    >>> die = og.random.Discrete([1, 2, 3, 4, 5], [0.1, 0.2, 0.1, 0.4, 0.2])
    >>> die.ppf([0.3, 0.31])
    array([2, 3])
    >>> og.random.Discrete(["sun", "rain"], [0.5, 0.5]).sample(3, rng=0).tolist()
    ['rain', 'sun', 'sun']
    """

    def __init__(self, values: ArrayLike | Iterable[Any], probabilities: ArrayLike) -> None:
        warn_of_indexes(values=values, probabilities=probabilities)
        points, self._labels = numbers_or_labels(values)
        if points.ndim != 1 or np.isnan(points).any():
            raise ValueError("values must be numbers in one dimension, and none of them NaN")
        shares = checked_shares(probabilities, "probabilities", len(points))
        self._arguments = points.copy() if self._labels is None else self._labels.array, shares
        self._values, numbers = np.unique(points[shares > 0], return_inverse=True)
        shares = np.asarray(np.bincount(numbers, shares[shares > 0]), np.float64)
        below, above = _core.cumulate_weights(shares), _core.cumulate_weights(shares[::-1].copy())
        self._shares = shares / below[-1]
        self._below = np.r_[0, below / below[-1]]
        self._above = np.r_[above[::-1] / above[-1], 0]
        self._guide = _core.GuideTable(self._below[1:])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} distribution on {len(self._values):,} values>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments

    def _points(self, x: ArrayLike) -> RealArray:
        return as_real_array(x, "x") if self._labels is None else self._labels.places(x)

    def _read(self, table: FloatArray, x: ArrayLike) -> Values:
        points = self._points(x)
        if self._labels is not None and np.isnan(points).any():
            raise ValueError(f"x must be among the labels, got {reprlib.repr(x)}")
        passed = np.searchsorted(self._values, points, "right")
        return unwrap(np.where(np.isnan(points), np.nan, table[passed]))

    def cdf(self, x: ArrayLike) -> Values:
        """Give P(X <= x).

        Examples
        --------
        >>> og.random.Discrete([1, 2], [0.25, 0.75]).cdf([0, 1, 1.5])
        array([0.  , 0.25, 0.25])
        """
        return self._read(self._below, x)

    def sf(self, x: ArrayLike) -> Values:
        """Give P(X > x), to full precision in the upper tail.

        Examples
        --------
        >>> og.random.Discrete([1, 2], [1, 1e-20]).sf(1)
        1e-20
        """
        return self._read(self._above, x)

    def logpmf(self, x: ArrayLike) -> Values:
        """Give the logarithm of P(X = x).

        Examples
        --------
        >>> og.random.Discrete([1], [1]).logpmf([1, 2])
        array([  0., -inf])
        """
        points = self._points(x)
        i = np.minimum(np.searchsorted(self._values, points), len(self._values) - 1)
        return unwrap(np.where(self._values[i] == points, np.log(self._shares[i]), -np.inf))

    def _at(self, u: FloatArray) -> Values:
        drawn: RealArray = self._values.take(self._guide.find(u)).reshape(u.shape)
        return unwrap(drawn) if self._labels is None else self._labels.at(drawn)

    def ppf(self, p: ArrayLike) -> Values:
        """Give the least value whose cdf reaches `p`, allowing for the rounding of sums.

        Examples
        --------
        >>> og.random.Discrete([1, 2, 3], [0.1, 0.7, 0.2]).ppf(0.8)
        2
        """
        p = checks.probabilities(p)
        return self._at(np.asarray(p - slack(p)))

    def sample(self, size: int | tuple[int, ...], *, rng: Any = None) -> Values:
        """Draw values by the inverse transform.

        Examples
        --------
        >>> og.random.Discrete([0, 10], [0.5, 0.5]).sample(4, rng=0)
        array([10,  0,  0,  0])
        """
        return self._at(checks.generator(rng).random(limits.shape(size)))
