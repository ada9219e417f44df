"""`Moments`: the mean, spread and shape of a stream, in one pass."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable

from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._arguments.blocks import row_blocks
from ogive._estimates.level import Level
from ogive._estimates.means import mean_estimate
from ogive._estimates.results import Estimate, Values
from ogive._runtime.warning import warn
from ogive._streams.base import Stream, native_add


@native_add
class Moments(Stream):
    """The first four moments of a stream, and the covariances of a stream of rows.

    It is as accurate as two passes over the data, under any offset and at any scale. Answers depend
    only on the sequence of values, and an object is safe to share between threads. Two objects
    merge if their `dim` is the same.

    Parameters
    ----------
    dim : int, optional
        The number of columns, up to 4096. Each answer then has an entry for each column. The
        default is a stream of lone values.
    nan_policy : {"raise", "omit"}, default "raise"
        "omit" leaves out each row that holds a NaN. An infinite value is an error.

    References
    ----------
    Pebay (2008), "Formulas for robust, one-pass parallel computation of covariances and
    arbitrary-order statistical moments".

    Examples
    --------
    >>> moments = og.Moments()
    >>> moments.add([1e9 + 1, 1e9 + 2, 1e9 + 3])
    >>> moments.mean, moments.variance
    (1000000002.0, 1.0)
    """

    _native: _core.Moments
    _native_type = _core.Moments

    def __init__(self, dim: int | None = None, *, nan_policy: str = "raise") -> None:
        columns = 0 if dim is None else checks.integer(dim, "dim", 1, _core.Moments.MAX_DIM)
        self._native = _core.Moments(columns, checks.omits_nan(nan_policy))

    def __repr__(self) -> str:
        return self._describe(dim=self._native.dim or None)

    def _require_mergeable(self, other: Stream) -> None:
        super()._require_mergeable(other)
        assert isinstance(other, Moments)
        ours, theirs = self._native.dim or None, other._native.dim or None
        if ours != theirs:
            raise ValueError(f"other must have dim={ours} to be merged, got dim={theirs}")

    def add(self, values: ArrayLike | Iterable[ArrayLike]) -> None:
        """Take in values. If the call fails or is interrupted, none of them is taken.

        Parameters
        ----------
        values : number, array_like or iterable
            As for `IQAgent.add`. With `dim`: one row, an array whose last axis has that length, a
            data frame, or an iterable of those. `count` counts rows.

        Examples
        --------
        >>> moments = og.Moments(2)
        >>> moments.add([[1, 10], [2, 30]])
        >>> moments.add([3, 20])
        >>> moments.covariance
        array([[  1.,   5.],
               [  5., 100.]])
        """
        if dim := self._native.dim:
            self._add_blocks(((block, None) for block in row_blocks(values, dim)), values)
        else:
            self._add_unweighted(values)

    def _shaped(self, by_column: FloatArray) -> Values:
        return by_column if self._native.dim else by_column.item()

    def _of_shape(self, name: str, by_column: FloatArray) -> Values:
        if math.isnan(by_column.sum()):
            warn(f"the {name} of values without spread is undefined (NaN)")
        return self._shaped(by_column)

    @property
    def mean(self) -> Values:
        """The mean. A ValueError if there are no values."""
        return self._shaped(self._native.sums().mean())

    @property
    def variance(self) -> Values:
        """The variance, which divides by n - 1. A ValueError for fewer than two values."""
        return self._shaped(self._native.sums().covariance().diagonal().copy())

    @property
    def std(self) -> Values:
        """The square root of `variance`, also where that overflows."""
        return self._shaped(self._native.sums().std())

    @property
    def covariance(self) -> Values:
        """The `dim` by `dim` matrix that divides by n - 1, or without `dim` the variance."""
        return self._shaped(self._native.sums().covariance())

    @property
    def skewness(self) -> Values:
        """m3 / m2**1.5, of central moments that divide by n."""
        return self._of_shape("skewness", self._native.sums().skewness())

    @property
    def kurtosis(self) -> Values:
        """m4 / m2**2 - 3, which is 0 for a normal distribution."""
        return self._of_shape("kurtosis", self._native.sums().kurtosis())

    def interval(
        self,
        *,
        method: str = "t",
        dependent: bool | None = None,
        confidence_level: float = 0.95,
        alternative: str = "two-sided",
        simultaneous: bool = False,
    ) -> Estimate:
        """Give a confidence interval for the mean of the population behind a steady stream.

        Parameters
        ----------
        dependent : bool, optional
            As for `IQAgent.interval`. Only the methods "t" and "binomial" can allow for
            dependence; the others warn where it shows.
        method, confidence_level, alternative, simultaneous
            As for `mean_ci`.

        Examples
        --------
        >>> moments = og.Moments()
        >>> moments.add([4, 5, 6])
        >>> np.round(moments.interval().confidence_interval, 2)
        array([2.52, 7.48])
        """
        level = Level.checked(confidence_level, alternative, simultaneous)
        return mean_estimate(copy.copy(self)._native, method, dependent, level, stream=True)
