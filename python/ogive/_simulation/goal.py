"""What a run of `simulate` or `steady_state` is asked for, and how near it has come."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._estimates.dependence import Caveat, Dependence, Found
from ogive._estimates.level import Level
from ogive._estimates.means import mean_intervals
from ogive._estimates.normality import is_near_normal
from ogive._runtime.warning import quietly
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments

FIRST_SIZE = 1000
MOST_SIZE = 64_000  # to which an agent grows by itself; a larger one would lose its index
FIRST_LOOK = 1024  # of a run to a precision
_LEAST_LOOK = 30
_LEAST_IN_TAIL = 50  # draws beyond a quantile, before its interval may end a run
_MARGIN = 2  # on `normality`'s rule, since a run stops sooner when it has met little of the tail


def half_width(estimate: FloatArray, low: FloatArray, high: FloatArray) -> FloatArray:
    """Give the half-width of an interval, on its longer side."""
    with np.errstate(over="ignore"):
        return np.asarray(np.maximum(high - estimate, estimate - low))


def _probabilities(given: object, name: str) -> Any:
    if given is None:
        return None
    if (p := checks.probabilities(given, name, strict=True)).size == 0:
        raise ValueError(f"{name} must hold at least one probability, or be None")
    return p.tolist()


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
    shortfall: Any
    min_n: int | None

    @classmethod
    def checked(cls, **given: Any) -> Goal:
        n, size, min_n = given["n"], given["size"], given.get("min_n")
        absolute, relative = checks.precision(given["abs_error"], given["rel_error"])
        if (n is None) == (not absolute and not relative):
            raise ValueError("give either n, or a precision as abs_error or rel_error")
        if n is not None and min_n is not None:
            raise ValueError("min_n is for a run to a precision; with n, leave it out")
        max_n = checks.integer(given["max_n"], "max_n", 2, 2**51)
        if min_n is not None and (min_n := limits.draws(min_n, "min_n", _LEAST_LOOK)) > max_n:
            raise ValueError(f"min_n must be at most max_n={max_n}, got {min_n}")
        level = Level.checked(given["confidence_level"], "two-sided", given["simultaneous"])
        return cls(
            n=None if n is None else limits.draws(n, "n", 2),
            abs_error=absolute or None,
            rel_error=relative or None,
            quantiles=_probabilities(given["quantiles"], "quantiles"),
            confidence_level=level.confidence,
            simultaneous=level.simultaneous,
            max_n=max_n,
            size=None if size is None else checks.agent_size(size),
            shortfall=_probabilities(given.get("shortfall"), "shortfall"),
            min_n=min_n,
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

    @property
    def is_about_mean(self) -> bool:
        return self.quantiles is None and self.shortfall is None

    @property
    def shape(self) -> tuple[int, ...]:
        """That of one output's intervals in a table. Quantiles and shortfalls share one axis."""
        if self.quantiles is not None and self.shortfall is not None:
            return (np.size(self.quantiles) + np.size(self.shortfall),)
        return tuple(np.shape(self.shortfall if self.quantiles is None else self.quantiles))


@dataclasses.dataclass(frozen=True)
class Look:
    """One look of a sequential procedure: the intervals of a run so far, and the stopping rule.

    Unless `widened`, the agents are taken to make no error.
    """

    goal: Goal
    moments: Moments
    agents: list[IQAgent]
    row: tuple[int, ...] = ()
    widened: bool = True

    @cached_property
    def mean(self) -> Found:
        return _allowing(partial(mean_intervals, self.moments._native, self.goal.level))

    def _of_agents(self, intervals: Callable[..., Found], given: Any) -> Found:
        p = np.array(given)
        at = (p, self.goal.level, p.size * len(self.agents))
        intervals = partial(intervals, widened=self.widened)
        parts = [_allowing(partial(intervals, agent, *at)) for agent in self.agents]
        return Found.stacked(parts, (*p.shape, *self.row))

    @cached_property
    def quantiles(self) -> Found | None:
        p = self.goal.quantiles
        return None if p is None else self._of_agents(IQAgent._intervals, p)

    @cached_property
    def shortfall(self) -> Found | None:
        p = self.goal.shortfall
        return None if p is None else self._of_agents(IQAgent._shortfalls, p)

    @property
    def targets(self) -> list[Found]:
        """The intervals that the goal is about."""
        return [one for one in (self.quantiles, self.shortfall) if one is not None] or [self.mean]

    @cached_property
    def table(self) -> FloatArray:
        """The targets' estimates, stacked on their two ends."""
        flat = np.concatenate([found.table.reshape(3, -1) for found in self.targets], axis=1)
        return flat.reshape(3, *self.goal.shape, *self.row)

    @property
    def width(self) -> FloatArray:
        return half_width(*self.table)

    @property
    def enough(self) -> FloatArray:
        return self.goal.tolerance(self.table[0])

    @property
    def unmet(self) -> RealArray:
        return np.asarray(self.width > self.enough)

    def _can_be_trusted(self) -> bool:
        """Say whether the draws show enough for the targets to end the run."""
        goal, sums = self.goal, self.moments._native.sums()
        if any(found.worst for found in self.targets):
            return False
        if goal.is_about_mean:
            return bool(is_near_normal(sums, _MARGIN).all())
        p = np.concatenate([np.ravel(p) for p in (goal.quantiles, goal.shortfall) if p is not None])
        return bool(sums.std().all() and sums.count * np.minimum(p, 1 - p).min() >= _LEAST_IN_TAIL)

    def is_final(self) -> bool:
        """Say whether the goal is reached."""
        goal, n = self.goal, self.moments.count
        if goal.n is not None:
            return n == goal.n
        return n >= (goal.min_n or 0) and not self.unmet.any() and self._can_be_trusted()

    def next_stage(self) -> int:
        """Give the number of draws to make before the next look."""
        goal, n, unmet = self.goal, self.moments.count, self.unmet
        if goal.min_n is not None and n < goal.min_n:
            return min(n, goal.min_n - n)
        if goal.n is not None or not unmet.any():
            return (
                n  # growing fourfold would be quicker, but errs by a standard error between modes
            )
        with np.errstate(all="ignore"):  # a half-width falls as 1 / sqrt(n)
            growth = 1.02 * (self.width[unmet] / self.enough[unmet]).max() ** 2 - 1
        return int(n * np.clip(growth, 1 / 16, 1)) or 1

    def is_widened(self, factor: float) -> RealArray:
        """Say where the agents' own error widens an interval by more than this factor."""
        return np.asarray(self.width > factor * dataclasses.replace(self, widened=False).width)

    def next_size(self) -> int:
        """Give the agents' size: twice as large where their own error holds the run back."""
        goal, size = self.goal, self.agents[0]._native.size
        may_grow = goal.size is None and size < MOST_SIZE and self.moments.count > 64 * size
        return 2 * size if may_grow and (self.unmet & self.is_widened(1.1)).any() else size

    def note(self) -> str:
        return f"half-width {self.width.max():.3g}"

    def doubt(self) -> str | None:
        """Say why a target may not cover."""
        if self.goal.is_about_mean:
            return self.mean.doubt() if self.mean.worst else None
        if self.quantiles is not None and self.quantiles.worst:
            return self.quantiles.doubt(np.array(self.goal.quantiles))
        if self.shortfall is not None and self.shortfall.worst:
            return self.shortfall.doubt(np.array(self.goal.shortfall), "the {} shortfall")
        return None

    def gap(self) -> str:
        """Word the half-width that is farthest from its goal."""
        i = np.argmax(self.width - self.enough)
        width, enough = self.width.flat[i], self.enough.flat[i]
        return f"the half-width is {width:.3g}, where {enough:.3g} was asked"

    def obstacle(self, unit: str) -> str:
        """Say what keeps a run from its precision."""
        if not np.all(self.moments.std):
            return f"the {unit} have no spread, so that an event may yet have to be met"
        if doubt := self.doubt():
            return doubt
        if not self.unmet.any():
            return f"too few {unit} lie in the tail for the interval to be trusted"
        return self.gap()


def _allowing(intervals: Callable[[Dependence], Found]) -> Found:
    """Allow for dependence wherever it shows, however short the run."""
    with quietly():
        found = intervals(Dependence.DETECT)
        return intervals(Dependence.ASSUME) if found.worst is Caveat.DEPENDENT else found
