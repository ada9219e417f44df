"""Statistics of a few order statistics and of what lies above them."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from ogive._input import FloatArray, RealArray
from ogive._resampling.data import Sample
from ogive._resampling.design import Draws
from ogive._resampling.problem import Problem, sums_of_others
from ogive.stats._base import Statistic


class Order(NamedTuple):
    """What is known at each rank: in the shape of the ranks, and then an axis of sets of rows."""

    value: FloatArray
    n_above: FloatArray  # these two count strictly greater values, and are empty unless _needs_tail
    sum_above: FloatArray


class Ranked(Statistic):
    """Each gives the ranks that it needs among n values, and its value from what is there."""

    _needs_tail: ClassVar[bool] = False

    @abstractmethod
    def _ranks(self, n: int) -> RealArray: ...

    @abstractmethod
    def _finish(self, order: Order, n: int) -> FloatArray: ...

    def _bind(self, samples: Sequence[Sample]) -> Problem:
        return _RankedProblem(samples, self)


class _RankedProblem(Problem):
    leaves_out_rows_quickly = True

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

    def shifts(self, j: int, units: RealArray | None) -> FloatArray:
        if units is not None:
            return super().shifts(j, units)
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
