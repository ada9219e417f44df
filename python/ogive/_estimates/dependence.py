"""The option `dependent`, and the core's intervals as results and warnings."""

from __future__ import annotations

import enum
import math
import reprlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ogive._arguments.arrays import FloatArray
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, Interval, unwrap
from ogive._runtime.warning import warn

# The fewest values with which a stream allows for dependence unasked, as in the core's policy.hpp.
LEAST_TO_DETECT = 1000
_ALTERNATIVES = ("two-sided", "less", "greater")


class Dependence(enum.IntEnum):
    """As in the core's interval.hpp."""

    DETECT = 0
    ASSUME = 1
    IGNORE = 2
    REPORT = 3


class Caveat(enum.IntEnum):
    """As in the core's interval.hpp."""

    NONE = 0
    SKEWED = 1
    TOO_SHORT = 2
    DRIFT = 3
    SORTED = 4
    DEPENDENT = 5
    ORDER_UNKNOWN = 6


_CAUSES = {
    Caveat.DRIFT: "the stream drifts and has no steady state, or its dependence lasts as long as "
    "the run, so the interval may not cover; leave out a warm-up, or summarise each steady period "
    "apart",
    Caveat.SORTED: "the values came in sorted order, so either the stream is a trend, with no "
    "steady state for an interval to cover, or its order means nothing",
    Caveat.DEPENDENT: "the values show serial dependence, so this i.i.d. interval is too narrow",
    Caveat.ORDER_UNKNOWN: "too little is known of the order of the values to allow for dependence, "
    "so the interval may be too narrow: they are too few, or come from a file of format version 1",
}


def way_out(caveat: Caveat, option: str) -> str:
    """End a message with the option that takes the values as i.i.d., where that may be right."""
    if caveat is Caveat.SORTED:
        return f"; if the latter, pass {option}"
    ordered = caveat in (Caveat.DEPENDENT, Caveat.DRIFT)
    return f". If the order means nothing, pass {option}" if ordered else ""


def dependence_of(dependent: object, *, stream: bool, refused_by: str | None = None) -> Dependence:
    """Check `dependent`. `refused_by` names an option that cannot allow for dependence."""
    if dependent is None:
        return Dependence.DETECT if stream and refused_by is None else Dependence.REPORT
    if not isinstance(dependent, (bool, np.bool_)):
        raise TypeError(f"dependent must be True, False or None, got {reprlib.repr(dependent)}")
    if dependent and refused_by is not None:
        raise ValueError(
            f"dependent=True does not go with {refused_by}, which is for i.i.d. values; "
            "leave that option out"
        )
    return Dependence.ASSUME if dependent else Dependence.IGNORE


def core_options(level: Level, n_intervals: int, how: Dependence) -> tuple[float, int, int, int]:
    together = max(n_intervals, 1) if level.simultaneous else 1
    return level.confidence, _ALTERNATIVES.index(level.alternative), how, together


class Found(NamedTuple):
    """The core's intervals from n values: an array for each field of its Estimate."""

    n: int
    estimate: FloatArray
    low: FloatArray
    high: FloatArray
    standard_error: FloatArray
    effective_sample_size: FloatArray
    dependent: FloatArray
    caveat: FloatArray
    n_needed: FloatArray

    @classmethod
    def of(cls, n: int, table: FloatArray, shape: tuple[int, ...]) -> Found:
        return cls(n, *(row.reshape(shape) for row in table))

    @classmethod
    def stacked(cls, parts: Sequence[Found], shape: tuple[int, ...]) -> Found:
        """Join the intervals of several summaries of one count, along a last axis."""
        return cls.of(parts[0].n, np.stack([part[1:] for part in parts], axis=-1), shape)

    @property
    def table(self) -> FloatArray:
        """The estimate stacked on its two ends."""
        return np.array([self.estimate, self.low, self.high])

    @property
    def worst(self) -> Caveat:
        return Caveat(int(self.caveat.max())) if np.count_nonzero(self.caveat) else Caveat.NONE

    def doubt(self, p: FloatArray | None = None, subject: str = "the {} quantile") -> str:
        """Say what the worst caveat is. Without `p` the intervals are of means."""
        if self.worst not in (Caveat.TOO_SHORT, Caveat.SKEWED):
            return _CAUSES[self.worst]
        i = int(np.where(self.caveat == self.worst, self.n_needed, 0).argmax())
        at = "" if p is None else f"{p.flat[i * p.size // self.low.size]:.15g}"
        needed = float(self.n_needed.flat[i])
        advice = (
            f"run about {_roughly(needed / self.n)} times as long, to {_roughly(needed)} values"
        )
        if self.worst is Caveat.SKEWED:
            return (
                f"too few values in the tail for the {at} shortfall, or too heavy a tail, so the "
                f"interval may not cover; {advice}. If this persists, estimate a quantile"
            )
        return (
            f"the run is too short for {'the mean' if p is None else subject.format(at)}: its "
            f"{self.n:,} dependent values are worth about "
            f"{_roughly(self.effective_sample_size.flat[i])} independent ones, so the interval "
            f"may not cover; {advice}"
        )

    def warn(
        self,
        p: FloatArray | None = None,
        *,
        refused_by: str | None = None,
        subject: str = "the {} quantile",
    ) -> None:
        """Issue the warning of the worst caveat, for a call that takes `dependent`."""
        if not (worst := self.worst):
            return
        remedy = ""
        if worst is Caveat.DEPENDENT:
            remedy = "; pass dependent=True" + (f" in place of {refused_by}" if refused_by else "")
        warn(self.doubt(p, subject) + remedy + way_out(worst, "dependent=False"))

    def warn_of_tails(self, p: FloatArray, level: Level, n_intervals: int) -> None:
        """Warn of each end that even so many i.i.d. values could not bound."""
        for side, unwanted, end in ("below", "less", self.low), ("above", "greater", self.high):
            if level.alternative == unwanted or not np.isinf(end).any():
                continue
            with np.errstate(over="ignore"):
                log = np.log(p) if side == "above" else np.log1p(-p)
                needed = math.log(level.tail(n_intervals)) / log
            if needed.max() * (1 - 1e-13) > self.n:
                warn(
                    f"too few values in the tail: {self.n} values cannot bound the "
                    f"{p.flat[needed.argmax()]:.15g} quantile from {side}, so that end of the "
                    f"interval is infinite; it takes n >= {np.ceil(needed.max()):.15g}"
                )

    def result(self, level: Level, independent_method: str) -> Estimate:
        dependent = np.count_nonzero(self.dependent) > 0
        error = self.standard_error
        return Estimate(
            estimate=unwrap(self.estimate),
            standard_error=None if np.isnan(error).all() else unwrap(error),
            confidence_interval=Interval(unwrap(self.low), unwrap(self.high)),
            confidence_level=level.confidence,
            method="batch" if dependent else independent_method,
            n=self.n,
            effective_sample_size=unwrap(self.effective_sample_size) if dependent else None,
        )


def _roughly(x: float) -> str:
    return f"{float(f'{x:.2g}'):,.15g}"
