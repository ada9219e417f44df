"""A statistic bound to its data: what the bootstrap, the jackknife and sectioning work on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._arguments.samples import Sample, like, take
from ogive._problems.clusters import Clusters
from ogive._problems.design import Draws

# A quantile's p, the sample's size, and whether the statistic averages the values above it.
Tail: TypeAlias = tuple[float, int, bool]


class Problem(ABC):
    """Results have the statistic's shape, and then an axis of replicates or of units left out."""

    is_quantile = False  # for which the delete-one jackknife fails
    leaves_out_rows_quickly = False
    leaves_out_clusters_quickly = False
    follow_up: float | None = None  # the last time in censored data

    def __init__(self, samples: Sequence[Sample], bind: Callable[[Sequence[Sample]], Problem]):
        self.samples = samples
        self.sizes = [len(sample[0]) for sample in samples]
        self.n = sum(self.sizes)
        self.bind = bind  # the same statistic on other samples

    @abstractmethod
    def _estimate(self) -> FloatArray: ...

    @cached_property
    def estimate(self) -> FloatArray:
        """The statistic on all the data."""
        return np.asarray(self._estimate())

    @abstractmethod
    def replicates(self, draws: Sequence[Draws]) -> FloatArray:
        """Give the statistic on resamples, given the draws of each sample."""

    def tails(self) -> list[Tail]:
        """Give the farthest tail of each sample that the statistic is known to rest on."""
        return []

    def with_errors(self, draws: Sequence[Draws]) -> FloatArray | None:
        """Stack replicates on their jackknife standard errors, if they can be had all at once."""
        return None

    def cluster_replicates(
        self, draws: Sequence[Draws], clusters: Sequence[Clusters]
    ) -> FloatArray | None:
        """Give `replicates` for draws of clusters, if that needs no resample in memory."""
        return None

    def clusters_with_errors(
        self, draws: Sequence[Draws], clusters: Sequence[Clusters]
    ) -> FloatArray | None:
        """Give `with_errors` for draws of clusters."""
        return None

    def cluster_shifts(self, j: int, units: RealArray) -> FloatArray:
        """Give `shifts` for clusters, by a way that may round differently."""
        return self.shifts(j, units)

    def of_own_shape(self, value: FloatArray) -> FloatArray:
        """Check the statistic's value on other data."""
        if value.shape != self.estimate.shape:
            raise ValueError(
                f"statistic must always give shape {self.estimate.shape}, got {value.shape}"
            )
        return value

    def on_rows(self, rows: Sequence[RealArray | slice]) -> Problem:
        """Bind the statistic to some rows of each sample."""
        return self.bind(
            [
                sample if isinstance(some, slice) else tuple(take(table, some) for table in sample)
                for sample, some in zip(self.samples, rows, strict=True)
            ]
        )

    def on_stacks(self, stacks: Sequence[RealArray]) -> FloatArray:
        """Give the statistic on other data: for each table, a stack of arrays of its shape."""
        values = []
        for arrays in map(iter, zip(*stacks, strict=True)):
            samples = [tuple(like(table, next(arrays)) for table in one) for one in self.samples]
            values.append(self.of_own_shape(self.bind(samples).estimate))
        return np.stack(values, axis=-1)

    def shifts(self, j: int, units: RealArray | None) -> FloatArray:
        """Give how the statistic changes as each unit of sample j is left out.

        `units` has each row's unit, and is None for one row at a time. This general way computes
        the statistic afresh for each.
        """
        units = np.arange(self.sizes[j]) if units is None else units
        rows: list[RealArray | slice] = [slice(None)] * len(self.samples)
        values = []
        for unit in range(units.max() + 1):
            rows[j] = np.flatnonzero(units != unit)
            values.append(self.of_own_shape(self.on_rows(rows).estimate))
        return self.less_estimate(np.stack(values, axis=-1))

    def less_estimate(self, values: FloatArray) -> FloatArray:
        """Subtract the estimate. An infinite value that equals it gives 0."""
        estimate = self.estimate[..., None]
        with np.errstate(invalid="ignore", over="ignore"):
            return np.where(values == estimate, 0, values - estimate)


def farthest(p: FloatArray, n: int, averaged: bool) -> list[Tail]:
    """Give the tail with the fewest values, among those at `p`."""
    if p.size == 0:
        return []
    return [(float(p.flat[np.argmax(p if averaged else abs(p - 0.5))]), n, averaged)]


def sums_of_others(terms: FloatArray) -> FloatArray:
    """Sum all but each term along the last axis. Nothing is subtracted, so no outlier cancels."""
    sums = np.zeros(terms.shape)
    np.cumsum(terms[..., :-1], axis=-1, out=sums[..., 1:])
    sums[..., :-1] += np.cumsum(terms[..., :0:-1], axis=-1)[..., ::-1]
    return sums
