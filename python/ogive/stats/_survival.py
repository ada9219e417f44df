"""Quantiles of censored data."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._arguments.samples import Sample
from ogive._problems.clusters import Clusters
from ogive._problems.design import Draws
from ogive._problems.problem import Problem, Tail, farthest
from ogive.stats._base import Statistic


class KaplanMeierQuantile(Statistic):
    """The first time at which the Kaplan-Meier survival is at most 1 - `p`, and +inf if none is.

    It takes two paired samples: the values, and whether each is censored. At a tie, events come
    before censorings.

    Examples
    --------
    >>> og.stats.KaplanMeierQuantile([0.5, 0.9])([1, 2, 3, 4], [False, True, False, True])
    array([ 3., inf])
    """

    _n_columns = 2

    def __init__(self, p: ArrayLike) -> None:
        self._p = checks.probabilities(p).copy()
        self._arguments = (self._p.tolist(),)

    def _bind(self, samples: Sequence[Sample]) -> Problem:
        return _SurvivalProblem(samples, self)


def _first_at_most(decreasing: FloatArray, target: float | FloatArray) -> RealArray:
    return np.asarray(np.searchsorted(-decreasing, -target))


class _SurvivalProblem(Problem):
    is_quantile = True
    leaves_out_rows_quickly = True

    def __init__(self, samples: Sequence[Sample], statistic: KaplanMeierQuantile) -> None:
        super().__init__(samples, statistic._bind)
        values, censored = statistic._columns(samples)
        if (bad := (censored != 0) & (censored != 1)).any():
            raise ValueError(f"censored must hold only True or False, got {censored[bad][0]}")
        times, time_of_row = np.unique(values, return_inverse=True)
        self._times = np.r_[times + 0.0, np.inf]
        self.follow_up, self._p = float(times[-1]), statistic._p
        self._codes = (2 * time_of_row + censored).astype(np.int64)
        counts = np.bincount(self._codes, minlength=2 * len(times)).reshape(-1, 2)
        self._events = counts[:, 0]
        self._at_risk = counts.sum(axis=1)[::-1].cumsum()[::-1]
        self._survival = np.cumprod((self._at_risk - self._events) / self._at_risk)
        # A product of n factors is off by about sqrt(n) roundings. p = 0 takes the first event.
        slack = 4 * np.finfo(float).eps * np.sqrt(self.sizes[0] + 1)
        self._targets = np.minimum(1 - statistic._p + slack, 1 - slack)

    def _estimate(self) -> FloatArray:
        return np.asarray(self._times[_first_at_most(self._survival, self._targets)])

    def tails(self) -> list[Tail]:
        return farthest(self._p[np.isfinite(self.estimate)], self.n, False)

    def replicates(self, draws: Sequence[Draws]) -> FloatArray:
        design = draws[0].design
        codes = np.sort(self._codes) if design.is_plain else design.arranged(self._codes)
        return self._drawn_times(draws[0], codes, np.empty(0, np.int64))

    def cluster_replicates(
        self, draws: Sequence[Draws], clusters: Sequence[Clusters]
    ) -> FloatArray:
        order = np.argsort(self._codes)  # sorted stays in cache
        places = draws[0].design.places()[clusters[0].of_row[order]]
        return self._drawn_times(draws[0], self._codes[order], places)

    def _drawn_times(self, draws: Draws, codes: RealArray, clusters: RealArray) -> FloatArray:
        targets = np.unique(-self._targets)
        found = draws.batch().survival_times(codes, clusters, len(self._events), -targets).T
        return np.asarray(self._times[found[np.searchsorted(targets, -self._targets)]])

    def cluster_shifts(self, j: int, units: RealArray) -> FloatArray:
        clusters, found = Clusters(units), []
        for unit in range(len(clusters)):  # a pass over the times for each, but no sort
            time, censored = np.divmod(np.sort(self._codes[clusters.rows(np.array([unit]))]), 2)
            gone = np.arange(len(time), -1, -1).repeat(
                np.diff(np.r_[-1, time, len(self._events) - 1])
            )
            at_risk, events = np.maximum(self._at_risk - gone, 1), self._events.copy()
            np.subtract.at(events, time, 1 - censored)
            found.append(_first_at_most(np.cumprod((at_risk - events) / at_risk), self._targets))
        return self.less_estimate(self._times[np.stack(found, axis=-1)])

    def shifts(self, j: int, units: RealArray | None) -> FloatArray:
        if units is not None:
            return super().shifts(j, units)
        # Before the time of the row left out, one fewer is at risk. After it the factors are the
        # whole sample's, so that the curve there is a multiple of the whole sample's.
        time, censored = np.divmod(self._codes, 2)
        others = np.maximum(self._at_risk - 1, 1)
        before = np.cumprod(np.maximum(1 - self._events / others, 0))
        at_own = np.r_[1, before][time] * (1 - (self._events[time] - 1 + censored) / others[time])
        found = []
        for target in self._targets.flat:
            early = _first_at_most(before, target)
            with np.errstate(all="ignore"):
                later = _first_at_most(self._survival, target * self._survival[time] / at_own)
            later = np.where(at_own <= target, time, np.maximum(later, time + 1))
            found.append(np.where(early < time, early, later))
        values = self._times[np.array(found, np.intp)].reshape(*self._targets.shape, len(time))
        return self.less_estimate(values)
