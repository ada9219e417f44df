"""One query's answers for every key of a group, and their warnings."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._arguments.keys import key_column, named_keys
from ogive._estimates.dependence import Found
from ogive._estimates.level import Level
from ogive._runtime.warning import about, warn
from ogive._streams.roster import Keys, listed


class Table(NamedTuple):
    """Each array has a row for each key."""

    keys: Keys
    count_: RealArray
    min: FloatArray
    max: FloatArray
    quantile: FloatArray
    intervals: Found | None

    def columns(self) -> dict[str, RealArray]:
        found = {
            "key": key_column(self.keys),
            "count": self.count_,
            "min": self.min,
            "max": self.max,
            "quantile": self.quantile,
        }
        if self.intervals is not None:
            found |= {"low": self.intervals.low, "high": self.intervals.high}
        return found

    def intervals_of(self, row: int) -> Found:
        assert self.intervals is not None
        return Found(
            int(self.count_[row]), *(np.asarray(field[row]) for field in self.intervals[1:])
        )

    def _named(self, rows: RealArray) -> str:
        return named_keys(listed(self.keys[rows[0] : rows[0] + 1])[0], len(rows))

    def warn_of_empty(self) -> None:
        if len(rows := np.flatnonzero(self.count_ == 0)):
            warn(f"no data: the quantiles are NaN for {self._named(rows)}")

    def warn_of_intervals(self, p: FloatArray, level: Level) -> None:
        """Give each kind of warning once, as its first key's own."""
        if (found := self.intervals) is None or found.low.size == 0:
            return
        by_key = len(self.count_), -1
        weighted = np.isnan(found.effective_sample_size.reshape(by_key)[:, 0]) & (self.count_ > 0)
        if len(rows := np.flatnonzero(weighted)):
            warn(
                f"with weights there is no interval: its ends are infinite for {self._named(rows)}"
            )
        ends = [
            end
            for end, side in ((found.low, "less"), (found.high, "greater"))
            if side != level.alternative
        ]
        unbounded = np.asarray(np.isinf(ends).any(axis=0)).reshape(by_key).any(axis=1)
        if len(rows := np.flatnonzero(unbounded & ~weighted & (self.count_ > 0))):
            rows = rows[np.argsort(self.count_[rows], kind="stable")]
            with about(self._named(rows)):
                self.intervals_of(rows[0]).warn_of_tails(p, level, found.low.size)
        worst = found.caveat.reshape(by_key).max(axis=1)
        for caveat in np.unique(worst[worst > 0]):
            with about(self._named(rows := np.flatnonzero(worst == caveat))):
                self.intervals_of(rows[0]).warn(p)
