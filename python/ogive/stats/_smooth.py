"""Statistics that are functions of means. Each gives its features, and that function."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ogive import _core
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._arguments.samples import Sample
from ogive._problems.clusters import Clusters
from ogive._problems.design import Draws
from ogive._problems.influence import Influence
from ogive._problems.problem import Problem, sums_of_others
from ogive.stats._base import Statistic


class Form(NamedTuple):
    """The statistic is ``location + finish(means of the features, n)``, for any rows.

    `finish` gets one row of means for each feature, and one column for each set of rows.
    """

    features: Sequence[FloatArray]
    finish: Callable[[FloatArray, int | RealArray], FloatArray]
    location: float = 0.0


def standardised(x: FloatArray) -> tuple[FloatArray, float, float]:
    """Give z, center and scale with x = center + scale * z and |z| <= 4.

    Powers of z neither overflow nor cancel. The centre is the median, which stays near the mean of
    a resample even when that misses an outlier. The scale is a power of 2.
    """
    center = _core.order_statistics((x, 1, 0, 1), np.array([len(x) // 2], np.int64)).item()
    reach = max(x.max() / 2 - center / 2, center / 2 - x.min() / 2)
    scale = float(np.ldexp(1.0, min(np.frexp(reach)[1], 1023)))
    return (x - center) / scale if reach < 1e307 else x / scale - center / scale, center, scale


def variance_from(mean: FloatArray, mean_square: FloatArray) -> FloatArray:
    """Give the variance that divides by n, and exactly 0 where only rounding is left."""
    variance = mean_square - mean * mean
    return np.where(variance > 1e-14 * mean_square, variance, 0)


class Smooth(Statistic):
    @abstractmethod
    def _form(self, *columns: FloatArray) -> Form: ...

    def _bind(self, samples: Sequence[Sample]) -> Problem:
        columns = self._columns(samples)
        if not all(np.isfinite(column).all() for column in columns):
            raise ValueError(
                f"data must be finite for {type(self).__name__}, got an infinite value"
            )
        return _SmoothProblem(samples, self._bind, self._form(*columns))


class _SmoothProblem(Problem):
    leaves_out_rows_quickly = leaves_out_clusters_quickly = True

    def __init__(
        self, samples: Sequence[Sample], bind: Callable[[Sequence[Sample]], Problem], form: Form
    ):
        super().__init__(samples, bind)
        self._form = form
        self._features = np.array(form.features)
        self._whole = self._finish(self._features.sum(axis=1, keepdims=True), self.sizes[0])

    def _finish(self, sums: FloatArray, n: int | RealArray) -> FloatArray:
        with np.errstate(all="ignore"):
            return self._form.finish(sums / n, n)

    def _estimate(self) -> FloatArray:
        return self._form.location + self._whole[..., 0]

    def replicates(self, draws: Sequence[Draws]) -> FloatArray:
        matrix = np.ascontiguousarray(draws[0].design.arranged(self._features.T))
        return self._form.location + self._finish(draws[0].batch().sums(matrix).T, self.sizes[0])

    def with_errors(self, draws: Sequence[Draws]) -> FloatArray | None:
        if not draws[0].design.is_plain:
            return None
        n, drawn = self.sizes[0], self._features[:, draws[0].rows()]
        values = self._finish(drawn.sum(axis=-1), n)
        left_out = self._finish(sums_of_others(drawn).reshape(len(drawn), -1), n - 1)
        with np.errstate(all="ignore"):
            shifts = left_out.reshape(*values.shape, n) - values[..., None]
        errors = Influence([shifts], values.shape).standard_error()
        return np.stack([self._form.location + values, errors])

    def _totals(self, clusters: Clusters) -> FloatArray:
        """Give each cluster's sum of each feature, and last its number of rows."""
        sums = [np.bincount(clusters.of_row, feature) for feature in self._features]
        return np.array([*sums, clusters.sizes])

    def _of_totals(self, totals: FloatArray) -> FloatArray:
        return self._finish(totals[:-1], totals[-1])

    def cluster_replicates(
        self, draws: Sequence[Draws], clusters: Sequence[Clusters]
    ) -> FloatArray:
        matrix = np.ascontiguousarray(draws[0].design.arranged(self._totals(clusters[0]).T))
        return self._form.location + self._of_totals(draws[0].batch().sums(matrix).T)

    def clusters_with_errors(
        self, draws: Sequence[Draws], clusters: Sequence[Clusters]
    ) -> FloatArray:
        design = draws[0].design
        drawn = self._totals(clusters[0])[:, design.arranged(draws[0].rows().T).T]
        values = self._of_totals(drawn.sum(axis=-1))
        left_out = self._of_totals(sums_of_others(drawn).reshape(len(drawn), -1))
        with np.errstate(all="ignore"):
            shifts = left_out.reshape(*values.shape, -1) - values[..., None]
        strata = np.split(shifts, design.sizes.cumsum()[:-1], axis=-1)
        errors = Influence([s for s in strata if s.shape[-1] > 1], values.shape).standard_error()
        return np.stack([self._form.location + values, errors])

    def shifts(self, j: int, units: RealArray | None) -> FloatArray:
        terms = self._features
        if units is not None:
            terms = np.array([np.bincount(units, feature) for feature in terms])
        left = self.sizes[0] - (1 if units is None else np.bincount(units))
        with np.errstate(invalid="ignore"):
            return self._finish(sums_of_others(terms), left) - self._whole
