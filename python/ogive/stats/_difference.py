"""Comparing two independent samples."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._arguments.samples import Sample
from ogive._problems.clusters import Clusters
from ogive._problems.design import Draws
from ogive._problems.problem import Problem, Tail
from ogive.stats._base import Statistic
from ogive.stats._recognised import native_for


class Difference(Statistic):
    """statistic(x) - statistic(y), for two independent samples and another native statistic.

    Examples
    --------
    >>> og.stats.Difference(og.stats.Median())([1, 5, 9], [1, 2])
    3.5
    """

    def __init__(self, statistic: Statistic) -> None:
        statistic = native_for(statistic)
        if not isinstance(statistic, Statistic) or isinstance(statistic, Difference):
            raise TypeError(
                f"statistic must be one of og.stats, such as Mean(); got {reprlib.repr(statistic)}"
            )
        self._statistic = statistic
        self._arguments = (statistic,)

    def _pairs(self, paired: bool) -> bool:
        if paired:
            raise ValueError("Difference takes independent samples, so paired must be False")
        return False

    def _bind(self, samples: Sequence[Sample]) -> Problem:
        if len(samples) != 2:
            raise ValueError(f"Difference takes a tuple of two samples, got {len(samples)}")
        return _DifferenceProblem(samples, self)


class _DifferenceProblem(Problem):
    leaves_out_rows_quickly = True

    def __init__(self, samples: Sequence[Sample], difference: Difference) -> None:
        super().__init__(samples, difference._bind)
        self._sides = [difference._statistic._bind([sample]) for sample in samples]
        self.is_quantile = self._sides[0].is_quantile
        self.leaves_out_clusters_quickly = self._sides[0].leaves_out_clusters_quickly

    def _estimate(self) -> FloatArray:
        with np.errstate(all="ignore"):
            return self._sides[0].estimate - self._sides[1].estimate

    def replicates(self, draws: Sequence[Draws]) -> FloatArray:
        with np.errstate(all="ignore"):
            return self._sides[0].replicates(draws[:1]) - self._sides[1].replicates(draws[1:])

    def tails(self) -> list[Tail]:
        return [tail for side in self._sides for tail in side.tails()]

    def shifts(self, j: int, units: RealArray | None) -> FloatArray:
        shifts = self._sides[j].shifts(0, units)
        return -shifts if j else shifts

    def cluster_replicates(
        self, draws: Sequence[Draws], clusters: Sequence[Clusters]
    ) -> FloatArray | None:
        first, second = (
            side.cluster_replicates([draws[j]], [clusters[j]]) for j, side in enumerate(self._sides)
        )
        with np.errstate(all="ignore"):
            return None if first is None or second is None else first - second

    def cluster_shifts(self, j: int, units: RealArray) -> FloatArray:
        shifts = self._sides[j].cluster_shifts(0, units)
        return -shifts if j else shifts
