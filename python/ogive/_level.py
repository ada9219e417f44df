"""The options that say how much an interval must cover."""

from __future__ import annotations

import dataclasses

import numpy as np

from ogive import _checks
from ogive._input import FloatArray
from ogive._results import Interval, unwrap, warn


@dataclasses.dataclass(frozen=True)
class Level:
    """Checked values of `confidence_level`, `alternative` and `simultaneous`."""

    confidence: float
    alternative: str
    simultaneous: bool

    @classmethod
    def checked(cls, confidence_level: object, alternative: object, simultaneous: object) -> Level:
        return cls(
            _checks.confidence_level(confidence_level),
            _checks.alternative(alternative),
            _checks.flag(simultaneous, "simultaneous"),
        )

    def tail(self, n_intervals: int) -> float:
        """Give the chance allowed for each finite end to miss, with Bonferroni's correction."""
        ends = 2 if self.alternative == "two-sided" else 1
        return (1 - self.confidence) / ends / (max(n_intervals, 1) if self.simultaneous else 1)

    def interval(self, low: FloatArray, high: FloatArray) -> Interval:
        """Make the end that is not wanted infinite, and with a warning one that is NaN."""
        low = np.where(self.alternative == "less", -np.inf, low)
        high = np.where(self.alternative == "greater", np.inf, high)
        if np.isnan(low).any() or np.isnan(high).any():
            warn("infinite or undefined values leave an end of the interval unbounded")
        low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
        return Interval(unwrap(low), unwrap(high))
