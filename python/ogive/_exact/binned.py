"""`Binned`: quantiles of data known only by their counts in bins."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array, as_real_array, refuse_set
from ogive._arguments.blocks import float_blocks
from ogive._distributions.sampler import Drawable
from ogive._estimates.results import Values, unwrap
from ogive._runtime.hints import Self
from ogive._runtime.warning import warn


def _checked_edges(edges: ArrayLike) -> FloatArray:
    array = as_float_array(edges, "edges").copy()
    if (
        array.ndim != 1
        or len(array) < 2
        or not np.isfinite(array).any()
        or not (array[1:] > array[:-1]).all()
    ):
        raise ValueError(
            "edges must be two or more strictly increasing numbers, at least one of them finite, "
            f"got {reprlib.repr(array.tolist())}"
        )
    return array


def _checked_counts(counts: ArrayLike, n_bins: int) -> RealArray:
    refuse_set(counts, "counts")
    array = as_real_array(counts, "counts").copy()
    if array.shape != (n_bins,):
        raise ValueError(
            f"counts must have one entry for each of {n_bins} bins, got shape {array.shape}"
        )
    if (bad := ~(np.isfinite(array) & (array >= 0))).any():
        raise ValueError(f"counts must be finite and not negative, got {array[bad][0]}")
    if not array.any():
        raise ValueError("no data: counts are all 0")
    return array


def _checked_extreme(value: object, name: str, low: float, high: float) -> float:
    number = checks.number(value, name)
    if not low <= number <= high:
        raise ValueError(
            f"{name} must be from {low} to {high}, to agree with the counts; got {number}"
        )
    return number


class Binned(Drawable):
    """A distribution known by its counts in bins, as in a histogram or a grouped table.

    Bins are closed on the right, and the first also holds its left edge. The cdf is interpolated
    inside each bin. The object is immutable.

    Parameters
    ----------
    edges : array_like
        Strictly increasing, one more than the bins. The first may be -inf and the last +inf. Unless
        `minimum` or `maximum` closes such an open bin, an answer inside it is that at its finite
        edge, with a warning.
    counts : array_like
        Not negative. They need not be whole numbers.
    minimum, maximum : float, optional
        The extreme values, where known. No quantile lies outside them. The defaults are the outer
        edges of the bins that are not empty.
    interpolation : {"linear", "logit"}, default "linear"
        Whether the cdf F is linear in a bin, or ``log(F / (1 - F))`` is. The second suits
        exponential tails, and falls back to the first in a bin that touches F = 0 or 1.

    Examples
    --------
    >>> binned = og.Binned([20, 30, 40, 50, 60, 70], [7, 23, 14, 5, 2])
    >>> binned.quantile([0.25, 0.5]).round(2)
    array([32.5 , 38.04])
    """

    def __init__(
        self,
        edges: ArrayLike,
        counts: ArrayLike,
        *,
        minimum: float | None = None,
        maximum: float | None = None,
        interpolation: str = "linear",
    ) -> None:
        self._edges = _checked_edges(edges)
        self._counts = _checked_counts(counts, len(self._edges) - 1)
        self._interpolation = checks.interpolation(interpolation)

        weights = as_float_array(self._counts, "counts")
        weights = np.ldexp(weights, -np.frexp(weights.max())[1])  # exact, and no sum overflows
        below, above = _core.cumulate_weights(weights), _core.cumulate_weights(weights[::-1].copy())
        self._shares = weights / below[-1]
        self._below = np.r_[0, below] / below[-1]  # the cdf at each edge
        self._above = np.r_[above[::-1], 0] / above[-1]  # 1 - cdf, without cancellation

        self._first, self._last = np.flatnonzero(self._counts)[[0, -1]]
        self._minimum = float(self._edges[self._first])
        self._maximum = float(self._edges[self._last + 1])
        if minimum is not None:
            inner = self._edges[self._first + 1]
            self._minimum = _checked_extreme(minimum, "minimum", self._minimum, inner)
        if maximum is not None:
            inner = max(self._edges[self._last], self._minimum)
            self._maximum = _checked_extreme(maximum, "maximum", inner, self._maximum)

        # The edges between which to interpolate. A bin that stays open has no width.
        self._ends = ends = self._edges.copy()
        if np.isinf(ends[0]):
            ends[0] = min(self._minimum, ends[1]) if np.isfinite(self._minimum) else ends[1]
        if np.isinf(ends[-1]):
            ends[-1] = max(self._maximum, ends[-2]) if np.isfinite(self._maximum) else ends[-2]

    def _warn_of_open_bins(self, what: str, below: Any, above: Any) -> None:
        """`below` and `above` say which answers fall in the first bin and in the last."""
        for inside, extreme, name, edge in (
            (below, -self._minimum, "minimum", self._edges[1]),
            (above, self._maximum, "maximum", self._edges[-2]),
        ):
            if extreme == np.inf and np.any(inside):
                warn(
                    f"{what} lies in the open bin beyond {edge:g}, so the answer is only a bound, "
                    f"taken at that edge; pass {name}= to close the bin, or use more bins"
                )

    @classmethod
    def from_data(
        cls,
        a: ArrayLike | Iterable[ArrayLike],
        edges: ArrayLike,
        *,
        interpolation: str = "linear",
        nan_policy: str = "raise",
    ) -> Self:
        """Count values in bins, and note their minimum and maximum.

        Parameters
        ----------
        a : array_like or iterable
            A value outside the edges is an error.
        edges, interpolation
            As for the class.
        nan_policy : {"raise", "omit"}, default "raise"

        Examples
        --------
        >>> og.Binned.from_data([0, 1, 1.5, 2], [0, 1, 2]).table()["count"]
        array([2, 2])
        """
        bins = _checked_edges(edges)
        omit = checks.omits_nan(nan_policy)
        counts = np.zeros(len(bins) - 1, np.int64)
        least, most = np.inf, -np.inf
        for block in float_blocks(a, "a"):
            if (missing := np.isnan(block)).any():
                _core.admit_nan(omit)
                block = block[~missing]
            least, most = block.min(initial=least), block.max(initial=most)
            if least < bins[0] or most > bins[-1]:
                raise ValueError(
                    f"a must lie within the edges, from {bins[0]} to {bins[-1]}; "
                    f"got {least if least < bins[0] else most}"
                )
            counts += np.bincount(np.searchsorted(bins[1:], block), minlength=len(counts))
        return cls(bins, counts, minimum=least, maximum=most, interpolation=interpolation)

    def __repr__(self) -> str:
        return f"<Binned: {len(self._counts)} bins from {self._edges[0]:g} to {self._edges[-1]:g}>"

    def __reduce__(self) -> tuple[Any, ...]:
        lists = self._edges.tolist(), self._counts.tolist()
        return type(self)._rebuild, (*lists, self._minimum, self._maximum, self._interpolation)

    @classmethod
    def _rebuild(cls, edges: Any, counts: Any, minimum: Any, maximum: Any, how: str) -> Binned:
        """Pickles hold this call."""
        return cls(edges, counts, minimum=minimum, maximum=maximum, interpolation=how)

    def _logit_ends(self, bins: RealArray) -> tuple[RealArray, FloatArray, FloatArray]:
        """Say which of these bins are interpolated in logits, and give the logits at their ends."""
        inner = (self._below > 0) & (self._above > 0)
        logits = np.log(np.where(inner, self._below, 1)) - np.log(np.where(inner, self._above, 1))
        low, high = logits[bins], logits[bins + 1]
        return inner[bins] & inner[bins + 1] & (low < high), low, high

    def quantile(self, p: ArrayLike) -> Values:
        """Give the value below which a share `p` lies.

        Parameters
        ----------
        p : float or array_like
            Probabilities from 0 to 1. Those two give the minimum and maximum.

        Examples
        --------
        >>> og.Binned([0, 10, 20], [1, 3], maximum=18).quantile([0.25, 0.625, 1])
        array([10., 15., 18.])
        """
        p = checks.probabilities(p)
        reached = np.searchsorted(self._below[1:], _core.weighted_target(1, p))
        bins = np.clip(reached, self._first, self._last)
        low, high = self._below[bins], self._below[bins + 1]
        with np.errstate(all="ignore"):
            way = np.where(p >= high, 1, (p - low) / (high - low))
            if self._interpolation == "logit":
                curved, low, high = self._logit_ends(bins)
                way = np.where(
                    curved & (way < 1), (np.log(p) - np.log1p(-p) - low) / (high - low), way
                )
        self._warn_of_open_bins(
            "a quantile", (bins == 0) & (way < 1), bins == len(self._counts) - 1
        )
        x = _core.interpolate(self._ends[bins], self._ends[bins + 1], way)
        least = self._ends[0] if self._minimum == -np.inf else self._minimum
        most = self._ends[-1] if self._maximum == np.inf else self._maximum
        x = np.where(p == 0, least, np.where(p == 1, most, x))
        return unwrap(np.clip(x, self._minimum, self._maximum))

    def _tail(self, x: ArrayLike, *, upper: bool) -> Values:
        x = as_float_array(x, "x")
        ends, finite = self._ends, np.isfinite(x)
        self._warn_of_open_bins("x", finite & (x < ends[0]), finite & (x > ends[-1]))
        inside = np.clip(np.nan_to_num(x), ends[0], ends[-1])
        bins = np.searchsorted(self._edges[1:], inside)
        way = np.asarray(_core.share_of_way(ends[bins], ends[bins + 1], inside))
        way = np.where(ends[bins] == ends[bins + 1], inside == self._edges[bins + 1], way)
        if upper:
            least, most, towards_most = self._above[bins + 1], self._above[bins], 1 - way
        else:
            least, most, towards_most = self._below[bins], self._below[bins + 1], way
        share = _core.interpolate(least, most, towards_most)
        if self._interpolation == "logit":
            curved, low, high = self._logit_ends(bins)
            logit = _core.interpolate(low, high, way)
            bent = np.exp(-np.logaddexp(0, logit if upper else -logit)).clip(least, most)
            share = np.where(curved & (way > 0) & (way < 1), bent, share)
        none_below = (x < self._minimum) | (x == -np.inf)
        share = np.where(none_below, upper, np.where(x >= self._maximum, not upper, share))
        return unwrap(np.where(np.isnan(x), np.nan, share))

    def cdf(self, x: ArrayLike) -> Values:
        """Give P(X <= x), in the shape of `x`. NaN gives NaN.

        Examples
        --------
        >>> og.Binned([0, 10, 20], [1, 3]).cdf(15)
        0.625
        """
        return self._tail(x, upper=False)

    def sf(self, x: ArrayLike) -> Values:
        """Give P(X > x), which is ``1 - cdf(x)`` but keeps its digits in the upper tail.

        Examples
        --------
        >>> og.Binned([0, 10, 20], [1, 3]).sf(15)
        0.375
        """
        return self._tail(x, upper=True)

    def sample(self, size: int | tuple[int, ...], *, rng: Any = None) -> Values:
        """Draw values by the inverse transform through `quantile`.

        Parameters
        ----------
        size : int or tuple of int
            The shape of the result.
        rng : None, int or numpy.random.Generator
            Passed to `numpy.random.default_rng`.

        Examples
        --------
        >>> og.Binned([0, 10, 20], [1, 3]).sample(5, rng=0).shape
        (5,)
        """
        return self.quantile(checks.generator(rng).random(limits.shape(size)))

    def table(self) -> dict[str, RealArray]:
        """Give the frequency table, as a dict of arrays with one entry a bin.

        The keys are "low", "high", "center", "count", "share", "cdf" (at the high edge) and
        "upper_share" (of that bin and all above it).

        Examples
        --------
        >>> og.Binned([0, 10, 20], [1, 3]).table()["upper_share"]
        array([1.  , 0.75])
        """
        low, high = self._edges[:-1], self._edges[1:]
        columns = {
            "low": low,
            "high": high,
            "center": _core.interpolate(low, high, 0.5),
            "count": self._counts,
            "share": self._shares,
            "cdf": self._below[1:],
            "upper_share": self._above[:-1],
        }
        return {name: column.copy() for name, column in columns.items()}
