"""The tail sums of weighted draws, in bounded memory and finest near the quantiles wanted."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray

_POWERS = np.array([[1.0], [2.0], [4.0]])
_FINENESS = 1024  # a bin that lies d draws from the nearest quantile takes about d / this many
_TIE = 1e-10  # a tail sum this near its goal, relatively, equals it but for rounding


class Tail(NamedTuple):
    """What the draws say of one quantile. `error` is relative to the tail's probability."""

    estimate: float
    low: float
    high: float
    error: float  # the standard error of that probability's estimate
    carriers: float  # the tail's effective number of draws, sum(w)**2 / sum(w**2)
    variance_carriers: float  # the same of w**2
    log_heaviest: float  # a little over the largest log weight in the tail
    resolution: float  # the width of the estimate's bin
    reached: bool  # whether all the weights together amount to the tail's probability


class WeightedBins:
    """Disjoint bins in ascending order, each with its range, its count and its log sums of w**k.

    A value starts as a bin of its own. Bins are joined by their distance in draws from the current
    quantiles, which i.i.d. draws move less and less, so that their number grows as log n.
    """

    def __init__(self, p: FloatArray) -> None:
        self._p = p.ravel()
        self._least, self._most, self._counts = np.empty((3, 0))
        self._sums = np.empty((len(_POWERS), 0))

    def __len__(self) -> int:
        return len(self._counts)

    def _join(self, starts: RealArray) -> None:
        first = np.flatnonzero(np.r_[True, starts])
        self._least, self._most = self._least[first], np.maximum.reduceat(self._most, first)
        self._counts = np.add.reduceat(self._counts, first)
        self._sums = np.logaddexp.reduceat(self._sums, first, axis=1)

    def add(self, values: FloatArray, log_w: FloatArray, n_before: int) -> None:
        """Take draws with positive weights, after `n_before` with any."""
        if not len(values):
            return
        if len(self) and len(self._p):
            self._coarsen(n_before)
        order = np.argsort(least := np.r_[self._least, values])
        self._least, self._most = least[order], np.r_[self._most, values][order]
        self._counts = np.r_[self._counts, np.ones(len(values))][order]
        self._sums = np.hstack([self._sums, _POWERS * log_w]).take(order, axis=1)
        self._join(self._least[1:] > np.maximum.accumulate(self._most)[:-1])

    def _coarsen(self, n: int) -> None:
        ranks = np.cumsum(self._counts) - self._counts / 2
        anchors = []
        for upper in set((self._p >= 0.5).tolist()):
            inward = slice(None, None, -1 if upper else 1)
            p = self._p[(self._p >= 0.5) == upper]
            sums = np.logaddexp.accumulate(self._sums[0, inward])
            found = np.searchsorted(sums, np.log(n * np.minimum(p, 1 - p)))
            anchors.append(ranks[inward].take(found, mode="clip"))
        marks = np.r_[-np.inf, np.unique(np.concatenate(anchors)), np.inf]
        gap = np.searchsorted(marks, ranks)
        distance = np.minimum(ranks - marks[gap - 1], marks[gap] - ranks)
        step = np.floor(_FINENESS * np.log1p(distance))
        self._join((np.diff(step) != 0) | (np.diff(gap) != 0) | (distance[1:] < _FINENESS))

    def total(self) -> FloatArray:
        """Give the log sums of w, w**2 and w**4 over all the draws."""
        return np.asarray(np.logaddexp.reduce(self._sums, axis=1))

    def tails(self, n: int, multiple: float) -> list[Tail]:
        """Give each quantile of `n` draws, with ends at `multiple` standard errors."""
        sums = {
            upper: np.logaddexp.accumulate(self._sums[:, :: -1 if upper else 1], axis=1)
            for upper in set((self._p >= 0.5).tolist())
        }
        return [self._tail(p, sums[p >= 0.5], n, multiple) for p in self._p.tolist()]

    def _tail(self, p: float, sums: FloatArray, n: int, multiple: float) -> Tail:
        """Read one quantile from the log sums of the bins, cumulated from its side."""
        sign, last = (-1 if p >= 0.5 else 1), len(self) - 1
        goal = math.log(n * min(p, 1 - p))

        def crossing(factor: float) -> int:
            if factor <= 0:
                return -1
            return int(np.searchsorted(sums[0], goal + math.log(factor) - sign * _TIE))

        def end(edges: FloatArray, factor: float) -> float:
            if 0 <= (i := crossing(factor)) <= last:
                return float(edges[::sign][i])
            return sign * math.copysign(math.inf, i)

        i = min(crossing(1), last)
        # A tail of probability a has variance a (m - a) / n, where m = sum(w**2) / sum(w) in it.
        # An atom at the quantile may belong to the tail or not, so take the larger m.
        near = sums[:, max(i - 1, 0) : i + 1]
        log_ratio = min(float((near[1] - near[0]).max()) - goal, 700)
        error = math.sqrt(max(math.exp(log_ratio) - 1 / n, 0))
        first, second, fourth = sums[:, i].tolist()
        least, most = float(self._least[::sign][i]), float(self._most[::sign][i])
        return Tail(
            estimate=most,
            low=end(self._least, 1 - sign * multiple * error),
            high=end(self._most, 1 + sign * multiple * error),
            error=error,
            carriers=math.exp(2 * first - second),
            variance_carriers=math.exp(2 * second - fourth),
            log_heaviest=fourth / 4,
            resolution=most - least,
            reached=crossing(1) <= last,
        )
