"""A run summarised by segment, so that a prefix can be dropped later, and MSER's choice of it.

A segment is at most a quarter as long as all before it, so a billion outputs take about 80. Their
bounds depend on the outputs alone, and not on how the process cuts them.
"""

from __future__ import annotations

import dataclasses
from typing import NamedTuple

import numpy as np

from ogive._arguments.arrays import FloatArray
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments

_SHORTEST = 32
_GRID = (np.arange(64) + 0.5) / 64
_LEAST_KEPT = 1 / 6  # of the run, since MSER is erratic on a short remainder
_EARLY = 1 / 8


class Segment(NamedTuple):
    start: int
    moments: Moments
    agent: IQAgent
    mean: float
    spread: float  # the standard deviation that divides by n
    sketch: FloatArray  # evenly spaced quantiles, which stand for its outputs


def _mser(counts: FloatArray, means: FloatArray, spreads: FloatArray) -> FloatArray:
    """Give sum((x - mean)**2) / n**2 over what is left from each segment on, up to a factor."""
    offsets = means / 2 - means[-1] / 2
    scale = max(abs(offsets).max(), spreads.max() / 2) or 1.0
    offsets, spreads = offsets / scale, spreads / 2 / scale
    terms = counts * np.array([np.ones_like(offsets), offsets, offsets**2 + spreads**2])
    n, first, second = terms[:, ::-1].cumsum(axis=1)[:, ::-1]
    scores = (second - first**2 / n) / n**2
    # A lull without spread, as between rare events, is no sign that the rest was a warm-up.
    barred = (n < _LEAST_KEPT * n[0]) | ((scores <= 0) & (2 * n < n[0]))
    return np.where(barred, np.inf, scores)


def _crossing(counts: FloatArray, means: FloatArray, cut: int) -> int:
    """Move a cut on, within the first half, until a segment's mean crosses that of all after it.

    MSER stops once a fading bias is about as small as the noise, which is still enough to matter.
    """

    def is_above(i: int) -> bool:
        rest = counts[i + 1 :]
        return bool(means[i] > (rest / rest.sum() * means[i + 1 :]).sum())

    half = counts.sum() / 2
    while cut and counts[: cut + 1].sum() <= half and is_above(cut) == is_above(cut - 1):
        cut += 1
    return cut


def _ranks(counts: FloatArray, sketches: FloatArray) -> FloatArray:
    """Give each point's rank in the whole run. Ties share their middle one."""
    _, places = np.unique(sketches.ravel(), return_inverse=True)
    weights = np.bincount(places, counts.repeat(sketches.shape[1]))
    return np.asarray((weights.cumsum() - weights / 2)[places].reshape(sketches.shape))


@dataclasses.dataclass
class Segments:
    """The segments of a run so far. `count` is their number of outputs."""

    count: int = 0
    _all: list[Segment] = dataclasses.field(default_factory=list)
    _merged: tuple[tuple[int, int], int, Moments, IQAgent] | None = None

    @property
    def longest_next(self) -> int:
        return max(self.count // 4, _SHORTEST)

    def append(self, moments: Moments, agent: IQAgent) -> None:
        if n := moments.count:
            spread = moments.std * (1 - 1 / n) ** 0.5 if n > 1 else 0.0
            sketch = agent.cdfinv(_GRID)
            self._all.append(Segment(self.count, moments, agent, moments.mean, spread, sketch))
            self.count += n

    def best_cut(self, floor: int, *, by_rank: bool) -> int:
        """Give the number of outputs to drop, which is at least `floor`.

        `by_rank` is for quantiles, which must not wait on an outlier of a heavy tail. The values
        themselves can then only move a cut within the run's first part.
        """
        starts = np.array([one.start for one in self._all])
        counts = np.diff(starts, append=self.count).astype(float)
        means, spreads = np.transpose([(one.mean, one.spread) for one in self._all])
        scores = _mser(counts, means, spreads)
        least = np.searchsorted(starts, floor)
        if by_rank:
            least = max(least, scores[starts <= _EARLY * self.count].argmin())
            ranks = _ranks(counts, np.array([one.sketch for one in self._all]))
            means = ranks.mean(axis=1)
            scores = _mser(counts, means, ranks.std(axis=1))
        return int(starts[_crossing(counts, means, int(max(least, scores.argmin())))])

    def last_cut(self, most: int) -> int:
        """Give the last cut that drops at most so many outputs."""
        return max(one.start for one in self._all if one.start <= most)

    def after(self, cut: int, size: int) -> tuple[Moments, IQAgent]:
        """Summarise what follows a cut. The same cut and size extend the last answer."""
        start, moments, agent = cut, Moments(), IQAgent(size)
        if self._merged is not None and self._merged[0] == (cut, size):
            start, moments, agent = self._merged[1:]
        for segment in self._all:
            if segment.start >= start:
                moments.merge(segment.moments)
                agent.merge(segment.agent)
        self._merged = (cut, size), self.count, moments, agent
        return moments, agent
