"""The options that say how much an interval must cover."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._estimates.results import Estimate, Interval, unwrap
from ogive._runtime.warning import warn


@dataclasses.dataclass(frozen=True)
class Level:
    """Checked values of `confidence_level`, `alternative` and `simultaneous`."""

    confidence: float
    alternative: str
    simultaneous: bool

    @classmethod
    def checked(cls, confidence_level: object, alternative: object, simultaneous: object) -> Level:
        return cls(
            checks.confidence_level(confidence_level),
            checks.alternative(alternative),
            checks.flag(simultaneous, "simultaneous"),
        )

    def miss(self, n_intervals: int) -> float:
        """Give the chance allowed for each interval to miss, with Bonferroni's correction."""
        return (1 - self.confidence) / (max(n_intervals, 1) if self.simultaneous else 1)

    def tail(self, n_intervals: int) -> float:
        """Give the same for each finite end."""
        return self.miss(n_intervals) / (2 if self.alternative == "two-sided" else 1)

    def multiple(self, n_intervals: int, freedom: Any = None) -> Any:
        """Give the normal quantile for each end, or Student's with these degrees of freedom."""
        from scipy.special import ndtri, stdtrit  # slow to import

        tail = self.tail(n_intervals)
        return -(ndtri(tail) if freedom is None else stdtrit(freedom, tail))

    def around(self, center: FloatArray, error: FloatArray, multiple: Any) -> Interval:
        """Give a symmetric interval, with a warning if it is a point."""
        if (error == 0).any():
            warn("the result is degenerate: with no spread, the interval has no width")
        with np.errstate(all="ignore"):
            return self.interval(center - multiple * error, center + multiple * error)

    def estimate(
        self, value: FloatArray, error: FloatArray, method: str, n: int, freedom: Any = None
    ) -> Estimate:
        """Give a value with its normal interval, or Student's."""
        return Estimate(
            estimate=unwrap(value),
            standard_error=unwrap(error),
            confidence_interval=self.around(value, error, self.multiple(value.size, freedom)),
            confidence_level=self.confidence,
            method=method,
            n=n,
        )

    def interval(self, low: FloatArray, high: FloatArray) -> Interval:
        """Make the end that is not wanted infinite, and with a warning one that is NaN."""
        low = np.where(self.alternative == "less", -np.inf, low)
        high = np.where(self.alternative == "greater", np.inf, high)
        if np.isnan(low).any() or np.isnan(high).any():
            warn("infinite or undefined values leave an end of the interval unbounded")
        low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
        return Interval(unwrap(low), unwrap(high))
