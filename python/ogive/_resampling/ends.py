"""The six bootstrap intervals, for one component of a statistic (Davison and Hinkley 1997, ch. 5).

Each function gives the end that the true value exceeds with probability 1 - alpha.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ogive import _core
from ogive._arguments.arrays import FloatArray

METHODS = ("normal", "basic", "pivot", "percentile", "bca", "studentized")

_ROUNDING = 8 * np.finfo(float).eps


class Replicates:
    """The replicates that are not NaN. `doubts` collects what the user should be warned of."""

    def __init__(self, estimate: float, values: FloatArray, doubts: dict[str, None]) -> None:
        self.estimate = np.float64(estimate)
        self.defined = ~np.isnan(values)
        self.values = values[self.defined]
        self.doubts = doubts
        self.sorted = np.sort(self.values)
        n = len(self.values)
        if n < 2:
            raise ValueError(
                f"statistic is undefined (NaN) on all but {n} of {len(values)} replicates"
            )

        shifts = np.where(self.values == estimate, 0, self.values - estimate)
        spread = abs(shifts).max()
        self.bias = shifts.mean()
        self.standard_error = self.mse = spread
        if 0 < spread < np.inf:  # in units in which no square overflows
            self.standard_error = spread * (shifts / spread).std(ddof=1)
            self.mse = (shifts * shifts).mean()
        if spread == np.inf:
            self.doubt("some replicates are infinite, so the bias and standard error are too")
        finite = (
            abs(shifts[np.isfinite(shifts)]).mean() if spread == np.inf else self.standard_error
        )
        self._tolerance = np.nan_to_num(_ROUNDING * abs(estimate), posinf=0) + 1e-9 * np.nan_to_num(
            finite
        )
        self.explained = False  # whether a warning about the data accounts for an extreme end
        self.degenerate = spread <= self._tolerance
        if self.degenerate:
            self.doubt(
                "the bootstrap is degenerate: every replicate equals the estimate, "
                "so the interval has no width"
            )

    def doubt(self, message: str) -> None:
        self.doubts[message] = None

    def _too_few(self, n: int) -> None:
        if self.explained:
            return
        self.doubt(
            f"too few replicates in the tail: an end of the interval is the most extreme of {n}; "
            "raise n_resamples"
        )

    def _quantile(self, ordered: FloatArray, alpha: float) -> float:
        """Rank (B + 1) alpha, interpolated on the normal scale, as in R's boot."""
        from scipy.special import ndtri

        n = len(ordered)
        rank = _core.snap_rank((n + 1) * alpha, n)
        if not 1 <= rank <= n:
            self._too_few(n)
            return float(ordered[0 if rank < 1 else -1])
        k = int(rank)
        if k == rank:
            return float(ordered[k - 1])
        low, here, high = ndtri([k / (n + 1), alpha, (k + 1) / (n + 1)])
        return float(_core.interpolate(ordered[k - 1], ordered[k], (here - low) / (high - low)))

    def normal(self, alpha: float) -> float:
        from scipy.special import ndtri

        return float(self.estimate - self.bias + ndtri(alpha) * self.standard_error)

    def percentile(self, alpha: float) -> float:
        return self._quantile(self.sorted, alpha)

    def basic(self, alpha: float) -> float:
        return float(self.estimate + (self.estimate - self.percentile(1 - alpha)))

    def pivot(self, alpha: float) -> float:
        n = len(self.sorted)
        if _core.snap_rank(min(alpha, 1 - alpha) * n, n) < 1:
            self._too_few(n)
        rank = max(math.ceil(_core.snap_rank((1 - alpha) * n, n)), 1)
        return float(self.estimate + (self.estimate - self.sorted[rank - 1]))

    @cached_property
    def _share_below(self) -> float:
        n = len(self.sorted)
        below = np.searchsorted(self.sorted, self.estimate - self._tolerance, "left")
        through = np.searchsorted(self.sorted, self.estimate + self._tolerance, "right")
        if (below == n or through == 0) and not self.explained:
            self.doubt("every replicate lies on one side of the estimate, so BCa is unreliable")
        return float(np.clip((below + through) / 2, 0.5, n - 0.5) / n)

    def bca(self, alpha: float, acceleration: float) -> float:
        from scipy.special import ndtr, ndtri

        z0 = ndtri(self._share_below)
        z = z0 + ndtri(alpha)
        stretch = 1 - acceleration * z
        return self.percentile(ndtr(z0 + z / stretch) if stretch > 0 else float(z > 0))

    def studentized(self, alpha: float, standard_error: float, errors: FloatArray) -> float:
        shifts = self.values - self.estimate
        pivots = np.where(abs(shifts) <= self._tolerance, 0, shifts / errors[self.defined])
        pivots = np.sort(pivots[~np.isnan(pivots)])
        if len(pivots) < 2 or not 0 < standard_error < np.inf:
            self.doubt("the standard error is 0 or undefined, so the interval is the basic one")
            return self.basic(alpha)
        if len(pivots) < len(shifts):
            self.doubt("replicates whose standard error is undefined were left out")
        pivot = self._quantile(pivots, 1 - alpha)
        if math.isinf(pivot):
            self.doubt("many replicates have a standard error of 0, so the interval is unbounded")
        return float(self.estimate - standard_error * pivot)
