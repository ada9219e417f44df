"""What a run of `simulate` is asked for, and how near it has come."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray
from ogive._estimates.dependence import Caveat, Dependence, Found
from ogive._estimates.level import Level
from ogive._estimates.means import mean_intervals
from ogive._estimates.normality import is_near_normal
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments

_LEAST_IN_TAIL = 50  # draws beyond a quantile, before its interval may end a run
_MARGIN = 2  # on `normality`'s rule, since a run stops sooner when it has met little of the tail


def half_width(estimate: FloatArray, low: FloatArray, high: FloatArray) -> FloatArray:
    """Give the longer arm of an interval."""
    with np.errstate(over="ignore"):
        return np.asarray(np.maximum(high - estimate, estimate - low))


@dataclasses.dataclass(frozen=True)
class Goal:
    """The checked settings on which a run's result depends, as JSON's types."""

    n: int | None
    abs_error: float | None
    rel_error: float | None
    quantiles: Any
    confidence_level: float
    simultaneous: bool
    max_n: int
    size: int | None

    @classmethod
    def checked(cls, **given: Any) -> Goal:
        n, size, p = given["n"], given["size"], given["quantiles"]
        absolute, relative = checks.precision(given["abs_error"], given["rel_error"])
        if (n is None) == (not absolute and not relative):
            raise ValueError("give either n, or a precision as abs_error or rel_error")
        if p is not None and (p := checks.probabilities(p, "quantiles", strict=True)).size == 0:
            raise ValueError("quantiles must hold at least one probability, or be None")
        level = Level.checked(given["confidence_level"], "two-sided", given["simultaneous"])
        return cls(
            n=None if n is None else limits.draws(n, "n", 2),
            abs_error=absolute or None,
            rel_error=relative or None,
            quantiles=None if p is None else p.tolist(),
            confidence_level=level.confidence,
            simultaneous=level.simultaneous,
            max_n=checks.integer(given["max_n"], "max_n", 2, 2**51),
            size=None if size is None else checks.agent_size(size),
        )

    @property
    def limit(self) -> int:
        return self.n or self.max_n

    def tolerance(self, estimate: FloatArray) -> FloatArray:
        """Give the half-width that is enough."""
        return np.asarray(np.maximum(self.abs_error or 0, (self.rel_error or 0) * abs(estimate)))

    @property
    def level(self) -> Level:
        return Level(self.confidence_level, "two-sided", self.simultaneous)

    def mean(self, moments: Moments) -> Found:
        return _allowing(partial(mean_intervals, moments._native, self.level))

    def of_quantiles(
        self, agents: list[IQAgent], row: tuple[int, ...], *, widened: bool = True
    ) -> Found:
        """Give the agents' intervals. Unless `widened`, they are taken to make no error."""
        p = np.array(self.quantiles)
        at = (p, self.level, p.size * len(agents))
        parts = [_allowing(partial(agent._intervals, *at, widened=widened)) for agent in agents]
        return Found.stacked(parts, (*p.shape, *row))

    def can_be_trusted(self, moments: Moments, found: Found) -> bool:
        """Say whether the draws show enough for the goal's intervals to end the run."""
        sums = moments._native.sums()
        if found.worst:
            return False
        if self.quantiles is None:
            return bool(is_near_normal(sums, _MARGIN).all())
        p = np.array(self.quantiles)
        return bool(sums.std().all() and sums.count * np.minimum(p, 1 - p).min() >= _LEAST_IN_TAIL)


def _allowing(intervals: Callable[[Dependence], Found]) -> Found:
    """Allow for dependence wherever it shows, however short the run."""
    found = intervals(Dependence.DETECT)
    return intervals(Dependence.ASSUME) if found.worst is Caveat.DEPENDENT else found
