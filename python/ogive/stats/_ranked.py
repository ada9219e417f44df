"""Statistics of a few order statistics and of what lies above them."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._arguments.samples import Sample
from ogive._problems.clusters import Clusters
from ogive._problems.design import Draws
from ogive._problems.problem import Problem, Tail, farthest, sums_of_others
from ogive.stats._base import Statistic


class Order(NamedTuple):
    """What is known at each rank: in the shape of the ranks, and then an axis of sets of rows."""

    value: FloatArray
    n_above: FloatArray  # these two count strictly greater values, and are empty unless _needs_tail
    sum_above: FloatArray


class Ranked(Statistic):
    """Each gives the ranks that it needs among n values, and its value from what is there."""

    _needs_tail: ClassVar[bool] = False
    _p: FloatArray

    @abstractmethod
    def _ranks(self, n: int) -> RealArray: ...

    @abstractmethod
    def _finish(self, order: Order, n: int) -> FloatArray: ...

    def _bind(self, samples: Sequence[Sample]) -> Problem:
        return _RankedProblem(samples, self)


class _RankedProblem(Problem):
    leaves_out_rows_quickly = leaves_out_clusters_quickly = True

    def __init__(self, samples: Sequence[Sample], statistic: Ranked) -> None:
        super().__init__(samples, statistic._bind)
        self.is_quantile = not statistic._needs_tail
        self._statistic = statistic
        self._x = statistic._columns(samples)[0] + 0.0
        self._sorted = np.sort(self._x)

    @cached_property
    def _levels_and_codes(self) -> tuple[FloatArray, RealArray]:
        levels, codes = np.unique(self._x, return_inverse=True)
        return levels, codes.astype(np.int64)

    def tails(self) -> list[Tail]:
        return farthest(self._statistic._p, self.n, self._statistic._needs_tail)

    def _distinct_ranks(self, n: int) -> tuple[RealArray, RealArray]:
        """Give the distinct ranks, and where among them each one asked for is."""
        asked = self._statistic._ranks(n)
        distinct = np.unique(asked).astype(np.int64)
        return distinct, np.asarray(np.searchsorted(distinct, asked))

    def _finish(self, columns: Sequence[FloatArray], where: RealArray, n: int) -> FloatArray:
        found = [column[where] for column in columns] + [np.empty(0)] * (3 - len(columns))
        with np.errstate(all="ignore"):
            return self._statistic._finish(Order(*found), n)

    def _estimate(self) -> FloatArray:
        n, ordered = self.sizes[0], self._sorted
        ranks, where = self._distinct_ranks(n)
        columns = [ordered[ranks]]
        if self._statistic._needs_tail:
            ends = np.searchsorted(ordered, ordered[ranks], "right")
            columns += [n - ends.astype(float), np.array([ordered[end:].sum() for end in ends])]
        return self._finish([column[:, None] for column in columns], where, n)[..., 0]

    def replicates(self, draws: Sequence[Draws]) -> FloatArray:
        n, design, batch = self.sizes[0], draws[0].design, draws[0].batch()
        ranks, where = self._distinct_ranks(n)
        if design.is_plain and not self._statistic._needs_tail:
            return self._finish([self._sorted[batch.ranked_rows(ranks).T]], where, n)
        levels, codes = self._levels_and_codes
        codes = (
            np.sort(codes) if design.is_plain else design.arranged(codes)
        )  # sorted stays in cache
        code, n_above, sum_above = (
            batch.tails(codes, levels, ranks).reshape(draws[0].count, len(ranks), 3).T
        )
        return self._finish([levels[code.astype(np.intp)], n_above, sum_above], where, n)

    @cached_property
    def _order(self) -> RealArray:
        return np.argsort(self._x, kind="stable")

    def _of_lengths(
        self, lengths: RealArray, look_up: Callable[[RealArray], FloatArray]
    ) -> FloatArray:
        """Give the statistic on sets of rows whose lengths, and so whose ranks, differ.

        `look_up` takes a row of ranks for each set, and stacks the fields of `Order` in that shape.
        """
        distinct, which, counts = np.unique(lengths, return_inverse=True, return_counts=True)
        ranks = np.array([self._statistic._ranks(n) for n in distinct.tolist()], np.int64)
        found = look_up(ranks.reshape(len(distinct), -1)[which])
        found = found.transpose(0, 2, 1).reshape(3, *ranks.shape[1:], len(lengths))
        values = np.empty((*self.estimate.shape, len(lengths)))
        groups = np.split(np.argsort(which), counts.cumsum()[:-1])
        with np.errstate(all="ignore"):
            for n, sets in zip(distinct.tolist(), groups, strict=True):
                values[..., sets] = self._statistic._finish(Order(*found[..., sets]), n)
        return values

    def cluster_replicates(
        self, draws: Sequence[Draws], clusters: Sequence[Clusters]
    ) -> FloatArray:
        design, batch = draws[0].design, draws[0].batch()
        places = design.places()[clusters[0].of_row[self._order]]
        lengths = batch.sums(design.arranged(clusters[0].sizes.astype(float))).astype(np.int64)

        def look_up(ranks: RealArray) -> FloatArray:
            depths = lengths - 1 - ranks
            order = np.argsort(depths, axis=1)
            found = batch.cluster_tails(
                places, self._sorted, np.sort(depths, axis=1), self._statistic._needs_tail
            )
            fields = np.moveaxis(found.reshape(*ranks.shape, 3), -1, 0)
            return np.take_along_axis(fields, np.argsort(order, axis=1)[None], axis=-1)

        return self._of_lengths(lengths[:, 0], look_up)

    def cluster_shifts(self, j: int, units: RealArray) -> FloatArray:
        n, ordered, sizes = self.sizes[0], self._sorted, np.bincount(units)
        # Each unit's places in the sorted sample, and how many other units' values precede each.
        places = np.argsort(units[self._order], kind="stable")
        unit = np.arange(len(sizes)).repeat(sizes)
        preceding = places - (np.arange(n) - (sizes.cumsum() - sizes)[unit])

        def look_up(ranks: RealArray) -> FloatArray:
            found = np.zeros((3, *ranks.shape))
            for r, rank in enumerate(ranks.T):
                skipped = np.bincount(unit[preceding <= rank[unit]], minlength=len(sizes))
                found[0, :, r] = value = ordered[rank + skipped]
                if self._statistic._needs_tail:
                    end = np.searchsorted(ordered, value, "right")
                    own = places >= end[unit]
                    found[1, :, r] = n - end - np.bincount(unit, own)
                    with np.errstate(all="ignore"):
                        total = np.r_[ordered[::-1].cumsum()[::-1], 0][end]
                        rest = total - np.bincount(unit, np.where(own, ordered[places], 0))
                    found[2, :, r] = np.where(found[1, :, r] > 0, rest, 0)
            return found

        return self.less_estimate(self._of_lengths(n - sizes, look_up))

    def shifts(self, j: int, units: RealArray | None) -> FloatArray:
        if units is not None:
            return self.cluster_shifts(j, units) if self.is_quantile else super().shifts(j, units)
        n, x, ordered = self.sizes[0], self._x, self._sorted
        ranks, where = self._distinct_ranks(n - 1)
        # Leaving out a value at or below a rank moves the next one down into it.
        lower, upper = ordered[ranks, None], ordered[ranks + 1, None]
        moved = x <= lower
        columns = [np.where(moved, upper, lower)]
        if self._statistic._needs_tail:
            above = [x > value for value in (lower, upper)]
            with np.errstate(all="ignore"):
                for term in 1.0, x:
                    stays, moves = (sums_of_others(np.where(mask, term, 0)) for mask in above)
                    columns.append(np.where(moved, moves, stays))
        return self.less_estimate(self._finish(columns, where, n - 1))
