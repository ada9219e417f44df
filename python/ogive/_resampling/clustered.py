"""A statistic of clustered samples, seen as one whose rows are the clusters."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._problems.clusters import Clusters
from ogive._problems.design import Draws
from ogive._problems.problem import Problem, Tail
from ogive._runtime.workers import BATCH_VALUES, in_batches


class ClusteredProblem(Problem):
    """`sizes` counts clusters, so that designs draw them whole and the jackknife deletes them."""

    def __init__(self, by_row: Problem, clusters: Sequence[Clusters]) -> None:
        super().__init__(by_row.samples, lambda others: type(self)(by_row.bind(others), clusters))
        self.sizes = [len(some) for some in clusters]
        self.is_quantile = by_row.is_quantile
        self.leaves_out_rows_quickly = by_row.leaves_out_clusters_quickly
        self.follow_up = by_row.follow_up
        self._by_row = by_row
        self._clusters = clusters

    def _estimate(self) -> FloatArray:
        return self._by_row.estimate

    def tails(self) -> list[Tail]:
        return self._by_row.tails()

    def on_rows(self, rows: Sequence[RealArray | slice]) -> Problem:
        """Bind the statistic to some clusters. One that is drawn twice becomes two."""
        taken, clusters = [], []
        for its, some in zip(self._clusters, rows, strict=True):
            drawn = (every := np.arange(len(its)))[some]
            if np.array_equal(drawn, every):  # the data themselves, which keep their order
                taken.append(np.arange(len(its.of_row)))
                clusters.append(its)
            else:
                taken.append(its.rows(drawn))
                clusters.append(Clusters(np.arange(len(drawn)).repeat(its.sizes[drawn])))
        return ClusteredProblem(self._by_row.on_rows(taken), clusters)

    def replicates(self, draws: Sequence[Draws]) -> FloatArray:
        if (quick := self._by_row.cluster_replicates(draws, self._clusters)) is not None:
            return quick

        def one_by_one(start: int, count: int) -> FloatArray:  # since their lengths differ
            values = []
            for drawn in zip(*(some.part(start, count).rows() for some in draws), strict=True):
                rows = [its.rows(some) for its, some in zip(self._clusters, drawn, strict=True)]
                values.append(self.of_own_shape(self._by_row.on_rows(rows).estimate))
            return np.stack(values, axis=-1)

        batch = max(BATCH_VALUES // self.n, 1)
        return in_batches(draws[0].count, batch, draws[0].workers, one_by_one)

    def with_errors(self, draws: Sequence[Draws]) -> FloatArray | None:
        return self._by_row.clusters_with_errors(draws, self._clusters)

    def shifts(self, j: int, units: RealArray | None) -> FloatArray:
        of_row = self._clusters[j].of_row
        return self._by_row.cluster_shifts(j, of_row if units is None else units[of_row])
