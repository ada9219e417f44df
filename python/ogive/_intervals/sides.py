"""One side of a comparison: an array or a summary, and its own interval."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray, as_real_array
from ogive._estimates.dependence import LEAST_TO_DETECT, Caveat, dependence_of
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, Result
from ogive._intervals.means import mean_ci
from ogive._intervals.quantiles import one_sample, order_ranks, quantile_ci
from ogive._runtime.warning import about, quietly
from ogive._streams.base import Stream
from ogive._streams.classic import ClassicIQAgent
from ogive._streams.group import AgentGroup
from ogive._streams.moments import Moments
from ogive._streams.queries import KnotAgent


def _refusal(source: object, of_means: bool) -> str | None:
    if isinstance(source, KnotAgent):
        remedy = "pass p, such as 0.5, or compare the means of arrays or Moments"
        return (
            f"has no interval for the mean, which p=None asks for; {remedy}" if of_means else None
        )
    if isinstance(source, Moments):
        return None if of_means else "has no quantiles; use an IQAgent, or p=None for the means"
    if isinstance(source, ClassicIQAgent):
        return "has no intervals; use an IQAgent"
    if isinstance(source, AgentGroup):
        return "has an agent for each key; compare before[key] with after[key]"
    if isinstance(source, Stream | Result):
        return "cannot be compared; pass an array, an IQAgent, a WindowAgent or Moments"
    return None


@contextlib.contextmanager
def _named(name: str) -> Iterator[None]:
    """Start warnings, and errors about the data, with the side's name."""
    try:
        with about(name):
            yield
    except ValueError as cause:
        raise ValueError(f"{name}: {cause}") from None


@dataclasses.dataclass(frozen=True)
class Side:
    """An agent, `Moments` or an array, and what messages call it."""

    name: str
    source: Any
    nan_policy: str = "raise"

    @classmethod
    def read(cls, name: str, source: Any, *, of_means: bool, nan_policy: str = "raise") -> Side:
        """Check what a user gave. An iterator is read here, once."""
        if refusal := _refusal(source, of_means):
            raise TypeError(f"{name} is of class {type(source).__name__}, which {refusal}")
        if isinstance(source, Stream):
            empty = source.count == 0
        else:
            source = as_real_array(source, name)
            if source.ndim not in (1, 2) or (not of_means and source.shape[1:] not in ((), (1,))):
                allowed = "(n,) or (n, columns)" if of_means else "(n,) to compare quantiles"
                raise ValueError(f"{name} must have shape {allowed}, got {source.shape}")
            empty = source.size == 0
        if empty:
            raise ValueError(f"no data: {name} is empty")
        if not of_means and not isinstance(source, Stream):
            with _named(name):
                source = one_sample(source, nan_policy, 1)
        return cls(name, source, nan_policy)

    @property
    def count(self) -> int:
        return self.source.count if isinstance(self.source, Stream) else len(self.source)

    @property
    def is_long_summary(self) -> bool:
        """Whether it may allow for dependence unasked."""
        return isinstance(self.source, Stream) and self.count >= LEAST_TO_DETECT

    def interval(self, p: FloatArray | None, level: Level, dependent: bool | None) -> Estimate:
        """Give the interval for the quantiles, or without `p` for the mean."""
        options: dict[str, Any] = {
            "dependent": dependent,
            "confidence_level": level.confidence,
            "alternative": level.alternative,
            "simultaneous": level.simultaneous,
        }
        with _named(self.name):
            if p is None:
                return mean_ci(self.source, nan_policy=self.nan_policy, **options)
            if isinstance(self.source, KnotAgent):
                return self.source.interval(p, **options)
            return quantile_ci(self.source, p, **options)

    def tied_share(self, x: FloatArray) -> FloatArray:
        """Give the share of the values that repeat each x."""
        if isinstance(self.source, KnotAgent):
            with np.errstate(over="ignore", under="ignore"):
                share = self.source.cdf(x) - self.source.cdf(np.nextafter(x, -np.inf))
        else:
            counts = [np.count_nonzero(self.source == value) for value in x.flat]
            share = np.reshape(counts, x.shape) / self.count
        return np.asarray(np.maximum(share - 1 / self.count, 0))

    def survey(
        self, p: FloatArray, level: Level, dependent: bool | None
    ) -> tuple[Estimate, RealArray]:
        """Give the intervals with no warning, and for which p the run is long enough."""
        with quietly():
            result = self.interval(p, level, dependent)
        if isinstance(self.source, KnotAgent):
            found = self.source._intervals(p, level, p.size, dependence_of(dependent, stream=True))
        else:
            each = Level(1 - level.miss(p.size), level.alternative, False)
            found = order_ranks(self.source, p, each, dependence_of(dependent, stream=False))
        return result, found.caveat != Caveat.TOO_SHORT
